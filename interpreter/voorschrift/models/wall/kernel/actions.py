"""All that acts on the wall in one stage, and whether that can be in equilibrium."""

import math

from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.grid import edge_at
from voorschrift.models.wall.kernel.layout import Row, Rows

GREATEST_STABILITY = 1000.0
_UNBOUNDED = 1e30  # for a support without a limit; inf would turn a lever of 0 into NaN


@compiled
def _normal_at(wall: Row, loads: Rows, left: float, right: float, level: float) -> float:
    """Linear between the top, the ground on the left and on the right, and the toe."""
    total = 0.0
    for at in range(len(loads)):
        load = loads[at]
        upper, above, lower, below = wall.top, load.normal, wall.toe, load.normal_toe
        for ground, value in ((left, load.normal_left), (right, load.normal_right)):
            if math.isnan(value) or ground > wall.top:
                continue
            if level <= ground <= upper:
                upper, above = ground, value
            elif lower < ground < level:
                lower, below = ground, value
        total += (
            below + (above - below) * min((level - lower) / (upper - lower), 1.0) if upper > lower else above
        )
    return total


@compiled
def place_loads(
    wall: Row, loads: Rows, supports: Rows, left: float, right: float, nodes: Rows, edges: Rows
) -> bool:
    """Whether the wall reaches down to all loads and supports. `left` and `right` are the ground levels."""
    reaches_all, has_normal = True, False
    for at in range(len(edges)):
        edges[at].force = edges[at].moment = 0.0
    for at in range(len(loads)):
        load = loads[at]
        if load.force or load.moment:
            edge, width = edge_at(edges, load.level)
            edges[edge].force += load.force * width
            edges[edge].moment += load.moment * width
            reaches_all &= load.level >= wall.toe
        for value in (load.normal, load.normal_left, load.normal_right, load.normal_toe):
            has_normal |= abs(value) > 0
    for at in range(len(supports)):
        supports[at].edge, supports[at].width = edge_at(edges, supports[at].level)
        reaches_all &= supports[at].level >= wall.toe
    for at in range(len(nodes)):
        middle = nodes[at].level - nodes[at].length / 2
        nodes[at].normal = _normal_at(wall, loads, left, right, middle) if has_normal else 0.0
    for at in range(len(edges)):
        edges[at].normal = _normal_at(wall, loads, left, right, edges[at].level + 1e-9) if has_normal else 0.0
    return reaches_all


@compiled
def _lesser(ratio: float, resisting: float, driving: float) -> float:
    return resisting / driving if driving * ratio > max(resisting, 1e-9) else ratio


@compiled
def stability(left: Rows, right: Rows, supports: Rows, edges: Rows) -> float:
    """The least ratio of resisting to driving work, over all movements of the wall as a rigid body.

    The beam is elastic, so only such a movement can go on without end: there is equilibrium if, and only
    if, the ratio is above 1. Passive pressure and supports resist. Active pressure, water, loads and jacks
    drive. Between two pivots both works are linear, so turning about each edge and sliding cover all.
    """
    clockwise, can_turn, held_right, held_left = 0.0, True, 0.0, 0.0
    for at in range(len(edges)):
        edge = edges[at]
        edge.drives_right, edge.drives_left = edge.force, -edge.force
        edge.resists_right = edge.resists_left = 0.0
        clockwise += edge.moment
    for at in range(len(left)):
        edge, weight, water = edges[(at + 1) // 2], edges[at // 2].weight, left[at].water - right[at].water
        edge.drives_right += (left[at].active + water) * weight
        edge.drives_left += (right[at].active - water) * weight
        edge.resists_right += right[at].passive * weight
        edge.resists_left += left[at].passive * weight
    for at in range(len(supports)):
        support = supports[at]
        can_turn &= support.rotation_stiffness == 0
        if support.least == support.most:
            edges[support.edge].drives_right += support.most * support.width
            edges[support.edge].drives_left -= support.most * support.width
        else:
            held_right += min(-support.least * support.width, _UNBOUNDED)
            held_left += min(support.most * support.width, _UNBOUNDED)

    # The works of all that lies below each edge, as it turns about that edge. Their slopes are the sums.
    to_right = against_right = to_left = against_left = 0.0
    edge = edges[len(edges) - 1]
    edge.below_drives_right = edge.below_resists_right = edge.below_drives_left = edge.below_resists_left = (
        0.0
    )
    for at in range(len(edges) - 1, -1, -1):
        lower = edges[at]
        to_right, against_right = to_right + lower.drives_right, against_right + lower.resists_right
        to_left, against_left = to_left + lower.drives_left, against_left + lower.resists_left
        if at:
            edge = edges[at - 1]
            edge.below_drives_right = lower.below_drives_right + to_right * edge.height
            edge.below_resists_right = lower.below_resists_right + against_right * edge.height
            edge.below_drives_left = lower.below_drives_left + to_left * edge.height
            edge.below_resists_left = lower.below_resists_left + against_left * edge.height
    ratio = _lesser(GREATEST_STABILITY, against_right + held_right, to_right)
    ratio = _lesser(ratio, against_left + held_left, to_left)

    to_right = against_right = to_left = against_left = 0.0
    drives_right = resists_right = drives_left = resists_left = 0.0  # the same for what lies above
    for at in range(len(edges) if can_turn else 0):
        edge, held_right, held_left = edges[at], 0.0, 0.0  # as the top goes that way
        for place in range(len(supports)):
            support = supports[place]
            if support.least != support.most:
                lever = (edges[support.edge].level - edge.level) * support.width
                leftwards, rightwards = min(-support.least, _UNBOUNDED), min(support.most, _UNBOUNDED)
                held_right += max(lever * leftwards, -lever * rightwards)
                held_left += max(-lever * leftwards, lever * rightwards)
        resisting = resists_right + edge.below_resists_left + held_right
        ratio = _lesser(ratio, resisting, drives_right + edge.below_drives_left + clockwise)
        resisting = resists_left + edge.below_resists_right + held_left
        ratio = _lesser(ratio, resisting, drives_left + edge.below_drives_right - clockwise)
        to_right, against_right = to_right + edge.drives_right, against_right + edge.resists_right
        to_left, against_left = to_left + edge.drives_left, against_left + edge.resists_left
        drives_right += to_right * edge.height
        resists_right += against_right * edge.height
        drives_left += to_left * edge.height
        resists_left += against_left * edge.height
    return ratio
