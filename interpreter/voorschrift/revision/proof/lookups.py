"""Look-ups in tables. It follows `engine/tables.py`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.algebra import at_most, divided, equal, less, minus, plus, times
from voorschrift.revision.proof.functions import CURVES
from voorschrift.revision.proof.terms import (
    Constant,
    Real,
    Truth,
    Untranslatable,
    alike,
    all_of,
    any_of,
    negated,
)
from voorschrift.revision.proof.values import Entries, Symbolic, blank, chosen, mark, only_where, united
from voorschrift_dsl.checker.tables import cell_value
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
    return Symbolic(algebra.label(value) if isinstance(value, str) else value)


def _rows(table: s.Table) -> list[Row]:
    if len(table.rows) > _MOST_ROWS:
        raise Untranslatable
    return [
        {column.name.text: _cell(cell, column) for cell, column in zip(row.cells, table.columns, strict=True)}
        for row in table.rows
    ]


def as_list(table: s.Table) -> Symbolic:
    entries: Entries = [(True, Symbolic(row)) for row in _rows(table)]
    return Symbolic(entries)


def look_up(table: s.Table, keys: Mapping[str, Symbolic]) -> Symbolic:
    rows = _rows(table)
    columns = {column.name.text: column for column in table.columns if column.name.text not in keys}

    def narrowed(rows: list[Row], parameters: Sequence[s.Parameter]) -> Row:
        if not parameters:
            return {name: rows[0][name] for name in columns}
        key, *others = parameters
        name = key.name.text
        by_key = {x: narrowed([row for row in rows if row[name].data == x], others) for x in _axis(rows, key)}
        if key.scale and len(by_key) > 1:
            return {x: _between(by_key, keys[name].number, key, columns[x]) for x in columns}
        *first, (_, found) = by_key.items()
        for place, row in reversed(first):
            found = {x: chosen(_is_at(keys[name], place), row[x], found[x]) for x in columns}
        return found

    # Interpolation comes last, between the rows that the other keys leave.
    parameters = sorted(table.parameters, key=lambda parameter: bool(parameter.scale))
    on_table = all_of(*(_is_on_axis(keys[key.name.text], _axis(rows, key), key) for key in parameters))
    found = Symbolic(narrowed(rows, parameters), united(*(key.marks for key in keys.values())))
    return found.failing(negated(on_table))


def _axis(rows: list[Row], key: s.Parameter) -> list[Constant]:
    """In one order, however the rows are written."""
    places = {row[key.name.text].data for row in rows}  # type: ignore[misc]
    return sorted(places)  # type: ignore[type-var, arg-type]


def _is_at(key: Symbolic, place: Constant) -> Truth:
    return alike(key.truth, place) if isinstance(place, bool) else equal(key.number, place)


def _is_on_axis(at: Symbolic, axis: list[Constant], key: s.Parameter) -> Truth:
    if isinstance(key.type, Choice) and set(map(algebra.label, key.type.members)) <= set(axis):
        return True
    if key.scale:
        return algebra.within(at.number, (axis[0], axis[-1]))
    return any_of(*(_is_at(at, place) for place in axis))


def _between(rows: dict[Constant, Row], x: Real, key: s.Parameter, column: s.Parameter) -> Symbolic:
    if not isinstance(column.type, Quantity):
        raise Untranslatable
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
