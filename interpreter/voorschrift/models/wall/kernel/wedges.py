"""The c-phi-delta method: the force of the worst straight slip plane that starts at each level of the wall.

A plane is given by its rise, the tangent of its angle. `sense` is 1 for passive and -1 for active, and the
worst plane is the one with the least `sense` times its force.
"""

import math

import numpy as np

from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import Rows

_SCANNED = np.tan(np.radians(np.arange(-89.5, 90)))
_FLATTEST, _STEEPEST = 1e-3, 100.0
_FIRST_STEP, _LAST_STEP = 4e-3, 1e-5  # radians
_SCANS = 16  # over the length of the wall, at least


@compiled
def _force(strata: Rows, spans: Rows, at: int, level: float, rise: float, sense: float) -> float:
    """Times `sense`. It is inf for a plane that never leaves the ground, or on which the wedge locks."""
    if rise > _STEEPEST or (sense < 0 and rise < _FLATTEST):
        return math.inf
    rise = rise if rise else 1e-12
    leaves = math.inf
    for place in range(len(spans)):
        span = spans[place]
        gap = span.ground - level - rise * span.start
        if gap <= 0 or gap <= (rise - span.slope) * (span.end - span.start):
            leaves = span.start + (gap / (rise - span.slope) if gap > 0 else 0.0)
            break
    if leaves == math.inf:
        return math.inf
    run, place, near, passed, total = 1 / rise, 0, 0.0, 0.0, 0.0
    while near < leaves and 0 <= at < len(strata):
        stratum = strata[at]
        far = min(leaves, ((stratum.top if rise > 0 else stratum.bottom) - level) * run)
        if far > near:
            lean = stratum.lean - rise * stratum.lean_loss
            if lean < 1e-6:
                return math.inf
            while place < len(spans) - 1 and spans[place].end < far:
                place += 1
            span = spans[place]
            into = far - span.start
            gradient = span.relief_gradient + span.strip_gradient
            carried = span.before + into * (span.relief + span.strip + gradient * into / 2)
            stress = stratum.stress + stratum.gradient * (stratum.top - level - rise * (near + far) / 2)
            weight = max(0.0, (far - near) * stress + carried - passed)
            cohesion = stratum.c * (far - near) * stratum.on_rise * (1 + rise * rise)
            total += (weight * (stratum.on_weight + rise * stratum.on_rise) + cohesion) / lean
            near, passed = far, carried
        at += -1 if rise > 0 else 1
    return sense * total


@compiled
def _descend(
    strata: Rows, spans: Rows, at: int, level: float, rise: float, best: float, step: float, sense: float
) -> tuple[float, float]:
    """From a plane and its force to the worst one nearby. A parabola ends the search where it fits."""
    for _ in range(200):
        change = step * (1 + rise * rise)
        flatter = _force(strata, spans, at, level, rise - change, sense)
        steeper = _force(strata, spans, at, level, rise + change, sense)
        if min(flatter, steeper) < best:
            rise, best = (rise - change, flatter) if flatter < steeper else (rise + change, steeper)
            step = min(max(2 * step, 4 * _LAST_STEP), 0.03)
            continue
        bend = flatter + steeper - 2 * best
        if step <= _LAST_STEP or bend <= 1e-13 * abs(best):
            break
        if bend < math.inf:
            share = (flatter - steeper) / (2 * bend)
            found = _force(strata, spans, at, level, rise + share * change, sense)
            fits = abs(best - bend * share * share / 2 - found) <= min(1e-6 * abs(best), 0.02 * bend)
            if found < best:
                rise, best = rise + share * change, found
            if fits and step <= 2 * _FIRST_STEP:
                break
        step /= 4
    return rise, best


@compiled
def _worst(
    strata: Rows, spans: Rows, at: int, level: float, rise: float, scans: bool, sense: float
) -> tuple[float, float]:
    """Starts from the worst of: a given plane, those through the corners of ground and loads, and a scan."""
    best, step, lowest = _force(strata, spans, at, level, rise, sense), _FIRST_STEP, 0.0
    for place in range(1, len(spans)):
        # The force kinks or jumps at a corner, and the side of it that is tried is the worse one.
        other = (spans[place].corner - level) / spans[place].start + sense * 1e-9
        lowest = min(lowest, other)
        found = _force(strata, spans, at, level, other, sense)
        if found < best:
            rise, best, step = other, found, _LAST_STEP
    # The passive force has the narrower valleys, where a plane dips to a slope or nearly locks.
    for place in range(0, len(_SCANNED) if scans or best == math.inf else 0, 1 if sense > 0 else 3):
        other = _SCANNED[place]
        found = _force(strata, spans, at, level, other, sense) if other > lowest else math.inf
        if found < best:
            rise, best, step = other, found, _FIRST_STEP
    if best == math.inf:
        return rise, best
    return _descend(strata, spans, at, level, rise, best, step, sense)


@compiled
def wedge_forces(strata: Rows, spans: Rows, soils: Rows, cuts: Rows, spacing: float, sense: float) -> bool:
    """Sets the active or passive force at each cut, and tells whether there is one.

    The worst plane is followed down the wall. Another may overtake it unseen, so now and then all angles are
    scanned, and what that finds is followed back up. `spacing` is a length of the wall that sets how often.
    """
    for at in range(len(strata)):
        stratum, soil = strata[at], soils[strata[at].soil]
        phi, delta = sense * soil.phi, soil.passive_delta if sense > 0 else -soil.delta
        stratum.c = sense * soil.c
        stratum.on_weight, stratum.on_rise = math.sin(phi) * math.cos(delta), math.cos(phi) * math.cos(delta)
        stratum.lean, stratum.lean_loss = math.cos(phi + delta), math.sin(phi + delta)
    rise, next_scan, ground = 1.0, math.inf, spans[0].ground
    for at in range(len(cuts)):
        cut = cuts[at]
        cut.best = 0.0
        if cut.level > ground - 1e-9:
            continue
        scans = cut.level <= next_scan or at == len(cuts) - 1
        if len(spans) > 1 and not scans:
            is_spent = sense > 0 and cuts[at - 1].best <= cuts[max(at - 2, 0)].best
            scans = is_spent or cuts[at + 1].stratum != cut.stratum
        if scans:
            apart = min(spacing / _SCANS, (ground - cut.level) / 2) if len(spans) > 1 else spacing / 4
            next_scan = cut.level - apart
        followed = rise
        rise, cut.best = _worst(strata, spans, cut.stratum, cut.level, rise, scans, sense)
        if cut.best == math.inf:
            return False
        back, other = at - 1, rise
        while (
            abs(rise - followed) > 0.03 * (1 + rise * rise) and back >= 0 and cuts[back].level < ground - 1e-9
        ):
            above = cuts[back]
            other, found = _worst(strata, spans, above.stratum, above.level, other, back < 0, sense)
            if found > above.best - 1e-6 * abs(found):
                break
            above.best, back = found, back - 1
    for at in range(len(cuts)):
        if sense > 0:
            cuts[at].passive = max(cuts[at].best, 0.0)
        else:
            cuts[at].active = max(-cuts[at].best, 0.0)
    return True
