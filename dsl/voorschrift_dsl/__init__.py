"""The voorschrift language: from text to a checked program.

The stages, in order: `parsing`, `loading`, `checker`. They work on `text` and build one `tree`, which
`meaning` and `formatter` read.
"""
