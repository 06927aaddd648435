"""A small sample beside a method that follows one slope, and so cannot see what lies off its path.

The sample only raises suspicion. Method auto then settles it.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats, Indices, Mask, dots, lengths
from ..problem import Below, Problem
from ..results import Analysis
from .auto import BETA_BOUND
from .limit_state import LimitState, occurs
from .search import gradients
from .tuning import Stream, Tuning, chunk_size

NEAR_POINTS = 12
SCOUTS = 32
BEND_POINTS = 12
HALVINGS = 6
# How much farther out than the design point the near points go.
REACH = 1.5
# A region this much farther out adds next to nothing.
REMOTE = 1.0
# The cosine of the widest angle between two parts of one region.
ALIKE = 0.8
# A near point may fail this far short of the plane, through ordinary curvature.
CURVED = 0.5
# On average, the limit state beside the design point may lie this far short of the plane.
BENT = 0.1
# A difference in beta that is not worth giving up the method that was asked for.
SLIGHT = 0.1


@dataclass(frozen=True)
class _Pattern:
    """The points that every design gets, before they are scaled to its beta. Each has its mirror image."""

    near: Floats  # within the unit sphere
    scouts: Floats
    beside: Floats

    @classmethod
    def of(cls, dimensions: int, tuning: Tuning) -> Self:
        generator = tuning.generator(Stream.SURVEY, 2)
        near, scouts, beside = (
            generator.standard_normal((dimensions, count)) for count in (NEAR_POINTS, SCOUTS, BEND_POINTS)
        )
        if dimensions <= BEND_POINTS:
            # These give the mean of a paraboloid exactly.
            beside = np.sqrt(dimensions) * np.eye(dimensions)
        near *= np.linspace(0.1, 1.0, NEAR_POINTS) ** 0.5 / lengths(near)
        scouts *= np.geomspace(0.55, 0.95, SCOUTS)
        return cls(*(np.hstack([x, -x]) for x in (np.hstack([near, np.eye(dimensions)]), scouts, beside)))

    @property
    def count(self) -> int:
        return sum(len(points.T) for points in (self.near, self.scouts, self.beside))


def contradicted(state: LimitState, beta: Floats, alpha: Floats, tuning: Tuning) -> Mask:
    """For each design, whether a point is undefined, or shows more of the rarer side than the plane does."""
    side = np.where(beta < 0, -1.0, 1.0)
    state = _turned(state, side) if (beta < 0).any() else state
    pattern = _Pattern.of(state.dimensions, tuning)
    distance, towards = np.minimum(np.abs(beta), BETA_BOUND), -side * alpha
    found = np.zeros(len(beta), dtype=bool)
    designs = np.flatnonzero(np.isfinite(beta))
    size = max(chunk_size(state.dimensions) // (2 * pattern.count), 1)
    strays, owners = [np.empty((state.dimensions, 0))], [designs[:0]]
    for start in range(0, len(designs), size):
        part = designs[start : start + size]
        found[part], points, own = _sampled(state, part, distance[part, None], towards[:, part], pattern)
        strays.append(points)
        owners.append(own)
    if (own := np.concatenate(owners)).size:
        found[own[_lead_elsewhere(state, np.hstack(strays), own, distance, towards, tuning)]] = True
    return found


def _turned(state: LimitState, side: Floats) -> LimitState:
    """With the sign of each design such that its rarer side is below zero."""

    def margins(u: Floats, design: Indices) -> Floats:
        return np.asarray(side[design] * state(u, np.broadcast_to(design, u.shape[1])))[None]

    return LimitState(replace(state.problem, margins=margins), Below(0))


def _sampled(
    state: LimitState, designs: Indices, distance: Floats, towards: Floats, pattern: _Pattern
) -> tuple[Mask, Floats, Indices]:
    """Which designs are suspect already, and the points of the others that fail well short of the plane."""
    radius, spread = distance + REACH, np.maximum(distance, 3.0)
    along = distance - BENT - towards.T @ pattern.beside
    # Over variables, designs and points.
    parts = [
        pattern.near[:, None] * radius,
        pattern.scouts[:, None] * spread,
        pattern.beside[:, None] + towards[:, :, None] * along,
    ]
    points = np.concatenate(parts, axis=2)
    values = state(points.reshape(state.dimensions, -1), np.repeat(designs, pattern.count))
    values = values.reshape(len(designs), -1)
    short = np.hstack(
        [
            towards.T @ pattern.near * radius < distance - CURVED,
            towards.T @ pattern.scouts * spread < distance / 2 - CURVED,
        ]
    )
    scouted, beside = np.split(values, [short.shape[1]], axis=1)
    suspect = np.isnan(values).any(axis=1) | (beside.mean(axis=1) < 0)
    rows, columns = np.nonzero(short & (scouted < 0) & ~suspect[:, None])
    return suspect, points[:, rows, columns], designs[rows]


def _lead_elsewhere(
    state: LimitState, strays: Floats, owners: Indices, distance: Floats, towards: Floats, tuning: Tuning
) -> Mask:
    """A stray is harmless if the limit state before it is smooth, and is remote or runs like the plane."""
    share = np.ones(len(owners))
    for halving in range(1, HALVINGS + 1):
        nearer = share - 0.5**halving
        share = np.where(occurs(state(strays * nearer, owners)), nearer, share)
    edge = strays * share
    values = state(edge, owners)
    slopes = gradients(state, edge, values, owners, tuning.step)
    normal, gap = -slopes / lengths(slopes), values / lengths(slopes)
    farther = dots(normal, edge) + gap - distance[owners]
    smooth = np.abs(gap) < 2 * lengths(strays) / 2**HALVINGS
    alike = (dots(normal, towards[:, owners]) > ALIKE) & (farther > 0)
    return np.asarray(~(smooth & (alike | (farther > REMOTE))))


def always_fails(problem: Problem, designs: Indices, tuning: Tuning) -> Mask:
    pilot = tuning.generator(Stream.PILOT).standard_normal((problem.dimensions, tuning.pilot))
    state = LimitState(problem, problem.failure)
    return np.array([(state(pilot, design) < 0).all() for design in designs], dtype=bool)


def settle_suspicion(first: Analysis, designs: Indices, sampled: Analysis, method: str) -> None:
    """Where `sampled` has a fault, or clearly finds more of the rarer side, it takes the place of `first`.

    A slight difference only widens the error, so that no verdict can rest on it.
    """
    own = first.beta[designs]
    missed = np.where(own < 0, np.abs(own - sampled.beta), own - sampled.beta)
    # Beyond its bound, auto says nothing against a higher beta.
    beyond = np.minimum(np.abs(own), np.abs(sampled.beta)) >= BETA_BOUND
    clear = (missed > 3 * np.hypot(sampled.error, first.error[designs])) & ~beyond
    first.error[designs[clear]] = (sampled.error + missed / 3)[clear]
    differs = clear & (missed > SLIGHT)
    for at in np.flatnonzero(differs):
        sampled.warning[at] = Phrase(
            "method {0} misses part of the probability, so its beta of {1} is set aside",
            method,
            f"{own[at]:.2f}",
        )
    taken = differs | (sampled.fault != "")
    first.replace_designs(designs[taken], sampled.of_designs(taken))
