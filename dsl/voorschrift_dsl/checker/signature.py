"""What the checker knows of one built-in function."""

from collections.abc import Callable
from dataclasses import dataclass

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Type

Rule = Callable[[Context, s.Call], Type]


@dataclass(frozen=True)
class Builtin:
    """`rule` sees a call whose arguments are counted and inferred."""

    rule: Rule
    usage: str
    arguments: range = range(1, 2)
    options: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()  # options whose value is a bare word
    costly: bool = False
