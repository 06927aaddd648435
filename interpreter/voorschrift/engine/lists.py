"""Lists: making them, looping over them, and reducing them to one value for each row."""

from collections.abc import Sequence

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column, Lists, concatenate, placeholder
from voorschrift.columns.flags import (
    EVERY_ROW,
    Array,
    Flags,
    both,
    lifted,
    merged,
    only_in,
    rows_with,
    with_fault,
)
from voorschrift.engine.arithmetic import compare, guarded
from voorschrift.engine.branches import evaluate_where
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, ListOf, Type
from voorschrift_dsl.tree.types import size as type_size

# The value for an empty list; None where there is none.
_REDUCTIONS: dict[str, tuple[np.ufunc, float | bool | None]] = {
    **{"sum": (np.add, 0.0), "product": (np.multiply, 1.0)},
    **{"min": (np.minimum, None), "max": (np.maximum, None)},
    **{"any": (np.logical_or, False), "all": (np.logical_and, True)},
}


def flatten(column: Column, frame: Frame, span: Span, steps: int = 1) -> tuple[Array, Column]:
    lengths = column.lists.lengths
    frame.budget.admit(int(lengths.sum()) * (1 if lengths.ndim else frame.size), span, steps)
    return column.lists.flat(frame.size)


def positions(owners: Array) -> Array:
    """Of each item in its own list, from 1."""
    lengths = np.bincount(owners)
    return np.asarray(np.arange(1, owners.size + 1) - (np.cumsum(lengths) - lengths)[owners])


def literal(expr: s.ListLiteral, frame: Frame) -> Column:
    assert isinstance(expr.type, ListOf)
    if not expr.items:
        return Column(placeholder(expr.type))
    if any(isinstance(item, s.OptionalItem) for item in expr.items):
        return joined([_none_or_one(item, expr.type.item, frame) for item in expr.items], frame, expr.span)
    items = [evaluate_as(item, expr.type.item, frame) for item in expr.items]
    count = len(items)
    if all(map(_is_uniform, items)):
        return Column(Lists(np.asarray(0), np.asarray(count), concatenate(items, [1] * count), count))
    frame.budget.admit(count * frame.size, expr.span, type_size(expr.type))
    by_row = np.arange(count * frame.size).reshape(count, frame.size).T.ravel()
    stacked = concatenate(items, [frame.size] * count).take(by_row)
    return Column(Lists.consecutive(np.full(frame.size, count), stacked))


def _none_or_one(item: s.Expr, type_: Type, frame: Frame) -> Column:
    condition = Column(EVERY_ROW)
    if isinstance(item, s.OptionalItem):
        condition, item = evaluate_as(item.condition, BOOLEAN, frame), item.item
    present = both(condition.array, ~rows_with(condition.flags))
    value = evaluate_where(present, item, type_, frame)
    return Column(Lists(np.arange(frame.size), present.astype(np.intp), value, frame.size), condition.flags)


def _is_uniform(column: Column) -> bool:
    marks = [array for mark in column.flags.values() for array in (mark.rows, mark.detail)]
    if any(array is not None and array.ndim for array in marks):
        return False
    match column.data:
        case dict(fields):
            return all(map(_is_uniform, fields.values()))
        case Lists(starts, lengths):
            return not starts.ndim and not lengths.ndim
        case Coded(codes):
            return not codes.ndim
    return column.data is None or not column.array.ndim


def comprehension(expr: s.Comprehension, frame: Frame) -> Column:
    inner, owners, flags = looped(expr, frame)
    items = inner.evaluate(expr.item) if inner.size else Column(placeholder(expr.item.type))
    return Column(Lists.consecutive(np.bincount(owners, minlength=frame.size), items), flags)


