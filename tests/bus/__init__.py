"""Frames, ports and faults on the line."""
