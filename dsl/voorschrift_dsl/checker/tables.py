"""Checks that a table has one row for each combination of its keys, and cells that fit their columns."""

import math
from collections.abc import Hashable, Sequence
from itertools import islice, product

from voorschrift_dsl.checker.constants import check_literal
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.parsing.builder import dotted_text
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount, design_data
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NUMBER,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Record,
    Slot,
    Type,
    describe,
    fits,
)
from voorschrift_dsl.tree.units import parse_unit

_GAPS_SHOWN = 5
_MOST_INTERPOLATED_KEYS = 6

Cell = float | str | bool | None


def cell_value(cell: s.Expr | s.Word, type_: Type) -> Cell:
    """A checked cell, with a number in base units; None for `-`."""
    if isinstance(cell, s.Word):
        return None
    if isinstance(type_, Quantity) and (written := amount(cell)):
        number, unit = written
        if unit:
            number *= parse_unit(unit.text, dict(type_.unit.parameters)).scale / type_.unit.scale
        return type_.unit.to_base(float(number))
    value = design_data(cell)
    assert isinstance(value, str | bool)
    return value


def table_type(table: s.Table, namespace: Namespace) -> Type:
    """Without a call, a table is the list of its rows."""
    errors = len(namespace.diagnostics)
    if not _shape_is_sound(table, namespace):
        return UNKNOWN
    keys = {parameter.name.text: parameter for parameter in table.parameters}
    slots = {}
    sound = True
    for at, column in enumerate(table.columns):
        cells = [row.cells[at] for row in table.rows]
        _settle_column(column, keys.get(column.name.text), cells, namespace)
        sound &= _check_cells(column, keys.get(column.name.text), cells, table, namespace)
        slots[column.name.text] = Slot(column.type, any(isinstance(cell, s.Word) for cell in cells))
    if keys and sound and len(namespace.diagnostics) == errors:
        _check_coverage(table, namespace)
    return ListOf(Record(slots))


def _shape_is_sound(table: s.Table, namespace: Namespace) -> bool:
    error, errors = namespace.diagnostics.error, len(namespace.diagnostics)
    names = [column.name.text for column in table.columns]
    for key in table.parameters:
        if key.name.text not in names:
            error(key.name.span, f"the table has no column for its key `{key.name.text}`")
    if len(names) <= len(table.parameters):
        error(table.name.span, "a table needs a column besides its keys")
    if sum(key.scale is not None for key in table.parameters) > _MOST_INTERPOLATED_KEYS:
        error(table.name.span, f"a table can interpolate in at most {_MOST_INTERPOLATED_KEYS} keys")
    for row in table.rows:
        if len(row.cells) != len(names):
            error(row.span, f"the header has {len(names)} cells, but this row has {len(row.cells)}")
    return len(namespace.diagnostics) == errors and len(set(names)) == len(names)


def _settle_column(
    column: s.Parameter, key: s.Parameter | None, cells: list[s.Expr | s.Word], namespace: Namespace
) -> None:
    if key and column.scale:
        namespace.diagnostics.error(column.scale.span, "say how a key is interpolated after the table's name")
    if key and column.annotation and not fits(column.type, key.type):
        message = f"the key `{key.name.text}` is {describe(key.type)}, not {describe(column.type)}"
        namespace.diagnostics.error(column.span, message)
    if not column.annotation:
        column.type = key.type if key else _type_from_cells(cells, namespace)


def _type_from_cells(cells: list[s.Expr | s.Word], namespace: Namespace) -> Type:
    filled = [cell for cell in cells if isinstance(cell, s.Expr)]
    units = [written[1] for cell in filled if (written := amount(cell)) and written[1]]
    if units:
        for cell in filled:
            if (written := amount(cell)) and not written[1] and written[0] not in (0, math.inf, -math.inf):
                namespace.diagnostics.error(cell.span, "give this cell a unit, or put the unit in the header")
        unit = namespace.unit(units[0])
        return Quantity(unit) if unit else UNKNOWN
    if filled and isinstance(filled[0], s.Text | s.Boolean):
        return TEXT if isinstance(filled[0], s.Text) else BOOLEAN
    member = namespace.member(dotted_text(filled[0]) or "") if filled else None
    return member.declared if member and member.declared else NUMBER


