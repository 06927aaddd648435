"""An elastic beam of cubic elements on springs that are linear between two bounds, by Newton's method.

Without compression the energy is convex, so each step goes down and the end is the one equilibrium. With
compression the steps are kept short, so that they stay in the valley in which the wall started.
"""

import math

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import (
    FORCE,
    FULL,
    HIGH,
    LAG,
    LOW,
    MOVED,
    STEP,
    STIFFNESS,
    TANGENT,
    TRIAL,
    TRIAL_FORCE,
    TRIAL_TANGENT,
    Rows,
)

_LONGEST_STEP = 100.0  # times Newton's
_TOLERANCE = 1e-10  # of the forces that act
_SOFTEST = 1e-10  # of its stiffness is left to a spring at a bound, so that a step always exists


@compiled
def _resist(nodes: Rows) -> float:
    """Stiffness times the step, by way of the end moments: so even its rounding errors are in balance."""
    above_w = above_r = work = 0.0
    for at in range(len(nodes)):
        node = nodes[at]
        node.resisted_w, node.resisted_r = above_w, above_r
        if at < len(nodes) - 1:
            lower, geometric = nodes[at + 1], node.normal * node.length / 30
            chord = (node.step_w - lower.step_w) / node.length
            near, far = 4 * (node.flexure - geometric), 2 * node.flexure + geometric
            top, bottom = node.step_r - chord, lower.step_r - chord
            top, above_r = near * top + far * bottom, far * top + near * bottom
            above_w = (top + above_r) / node.length + node.normal * chord
            node.resisted_w -= above_w
            node.resisted_r += top
        node.resisted_r += node.turning * node.step_r
        work += node.resisted_w * node.step_w + node.resisted_r * node.step_r
    return work


@compiled
def _find_step(nodes: Rows, with_normal: bool) -> bool:
    """Gaussian elimination down the band. False if the stiffness is not positive definite."""
    ww = wr = rr = on_w = on_r = 0.0  # what the nodes above leave to this one
    for at in range(len(nodes)):
        node = nodes[at]
        near = far = sway = twist = 0.0
        if at < len(nodes) - 1:
            normal, inverse = node.normal if with_normal else 0.0, 1 / node.length
            geometric = normal * node.length / 30
            near, far = 4 * (node.flexure - geometric), 2 * node.flexure + geometric
            twist = -(near + far) * inverse
            sway = (-2 * twist - normal) * inverse
        ww, wr, rr = ww + sway + node.bedding, wr + twist, rr + near + node.turning
        on_w, on_r = on_w + node.residual_w, on_r + node.load_r
        over_ww = 1 / ww
        ratio, to_w = wr * over_ww, node.coupling - sway
        rr -= ratio * wr
        if not (ww > 0 and rr > 0):
            return False
        over_rr = 1 / rr
        r_to_w, r_to_r, on_r = -twist - ratio * to_w, far - ratio * twist, on_r - ratio * on_w
        node.ratio, node.w_by_w, node.w_by_r = ratio, to_w * over_ww, twist * over_ww
        node.r_by_w, node.r_by_r = r_to_w * over_rr, r_to_r * over_rr
        node.step_w, node.step_r = on_w * over_ww, on_r * over_rr
        ww = sway - to_w * node.w_by_w - r_to_w * node.r_by_w
        wr = -twist - to_w * node.w_by_r - r_to_w * node.r_by_r
        rr = near - twist * node.w_by_r - r_to_r * node.r_by_r
        on_w, on_r = -node.w_by_w * on_w - node.r_by_w * on_r, -node.w_by_r * on_w - node.r_by_r * on_r
    below_w = below_r = 0.0
    for at in range(len(nodes) - 1, -1, -1):
        node = nodes[at]
        node.step_r -= node.r_by_w * below_w + node.r_by_r * below_r
        node.step_w -= node.ratio * node.step_r + node.w_by_w * below_w + node.w_by_r * below_r
        below_w, below_r = node.step_w, node.step_r
    return True


@compiled
def _try(branches: Floats, springs: Floats, count: int, share: float) -> tuple[float, float]:
    """The springs after a share of the step, and what they add to the energy's slope and curvature."""
    trial, force, tangent = springs[TRIAL], springs[TRIAL_FORCE], springs[TRIAL_TANGENT]
    for at in range(count):
        trial[at], force[at], tangent[at] = springs[MOVED, at] + share * springs[STEP, at], 0.0, 0.0
    for branch in range(len(branches)):
        stiffness, lag = branches[branch, STIFFNESS], branches[branch, LAG]
        low, high = branches[branch, LOW], branches[branch, HIGH]
        for at in range(count):
            elastic = stiffness[at] * trial[at] - lag[at]
            bounded = low[at] if elastic < low[at] else elastic
            bounded = high[at] if bounded > high[at] else bounded
            force[at] += bounded
            tangent[at] += stiffness[at] if bounded == elastic else 0.0
    slope = curvature = 0.0
    for at in range(count):
        slope += (force[at] - springs[FORCE, at]) * springs[STEP, at]
        curvature += tangent[at] * springs[STEP, at] * springs[STEP, at]
    return slope, curvature


