"""A document as one HTML file. All text is escaped here, so users' text stays text."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Literal

from voorschrift.reports.document import blocks as d
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.writers.mathml import mathml

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
_TAGS = {"bold": "b", "code": "code", "old": "del", "new": "ins"}
_ROWS_ON_SCREEN = 100
_ROWS_IN_NOTEBOOK = 10
_KEPT_WHOLE = 14  # rows


def page(document: d.Document, *, on_paper: bool = False) -> str:
    """`on_paper` it has no script, and holds all that is printed."""
    # In a style sheet, HTML's escapes mean nothing.
    running = re.sub(r"[^A-Za-z0-9 ]", lambda odd: f"\\{ord(odd[0]):06x} ", document.running)
    body = _HtmlWriter(document, "paper" if on_paper else "screen").blocks(document.blocks)
    return (
        f'<!DOCTYPE html>\n<html lang="{document.language.code}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{escape(document.title)}</title>\n<style>\n{_asset('report.css')}{_asset('page.css')}"
        f'@page {{ @bottom-left {{ content: "{running}"; }} }}\n</style>\n</head>\n'
        f'<body>\n<main class="voorschrift">\n{body}\n</main>\n</body>\n</html>'
    )


def fragment(document: d.Document) -> str:
    """For a notebook: it brings its own style, and runs no script."""
    body = _HtmlWriter(document, "notebook").blocks(document.blocks)
    classes = "voorschrift notebook tex2jax_ignore mathjax_ignore"
    style = f"<style>\n{_asset('report.css')}</style>"
    return f'<div class="{classes}" lang="{document.language.code}">\n{style}\n{body}\n</div>'


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def line_html(line: d.Line) -> str:
    return "".join(map(_inline, d.inlines(line)))


def _inline(part: d.Inline) -> str:
    match part:
        case d.Styled(style=style) if style in _TAGS:
            return f"<{_TAGS[style]}>{line_html(part.text)}</{_TAGS[style]}>"
        case d.Styled():
            return f'<span class="{part.style}">{line_html(part.text)}</span>'
        case d.Badge():
            return f'<span class="badge {part.tone}">{escape(part.text)}</span>'
        case d.Maths():
            return mathml(part.box)
    return escape(part)


@dataclass
class _HtmlWriter:
    document: d.Document
    medium: Literal["screen", "paper", "notebook"]

    def blocks(self, blocks: Iterable[d.Block]) -> str:
        return "\n".join(map(self._block, blocks))

    def _block(self, block: d.Block) -> str:
        match block:
            case d.Title():
                head = f'<p class="kind">{escape(block.kind)}</p><h1>{escape(block.text)}</h1>'
                return f'<header>{head}<p class="subject">{line_html(block.subject)}</p></header>'
            case d.Heading():
                return f"<h{block.level + 1}{self._anchor(block)}>{_numbered(block)}</h{block.level + 1}>"
            case d.Paragraph(style="code"):
                return f"<pre><code>{line_html(block.text)}</code></pre>"
            case d.Paragraph():
                return f'<p class="{block.style}">{line_html(block.text)}</p>'
            case d.Bullets():
                return "<ul>" + "".join(f"<li>{line_html(item)}</li>" for item in block.items) + "</ul>"
            case d.Grid():
                return _grid(block)
            case d.Banner():
                lines = "".join(f"<p>{line_html(line)}</p>" for line in block.lines)
                unity = f'<p class="figure"><small>UC</small>{escape(block.unity)}</p>' if block.unity else ""
                word = f'<p class="word">{escape(block.word)}</p>'
                return f'<section class="banner {block.tone}">{word}<div>{lines}</div>{unity}</section>'
            case d.Totals():
                counts = (
                    f'<p class="{tone}"><b>{n}</b> {escape(word)}</p>' for tone, n, word in block.counts
                )
                return f'<section class="totals">{"".join(counts)}</section>'
            case d.Derivation():
                return self._derivation(block)
            case Picture():
                caption = escape(block.caption)
                content = f"{block.svg()}<figcaption>{caption}.</figcaption>"
                return f'<figure role="img" aria-label="{caption}">{content}</figure>'
            case d.DesignSheet():
                return self._sheet(block)
            case d.Contents():
                chapters = enumerate(self.document.chapters, 1)
                links = "".join(f'<a href="#part-{at}">{_numbered(heading)}</a>' for at, heading in chapters)
                return f'<nav><p class="caption"><b>{escape(block.title)}</b></p><div>{links}</div></nav>'
            case d.Folded() if self.medium == "paper":
                return self.blocks(block.blocks) if block.is_printed else ""
            case d.Folded():
                return (
                    f"<details><summary>{escape(block.title)}</summary>{self.blocks(block.blocks)}</details>"
                )
        return '<hr class="new-page">'

    def _anchor(self, heading: d.Heading) -> str:
        chapters = self.document.chapters if heading.level == 1 and self.medium != "notebook" else []
        return next((f' id="part-{at}"' for at, chapter in enumerate(chapters, 1) if chapter is heading), "")

    def _derivation(self, step: d.Derivation) -> str:
        lines = "".join(map(_equation, step.equations))
        lines += "".join(f'<p class="aside">{line_html(remark)}</p>' for remark in step.remarks)
        statement = f'<p class="about">{line_html(step.title)}</p><div class="lines">{lines}</div>'
        statement += f"<cite>{escape(step.source)}</cite>"
        below = f'<div class="under">{self.blocks(step.blocks)}</div>' if step.blocks else ""
        classes = "step broad" if step.is_wide else "step" if lines else "step bare"
        classes += " kept" if step.stays_with_next else ""
        return f'<div class="{classes}"><div class="statement">{statement}</div>{below}</div>'

    def _sheet(self, sheet: d.DesignSheet) -> str:
        language, say = self.document.language, self.document.language.say
        most = {"screen": _ROWS_ON_SCREEN, "paper": d.MOST_PRINTED_DESIGNS, "notebook": _ROWS_IN_NOTEBOOK}
        grid, status = sheet.first_rows(most[self.medium], language)
        kinds = [column.kind + (" n" if column.is_numeric else "") for column in sheet.columns]
        wrap = '<button type="button">{}</button>' if self.medium == "screen" else "{}"
        head = "".join(
            f'<th class="{kind}">{wrap.format(line_html(x))}</th>'
            for kind, x in zip(kinds, grid.head, strict=True)
        )
        rows = "".join(
            "<tr>"
            + "".join(f'<td class="{kind}">{line_html(x)}</td>' for kind, x in zip(kinds, row, strict=True))
            + "</tr>\n"
            for row in grid.rows
        )
        table = f'<table class="list designs"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
        pattern = say("Rows {first} to {last} of {n}", first="{first}", last="{last}", n="{n}")
        filtered = say("filtered from {n}", n=language.count(sheet.size))
        texts = f'data-text="{pattern}" data-filtered="{filtered}"'
        table = f'<div class="wide">{table}</div><p class="aside status" role="status" {texts}>{status}</p>'
        if self.medium != "screen":
            return table
        found = (text for column in sheet.columns if column.kind == "verdict" for text in column.texts)
        verdicts = {verdict: language.verdict(verdict) for verdict in dict.fromkeys(found)}
        options = "".join(f'<option value="{verdict}">{word}</option>' for verdict, word in verdicts.items())
        controls = (
            f'<form class="controls" hidden><input type="search" name="text" placeholder="{say("Filter")}" '
            f'aria-label="{say("Filter")}"><select name="verdict" aria-label="{say("Verdict")}">'
            f'<option value="">{say("All verdicts")}</option>{options}</select>'
            f'<button type="button" name="previous">{say("Previous")}</button>'
            f'<button type="button" name="next">{say("Next")}</button>'
            f'<label><input type="checkbox" name="all"> {say("All rows, to print")}</label></form>'
        )
        columns = [{"kind": x.kind, "texts": x.texts, "keys": x.keys} for x in sheet.columns]
        data = json.dumps({"columns": columns, "verdicts": verdicts, "page": _ROWS_ON_SCREEN}).replace(
            "<", "\\u003c"
        )
        scripts = f'<script type="application/json">{data}</script>\n<script>\n{_asset("sheet.js")}</script>'
        return f'<section class="sheet">{controls}{table}\n{scripts}</section>'


def _numbered(heading: d.Heading) -> str:
    number = f'<span class="number">{escape(heading.number)}</span> ' if heading.number else ""
    return number + line_html(heading.text)


def _equation(equation: d.Equality) -> str:
    sides = []
    for at, (sign, box) in enumerate(equation.sides, 1):
        look = ' class="result"' if equation.has_result and at == len(equation.sides) else ""
        joint = f'<span class="is">{sign}</span>' if sign else ""
        sides.append(f'<span class="side">{joint}<span{look}>{mathml(box)}</span></span>')
    return f'<div class="equation">{"".join(sides)}{_inline(equation.badge) if equation.badge else ""}</div>'


def _grid(grid: d.Grid) -> str:
    def cells(row: Iterable[d.Line], is_head: bool) -> str:
        made = []
        for at, cell in enumerate(row):
            place = at % grid.fold if grid.fold else at
            tag = "th" if is_head or (grid.style in ("pairs", "form") and place == 0) else "td"
            classes = ["n" if at in grid.numeric else "", "fold" if at and not place else ""]
            classes.append("long" if re.search(r"\S{24}", d.plain(cell)) else "")
            look = f' class="{" ".join(filter(None, classes))}"' if any(classes) else ""
            made.append(f"<{tag}{look}>{line_html(cell)}</{tag}>")
        return f"<tr>{''.join(made)}</tr>\n"

    widths = "".join(f'<col style="width: {share:.0%}">' for share in grid.shares)
    head = f"<thead>{cells(grid.head, True)}</thead>" if grid.head else ""
    classes = grid.style + (" whole" if len(grid.rows) < _KEPT_WHOLE else "")
    rows = "".join(cells(row, False) for row in grid.rows)
    return f'<table class="{classes}">{widths}{head}<tbody>{rows}</tbody></table>'
