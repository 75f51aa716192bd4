"""Reading and writing an instrument."""
