"""Reliability, mean and quantile of each design of a problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Floats, Texts, lengths
from .problem import AllOf, Below, Event, Problem

METHODS = ("auto", "form", "sorm", "integration", "monte_carlo", "importance", "subset")


@dataclass
class Analysis:
    beta: Floats
    pf: Floats
    error: Floats
    method: Texts
    alpha: Floats
    u: Floats
    fault: Texts
    warning: Texts


@dataclass
class Estimate:
    value: Floats
    error: Floats
    fault: Texts


def _margin(event: Event, margins: Floats) -> Floats:
    if isinstance(event, Below):
        return np.asarray(margins[event.index])
    parts = np.stack([_margin(part, margins) for part in event.parts])
    return np.asarray(parts.max(axis=0) if isinstance(event, AllOf) else parts.min(axis=0))


def _design_points(problem: Problem, target: Floats | None = None) -> tuple[Floats, Floats, Texts]:
    size, count = problem.dimensions, problem.count
    step = 1e-2 if problem.costly else 1e-6
    u = np.zeros((size, count))
    offsets = np.hstack([np.zeros((size, 1)), step * np.eye(size)])
    for iteration in range(60):
        points = (u[:, None, :] + offsets[:, :, None]).reshape(size, -1)
        margins = problem.margins(points, np.tile(np.arange(count), size + 1))
        values = _margin(problem.failure, margins).reshape(size + 1, count)
        gradient = (values[1:] - values[0]) / step
        alpha = gradient / lengths(gradient)
        beta = values[0] / lengths(gradient) - (alpha * u).sum(axis=0) if target is None else target
        move = np.nan_to_num(-alpha * beta - u, posinf=0, neginf=0)
        if not (lengths(move) > max(step, 1e-4)).any():
            break
        u = u + move * np.minimum(1 if iteration < 10 else 0.5, 4 / lengths(move))
    sound = (lengths(move) <= max(step, 1e-4)) & np.isfinite(beta)
    return np.where(sound, beta, np.nan), alpha, np.where(sound, "", "FORM did not converge").astype(object)


@np.errstate(all="ignore")
def analyse(
    problem: Problem,
    method: str = "auto",
    seed: int = 0,
    samples: int | None = None,
    effort: float = 1.0,
    progress: Callable[[int, int], None] | None = None,
) -> Analysis:
    count = problem.count
    beta, alpha, fault = _design_points(problem)
    error = np.zeros(count)
    used = "form"
    if method != "form" or problem.observed is not None or not isinstance(problem.failure, Below):
        used = "monte_carlo" if method == "monte_carlo" else "importance"
        total = int(samples or effort * (2000 if problem.costly else 100_000))
        for design in range(count):
            centre = np.nan_to_num(-alpha[:, design] * max(beta[design], 0)) * (used == "importance")
            generator = np.random.default_rng(seed)
            first = second = seen = undefined = 0.0
            for start in range(0, total, 50_000):
                u = generator.standard_normal((problem.dimensions, min(50_000, total - start)))
                margins = problem.margins(u + centre[:, None], np.asarray(design))
                weights = np.exp(-centre @ u - centre @ centre / 2)
                undefined += weights @ np.isnan(margins).any(axis=0)
                weights *= _margin(problem.failure, margins) < 0
                if problem.observed is None:
                    seen += u.shape[1]
                else:
                    weights *= _margin(problem.observed, margins) < 0
                    seen += (_margin(problem.observed, problem.margins(u, np.asarray(design))) < 0).sum()
                first, second = first + weights.sum(), second + weights @ weights
            beta[design] = -ndtri(np.divide(first, seen))
            spread = np.sqrt(second - first**2 / total) / seen
            error[design] = spread * np.sqrt(2 * np.pi) * np.exp(beta[design] ** 2 / 2)
            fault[design] = "" if np.isfinite(beta[design]) else "the samples all failed or all held"
            if undefined > 0.01 * first:
                fault[design] = "the limit state is undefined where it matters"
            if progress:
                progress(design + 1, count)
    beta[fault != ""] = np.nan
    names, warning = np.full(count, used, dtype=object), np.full(count, "", dtype=object)
    return Analysis(beta, ndtr(-beta), error, names, alpha, -alpha * beta, fault, warning)


def _drawn(problem: Problem, seed: int, samples: int | None, design: int) -> Floats:
    total = int(samples or (2000 if problem.costly else 100_000))
    u = np.random.default_rng(seed).standard_normal((problem.dimensions, total))
    return np.asarray(problem.margins(u, np.asarray(design))[0])


def _estimate(value: Floats, error: Floats) -> Estimate:
    return Estimate(value, error, np.where(np.isnan(value), "the value is undefined", "").astype(object))


@np.errstate(all="ignore")
def expectation(problem: Problem, seed: int = 0, samples: int | None = None) -> Estimate:
    drawn = (_drawn(problem, seed, samples, design) for design in range(problem.count))
    value, error = np.array([(x.mean(), x.std() / np.sqrt(x.size)) for x in drawn]).T
    return _estimate(value, error)


@np.errstate(all="ignore")
def quantile(
    problem: Problem, p: Floats, method: str = "auto", seed: int = 0, samples: int | None = None
) -> Estimate:
    beta, alpha, _ = _design_points(problem, -ndtri(np.broadcast_to(p, problem.count)))
    return _estimate(problem.margins(-alpha * beta, np.arange(problem.count))[0], np.zeros(problem.count))
