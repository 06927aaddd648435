"""The pressures of soil and water on one side of the wall in one stage, before the wall moves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from voorschrift.models.wall.coefficients import branch_ends, branch_slopes, coefficients, neutral
from voorschrift.models.wall.description import Floats, Side, Soil, Stage, Wall
from voorschrift.models.wall.grid import Grid, by_end
from voorschrift.models.wall.wedges import wedge_pressures


@dataclass(frozen=True)
class Ground:
    """Arrays by end. Those with a row for each branch of the springs have that row first."""

    water: Floats
    active: Floats
    neutral: Floats
    passive: Floats
    soils: list[Soil]  # of each layer
    layer: NDArray[np.intp]  # of each cell
    depth: Floats  # from 0 at the top of a layer to 1 at its bottom

    @cached_property
    def branch_count(self) -> int:
        return max(len(soil.k) for soil in self.soils)

    @property
    def branch_ends(self) -> Floats:
        ends = np.array([self._padded(branch_ends(soil)) for soil in self.soils])
        return np.asarray(ends.T[:, None, self.layer] * self.passive)

    @property
    def slopes(self) -> Floats:
        return self._moduli(
            [self._padded(branch_slopes(soil, soil.k)) for soil in self.soils],
            [self._padded(branch_slopes(soil, soil.k_bottom or soil.k)) for soil in self.soils],
        )

    @property
    def unloading_slope(self) -> Floats | None:
        """0 in a soil that has none, and None if no soil has one."""
        if all(soil.k_unloading is None for soil in self.soils):
            return None
        return np.asarray(
            self._moduli(
                [[soil.k_unloading or 0] for soil in self.soils],
                [[soil.k_unloading_bottom or soil.k_unloading or 0] for soil in self.soils],
            )[0]
        )

    def _padded(self, values: list[float]) -> list[float]:
        return values + values[-1:] * (self.branch_count - len(values))

    def _moduli(self, at_top: list[list[float]], at_bottom: list[list[float]]) -> Floats:
        factors = [soil.k_factor * soil.shell_factor for soil in self.soils]
        top, bottom = (np.array([at_top, at_bottom]).transpose(0, 2, 1) * factors)[:, :, None, self.layer]
        return np.asarray(top + (bottom - top) * self.depth)


def grounds_in(wall: Wall, stage: Stage, grid: Grid) -> tuple[Ground, Ground]:
    loads = wall.loads_in(stage)
    return (
        _ground(wall, stage.left, sum(load.factor * load.left for load in loads), grid),
        _ground(wall, stage.right, sum(load.factor * load.right for load in loads), grid),
    )


def _ground(wall: Wall, side: Side, surcharge: float, grid: Grid) -> Ground:
    layers = [layer for at, layer in enumerate(wall.profile(side.profile)) if at == 0 or layer.top > wall.toe]
    by_name = {soil.name: soil for soil in wall.soils}
    soils = [by_name[layer.soil] for layer in layers]
    # Soil above the top of the wall weighs on the rest, so cells are added for it and dropped at the end.
    above = {side.ground, side.water, *(layer.top for layer in layers)}
    extra = sorted((level for level in above if wall.top < level <= side.ground), reverse=True)
    edges = np.concatenate([extra, grid.edges]) if extra else grid.edges
    levels, heights = by_end(edges), edges[:-1] - edges[1:]
    middles = edges[1:] + heights / 2
    layer = np.searchsorted([-each.top for each in layers[1:]], -middles)
    in_soil = middles < side.ground

    table = np.array(
        [
            (each.top, thickness, each.excess_top, each.excess_bottom, soil.gamma_dry, soil.gamma_sat, soil.c)
            for each, soil, thickness in zip(layers, soils, _thicknesses(wall, side), strict=False)
        ]
    )
    top, thickness, excess_top, excess_bottom, dry, saturated, cohesion = table.T[:, layer]
    depth = np.minimum(np.maximum((top - levels) / thickness, 0), 1)
    water = wall.gamma_water * np.maximum(side.water - levels, 0)
    water += in_soil * (excess_top + (excess_bottom - excess_top) * depth)
    weight = np.where(middles < side.water, saturated, dry) * heights * in_soil
    total = weight.cumsum() + surcharge + wall.gamma_water * max(side.water - side.ground, 0)
    stress = np.maximum(np.array((total - weight, total)) - water, 0) * in_soil
    cohesion = cohesion * in_soil

    if side.method == "c_phi_delta":
        shell, k0 = np.array([(soil.shell_factor, neutral(soil, soil.phi)) for soil in soils]).T[:, layer]
        active, passive = wedge_pressures(soils, layer, heights, stress, cohesion)
        active, passive = active / shell, passive * shell
    else:
        ka, k0, kp = np.array([coefficients(soil) for soil in soils]).T[:, layer]
        active = np.maximum(ka * stress - 2 * cohesion * np.sqrt(ka), 0)
        passive = kp * stress + 2 * cohesion * np.sqrt(kp)
    passive = np.maximum(wall.passive_factor * passive, active)
    at_rest = np.minimum(np.maximum(k0 * stress, active), passive)
    skip = len(extra)
    water, active, at_rest, passive, depth = (x[:, skip:] for x in (water, active, at_rest, passive, depth))
    return Ground(water, active, at_rest, passive, soils, layer[skip:], depth)


def _thicknesses(wall: Wall, side: Side) -> list[float]:
    layers = wall.profile(side.profile)
    last = layers[-1]
    bottoms = [*(layer.top for layer in layers[1:]), wall.toe if last.bottom is None else last.bottom]
    return [x.top - bottom if x.top > bottom else np.inf for x, bottom in zip(layers, bottoms, strict=True)]
