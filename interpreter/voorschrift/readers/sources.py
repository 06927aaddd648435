"""Whatever holds designs, as a table of cells: a file, a mapping, a list of mappings or a data frame."""

import os
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.readers.cells import Cells, DesignTable, Stated, is_empty, split_header
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.spelling import listing

# By file ending: the module and its function from a path to a table. Each is imported when it is needed.
FILE_READERS = {
    ".toml": ("documents", "read_toml"),
    ".json": ("documents", "read_json"),
    ".csv": ("delimited", "read_csv"),
}


def design_tables(source: Any) -> list[DesignTable]:
    if source is None:
        return [DesignTable("design", 1, ids=["design"])]
    if isinstance(source, DesignTable):
        return [source]
    if isinstance(source, str | os.PathLike):
        return [read_file(Path(source))]
    if isinstance(source, Mapping):
        return [_from_mapping(source)]
    if hasattr(source, "columns"):
        return [_from_mapping({str(name): source[name] for name in source.columns})]
    if isinstance(source, Sequence) and source:
        if all(isinstance(each, Mapping) for each in source):
            return [from_records(source, "designs", lambda row: f"design {row + 1}")]
        return [table for each in source for table in design_tables(each)]
    raise VoorschriftError(
        "designs must be a path, a mapping, a data frame, or a list of one or more of those"
    )


def read_file(path: Path) -> DesignTable:
    if path.suffix.lower() not in FILE_READERS:
        raise VoorschriftError(f"{path}: a design file ends in {listing(list(FILE_READERS), 'or')}")
    module, function = FILE_READERS[path.suffix.lower()]
    table: DesignTable = getattr(import_module(f"voorschrift.readers.{module}"), function)(path)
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
            cells = values.setdefault(key, [None] * len(records))
            if cells[row] is not None:
                raise VoorschriftError(f"{place(row)}: `{key}` is given twice")
            cells[row] = Stated(value, unit) if unit and not is_empty(value) else value
    ids = values.pop("id", [None] * len(records))
    columns = {key: Cells(cells, place, folder=folder) for key, cells in values.items()}
    return DesignTable(
        name, len(records), columns, [str(n + 1 if is_empty(x) else x) for n, x in enumerate(ids)]
    )


def _from_mapping(mapping: Mapping[str, Any]) -> DesignTable:
    """An array or a series has a value for each design; anything else, a list too, holds for them all."""
    columns: dict[str, Cells] = {}
    sizes: dict[str, int] = {}

    def add(header: str, value: Any) -> None:
        key, unit = split_header(header)
        if key in columns:
            raise VoorschriftError(f"`{key}` is given twice")
        if isinstance(value, Mapping) and any(map(_is_column, value.values())):
            for name, part in value.items():
                add(f"{key}.{name}", part)
        elif _is_column(value):
            values, codes = _column(value)
            columns[key], sizes[key] = Cells(values, lambda row: "", codes, unit), len(value)
        else:
            columns[key] = Cells([value], lambda row: "", np.asarray(0), unit)

    for header, value in mapping.items():
        if header != "id":
            add(str(header), value)
    ids = mapping.get("id")
    if _is_column(ids):
        sizes["id"] = len(mapping["id"])
    if len(set(sizes.values())) > 1:
        raise VoorschriftError(
            f"the columns differ in length: {listing([f'{k} has {n}' for k, n in sizes.items()])}"
        )
    size = next(iter(sizes.values()), 1)
    if ids is not None:
        ids = (ids.to_numpy() if hasattr(ids, "iloc") else ids) if _is_column(ids) else [str(ids)] * size
    return DesignTable("designs", size, columns, ids)


def _is_column(value: object) -> bool:
    return len(getattr(value, "shape", ())) == 1


def _column(series: Any) -> tuple[Sequence[Any] | Array, Array | None]:
    """The values, with codes where they repeat. Among numbers a NaN is a fault, not an empty cell."""
    if hasattr(series, "null_count"):
        if not series.dtype.is_numeric() or series.null_count():
            return _distinct(series.to_list())
    elif hasattr(series, "iloc") and series.dtype.kind not in "fiub":
        return _distinct(series.astype(object).where(series.notna(), None).tolist())
    array = np.asarray(series)
    if array.dtype.kind in "fiu":
        return array, None
    if array.dtype.kind == "b":
        return [False, True], array.view(np.uint8)
    return _distinct(array.tolist())


def _distinct(values: list[Any]) -> tuple[Sequence[Any], Array | None]:
    if not set(map(type, values)) <= {str, type(None)}:
        return values, None
    places = {value: at for at, value in enumerate(dict.fromkeys(values))}
    return list(places), np.fromiter(map(places.__getitem__, values), np.intp, len(values))
