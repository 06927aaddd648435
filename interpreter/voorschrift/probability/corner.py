"""A design point on a kink, where no single tangent plane has its foot on the limit state.

The point sought is the nearest one that lies beyond several planes, each taken a little way off on its own
side of the kink. Those places close in on the point, so that in the end all planes hold there.
"""

import numpy as np

from .arrays import Floats, dots, lengths
from .budget import Budget
from .limit_state import LimitState
from .search import Points, gradients

LONGEST_STEP = 2.0
CLOSING = 0.3


def corner(state: LimitState, start: Floats, design: int, budget: Budget, side: float = 1.0) -> Points | None:
    """Searches from one point. `side` is the sign of the limit state at the origin."""
    places = start[:, None]
    for _ in range(budget.iterations // 3):
        u, owner = places[:, :1], np.full(places.shape[1], design)
        values = state(places, owner)
        slopes = side * gradients(state, places, values, owner, budget.step)
        steepness = lengths(slopes)
        normals, gaps = slopes / steepness, side * values / steepness
        if not (np.isfinite(normals).all() and np.isfinite(gaps).all()):
            return None
        nearest = _nearest_beyond(normals, gaps - dots(normals, places))
        if nearest is None:
            return None
        target, active = nearest
        move = float(lengths(target - u)[0])
        spread = lengths(places[:, active] - u).max()
        if abs(gaps[0]) < 10 * budget.off_surface and move < 4 * budget.off_normal and spread < 0.1:
            return Points(target, -side * target / lengths(target), np.zeros(1), np.ones(1, dtype=bool))
        u = u + (target - u) * min(1.0, LONGEST_STEP / max(move, 1e-12))
        offsets = places[:, active] - u
        # A place that came too near could slip to the other side of the kink.
        shrink = np.clip(max(3 * move, 0.02) / lengths(offsets), CLOSING, 1.0)
        places = np.hstack([u, u + offsets * shrink])
    return None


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
