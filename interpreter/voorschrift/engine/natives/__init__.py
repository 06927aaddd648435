"""The functions that the prelude declares `native`: one module for each prelude file, of the same name."""
