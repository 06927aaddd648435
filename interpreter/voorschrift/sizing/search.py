"""The first value that passes. More need not be better, so it looks along the whole stretch.

A search is a generator: it yields the values that it wants tried, and is sent what became of them. So the
searches of many designs share each run of the engine.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias, TypeVar

Answer = TypeVar("Answer")
Setting: TypeAlias = dict[str, Any]
Search: TypeAlias = Generator[list[Setting], list["Try"], Answer]

_ROUNDS = 14
_GAPS_PER_ROUND = 4
_NICE = (Decimal(1), Decimal(2), Decimal(5), Decimal(10))


class Try(NamedTuple):
    setting: Setting
    obstacles: frozenset[str]  # the checks and scopes that it breaks; none if it passes
    unity: float  # inf if it has none


@dataclass(frozen=True)
class Axis:
    name: str
    values: Sequence[Any]  # in the order of preference
    is_continuous: bool = False  # the numbers between them count too
    is_whole: bool = False


class Thoroughness(NamedTuple):
    at_once: int  # values of a list that are tried together
    points: int  # on the first pass along a stretch
    cuts: int  # of a gap, in each later round
    digits: int


def together(searches: Sequence[Search[Answer]]) -> Search[list[Answer]]:
    answers: dict[int, Answer] = {}
    wishes = {at: next(search) for at, search in enumerate(searches)}
    while wishes:
        attempts = iter((yield [setting for wish in wishes.values() for setting in wish]))
        for at, wish in list(wishes.items()):
            try:
                wishes[at] = searches[at].send([next(attempts) for _ in wish])
            except StopIteration as stop:
                answers[at] = stop.value
                del wishes[at]
    return [answers[at] for at in range(len(searches))]


def first_pass(axes: Sequence[Axis], fixed: Setting, effort: Thoroughness) -> Search[Try]:
    """The earlier axis weighs more. Where nothing passes, it gives the attempt that came closest."""
    axis, attempts = axes[0], []

    def attempt(values: Sequence[Any]) -> Search[list[Try]]:
        settings = [fixed | {axis.name: value} for value in values]
        if len(axes) == 1:
            return (yield settings)
        return (yield from together([first_pass(axes[1:], setting, effort) for setting in settings]))

    at_once = len(axis.values) if axis.is_continuous else effort.at_once
    for start in range(0, len(axis.values), at_once):
        attempts += yield from attempt(axis.values[start : start + at_once])
        if not all(each.obstacles for each in attempts):
            break
    for _ in range(_ROUNDS if axis.is_continuous else 0):
        ends = ((a.setting[axis.name], b.setting[axis.name]) for a, b in _promising(attempts))
        gaps = [cuts for a, b in ends if (cuts := between(a, b, effort.cuts, effort.digits, axis.is_whole))]
        if not gaps:
            break
        # The last gap is the one that ends in a pass, if there is one.
        chosen = gaps if len(gaps) <= _GAPS_PER_ROUND else [*gaps[: _GAPS_PER_ROUND - 1], gaps[-1]]
        attempts += yield from attempt([value for gap in chosen for value in gap])
        attempts.sort(key=lambda each: each.setting[axis.name], reverse=axis.values[0] > axis.values[-1])
    passing = (each for each in attempts if not each.obstacles)
    return next(passing, None) or min(reversed(attempts), key=lambda x: (x.unity, len(x.obstacles)))


def _promising(attempts: Sequence[Try]) -> Iterator[tuple[Try, Try]]:
    """The gaps before the first pass that may hold one: no obstacle spans them, or the unity dips there."""
    dips = {
        at
        for at, (a, b, c) in enumerate(zip(attempts, attempts[1:], attempts[2:], strict=False), 1)
        if a.unity > b.unity <= c.unity and b.unity - 2 * (max(a.unity, c.unity) - b.unity) <= 1 < b.unity
    }
    for at, (before, after) in enumerate(pairwise(attempts)):
        if not before.obstacles:
            return
        if before.obstacles.isdisjoint(after.obstacles) or not dips.isdisjoint((at, at + 1)):
            yield before, after


def between(a: Decimal, b: Decimal, cuts: int, digits: int, is_whole: bool) -> list[Decimal]:
    """Round numbers that cut the gap in about so many parts, from `a` on; none once it is that narrow."""
    if a == b:
        return []
    low, high = sorted((a, b))
    rough = (high - low) / cuts
    step = next(x for nice in _NICE if (x := nice.scaleb(rough.adjusted())) >= rough)
    finest = Decimal(1).scaleb(max(abs(a), abs(b)).adjusted() - digits + 1)
    step = max(step, Decimal(1) if is_whole else finest)
    start = (low / step).to_integral_value(ROUND_FLOOR)
    inside = [x for n in range(1, cuts + 2) if (x := (start + n) * step) < high]
    return inside if a < b else inside[::-1]
