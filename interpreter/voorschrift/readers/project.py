"""The project that a design belongs to. It heads a report, and plays no part in a verdict."""

from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path

import numpy as np

from voorschrift.readers import limits
from voorschrift.readers.cells import Cells, is_empty
from voorschrift.readers.problems import Site, saying
from voorschrift.readers.to_grid.toml_and_json import parse_toml
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import read_text

KEY = "project"
FIELDS = ("name", "client", "reference", "revision", "date", "author", "checker")

Project = Mapping[str, str]


def read_project(path: Path) -> Project:
    """A TOML file with the fields, by themselves or under `[project]`."""
    try:
        document = parse_toml(read_text(path, limits.DOCUMENT_BYTES))
    except ValueError as error:
        raise VoorschriftError(f"{path}: {error}") from None
    project, doubts = _project(document.get(KEY, document))
    if doubts:
        raise VoorschriftError(f"{path}: {doubts[0]}")
    return project


def is_project(key: str, cells: Cells) -> bool:
    """A column `project` of plain texts is one of the user's own."""
    head, _, field = key.partition(".")
    has_tables = isinstance(cells.values, list) and any(isinstance(x, Mapping) for x in cells.values)
    return head == KEY and (field in FIELDS if field else has_tables)


def projects_in(columns: Mapping[str, Cells], site: Site) -> list[Project]:
    """Of each design."""
    projects: list[dict[str, str]] = [{} for _ in range(site.size if columns else 0)]
    for key, cells in columns.items():
        values, cells = cells.listed()
        field = key.partition(".")[2]
        read = [_project({field: value} if field else value) for value in values]
        places = cells.by_row(np.arange(len(values)))
        for project, at in zip(projects, np.broadcast_to(places, site.size).tolist(), strict=True):
            project |= read[at][0]
        for doubt in dict.fromkeys(doubt for _, doubts in read for doubt in doubts):
            rows = cells.by_row(np.array([doubt in doubts for _, doubts in read]))
            site.report(rows, cells.place, saying(doubt), "warning")
    return [*projects]


def _project(written: object) -> tuple[dict[str, str], list[str]]:
    if not isinstance(written, Mapping):
        return ({} if is_empty(written) else {"name": str(written)}), []
    project: dict[str, str] = {}
    doubts: list[str] = []
    for key, value in written.items():
        if key not in FIELDS:
            doubts.append(
                Phrase("a project has no `{0}`; it has {1}", key, listing([f"`{x}`" for x in FIELDS]))
            )
        elif isinstance(value, Mapping | list):
            doubts.append(Phrase("the `{0}` of a project must be a text", key))
        elif not is_empty(value):
            day = value.date() if isinstance(value, datetime) else value
            project[key] = day.isoformat() if isinstance(day, date) else str(value)
    return project, doubts
