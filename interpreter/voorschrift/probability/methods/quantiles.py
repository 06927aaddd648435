"""The quantiles of margin 0."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Indices, lengths
from ..problem import Below, Problem
from ..results import Analysis, Estimate, texts
from .form import inverse_form
from .limit_state import LimitState, evaluate, restricted
from .mean import stratified
from .search import gradients
from .second_look import SLIGHT, contradicted
from .tail import tail_quantile
from .tuning import Tuning

MOST_STEPS = 40
# The beta from which a quantile lies in a tail.
TAIL = 1.5
OVERRULED = "inverse FORM misses part of the probability, so the quantile is sampled"


def quantile_of(
    problem: Problem, p: Floats, tuning: Tuning, analyse: Callable[[Problem], Analysis] | None, pooled: bool
) -> tuple[Estimate, Floats]:
    """By inverse FORM; with `analyse`, that is only the first guess of the level whose beta belongs to p.

    `pooled` first tries to read a quantile in a tail from one pool of samples. Also returns where the
    search ended.
    """
    problem = replace(problem, failure=Below(0), observed=None)
    found = Estimate(
        np.full(problem.count, np.nan), np.zeros(problem.count), texts(problem.count), texts(problem.count)
    )
    found.fault[~((p > 0) & (p < 1))] = "the probability of a quantile must lie between 0 and 1"
    target, slope = -ndtri(p), np.full(problem.count, np.nan)
    rows, done = np.flatnonzero(found.fault == ""), np.zeros(problem.count, dtype=bool)
    ends = np.full((problem.dimensions, problem.count), np.nan)
    if rows.size and problem.dimensions:
        state = LimitState(restricted(problem, rows), Below(0))
        # The pool needs only a place to start.
        brief = replace(tuning, iterations=6) if pooled else tuning
        found.value[rows], slope[rows], ends[:, rows] = inverse_form(state, target[rows], brief)
        if pooled:
            done[rows] = [
                _pooled(problem, row, target[row], ends[:, row], found, tuning) for row in rows.tolist()
            ]
    unsure = rows[np.isnan(found.value[rows])] if analyse is None else rows[~done[rows]]
    u = stratified(problem.dimensions, tuning.batch // 2, tuning, 0) if unsure.size else np.empty(0)
    for design in unsure:
        values = np.sort(evaluate(problem, u, design)[0])
        guess, spread, done[design] = _from_sample(values, p[design])
        if done[design] or (analyse is not None and np.isnan(found.value[design])):
            found.value[design], slope[design] = guess, spread
    reason = "inverse FORM did not converge" if analyse is None else "the value is undefined"
    found.fault[np.isnan(found.value) & (found.fault == "")] = reason
    if analyse is not None:
        _refine(problem, np.flatnonzero(~done & (found.fault == "")), target, slope, found, analyse)
    found.value[found.fault != ""] = np.nan
    return found, ends


def by_form(
    problem: Problem, p: Floats, tuning: Tuning, sample: Callable[[Problem, Floats], Estimate]
) -> Estimate:
    """Inverse FORM. Where a second look contradicts it, a sampled quantile farther in the tail stands."""
    found, ends = quantile_of(problem, p, tuning, None, pooled=False)
    if not problem.dimensions:
        return found
    target = -ndtri(p)
    beta = np.where((found.fault == "") & (target != 0), target, np.nan)
    state = LimitState(_less(problem, found.value), Below(0))
    rows = np.flatnonzero(contradicted(state, beta, -ends / beta, tuning))
    if not rows.size:
        return found
    sampled = sample(restricted(problem, rows), p[rows])
    slope = lengths(gradients(state, ends[:, rows], state(ends[:, rows], rows), rows, tuning.step))
    missed = np.sign(target[rows]) * (found.value[rows] - sampled.value)
    clear = missed > 3 * sampled.error
    found.error[rows[clear]] = (sampled.error + missed / 3)[clear]
    farther = clear & ~(missed <= SLIGHT * slope)
    found.warning[rows[farther]] = OVERRULED
    taken = farther | (sampled.fault != "")
    for name in ("value", "error", "fault"):
        getattr(found, name)[rows[taken]] = getattr(sampled, name)[taken]
    return found


def _less(problem: Problem, level: Floats) -> Problem:
    return replace(problem, margins=lambda u, design: problem.margins(u, design)[:1] - level[design])


def _pooled(
    problem: Problem, design: int, target: float, end: Floats, found: Estimate, tuning: Tuning
) -> bool:
    """Whether the pool has settled this design. An upper tail is the lower one of the value's opposite."""
    if abs(target) < TAIL:
        return False
    side = np.sign(target)
    state = LimitState(replace(problem, margins=lambda u, at: side * problem.margins(u, at)), Below(0))
    settled = tail_quantile(state, design, abs(target), end, side * found.value[design], tuning)
    if settled:
        found.value[design], found.error[design] = side * settled[0], settled[1]
    return bool(settled)


