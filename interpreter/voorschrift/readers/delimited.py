"""Designs as the rows of a CSV or TSV file."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from voorschrift.readers import limits
from voorschrift.readers.cells import DesignTable, LongColumn
from voorschrift.readers.layout import HEAD_ROWS, Layout, design_table, find_layout, refuse_other_shapes
from voorschrift.readers.separators import (
    SEPARATORS,
    declared_separator,
    implied_mark,
    likely_separator,
    split_rows,
)
from voorschrift_dsl.diagnostics import VoorschriftError

# Below this size, reading cell by cell takes less time than importing polars.
LARGE_BYTES = 100_000
_HEAD_BYTES = 500_000


def delimited_table(data: bytes, path: Path, known: Collection[str]) -> DesignTable:
    """`data` is UTF-8, with line feeds."""
    starts = range(0, len(data) - limits.LINE_BYTES, limits.LINE_BYTES)
    if any(data.find(b"\n", start, start + limits.LINE_BYTES) < 0 for start in starts):
        raise VoorschriftError(f"{path}: has a line of more than {limits.LINE_BYTES:,} bytes, the limit")
    declared, head = declared_separator(data[:_HEAD_BYTES].decode(errors="ignore"))
    if declared:
        data = data.partition(b"\n")[2]
    separator = declared or _separator(head, path, known)
    head_rows = _head_rows(head, separator, path)
    layout = find_layout(head_rows, known)
    refuse_other_shapes(str(path), head_rows, layout, known)
    mark = implied_mark(separator) if len(layout.headers) > 1 else None
    if len(data) * len(layout.headers) > limits.PLAIN_CELLS < data.count(b"\n") * len(layout.headers):
        raise VoorschriftError(f"{path}: has more than {limits.PLAIN_CELLS:,} cells, the limit; split it")
    is_large = len(data) > LARGE_BYTES
    if is_large and (lines := _lines_above(head, separator, layout.first_row, path)):
        from voorschrift.readers.long_text import regular_columns

        if regular := regular_columns(data, separator, lines, layout):
            return design_table(str(path), path, layout, *regular, mark)
    rows, numbers, faults = _design_rows(data.decode(), separator, layout, path)
    columns: list[Sequence[Any] | LongColumn] = list(zip(*rows, strict=True))
    if is_large:
        from voorschrift.readers.long_text import LongText

        columns = list(map(LongText.of, columns))
    return design_table(str(path), path, layout, columns, numbers, mark, faults)


def _head_rows(head: str, separator: str, path: Path) -> list[list[str]]:
    rows = []
    # The head may end within a cell. A fault in the file itself comes up again when all of it is read.
    with suppress(VoorschriftError):
        for row in islice(split_rows(head, separator, path), HEAD_ROWS):
            rows.append(row)
    return rows


def _separator(head: str, path: Path, known: Collection[str]) -> str:
    likely = likely_separator(head)

    def fit(separator: str) -> tuple[int, bool, bool]:
        layout = find_layout(_head_rows(head, separator, path), known)
        splits = len(layout.headers) > 1
        return layout.inputs_named, splits, splits and separator == likely

    candidates = [sign for sign in SEPARATORS if sign == ";" or sign in head]
    return max(candidates, key=fit)


def _lines_above(head: str, separator: str, rows: int, path: Path) -> int | None:
    """How many lines the first rows take: a title or a header may hold line breaks."""
    lines = head.split("\n", 2 * HEAD_ROWS)
    counts = range(rows, len(lines))
    return next(
        (n for n in counts if len(_head_rows("\n".join([*lines[:n], ""]), separator, path)) == rows), None
    )


def _design_rows(
    text: str, separator: str, layout: Layout, path: Path
) -> tuple[list[list[str]], list[int], dict[int, str]]:
    """The rows, each as wide as the header; their numbers; and what is wrong with those that were not."""
    width, headed = len(layout.headers), layout.headed
    rows, numbers, cells = [], [], 0
    for number, row in islice(enumerate(split_rows(text, separator, path), 1), layout.first_row, None):
        if (cells := cells + max(len(row), width)) > limits.CELLS:
            raise VoorschriftError(
                f"{path}: has more than {limits.CELLS:,} cells, the limit for a table whose rows differ "
                "in length or hold line breaks; split it, or save it again from one program"
            )
        if len(row) == 1 < width and row[0].startswith("# "):
            continue
        if any(row[at] for at in headed if at < len(row)) or any(row[width:]):
            rows.append(row)
            numbers.append(number)
    # An empty cell too many is harmless, unless a decimal comma may have pushed it there.
    may_be_shifted = separator == "," and len(set(map(len, rows))) > 1
    faults = {}
    for at, row in enumerate(rows):
        if len(row) == width:
            continue
        count = f"has {len(row)} cell{'s' * (len(row) > 1)}, but the header has {width}"
        if len(row) <= headed[-1]:
            faults[at] = f"{count}; give each empty cell its separator"
        elif any(row[width:]) or (len(row) > width and may_be_shifted):
            faults[at] = f"{count}; a cell that holds `{separator}` must stand in quotation marks"
        rows[at] = (row + [""] * width)[:width]
    return rows, numbers, faults
