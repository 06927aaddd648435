"""The parts of a revision note that every format shows alike, as plain data in the reader's language."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from textwrap import shorten
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.reports.diff.overview import factor_rows, result_rows
from voorschrift.reports.pictures.outlook import ratio_title
from voorschrift.reports.text.examples import design_lines
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift.revision.causes import SMALL_SHIFT, Cause
from voorschrift.revision.comparison import Comparison
from voorschrift.revision.impact import Flip, Impact
from voorschrift.revision.portfolio import renamed_inputs
from voorschrift_dsl.meaning.diff import Diff

if TYPE_CHECKING:
    from voorschrift.revision.outlook import DriverBand, Outlook, RatioRange

_MANY_CHANGES = 12
_MOST_DRIVEN = 3  # inputs whose bands are listed, each for the first result that follows it


@dataclass(frozen=True)
class DiffSection:
    """Remarks, and then a table. Names in a remark stand in backticks."""

    title: str
    points: list[str] = field(default_factory=list)
    head: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    right: Sequence[int] = ()  # the columns of numbers

    def __bool__(self) -> bool:
        return bool(self.points or self.rows)


def leading(comparison: Comparison, language: Language) -> list[DiffSection]:
    """What a reader must see before the list of changes."""
    diff, impact, outlook = comparison.diff, comparison.impact, comparison.outlook
    found = []
    is_traced = not impact or not len(impact.flipped) or bool(impact.causes.influences)
    if (
        (len(diff.changes) > _MANY_CHANGES or not is_traced)
        and diff.old.root.symbols
        and diff.new.root.symbols
    ):
        head = ["", language.say("Old"), language.say("New"), ""]
        found.append(
            DiffSection(language.say("Factors, old beside new"), [], head, factor_rows(diff, language))
        )
        title = language.say("Results, old beside new")
        if impact:
            points = [language.say("The median of the designs, with the least and the greatest.")]
            rows = result_rows(diff, impact.old, impact.new, language)
            found.append(DiffSection(title, points if rows and len(impact.new) > 1 else [], head, rows))
        elif outlook and outlook.sample_results:
            design = shorten(", ".join(design_lines(outlook.sample or {})), 600, placeholder=" ...")
            if rows := result_rows(diff, *outlook.sample_results, language):
                found.append(DiffSection(title, [language.say("For `{design}`.", design=design)], head, rows))
    found.append(DiffSection(language.say("Stored designs"), list(reading_remarks(diff, language))))
    return [section for section in found if section]


def reading_remarks(diff: Diff, language: Language) -> Iterator[str]:
    """How a design file that stays as it is comes to be read otherwise, and how to prevent that."""
    for change in diff.rereads:
        for name, old, new in change.other_units:
            yield language.say(
                "A bare number for `{name}` is read otherwise: 1 meant 1 [{old}], and now means 1 [{new}].",
                name=name,
                old=old.text or "-",
                new=new.text or "-",
            )
        for aspect, (old_text, new_text) in ((x.aspect, x.texts) for x in change.details):
            if aspect.startswith("label") or aspect == "formerly":
                key = change.symbol.design_key or change.name
                yield from _heading_remarks(diff, key, old_text, new_text, language)
    renamed = [(a, b) for a, b in renamed_inputs(diff).items() if a not in diff.new.former_keys]
    for before, after in renamed:
        if after not in diff.old.former_keys:
            yield language.say(
                "A stored design that gives `{old}` is read only if `{new}` says `formerly {old}`.",
                old=before,
                new=after,
            )
    for gone, come in diff.likely_renames:
        yield language.say(
            "`{new}` stands where `{old}` stood. If they are one, write `formerly {key}` under `{new}`.",
            old=gone.name,
            new=come.name,
            key=gone.declaration.key,
        )


def _heading_remarks(diff: Diff, name: str, old: str, new: str, language: Language) -> Iterator[str]:
    inputs = diff.new.inputs.items()
    heir = next((key for key, x in inputs if old and old in (x.label("en"), x.label("nl"))), None)
    if heir and heir != name:
        yield language.say(
            'A column headed "{text}" was read as `{old}`, and is now read as `{new}`.',
            text=old,
            old=name,
            new=heir,
        )
    elif old and not heir:
        yield language.say('A column headed "{text}" may no longer be read as `{name}`.', text=old, name=name)
    elif new and not old:
        yield language.say('A column headed "{text}" is now read as `{name}`.', text=new, name=name)


def shift_text(shift: float, language: Language) -> str:
    text = f"{shift:+.2f}" if SMALL_SHIFT <= abs(shift) < 1e4 else f"{shift:+.1g}" if shift else "0"
    return language.decimal(text) if language.code == "nl" else text


def causes_text(flip: Flip, language: Language, named: Callable[[str], str] = str) -> str:
    def listed(causes: list[Cause]) -> str:
        sized = [
            f"{named(x.name)} {shift_text(x.shift, language)}" if x.shift else named(x.name) for x in causes
        ]
        return f"{language.separator} ".join(sized)

    small = listed([x for x in flip.causes if x.is_small])
    parts = [
        listed([x for x in flip.causes if not x.is_small]),
        small and f"({language.say('small')}: {small})",
    ]
    if flip.old_unity is not None and flip.new_unity is not None and all(x.shift for x in flip.causes):
        against = flip.new_unity - flip.old_unity - sum(x.shift or 0 for x in flip.causes)
        if flip.causes and abs(against) >= SMALL_SHIFT:
            parts.append(f"({language.say('all else')}: {shift_text(against, language)})")
    return " ".join(filter(None, parts)) or language.say("not traced")


def cause_sections(impact: Impact, language: Language) -> list[DiffSection]:
    """The changes that weigh in the most flips come first."""
    kinds = {
        "changed": language.say("Changed"),
        "added": language.say("Added"),
        "removed": language.say("Removed"),
    }
    ranked = []
    for each in impact.causes.influences:
        change, small = each.change, int((each.is_cause & each.is_small).sum())
        weighty = int(each.is_cause.sum()) - small
        shifts = each.shift[each.is_cause & np.isfinite(each.shift)]
        sizes = [np.median(shifts), shifts[np.argmax(np.abs(shifts))]] if len(shifts) else []
        what = " ".join(map(language.wording, change.why)) or change.symbol.label(language.code)
        row = [
            f"{change.keyword} {change.name}",
            kinds.get(change.kind, change.kind).lower(),
            *map(language.count, [weighty, int((each.is_cause & each.suffices).sum()), small]),
            *([shift_text(float(x), language) for x in sizes] or ["-", "-"]),
            shorten(what, 60, placeholder=" ..."),
        ]
        ranked.append((weighty, small, row))
    head = [
        language.say("change"),
        "",
        language.say("flips"),
        language.say("by itself"),
        language.say("small in"),
    ]
    head += [language.say("median shift"), language.say("greatest"), ""]
    note = language.say(
        "A shift is how far a change moves the unity. Below {size} it is small, unless it is decisive.",
        size=language.number(SMALL_SHIFT),
    )
    rows = [row for *_, row in sorted(ranked, key=lambda entry: (-entry[0], -entry[1]))]
    return [DiffSection(language.say("Causes"), [note], head, rows, range(2, 7))] if rows else []


def outlook_sections(
    outlook: Outlook | None, language: Language, named: Callable[[str], str] = str
) -> list[DiffSection]:
    if not outlook or not outlook.ranges:
        return []
    moving = [x for x in outlook.ranges if x.moves]
    points = [
        language.say(
            "Of {drawn} drawn designs, both versions judge {judged}. Other designs may lie further out.",
            judged=language.count(outlook.judged),
            drawn=language.count(outlook.drawn),
        )
    ]
    if unmoved := [ratio_title(x, language, named) for x in outlook.ranges if not x.moves]:
        points.append(language.say("Unmoved in all of them: {names}.", names=", ".join(unmoved)))
    spread = [language.say("least"), language.say("median"), language.say("greatest")]
    rows = [
        [
            ratio_title(x, language, named),
            *_spread(x, language),
            " .. ".join(dict.fromkeys(change_text(end - 1, language) for end in x.usual)),
            f"{language.separator} ".join(named(driver.name) for driver in x.drivers),
        ]
        for x in moving
    ]
    follows = language.say("follows") if any(x.drivers for x in moving) else ""
    head = ["", *spread, language.say("9 in 10"), follows]
    found = [DiffSection(language.say("How far the results move"), points, head, rows, (1, 2, 3, 4))]
    driven = {x.drivers[0].name: x for x in reversed(moving) if x.drivers}
    for each in [x for x in moving if x in driven.values()][:_MOST_DRIVEN]:
        driver = each.drivers[0]
        title = language.say(
            "{value} against {input}", value=ratio_title(each, language, named), input=named(driver.name)
        )
        rows = [[named(_place(band, language)), *_spread(band, language)] for band in driver.bands]
        found.append(
            DiffSection(title, [], [with_unit(named(driver.name), driver.unit), *spread], rows, (1, 2, 3))
        )
    return found


def _place(band: DriverBand, language: Language) -> str:
    if isinstance(band.place, str):
        return band.place
    return " .. ".join(dict.fromkeys(language.number(x, 3) for x in band.place))


def _spread(found: RatioRange | DriverBand, language: Language) -> list[str]:
    return [change_text(ratio - 1, language) for ratio in (found.least, found.median, found.most)]


def change_text(share: float, language: Language) -> str:
    """A relative change."""
    if share >= 9:
        return f"x{language.number(float(share) + 1, 3)}"
    text = f"{share:+.1%}" if abs(share) >= 5e-4 else f"{100 * share:+.1g}%" if abs(share) > 1e-9 else "0%"
    return language.decimal(text) if language.code == "nl" else text
