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
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from voorschrift.readers import limits
from voorschrift.readers.cells import Dated, Stated, Unreadable, column_letters
from voorschrift.readers.written_units import is_unit
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import MEGABYTE

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_CHUNK_BYTES = 16_384
_MOST_UNUSED_BYTES, _MOST_HELD_ELEMENTS = 20 * MEGABYTE, 2_000_000
_DATE_FORMATS = dict.fromkeys([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)], "d")
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", **_DATE_FORMATS}
_FORMAT_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]')
_ESCAPED_SIGN = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_UNCOMPUTED = Unreadable("holds a formula without a stored value; open the workbook in Excel and save it")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, RuntimeError)


@dataclass
class Sheet:
    """Row n of the sheet is `rows[n - 1]`. An empty cell is an empty text; a row ends at its last value."""

    name: str
    rows: list[list[Any]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns, from 0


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
            asks = [each.get("fullCalcOnLoad") for each in self._elements(book, "calcPr")]
            self._awaits_computing = "1" in asks or "true" in asks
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
        with self._reading():
            for element in self._elements(self._sheets[name], "row", "mergeCell"):
                if reference := element.get("ref"):
                    sheet.merged.append(_block(reference))
                    continue
                previous, number = number, int(element.get("r", number + 1))
                if not previous < number <= _LAST_ROW:
                    raise ValueError(f"row {number} is out of place")
                if cells := self._row(element):
                    sheet.rows += [[]] * (number - 1 - len(sheet.rows)) + [cells]
                    filled, width = filled + 1, max(width, len(cells))
                    if filled == most_rows:
                        break
                    if filled * width > limits.CELLS:
                        raise VoorschriftError(
                            f"{self.path}, sheet {name}: has more than {limits.CELLS:,} cells, up to column "
                            f"{column_letters(width - 1)}; save it as CSV"
                        )
        return sheet

    def _row(self, row: Element) -> list[Any]:
        cells: list[Any] = []
        space, column = row.tag.removesuffix("row"), -1
        for cell in row:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell, space)) != "":
                if column < len(cells):
                    raise ValueError(f"cell {reference} is out of place")
                cells += [""] * (column - len(cells))
                cells.append(value)
        return cells

    def _value(self, cell: Element, space: str) -> Any:
        kind, stored = cell.get("t", "n"), cell.findtext(space + "v")
        if kind == "inlineStr":
            return "".join(map(_text, cell.findall(space + "is")))
        if not stored:
            is_empty_text = kind == "str" and stored is not None
            return "" if is_empty_text or cell.find(space + "f") is None else _UNCOMPUTED
        match kind:
            case "n":
                if stored == "0" and self._awaits_computing and cell.find(space + "f") is not None:
                    return _UNCOMPUTED
                return self._styles[int(cell.get("s", 0))](stored)
            case "s":
                return self._texts[int(stored)]
            case "b":
                return stored in ("1", "true")
            case "d":
                return Dated(stored)
        return stored.strip()

    @cached_property
    def _texts(self) -> list[str]:
        return [_text(item) for part in self._of_kind("sharedStrings") for item in self._elements(part, "si")]

    @cached_property
    def _styles(self) -> list[Callable[[str], Any]]:
        codes, used = dict(_BUILT_IN_FORMATS), []
        for part in self._of_kind("styles"):
            for group in self._elements(part, "numFmts", "cellXfs"):
                if group.tag.endswith("numFmts"):
                    codes |= {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in group}
                else:
                    used = [int(each.get("numFmtId", 0)) for each in group]
        return [_number_reader(codes.get(number, "")) for number in used] or [float]

    def _of_kind(self, wanted: str) -> list[str]:
        return [part for kind, part in self._parts.values() if kind == wanted]

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        """Each is emptied when the next is asked for, so that a large sheet is never held as a tree."""
        endings = tuple("}" + name for name in names)
        parser: Any = XMLPullParser()
        held = unused_bytes = 0
        with self._archive.open(part) as file:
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


def _text(item: Element) -> str:
    """Without the phonetic runs, which are no part of the text."""
    runs = [run for child in item for run in (child if child.tag.endswith("}r") else [child])]
    text = "".join(run.text or "" for run in runs if run.tag.endswith("}t"))
    return _ESCAPED_SIGN.sub(lambda sign: chr(int(sign[1], 16)), text).strip()


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column `{letters[:9]}`")
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _block(reference: str) -> tuple[range, range]:
    corners = re.findall(r"([A-Z]+)([0-9]+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return range(int(top) - 1, int(bottom)), range(_column(left), _column(right) + 1)


def _number_reader(code: str) -> Callable[[str], Any]:
    """From a stored number to what its format makes the user see: a date, a percentage, a unit or 007."""
    signs = _FORMAT_LITERAL.sub("", code).partition(";")[0].lower().replace("general", "0")
    if re.search("[dmyhs]", signs):
        return _dated
    if "%" in signs:
        return lambda stored: Stated(float(Decimal(repr(float(stored))) * 100), "%")
    if re.fullmatch("00+", code):
        return lambda stored: stored.zfill(len(code)) if stored.isdigit() else float(stored)
    unit = "".join(map("".join, _FORMAT_LITERAL.findall(code.partition(";")[0]))).strip()
    # A comma after the digits shows thousands of the stored number, which is then in another unit.
    if is_unit(unit) and not code.startswith(('"', "\\")) and not signs.strip().endswith(","):
        return lambda stored: Stated(float(stored), unit)
    return float


def _dated(stored: str) -> Dated:
    try:
        moment = datetime(1899, 12, 30) + timedelta(days=float(stored))
    except OverflowError:
        return Dated(stored)
    minutes = round(float(stored) * 24 * 60)
    return Dated(f"{minutes // 60}:{minutes % 60:02}:00" if moment.year < 1902 else moment.date().isoformat())
