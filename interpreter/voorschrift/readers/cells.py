"""Designs as they were written, before any ruleset has looked at them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, overload

import numpy as np

from voorschrift.columns.flags import EVERY_ROW, Array, pick
from voorschrift.readers.written_numbers import DecimalMark, Mark
from voorschrift.readers.written_units import is_unit, recased
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.program import Program

_HEADER_WITH_UNIT = re.compile(r"([^\[(]*)(?:\[(.*)\]|\((.*)\))", re.DOTALL)
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_NUMBER_FIRST = re.compile(r"(?!1 ?/ ?[^\W\d])[-+−]?[.,]?[0-9]")


TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls")
_MARKS: dict[str, Mark] = {"point": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Reading:
    """How to read a table. The inputs of the `programs` show which sheet and which row is the header."""

    sheet: str | None = None
    decimal_mark: str | None = None
    programs: Sequence[Program] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # a user's own headers, with their inputs

    def __post_init__(self) -> None:
        if self.decimal_mark and not self.mark:
            raise VoorschriftError(f"the decimal mark is `point` or `comma`, not `{self.decimal_mark}`")

    @property
    def mark(self) -> Mark | None:
        return _MARKS.get((self.decimal_mark or "").lower())


class LongColumn(ABC):
    """Text that is too long to read cell by cell."""

    series: Any

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, row: int) -> Any: ...

    def __iter__(self) -> Iterator[Any]:
        yield from self.series

    @abstractmethod
    def filled(self) -> Array: ...

    @abstractmethod
    def distinct(self) -> tuple[list[Any], Array]:
        """The different values, and for each row a position among them."""

    @abstractmethod
    def marks_shown(self) -> set[Mark]: ...

    @abstractmethod
    def numbers(self, mark: DecimalMark | None) -> tuple[Array, Array, list[Any], Array]:
        """The plain numbers; the rows that hold something else; and those rows as `distinct` gives them."""


@dataclass(frozen=True)
class UnitHint:
    """A unit in a title or a group header, which may or may not be meant for a column."""

    unit: str  # empty for a factor, and for what cannot be read
    cell: str
    text: str
    is_caption: bool  # or else the unit of a neighbour, which may have been merged over both


@dataclass(frozen=True)
class Cells:
    """One column. Where `codes` is given, row i holds `values[codes[i]]`. None is an empty cell."""

    values: Sequence[Any] | Array | LongColumn
    place: Callable[[int], str]  # where a row stands, for messages
    codes: Array | None = None
    unit: str | None = None  # from the header
    folder: Path = Path()  # that paths are relative to
    decimal_mark: DecimalMark | None = None
    heading: str | None = None  # where the column as a whole stands
    empty: Array | None = None  # among `values` that are an array of numbers
    hints: tuple[UnitHint, ...] = ()
    header: str = ""  # as it is written

    def by_row(self, for_each_value: Array) -> Array:
        return (
            for_each_value
            if self.codes is None
            else np.asarray(for_each_value[self.codes], for_each_value.dtype)
        )

    def take(self, rows: Array) -> "Cells":
        cells = self.listed()[1]
        codes = rows if cells.codes is None else pick(cells.codes, rows)
        return replace(cells, codes=codes, place=lambda row: self.place(int(rows[row])))

    def at(self, rows: Array) -> "Cells":
        """Some rows, or the same one many times. Each keeps its place."""
        codes = rows if self.codes is None else pick(self.codes, rows)
        return replace(self, codes=codes, place=lambda row: self.place(int(pick(rows, row))))

    def filled(self) -> Array:
        if isinstance(self.values, np.ndarray):
            return EVERY_ROW if self.empty is None else self.by_row(np.asarray(~self.empty))
        if isinstance(self.values, LongColumn):
            return self.by_row(self.values.filled())
        filled = np.array([not is_empty(value) for value in self.values], dtype=bool)
        return EVERY_ROW if filled.all() else self.by_row(filled)

    def listed(self) -> tuple[Sequence[Any], "Cells"]:
        """Values to read one by one, which are few where rows repeat, and the cells that go by those."""
        if isinstance(self.values, LongColumn):
            values, codes = self.values.distinct()
        elif isinstance(self.values, np.ndarray):
            distinct, codes = np.unique(self.values, return_inverse=True)
            values = [*distinct.tolist(), None]
            codes = codes if self.empty is None else np.where(self.empty, distinct.size, codes)
        else:
            return self.values, self
        return values, replace(self, values=values, codes=self.by_row(codes), empty=None)


class Ids(Sequence[str]):
    """Ids that become text only when one is asked for. A design without one goes by its number."""

    def __init__(self, values: Any) -> None:
        self.column = values
        self.values = values.series if isinstance(values, LongColumn) else values

    def __len__(self) -> int:
        return len(self.values)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        rows = range(len(self))[at]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        return cell_text(self.values[rows]).strip() or str(rows + 1)


@dataclass(frozen=True)
class DesignTable:
    """`columns` goes by the keys as written, without their units."""

    name: str
    size: int
    columns: dict[str, Cells] = field(default_factory=dict)
    ids: Sequence[str] | None = None
    headed: bool = False  # the keys are the headers of a table, which may be spelt loosely
    stated_mark: Mark | None = None  # by the user
    set_keys: frozenset[str] = frozenset()
    refusals: Mapping[str, str] = field(default_factory=dict)  # by header: why it cannot be an input
    above: Mapping[str, str] = field(default_factory=dict)  # words above the header, and their places
    faults: Mapping[int, str] = field(default_factory=dict)  # of rows as a whole
    row_place: Callable[[int], str] | None = None  # where a row stands as a whole
    warnings: Sequence[str] = ()  # about the table as a whole; every design gets them

    def with_settings(self, settings: Mapping[str, Any], option: str = "--set") -> "DesignTable":
        """The same values for every design, in place of what each had."""
        table = self
        for header, value in settings.items():
            key, unit = split_header(header)
            table = table._with(key, Cells([value], lambda row: option, np.asarray(0), unit, heading=option))
        return table

    def with_column(self, key: str, values: Sequence[Any], option: str) -> "DesignTable":
        """A value for each design, in place of what it had."""
        is_numeric = all(isinstance(value, float) for value in values)
        return self._with(
            key, Cells(np.array(values) if is_numeric else values, lambda row: option, heading=option)
        )

    def _with(self, key: str, cells: Cells) -> "DesignTable":
        kept = {name: own for name, own in self.columns.items() if not f"{name}.".startswith(f"{key}.")}
        refusals = {header: text for header, text in self.refusals.items() if header != key}
        return replace(self, columns=kept | {key: cells}, set_keys=self.set_keys | {key}, refusals=refusals)

    def take(self, rows: Array) -> "DesignTable":
        """These designs, which may repeat, each with its id and its place in the file."""
        listed = rows.tolist()
        return replace(
            self,
            size=len(listed),
            columns={key: cells.take(rows) for key, cells in self.columns.items()},
            ids=[self.ids[row] if self.ids else str(row + 1) for row in listed],
            faults={at: self.faults[row] for at, row in enumerate(listed) if row in self.faults},
        )


def sheet_apart(path: Path) -> tuple[Path, str | None]:
    """`book.xlsx#sheet` as the file and the sheet."""
    named = re.fullmatch(r"(.*?\.xls[xm])#(.+)", path.name, re.IGNORECASE)
    return (path.with_name(named[1]), named[2]) if named else (path, None)


def split_header(header: str) -> tuple[str, str | None]:
    """`G_k [kN]` as the key and the unit."""
    match = _HEADER_WITH_UNIT.fullmatch(header.strip().translate(_WIDE_BRACKETS))
    return (match[1].strip(), match[2] if match[3] is None else match[3]) if match else (header.strip(), None)


def is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@dataclass(frozen=True)
class Stated:
    """A value whose key carries the unit, as in `"G_k [kN]" = 80`."""

    value: Any
    unit: str

    def __str__(self) -> str:
        return f"{cell_text(self.value)} {self.unit}"


class Dated(str):
    """A cell that a spreadsheet holds as a date or a time."""


class Worded(float):
    """A number whose format shows words that are no unit, or another number. It can serve as a name."""

    code: str

    def __new__(cls, stored: str, code: str = "") -> "Worded":
        number = super().__new__(cls, stored)
        number.code = code
        return number


@dataclass(frozen=True)
class Unreadable:
    """A cell that is not empty, and has no value either."""

    cause: str

    def __str__(self) -> str:
        return "#VALUE!"


def cell_text(value: object) -> str:
    """A spreadsheet holds the id 7 as 7.0."""
    return (
        ""
        if value is None
        else repr(float(value)).removesuffix(".0")
        if isinstance(value, float)
        else str(value)
    )


def column_letters(at: int) -> str:
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def unit_row(cells: Sequence[Any]) -> list[str] | None:
    """The units, if this row below a header holds units rather than values."""
    if not all(isinstance(cell, str) for cell in cells):
        return None
    units = [cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell for cell in cells]
    written = [(cell, unit) for cell, unit in zip(cells, units, strict=True) if cell]
    if any(_NUMBER_FIRST.match(unit) for _, unit in written):
        return None
    sure = [
        cell
        for cell, unit in written
        if is_unit(recased(unit)) or (cell != unit and (unit.isalpha() or unit == "-"))
    ]
    units = ["" if cell == "-" else unit for cell, unit in zip(cells, units, strict=True)]
    if cells.count("-") == len(written) > 1:
        return units
    return units if sure and 2 * (len(sure) + cells.count("-")) >= len(written) else None


def starts_as_number(cell: object) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER_FIRST.match(cell))


def holds_several_numbers(row: Iterable[object]) -> bool:
    return len([cell for cell in row if starts_as_number(cell)]) > 1
