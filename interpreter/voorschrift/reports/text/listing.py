"""The rulesets at hand, by subject."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from voorschrift.reports.text.catalogue import header_data
from voorschrift.reports.text.layout import aligned, bold, one_line, plural
from voorschrift_dsl.loading.library import SUBJECT_FILE, Edition, subject_folder
from voorschrift_dsl.loading.loader import read_source
from voorschrift_dsl.parsing.parser import parse_header
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.textfile import read_text


def edition_data(edition: Edition) -> dict[str, Any]:
    folder = subject_folder(edition.path)
    header = header_data(str(edition), parse_header(read_source(edition.path)))
    return header | {"subject": folder and _title(folder), "path": str(edition.path)}


def _title(subject: Path) -> str:
    path = subject / SUBJECT_FILE
    try:
        return str(tomllib.loads(read_text(path)).get("en", subject.name))
    except tomllib.TOMLDecodeError as error:
        raise VoorschriftError(f"{path}: {error}") from None


def listing_text(editions: Sequence[Edition], *, with_parts: bool) -> str:
    shown = [edition for edition in editions if with_parts or edition.standing != "part"]
    subjects: dict[str | None, list[list[str]]] = {}
    for edition in shown:
        data = edition_data(edition)
        row = [str(edition), edition.standing or "", edition.period, data["label"] or ""]
        subjects.setdefault(data["subject"], []).append(row)
    titles = sorted(subjects, key=lambda title: (title is None, title))
    header = [bold(title) for title in ("ruleset", "standing", "valid", "what it is")]
    rows = iter(aligned([header, *(row for title in titles for row in subjects[title])]))
    lines = [next(rows)]
    for title in titles:
        lines += ["", bold(title or "Other"), *(next(rows) for _ in subjects[title])]
    if hidden := len(editions) - len(shown):
        lines += ["", f"--all also lists {plural(hidden, 'part')} that these use."]
    return "\n".join(map(one_line, lines))
