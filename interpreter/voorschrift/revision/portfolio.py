"""One set of designs, run under the versions of a ruleset and under what lies between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array, pick
from voorschrift.engine.frame import Progress
from voorschrift.engine.results import Results
from voorschrift.readers.cells import Cells, DesignTable
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.tree.program import Program


@dataclass(frozen=True)
class Runner:
    diff: Diff
    seed: int = 0
    jobs: int = 1
    progress: Progress | None = None

    def check(self, program: Program, tables: Sequence[DesignTable]) -> Results:
        return self.run(program, self.read(program, tables))

    def run(self, program: Program, designs: Designs) -> Results:
        return Ruleset(program).check(designs, seed=self.seed, jobs=self.jobs, progress=self.progress)

    def read(self, program: Program, tables: Sequence[DesignTable]) -> Designs:
        """An input that only the other version knows is no unknown key, and a renamed one has both names."""
        known = [
            key for x in (self.diff.old, self.diff.new) for key in [*x.design_inputs, *x.unit_parameters]
        ]
        renamed = renamed_inputs(self.diff)
        # In a blend, two used rulesets may meet that both claim a plain name, and one goes by its alias.
        aliased = [(x.declaration.key, key) for key, x in program.inputs.items() if key not in known]
        names = [*renamed.items(), *((new, old) for old, new in renamed.items())]
        names += [(plain, key) for plain, key in aliased if plain != key and key in program.design_inputs]
        # What it knows by `formerly`, a ruleset reads by itself.
        names = [pair for pair in names if program.former_keys.keys().isdisjoint(pair)]
        return Ruleset(program).read([_with_copies(table, names) for table in tables], also_known=known)


def renamed_inputs(diff: Diff) -> dict[str, str]:
    """From the old key in a design to the new."""
    keys = {
        before.design_key: after.design_key for before, after in diff.pairs.items() if not before.supplier
    }
    return {
        a: b for a, b in keys.items() if a and b and a not in diff.new.inputs and b not in diff.old.inputs
    }


def _with_copies(table: DesignTable, names: list[tuple[str, str]]) -> DesignTable:
    copies = {}
    for name, other in names:
        for key, cells in table.columns.items():
            if f"{key}.".startswith(f"{name}."):
                copies[other + key.removeprefix(name)] = cells
    return replace(table, columns=copies | table.columns) if copies else table


def some_rows(tables: Sequence[DesignTable], rows: Array) -> list[DesignTable]:
    """`rows` count on from one table to the next, and rise."""
    taken, start = [], 0
    for table in tables:
        own = rows[(rows >= start) & (rows < start + table.size)] - start
        if len(own):
            columns = {key: _some_cells(cells, own) for key, cells in table.columns.items()}
            taken.append(replace(table, size=len(own), columns=columns, ids=None))
        start += table.size
    return taken


def _some_cells(cells: Cells, rows: Array) -> Cells:
    places = rows if cells.codes is None else np.broadcast_to(pick(cells.codes, rows), len(rows))
    needed, codes = np.unique_inverse(places)
    values = (
        cells.values[needed] if isinstance(cells.values, np.ndarray) else [cells.values[x] for x in needed]
    )
    return replace(cells, values=values, codes=codes, place=lambda row: cells.place(rows[row]))
