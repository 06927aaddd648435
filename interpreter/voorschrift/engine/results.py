"""What a run gives: verdicts for all designs at once, and the whole story of any one of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Literal, overload

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import (
    NO_FLAGS,
    NO_ROW,
    Array,
    Flags,
    both,
    either,
    merged,
    notices_at,
    only,
    pick,
    rows_with,
    without,
)
from voorschrift.columns.plain import Value, all_flags, require_showable, value_at
from voorschrift.engine.conditions import Judgement, judge, unmet_requirements
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Frame
from voorschrift.engine.messages import Message, design_messages, wanted_names
from voorschrift.engine.omissions import Omission, omissions
from voorschrift_dsl.checker.builtins import demand_and_capacity
from voorschrift_dsl.meaning.forms import digest
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import join

Verdict = Literal["pass", "fail", "out_of_scope", "error"]
VERDICTS: tuple[Verdict, ...] = ("pass", "fail", "out_of_scope", "error")
_BLOCK = 65_536
_EXIT_STATUSES: dict[Verdict, int] = {"error": 2, "fail": 1, "out_of_scope": 3, "pass": 0}


@dataclass(frozen=True)
class Outcome:
    """Of one check or scope, for one design."""

    verdict: Verdict | Literal["not_applicable"]
    unity: float | None = None
    demand: Value | None = None
    capacity: Value | None = None
    item: str | int | None = None  # that governs a check for each item: its `name`, or its position


@dataclass(frozen=True)
class Result:
    id: str
    verdict: Verdict
    governing: str | None
    checks: dict[str, Outcome]
    scopes: dict[str, Outcome]
    values: dict[str, Value]
    messages: list[Message]
    unchecked: list[Omission] = field(default_factory=list)
    sized: dict[str, Value] = field(default_factory=dict)

    @property
    def unity(self) -> float | None:
        return self.checks[self.governing].unity if self.governing else None


class Results(Sequence[Result]):
    """With `names`, only those are computed, as by `eval`; without, all checks and scopes."""

    def __init__(
        self,
        frame: Frame,
        names: dict[str, Symbol] | None = None,
        computed: frozenset[object] | None = None,
        judged: dict[str, Judgement] | None = None,
    ) -> None:
        """Where the frame came filled from elsewhere: what the verdicts needed, and what was judged there."""
        self.frame = frame
        self._judged_elsewhere = judged or {}
        self.doubts = NO_FLAGS
        # Each swept input, with its value in each row as it was written.
        self.sweep: dict[str, list[str]] = {}
        # From `size`: each design's answer for each varied input, with the value None if nothing passes.
        self.sized: list[dict[str, Value]] = []
        self.program = frame.run.program
        self.designs = frame.run.designs
        self.names = names
        root = self.program.root
        self._named = names or {symbol.name: symbol for symbol in root.of_kind(s.Condition)}
        self.symbols = {**{symbol.name: symbol for symbol in root.of_kind(s.Input, s.Let)}, **self._named}
        self._value_flags: dict[Symbol, Flags] = {}
        self.computed_for_verdict = computed or frozenset()
        is_fresh = not frame.parent and not frame.known
        # Without checks, the verdicts need the very columns that a report shows.
        by_blocks = len(self) > _BLOCK and is_fresh and bool(names or root.of_kind(s.Check))
        if by_blocks and not any(x.costly for x in self.symbols.values()):
            # Blocks stay in the processor's cache. Whole columns are computed only for a report.
            codes = []
            for block in self.designs.blocks(_BLOCK):
                own = start(self.program, block, frame.run.settings)
                codes.append(Results(own, names).verdict_codes)
                frame.run.extrapolations |= own.run.extrapolations
            self.verdict_codes: Array = np.concatenate(codes)
            return
        if [*self.checks, *self.scopes] and computed is None:
            self.computed_for_verdict = frozenset(frame.known)
        self.verdict_codes = self._verdict_codes()

    @cached_property
    def unsound(self) -> Flags:
        """What is wrong with the designs themselves."""
        asked = self.names.values() if self.names else None
        outside = [only(each.stored.flags, ("outside",)) for each in self.designs.inputs.values()]
        return merged(self.designs.flags, *outside, unmet_requirements(self.frame, asked))

    @cached_property
    def checks(self) -> dict[str, Judgement]:
        return self._judged(s.Check)

    @cached_property
    def scopes(self) -> dict[str, Judgement]:
        return self._judged(s.Scope)

    @property
    def ruleset(self) -> str:
        return self.program.name

    @property
    def standing(self) -> str | None:
        return self.program.root.standing

    @cached_property
    def omissions(self) -> dict[Omission, Array]:
        """What was not checked, each with the designs that it holds for."""
        return {} if self.names else omissions(self.frame, self.checks)

    @cached_property
    def digest(self) -> str:
        return digest(self.program)

    @property
    def verdicts(self) -> Array:
        return np.asarray(np.array(VERDICTS)[self.verdict_codes])

    @cached_property
    def counts(self) -> dict[str, int]:
        return {
            verdict: int(np.count_nonzero(self.verdict_codes == at)) for at, verdict in enumerate(VERDICTS)
        }

    @property
    def exit_status(self) -> int:
        return exit_status([self])

    @cached_property
    def governing(self) -> Array:
        """For each design a position in `checks`, or -1: a failing check first, then the highest unity."""
        checks = list(self.checks.values())
        best = np.full(len(self), -1, dtype=np.int16)
        highest = np.asarray(-np.inf)
        for at, check in enumerate(checks):
            # In a design with an error no check may read as the worst that holds, but one that fails counts.
            better = either(check.broken, both(check.decided, ~rows_with(self.flags)))
            if len(checks) > 1:
                rank = np.where(check.broken, 1 + np.fmax(check.unity, 1), np.fmax(check.unity, -1e300))
                better = both(better, rank > highest)
                highest = np.where(better, rank, highest)
            np.copyto(best, at, where=better)
        return best

    @cached_property
    def unity(self) -> Array:
        """The unity of each design's governing check, or NaN."""
        unity = np.asarray(np.nan)
        for at, check in enumerate(self.checks.values()):
            governs = self.governing == at
            unity = check.unity if governs.all() else np.where(governs, check.unity, unity)
        return np.broadcast_to(unity, len(self))

    @cached_property
    def shown(self) -> dict[str, Symbol]:
        """The values that are reported. A costly one is not computed for the report alone."""
        if self.names:
            return {n: x for n, x in self.names.items() if not isinstance(x.declaration, s.Check | s.Scope)}
        return {
            symbol.name: symbol
            for symbol in self.program.root.of_kind(s.Input, s.Let)
            if (symbol.attributes.result or isinstance(symbol.declaration, s.Let))
            and not symbol.varies
            and (not symbol.costly or symbol.attributes.result or symbol in self.computed_for_verdict)
        }

    @cached_property
    def required(self) -> dict[str, Symbol]:
        """The values whose fault is the design's: those asked for, or the results if nothing is checked."""
        if self.names:
            return self.shown
        if self.checks:
            return {}
        return {n: x for n, x in self.shown.items() if x.attributes.result} or {
            n: x for n, x in self.shown.items() if not x.attributes.detail
        }

    @cached_property
    def flags(self) -> Flags:
        """All that bears on the verdicts."""
        conditions = [*self.checks.values(), *self.scopes.values()]
        values = [self.value_flags(symbol) for symbol in self.required.values()]
        if not self.names:
            values = [without(flags, ("absent",)) for flags in values]
        return merged(self.unsound, *(condition.flags for condition in conditions), *values)

    def add_doubts(self, doubts: Flags) -> None:
        """Notices about the verdicts, which only comparing runs can bring to light."""
        self.doubts = doubts
        self.flags = merged(self.flags, doubts)
        if only(doubts, ("outside",)):
            self.verdict_codes = self._verdict_codes()

    def value_flags(self, symbol: Symbol) -> Flags:
        if symbol not in self._value_flags:
            require_showable(self.frame.value(symbol), symbol.declaration.name.span)
            self._value_flags[symbol] = all_flags(self.frame.value(symbol), symbol.type, len(self))
        return self._value_flags[symbol]

    @cached_property
    def unchecked(self) -> Array:
        """The designs to which none of the ruleset's checks applies."""
        if self.names or not self.checks:
            return NO_ROW
        return ~either(*[check.applies for check in self.checks.values()])

    def _judged(self, kind: type[s.Condition]) -> dict[str, Judgement]:
        """No check of an unsound design may read as a pass."""
        faults = without(self.unsound, ("warning",))
        found = {
            name: self._judged_elsewhere.get(name) or judge(x, self.frame)
            for name, x in self._named.items()
            if isinstance(x.declaration, kind)
        }
        return {name: replace(each, flags=merged(each.flags, faults)) for name, each in found.items()}

    def _verdict_codes(self) -> Array:
        codes = np.zeros(len(self), dtype=np.int8)
        cases: list[tuple[Verdict, Array]] = [
            ("out_of_scope", either(self.unchecked, *[scope.broken for scope in self.scopes.values()])),
            ("out_of_scope", rows_with(self.flags, ("outside",))),
            ("fail", either(*[check.broken for check in self.checks.values()])),
            ("error", rows_with(self.flags)),
        ]
        for verdict, rows in cases:
            if rows.any():
                codes += (np.int8(VERDICTS.index(verdict)) - codes) * np.asarray(rows).view(np.int8)
        return codes

    def __len__(self) -> int:
        return self.designs.size

    def __iter__(self) -> Iterator[Result]:
        return map(self._result, range(len(self)))

    @overload
    def __getitem__(self, at: int) -> Result: ...
    @overload
    def __getitem__(self, at: slice) -> list[Result]: ...
    def __getitem__(self, at: int | slice) -> Result | list[Result]:
        rows = range(len(self))[at]
        return self._result(rows) if isinstance(rows, int) else [self._result(row) for row in rows]

    def __repr__(self) -> str:
        return f"<Results of {self.ruleset}: {self.counts}>"

    def to_polars(self) -> Any:
        """The table of results, as `--format csv` has it."""
        return import_module("voorschrift.reports.table.frames").polars_frame(self)

    def to_pandas(self) -> Any:
        return import_module("voorschrift.reports.table.frames").pandas_frame(self)

    def _repr_html_(self) -> str:
        """For Jupyter. Like the frames it is a report, which lies above the engine and is imported late."""
        page: str = import_module("voorschrift.reports.html").notebook_html(self)
        return page

    @cached_property
    def _reported(self) -> list[tuple[str, Symbol, Column, Array, bool]]:
        """For each value that is shown: its data, where it is in fault, and whether that is worth telling."""
        wanted = wanted_names(self.program)
        return [
            (name, x, Column(self.frame.value(x).data), rows_with(self.value_flags(x)), name in wanted)
            for name, x in self.shown.items()
        ]

    def _result(self, row: int) -> Result:
        units = self.designs.units_at(row)
        verdict = VERDICTS[self.verdict_codes[row]]
        values, remarks = {}, {}
        for name, symbol, column, faulty, is_wanted in self._reported:
            if is_sound := not pick(faulty, row):
                values[name] = value_at(column, symbol.type, row, units)
            if is_sound or is_wanted:
                remarks[name] = notices_at(self.value_flags(symbol), row)
        checks, scopes = (
            {name: self._outcome(name, judgement, row, broken) for name, judgement in group.items()}
            for group, broken in ((self.checks, "fail"), (self.scopes, "out_of_scope"))
        )
        governing = list(self.checks)[self.governing[row]] if self.governing[row] >= 0 else None
        messages = design_messages(
            self.program,
            notices_at(self.flags, row),
            remarks,
            [self.symbols[name] for name, scope in scopes.items() if scope.verdict == "out_of_scope"],
        )
        if verdict == "out_of_scope" and pick(self.unchecked, row):
            messages.append(Message("warning", "none of the checks applies to this design"))
        if not self.names and not self.checks:
            messages.append(
                Message("warning", Phrase("{0} has no checks: it only computes values", self.ruleset))
            )
        unchecked = [omission for omission, rows in self.omissions.items() if pick(rows, row)]
        sized = self.sized[row] if self.sized else {}
        return Result(
            self.designs.id_at(row), verdict, governing, checks, scopes, values, messages, unchecked, sized
        )

    def _outcome(self, name: str, judgement: Judgement, row: int, broken: str) -> Outcome:
        if pick(judgement.faulty, row):
            return Outcome("error")
        if not pick(judgement.applies, row):
            return Outcome("not_applicable")
        verdict: Verdict = (
            "pass" if pick(judgement.holds, row) else "fail" if broken == "fail" else "out_of_scope"
        )
        written = demand_and_capacity(self.symbols[name].declared(s.Condition))
        unity = float(pick(judgement.unity, row))
        item = judgement.item(row).name if judgement.item else None
        if not written or not judgement.sides:
            return Outcome(verdict, unity if np.isfinite(unity) else None, item=item)
        shown_as = join(written[0].type, written[1].type) or written[0].type
        units = self.designs.units_at(row)
        demand, capacity = (value_at(Column(side.data), shown_as, row, units) for side in judgement.sides)
        return Outcome(verdict, unity if np.isfinite(unity) else None, demand, capacity, item)


def require_same_designs(editions: Sequence[Results]) -> None:
    """Rows are gathered into designs only by a ruleset that has a list for them."""
    if len({len(results) for results in editions}) > 1:
        counts = ", ".join(f"{results.ruleset} finds {len(results):,}" for results in editions)
        raise VoorschriftError(f"these rulesets do not read the same designs ({counts}); run each alone")


def exit_status(editions: Sequence[Results]) -> int:
    found = (status for verdict, status in _EXIT_STATUSES.items() if any(x.counts[verdict] for x in editions))
    return next(found, 0)
