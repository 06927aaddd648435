"""Some designs under the rulesets that lie between two versions.

A blend differs little from one of the versions, and takes over what it reads or computes as that one does.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array
from voorschrift.engine.doubt import run_checks
from voorschrift.engine.frame import Settings
from voorschrift.engine.results import Results
from voorschrift.readers.cells import DesignTable
from voorschrift.revision.portfolio import Runner, some_rows
from voorschrift_dsl.loading.amended_text import amended_text
from voorschrift_dsl.meaning.diff import Change, Diff
from voorschrift_dsl.meaning.diff.blend import blend
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

MOST_MISFITS = 40  # blends that do not load, before the versions are taken to differ too much


@dataclass(frozen=True, eq=False)
class BlendOutcome:
    """The designs that are traced, under one version or blend."""

    verdicts: Array
    unity: Array  # of the governing check
    unities: dict[str, Array]  # by the new name of the check
    broken: dict[str, Array]


def judged(results: Results, diff: Diff, rows: Array | slice = slice(None)) -> BlendOutcome:
    unities, broken = {}, {}
    for name, check in results.checks.items():
        key = diff.pairs.get(results.symbols[name], results.symbols[name]).name
        unities[key], broken[key] = (
            np.broadcast_to(x, len(results))[rows] for x in (check.unity, check.broken)
        )
    return BlendOutcome(results.verdict_codes[rows], results.unity[rows], unities, broken)


class Blends:
    def __init__(
        self, runner: Runner, tables: Sequence[DesignTable], versions: tuple[Results, Results], rows: Array
    ) -> None:
        self.runner, self.diff = runner, runner.diff
        self.tables, self.versions, self.rows = tables, versions, rows
        self.keys = {key for table in tables for key in table.columns}
        self.designs = {self._reading(x.program): x.designs.take(rows) for x in versions}
        self.taken: dict[Symbol, Column] = {}
        self.outcomes: dict[frozenset[Change], BlendOutcome | None] = {}

    def under(self, made: frozenset[Change]) -> BlendOutcome | None:
        """None where these changes do not load without others."""
        if made not in self.outcomes and [*self.outcomes.values()].count(None) < MOST_MISFITS:
            program = blend(self.diff, made)
            self.outcomes[made] = judged(self._run(program, made), self.diff) if program else None
        return self.outcomes.get(made)

    def _run(self, program: Program, made: frozenset[Change]) -> Results:
        reading = self._reading(program)
        if reading not in self.designs:
            self.designs[reading] = self._read(program)
        designs: Designs = self.designs[reading]
        if any(x.costly for x in program.root.of_kind(s.Condition)):
            return self.runner.run(program, designs)
        sides = [x for x in self.versions if self._reading(x.program) == reading]
        return run_checks(
            program, designs, Settings(self.runner.seed), known=self._known(program, made, sides)
        )

    def _read(self, program: Program) -> Designs:
        if sum(table.size for table in self.tables) == len(self.versions[0]):
            return self.runner.read(program, some_rows(self.tables, self.rows))
        return self.runner.read(program, self.tables).take(self.rows)  # the rows are the items of a list

    def _reading(self, program: Program) -> Hashable:
        """All that decides how a ruleset reads the designs."""
        kinds = s.Input, s.RecordDeclaration, s.ChoiceDeclaration
        declared = frozenset(
            (x.name, x.design_key, amended_text(x.declaration))
            for x in program.symbols()
            if isinstance(x.declaration, kinds) and not x.module.is_prelude
        )
        names = program.design_inputs, program.unit_parameters, self.keys & program.root.symbols.keys()
        return declared, *map(frozenset, names)

    def _known(self, program: Program, made: frozenset[Change], sides: list[Results]) -> dict[Symbol, Column]:
        sources: dict[str, tuple[Results, Symbol]] = {}
        for side in sides:
            is_old = side.program is self.diff.old
            differing = {
                change.old if is_old else change.new
                for change in self.diff.changes
                if change.kind in ("changed", "added", "removed") and (change in made) == is_old
            }
            for symbol in side.program.symbols():
                # The name of an old rule without a pair may have gone to another.
                is_known = not is_old or symbol in self.diff.pairs or not self.diff.new.root.find(symbol.name)
                if is_known and _can_be_taken_over(symbol) and differing.isdisjoint(symbol.reads):
                    sources[self.diff.pairs.get(symbol, symbol).name] = side, symbol
        known, waiting, seen = {}, program.root.of_kind(s.Condition), set[Symbol]()
        while waiting:
            for symbol in waiting.pop().mentions - seen:
                seen.add(symbol)
                if symbol.name in sources and _can_be_taken_over(symbol):
                    known[symbol] = self._taken(*sources[symbol.name])
                else:
                    waiting.append(symbol)
        return known

    def _taken(self, side: Results, symbol: Symbol) -> Column:
        if symbol not in self.taken:
            self.taken[symbol] = side.frame.value(symbol).take(self.rows)
        return self.taken[symbol]


def _can_be_taken_over(symbol: Symbol) -> bool:
    """A run must call a model itself, to learn whether a pass rests on an extrapolation."""
    is_plain = isinstance(symbol.declaration, s.Let) and not symbol.costly and not symbol.varies
    return is_plain and not any(read.module.model for read in symbol.reads)
