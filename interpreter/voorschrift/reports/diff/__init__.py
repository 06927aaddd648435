"""The comparison of two rulesets, in each format."""

from collections.abc import Iterable

from voorschrift.reports.data import json_text
from voorschrift.reports.diff.data import comparison_data, comparison_table
from voorschrift.reports.diff.markdown import comparison_markdown
from voorschrift.reports.diff.terminal import comparison_text
from voorschrift.reports.table import TABLE_FORMATS
from voorschrift.revision.comparison import Comparison

FORMATS = ("text", "md", "json", *TABLE_FORMATS, "html")


def rendered(comparison: Comparison, format_: str, language: str = "en") -> str | Iterable[bytes]:
    if format_ == "text":
        return comparison_text(comparison)
    if format_ == "md":
        return comparison_markdown(comparison)
    if format_ == "json":
        return json_text(comparison_data(comparison))
    if format_ == "html":
        from voorschrift.reports.html.diff import diff_page

        return diff_page(comparison, language)
    return comparison_table(comparison, format_)
