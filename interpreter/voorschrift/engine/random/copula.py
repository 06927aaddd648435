"""The correlations of one analysis, given the variables that `with` has fixed."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.columns.data import Column
from voorschrift.columns.flags import LACKS, Array, Flags, merged, only_in, pick, rows_with, with_fault
from voorschrift.engine.branches import symbol_flags
from voorschrift.engine.frame import Frame
from voorschrift.engine.random.variables import draw_name, drawn_value, normal_value
from voorschrift.probability import copula_from_pearson
from voorschrift_dsl.checker.dependencies import correlated_with
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Copula:
    """Correlated draws are `shift` plus `factor` times independent ones. Rows run along the last axis."""

    places: list[int] = field(default_factory=list)  # the dimensions that take part
    factor: Array = field(default_factory=lambda: np.zeros((0, 0, 0)))  # lower triangular
    shift: Array = field(default_factory=lambda: np.zeros((0, 0)))
    flags: Flags = field(default_factory=dict)

    def applied(self, u: Array, rows: Array) -> list[Array]:
        normal = list(u)
        for i, place in enumerate(self.places):
            terms = [pick(self.factor[i, j], rows) * u[self.places[j]] for j in range(i + 1)]
            normal[place] = sum(terms, start=self.shift[i][rows])
        return normal

    def influence(self, alpha: Array, rows: Array) -> Array:
        """Influence by variable. Among correlated ones, `alpha` itself would depend on their order."""
        if not self.places:
            return alpha
        inverse = np.linalg.pinv(np.moveaxis(self.factor[:, :, rows], -1, 0))
        result = alpha.copy()
        result[self.places] = np.einsum("in,nij->jn", alpha[self.places], inverse)
        length = np.linalg.norm(result, axis=0)
        return np.asarray(result / np.where(length > 0, length, 1))


def copula_of(frame: Frame, places: dict[Symbol, slice]) -> Copula:
    """Variables that the event leaves out take part too: they may be fixed, or show a contradiction."""
    drawn = [symbol for symbol in places if symbol.correlations]
    others = _by_name({member for symbol in drawn for member in correlated_with(symbol)} - set(drawn))
    if not drawn:
        return Copula()
    fixed = [symbol for symbol in others if symbol in frame.all_replaced]
    members = [*fixed, *drawn, *(symbol for symbol in others if symbol not in fixed)]
    matrix = np.repeat(np.eye(len(members))[:, :, None], frame.size, axis=2)
    correlations = _by_name({each for symbol in members for each in symbol.correlations})
    flags: Flags = {}
    for each in correlations:
        first, second = (name.target for name in each.declared(s.Correlation).variables if name.target)
        i, j = members.index(first), members.index(second)
        found = _coefficient(each, first, second, frame)
        matrix[i, j] = matrix[j, i] = found.array
        # A design need not give the inputs of a variable that the analysis does without.
        needed = max(i, j) < len(fixed) + len(drawn)
        flags = merged(flags, found.flags if needed else only_in(~rows_with(found.flags, LACKS), found.flags))
    factor, possible = _cholesky(matrix)
    text = "these correlations contradict each other"
    flags = with_fault(flags, ~possible, text, correlations[0].declaration.name.span)
    own = slice(len(fixed), len(fixed) + len(drawn))
    behind, flags = _behind(fixed, factor, frame, flags)
    shift = np.einsum("ikn,kn->in", factor[own, : len(fixed)], behind)
    return Copula([places[symbol].start for symbol in drawn], factor[own, own], shift, flags)


def _by_name(symbols: Iterable[Symbol]) -> list[Symbol]:
    return sorted(symbols, key=lambda symbol: symbol.name)


def _behind(fixed: list[Symbol], factor: Array, frame: Frame, flags: Flags) -> tuple[Array, Flags]:
    """The independent draws that give the fixed variables their values."""
    draws = np.zeros((len(fixed), frame.size))
    for at, symbol in enumerate(fixed):
        span, matters = (
            symbol.declaration.name.span,
            factor[at + 1 :, at].any(axis=0) | factor[at, :at].any(axis=0),
        )
        if symbol.varies - {symbol} - frame.all_replaced:
            text = f"`{symbol.name}` is correlated, so `with` can fix it only with its random parameters"
            flags = with_fault(flags, matters, text, span)
            continue
        normal = normal_value(symbol, frame.value(symbol), frame)
        rest = normal.array - np.einsum("kn,kn->n", factor[at, :at], draws[:at])
        free = factor[at, at] > _ROUNDING**0.5
        sound = np.isfinite(rest) & (free | (np.abs(rest) < _ROUNDING**0.5))
        text = f"`{symbol.name}` is fixed at a value that it cannot have, so nothing can follow it"
        flags = with_fault(merged(flags, only_in(matters, normal.flags)), matters & ~sound, text, span)
        np.divide(rest, factor[at, at], out=draws[at], where=sound & free)
    return draws, flags


def _coefficient(symbol: Symbol, first: Symbol, second: Symbol, frame: Frame) -> Column:
    """The correlation of the standard normals; 0 where it is in fault."""
    correlation = symbol.declared(s.Correlation)
    stated, span = frame.evaluate(correlation.body), correlation.body.span
    wanted = np.broadcast_to(stated.array, frame.size)
    copula = np.where(np.abs(wanted) <= 1, wanted, np.nan)
    flags = merged(stated.flags, symbol_flags(symbol, frame))
    flags = with_fault(flags, np.isnan(copula), "a correlation lies between -1 and 1, not {}", span, wanted)
    if correlation.kind.text == "pearson":
        pair = _Variable(first, frame), _Variable(second, frame)
        flags = merged(flags, *(variable.at(np.zeros(frame.size)).flags for variable in pair))
        with np.errstate(all="ignore"):
            copula = copula_from_pearson(*pair, copula)
        text = "these two distributions cannot reach a Pearson correlation of {}"
        flags = with_fault(flags, np.isnan(copula), text, span, wanted)
    return Column(np.where(rows_with(flags), 0.0, copula), flags)


@dataclass(frozen=True)
class _Variable:
    """A variable of the ruleset as a distribution, with a draw for each row of the frame."""

    symbol: Symbol
    frame: Frame

    def at(self, u: Array) -> Column:
        return drawn_value(self.symbol, self.frame.inner(local={draw_name(self.symbol): Column(u)}))

    def from_normal(self, u: ArrayLike) -> Array:
        return np.broadcast_to(self.at(np.asarray(u, dtype=float)).array, self.frame.size)


def _cholesky(matrix: Array) -> tuple[Array, Array]:
    """Also for a correlation of 1, which LAPACK refuses. The rows run along the last axis."""
    factor = np.zeros_like(matrix)
    for j in range(len(matrix)):
        rest = matrix[j:, j] - np.einsum("ikn,kn->in", factor[j:, :j], factor[j, :j])
        pivot = np.sqrt(np.maximum(rest[0], _ROUNDING**2))
        factor[j:, j] = np.where(rest[0] > _ROUNDING**2, rest / pivot, 0)
    error = np.abs(np.einsum("ikn,jkn->ijn", factor, factor) - matrix).max(axis=(0, 1))
    return factor, error < _ROUNDING**0.5
