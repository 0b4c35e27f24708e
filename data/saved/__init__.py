"""What users store: moments files, saved analyses, and what of those may leave a secure room."""
