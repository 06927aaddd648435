"""The standard normal space of one analysis, and the frame that belongs to points in it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.columns.data import Column, Lists
from voorschrift.columns.flags import Array, Flags, merged, pick, with_fault
from voorschrift.engine import lists
from voorschrift.engine.branches import symbol_flags
from voorschrift.engine.frame import Frame
from voorschrift.engine.random.variables import draw_name
from voorschrift.probability import copula_from_pearson
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf

_ROUNDING = 1e-9


def variable_counts(symbol: Symbol, frame: Frame) -> Array:
    """How many dimensions a variable takes in each row: one, or one for each item of its list."""
    body = symbol.declared(s.Random).body
    if not isinstance(body, s.Comprehension):
        return np.ones(frame.size, dtype=np.intp)
    return np.bincount(lists.looped(body, frame)[1], minlength=frame.size)


@dataclass
class NormalSpace:
    """For rows of `frame` that have the same number of dimensions."""

    frame: Frame
    places: dict[Symbol, slice]
    dimensions: int
    correlated: list[int] = field(default_factory=list)
    factor: Array = field(default_factory=lambda: np.zeros((0, 0, 0)))  # lower triangular, for each row
    flags: Flags = field(default_factory=dict)

    @staticmethod
    def of(frame: Frame, counts: dict[Symbol, int]) -> "NormalSpace":
        ends = np.cumsum([0, *counts.values()]).tolist()
        space = NormalSpace(
            frame, dict(zip(counts, map(slice, ends, ends[1:]), strict=True)), max(ends[-1], 1)
        )
        space._correlate()
        return space

    def at(self, u: Array, rows: Array) -> Frame:
        """The frame for the independent standard normal points `u`, one in each column."""
        normal = list(u)
        for i, place in enumerate(self.correlated):
            terms = [pick(self.factor[i, j], rows) * u[self.correlated[j]] for j in range(i + 1)]
            normal[place] = sum(terms[1:], start=terms[0])
        return self._with_draws(normal, rows)

    def _with_draws(self, normal: list[Array], rows: Array) -> Frame:
        size = normal[0].size
        draws = {draw_name(x): self.column(normal[place], x, size) for x, place in self.places.items()}
        return self.frame.sampling(rows, size, draws)

    @staticmethod
    def column(dimensions: list[Array], symbol: Symbol, size: int) -> Column:
        """One variable's dimensions, as a number or a list for each row."""
        if not isinstance(symbol.type, ListOf):
            return Column(dimensions[0])
        items = np.stack(dimensions, axis=1).ravel() if dimensions else np.zeros(0)
        return Column(Lists.consecutive(np.full(size, len(dimensions)), Column(items)))

    def influence(self, alpha: Array, rows: Array) -> Array:
        """Influence by variable. Among correlated ones, `alpha` itself would depend on their order."""
        if not self.correlated:
            return alpha
        inverse = np.linalg.pinv(np.moveaxis(self.factor[:, :, rows], -1, 0))
        result = alpha.copy()
        result[self.correlated] = np.einsum("in,nij->jn", alpha[self.correlated], inverse)
        length = np.linalg.norm(result, axis=0)
        return np.asarray(result / np.where(length > 0, length, 1))

    def _correlate(self) -> None:
        pairs = {
            each: [
                name.target for name in each.declared(s.Correlation).variables if name.target in self.places
            ]
            for symbol in self.places
            for each in symbol.correlations
        }
        whole = {
            each: (pair[0], pair[1]) for each, pair in pairs.items() if len(pair) == 2 and pair[0] and pair[1]
        }
        symbols = [symbol for symbol in self.places if any(symbol in pair for pair in whole.values())]
        if not symbols:
            return
        matrix = np.repeat(np.eye(len(symbols))[:, :, None], self.frame.size, axis=2)
        for each, (first, second) in whole.items():
            i, j = symbols.index(first), symbols.index(second)
            matrix[i, j] = matrix[j, i] = self._copula(each, first, second)
        self.correlated = [self.places[symbol].start for symbol in symbols]
        self.factor, possible = _cholesky(matrix)
        text = "these correlations contradict each other"
        self.flags = with_fault(self.flags, ~possible, text, next(iter(whole)).declaration.name.span)

    def _copula(self, symbol: Symbol, first: Symbol, second: Symbol) -> Array:
        correlation = symbol.declared(s.Correlation)
        stated = self.frame.evaluate(correlation.body)
        wanted = np.broadcast_to(stated.array, self.frame.size)
        copula = np.where(np.abs(wanted) <= 1, wanted, np.nan)
        flags = merged(self.flags, stated.flags, symbol_flags(symbol, self.frame))
        span = correlation.body.span
        flags = with_fault(
            flags, np.isnan(copula), "a correlation lies between -1 and 1, not {}", span, wanted
        )
        if correlation.kind.text == "pearson":
            median = self._with_draws([np.zeros(wanted.size)] * self.dimensions, np.arange(wanted.size))
            flags = merged(flags, median.value(first).flags, median.value(second).flags)
            with np.errstate(all="ignore"):
                copula = copula_from_pearson(_Variable(self, first), _Variable(self, second), copula)
            text = "these two distributions cannot reach a Pearson correlation of {}"
            flags = with_fault(flags, np.isnan(copula), text, span, wanted)
        self.flags = flags
        return np.nan_to_num(copula)


@dataclass(frozen=True)
class _Variable:
    """A variable of the ruleset as a distribution, with the rows of the frame along the last axis."""

    space: NormalSpace
    symbol: Symbol

    def from_normal(self, u: ArrayLike) -> Array:
        points, rows = np.broadcast_arrays(np.asarray(u, dtype=float), np.arange(self.space.frame.size))
        frame = self.space._with_draws([points.ravel()] * self.space.dimensions, rows.ravel())
        return np.broadcast_to(frame.value(self.symbol).array, points.size).reshape(points.shape)


def _cholesky(matrix: Array) -> tuple[Array, Array]:
    """Also for a correlation of 1, which LAPACK refuses. The rows run along the last axis."""
    factor = np.zeros_like(matrix)
    for j in range(len(matrix)):
        rest = matrix[j:, j] - np.einsum("ikn,kn->in", factor[j:, :j], factor[j, :j])
        pivot = np.sqrt(np.maximum(rest[0], _ROUNDING**2))
        factor[j:, j] = np.where(rest[0] > _ROUNDING**2, rest / pivot, 0)
    error = np.abs(np.einsum("ikn,jkn->ijn", factor, factor) - matrix).max(axis=(0, 1))
    return factor, error < _ROUNDING**0.5
