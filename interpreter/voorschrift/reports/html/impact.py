"""What a revision does to a set of designs."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from voorschrift.reports.html.pictures.shift import old_against_new
from voorschrift.reports.html.portfolio import Portfolio
from voorschrift.reports.html.sheet import (
    MOST_DESIGNS,
    NoteSheet,
    Series,
    id_series,
    number_series,
    outcome_series,
)
from voorschrift.reports.html.values import Heading
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift.revision.impact import Flip, Impact, Shift

_MOST_VALUES = 2  # each takes two columns


@dataclass(frozen=True)
class Move:
    """How one number shifts over the designs. The figures are missing where their units differ."""

    name: str
    moved: int
    compared: int
    figures: list[str]  # median old and new; least, median and greatest change


class ImpactNote:
    def __init__(self, impact: Impact, language: Language) -> None:
        self.impact, self.language = impact, language
        self.portfolios = [Portfolio(side, language) for side in (impact.old, impact.new)]
        self.values = [shift for shift in impact.values if shift.moved.any()]
        causes = [cause for flip in impact.flips for cause in flip.causes]
        self.causes = Counter(cause.name for cause in causes)
        self.sole_causes = Counter(cause.name for cause in causes if cause.suffices)

    @property
    def pictures(self) -> list[Picture]:
        return old_against_new(self.impact, self.language)

    @property
    def moves(self) -> list[Move]:
        impact = self.impact
        unities = [(f"UC, {self.language.say('Governing check').lower()}", impact.unity)]
        unities += [(f"UC, {shift.name}", shift) for shift in impact.checks if len(impact.new.checks) > 1]
        moves = [self._move(name, shift, is_unity=True) for name, shift in unities if shift.compared.any()]
        return moves + [self._move(shift.name, shift, is_unity=False) for shift in self.values]

    def _move(self, name: str, shift: Shift, *, is_unity: bool) -> Move:
        old, new, unit = shift.old[shift.compared], shift.new[shift.compared], self.impact.common_unit(shift)
        shown = self.language.unity if is_unity else self.language.number
        changes = np.quantile(np.where(shift.moved[shift.compared], new - old, 0), [0, 0.5, 1]).tolist()
        figures = [shown(float(np.median(side))) for side in (old, new)]
        figures += [("+" if change > 0 else "") + self.language.number(change, 3) for change in changes]
        counts = int(shift.moved.sum()), int(shift.compared.sum())
        return Move(with_unit(name, unit or ""), *counts, ["–"] * len(figures) if unit is None else figures)

    @property
    def sheet(self) -> NoteSheet:
        """The designs whose verdict changes come first, each group with the worst at its top."""
        impact, language = self.impact, self.language
        ranking = self.portfolios[1].ranking
        stays = (impact.old.verdict_codes == impact.new.verdict_codes)[ranking]
        rows = ranking[np.argsort(stays, kind="stable")][:MOST_DESIGNS]
        old, new = language.say("Old"), language.say("New")
        columns = [id_series(impact.new, rows, language)]
        for group, side in ((old, impact.old), (new, impact.new)):
            columns += [replace(column, group=group) for column in outcome_series(side, rows, language)]
        for shift in self.values[:_MOST_VALUES]:
            units = [impact.unit_at(shift, row) for row in rows]
            for group, numbers in ((old, shift.old), (new, shift.new)):
                columns.append(
                    replace(number_series(shift.name, numbers[rows], units, language), group=group)
                )
        for switch in (switch for switch in impact.switches if (switch.old != switch.new).any()):
            pairs = zip(switch.old[rows], switch.new[rows], strict=True)
            texts = [
                " → ".join("–" if x is None else str(x) for x in pair) * (pair[0] != pair[1])
                for pair in pairs
            ]
            columns.append(Series(Heading(switch.name), "name", texts))
        if causes := {flip.row: self._cause_text(flip) for flip in impact.flips}:
            texts = [causes.get(row, "") for row in rows.tolist()]
            columns.append(Series(Heading(language.say("Causes")), "remark", texts))
        return NoteSheet(columns, len(impact.new))

    def _cause_text(self, flip: Flip) -> str:
        sides = ((flip.old, flip.old_reason), (flip.new, flip.new_reason))
        causes = ", ".join(cause.name for cause in flip.causes) or self.language.say("not traced")
        return "; ".join(
            [causes, *(reason.replace("`", "") for verdict, reason in sides if verdict == "error")]
        )

    @property
    def untabled(self) -> list[str]:
        return [shift.name for shift in self.values[_MOST_VALUES:]]
