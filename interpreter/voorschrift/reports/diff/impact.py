"""What a revision does to designs, for a terminal."""

from __future__ import annotations

from collections import Counter
from textwrap import shorten

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Verdict
from voorschrift.reports.text.layout import aligned, bold, bullets, plural, section, verdict_text
from voorschrift.reports.wording.numbers import number_text, unity_text
from voorschrift.revision.impact import Flip, Impact, Shift, Switch
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.text.source import printable

_MOST_FLIPS = 200
_MOST_DESIGNS = 20  # for which each value is listed
_PHRASES: dict[Verdict, str] = {
    "pass": "pass",
    "fail": "fail",
    "out_of_scope": "out of scope",
    "error": "error",
}


def impact_lines(impact: Impact, diff: Diff) -> list[str]:
    size = len(impact.new)
    lines = section(f"Impact on {plural(size, 'design')}", bullets(_findings(impact) + impact.notes))
    lines += section("Verdicts", _verdict_table(impact))
    unities = (
        [impact.unity, *impact.checks]
        if len(impact.checks) != 1 or len(impact.new.checks) > 1
        else impact.checks
    )
    lines += section("Shift in unity", _shift_table(impact, unities))
    lines += section("Shift in results", _result_lines(impact))
    lines += section("Causes", _cause_table(impact, diff))
    for (old, new), count in impact.counts.items():
        if old != new:
            flips = [flip for flip in impact.flips if (flip.old, flip.new) == (old, new)]
            lines += section(f"From {_PHRASES[old]} to {_PHRASES[new]}: {count:,}", _flip_table(flips))
    return lines


def _findings(impact: Impact) -> list[str]:
    size, flips = len(impact.new), len(impact.flips)
    moves = [f"{n:,} from {_PHRASES[a]} to {_PHRASES[b]}" for (a, b), n in impact.counts.items() if a != b]
    found = [
        f"The verdict changes for {flips:,} of {size:,} ({flips / size:.0%}): {', '.join(moves)}."
        if flips
        else "No verdict changes."
    ]
    unity = impact.unity
    if unity.moved.any():
        rises, falls = (int((unity.moved & way(unity.new, unity.old)).sum()) for way in (np.greater, np.less))
        median = _percentage(np.median(_relative(unity))) if len(_relative(unity)) else "-"
        found.append(f"The unity rises for {rises:,} and falls for {falls:,}; the median change is {median}.")
    return found


def _verdict_table(impact: Impact) -> list[str]:
    old, new = (
        [verdict for verdict in VERDICTS if side.counts[verdict]] for side in (impact.old, impact.new)
    )
    rows = [["old \\ new", *map(verdict_text, new), "all"]]
    for before in old:
        counts = [f"{impact.counts.get((before, after), 0):,}" for after in new]
        rows.append([verdict_text(before), *counts, f"{impact.old.counts[before]:,}"])
    rows.append(["all", *(f"{impact.new.counts[after]:,}" for after in new), f"{len(impact.new):,}"])
    return aligned(rows, right=range(1, len(new) + 2))


def _relative(shift: Shift) -> Array:
    rows = shift.compared & (shift.old != 0)
    return np.asarray((shift.new[rows] - shift.old[rows]) / np.abs(shift.old[rows]))


def _percentage(share: float) -> str:
    if share >= 9:
        return f"x{number_text(float(share) + 1, 3)}"
    return f"{share:+.1%}" if abs(share) >= 5e-4 else f"{100 * share:+.1g}%" if share else "0%"


def _signed(number: float) -> str:
    return ("+" if number > 0 else "") + number_text(float(number), 3)


def _shift_table(impact: Impact, shifts: list[Shift]) -> list[str]:
    rows = []
    for shift in (shift for shift in shifts if shift.compared.any()):
        old, new, unit = shift.old[shift.compared], shift.new[shift.compared], impact.common_unit(shift)
        absolute = [number_text(float(np.median(x))) for x in (old, new)] + [
            _signed(x) for x in _spread(new - old)
        ]
        name = "governing check" if shift is impact.unity else shift.name + (f" [{unit}]" if unit else "")
        relative = " / ".join(_percentage(x) for x in _spread(_relative(shift)))
        moved = f"{shift.moved.sum():,} of {shift.compared.sum():,}"
        # Numbers in several units cannot be pooled; their relative changes can.
        pooled = [*absolute[:2], " / ".join(absolute[2:])] if unit is not None else ["-"] * 3
        rows.append([name, moved, *pooled, relative])
    head = ["", "moves for", "median old", "new", "change: least / median / most", "relative"]
    return aligned([[*map(bold, head)], *rows], right=(1, 2, 3)) if rows else []


