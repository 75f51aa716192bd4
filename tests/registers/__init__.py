"""Maps, and the values that they describe."""
