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
from voorschrift.reports.wording.language import Language
from voorschrift.version import __version__
from voorschrift_dsl.text.diagnostics import VoorschriftError

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_MOST_SIGNS = 32_767  # in one cell, counted in UTF-16
_CHUNK_ROWS = 10_000
_WIDEST = 60
_VERDICT_COLOURS = {"pass": "#C6EFCE", "fail": "#FFC7CE", "out_of_scope": "#FFEB9C", "error": "#D9D9D9"}


def workbook_bytes(table: ResultTable, editions: Sequence[Results], language: Language) -> bytes:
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
        _write_results(book, table, bold, language)
        about = book.add_worksheet(language.say("rulesets"))
        about.write_row(0, 0, [_header(x, language) for x in ("ruleset", "digest", "program")], bold)
        for row, results in enumerate(editions, 1):
            for column, text in enumerate([results.ruleset, results.digest, f"voorschrift {__version__}"]):
                _write_text(about, row, column, text, None)
        about.set_column(0, 2, 36)
        about.write_string(
            len(editions) + 2, 0, language.say("This is no official implementation of any norm.")
        )
    return content.getvalue()


def _write_results(book: Any, table: ResultTable, bold: Any, language: Language) -> None:
    sheet = book.add_worksheet(language.say("results"))
    # The text format keeps 007 and =1+1 as they are, also when the cell is edited.
    as_text = book.add_format({"num_format": "@"})
    verdicts = {name: book.add_format({"bg_color": colour}) for name, colour in _VERDICT_COLOURS.items()}
    verdict_column = table.headers.index("verdict")
    for column, (header, cells) in enumerate(zip(table.headers, table.cells(0, 200), strict=True)):
        is_text = header == "id" or isinstance(table.columns[header], Coded)
        longest = max(len(str(cell or "")) for cell in [*cells, ""]) if is_text else 10
        title, code = _header(header, language), None if is_text else _number_format(header, cells)
        style = book.add_format({"num_format": code}) if code else None
        sheet.set_column(column, column, min(_WIDEST, max(longest + 1, len(title) + 4)), style)
        _write_text(sheet, 0, column, title, bold)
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
                    is_word = language.code == "nl" and column == verdict_column
                    _write_text(sheet, row, column, language.verdict(cell) if is_word else str(cell), style)


def _header(header: str, language: Language) -> str:
    say = language.say
    own = {"verdict": say("verdict"), "unity": say("unity"), "governing": say("governing")}
    own |= {"message": say("message"), "assumptions": say("assumptions"), "unchecked": say("unchecked")}
    own |= {"standing": say("standing"), "ruleset": say("ruleset"), "program": say("program")}
    return own.get(header, header)


def _number_format(header: str, cells: Sequence[object]) -> str | None:
    """About four digits, and three decimals of a unity. The cell keeps all its digits."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and 0 < abs(cell) < math.inf]
    if header.rpartition(".")[2] == "unity":
        return "0.000"
    if not sizes or header.startswith("sized.") or all(size.is_integer() for size in sizes):
        return None
    if min(sizes) < 0.001 or max(sizes) >= 1e9:
        return "0.00E+00"
    decimals = max(3 - math.floor(math.log10(max(sizes))), 1 - math.floor(math.log10(min(sizes))), 0)
    return f"{0:.{decimals}f}"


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
