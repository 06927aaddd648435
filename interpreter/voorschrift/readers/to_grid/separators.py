"""Text with separators as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from voorschrift.readers.written_numbers import SPREADSHEET_ERROR, DecimalMark
from voorschrift_dsl.text.diagnostics import VoorschriftError

SEPARATORS = ";\t|,"
_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[;,\t ]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_SAMPLE_LINES = 200


def declared_separator(text: str) -> tuple[str | None, str]:
    """What a first line `sep=;` says, and the text below it. Excel does not count that line as a row."""
    match = _DECLARATION.match(text)
    return (match[1], text[match.end() :]) if match else (None, text)


def likely_separator(text: str) -> str | None:
    """The sign of which most lines hold equally many. A comma has other uses, so it must win clearly."""
    lines = [line.strip() for line in _QUOTED.sub("x", text[:100_000]).split("\n")[:_SAMPLE_LINES]]
    lines = [line for line in lines if not is_remark(line)]

    def agreeing(separator: str) -> float:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0) * (0.51 if separator == "," else 1)

    best = max(SEPARATORS, key=agreeing)
    return best if agreeing(best) else None


def implied_mark(separator: str | None) -> DecimalMark | None:
    """A spreadsheet separates by semicolons only where its decimal mark is a comma."""
    return None if separator == "," else "likely ," if separator == ";" else "unknown"


def is_remark(line: str) -> bool:
    return line.startswith(("#", "*", "%")) and not SPREADSHEET_ERROR.match(line.replace("##", "# "))


def split_rows(text: str, separator: str, path: Path) -> Iterator[list[str]]:
    """An empty line is a row too, and a cell of several lines stays in one, as in a spreadsheet."""
    if '" ' in text:
        text = re.sub(rf'" +(?=[{re.escape(separator)}\n]|\Z)', '"', text)
    number = 1
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        for row in reader:
            if reader.line_num > number and _swallows_rows(row, separator):
                raise csv.Error("it runs on over the rows below")
            yield [cell.strip() for cell in row]
            number += 1
    except csv.Error as error:
        raise VoorschriftError(
            f"{path}, row {number}: a cell is too long, or its quotation marks are not closed: {error}"
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Two stray quotation marks make one cell of all that stands between them."""
    return any(
        cell.rpartition("\n")[2].count(separator) == at > 0
        and cell.partition("\n")[0].count(separator) == len(cells) - 1 - at
        for at, cell in enumerate(cells)
        if "\n" in cell
    )
