"""Takes a wall through its stages."""

from math import inf
from typing import NamedTuple

import numpy as np

from voorschrift.models.wall.actions import Actions, actions_in, stability_under
from voorschrift.models.wall.beam import Beam, Springs
from voorschrift.models.wall.description import Floats, Hand, Stage, Wall, WallError
from voorschrift.models.wall.grid import Grid, by_end, grid_for, section_at
from voorschrift.models.wall.results import Lines, StageResult, SupportForce
from voorschrift.models.wall.springs import SoilMemory, SoilSprings, SupportMemory, soil_springs
from voorschrift.models.wall.validation import validate


class SolverError(ArithmeticError):
    """An equilibrium exists, but it was not found."""


class _State(NamedTuple):
    shape: Floats
    left: SoilMemory | None
    right: SoilMemory | None
    supports: dict[str, SupportMemory]


def stability(wall: Wall) -> list[float]:
    """For each stage, resisting over driving work. It depends neither on stiffness nor on earlier stages."""
    validate(wall)
    grid = grid_for([wall])
    return [stability_under(actions_in(wall, stage, grid), grid) for stage in wall.stages]


def analyse(wall: Wall, history: Wall | None = None, *, refinement: float = 1) -> list[StageResult]:
    """The result of each stage. With a `history`, each follows the earlier stages of that wall instead.

    `refinement` divides the size of the elements.
    """
    validate(wall)
    if history is None or history == wall:
        history = wall
    else:
        validate(history)
        if (wall.top, wall.toe, wall.sections) != (history.top, history.toe, history.sections):
            raise WallError("a wall and its history need the same top, toe and sections")
        if len(wall.stages) != len(history.stages):
            raise WallError("a wall and its history need the same number of stages")
    grid = grid_for([wall, history], refinement)
    stiffness = np.array([section.EI * section.acting_width for section in wall.sections])
    beam = Beam(grid.nodes, stiffness[section_at(wall, by_end(grid.nodes).mean(axis=0))], grid.edges)
    state: _State | None = _State(np.zeros(2 * grid.nodes.size), None, None, {})
    results = []
    for stage, earlier in zip(wall.stages, history.stages, strict=True):
        result, after = _stage(wall, stage, grid, beam, state)
        results.append(result)
        if history is not wall and len(results) < len(wall.stages):
            _, after = _stage(history, earlier, grid, beam, state)
        state = after
    return results


def _stage(
    wall: Wall, stage: Stage, grid: Grid, beam: Beam, before: _State | None
) -> tuple[StageResult, _State | None]:
    actions = actions_in(wall, stage, grid)
    margin = stability_under(actions, grid)
    if before is None or margin <= 1:
        return _collapse(wall, stage, grid, actions, margin), None
    left, right = soil_springs(actions.left, before.left), soil_springs(actions.right, before.right)
    was, was_turned = beam.displacements(before.shape), beam.rotations(before.shape)
    memories = [
        before.supports.get(support.name) or SupportMemory(0, was[edge], was_turned[edge])
        for support, _, edge in actions.supports
    ]

    forces = grid.lumped(left.start + actions.left.water - right.start - actions.right.water) + actions.forces
    moments, turning = actions.moments.copy(), np.zeros_like(forces)
    rows = []
    for (_, spring, edge), memory in zip(actions.supports, memories, strict=True):
        force = memory.force - spring.stiffness * (was[edge] - memory.displacement)
        rows.append((edge, spring.stiffness, force, -spring.most, -spring.least))
        moments[edge] -= spring.rotation_stiffness * (was_turned[edge] - memory.rotation)
        turning[edge] += spring.rotation_stiffness
    shape = beam.solve(before.shape, forces, moments, turning, _springs(grid, left, right, rows))
    if shape is None:
        raise _unsolved(stage, margin)

    now, turned = beam.displacements(shape), beam.rotations(shape)
    moved = by_end(now - was)
    state = _State(
        shape,
        SoilMemory(earth_left := left.pressure(-moved), actions.left.neutral),
        SoilMemory(earth_right := right.pressure(moved), actions.right.neutral),
        {},
    )
    held = []
    for (support, spring, edge), memory in zip(actions.supports, memories, strict=True):
        state.supports[support.name] = spring.remember(memory, now[edge])
        force = float(spring.force(memory, now[edge]))
        moment = float(-spring.rotation_stiffness * (turned[edge] - memory.rotation))
        axial = abs(force / spring.share) if support.is_axial else force
        width = grid.width_at(support.level)
        at_capacity = support.capacity is not None and axial >= support.capacity * width * (1 - 1e-12)
        held.append(SupportForce(support, axial, force, moment, at_capacity))
    lines = _lines(grid, actions, held, now, earth_left, earth_right)
    if not _is_balanced(lines, actions, held):
        raise _unsolved(stage, margin)
    return _summary(wall, stage, grid, margin, lines, held), state


