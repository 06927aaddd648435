"""A design for a user to fill in, which runs as it is."""
