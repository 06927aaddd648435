"""Soil and supports as springs, with what they remember from one stage to the next.

A spring is the sum of its branches. There is one at each end of each cell, and then one for each support.
"""

import math

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import HIGH, LAG, LOW, STIFFNESS, Row, Rows

# A rigid support gives way by 1e-7 m under 1000 kN/m, and its force keeps eight digits.
_RIGID = 1e10


@compiled
def displace_soil(points: Rows, edges: Rows) -> None:
    """Linear between the points, which run from the top down, and constant beyond them."""
    place = 0
    for at in range(len(edges)):
        edge = edges[at]
        while place < len(points) and points[place].at >= edge.level:
            place += 1
        edge.soil_now = points[max(place - 1, 0)].value if len(points) else 0.0
        if 0 < place < len(points):
            upper, lower = points[place - 1], points[place]
            edge.soil_now += (lower.value - upper.value) * (upper.at - edge.level) / (upper.at - lower.at)


@compiled
def start_pressures(wall: Row, number: int, ends: Rows, opposite: Rows, memory: Rows) -> None:
    """From the neutral pressure, or from the old pressure plus the change in the neutral one."""
    for at in range(len(ends)):
        end = ends[at]
        end.shift = memory[at].shift if number else 0.0
        if wall.initial_stage and not number:
            end.shift = (end.mirrored + opposite[at].mirrored) / 2 - end.neutral
        end.at_rest = min(max(end.neutral + end.shift, end.active), end.passive)
        start = memory[at].earth + end.at_rest - memory[at].at_rest if number else end.at_rest
        end.start = min(max(start, end.active), end.passive)


@compiled
def soil_springs(
    ends: Rows,
    memory: Rows,
    soils: Rows,
    curves: Rows,
    edges: Rows,
    towards: float,
    unloads: bool,
    branches: Floats,
    scratch: Floats,
) -> None:
    """The branches of one side, which lies `towards` the right (1) or the left (-1)."""
    corners, slopes = scratch[0], scratch[1]
    for at in range(len(ends)):
        end, count, reached = ends[at], 0, 0.0
        if end.passive > end.active:
            soil = soils[end.soil]
            count, corners[0] = soil.end_branch - soil.first_branch, end.active
            for branch in range(count):
                curve = curves[soil.first_branch + branch]
                corners[branch + 1] = max(curve.end * end.passive, end.active)
                slopes[branch] = curve.slope_top + (curve.slope_bottom - curve.slope_top) * end.depth
            if unloads and soil.unloading_top > 0:
                # The unloading modulus holds among the pressures that the spring has been through.
                least = max(min(end.start, end.at_rest, memory[at].earth), end.active)
                for branch in range(count + 1):
                    corners[count + 1 + branch] = max(corners[branch], end.start, end.at_rest)
                    corners[branch] = min(corners[branch], least)
                    slopes[count + 1 + branch] = slopes[branch]
                slopes[count] = soil.unloading_top + (soil.unloading_bottom - soil.unloading_top) * end.depth
                count = 2 * count + 1
        # Each branch takes the part of its range of pressures that lies below, and the part above, the start.
        for branch in range(count):
            if corners[branch] < end.start:
                reached += (corners[branch] - min(corners[branch + 1], end.start)) / slopes[branch]
        edge, weight = edges[(at + 1) // 2], edges[at // 2].weight
        for branch in range(len(branches)):
            stiffness = lag = low = high = 0.0
            if branch < count and corners[branch + 1] > corners[branch]:
                lower, upper = corners[branch] - end.start, corners[branch + 1] - end.start
                low, high = min(lower, 0.0) - min(upper, 0.0), max(upper, 0.0) - max(lower, 0.0)
                stiffness, offset = slopes[branch] * weight, 0.0
                if upper < 0 or lower > 0:
                    offset = reached - low / slopes[branch]
                reached = offset + (high / slopes[branch] if upper >= 0 else 0.0)
                lag = stiffness * (towards * offset + edge.soil_now - edge.soil_was)
            branches[branch, STIFFNESS, at], branches[branch, LAG, at] = stiffness, lag
            branches[branch, LOW, at] = (low if towards > 0 else -high) * weight
            branches[branch, HIGH, at] = (high if towards > 0 else -low) * weight


@compiled
def earth_pressures(ends: Rows, edges: Rows, towards: float, branches: Floats, moved: Floats) -> None:
    for at in range(len(ends)):
        force = 0.0
        for branch in range(len(branches)):
            elastic = branches[branch, STIFFNESS, at] * moved[at] - branches[branch, LAG, at]
            force += min(max(elastic, branches[branch, LOW, at]), branches[branch, HIGH, at])
        ends[at].earth = ends[at].start + towards * force / edges[at // 2].weight


@compiled
def nearest_node(edge: Row) -> int:
    return int(edge.node + 1 if edge.to_lower > 0.5 else edge.node)


@compiled
def turning_stiffness(support: Row) -> float:
    return float(min(support.rotation_stiffness * support.width, _RIGID))


@compiled
def rest_angle(support: Row, memory: Rows, number: int, node: Row) -> float:
    """A support counts from where the wall stood when it came."""
    was_there = support.slot >= 0 and memory[support.slot].stage == number - 1
    return float(memory[support.slot].rotation if was_there else node.was_r)


@compiled
def support_springs(
    supports: Rows, memory: Rows, number: int, nodes: Rows, edges: Rows, first: int, branches: Floats
) -> None:
    """One that was slack has no gap to close: it takes force again from where the wall stands."""
    for at in range(len(supports)):
        support, place = supports[at], first + at
        edge = edges[support.edge]
        stiffness, force = min(support.stiffness * support.width, _RIGID), 0.0
        if not math.isnan(support.imposed):
            force = stiffness * (support.imposed - edge.was)
        elif support.slot >= 0 and memory[support.slot].stage == number - 1:
            force = memory[support.slot].force
        for branch in range(len(branches)):
            for row in range(HIGH + 1):
                branches[branch, row, place] = 0.0
        branches[0, STIFFNESS, place], branches[0, LAG, place] = stiffness, force
        branches[0, LOW, place] = -support.most * support.width
        branches[0, HIGH, place] = -support.least * support.width
        node = nodes[nearest_node(edge)]
        node.turning += turning_stiffness(support)
        node.load_r -= turning_stiffness(support) * (node.was_r - rest_angle(support, memory, number, node))


@compiled
def remember(
    ends: Rows, soil_memory: Rows, supports: Rows, memory: Rows, number: int, nodes: Rows, edges: Rows
) -> None:
    """Makes the stage that was solved last the one that the next follows."""
    for hand in range(2):
        for at in range(2 * len(edges) - 2):
            kept, end = soil_memory[hand, at], ends[hand, at]
            kept.earth, kept.at_rest, kept.shift = end.earth, end.at_rest, end.shift
    for at in range(len(supports)):
        support = supports[at]
        if support.slot >= 0:
            kept = memory[support.slot]
            kept.rotation = rest_angle(support, memory, number, nodes[nearest_node(edges[support.edge])])
            kept.force, kept.stage = support.force, number
    for at in range(len(nodes)):
        nodes[at].was_w, nodes[at].was_r = nodes[at].w, nodes[at].r
    for at in range(len(edges)):
        edges[at].was, edges[at].soil_was = edges[at].now, edges[at].soil_now
