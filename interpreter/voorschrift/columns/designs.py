"""Designs after validation: what the readers hand to the engine."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from voorschrift.columns.data import Coded, Column, concatenate, stacked_flags
from voorschrift.columns.flags import Array, Flags, pick, taken


@dataclass(frozen=True)
class Supplied:
    """An input's values in base units, and the rows that give one."""

    column: Column
    given: Array


@dataclass(frozen=True)
class Designs:
    size: int
    inputs: dict[str, Supplied]
    ids: Sequence[str] | None = None  # without them, designs are numbered from 1
    units: dict[str, Coded] = field(default_factory=dict)  # what each unit parameter is; "" where not said
    flags: Flags = field(default_factory=dict)  # what is wrong or doubtful in the designs themselves

    def id_at(self, row: int) -> str:
        return str(row + 1 if self.ids is None else self.ids[row])

    def units_at(self, row: int) -> dict[str, str]:
        return {name: str(units.values[pick(units.codes, row)]) for name, units in self.units.items()}

    def take(self, rows: Array) -> "Designs":
        inputs = {key: Supplied(x.column.take(rows), pick(x.given, rows)) for key, x in self.inputs.items()}
        units = {name: Column(coded).take(rows).coded for name, coded in self.units.items()}
        return Designs(len(rows), inputs, [self.id_at(row) for row in rows], units, taken(self.flags, rows))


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
    return Designs(sum(sizes), inputs, ids, units, stacked_flags([part.flags for part in parts], sizes))
