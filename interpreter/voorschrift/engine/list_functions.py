"""Ordering, grouping and accumulating the lists of all rows at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column, Lists, placeholder
from voorschrift.columns.flags import Array, Flags, lifted, merged, rows_with, with_fault
from voorschrift.engine import lists
from voorschrift.engine.arithmetic import unit_size
from voorschrift.engine.conform import conform
from voorschrift.engine.frame import Frame
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf
from voorschrift_dsl.tree.types import size as type_size

_SORTED_ITEM = 150  # the work of sorting, for one item
_RUNNING: dict[str, np.ufunc] = {"running_sum": np.add, "running_min": np.minimum, "running_max": np.maximum}


@dataclass(frozen=True)
class _Keyed:
    """The items of all rows below each other, each with its key."""

    whole: Column
    owners: Array
    items: Column
    keys: Column
    flags: Flags  # of the rows: what is wrong with one key is wrong with the whole order


def _keyed(call: s.Call, frame: Frame) -> _Keyed:
    whole, by = frame.evaluate(call.arguments[0]), call.option("by")
    steps = type_size(call.arguments[0].type) + (by.steps if by else 0)
    owners, items = lists.flatten(whole, frame, call.span, steps)
    if by is None:
        keys = items
    elif not owners.size:
        keys = Column(placeholder(by.type))
    elif formula := call.item_formula:
        keys = conform(frame.inner(owners, local={s.ITEM: items}).evaluate(formula), by.type, frame)
    else:
        assert isinstance(by, s.Name)
        keys = items.fields[by.text].flagged(items.flags)
    flags = merged(whole.flags, lifted(_all_flags(keys), owners, frame.size))
    return _Keyed(whole, owners, items, keys, flags)


def _all_flags(column: Column) -> Flags:
    fields = column.data.values() if isinstance(column.data, dict) else ()
    return merged(column.flags, *map(_all_flags, fields))


def _ranks(owners: Array, keys: Column) -> Array:
    """Rises with the owner and then with the key. Keys that are the same share a rank."""
    if isinstance(keys.data, dict):
        for field in keys.data.values():
            owners = _ranks(owners, field)
        return owners
    values = np.broadcast_to(keys.data.codes if isinstance(keys.data, Coded) else keys.array, owners.shape)
    order = np.lexsort((values, owners))
    rising = values[order].astype(float)
    steps = (np.diff(owners[order]) != 0) | decimals.different(rising[1:], rising[:-1])
    ranks = np.zeros(owners.size, dtype=np.intp)
    ranks[order[1:]] = np.cumsum(steps)
    return ranks


def _ranked(call: s.Call, frame: Frame) -> tuple[_Keyed, Array]:
    keyed = _keyed(call, frame)
    frame.budget.spend(
        keyed.owners.size * _SORTED_ITEM * type_size((call.option("by") or call).type), call.span
    )
    return keyed, _ranks(keyed.owners, keyed.keys) if keyed.owners.size else keyed.owners


def _per_row(owners: Array, items: Column, flags: Flags, frame: Frame) -> Column:
    return Column(Lists.consecutive(np.bincount(owners, minlength=frame.size), items), flags)


def extreme_item(call: s.Call, frame: Frame) -> Column:
    """The first item whose key is the least or the greatest."""
    keyed = _keyed(call, frame)
    owners, keys = keyed.owners, Column(keyed.keys.data)
    best = lists.reduce(call.function.text, _per_row(owners, keys, keyed.flags, frame), frame, call.span)
    hits = np.flatnonzero(decimals.same(keys.array, best.array[owners]))[::-1]
    position = np.ones(frame.size)
    position[owners[hits]] = hits - np.searchsorted(owners, owners[hits]) + 1
    return conform(lists.item_at(keyed.whole, Column(position, best.flags), call.span), call.type, frame)


def _sort(call: s.Call, frame: Frame) -> Column:
    keyed, ranks = _ranked(call, frame)
    return _per_row(keyed.owners, keyed.items.take(np.argsort(ranks, kind="stable")), keyed.flags, frame)


def _distinct(call: s.Call, frame: Frame) -> Column:
    keyed, ranks = _ranked(call, frame)
    firsts = np.sort(np.unique(ranks, return_index=True)[1])
    return _per_row(keyed.owners[firsts], keyed.items.take(firsts), keyed.flags, frame)


def _group(call: s.Call, frame: Frame) -> Column:
    keyed, ranks = _ranked(call, frame)
    leaders = np.unique(ranks, return_index=True)[1][ranks]
    firsts, sizes = np.unique_counts(leaders)
    members = Lists.consecutive(sizes, keyed.items.take(np.argsort(leaders, kind="stable")))
    groups = Column({"key": keyed.keys.take(firsts), "items": Column(members)})
    return _per_row(keyed.owners[firsts], groups, keyed.flags, frame)


def _places(owners: Array) -> Array:
    """Of each item in its own list, from 0."""
    return lists.positions(owners) - 1


def _reverse(call: s.Call, frame: Frame) -> Column:
    whole = frame.evaluate(call.arguments[0])
    owners, items = lists.flatten(whole, frame, call.span, type_size(call.type))
    lengths = np.broadcast_to(whole.lists.lengths, frame.size)
    mirrored = (np.cumsum(lengths) - 1)[owners] - _places(owners)
    return _per_row(owners, items.take(mirrored), whole.flags, frame)


def _accumulated(join: np.ufunc, values: Array, places: Array) -> Array:
    """Each pass doubles the reach. One `accumulate` over all rows would let one design spoil the next."""
    result, reach, last = np.array(values, dtype=float), 1, places.max(initial=0)
    with np.errstate(all="ignore"):
        while reach <= last:
            result[reach:] = np.where(
                places[reach:] >= reach, join(result[:-reach], result[reach:]), result[reach:]
            )
            reach *= 2
    return result


def _running(call: s.Call, frame: Frame) -> Column:
    assert isinstance(call.type, ListOf)
    keyed, join = _keyed(call, frame), _RUNNING[call.function.text]
    owners, flags = keyed.owners, keyed.flags
    if not owners.size:
        return Column(placeholder(call.type), flags)
    values, places = np.broadcast_to(keyed.items.array, owners.shape), _places(owners)
    frame.budget.spend(4 * owners.size * int(places.max()).bit_length(), call.span)
    result = _accumulated(join, values, places)
    if join is np.add:
        greatest = _accumulated(np.maximum, np.abs(values), places)
        undefined = np.isnan(result) | (np.isinf(result) & np.isfinite(greatest))
        spoilt = np.bincount(owners[undefined], minlength=frame.size) > 0
        flags = with_fault(flags, spoilt, "the result of `running_sum` is undefined or too large", call.span)
        result = decimals.settled(result, greatest, unit_size(call.type.item))
    return _per_row(owners, Column(result), flags, frame)


def _one_of_each(call: s.Call, frame: Frame) -> Column:
    """Pattern k is k written in digits whose bases are the sizes of the sets, the first set lowest."""
    assert isinstance(call.type, ListOf)
    keyed = _keyed(call, frame)
    owners, sets = keyed.owners, keyed.items
    if not owners.size:
        return _per_row(np.arange(frame.size), Column(placeholder(call.type.item)), keyed.flags, frame)
    sizes = np.broadcast_to(sets.lists.lengths, owners.shape)
    products = _accumulated(np.multiply, sizes, _places(owners))
    widths = np.bincount(owners, minlength=frame.size)
    ends = np.cumsum(widths)
    counts = np.where(widths > 0, np.nan_to_num(products[ends - 1], nan=0.0, posinf=1e300), 1.0)
    counts = np.where(rows_with(keyed.flags), 0.0, counts)
    frame.budget.admit(float((counts * np.maximum(widths, 1)).sum()), call.span, type_size(call.type))
    pattern_owners = np.repeat(np.arange(frame.size), counts.astype(np.intp))
    patterns = np.repeat(np.arange(pattern_owners.size), widths[pattern_owners])
    of_set = (ends - widths)[pattern_owners[patterns]] + _places(patterns)
    stride = products[of_set].astype(np.intp) // sizes[of_set]
    digits = _places(pattern_owners)[patterns] // stride % sizes[of_set]
    chosen = sets.lists.items.take(np.broadcast_to(sets.lists.starts, owners.shape)[of_set] + digits)
    return _per_row(
        pattern_owners, Column(Lists.consecutive(widths[pattern_owners], chosen)), keyed.flags, frame
    )


LIST_FUNCTIONS: dict[str, Callable[[s.Call, Frame], Column]] = {
    **dict.fromkeys(_RUNNING, _running),
    "reverse": _reverse,
    "sort": _sort,
    "distinct": _distinct,
    "group": _group,
    "one_of_each": _one_of_each,
}
