"""What a wall is made of. The fields and units are those of the prelude: kN, m, degrees and percent.

Levels count upwards, forces to the right, and stages from 1.
"""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Hand: TypeAlias = Literal["left", "right"]


class WallError(ValueError):
    """The description is not that of a wall. The text says why."""


class SolverError(ArithmeticError):
    """An equilibrium exists, but it was not found."""


class Section(NamedTuple):
    EI: float
    bottom: float | None = None
    acting_width: float = 1.0
    creep: float = 0.0
    area: float | None = None  # cm2/m
    height: float | None = None  # mm


class Soil(NamedTuple):
    name: str
    gamma_dry: float
    gamma_sat: float
    phi: float
    delta: float
    k: tuple[float, ...]
    c: float = 0.0
    k_bottom: tuple[float, ...] = ()
    moduli: Literal["secant", "tangent"] = "secant"
    breaks: tuple[float, ...] = (50.0, 80.0)
    k_unloading: float | None = None
    k_unloading_bottom: float | None = None
    k_factor: float = 1.0
    coefficients: Literal["mueller_breslau", "koetter", "manual"] = "koetter"
    Ka: float | None = None
    K0: float | None = None
    Kp: float | None = None
    K_phi: float | None = None
    K_delta: float | None = None
    OCR: float = 1.0
    grain: Literal["fine", "coarse"] = "fine"
    shell_factor: float = 1.0
    passive_delta_capped: bool = True
    passive_delta_cap: float | None = None


class Layer(NamedTuple):
    top: float
    soil: str
    profile: str = ""
    excess_top: float = 0.0
    excess_bottom: float = 0.0
    bottom: float | None = None


class Prestress(NamedTuple):
    stage: float
    force: float = 0.0
    force_each: float = 0.0


class Support(NamedTuple):
    name: str
    kind: Literal["anchor", "strut", "spring", "rigid"]
    level: float
    stages: tuple[float, ...]
    side: Hand | None = None
    EA: float = 0.0
    length: float = 0.0
    angle: float = 0.0
    capacity: float | None = None
    prestress: tuple[Prestress, ...] = ()
    stiffness: float = 0.0
    rotation_stiffness: float = 0.0
    holds_displacement: bool = True
    holds_rotation: bool = False
    spacing: float | None = None
    EA_each: float = 0.0
    capacity_each: float | None = None
    plate_height: float | None = None

    @property
    def is_axial(self) -> bool:
        return self.kind in ("anchor", "strut")


class StripPoint(NamedTuple):
    distance: float
    share: float = 1.0


class Load(NamedTuple):
    name: str
    stages: tuple[float, ...]
    left: float = 0.0
    right: float = 0.0
    force: float = 0.0
    moment: float = 0.0
    level: float | None = None
    factor: float = 1.0
    strip: tuple[StripPoint, ...] = ()
    normal: float = 0.0
    normal_left: float | None = None
    normal_right: float | None = None
    normal_toe: float | None = None


class ReliefPoint(NamedTuple):
    distance: float
    height: float  # above the ground at the wall


class Side(NamedTuple):
    ground: float
    water: float
    profile: str = ""
    method: Literal["Ka_K0_Kp", "c_phi_delta"] = "Ka_K0_Kp"
    relief: tuple[ReliefPoint, ...] = ()


class SoilDisplacement(NamedTuple):
    level: float
    displacement: float


class Stage(NamedTuple):
    number: float
    left: Side
    right: Side
    name: str = ""
    passive_side: Hand | None = None
    top_displacement: float | None = None
    soil_displacement: tuple[SoilDisplacement, ...] = ()


class Wall(NamedTuple):
    top: float
    toe: float
    sections: tuple[Section, ...]
    soils: tuple[Soil, ...]
    layers: tuple[Layer, ...]
    stages: tuple[Stage, ...]
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    gamma_water: float = 9.81
    passive_factor: float = 1.0
    initial_stage: bool = False
    coarse: bool = False
    toe_resistance: float | None = None  # MPa
    xi: float | None = None

    def profile(self, name: str) -> list[Layer]:
        return [layer for layer in self.layers if layer.profile == name]

    def supports_in(self, stage: Stage) -> list[Support]:
        return [support for support in self.supports if stage.number in support.stages]

    def loads_in(self, stage: Stage) -> list[Load]:
        return [load for load in self.loads if stage.number in load.stages]

    def point_loads_in(self, stage: Stage) -> list[tuple[float, float, float]]:
        """The level, force and moment of each load on the wall itself."""
        return [
            (load.level, load.factor * load.force, load.factor * load.moment)
            for load in self.loads_in(stage)
            if load.level is not None and (load.force or load.moment)
        ]
