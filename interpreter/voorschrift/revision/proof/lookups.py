"""Look-ups in tables. It follows `engine/tables.py`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.algebra import at_most, divided, equal, less, minus, plus, times
from voorschrift.revision.proof.functions import CURVES
from voorschrift.revision.proof.terms import (
    Constant,
    Real,
    Truth,
    Untranslatable,
    all_of,
    any_of,
    negated,
)
from voorschrift.revision.proof.values import (
    Entries,
    Symbolic,
    blank,
    chosen,
    compared,
    mark,
    only_where,
    united,
)
from voorschrift_dsl.checker.tables.cells import (
    AFTER,
    Cut,
    Stretch,
    cell_value,
    cuts_of,
    pieces_of,
    stretch_of,
)
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.types import Choice, Quantity
from voorschrift_dsl.tree.units import parse_unit

Row = dict[str, Symbolic]
_MOST_ROWS = 2000


def _cell(cell: s.Expr | s.Word, column: s.Parameter) -> Symbolic:
    if isinstance(cell, s.Word):
        return blank(column.type).marked(mark("empty"))
    if isinstance(column.type, Quantity) and (written := amount(cell)):
        number, unit = written
        own = column.type.unit
        return Symbolic(number * (parse_unit(unit.text, dict(own.parameters)) if unit else own).scale)
    if not isinstance(cell, s.Text | s.Boolean | s.Name | s.Field):
        raise Untranslatable
    value = cell_value(cell, column.type)
    assert isinstance(value, str | bool)
    return Symbolic(algebra.label(value) if isinstance(value, str) else value)


def _row(table: s.Table, row: s.TableRow, places: Sequence[int]) -> Row:
    return {table.columns[at].name.text: _cell(row.cells[at], table.columns[at]) for at in places}


def as_list(table: s.Table) -> Symbolic:
    places = [at for at in range(len(table.columns)) if not table.is_banded(at)]
    entries: Entries = [(True, Symbolic(_row(table, row, places))) for row in table.rows]
    return Symbolic(entries)


def look_up(table: s.Table, keys: Mapping[str, Symbolic]) -> Symbolic:
    """A key that is declared `integer` is whole by now, so it falls in no gap between bands."""
    if len(table.rows) > _MOST_ROWS:
        raise Untranslatable
    values = [at for at in range(len(table.columns)) if at not in table.key_places]
    columns = {table.columns[at].name.text: table.columns[at] for at in values}
    # Interpolation comes last, between the rows that the other keys leave.
    parameters = sorted(table.parameters, key=lambda parameter: (bool(parameter.scale), parameter.name.text))
    axes = [_KeyAxis.of(table, key, keys[key.name.text]) for key in parameters]

    def narrowed(rows: set[int], axes: Sequence[_KeyAxis]) -> Row:
        if not axes or not rows:
            return _row(table, table.rows[min(rows, default=0)], values)
        axis, *others = axes
        ways = [narrowed(rows & place.rows, others) for place in axis.places]
        if axis.key.scale and len(ways) > 1:
            by_key = {place.number: way for place, way in zip(axis.places, ways, strict=True)}
            at = keys[axis.key.name.text].number
            return {name: _between(by_key, at, axis.key, column) for name, column in columns.items()}
        found = ways[-1]
        for place, way in reversed([*zip(axis.places, ways[:-1], strict=False)]):
            found = {name: chosen(place.is_hit, way[name], found[name]) for name in columns}
        return found

    found = Symbolic(
        narrowed(set(range(len(table.rows))), axes), united(*(key.marks for key in keys.values()))
    )
    return found.failing(negated(all_of(*(axis.holds_key for axis in axes))))


@dataclass(frozen=True)
class _Place:
    number: Constant
    is_hit: Truth  # provided that none before it is
    rows: set[int]


@dataclass(frozen=True)
class _KeyAxis:
    """Its places are in one order, however the rows are written."""

    key: s.Parameter
    places: list[_Place]
    holds_key: Truth

    @staticmethod
    def of(table: s.Table, key: s.Parameter, value: Symbolic) -> "_KeyAxis":
        at = [column.name.text for column in table.columns].index(key.name.text)
        column, cells = table.columns[at], [row.cells[at] for row in table.rows]
        if table.is_banded(at):
            return _KeyAxis._of_bands(
                key, [stretch_of(cell, column.type) for cell in cells], column, value.number
            )
        rows: dict[Any, set[int]] = {}
        for number, cell in enumerate(cells):
            rows.setdefault(_cell(cell, column).data, set()).add(number)
        places = [_Place(x, compared("==", value, Symbolic(x)), rows[x]) for x in sorted(rows)]
        if key.scale:
            return _KeyAxis(key, places, algebra.within(value.number, (places[0].number, places[-1].number)))
        is_whole = isinstance(key.type, Choice) and set(map(algebra.label, key.type.members)) <= rows.keys()
        return _KeyAxis(key, places, is_whole or any_of(*(place.is_hit for place in places)))

    @staticmethod
    def _of_bands(key: s.Parameter, bands: list[Stretch], column: s.Parameter, x: Real) -> "_KeyAxis":
        assert isinstance(column.type, Quantity)
        unit, cuts = column.type.unit, cuts_of(bands)

        def lies_before(cut: Cut) -> Truth:
            if math.isinf(cut[0]):
                return cut[0] > 0
            limit = algebra.exact(unit.from_base(cut[0])) * unit.scale
            return at_most(x, limit) if cut[1] == AFTER else less(x, limit)

        places = [
            _Place(
                0.0, lies_before(end), {row for row, band in enumerate(bands) if at in pieces_of(band, cuts)}
            )
            for at, end in enumerate(cuts[1:])
        ]
        return _KeyAxis(key, places, all_of(negated(lies_before(cuts[0])), lies_before(cuts[-1])))


def _between(rows: dict[Constant, Row], x: Real, key: s.Parameter, column: s.Parameter) -> Symbolic:
    if not isinstance(column.type, Quantity):
        return next(iter(rows.values()))[column.name.text]  # the checker holds it the same along the key
    along, across = (_is_log(each) for each in (key, column))
    ln, name = CURVES["ln"], column.name.text
    found = None
    for low, high in reversed([*pairwise(rows)]):
        start, end = rows[low][name], rows[high][name]
        at, lower, upper = map(ln, (x, low, high)) if along else (x, low, high)
        first, last = (ln(cell.number) if across else cell.number for cell in (start, end))
        value = plus(first, times(minus(last, first), divided(minus(at, lower), minus(upper, lower))))
        if across:
            value = CURVES["exp"](value)
        if along or across:  # on a row, the solver must see that row's own value
            value = algebra.number_if(equal(x, low), start.number, value)
            value = algebra.number_if(equal(x, high), end.number, value)
        marks = united(only_where(less(x, high), start.marks), only_where(less(low, x), end.marks))
        found = chosen(at_most(x, high), Symbolic(value, marks), found) if found else Symbolic(value, marks)
    assert found
    return found


def _is_log(each: s.Parameter) -> bool:
    return each.scale is not None and each.scale.text == "log"
