"""Text and its places: reading a file, pointing into it, and saying what is wrong there."""
