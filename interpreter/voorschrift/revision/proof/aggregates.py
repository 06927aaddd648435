"""What runs over a list of unknown length: whether some item meets a condition, a sum, the greatest.

Each is written for one item, at the place `INDEX`. The solver gets facts about a few telling places.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from voorschrift.revision.proof.algebra import ZERO, at_most, bounds_of, equal, has_infinity, less, number_if
from voorschrift.revision.proof.substitution import CLOSED, filled_in
from voorschrift.revision.proof.terms import (
    UNBOUNDED,
    Real,
    Term,
    Truth,
    Untranslatable,
    all_of,
    below,
    implies,
    term,
    variable,
)

INDEX = variable("the index", UNBOUNDED)
INDEX.is_open = True
_MOST = 30  # over one list; of more, the facts would swamp the solver
_FEW = 10  # up to here, each is held against the telling places of all others


def some(source: Real, holds: Truth) -> Truth:
    """`holds` says among other things that the list has an item at `INDEX`."""
    return holds is not False and term("over", [source, holds], "some")


def total(source: Real, there: Truth, number: Real) -> Real:
    if has_infinity(number):
        raise Untranslatable
    low, high = bounds_of(share := number_if(there, number, ZERO))
    return term(
        "over", [source, share], "sum", (-math.inf if low < 0 else ZERO, math.inf if high > 0 else ZERO)
    )


def highest(source: Real, there: Truth, number: Real) -> Real:
    if has_infinity(number):
        raise Untranslatable
    return term("over", [source, there, number], "max", bounds_of(number))


def aggregate_facts(terms: Sequence[Term]) -> Iterator[Truth]:
    by_source: dict[Real, list[Term]] = {}
    for each in terms:
        if each.operator == "over" and each.detail in ("some", "sum", "max"):
            by_source.setdefault(each.parts[0], []).append(each)
    for group in by_source.values():
        if len(group) > _MOST:
            continue
        reads = {x: {y for y in below(*x.parts, stop=CLOSED) if INDEX in y.parts} for x in group}
        for one in group:
            yield from _attained(one)
            yield from (
                _bounded(x, _place(one)) for x in group if len(group) <= _FEW or reads[x] == reads[one]
            )
        for one, other in combinations([x for x in group if x.detail == "sum"], 2):
            for a, b in [(one, other), (other, one)] if reads[one] == reads[other] else []:
                yield implies(less(a, b), _at(less(a.parts[1], b.parts[1]), _place(a, b)))


def _place(*of: Term) -> Term:
    return term("unknown", (), ("place", of), UNBOUNDED)


def is_place(part: object) -> bool:
    return part is INDEX or (
        isinstance(part, Term) and part.operator == "unknown" and part.detail[0] == "place"
    )


def _at(truth: Truth, place: Term) -> Truth:
    return filled_in(truth, {INDEX: place}, CLOSED)


def _attained(whole: Term) -> Iterator[Truth]:
    source, *parts = whole.parts
    if whole.detail == "some":
        yield implies(whole, _at(parts[0], _place(whole)))
    elif whole.detail == "max":
        yield implies(some(source, parts[0]), _at(all_of(parts[0], equal(parts[1], whole)), _place(whole)))
    else:
        yield implies(less(ZERO, whole), _at(less(ZERO, parts[0]), _place(whole)))


def _bounded(whole: Term, place: Term) -> Truth:
    _, *parts = whole.parts
    if whole.detail == "some":
        return implies(_at(parts[0], place), whole)
    if whole.detail == "max":
        return _at(implies(parts[0], at_most(parts[1], whole)), place)
    return bounds_of(parts[0])[0] < 0 or _at(at_most(parts[0], whole), place)
