"""The beam's elements, and the cells over which the pressures on it are summed.

Nodes lie on the levels of the structure. Cells end on the nodes and on every level of soil and water. So a
thin layer makes no thin element, whose stiffness would drown the rest, and results are smooth in the levels.
"""

import math

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import COARSE_PARTS, Row, Rows

SAME_LEVEL = 1e-9  # m


@compiled
def divide(wall: Row, levels: Rows, size: float, variant: int, found: Floats) -> int:
    """Equal parts of at most `size` between the levels of the structure, or a variant's coarse levels."""
    count, upper = 0, wall.top
    for at in range(len(levels) + 1):
        lower = wall.toe
        if at < len(levels):
            lower = levels[at].level
            if variant < 0:
                if not levels[at].is_structural or min(upper - lower, lower - wall.toe) <= size / 4:
                    continue
            elif not levels[at].coarse_for >> variant & 1 or min(upper - lower, lower - wall.toe) < 1e-6:
                continue
        parts = max(1, math.ceil((upper - lower) / size - 1e-6))
        for part in range(parts):
            found[count + part] = upper + (lower - upper) / parts * part
        count, upper = count + parts, lower
    found[count] = wall.toe
    return count + 1


@compiled
def insert(level: float, edges: Rows, count: int) -> int:
    place = count
    while place and edges[place - 1].level < level - SAME_LEVEL:
        place -= 1
    if place and edges[place - 1].level <= level + SAME_LEVEL:
        return count
    for at in range(count - place):
        edges[count - at].level = edges[count - at - 1].level
    edges[place].level = level
    return count + 1


@compiled
def lay_out(
    wall: Row, size: float, levels: Rows, is_coarse: bool, nodes: Rows, edges: Rows, coarse: Floats
) -> tuple[int, int]:
    """The numbers of nodes and of edges. Each row of `coarse` gets levels that end with the toe."""
    node_count = count = divide(wall, levels, size, -len(coarse), coarse[0])
    for at in range(count):
        nodes[at].level = edges[at].level = coarse[0, at]
        nodes[at].was_w = nodes[at].was_r = 0.0
        nodes[at].length = coarse[0, at] - coarse[0, min(at + 1, count - 1)]
    for at in range(len(levels)):
        count = insert(levels[at].level, edges, count)
    for variant in range(len(coarse) if is_coarse else 0):
        for at in range(divide(wall, levels, (wall.top - wall.toe) / COARSE_PARTS, variant, coarse[variant])):
            count = insert(coarse[variant, at], edges, count)
    node = 0
    for at in range(count):
        edge = edges[at]
        while node < node_count - 2 and nodes[node + 1].level >= edge.level:
            node += 1
        edge.node, edge.to_lower = node, (nodes[node].level - edge.level) / nodes[node].length
        edge.height = edge.level - edges[min(at + 1, count - 1)].level
        edge.was = edge.soil_was = 0.0
    return node_count, count


@compiled
def assign_sections(sections: Rows, nodes: Rows, edges: Rows) -> None:
    section = 0
    for at in range(len(nodes) - 1):
        node = nodes[at]
        while section < len(sections) - 1 and sections[section].bottom > node.level - node.length / 2:
            section += 1
        node.flexure = sections[section].EI * sections[section].width / node.length
    section = 0
    for at in range(len(edges)):
        edge = edges[at]
        middle = edge.level - edge.height / 2
        while edge.height and section < len(sections) - 1 and sections[section].bottom > middle:
            section += 1
        edge.section, edge.width = section, sections[section].width
        edge.weight = edge.width * edge.height / 2


@compiled
def edge_at(edges: Rows, level: float) -> tuple[int, float]:
    """The nearest edge, and the acting width there: where two sections meet, the wider one."""
    at = 0
    while at < len(edges) - 1 and edges[at].level - edges[at].height / 2 > level:
        at += 1
    return at, max(edges[max(at - 1, 0)].width, edges[at].width)