@compiled
def _assemble(nodes: Rows, places: Rows, springs: Floats, softest: float) -> None:
    """A spring between two nodes is shared by the lever rule, which keeps the statics exact."""
    for at in range(len(nodes)):
        nodes[at].residual_w, nodes[at].bedding, nodes[at].coupling = nodes[at].load_w, 0.0, 0.0
    for at in range(len(places)):
        upper, lower, to_lower = nodes[places[at].node], nodes[places[at].node + 1], places[at].to_lower
        force, tangent = springs[FORCE, at], springs[TANGENT, at] + softest * springs[FULL, at]
        upper.residual_w -= force * (1 - to_lower)
        upper.bedding += tangent * (1 - to_lower) * (1 - to_lower)
        if to_lower:
            lower.residual_w -= force * to_lower
            lower.bedding += tangent * to_lower * to_lower
            upper.coupling += tangent * to_lower * (1 - to_lower)


@compiled
def _search(
    branches: Floats, springs: Floats, count: int, descent: float, of_beam: float, slope: float, share: float,
    curvature: float, longest: float,
) -> float:  # fmt: skip
    """From a share of the step that was tried to one just short of the least energy, with the springs."""
    short, long = 0.0, math.inf
    for turn in range(200):
        slope += share * of_beam - descent
        if slope <= 0 and (slope >= (-0.1 if turn else -0.3) * descent or share >= longest):
            break
        short, long = (share, long) if slope < 0 else (short, share)
        share -= (slope + 0.02 * descent) / (curvature + of_beam)
        if turn == 199:
            share = short
        elif not short < share < long or turn % 4 == 3:
            share = 4 * short if long == math.inf else math.sqrt(short * long) if short else long / 16
        share = min(share, longest)
        slope, curvature = _try(branches, springs, count, share)
    return share


@compiled
def solve(
    nodes: Rows, places: Rows, branches: Floats, springs: Floats, is_compressed: bool, most_steps: int
) -> bool:
    """Takes the nodes from `was` to equilibrium under their loads, and tells whether it is stable."""
    count, length = len(places), nodes[0].level - nodes[len(nodes) - 1].level
    scale, total, largest = 1e-6, 0.0, 0.0
    for at in range(len(nodes)):
        node = nodes[at]
        node.w = node.step_w = node.was_w
        node.r = node.step_r = node.was_r
        scale, total = scale + abs(node.load_w) + abs(node.load_r), total + node.load_w
    _resist(nodes)
    for at in range(len(nodes)):
        node = nodes[at]
        node.load_w -= node.resisted_w
        node.load_r -= node.resisted_r - node.turning * node.was_r
        largest = max(largest, abs(node.resisted_w))
    for at in range(count):
        springs[MOVED, at] = springs[STEP, at] = springs[FULL, at] = springs[FORCE, at] = 0.0
        scale += 1e-4 * abs(branches[0, LAG, at])
        for branch in range(len(branches)):
            springs[FULL, at] += branches[branch, STIFFNESS, at]
    _try(branches, springs, count, 0.0)
    scale, softest = scale + largest, _SOFTEST
    for _ in range(most_steps):
        for at in range(count):
            springs[MOVED, at], springs[FORCE, at] = springs[TRIAL, at], springs[TRIAL_FORCE, at]
            springs[TANGENT, at] = springs[TRIAL_TANGENT, at]
        _assemble(nodes, places, springs, softest)
        is_stiff = _find_step(nodes, softest > 0)
        if not is_stiff and not (is_compressed and _find_step(nodes, is_stiff)):
            if softest >= 1:
                return False
            softest *= 100
            continue
        descent = stride = reach = 0.0
        for at in range(len(nodes)):
            node = nodes[at]
            descent += node.residual_w * node.step_w + node.load_r * node.step_r
            stride, reach = max(stride, abs(node.step_w)), max(reach, abs(node.w))
        if is_compressed and (reach > length or (not is_stiff and stride < 1e-10 * length)):
            return False
        for at in range(count):
            upper, lower = nodes[places[at].node].step_w, nodes[places[at].node + 1].step_w
            springs[STEP, at] = upper * (1 - places[at].to_lower) + lower * places[at].to_lower
        longest = min(_LONGEST_STEP, (length / 500 + reach / 4) / stride) if is_compressed else _LONGEST_STEP
        share = min(1.0, longest)
        slope, curvature = _try(branches, springs, count, share)
        surprise, reached, unbalance = 0.0, 0.0, total
        for at in range(count):
            force, tangent = springs[TRIAL_FORCE, at], springs[TANGENT, at] + softest * springs[FULL, at]
            surprise += abs(force - springs[FORCE, at] - tangent * springs[STEP, at])
            reached, unbalance = reached + abs(force), unbalance - force
        is_done = is_stiff and share == 1 and surprise + abs(unbalance) < _TOLERANCE * (scale + reached)
        # Near collapse the matrix is so ill that the step may be off, so the energy's slope is measured.
        of_beam = _resist(nodes)
        if not is_done and descent > 0:
            of_beam = of_beam if is_compressed else max(of_beam, 0.0)
            share = _search(branches, springs, count, descent, of_beam, slope, share, curvature, longest)
        for at in range(len(nodes)):
            node = nodes[at]
            node.w, node.r = node.w + share * node.step_w, node.r + share * node.step_r
            node.load_w -= share * node.resisted_w
            node.load_r -= share * node.resisted_r
        if is_done:
            return True
    return False
