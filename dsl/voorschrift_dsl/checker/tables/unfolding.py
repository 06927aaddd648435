"""From a table as it is printed to plain rows: one value or one closed band in the cell of each key."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import product
from math import prod

from voorschrift_dsl import limits
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.tables.cells import HIGHEST, LOWEST, Stretch, cell_value, stretch_of
from voorschrift_dsl.text.diagnostics import Diagnostic, RulesetError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, Choice, Quantity, Type

OTHERWISE = "otherwise"


def is_otherwise(cell: s.Expr | s.Word, type_: Type) -> bool:
    is_member = isinstance(type_, Choice) and OTHERWISE in type_.members
    return isinstance(cell, s.Name) and cell.text == OTHERWISE and not is_member


def key_of(row: s.TableRow, table: s.Table, places: Iterable[int]) -> tuple[Hashable, ...]:
    cells = ((row.cells[at], table.columns[at].type) for at in places)
    return tuple(None if is_otherwise(cell, type_) else cell_value(cell, type_) for cell, type_ in cells)


def admit(rows: int, table: s.Table) -> None:
    if rows > limits.TABLE_ROWS:
        message = f"this table stands for more than the limit of {limits.TABLE_ROWS:,} rows"
        raise RulesetError([Diagnostic(table.name.span, message)])


def single_rows(table: s.Table, keys: set[str], namespace: Namespace) -> list[s.TableRow]:
    """A row for each cell of a grid, and for each of the keys that share a cell."""
    rows = table.rows
    if table.across:
        down = len(table.columns) - 2
        rows = [
            s.TableRow(cell.span, [*row.cells[:down], heading, cell])
            for row in rows
            for heading, cell in zip(table.across, row.cells[down:], strict=True)
        ]
    single: list[s.TableRow] = []
    for row in rows:
        choices: list[list[s.Expr | s.Word]] = []
        for column, cell in zip(table.columns, row.cells, strict=True):
            if isinstance(cell, s.Alternatives | s.Band) and column.name.text not in keys:
                namespace.diagnostics.error(
                    cell.span, "only the cell of a key can hold a band or several values"
                )
            choices.append([*cell.values] if isinstance(cell, s.Alternatives) else [cell])
        admit(len(single) + prod(map(len, choices)), table)
        single += (s.TableRow(row.span, [*cells]) for cells in product(*choices))
    return single


def close_keys(table: s.Table) -> None:
    """Gives each band its other end, and puts what is left in the place of `otherwise`."""
    places = table.key_places
    for at in places:
        if table.is_banded(at):
            _close_bands(table, at)
        if any(is_otherwise(row.cells[at], table.columns[at].type) for row in table.rows):
            table.rows = _without_otherwise(table, at, [left for left in places if left < at])


def with_closed_bands(table: s.Table) -> list[s.TableRow]:
    """Copies of its rows."""
    copy = replace(table, rows=[s.TableRow(row.span, list(row.cells)) for row in table.rows])
    for at in filter(copy.is_banded, copy.key_places):
        _close_bands(copy, at)
    return copy.rows


def _close_bands(table: s.Table, at: int) -> None:
    column, others = table.columns[at], [place for place in table.key_places if place != at]
    above: dict[Hashable, s.Band] = {}
    for row in table.rows:
        if isinstance(cell := row.cells[at], s.Word) or is_otherwise(cell, column.type):
            continue
        run, band = key_of(row, table, others), _as_band(cell, column)
        if last := above.get(run):
            lower = band.lower or (last.upper and last.upper.opposite)
            upper = band.upper or (last.lower and last.lower.opposite)
            closed = replace(band, lower=lower, upper=upper)
            # One that turns back stays open, and is then found to overlap or to be the last.
            start, end = stretch_of(closed, column.type)
            band = closed if start < end else band
        above[run] = band
        row.cells[at] = band if isinstance(cell, s.Band) else cell


def _as_band(cell: s.Expr, column: s.Parameter) -> s.Band:
    if isinstance(cell, s.Band):
        return replace(cell, key=cell.key or column.name)
    end = s.BandEnd(cell.span, cell, included=True)
    return s.Band(cell.span, end, end, column.name)


def _without_otherwise(table: s.Table, at: int, left: list[int]) -> list[s.TableRow]:
    column = table.columns[at]
    named: dict[Hashable, list[s.Expr]] = defaultdict(list)
    for row in table.rows:
        if isinstance(cell := row.cells[at], s.Expr) and not is_otherwise(cell, column.type):
            named[key_of(row, table, left)].append(cell)
    rows = []
    for row in table.rows:
        cells = [cell := row.cells[at]]
        if is_otherwise(cell, column.type):
            rest = _other_bands if isinstance(column.type, Quantity) else _other_members
            cells = [*rest(cell, named[key_of(row, table, left)], table, at)]
        rows += [s.TableRow(row.span, [*row.cells[:at], each, *row.cells[at + 1 :]]) for each in cells]
        admit(len(rows), table)
    return rows


def _other_members(word: s.Node, named: list[s.Expr], table: s.Table, at: int) -> Iterator[s.Expr]:
    type_ = table.columns[at].type
    taken = {cell_value(cell, type_) for cell in named}
    if type_ is BOOLEAN:
        yield from (s.Boolean(word.span, truth) for truth in (False, True) if truth not in taken)
    for member in type_.members if isinstance(type_, Choice) else ():
        if member not in taken:
            cell = s.Name(word.span, member) if member.isidentifier() else s.Text(word.span, member)
            cell.type = type_
            yield cell


def _other_bands(word: s.Node, named: list[s.Expr], table: s.Table, at: int) -> Iterator[s.Expr]:
    column = table.columns[at]
    reached, lower = LOWEST, None
    for band in sorted((_as_band(x, column) for x in named), key=lambda x: stretch_of(x, column.type)):
        start, end = stretch_of(band, column.type)
        if band.lower and matters(Stretch(reached, start), table, at):
            yield s.Band(word.span, lower, band.lower.opposite, column.name)
        if end > reached:
            reached, lower = end, band.upper and band.upper.opposite
    if reached < HIGHEST:
        yield s.Band(word.span, lower, None, column.name)


def matters(stretch: Stretch, table: s.Table, at: int) -> bool:
    """Whether the key can lie in it."""
    key = next(x for x in table.parameters if x.name.text == table.columns[at].name.text)
    is_whole = s.is_integer(key.annotation)
    return stretch.holds_a_whole_number if is_whole else stretch.start < stretch.end
