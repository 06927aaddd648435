"""What the model finds in a stage."""

from dataclasses import dataclass
from typing import NamedTuple

from voorschrift.models.wall.description import Floats, Hand, Stage, Support


class SupportForce(NamedTuple):
    support: Support
    force: float  # axial in an anchor or strut; else horizontal, to the right
    horizontal: float  # on the wall, to the right
    moment: float  # on the wall, clockwise
    at_capacity: bool


class Lines(NamedTuple):
    """Each has a row for the tops of the cells and one for their bottoms. Pressures are in kPa, before
    the acting width. A positive moment stretches the right face, and the shear is its rise with the depth.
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

    @property
    def stable(self) -> bool:
        return self.lines is not None
