"""Whatever holds designs, as a table of cells: a file, a mapping, a list of mappings or a data frame."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from voorschrift.plugins.code import Hook, design_endings, design_reader
from voorschrift.readers.cells import (
    TABLE_ENDINGS,
    DesignTable,
    Reading,
    sheet_apart,
)
from voorschrift.readers.to_cells.documents import read_json, read_toml, read_yaml
from voorschrift.readers.to_cells.headers import known_headers
from voorschrift.readers.to_cells.records import from_frame, from_mapping, from_records
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing

_DOCUMENT_READERS = {".toml": read_toml, ".json": read_json, ".yaml": read_yaml, ".yml": read_yaml}


def design_tables(source: Any, reading: Reading | None = None) -> list[DesignTable]:
    reading = reading or Reading()
    tables = _tables(source, reading)
    if reading.columns:
        from voorschrift.readers.to_cells.own_headers import with_own_headers

        tables = with_own_headers(tables, reading)
    # The mark also holds for the tables that a design names.
    return [replace(x, stated_mark=reading.mark or x.stated_mark) for x in tables]


def _tables(source: Any, reading: Reading) -> list[DesignTable]:
    if source is None:
        return [DesignTable("design", 1, ids=["design"])]
    if isinstance(source, DesignTable):
        return [source]
    if isinstance(source, str | os.PathLike):
        return [read_file(Path(source), reading)]
    if isinstance(source, Mapping):
        return [from_mapping(source)]
    if hasattr(source, "collect_schema"):  # polars, lazy or not
        return [from_frame(source.lazy().collect(), reading)]
    if hasattr(source, "columns"):
        return [from_frame(source, reading)]
    if hasattr(source, "iloc"):  # one row of a pandas frame
        return [from_frame(source.to_frame().T.infer_objects(), reading)]
    if isinstance(source, Sequence) and source:
        if all(isinstance(each, Mapping) for each in source):
            return [from_records(source, "designs", lambda row: f"design {row + 1}")]
        return _from_each(source, reading)
    raise VoorschriftError(
        "designs must be a path, a mapping, a data frame, or a list of one or more of those"
    )


def _from_each(sources: Sequence[Any], reading: Reading) -> list[DesignTable]:
    """The files that one model reads make one table together."""
    readers = list(map(_model_reader, sources))
    tables = []
    for at, (source, reader) in enumerate(zip(sources, readers, strict=True)):
        if reader is None:
            tables += _tables(source, reading)
        elif at == readers.index(reader):
            tables.append(reader([Path(x) for x, its in zip(sources, readers, strict=True) if its == reader]))
    return tables


def _model_reader(source: Any) -> Hook | None:
    if not isinstance(source, str | os.PathLike):
        return None
    ending = sheet_apart(Path(source))[0].suffix.lower()
    return None if ending in _DOCUMENT_READERS or ending in TABLE_ENDINGS else design_reader(ending)


def read_file(path: Path, reading: Reading) -> DesignTable:
    path, sheet = sheet_apart(path)
    ending = path.suffix.lower()
    if ending in TABLE_ENDINGS:
        from voorschrift.readers.to_cells.tables import read_table

        known = known_headers(reading.programs, reading.columns)
        table = read_table(path, replace(reading, sheet=sheet or reading.sheet), known)
    elif ending in _DOCUMENT_READERS:
        table = _DOCUMENT_READERS[ending](path)
    elif reader := design_reader(ending):
        table = reader([path])
    else:
        endings = listing([*_DOCUMENT_READERS, *TABLE_ENDINGS, *design_endings()], "or", most=20)
        raise VoorschriftError(f"{path}: a design file ends in {endings}")
    if not table.size:
        raise VoorschriftError(f"{path}: holds no designs")
    return table
