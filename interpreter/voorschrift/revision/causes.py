"""Which changes move a design whose verdict flips.

Each change is made alone in the old version, and left out alone from the new. It is a cause where either
trial shows that it decides the verdict, or that it moves a check which flips the design, in the direction of
the flip.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.cells import DesignTable
from voorschrift.revision import cost
from voorschrift.revision.portfolio import Runner, some_rows
from voorschrift_dsl.meaning.diff import Change, Diff
from voorschrift_dsl.meaning.diff.blend import ACTIVE_KINDS, blend
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s

MOST_CHANGES = 60
MOST_MISFITS = 40  # blends that do not load, before the versions are taken to differ too much
MOST_COSTLY_RUNS = 250  # of one design under one blend, where that runs a model or an analysis
_PARTNERS = 3
_ROUNDING = 1e-9
_FAIL, _ERROR = VERDICTS.index("fail"), VERDICTS.index("error")


@dataclass(frozen=True)
class Cause:
    name: str
    suffices: bool  # made alone, it flips the design
    is_needed: bool  # without it, the other changes do not


@dataclass(frozen=True, eq=False)
class _BlendOutcome:
    """For the designs that are traced."""

    verdicts: Array
    unities: dict[str, Array]  # by the new name of the check
    broken: dict[str, Array]


def find_causes(
    runner: Runner, tables: Sequence[DesignTable], old: Results, new: Results, rows: Array
) -> tuple[list[list[Cause]], list[str]]:
    """The causes for each of the `rows`, the weightiest first; and notes on what could not be traced."""
    diff = runner.diff
    causes: list[list[Cause]] = [[] for _ in rows]
    if len(diff.changes) == 1:
        return [[Cause(diff.changes[0].name, True, True)] for _ in rows], []
    if not len(rows):
        return causes, []
    given = {part for table in tables for key in table.columns for part in key.split(".")}
    suspects = [change for change in diff.changes if _can_move(change, given)]
    if len(suspects) > MOST_CHANGES:
        return causes, [
            f"The versions differ too much to find causes: {len(suspects)} changes bear on verdicts."
        ]
    is_costly = cost.is_costly(diff)
    if is_costly and len(diff.changes) > MOST_CHANGES:
        return causes, [
            f"The rules are costly to run, and {len(diff.changes)} changes are too many to trace."
        ]
    notes = []
    if is_costly and len(rows) > (most := max(1, MOST_COSTLY_RUNS // (2 * len(suspects) or 1))):
        notes.append(f"The rules are costly to run, so causes are traced for the first {most} flips only.")
        rows = rows[:most]
    tracer = _Tracer(runner, some_rows(tables, rows), _outcome(old, diff, rows), _outcome(new, diff, rows))
    if not tracer.spans_the_versions(suspects):
        return causes, [
            "The versions differ too much to apply the changes one at a time, so there are no causes."
        ]
    tangled = []
    for at, change in enumerate(suspects):
        if runner.progress:
            runner.progress("Applying the changes one at a time", at, len(suspects))
        if (trial := tracer.trial(change, suspects)) is None:
            tangled.append(change.name)
            continue
        suffices, is_needed, moves = trial
        for row in np.flatnonzero(suffices | is_needed | moves):
            causes[row].append(Cause(change.name, bool(suffices[row]), bool(is_needed[row])))
    if tracer.joined:
        notes.append(f"These changes only fit together, and were applied as one: {'; '.join(tracer.joined)}.")
    if tangled:
        notes.append(
            f"The versions differ too much to apply {listing(tangled)} alone; causes may be lacking."
        )
    if untraced := sum(not each for each in causes[: len(rows)]):
        notes.append(
            f"For {untraced} of the flips the versions differ too much: no one change accounts for it."
        )
    return [sorted(each, key=lambda x: -[x.suffices, x.is_needed].count(True)) for each in causes], notes


def _can_move(change: Change, given: set[str]) -> bool:
    """A rule that is added or removed acts through those that read it. An input can refuse a value."""
    declaration = change.symbol.declaration
    if change.kind in ("added", "removed") and isinstance(declaration, s.Input):
        return declaration.key in given or declaration.attributes.default is not None
    if change.kind != "changed":
        return change.kind != "renamed" and isinstance(declaration, ACTIVE_KINDS)
    return bool(change.reaches) or isinstance(
        declaration, s.Input | s.ChoiceDeclaration | s.RecordDeclaration
    )


def _outcome(results: Results, diff: Diff, rows: Array | slice = slice(None)) -> _BlendOutcome:
    unities, broken = {}, {}
    for name, check in results.checks.items():
        key = diff.pairs.get(results.symbols[name], results.symbols[name]).name
        unities[key], broken[key] = (
            np.broadcast_to(x, len(results))[rows] for x in (check.unity, check.broken)
        )
    return _BlendOutcome(results.verdict_codes[rows], unities, broken)


class _Tracer:
    def __init__(
        self, runner: Runner, tables: list[DesignTable], old: _BlendOutcome, new: _BlendOutcome
    ) -> None:
        self.runner, self.diff, self.tables, self.old, self.new = runner, runner.diff, tables, old, new
        self.joined: dict[str, None] = {}
        self.outcomes: dict[frozenset[Change], _BlendOutcome | None] = {}

    def spans_the_versions(self, suspects: list[Change]) -> bool:
        """Blends tell nothing unless no changes give the old verdicts, and all changes the new."""
        ends = ((frozenset[Change](), self.old), (frozenset(suspects), self.new))
        return all(
            (x := self._under(made)) and np.array_equal(x.verdicts, end.verdicts) for made, end in ends
        )

    def trial(self, change: Change, suspects: list[Change]) -> tuple[Array, Array, Array] | None:
        """Where it suffices, where it is needed, and where it moves the design."""
        everything = frozenset(suspects)
        near = [other for other in suspects if other is not change and _touch(change, other)]
        for group in [[change], *([change, other] for other in near[:_PARTNERS]), [change, *near]]:
            alone, without = self._under(frozenset(group)), self._under(everything.difference(group))
            if alone or without:
                break
        else:
            return None
        if len(group) > 1:
            self.joined[" with ".join(sorted(each.name for each in group))] = None
        alone, without = alone or self.old, without or self.new
        suffices = (alone.verdicts == self.new.verdicts) & self._is_real(alone)
        is_needed = (without.verdicts != self.new.verdicts) & self._is_real(without)
        if change.kind == "removed" and isinstance(change.symbol.declaration, s.Check):
            suffices &= self.old.broken[
                change.name
            ]  # to be left without a check is no reason to pass or fail
        return suffices, is_needed, self._moves(self.old, alone) | self._moves(without, self.new)

    def _is_real(self, outcome: _BlendOutcome) -> Array:
        """A blend may meet an error, or fail a check, that neither version does. That explains no flip."""
        real: Array = (outcome.verdicts != _FAIL) & (outcome.verdicts != _ERROR)
        for version in (self.old, self.new):
            real |= (outcome.verdicts == _ERROR) & (version.verdicts == _ERROR)
            for name in outcome.broken.keys() & version.broken.keys():
                real |= (outcome.verdicts == _FAIL) & outcome.broken[name] & version.broken[name]
        return real

    def _under(self, made: frozenset[Change]) -> _BlendOutcome | None:
        if made not in self.outcomes and [*self.outcomes.values()].count(None) < MOST_MISFITS:
            program = blend(self.diff, made)
            self.outcomes[made] = (
                _outcome(self.runner.check(program, self.tables), self.diff) if program else None
            )
        return self.outcomes.get(made)

    def _moves(self, before: _BlendOutcome, after: _BlendOutcome) -> Array:
        moves = np.zeros(len(before.verdicts), dtype=bool)
        for failing, sign in ((self.new, 1), (self.old, -1)):
            for name in failing.broken.keys() & before.unities.keys() & after.unities.keys():
                with np.errstate(invalid="ignore"):
                    step = sign * (after.unities[name] - before.unities[name])
                is_flipping = failing.broken[name] & (failing.verdicts == _FAIL)
                moves |= is_flipping & (step > _ROUNDING * np.abs(before.unities[name]))
        return np.asarray(moves & (self.old.verdicts != _ERROR) & (self.new.verdicts != _ERROR))


def _touch(a: Change, b: Change) -> bool:
    """Whether one of the two names or reads the other."""

    def reads(user: Change, used: Change) -> bool:
        sides = [symbol for symbol in (user.old, user.new) if symbol]
        named = {x.target for side in sides for x in s.walk(side.declaration) if isinstance(x, s.Name)}
        return bool(named.union(*(side.reads for side in sides)) & ({used.old, used.new} - {None}))

    return reads(a, b) or reads(b, a)
