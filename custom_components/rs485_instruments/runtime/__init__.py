"""A bus and its instruments while they run."""
