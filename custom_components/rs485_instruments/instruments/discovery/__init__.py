"""Find out what is on a line. Only `assign_address` writes."""
