"""Terms, and logic on them. Equal terms are one object, so what two versions share is seen at once."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, Literal, TypeAlias
from weakref import WeakValueDictionary

Constant: TypeAlias = Fraction | float  # the only floats are the two infinities
Bounds: TypeAlias = tuple[Constant, Constant]
Operator: TypeAlias = Literal[
    "variable",
    "unknown",
    "not",
    "and",
    "<=",
    "<=0",
    "=0",
    "if",
    "sum",
    "product",
    "max",
    "floor",
    "function",
    "over",
]
UNBOUNDED: Bounds = (-math.inf, math.inf)


class Untranslatable(ArithmeticError):
    """The expression in which this comes up is taken as an unknown function, as with an overflow."""


@dataclass(eq=False)
class Term:
    operator: Operator
    parts: tuple[Any, ...]
    detail: Any  # a name, the coefficients of a sum, the powers of a product
    bounds: Bounds | None  # None for a truth
    serial: int  # above that of each part
    cases: int = 0  # how many constants it picks from, if that is all that it does
    has_infinity: bool = False
    is_open: bool = False  # it depends on which item of a list is in hand


Truth: TypeAlias = Term | bool
Real: TypeAlias = Term | Constant

_TERMS: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()
_SERIALS = count()


def term(operator: Operator, parts: Iterable[Any], detail: Any = None, bounds: Bounds | None = None) -> Term:
    parts = tuple(parts)
    key = operator, parts, detail, bounds
    if (found := _TERMS.get(key)) is None:
        found = _TERMS[key] = Term(operator, parts, detail, bounds, next(_SERIALS))
        found.is_open = operator != "over" and any(isinstance(x, Term) and x.is_open for x in parts)
    return found


def variable(name: str, bounds: Bounds | None = None) -> Term:
    return term("variable", (), name, bounds)


def in_order(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda each: each.serial)


def below(*roots: Truth | Real, stop: Container[Term] = ()) -> list[Term]:
    """These terms and all their parts, each after its own. Those in `stop` are not looked into."""
    found: set[Term] = set()
    waiting = [root for root in roots if isinstance(root, Term)]
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            waiting += [part for part in each.parts if isinstance(part, Term) and each not in stop]
    return in_order(found)


def negated(truth: Truth) -> Truth:
    if isinstance(truth, bool):
        return not truth
    return truth.parts[0] if truth.operator == "not" else term("not", [truth])


def all_of(*truths: Truth) -> Truth:
    parts: set[Term] = set()
    for truth in truths:
        if truth is False:
            return False
        if isinstance(truth, Term):
            parts.update(truth.parts if truth.operator == "and" else [truth])
    if any(part.operator == "not" and part.parts[0] in parts for part in parts):
        return False
    return term("and", in_order(parts)) if len(parts) > 1 else next(iter(parts), True)


def any_of(*truths: Truth) -> Truth:
    return negated(all_of(*map(negated, truths)))


def implies(condition: Truth, consequence: Truth) -> Truth:
    return any_of(negated(condition), consequence)


def truth_if(condition: Truth, then: Truth, otherwise: Truth) -> Truth:
    if then is otherwise:
        return then
    if then is True or otherwise is True:
        return any_of(condition, otherwise) if then is True else implies(condition, then)
    return any_of(all_of(condition, then), all_of(negated(condition), otherwise))


def alike(one: Truth, other: Truth) -> Truth:
    return True if one is other else truth_if(one, other, negated(other))
