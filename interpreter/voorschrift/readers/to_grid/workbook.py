"""The cells of an xlsx workbook.

The fast readers drop what tells a sound cell from an unsound one: they give `#N/A`, a formula without a
stored value and the lower cells of a merged block as empty, so that a default would take their place, and
they give 2% as 0.02 under a header in [%]. So this module reads the sheet's XML itself.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from voorschrift.readers import limits
from voorschrift.readers.cells import Dated, Stated, Unreadable, column_letters
from voorschrift.readers.to_grid.number_formats import BUILT_IN_FORMATS, number_reader
from voorschrift.readers.to_grid.rich_text import rich_text
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import MEGABYTE

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_CHUNK_BYTES = 16_384
_MOST_UNUSED_BYTES, _MOST_HELD_ELEMENTS = 20 * MEGABYTE, 2_000_000
_UNCOMPUTED = Unreadable("holds a formula without a stored value; open the workbook in Excel and save it")
_STALE = Unreadable(
    "holds a formula, and the workbook was saved without being calculated; "
    "in Excel set Calculation Options to Automatic, and save it"
)
_YES, _NO = ("1", "true"), ("0", "false")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, RuntimeError)


@dataclass
class Sheet:
    """Row n of the sheet is `rows[n - 1]`. An empty cell is an empty text; a row ends at its last value."""

    name: str
    rows: list[list[Any]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns, from 0


@dataclass
class _Formula:
    """An array formula fills a block, and stands only in its first cell."""

    rows: range
    columns: range
    is_stored: bool


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    def __init__(self, data: bytes, path: Path) -> None:
        self.path = path
        if data.startswith(_COMPOUND_FILE):
            raise VoorschriftError(
                f"{path}: is an Excel 97-2003 workbook, or has a password; save it as .xlsx without one"
            )
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._names = {_part_key(name): name for name in self._archive.namelist()}
            unpacked = sum(part.file_size for part in self._archive.infolist())
            limit = min(limits.UNPACKED_BYTES, max(10 * MEGABYTE, limits.PACKING_RATIO * len(data)))
            if unpacked > limit:
                raise VoorschriftError(
                    f"{path}: unpacks to more than {limit // MEGABYTE:,} MB, the limit for its size"
                )
            # A part is read for its head, and once more as a whole.
            self._bytes_left = 2 * limit
            book = next(part for kind, part in self._related("").values() if kind == "officeDocument")
            # Programs that cannot compute store 0 for each formula, and ask Excel to compute on opening.
            calculation = {k: v for each in self._elements(book, "calcPr") for k, v in each.attrib.items()}
            self._awaits_computing = calculation.get("fullCalcOnLoad") in _YES
            self._is_stale = calculation.get("calcCompleted") in _NO or (
                calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in _NO
            )
            self._parts = self._related(book)
            sheets = [dict(sheet.attrib) for sheet in self._elements(book, "sheet")]
            self._sheets = {
                sheet["name"]: self._parts[next(sheet[key] for key in sheet if key.endswith("}id"))][1]
                for sheet in sheets
            }
        self.visible = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"]

    def named(self, asked: str) -> str:
        """The sheet of this name in any letter case, or else of this number."""
        for name in self._sheets:
            if name.strip().casefold() == asked.strip().casefold():
                return name
        by_number = {str(at + 1): name for at, name in enumerate(self.visible)}
        if asked not in by_number:
            raise VoorschriftError(f"{self.path}: has no sheet `{asked}`, only {listing(list(self._sheets))}")
        return by_number[asked]

    def sheet(self, name: str, most_rows: int | None = None) -> Sheet:
        """`most_rows` counts the rows that hold something."""
        sheet, number, filled, width = Sheet(name), 0, 0, 0
        formulas: list[_Formula] = []
        awaits_computing = self._awaits_computing
        with self._reading():
            for element in self._elements(self._sheets[name], "row", "mergeCell", "sheetCalcPr"):
                if element.tag.endswith("sheetCalcPr"):
                    awaits_computing |= element.get("fullCalcOnLoad") in _YES
                    continue
                if reference := element.get("ref"):
                    sheet.merged.append(_block(reference))
                    continue
                previous, number = number, int(element.get("r", number + 1))
                if not previous < number <= _LAST_ROW:
                    raise ValueError(f"row {number} is out of place")
                if cells := self._row(element, number - 1, formulas):
                    sheet.rows += [[]] * (number - 1 - len(sheet.rows)) + [cells]
                    filled, width = filled + 1, max(width, len(cells))
                    if filled == most_rows:
                        break
                    if filled * width > limits.CELLS:
                        raise VoorschriftError(
                            f"{self.path}, sheet {name}: has more than {limits.CELLS:,} cells, up to column "
                            f"{column_letters(width - 1)}; save it as CSV"
                        )
            self._mark_uncomputed(sheet, formulas, awaits_computing=awaits_computing)
            for rows, columns in self._totals(self._sheets[name]):
                for row in sheet.rows[rows.start : rows.stop]:
                    row[columns.start : columns.stop] = [""] * len(row[columns.start : columns.stop])
        return sheet

    def _mark_uncomputed(self, sheet: Sheet, formulas: list[_Formula], *, awaits_computing: bool) -> None:
        if sum(len(formula.rows) * len(formula.columns) for formula in formulas) > limits.CELLS:
            raise ValueError(f"its formulas span more than {limits.CELLS:,} cells")
        for formula in formulas:
            if formula.is_stored and not awaits_computing and not self._is_stale:
                continue
            for row in filter(None, sheet.rows[formula.rows.start : formula.rows.stop]):
                row += [""] * (formula.columns.stop - len(row))
                for at in formula.columns:
                    if formula.is_stored and self._is_stale:
                        row[at] = _STALE
                    elif not formula.is_stored or _is_placeholder(row[at]):
                        row[at] = _UNCOMPUTED

    def _totals(self, part: str) -> Iterator[tuple[range, range]]:
        """The rows and columns in which the tables of a sheet sum up their own rows."""
        for kind, related in self._related(part).values():
            for table in self._elements(related, "table") if kind == "table" else ():
                rows, columns = _block(table.attrib["ref"])
                yield range(rows.stop - int(table.get("totalsRowCount", 0)), rows.stop), columns

    def _row(self, row: Element, at: int, formulas: list[_Formula]) -> list[Any]:
        cells: list[Any] = []
        space, column = row.tag.removesuffix("row"), -1
        for cell in row:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            value = self._value(cell, space) if len(cell) else ""
            if (formula := cell.find(space + "f")) is not None:
                is_stored = value != "" or (cell.get("t") == "str" and cell.find(space + "v") is not None)
                own = range(at, at + 1), range(column, column + 1)
                fills = formula.get("ref") if formula.get("t") in ("array", "dataTable") else None
                formulas.append(_Formula(*(_block(fills) if fills else own), is_stored))
                value = value if is_stored else _UNCOMPUTED
            if value != "":
                if column < len(cells):
                    raise ValueError(f"cell {reference} is out of place")
                cells += [""] * (column - len(cells))
                cells.append(value)
        return cells

    def _value(self, cell: Element, space: str) -> Any:
        kind, stored = cell.get("t") or "n", (cell.findtext(space + "v") or "").strip()
        if kind == "inlineStr":
            return next(map(rich_text, cell.findall(space + "is")), "")
        match kind if stored else None:
            case "n":
                return self._styles[int(cell.get("s") or 0)](stored)
            case "s":
                return self._texts[int(stored)]
            case "b":
                return stored in _YES
            case "d":
                return Dated(stored)
        return stored

    @cached_property
    def _texts(self) -> list[str | Unreadable]:
        return [
            rich_text(item) for part in self._of_kind("sharedStrings") for item in self._elements(part, "si")
        ]

    @cached_property
    def _styles(self) -> list[Callable[[str], Any]]:
        codes, used = dict(BUILT_IN_FORMATS), []
        for part in self._of_kind("styles"):
            for group in self._elements(part, "numFmts", "cellXfs"):
                if group.tag.endswith("numFmts"):
                    codes |= {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in group}
                else:
                    used = [int(each.get("numFmtId", 0)) for each in group]
        return [number_reader(codes.get(number, "")) for number in used] or [float]

    def _of_kind(self, wanted: str) -> list[str]:
        return [part for kind, part in self._parts.values() if kind == wanted]

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        links = posixpath.join(folder, "_rels", f"{name}.rels")
        if _part_key(links) not in self._names:
            return {}
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))).lstrip(
                    "/"
                ),
            )
            for link in self._elements(links, "Relationship")
        }

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        """Each is emptied when the next is asked for, so that a large sheet is never held as a tree."""
        endings = tuple("}" + name for name in names)
        parser: Any = XMLPullParser()
        held = unused_bytes = 0
        with self._archive.open(self._names[_part_key(part)]) as file:
            while chunk := file.read(_CHUNK_BYTES):
                self._bytes_left -= len(chunk)
                unused_bytes += len(chunk)
                if self._bytes_left < 0 or unused_bytes > _MOST_UNUSED_BYTES or held > _MOST_HELD_ELEMENTS:
                    raise ValueError("it holds far more than its cells")
                if b"<!DOCTYPE" in chunk:
                    raise ValueError("it declares XML entities")
                parser.feed(chunk)
                for _, element in parser.read_events():
                    held += 1
                    if element.tag.endswith(endings):
                        yield element
                        held, unused_bytes = held - len(list(element.iter())), 0
                        element.clear()
        parser.close()

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, StopIteration) as error:
            raise VoorschriftError(
                f"{self.path}: not an xlsx workbook, or a damaged one ({error}); save it again as .xlsx"
            ) from None


def _part_key(name: str) -> str:
    """Excel finds a part in any letter case, and with either slash."""
    return unquote(name).replace("\\", "/").lstrip("/").casefold()


def _is_placeholder(value: Any) -> bool:
    number = value.value if isinstance(value, Stated) else value
    return number in ("", 0) or (isinstance(number, str) and not number.strip("0"))


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column `{letters[:9]}`")
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _block(reference: str) -> tuple[range, range]:
    corners = re.findall(r"([A-Z]+)([0-9]+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return range(int(top) - 1, int(bottom)), range(_column(left), _column(right) + 1)
