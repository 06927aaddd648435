"""The beam's elements, and the cells over which the pressures on it are summed.

Nodes lie on the levels of the structure. Cells end on the nodes and on every level of soil and water. So a
thin layer makes no thin element, whose stiffness would drown the rest, and results are smooth in the levels.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from voorschrift.models.wall.description import Floats, Wall

_LONGEST_ELEMENT = 0.1  # m
_FEWEST_ELEMENTS = 100
_SAME_LEVEL = 1e-9  # m


@dataclass(frozen=True)
class Grid:
    """All runs from the top down. An array "by end" has a row for the tops of the cells and one for their
    bottoms, since a pressure may jump at an edge."""

    nodes: Floats
    edges: Floats
    heights: Floats
    section: NDArray[np.intp]  # of each cell
    width: Floats  # of each cell
    weight: Floats  # the area that each end of a cell stands for

    def edge_at(self, level: float) -> int:
        return int(np.abs(self.edges - level).argmin())

    def width_at(self, level: float) -> float:
        """Where two sections meet, the wider one."""
        edge = self.edge_at(level)
        return float(self.width[max(edge - 1, 0) : edge + 1].max())

    def lumped(self, pressure: Floats) -> Floats:
        """From pressures by end to forces on the edges."""
        forces = np.zeros(self.edges.size)
        forces[:-1] = pressure[0] * self.weight
        forces[1:] += pressure[1] * self.weight
        return forces


def by_end(on_edges: Floats) -> Floats:
    return np.array((on_edges[:-1], on_edges[1:]))


def section_at(wall: Wall, levels: Floats) -> NDArray[np.intp]:
    depths = [-section.bottom for section in wall.sections[:-1] if section.bottom is not None]
    return np.searchsorted(depths, -levels)


def grid_for(walls: Sequence[Wall], refinement: float = 1) -> Grid:
    """One grid for walls that share their top and toe."""
    wall = walls[0]
    size = min(_LONGEST_ELEMENT, (wall.top - wall.toe) / _FEWEST_ELEMENTS) / refinement
    structure = _inside(wall, (level for each in walls for level in _structure_levels(each)))
    corners = [wall.top]
    for level in structure:
        if min(corners[-1] - level, level - wall.toe) > size / 4:
            corners.append(level)
    stretches = []
    for upper, lower in pairwise([*corners, wall.toe]):
        count = math.ceil((upper - lower) / size - 1e-6)
        stretches.append(upper + (lower - upper) / count * np.arange(count))
    nodes = np.concatenate([*stretches, [wall.toe]])
    ground = _inside(wall, (level for each in walls for level in _ground_levels(each)))
    edges = np.sort(np.concatenate([nodes, structure, ground]))[::-1]
    edges = edges[np.concatenate([[True], edges[:-1] - edges[1:] > _SAME_LEVEL])]
    heights = edges[:-1] - edges[1:]
    section = section_at(wall, edges[1:] + heights / 2)
    width = np.array([each.acting_width for each in wall.sections])[section]
    return Grid(nodes, edges, heights, section, width, width * heights / 2)


def _inside(wall: Wall, levels: Iterable[float | None]) -> list[float]:
    return sorted({at for at in levels if at is not None and wall.toe < at < wall.top}, reverse=True)


def _structure_levels(wall: Wall) -> list[float | None]:
    return [
        *(support.level for support in wall.supports),
        *(load.level for load in wall.loads),
        *(section.bottom for section in wall.sections[:-1]),
    ]


def _ground_levels(wall: Wall) -> list[float | None]:
    sides = [side for stage in wall.stages for side in (stage.left, stage.right)]
    return [
        *(level for side in sides for level in (side.ground, side.water)),
        *(level for layer in wall.layers for level in (layer.top, layer.bottom)),
    ]
