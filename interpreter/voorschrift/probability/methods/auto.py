"""The default method, for one design whose failure domain has been surveyed.

Where design points describe the domain, importance sampling round them checks and corrects FORM. Otherwise
subset simulation and drifting scouts show where the failures lie, importance sampling adapts to those, and
the two estimates are held against each other.
"""

from dataclasses import replace

import numpy as np

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats
from ..results import Finding
from .chains import descend, pooled, settle, subset
from .importance import Sampler, on_lines
from .limit_state import LimitState, occurs
from .mixture import Mixture, fitted
from .survey import Terrain
from .tuning import Stream, Tuning, chunk_size

# With more variables than this, scouts with a large spread no longer meet every kind of region.
FEW_VARIABLES = 8
# Where a smaller share of the samples round the design points fails, lines do better than points.
THIN = 0.08
# Beyond this beta, which is above any target, a costly model is not worth its full precision.
REMOTE = 6.0
# What is reported where no failure can be found.
BETA_BOUND = 8.0


def importance(state: LimitState, design: int, terrain: Terrain, tuning: Tuning) -> Finding:
    """Importance sampling round the design points, with nothing to fall back on."""
    mixture = terrain.mixture()
    if mixture is None:
        return Finding("importance", fault="no point of failure was found to sample round")
    sampler = Sampler(state, design, mixture.guarded(), terrain.planes(), tuning)
    finding = replace(sampler.run(tuning.most), method="importance")
    if not finding.fault and sampler.effective < tuning.effective / 10:
        return replace(
            finding, fault="importance sampling did not converge: a few samples carry all the weight"
        )
    return finding


