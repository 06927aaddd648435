"""Many designs in one table. It is made from the columns, so that its cost stays small beside the run."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from voorschrift.columns.flags import FAULTS, Array, Flags, Mark, merged, notices_at, rows_with, without
from voorschrift.engine.messages import Message, notice_message
from voorschrift.engine.results import Results
from voorschrift.reports.html.note import Note
from voorschrift.reports.html.pictures.spread import agreement, unity_spread
from voorschrift.reports.html.pictures.sweep import sweep_lines
from voorschrift.reports.html.remarks import Remark, Remarks
from voorschrift.reports.html.series import reported
from voorschrift.reports.html.sheet import (
    MOST_DESIGNS,
    NoteSheet,
    Series,
    id_series,
    outcome_series,
    value_series,
    verdict_names,
    worst_first,
)
from voorschrift.reports.html.values import Heading
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Record

_MOST_COLUMNS = 7
_DETAILED = 3


class Portfolio:
    def __init__(self, results: Results, language: Language, explained: Sequence[Symbol] = ()) -> None:
        self.results, self.language, self.explained = results, language, explained
        self.counts = dict(zip(verdict_names(results), results.counts.values(), strict=True))
        self.ranking = worst_first(results)
        # A sweep reads best in its own order, as long as all of it fits.
        in_order = results.sweep and len(results) <= MOST_DESIGNS
        self.rows = np.arange(len(results)) if in_order else self.ranking[:MOST_DESIGNS]
        self.reported = reported(results)
        scalars = [n for n, x in self.reported.items() if not isinstance(x.type, Record | ListOf)]
        self.tabled = scalars if results.names else scalars[:_MOST_COLUMNS]

    @property
    def untabled(self) -> list[str]:
        return [name for name in self.reported if name not in self.tabled]

    @cached_property
    def sheet(self) -> NoteSheet:
        results, rows, language = self.results, self.rows, self.language
        columns = [id_series(results, rows, language)]
        columns += outcome_series(results, rows, language)
        if len(results.checks) > 1:
            names = [*results.checks, "–"]
            governing = [names[at] for at in results.governing[rows]]
            columns.append(Series(Heading(language.say("Governing check")), "name", governing))
        columns += [value_series(results, name, rows, language) for name in self.tabled]
        if any(remarks := self._row_remarks()):
            columns.append(Series(Heading(language.say("Remark")), "remark", remarks))
        return NoteSheet(columns, len(results))

    @cached_property
    def _wording(self) -> Remarks:
        return Remarks(self.results.program, self.language)

    def _row_remarks(self) -> list[str]:
        results, size = self.results, len(self.results)
        # What all designs are warned of alike stands above the table.
        told = {
            notice: mark
            for notice, mark in without(self._flags, ("assumption", "reached")).items()
            if notice.kind in (*FAULTS, "outside") or not mark.rows.all() or _differs(mark, size)
        }
        flagged = np.broadcast_to(rows_with(told, (*FAULTS, "outside", "warning")), size)
        broken = {
            self._scope_title(name): np.broadcast_to(x.broken, size) for name, x in results.scopes.items()
        }
        broken[self.language.say("none of the checks applies")] = np.broadcast_to(results.unchecked, size)
        remarks, wording = [], self._wording
        for row in self.rows.tolist():
            notices = (
                sorted(notices_at(told, row), key=lambda x: x.kind not in FAULTS) if flagged[row] else []
            )
            texts = [wording.of(notice_message(x, results.program)).text.replace("`", "") for x in notices]
            remarks.append("; ".join(dict.fromkeys(texts + [text for text, x in broken.items() if x[row]])))
        return remarks

    def _scope_title(self, name: str) -> str:
        label = self.results.symbols[name].label(self.language.code)
        return self.language.say("outside scope: {scope}", scope=label or name)

    @cached_property
    def _flags(self) -> Flags:
        """All that bears on the verdicts, and what the values beside them assume or warn of."""
        beside = (without(self.results.value_flags(symbol), FAULTS) for symbol in self.reported.values())
        return merged(self.results.flags, *beside)

    @property
    def remarks(self) -> list[Remark]:
        """Each kind once, in the words of the first design that has it."""
        program, size = self.results.program, len(self.results)
        remarks = self._wording
        assumed = [
            wording.en for header in program.root.assuming_headers for wording in header.attributes.assumes
        ]
        reach = {remarks.of(Message("assumption", text)): np.ones(size, bool) for text in assumed}
        for notice, mark in without(self._flags, ("reached",)).items():
            rows = np.broadcast_to(mark.rows, size)
            for told in notices_at({notice: mark}, int(rows.argmax())):
                remark = replace(remarks.of(notice_message(told, program)), is_sample=_differs(mark, size))
                reach[remark] = reach.get(remark, False) | rows
        found = [replace(remark, designs=self.tally(rows)) for remark, rows in reach.items()]
        return sorted(found, key=lambda remark: -remark.designs)

    def tally(self, rows: Array) -> int:
        return int(np.broadcast_to(rows, len(self.results)).sum())

    def highest_unity(self, check: str) -> float | None:
        unity = self.results.checks[check].unity
        return float(unity[np.isfinite(unity)].max()) if np.isfinite(unity).any() else None

    @property
    def pictures(self) -> list[Picture]:
        results, language = self.results, self.language
        return (
            sweep_lines([results], language)
            or unity_spread(results, language)
            or agreement(results, language)
        )

    @property
    def worst(self) -> list[Note]:
        """Without checks no design is worse than another: then one shows how the values come about."""
        rows = self.ranking[: _DETAILED if self.results.checks else 1]
        return [Note(self.results, int(row), self.language, self.explained) for row in rows]


def _differs(mark: Mark, size: int) -> bool:
    """Whether the designs that have a notice have it with different details."""
    if mark.detail is None:
        return False
    details = np.broadcast_to(mark.detail, size)[np.broadcast_to(mark.rows, size)]
    return bool((details != details[:1]).any())
