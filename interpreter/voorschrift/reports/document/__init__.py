"""The one model of a document: its blocks, its formulas, and the names and values in them."""
