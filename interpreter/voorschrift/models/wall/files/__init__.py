"""Walls, as D-Sheet Piling and users write them."""
