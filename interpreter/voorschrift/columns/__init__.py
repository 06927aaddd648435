"""Values as columns: what the readers make and the engine computes with."""
