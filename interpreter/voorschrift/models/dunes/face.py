"""The face that a storm cuts in a dune: it rises 1:1 from its foot on the surge level."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import Beds, Booleans
from voorschrift.models.dunes.profile import Floats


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


@dataclass(frozen=True)
class Erosion:
    face: Face
    toe: Floats  # where the deposit ends
    toe_level: Floats
    left_over: Floats  # sand that finds no place, as when the toe stops at the edge of a channel
    short_seaward: Booleans  # the shape runs past the end of the profile, so the result is too favourable


def face_for_volume(beds: Beds, level: ArrayLike, volume: ArrayLike, limit: ArrayLike = -np.inf) -> Face:
    """The face that has `volume` seaward of it, but with its top no further landward than `limit`."""
    beds, (levels, wanted, limits) = beds.spread(level, volume, limit)
    face = retreat(beds, levels, "volume", wanted).face
    if not (limited := face.top < limits).any():
        return face
    held = face_at_top(beds, levels, np.maximum(limits, face.top))
    return Face(**{name: np.where(limited, vars(held)[name], free) for name, free in vars(face).items()})


def face_at_foot(beds: Beds, level: ArrayLike, foot: ArrayLike) -> Face:
    """A foot in a valley has no face: its top is the foot itself."""
    beds, (levels, wanted) = beds.spread(level, foot)
    face = retreat(beds, levels, "foot", wanted).face
    in_valley = face.breach & (face.foot < wanted - 1e-6)
    at, top = np.where(in_valley, wanted, face.foot), np.where(in_valley, wanted, face.top)
    return Face(**vars(face) | {"foot": at, "top": top})


def face_at_top(beds: Beds, level: ArrayLike, top: ArrayLike) -> Face:
    beds, (levels, wanted) = beds.spread(level, top)
    height = beds.height(np.clip(wanted, beds.landward_end, beds.seaward_end))
    return face_at_foot(beds, levels, wanted + np.maximum(height - levels, 0))


def retreat(beds: Beds, level: Floats, by: Literal["shape", "volume", "foot"], *wanted: Floats) -> Erosion:
    """The most seaward face without a lack of sand. Only a shape has a deposit."""
    # numba takes a while to load, which only a command that erodes a dune should pay.
    from voorschrift.models.dunes import kernel

    kind = {"shape": kernel.SHAPE, "volume": kernel.VOLUME, "foot": kernel.FOOT}[by]
    level, waterline = np.array(level), beds.waterline(level)
    flooding = level - beds.points.z[beds.summit]
    drowned = flooding >= 0
    faces, toes, marks = np.empty((4, beds.size)), np.zeros((3, beds.size)), np.empty((4, beds.size), bool)
    bed, wishes = (beds.points.table, beds.first, beds.last), np.ascontiguousarray(np.column_stack(wanted))
    kernel.retreat(*bed, level, waterline, drowned, kind, wishes, faces, toes, marks)
    (foot, top, sand, shortage), (toe, toe_level, left_over) = faces, toes
    breach, washed_through, short_landward, short_seaward = marks
    untouched = foot == waterline
    top = np.where(untouched, foot, top)
    face = Face(
        foot,
        top,
        level + foot - top,
        np.where(untouched, 0, np.maximum(sand, 0)),
        waterline,
        breach | drowned,
        washed_through | drowned,
        short_landward | (drowned & (beds.summit == beds.first)),  # the survey stops before the dune
        shortage + np.maximum(flooding, 0),  # so that it grows on with the level
    )
    eroded = foot < waterline
    return Erosion(
        face,
        np.where(eroded, toe, foot),
        np.where(eroded, toe_level, level),
        np.where(eroded, np.maximum(left_over, 0), 0),
        short_seaward,
    )
