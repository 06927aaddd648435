"""How a ruleset fares against a table of answers, as text and as data."""

from typing import Any

import numpy as np

from voorschrift.reports.text.layout import aligned, bold, bullets, one_line, plural, section
from voorschrift.reports.wording.numbers import number_text
from voorschrift.revision.against import AnswerColumn, Confrontation

_MOST_ROWS = 20


def confrontation_text(held: Confrontation) -> str:
    rows, size = held.differing, len(held.results)
    outcome = f"{len(rows):,} of {plural(size, 'row')} differ" if len(rows) else f"no row of {size:,} differs"
    within = (
        "to the digits of their column" if held.tolerance is None else f"within {100 * held.tolerance:g}%"
    )
    notes = [f"Numbers must agree {within}."]
    if held.ignored:
        notes.append(f"Neither an input nor a value, and so not compared: {', '.join(held.ignored)}.")
    lines = [bold(f"{held.results.ruleset} against {held.file}: {outcome}"), *bullets(notes)]
    head = [*map(bold, ["column", "compared", "differ", "first step in", "greatest deviation"])]
    table = [
        [x["name"], *(f"{x[key]:,}" for key in ("compared", "differ", "first")), _share(x["deviation"])]
        for x in _columns(held)
    ]
    lines += section("Columns, in the order of calculation", aligned([head, *table], right=(1, 2, 3, 4)))
    head = [
        *map(bold, ["design", "first step that differs", "expected", "found", "deviation", "also differs"])
    ]
    worst = [_row(held, row) for row in rows[:_MOST_ROWS].tolist()]
    more = (
        [f"  ... and {len(rows) - len(worst):,} more; --format json has them all"]
        if len(rows) > len(worst)
        else []
    )
    lines += section("The worst rows", aligned([head, *worst], right=(2, 3, 4)) + more if worst else [])
    return "\n".join(map(one_line, lines))


def _share(deviation: float | None) -> str:
    return (
        ""
        if deviation is None or not np.isfinite(deviation)
        else f"{100 * deviation:+.3g}%"
        if deviation
        else "0%"
    )


def _row(held: Confrontation, row: int) -> list[str]:
    first, *later = (column for column in held.columns if column.differs[row])
    values = [_plain(side[row]) for side in (first.expected, first.found)]
    digits = next((n for n in range(5, 16) if _text(values[0], n) != _text(values[1], n)), 5)
    unit = held.unit(first, row)
    fault = held.fault(first, row) if values[1] in (None, "error") else ""
    return [
        held.results.designs.id_at(row),
        first.question.name + (f" [{unit}]" if unit else ""),
        *(_text(value, digits) for value in values),
        _share(float(first.deviation[row])),
        "; ".join(filter(None, [", ".join(x.question.name for x in later), fault])),
    ]


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and np.isnan(value) else value


def _text(value: Any, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else number_text(value, digits) if isinstance(value, float) else str(value)


def _columns(held: Confrontation) -> list[dict[str, Any]]:
    firsts = np.bincount(held.first_steps[held.differing], minlength=len(held.columns))
    return [
        {
            "name": column.question.name,
            "compared": int(column.given.sum()),
            "differ": int(column.differs.sum()),
            "first": int(first),
            "deviation": _greatest(column),
        }
        for column, first in zip(held.columns, firsts, strict=True)
    ]


def _greatest(column: AnswerColumn) -> float | None:
    sized = column.deviation[column.given & np.isfinite(column.deviation)]
    return float(sized[np.argmax(np.abs(sized))]) if len(sized) and column.found.dtype.kind == "f" else None


def confrontation_data(held: Confrontation) -> dict[str, Any]:
    mismatches = []
    for row in held.differing.tolist():
        values = {
            x.question.name: {
                "expected": _plain(x.expected[row]),
                "found": _plain(x.found[row]),
                "unit": held.unit(x, row),
                "error": held.fault(x, row) or None,
            }
            for x in held.columns
            if x.differs[row]
        }
        mismatches.append(
            {"id": held.results.designs.id_at(row), "first": next(iter(values)), "values": values}
        )
    return {
        "ruleset": held.results.ruleset,
        "digest": held.results.digest,
        "against": held.file,
        "tolerance": held.tolerance,
        "passed": not mismatches,
        "rows": len(held.results),
        "columns": _columns(held),
        "ignored": held.ignored,
        "mismatches": mismatches,
    }
