"""What the names and stage numbers in walls refer to, as rows of their tables. -1 stands for nothing."""

from typing import NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall.description import Hand
from voorschrift.models.wall.tables import WallTable, find

HANDS: tuple[Hand, Hand] = ("left", "right")


class Acting(NamedTuple):
    """Each load or support in each of its stages, in the order of the stages."""

    part: Array
    stage: Array


class Links:
    def __init__(self, walls: WallTable) -> None:
        layers, soils, stages = walls.layers, walls.soils, walls.stages
        self.sides: list[WallTable] = [stages.left, stages.right]
        self.soil = find(layers.wall, layers.soil, soils.wall, soils.name)
        # A profile is known by its first layer. `layer_order` puts the layers of each together.
        self.profile = find(layers.wall, layers.profile, layers.wall, layers.profile)
        self.layer_order = self.profile.argsort(kind="stable")
        self.side_profiles = [find(x.wall, x.profile, layers.wall, layers.profile) for x in self.sides]
        self.load_stage, self.support_stage = (
            find(part.stages.wall, part.stages.value, stages.wall, stages.number)
            for part in (walls.loads, walls.supports)
        )
        self.loads = _acting(walls.loads, self.load_stage)
        self.supports = _acting(walls.supports, self.support_stage)


def _acting(parts: WallTable, stage: Array) -> Acting:
    pairs = np.unique((stage * parts.size + parts.stages.owner)[stage >= 0])
    return Acting(pairs % max(parts.size, 1), pairs // max(parts.size, 1))
