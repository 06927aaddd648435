"""Designs as the rows of a CSV file."""

import csv
import io
from pathlib import Path

from voorschrift.readers.cells import Cells, DesignTable, split_header
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.textfile import read_text


def read_csv(path: Path) -> DesignTable:
    reader = csv.reader(io.StringIO(read_text(path)), strict=True)
    try:
        numbered = [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise VoorschriftError(f"{path}, row {reader.line_num}: {error}") from None
    if not numbered:
        return DesignTable(str(path), 0)
    (_, headers), *rows = numbered
    for line, row in rows:
        if len(row) != len(headers):
            raise VoorschriftError(
                f"{path}, row {line}: has {len(row)} cells, but the header has {len(headers)}"
            )
    columns: dict[str, Cells] = {}
    for at, header in enumerate(headers):
        key, unit = split_header(header)
        if key in columns:
            raise VoorschriftError(f"{path}: two columns are headed `{key}`")
        values = [row[at] for _, row in rows]
        columns[key] = Cells(values, lambda row: f"{path}, row {rows[row][0]}", None, unit, path.parent)
    ids = columns.pop("id", None)
    return DesignTable(str(path), len(rows), columns, [str(x).strip() for x in ids.values] if ids else None)