def automatic(state: LimitState, design: int, terrain: Terrain, tuning: Tuning) -> Finding:
    mixture = terrain.mixture()
    costly = state.problem.costly
    if mixture and not terrain.rough and (costly or state.dimensions <= FEW_VARIABLES):
        sampler = Sampler(state, design, mixture.guarded(), terrain.planes(), tuning)
        finding = sampler.run(tuning.batch)
        if costly and finding.beta - 3 * finding.error > REMOTE:
            tuning = sampler.tuning = replace(
                tuning,
                effective=tuning.effective // 4,
                target=4 * tuning.target,
                acceptable=3 * tuning.acceptable,
            )
        thin = not costly and state.dimensions > 1 and sampler.hits < THIN * sampler.count
        if thin and (by_lines := on_lines(state, design, mixture, tuning)):
            return by_lines
        if not tuning.samples:
            sampler.go_on(tuning.most // 2 if costly else 8 * tuning.batch, tuning.target)
            finding = sampler.finding()
        if sampler.reaches(tuning.acceptable if costly else tuning.target):
            return finding
    return _thorough(state, design, terrain, replace(tuning, samples=None))


def _thorough(state: LimitState, design: int, terrain: Terrain, tuning: Tuning) -> Finding:
    descent = descend(state, design, tuning.level, tuning)
    strays, anchors = terrain.strays, terrain.mixture()
    if not (anchors or strays.size or descent.failures.size):
        strays, varies = _last_look(state, design, tuning)
        if not strays.size:
            return _no_failure(varies)
    if strays.size:
        walkers = strays[:, np.linspace(0, strays.shape[1] - 1, tuning.walkers).astype(int)]
        strays = settle(state, design, walkers, 30 if state.problem.costly else 80, tuning)
    generator = tuning.generator(Stream.CLUSTERS)
    parts = [fitted(u, np.ones(u.shape[1]), generator) for u in (descent.failures, strays) if u.size]
    sampler = _adapted(state, design, terrain, parts + ([anchors] if anchors else []), tuning)
    # A limit state may touch zero at a design point, and have nothing behind it.
    met = sampler.hits or strays.size or descent.failures.size
    if not met and not _last_look(state, design, tuning)[0].size:
        return _no_failure(varies=True)
    sampled, check = sampler.finding(), pooled([descent])
    trusted = sampler.effective >= tuning.effective and not terrain.endless
    if trusted and sampled.error <= tuning.acceptable and not _clearly_below(check, sampled):
        return sampled
    return _best(sampled, trusted, subset(state, design, tuning), tuning)


def _adapted(
    state: LimitState, design: int, terrain: Terrain, parts: list[Mixture], tuning: Tuning
) -> Sampler:
    """Importance sampling that moves its density to the failures that carry the weight."""
    generator = tuning.generator(Stream.CLUSTERS, 1)
    first = mixture = Mixture.blend(*((1.0, part) for part in parts))
    for run in range(1, 4):
        sampler = Sampler(state, design, mixture.guarded(), terrain.planes(), tuning, run)
        sampler.draw(tuning.batch)
        if not sampler.effective or sampler.reaches(1.5 * tuning.target):
            break
        points, weights = sampler.weighted_failures()
        if sampler.effective < tuning.effective:
            # So that the fit does not hang on one or two samples.
            weights = np.sqrt(weights)
        shares = first.parts_of(points) @ weights
        kept = replace(first, shares=0.7 * shares / shares.sum() + 0.3 * first.shares)
        mixture = Mixture.blend((0.5, kept), (0.5, fitted(points, weights, generator)))
    # A fresh run, since one that was chosen for its small error would be biased.
    sampler = Sampler(state, design, mixture.guarded(), terrain.planes(), tuning, 4)
    sampler.run(tuning.most // 8)
    most = tuning.most // 2 if state.problem.costly else tuning.most
    promised = sampler.finding().error * np.sqrt(sampler.count / most)
    if sampler.effective >= tuning.effective / 4 and promised < tuning.acceptable and not terrain.endless:
        sampler.go_on(most, 1.5 * tuning.target)
    return sampler


def _clearly_below(first: Finding, second: Finding) -> bool:
    return bool(first.beta < second.beta - 3.5 * np.hypot(first.error, second.error))


def _best(sampled: Finding, trusted: bool, chained: Finding, tuning: Tuning) -> Finding:
    """Either method errs by missing failures, so where they disagree the lower beta stands."""
    if np.isnan(sampled.beta) or np.isnan(chained.beta):
        best = chained if np.isnan(sampled.beta) else sampled
    elif _clearly_below(sampled, chained) or _clearly_below(chained, sampled):
        best = min(sampled, chained, key=lambda finding: finding.beta)
    else:
        best = sampled if trusted and sampled.error < chained.error else chained
    if best.fault:
        return best
    if best.error > tuning.worst or (best is sampled and not trusted and best.relative_error > 0.3):
        if best.beta > 2 * BETA_BOUND:
            return _no_failure(varies=True)
        return replace(
            best,
            fault=Phrase(
                "sampling did not converge: beta is near {0}, but too uncertain", f"{best.beta:.1f}"
            ),
        )
    return best


def _last_look(state: LimitState, design: int, tuning: Tuning) -> tuple[Floats, bool]:
    """Failures among many points of all spreads, and whether the limit state varies at all."""
    generator = tuning.generator(Stream.SURVEY, 1)
    size = min(chunk_size(state.dimensions), tuning.most // 4)
    levels: set[float] = set()
    for _ in range(0, tuning.most // 2, size):
        u = generator.standard_normal((state.dimensions, size)) * np.geomspace(0.5, 8.0, size)
        values = state(u, design)
        levels.update((values.min(), values.max()))
        if occurs(values).any():
            break
    return u[:, occurs(values)], len(levels) > 1


def _no_failure(varies: bool) -> Finding:
    if varies:
        warning: str = Phrase(
            "no sample reached the limit state, however far out; {0} is given as a bound on beta",
            f"{BETA_BOUND:g}",
        )
        return Finding("subset", BETA_BOUND, warning=warning, bound=True)
    warning = "the limit state had the same value in every sample, however far out"
    return Finding("monte_carlo", np.inf, warning=warning, bound=True)
