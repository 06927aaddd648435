"""`solve`: for each row, where in a range an equation holds or a condition turns."""

from dataclasses import dataclass

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, Flags, lifted, merged, only_in, rows_with, with_fault
from voorschrift.engine.budget import SOLVE_ROW, SOLVE_STEP
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, Quantity

_SCAN_STEPS = 64
_COSTLY_SCAN_STEPS = 8
_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class _Precision:
    root: float  # relative error in the root
    sides: float  # the two sides count as equal within this, relatively
    probe: float  # how far beside the root to look, relatively, to tell a steep root from a jump


_FULL = _Precision(4 * float(np.finfo(float).eps), 1e-9, 1e-7)
# A model or a sampled analysis is no smoother than this, and each further step would take as long again.
_COSTLY = _Precision(1e-6, 2e-3, 1e-3)


def at_trial(expr: s.Solve, frame: Frame, rows: Array | None, trial: Column) -> Frame:
    """The frame in which the variable has the value `trial`."""
    target = expr.variable.target
    return frame.inner(rows, replaced={target: trial} if target else None, local={expr.variable.text: trial})


@dataclass(frozen=True)
class _Equation:
    expr: s.Solve
    frame: Frame
    ends: tuple[Array, Array]  # of the range, for each row of the frame

    @property
    def operator(self) -> str | None:
        condition = self.expr.condition
        if isinstance(condition, s.Relation) and len(condition.operators) == 1:
            is_numeric = isinstance(condition.operands[0].type, Quantity)
            return condition.operators[0].text if is_numeric and condition.operators[0].text != "!=" else None
        return None

    def sides(self, x: Array, rows: Array) -> tuple[Array, Array, Flags]:
        """The left and the right side, such that a condition holds where the left one is the greater."""
        self.frame.budget.spend(SOLVE_STEP + SOLVE_ROW * rows.size, self.expr.span)
        inner = at_trial(self.expr, self.frame, rows, Column(x))
        condition = self.expr.condition
        if self.operator and isinstance(condition, s.Relation):
            left, right = (inner.evaluate(side) for side in condition.operands)
            left, right = (right, left) if "<" in self.operator else (left, right)
            return left.array, right.array, merged(left.flags, right.flags)
        holds = evaluate_as(condition, BOOLEAN, inner)
        return np.where(holds.array, 1.0, -1.0), np.asarray(0.0), holds.flags

    def residual(self, x: Array, rows: Array) -> Array:
        left, right, flags = self.sides(x, rows)
        if self.operator in ("<", ">"):
            # Clear of what counts as equal, so that the condition holds however it is computed again.
            right = decimals.highest_same(decimals.highest_same(right))
        with np.errstate(all="ignore"):
            gap = np.clip(left - right, -1e300, 1e300)
        if (at_end := (x == self.ends[0][rows]) | (x == self.ends[1][rows])).any():
            gap = np.where(at_end & decimals.same(left, right), 0.0, gap)
        if self.operator != "==":
            # A condition may hold on a whole stretch with equal sides; the edge of that stretch is wanted.
            gap = np.where(gap == 0, -1e-300 if self.operator in ("<", ">") else 1e-300, gap)
        return np.broadcast_to(np.where(rows_with(flags), np.nan, gap), x.shape).copy()


def solve(expr: s.Solve, frame: Frame) -> Column:
    ends = [frame.evaluate(part) for part in (expr.lower, expr.upper, expr.within) if part]
    arrays = [*(end.array for end in ends), np.asarray(0.0)]
    lower, upper, within = (np.broadcast_to(array, frame.size) for array in arrays[:3])
    flags = merged(*(end.flags for end in ends))
    sound_range = np.isfinite(lower) & np.isfinite(upper) & (lower < upper) & (within >= 0)
    flags = with_fault(flags, ~sound_range, "`solve` needs a finite range from low to high", expr.span)
    rows = np.flatnonzero(np.broadcast_to(~rows_with(flags), frame.size))
    roots = np.full(frame.size, np.nan)
    if rows.size:
        problem = _Equation(expr, frame, (lower, upper))
        roots[rows], found = _roots(problem, rows, lower[rows], upper[rows], within[rows])
        flags = merged(flags, lifted(found, rows, frame.size))
    return Column(roots, flags)


