"""A problem given that some margins were measured to be zero, as an ordinary problem.

An equality has no probability, so no sample ever meets it. Each point is therefore moved to where the
measurements hold, along as many fixed directions as there are measurements. The density there is its weight.
A coordinate that the move has set free then turns that weight into an event, which counts as observed.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri_exp

from ..arrays import Floats, dots, lengths
from ..problem import AllOf, Below, Problem
from .limit_state import evaluate
from .tuning import MOST_NUMBERS, Stream, Tuning

STEPS = 50
# Each step of Newton's method may be this much shorter than the last, which stops it from swinging.
DAMPING = 0.9
# A point that the measurements put this far out has no weight.
FARTHEST = 12.0

_NOWHERE = "what is observed cannot occur: no values of the variables give what was measured"
_UNSTEADY = "what is measured must rise or fall steadily with the variables, each measurement in its own way"


class UnusableMeasurementError(ValueError):
    pass


@dataclass(frozen=True)
class Given:
    """One design's problem without measurements, and the way back to its own points."""

    problem: Problem
    surface: "_Surface | None" = None

    def seen_from_outside(self, alpha: Floats, beta: float) -> tuple[Floats, Floats]:
        """The influences, and how far the design point lies from -alpha beta."""
        if self.surface is None or np.isnan(beta):
            return alpha, np.zeros_like(alpha)
        across = alpha - self.surface.axes @ (self.surface.axes.T @ alpha)
        across /= np.maximum(lengths(across), 1e-300)
        point = -across * (beta if np.isfinite(beta) else 0.0)
        return across, np.nan_to_num(self.surface.onto(point)[0] - point)


