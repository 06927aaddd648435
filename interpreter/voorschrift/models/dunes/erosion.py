"""A fixed shape slides along the surge level until the sand that it cuts fills the room below it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import Beds
from voorschrift.models.dunes.face import Erosion, Face, face_at_foot, retreat
from voorschrift.models.dunes.profile import Floats, Profile


class Shape(NamedTuple):
    """At s from the foot, the bed lies `scale * (sqrt(stretch * s + offset) - sqrt(offset))` below the level.

    Past `length` it falls 1 in `toe_run`. Each is a column or a single value.
    """

    scale: ArrayLike
    stretch: ArrayLike
    offset: ArrayLike
    length: ArrayLike
    toe_run: ArrayLike


def erode_to(beds: Beds, level: ArrayLike, shape: Shape) -> Erosion:
    beds, (levels, *columns) = beds.spread(level, *shape)
    return retreat(beds, levels, "shape", *columns)


def face_eroded_to(beds: Beds, level: ArrayLike, shape: Shape) -> Face:
    return erode_to(beds, level, shape).face


def shape_outline(
    profile: Profile, level: float, shape: Shape, *, foot: float, toe: float
) -> tuple[Floats, Floats]:
    """The bed after one storm as x and z, from the top of the face to the toe."""
    from voorschrift.models.dunes.kernel import CHORDS  # loads numba

    scale, stretch, offset, length, toe_run = np.array(shape, dtype=float).ravel()
    distances = np.linspace(0, length, CHORDS + 1)
    depths = scale * (np.sqrt(stretch * distances + offset) - np.sqrt(offset))
    top = face_at_foot(Beds.of([profile]), level, foot).top[0] if toe > foot else foot
    s = np.r_[distances[distances < toe - foot], toe - foot]
    z = level - np.interp(s, distances, depths) - np.maximum(s - distances[-1], 0) / toe_run
    return np.r_[top, foot + s], np.r_[level + foot - top, z]
