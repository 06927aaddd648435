"""The table as CSV, or as Dutch Excel opens it: semicolons, decimal commas and a byte order mark."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.columns.data import Coded
from voorschrift.reports.table.columns import ResultTable

if TYPE_CHECKING:
    import polars as pl

# Up to here, writing cell by cell takes less time than importing polars.
MOST_PLAIN_CELLS = 50_000
_CHUNK_ROWS = 100_000
# A spreadsheet runs a text that starts with one of these signs. An apostrophe before it keeps it text.
_FORMULA = r"^[=+\-@\t\r]"
_NUMBER = r"^[+-][0-9]+([.,][0-9]+)?$"


def csv_chunks(table: ResultTable, *, is_dutch: bool) -> Iterator[bytes]:
    yield (codecs.BOM_UTF8 if is_dutch else b"") + _lines([table.headers], is_dutch)
    if table.size * len(table.headers) <= MOST_PLAIN_CELLS:
        yield _lines(zip(*table.cells(0, table.size), strict=True), is_dutch)
    else:
        yield from _bulk_lines(table, is_dutch)


def _lines(rows: Iterable[Sequence[object]], is_dutch: bool) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if is_dutch else ",", lineterminator="\r\n" if is_dutch else "\n")
    writer.writerows([_cell(value, is_dutch) for value in row] for row in rows)
    return text.getvalue().encode(errors="replace")


def _cell(value: object, is_dutch: bool) -> str:
    if isinstance(value, bool):
        yes, no = ("ja", "nee") if is_dutch else ("true", "false")
        return yes if value else no
    if isinstance(value, float):
        return repr(value).replace(".", "," if is_dutch else ".")
    text = "" if value is None else str(value)
    return "'" + text if re.match(_FORMULA, text) and not re.match(_NUMBER, text) else text


def _bulk_lines(table: ResultTable, is_dutch: bool) -> Iterator[bytes]:
    import polars as pl

    ids = _ids(table)
    texts = {
        header: pl.Series([_cell(value, is_dutch) or None for value in content.values], dtype=pl.String)
        for header, content in table.columns.items()
        if isinstance(content, Coded)
    }
    for start in range(0, table.size, _CHUNK_ROWS):
        stop = min(start + _CHUNK_ROWS, table.size)
        columns = {
            "id": ids[start:stop] if table.rows_each == 1 else ids[np.arange(start, stop) // table.rows_each]
        }
        for header, content in table.columns.items():
            if isinstance(content, Coded):
                columns[header] = texts[header].gather(
                    table.rows_of(content.codes, start, stop).astype(np.uint32)
                )
            else:
                columns[header] = pl.Series(table.rows_of(content, start, stop), nan_to_null=True)
        chunk = io.BytesIO()
        pl.DataFrame(columns).write_csv(
            chunk,
            include_header=False,
            separator=";" if is_dutch else ",",
            line_terminator="\r\n" if is_dutch else "\n",
            decimal_comma=is_dutch,
        )
        yield chunk.getvalue()


def _ids(table: ResultTable) -> "pl.Series":
    import polars as pl

    numbers = pl.int_range(1, table.designs + 1, eager=True)
    if table.ids is None:
        return numbers
    ids = getattr(table.ids, "values", None)
    if isinstance(ids, pl.Series) and ids.dtype == pl.String:
        ids = ids.str.strip_chars()
        if (blank := (ids == "").fill_null(True)).any():
            ids = numbers.cast(pl.String).zip_with(blank, ids)
    else:
        ids = pl.Series(list(table.ids), dtype=pl.String)
    if (runs := ids.str.contains(_FORMULA)).any():
        ids = ("'" + ids).zip_with(runs & ~ids.str.contains(_NUMBER), ids)
    return ids
