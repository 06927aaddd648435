"""The pressures of soil and water on one side of the wall in one stage, before the wall moves."""

import math

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.ground import spread_stresses, stratum_at
from voorschrift.models.wall.kernel.layout import FOLDS_BACK, NO_COEFFICIENTS, Row, Rows

_THINNEST_PART = 2e-3  # m; over less, the growth of a wedge's force is lost in the error of its search
_NO_STRESS = 1e-6  # kPa
# Of the stress in the middle of a coarse part. A triangle has 2; there is no bound where the stress runs out.
_GREATEST_SHARE = 4.0


@compiled
def is_unchanged(side: Row, before: Row, reliefs: Rows, strips: Rows) -> bool:
    if (
        side.ground != before.ground
        or side.water != before.water
        or side.surcharge != before.surcharge
        or side.has_wedges != before.has_wedges
        or side.first_layer != before.first_layer
        or side.end_relief - side.first_relief != before.end_relief - before.first_relief
        or side.end_strip - side.first_strip != before.end_strip - before.first_strip
    ):
        return False
    for at in range(side.end_relief - side.first_relief):
        point, old = reliefs[side.first_relief + at], reliefs[before.first_relief + at]
        if point.at != old.at or point.value != old.value:
            return False
    for at in range(side.end_strip - side.first_strip):
        new, old = strips[side.first_strip + at], strips[before.first_strip + at]
        if (
            new.start != old.start
            or new.end != old.end
            or new.load != old.load
            or new.gradient != old.gradient
        ):
            return False
    return True