def looped(expr: s.Comprehension, frame: Frame) -> tuple[Frame, Array, Flags]:
    """A frame with a row for each item, the row of `frame` that owns each, and the flags of the loops."""
    inner, owners = frame, np.arange(frame.size)
    flags = []
    for loop in expr.loops:
        lists = inner.evaluate(loop.items)
        flags.append(lifted(lists.flags, owners, frame.size))
        rows, items = flatten(lists, inner, expr.span, expr.steps + type_size(loop.items.type))
        local = {loop.variable.text: items}
        if loop.position:
            local[loop.position.text] = Column(positions(rows).astype(float))
        inner, owners = inner.inner(rows, local=local), owners[rows]
        if loop.condition:
            condition = evaluate_as(loop.condition, BOOLEAN, inner)
            flags.append(lifted(condition.flags, owners, frame.size))
            rows = np.flatnonzero(np.broadcast_to(condition.array & ~rows_with(condition.flags), inner.size))
            inner, owners = inner.inner(rows), owners[rows]
    return inner, owners, merged(*flags)


def joined(parts: Sequence[Column], frame: Frame, span: Span) -> Column:
    owners, items = zip(*(flatten(part, frame, span) for part in parts), strict=True)
    every_owner = np.concatenate(owners)
    stacked = concatenate(items, [each.size for each in owners]).take(np.argsort(every_owner, kind="stable"))
    lists = Lists.consecutive(np.bincount(every_owner, minlength=frame.size), stacked)
    return Column(lists, merged(*(part.flags for part in parts)))


def contains(lists: Column, wanted: Column, frame: Frame, span: Span) -> Column:
    owners, items = flatten(lists, frame, span)
    found = np.zeros(frame.size, dtype=bool)
    if owners.size:
        found[owners[np.broadcast_to(compare("==", items, wanted.take(owners)), owners.shape)]] = True
    return Column(found, merged(wanted.flags, lists.flags, lifted(items.flags, owners, frame.size)))


def reduce(name: str, lists: Column, frame: Frame, span: Span, unit: float = 1.0) -> Column:
    function, if_empty = _REDUCTIONS[name]
    owners, items = flatten(lists, frame, span)
    lengths = np.broadcast_to(lists.lists.lengths, frame.size)
    filled = lengths > 0
    flags = merged(lists.flags, lifted(items.flags, owners, frame.size))
    if if_empty is None:
        flags = with_fault(flags, ~filled, Phrase("an empty list has no {0}", name), span)
    result = np.full(frame.size, np.nan if if_empty is None else if_empty)

    def each_row(_: Array) -> Array:
        values = np.broadcast_to(items.array, owners.shape)
        starts = (np.cumsum(lengths) - lengths)[filled]
        result[filled] = function.reduceat(values, starts)
        if name == "sum" and not values.min() >= 0:
            greatest = np.maximum.reduceat(np.abs(values), starts)
            result[filled] = decimals.settled(result[filled], greatest, unit)
        return result

    return (
        guarded(name, each_row, [Column(np.zeros(frame.size), flags)], span)
        if owners.size
        else Column(result, flags)
    )


def item_at(lists: Column, position: Column, span: Span) -> Column:
    """Positions count from 1."""
    every, at = lists.lists, decimals.whole_if_close(position.array)
    inside = (at >= 1) & (at <= every.lengths) & (at == np.floor(at))
    flags = with_fault(merged(lists.flags, position.flags), ~inside, "the list has no item {}", span, at)
    if not every.item_count:
        return Column(None, flags)
    item = every.items.take(np.where(inside, every.starts + np.where(inside, at, 1).astype(np.intp) - 1, 0))
    return Column(item.data, merged(flags, only_in(inside, item.flags)))


def sequence(first: Column, last: Column, frame: Frame, span: Span) -> Column:
    flags = merged(first.flags, last.flags)
    whole = np.ones(frame.size, dtype=bool)
    ends = decimals.whole_if_close(first.array), decimals.whole_if_close(last.array)
    for end in ends:
        sound = np.isfinite(end) & (end == np.floor(end))
        flags = with_fault(flags, ~sound, "`sequence` counts in whole numbers, not {}", span, end)
        whole &= sound
    whole &= ~rows_with(flags)
    start, stop = np.where(whole, ends[0], 1), np.where(whole, ends[1], 0)
    counts = np.maximum(stop - start + 1, 0)
    frame.budget.admit(counts.sum(), span)
    lengths = counts.astype(np.intp)
    items = np.arange(lengths.sum()) + np.repeat(start - (np.cumsum(lengths) - lengths), lengths)
    return Column(Lists.consecutive(lengths, Column(items)), flags)
