"""Bytes to a grid of cells, or to plain data. Nothing here knows a header or a ruleset."""
