"""The values of a calculation that a picture can be drawn of."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import Value
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type

Plain = dict[str, Any]  # a record as plain data


class ModelAnswer(NamedTuple):
    """A value that a function of the model gave for an exhibit, in the unit that the function declares."""

    function: str
    title: str
    value: Any
    text: str  # as the report shows it


@dataclass(frozen=True)
class Exhibit:
    """A record or a list of records, as plain data in the units that it declares."""

    title: str
    value: Any
    unit: Any  # by field
    type: Type = field(repr=False)
    arguments: Plain = field(default_factory=dict)  # by parameter, if it is the result of a model's function
    findings: Sequence[ModelAnswer] = ()

    @property
    def record(self) -> Record | None:
        return record_in(self.type)

    @property
    def is_list(self) -> bool:
        return isinstance(self.type, ListOf)

    @property
    def typed(self) -> Value:
        return Value(self.value, self.unit, self.type)


def title_of(symbol: Symbol, language: Language) -> str:
    return symbol.label(language.code) or symbol.name


def record_in(type_: Type) -> Record | None:
    item = type_.item if isinstance(type_, ListOf) else type_
    return item if isinstance(item, Record) else None


def is_list_with(type_: Type, *fields: str) -> bool:
    """Whether it is a list of records with numbers in these fields."""
    slots = type_.item.fields if isinstance(type_, ListOf) and isinstance(type_.item, Record) else {}
    return all(name in slots and isinstance(slots[name].type, Quantity) for name in fields)


def records(exhibits: Sequence[Exhibit], name: str, *, lists: bool = False) -> list[Exhibit]:
    return [x for x in exhibits if x.record and x.record.name == name and x.is_list == lists]


def column(items: Sequence[Any], name: str) -> Array:
    """One field of plain records, with NaN where it has no value."""
    return np.array([item and item[name] for item in items], dtype=float)
