"""The least value, or the first member, with which each design passes."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from voorschrift.columns.flags import Notice, flag, merged
from voorschrift.columns.plain import Value, unit_text, value_at
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.cells import DesignTable, Stated
from voorschrift.sizing.axes import Candidates, axis_of, slot_of
from voorschrift.sizing.search import Axis, Search, Setting, Thoroughness, Try, first_pass, together
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import Quantity, Record, Slot

_CHEAP, _COSTLY = Thoroughness(500, 200, 20, 5), Thoroughness(8, 24, 6, 4)
_ROWS_PER_RUN = 20_000
_DESIGN = ""  # in a setting: the row of its design
_NONE_PASSES = "no value of {} that was tried passes; the check is that of the nearest miss"
_AT_THE_START = "the design already passes at the start of the range, with {}"


class Sizer:
    def __init__(
        self, program: Program, vary: Mapping[str, Candidates], check: Callable[[list[DesignTable]], Results]
    ) -> None:
        if not vary:
            raise VoorschriftError("name at least one input to vary")
        if not program.root.of_kind(s.Check):
            raise VoorschriftError(f"{program.name} has no checks, so there is nothing to size for")
        self.program, self.check = program, check
        self.effort = _COSTLY if any(x.costly for x in program.root.of_kind(s.Condition)) else _CHEAP
        self.slots = {name: slot_of(name, program) for name in vary}
        found = {name: axis_of(name, self.slots[name], asked, self.effort) for name, asked in vary.items()}
        self.axes: list[Axis] = [axis for axis, _ in found.values()]
        self.units = {name: unit for name, (_, unit) in found.items()}

    def sized(self, tables: Sequence[DesignTable], units: Sequence[Sequence[Mapping[str, str]]]) -> Results:
        """`units` has, for each design of each table, what its unit parameters are."""
        answers = [self._search(*each) for each in zip(tables, units, strict=True)]
        results = self.check(
            [self._set(t, [x.setting for x in a], u) for t, a, u in zip(tables, answers, units, strict=True)]
        )
        best = [attempt for each in answers for attempt in each]
        passes = results.verdict_codes == VERDICTS.index("pass")
        results.sized = [
            {name: self._value(name, results, row, shown=passes[row]) for name in self.slots}
            for row in range(len(results))
        ]
        tried = np.array(
            [
                " and ".join(Phrase("`{0}` (here {1})", n, _text(x.setting[n])) for n in self.slots)
                for x in best
            ],
            object,
        )
        notes = flag(Notice("warning", _NONE_PASSES), ~passes, tried)
        for at, axis in enumerate(x for x in self.axes if x.is_continuous):
            at_start = passes & np.array([x.setting[axis.name] == axis.values[0] for x in best])
            start = np.asarray(f"`{axis.name}` = {_text(axis.values[0])}", object)
            notes = merged(notes, flag(Notice("warning", _AT_THE_START, serial=at), at_start, start))
        results.add_doubts(merged(results.doubts, notes))
        return results

    def _search(self, table: DesignTable, units: Sequence[Mapping[str, str]]) -> list[Try]:
        answers: list[Try] = []
        designs_at_once = max(_ROWS_PER_RUN // self.effort.points ** len(self.axes), 1)
        for start in range(0, table.size, designs_at_once):
            rows = range(table.size)[start : start + designs_at_once]
            search = together([first_pass(self.axes, {_DESIGN: row}, self.effort) for row in rows])
            answers += self._driven(search, table, units)
        return answers

    def _driven(
        self, search: Search[list[Try]], table: DesignTable, units: Sequence[Mapping[str, str]]
    ) -> list[Try]:
        wanted = next(search)
        while True:
            parts = [wanted[at : at + _ROWS_PER_RUN] for at in range(0, len(wanted), _ROWS_PER_RUN)]
            attempts = [
                x for part in parts for x in _attempts(part, self.check([self._set(table, part, units)]))
            ]
            try:
                wanted = search.send(attempts)
            except StopIteration as stop:
                return list(stop.value)

    def _set(
        self, table: DesignTable, settings: Sequence[Setting], units: Sequence[Mapping[str, str]]
    ) -> DesignTable:
        table = table.take(np.array([setting[_DESIGN] for setting in settings]))
        for name, slot in self.slots.items():
            values = [self._written(name, slot, x[name], units[x[_DESIGN]]) for x in settings]
            table = table.with_column(name, values, "--vary")
        return table

    def _written(self, name: str, slot: Slot, value: Any, units: Mapping[str, str]) -> Any:
        if not isinstance(value, Decimal) or not isinstance(slot.type, Quantity):
            return value
        declared = slot.type.unit
        is_known = declared.parameters and all(units.get(x) for x, _ in declared.parameters)
        unit = self.units[name] or (unit_text(declared, units) if is_known else "")
        return Stated(float(value), unit) if unit else float(value)

    def _value(self, name: str, results: Results, row: int, *, shown: bool) -> Value:
        """As the engine read it, in the declared unit."""
        key, *fields = [name] if name in self.program.design_inputs else name.split(".")
        symbol = self.program.design_inputs[key]
        column, type_ = results.frame.value(symbol), symbol.type
        for field in fields:
            assert isinstance(type_, Record)
            column, type_ = column.fields[field], type_.fields[field].type
        found = value_at(column, type_, row, results.designs.units_at(row))
        value = float(f"{found.value:.12g}") if isinstance(found.value, float) else found.value
        return Value(value if shown else None, found.unit, type_)


def _attempts(settings: Sequence[Setting], results: Results) -> list[Try]:
    conditions = {**results.checks, **results.scopes}
    broken = np.column_stack([np.broadcast_to(x.broken, len(results)) for x in conditions.values()]).tolist()
    is_judged = (results.verdict_codes <= VERDICTS.index("fail")) & ~np.isnan(results.unity)
    unities = np.where(is_judged, results.unity, np.inf).tolist()
    attempts = []
    for setting, verdict, row, unity in zip(
        settings, results.verdicts.tolist(), broken, unities, strict=True
    ):
        names = [name for name, is_broken in zip(conditions, row, strict=True) if is_broken]
        obstacles = [] if verdict == "pass" else [*names, *([] if verdict == "fail" else [f"({verdict})"])]
        attempts.append(Try(setting, frozenset(obstacles), unity))
    return attempts


def _text(value: Any) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)
