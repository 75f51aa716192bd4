"""The one way to change an instrument. Start at change.py."""
