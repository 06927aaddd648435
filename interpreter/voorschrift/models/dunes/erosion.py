"""A fixed shape slides along the surge level until the sand that it cuts fills the room below it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import SEAWARD, Beds, Booleans, Indices, Points, windows
from voorschrift.models.dunes.face import Face, retreat, top_of_face
from voorschrift.models.dunes.profile import Floats, Profile

# MorphAn's results show that it draws the parabola as 29 chords. The true curve erodes up to 0.5 m3/m less.
_CHORDS = 29
_SHARES = np.linspace(0, 1, _CHORDS + 1)
_NEARLY = 1e-9  # m


@dataclass(frozen=True)
class Erosion:
    face: Face
    toe: Floats  # where the deposit ends
    toe_level: Floats
    left_over: Floats  # sand that finds no place, as when the toe stops at the edge of a channel
    short_seaward: Booleans  # the shape runs past the end of the profile, so the result is too favourable


class Shape(NamedTuple):
    """At s from the foot, the bed lies `scale * (sqrt(stretch * s + offset) - sqrt(offset))` below the level.

    Past `length` it falls 1 in `toe_run`. Each is a column or a single value.
    """

    scale: ArrayLike
    stretch: ArrayLike
    offset: ArrayLike
    length: ArrayLike
    toe_run: ArrayLike


class _Parabola(NamedTuple):
    """A `Shape` with a value for each row."""

    scale: Floats
    stretch: Floats
    offset: Floats
    length: Floats
    toe_run: Floats

    def take(self, rows: Indices | slice) -> "_Parabola":
        return _Parabola(*(column[rows] for column in self))

    def corners(self) -> tuple[Floats, Floats]:
        """For each row the ends of its chords: the distances from the foot, and the depths."""
        distances = self.length[:, None] * _SHARES
        roots = np.sqrt(self.stretch[:, None] * distances + self.offset[:, None])
        return distances, self.scale[:, None] * (roots - roots[:, :1])


class _Balance(NamedTuple):
    surplus: Floats
    height: Floats  # from the toe to the top of the face: the sand that each metre of retreat yields
    toe: Floats
    toe_level: Floats
    short_seaward: Booleans


def erode_to(beds: Beds, level: ArrayLike, shape: Shape) -> Erosion:
    beds, (levels, *columns) = beds.spread(level, *shape)
    face = face_eroded_to(beds, levels, shape)
    balance = _balance(beds, levels, _Parabola(*columns), face.foot)
    eroded = face.foot < face.waterline
    return Erosion(
        face,
        np.where(eroded, balance.toe, face.foot),
        np.where(eroded, balance.toe_level, levels),
        np.where(eroded, np.maximum(balance.surplus, 0), 0),
        balance.short_seaward,
    )


def face_eroded_to(beds: Beds, level: ArrayLike, shape: Shape) -> Face:
    """As `erode_to`, without a last look at the toe."""
    beds, (levels, *columns) = beds.spread(level, *shape)
    parabola = _Parabola(*columns)

    def surplus(rows: Indices, foot: Floats, _: Floats) -> tuple[Floats, Floats]:
        return _balance(beds.take(rows), levels[rows], parabola.take(rows), foot)[:2]

    return retreat(beds, levels, surplus)


def _balance(beds: Beds, level: Floats, parabola: _Parabola, foot: Floats) -> _Balance:
    """Sand moves only seaward, so what counts is the least that passes the end of any deposit."""
    reach = np.minimum(parabola.length, beds.seaward_end - foot)
    end = foot + reach
    along = np.empty((6, beds.size))
    for rows, at in windows(beds.segment(foot), beds.segment(end), beside=_CHORDS):
        along[:, rows] = _along(beds.points, at, level[rows], parabola.take(rows), foot[rows], reach[rows])
    at_end, end_level, cover, at_bank, bank, bank_level = along
    toe_slope = -1 / parabola.toe_run
    landing = np.where(cover >= 0, end, beds.crossing(end, end_level, toe_slope, SEAWARD, buried=False))
    short = np.isnan(landing) | (reach < parabola.length)
    toe = np.fmin(landing, beds.seaward_end)
    toe_level = end_level + toe_slope * (toe - end)
    at_toe = at_end + beds.area(toe) - beds.area(end) - (toe - end) * (end_level + toe_level) / 2
    toe, toe_level = np.where(at_bank < at_toe, (bank, bank_level), (toe, toe_level))
    top = top_of_face(beds, level, foot)
    rise = foot - top
    cut = beds.area(foot) - beds.area(top) - rise * (level + rise / 2)
    return _Balance(cut + np.minimum(at_bank, at_toe), level + rise - toe_level, toe, toe_level, short)


def _along(
    points: Points, segments: Indices, level: Floats, parabola: _Parabola, foot: Floats, reach: Floats
) -> tuple[Floats, ...]:
    """Follows the parabola over the bed, through the corners of both, and sums cut less fill.

    Gives that sum at its end, with the level there and the bed's height above it. Then the least sum at any
    place where it enters the bed, or inf, with the x and the level of that place.
    """
    rows = np.arange(foot.size)
    distances, depths = parabola.corners()
    s = np.concatenate([distances, points.x[segments[:, 1:]] - foot[:, None]], axis=1)
    order = s.argsort(axis=1, kind="stable")
    s = np.clip(s.ravel()[order + rows[:, None] * s.shape[1]], 0, reach[:, None])
    passed = np.cumsum(order > _CHORDS, axis=1)
    at = np.minimum(segments[:, :1] + passed, segments[:, -1:])
    chord = np.clip(np.arange(s.shape[1]) - passed, 0, _CHORDS - 1) + rows[:, None] * _CHORDS
    fall = np.diff(depths) / distances[:, 1:2]
    intercept = level[:, None] - depths[:, :-1] + fall * distances[:, :-1]
    shape = intercept.ravel()[chord] - fall.ravel()[chord] * s
    cover = points.z[at] + points.slope[at] * (s + foot[:, None] - points.x[at]) - shape
    widths = np.diff(s)
    twice = widths * (cover[:, 1:] + cover[:, :-1])
    sums = np.cumsum(twice, axis=1)
    row, step = np.nonzero((cover[:, :-1] < -_NEARLY) & (cover[:, 1:] >= -_NEARLY))
    before = cover[row, step]
    share = np.minimum(before / (before - cover[row, step + 1]), 1)
    run = share * widths[row, step]
    passing = (sums[row, step] - twice[row, step] + before * run) / 2
    banks = np.full((3, rows.size), np.inf)
    last_is_least = np.argsort(-passing)
    entry_level = shape[row, step] + share * (shape[row, step + 1] - shape[row, step])
    entries = np.stack([passing, foot[row] + s[row, step] + run, entry_level])
    banks[:, row[last_is_least]] = entries[:, last_is_least]
    return sums[:, -1] / 2, shape[:, -1], cover[:, -1], *banks


def shape_outline(
    profile: Profile, level: float, shape: Shape, *, foot: float, toe: float
) -> tuple[Floats, Floats]:
    """The bed after one storm as x and z, from the top of the face to the toe."""
    parabola = _Parabola(*np.array(shape, dtype=float).reshape(-1, 1))
    (distances,), (depths,) = parabola.corners()
    top = top_of_face(Beds.of([profile]), np.array([level]), np.array([foot]))[0] if toe > foot else foot
    s = np.r_[distances[distances < toe - foot], toe - foot]
    z = level - np.interp(s, distances, depths) - np.maximum(s - distances[-1], 0) / parabola.toe_run
    return np.r_[top, foot + s], np.r_[level + foot - top, z]
