"""The vertical forces on the wall in each stage. Upwards is positive."""

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall import batch
from voorschrift.models.wall.links import HANDS, Links
from voorschrift.models.wall.tables import WallTable, stretches


def vertical_forces(walls: WallTable, solved: batch.Solved) -> dict[str, Array]:
    """`solved` has lines. Without equilibrium the friction drags the wall down without bound."""
    stages, rows, links, supports, held = (
        walls.stages,
        solved.stages,
        Links(walls),
        walls.supports,
        solved.held,
    )
    stands = rows["stable"] & (solved.causes == "")[stages.wall]
    places, stage = stretches(rows["first_line"], np.where(stands, rows["line_count"], 0))
    tops, bottoms, stage = places[::2], places[1::2], stage[::2]

    def mean(name: str) -> Array:
        return np.asarray((solved.lines[name][tops] + solved.lines[name][bottoms]) / 2)

    middle, sections, layers = mean("level"), walls.sections, walls.layers
    height = solved.lines["level"][tops] - solved.lines["level"][bottoms]
    section = _holding(
        middle, sections.first[stages.wall[stage]], np.where(sections.is_last, np.nan, sections.bottom)
    )
    order = links.layer_order
    profile = links.profile[order]
    layer_bottoms = np.where(np.diff(profile, append=-2) == 0, np.roll(layers.top[order], -1), np.nan)
    friction = []
    for hand, profiles in zip(HANDS, links.side_profiles, strict=True):
        layer = order[_holding(middle, profile.searchsorted(profiles)[stage], layer_bottoms)]
        along = mean(f"earth_{hand}") * np.tan(np.radians(walls.soils.delta[links.soil[layer]]))
        friction.append(np.bincount(stage, along * height * sections.acting_width[section], stages.size))
    on_left = rows["passive_side"] == HANDS.index("left")
    kind = supports.kind[held.support]
    sense = np.select([kind == "anchor", kind == "strut"], [1, -1], 0)
    lifts = (
        np.where(stands[held.stage], held.force, 0) * sense * np.sin(np.radians(supports.angle[held.support]))
    )
    load, load_stage = links.loads
    return {
        "stage": stages.number,
        "passive_side": np.array(HANDS, dtype=object)[rows["passive_side"]],
        "active": np.where(stands, -np.where(on_left, friction[1], friction[0]), -np.inf),
        "passive": np.where(on_left, friction[0], friction[1]).astype(float),
        "supports": np.bincount(held.stage, lifts, stages.size).astype(float),
        "normal": 0.0 - np.bincount(load_stage, (walls.loads.normal * walls.loads.factor)[load], stages.size),
    }


def has_anchor_in_the_air(walls: WallTable, solved: batch.Solved) -> Array:
    """A rising anchor would lift the wall, and most are a downward one whose sign was left out."""
    supports, stages, (anchor, stage, *_) = walls.supports, walls.stages, solved.held
    grounds = []
    for side in (stages.left, stages.right):
        highest = np.zeros(stages.size)
        np.maximum.at(highest, side.relief.owner, side.relief.height)
        grounds.append((side.ground + highest)[stage])
    end = (supports.level + supports.length * np.sin(np.radians(supports.angle)))[anchor]
    rises = ((supports.kind == "anchor") & (supports.angle > 0))[anchor]
    is_above = end > np.where(supports.side[anchor] == "left", *grounds)
    return np.bincount(supports.wall[anchor][rises & is_above], minlength=walls.size) > 0


def _holding(levels: Array, first: Array, bottoms: Array) -> Array:
    """For each level, the row from `first` on in which it lies. The last of a list has NaN for its bottom."""
    while (is_lower := bottoms[first] > levels).any():
        first = first + is_lower
    return first
