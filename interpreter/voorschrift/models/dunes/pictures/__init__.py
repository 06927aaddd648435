"""The pictures of dunes: one transect, and many along the coast."""
