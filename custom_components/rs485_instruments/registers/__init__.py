"""The map format, value codecs and read planning: pure functions, no I/O."""
