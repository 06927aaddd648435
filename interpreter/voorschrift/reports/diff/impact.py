"""What a revision does to a portfolio, for a terminal and for Markdown."""

from collections import Counter
from dataclasses import replace

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Verdict
from voorschrift.reports.diff.sections import DiffSection, cause_sections, causes_text, change_text
from voorschrift.reports.text.layout import plural, verdict_text
from voorschrift.reports.wording.language import Language
from voorschrift.reports.wording.numbers import number_text, unity_text
from voorschrift.revision.impact import Impact, Shift, Switch

_ENGLISH = Language("en")
_MOST_FLIPS = 200
_MOST_DESIGNS = 20  # for which each value is listed
_PHRASES: dict[Verdict, str] = {
    "pass": "pass",
    "fail": "fail",
    "out_of_scope": "out of scope",
    "error": "error",
}


def impact_summary(impact: Impact) -> DiffSection:
    return DiffSection(f"Impact on {plural(len(impact.new), 'design')}", _findings(impact) + impact.notes)


def impact_sections(impact: Impact) -> list[DiffSection]:
    has_one_check = len(impact.checks) == len(impact.new.checks) == 1
    unities = impact.checks if has_one_check else [impact.unity, *impact.checks]
    found = [
        _verdict_table(impact),
        _shift_table("Shift in unity", impact, unities),
        *_result_sections(impact),
    ]
    found += cause_sections(impact, _ENGLISH)
    return found + [_flip_section(impact, old, new) for old, new in impact.counts if old != new]


def _findings(impact: Impact) -> list[str]:
    size, flips = len(impact.new), len(impact.flipped)
    moves = [f"{n:,} from {_PHRASES[a]} to {_PHRASES[b]}" for (a, b), n in impact.counts.items() if a != b]
    found = [
        f"The verdict changes for {flips:,} of {size:,} ({flips / size:.0%}): {', '.join(moves)}."
        if flips
        else "No verdict changes."
    ]
    unity = impact.unity
    if unity.moved.any():
        rises, falls = (int((unity.moved & way(unity.new, unity.old)).sum()) for way in (np.greater, np.less))
        median = change_text(np.median(_relative(unity)), _ENGLISH) if len(_relative(unity)) else "-"
        found.append(f"The unity rises for {rises:,} and falls for {falls:,}; the median change is {median}.")
    return found


def _verdict_table(impact: Impact) -> DiffSection:
    old, new = (
        [verdict for verdict in VERDICTS if side.counts[verdict]] for side in (impact.old, impact.new)
    )
    rows = [["old \\ new", *map(verdict_text, new), "all"]]
    for before in old:
        counts = [f"{impact.counts.get((before, after), 0):,}" for after in new]
        rows.append([verdict_text(before), *counts, f"{impact.old.counts[before]:,}"])
    rows.append(["all", *(f"{impact.new.counts[after]:,}" for after in new), f"{len(impact.new):,}"])
    return DiffSection("Verdicts", [], rows[0], rows[1:], range(1, len(new) + 2))


def _relative(shift: Shift) -> Array:
    rows = shift.compared & (shift.old != 0)
    return np.asarray((shift.new[rows] - shift.old[rows]) / np.abs(shift.old[rows]))


def _signed(number: float) -> str:
    return ("+" if number > 0 else "") + number_text(float(number), 3)


def _shift_table(title: str, impact: Impact, shifts: list[Shift]) -> DiffSection:
    rows = []
    for shift in (shift for shift in shifts if shift.compared.any()):
        old, new, unit = shift.old[shift.compared], shift.new[shift.compared], impact.common_unit(shift)
        absolute = [number_text(float(np.median(x))) for x in (old, new)] + [
            _signed(x) for x in _spread(new - old)
        ]
        name = "governing check" if shift is impact.unity else shift.name + (f" [{unit}]" if unit else "")
        relative = " / ".join(change_text(x, _ENGLISH) for x in _spread(_relative(shift)))
        moved = f"{shift.moved.sum():,} of {shift.compared.sum():,}"
        # Numbers in several units cannot be pooled; their relative changes can.
        pooled = [*absolute[:2], " / ".join(absolute[2:])] if unit is not None else ["-"] * 3
        rows.append([name, moved, *pooled, relative])
    head = ["", "moves for", "median old", "new", "change: least / median / most", "relative"]
    return DiffSection(title, [], head, rows, (1, 2, 3))


def _spread(numbers: Array) -> list[float]:
    return [float(x) for x in np.quantile(numbers, [0, 0.5, 1])] if len(numbers) else []


def _result_sections(impact: Impact) -> list[DiffSection]:
    moved = [shift for shift in impact.values if shift.moved.any()]
    listed = range(len(impact.new) if len(impact.new) <= _MOST_DESIGNS else 0)
    rows = [_value_row(impact, x, row) for row in listed for x in moved if x.moved[row]]
    each = DiffSection(
        "Results by design", [], ["design", "result", "old", "new", "change", ""], rows, (2, 3, 4)
    )
    remarks = [text for switch in impact.switches for text in _switch_texts(switch)]
    for shift in impact.values:
        if count := int((np.isfinite(shift.old) != np.isfinite(shift.new)).sum()):
            remarks.append(f"{shift.name} has a value under only one version for {plural(count, 'design')}")
    if steady := [shift.name for shift in impact.values if shift.compared.any() and not shift.moved.any()]:
        remarks.append(f"unmoved: {', '.join(steady)}")
    if moved and len(impact.new) > _MOST_DESIGNS:
        remarks.append("--format csv gives the values of each design")
    pooled = _shift_table("Shift in results", impact, moved if len(impact.new) > 1 else [])
    return [replace(pooled, points=remarks), each]


def _value_row(impact: Impact, shift: Shift, row: int) -> list[str]:
    old, new = float(shift.old[row]), float(shift.new[row])
    numbers = [number_text(old), number_text(new), _signed(new - old)]
    return [impact.new.designs.id_at(row), shift.name, *numbers, impact.unit_at(shift, row)]


def _switch_texts(switch: Switch) -> list[str]:
    pairs = Counter(pair for pair in zip(switch.old, switch.new, strict=True) if pair[0] != pair[1])
    return [
        f'{switch.name} goes from "{old}" to "{new}" for {plural(count, "design")}'
        for (old, new), count in pairs.most_common(_MOST_DESIGNS)
        if old is not None and new is not None
    ]


def _flip_section(impact: Impact, old: Verdict, new: Verdict) -> DiffSection:
    """The highest unity first: those are the structures to look at."""
    before, after = (x.verdict_codes[impact.flipped] for x in (impact.old, impact.new))
    own = np.flatnonzero((before == VERDICTS.index(old)) & (after == VERDICTS.index(new)))
    highest = np.nan_to_num(np.fmax(impact.old.unity, impact.new.unity)[impact.flipped[own]], posinf=0)
    rows = []
    for flip in map(impact.flip, own[np.argsort(-highest, kind="stable")][:_MOST_FLIPS].tolist()):
        sides = ((flip.old, flip.old_reason), (flip.new, flip.new_reason))
        errors = "".join(reason for verdict, reason in sides if verdict == "error")
        unities = f"{unity_text(flip.old_unity)} -> {unity_text(flip.new_unity)}"
        rows.append([flip.id, unities, causes_text(flip, _ENGLISH), errors])
    cut = f"The first {len(rows)} are listed; --format csv has them all."
    title = f"From {_PHRASES[old]} to {_PHRASES[new]}: {len(own):,}"
    return DiffSection(title, [cut] if len(rows) < len(own) else [], ["design", "unity", "causes", ""], rows)
