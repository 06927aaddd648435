"""The one tree that every stage reads: its nodes, their types and units, and the checked `Program`."""
