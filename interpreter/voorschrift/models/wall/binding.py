"""The functions of wall.vrs, each for many walls at once."""

from typing import Any

import numpy as np

from voorschrift.extension import Array, Flat, Flattened, Notes, vectorised
from voorschrift.models.wall import batch
from voorschrift.models.wall.files.typed import read, read_walls
from voorschrift.models.wall.links import HANDS
from voorschrift.models.wall.mechanisms.circles import CircleFactors, slip_circles
from voorschrift.models.wall.mechanisms.kranz import deep_planes
from voorschrift.models.wall.mechanisms.vertical import has_anchor_in_the_air, vertical_forces
from voorschrift.models.wall.pictures import draw
from voorschrift.models.wall.results import Lines
from voorschrift.models.wall.tables import WallTable, stretches, table_of

HOOKS = (read, read_walls, draw)

_MM = 1000


@vectorised
def wall_response(wall: Flattened, notes: Notes) -> dict[str, Any]:
    return _response(*_solved(wall, None, notes))


@vectorised
def wall_response_after(wall: Flattened, history: Flattened, notes: Notes) -> dict[str, Any]:
    return _response(*_solved(wall, history, notes))


@vectorised
def wall_stability(wall: Flattened, notes: Notes) -> Flat:
    walls, solved = _solved(wall, None, notes, solves=False)
    return Flat(walls.stages.lengths, solved.stages["stability"].copy())


@vectorised
def wall_lines(wall: Flattened, history: Flattened, notes: Notes) -> Flat:
    walls, solved = _solved(wall, history, notes, with_lines=True)
    stages, rows = walls.stages, solved.stages
    places, stage = stretches(rows["first_line"], np.where(rows["stable"], rows["line_count"], 0))
    points = {name: solved.lines[name][places] for name in Lines._fields}
    points["displacement"] *= _MM
    is_new = np.diff(stage, prepend=-1) > 0
    for values in points.values():
        is_new[1:] |= ~np.isclose(values[1:], values[:-1], rtol=1e-9, atol=1e-9)
    kept = Flat(np.bincount(stage[is_new], minlength=stages.size), {x: points[x][is_new] for x in points})
    return Flat(stages.lengths, {"number": stages.number, "name": stages.name, "points": kept})


@vectorised
def wall_deep_planes(wall: Flattened, notes: Notes) -> Flat:
    found = deep_planes(walls := table_of(wall))
    notes.error("the wall: {}", found.causes != "", found.causes)
    return Flat(np.bincount(found.wall, minlength=walls.size), found.fields)


@vectorised
def wall_vertical_forces(wall: Flattened, history: Flattened, notes: Notes) -> Flat:
    walls, solved = _solved(wall, history, notes, with_lines=True)
    notes.error(
        "the wall: an anchor ends above the ground; one that runs downwards has a negative `angle`",
        has_anchor_in_the_air(walls, solved),
    )
    return Flat(walls.stages.lengths, vertical_forces(walls, solved))


@vectorised
def wall_circles(
    wall: Flattened, on_c: Array, on_tan_phi: Array, on_weight: Array, on_driving: Array, notes: Notes
) -> Flat:
    walls, factors = table_of(wall), np.array([on_c, on_tan_phi, on_weight, on_driving])
    is_sound = ((factors > 0) & np.isfinite(factors)).all(axis=0)
    notes.error("the factors on a slip circle must be above 0", ~is_sound)
    causes, rows = slip_circles(walls, CircleFactors(*np.where(is_sound, factors, 1)))
    notes.error("the wall: {}", causes != "", causes)
    factor = np.minimum(rows["with_water"], rows["without_water"])
    notes.error("the wall: no slip circle comes out of the ground", walls.stages.any(~np.isfinite(factor)))
    names = ("x", "y", "radius", "left_end", "right_end", "with_water", "without_water")
    circles = {name: rows[name].copy() for name in names}
    return Flat(walls.stages.lengths, circles | {"stage": walls.stages.number, "factor": factor})


def _solved(
    wall: Flattened, history: Flattened | None, notes: Notes, **options: Any
) -> tuple[WallTable, batch.Solved]:
    walls = table_of(wall)
    solved = batch.run(walls, table_of(history) if history else None, **options)
    notes.error("the wall: {}", solved.causes != "", solved.causes)
    stages = walls.stages
    is_unusual = stages.left.ground != stages.right.ground
    is_unusual[solved.held.stage] = True
    notes.out_of_scope(
        "the wall: an initial stage is confirmed only without supports "
        "and without a step in the ground at the wall",
        walls.initial_stage & stages.any(is_unusual & (stages.place == 0)),
    )
    notes.out_of_scope(
        "the wall: the effective stress runs out in a coarse part, which inflates its pressures; "
        "set `coarse` to false",
        solved.walls["is_overrated"],
    )
    return walls, solved


def _greatest(values: Array, owners: Array, size: int, least: float = 0) -> Array:
    found = np.full(size, float(least))
    np.maximum.at(found, owners, values)
    return found


def _response(walls: WallTable, solved: batch.Solved) -> dict[str, Any]:
    stages, supports, held, rows = walls.stages, walls.supports, solved.held, solved.stages
    force, spacing = np.abs(held.force), supports.spacing[held.support]
    forces = {name: getattr(supports, name)[held.support] for name in ("name", "kind", "level")}
    forces["force_each"] = np.ma.masked_array(force * spacing, np.isnan(spacing))
    extremes = {
        "moment": rows["moment"].copy(),
        "shear": rows["shear"].copy(),
        "displacement": rows["displacement"] * _MM,
        "support_force": _greatest(force, held.stage, stages.size),
    }
    sections = walls.sections.lengths[stages.wall]
    each = extremes | {
        **{
            name: rows[name].copy() for name in ("stable", "stability", "moment_level", "mobilised", "normal")
        },
        "number": stages.number,
        "name": stages.name,
        "passive_side": np.array(HANDS, dtype=object)[rows["passive_side"]],
        "section_moments": Flat(sections, solved.outcomes["moment"]),
        "section_normals": Flat(sections, solved.outcomes["normal"]),
        "supports": Flat(
            np.bincount(held.stage, minlength=stages.size),
            forces | {"force": force, "at_capacity": held.at_capacity},
        ),
    }
    return {
        "stable": ~stages.any(~rows["stable"]),
        "stability": -_greatest(-rows["stability"], stages.wall, walls.size, -np.inf),
        **{name: _greatest(values, stages.wall, walls.size) for name, values in extremes.items()},
        "coarse": solved.walls["coarse"].copy(),
        "stages": Flat(stages.lengths, each),
    }
