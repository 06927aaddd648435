"""The geometry of many profiles at once. Each row has a bed; rows may share one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from voorschrift.models.dunes.profile import Floats, Profile

Indices = NDArray[np.intp]
Booleans = NDArray[np.bool_]
Direction = Literal[-1, 1]
SEAWARD: Direction = 1

_BLOCK = 20_000  # numbers in one array of rows by points, so that a few of those fit the processor's cache


@dataclass(frozen=True)
class Points:
    """The points of all profiles behind each other. Segment i runs from point i to the next."""

    x: Floats
    z: Floats
    slope: Floats
    area: Floats  # under the bed, from the start of its profile
    chainage: Floats  # rises through all profiles, so that one search serves all rows
    shelter: (
        Floats  # likewise; within a profile it is minus the highest z from here to the sea, plus a constant
    )

    @cached_property
    def table(self) -> Floats:
        """A row for each point, as the kernel reads them."""
        return np.column_stack([self.x, self.z, self.slope, self.area])

    @staticmethod
    def of(profiles: Sequence[Profile]) -> "Points":
        parts = []
        chainage = shelter = 0.0
        for profile in profiles:
            x, z = profile.x, profile.z
            steps = x[1:] - x[:-1]
            highest = np.maximum.accumulate(z[::-1])[::-1]
            part = np.zeros((6, x.size))
            part[0], part[1], part[2, :-1] = x, z, (z[1:] - z[:-1]) / steps
            np.cumsum(steps * (z[1:] + z[:-1]) / 2, out=part[3, 1:])
            part[4], part[5] = x - x[0] + chainage, highest[0] - highest + shelter
            chainage, shelter = part[4:, -1] + 1
            parts.append(part)
        return Points(*np.concatenate(parts, axis=1))


@dataclass(frozen=True)
class Beds:
    points: Points
    first: Indices  # for each row its most landward point
    last: Indices
    summit: Indices

    @staticmethod
    def of(profiles: Sequence[Profile]) -> "Beds":
        """A row for each profile. `take` repeats them."""
        sizes = np.array([profile.x.size for profile in profiles])
        first = np.cumsum(sizes) - sizes
        summits = np.array([profile.z.argmax() for profile in profiles])
        return Beds(Points.of(profiles), first, first + sizes - 1, first + summits)

    def take(self, rows: NDArray[Any]) -> "Beds":
        return Beds(self.points, self.first[rows], self.last[rows], self.summit[rows])

    def spread(self, *columns: ArrayLike) -> tuple["Beds", list[Floats]]:
        """These beds and the columns, with what is given once repeated for each row."""
        rows, *spread = np.broadcast_arrays(np.arange(self.size), *(np.asarray(c, float) for c in columns))
        return self.take(rows), spread

    @property
    def size(self) -> int:
        return self.first.size

    @cached_property
    def landward_end(self) -> Floats:
        return self.points.x[self.first]

    @property
    def seaward_end(self) -> Floats:
        return self.points.x[self.last]

    def segment(self, x: Floats) -> Indices:
        """On a point, the segment landward of it; beyond the profile, the nearest."""
        points = self.points
        at = points.chainage.searchsorted(x - self.landward_end + points.chainage[self.first]) - 1
        return np.minimum(np.maximum(at, self.first), self.last - 1)

    def height(self, x: Floats) -> Floats:
        at = self.segment(x)
        return self.points.z[at] + self.points.slope[at] * (x - self.points.x[at])

    def area(self, x: Floats) -> Floats:
        at, points = self.segment(x), self.points
        run = x - points.x[at]
        return points.area[at] + run * (points.z[at] + points.slope[at] * run / 2)

    def waterline(self, level: Floats) -> Floats:
        """The outermost one. It is the summit where all is under water, and the end where that is dry."""
        points = self.points
        depth = points.z[self.summit] - level
        dry = points.shelter.searchsorted(depth + points.shelter[self.first]) - 1
        at = np.minimum(np.maximum(dry, self.summit), self.last - 1)
        run = (points.z[at] - level) / np.maximum(-points.slope[at], 1e-300)
        inside = np.minimum(points.x[at] + np.maximum(run, 0), points.x[at + 1])
        return np.where(points.z[self.last] > level, self.seaward_end, inside)

    def crossing(self, x: Floats, z: Floats, slope: float, way: Direction, *, buried: bool) -> Floats:
        """Where a line from (x, z) first leaves the ground if it is `buried`, or else first enters it.

        NaN where the profile ends before that.
        """
        points, side = self.points, 1 if buried else -1
        found = np.full(self.size, np.nan)
        rows = np.arange(self.size)
        start = self.segment(x) + (1 if way == SEAWARD else 0)
        end = self.last if way == SEAWARD else self.first
        done, width = 0, 8 if self.size > 100 else 64  # with few rows, a pass costs more than its width
        while rows.size:
            ahead = start[rows, None] + way * np.arange(done, done + width)
            ahead = (np.minimum if way == SEAWARD else np.maximum)(ahead, end[rows, None])
            cover = side * (points.z[ahead] - z[rows, None] - slope * (points.x[ahead] - x[rows, None]))
            each, column = np.arange(rows.size), (cover < 0).argmax(axis=1)
            through = cover[each, column] < 0
            hit, point, beyond = rows[through], ahead[each, column][through], cover[each, column][through]
            near_x, near_z = points.x[point - way], points.z[point - way]
            before = np.maximum(side * (near_z - z[hit] - slope * (near_x - x[hit])), 0)
            at = near_x + (points.x[point] - near_x) * before / (before - beyond)
            found[hit] = (np.maximum if way == SEAWARD else np.minimum)(at, x[hit])
            rows = rows[~through & (ahead[:, -1] != end[rows])]
            done, width = done + width, min(4 * width, max(8, 50 * _BLOCK // max(rows.size, 1)))
        return found


def windows(first: Indices, last: Indices) -> Iterator[tuple[slice, Indices]]:
    """Blocks of rows, each row with the numbers from `first` to `last`. A short row repeats its last."""
    lengths = last - first + 1
    step = max(1, _BLOCK // int(lengths.max(initial=1)))
    for start in range(0, first.size, step):
        rows = slice(start, start + step)
        yield rows, np.minimum(first[rows, None] + np.arange(lengths[rows].max()), last[rows, None])
