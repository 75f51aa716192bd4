"""Build a release, and install it as a new user does."""
