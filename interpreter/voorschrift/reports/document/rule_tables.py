"""Rows of a ruleset's table, with the numbers as they are written there."""

from collections.abc import Sequence

from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import Block, Grid, Line, Maths, Paragraph, joined
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.fitting import fitted
from voorschrift.reports.document.formulas import Typesetter
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.values import headed
from voorschrift_dsl.checker.tables.unfolding import is_otherwise, key_of
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Choice, Quantity


def rule_tables(table: s.Table, rows: Sequence[s.TableRow], names: Names) -> list[Block]:
    """A whole grid is printed as a grid."""
    setter = Typesetter(names, is_flat=True)
    head = [_heading(column, table, names) for column in table.columns]
    cells: list[list[Line]] = [
        [Maths(_cell(cell, column, setter)) for cell, column in zip(row.cells, table.columns, strict=True)]
        for row in rows
    ]
    keys = table.key_places
    if not table.across or len(rows) < len(table.rows):
        numeric = [at for at, column in enumerate(table.columns) if isinstance(column.type, Quantity)]
        return fitted(Grid(head, cells, "values", numeric), keys)
    sides = [(key_of(row, table, keys[:-1]), key_of(row, table, keys[-1:])) for row in rows]
    across = {right: line[-2] for (_, right), line in zip(sides, cells, strict=True)}
    down = {left: line[:-2] for (left, _), line in zip(sides, cells, strict=True)}
    values = {side: line[-1] for side, line in zip(sides, cells, strict=True)}
    lines = [[*line, *(values[left, right] for right in across)] for left, line in down.items()]
    corner = len(head) - 2
    grid = Grid([*head[:-2], *across.values()], lines, "values", range(corner, corner + len(across)))
    top = table.columns[-2]
    unit = names.language.unit(top.type.unit.text) if isinstance(top.type, Quantity) else ""
    title = names.column(table, top.name.text)
    caption: Line = [names.language.say("Columns"), ": ", title, f" [{unit}]" if unit else ""]
    return [Paragraph(caption, "caption"), *fitted(grid, range(corner))]


def interpolation(table: s.Table, names: Names) -> Line:
    """Nothing for a table that is only looked up."""
    say = names.language.say
    scales = {x.name.text: x.scale.text for x in (*table.parameters, *table.columns) if x.scale}
    ways: list[Line] = [
        [say("in the logarithm of") if scale == "log" else say("linearly in"), " ", names.column(table, name)]
        for name, scale in scales.items()
    ]
    return [say("interpolated"), " ", joined(ways, ", ")] if ways else ""


def key_cells(table: s.Table, row: s.TableRow, names: Names) -> list[Line]:
    """Where a row stands. A member speaks for itself."""
    cells: list[Line] = []
    for at in table.key_places:
        column, cell = table.columns[at], row.cells[at]
        box = _cell(cell, column, Typesetter(names, is_flat=True))
        unit = names.language.unit(column.type.unit.text) if isinstance(column.type, Quantity) else None
        title = names.column(table, column.name.text)
        cells.append(
            b.text_of(box)
            if isinstance(column.type, Choice)
            else [title, " " if isinstance(cell, s.Band) else " = ", Maths(box), f" {unit}" if unit else ""]
        )
    return cells


def _heading(column: s.Parameter, table: s.Table, names: Names) -> Line:
    name, unit = column.name.text, column.type.unit.text if isinstance(column.type, Quantity) else ""
    is_value = bool(table.across) and column is table.columns[-1]
    box = names.own_sign(table.key, table.attributes) if is_value else None
    return headed(Maths(box) if box else names.column(table, name), unit, names)


def _cell(cell: s.Expr | s.Word, column: s.Parameter, setter: Typesetter) -> Box:
    match cell:
        case s.Word():
            return b.sign("–", 0, 0)
        case s.Expr() if is_otherwise(cell, column.type):
            return b.upright(setter.language.say("otherwise"))
        case s.Name() if isinstance(column.type, Choice):
            return b.upright(setter.names.member(cell.last, column.type))
        case s.Text() if isinstance(column.type, Choice):
            return b.upright(setter.names.member(cell.value, column.type))
        case s.Text():
            return b.upright(setter.names.text(cell.value))
        case s.Alternatives():
            return setter.listed([_cell(each, column, setter) for each in cell.values])
        case s.Band(lower=lower, upper=upper):
            ends = [(lower, ">", "≥"), (upper, "<", "≤")]
            boxes = [
                b.glued(b.sign(at if x.included else beyond, 0), setter.box(x.value))
                for x, beyond, at in ends
                if x
            ]
            return setter.listed(boxes)
    return setter.box(cell)
