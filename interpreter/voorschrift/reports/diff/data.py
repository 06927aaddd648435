"""The comparison of two rulesets, for programs and for spreadsheets."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from voorschrift.columns.data import Coded
from voorschrift.engine.results import VERDICTS
from voorschrift.reports.diff.proof import witness_data
from voorschrift.reports.diff.sections import reading_remarks
from voorschrift.reports.table.columns import Content, ResultTable
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison
from voorschrift.revision.impact import Flip, Impact
from voorschrift.version import __version__
from voorschrift_dsl.meaning.diff import Change

if TYPE_CHECKING:
    from voorschrift.revision.outlook import Outlook


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    diff = comparison.diff
    data = {
        "old": {"ruleset": comparison.old.name, "digest": comparison.old.digest},
        "new": {"ruleset": comparison.new.name, "digest": comparison.new.digest},
        "program": __version__,
        "why": [why.en for why in diff.why],
        "changes": [_change_data(change) for change in diff.changes],
        "wording": [asdict(rewording) for rewording in diff.rewordings],
    }
    data["hints"] = list(reading_remarks(diff, Language("en")))
    data |= _outlook_data(comparison.outlook) if comparison.outlook else {}
    data |= _impact_data(comparison.impact) if comparison.impact else {}
    if not diff.changes:
        data["proof"] = dict.fromkeys(("stricter", "milder", "other"), "never")
    return data | (witness_data(comparison.witnesses) if comparison.witnesses else {})


def _change_data(change: Change) -> dict[str, Any]:
    details = [
        {"aspect": x.aspect, "old": x.texts[0] or None, "new": x.texts[1] or None} for x in change.details
    ]
    extras = {
        "old_name": change.old_name,
        "ruleset": change.used_ruleset,
        "cells": [*map(asdict, change.cells)],
    }
    return {
        "name": change.name,
        "kind": change.kind,
        "declaration": change.keyword,
        **{key: value for key, value in extras.items() if value},
        "details": details,
        "why": [why.en for why in change.why],
        "reaches": change.reaches,
    }


def _outlook_data(outlook: Outlook) -> dict[str, Any]:
    ranges = [
        {
            "name": ".".join(filter(None, [x.name, "unity"])) if x.is_unity else x.name,
            "least": x.least,
            "usual": list(x.usual),
            "median": x.median,
            "most": x.most,
            "follows": [
                {"input": d.name, "unit": d.unit, "bands": [*map(asdict, d.bands)]} for d in x.drivers
            ],
        }
        for x in outlook.ranges
    ]
    return {"ratios": ranges, "drawn": outlook.drawn, "judged": outlook.judged}


def _impact_data(impact: Impact) -> dict[str, Any]:
    return {
        "counts": [{"old": old, "new": new, "count": count} for (old, new), count in impact.counts.items()],
        "flips": [_flip_data(flip) for flip in impact.flips],
        "notes": impact.notes,
        "designs": [_design_data(impact, row) for row in range(len(impact.new))],
    }


def _flip_data(flip: Flip) -> dict[str, Any]:
    return {
        "id": flip.id,
        "old": flip.old,
        "new": flip.new,
        "causes": [cause.name for cause in flip.causes],
        "sufficient": [cause.name for cause in flip.causes if cause.suffices],
        "shifts": {cause.name: cause.shift for cause in flip.causes},
        "small": [cause.name for cause in flip.causes if cause.is_small],
        "unity": {"old": flip.old_unity, "new": flip.new_unity},
        "reason": {"old": flip.old_reason, "new": flip.new_reason},
    }


def _design_data(impact: Impact, row: int) -> dict[str, Any]:
    numbers = {
        x.name: {"old": float(x.old[row]), "new": float(x.new[row]), "unit": impact.unit_at(x, row)}
        for x in impact.values
    }
    return {
        "id": impact.new.designs.id_at(row),
        "old": VERDICTS[impact.old.verdict_codes[row]],
        "new": VERDICTS[impact.new.verdict_codes[row]],
        "unity": {"old": float(impact.unity.old[row]), "new": float(impact.unity.new[row])},
        "values": numbers
        | {x.name: {"old": x.old[row], "new": x.new[row], "unit": ""} for x in impact.switches},
    }


def comparison_table(comparison: Comparison, format_: str) -> Iterable[bytes]:
    """A row for each design; without designs, for each difference."""
    impact = comparison.impact
    table = _design_table(impact) if impact else _change_table(comparison.diff.changes)
    if impact and format_ == "xlsx":
        from voorschrift.reports.table.workbook import workbook_bytes

        return [workbook_bytes(table, [impact.old, impact.new], Language("en"))]
    from voorschrift.reports.table.delimited import csv_chunks

    return csv_chunks(table, is_dutch=format_ == "csv-nl")


def _design_table(impact: Impact) -> ResultTable:
    size = len(impact.new)
    causes = [""] * size
    for flip in impact.flips:
        causes[flip.row] = "; ".join(cause.name for cause in flip.causes) or "not traced"
    columns: dict[str, Content] = {
        "old": Coded(impact.old.verdict_codes, VERDICTS),
        "verdict": Coded(impact.new.verdict_codes, VERDICTS),
        "causes": Coded.of(causes),
    }
    for each in impact.causes.influences:
        shifts = columns[f"{each.change.name}.shift"] = np.full(size, np.nan)
        shifts[impact.flipped[: len(each.shift)]] = np.where(each.is_cause, each.shift, np.nan)
    checks = [(f"{shift.name}.unity", shift) for shift in impact.checks]
    values = [(f"value.{x.name}" if x.name == "unity" else x.name, x) for x in impact.values]
    for name, shift in [("unity", impact.unity), *checks, *values]:
        unit = impact.common_unit(shift)
        ending = f" [{shift.unit.text if unit is None else unit}]" if unit != "" else ""
        old, new = (np.where(np.isfinite(side), side, np.nan) for side in (shift.old, shift.new))
        columns |= {
            f"{name}.old{ending}": old,
            f"{name}.new{ending}": new,
            f"{name}.change{ending}": new - old,
        }
    for switch in impact.switches:
        for side, labels in (("old", switch.old), ("new", switch.new)):
            columns[f"{switch.name}.{side}"] = Coded.of(["" if x is None else x for x in labels])
    columns |= {
        name: units for name, units in impact.new.designs.units.items() if len(np.unique(units.codes)) > 1
    }
    return ResultTable(size, impact.new.designs.ids, 1, columns)


def _change_table(changes: list[Change]) -> ResultTable:
    rows = []
    for change in changes:
        parts = [(detail.aspect, *detail.texts) for detail in change.details]
        parts += [(f"{cell.row}: {cell.column}", cell.old or "", cell.new or "") for cell in change.cells]
        why, reaches = " ".join(why.en for why in change.why), "; ".join(change.reaches)
        for part in parts or [("name", change.old_name or "", change.name if change.old_name else "")]:
            rows.append((change.name, change.kind, change.keyword, *part, why, reaches))
    headers = ("kind", "declaration", "part", "old", "new", "why", "reaches")
    columns: dict[str, Content] = {x: Coded.of([row[at] for row in rows]) for at, x in enumerate(headers, 1)}
    return ResultTable(len(rows), [row[0] for row in rows], 1, columns)
