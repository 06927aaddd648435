"""Whatever holds designs, as a table of cells: a file, a mapping, a list of mappings or a data frame."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.plugins.code import Hook, design_endings, design_reader
from voorschrift.readers import limits
from voorschrift.readers.arrays import column_cells, is_column
from voorschrift.readers.cells import (
    Cells,
    DesignTable,
    Ids,
    Reading,
    Stated,
    is_empty,
    sheet_apart,
    split_header,
)
from voorschrift.readers.problems import saying
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing

# By file ending: the module and its function from a path to a table. Each is imported when it is needed.
FILE_READERS = {
    ".toml": ("documents", "read_toml"),
    ".json": ("documents", "read_json"),
    ".yaml": ("documents", "read_yaml"),
    ".yml": ("documents", "read_yaml"),
}
_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls")


def design_tables(source: Any, reading: Reading | None = None) -> list[DesignTable]:
    reading = reading or Reading()
    if source is None:
        return [DesignTable("design", 1, ids=["design"])]
    if isinstance(source, DesignTable):
        return [source]
    if isinstance(source, str | os.PathLike):
        return [read_file(Path(source), reading)]
    if isinstance(source, Mapping):
        return [_from_mapping(source)]
    if hasattr(source, "collect_schema"):  # polars, lazy or not
        return [_from_frame(source.lazy().collect(), reading)]
    if hasattr(source, "columns"):
        return [_from_frame(source, reading)]
    if hasattr(source, "iloc"):  # one row of a pandas frame
        return [_from_frame(source.to_frame().T.infer_objects(), reading)]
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
            tables += design_tables(source, reading)
        elif at == readers.index(reader):
            tables.append(reader([Path(x) for x, its in zip(sources, readers, strict=True) if its == reader]))
    return tables


def _model_reader(source: Any) -> Hook | None:
    if not isinstance(source, str | os.PathLike):
        return None
    ending = sheet_apart(Path(source))[0].suffix.lower()
    return None if ending in FILE_READERS or ending in _TABLE_ENDINGS else design_reader(ending)


def read_file(path: Path, reading: Reading) -> DesignTable:
    path, sheet = sheet_apart(path)
    ending = path.suffix.lower()
    if ending in _TABLE_ENDINGS:
        from voorschrift.readers.tables import read_table

        table = read_table(path, replace(reading, sheet=sheet or reading.sheet))
    elif ending in FILE_READERS:
        module, function = FILE_READERS[ending]
        table = getattr(import_module(f"voorschrift.readers.{module}"), function)(path)
    elif reader := design_reader(ending):
        table = reader([path])
    else:
        endings = listing([*FILE_READERS, *_TABLE_ENDINGS, *design_endings()], "or", most=20)
        raise VoorschriftError(f"{path}: a design file ends in {endings}")
    if not table.size:
        raise VoorschriftError(f"{path}: holds no designs")
    return table


def from_records(
    records: Sequence[Mapping[str, Any]], name: str, place: Callable[[int], str], folder: Path = Path()
) -> DesignTable:
    """Each record is one design."""
    values: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        for header, value in record.items():
            key, unit = split_header(str(header))
            if key not in values:
                if len(values) >= min(limits.COLUMNS, limits.CELLS // len(records)):
                    raise VoorschriftError(
                        f"{place(row)}: there are more than {len(values):,} different keys, the limit"
                    )
                values[key] = [None] * len(records)
            cells = values[key]
            if cells[row] is not None:
                raise VoorschriftError(f"{place(row)}: `{key}` is given twice")
            cells[row] = Stated(value, unit) if unit and not is_empty(value) else value
    ids = values.pop("id", [None] * len(records))
    columns = {key: Cells(cells, place, folder=folder) for key, cells in values.items()}
    for row, id_ in enumerate(ids):
        if isinstance(id_, list | Mapping):
            raise VoorschriftError(f"{place(row)}: `id` must be a text or a number")
    return DesignTable(name, len(records), columns, list(Ids(ids)))


def _is_id(name: object) -> bool:
    return str(name).strip().lower() == "id"


def _from_frame(frame: Any, reading: Reading) -> DesignTable:
    if hasattr(frame, "reset_index") and _is_id(frame.index.name) and not any(map(_is_id, frame.columns)):
        frame = frame.reset_index()
    names = ["id" if _is_id(name) else str(name) for name in frame.columns]
    if doubled := [name for name, times in Counter(names).items() if times > 1]:
        raise VoorschriftError(f"two columns are headed `{doubled[0]}`")
    table = _from_mapping({name: frame[own] for name, own in zip(names, frame.columns, strict=True)})
    return replace(table, headed=True, stated_mark=reading.mark)


def _from_mapping(mapping: Mapping[str, Any]) -> DesignTable:
    """An array or a series has a value for each design; anything else, a list too, holds for them all."""
    columns: dict[str, Cells] = {}
    sizes: dict[str, int] = {}

    def add(header: str, value: Any) -> None:
        key, unit = split_header(header)
        if key in columns:
            raise VoorschriftError(f"`{key}` is given twice")
        if isinstance(value, Mapping) and any(map(is_column, value.values())):
            for name, part in value.items():
                add(f"{key}.{name}", part)
        elif is_column(value):
            columns[key], sizes[key] = replace(column_cells(value), unit=unit), len(value)
        else:
            value = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
            columns[key] = Cells([value], saying(""), np.asarray(0), unit)

    for header, value in mapping.items():
        if header != "id":
            add(str(header), value)
    ids = mapping.get("id")
    if is_column(ids):
        sizes["id"] = len(mapping["id"])
    if len(set(sizes.values())) > 1:
        raise VoorschriftError(
            f"the columns differ in length: {listing([f'{k} has {n}' for k, n in sizes.items()])}"
        )
    size = next(iter(sizes.values()), 1)
    if hasattr(ids, "iloc"):
        ids = mapping["id"].to_numpy(object, na_value=None) if mapping["id"].hasnans else np.asarray(ids)
    if ids is not None:
        ids = Ids(ids if is_column(ids) else [ids] * size)
    return DesignTable("designs", size, columns, ids)
