"""Designs as the rows of a CSV or TSV file."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from voorschrift.readers import limits
from voorschrift.readers.cells import DesignTable, LongColumn
from voorschrift.readers.to_cells.headers import Known
from voorschrift.readers.to_cells.layout import (
    HEAD_ROWS,
    Layout,
    design_table,
    find_layout,
    refuse_other_shapes,
)
from voorschrift.readers.to_grid.separators import (
    SEPARATORS,
    declared_separator,
    implied_mark,
    likely_separator,
    split_rows,
)
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase

# Below this size, reading cell by cell takes less time than importing polars.
LARGE_BYTES = 100_000
_HEAD_BYTES = 500_000


def delimited_table(data: bytes, path: Path, known: Known) -> DesignTable:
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
        from voorschrift.readers.to_cells.long_text import regular_columns

        if regular := regular_columns(data, separator, lines, layout):
            return design_table(str(path), path, layout, *regular, mark)
    body = _Body(separator, layout, path)
    rows = body.rows(data.decode())
    columns: Sequence[Sequence[Any] | LongColumn]
    if is_large:
        from voorschrift.readers.to_cells.long_text import long_columns

        columns = long_columns(rows)
    else:
        columns = list(zip(*rows, strict=True))
    return design_table(str(path), path, layout, columns, body.numbers, mark, body.faults())


def _head_rows(head: str, separator: str, path: Path) -> list[list[str]]:
    rows = []
    # The head may end within a cell. A fault in the file itself comes up again when all of it is read.
    with suppress(VoorschriftError):
        for row in islice(split_rows(head, separator, path), HEAD_ROWS):
            rows.append(row)
    return rows


def _separator(head: str, path: Path, known: Known) -> str:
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


class _Body:
    """The rows of the designs, whatever their lengths."""

    def __init__(self, separator: str, layout: Layout, path: Path) -> None:
        self.separator, self.layout, self.path = separator, layout, path
        self.width = len(layout.headers)
        self.numbers: list[int] = []
        self.odd_lengths: dict[int, int] = {}
        self.overfull: set[int] = set()

    def rows(self, text: str) -> Iterator[list[str]]:
        """Each as wide as the header."""
        width, headed, cells = self.width, self.layout.headed, 0
        numbered = enumerate(split_rows(text, self.separator, self.path), 1)
        for number, row in islice(numbered, self.layout.first_row, None):
            if (cells := cells + max(len(row), width)) > limits.CELLS:
                raise VoorschriftError(
                    f"{self.path}: has more than {limits.CELLS:,} cells, the limit for a table whose rows "
                    "differ in length or hold line breaks; split it, or save it again from one program"
                )
            is_overfull = any(row[width:])
            is_remark = len(row) == 1 < width and row[0].startswith("# ")
            if is_remark or not (is_overfull or any(row[at] for at in headed if at < len(row))):
                continue
            if is_overfull:
                self.overfull.add(len(self.numbers))
            if len(row) != width:
                self.odd_lengths[len(self.numbers)] = len(row)
                row = (row + [""] * width)[:width]
            self.numbers.append(number)
            yield row

    def faults(self) -> dict[int, str]:
        """Of the rows whose cells may stand under the wrong headers."""
        all_alike = len(self.odd_lengths) == len(self.numbers) and len(set(self.odd_lengths.values())) == 1
        # An empty cell too many is harmless, unless a decimal comma may have pushed it there.
        may_be_shifted = self.separator == "," and not all_alike
        faults: dict[int, str] = {}
        headed = self.layout.headed
        for at, length in self.odd_lengths.items():
            count = Phrase(
                "has {0} {1}, but the header has {2}", length, "cells" if length > 1 else "cell", self.width
            )
            if headed and length <= headed[-1]:
                faults[at] = Phrase("{0}; give each empty cell its separator", count)
            elif at in self.overfull or (length > self.width and may_be_shifted):
                faults[at] = Phrase(
                    "{0}; a cell that holds `{1}` must stand in quotation marks", count, self.separator
                )
        return faults