def _roots(problem: _Equation, rows: Array, lower: Array, upper: Array, within: Array) -> tuple[Array, Flags]:
    expr = problem.expr
    precision = _COSTLY if expr.condition.costly else _FULL
    if problem.operator == "==" and not expr.condition.costly:
        within = np.zeros(rows.size)  # only a close look tells a root from a jump
    roots, last_tried = _refine(problem, rows, lower, upper, within, precision)
    if (again := np.flatnonzero(np.isnan(roots))).size:
        low, high, faulty = _scan(problem, rows[again], lower[again], upper[again])
        last_tried[again] = np.where(np.isnan(faulty), last_tried[again], faulty)
        again, low, high = (array[~np.isnan(low)] for array in (again, low, high))
        if again.size:
            roots[again], last_tried[again] = _refine(
                problem, rows[again], low, high, within[again], precision
            )
    lost = np.isnan(roots)
    if problem.operator != "==" and not expr.condition.costly:
        roots = _as_written(problem, rows, roots)
    left, right, flags = problem.sides(np.where(lost, last_tried, roots), rows)
    what = "the two sides are equal nowhere" if problem.operator == "==" else "the condition does not turn"
    text = Phrase(
        "`solve` finds no `{0}`: {1} in {2} .. {3}",
        expr.variable.text,
        what,
        expr.lower.span.text,
        expr.upper.span.text,
    )
    flags = with_fault(flags, lost, text, expr.span)
    if problem.operator != "==":
        return roots, flags
    with np.errstate(all="ignore"):
        gap = np.broadcast_to(left - right, rows.shape)
        equal = np.isfinite(gap) & (abs(gap) <= precision.sides * np.maximum(np.abs(left), np.abs(right)))
    doubtful = ~equal & ~rows_with(flags)
    if (at := np.flatnonzero(doubtful & (within == 0))).size:
        reach = precision.probe * np.maximum(abs(roots), 1e-6 * (upper - lower))
        beside = [np.clip(roots + sign * reach, lower, upper)[at] for sign in (-1, 1)]
        # Towards a root the gap dwindles. What lies across a jump, however far off, does not show that.
        before = np.fmax(*(problem.residual(x, rows[at]) * np.sign(gap[at]) for x in beside))
        jumps = np.zeros(rows.shape, dtype=bool)
        jumps[at] = ~(np.isfinite(gap[at]) & (abs(gap[at]) <= 0.1 * before))
        text = Phrase("`solve` finds no `{0}`: the two sides jump past each other", expr.variable.text)
        flags = with_fault(flags, jumps, text, expr.span)
    if (at := np.flatnonzero(coarse := doubtful & (within > 0))).size:
        roots[at], closer = _roots(problem, rows[at], lower[at], upper[at], np.zeros(at.size))
        flags = merged(only_in(~coarse, flags), lifted(closer, at, rows.size))
    return roots, flags


def _as_written(problem: _Equation, rows: Array, roots: Array) -> Array:
    """`floor(v) >= 3` turns where `v` begins to count as 3, and the answer to that is 3."""
    written = decimals.shortened(roots, np.abs(roots))
    beside = (written != roots) & (np.abs(written - roots) <= 4 * decimals.TOLERANCE * np.abs(roots))
    beside &= (problem.ends[0][rows] <= written) & (written <= problem.ends[1][rows])
    if (at := np.flatnonzero(beside)).size:
        at = at[problem.residual(written[at], rows[at]) > 0]
        roots[at] = written[at]
    return roots


def _refine(
    problem: _Equation, rows: Array, lower: Array, upper: Array, within: Array, precision: _Precision
) -> tuple[Array, Array]:
    """The roots, NaN where there is none, and a point at which to look for the cause of that."""
    from scipy.optimize.elementwise import find_root

    # Each row is scaled to its own tolerance, so that no row's result depends on another row.
    tolerance = np.maximum(within, (upper - lower) * precision.root * 1e-9)
    unit = 2.0 ** np.floor(np.log2(tolerance))
    faulty = lower.copy()

    def residual(steps: Array, at: Array) -> Array:
        at = at.astype(np.intp)
        gap = problem.residual(steps * unit[at], rows[at])
        faulty[at[np.isnan(gap)]] = (steps * unit[at])[np.isnan(gap)]
        return gap

    tolerances = {"xatol": 1.0, "xrtol": precision.root, "fatol": 0.0, "frtol": 0.0}
    with np.errstate(all="ignore"):
        found = find_root(
            residual,
            (lower / unit, upper / unit),
            args=(np.arange(rows.size),),
            tolerances=tolerances,
            maxiter=_MOST_ITERATIONS,
        )
    sound = found.success & ~np.isnan(found.f_bracket[0]) & ~np.isnan(found.f_bracket[1])
    steps = found.x if problem.operator == "==" else np.where(found.f_bracket[0] > 0, *found.bracket)
    return np.where(sound, steps * unit, np.nan), faulty


def _scan(problem: _Equation, rows: Array, lower: Array, upper: Array) -> tuple[Array, Array, Array]:
    """The first step of the range in which the residual changes sign, and a point where it is undefined."""
    steps = _COSTLY_SCAN_STEPS if problem.expr.condition.costly else _SCAN_STEPS
    low, high, faulty = np.full((3, rows.size), np.nan)
    before = np.full((2, rows.size), np.nan)
    shares = np.linspace(0, 1, steps + 1)
    # An end such as ln(0) may be undefined with the root just beside it.
    for share in np.sort([*shares, 1e-12, 1 - 1e-12]):
        if not (open_ := np.flatnonzero(np.isnan(low))).size:
            break
        x = lower[open_] * (1 - share) + upper[open_] * share
        gap = problem.residual(x, rows[open_])
        turned = np.sign(gap) * np.sign(before[1, open_]) <= 0
        low[open_[turned]], high[open_[turned]] = before[0, open_[turned]], x[turned]
        faulty[open_[np.isnan(gap)]] = x[np.isnan(gap)]
        before[:, open_] = x, gap
    return low, high, faulty
