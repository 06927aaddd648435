"""The comparison of two rulesets, in each format."""

from collections.abc import Iterable

from voorschrift.reports.data import json_text
from voorschrift.reports.diff.changes import change_lines, rewording_lines, tally
from voorschrift.reports.diff.data import comparison_data, comparison_table
from voorschrift.reports.diff.impact import impact_lines
from voorschrift.reports.diff.proof import witness_lines
from voorschrift.reports.table import TABLE_FORMATS
from voorschrift.reports.text.layout import bold, bullets, one_line
from voorschrift.revision.comparison import Comparison

FORMATS = ("text", "json", *TABLE_FORMATS, "html")


def rendered(comparison: Comparison, format_: str, language: str = "en") -> str | Iterable[bytes]:
    if format_ == "text":
        return comparison_text(comparison)
    if format_ == "json":
        return json_text(comparison_data(comparison))
    if format_ == "html":
        from voorschrift.reports.html.diff import diff_page

        return diff_page(comparison, language)
    return comparison_table(comparison, format_)


def comparison_text(comparison: Comparison) -> str:
    diff, impact = comparison.diff, comparison.impact
    lines = [bold(f"{comparison.old.name} -> {comparison.new.name}: {tally(diff)}")]
    lines += bullets([f"why: {why.en}" for why in diff.why if diff.changes])
    lines += impact_lines(impact, diff) if impact else []
    lines += change_lines(diff, briefly=impact is not None) + rewording_lines(
        diff, briefly=impact is not None
    )
    lines += witness_lines(comparison.witnesses) if comparison.witnesses else []
    return "\n".join(map(one_line, lines))
