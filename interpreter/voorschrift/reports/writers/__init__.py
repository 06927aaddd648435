"""A document as a file: HTML, Word or PDF."""

from pathlib import Path
from typing import TYPE_CHECKING

from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError

if TYPE_CHECKING:
    from voorschrift.reports.document.blocks import Document

DOCUMENT_FORMATS = ("html", "docx", "pdf")


def verify(format_: str, template: Path | None) -> None:
    """Refuse now what would otherwise fail after the work is done."""
    if template and format_ != "docx":
        raise VoorschriftError(f"--template goes with docx, not with {format_}")
    if template:
        from voorschrift.reports.writers.word_styles import opened

        opened(template)
    if format_ == "pdf":
        from voorschrift.reports.writers.pdf import find_browser

        find_browser()


@deep
def written(document: "Document", format_: str, template: Path | None = None) -> str | list[bytes]:
    if format_ == "docx":
        from voorschrift.reports.writers.word import word_bytes

        return [word_bytes(document, template)]
    if format_ == "pdf":
        from voorschrift.reports.writers.pdf import pdf_bytes

        return [pdf_bytes(document)]
    from voorschrift.reports.writers.html import page

    return page(document)
