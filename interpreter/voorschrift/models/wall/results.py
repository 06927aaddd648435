"""What the model finds in a stage."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from voorschrift.models.wall.description import Floats, Hand, Stage, Support

_NONE: Floats = np.empty((2, 0))


class SupportForce(NamedTuple):
    support: Support
    force: float  # axial in an anchor or strut; else horizontal, to the right
    horizontal: float  # on the wall, to the right
    moment: float  # on the wall, clockwise
    at_capacity: bool

    @property
    def force_each(self) -> float | None:
        """In one anchor or strut, in kN, where they have a spacing. All else is for a metre of wall."""
        return None if self.support.spacing is None else self.force * self.support.spacing


class Lines(NamedTuple):
    """Each has a row for the tops of the cells and one for their bottoms. Pressures are in kPa, before
    the acting width. A positive moment stretches the right face, and the shear is the horizontal force.
    """

    level: Floats
    displacement: Floats  # m
    moment: Floats
    shear: Floats
    earth_left: Floats
    earth_right: Floats
    water_left: Floats
    water_right: Floats
    active_left: Floats
    active_right: Floats
    passive_left: Floats
    passive_right: Floats
    normal: Floats = _NONE  # compression
    stress_left: Floats = _NONE  # vertical and effective
    stress_right: Floats = _NONE
    neutral_left: Floats = _NONE
    neutral_right: Floats = _NONE
    Ka_left: Floats = _NONE
    Ka_right: Floats = _NONE
    Kp_left: Floats = _NONE
    Kp_right: Floats = _NONE


class Pressures(NamedTuple):
    """On one side before the wall moves, in rows as in `Lines`."""

    level: Floats
    water: Floats
    stress: Floats
    active: Floats
    neutral: Floats
    passive: Floats
    active_force: Floats  # of the wedge that starts at this level, before any factor; 0 with Ka_K0_Kp
    passive_force: Floats


@dataclass(frozen=True)
class StageResult:
    """Extremes are magnitudes. Without equilibrium, here or in an earlier stage, they are inf."""

    stage: Stage
    stability: float
    passive_side: Hand
    mobilised: float  # percent
    moment: float
    moment_level: float
    section_moments: tuple[float, ...]
    shear: float
    displacement: float  # m
    supports: tuple[SupportForce, ...]
    lines: Lines | None
    normal: float = 0.0  # the greatest compression
    section_normals: tuple[float, ...] = ()

    @property
    def stable(self) -> bool:
        return self.lines is not None
