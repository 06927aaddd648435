"""A design point on a kink, where no single tangent plane has its foot on the limit state.

The point sought is the nearest one that lies beyond several planes, each taken a little way off on its own
side of the kink. Those places close in on the point, so that in the end all planes hold there.
"""

import numpy as np

from ..arrays import Floats, dots, lengths
from .limit_state import LimitState
from .search import SearchEnds
from .tuning import Tuning

LONGEST_STEP = 2.0
CLOSING = 0.3
# The parts of a parallel system bring their own planes, which usually are enough.
PLAIN_STEPS = 6


def corner(
    state: LimitState, start: Floats, design: int, tuning: Tuning, side: float = 1.0
) -> SearchEnds | None:
    """Searches from one point. `side` is the sign of the limit state at the origin."""
    places = start[:, None]
    for iteration in range(tuning.iterations // 3):
        u = places[:, :1]
        values, slopes = (side * array for array in _linearised(state, places, design, tuning.step))
        steepness = lengths(slopes)
        normals, gaps = slopes / steepness, values / steepness
        usable = np.isfinite(normals).all(axis=0) & np.isfinite(gaps)
        # A condition without a slope does no harm as long as it is met.
        if not usable[:, 0].any() or not (usable | (values < 0)).all():
            return None
        nearest = _nearest_beyond(normals[:, usable], (gaps - dots(normals, places[:, None]))[usable])
        if nearest is None:
            return None
        target, touched = nearest
        active = places[:, np.unique(np.nonzero(usable)[1][touched])]
        move = float(lengths(target - u)[0])
        on_edge = abs(gaps[usable[:, 0], 0].max()) < 10 * tuning.off_surface
        if on_edge and move < 4 * tuning.off_normal and lengths(active - u).max() < 0.1:
            return SearchEnds(target, -side * target / lengths(target), np.zeros(1), np.ones(1, dtype=bool))
        u = u + (target - u) * min(1.0, LONGEST_STEP / max(move, 1e-12))
        if len(values) > 1 and iteration < PLAIN_STEPS:
            places = u
        else:
            # A place that came too near could slip to the other side of the kink.
            shrink = np.clip(max(3 * move, 0.02) / lengths(active - u), CLOSING, 1.0)
            places = np.hstack([u, u + (active - u) * shrink])
    return None


def _linearised(state: LimitState, places: Floats, design: int, step: float) -> tuple[Floats, Floats]:
    """Values by condition and place, and slopes by variable, condition and place."""
    size, count = places.shape
    points = places[:, None, :] + step * np.eye(size, size + 1, 1)[:, :, None]
    values = state.conditions(points.reshape(size, -1), design).reshape(-1, size + 1, count).swapaxes(0, 1)
    return values[0], (values[1:] - values[0]) / step


def _nearest_beyond(normals: Floats, distances: Floats) -> tuple[Floats, list[int]] | None:
    """The shortest x with -normal . x >= distance for each plane, and the planes that it touches."""
    from scipy.optimize import nnls

    # Least distance programming, after Lawson and Hanson.
    matrix = np.vstack([-normals, distances])
    wanted = np.append(np.zeros(len(normals)), 1.0)
    try:
        multipliers = nnls(matrix, wanted)[0]
    except RuntimeError:
        return None
    residual = matrix @ multipliers - wanted
    if abs(residual[-1]) < 1e-9 or not multipliers.any():
        return None
    return -residual[:-1, None] / residual[-1], np.flatnonzero(multipliers).tolist()
