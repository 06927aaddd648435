"""Checks a table's shape and cells, and leaves it with one plain row for each combination of its keys."""

import math

from voorschrift_dsl.checker.constants import check_literal
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.tables import changes
from voorschrift_dsl.checker.tables.cells import cell_value, written_values
from voorschrift_dsl.checker.tables.coverage import check_coverage
from voorschrift_dsl.checker.tables.unfolding import close_keys, is_otherwise, single_rows
from voorschrift_dsl.parsing.builder import dotted_text
from voorschrift_dsl.text.diagnostics import RulesetError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NUMBER,
    TEXT,
    UNKNOWN,
    ListOf,
    Quantity,
    Record,
    Slot,
    Type,
    describe,
    fits,
)

__all__ = ["cell_value", "table_type", "written_values"]

_MOST_INTERPOLATED_KEYS = 6


def table_type(table: s.Table, namespace: Namespace) -> Type:
    """Without a call, a table is the list of its rows. A band is no value, so its key is not in them."""
    if not _shape_is_sound(table, namespace):
        return UNKNOWN
    try:
        _make_plain(table, namespace)
    except RulesetError as error:
        namespace.diagnostics += error.diagnostics
        return UNKNOWN
    slots = {
        column.name.text: Slot(column.type, any(isinstance(row.cells[at], s.Word) for row in table.rows))
        for at, column in enumerate(table.columns)
        if not table.is_banded(at)
    }
    return ListOf(Record(slots))


def _make_plain(table: s.Table, namespace: Namespace) -> None:
    errors = len(namespace.diagnostics)

    def is_sound() -> bool:
        return len(namespace.diagnostics) == errors and all(x.type is not UNKNOWN for x in table.columns)

    keys = {parameter.name.text: parameter for parameter in table.parameters}
    table.rows = single_rows(table, set(keys), namespace)
    for at, column in enumerate(table.columns):
        _settle_column(column, keys.get(column.name.text), [row.cells[at] for row in table.rows], namespace)
    _check_columns(table, table, namespace)
    for change in table.changes:
        changes.check_header(change, table, namespace)
        _check_widths(change, namespace)
        if is_sound():
            change.rows = single_rows(change, set(keys), namespace)
            _check_columns(change, table, namespace)
        if is_sound():
            changes.apply_change(change, table, namespace)
    if table.changes and is_sound():
        _check_columns(table, table, namespace)
        for change in table.changes[:-1]:
            if change.is_disputed:
                changes.check_settled(change, table, namespace)
    if keys and is_sound():
        close_keys(table)
        check_coverage(table, namespace)


def _check_columns(part: s.Table, table: s.Table, namespace: Namespace) -> None:
    """Of the table itself, or of rows that replace some of it."""
    keys = {parameter.name.text: parameter for parameter in table.parameters}
    interpolates = any(parameter.scale for parameter in table.parameters)
    for at, column in enumerate(part.columns):
        key, cells = keys.get(column.name.text), [row.cells[at] for row in part.rows]
        scale = (key or column).scale
        is_blended = scale or (not key and interpolates and part is table and _varies(table, cells))
        if isinstance(column.type, Record | ListOf):
            namespace.diagnostics.error(column.span, f"a cell cannot hold {describe(column.type)}")
            continue
        if is_blended and not isinstance(column.type, Quantity) and column.type is not UNKNOWN:
            namespace.diagnostics.error(
                (scale or column).span, f"{describe(column.type)} cannot be interpolated"
            )
        for cell in dict.fromkeys(cells):
            if not key or _suits_key(cell, key, namespace):
                for value in written_values(cell):
                    _check_value(value, column, scale, interpolates and bool(scale or not key), namespace)


def _suits_key(cell: s.Expr | s.Word, key: s.Parameter, namespace: Namespace) -> bool:
    """Also false for `otherwise`, which holds no value to check."""
    name, is_rest = key.name.text, is_otherwise(cell, key.type)
    message, hint = None, None
    if isinstance(cell, s.Word):
        message = "a key cannot be left empty"
    elif (is_rest or isinstance(cell, s.Band)) and key.scale:
        message = f"`{name}` is interpolated, so each of its cells needs one number"
    elif is_rest and key.type is TEXT:
        message, hint = "`otherwise` would also take a misspelt text", f"make `{name}` a choice"
    elif isinstance(cell, s.Band) and not isinstance(key.type, Quantity) and key.type is not UNKNOWN:
        message = f"a band needs a key that is a number, not {describe(key.type)}"
    elif isinstance(cell, s.Band) and cell.key and cell.key.text != name:
        message = f"this is a band of `{name}`, not of `{cell.key.text}`"
    if message:
        namespace.diagnostics.error(cell.span, message, hint=hint)
    return not message and not is_rest


def _check_value(
    cell: s.Expr, column: s.Parameter, scale: s.Word | None, is_blended: bool, namespace: Namespace
) -> None:
    if check_literal(cell, column.type, namespace) and isinstance(
        value := cell_value(cell, column.type), float
    ):
        if scale and scale.text == "log" and value <= 0:
            namespace.diagnostics.error(cell.span, "on a log scale every value must be above 0")
        elif math.isinf(value) and is_blended:
            namespace.diagnostics.error(cell.span, "cannot interpolate up to `inf`")


def _check_widths(table: s.Table, namespace: Namespace) -> None:
    width = len(table.columns) - 2 + len(table.across) if table.across else len(table.columns)
    for row in table.rows:
        if len(row.cells) != width:
            namespace.diagnostics.error(
                row.span, f"the header has {width} cells, but this row has {len(row.cells)}"
            )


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
    for column in table.columns[:-1] if table.across else []:
        if column.name.text not in (key.name.text for key in table.parameters):
            error(column.name.span, f"`{column.name.text}` heads a side of the grid, but is not a key")
    _check_widths(table, namespace)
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


def _varies(table: s.Table, cells: list[s.Expr | s.Word]) -> bool:
    """Whether a column changes along an interpolated key."""
    exact = {parameter.name.text for parameter in table.parameters if not parameter.scale}
    places = [at for at, column in enumerate(table.columns) if column.name.text in exact]
    seen: dict[tuple[str, ...], str] = {}
    return any(
        seen.setdefault(tuple(row.cells[at].span.text for at in places), cell.span.text) != cell.span.text
        for row, cell in zip(table.rows, cells, strict=True)
    )
