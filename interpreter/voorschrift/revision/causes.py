"""Which changes move a design whose verdict flips, and how far.

Each change is made alone in the old version, and left out alone from the new. It is a cause where either
trial shows that it decides the verdict, or that it moves a check which flips the design, in the direction of
the flip. Its size is the mean of the two steps in the unity.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.cells import DesignTable
from voorschrift.revision.blends import BlendOutcome, Blends, judged
from voorschrift.revision.portfolio import Runner
from voorschrift_dsl.meaning.diff import Change
from voorschrift_dsl.meaning.diff.blend import ACTIVE_KINDS
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s

MOST_CHANGES = 60
MOST_COSTLY_RUNS = 250  # of one design under one blend, where that runs a model or an analysis
MOST_SECONDS = 30  # rules that run a model for only a few designs are traced in full
SMALL_SHIFT = 0.01
_PARTNERS = 3
_ROUNDING = 1e-9
_FAIL, _ERROR = VERDICTS.index("fail"), VERDICTS.index("error")


@dataclass(frozen=True)
class Cause:
    name: str
    suffices: bool  # made alone, it flips the design
    is_needed: bool  # without it, the other changes do not
    shift: float | None = None  # how far it moves the unity; None where there is no unity to compare
    is_small: bool = False


@dataclass(frozen=True, eq=False)
class Influence:
    """What one change does to each of the flips that are traced."""

    change: Change
    is_cause: Array
    suffices: Array
    is_needed: Array
    shift: Array  # NaN where there is no unity to compare

    @property
    def is_small(self) -> Array:
        """A change that decides a verdict is not small, however little it moves the unity."""
        return np.asarray((np.abs(self.shift) < SMALL_SHIFT) & ~self.suffices & ~self.is_needed)


class Causes:
    """Of all flips at once. Where the rules are costly, only the first flips are traced."""

    def __init__(self, influences: Sequence[Influence] = (), notes: Sequence[str] = ()) -> None:
        self.influences = [x for x in influences if x.is_cause.any()]
        self.notes = list(notes)
        self._small = [x.is_small for x in self.influences]

    def of(self, flip: int) -> list[Cause]:
        """The weightiest first."""
        found = [
            Cause(
                x.change.name,
                bool(x.suffices[flip]),
                bool(x.is_needed[flip]),
                float(x.shift[flip]) if math.isfinite(x.shift[flip]) else None,
                bool(small[flip]),
            )
            for x, small in zip(self.influences, self._small, strict=True)
            if flip < len(x.is_cause) and x.is_cause[flip]
        ]
        return sorted(
            found, key=lambda x: (-[x.suffices, x.is_needed].count(True), -round(abs(x.shift or 0), 9))
        )


def find_causes(
    runner: Runner, tables: Sequence[DesignTable], old: Results, new: Results, rows: Array, seconds: float
) -> Causes:
    """`rows` are the designs that flip, and `seconds` is what all designs took under both versions."""
    diff = runner.diff
    if not len(rows):
        return Causes()
    if len(diff.changes) == 1:
        ends, every = _Ends(judged(old, diff, rows), judged(new, diff, rows)), np.ones(len(rows), dtype=bool)
        return Causes([Influence(diff.changes[0], every, every, every, ends.step(ends.old, ends.new))])
    given = {part for table in tables for key in table.columns for part in key.split(".")}
    suspects = [change for change in diff.changes if _can_move(change, given)]
    if len(suspects) > MOST_CHANGES:
        text = f"The versions differ too much to find causes: {len(suspects)} changes bear on verdicts."
        return Causes(notes=[text])
    runs_a_model = any(x.costly for side in (diff.old, diff.new) for x in side.root.of_kind(s.Condition))
    is_costly = runs_a_model and seconds / len(old) * len(rows) * len(suspects) > MOST_SECONDS
    if is_costly and len(diff.changes) > MOST_CHANGES:
        text = f"The rules are costly to run, and {len(diff.changes)} changes are too many to trace."
        return Causes(notes=[text])
    notes = []
    if is_costly and len(rows) > (most := max(1, MOST_COSTLY_RUNS // (2 * len(suspects) or 1))):
        notes.append(f"The rules are costly to run, so causes are traced for the first {most} flips only.")
        rows = rows[:most]
    ends = _Ends(judged(old, diff, rows), judged(new, diff, rows))
    tracer = _Tracer(Blends(runner, tables, (old, new), rows), ends, suspects)
    if not tracer.spans_the_versions():
        text = "The versions differ too much to apply the changes one at a time, so there are no causes."
        return Causes(notes=[text])
    influences, tangled = [], []
    for at, change in enumerate(suspects):
        if runner.progress:
            runner.progress("Applying the changes one at a time", at, len(suspects))
        if influence := tracer.trial(change):
            influences.append(influence)
        else:
            tangled.append(change.name)
    if tracer.joined:
        notes.append(f"These changes only fit together, and were applied as one: {'; '.join(tracer.joined)}.")
    if tangled:
        notes.append(
            f"The versions differ too much to apply {listing(tangled)} alone; causes may be lacking."
        )
    if untraced := len(rows) - np.count_nonzero(np.logical_or.reduce([x.is_cause for x in influences])):
        notes.append(
            f"For {untraced} of the flips the versions differ too much: no one change accounts for it."
        )
    return Causes(influences, notes)


def _can_move(change: Change, given: set[str]) -> bool:
    """A rule that is added or removed acts through those that read it. An input can refuse a value."""
    declaration = change.symbol.declaration
    if change.kind in ("added", "removed") and isinstance(declaration, s.Input):
        return declaration.key in given or declaration.attributes.default is not None
    if change.kind != "changed":
        return change.kind in ("added", "removed") and isinstance(declaration, ACTIVE_KINDS)
    return bool(change.reaches) or isinstance(
        declaration, s.Input | s.ChoiceDeclaration | s.RecordDeclaration
    )


class _Ends:
    """The flips under the two versions, against which a blend is held."""

    def __init__(self, old: BlendOutcome, new: BlendOutcome) -> None:
        self.old, self.new = old, new
        # For each check, the designs that it governs under the version that fails them.
        self.deciding: dict[str, Array] = {}
        for side in (old, new):
            for name, broken in side.broken.items():
                governs = broken & (side.verdicts == _FAIL) & (side.unities[name] == side.unity)
                self.deciding[name] = self.deciding.get(name, governs) | governs

    def step(self, before: BlendOutcome, after: BlendOutcome) -> Array:
        """In the unity of the check that flips the design, or else in that of the governing one."""
        with np.errstate(invalid="ignore"):
            step = after.unity - before.unity
            for name in self.deciding.keys() & before.unities.keys() & after.unities.keys():
                own = after.unities[name] - before.unities[name]
                step = np.where(self.deciding[name] & np.isfinite(own), own, step)
        return np.where(np.isfinite(step), step, np.nan)

    def is_real(self, outcome: BlendOutcome) -> Array:
        """A blend may meet an error, or fail a check, that neither version does. That explains no flip."""
        real: Array = (outcome.verdicts != _FAIL) & (outcome.verdicts != _ERROR)
        for version in (self.old, self.new):
            real |= (outcome.verdicts == _ERROR) & (version.verdicts == _ERROR)
            for name in outcome.broken.keys() & version.broken.keys():
                real |= (outcome.verdicts == _FAIL) & outcome.broken[name] & version.broken[name]
        return real

    def moves(self, before: BlendOutcome, after: BlendOutcome) -> Array:
        moves = np.zeros(len(before.verdicts), dtype=bool)
        for failing, sign in ((self.new, 1), (self.old, -1)):
            for name in failing.broken.keys() & before.unities.keys() & after.unities.keys():
                with np.errstate(invalid="ignore"):
                    step = sign * (after.unities[name] - before.unities[name])
                is_flipping = failing.broken[name] & (failing.verdicts == _FAIL)
                moves |= is_flipping & (step > _ROUNDING * np.abs(before.unities[name]))
        return np.asarray(moves & (self.old.verdicts != _ERROR) & (self.new.verdicts != _ERROR))


class _Tracer:
    def __init__(self, blends: Blends, ends: _Ends, suspects: list[Change]) -> None:
        self.blends, self.ends, self.suspects = blends, ends, suspects
        self.joined: dict[str, None] = {}

    def spans_the_versions(self) -> bool:
        """Blends tell nothing unless no changes give the old verdicts, and all changes the new."""
        ends = ((frozenset[Change](), self.ends.old), (frozenset(self.suspects), self.ends.new))
        return all(
            (x := self.blends.under(made)) and np.array_equal(x.verdicts, end.verdicts) for made, end in ends
        )

    def trial(self, change: Change) -> Influence | None:
        ends, old, new, everything = self.ends, self.ends.old, self.ends.new, frozenset(self.suspects)
        near = [other for other in self.suspects if other is not change and _touch(change, other)]
        own = [other for other in self.suspects if other is change or _trade_labels(change, other)]
        for group in [own, *([*own, other] for other in near[:_PARTNERS]), own + near]:
            alone, without = map(self.blends.under, (frozenset(group), everything.difference(group)))
            if alone or without:
                break
        else:
            return None
        if len(group) > 1:
            self.joined[" with ".join(sorted(each.name for each in group))] = None
        steps = [ends.step(a, b) for a, b in ((old, alone), (without, new)) if a and b]
        alone, without = alone or old, without or new
        suffices = (alone.verdicts == new.verdicts) & ends.is_real(alone)
        is_needed = (without.verdicts != new.verdicts) & ends.is_real(without)
        if change.kind == "removed" and change.name in old.broken:
            # To be left without a check is no reason to pass or fail.
            suffices &= old.broken[change.name]
        is_cause = suffices | is_needed | ends.moves(old, alone) | ends.moves(without, new)
        if change.kind != "changed" and change.name in (side := new if change.new else old).broken:
            is_cause |= side.broken[change.name] & (side.verdicts == _FAIL)
        # fmin and fmax pass over a trial without a unity.
        shift = (np.fmin(steps[0], steps[-1]) + np.fmax(steps[0], steps[-1])) / 2
        return Influence(change, is_cause, suffices, is_needed, shift)


def _trade_labels(a: Change, b: Change) -> bool:
    """Made alone, either would leave two inputs with one label."""
    labels = [{text for x in c.details if x.aspect.startswith("label") for text in x.texts} for c in (a, b)]
    return bool(labels[0] & labels[1] - {""})


def _touch(a: Change, b: Change) -> bool:
    """Whether one of the two names or reads the other."""

    def reads(user: Change, used: Change) -> bool:
        sides = [symbol for symbol in (user.old, user.new) if symbol]
        named = {x.target for side in sides for x in s.walk(side.declaration) if isinstance(x, s.Name)}
        return bool(named.union(*(side.reads for side in sides)) & ({used.old, used.new} - {None}))

    return reads(a, b) or reads(b, a)
