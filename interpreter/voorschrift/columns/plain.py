"""Between one row of a column and plain Python data, with numbers in the units of their type."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, Lists, placeholder
from voorschrift.columns.flags import Flags, Notice, flag, lifted, merged, pick, rows_with, without
from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.types import BOOLEAN, ListOf, Quantity, Record, Type
from voorschrift_dsl.tree.units import Unit


@dataclass(frozen=True)
class Value:
    """A number, boolean or text, or a list or dict of such. A record's `unit` is a dict by field."""

    value: Any
    unit: Any
    type: Type = field(repr=False, compare=False)


def value_at(column: Column, type_: Type, row: int, units: Mapping[str, str]) -> Value:
    return Value(plain_at(column, type_, row), unit_of(type_, units), type_)


def _most_items(column: Column) -> int:
    """An upper bound for one row. Lists share their items, so a small column can stand for a huge value."""
    match column.data:
        case Lists(_, lengths, items):
            return int(lengths.max(initial=0)) * _most_items(items)
        case dict(fields):
            return sum(map(_most_items, fields.values()))
    return 1


def require_showable(column: Column, place: Span) -> None:
    if _most_items(column) > limits.SHOWN_ITEMS:
        raise VoorschriftError(
            f"{place}: this value has more than the limit of {limits.SHOWN_ITEMS:,} items to report"
        )


def plain_at(column: Column, type_: Type, row: int) -> Any:
    """None for what is in fault or absent."""
    if column.data is None or (column.flags and pick(rows_with(column.flags), row)):
        return None
    match type_:
        case Quantity(unit):
            return unit.from_base(float(pick(column.array, row)))
        case ListOf(item):
            lists = column.lists
            start, length = int(pick(lists.starts, row)), int(pick(lists.lengths, row))
            return [plain_at(lists.items, item, at) for at in range(start, start + length)]
        case Record(fields):
            return {name: plain_at(column.fields[name], slot.type, row) for name, slot in fields.items()}
    if type_ is BOOLEAN:
        return bool(pick(column.array, row))
    return column.coded.values[pick(column.coded.codes, row)]


def column_of(values: Sequence[Any], type_: Type, name: str = "value") -> Column:
    """The reverse of `plain_at`, for all rows at once. None becomes absent."""
    absent = flag(
        Notice("absent", Phrase("there is no `{0}`", name)), np.array([v is None for v in values], dtype=bool)
    )
    match type_:
        case Quantity(unit):
            return Column(unit.to_base(np.array(values, dtype=float)), absent)
        case ListOf(item):
            lists = [() if value is None else value for value in values]
            items = column_of([each for value in lists for each in value], item, name)
            return Column(Lists.consecutive(np.array([len(v) for v in lists], dtype=np.intp), items), absent)
        case Record(fields):
            records = [value or {} for value in values]
            return Column(
                {n: column_of([r.get(n) for r in records], x.type, n) for n, x in fields.items()}, absent
            )
    if not values:
        return Column(placeholder(type_))
    if type_ is BOOLEAN:
        return Column(np.array(values, dtype=bool), absent)
    return Column(Coded.of(["" if value is None else value for value in values]), absent)


def all_flags(column: Column, type_: Type, size: int) -> Flags:
    """The flags of a value and of all its parts. An optional field that is absent is no fault."""
    match type_, column.data:
        case Record(slots), dict(fields):
            parts = [(slot, all_flags(fields[name], slot.type, size)) for name, slot in slots.items()]
            return merged(column.flags, *(without(f, ("absent",)) if x.optional else f for x, f in parts))
        case ListOf(item), Lists() as lists if all_flags(lists.items, item, lists.item_count):
            owners, items = lists.flat(size)
            return merged(column.flags, lifted(all_flags(items, item, owners.size), owners, size))
    return column.flags


def unit_of(type_: Type, units: Mapping[str, str]) -> Any:
    match type_:
        case Quantity(unit):
            return unit_text(unit, units)
        case ListOf(item):
            return unit_of(item, units)
        case Record(fields):
            return {name: unit_of(slot.type, units) for name, slot in fields.items()}
    return ""


def unit_text(unit: Unit, units: Mapping[str, str]) -> str:
    """The unit, with each parameter as the design gave it."""
    text = unit.text
    for name, _ in unit.parameters:
        if given := units.get(name):
            leads = text == name or text.startswith(name + "/")
            text = re.sub(rf"(?<![^\W\d]){name}(?![^\W\d])", given if leads else f"({given})", text)
    return text
