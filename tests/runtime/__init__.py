"""A bus while it runs: edits, outages and stored entries."""
