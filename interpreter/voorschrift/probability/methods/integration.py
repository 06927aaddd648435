"""Numerical integration for one design with few variables.

Parallel lines, on each of which the probability is exact, stand on a grid. That is refined until beta no
longer changes.
"""

from dataclasses import replace

import numpy as np

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats, dots
from ..normal import index_of
from ..problem import Problem
from ..results import Finding
from .lines import HALVINGS, along_lines
from .tuning import Tuning

MOST_VARIABLES = 5
TOLERANCE = 1e-4
LINES_AT_ONCE = 4096


def integrate(problem: Problem, design: int, alpha: Floats, beta: float, tuning: Tuning) -> Finding:
    """`alpha` and `beta` are a first guess, or NaN. They aim the lines and set how far the grid reaches."""
    size = problem.dimensions
    if size > MOST_VARIABLES:
        return Finding(
            "integration",
            fault=Phrase("integration takes at most {0} random variables, not {1}", MOST_VARIABLES, size),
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
        sums = sum(_sums(problem, design, axes, grid[:, at : at + LINES_AT_ONCE], stops) for at in parts)
        finding = _finding(np.asarray(sums), radius)
        betas.append(finding.beta)
        cost = grid.shape[1] * (len(stops) + HALVINGS)
        spent += cost
        # Two grids may agree by chance where the edge has kinks, so a third is asked where it is cheap.
        last = betas[-3:] if size < 4 else betas[-2:]
        error = float(np.ptp(last)) if size > 1 else 0.0
        settled_down = size == 1 or (len(betas) >= (3 if size < 4 else 2) and not error > TOLERANCE)
        if settled_down or (len(betas) > 1 and spent + 2.5 * cost > tuning.nodes):
            break
        spacing /= 2.5 ** (1 / (size - 1))
    if not finding.fault and not error <= tuning.worst / 4:
        return replace(finding, fault="integration did not converge: beta still changes with the grid")
    return replace(finding, error=error)


def _grid(size: int, spacing: float, radius: float) -> Floats:
    if size == 0:
        return np.zeros((0, 1))
    half = np.arange(spacing / 2, radius, spacing)
    points = np.array(np.meshgrid(*[np.concatenate([-half[::-1], half])] * size)).reshape(size, -1)
    return points[:, dots(points, points) < radius**2]


def _sums(problem: Problem, design: int, axes: Floats, grid: Floats, stops: Floats) -> Floats:
    """Unscaled: the probabilities of failed, held and undefined, and then the moment of failure."""
    found = along_lines(problem, design, axes[:, 0], axes[:, 1:] @ grid, stops)
    density = np.exp(-dots(grid, grid) / 2)
    return np.concatenate(
        [np.array([found.failed, found.held, found.undefined]) @ density, found.moments @ density]
    )


def _finding(sums: Floats, radius: float) -> Finding:
    failed, held, undefined = sums[:3]
    if not sums[:3].any():
        return Finding("integration", fault="what is observed cannot occur")
    rare = min(failed + undefined, held)
    beta = float(index_of(np.log(rare) - np.log(sums[:3].sum())))
    finding = Finding("integration", beta if rare < held else -beta, alpha=-sums[3:])
    if not undefined and beta**2 > radius**2 - 16:
        return replace(
            finding,
            fault=Phrase("integration found no limit state within {0} standard deviations", f"{radius:.0f}"),
        )
    return finding.with_undefined(undefined / rare if undefined else 0.0)
