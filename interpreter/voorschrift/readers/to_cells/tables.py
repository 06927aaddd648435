"""Designs as the rows of a table. What is in the file tells a workbook from text, whatever its name."""

from dataclasses import replace
from pathlib import Path

from voorschrift.readers import limits
from voorschrift.readers.cells import DesignTable, Reading, Unreadable, cell_text, column_letters
from voorschrift.readers.to_cells.delimited import delimited_table
from voorschrift.readers.to_cells.headers import Known
from voorschrift.readers.to_cells.layout import (
    HEAD_ROWS,
    Layout,
    design_table,
    find_layout,
    names_input,
    refuse_other_shapes,
)
from voorschrift.readers.to_grid.workbook import Sheet, Workbook, is_workbook
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import as_utf_8, read_bytes

_MERGED = Unreadable("is merged with the cell to its left; unmerge them, and give each its own value")


def read_table(path: Path, reading: Reading, known: Known) -> DesignTable:
    is_named_workbook = path.suffix.lower().startswith(".xls")
    data = read_bytes(path, limits.WORKBOOK_BYTES if is_named_workbook else limits.TABLE_BYTES)
    if is_workbook(data):
        table = _sheet_table(Workbook(data, path), reading.sheet, known)
    else:
        data = as_utf_8(data, str(path))
        table = delimited_table(data, path, known)
    return replace(table, stated_mark=reading.mark)


def _sheet_table(workbook: Workbook, asked: str | None, known: Known) -> DesignTable:
    sheet = workbook.sheet(workbook.named(asked) if asked else _sheet_of_designs(workbook, known))
    name = Phrase("{0}, sheet {1}", workbook.path, sheet.name)
    _spread_merged_cells(sheet, name)
    layout = _layout(sheet, known)
    refuse_other_shapes(name, sheet.rows[:HEAD_ROWS], layout, known)
    _spread_over_columns(sheet, layout, name, known)
    layout = _layout(sheet, known)
    for rows, columns in sheet.merged:
        for row in sheet.rows[max(rows.start, layout.first_row) : rows.stop]:
            if row[columns.start : columns.start + 1] not in ([], [""]):
                row[columns.start + 1 : columns.stop] = [_MERGED] * (len(columns) - 1)
    headed = layout.headed
    numbers = [
        number
        for number, row in enumerate(sheet.rows[layout.first_row :], layout.first_row + 1)
        if row and any(row[at] != "" for at in headed if at < len(row))
    ]
    body = [sheet.rows[number - 1] for number in numbers]
    width = max(map(len, [layout.headers, *body]))
    cells = [[row[at] if at < len(row) else "" for row in body] for at in range(width)]
    return design_table(name, workbook.path, layout, cells, numbers, "unknown")


def _layout(sheet: Sheet, known: Known) -> Layout:
    return find_layout(sheet.rows[:HEAD_ROWS], known)


def _sheet_of_designs(workbook: Workbook, known: Known) -> str:
    """The one that names the inputs. Of two such sheets, one would go unchecked without a word."""
    if not workbook.visible:
        raise VoorschriftError(f"{workbook.path}: all its sheets are hidden; choose one with --sheet")
    heads = {name: workbook.sheet(name, HEAD_ROWS) for name in workbook.visible}
    layouts = {name: _layout(head, known) for name, head in heads.items()}
    filled = {name: layout for name, layout in layouts.items() if len(heads[name].rows) > layout.first_row}
    by_inputs = any(layout.inputs_named > 1 for layout in filled.values())
    scores = {name: x.inputs_named + (0 if by_inputs else len(x.headed)) for name, x in filled.items()}
    fitting = [name for name, score in scores.items() if 2 * score > max(scores.values())]
    if len(fitting) > 1:
        raise VoorschriftError(
            f"{workbook.path}: the sheets {listing(fitting)} each hold designs; choose one with --sheet, "
            f"or as {workbook.path.name}#{fitting[0]}"
        )
    return (fitting or workbook.visible)[0]


def _spread_over_columns(sheet: Sheet, layout: Layout, name: str, known: Known) -> None:
    """A unit or a caption that is merged sideways stands over each of its columns. A name cannot."""
    header_row = len(layout.above)
    for rows, columns in sheet.merged:
        for number in range(rows.start, min(rows.stop, layout.first_row)):
            row = sheet.rows[number]
            if row[columns.start : columns.start + 1] in ([], [""]):
                continue
            if number != header_row:
                row[columns.start : columns.stop] = [row[columns.start]] * len(columns)
            elif names_input(cell_text(row[columns.start]), known) and any(
                cell != ""
                for below in sheet.rows[layout.first_row :]
                for cell in below[columns.start + 1 : columns.stop]
            ):
                raise VoorschriftError(
                    f"{name}, row {number + 1}, column {column_letters(columns.start)}: "
                    f"`{row[columns.start]}` is merged over several columns of values; head each"
                )


def _spread_merged_cells(sheet: Sheet, name: str) -> None:
    """A cell that is merged downwards stands in each of its rows."""
    if sum(len(rows) * columns.stop for rows, columns in sheet.merged) > limits.CELLS:
        raise VoorschriftError(f"{name}: its merged cells span more than {limits.CELLS:,} cells")
    for rows, columns in sheet.merged:
        block, at = sheet.rows[rows.start : rows.stop], columns.start
        value = block[0][at] if block and at < len(block[0]) else ""
        for row in filter(None, block[1:] if value != "" else []):
            row += [""] * (at + 1 - len(row))
            row[at] = value
