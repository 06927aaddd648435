"""The correlations of one analysis, given the variables that `with` has fixed."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.columns.data import Column, Lists
from voorschrift.columns.flags import LACKS, Array, Flags, merged, only_in, pick, rows_with, with_fault
from voorschrift.columns.plain import all_flags
from voorschrift.engine.branches import symbol_flags
from voorschrift.engine.frame import Frame
from voorschrift.engine.random.variables import (
    as_column,
    draw_name,
    drawn_value,
    normal_value,
    padded,
    variable_counts,
)
from voorschrift.probability import copula_from_pearson
from voorschrift_dsl.checker.dependencies import correlated_with
from voorschrift_dsl.checker.distributions import is_discrete
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf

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
        if not self.places:
            return normal
        own, rows = u[self.places], np.asarray(0) if self.shift.shape[1] == 1 else rows
        if not rows.ndim:
            mixed = self.factor[:, :, rows] @ own + self.shift[:, rows, None]
        else:
            # Column by column, since a matrix for each point would fill the memory.
            mixed = self.shift[:, rows]
            for j, independent in enumerate(own):
                mixed[j:] += self.factor[j:, j][:, rows] * independent
        for place, draws in zip(self.places, mixed, strict=True):
            normal[place] = draws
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


def bystanders(variables: Collection[Symbol]) -> list[Symbol]:
    """The other variables that correlations join to these. They may be fixed, or show a contradiction."""
    return _by_name({x for symbol in variables for x in correlated_with(symbol)}.difference(variables))


def copula_of(frame: Frame, places: dict[Symbol, slice]) -> Copula:
    drawn = [symbol for symbol in places if symbol.correlations]
    if not drawn:
        return Copula()
    others = bystanders(drawn)
    fixed = [symbol for symbol in others if symbol in frame.all_replaced]
    counts = {x: int(variable_counts(x, frame).max()) for x in others}
    counts |= {x: places[x].stop - places[x].start for x in drawn}
    members = [*fixed, *drawn, *(symbol for symbol in others if symbol not in fixed)]
    ends = np.cumsum([0, *(counts[x] for x in members)]).tolist()
    parts = {x: _Variable(x, frame, slice(*part)) for x, part in zip(members, pairwise(ends), strict=True)}
    own = slice(ends[len(fixed)], ends[len(fixed) + len(drawn)])
    correlations = _by_name({each for symbol in members for each in symbol.correlations})
    span = correlations[0].declaration.name.span
    frame.budget.admit(ends[-1] ** 2 * frame.size, span)
    matrix = np.repeat(np.eye(ends[-1])[:, :, None], frame.size, axis=2)
    flags: Flags = {}
    for each in correlations:
        first, second = (parts[name.target] for name in each.declared(s.Correlation).variables if name.target)
        block, more = _coefficients(each, first, second, frame)
        matrix[first.part, second.part], matrix[second.part, first.part] = block, block.swapaxes(0, 1)
        # A design need not give the inputs of a variable that the analysis does without.
        needed = {first.symbol, second.symbol} <= {*fixed, *drawn}
        flags = merged(flags, more if needed else only_in(~rows_with(more, LACKS), more))
    matrix[np.diag_indices(ends[-1])] = 1.0
    factor, possible = _cholesky(matrix)
    flags = with_fault(flags, ~possible, "these correlations contradict each other", span)
    behind = np.zeros((own.start, frame.size))
    for symbol in fixed:
        flags = _fill_in(behind, parts[symbol], factor, flags)
    shift = np.einsum("ikn,kn->in", factor[own, : own.start], behind)
    dimensions = [at for symbol in drawn for at in range(places[symbol].start, places[symbol].stop)]
    return Copula(dimensions, factor[own, own], shift, flags)


def _by_name(symbols: Iterable[Symbol]) -> list[Symbol]:
    return sorted(symbols, key=lambda symbol: symbol.name)


@dataclass(frozen=True)
class _Variable:
    """A variable of the ruleset as a distribution, by item and by row of the frame."""

    symbol: Symbol
    frame: Frame
    part: slice  # its place in the matrix

    @property
    def count(self) -> int:
        return int(self.part.stop - self.part.start)

    def at(self, u: float) -> Column:
        draws = as_column([np.full(self.frame.size, u)] * self.count, self.symbol, self.frame.size)
        return drawn_value(self.symbol, self.frame.inner(local={draw_name(self.symbol): draws}))

    def numbers(self, column: Column) -> Array:
        found = padded(column.data, self.count) if isinstance(column.data, Lists) else column.array[..., None]
        return np.broadcast_to(found, (self.frame.size, self.count)).T

    def flags(self, column: Column) -> Flags:
        return all_flags(column, self.symbol.type, self.frame.size)


@dataclass(frozen=True)
class _AlongAxis:
    """The items of a variable along one axis of a block of the matrix. They all get the same draw."""

    variable: _Variable
    across: int

    def from_normal(self, u: ArrayLike) -> Array:
        return np.expand_dims(self.variable.numbers(self.variable.at(float(np.max(u)))), self.across)


def _fill_in(behind: Array, fixed: _Variable, factor: Array, flags: Flags) -> Flags:
    """The independent draws that give a fixed variable its value."""
    symbol, frame, part = fixed.symbol, fixed.frame, fixed.part
    name, span = f"`{symbol.name}`", symbol.declaration.name.span
    matters = np.asarray(
        factor[part.stop :, part].any(axis=(0, 1)) | factor[part, : part.start].any(axis=(0, 1))
    )
    if symbol.varies - {symbol} - frame.all_replaced or is_discrete(symbol.declared(s.Random).body):
        text = Phrase(
            "{0} is discrete or has random parameters, so nothing follows a `with`; use `observed`", name
        )
        return with_fault(flags, matters, text, span)
    value = frame.value(symbol)
    if isinstance(value.data, Lists):
        text = Phrase("{0} is fixed at a list of another length", name)
        flags = with_fault(flags, matters & (value.data.lengths != fixed.count), text, span)
        if rows_with(flags).all():
            return flags
    normal = normal_value(symbol, value, frame)
    flags = merged(flags, only_in(matters, fixed.flags(normal)))
    for at, draws in enumerate(fixed.numbers(normal), part.start):
        rest = draws - np.einsum("kn,kn->n", factor[at, :at], behind[:at])
        free = factor[at, at] > _ROUNDING**0.5
        sound = np.isfinite(rest) & (free | (np.abs(rest) < _ROUNDING**0.5))
        text = Phrase("{0} is fixed at a value that it cannot have, so nothing can follow it", name)
        flags = with_fault(flags, matters & ~sound, text, span)
        np.divide(rest, factor[at, at], out=behind[at], where=sound & free)
    return flags


def _coefficients(symbol: Symbol, first: _Variable, second: _Variable, frame: Frame) -> tuple[Array, Flags]:
    """The correlations of the standard normals, by item, item and row; 0 where they are in fault."""
    correlation = symbol.declared(s.Correlation)
    span = correlation.body.span
    wanted, flags = _stated(correlation.body, first, second, frame)
    flags = merged(flags, symbol_flags(symbol, frame))
    if not wanted.size:
        return wanted, flags
    copula = np.where(np.abs(wanted) <= 1, wanted, np.nan)
    flags = _refused(flags, copula, wanted, "a correlation lies between -1 and 1, not {}", span)
    if correlation.kind.text == "pearson":
        flags = merged(flags, *(variable.flags(variable.at(0.0)) for variable in (first, second)))
        copula = copula_from_pearson(_AlongAxis(first, 1), _AlongAxis(second, 0), copula)
        copula = np.where(wanted == 0, 0.0, copula)
        text = "these two distributions cannot reach a Pearson correlation of {}"
        flags = _refused(flags, copula, wanted, text, span)
    # A smooth field of many items is all but singular, and rounding must not make that a contradiction.
    copula = copula * (1 - _ROUNDING / 10) if first is second else copula
    return np.where(rows_with(flags), 0.0, copula), flags


def _refused(flags: Flags, copula: Array, wanted: Array, text: str, span: Span) -> Flags:
    lost, stated = (x.reshape(-1, x.shape[-1]) for x in (np.isnan(copula), wanted))
    return with_fault(
        flags, np.asarray(lost.any(axis=0)), text, span, stated[lost.argmax(axis=0), np.arange(lost.shape[1])]
    )


def _stated(body: s.Expr, first: _Variable, second: _Variable, frame: Frame) -> tuple[Array, Flags]:
    """The correlations as they are written, with 0 for an item with itself."""
    stated, shape = frame.evaluate(body), (first.count, second.count, frame.size)
    flags, same = all_flags(stated, body.type, frame.size), np.eye(*shape[:2], dtype=bool)[:, :, None]
    if isinstance(stated.data, Lists):
        matrix, square = _matrix(stated.data, first.count, frame.size)
        text: str = Phrase("this matrix needs a row and a column for each of the {0} items", first.count)
        flags = with_fault(flags, ~square, text, body.span)
        mirrored = np.abs(matrix - np.where(same, 1.0, matrix.swapaxes(0, 1))) < _ROUNDING
        text = "a matrix of correlations is symmetric, and has 1 on its diagonal"
        return np.where(same, 0.0, matrix), with_fault(flags, ~mirrored.all(axis=(0, 1)), text, body.span)
    wanted = np.broadcast_to(stated.array, shape)
    if first is second:
        return np.where(same, 0.0, wanted), flags
    if isinstance(first.symbol.type, ListOf) and isinstance(second.symbol.type, ListOf):
        flags = merged(flags, first.flags(first.at(0.0)), second.flags(second.at(0.0)))
        text = "two lists are correlated item by item, and so must be equally long"
        return np.where(same, wanted, 0.0), with_fault(
            flags, np.asarray(shape[0] != shape[1]), text, body.span
        )
    return wanted, flags


def _matrix(rows: Lists, count: int, size: int) -> tuple[Array, Array]:
    """A list of lists by item, item and row, and where it has the right size."""
    if not rows.item_count:
        return np.zeros((count, count, size)), np.asarray(count == 0)
    places = np.minimum(rows.starts[..., None] + np.arange(count), rows.item_count - 1)
    inner = rows.items.lists
    picked = replace(inner, starts=pick(inner.starts, places), lengths=pick(inner.lengths, places))
    square = (rows.lengths == count) & (np.broadcast_to(picked.lengths, places.shape) == count).all(axis=-1)
    return np.moveaxis(np.broadcast_to(padded(picked, count), (size, count, count)), 0, -1), square


def _cholesky(matrix: Array) -> tuple[Array, Array]:
    """Also for a correlation of 1, which LAPACK refuses. The rows run along the last axis."""
    factor = np.zeros_like(matrix)
    for j in range(len(matrix)):
        rest = matrix[j:, j] - np.einsum("ikn,kn->in", factor[j:, :j], factor[j, :j])
        pivot = np.sqrt(np.maximum(rest[0], _ROUNDING**2))
        factor[j:, j] = np.where(rest[0] > _ROUNDING**2, rest / pivot, 0)
    by_row = np.ascontiguousarray(np.moveaxis(factor, -1, 0))
    error = np.abs(by_row @ by_row.swapaxes(1, 2) - np.moveaxis(matrix, -1, 0)).max(axis=(1, 2), initial=0)
    return factor, error < _ROUNDING**0.5
