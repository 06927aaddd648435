"""Designs after validation: what the readers hand to the engine."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from voorschrift.columns.data import Coded, Column, Lists, concatenate, stacked_flags
from voorschrift.columns.flags import Array, Flags, Rows, pick, taken
from voorschrift_dsl.tree.units import ONE, Unit


@dataclass(frozen=True)
class Supplied:
    """An input's values, and the rows that give one."""

    stored: Column
    given: Array
    unit: Unit = ONE  # of stored numbers; a large set is converted a block at a time

    @cached_property
    def column(self) -> Column:
        """In base units."""
        if self.unit.scale == 1:
            return self.stored
        with np.errstate(over="ignore"):
            return Column(self.unit.to_base(self.stored.array), self.stored.flags)

    def take(self, rows: Rows) -> "Supplied":
        return Supplied(self.stored.take(rows), pick(self.given, rows), self.unit)


@dataclass(frozen=True)
class Designs:
    size: int
    inputs: dict[str, Supplied]
    ids: Sequence[str] | None = None  # without them, designs are numbered from 1
    units: dict[str, Coded] = field(default_factory=dict)  # what each unit parameter is; "" where not said
    flags: Flags = field(default_factory=dict)  # what is wrong or doubtful in the designs themselves
    projects: Sequence[Mapping[str, str]] = ()  # of each design, where any has one
    carried: Mapping[str, Coded] = field(default_factory=dict)  # the columns of a table that are no input

    @property
    def item_count(self) -> int:
        """Of the inputs that are lists."""
        lists = [x.stored.data for x in self.inputs.values() if isinstance(x.stored.data, Lists)]
        return sum(int(np.broadcast_to(each.lengths, self.size).sum()) for each in lists)

    def id_at(self, row: int) -> str:
        return str(row + 1 if self.ids is None else self.ids[row])

    def units_at(self, row: int) -> dict[str, str]:
        return {name: str(units.values[pick(units.codes, row)]) for name, units in self.units.items()}

    def take(self, rows: Array) -> "Designs":
        ids = [self.id_at(row) for row in rows.tolist()]
        carried = {header: Column(x).take(rows).coded for header, x in self.carried.items()}
        projects = [self.projects[row] for row in rows.tolist()] if self.projects else ()
        return replace(self._part(rows, len(rows)), ids=ids, projects=projects, carried=carried)

    def blocks(self, size: int) -> Iterator["Designs"]:
        """Consecutive parts, without their ids and without copying their values."""
        for start in range(0, self.size, size):
            yield self._part(slice(start, start + size), min(size, self.size - start))

    def _part(self, rows: Rows, size: int) -> "Designs":
        inputs = {key: supplied.take(rows) for key, supplied in self.inputs.items()}
        units = {name: Column(coded).take(rows).coded for name, coded in self.units.items()}
        return Designs(size, inputs, None, units, taken(self.flags, rows))


def joined(parts: Sequence[Designs]) -> Designs:
    """Designs for the same ruleset, from several files, as one set."""
    if len(parts) == 1:
        return parts[0]
    sizes = [part.size for part in parts]
    inputs = {
        key: Supplied(
            concatenate([part.inputs[key].column for part in parts], sizes),
            np.concatenate([np.broadcast_to(part.inputs[key].given, part.size) for part in parts]),
        )
        for key in parts[0].inputs
    }
    units = {
        name: concatenate([Column(p.units[name]) for p in parts], sizes).coded for name in parts[0].units
    }
    ids = [part.id_at(row) for part in parts for row in range(part.size)]
    headers = dict.fromkeys(header for part in parts for header in part.carried)
    carried = {
        header: concatenate([Column(x.carried.get(header, Coded.constant(""))) for x in parts], sizes).coded
        for header in headers
    }
    has_project = any(part.projects for part in parts)
    projects = [x for part in parts if has_project for x in part.projects or [{}] * part.size]
    return Designs(
        sum(sizes),
        inputs,
        ids,
        units,
        stacked_flags([part.flags for part in parts], sizes),
        projects,
        carried,
    )
