"""Bishop's simplified method on one circle. The wall is at x = 0, and x counts to the right."""

import math

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.ground import stratum_at
from voorschrift.models.wall.kernel.layout import Row, Rows

GREATEST_FACTOR = 1000.0
STRENGTH, RISE, FRICTION = range(3)  # the rows of the slices
_LEAST_BRACKET = 0.02  # reached only by factors far below 1


@compiled
def _water_moment(depth: float, ground: float, centre: float, gamma_water: float) -> float:
    return gamma_water * depth * depth / 2 * (centre - ground - depth / 3) if depth > 0 else 0.0


@compiled
def cut(
    job: Row,
    side: Row,
    strata: Rows,
    spans: Rows,
    way: float,
    x: float,
    y: float,
    radius: float,
    parts: float,
    slices: Floats,
    count: int,
) -> tuple[int, float, float]:
    """Adds the slices from the wall outwards. Gives their count, their clockwise moment and where they end.

    A slice has a chord for its base, and ends where the soil at its base or the ground above it changes.
    The count is -1 if the lower half of the circle does not come out of the ground.
    """
    centre, near, place, moment = way * x, 0.0, 0, 0.0
    base = y - math.sqrt(radius * radius - centre * centre)
    at, has_ended = stratum_at(strata, base), False
    turn = (math.acos(min((y - side.ground) / radius, 1.0)) + math.asin(centre / radius)) / parts
    turn = max(turn, 0.3 / parts)
    while not has_ended:
        if near >= centre + radius or count >= slices.shape[1]:
            return -1, 0.0, 0.0
        while spans[place].end <= near:
            place += 1
        span, stratum = spans[place], strata[at]
        ground = span.ground + span.slope * (near - span.start)
        if ground <= base:
            break
        far = min(near + turn * max(y - base, turn * radius), span.end, centre + radius)
        if near < centre:
            far = min(far, centre)
        level = y - math.sqrt(max(radius * radius - (far - centre) ** 2, 0.0))
        if not stratum.bottom <= level <= stratum.top:
            step = 1 if level < stratum.bottom else -1
            level = stratum.bottom if step > 0 else stratum.top
            reach = math.sqrt(max(radius * radius - (y - level) ** 2, 0.0))
            far, at = max(centre - step * reach, near), at + step
        cover = ground + span.slope * (far - near) - level
        if cover <= 0:
            share = (ground - base) / (ground - base - cover)
            far, level, has_ended = near + share * (far - near), base + share * (level - base), True
        width, middle, below = far - near, (near + far) / 2, (base + level) / 2
        if width > 1e-9:
            into, depth = middle - span.start, stratum.top - below
            top = span.ground + span.slope * into
            soil = stratum.weight + stratum.gamma * depth + span.relief + span.relief_gradient * into
            soil += job.gamma_water * max(min(top, side.water) - below, 0.0)
            load = side.surcharge + span.strip + span.strip_gradient * into
            weight = job.on_weight * soil + job.gamma_water * max(side.water - top, 0.0) + load
            pore = job.gamma_water * max(side.water - below, 0.0) + stratum.excess
            pore += stratum.excess_gradient * depth
            length = math.sqrt(width * width + (level - base) ** 2)
            slices[STRENGTH, count] = length * (stratum.c + max(weight - pore, 0.0) * stratum.lean)
            slices[RISE, count], slices[FRICTION, count] = way * (level - base) / width, stratum.lean
            count, moment = count + 1, moment + weight * width * way * (middle - centre)
        near, base = far, level
    return count, moment + way * _water_moment(side.water - base, base, y, job.gamma_water), way * near


@compiled
def water_on_wall(job: Row, left: Row, right: Row, y: float) -> float:
    """The clockwise moment of the free water above the higher ground."""
    ground = max(left.ground, right.ground)
    return _water_moment(right.water - ground, ground, y, job.gamma_water) - _water_moment(
        left.water - ground, ground, y, job.gamma_water
    )


@compiled
def factor(slices: Floats, count: int, driving: float) -> float:
    """`driving` is the clockwise moment over the radius, with its factor."""
    sense, driving = (1.0, driving) if driving > 0 else (-1.0, -driving)
    found = 0.0
    for at in range(count):
        found += slices[STRENGTH, at]
    if found >= GREATEST_FACTOR * driving:
        return GREATEST_FACTOR
    found /= driving
    for _ in range(60):
        if found < 1e-6:
            break
        total = gradient = 0.0
        for at in range(count):
            friction = slices[FRICTION, at]
            # A base counts as no steeper than that of a passive wedge: tan(phi/2 - 45°).
            lean = friction * max(sense * slices[RISE, at], friction - math.sqrt(1 + friction * friction))
            share = 1 / max(found + lean, _LEAST_BRACKET * found)
            total += slices[STRENGTH, at] * share
            gradient += slices[STRENGTH, at] * share * share
        # Newton's method on 1 / total, which is nearly linear in the factor.
        step = total * (total / driving - 1) / gradient
        found = max(found + step, found / 2)
        if abs(step) < 1e-4 * found:
            break
    return min(found, GREATEST_FACTOR)