def _spread(numbers: Array) -> list[float]:
    return [float(x) for x in np.quantile(numbers, [0, 0.5, 1])] if len(numbers) else []


def _result_lines(impact: Impact) -> list[str]:
    moved = [shift for shift in impact.values if shift.moved.any()]
    lines = _shift_table(impact, moved) if len(impact.new) > 1 else []
    if moved and len(impact.new) <= _MOST_DESIGNS:
        rows = [_value_row(impact, x, row) for row in range(len(impact.new)) for x in moved if x.moved[row]]
        head = [*map(bold, ["design", "result", "old", "new", "change", ""])]
        lines += ([""] if lines else []) + aligned([head, *rows], right=(2, 3, 4))
    remarks = [text for switch in impact.switches for text in _switch_texts(switch)]
    for shift in impact.values:
        if count := int((np.isfinite(shift.old) != np.isfinite(shift.new)).sum()):
            remarks.append(f"{shift.name} has a value under only one version for {plural(count, 'design')}")
    if steady := [shift.name for shift in impact.values if shift.compared.any() and not shift.moved.any()]:
        remarks.append(f"unmoved: {', '.join(steady)}")
    if moved and len(impact.new) > _MOST_DESIGNS:
        remarks.append("--format csv gives the values of each design")
    return lines + bullets(remarks)


def _value_row(impact: Impact, shift: Shift, row: int) -> list[str]:
    old, new = float(shift.old[row]), float(shift.new[row])
    numbers = [number_text(old), number_text(new), _signed(new - old)]
    return [printable(impact.new.designs.id_at(row)), shift.name, *numbers, impact.unit_at(shift, row)]


def _switch_texts(switch: Switch) -> list[str]:
    pairs = Counter(pair for pair in zip(switch.old, switch.new, strict=True) if pair[0] != pair[1])
    return [
        f'{switch.name} goes from "{old}" to "{new}" for {plural(count, "design")}'
        for (old, new), count in pairs.most_common(_MOST_DESIGNS)
        if old is not None and new is not None
    ]


def _cause_table(impact: Impact, diff: Diff) -> list[str]:
    causes = [cause for flip in impact.flips for cause in flip.causes]
    changes = {change.name: change for change in diff.changes}
    rows = []
    for name, count in Counter(cause.name for cause in causes).most_common():
        change, alone = changes[name], sum(cause.suffices for cause in causes if cause.name == name)
        what = " ".join(why.en for why in change.why) or change.symbol.label()
        rows.append(
            [
                f"{change.keyword} {name}",
                change.kind,
                f"{count:,}",
                f"{alone:,}",
                shorten(what, 60, placeholder=" ..."),
            ]
        )
    head = [*map(bold, ["change", "", "flips", "by itself", ""])]
    return aligned([head, *rows], right=(2, 3)) if rows else []


def _flip_table(flips: list[Flip]) -> list[str]:
    """The highest unity first: those are the structures to look at."""
    ordered = sorted(flips, key=lambda flip: -max(flip.old_unity or 0, flip.new_unity or 0))[:_MOST_FLIPS]
    rows = [[*map(bold, ["design", "unity", "causes", ""])]]
    for flip in ordered:
        errors = [
            reason
            for verdict, reason in ((flip.old, flip.old_reason), (flip.new, flip.new_reason))
            if verdict == "error"
        ]
        causes = ", ".join(cause.name for cause in flip.causes) or "not traced"
        rows.append(
            [
                printable(flip.id),
                f"{unity_text(flip.old_unity)} -> {unity_text(flip.new_unity)}",
                causes,
                "".join(errors),
            ]
        )
    left_out = len(flips) - len(ordered)
    return aligned(rows) + (
        [f"  ... and {left_out:,} more; --format csv has them all"] if left_out > 0 else []
    )
