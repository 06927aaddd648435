"""Distributions and reliability methods in plain numpy and scipy. Nothing here knows the language."""
