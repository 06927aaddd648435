"""Soil and supports as springs, with what they remember from one stage to the next."""

import math
from typing import NamedTuple

import numpy as np

from voorschrift.models.wall.description import Floats, Stage, Support
from voorschrift.models.wall.ground import Ground

# A rigid support gives way by 1e-7 m under 1000 kN/m, and its force keeps eight digits.
_RIGID = 1e10


class SoilMemory(NamedTuple):
    pressure: Floats
    neutral: Floats


class SoilSprings(NamedTuple):
    """A movement d into the soil adds clip(slope * d - lag, low, high) to `start`, for each branch."""

    start: Floats
    slope: Floats
    lag: Floats
    low: Floats
    high: Floats

    def pressure(self, movement: Floats) -> Floats:
        added = np.minimum(np.maximum(self.slope * movement - self.lag, self.low), self.high)
        return np.asarray(self.start + added.sum(axis=0))


def soil_springs(ground: Ground, memory: SoilMemory | None) -> SoilSprings:
    start = ground.neutral if memory is None else memory.pressure + ground.neutral - memory.neutral
    start = np.minimum(np.maximum(start, ground.active), ground.passive)
    corners = np.concatenate([ground.active[None], np.maximum(ground.branch_ends, ground.active)])
    slope = ground.slopes
    if memory is not None and (unloading := ground.unloading_slope) is not None:
        # The unloading modulus holds among the pressures that the spring has been through.
        least = np.maximum(np.min([start, ground.neutral, memory.pressure], axis=0), ground.active)
        least, most = np.where(unloading > 0, [least, np.maximum(start, ground.neutral)], start)
        corners = np.concatenate([np.minimum(corners, least), np.maximum(corners, most)])
        slope = np.concatenate([slope, np.where(unloading > 0, unloading, 1)[None], slope])
    corners = corners - start
    # Each branch takes the part of its range of pressures that lies below, and the part above, the start.
    below, above = np.minimum(corners, 0), np.maximum(corners, 0)
    low, high = below[:-1] - below[1:], above[1:] - above[:-1]
    back, forth = low / slope, high / slope
    reached = (forth.cumsum(axis=0) - forth) + (back.sum(axis=0) - back.cumsum(axis=0))
    return SoilSprings(start, slope, slope * reached, low, high)


class SupportMemory(NamedTuple):
    """A state in which the support is known: its force to the right at a displacement, and its rest angle."""

    force: float
    displacement: float
    rotation: float


class SupportSpring(NamedTuple):
    """The horizontal force on the wall stays between `least` and `most`."""

    stiffness: float
    rotation_stiffness: float
    least: float
    most: float
    share: float  # the force to the right for a unit of axial force

    @property
    def is_jacked(self) -> bool:
        return self.least == self.most

    def force(self, memory: SupportMemory, displacement: float) -> float:
        elastic = memory.force - self.stiffness * (displacement - memory.displacement)
        return min(max(elastic, self.least), self.most)

    def remember(self, memory: SupportMemory, displacement: float) -> SupportMemory:
        """A support that is slack has no gap to close: it takes force again from where the wall stands."""
        return memory._replace(force=self.force(memory, displacement), displacement=displacement)


def support_spring(support: Support, stage: Stage, width: float) -> SupportSpring:
    if not support.is_axial:
        stiffness, turning = support.stiffness * width, support.rotation_stiffness * width
        if support.kind == "rigid":
            stiffness, turning = _RIGID * support.holds_displacement, _RIGID * support.holds_rotation
        reach = math.inf if stiffness else 0
        return SupportSpring(min(stiffness, _RIGID), min(turning, _RIGID), -reach, reach, 1)
    to_the_right = (support.kind == "anchor") == (support.side == "right")
    share = math.cos(math.radians(support.angle)) * (1 if to_the_right else -1)
    capacity = math.inf if support.capacity is None else support.capacity * width
    for prestress in support.prestress:
        if prestress.stage == stage.number and prestress.force > 0:
            force = share * prestress.force * width
            return SupportSpring(0, 0, force, force, share)
    least, most = sorted((0, share * capacity))
    return SupportSpring(min(support.EA * width / support.length * share**2, _RIGID), 0, least, most, share)
