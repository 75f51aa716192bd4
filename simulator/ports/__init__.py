"""The ways in which a master reaches the line."""
