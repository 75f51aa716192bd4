"""Backups of an instrument's settings: their format, their files, and restoring them."""
