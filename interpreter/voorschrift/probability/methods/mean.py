"""The mean of margin 0.

A Latin hypercube gives the bulk. It misses a value that is rare and large, such as the cost of a collapse. So
scouts look for values beyond the bulk, and importance sampling weighs those.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, dots
from ..problem import Problem
from ..results import Estimate, texts
from .chains import proposed
from .limit_state import evaluate
from .mixture import Mixture, fitted
from .tuning import MOST_NUMBERS, Stream, Tuning, chunk_size

REPLICATES = 16
# The share of the samples at either end that does not count as the bulk.
RARE = 1e-3
# A tail that adds no more than this share of the width of the bulk needs no precise estimate.
NEGLIGIBLE = 1e-3
# Where draws this far out still add to the mean, the tail is too heavy to have one.
ENDLESS = 15.0


def stratified(dimensions: int, size: int, tuning: Tuning, number: int) -> Floats:
    """A Latin hypercube with its mirror image."""
    generator = tuning.generator(Stream.STRATA, number)
    half = max(size // 2, 1)
    strata = generator.permuted(np.tile(np.arange(half), (dimensions, 1)), axis=1)
    u = ndtri((strata + 1 - generator.random(strata.shape)) / (2 * half))
    u *= generator.choice([-1, 1], strata.shape)
    return np.hstack([u, -u])


def mean_of(problem: Problem, tuning: Tuning) -> Estimate:
    total = tuning.samples or (4 if problem.costly else 16) * tuning.batch
    size = min(-(-total // REPLICATES), chunk_size(problem.dimensions))
    count = max(-(-total // size), 2)
    bulks = np.zeros((problem.count, 2))
    # For each design, the mean of the values as they are, and of the values cut off at the ends of the bulk.
    means, squares = np.zeros((2, problem.count, 2))
    for number in range(count):
        u = stratified(problem.dimensions, size, tuning, number)
        drawn = np.empty_like(means)
        for design in range(problem.count):
            values = evaluate(problem, u, design)[0]
            if not number:
                bulks[design] = np.quantile(values, [RARE, 1 - RARE])
            drawn[design] = _mean(values), _mean(np.clip(values, *bulks[design]))
        change = drawn - means
        means += change / (number + 1)
        squares += change * (drawn - means)
    errors = np.sqrt(squares / (count * (count - 1)))
    found = Estimate(means[:, 0].copy(), errors[:, 0].copy(), texts(problem.count), texts(problem.count))
    found.fault[~np.isfinite(found.value)] = "the value is undefined or infinite in some of the samples"
    for design in np.flatnonzero(found.fault == "").tolist() if problem.dimensions else ():
        low, high = bulks[design]
        rest, error, effective = _Excess(problem, design, low, high, tuning).mean()
        whole, precise = means[design, 1] + rest, max(found.error[design], NEGLIGIBLE * (high - low))
        if effective < tuning.effective / 4:
            if abs(rest) + error > precise:
                found.fault[design] = "the mean rests on rare values that sampling cannot settle"
            continue
        error = np.hypot(error, errors[design, 1])
        # Sampling the tails cannot improve on a mean that it confirms.
        if error > precise or error < found.error[design] / 2 or abs(whole - found.value[design]) > 4 * error:
            found.value[design], found.error[design] = whole, error
    found.value[found.fault != ""] = np.nan
    return found


def _mean(values: Floats) -> float:
    """Exact for a constant."""
    return float(values[0] + (values - values[0]).mean())


@dataclass(frozen=True)
class _Excess:
    """By how much the value of one design lies above `high`, or below `low`."""

    problem: Problem
    design: int
    low: float
    high: float
    tuning: Tuning

    def at(self, u: Floats) -> Floats:
        """This far out, a value that overflows or is undefined counts for nothing."""
        values = evaluate(self.problem, u, self.design)[0]
        return np.where(np.isfinite(values), values - np.clip(values, self.low, self.high), 0.0)

    def mean(self) -> tuple[float, float, float]:
        """With its standard error, and the number of samples of equal weight that would say as much."""
        generator = self.tuning.generator(Stream.STRATA, 2**32)
        walkers = self._walkers(generator)
        if not walkers.size:
            return 0.0, 0.0, 0.0
        first = mixture = fitted(walkers, np.ones(walkers.shape[1]), generator)
        count = min(self.tuning.batch, MOST_NUMBERS // max(self.problem.dimensions, 128))
        u, terms = self._terms(mixture, count, generator)
        if np.abs(terms[np.abs(u).max(axis=0) > ENDLESS]).sum() > 0.01 * np.abs(terms).sum():
            return np.inf, np.inf, 0.0
        if terms.any():
            refitted = fitted(u[:, terms != 0], np.abs(terms[terms != 0]), generator)
            mixture = Mixture.blend((0.3, first), (0.7, refitted))
        rounds = -(-2 * self.tuning.batch // count)
        terms = np.concatenate([self._terms(mixture, count, generator)[1] for _ in range(rounds)])
        if not (unit := np.abs(terms).max()):
            return 0.0, 0.0, 0.0
        terms /= unit
        effective = np.abs(terms).sum() ** 2 / (terms @ terms)
        return unit * terms.mean(), unit * terms.std() / np.sqrt(len(terms)), effective

    def _terms(self, mixture: Mixture, count: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
        guarded = mixture.guarded()
        u = guarded.draw(generator, count)
        return u, self.at(u) * np.exp(guarded.log_weights(u))

    def _walkers(self, generator: np.random.Generator) -> Floats:
        """Scouts with an excess, after they have drifted to where their region adds most to the mean."""
        dimensions, wanted = self.problem.dimensions, self.tuning.walkers
        count = min(2 * self.tuning.scouts, MOST_NUMBERS // dimensions)
        u = generator.standard_normal((dimensions, count)) * np.geomspace(1.0, 6.0, count)
        sizes = np.abs(self.at(u))
        u, sizes = u[:, sizes > 0], sizes[sizes > 0]
        if not sizes.size:
            return u
        # Those that weigh most where they are, and some of every size.
        heaviest = np.argsort(dots(u, u) / 2 - np.log(sizes))[: wanted // 2]
        chosen = np.append(heaviest, sizes.argsort()[np.linspace(0, sizes.size - 1, wanted // 2).astype(int)])
        u, sizes, noise = u[:, chosen], sizes[chosen], np.full(chosen.size, 0.5)
        for _ in range(20 if self.problem.costly else 40):
            trial = proposed(u, noise, generator)
            reached = np.abs(self.at(trial))
            taken = reached > sizes * generator.random(sizes.size)
            u, sizes = np.where(taken, trial, u), np.where(taken, reached, sizes)
            noise = np.clip(noise * np.where(taken, 1.25, 0.8), 0.02, 0.9)
        return u
