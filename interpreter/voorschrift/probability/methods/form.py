"""The first- and second-order reliability methods for a single margin, and inverse FORM."""

import numpy as np
from scipy.special import log_ndtr

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats, Indices, dots, lengths
from ..normal import index_of
from ..results import Analysis, Finding, texts
from .corner import corner
from .limit_state import LimitState
from .search import SearchEnds, gradients, search, values_and_gradients
from .tuning import Tuning

# A correction of beta beyond this means that a paraboloid does not describe the limit state.
LARGEST_CORRECTION = 1.5
# Inverse FORM may end on a kink if no more than this, in beta, can be left to gain.
KINK_ALLOWANCE = 0.02
# The curvatures in n variables take 2 n^2 points.
MOST_CURVED_VARIABLES = 200


def form(state: LimitState, tuning: Tuning) -> Analysis:
    count = state.problem.count
    designs, origin = np.arange(count), np.zeros((state.dimensions, count))
    at_origin = state(origin, designs)
    side = np.where(at_origin < 0, -1.0, 1.0)
    # From the origin itself, a symmetric limit state could hold the search on a saddle.
    points = search(state, origin + 0.02 * _probes(state.dimensions)[:, :1], designs, tuning)

    def unsolved() -> Indices:
        # With the other sign the search has found the far side of a region.
        points.converged &= side * points.beta > -tuning.off_surface
        return np.flatnonzero(~points.converged & ~np.isnan(at_origin))

    flat = np.flatnonzero(~np.isfinite(points.gap) & ~np.isnan(at_origin))
    if flat.size:
        points.put(flat, search(state, _other_start(state, flat, side[flat]), flat, tuning))
    for design in unsolved():
        if kink := corner(state, points.u[:, design], design, tuning, side[design]):
            points.put(np.array([design]), kink)
    fault = texts(count)
    for design in unsolved():
        fault[design] = _why_not(points, design)
    fault[np.isnan(at_origin)] = "the limit state is undefined at the median of the random variables"
    return Analysis(points.beta, np.zeros(count), points.alpha, texts(count, "form"), fault, texts(count))


def _why_not(points: SearchEnds, design: int) -> str:
    if np.isfinite(points.gap[design]):
        return "FORM did not converge to a point on the limit state; method auto may do better"
    return "FORM did not converge: the limit state is flat or undefined on its way; method auto may do better"


def _probes(dimensions: int) -> Floats:
    """Fixed directions in opposite pairs, of length 1."""
    directions = np.random.default_rng(0).standard_normal((dimensions, 8))
    return np.hstack([directions, -directions]) / np.tile(lengths(directions), 2)


def _other_start(state: LimitState, designs: Indices, side: Floats) -> Floats:
    """For a flat start: the probe nearest to the other side, on the smallest sphere where that differs."""
    starts = np.zeros((state.dimensions, len(designs)))
    level = side * state(starts, designs)
    for radius in (8.0, 4.0, 2.0, 1.0):
        probes = radius * _probes(state.dimensions)
        values = side * np.array(
            [state(np.tile(probe[:, None], len(designs)), designs) for probe in probes.T]
        )
        values[~np.isfinite(values)] = np.inf
        starts = np.where(values.min(axis=0) < level, probes[:, values.argmin(axis=0)], starts)
    return starts


def sorm(state: LimitState, tuning: Tuning) -> Analysis:
    """FORM, corrected for the main curvatures at the design point by Hohenbichler's formula."""
    if state.dimensions > MOST_CURVED_VARIABLES:
        cause = Phrase(
            "SORM takes at most {0} random variables, not {1}", MOST_CURVED_VARIABLES, state.dimensions
        )
        return Analysis.of([Finding("sorm", fault=cause)] * state.problem.count, state.dimensions)
    first = form(state, tuning)
    beta, fault, points = first.beta.copy(), first.fault.copy(), first.u
    for design in np.flatnonzero(fault == "").tolist():
        side, distance = np.copysign(1.0, beta[design]), abs(beta[design])
        curvatures = side * _curvatures(state, points[:, design], first.alpha[:, design], design, tuning)
        hazard = np.exp(-(distance**2) / 2 - log_ndtr(-distance)) / np.sqrt(2 * np.pi)
        factors = 1 + hazard * curvatures
        log_pf = log_ndtr(-distance) - np.log(factors).sum() / 2
        if (factors > 0.02).all() and abs(index_of(log_pf) - distance) < LARGEST_CORRECTION:
            beta[design] = side * index_of(log_pf)
        else:
            fault[design] = "SORM does not apply: the limit state has a kink or bends too sharply"
    return Analysis(beta, first.error, first.alpha, texts(len(beta), "sorm"), fault, first.warning)


