"""What follows from a soil alone: coefficients of horizontal earth pressure, and slopes of its springs.

All takes arrays, and angles in degrees. NaN stands where a method has no answer.
"""

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.extension import Array
from voorschrift.models.wall.tables import WallTable, picked


def mueller_breslau(phi: ArrayLike, delta: ArrayLike) -> tuple[Array, Array]:
    """Ka and Kp for straight slip planes."""
    friction, on_wall = np.radians(phi), np.radians(delta)
    square = np.sin(friction) * np.sin(friction + on_wall) / np.cos(on_wall)
    root = np.sqrt(np.where((square >= 0) & (square < 1), square, np.nan))
    return np.cos(friction) ** 2 / (1 + root) ** 2, np.cos(friction) ** 2 / (1 - root) ** 2


def koetter(phi: ArrayLike, delta: ArrayLike) -> tuple[Array, Array]:
    """Ka and Kp for curved slip planes."""
    friction, on_wall = np.radians(phi), np.radians(delta)
    on_wall = np.where(np.abs(on_wall) > friction * (1 + 1e-12), np.nan, on_wall)
    turn = np.arccos(np.clip(np.sin(on_wall) / np.maximum(np.sin(friction), 1e-300), -1, 1))

    def passive(phi: Array, delta: Array) -> Array:
        angle = turn - delta
        return np.asarray(
            (1 + np.sin(phi) * np.sin(angle)) / (1 - np.sin(phi)) * np.exp((np.pi / 2 - angle) * np.tan(phi))
        )

    return passive(-friction, -on_wall), passive(friction, on_wall)


def neutral(soils: WallTable, phi: Array) -> Array:
    sine = np.sin(np.radians(phi))
    return np.asarray((1 - sine) * soils.OCR ** np.where(soils.grain == "coarse", 0.5, sine))


def coefficients(soils: WallTable) -> Array:
    """A row each for Ka, K0 and Kp."""
    straight, at_rest = mueller_breslau(soils.phi, soils.delta), neutral(soils, soils.phi)
    active, passive = np.where(soils.coefficients == "koetter", koetter(soils.phi, soils.delta), straight)
    found = np.array([active / soils.shell_factor, at_rest, passive * soils.shell_factor])
    if not (is_manual := soils.coefficients == "manual").any():
        return np.asarray(found)
    # Given coefficients follow a change in phi or delta, or a factor on those would do nothing.
    phi = np.where(np.isnan(soils.K_phi), soils.phi, soils.K_phi)
    delta = np.where(np.isnan(soils.K_delta), soils.delta, soils.K_delta)
    old = mueller_breslau(phi, delta)
    change = [straight[0] / old[0], at_rest / neutral(soils, phi), straight[1] / old[1]]
    given = np.where((phi == soils.phi) & (delta == soils.delta), 1, change) * [soils.Ka, soils.K0, soils.Kp]
    return np.asarray(np.where(is_manual, given, found))


def passive_delta(soils: WallTable) -> Array:
    """Straight planes overrate the passive pressure in strong soil with much wall friction."""
    phi = soils.phi.round(9)  # 35 degrees stays 35 after its way through radians
    usual = np.where(phi <= 30, np.inf, np.where(phi <= 35, 16.6, 17.2))
    cap = np.where(np.isnan(soils.passive_delta_cap), usual, soils.passive_delta_cap)
    return np.asarray(np.where(soils.passive_delta_capped, np.minimum(soils.delta, cap), soils.delta))


def branches(soils: WallTable) -> tuple[Array, Array, Array]:
    """For each modulus: the part of the passive pressure where its branch ends, and the slope of that branch
    at the top and at the bottom of a layer. Secants that rise too fast give a slope that is not above 0."""
    k = soils.k
    owner, place = k.owner, k.place

    def beside(values: WallTable, otherwise: Array | float) -> Array:
        rows = np.where(place < values.lengths[owner], values.first[owner] + place, -1)
        return np.where(rows < 0, otherwise, picked(values.value, rows, np.nan))

    end = np.where(k.is_last, 1, beside(soils.breaks, np.nan) / 100)
    is_secant, factor = (soils.moduli == "secant")[owner], (soils.k_factor * soils.shell_factor)[owner]

    def slopes(moduli: Array) -> Array:
        way = end / moduli - k.previous(end / moduli, 0)
        secant = np.where(way > 0, (end - k.previous(end, 0)) / way, 0)
        return np.asarray(np.where(is_secant, secant, moduli) * factor)

    return end, slopes(k.value), slopes(beside(soils.k_bottom, k.value))
