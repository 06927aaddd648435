"""Many designs in one table. It is made from the columns, so that its cost stays small beside the run."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from voorschrift.columns.flags import (
    FAULTS,
    Array,
    Flags,
    Mark,
    Notice,
    merged,
    notices_at,
    rows_with,
    without,
)
from voorschrift.engine.messages import Message, notice_message
from voorschrift.engine.results import Results
from voorschrift.reports.contents.remarks import Remark, Remarks
from voorschrift.reports.contents.sheet import (
    MOST_DESIGNS,
    carried_series,
    id_series,
    outcome_series,
    sheet_blocks,
    value_series,
    verdict_names,
    worst_first,
)
from voorschrift.reports.document.blocks import (
    Block,
    Bullets,
    Grid,
    Line,
    Paragraph,
    Series,
    Styled,
    Totals,
    joined,
    plain,
    section,
)
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.pictures.overviews import overviews
from voorschrift.reports.pictures.spread import agreement, unity_spread
from voorschrift.reports.pictures.sweep import sweep_lines
from voorschrift.reports.series import reported
from voorschrift_dsl.tree.types import ListOf, Record

_MOST_COLUMNS = 7


class Portfolio:
    def __init__(self, results: Results, sources: Sources) -> None:
        self.results, self.language = results, sources.language
        self.names = Names(results.program, self.language)
        self.wording = Remarks(self.names, sources)
        self.counts = dict(zip(verdict_names(results), results.counts.values(), strict=True))
        self.ranking = worst_first(results)
        # A sweep reads best in its own order, as long as all of it fits.
        in_order = results.sweep and len(results) <= MOST_DESIGNS
        self.rows = np.arange(len(results)) if in_order else self.ranking[:MOST_DESIGNS]
        self.reported = reported(results)
        scalars = [n for n, x in self.reported.items() if not isinstance(x.type, Record | ListOf)]
        self.tabled = scalars if results.names else scalars[-_MOST_COLUMNS:]  # the last tend to be the point

    @property
    def totals(self) -> Totals:
        language = self.language
        return Totals(
            [(x if n else "none", language.count(n), language.verdict(x)) for x, n in self.counts.items()]
        )

    @property
    def checks(self) -> list[Block]:
        say, results = self.language.say, self.results
        rows: list[list[Line]] = []
        for name, check in results.checks.items():
            unities = check.unity[np.isfinite(check.unity)]
            if check.decided.any():
                counts = [self.language.count(self.tally(x)) for x in (check.decided, check.broken)]
                highest = self.language.unity(float(unities.max()) if unities.size else None)
                rows.append([self.names.title(results.symbols[name]), *counts, highest])
        head = [say("Check"), say("Made"), self.language.verdict("fail"), say("Highest UC")]
        return [Grid(head, rows, numeric=(1, 2, 3), shares=(0.58, 0.14, 0.14, 0.14))] if rows else []

    def limits(self, level: int = 2) -> list[Block]:
        """All that limits the verdicts, each once, with the number of designs that have it."""
        say, results, wording = self.language.say, self.results, self.wording
        unmet: list[Block] = []
        for name, scope in results.scopes.items():
            if scope.broken.any():
                symbol = results.symbols[name]
                note = self.names.prose(self.language.wording(symbol.attributes.note))
                unmet.append(
                    Paragraph(
                        [Styled("bold", wording.unmet(symbol)), self._reach(scope.broken), ". ", note],
                        "caution",
                    )
                )
        left: list[Line] = [
            [wording.unchecked(x.name, x.worded(self.language.code)), "" if rows.all() else self._reach(rows)]
            for x, rows in results.omissions.items()
        ]
        remarks = self._remarks()
        return [
            *wording.titled("error", remarks, level),
            *section(say("Outside scope"), [*unmet, *wording.listed("outside", remarks)], level),
            *section(say("Not checked"), [Bullets(left)] if left else [], level),
            *wording.titled("warning", remarks, level),
            *wording.titled("assumption", remarks, level),
        ]

    def _reach(self, rows: Array) -> Line:
        return Styled(
            "soft", f" ({self.language.say('designs: {n}', n=self.language.count(self.tally(rows)))})"
        )

    @property
    def sheet(self) -> list[Block]:
        results, rows, names, say = self.results, self.rows, self.names, self.language.say
        columns = [
            id_series(results, rows, self.language),
            *carried_series(results, rows),
            *outcome_series(results, rows, names),
        ]
        legend: list[Line] = []
        if sum(bool(check.decided.any()) for check in results.checks.values()) > 1:
            titles = [*(names.caption(results.symbols[name]) for name in results.checks), "–"]
            columns.append(
                Series(say("Governing check"), "name", [titles[at] for at in results.governing[rows]])
            )
        for name in self.tabled:
            series, symbol = value_series(results, name, rows, names), results.symbols[name]
            if results.names or set(series.texts) != {"–"}:
                columns.append(series)
                legend += (
                    [[names.short(symbol), ": ", names.title(symbol)]]
                    if names.has_sign(symbol) and symbol.label()
                    else []
                )
        if any(remarks := self._row_remarks()):
            columns.append(Series(say("Remark"), "remark", remarks))
        blocks = sheet_blocks(columns, len(results), self.language)
        blocks += [Paragraph([joined(legend), "."], "aside")] if legend else []
        if untabled := [names.title(x) for name, x in self.reported.items() if name not in self.tabled]:
            blocks.append(Paragraph([say("Not in this table"), ": ", joined(untabled), "."], "aside"))
        return blocks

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
            plain(self.wording.unmet(results.symbols[name])): np.broadcast_to(x.broken, size)
            for name, x in results.scopes.items()
        }
        broken[self.language.say("none of the checks applies")] = np.broadcast_to(results.unchecked, size)
        remarks = []
        for row in self.rows.tolist():
            notices = (
                sorted(notices_at(told, row), key=lambda x: x.kind not in FAULTS) if flagged[row] else []
            )
            texts = [plain(self.wording.text(self._brief(x))) for x in notices]
            remarks.append("; ".join(dict.fromkeys(texts + [text for text, x in broken.items() if x[row]])))
        return remarks

    def _brief(self, notice: Notice) -> Message:
        """In a cell, only an error names its rule."""
        return (
            notice_message(notice, self.results.program)
            if notice.kind in FAULTS
            else Message("warning", notice.text)
        )

    @cached_property
    def _flags(self) -> Flags:
        """All that bears on the verdicts, and what the values beside them assume or warn of."""
        beside = [self.results.value_flags(symbol) for symbol in self.reported.values()]
        # Nothing rests on what a value assumes that no design has.
        had = (without(flags, FAULTS) for flags in beside if not np.all(rows_with(flags)))
        return merged(self.results.flags, *had)

    def _remarks(self) -> list[Remark]:
        """Each kind once, in the words of the first design that has it."""
        program, size = self.results.program, len(self.results)
        assumed = [x.en for header in program.root.assuming_headers for x in header.attributes.assumes]
        found = {text: (Message("assumption", text), False, np.ones(size, bool)) for text in assumed}
        for notice, mark in without(self._flags, ("reached",)).items():
            rows = np.broadcast_to(mark.rows, size)
            for told in notices_at({notice: mark}, int(rows.argmax())):
                message = notice_message(told, program)
                earlier = found[message.text][2] if message.text in found else False
                found[message.text] = (message, _differs(mark, size), rows | earlier)
        remarks = [
            Remark(message, self.tally(rows), is_sample) for message, is_sample, rows in found.values()
        ]
        remarks.sort(key=lambda remark: -remark.designs)
        # What all designs assume needs no count.
        return [replace(x, designs=0) if x.designs == size and x.kind == "assumption" else x for x in remarks]

    def tally(self, rows: Array) -> int:
        return int(np.broadcast_to(rows, len(self.results)).sum())

    @property
    def pictures(self) -> list[Picture]:
        results, language = self.results, self.language
        return sweep_lines([results], language) or [
            *overviews(results, language),
            *(unity_spread(results, language) or agreement(results, language)),
        ]


def _differs(mark: Mark, size: int) -> bool:
    """Whether the designs that have a notice have it with different details."""
    if mark.detail is None:
        return False
    details = np.broadcast_to(mark.detail, size)[np.broadcast_to(mark.rows, size)]
    return bool((details != details[:1]).any())
