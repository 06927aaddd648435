"""The values of a calculation, to be picked by their type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import Value
from voorschrift.reports.html.language import Language
from voorschrift.reports.html.values import fields_of
from voorschrift_dsl.program import Symbol
from voorschrift_dsl.types import ListOf, Quantity, Record, Type

Plain = dict[str, Any]  # a record as plain data


@dataclass(frozen=True)
class Exhibit:
    title: str
    value: Value
    symbol: Symbol | None = None  # none for a field


def title_of(symbol: Symbol, language: Language) -> str:
    return symbol.label(language.code) or symbol.name


def exhibits_of(values: Sequence[tuple[Symbol, Value]], language: Language) -> list[Exhibit]:
    """Each record and list once, also those that stand in a field of another."""
    found: list[Exhibit] = []
    for symbol, value in values:
        for exhibit in _within(title_of(symbol, language), value, symbol):
            if not any(exhibit.value == other.value for other in found):
                found.append(exhibit)
    return found


def _within(title: str, value: Value, symbol: Symbol | None = None) -> Iterator[Exhibit]:
    if value.value and isinstance(value.type, Record | ListOf):
        yield Exhibit(title, value, symbol)
        for name, part in fields_of(value).items() if isinstance(value.type, Record) else ():
            yield from _within(f"{title}: {name}", part)


def is_record(type_: Type, name: str) -> bool:
    return isinstance(type_, Record) and type_.name == name


def is_list_with(type_: Type, *fields: str) -> bool:
    """Whether it is a list of records with numbers in these fields."""
    slots = type_.item.fields if isinstance(type_, ListOf) and isinstance(type_.item, Record) else {}
    return all(name in slots and isinstance(slots[name].type, Quantity) for name in fields)


def records(exhibits: Sequence[Exhibit], name: str) -> list[Exhibit]:
    return [exhibit for exhibit in exhibits if is_record(exhibit.value.type, name)]


def column(items: Sequence[Any], name: str) -> Array:
    """One field of plain records, with NaN where it has no value."""
    return np.array([item and item[name] for item in items], dtype=float)
