"""Overall stability: the slip circle with the lowest factor by Bishop, in each stage of many walls."""

from typing import Any, NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall.kernel.layout import Rows, row_type
from voorschrift.models.wall.mechanisms.terrain import terrain_of
from voorschrift.models.wall.packing import rows_of
from voorschrift.models.wall.tables import WallTable

_SLICES, _SLICES_IN_SEARCH = 200, 14  # on each side
_JOB = row_type(
    "top toe gamma_water on_c on_tan_phi on_weight on_driving parts rough "
    "x y radius left_end right_end with_water without_water",
    "stage left_strata right_strata",
)
_START = row_type("factor x y lowest size")


class CircleFactors(NamedTuple):
    """Each is a number, or has one for each wall. The first two divide, and the others multiply."""

    on_c: Any = 1.0
    on_tan_phi: Any = 1.0
    on_weight: Any = 1.0
    on_driving: Any = 1.0


def slip_circles(
    walls: WallTable, factors: CircleFactors, circle: tuple[Any, Any, Any] = (0, 0, 0)
) -> tuple[Array, Rows]:
    """The cause of each faulty wall, and a row for each stage. With x, y and a radius there is no search."""
    from voorschrift.models.wall.mechanisms import circle_search  # loads numba

    terrain, wall = terrain_of(walls), walls.stages.wall
    jobs = rows_of(
        _JOB,
        wall.size,
        stage=np.arange(wall.size),
        parts=_SLICES,
        rough=_SLICES_IN_SEARCH,
        **dict(zip(("x", "y", "radius"), circle, strict=True)),
        **{name: getattr(walls, name)[wall] for name in ("top", "toe", "gamma_water")},
        **{name: np.broadcast_to(value, walls.size)[wall] for name, value in factors._asdict().items()},
    )
    is_sound = (terrain.causes == "")[wall]
    sound = jobs[is_sound]
    slices = np.zeros((3, 30 * _SLICES + terrain.spans.size + 2 * terrain.strata.size))
    circle_search.run(sound, terrain.tables, terrain.strata, terrain.spans, slices, np.zeros(6, _START))
    jobs[is_sound] = sound
    return terrain.causes, jobs
