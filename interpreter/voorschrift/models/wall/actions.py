"""All that acts on the wall in one stage, and whether that can be in equilibrium."""

from dataclasses import dataclass

import numpy as np

from voorschrift.models.wall.description import Floats, Stage, Support, Wall
from voorschrift.models.wall.grid import Grid
from voorschrift.models.wall.ground import Ground, grounds_in
from voorschrift.models.wall.springs import SupportSpring, support_spring

GREATEST_STABILITY = 1000.0
_UNBOUNDED = 1e30  # for a support without a limit; inf would turn a lever of 0 into NaN


@dataclass(frozen=True)
class Actions:
    left: Ground
    right: Ground
    forces: Floats  # of line loads, on the edges
    moments: Floats
    supports: list[tuple[Support, SupportSpring, int]]  # each with its edge
    reaches_all: bool  # false if a support or a load lies below the toe


def actions_in(wall: Wall, stage: Stage, grid: Grid) -> Actions:
    forces, moments = np.zeros((2, grid.edges.size))
    loads, supports = wall.point_loads_in(stage), wall.supports_in(stage)
    for level, force, moment in loads:
        edge, width = grid.edge_at(level), grid.width_at(level)
        forces[edge] += force * width
        moments[edge] += moment * width
    levels = [*(level for level, _, _ in loads), *(support.level for support in supports)]
    return Actions(
        *grounds_in(wall, stage, grid),
        forces,
        moments,
        [
            (each, support_spring(each, stage, grid.width_at(each.level)), grid.edge_at(each.level))
            for each in supports
        ],
        all(level >= wall.toe for level in levels),
    )


def stability_under(actions: Actions, grid: Grid) -> float:
    """The least ratio of resisting to driving work, over all movements of the wall as a rigid body.

    The beam is elastic, so only such a movement can go on without end: there is equilibrium if, and only
    if, the ratio is above 1. Passive pressure and supports resist. Active pressure, water, loads and jacks
    drive. Between two pivots both works are linear, so turning about each edge and sliding cover all.
    """
    if not actions.reaches_all:
        return 0.0
    left, right, edges = actions.left, actions.right, grid.edges
    fixed = grid.lumped(left.water - right.water) + actions.forces
    holding = []
    for _, spring, edge in actions.supports:
        if spring.is_jacked:
            fixed[edge] += spring.most
        else:
            holding.append((edge, min(-spring.least, _UNBOUNDED), min(spring.most, _UNBOUNDED)))
    # Driving and resisting work for a unit of movement of each edge, to the right and to the left.
    rightwards = np.array([grid.lumped(left.active) + fixed, grid.lumped(right.passive)])
    leftwards = np.array([grid.lumped(right.active) - fixed, grid.lumped(left.passive)])
    both = np.array([rightwards, leftwards])
    above, below = np.zeros((2, *both.shape))
    above[..., 1:] = (both[..., :-1].cumsum(axis=-1) * grid.heights).cumsum(axis=-1)
    below[..., -2::-1] = (both[..., :0:-1].cumsum(axis=-1) * grid.heights[::-1]).cumsum(axis=-1)
    turning, sliding = above + below[::-1], both.sum(axis=-1)  # first with the top to the right
    turning[:, 0] += np.array([[1], [-1]]) * actions.moments.sum()
    for edge, against_right, against_left in holding:
        lever = np.array([[1], [-1]]) * (edges[edge] - edges)
        turning[:, 1] += np.maximum(lever * against_right, -lever * against_left)
        sliding[:, 1] += against_right, against_left
    if any(spring.rotation_stiffness for _, spring, _ in actions.supports):
        turning[:, 1] = _UNBOUNDED
    driving, resisting = np.concatenate([turning, sliding[..., None]], axis=-1).transpose(1, 0, 2)
    counts = driving * GREATEST_STABILITY > np.maximum(resisting, 1e-9)
    return float((resisting[counts] / driving[counts]).min(initial=GREATEST_STABILITY))
