"""What a revision does to a portfolio of designs."""

import math
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import FAULTS, Array, merged, notices_at, pick, rows_with
from voorschrift.columns.plain import unit_text
from voorschrift.engine.messages import notice_message
from voorschrift.engine.results import VERDICTS, Results, Verdict, require_same_designs
from voorschrift.readers.cells import DesignTable
from voorschrift.revision.causes import Cause, Causes, find_causes
from voorschrift.revision.portfolio import Runner, renamed_inputs
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, RELIABILITY, TEXT, Choice, Quantity, Record, Type
from voorschrift_dsl.tree.units import ONE, Unit

_MOST_WARNINGS = 5
_ERROR = VERDICTS.index("error")


@dataclass(frozen=True)
class Shift:
    """A number under both versions, for each design, in `unit`. It is NaN where a version gives none."""

    name: str
    label: str
    old: Array
    new: Array
    unit: Unit = ONE

    @property
    def compared(self) -> Array:
        return np.asarray(np.isfinite(self.old) & np.isfinite(self.new))

    @property
    def moved(self) -> Array:
        return np.asarray(self.compared & ~np.isclose(self.old, self.new, rtol=1e-9, atol=0))


@dataclass(frozen=True)
class Switch:
    """The same for a result that is a text, a member or a boolean. It is None where a version gives none."""

    name: str
    label: str
    old: Array
    new: Array


@dataclass(frozen=True)
class Flip:
    row: int
    id: str
    old: Verdict
    new: Verdict
    old_unity: float | None
    new_unity: float | None
    old_reason: str  # the governing check, the scopes that do not hold, or the first error
    new_reason: str
    causes: list[Cause]


@dataclass(frozen=True)
class Impact:
    old: Results
    new: Results
    counts: dict[tuple[Verdict, Verdict], int]  # by old and new verdict; only those that occur
    unity: Shift  # of the governing check
    checks: list[Shift]  # the unity of each check that both versions have
    values: list[Shift]  # the results that both versions have; a record field by field
    switches: list[Switch]
    flipped: Array  # the rows of the designs whose verdict changes
    causes: Causes
    notes: list[str]  # what the reader must know to read the rest aright

    @cached_property
    def flips(self) -> list[Flip]:
        return [self.flip(at) for at in range(len(self.flipped))]

    def flip(self, at: int) -> Flip:
        return _flip(int(self.flipped[at]), self.old, self.new, self.causes.of(at))

    def unit_at(self, shift: Shift, row: int) -> str:
        return unit_text(shift.unit, self.new.designs.units_at(row))

    def common_unit(self, shift: Shift) -> str | None:
        """None where the designs give it in several units, so that differences cannot be pooled."""
        for name, _ in shift.unit.parameters:
            if len(np.unique(self.new.designs.units[name].codes)) > 1:
                return None
        return self.unit_at(shift, 0)


