"""Markov chains inside a domain, and subset simulation (Au and Beck), for one design.

A move mixes a point with fresh noise in a way that keeps the standard normal distribution, and is taken if it
stays in the domain. That works as well for a hundred variables as for two.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..results import Finding
from .limit_state import LimitState, occurs
from .tuning import MOST_NUMBERS, Stream, Tuning

CHAIN_LENGTH = 10
ACCEPTANCE = 0.44
# Subset simulation gives up below this probability, that of beta 9.3.
DEEPEST = np.log(1e-20)


def proposed(u: Floats, noise: Floats | float, generator: np.random.Generator) -> Floats:
    return np.asarray(np.sqrt(1 - noise**2) * u + noise * generator.standard_normal(u.shape))


def settle(state: LimitState, design: int, u: Floats, steps: int, tuning: Tuning) -> Floats:
    """Lets far points of failure drift to where their own region is most likely. It needs only signs."""
    generator = tuning.generator(Stream.CHAINS)
    noise = np.full(u.shape[1], 0.5)
    for _ in range(steps):
        trial = proposed(u, noise, generator)
        taken = occurs(state(trial, design))
        u = np.where(taken, trial, u)
        noise = np.clip(noise * np.where(taken, 1.25, 0.9), 0.02, 0.9)
    return u


@dataclass(frozen=True)
class Descent:
    """One run of subset simulation. Without failures, `log_pf` is that of the last level that it reached."""

    log_pf: float
    relative_variance: float
    failures: Floats
    undefined: float
    spent: int


def descend(state: LimitState, design: int, size: int, tuning: Tuning, run: int = 1) -> Descent:
    generator = tuning.generator(Stream.CHAINS, run)
    chains = max(size // CHAIN_LENGTH, 2)
    size = chains * CHAIN_LENGTH
    u = generator.standard_normal((state.dimensions, size))
    values, ancestors = state(u, design), np.arange(size)
    log_pf, noise, spent = 0.0, 0.6, size
    while log_pf > DEEPEST and spent < 40 * size and occurs(values).sum() < chains:
        ranked = np.where(np.isnan(values), -np.inf, values)
        threshold = np.partition(ranked, chains - 1)[chains - 1]
        if (ranked <= threshold).mean() > 0.5:
            # On a plateau, go on with what lies below it.
            threshold = np.nextafter(threshold, -np.inf)
        inside = np.flatnonzero(ranked <= threshold)
        if threshold < 0 or not inside.size:
            break
        log_pf += np.log(inside.size / size)
        seeds = np.resize(generator.permutation(inside), chains)
        points, margins = [u[:, seeds]], [values[seeds]]
        for step in range(1, CHAIN_LENGTH):
            trial = proposed(points[-1], noise, generator)
            reached = state(trial, design)
            taken = ~(reached > threshold)
            points.append(np.where(taken, trial, points[-1]))
            margins.append(np.where(taken, reached, margins[-1]))
            noise = min(noise * np.exp((taken.mean() - ACCEPTANCE) / np.sqrt(step)), 1.0)
        u, values, ancestors = np.hstack(points), np.hstack(margins), np.tile(ancestors[seeds], CHAIN_LENGTH)
        spent += size - chains
    failing = occurs(values)
    if not failing.any():
        return Descent(log_pf, np.inf, u[:, failing], 0.0, spent)
    # Failures that stem from one sample of the first level hang together; families are nearly independent.
    families = np.bincount(ancestors[failing]) / failing.sum()
    variance = max(families @ families - 1 / size, 1 / size**2)
    return Descent(
        log_pf + np.log(failing.mean()), variance, u[:, failing], np.isnan(values[failing]).mean(), spent
    )


def pooled(runs: list[Descent]) -> Finding:
    """The mean of runs of one size."""
    found = [run for run in runs if run.failures.size]
    if not found:
        return Finding(
            "subset", fault="subset simulation found no failure: there is none, or no slope leads to it"
        )
    logs = np.array([run.log_pf for run in found])
    shares = np.exp(logs - logs.max())
    log_pf = logs.max() + np.log(shares.sum() / len(runs))
    shares /= shares.sum()
    within = shares**2 @ np.array([run.relative_variance for run in found])
    between = (shares @ shares * len(runs) - 1) / max(len(runs) - 1, 1)
    mean = np.array([run.failures.mean(axis=1) for run in found]).T @ shares
    finding = Finding.of("subset", log_pf, np.sqrt(max(within, between)), -mean)
    return finding.with_undefined(shares @ np.array([run.undefined for run in found]))


def subset(state: LimitState, design: int, tuning: Tuning) -> Finding:
    """Repeats runs until the error is small enough, or has `tuning.samples` in each level."""
    largest = max(MOST_NUMBERS // state.dimensions, tuning.level)
    if tuning.samples:
        count = -(-tuning.samples // largest)
        return pooled(
            [descend(state, design, tuning.samples // count, tuning, 2 + run) for run in range(count)]
        )
    runs: list[Descent] = []
    while True:
        runs.append(
            descend(state, design, min(max(tuning.most // 30, tuning.level), largest), tuning, 2 + len(runs))
        )
        finding, spent = pooled(runs), sum(run.spent for run in runs)
        wanted = 2 * tuning.target if spent < tuning.most else 1.25 * tuning.acceptable
        if finding.fault or finding.error <= wanted or spent >= tuning.reserve:
            return finding
