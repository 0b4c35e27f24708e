"""What the server keeps and runs for its visitors: uploads, cached results and jobs."""
