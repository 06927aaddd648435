"""The c-phi-delta method: earth pressure from the worst straight slip plane through all layers above."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from voorschrift.models.wall.description import Floats, Soil, WallError

_ANGLES = np.radians(np.arange(0.5, 90, 0.5))  # of the plane with the horizontal
_NO_WEDGE = 1e30  # for a plane along which the wedge cannot slide; inf would turn 0 into NaN


def wedge_pressures(
    soils: Sequence[Soil], layer: NDArray[np.intp], heights: Floats, stress: Floats, cohesion: Floats
) -> tuple[Floats, Floats]:
    """Active and passive pressure by end, for cells that run down from the ground or from above it."""
    active = [_terms(-soil.phi, -soil.delta) for soil in soils]
    passive = [_terms(soil.phi, _passive_delta(soil)) for soil in soils]
    return (
        _pressure(np.array(active), layer, heights, stress, -cohesion, sense=-1),
        _pressure(np.array(passive), layer, heights, stress, cohesion, sense=1),
    )


def _passive_delta(soil: Soil) -> float:
    """Straight planes overrate the passive pressure in strong soil with much wall friction."""
    if soil.passive_delta_capped and soil.passive_delta_cap is not None:
        return min(soil.delta, soil.passive_delta_cap)
    if not soil.passive_delta_capped or soil.phi <= 30:
        return soil.delta
    return min(soil.delta, 16.6 if soil.phi <= 35 else 17.2)


@lru_cache(maxsize=256)
def _terms(phi: float, delta: float) -> Floats:
    """For each plane: the pressure for a unit of stress, that for a unit of cohesion, and 1 if it locks."""
    phi, delta = np.radians(phi), np.radians(delta)
    leaning = np.cos(_ANGLES + phi + delta)
    slides = leaning > 1e-6
    share = np.where(slides, np.cos(delta) / np.maximum(leaning, 1e-6), 0)
    return np.array(
        [share * np.sin(_ANGLES + phi) / np.tan(_ANGLES), share * np.cos(phi) / np.sin(_ANGLES), ~slides]
    )


def _pressure(
    terms: Floats, layer: NDArray[np.intp], heights: Floats, stress: Floats, cohesion: Floats, sense: int
) -> Floats:
    """The slope of the least (`sense` 1) or greatest (-1) force of a wedge, with the depth."""
    mean = stress.mean(axis=0)
    amounts = np.array([sense * mean, sense * cohesion, _NO_WEDGE * ((mean > 0) | (cohesion != 0))]) * heights
    forces = np.einsum("tc,cta->ca", amounts, terms[layer]).cumsum(axis=0)
    plane = forces.argmin(axis=1)
    force = np.maximum(sense * forces[np.arange(plane.size), plane], 0)
    if sense > 0 and force[-1] > _NO_WEDGE * 1e-12:
        raise WallError("phi and delta add up to 90 degrees or more, so c_phi_delta finds no passive wedge")
    average = np.maximum(np.diff(force, prepend=0) / heights, 0)
    tilt = np.clip(terms[layer, 0, plane] * (stress[1] - stress[0]) / 2, -average, average)
    return np.array([average - tilt, average + tilt])
