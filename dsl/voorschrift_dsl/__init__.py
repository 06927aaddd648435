"""The voorschrift language: from text to a checked program.

The stages, in order: `parser`, `loader` (with `library` and `amendments`), `checker`.
"""
