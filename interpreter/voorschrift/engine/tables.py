"""Look-ups in tables. A key outside the table is a fault; nothing is clamped or extrapolated."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import reduce
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column, Lists
from voorschrift.columns.flags import (
    EVERY_ROW,
    Array,
    Flags,
    Mark,
    Notice,
    flag,
    merged,
    only_in,
    pick,
    rows_with,
    with_fault,
)
from voorschrift.columns.plain import column_of
from voorschrift_dsl.checker.tables import cell_value
from voorschrift_dsl.checker.tables.cells import (
    AFTER,
    Cut,
    Stretch,
    cuts_of,
    pieces_of,
    stretch_of,
    stretch_text,
)
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.text.spelling import suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity


@dataclass(frozen=True)
class _Bands:
    """Its places are the pieces between the cuts."""

    cuts: list[Cut]

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def places(self, x: Array) -> Array:
        """A number that is the same as the end of a band is on that end."""
        limits = [
            np.nextafter(decimals.highest_same(number), np.inf)
            if side == AFTER
            else decimals.lowest_same(number)
            for number, side in self.cuts
        ]
        finite = np.clip(x, -_LARGEST, _LARGEST)  # a band without an end also holds `inf`
        return np.asarray(np.searchsorted(np.maximum.accumulate(limits), finite, side="right") - 1)


_LARGEST = 1e307
_NO_ROW = -1
_MOST_SUGGESTIONS = 100  # each takes a pass over all keys
Axis = Array | tuple[Hashable, ...] | _Bands
Corner = tuple[Array, Array]  # for each row of the frame a row of the table, and its weight


class EmptyCell(Notice):
    """It is absent as an optional input is, but it is the ruleset that lacks it and not the design."""


@dataclass(frozen=True)
class _KeyGrid:
    columns: dict[str, Column]
    axes: list[Axis]
    rows: Array  # the row for each combination of places on the axes
    in_order: bool  # it has one key, whose places are the rows
    has_gaps: bool  # between the bands of a key that is a whole number


_GRIDS: WeakKeyDictionary[s.Table, _KeyGrid] = WeakKeyDictionary()


def _grid(table: s.Table) -> _KeyGrid:
    if table not in _GRIDS:
        columns = {}
        for at, column in enumerate(table.columns):
            if table.is_banded(at):
                continue
            cells = [cell_value(row.cells[at], column.type) for row in table.rows]
            made = column_of(cells, Quantity() if isinstance(column.type, Quantity) else column.type)
            notice = EmptyCell(
                "absent", Phrase("table `{0}` has no `{1}` for this case", table.key, column.name.text)
            )
            columns[column.name.text] = Column(made.data, flag(notice, rows_with(made.flags)))
        found = [_axis(table, parameter.name.text, columns) for parameter in table.parameters]
        axes, places = [axis for axis, _ in found], [place for _, place in found]
        rows = np.full([len(axis) for axis in axes], _NO_ROW, dtype=np.intp)
        for number, place in enumerate(zip(*places, strict=True)):
            rows[place] = number
        _GRIDS[table] = _KeyGrid(
            columns,
            axes,
            rows,
            np.array_equal(rows, np.arange(len(table.rows))),
            bool((rows == _NO_ROW).any()),
        )
    return _GRIDS[table]


def _axis(table: s.Table, name: str, columns: dict[str, Column]) -> tuple[Axis, list[int] | list[slice]]:
    """With the place of each row on it."""
    if key := columns.get(name):
        axis, places = (
            (key.data.values, key.data.codes) if isinstance(key.data, Coded) else np.unique_inverse(key.array)
        )
        return axis, places.tolist()
    at = [column.name.text for column in table.columns].index(name)
    stretches = [stretch_of(row.cells[at], table.columns[at].type) for row in table.rows]
    cuts = cuts_of(stretches)
    return _Bands(cuts), [slice(x.start, x.stop) for x in (pieces_of(each, cuts) for each in stretches)]


def as_list(table: s.Table, trace: bool) -> Column:
    count = len(table.rows)
    reached = _reached(table, np.arange(count), EVERY_ROW) if trace else {}
    return Column(Lists(np.asarray(0), np.asarray(count), Column(_grid(table).columns, reached), count))


def _reached(table: s.Table, rows: Array, counts: Array) -> Flags:
    return merged(
        *(flag(Notice("reached", "", r.span), (rows == at) & counts) for at, r in enumerate(table.rows))
    )


def look_up(table: s.Table, keys: list[Column], span: Span, trace: bool) -> Column:
    corners, flags = _corners(table, keys, span)
    if trace:
        flags = merged(flags, *(_reached(table, rows, weight > 0) for rows, weight in corners))
    names, columns = {parameter.name.text for parameter in table.parameters}, _grid(table).columns
    values = [column for column in table.columns if column.name.text not in names]
    fields = {x.name.text: _blend(x, columns[x.name.text], corners) for x in values}
    if not table.across:
        return Column(fields, flags)
    value = fields[s.GRID_VALUE]
    return Column(value.data, merged(flags, only_in(~rows_with(flags), value.flags)))


def rows_read(table: s.Table, keys: list[Column]) -> list[s.TableRow]:
    """By the first design."""
    corners, _ = _corners(table, keys, table.span)
    return [
        table.rows[at] for at in sorted({int(pick(x, 0)) for x, weight in corners if pick(weight, 0) > 0})
    ]


def _corners(table: s.Table, keys: list[Column], span: Span) -> tuple[list[Corner], Flags]:
    grid = _grid(table)
    flags = merged(*(key.flags for key in keys))
    stencils = []
    for parameter, axis, key in zip(table.parameters, grid.axes, keys, strict=True):
        stencil, outside = _stencil(parameter, axis, key)
        stencils.append(stencil)
        if outside.any():
            flags = _off_the_table(flags, outside, table, parameter, axis, key, span)
    corners = []
    for corner in product(*stencils):
        places, weights = zip(*corner, strict=True)
        rows = np.asarray(places[0] if grid.in_order else grid.rows[places])
        if grid.has_gaps:
            flags = with_fault(
                flags, rows == _NO_ROW, Phrase("table `{0}` has rows only for whole numbers", table.key), span
            )
        corners.append((rows, np.asarray(reduce(np.multiply, weights))))
    return corners, flags


def _stencil(key: s.Parameter, axis: Axis, at: Column) -> tuple[list[tuple[Array, Array]], Array]:
    """The places on one axis that count, each with its weight, and the rows that lie off the axis."""
    whole = np.asarray(1.0)
    if isinstance(axis, _Bands):
        place = axis.places(at.array)
        return [(np.clip(place, 0, len(axis) - 1), whole)], (place < 0) | (place >= len(axis))
    if isinstance(axis, tuple):
        place = at.coded.places_in(axis)
        return [(place, whole)], place < 0
    x = at.array
    # The first row that the key is not above; a key that is on that row is taken to be exactly there.
    place = np.minimum(np.searchsorted(decimals.highest_same(axis), x), len(axis) - 1)
    on_row = decimals.same(x, axis[place])
    if not key.scale or len(axis) == 1:
        return [(place, whole)], ~on_row
    if on_row.any():
        x = np.where(on_row, axis[place], x)
    outside = ~((x >= axis[0]) & (x <= axis[-1]))
    if outside.any():
        x, place = np.where(outside, axis[0], x), np.where(outside, 0, place)
    below = np.maximum(place - 1, 0)
    low, high = axis[below], axis[below + 1]
    share = np.log(x / low) / np.log(high / low) if key.scale.text == "log" else (x - low) / (high - low)
    return [(below, 1 - share), (below + 1, share)], outside


def _blend(column: s.Parameter, cells: Column, corners: list[Corner]) -> Column:
    if len(corners) == 1 or not isinstance(column.type, Quantity):
        return cells.take(corners[0][0])
    values = np.nan_to_num(cells.array, nan=1.0)
    if column.scale and column.scale.text == "log":
        # As a product of powers, a row's own value comes back exactly.
        blend = reduce(np.multiply, [values[rows] ** weight for rows, weight in corners])
    else:
        blend = reduce(decimals.add, [values[rows] * weight for rows, weight in corners])
    gaps = [
        {notice: Mark(mark.rows[rows] & (weight > 0)) for notice, mark in cells.flags.items()}
        for rows, weight in corners
    ]
    return Column(np.asarray(blend), merged(*gaps))


def _off_the_table(
    flags: Flags, rows: Array, table: s.Table, key: s.Parameter, axis: Axis, at: Column, span: Span
) -> Flags:
    name = key.name.text
    if isinstance(axis, tuple) or not isinstance(key.type, Quantity):
        detail = _with_suggestions(at.coded, rows, axis) if isinstance(axis, tuple) else at.array
        return with_fault(
            flags, rows, Phrase("table `{0}` has no row for {1} = {}", table.key, name), span, detail
        )
    unit = key.type.unit
    asked = f"{name} = {{}} {unit.text}".strip()
    text = Phrase("table `{0}` has no row for {1}", table.key, asked)
    if isinstance(axis, _Bands):
        reach = stretch_text(Stretch(axis.cuts[0], axis.cuts[-1]), name, key.type)
        text = Phrase(
            "{0} lies outside table `{1}`, which holds for {2} {3}", asked, table.key, reach, unit.text
        ).strip()
    elif key.scale:
        reach = Phrase(
            "{0} to {1} {2}", f"{unit.from_base(axis[0]):g}", f"{unit.from_base(axis[-1]):g}", unit.text
        ).strip()
        text = Phrase("{0} lies outside table `{1}`, which runs from {2}", asked, table.key, reach)
    return with_fault(flags, rows, text, span, unit.from_base(at.array))


def _with_suggestions(keys: Coded, unknown: Array, axis: tuple[Hashable, ...]) -> Array:
    texts = [str(value) for value in keys.values]
    codes, unknown = np.broadcast_arrays(keys.codes, unknown)
    for code in np.unique(codes[unknown])[:_MOST_SUGGESTIONS].tolist():
        if hint := suggestion(texts[code][:100], map(str, axis)):
            texts[code] += Phrase("; {0}", hint)
    return Coded(keys.codes, tuple(texts)).objects()
