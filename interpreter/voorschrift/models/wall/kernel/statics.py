"""Shear and moment by statics from the top down, and what is reported of a stage."""

import math

from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import EITHER, LEFT, RIGHT, Row, Rows


@compiled
def follow_forces(
    stage: Row, left: Rows, right: Rows, nodes: Rows, edges: Rows, outcomes: Rows, lines: Rows
) -> bool:
    """Sets the extremes. As a check apart from the solver's own, nothing may be left below the toe.

    The edges hold the forces of the supports too. The shear is the horizontal force.
    """
    shear = moment = 0.0
    stage.moment, stage.moment_level = 0.0, edges[0].level
    stage.shear = stage.displacement = 0.0
    for at in range(len(outcomes)):
        outcomes[at].moment = 0.0
    for at in range(len(left)):
        cell, edge = edges[at // 2], edges[(at + 1) // 2]
        push = (left[at].earth + left[at].water - right[at].earth - right[at].water) * cell.weight
        if at % 2:
            moment += shear * cell.height - nodes[cell.node].normal * (cell.now - edge.now)
            shear -= push
        else:
            shear, moment = shear - edge.force, moment - edge.moment
        if abs(moment) > stage.moment:
            stage.moment, stage.moment_level = abs(moment), edge.level
        stage.shear, stage.displacement = max(stage.shear, abs(shear)), max(stage.displacement, abs(edge.now))
        outcomes[cell.section].moment = max(outcomes[cell.section].moment, abs(moment))
        if len(lines):
            lines[at].displacement, lines[at].moment, lines[at].shear = edge.now, moment, shear
        if not at % 2:
            shear -= push
    toe = edges[len(edges) - 1]
    return bool(abs(shear - toe.force) + abs(moment - toe.moment) <= 1e-5 * (1 + stage.shear + stage.moment))


@compiled
def summarise(stage: Row, left: Rows, right: Rows, edges: Rows, supports: Rows, outcomes: Rows) -> None:
    """The passive side and the normal forces. Without equilibrium the other results are inf."""
    earth_left = earth_right = full_left = full_right = stage.normal = 0.0
    for at in range(len(outcomes)):
        outcomes[at].normal = 0.0
    for at in range(len(left)):
        cell, normal = edges[at // 2], edges[(at + 1) // 2].normal
        earth_left += left[at].earth * cell.weight
        earth_right += right[at].earth * cell.weight
        full_left += left[at].passive * cell.weight
        full_right += right[at].passive * cell.weight
        stage.normal = max(stage.normal, normal)
        outcomes[cell.section].normal = max(outcomes[cell.section].normal, normal)
    on_left, on_right = 100 * earth_left / max(full_left, 1e-300), 100 * earth_right / max(full_right, 1e-300)
    is_left = on_left > on_right * (1 + 1e-9) if stage.stable else full_left < full_right
    stage.passive_side = (LEFT if is_left else RIGHT) if stage.stated_side == EITHER else stage.stated_side
    stage.mobilised = on_left if stage.passive_side == LEFT else on_right
    if not stage.stable:
        stage.mobilised = stage.moment = stage.shear = stage.displacement = math.inf
        stage.moment_level = edges[len(edges) - 1].level
        for at in range(len(outcomes)):
            outcomes[at].moment = math.inf
        for at in range(len(supports)):
            supports[at].force = supports[at].moment = math.inf


@compiled
def copy_pressures(left: Rows, right: Rows, edges: Rows, lines: Rows) -> None:
    for at in range(len(lines)):
        line, one, other = lines[at], left[at], right[at]
        line.level, line.normal = edges[(at + 1) // 2].level, edges[(at + 1) // 2].normal
        line.earth_left, line.earth_right = one.earth, other.earth
        line.water_left, line.water_right = one.water, other.water
        line.active_left, line.active_right = one.active, other.active
        line.passive_left, line.passive_right = one.passive, other.passive
        line.neutral_left, line.neutral_right = one.at_rest, other.at_rest
        line.stress_left, line.stress_right = one.stress, other.stress
        line.Ka_left, line.Ka_right, line.Kp_left, line.Kp_right = one.Ka, other.Ka, one.Kp, other.Kp
        line.active_force_left, line.active_force_right = one.active_force, other.active_force
        line.passive_force_left, line.passive_force_right = one.passive_force, other.passive_force