def _check_cells(
    column: s.Parameter,
    key: s.Parameter | None,
    cells: list[s.Expr | s.Word],
    table: s.Table,
    namespace: Namespace,
) -> bool:
    error = namespace.diagnostics.error
    scale = (key or column).scale
    if isinstance(column.type, Record | ListOf):
        error(column.span, f"a cell cannot hold {describe(column.type)}")
        return False
    interpolates = any(parameter.scale for parameter in table.parameters)
    is_numeric = isinstance(column.type, Quantity) or column.type is UNKNOWN
    if not is_numeric and (scale or (not key and interpolates and _varies(table, cells))):
        error((scale or column).span, f"{describe(column.type)} cannot be interpolated")
    sound = True
    for cell in cells:
        if isinstance(cell, s.Word):
            if key:
                error(cell.span, "a key cannot be left empty")
        elif not check_literal(cell, column.type, namespace):
            sound = False
        elif isinstance(value := cell_value(cell, column.type), float):
            if scale and scale.text == "log" and value <= 0:
                error(cell.span, "on a log scale every value must be above 0")
            elif math.isinf(value) and (scale or not key) and interpolates:
                error(cell.span, "cannot interpolate up to `inf`")
    return sound


def _varies(table: s.Table, cells: list[s.Expr | s.Word]) -> bool:
    """Whether a column changes along an interpolated key."""
    exact = {parameter.name.text for parameter in table.parameters if not parameter.scale}
    places = [at for at, column in enumerate(table.columns) if column.name.text in exact]
    seen: dict[tuple[str, ...], str] = {}
    return any(
        seen.setdefault(tuple(row.cells[at].span.text for at in places), cell.span.text) != cell.span.text
        for row, cell in zip(table.rows, cells, strict=True)
    )


def _check_coverage(table: s.Table, namespace: Namespace) -> None:
    names = [column.name.text for column in table.columns]
    places = [names.index(key.name.text) for key in table.parameters]
    written: dict[tuple[int, Hashable], str] = {}
    rows: dict[tuple[Cell, ...], s.TableRow] = {}

    def key_text(key: Sequence[Cell]) -> str:
        values = [written.get((at, value), str(value)) for at, value in zip(places, key, strict=True)]
        return ", ".join(f"{names[at]} = {value}" for at, value in zip(places, values, strict=True))

    for row in table.rows:
        key = tuple(cell_value(row.cells[at], table.columns[at].type) for at in places)
        written |= {(at, value): row.cells[at].span.text for at, value in zip(places, key, strict=True)}
        if (first := rows.setdefault(key, row)) is not row:
            message = f"table `{table.key}` has a second row for {key_text(key)}"
            namespace.diagnostics.error(row.span, message, Label(first.span, "the first"))
    axes = [_axis(key.type, [row[at] for row in rows]) for at, key in enumerate(table.parameters)]
    gaps = list(islice((key for key in product(*axes) if key not in rows), _GAPS_SHOWN + 1))
    if gaps:
        shown = [f"({key_text(key)})" if len(places) > 1 else key_text(key) for key in gaps[:_GAPS_SHOWN]]
        lacking = listing(shown + (["others"] if len(gaps) > _GAPS_SHOWN else []))
        hint = "where the source gives no value, write `-` in the cell"
        namespace.diagnostics.error(
            table.name.span, f"table `{table.key}` has no row for {lacking}", hint=hint
        )


def _axis(type_: Type, present: list[Cell]) -> Sequence[Cell]:
    if isinstance(type_, Choice):
        return type_.members
    return (False, True) if type_ is BOOLEAN else list(dict.fromkeys(present))
