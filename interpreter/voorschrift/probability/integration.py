"""Numerical integration for one design with few variables.

Along each of many parallel lines the places where a margin changes sign are found, which gives the
probability on that line exactly. The lines stand on a grid, which is refined until beta no longer changes.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .arrays import Floats, Indices, dots
from .budget import Budget
from .limit_state import evaluate, margins_in, negated, settled
from .normal import index_of, log_mass
from .problem import AllOf, Event, Problem
from .results import Finding

MOST_VARIABLES = 5
TOLERANCE = 1e-4
HALVINGS = 12
LINES_AT_ONCE = 4096


def integrate(problem: Problem, design: int, alpha: Floats, beta: float, budget: Budget) -> Finding:
    """`alpha` and `beta` are a first guess, or NaN. They aim the lines and set how far the grid reaches."""
    size = problem.dimensions
    if size > MOST_VARIABLES:
        return Finding(
            "integration", fault=f"integration takes at most {MOST_VARIABLES} random variables, not {size}"
        )
    # Slightly askew, so that no line runs along an edge that follows an axis.
    direction = np.nan_to_num(alpha) + 0.3 * np.sqrt(np.arange(2, size + 2)) / size * (-1) ** np.arange(size)
    axes = np.linalg.svd(direction[None, :])[2].T
    radius = np.sqrt(min(beta**2, 900) + 36) if np.isfinite(beta) else 10.0
    stops = np.linspace(-radius, radius, int(2 * radius / (0.02, 0.15, 0.4, 0.8, 1.0)[size - 1]) + 2)
    spacing = (1.0, 0.1, 0.5, 1.1, 1.4)[size - 1] * (2 if problem.costly else 1)
    stops = stops[:: 4 if problem.costly and size < 4 else 1]
    betas: list[float] = []
    spent = 0
    while True:
        grid = _grid(size - 1, spacing, radius)
        parts = range(0, grid.shape[1], LINES_AT_ONCE)
        sums = sum(_lines(problem, design, axes, grid[:, at : at + LINES_AT_ONCE], stops) for at in parts)
        finding = _finding(np.asarray(sums), radius)
        betas.append(finding.beta)
        cost = grid.shape[1] * (len(stops) + HALVINGS)
        spent += cost
        # Two grids may agree by chance where the edge has kinks, so a third is asked where it is cheap.
        last = betas[-3:] if size < 4 else betas[-2:]
        error = float(np.ptp(last)) if size > 1 else 0.0
        settled_down = size == 1 or (len(betas) >= (3 if size < 4 else 2) and not error > TOLERANCE)
        if settled_down or (len(betas) > 1 and spent + 2.5 * cost > budget.nodes):
            break
        spacing /= 2.5 ** (1 / (size - 1))
    if not finding.fault and not error <= budget.worst / 4:
        return replace(finding, fault="integration did not converge: beta still changes with the grid")
    return replace(finding, error=error)


def _grid(size: int, spacing: float, radius: float) -> Floats:
    if size == 0:
        return np.zeros((0, 1))
    half = np.arange(spacing / 2, radius, spacing)
    points = np.array(np.meshgrid(*[np.concatenate([-half[::-1], half])] * size)).reshape(size, -1)
    return points[:, dots(points, points) < radius**2]


def _lines(problem: Problem, design: int, axes: Floats, grid: Floats, stops: Floats) -> Floats:
    """Unscaled: the probabilities of failed, held and undefined, and then the moment of failure."""
    feet, count = axes[:, 1:] @ grid, grid.shape[1]
    used = np.array(margins_in(problem.failure, problem.observed))

    def margins_at(lines: Indices, places: Floats) -> Floats:
        return evaluate(problem, feet[:, lines] + axes[:, :1] * places, design)

    scan = margins_at(np.repeat(np.arange(count), len(stops)), np.tile(stops, count))[used]
    scan = scan.reshape(len(used), count, len(stops))

    def margin_at(margin: Indices, lines: Indices, places: Floats) -> Floats:
        return np.asarray(margins_at(lines, places)[used[margin], np.arange(len(lines))])

    margin, lines, cell = np.nonzero(np.diff(_kinds(scan), axis=2))
    seen = (
        margin,
        lines,
        stops[cell],
        stops[cell + 1],
        scan[margin, lines, cell],
        scan[margin, lines, cell + 1],
    )
    brackets = zip(seen, *_hidden_brackets(scan, stops, margin_at), strict=True)
    margin, lines, low, high, at_low, at_high = (np.concatenate(part) for part in brackets)
    for _ in range(HALVINGS if lines.size else 0):
        middle = (low + high) / 2
        values = margin_at(margin, lines, middle)
        same = _kinds(values) == _kinds(at_low)
        low, at_low = np.where(same, middle, low), np.where(same, values, at_low)
        high, at_high = np.where(same, high, middle), np.where(same, at_high, values)
    crossings = low + (high - low) * np.nan_to_num(at_low / (at_low - at_high), nan=0.5)

    lines = np.concatenate([lines, np.arange(count), np.arange(count)])
    places = np.concatenate([crossings, np.full(count, -np.inf), np.full(count, np.inf)])
    order = np.lexsort((places, lines))
    lines, places = lines[order], places[order]
    within = lines[1:] == lines[:-1]
    lines, start, end = lines[1:][within], places[:-1][within], places[1:][within]
    margins = margins_at(lines, (np.maximum(start, stops[0]) + np.minimum(end, stops[-1])) / 2)
    density = np.exp(-dots(grid, grid) / 2)[lines]
    mass = density * np.exp(log_mass(start, end))

    def given(event: Event) -> Floats:
        return settled(event if problem.observed is None else AllOf((event, problem.observed)), margins)

    failed, held = given(problem.failure), given(negated(problem.failure))
    along = density * (np.exp(-(start**2) / 2) - np.exp(-(end**2) / 2)) / np.sqrt(2 * np.pi)
    moment = feet[:, lines] @ (mass * (failed < 0)) + axes[:, 0] * (along @ (failed < 0))
    return np.concatenate([[mass @ (failed < 0), mass @ (held < 0), mass @ np.isnan(failed)], moment])


def _hidden_brackets(
    scan: Floats, stops: Floats, margin_at: Callable[[Indices, Indices, Floats], Floats]
) -> list[tuple[np.ndarray, ...]]:
    """Where a margin dips towards zero and back, it may cross twice between two stops."""
    size = np.abs(scan)
    before, here, after = size[..., :-2], size[..., 1:-1], size[..., 2:]
    margin, lines, cell = np.nonzero(
        (here < before) & (here <= after) & (2 * here < np.maximum(before, after))
    )
    three = scan[margin, lines, cell + np.arange(3)[:, None]]
    one_side = (three < 0).all(axis=0) | (three >= 0).all(axis=0)
    margin, lines, cell, three = margin[one_side], lines[one_side], cell[one_side], three[:, one_side]
    if not cell.size:
        return []
    side = np.where(three[1] < 0, -1.0, 1.0)
    place, least, reach = stops[cell + 1], side * three[1], stops[1] - stops[0]
    for _ in range(HALVINGS):
        reach /= 2
        for trial in (place - reach, place + reach):
            values = side * margin_at(margin, lines, trial)
            place, least = np.where(values < least, trial, place), np.fmin(values, least)
    left = (margin, lines, stops[cell], place, three[0], side * least)
    right = (margin, lines, place, stops[cell + 2], side * least, three[2])
    return [tuple(part[least < 0] for part in bracket) for bracket in (left, right)]


def _kinds(values: Floats) -> np.ndarray:
    return np.asarray((values < 0).astype(np.int8) + 2 * np.isnan(values).astype(np.int8))


def _finding(sums: Floats, radius: float) -> Finding:
    failed, held, undefined = sums[:3]
    if not sums[:3].any():
        return Finding("integration", fault="what is observed cannot occur")
    rare = min(failed + undefined, held)
    beta = float(index_of(np.log(rare) - np.log(sums[:3].sum())))
    finding = Finding("integration", beta if rare < held else -beta, alpha=-sums[3:])
    if not undefined and beta**2 > radius**2 - 16:
        return replace(
            finding, fault=f"integration found no limit state within {radius:.0f} standard deviations"
        )
    return finding.with_undefined(undefined / rare if undefined else 0.0)