def _from_sample(values: Floats, p: float) -> tuple[float, float, bool]:
    """From sorted values: the quantile, the spread, and whether many samples share that very value."""
    count = len(values)
    margin = 4 * np.sqrt(count * p * (1 - p)) + 4
    low, high = count * p - margin, count * p + margin
    shared = low >= 0 and high < count and values[int(low)] == values[int(high)] and not np.isnan(values[-1])
    finite = values[np.isfinite(values)]
    if not finite.size:
        return float(values[0]), 1.0, bool(values[0] == values[-1])
    guess = values[int(count * p)] if shared else finite[int(finite.size * p)]
    return float(guess), float(finite.std() or abs(guess) or 1.0), bool(shared)


def _refine(
    problem: Problem,
    rows: Indices,
    target: Floats,
    slope: Floats,
    found: Estimate,
    analyse: Callable[[Problem], Analysis],
) -> None:
    """Secant steps on beta, which falls as the level rises, within the known bounds on the quantile."""
    level, scale = found.value, slope.copy()
    low, high = np.full(problem.count, -np.inf), np.full(problem.count, np.inf)
    last_level, last_miss = np.full(problem.count, np.nan), np.full(problem.count, np.nan)
    shifted = _less(problem, level)
    for step in range(MOST_STEPS):
        if not rows.size:
            return
        analysis = analyse(restricted(shifted, rows))
        found.fault[rows] = analysis.fault
        here, miss = level[rows], analysis.beta - target[rows]
        low[rows], high[rows] = np.where(miss > 0, here, low[rows]), np.where(miss < 0, here, high[rows])
        secant = (here - last_level[rows]) / (last_miss[rows] - miss)
        telling = np.abs(last_miss[rows] - miss) > 4 * analysis.error
        slope[rows] = np.where(telling & (secant > 0), secant, slope[rows] * (1.5 if step > 1 else 1.0))
        # A flat stretch of beta would send the secant far off.
        longest = np.nan_to_num(3 * np.abs(here - last_level[rows]), nan=np.inf) + scale[rows]
        last_level[rows], last_miss[rows] = here, miss
        close = np.abs(miss) <= np.maximum(2 * analysis.error, 1e-5)
        narrow = high[rows] - low[rows] < (2e-2 if problem.costly else 1e-5) * scale[rows]
        proposed = here + np.clip(slope[rows] * np.clip(miss, -3, 3), -longest, longest)
        middle = (low[rows] + high[rows]) / 2
        outside = (proposed <= low[rows]) | (proposed >= high[rows]) | (step > 6 and step % 2 == 1)
        level[rows] = np.where(outside & np.isfinite(middle) & ~close, middle, proposed)
        # Where beta jumps, the end that lies farther out in the tail.
        level[rows] = np.where(narrow & ~close, np.where(target > 0, low, high)[rows], level[rows])
        if not step:
            # Sampling cannot improve on a first guess that it confirms.
            level[rows[close]] = here[close]
        found.error[rows] = np.where(close, analysis.error * slope[rows], high[rows] - low[rows])
        rows = rows[~close & ~narrow & (analysis.fault == "")]
    found.fault[rows] = "the search for the quantile did not converge"
