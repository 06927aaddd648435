"""What a revision does to a set of designs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from voorschrift.engine.results import VERDICTS
from voorschrift.reports.contents.portfolio import Portfolio
from voorschrift.reports.contents.sheet import (
    MOST_DESIGNS,
    id_series,
    number_series,
    outcome_series,
    sheet_blocks,
)
from voorschrift.reports.diff.sections import causes_text
from voorschrift.reports.document.blocks import Badge, Block, Grid, Heading, Line, Paragraph, Series, joined
from voorschrift.reports.document.sources import Sources
from voorschrift.revision.impact import Impact, Shift

_MOST_VALUES = 2  # each takes two columns


class ImpactNote:
    def __init__(self, impact: Impact, sources: Sources, called: Callable[[str], str]) -> None:
        self.impact, self.language, self.called = impact, sources.language, called
        self.old, self.new = (Portfolio(side, sources) for side in (impact.old, impact.new))
        self.values = [shift for shift in impact.values if shift.moved.any()]

    def _title(self, name: str, *, short: bool = False) -> Line:
        side = self.new if name in self.new.results.symbols else self.old
        symbol = side.results.symbols.get(name)
        return (side.names.short(symbol) if short else side.names.title(symbol)) if symbol else name

    @property
    def verdicts(self) -> Grid:
        impact, count, say = self.impact, self.language.count, self.language.say
        rows: list[list[Line]] = []
        for old, word in zip(VERDICTS, self.old.counts, strict=True):
            counts = {new: impact.counts.get((old, new), 0) for new in VERDICTS}
            cells = [Badge(new, count(n)) if n and new != old else count(n) for new, n in counts.items()]
            rows.append([self.language.verdict(word), *cells, count(impact.old.counts[old])])
        rows.append([say("All"), *map(count, impact.new.counts.values()), count(len(impact.new))])
        head = [f"{say('Old')} ↓ {say('New')} →", *map(self.language.verdict, self.new.counts), say("All")]
        return Grid(head, rows, numeric=range(1, len(head)))

    @property
    def shifts(self) -> list[Block]:
        impact, say = self.impact, self.language.say
        unities: list[tuple[Line, Shift]] = [(f"UC, {say('Governing check').lower()}", impact.unity)]
        unities += [(["UC, ", self._title(x.name)], x) for x in impact.checks if len(impact.new.checks) > 1]
        rows = [self._move(name, shift, is_unity=True) for name, shift in unities if shift.compared.any()]
        rows += [self._move(self._title(shift.name), shift, is_unity=False) for shift in self.values]
        head = ["", say("Moves for"), say("Median old"), say("Median new")]
        head += [say("Least change"), say("Median change"), say("Greatest change")]
        return [Grid(head, rows, numeric=range(1, 7), shares=(0.37, 0.13, *[0.1] * 5))] if rows else []

    def _move(self, title: Line, shift: Shift, *, is_unity: bool) -> list[Line]:
        """The figures are missing where the designs' units differ."""
        language = self.language
        old, new, unit = shift.old[shift.compared], shift.new[shift.compared], self.impact.common_unit(shift)
        shown = language.unity if is_unity else language.number
        changes = np.quantile(np.where(shift.moved[shift.compared], new - old, 0), [0, 0.5, 1]).tolist()
        figures = [shown(float(np.median(side))) for side in (old, new)]
        figures += [("+" if change > 0 else "") + language.number(change, 3) for change in changes]
        counts = " / ".join(language.count(int(rows.sum())) for rows in (shift.moved, shift.compared))
        named = [title, f" [{language.unit(unit)}]" if unit else ""]
        return [named, counts, *(["–"] * len(figures) if unit is None else figures)]

    @property
    def sheet(self) -> list[Block]:
        """The designs whose verdict changes come first, each group with the worst at its top."""
        impact, language, ranking = self.impact, self.language, self.new.ranking
        stays = (impact.old.verdict_codes == impact.new.verdict_codes)[ranking]
        rows = ranking[np.argsort(stays, kind="stable")][:MOST_DESIGNS]
        old, new = language.say("Old"), language.say("New")
        columns = [id_series(impact.new, rows, language)]
        for group, side in ((old, self.old), (new, self.new)):
            columns += [replace(x, group=group) for x in outcome_series(side.results, rows, side.names)]
        for shift in self.values[:_MOST_VALUES]:
            units, title = [impact.unit_at(shift, row) for row in rows], self._title(shift.name, short=True)
            for group, numbers in ((old, shift.old), (new, shift.new)):
                columns.append(
                    replace(number_series(title, numbers[rows], units, self.new.names), group=group)
                )
        for switch in (switch for switch in impact.switches if (switch.old != switch.new).any()):
            pairs = zip(switch.old[rows], switch.new[rows], strict=True)
            texts = [" → ".join(map(self._state, pair)) if pair[0] != pair[1] else "" for pair in pairs]
            columns.append(Series(self._title(switch.name), "name", texts))
        if causes := self._causes(rows.tolist()):
            columns.append(
                Series(language.say("Causes"), "remark", [causes.get(row, "") for row in rows.tolist()])
            )
        blocks = sheet_blocks(columns, len(impact.new), language)
        if untabled := [self._title(shift.name) for shift in self.values[_MOST_VALUES:]]:
            blocks.append(
                Paragraph([language.say("Not in this table"), ": ", joined(untabled), "."], "aside")
            )
        return blocks

    def _state(self, state: object) -> str:
        if isinstance(state, bool | np.bool_):
            return self.language.yes_or_no(bool(state))
        return "–" if state is None else self.new.names.text(self.language.word(str(state)))

    def _causes(self, rows: list[int]) -> dict[int, str]:
        shown = np.flatnonzero(np.isin(self.impact.flipped, rows)).tolist()
        return {
            flip.row: causes_text(flip, self.language, self.called) for flip in map(self.impact.flip, shown)
        }

    @property
    def limits(self) -> list[Block]:
        sides = [(side.results.ruleset, side.limits(3)) for side in (self.old, self.new)]
        return [block for name, own in sides if own for block in (Heading(2, name), *own)]
