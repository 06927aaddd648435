"""Kranz: the anchor force that the block of soil above the deep slip plane can take."""

from typing import NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall import batch
from voorschrift.models.wall.kernel import layout
from voorschrift.models.wall.mechanisms.terrain import terrain_of
from voorschrift.models.wall.packing import rows_of
from voorschrift.models.wall.tables import WallTable

_JOB = layout.row_type("gamma_water distance foot pivot E_a E_r E_0 E_c E_p lean", "side")
_LEAST_CLAMPING = 1e-3  # of the greatest moment; less is no more than the error of the elements


class DeepPlanes(NamedTuple):
    """An entry for each anchor with a plate, in each of its stages."""

    causes: Array  # for each wall
    wall: Array
    fields: dict[str, Array]


def deep_planes(walls: WallTable) -> DeepPlanes:
    from voorschrift.models.wall.mechanisms import block_forces  # loads numba

    solved, terrain, supports = batch.run(walls, with_lines=True), terrain_of(walls), walls.supports
    causes, tables, held = solved.causes, terrain.tables, solved.held
    has_plate = (supports.kind == "anchor") & ~np.isnan(supports.plate_height)
    chosen = has_plate[held.support] & (causes == "")[supports.wall[held.support]]
    anchor, stage = held.support[chosen], held.stage[chosen]
    wall, is_right = supports.wall[anchor], supports.side[anchor] == "right"
    side, angle = 2 * stage + is_right, np.radians(supports.angle[anchor])
    level, sides = supports.level[anchor], tables.sides[side]
    middle = level + supports.length[anchor] * np.sin(angle)
    foot = middle - supports.plate_height[anchor] / 2
    causes[wall[sides["end_relief"] > sides["first_relief"]]] = "the deep slip plane needs level ground"
    causes[wall[middle > sides["ground"]]] = (
        "the anchor's plate lies above the ground; an anchor that runs downwards has a negative `angle`"
    )
    toe = walls.toe[wall]
    pivot = np.array([_pivot(solved, *each) for each in zip(stage, level, is_right, toe, strict=True)])
    jobs = rows_of(
        _JOB,
        anchor.size,
        gamma_water=walls.gamma_water[wall],
        distance=supports.length[anchor] * np.cos(angle),
        foot=foot,
        pivot=np.minimum(pivot, sides["ground"]),
        side=side,
    )
    smooth = tables.soils.copy()
    smooth["delta"] = smooth["passive_delta"] = 0
    is_sound = (causes == "")[wall]
    sound, room = jobs[is_sound], np.zeros(tables.strips.size + 1, layout.STRIP)
    block_forces.run(
        sound, tables, smooth, terrain.strata[0], terrain.spans[0], room, np.zeros(1, layout.CUT)
    )
    jobs[is_sound] = sound

    width = _width_at(walls, wall, level)
    forces = {name: jobs[name] * width for name in ("E_a", "E_r", "E_0", "E_c", "E_p")}
    share = np.cos(angle) + np.sin(angle) * jobs["lean"]
    left_over = np.maximum(forces["E_a"] - forces["E_r"] - forces["E_0"] + forces["E_c"], 0)
    block = np.divide(left_over, share, out=np.zeros(anchor.size), where=share > 0)
    plate = np.maximum(forces["E_p"] - forces["E_0"], 0)
    return DeepPlanes(
        causes,
        wall,
        {
            "stage": walls.stages.number[stage],
            "anchor": supports.name[anchor],
            **{name: jobs[name].copy() for name in ("pivot", "distance", "foot")},
            **forces,
            "E_s": share,
            "block": block,
            "plate": plate,
            "allowable": np.minimum(block, plate),
        },
    )


def _pivot(solved: batch.Solved, stage: int, anchor_level: float, is_right: bool, toe: float) -> float:
    """The level of the greatest clamping moment below the span's moment, or else the toe."""
    row = solved.stages[stage]
    lines = solved.lines[row["first_line"] :][: row["line_count"]][1::2]
    below = lines["level"] < anchor_level
    if not row["stable"] or not below.any():
        return toe
    levels, clamping = lines["level"][below], lines["moment"][below] * (1 if is_right else -1)
    span = clamping.argmin()
    at = span + clamping[span:].argmax()
    if clamping[at] <= _LEAST_CLAMPING * row["moment"] or not 0 < at < levels.size - 1:
        return toe
    # The top of the parabola through the three nearest points.
    near = slice(at - 1, at + 2)
    slopes, middles = (
        np.diff(clamping[near]) / np.diff(levels[near]),
        levels[near][:2] + np.diff(levels[near]) / 2,
    )
    return float(np.interp(0, slopes, middles))


def _width_at(walls: WallTable, wall: Array, level: Array) -> Array:
    sections, at = walls.sections, walls.sections.first[wall]
    for _ in range(sections.lengths.max(initial=1) - 1):
        at = at + (~sections.is_last[at] & (sections.bottom[at] > level))
    return np.asarray(sections.acting_width[at])
