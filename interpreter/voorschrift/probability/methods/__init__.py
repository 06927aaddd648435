"""The reliability methods, and what they share. `analysis.py`, one level up, chooses among them."""