def impact(runner: Runner, tables: Sequence[DesignTable]) -> Impact:
    diff, started = runner.diff, time.perf_counter()
    old, new = runner.check(diff.old, tables), runner.check(diff.new, tables)
    require_same_designs([old, new])
    rows = np.flatnonzero(old.verdict_codes != new.verdict_codes)
    causes = find_causes(runner, tables, old, new, rows, time.perf_counter() - started)
    codes, counts = np.unique_counts(old.verdict_codes * len(VERDICTS) + new.verdict_codes)
    verdicts = [(VERDICTS[code // len(VERDICTS)], VERDICTS[code % len(VERDICTS)]) for code in codes]
    checks = list(check_shifts(diff, old, new))
    moves = list(result_shifts(diff, old, new))
    return Impact(
        old,
        new,
        dict(zip(verdicts, counts.tolist(), strict=True)),
        Shift("unity", "Unity of the governing check", old.unity, new.unity),
        checks,
        [move for move in moves if isinstance(move, Shift)],
        [move for move in moves if isinstance(move, Switch)],
        rows,
        causes,
        [*_notes(diff, old, new, shares_checks=bool(checks)), *causes.notes],
    )


def _notes(diff: Diff, old: Results, new: Results, *, shares_checks: bool) -> Iterator[str]:
    if old.checks and new.checks and not shares_checks:
        yield (
            "The versions have no check in common, so they differ too much to trace most flips to a factor"
            " or a formula. A flip is then put down to a whole check or scope."
        )
    for before, after in renamed_inputs(diff).items():
        yield Phrase("Input `{0}` is now `{1}`; the designs are read under either name.", before, after)
    lost = np.flatnonzero((old.verdict_codes == _ERROR) & (new.verdict_codes == _ERROR))
    if len(lost):
        first = Phrase("{0}: {1}", new.designs.id_at(lost[0]), reason(new, lost[0]))
        yield Phrase(
            "In error under both versions, so not compared: {0}. The first is {1}", f"{len(lost):,}", first
        )
    doubts = [(notice, mark) for notice, mark in new.designs.flags.items() if notice.kind == "warning"]
    for notice, mark in doubts[:_MOST_WARNINGS]:
        row = int(np.argmax(mark.rows))
        yield Phrase("Warning: {0}", notices_at({notice: mark}, row)[0].text)
    if len(doubts) > _MOST_WARNINGS:
        yield "There are more warnings about the designs; `voorschrift check` gives them all."


def reason(results: Results, row: int) -> str:
    """What gives a design its verdict."""
    match VERDICTS[results.verdict_codes[row]]:
        case "error":
            fault = next(notice for notice in notices_at(results.flags, row) if notice.kind in FAULTS)
            return notice_message(fault, results.program).text
        case "out_of_scope":
            causes = [name for name, x in results.scopes.items() if pick(x.broken, row)]
            causes += [notice.text for notice in notices_at(results.flags, row) if notice.kind == "outside"]
            # Added and not joined, so that each message keeps its template.
            return reduce(lambda told, cause: told + ", " + cause, causes) if causes else "no check applies"
    return list(results.checks)[results.governing[row]] if results.governing[row] >= 0 else ""


def _flip(row: int, old: Results, new: Results, causes: list[Cause]) -> Flip:
    before, after = (float(x.unity[row]) if math.isfinite(x.unity[row]) else None for x in (old, new))
    verdicts = VERDICTS[old.verdict_codes[row]], VERDICTS[new.verdict_codes[row]]
    return Flip(
        row, new.designs.id_at(row), *verdicts, before, after, reason(old, row), reason(new, row), causes
    )


def check_shifts(diff: Diff, old: Results, new: Results) -> Iterator[Shift]:
    for name, check in old.checks.items():
        after = diff.pairs.get(old.symbols[name])
        if after and isinstance(after.declaration, s.Check):
            unities = [np.broadcast_to(x.unity, len(old)) for x in (check, new.checks[after.name])]
            yield Shift(after.name, after.label(), unities[0], unities[1])


def result_shifts(diff: Diff, old: Results, new: Results) -> Iterator[Shift | Switch]:
    origins = {diff.pairs.get(symbol): symbol for symbol in old.shown.values()}
    pairs = [(origins[after], after) for after in new.shown.values() if after in origins]
    any_marked = any(symbol.attributes.result for side in (old, new) for symbol in side.shown.values())
    for before, after in pairs:
        if before.attributes.result or after.attributes.result or not any_marked:
            columns = [
                x.frame.value(symbol).flagged(x.designs.flags) for x, symbol in ((old, before), (new, after))
            ]
            yield from _parts(after.name, after.label(), columns, (before.type, after.type), len(old))


def numbers_in(results: Results, wanted: Collection[Symbol]) -> Iterator[tuple[Symbol, Shift]]:
    """Of one version, each as a shift to itself."""
    for symbol in results.shown.values():
        if symbol in wanted:
            column = results.frame.value(symbol).flagged(results.designs.flags)
            parts = _parts(symbol.name, "", [column, column], (symbol.type, symbol.type), len(results))
            yield from ((symbol, part) for part in parts if isinstance(part, Shift))


def _parts(
    name: str, label: str, columns: list[Column], types: tuple[Type, Type], size: int
) -> Iterator[Shift | Switch]:
    def known(column: Column, values: Array, otherwise: Any) -> Array:
        return np.broadcast_to(np.where(rows_with(column.flags), otherwise, values), size)

    match types:
        case Quantity(before), Quantity(unit) if before.dimension == unit.dimension or unit.parameters:
            old, new = (known(x, unit.from_base(x.array), np.nan) for x in columns)
            yield Shift(name, label, old, new, unit)
        case Record(old_fields), Record(new_fields, type_name):
            # The rest of an analysis tells how it got there.
            fields = ("beta", "pf") if type_name == RELIABILITY else new_fields
            for field in (field for field in fields if field in old_fields):
                parts = [
                    Column(x.fields[field].data, merged(x.flags, x.fields[field].flags)) for x in columns
                ]
                inner = old_fields[field].type, new_fields[field].type
                yield from _parts(f"{name}.{field}", label, parts, inner, size)
        case _ if all(isinstance(x, Choice) or x is TEXT for x in types) or types == (BOOLEAN, BOOLEAN):
            old, new = (
                known(x, x.array if types[0] is BOOLEAN else x.coded.objects(), None) for x in columns
            )
            yield Switch(name, label, old, new)