def _unsolved(stage: Stage, margin: float) -> SolverError:
    return SolverError(
        f"stage {stage.number:g} has an equilibrium (stability {margin:.9g}) that the solver did not find"
    )


def _is_balanced(lines: Lines, actions: Actions, held: list[SupportForce]) -> bool:
    """A check apart from the solver's own: statics must leave no force and no moment below the toe."""
    at_toe = [
        each
        for (_, _, edge), each in zip(actions.supports, held, strict=True)
        if edge == len(actions.forces) - 1
    ]
    force = lines.shear[1, -1] - actions.forces[-1] - sum(each.horizontal for each in at_toe)
    moment = lines.moment[1, -1] - actions.moments[-1] - sum(each.moment for each in at_toe)
    return bool(
        abs(force) + abs(moment) <= 1e-5 * (1 + np.abs(lines.shear).max() + np.abs(lines.moment).max())
    )


def _springs(
    grid: Grid, left: SoilSprings, right: SoilSprings, supports: list[tuple[int, float, float, float, float]]
) -> Springs:
    """The springs of both sides and the supports in one list, without the branches that hold nothing."""
    values = np.concatenate(
        [[left.slope, -left.lag, -left.high, -left.low], [right.slope, right.lag, right.low, right.high]],
        axis=1,
    )
    values = (values * grid.weight).reshape(4, -1)
    cells = np.arange(grid.heights.size)
    edges = np.tile(np.concatenate([cells, cells + 1]), len(left.slope) + len(right.slope))
    holds = np.flatnonzero(values[3] > values[2])
    of_supports = np.array(supports).reshape(-1, 5).T
    return Springs(
        np.concatenate([edges[holds], of_supports[0].astype(np.intp)]),
        *np.concatenate([values.take(holds, axis=1), of_supports[1:]], axis=1),
    )


def _lines(
    grid: Grid, actions: Actions, held: list[SupportForce], displacement: Floats, left: Floats, right: Floats
) -> Lines:
    """Shear and moment by statics, from the top down."""
    forces, moments = actions.forces.copy(), actions.moments.copy()
    for (_, _, edge), each in zip(actions.supports, held, strict=True):
        forces[edge] += each.horizontal
        moments[edge] += each.moment
    upper, lower = (left + actions.left.water - right - actions.right.water) * grid.weight
    shear_below = -(forces[:-1] + upper + lower).cumsum()
    gain = (shear_below + lower) * grid.heights
    moment_below = (gain - moments[:-1]).cumsum()
    return Lines(
        level=by_end(grid.edges),
        displacement=by_end(displacement),
        moment=np.array([moment_below - gain, moment_below]),
        shear=np.array([shear_below + upper + lower, shear_below]),
        earth_left=left,
        earth_right=right,
        water_left=actions.left.water,
        water_right=actions.right.water,
        active_left=actions.left.active,
        active_right=actions.right.active,
        passive_left=actions.left.passive,
        passive_right=actions.right.passive,
    )


def _summary(
    wall: Wall, stage: Stage, grid: Grid, margin: float, lines: Lines, held: list[SupportForce]
) -> StageResult:
    pressures = np.array([lines.earth_left, lines.earth_right, lines.passive_left, lines.passive_right])
    effective, full = (pressures.sum(axis=1) @ grid.weight).reshape(2, 2)
    left, right = (100 * effective / np.maximum(full, 1e-300)).tolist()
    side: Hand = stage.passive_side or ("left" if left > right * (1 + 1e-9) else "right")
    moments = np.abs(lines.moment)
    return StageResult(
        stage=stage,
        stability=margin,
        passive_side=side,
        mobilised=left if side == "left" else right,
        moment=float(moments.max()),
        moment_level=float(lines.level.flat[moments.argmax()]),
        section_moments=tuple(
            float(moments[:, grid.section == at].max(initial=0)) for at in range(len(wall.sections))
        ),
        shear=float(np.abs(lines.shear).max()),
        displacement=float(np.abs(lines.displacement).max()),
        supports=tuple(held),
        lines=lines,
    )


def _collapse(wall: Wall, stage: Stage, grid: Grid, actions: Actions, margin: float) -> StageResult:
    left, right = (grid.lumped(ground.passive).sum() for ground in (actions.left, actions.right))
    return StageResult(
        stage=stage,
        stability=margin,
        passive_side=stage.passive_side or ("left" if left < right else "right"),
        mobilised=inf,
        moment=inf,
        moment_level=wall.toe,
        section_moments=(inf,) * len(wall.sections),
        shear=inf,
        displacement=inf,
        supports=tuple(SupportForce(each, inf, inf, inf, False) for each in wall.supports_in(stage)),
        lines=None,
    )
