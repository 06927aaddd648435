"""A quantile far in the lower tail of a costly model, for one design.

An analysis for each trial level would search and sample afresh each time. Here a density adapts to the tail,
and the quantile is read from its weighted samples. That needs no slope, so a value that jumps costs no more
than a smooth one.
"""

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, lengths
from ..normal import index_error
from ..results import UNDEFINED_NOTED
from .limit_state import LimitState
from .mixture import Mixture, fitted
from .survey import SLACK, scout_spreads
from .tuning import Stream, Tuning

MOST_ROUNDS = 6
MOST_LEADS = 6


class Pool:
    """Samples in the order of their values, undefined ones first, weighted by the blend of densities."""

    def __init__(self, state: LimitState, design: int, tuning: Tuning, run: int) -> None:
        self.state, self.design = state, design
        self.generator = tuning.generator(Stream.IMPORTANCE, run)
        self.densities: list[tuple[float, Mixture]] = []
        self.u, self.values, self.weights = np.empty((state.dimensions, 0)), np.empty(0), np.empty(0)

    def draw(self, mixture: Mixture, count: int) -> None:
        u = mixture.draw(self.generator, count)
        values = self.state(u, self.design)
        values = np.append(self.values, np.where(np.isnan(values), -np.inf, values))
        order = values.argsort()
        self.u, self.values = np.hstack([self.u, u])[:, order], values[order]
        self.densities.append((count, mixture))
        self.weights = np.exp(Mixture.blend(*self.densities).log_weights(self.u)) / len(values)

    def level(self, beta: float) -> float:
        at = self.weights.cumsum().searchsorted(ndtr(-beta))
        return float(self.values[at]) if at < len(self.values) else np.inf

    def error(self, beta: float) -> float:
        """The standard error of `beta`, as the index of its level."""
        weights = self.weights[self.values <= self.level(beta)]
        shares = weights / weights.sum()
        return index_error(beta, np.sqrt(max(shares @ shares - 1 / len(self.values), 0.0)))


def tail_quantile(
    state: LimitState, design: int, beta: float, point: Floats, guess: float, tuning: Tuning
) -> tuple[float, float] | None:
    """The level with index `beta` and its standard error, or None where the samples do not settle it.

    `point` is where inverse FORM ended, and `guess` its level if it converged.
    """
    mixture = _adapted(Pool(state, design, tuning, 6), beta, point, tuning)
    if mixture is None:
        return None
    # Fresh samples, since a density gives too little weight to those that it was fitted to.
    pool, count = Pool(state, design, tuning, 7), 3 * tuning.batch
    while True:
        pool.draw(mixture, count)
        error, drawn = pool.error(beta), len(pool.values)
        if error <= tuning.target or drawn >= tuning.most:
            break
        count = int(np.clip(drawn * (1.2 * (error / tuning.target) ** 2 - 1), tuning.batch, drawn))
    bounds = np.array([pool.level(beta + 2 * error), pool.level(beta - 2 * error)])
    undefined = pool.weights[pool.values == -np.inf].sum() / ndtr(-beta)
    if not error <= tuning.acceptable or undefined > UNDEFINED_NOTED or not np.isfinite(bounds).all():
        return None
    # Sampling cannot improve on a guess that it confirms.
    level = guess if pool.level(beta + error) <= guess <= pool.level(beta - error) else pool.level(beta)
    return level, float(np.abs(bounds - level).max() / 2)


def _adapted(pool: Pool, beta: float, point: Floats, tuning: Tuning) -> Mixture | None:
    """A density that covers the tail, from scouts with a large spread and from samples round `point`."""
    generator = tuning.generator(Stream.CLUSTERS, 2)
    _, spreads = scout_spreads(beta, 3, costly=True)
    mixture = Mixture(np.zeros((len(point), 3)), spreads, np.full(3, 1 / 3))
    known = point[:, None][:, np.isfinite(point).all(keepdims=True)]
    if known.size:
        mixture = Mixture.blend((0.6, mixture), (0.4, Mixture.around(known, np.ones(1))))
    for done in range(MOST_ROUNDS):
        pool.draw(mixture, 3 * tuning.batch // 2)
        error = pool.error(beta)
        # A little more than the tail itself, which is not yet known well.
        inside = pool.values <= pool.level(beta - min(2 * error, 0.5))
        points, weights = pool.u[:, inside], pool.weights[inside]
        rough = not error <= tuning.acceptable
        mixture = fitted(points, np.sqrt(weights) if rough else weights, generator)
        # A region that only a scout has met needs a round of its own.
        if done and not rough:
            return mixture.guarded()
        leads = _leads(points, np.hstack([known, mixture.centres]), beta)
        if leads.size:
            known = np.hstack([known, leads])
            mixture = Mixture.blend((0.6, mixture), (0.4, Mixture.around(leads, np.ones(leads.shape[1]))))
        mixture = mixture.guarded()
    return None


def _leads(points: Floats, known: Floats, beta: float) -> Floats:
    """Centres at distance `beta`, towards the nearest points that lie short of all known regions."""
    directions = known / np.maximum(lengths(known), 1e-300)
    free = points[:, (directions.T @ points).max(axis=0) < beta - SLACK]
    leads: list[Floats] = []
    while free.size and len(leads) < MOST_LEADS:
        radii = lengths(free)
        towards = free[:, radii.argmin()] / radii.min()
        leads.append(beta * towards)
        free = free[:, towards @ free < 0.8 * radii]
    return np.array(leads).reshape(-1, len(points)).T
