"""Designs as they were written, before any ruleset has looked at them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.readers.numbers import DecimalMark

_HEADER_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))")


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
    return (match[1], match[2] if match[3] is None else match[3]) if match else (header.strip(), None)


def is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@dataclass(frozen=True)
class Stated:
    """A value whose key carries the unit, as in `"G_k [kN]" = 80`."""

    value: Any
    unit: str