def _curvatures(state: LimitState, u: Floats, alpha: Floats, design: int, tuning: Tuning) -> Floats:
    """Positive where the limit state bends into the failure domain. NaN on a kink."""
    tangents = np.linalg.svd(alpha[None, :])[2][1:].T
    rows, columns = np.triu_indices(tangents.shape[1])
    directions = tangents[:, rows] + tangents[:, columns]

    def measured(step: float) -> Floats:
        offsets = step * np.hstack([directions, -directions, np.outer(alpha, [1, 0, -1])])
        values = state(u[:, None] + offsets, design)
        ahead, here, behind = values[-3:]
        bends = np.zeros((tangents.shape[1],) * 2)
        bends[rows, columns] = bends[columns, rows] = values[:-3].reshape(2, -1).sum(axis=0) - 2 * here
        own = np.diag(bends) / 4
        hessian = (bends - own[:, None] - own[None, :]) / (step * (ahead - behind))
        return np.linalg.eigvalsh(hessian) if np.isfinite(hessian).all() else np.full(len(hessian), np.nan)

    # On a kink the curvature that is measured grows as the step shrinks.
    step = max(10 * tuning.step, 0.01)
    fine, coarse = measured(step), measured(2 * step)
    return np.where(np.abs(fine - coarse) < 0.05 + 0.2 * np.abs(coarse), fine, np.nan)


def inverse_form(state: LimitState, beta: Floats, tuning: Tuning) -> tuple[Floats, Floats, Floats]:
    """The level that the margin stays above with index `beta`, its slope there, and where the search ended.

    The level is the least value on the sphere of radius beta, or the greatest for a negative beta. Without
    convergence, it and the slope are NaN.
    """
    count = len(beta)
    rows: Indices
    stride: Floats
    level, slope = np.full(count, np.nan), np.full(count, np.nan)
    rows, origin = np.arange(count), np.zeros((state.dimensions, count))
    alpha = gradients(state, origin, state(origin, rows), rows, tuning.step)
    flat = np.flatnonzero(~(lengths(alpha) > 0))
    if flat.size:
        alpha[:, flat] = -np.sign(beta[flat]) * _other_start(state, flat, np.sign(beta[flat]))
    alpha /= lengths(alpha)
    values, slopes_of = values_and_gradients(state, np.nan_to_num(-alpha * beta), rows, tuning.step)
    slopes, stride, ends = slopes_of(np.ones(count, dtype=bool)), np.ones(count), origin.copy()
    for _ in range(tuning.iterations):
        ends[:, rows] = -alpha * beta
        steepness = lengths(slopes)
        turn = slopes / steepness - alpha
        # What a full turn would gain if the limit state were a plane, in units of beta.
        gain = np.abs(beta) * dots(turn, turn) / 2
        stuck = stride < tuning.least_stride
        converged = (lengths(turn) * np.abs(beta) < tuning.off_normal) | (stuck & (gain < KINK_ALLOWANCE))
        level[rows[converged]], slope[rows[converged]] = values[converged], steepness[converged]
        going = ~converged & ~stuck & np.isfinite(gain)
        if not going.any():
            break
        trial = (alpha + stride * turn)[:, going]
        trial /= lengths(trial)
        # Some of the gain that the slope promises must come, or the steps would swing from side to side.
        wanted = (stride * steepness * gain / 4)[going]
        rows = rows[going]
        alpha, beta, values, slopes, stride = (x[..., going] for x in (alpha, beta, values, slopes, stride))
        reached, slopes_of = values_and_gradients(state, np.nan_to_num(-trial * beta), rows, tuning.step)
        better = np.sign(beta) * (values - reached) > wanted
        alpha, values = np.where(better, trial, alpha), np.where(better, reached, values)
        slopes[:, better] = slopes_of(better)
        stride = np.where(better, np.minimum(1.5 * stride, 1.0), stride / 2)
    return level, slope, ends
