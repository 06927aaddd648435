"""Dune erosion by DUROS+, for many profiles or many loads at once.

All is in metres and seconds, with volumes per metre of coast. x is positive seaward.
"""

from voorschrift.models.dunes.beds import Beds
from voorschrift.models.dunes.boundary import Placement, place_boundary_profile
from voorschrift.models.dunes.duros import Erosion, bend_loss, erode, eroded_face, fall_velocity, outline
from voorschrift.models.dunes.face import Face, face_at_foot, face_at_top, face_for_volume
from voorschrift.models.dunes.profile import Profile, ProfileError

__all__ = [
    "Beds",
    "Erosion",
    "Face",
    "Placement",
    "Profile",
    "ProfileError",
    "bend_loss",
    "erode",
    "eroded_face",
    "face_at_foot",
    "face_at_top",
    "face_for_volume",
    "fall_velocity",
    "outline",
    "place_boundary_profile",
]
