"""DUROS+ with its coefficients of 2006, for callers that give a storm rather than a `Shape`.

The built-in rulesets state the coefficients themselves, and use none of this.
"""

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.models.dunes.beds import Beds
from voorschrift.models.dunes.erosion import Shape, erode_to, face_eroded_to, shape_outline
from voorschrift.models.dunes.face import Erosion, Face
from voorschrift.models.dunes.profile import Floats, Profile

# The storm and the sand to which the shape is scaled.
_WAVE_HEIGHT = 7.6  # m
_PERIOD = 12.0  # s
_FALL_VELOCITY = 0.0268  # m/s
_EROSION = 300.0  # m3/m


def fall_velocity(D50: ArrayLike) -> Floats:
    size = np.log10(D50)
    return np.asarray(10 ** -(0.476 * size**2 + 2.18 * size + 3.226))


def bend_loss(volume: ArrayLike, Hs: ArrayLike, D50: ArrayLike, G0: ArrayLike) -> Floats:
    """The sand that a curved coast loses alongshore. `G0` is that loss for the reference storm."""
    waves, sand = np.divide(Hs, _WAVE_HEIGHT) ** 0.72, (fall_velocity(D50) / _FALL_VELOCITY) ** 0.56
    return np.asarray(np.multiply(volume, G0) / _EROSION * waves * sand)


def duros_plus_shape(Hs: ArrayLike, Tp: ArrayLike, D50: ArrayLike) -> Shape:
    waves = np.divide(Hs, _WAVE_HEIGHT)
    size = waves**1.28 * (_FALL_VELOCITY / fall_velocity(D50)) ** 0.56
    return Shape(0.4714 * waves, np.divide(_PERIOD, Tp) ** 0.45 / size, 18, 250 * size, 12.5)


def erode(beds: Beds, level: ArrayLike, Hs: ArrayLike, Tp: ArrayLike, D50: ArrayLike) -> Erosion:
    """The loads are columns, or single values. `Tp` is taken as it is."""
    return erode_to(beds, level, duros_plus_shape(Hs, Tp, D50))


def eroded_face(beds: Beds, level: ArrayLike, Hs: ArrayLike, Tp: ArrayLike, D50: ArrayLike) -> Face:
    return face_eroded_to(beds, level, duros_plus_shape(Hs, Tp, D50))


def outline(
    profile: Profile, level: float, Hs: float, Tp: float, D50: float, *, foot: float, toe: float
) -> tuple[Floats, Floats]:
    """The bed after one storm as x and z, from the top of the face to the toe."""
    return shape_outline(profile, level, duros_plus_shape(Hs, Tp, D50), foot=foot, toe=toe)