def given_measurements(problem: Problem, tuning: Tuning) -> Given:
    """For a problem of one design."""
    count = min(tuning.scouts, MOST_NUMBERS // problem.dimensions)
    scouts = tuning.generator(Stream.PILOT, 2).standard_normal((problem.dimensions, count))
    problem = _without_steps(problem, scouts * np.geomspace(1.0, 4.0, count))
    if not problem.measured:
        return Given(problem)
    surface = _Surface.of(problem, tuning)
    scouts *= np.geomspace(1.0, 2.5, count)
    surface.require_one_crossing(scouts[:, : count // 4])
    weights = surface.onto(scouts)[1]
    if not (weights > -np.inf).any():
        raise UnusableMeasurementError(_NOWHERE)
    # With equal weights, as for a sum of normal variables, there is nothing to observe.
    level, ceiling = bool(np.ptp(weights) < 10 * tuning.step), np.nanmax(weights) + np.log(1.5)

    def margins(u: Floats, _: object) -> Floats:
        moved, weight = surface.onto(u)
        own = np.where(np.isnan(weight), np.nan, evaluate(problem, moved, 0))
        accepted = np.clip(ndtri_exp(np.minimum(weight - ceiling, 0.0)), -40, 40)
        return np.vstack([own, surface.axes[:, 0] @ u - accepted])

    last = Below(len(evaluate(problem, scouts[:, :1], 0)))
    plain = replace(problem, margins=margins, measured=())
    return Given(plain if level else _also_observing(plain, last), surface)


def _also_observing(problem: Problem, *events: Below) -> Problem:
    parts = [*events] if problem.observed is None else [problem.observed, *events]
    return replace(problem, observed=AllOf(tuple(parts)) if len(parts) > 1 else parts[0])


def _without_steps(problem: Problem, scouts: Floats) -> Problem:
    """An equality that samples do meet, such as one on a whole number, is an ordinary event."""
    met = (evaluate(problem, scouts, 0) == 0).any(axis=1)
    steps = [index for index in problem.measured if met[index]]
    if not steps:
        return problem

    def margins(u: Floats, _: object) -> Floats:
        values = evaluate(problem, u, 0).copy()
        values[steps] = np.where(values[steps] == 0, -1.0, np.abs(values[steps]))
        return values

    rest = [index for index in problem.measured if not met[index]]
    return _also_observing(replace(problem, margins=margins, measured=rest), *map(Below, steps))


@dataclass(frozen=True)
class _Surface:
    """Where the measurements hold. `axes` has the directions of the move, and `start` its usual length."""

    problem: Problem
    tuning: Tuning
    axes: Floats
    start: Floats

    @staticmethod
    def of(problem: Problem, tuning: Tuning) -> "_Surface":
        """The directions are square to the surface at its likeliest point."""
        size = problem.dimensions
        whole = _Surface(problem, tuning, np.eye(size), np.zeros(size))
        u = np.zeros(size)
        for step in range(STEPS):
            values, slopes = (x[0] for x in whole._linearised(u[:, None]))
            steepness = lengths(slopes.T)
            normals = slopes / steepness[:, None]
            if not np.isfinite(normals).all() or np.linalg.matrix_rank(normals, 1e-4) < len(normals):
                raise UnusableMeasurementError(_NOWHERE if step else _UNSTEADY)
            move = np.linalg.pinv(normals) @ (normals @ u - values / steepness) - u
            if (length := float(lengths(move))) < tuning.off_normal:
                break
            u = u + move * min(1.0, 2 * DAMPING**step / length)
        if not np.abs(values / steepness).max() < 0.1:
            raise UnusableMeasurementError(_NOWHERE)
        axes = np.linalg.qr(normals.T)[0]
        return _Surface(problem, tuning, axes, axes.T @ u)

    def _linearised(self, u: Floats) -> tuple[Floats, Floats]:
        """By point: the measured margins, and their slopes along the axes."""
        offsets = np.hstack([np.zeros((len(u), 1)), self.tuning.step * self.axes])
        points = (u[:, None, :] + offsets[:, :, None]).reshape(len(u), -1)
        found = evaluate(self.problem, points, 0)[list(self.problem.measured)]
        values = found.reshape(len(found), -1, u.shape[1]).transpose(2, 0, 1)
        return values[:, :, 0], (values[:, :, 1:] - values[:, :, :1]) / self.tuning.step

    def require_one_crossing(self, scouts: Floats) -> None:
        """The move finds one place on the surface, so there must be no other."""
        centre = np.linalg.slogdet(self._linearised(self.axes @ self.start[:, None])[1])[0]
        near = scouts[:, lengths(self.axes.T @ scouts) < 3 + lengths(self.start)]
        if (np.linalg.slogdet(self._linearised(near)[1])[0] == -centre).any():
            raise UnusableMeasurementError(_UNSTEADY)

    def onto(self, u: Floats) -> tuple[Floats, Floats]:
        """The moved points, and the logarithm of their weight, which is NaN where the move fails."""
        feet, rows = u - self.axes @ (self.axes.T @ u), np.arange(u.shape[1])
        along, weights = np.repeat(self.start[:, None], len(rows), axis=1), np.full(len(rows), np.nan)
        for step in range(STEPS):
            values, slopes = self._linearised(feet[:, rows] + self.axes @ along[:, rows])
            log_size = np.linalg.slogdet(slopes)[1]
            sound = np.isfinite(log_size) & np.isfinite(values).all(axis=1)
            rows, log_size = rows[sound], log_size[sound]
            move = np.linalg.solve(slopes[sound], -values[sound, :, None])[:, :, 0].T
            length = lengths(move)
            along[:, rows] += move * np.minimum(1.0, 2 * DAMPING**step / length)
            arrived = length < 10 * self.tuning.off_surface**2
            weights[rows[arrived]] = (-dots(along[:, rows], along[:, rows]) / 2 - log_size)[arrived]
            gone = ~arrived & (lengths(along[:, rows] - self.start[:, None]) > FARTHEST)
            weights[rows[gone]] = -np.inf
            if not (rows := rows[~arrived & ~gone]).size:
                break
        return feet + self.axes @ along, weights
