"""Where a trapezium on the surge level still fits in what a storm leaves of the dune."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import Beds, Booleans, Indices, windows
from voorschrift.models.dunes.profile import Floats

_NEARLY = 1e-9  # m
_HEIGHT_PRECISION = 0.002  # m


@dataclass(frozen=True)
class Placement:
    """The corners mean something only where it `fits`."""

    fits: Booleans
    short_landward: Booleans  # it may fit, but the profile ends too soon to tell
    seaward_toe: Floats
    seaward_crest: Floats
    landward_crest: Floats
    landward_toe: Floats
    crest_level: Floats


@dataclass(frozen=True)
class Margins:
    """Both are negative where the trapezium does not fit behind the face."""

    height: Floats  # by which its crest could be higher
    position: Floats  # by which the face could lie further landward; NaN if it fits nowhere in the bed


def place_boundary_profile(
    beds: Beds,
    level: ArrayLike,
    foot: ArrayLike,
    height: ArrayLike,
    width: ArrayLike,
    seaward_run: ArrayLike,
    landward_run: ArrayLike,
) -> Placement:
    """Its most seaward place behind the face at `foot`, in any dune row. A slope is 1 in `run`."""
    beds, (levels, feet, crest, top, seaward, landward) = beds.spread(
        level, foot, height, width, seaward_run, landward_run
    )
    base = top + crest * (seaward + landward)
    toe = feet - crest * np.maximum(1 - seaward, 0)
    for rows, low, high in _barred_stretches(beds, beds.segment(toe), levels, crest, base, seaward, landward):
        toe[rows] = _first_free(toe[rows], low, high)
    fits = toe - base >= beds.landward_end - _NEARLY
    front = toe - crest * seaward
    undecided = (front >= beds.landward_end) | (beds.points.z[beds.first] - levels >= crest)
    return Placement(fits, ~fits & undecided, toe, front, front - top, toe - base, levels + crest)


def boundary_margins(
    beds: Beds,
    level: ArrayLike,
    foot: ArrayLike,
    height: ArrayLike,
    width: ArrayLike,
    seaward_run: ArrayLike,
    landward_run: ArrayLike,
) -> Margins:
    """What `place_boundary_profile` has to spare, counting only the measured bed."""
    beds, (levels, feet, crest, top, seaward, landward) = beds.spread(
        level, foot, height, width, seaward_run, landward_run
    )

    def fits(trial: Floats) -> Booleans:
        return place_boundary_profile(beds, levels, feet, trial, top, seaward, landward).fits

    holds = fits(crest)
    low, high = np.where(holds, crest, 0), np.where(holds, beds.points.z[beds.summit] - levels, crest)
    # Each row stops at its own precision, so that its margin does not depend on the other rows.
    while (wide := high - low > _HEIGHT_PRECISION).any():
        middle = (low + high) / 2
        fitting = fits(np.where(wide, middle, crest))
        low, high = np.where(wide & fitting, middle, low), np.where(wide & ~fitting, middle, high)

    base = top + crest * (seaward + landward)
    toe, shore = beds.landward_end + base, beds.waterline(levels)
    last = np.minimum(beds.segment(shore) + 1, beds.last - 1)
    for rows, start, end in _barred_stretches(beds, last, levels, crest, base, seaward, landward):
        toe[rows] = -_first_free(-toe[rows], -end, -start)
    room = feet - crest * np.maximum(1 - seaward, 0) - toe
    return Margins(low - crest, np.where(toe <= shore + _NEARLY, room, np.nan))


def _barred_stretches(
    beds: Beds, last: Indices, level: Floats, *sizes: Floats
) -> Iterator[tuple[slice, Floats, Floats]]:
    """`_barred` for blocks of rows, over the segments from the landward end up to `last`."""
    x, z = beds.points.x, beds.points.z
    for rows, at in windows(beds.first, last):
        ends = np.stack([x[at], x[at + 1]]), np.stack([z[at], z[at + 1]]) - level[rows, None]
        yield rows, *_barred(*ends, *(each[rows, None] for each in sizes))


def _barred(
    x: Floats, rise: Floats, crest: Floats, base: Floats, seaward: Floats, landward: Floats
) -> tuple[Floats, Floats]:
    """For each segment, the stretch in which the seaward toe would make the trapezium stick out of it."""
    climb = rise[1] - rise[0]
    with np.errstate(all="ignore"):
        # The extremes lie at the ends of the part below the crest, or where that part crosses the level.
        heights = np.stack([*np.minimum(rise, crest), np.clip(0, rise.min(axis=0), rise.max(axis=0))])
        shares = np.where(climb == 0, np.array([0, 1, 0])[:, None, None], (heights - rise[0]) / climb)
        at, above = x[0] + shares * (x[1] - x[0]), np.maximum(heights, 0)
        low, high = (at + above * seaward).min(axis=0), (at + base - above * landward).max(axis=0)
    bars = rise.min(axis=0) < crest - _NEARLY
    return np.where(bars, low, np.inf), np.where(bars, high, np.inf)


def _first_free(start: Floats, low: Floats, high: Floats) -> Floats:
    """For each row the greatest value up to `start` that lies in none of its open intervals."""
    order = np.argsort(-high, axis=1)
    low, high = np.take_along_axis(low, order, 1), np.take_along_axis(high, order, 1)
    pushed = np.minimum.accumulate(np.column_stack([start, low]), axis=1)
    free = np.column_stack([high, np.full(len(start), -np.inf)]) <= pushed + _NEARLY
    return np.asarray(pushed[np.arange(len(start)), free.argmax(axis=1)])
