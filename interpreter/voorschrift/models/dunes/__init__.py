"""Dune erosion by DUROS+, for many profiles or many loads at once.

All is in metres and seconds, with volumes per metre of coast. x is positive seaward.
"""

from voorschrift.models.dunes.beds import Beds
from voorschrift.models.dunes.boundary import Margins, Placement, boundary_margins, place_boundary_profile
from voorschrift.models.dunes.duros import (
    bend_loss,
    duros_plus_shape,
    erode,
    eroded_face,
    fall_velocity,
    outline,
)
from voorschrift.models.dunes.erosion import Shape, erode_to, face_eroded_to, shape_outline
from voorschrift.models.dunes.face import Erosion, Face, face_at_foot, face_at_top, face_for_volume
from voorschrift.models.dunes.profile import Profile, ProfileError

__all__ = [
    "Beds",
    "Erosion",
    "Face",
    "Margins",
    "Placement",
    "Profile",
    "ProfileError",
    "Shape",
    "bend_loss",
    "boundary_margins",
    "duros_plus_shape",
    "erode",
    "erode_to",
    "eroded_face",
    "face_at_foot",
    "face_at_top",
    "face_eroded_to",
    "face_for_volume",
    "fall_velocity",
    "outline",
    "place_boundary_profile",
    "shape_outline",
]
