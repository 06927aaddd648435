"""Many walls as tables: one with a row for each wall, one for all their soils, one for all their moduli."""

import typing
from collections.abc import Sequence
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from voorschrift.extension import Array, Flat
from voorschrift.models.wall.description import Wall


class WallTable:
    """Each field is an attribute: an array, or a table for a record or a list. A bare number is a `value`.

    A number that is not given is NaN, and such a word None.
    """

    def __init__(self, fields: Any, lengths: Array, parent: "WallTable | None" = None) -> None:
        self.lengths = lengths  # this and the next two have an entry for each row of the parent
        self.end = lengths.cumsum()
        self.first = self.end - lengths
        self.owner = np.repeat(np.arange(lengths.size), lengths)
        self.size = self.owner.size
        self.wall: Array = parent.wall[self.owner] if parent else self.owner
        for name, field in (fields if isinstance(fields, dict) else {"value": fields}).items():
            if isinstance(field, Flat):
                field = WallTable(field.items, field.lengths, self)
            elif isinstance(field, dict):
                field = WallTable(field, np.ones(self.size, dtype=np.intp), self)
            setattr(self, name, field)

    if typing.TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    @property
    def place(self) -> Array:
        """Of each row in its own list."""
        return np.asarray(np.arange(self.size) - self.first[self.owner])

    @property
    def is_last(self) -> Array:
        return np.asarray(np.arange(1, self.size + 1) == self.end[self.owner])

    def previous(self, values: Array, for_first: Any = np.nan) -> Array:
        return np.where(self.place > 0, np.concatenate([values[:1], values[:-1]]), for_first)

    def any(self, where: Array) -> Array:
        """For each row of the parent."""
        return np.bincount(self.owner[where], minlength=self.lengths.size) > 0


def table_of(walls: dict[str, Any]) -> WallTable:
    return WallTable(walls, np.ones(len(walls["top"]), dtype=np.intp))


def described(walls: Sequence[Wall]) -> WallTable:
    return table_of(_flattened(walls, Wall))


def _flattened(values: Sequence[Any], hint: Any) -> Any:
    if typing.get_origin(hint) is tuple:
        items = _flattened([item for value in values for item in value], typing.get_args(hint)[0])
        return Flat(np.array([len(value) for value in values], dtype=np.intp), items)
    if hasattr(hint, "_fields"):
        rows = [value if type(value) is hint else hint(*value) for value in values]
        return {name: _flattened([row[at] for row in rows], part) for at, (name, part) in _parts(hint)}
    return np.array(
        values, dtype=bool if hint is bool else float if hint in (float, float | None) else object
    )


@cache
def _parts(record: type) -> list[tuple[int, tuple[str, Any]]]:
    return list(enumerate(typing.get_type_hints(record).items()))


def find(walls: Array, keys: Array, among_walls: Array, among_keys: Array) -> Array:
    """For each key the first row of the same wall that has it, or -1."""
    if not among_keys.size:
        return np.full(keys.size, -1)
    both = [*among_keys.tolist(), *keys.tolist()]
    codes = np.fromiter(map(dict[Any, int]().setdefault, both, count()), np.intp, len(both))
    among, wanted = (
        among_walls * len(both) + codes[: among_keys.size],
        walls * len(both) + codes[among_keys.size :],
    )
    order = among.argsort(kind="stable")
    found = order[np.minimum(among[order].searchsorted(wanted), order.size - 1)]
    return np.where(among[found] == wanted, found, -1)


def stretches(first: Array, lengths: Array) -> tuple[Array, Array]:
    """The rows of all these stretches in turn, and for each the stretch that it is in."""
    owner = np.repeat(np.arange(lengths.size), lengths)
    return np.arange(owner.size) + (first - lengths.cumsum() + lengths)[owner], owner


def picked(values: Array, rows: Array, otherwise: Any) -> Array:
    """`otherwise` for row -1."""
    return np.asarray(np.append(values, otherwise)[rows])
