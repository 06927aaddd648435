"""What is to be analysed: events on margins, which are functions of independent standard normal variables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .arrays import Floats, Indices


@dataclass(frozen=True)
class Below:
    """The event that margin number `index` is below zero."""

    index: int


@dataclass(frozen=True)
class AllOf:
    """A parallel system."""

    parts: Sequence["Event"]


@dataclass(frozen=True)
class AnyOf:
    """A series system."""

    parts: Sequence["Event"]


Event = Below | AllOf | AnyOf


@dataclass(frozen=True)
class Problem:
    """The probability of `failure`, given `observed`, for each of `count` designs.

    `margins(u, design)` takes points of shape (dimensions, m) and the design of each, of shape (m,), or of
    shape () when all belong to one design. It returns shape (k, m), with NaN where a margin is undefined, and
    may be called from several threads at once. `costly` says that a point takes 0.05 ms or more.

    `measured` has the numbers of the margins that are known to be exactly zero. Only `analyse` reads it.
    """

    count: int
    dimensions: int
    margins: Callable[[Floats, Indices], Floats]
    failure: Event
    observed: Event | None = None
    costly: bool = False
    measured: Sequence[int] = ()
