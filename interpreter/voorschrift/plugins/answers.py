"""What a model's function gives, held against its signature and made a column."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column, Lists, placeholder
from voorschrift.columns.flags import NO_ROW, Array, Notice, flag
from voorschrift.plugins.hooks import Flat, ModelError
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, Choice, ListOf, Quantity, Record, Slot, Type, describe
from voorschrift_dsl.tree.units import Unit

_LACKING = object()


class MisfitError(ModelError):
    def __init__(self, name: str, slot: Slot, found: str) -> None:
        super().__init__(f"`{name}` must be {describe(slot.type)}, but the model gave {found}")


def from_plain(values: Sequence[Any], slot: Slot, name: str) -> Column:
    """A value for each row."""
    given = [value for value in values if value is not None]
    if len(given) < len(values):
        if not slot.optional:
            raise MisfitError(name, slot, "None")
        present = np.array([value is not None for value in values])
        column = from_plain(given, slot, name)
        column = column.take(np.maximum(present.cumsum() - 1, 0)) if given else column
        return column.flagged(flag(_absent(name), ~present))
    if not values:
        return Column(placeholder(slot.type))
    match slot.type:
        case Record(fields):
            return Column(
                {n: from_plain([_field(x, n, fields[n], name) for x in values], fields[n], n) for n in fields}
            )
        case ListOf(item):
            _require(values, (list, tuple, np.ndarray), slot, name)
            items = from_plain([each for value in values for each in value], _item(slot, item), name)
            return Column(Lists.consecutive(np.array([len(x) for x in values], dtype=np.intp), items))
        case Quantity(unit):
            values = [x.item() if isinstance(x, np.ndarray) and not x.ndim else x for x in values]
            _require(values, (Real,), slot, name)
            return Column(_numbers(np.array(values, dtype=float), unit, slot, name))
        case Choice(members=members):
            _require(values, (str,), slot, name)
            if strangers := set(values).difference(members):
                raise MisfitError(name, slot, f"`{min(strangers)}`")
        case _ if slot.type is BOOLEAN:
            _require(values, (bool, np.bool_), slot, name)
            return Column(np.array(values, dtype=bool))
        case _ if slot.type is not OPAQUE:
            _require(values, (str,), slot, name)
    return Column(Coded.of(values))


def from_arrays(value: Any, slot: Slot, size: int, name: str) -> Column:
    """One value with an entry for each row. A masked entry is absent."""
    if isinstance(slot.type, Record) and value is not None:
        fields = slot.type.fields
        return Column({n: from_arrays(_field(value, n, x, name), x, size, n) for n, x in fields.items()})
    if isinstance(slot.type, ListOf) and isinstance(value, Flat) and len(value.lengths) == size:
        items = from_arrays(value.items, _item(slot, slot.type.item), int(value.lengths.sum()), name)
        return Column(Lists.consecutive(value.lengths, items))
    if value is None:
        return from_plain([None] * size, slot, name)
    is_array = isinstance(value, np.ndarray)
    # A single number is refused too: it is what a sum or a maximum over all designs would leave.
    if (
        not (is_array or isinstance(value, list | tuple))
        or (is_array and not value.ndim)
        or len(value) != size
    ):
        raise MisfitError(name, slot, f"{_shown(value)} where an entry for each design is due")
    kinds = "fiu" if isinstance(slot.type, Quantity) else "b" if slot.type is BOOLEAN else ""
    if not is_array or value.ndim > 1 or value.dtype.kind not in kinds:
        return from_plain(value.tolist() if is_array else value, slot, name)
    array, absent = np.asarray(value), np.asarray(getattr(value, "mask", False))
    if absent.any() and not slot.optional:
        raise MisfitError(name, slot, "a masked entry")
    if isinstance(slot.type, Quantity):
        array = _numbers(array.astype(float, copy=False), slot.type.unit, slot, name, absent)
    return Column(array, flag(_absent(name), absent))


def _item(slot: Slot, item: Type) -> Slot:
    return Slot(item, whole=slot.whole)


def _numbers(given: Array, unit: Unit, slot: Slot, name: str, absent: Array = NO_ROW) -> Array:
    if not slot.whole:
        return unit.to_base(given)
    numbers = decimals.whole_if_close(given)
    if (broken := (np.isinf(numbers) | (numbers > np.floor(numbers))) & ~absent).any():
        raise ModelError(f"`{name}` must be a whole number, but the model gave {numbers[broken][0]:g}")
    return numbers


def _absent(name: str) -> Notice:
    return Notice("absent", f"there is no `{name}`")


def _field(record: Any, name: str, slot: Slot, whole: str) -> Any:
    value = record.get(name, _LACKING) if isinstance(record, Mapping) else getattr(record, name, _LACKING)
    if value is _LACKING and not slot.optional:
        raise ModelError(
            f"`{whole}` must have a field `{name}`, but the model gave {_shown(record)} without one"
        )
    return None if value is _LACKING else value


def _require(values: Sequence[Any], kinds: tuple[type, ...], slot: Slot, name: str) -> None:
    for kind in set(map(type, values)):
        if not issubclass(kind, kinds) or (kind is bool and bool not in kinds):
            raise MisfitError(name, slot, _shown(next(value for value in values if type(value) is kind)))


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    return f"a {type(value).__name__}"
