"""The table as an xlsx workbook, with a second sheet that says which rulesets gave it."""

import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from voorschrift.columns.data import Coded
from voorschrift.engine.results import Results
from voorschrift.reports.table.columns import ResultTable
from voorschrift.version import __version__
from voorschrift_dsl.text.diagnostics import VoorschriftError

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_MOST_SIGNS = 32_767  # in one cell, counted in UTF-16
_CHUNK_ROWS = 10_000
_WIDEST = 60
_VERDICT_COLOURS = {"pass": "#C6EFCE", "fail": "#FFC7CE", "out_of_scope": "#FFEB9C", "error": "#D9D9D9"}


def workbook_bytes(table: ResultTable, editions: Sequence[Results]) -> bytes:
    if table.size > _MOST_ROWS or len(table.headers) > _MOST_COLUMNS:
        raise VoorschriftError(
            f"a sheet holds {_MOST_ROWS:,} rows of {_MOST_COLUMNS:,} columns, and this result has "
            f"{table.size:,} of {len(table.headers):,}; write it as CSV"
        )
    content = io.BytesIO()
    # Row by row takes little memory, but a folder for temporary files.
    options = {"constant_memory" if table.size > _CHUNK_ROWS else "in_memory": True}
    with xlsxwriter.Workbook(content, options) as book:
        bold = book.add_format({"bold": True})
        _write_results(book, table, bold)
        about = book.add_worksheet("rulesets")
        about.write_row(0, 0, ["ruleset", "digest", "program"], bold)
        for row, results in enumerate(editions, 1):
            for column, text in enumerate([results.ruleset, results.digest, f"voorschrift {__version__}"]):
                _write_text(about, row, column, text, None)
        about.set_column(0, 2, 36)
    return content.getvalue()


def _write_results(book: Any, table: ResultTable, bold: Any) -> None:
    sheet = book.add_worksheet("results")
    # The text format keeps 007 and =1+1 as they are, also when the cell is edited.
    as_text = book.add_format({"num_format": "@"})
    verdicts = {name: book.add_format({"bg_color": colour}) for name, colour in _VERDICT_COLOURS.items()}
    verdict_column = table.headers.index("verdict")
    for column, (header, cells) in enumerate(zip(table.headers, table.cells(0, 200), strict=True)):
        is_text = header == "id" or isinstance(table.columns[header], Coded)
        longest = max(len(str(cell or "")) for cell in [*cells, ""]) if is_text else 10
        sheet.set_column(column, column, min(_WIDEST, max(longest + 1, len(header) + 4)))
        _write_text(sheet, 0, column, header, bold)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, table.size, len(table.headers) - 1)
    for start in range(0, table.size, _CHUNK_ROWS):
        for row, cells_of_row in enumerate(
            zip(*table.cells(start, start + _CHUNK_ROWS), strict=True), start + 1
        ):
            for column, cell in enumerate(cells_of_row):
                if isinstance(cell, float) and math.isfinite(cell):
                    sheet.write_number(row, column, cell)
                elif isinstance(cell, bool):
                    sheet.write_boolean(row, column, cell)
                elif cell is not None:
                    style = verdicts[cell] if column == verdict_column else None if column else as_text
                    _write_text(sheet, row, column, str(cell), style)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="replace").decode()
    if len(text) > _MOST_SIGNS // 2 and (signs := len(text.encode("utf-16-le")) // 2) > _MOST_SIGNS:
        raise VoorschriftError(
            f"a cell holds {_MOST_SIGNS:,} characters, and cell {xl_rowcol_to_cell(row, column)} of this "
            f"result (`{text[:30]}...`) has {signs:,}; write it as CSV or JSON"
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass such a text on as markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