@compiled
def level_pressures(
    wall: Row, side: Row, strata: Rows, spans: Rows, soils: Rows, edges: Rows, ends: Rows
) -> None:
    """Water, stress and neutral pressure, and the bounds that Ka and Kp give. It notes a faulty soil."""
    place, vertical, horizontal, mirrored, spread_at = 0, 0.0, 0.0, 0.0, -1
    for at in range(len(ends)):
        cell, end, level = edges[at // 2], ends[at], edges[(at + 1) // 2].level
        middle = cell.level - cell.height / 2
        while strata[place].bottom > middle:
            place += 1
        stratum = strata[place]
        soil, below = soils[stratum.soil], stratum.top - level
        end.water = wall.gamma_water * max(side.water - level, 0.0)
        end.stress = end.active = end.neutral = end.mirrored = end.passive = end.Ka = end.Kp = 0.0
        end.active_force = end.passive_force = 0.0
        end.soil, end.depth = -1, stratum.depth + stratum.depth_gradient * below
        if middle >= side.ground:
            continue
        if soil.folds_back or (not side.has_wedges and math.isnan(soil.Ka)):
            wall.fault, wall.faulty_soil = FOLDS_BACK if soil.folds_back else NO_COEFFICIENTS, stratum.soil
        if len(spans) and spread_at != (at + 1) // 2:
            vertical, horizontal, mirrored = spread_stresses(spans, level, wall.top - wall.toe)
            spread_at = (at + 1) // 2
        stress = stratum.stress + stratum.gradient * below
        end.soil, end.stress = stratum.soil, max(stress + vertical, 0.0)
        end.water += stratum.excess + stratum.excess_gradient * below
        if end.stress > 0:
            at_rest = (soil.wedge_K0 if side.has_wedges else soil.K0) * stress
            end.neutral, end.mirrored = at_rest + horizontal, at_rest + mirrored
        if not side.has_wedges:
            end.Ka, end.Kp = soil.Ka, soil.Kp * wall.passive_factor
            end.active = max(soil.Ka * end.stress - 2 * soil.c * math.sqrt(soil.Ka), 0.0)
            passive = soil.Kp * end.stress + 2 * soil.c * math.sqrt(soil.Kp)
            end.passive = max(wall.passive_factor * passive, end.active)


@compiled
def place_cuts(
    wall: Row, side: Row, strata: Rows, edges: Rows, coarse: Floats, size: float, cuts: Rows
) -> int:
    """The levels at which wedges start: the coarse ones, or the ends of strata and every other element."""
    count = 0
    for at in range(len(edges)):
        level = coarse[at] if wall.coarse else edges[at].level
        if level <= side.ground + 1e-6:
            stratum = stratum_at(strata, level + 1e-8)
            if count:
                height, left_over = cuts[count - 1].level - level, level - strata[stratum].bottom
                is_inner = not wall.coarse and left_over > 1e-8 and level > wall.toe
                # A stratum needs two parts to give its pressure a gradient.
                if is_inner and height < min(1.4 * size, left_over / 2, (level - wall.toe) / 2):
                    continue
                if height < _THINNEST_PART:
                    if level > wall.toe:
                        continue
                    count = max(count - 1, 1)
            cuts[count].level, cuts[count].stratum = level, stratum
            count += 1
        if level <= wall.toe:
            break
    return count


@compiled
def _growth(cuts: Rows, part: int, is_passive: bool) -> float:
    upper, lower = cuts[part], cuts[part + 1]
    growth = lower.passive - upper.passive if is_passive else lower.active - upper.active
    return float(max(growth, 0.0) / (upper.level - lower.level))


@compiled
def _line(cuts: Rows, part: int, is_passive: bool) -> tuple[float, float]:
    """A part's mean pressure and its gradient: the gentler of those to its neighbours in the stratum."""
    mean, gradient = _growth(cuts, part, is_passive), math.nan
    for other in (part - 1, part + 1):
        if 0 <= other < len(cuts) - 1 and cuts[other + 1].stratum == cuts[part + 1].stratum:
            apart = (cuts[part].level + cuts[part + 1].level - cuts[other].level - cuts[other + 1].level) / 2
            found = (_growth(cuts, other, is_passive) - mean) / apart
            if found * gradient <= 0:
                gradient = 0.0
            elif not abs(gradient) < abs(found):
                gradient = found
    steepest = 2 * mean / (cuts[part].level - cuts[part + 1].level)
    return mean, 0.0 if math.isnan(gradient) else min(max(gradient, -steepest), steepest)


@compiled
def wedge_pressures(
    wall: Row, strata: Rows, spans: Rows, soils: Rows, cuts: Rows, edges: Rows, ends: Rows
) -> None:
    """The growth of the wedges' forces with the depth. A coarse part spreads it as the stress is spread."""
    at = 0
    for part in range(len(cuts) - 1):
        upper, lower = cuts[part], cuts[part + 1]
        middle, stratum = (upper.level + lower.level) / 2, strata[lower.stratum]
        active, active_gradient = _line(cuts, part, part < 0)
        passive, passive_gradient = _line(cuts, part, part >= 0)
        stress = neutral = mirrored = 0.0
        if wall.coarse:
            stress = stratum.stress + stratum.gradient * (stratum.top - middle)
            vertical, horizontal, doubled = spread_stresses(spans, middle, wall.top - wall.toe)
            at_rest = soils[stratum.soil].wedge_K0 * stress
            stress, neutral, mirrored = stress + vertical, at_rest + horizontal, at_rest + doubled
        while at < len(ends) and edges[at // 2].level - edges[at // 2].height / 2 > lower.level:
            end, level = ends[at], edges[(at + 1) // 2].level
            at += 1
            if end.soil < 0:
                continue
            if wall.coarse:
                share = end.stress / stress if stress > _NO_STRESS else 0.0
                wall.is_overrated |= share > _GREATEST_SHARE
                end.active, end.passive = active * share, passive * share
                end.neutral, end.mirrored = neutral * share, mirrored * share
            else:
                end.active = max(active + active_gradient * (middle - level), 0.0)
                end.passive = max(passive + passive_gradient * (middle - level), 0.0)
            shell = soils[end.soil].shell
            end.active /= shell
            end.passive = max(end.passive * shell * wall.passive_factor, end.active)
            if end.stress > _NO_STRESS:
                end.Ka, end.Kp = end.active / end.stress, end.passive / end.stress
            share = (upper.level - level) / (upper.level - lower.level)
            sag = (upper.level - level) * (level - lower.level) / 2
            end.active_force = upper.active + (lower.active - upper.active) * share - active_gradient * sag
            end.passive_force = (
                upper.passive + (lower.passive - upper.passive) * share - passive_gradient * sag
            )
