"""A small table of points that a model reads, in whatever form it was saved."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from voorschrift.readers import limits
from voorschrift.readers.cells import (
    Stated,
    Worded,
    cell_text,
    holds_several_numbers,
    sheet_apart,
    split_header,
    starts_as_number,
    unit_row,
)
from voorschrift.readers.to_grid.separators import (
    declared_separator,
    implied_mark,
    is_remark,
    likely_separator,
    split_rows,
)
from voorschrift.readers.to_grid.workbook import Sheet, Workbook, is_workbook
from voorschrift.readers.written_numbers import DecimalMark, agreed_mark, marks_shown
from voorschrift.readers.written_units import is_unit, recased
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import decode, read_bytes

_NUMBERS_APART = re.compile(r"[0-9][ \t]+[-+]?[0-9]")


class Row(NamedTuple):
    number: int  # as a spreadsheet or an editor shows it
    cells: list[str]


class _Stored(str):
    """A number from a workbook. It is written so that it reads the same with any decimal mark."""


@dataclass(frozen=True)
class Rows:
    """Titles and headers are among the `rows`; remarks, empty rows and empty columns are not."""

    rows: list[Row]
    remarks: list[str]
    implied_mark: DecimalMark | None

    def decimal_mark(self, numbers: Iterable[str]) -> DecimalMark | None:
        """The mark for `quantity_validator`, from the cells that are going to be read as numbers."""
        return agreed_mark(marks_shown(x for x in numbers if not isinstance(x, _Stored)), self.implied_mark)


def read_rows(path: Path) -> Rows:
    """Reads text with separators or in columns, or a sheet, which may be named as in `book.xlsx#sheet`."""
    path, sheet = sheet_apart(path)
    data = read_bytes(path, limits.POINTS_BYTES)
    cells, remarks, mark = (
        (_sheet_cells(Workbook(data, path), sheet), [], "unknown")
        if is_workbook(data)
        else _text_cells(decode(data, str(path)), path)
    )
    rows = [Row(number, row) for number, row in enumerate(cells, 1) if any(row)]
    if len(rows) > limits.LIST_LENGTH:
        raise VoorschriftError(
            Phrase("{0}: has more than {1} rows, the limit for a line", path, f"{limits.LIST_LENGTH:,}")
        )
    used = {at for row in rows for at, cell in enumerate(row.cells) if cell}
    rows = [Row(number, [cell for at, cell in enumerate(row) if at in used]) for number, row in rows]
    return Rows(_units_below_header(rows), remarks, mark)


def _units_below_header(rows: list[Row]) -> list[Row]:
    """A row of units right above the header changes places with it."""
    first = next((at for at, row in enumerate(rows) if holds_several_numbers(row.cells)), 0)
    if first < 2:
        return rows
    units, header = rows[first - 2 : first]
    if not _holds_only_units(units) or _holds_only_units(header):
        return rows
    return [*rows[: first - 2], header, units, *rows[first:]]


def _holds_only_units(row: Row) -> bool:
    units = unit_row(row.cells)
    return units is not None and all(is_unit(recased(unit)) for unit in units if unit.strip("-"))


def with_units(rows: Sequence[Row]) -> list[Row]:
    """A header and the rows below it, with a row of units taken into the header as `name [unit]`."""
    units = unit_row(rows[1].cells) if len(rows) > 1 else None
    if units is None or len(units) > len(rows[0].cells):
        return list(rows)
    number, headers = rows[0]
    units += [""] * (len(headers) - len(units))
    if any(
        unit not in ("", "-") and split_header(h)[1] not in (None, unit)
        for h, unit in zip(headers, units, strict=True)
    ):
        return list(rows)
    joined = [
        f"{split_header(h)[0]} [{unit}]" if unit not in ("", "-") else h
        for h, unit in zip(headers, units, strict=True)
    ]
    return [Row(number, joined), *rows[2:]]


def _text_cells(text: str, path: Path) -> tuple[list[list[str]], list[str], DecimalMark | None]:
    separator, text = declared_separator(text)
    lines = text.split("\n")
    remarks = [line.strip() for line in lines if is_remark(line.lstrip(' \t"'))]
    lines = ["" if is_remark(line.lstrip(' \t"')) else line for line in lines]
    if not separator:
        separator = likely_separator("\n".join(lines))
        if separator == "," and all(_NUMBERS_APART.search(x) and ", " not in x for x in _last_numbers(lines)):
            separator = None
    cells = (
        list(split_rows("\n".join(lines), separator, path)) if separator else list(map(_in_columns, lines))
    )
    return cells, remarks, implied_mark(separator)


def _last_numbers(lines: list[str]) -> list[str]:
    """Lines by which to tell `2,35 0,1` from `2.35,0.1`."""
    return [line.strip() if starts_as_number(line.strip()) else "" for line in lines if line.strip()][-2:]


def _in_columns(line: str) -> list[str]:
    line = line.strip()
    if starts_as_number(line):
        return line.split()
    # In fixed columns, a header may hold single spaces.
    return re.split(r"\s{2,}|\t" if re.search(r"\s{2}|\t", line) else r"\s(?![\[(])", line)


def _sheet_cells(workbook: Workbook, asked: str | None) -> list[list[str]]:
    names = [workbook.named(asked)] if asked else [n for n in workbook.visible if _holds_points(workbook, n)]
    if len(names) > 1:
        raise VoorschriftError(
            Phrase(
                "{0}: the sheets {1} each hold a table; name one, as in {2}#{3}",
                workbook.path,
                listing(names),
                workbook.path.name,
                names[0],
            )
        )
    sheet = workbook.sheet(names[0], limits.LIST_LENGTH + 1) if names else Sheet("")
    rows = sheet.rows
    for block, columns in sheet.merged:
        for row in rows[block.start : block.start + 1]:
            cell = row[columns.start] if columns.start < len(row) else ""
            if isinstance(cell, str) and is_unit(recased(cell.strip("[]()"))):
                row[columns.start : columns.stop] = [cell] * len(columns)
    width = max(map(len, rows), default=0)
    return [[*map(_as_text, row), *[""] * (width - len(row))] if row else [] for row in rows]


def _holds_points(workbook: Workbook, name: str) -> bool:
    return len(list(filter(holds_several_numbers, workbook.sheet(name, 100).rows))) > 1


def _as_text(value: Any) -> str:
    if isinstance(value, Stated):
        return _Stored(f"{_as_text(value.value)} {value.unit}")
    if isinstance(value, Worded):
        return Phrase("{0} (shown as {1})", cell_text(value), value.code)
    if isinstance(value, float):
        return _Stored(re.sub(r"(?<=\.[0-9]{3})$", "0", cell_text(value)))
    return cell_text(value)
