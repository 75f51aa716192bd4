"""What to read, reading it, and whether it can be trusted."""
