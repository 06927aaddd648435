"""What a program means, apart from how it is written: its digest, and the diff of two."""
