"""The comparison of two rulesets, in each format."""

from collections.abc import Iterable
from pathlib import Path

from voorschrift.reports.data import json_text
from voorschrift.reports.diff.data import comparison_data, comparison_table
from voorschrift.reports.diff.markdown import comparison_markdown
from voorschrift.reports.diff.terminal import comparison_text
from voorschrift.reports.table import TABLE_FORMATS
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers import DOCUMENT_FORMATS, written
from voorschrift.revision.comparison import Comparison

FORMATS = ("text", "md", "json", *TABLE_FORMATS, *DOCUMENT_FORMATS)


def rendered(
    comparison: Comparison, format_: str, language: str = "en", template: Path | None = None
) -> str | Iterable[bytes]:
    if format_ == "text":
        return comparison_text(comparison)
    if format_ == "md":
        return comparison_markdown(comparison)
    if format_ == "json":
        return json_text(comparison_data(comparison))
    if format_ in DOCUMENT_FORMATS:
        from voorschrift.reports.contents.revision import revision_document

        return written(revision_document(comparison, Language(language)), format_, template)
    return comparison_table(comparison, format_)
