"""Long columns of text, through polars. What is not plain is left to the code that reads cell by cell."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import polars as pl

from voorschrift.columns.flags import Array
from voorschrift.readers.cells import LongColumn
from voorschrift.readers.to_cells.layout import Layout
from voorschrift.readers.written_numbers import SHOWS_MARK, DecimalMark, Mark, certain_mark

_SAMPLE = 1000
_FEW = 4
_BATCH_ROWS = 5000


class LongText(LongColumn):
    series: pl.Series

    def __init__(self, series: pl.Series) -> None:
        self.series = series

    def __len__(self) -> int:
        return len(self.series)

    def __getitem__(self, row: int) -> Any:
        return self.series[int(row)]

    def filled(self) -> Array:
        return np.asarray(~_is_blank(self.series).to_numpy())

    def distinct(self) -> tuple[list[Any], Array]:
        return _distinct(self.series)

    def marks_shown(self) -> set[Mark]:
        def shows(mark: Mark) -> bool:
            # Thousands marks show the other sign too, but a cell that holds them is no plain number.
            parts = [self.series.head(_SAMPLE), self.series] if self._holds(mark) else []
            return any(len(x) and x.str.contains(SHOWS_MARK[mark]).any() for x in [*parts, self._not_plain])

        return set(filter(shows, SHOWS_MARK))

    def numbers(self, mark: DecimalMark | None) -> tuple[Array, Array, list[Any], Array]:
        numbers, certain = self._plain, certain_mark(mark)
        for sign in SHOWS_MARK:
            if sign != certain and self._holds(sign):
                doubtful = self.series.str.contains(rf"^[+-]?[1-9][0-9]{{0,2}}[{sign}][0-9]{{3}}$")
                numbers = np.where(doubtful.fill_null(False).to_numpy(), np.nan, numbers)
        rows = np.flatnonzero(~np.isfinite(numbers))
        if rows.size and certain:
            numbers = numbers.copy()
            numbers[rows] = _trimmed_numbers(self._at(rows), certain, is_settled=mark == certain)
            rows = rows[~np.isfinite(numbers[rows])]
        return numbers, rows, *_distinct(self._at(rows))

    def _holds(self, sign: Mark) -> bool:
        if sign == ",":
            return self._has_comma
        return _has(self.series.head(_SAMPLE), sign) or self._has_point

    @cached_property
    def _has_point(self) -> bool:
        return _has(self.series, ".")

    @cached_property
    def _has_comma(self) -> bool:
        if _has(self.series.head(_SAMPLE), ","):
            return True
        return self._as_floats.null_count() > self.series.null_count() and _has(self.series, ",")

    @cached_property
    def _as_floats(self) -> pl.Series:
        return self.series.cast(pl.Float64, strict=False)

    @cached_property
    def _plain(self) -> Array:
        """With either sign as the decimal mark; not finite where a cell holds more than a number."""
        if self._has_comma:
            return self.series.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy()
        return self._as_floats.to_numpy()

    @cached_property
    def _not_plain(self) -> pl.Series:
        return self._at(np.flatnonzero(~np.isfinite(self._plain)))

    def _at(self, rows: Array) -> pl.Series:
        return self.series.gather(rows) if rows.size else self.series.clear()


def _has(texts: pl.Series, sign: str) -> bool:
    return bool(texts.str.contains(sign, literal=True).any())


def _is_blank(texts: pl.Series) -> pl.Series:
    return (texts.str.strip_chars() == "").fill_null(True)


def _trimmed_numbers(texts: pl.Series, decimal: str, *, is_settled: bool) -> Array:
    """Numbers with spaces round them, and with thousands marks where the decimal mark is settled."""
    thousands = ".,".replace(decimal, "")
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+" if is_settled else "[0-9]+"
    digits = texts.str.extract(rf"^\s*([+-]?(?:{whole})(?:[{decimal}][0-9]+)?)\s*$")
    plain = digits.str.replace_all(thousands, "", literal=True).str.replace(",", ".", literal=True)
    return plain.cast(pl.Float64).to_numpy()


def _distinct(texts: pl.Series) -> tuple[list[Any], Array]:
    """A sample of a column of choices nearly always holds them all, which saves a pass."""
    for part in (texts.gather_every(len(texts) // _SAMPLE + 1), texts):
        values = part.drop_nulls().unique(maintain_order=True)
        if 0 < len(values) <= _FEW and not texts.null_count():
            # Comparing with each of a few texts is quicker than looking every row up.
            matches = [texts == value for value in values]
            if sum(match.sum() for match in matches) == len(texts):
                small = np.zeros(len(texts), dtype=np.uint8)
                for code, match in enumerate(matches[1:], 1):
                    small += match.to_numpy().view(np.uint8) * np.uint8(code)
                return values.to_list(), small.astype(np.intp)
        codes = texts.cast(pl.Enum(values), strict=False).to_physical()
        if codes.null_count() == texts.null_count():
            break
    if codes.null_count():
        return [*values, None], codes.cast(pl.Int64).fill_null(len(values)).to_numpy()
    return values.to_list(), codes.to_numpy().astype(np.intp)


def long_columns(rows: Iterator[list[str]]) -> list[LongText]:
    """Batch by batch, since a cell takes several times the memory in Python."""
    batches = []
    while batch := list(islice(rows, _BATCH_ROWS)):
        batches.append([pl.Series(cells, dtype=pl.String) for cells in zip(*batch, strict=True)])
    return [LongText(pl.concat(parts, rechunk=True)) for parts in zip(*batches, strict=True)]


def regular_columns(
    data: bytes, separator: str, lines_above: int, layout: Layout
) -> tuple[list[LongText], Sequence[int]] | None:
    """The columns and the row numbers of the designs, if all rows are one line and equally long."""
    start = 0
    for _ in range(lines_above):
        start = data.index(b"\n", start) + 1
    sign, is_quoted = separator.encode(), data.find(b'"', start) >= 0
    if (
        len(sign) > 1
        or not layout.headed
        or (is_quoted and data.find(b' "', start) >= 0 and _pads(data, sign))
    ):
        return None
    # polars takes the width of the table from this line.
    if re.sub(b'"[^"]*"', b"", data[start : data.find(b"\n", start)]).count(sign) > len(layout.headers) + 1:
        return None
    try:
        frame = pl.read_csv(
            data, has_header=False, separator=separator, skip_lines=lines_above, infer_schema=False
        )
    except pl.exceptions.PolarsError:
        return None
    columns = frame.get_columns()
    surplus = columns[len(layout.headers) :]
    if frame.width <= layout.headed[-1] or not all(_is_blank(column).all() for column in surplus):
        return None
    if is_quoted and frame.height != data.count(b"\n", start) + (0 if data.endswith(b"\n") else 1):
        return None
    # polars fills a short row with empty cells, so the separators are counted.
    if columns[-1].null_count():
        within = sum(int(x.str.count_matches(separator, literal=True).sum()) for x in columns if is_quoted)
        empty_lines = len(re.compile(rb"\n(?=\n)").findall(data, start - 1))
        if data.count(sign, start) - within != (frame.width - 1) * (frame.height - empty_lines):
            return None
    blank = _is_blank(columns[layout.headed[0]]).arg_true()
    for at in layout.headed[1:] if len(blank) else []:
        blank = blank.filter(_is_blank(columns[at].gather(blank)))
    numbers: Any = range(layout.first_row + 1, layout.first_row + 1 + frame.height)
    if len(blank):
        kept = np.delete(np.arange(frame.height), blank.to_numpy())
        columns, numbers = [column.gather(kept) for column in columns], kept + layout.first_row + 1
    return list(map(LongText, columns[: len(layout.headers)])), numbers


def _pads(data: bytes, separator: bytes) -> bool:
    """Whether a space stands before an opening quotation mark, which polars then takes as text."""
    return bool(re.search(b"[" + re.escape(separator) + b'\n] +"', data))
