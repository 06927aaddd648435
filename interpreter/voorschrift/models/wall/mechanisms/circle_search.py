"""The search for the worst slip circle of each stage.

A circle is its centre and its lowest level. Where that would cut the wall, it goes through the toe instead.
So the worst circles, which touch the toe or the bottom of a weak layer, lie along an axis of the search.
"""

import math
from collections.abc import Callable

from voorschrift.models.wall.description import Floats
from voorschrift.models.wall.kernel import ground
from voorschrift.models.wall.kernel.compiling import compiled, entry, source_digest
from voorschrift.models.wall.kernel.layout import Row, Rows, Tables
from voorschrift.models.wall.mechanisms import slices as bishop

# In sizes of the problem: the wall's length, or the reach of its slopes and strips.
_ACROSS = (-1.0, -0.5, -0.2, 0.0, 0.2, 0.5, 1.0)
_ABOVE = (0.0, 0.3, 0.8, 1.8)
_BELOW = (0.0, 0.25, 0.6, 1.2)
_DEEPEST, _FARTHEST = 3.0, 8.0
_STEPS = (
    *((right, up, 0) for right in (-1, 0, 1) for up in (-1, 0, 1) if right or up),
    (0, 0, 1),
    (0, 0, -1),
)


@compiled
def _try(
    job: Row,
    tables: Tables,
    strata: Rows,
    spans: Rows,
    slices: Floats,
    x: float,
    y: float,
    lowest: float,
    parts: float,
) -> float:
    """The lower of the two factors. It leaves the circle and both of them in the job."""
    left, right = tables.sides[2 * job.stage], tables.sides[2 * job.stage + 1]
    job.x, job.y, job.radius = x, y, max(y - lowest, math.hypot(x, y - job.toe))
    count = len(strata[:0])  # a literal would have `cut` compiled twice
    count, moment, job.left_end = bishop.cut(
        job, left, strata[0][: job.left_strata], spans[0], -1.0, x, y, job.radius, parts, slices, count
    )
    if count >= 0:
        count, more, job.right_end = bishop.cut(
            job, right, strata[1][: job.right_strata], spans[1], 1.0, x, y, job.radius, parts, slices, count
        )
        moment += more
    if count < 0:
        job.with_water = job.without_water = math.inf
        return math.inf
    stage = tables.stages[job.stage]
    for at in range(stage.first_load, stage.end_load):
        if tables.loads[at].force:
            moment -= tables.loads[at].force * (y - tables.loads[at].level)
    water, scale = bishop.water_on_wall(job, left, right, y), job.on_driving / job.radius
    job.with_water = job.without_water = bishop.factor(slices, count, moment * scale)
    if water:
        job.without_water = bishop.factor(slices, count, (moment - water) * scale)
    return float(min(job.with_water, job.without_water))


@compiled
def _keep(starts: Rows, place: int, found: float, x: float, y: float, lowest: float, size: float) -> None:
    start = starts[place]
    if found < start.factor:
        start.factor, start.x, start.y, start.lowest, start.size = found, x, y, lowest, size


def _with_digest(digest: str) -> Callable[..., None]:
    def run(jobs: Rows, tables: Tables, strata: Rows, spans: Rows, slices: Floats, starts: Rows) -> None:
        """A job that has a radius is only computed."""
        digest  # noqa: B018
        for row in range(len(jobs)):
            job = jobs[row]
            length, reach, floor = job.top - job.toe, 0.0, job.toe + 0.05 * (job.top - job.toe)
            for hand in range(2):
                side = tables.sides[2 * job.stage + hand]
                relief = tables.reliefs[side.first_relief : side.end_relief]
                layers = tables.layers[side.first_layer : side.end_layer]
                count = ground.stratify(side, layers, tables.soils, relief, job.gamma_water, strata[hand])
                job.left_strata, job.right_strata = job.left_strata if hand else count, count
                for at in range(count):
                    stratum = strata[hand][at]
                    soil = tables.soils[stratum.soil]
                    stratum.c, stratum.lean = soil.c / job.on_c, math.tan(soil.phi) / job.on_tan_phi
                strips = tables.strips[side.first_strip : side.end_strip]
                count = ground.survey(side, relief, strips, strata[hand][:count], spans[hand])
                reach, floor = max(reach, spans[hand][count - 1].start), max(floor, side.ground)
            if job.radius > 0:
                _try(job, tables, strata, spans, slices, job.x, job.y, job.y - job.radius, job.parts)
                continue

            # A grid gives a start on each side of the wall: through the toe, deeper, and along a stratum.
            for place in range(len(starts)):
                starts[place].factor = math.inf
            size, widest = length, max(length, min(reach, 30 * length))
            while size < 1.5 * widest:
                for depth in range(len(_BELOW) + job.left_strata + job.right_strata):
                    at = depth - len(_BELOW)
                    if at < 0:
                        lowest = job.toe - size * _BELOW[depth]
                    elif at < job.left_strata:
                        lowest = strata[0][at].bottom
                    else:
                        lowest = strata[1][at - job.left_strata].bottom
                        for other in range(job.left_strata):
                            lowest = math.inf if strata[0][other].bottom == lowest else lowest
                    if depth and not job.toe - _DEEPEST * size < lowest < job.toe:
                        continue
                    for across in _ACROSS:
                        for above in _ABOVE:
                            x, y = across * size, floor + above * size
                            found = _try(job, tables, strata, spans, slices, x, y, lowest, job.rough)
                            kind = 0 if depth == 0 else 1 if at < 0 else 2
                            _keep(starts, 2 * kind + (1 if x > 0 else 0), found, x, y, lowest, size)
                size *= 2.5
            best = math.inf
            for place in range(len(starts)):
                best = min(best, starts[place].factor)

            # Each of those that is near the best walks downhill, in ever smaller steps.
            chosen = 0
            for place in range(len(starts)):
                start = starts[place]
                if start.factor > 1.3 * best or best == math.inf:
                    continue
                step, limit = 0.12 * start.size, _FARTHEST * widest
                while step > 0.003 * length and best < bishop.GREATEST_FACTOR:
                    before, x, y, was = start.factor, start.x, start.y, start.lowest
                    bottom = min(was, y - math.hypot(x, y - job.toe))
                    for right, up, down in _STEPS:
                        lowest = max(bottom - down * step, job.toe - _DEEPEST * widest) if down else was
                        new_x, new_y = x + right * step, max(y + 2 * up * step, floor)
                        if abs(new_x) < limit and new_y < floor + limit:
                            lowest = min(lowest, job.toe)
                            found = _try(job, tables, strata, spans, slices, new_x, new_y, lowest, job.rough)
                            _keep(starts, place, found, new_x, new_y, lowest, start.size)
                    if start.factor > before * (1 - 1e-4):
                        step /= 2.5
                start.factor = _try(
                    job, tables, strata, spans, slices, start.x, start.y, start.lowest, job.parts
                )
                start.size = 0.0
                if starts[chosen].size or start.factor < starts[chosen].factor:
                    chosen = place
            start = starts[chosen]
            _try(job, tables, strata, spans, slices, start.x, start.y, start.lowest, job.parts)

    return run


run = entry(_with_digest(source_digest(__file__)))
