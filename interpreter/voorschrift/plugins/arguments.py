"""Columns as the arguments of a model's function, in the units that its signature declares."""

import dataclasses
import types
import typing
from functools import cache
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, Lists, placeholder
from voorschrift.columns.flags import Array, rows_with
from voorschrift.plugins.hooks import Flat, Flattened
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, ListOf, Quantity, Record, Slot

_SMALL = 256


def is_constant(column: Column) -> bool:
    """Whether it is stored once for all rows."""
    if any(mark.rows.ndim for mark in column.flags.values()):
        return False
    match column.data:
        case Coded(codes):
            return not codes.ndim
        case Lists(starts, lengths):
            return not starts.ndim and not lengths.ndim
        case dict(fields):
            return all(map(is_constant, fields.values()))
    return not np.ndim(column.array if column.data is not None else 0)


def as_arrays(column: Column, slot: Slot, size: int, hint: Any) -> Any:
    """One value with an entry for each row. The arrays are read-only, since other rules share them."""
    absent, type_ = rows_with(column.flags), slot.type
    match type_:
        case Record(fields) if hint is Flattened:
            return Flattened({n: as_arrays(column.fields[n], x, size, hint) for n, x in fields.items()})
        case ListOf(item) if hint is Flattened:
            owners, items = column.lists.flat(size)
            items = items if owners.size else Column(placeholder(item))
            return Flat(
                _read_only(column.lists.lengths, size), as_arrays(items, Slot(item), owners.size, hint)
            )
        case Record(fields):
            return _made(
                hint,
                {n: as_arrays(column.fields[n], x, size, _hints(hint).get(n)) for n, x in fields.items()},
            )
        case ListOf():
            return as_plain(column, slot, size, _item_hint(hint))
        case Quantity(unit):
            array = unit.from_base(column.array)
            array = np.where(absent, np.nan, array) if absent.any() else array
        case _ if type_ is BOOLEAN:
            array = column.array
        case _:
            codes, values = column.coded.codes, column.coded.values
            if absent.any():
                codes, values = np.where(absent, len(values), codes), (*values, None)
            if type_ is OPAQUE:
                return Coded(np.broadcast_to(codes, size), values)
            array = Coded(codes, values).objects()
    return _read_only(np.asarray(array), size)


def _read_only(array: Array, size: int) -> Array:
    """As `broadcast_to`, whose own time counts for a record of a hundred fields in a small batch."""
    if not array.ndim and size > _SMALL:
        return np.broadcast_to(array, size)
    each = array.view() if array.ndim else array.repeat(size)
    each.flags.writeable = False
    return each


def as_plain(column: Column, slot: Slot, size: int, hint: Any) -> list[Any]:
    """A value for each row; None where it is absent. Made by column, which is much the faster way."""
    if not size:
        return []
    values: list[Any]
    hint, type_ = _without_none(hint), slot.type
    match type_:
        case Record(fields):
            hints = _hints(hint)
            names = [name for name in hints if name in fields] if _is_class(hint) else list(fields)
            columns = [as_plain(column.fields[n], fields[n], size, hints.get(n)) for n in names]
            if names == list(getattr(hint, "_fields", ())):
                values = list(map(hint._make, zip(*columns, strict=True)))
            else:
                values = [
                    _made(hint, dict(zip(names, row, strict=True))) for row in zip(*columns, strict=True)
                ]
        case ListOf(item):
            owners, items = column.lists.flat(size)
            flat = as_plain(items, Slot(item, whole=slot.whole), owners.size, _item_hint(hint))
            ends = np.bincount(owners, minlength=size).cumsum().tolist()
            sequence = tuple if typing.get_origin(hint) is tuple else list
            values = [sequence(flat[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
        case Quantity(unit):
            values = np.broadcast_to(unit.from_base(column.array), size).tolist()
            values = [int(x) if x.is_integer() else x for x in values] if slot.whole else values
        case _:
            array = column.array if type_ is BOOLEAN else column.coded.objects()
            values = np.broadcast_to(array, size).tolist()
    if column.flags:
        absent = np.broadcast_to(rows_with(column.flags), size).tolist()
        return [None if gone else value for value, gone in zip(values, absent, strict=True)]
    return values


def _is_class(hint: Any) -> bool:
    """A record comes as a dict, unless its parameter is annotated with a dataclass or a named tuple."""
    return isinstance(hint, type) and (dataclasses.is_dataclass(hint) or hasattr(hint, "_fields"))


def _made(hint: Any, fields: dict[str, Any]) -> Any:
    return (
        hint(**{name: fields[name] for name in _hints(hint) if name in fields}) if _is_class(hint) else fields
    )


def _hints(hint: Any) -> dict[str, Any]:
    return hints_of(hint) if _is_class(hint) else {}


@cache
def hints_of(annotated: Any) -> dict[str, Any]:
    try:
        return typing.get_type_hints(annotated)
    except NameError:  # a name that is imported only for the type checker
        return dict.fromkeys(annotated.__annotations__)


def _without_none(hint: Any) -> Any:
    if typing.get_origin(hint) in (typing.Union, types.UnionType):
        return next(part for part in typing.get_args(hint) if part is not type(None))
    return hint


def _item_hint(hint: Any) -> Any:
    return next(iter(typing.get_args(hint)), None)
