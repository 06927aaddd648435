"""The forces on the block of soil between the wall and an anchor plate, on level ground."""

import math
from collections.abc import Callable

from voorschrift.models.wall.kernel import ground, wedges
from voorschrift.models.wall.kernel.compiling import entry, source_digest
from voorschrift.models.wall.kernel.layout import Rows, Tables


def _with_digest(digest: str) -> Callable[..., None]:
    def run(
        jobs: Rows, tables: Tables, smooth: Rows, all_strata: Rows, spans: Rows, moved: Rows, cuts: Rows
    ) -> None:
        """`smooth` are the soils without wall friction, and `moved` is room for the strips of a side."""
        digest  # noqa: B018
        flat = tables.reliefs[:0]
        for row in range(len(jobs)):
            job = jobs[row]
            side = tables.sides[job.side]
            layers = tables.layers[side.first_layer : side.end_layer]
            strata = all_strata[
                : ground.stratify(side, layers, tables.soils, flat, job.gamma_water, all_strata)
            ]
            strips = tables.strips[side.first_strip : side.end_strip]

            # The active wedge behind the plate, the passive one before it, and the active one at the wall.
            for wedge in range(3):
                origin, way, count = job.distance if wedge < 2 else 0.0, -1.0 if wedge == 1 else 1.0, 0
                for at in range(len(strips)):
                    strip, seen = strips[at], moved[count]
                    one, other = way * (strip.start - origin), way * (strip.end - origin)
                    seen.start, seen.end = max(min(one, other), 0.0), max(one, other)
                    seen.load = strip.load + strip.gradient * (origin + way * seen.start - strip.start)
                    seen.gradient = way * strip.gradient
                    if seen.end > seen.start:
                        count += 1
                own = spans[: ground.survey(side, flat, moved[:count], strata, spans)]
                cuts[0].level = job.foot if wedge < 2 else job.pivot
                cuts[0].stratum = ground.stratum_at(strata, cuts[0].level + 1e-8)
                soils = smooth if wedge < 2 else tables.soils
                wedges.wedge_forces(strata, own, soils, cuts, 1.0, -way)
                if wedge == 0:
                    job.E_0 = cuts[0].active
                elif wedge == 1:
                    job.E_p = cuts[0].passive
                else:
                    job.E_a = cuts[0].active

            rise, near, place = (job.foot - job.pivot) / job.distance, 0.0, 0
            at = ground.stratum_at(strata, job.pivot)
            while near < job.distance:
                stratum, span = strata[at], spans[place]
                leaves = (
                    ((stratum.top if rise > 0 else stratum.bottom) - job.pivot) / rise if rise else math.inf
                )
                far = max(min(job.distance, span.end, leaves), near)
                middle, soil = (near + far) / 2, tables.soils[stratum.soil]
                stress = stratum.stress + stratum.gradient * (stratum.top - job.pivot - rise * middle)
                stress += span.strip + span.strip_gradient * (middle - span.start)
                lean = math.tan(max(math.atan(rise) - soil.phi, -1.5))
                job.E_r += max(stress, 0.0) * lean * (far - near)
                job.E_c += soil.c * (far - near)
                job.lean += lean * (far - near) / job.distance
                if far >= leaves:
                    at += -1 if rise > 0 else 1
                if far >= span.end:
                    place += 1
                near = far

    return run


run = entry(_with_digest(source_digest(__file__)))
