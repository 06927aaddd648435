"""An event of a problem as a single function, which is negative where the event occurs."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Self

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..problem import AllOf, AnyOf, Below, Event, Problem
from .tuning import chunk_size

# Makes a margin of exactly zero count as not below zero after its sign is turned.
HAIR = 1e-300


@dataclass(frozen=True)
class NotBelow(Below):
    """The event that a margin is zero or more."""


def negated(event: Event) -> Event:
    if isinstance(event, Below):
        return Below(event.index) if isinstance(event, NotBelow) else NotBelow(event.index)
    parts = tuple(negated(part) for part in event.parts)
    return AnyOf(parts) if isinstance(event, AllOf) else AllOf(parts)


def margins_in(*events: Event | None) -> list[int]:
    """The numbers of the margins that the events read."""
    found: set[int] = set()
    for event in events:
        if event is not None:
            found.update([event.index] if isinstance(event, Below) else margins_in(*event.parts))
    return sorted(found)


def split(event: Event, kind: type[AllOf] | type[AnyOf]) -> list[Event]:
    """The parts of a system of this kind, or else the event itself."""
    if isinstance(event, kind):
        return [piece for part in event.parts for piece in split(part, kind)]
    return [event]


def combined(event: Event, margins: Floats, undefined: float | None = None) -> Floats:
    """The margin of an event, with `undefined` for each part that is NaN."""
    if isinstance(event, Below):
        value = -HAIR - margins[event.index] if isinstance(event, NotBelow) else margins[event.index]
        return value if undefined is None else np.where(np.isnan(value), undefined, value)
    join = np.maximum if isinstance(event, AllOf) else np.minimum
    return reduce(join, (combined(part, margins, undefined) for part in event.parts))


def settled(event: Event, margins: Floats) -> Floats:
    """The margin of an event, which is NaN only where the undefined parts decide it."""
    value = combined(event, margins)
    if isinstance(event, Below) or not np.isnan(value).any():
        return value
    worst, best = combined(event, margins, -np.inf), combined(event, margins, np.inf)
    return np.where(best < 0, best, np.where(worst >= 0, worst, np.nan))


def occurs(values: Floats) -> Mask:
    """An undefined limit state counts as failure until it is known whether it matters."""
    return ~(values >= 0)


def evaluate(problem: Problem, u: Floats, design: Indices | int) -> Floats:
    """All margins at any number of points."""
    owner = np.asarray(
        design[0] if problem.count == 1 and isinstance(design, np.ndarray) and design.size else design
    )
    count, size = u.shape[1], chunk_size(problem.dimensions)
    if count <= size:
        return np.asarray(problem.margins(u, owner), dtype=float)
    parts = (slice(start, start + size) for start in range(0, count, size))
    return np.hstack([problem.margins(u[:, part], owner[part] if owner.ndim else owner) for part in parts])


@dataclass(frozen=True)
class LimitState:
    """`scales`, of shape (margins, designs), makes margins in different units comparable."""

    problem: Problem
    event: Event
    scales: Floats | None = None

    @property
    def dimensions(self) -> int:
        return self.problem.dimensions

    def __call__(self, u: Floats, design: Indices | int) -> Floats:
        if u.shape[1] == 0:
            return np.empty(0)
        return settled(self.event, self._margins(u, design))

    def conditions(self, u: Floats, design: int) -> Floats:
        """A row for each part of a parallel system, or else a single row."""
        margins = self._margins(u, design)
        return np.array([settled(part, margins) for part in split(self.event, AllOf)])

    def _margins(self, u: Floats, design: Indices | int) -> Floats:
        margins = evaluate(self.problem, u, design)
        return margins if self.scales is None else margins / self.scales[:, np.atleast_1d(design)]

    def of(self, event: Event) -> Self:
        return replace(self, event=event)


def restricted(problem: Problem, designs: Indices) -> Problem:
    """The problem for some of its designs."""
    return replace(
        problem, count=len(designs), margins=lambda u, at: problem.margins(u, np.asarray(designs[at]))
    )
