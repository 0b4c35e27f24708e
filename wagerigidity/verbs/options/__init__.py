"""Options as people type them. The command line offers them as flags, and a study's manifest as columns."""
