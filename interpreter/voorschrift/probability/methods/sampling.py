"""What the methods auto, importance and subset share: the rarer side of an event, and observations."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..problem import AllOf, Below, Event, Problem
from ..results import Finding
from .auto import automatic, importance
from .chains import subset
from .limit_state import LimitState, evaluate, negated, occurs, restricted, settled
from .monte_carlo import monte_carlo
from .survey import survey
from .tuning import Stream, Tuning

Tick = Callable[[], None]


def sample(problem: Problem, method: str, tuning: Tuning, tick: Tick) -> list[Finding]:
    if problem.observed is None:
        return _probabilities(problem, problem.failure, method, tuning, tick)
    failed = _probabilities(problem, AllOf((problem.failure, problem.observed)), method, tuning, tick)
    return [_given(restricted(problem, np.array([at])), one, method, tuning) for at, one in enumerate(failed)]


def _probabilities(problem: Problem, event: Event, method: str, tuning: Tuning, tick: Tick) -> list[Finding]:
    pilot = tuning.generator(Stream.PILOT).standard_normal((problem.dimensions, tuning.pilot))
    margins = [evaluate(problem, pilot, design) for design in range(problem.count)]
    values = np.array([settled(event, own) for own in margins])
    scales = None if isinstance(event, Below) else np.array([_scales(own) for own in margins]).T
    undefined = np.isnan(values).mean(axis=1)
    findings = {
        int(design): Finding(method).with_undefined(undefined[design] / occurs(values[design]).mean())
        for design in np.flatnonzero(undefined > 0.1)
    }
    shares = (values < 0).mean(axis=1)
    # Near even odds either side will do, and design points are found on the side away from the origin.
    at_origin = LimitState(problem, event)(
        np.zeros((problem.dimensions, problem.count)), np.arange(problem.count)
    )
    likely = np.where(np.abs(shares - 0.5) < 0.2, at_origin < 0, shares > 0.5)
    for opposite in (False, True):
        designs = np.flatnonzero((likely == opposite) & (undefined <= 0.1))
        if not designs.size:
            continue
        state = LimitState(problem, negated(event) if opposite else event, scales)
        terrains = {} if method == "subset" else survey(state, designs, tuning)
        for design in designs.tolist():
            if method == "subset":
                finding = subset(state, design, tuning)
            elif method == "auto" and terrains[design].rough and abs(shares[design] - 0.5) < 0.4:
                alone = replace(problem, failure=state.event, observed=None)
                finding = monte_carlo(alone, design, replace(tuning, crude=tuning.most), lambda _: None)
            else:
                finding = (automatic if method == "auto" else importance)(
                    state, design, terrains[design], tuning
                )
            findings[design] = finding.opposite() if opposite else finding
            tick()
    return [findings[design] for design in range(problem.count)]


def _scales(margins: Floats) -> Floats:
    """The spread of each margin, or else its size."""
    scales = np.ones(len(margins))
    for index, values in enumerate(margins):
        finite = np.sort(values[np.isfinite(values)])
        if finite.size:
            middle = finite[3 * finite.size // 4] - finite[finite.size // 4]
            scales[index] = middle or finite[-1] - finite[0] or abs(finite[0]) or 1.0
    return scales


def _given(problem: Problem, failed: Finding, method: str, tuning: Tuning) -> Finding:
    """P(F | O) = P(F and O) / (P(F and O) + P(not F and O)), which stays between 0 and 1."""
    if failed.fault:
        return failed
    assert problem.observed is not None
    event = AllOf((negated(problem.failure), problem.observed))
    u = tuning.generator(Stream.PILOT, 1).standard_normal((problem.dimensions, tuning.batch))
    values = LimitState(problem, event)(u, 0)
    share = (values < 0).mean()
    if share > 0.8 and failed.beta > 2 and not np.isnan(values).any():
        held = Finding.of(method, np.log(share), np.sqrt((1 - share) / (share * len(values))), None)
    else:
        held = _probabilities(problem, event, method, tuning, lambda: None)[0]
    if held.fault:
        return held
    if failed.bound and held.bound:
        return Finding(failed.method, fault="what is observed cannot occur: no sample agrees with it")
    if failed.bound or held.bound:
        return failed if failed.bound else held.opposite()
    total = np.logaddexp(failed.log_pf, held.log_pf)
    rare, common = (failed, held) if failed.beta > held.beta else (held, failed)
    relative = np.exp(common.log_pf - total) * np.hypot(failed.relative_error, held.relative_error)
    finding = Finding.of(failed.method, rare.log_pf - total, relative, None)
    finding = finding if rare is failed else finding.opposite()
    return replace(finding, alpha=failed.alpha, warning=failed.warning or held.warning)
