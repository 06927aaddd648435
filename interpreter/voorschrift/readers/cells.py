"""Designs as they were written, before any ruleset has looked at them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.readers.numbers import DecimalMark
from voorschrift_dsl.units import Unit, UnitError, parse_unit

_HEADER_WITH_UNIT = re.compile(r"([^\[(]*)(?:\[(.*)\]|\((.*)\))", re.DOTALL)
_NUMBER_FIRST = re.compile(r"(?!1 ?/ ?[^\W\d])[-+−]?[.,]?[0-9]")


@dataclass(frozen=True)
class Cells:
    """One column. Where `codes` is given, row i holds `values[codes[i]]`. None is an empty cell."""

    values: Sequence[Any] | Array
    place: Callable[[int], str]  # where a row stands, for messages
    codes: Array | None = None
    unit: str | None = None  # from the header
    folder: Path = Path()  # that paths are relative to
    decimal_mark: DecimalMark | None = None

    def by_row(self, for_each_value: Array) -> Array:
        return for_each_value if self.codes is None else np.asarray(for_each_value[self.codes])


@dataclass(frozen=True)
class DesignTable:
    """`columns` goes by the keys as written, without their units."""

    name: str
    size: int
    columns: dict[str, Cells] = field(default_factory=dict)
    ids: Sequence[str] | None = None

    def with_settings(self, settings: Mapping[str, Any]) -> "DesignTable":
        """The same values for every design, in place of what each had."""
        columns = self.columns
        for header, value in settings.items():
            key, unit = split_header(header)
            kept = {name: cells for name, cells in columns.items() if not f"{name}.".startswith(f"{key}.")}
            columns = kept | {key: Cells([value], lambda row: "--set", np.asarray(0), unit)}
        return DesignTable(self.name, self.size, columns, self.ids)


def split_header(header: str) -> tuple[str, str | None]:
    """`G_k [kN]` as the key and the unit."""
    match = _HEADER_WITH_UNIT.fullmatch(header.strip())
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
    sure = sum(_is_unit(unit) or (cell != unit and (unit.isalpha() or unit == "-")) for cell, unit in written)
    return units if sure and 2 * (sure + cells.count("-")) >= len(written) else None


def starts_as_number(cell: object) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER_FIRST.match(cell))


def _is_unit(text: str) -> bool:
    try:
        return len(text) < 40 and bool(written_unit(text).terms)
    except UnitError:
        return False


def written_unit(text: str, parameters: Collection[str] = ()) -> Unit:
    """Also as it stands in a sentence: `in kN`, `per jaar`."""
    return parse_unit(re.sub(r"\s*\bper\s+", "/", text.strip().removeprefix("in ")), parameters)
