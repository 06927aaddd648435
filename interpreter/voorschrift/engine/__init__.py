"""Evaluation over columns, verdicts and explanation."""
