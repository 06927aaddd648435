"""Paragraphs and tables in Word's XML. Widths are in twips."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from voorschrift.reports.document import blocks as d
from voorschrift.reports.document.fitting import letters
from voorschrift.reports.writers.word_styles import SOFT
from voorschrift.reports.writers.word_text import PLAIN, PLAIN_TONE, Lettering, runs

_LETTER = 88  # of a table of values
_TIGHT_LETTER = 78
_NARROWEST = 15  # letters, of a column of text
_KEPT_WHOLE = 14  # rows
KEEP, RIGHT, CENTRE = "<w:keepNext/>", '<w:jc w:val="right"/>', '<w:jc w:val="center"/>'


def rule(*sides: str, colour: str = "D5DAE0", size: int = 4) -> str:
    return "".join(
        f'<w:{side} w:val="single" w:sz="{size}" w:space="0" w:color="{colour}"/>' for side in sides
    )


def cell(paragraphs: str, width: int, wash: str = "", *, is_centred: bool = False, borders: str = "") -> str:
    look = f'<w:tcW w:w="{width}" w:type="dxa"/>' + (
        f"<w:tcBorders>{borders}</w:tcBorders>" if borders else ""
    )
    look += f'<w:shd w:val="clear" w:color="auto" w:fill="{wash}"/>' if wash else ""
    look += '<w:vAlign w:val="center"/>' if is_centred else ""
    return f"<w:tc><w:tcPr>{look}</w:tcPr>{paragraphs}</w:tc>"


def table_row(cells: Sequence[str], *, is_head: bool = False, height: int = 0) -> str:
    look = "<w:cantSplit/>" + (f'<w:trHeight w:val="{height}"/>' if height else "")
    return f"<w:tr><w:trPr>{look}{'<w:tblHeader/>' if is_head else ''}</w:trPr>{''.join(cells)}</w:tr>"


@dataclass(frozen=True)
class Page:
    styles: Mapping[str, str]  # their ids by their names
    width: int

    def paragraph(self, content: str, style: str = "Normal", look: str = "") -> str:
        return f'<w:p><w:pPr><w:pStyle w:val="{self.styles[style]}"/>{look}</w:pPr>{content}</w:p>'

    @property
    def right_tab(self) -> str:
        return f'<w:tabs><w:tab w:val="right" w:pos="{self.width}"/></w:tabs>'

    def widths(self, shares: Sequence[float]) -> list[int]:
        return [round(self.width * share / sum(shares)) for share in shares]

    def table(self, rows: Sequence[str], widths: Sequence[int], borders: str = "") -> str:
        """With a thin paragraph after it: Word would make one table of two that touch."""
        margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
        look = f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>{borders}</w:tblBorders>'
        look += f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        gap = self.paragraph("", look='<w:spacing w:before="0" w:after="0" w:line="50" w:lineRule="exact"/>')
        return f"<w:tbl><w:tblPr>{look}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>{gap}"

    def _narrowed(self, sizes: list[float]) -> list[float]:
        """Where room is short, the columns of long texts give way, so that no number breaks."""
        widest = max(sizes)
        while widest > _NARROWEST and sum(min(x, widest) for x in sizes) * _TIGHT_LETTER > self.width:
            widest -= 1
        return [min(x, widest) for x in sizes]

    def grid(self, grid: d.Grid, *, is_small: bool = False) -> str:
        sizes = grid.shares or self._narrowed(letters(grid, 34))
        widths = self.widths(sizes)
        if grid.style == "values" and sum(sizes) * _LETTER < self.width:
            widths = [round(size * _LETTER) for size in sizes]
        style = "Report Values" if is_small or grid.style == "values" else "Report Cell"
        is_whole, is_form = len(grid.rows) < _KEPT_WHOLE, grid.style == "form"

        def cells(row: Sequence[d.Line], *, is_head: bool, keeps: bool) -> list[str]:
            made = []
            for at, (content, width) in enumerate(zip(row, widths, strict=True)):
                is_label = grid.style in ("pairs", "form") and (at % grid.fold if grid.fold else at) == 0
                face = (
                    Lettering(bold=is_head and grid.style == "list", colour=SOFT)
                    if is_label or (is_head and grid.style != "values")
                    else PLAIN
                )
                look = (KEEP if keeps else "") + (RIGHT if at in grid.numeric else "")
                wash = PLAIN_TONE[1] if is_head and grid.style == "values" else ""
                boxed = rule("top", "left", "bottom", "right") if is_form and at and not is_head else ""
                made.append(
                    cell(
                        self.paragraph(runs(content, face), style, look),
                        width,
                        wash,
                        is_centred=is_form,
                        borders=boxed,
                    )
                )
            return made

        rows = [table_row(cells(grid.head, is_head=True, keeps=True), is_head=True)] if grid.head else []
        for at, row in enumerate(grid.rows, 1):
            own = cells(row, is_head=False, keeps=is_whole and at < len(grid.rows))
            rows.append(table_row(own, height=520 if is_form else 0))
        return self.table(rows, widths, rule("bottom", "insideH") if grid.style in ("list", "values") else "")
