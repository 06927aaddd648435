"""Bounds on what a ruleset may ask for. Each lies far above real use."""

import sys

EXPRESSION_DEPTH = 1_200
RULE_DEPTH = 5_000  # nesting of a formula together with all the rules that it reads
RULESET_DEPTH = 50  # chains of `use` and `amends`
TYPE_SIZE = 5_000  # fields of a record, with those of the records in it
UNIT_EXPONENT = 100
SAMPLES = 1_000_000_000  # in one analysis
RANDOM_VARIABLES = 1_000  # in one analysis
LIST_ITEMS = 20_000_000  # over all designs that are computed together

_PYTHON_FRAMES_PER_LEVEL = 10


def allow_deep_rules() -> None:
    """Let Python's stack hold the deepest rule that these bounds admit."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RULE_DEPTH * _PYTHON_FRAMES_PER_LEVEL))
