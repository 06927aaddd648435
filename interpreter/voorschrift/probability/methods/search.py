"""The search for design points, many at once.

Each step goes to the nearest point of the linearised limit state (Hasofer, Lind, Rackwitz and Fiessler). Its
part along the surface is scaled by the curvature seen in the last step, and it is halved until a merit
function falls.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, dots, lengths
from .limit_state import LimitState
from .tuning import MOST_NUMBERS, Tuning


@dataclass
class SearchEnds:
    """Where searches ended. `gap` is the distance to the limit state, positive on the safe side."""

    u: Floats
    alpha: Floats
    gap: Floats
    converged: Mask

    @property
    def beta(self) -> Floats:
        return self.gap - dots(self.alpha, self.u)

    def put(self, where: Indices, other: "SearchEnds") -> None:
        for name, values in vars(self).items():
            values[..., where] = getattr(other, name)


def gradients(state: LimitState, u: Floats, values: Floats, design: Indices, step: float) -> Floats:
    """Forward differences, or backward ones where those are not finite."""
    return _mended(state, u, values, design, step, _differences(state, u, values, design, step))


def _mended(
    state: LimitState, u: Floats, values: Floats, design: Indices, step: float, slopes: Floats
) -> Floats:
    broken = np.flatnonzero(~np.isfinite(slopes).all(axis=0) & np.isfinite(values))
    if broken.size:
        backward = _differences(state, u[:, broken], values[broken], design[broken], -step)
        slopes[:, broken] = np.where(np.isfinite(slopes[:, broken]), slopes[:, broken], backward)
    return slopes


def values_and_gradients(
    state: LimitState, u: Floats, design: Indices, step: float
) -> tuple[Floats, Callable[[Mask], Floats]]:
    """The values, and a way to get the gradients of those points that turn out to be needed."""
    if not state.problem.costly:
        values = state(u, design)
        return values, lambda kept: gradients(
            state, u.compress(kept, axis=1), values[kept], design[kept], step
        )
    # A model also has a high cost for each call, so it gets all points at once.
    size = len(u)
    points = u[:, None, :] + step * np.eye(size, size + 1, 1)[:, :, None]
    found = state(points.reshape(size, -1), np.tile(design, size + 1)).reshape(size + 1, -1)
    slopes = (found[1:] - found[0]) / step
    return found[0], lambda kept: _mended(
        state, u[:, kept], found[0, kept], design[kept], step, slopes[:, kept]
    )


def _differences(state: LimitState, u: Floats, values: Floats, design: Indices, step: float) -> Floats:
    size, count = u.shape
    slopes, axes = np.empty((size, count)), np.arange(size)
    width = max(MOST_NUMBERS // size**2, 1)
    for start in range(0, count, width):
        part = slice(start, start + width)
        moved = np.repeat(u[:, None, part], size, axis=1)
        moved[axes, axes] += step
        changed = state(moved.reshape(size, -1), np.tile(design[part], size))
        slopes[:, part] = (changed.reshape(size, -1) - values[part]) / step
    return slopes


def search(
    state: LimitState,
    start: Floats,
    design: Indices,
    tuning: Tuning,
    is_known: Callable[[Floats, Indices], Mask] | None = None,
) -> SearchEnds:
    """Searches from each column of `start`, for the design that goes with it, up to ground that is known."""
    count = len(design)
    found = SearchEnds(
        start.copy(), np.zeros_like(start), np.full(count, np.nan), np.zeros(count, dtype=bool)
    )
    rows, u = np.arange(count), start
    values, slopes_of = values_and_gradients(state, u, design, tuning.step)
    slopes = slopes_of(np.ones(count, dtype=bool))
    stride, reach = np.ones(count), np.ones(count)
    last_u, last_aside, last_gap = u, u, np.full(count, np.inf)
    for _ in range(tuning.iterations):
        steepness = lengths(slopes)
        alpha, gap = slopes / steepness, values / steepness
        along = dots(alpha, u)
        aside = u - along * alpha
        converged = (np.abs(gap) < tuning.off_surface) & (lengths(aside) < tuning.off_normal)
        near = np.maximum(np.abs(gap), np.abs(last_gap)) < 0.1
        reach = np.where(near, _reach(u - last_u, aside - last_aside, alpha, reach), 1.0)
        move = -gap * alpha - reach * aside
        radius, length = lengths(u), lengths(move)
        move *= stride * np.minimum(1.0, (6 + 2 * radius) / length)
        going = ~converged & np.isfinite(length) & np.isfinite(steepness) & (stride > tuning.least_stride)
        if is_known:
            going &= ~is_known(u, design)
        penalty = 1.5 * np.maximum(radius, np.abs(gap - along)) / steepness
        found.put(rows, SearchEnds(u, alpha, gap, converged & np.isfinite(steepness)))
        if not going.any():
            break
        if not going.all():
            kept = (rows, design, u, values, slopes, stride, reach, move, penalty, aside, gap)
            rows, design, u, values, slopes, stride, reach, move, penalty, aside, gap = (
                array.compress(going, axis=-1) for array in kept
            )
        last_u, last_aside, last_gap = u, aside, gap
        trial = u + move
        reached, slopes_of = values_and_gradients(state, trial, design, tuning.step)
        better = dots(move, u + move / 2) + penalty * (np.abs(reached) - np.abs(values)) < 0
        # The penalty changes from step to step, so far from the surface the merit alone allows a cycle.
        better &= (np.abs(gap) < 1) | (np.abs(reached) < np.abs(values))
        stride = np.where(better, np.minimum(2 * stride, 1.0), stride / 2)
        if better.all():
            u, values, slopes = trial, reached, slopes_of(better)
        else:
            u, values = np.where(better, trial, u), np.where(better, reached, values)
            slopes[:, better] = slopes_of(better)
    return found


def _reach(moved: Floats, change: Floats, alpha: Floats, before: Floats) -> Floats:
    """The factor on the step along the surface that the last step suggests (Barzilai and Borwein)."""
    moved = moved - dots(alpha, moved) * alpha
    square, bend = dots(moved, moved), dots(moved, change)
    return np.where(square > 1e-14, np.clip(square / np.maximum(bend, 1e-300), 0.02, 3.0), before)


def pulled_back(state: LimitState, points: Floats, design: Indices) -> Floats:
    """For points that fail, a point on the way from the origin that fails only just."""
    sections = 6 if state.problem.costly else 12
    safe, width = np.zeros(len(design)), 1.0
    for _ in range(2):
        width /= sections
        shares = safe + width * np.arange(1, sections)[:, None]
        values = state((points[:, None, :] * shares).reshape(len(points), -1), np.tile(design, sections - 1))
        safe = safe + width * np.count_nonzero(
            np.logical_and.accumulate(values.reshape(shares.shape) >= 0), axis=0
        )
    return points * (safe + width)
