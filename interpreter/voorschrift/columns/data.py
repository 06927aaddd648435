"""A column holds one value of the language for each row. A row in fault holds a harmless placeholder."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from voorschrift.columns.flags import Array, Flags, Rows, lifted, merged, only_in, pick, taken
from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.types import BOOLEAN, NEVER, ListOf, Quantity, Record, Type


@dataclass(frozen=True, slots=True)
class Coded:
    """Members of a choice, texts or opaque objects, as positions in `values`."""

    codes: Array
    values: tuple[Hashable, ...]

    @staticmethod
    def constant(value: Hashable) -> Coded:
        return Coded(np.asarray(0), (value,))

    @staticmethod
    def of(values: Sequence[Hashable]) -> Coded:
        places: dict[Hashable, int] = {}
        codes = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        return Coded(codes, tuple(places) or ("",))

    def places_in(self, values: Sequence[Hashable]) -> Array:
        """For each row its position in other `values`, or -1."""
        if values == self.values:
            return self.codes
        places = {value: at for at, value in enumerate(values)}
        return np.asarray(np.array([places.get(value, -1) for value in self.values])[self.codes])

    def objects(self) -> Array:
        return np.asarray(np.fromiter(self.values, dtype=object)[self.codes], dtype=object)


@dataclass(frozen=True, slots=True)
class Lists:
    """Each row is a stretch of `items`. Rows may share a stretch, so repeating a row copies no items."""

    starts: Array
    lengths: Array
    items: Column
    item_count: int

    @staticmethod
    def consecutive(lengths: Array, items: Column) -> Lists:
        return Lists(np.cumsum(lengths) - lengths, lengths, items, int(lengths.sum()))

    def flat(self, size: int) -> tuple[Array, Column]:
        """All items of all rows in order, and for each the row that owns it."""
        lengths = np.broadcast_to(self.lengths, size)
        owners = np.repeat(np.arange(size), lengths)
        shift = np.broadcast_to(self.starts, size) - (np.cumsum(lengths) - lengths)
        return owners, self.items.take(np.arange(owners.size) + shift[owners])


Records: TypeAlias = dict[str, "Column"]
# Numbers and booleans are plain arrays. None stands for no value at all, as from `error(...)`.
Data: TypeAlias = Array | Coded | Lists | Records | None


@dataclass(frozen=True, slots=True)
class Column:
    data: Data
    flags: Flags = field(default_factory=dict)

    @property
    def array(self) -> Array:
        assert not isinstance(self.data, Coded | Lists | dict | None)
        return self.data

    @property
    def coded(self) -> Coded:
        assert isinstance(self.data, Coded)
        return self.data

    @property
    def lists(self) -> Lists:
        assert isinstance(self.data, Lists)
        return self.data

    @property
    def fields(self) -> Records:
        assert isinstance(self.data, dict)
        return self.data

    def flagged(self, *flags: Flags) -> Column:
        return Column(self.data, merged(self.flags, *flags)) if any(flags) else self

    def take(self, rows: Rows) -> Column:
        data: Data
        match self.data:
            case None:
                data = None
            case Coded(codes, values):
                data = Coded(pick(codes, rows), values)
            case Lists(starts, lengths, items, item_count):
                data = Lists(pick(starts, rows), pick(lengths, rows), items, item_count)
            case dict(fields):
                data = {name: column.take(rows) for name, column in fields.items()}
            case array:
                data = pick(array, rows)
        return Column(data, taken(self.flags, rows))


def placeholder(type_: Type) -> Data:
    match type_:
        case Quantity():
            return np.asarray(np.nan)
        case ListOf(item):
            return Lists(np.asarray(0), np.asarray(0), Column(placeholder(item)), 0)
        case Record(fields):
            return {name: Column(placeholder(slot.type)) for name, slot in fields.items()}
    return None if type_ is NEVER else np.asarray(False) if type_ is BOOLEAN else Coded.constant("")


def choose(condition: Array, yes: Column, no: Column) -> Column:
    """Row by row one of two columns of the same type, with only the flags of the one that is chosen."""
    if condition.all():
        return yes
    if not condition.any():
        return no
    data: Data
    match yes.data, no.data:
        case (None, data) | (data, None):
            pass
        case Coded() as a, Coded() as b:
            values = tuple(dict.fromkeys(a.values + b.values))
            data = Coded(np.where(condition, a.places_in(values), b.places_in(values)), values)
        case Lists() as a, Lists() as b if a.items is b.items:
            starts, lengths = (
                np.where(condition, a.starts, b.starts),
                np.where(condition, a.lengths, b.lengths),
            )
            data = Lists(starts, lengths, a.items, a.item_count)
        case Lists() as a, Lists() as b:
            starts = np.where(condition, a.starts, b.starts + a.item_count)
            items = concatenate([a.items, b.items], [a.item_count, b.item_count])
            data = Lists(
                starts, np.where(condition, a.lengths, b.lengths), items, a.item_count + b.item_count
            )
        case dict() as a, dict() as b:
            data = {name: choose(condition, a[name], b[name]) for name in a}
        case _:
            data = np.where(condition, yes.array, no.array)
    return Column(data, merged(only_in(condition, yes.flags), only_in(~condition, no.flags)))


def concatenate(columns: Sequence[Column], sizes: Sequence[int]) -> Column:
    """Columns of the same type below each other."""

    if sum(sizes) > limits.STORED_ITEMS:
        raise VoorschriftError(f"a value grows past the limit of {limits.STORED_ITEMS:,} items")

    def stacked(arrays: Sequence[Array]) -> Array:
        return np.concatenate([np.broadcast_to(a, size) for a, size in zip(arrays, sizes, strict=True)])

    data: Data
    match columns[0].data:
        case None:
            data = None
        case Coded():
            values = tuple(dict.fromkeys(value for column in columns for value in column.coded.values))
            data = Coded(stacked([column.coded.places_in(values) for column in columns]), values)
        case Lists():
            parts = [column.lists for column in columns]
            counts = [part.item_count for part in parts]
            shifts = np.cumsum([0, *counts])
            starts = stacked([part.starts + shift for part, shift in zip(parts, shifts, strict=False)])
            items = concatenate([part.items for part in parts], counts)
            data = Lists(starts, stacked([part.lengths for part in parts]), items, sum(counts))
        case dict(fields):
            data = {name: concatenate([column.fields[name] for column in columns], sizes) for name in fields}
        case _:
            data = stacked([column.array for column in columns])
    return Column(data, stacked_flags([column.flags for column in columns], sizes))


def stacked_flags(groups: Sequence[Flags], sizes: Sequence[int]) -> Flags:
    ends = np.cumsum(sizes)
    placed = zip(groups, sizes, ends, strict=True)
    return merged(
        *(lifted(flags, np.arange(end - size, end), ends[-1]) for flags, size, end in placed if flags)
    )
