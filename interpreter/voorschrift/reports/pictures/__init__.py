"""The pictures that need no model, and what all pictures share."""
