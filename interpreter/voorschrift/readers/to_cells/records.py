"""Designs that are Python data already: a list of mappings, a mapping of columns, or a data frame."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.readers import limits
from voorschrift.readers.cells import (
    Cells,
    DesignTable,
    Ids,
    Reading,
    Stated,
    is_empty,
    split_header,
)
from voorschrift.readers.problems import saying
from voorschrift.readers.to_cells.arrays import column_cells, is_column
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing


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


def from_frame(frame: Any, reading: Reading) -> DesignTable:
    if hasattr(frame, "reset_index") and _is_id(frame.index.name) and not any(map(_is_id, frame.columns)):
        frame = frame.reset_index()
    names = ["id" if _is_id(name) else str(name) for name in frame.columns]
    if doubled := [name for name, times in Counter(names).items() if times > 1]:
        raise VoorschriftError(f"two columns are headed `{doubled[0]}`")
    table = from_mapping({name: frame[own] for name, own in zip(names, frame.columns, strict=True)})
    return replace(table, headed=True, stated_mark=reading.mark)


def from_mapping(mapping: Mapping[str, Any]) -> DesignTable:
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
