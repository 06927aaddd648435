"""Physics in plain numpy and scipy. Nothing here knows a norm or the language."""
