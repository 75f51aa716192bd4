"""The ДИСК-250М recorder."""
