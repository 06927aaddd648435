"""The language server: the checker's knowledge, in the terms of an editor."""
