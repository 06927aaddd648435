"""The face that a storm cuts in a dune: it rises 1:1 from its foot on the surge level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import LANDWARD, Beds, Booleans, Indices
from voorschrift.models.dunes.profile import Floats

_VOLUME_PRECISION = 1e-8  # m3/m
_POSITION_PRECISION = 1e-7  # m, of a jump
_LAST_STEP = 1e-4  # m; Newton's method squares the error, so a step this small needs no check
_NEWTON_STEPS = 8  # after these, every other step halves the bracket
_MOST_STEPS = 120

# From some rows, their feet, and the sand above the level that is seaward of each foot's dune row less the
# area that `_cut` counts for it: the sand to spare, and how fast that falls as the foot moves seaward.
Surplus = Callable[[Indices, Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Face:
    foot: Floats
    top: Floats
    top_level: Floats
    volume: Floats  # above the level and seaward of the face, in all dune rows
    waterline: Floats  # the outermost, before the storm
    breach: Booleans  # the first dune row is gone
    # In these two cases the face stands as far landward as it can, and `shortage` is the sand it lacks.
    washed_through: Booleans  # every row is gone
    short_landward: Booleans  # the profile ends within the dune
    shortage: Floats


def face_for_volume(beds: Beds, level: ArrayLike, volume: ArrayLike, limit: ArrayLike = -np.inf) -> Face:
    """The face that has `volume` seaward of it, but with its top no further landward than `limit`."""
    beds, (levels, wanted, limits) = beds.spread(level, volume, limit)

    def surplus(rows: Indices, foot: Floats, offset: Floats) -> tuple[Floats, Floats]:
        top, sand = _cut(beds.take(rows), levels[rows], foot)
        return offset + sand - wanted[rows], foot - top

    face = retreat(beds, levels, surplus)
    if not (limited := face.top < limits).any():
        return face
    held = face_at_top(beds, levels, np.maximum(limits, face.top))
    return Face(**{name: np.where(limited, vars(held)[name], free) for name, free in vars(face).items()})


def face_at_foot(beds: Beds, level: ArrayLike, foot: ArrayLike) -> Face:
    """A foot in a valley has no face: its top is the foot itself."""
    beds, (levels, wanted) = beds.spread(level, foot)
    face = retreat(beds, levels, lambda rows, at, _: (wanted[rows] - at, np.ones(rows.size)))
    in_valley = face.breach & (face.foot < wanted - 1e-6)
    at, top = np.where(in_valley, wanted, face.foot), np.where(in_valley, wanted, face.top)
    return Face(**vars(face) | {"foot": at, "top": top})


def face_at_top(beds: Beds, level: ArrayLike, top: ArrayLike) -> Face:
    beds, (levels, wanted) = beds.spread(level, top)
    height = beds.height(np.clip(wanted, beds.landward_end, beds.seaward_end))
    return face_at_foot(beds, levels, wanted + np.maximum(height - levels, 0))


def top_of_face(beds: Beds, level: Floats, foot: Floats) -> Floats:
    return np.fmax(beds.crossing(foot, level, -1, LANDWARD, buried=True), beds.landward_end)


def _cut(beds: Beds, level: Floats, foot: Floats) -> tuple[Floats, Floats]:
    """The top of the face, and the sand seaward of it but for a constant of its dune row."""
    top = top_of_face(beds, level, foot)
    return top, -_area_above(beds, level, top) - (foot - top) ** 2 / 2


def _area_above(beds: Beds, level: Floats, x: Floats) -> Floats:
    return beds.area(x) - level * (x - beds.landward_end)


def retreat(beds: Beds, level: Floats, surplus: Surplus) -> Face:
    """The most seaward face without a lack of sand, sought dune row by dune row.

    Within a row the surplus must fall as the foot moves seaward. It may jump.
    """
    waterline = beds.waterline(level)
    foot = waterline.copy()
    offset, passed, shortage = np.zeros((3, beds.size))
    breach, washed_through, short = np.zeros((3, beds.size), dtype=bool)
    drowned = beds.points.z[beds.summit] <= level
    rows = np.arange(beds.size)
    while rows.size:
        own, front = beds.take(rows), foot[rows]
        offset[rows] = passed[rows] + _area_above(own, level[rows], front)
        back = np.where(drowned[rows], front, own.crossing(front, level[rows], 0, LANDWARD, buried=True))
        cut_off = np.isnan(back)
        last_foot = own.landward_end + own.points.z[own.first] - level[rows]
        back = np.where(cut_off, np.minimum(last_foot, front), back)
        twice = np.concatenate([rows, rows])
        spare, rates = surplus(twice, np.concatenate([front, back]), offset[twice])
        (at_front, at_back), rate = spare.reshape(2, -1), rates[: rows.size]
        lacking = at_front < -_VOLUME_PRECISION
        holds, fails = lacking & (at_back >= 0), lacking & (at_back < 0)
        held = rows[holds]
        foot[held] = _root(surplus, held, offset, back[holds], front[holds], at_front[holds], rate[holds])
        foot[rows[fails]], shortage[rows[fails]] = back[fails], -at_back[fails]
        short[rows], gone = fails & cut_off, fails & ~cut_off
        rows, back, own = rows[gone], back[gone], own.take(gone)
        if not rows.size:
            break
        breach[rows] = True
        passed[rows] = offset[rows] - _area_above(own, level[rows], back)
        following = own.crossing(back, level[rows], 0, LANDWARD, buried=False)
        washed_through[rows] = last = np.isnan(following)
        rows = rows[~last]
        foot[rows], shortage[rows] = following[~last], 0
    top, sand = _cut(beds, level, foot)
    untouched = foot == waterline
    top, volume = np.where(untouched, foot, top), np.where(untouched, 0, np.maximum(offset + sand, 0))
    shortage += np.maximum(level - beds.points.z[beds.summit], 0)  # so that it grows on with the level
    short |= drowned & (beds.summit == beds.first)  # the survey stops before it gets to the dune
    top_level = level + foot - top
    return Face(
        foot, top, top_level, volume, waterline, breach | drowned, washed_through | drowned, short, shortage
    )


def _root(
    surplus: Surplus, rows: Indices, offset: Floats, low: Floats, high: Floats, spare: Floats, rate: Floats
) -> Floats:
    """Newton's method from `high`, within the bracket. At a jump it ends on the side with sand to spare."""
    roots, at = low.copy(), high
    open_ = np.arange(rows.size)
    for step in range(_MOST_STEPS):
        if not open_.size:
            break
        newton = at + spare / np.maximum(rate, 1e-12)
        trusted = (low < newton) & (newton < high) & (step < _NEWTON_STEPS or step % 2 == 1)
        at = np.where(trusted, newton, (low + high) / 2)
        spare, rate = surplus(rows[open_], at, offset[rows[open_]])
        low, high = np.where(spare >= 0, at, low), np.where(spare >= 0, high, at)
        closed = np.abs(spare) < _LAST_STEP * rate
        roots[open_] = np.where(closed, np.clip(at + spare / np.maximum(rate, 1e-12), low, high), low)
        going = ~closed & (high - low > _POSITION_PRECISION)
        open_ = open_[going]
        at, low, high, spare, rate = (each[going] for each in (at, low, high, spare, rate))
    return roots
