"""Walls as the kernels of the mechanisms read them: only the ground, its loads and the line loads."""

from typing import NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall.kernel import layout
from voorschrift.models.wall.kernel.layout import Rows
from voorschrift.models.wall.links import Links
from voorschrift.models.wall.packing import pack
from voorschrift.models.wall.tables import WallTable
from voorschrift.models.wall.validation import Faults, validate


class PackedGround(NamedTuple):
    causes: Array  # for each wall why it has no result, or ""
    tables: layout.Tables
    strata: Rows  # room for two sides. The kernels check no bounds
    spans: Rows


def terrain_of(walls: WallTable) -> PackedGround:
    faults = Faults(walls.size)
    with np.errstate(all="ignore"):
        validate(walls, links := Links(walls), faults)
        tables = pack(walls, links, walls).tables

    def most(part: str) -> int:
        return int((tables.sides[f"end_{part}"] - tables.sides[f"first_{part}"]).max(initial=0))

    strata = most("layer") + 4
    spans = (most("relief") + 1) * (strata + 1) + 2 * most("strip")
    return PackedGround(
        faults.causes, tables, np.zeros((2, strata), layout.STRATUM), np.zeros((2, spans), layout.SPAN)
    )
