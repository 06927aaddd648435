"""Reliability, mean and quantile of each design of a problem. docs/reliability.md describes the methods.

A design's result does not depend on the others, and all designs get the same random numbers.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from voorschrift_dsl.text.phrases import Phrase

from .arrays import Floats, Mask, Real
from .methods.auto import FEW_VARIABLES
from .methods.form import form, sorm
from .methods.integration import integrate
from .methods.limit_state import LimitState, evaluate, margins_in, restricted, settled
from .methods.mean import mean_of
from .methods.measured import UnusableMeasurementError, given_measurements
from .methods.monte_carlo import monte_carlo
from .methods.quantiles import by_form, quantile_of
from .methods.sampling import sample
from .methods.second_look import always_fails, contradicted, settle_suspicion
from .methods.systems import linearised
from .methods.tuning import FORMULA, MODEL, MOST_NUMBERS, Tuning, keep_memory_at_hand
from .problem import Below, Problem
from .results import Analysis, Estimate, Finding

__all__ = ["METHODS", "Analysis", "Estimate", "analyse", "expectation", "quantile"]

METHODS = ("auto", "form", "sorm", "integration", "monte_carlo", "importance", "subset")
# Progress is counted in these parts of a design.
PARTS = 100
# About this share of the analysis of a costly model goes to the search before sampling.
SEARCH = 0.4


@np.errstate(all="ignore")
def analyse(
    problem: Problem,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    effort: float = 1.0,
    progress: Callable[[int, int], None] | None = None,
) -> Analysis:
    """`effort` multiplies the default numbers of samples. `progress` gets the work done, and all work."""
    tuning = _tuning(problem, method, seed, samples, effort)
    keep_memory_at_hand()
    if not (problem.count and problem.dimensions):
        return Analysis.of(
            [_certain(problem, design, method) for design in range(problem.count)], problem.dimensions
        )

    if problem.measured:
        run = partial(analyse, method=method, seed=seed, samples=samples, effort=effort)
        alone = (restricted(problem, design) for design in np.arange(problem.count)[:, None])
        return Analysis.joined([_measured(each, method, tuning, run) for each in alone])

    def report(start: int, done: float) -> None:
        if progress:
            progress(int((start + done) * PARTS), problem.count * PARTS)

    report(0, 0)
    size, blocks = _block_size(problem, method, tuning), []
    for start in range(0, problem.count, size):
        designs = np.arange(start, min(start + size, problem.count))
        block = problem if len(designs) == problem.count else restricted(problem, designs)
        blocks.append(_analyse_block(block, method, tuning, partial(report, start)))
        report(start, len(designs))
    parts, suspects = zip(*blocks, strict=True)
    found = parts[0] if len(parts) == 1 else Analysis.joined(parts)
    if method == "auto":
        return found
    faulty = found.fault != ""
    if (designs := np.flatnonzero(np.concatenate(suspects) & ~faulty)).size:
        sampled = analyse(restricted(problem, designs), seed=seed, effort=effort)
        settle_suspicion(found, designs, sampled, method)
    # A method that finds no limit state because all fails must not hide that failure behind a fault.
    if (designs := np.flatnonzero(faulty)).size and (
        designs := designs[always_fails(problem, designs, tuning)]
    ).size:
        sampled = analyse(restricted(problem, designs), seed=seed, effort=effort)
        found.replace_designs(designs[sampled.beta < 0], sampled.of_designs(sampled.beta < 0))
    return found


@np.errstate(all="ignore")
def expectation(problem: Problem, seed: int = 0, samples: int | None = None, effort: float = 1.0) -> Estimate:
    """The mean of margin 0."""
    return mean_of(problem, _tuning(problem, "auto", seed, samples, effort))


@np.errstate(all="ignore")
def quantile(
    problem: Problem,
    p: Real,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    effort: float = 1.0,
) -> Estimate:
    """The value that margin 0 stays below with probability `p`. Method form is inverse FORM."""
    tuning = _tuning(problem, method, seed, samples, effort)
    shares = np.broadcast_to(p, problem.count).astype(float)
    if method == "form":
        return by_form(problem, shares, tuning, partial(quantile, seed=seed, effort=effort))
    refine = partial(analyse, method=method, seed=seed, samples=samples, effort=effort)
    pooled = method == "auto" and problem.costly and problem.dimensions <= FEW_VARIABLES and not samples
    return quantile_of(problem, shares, tuning, refine, pooled)[0]


def _tuning(problem: Problem, method: str, seed: int, samples: int | None, effort: float) -> Tuning:
    if method not in METHODS:
        raise ValueError(Phrase("the method must be one of {0}, not {1}", ", ".join(METHODS), f"{method!r}"))
    if samples is not None and not samples >= 1:
        raise ValueError(Phrase("the number of samples must be at least 1, not {0}", samples))
    return (MODEL if problem.costly else FORMULA).adjusted(
        seed, None if samples is None else int(samples), effort
    )


def _measured(problem: Problem, method: str, tuning: Tuning, run: Callable[[Problem], Analysis]) -> Analysis:
    try:
        given = given_measurements(problem, tuning)
    except UnusableMeasurementError as error:
        return Analysis.of([Finding(method, fault=str(error))], problem.dimensions)
    found = run(given.problem)
    found.alpha, found.shift = given.seen_from_outside(found.alpha, found.beta[0])
    return found


def _block_size(problem: Problem, method: str, tuning: Tuning) -> int:
    """How many designs are searched at once."""
    if method in ("form", "sorm"):
        return 64 if problem.costly else max(32_768 // problem.dimensions, 1)
    if method in ("auto", "importance"):
        return (
            8
            if problem.costly
            else min(max(4 * MOST_NUMBERS // (tuning.scouts * problem.dimensions), 1), 128)
        )
    return 1


def _analyse_block(
    problem: Problem, method: str, tuning: Tuning, report: Callable[[float], None]
) -> tuple[Analysis, Mask]:
    """Also says which designs are suspect: the method may have overlooked something there."""
    if method in ("form", "sorm"):
        return linearised(problem, form if method == "form" else sorm, tuning)
    if method == "monte_carlo":
        findings = [monte_carlo(problem, 0, tuning, report)]
    elif method == "integration":
        findings = [integrate(problem, 0, *_first_guess(problem, tuning), tuning)]
    else:
        finished = 0

        def tick() -> None:
            nonlocal finished
            finished += 1
            report(finished)

        def tell(share: float) -> None:
            if finished < problem.count and np.isfinite(share):
                report(finished + SEARCH + (1 - SEARCH) * min(share, 1))

        findings = sample(problem, method, replace(tuning, tell=tell), tick)
    found = Analysis.of(findings, problem.dimensions)
    if method not in ("importance", "subset"):
        return found, np.zeros(problem.count, dtype=bool)
    if problem.observed is not None:
        # No plane belongs to a conditional beta, so there is nothing to hold a small sample against.
        return found, np.ones(problem.count, dtype=bool)
    return found, contradicted(LimitState(problem, problem.failure), found.beta, found.alpha, tuning)


def _first_guess(problem: Problem, tuning: Tuning) -> tuple[Floats, float]:
    """FORM's alpha for the likeliest margin of failure, and its beta if that is the only margin."""
    guesses = [form(LimitState(problem, Below(index)), tuning) for index in margins_in(problem.failure)]
    best = min(guesses, key=lambda guess: np.nan_to_num(guess.beta[0], nan=np.inf))
    return best.alpha[:, 0], best.beta[0] if len(guesses) == 1 and problem.observed is None else np.nan


def _certain(problem: Problem, design: int, method: str) -> Finding:
    """Without random variables, failure is certain or impossible."""
    margins = evaluate(problem, np.empty((0, 1)), design)
    if problem.observed is not None and not settled(problem.observed, margins)[0] < 0:
        return Finding(method, fault="what is observed cannot occur")
    value = settled(problem.failure, margins)[0]
    return Finding(method, -np.inf if value < 0 else np.inf).with_undefined(1.0 if np.isnan(value) else 0.0)
