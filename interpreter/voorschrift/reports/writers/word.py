"""A document as a Word file, with heading styles, Word's own equations and pictures."""

import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Twips

from voorschrift.reports.document import blocks as d
from voorschrift.reports.document import boxes as b
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.writers.omml import xml_text
from voorschrift.reports.writers.word_styles import SOFT, started
from voorschrift.reports.writers.word_tables import CENTRE, KEEP, RIGHT, Page, cell, rule, table_row
from voorschrift.reports.writers.word_text import PLAIN, PLAIN_TONE, TONES, Lettering, equations, runs

_STYLES = {"aside": "Report Aside", "caption": "Report Caption", "code": "Report Values"}
_LONGEST_STATED = 24  # letters: `x = 3 m` is text, which has the size of the text in every program
_EM = 300  # twips, as LibreOffice sets an equation


def word_bytes(document: d.Document, template: Path | None = None) -> bytes:
    """What the template holds stays, and the report follows it."""
    writer = _WordWriter(document, template)
    writer.add(document.blocks)
    properties = writer.file.core_properties
    properties.title, properties.language = d.plain(xml_text(document.title))[:255], document.language.code
    if not template:
        writer.add_footer()
        properties.author = properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = datetime.now(UTC)
    content = io.BytesIO()
    writer.file.save(content)
    return content.getvalue()


def _field(instruction: str, shown: str) -> str:
    return f"{_opened(instruction)}{PLAIN.run(shown)}{_mark('end')}"


def _opened(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return f"{_mark('begin')}{code}{_mark('separate')}"


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


class _WordWriter:
    def __init__(self, document: d.Document, template: Path | None) -> None:
        self.document = document
        self.file, styles = started(template, document.language.code)
        self.page = Page(styles, self.file._block_width.twips)
        self._breaks = False
        body = self.file.element.body
        last = self.file.paragraphs[-1]._p if self.file.paragraphs else None
        if last is not None and last.getnext() is body.sectPr and not last.xpath("./w:r | .//w:sectPr"):
            body.remove(last)

    def add(self, blocks: Iterable[d.Block]) -> None:
        for is_step, group in groupby(
            blocks, key=lambda x: isinstance(x, d.Derivation) and bool(x.equations) and not x.is_wide
        ):
            own = list(group)
            if is_step:
                self._steps([step for step in own if isinstance(step, d.Derivation)])
            for block in [] if is_step else own:
                self._block(block)

    def add_footer(self) -> None:
        numbers = _field("PAGE", "1") + PLAIN.run(" / ") + _field("NUMPAGES", "1")
        tab = self.page.right_tab
        line = self.page.paragraph(
            f"{PLAIN.run(self.document.running)}<w:r><w:tab/></w:r>{numbers}", "Footer", tab
        )
        empty = self.file.sections[0].footer.paragraphs[0]._p
        empty.getparent().replace(empty, self._parsed(line)[0])

    def _parsed(self, xml: str) -> list:  # type: ignore[type-arg]
        return list(parse_xml(f"<w:body {nsdecls('w', 'm')}>{xml}</w:body>"))

    def _put(self, xml: str) -> None:
        end = self.file.element.body.get_or_add_sectPr()
        for element in self._parsed(xml):
            end.addprevious(element)

    def _block(self, block: d.Block) -> None:
        page = self.page
        match block:
            case d.Title():
                self._put(page.paragraph(runs(block.kind.upper()), "Report Kind"))
                self._put(page.paragraph(runs(block.text), "Title"))
                self._put(page.paragraph(runs(block.subject), "Subtitle") if block.subject else "")
            case d.Heading():
                self._heading(block)
            case d.Paragraph(style="caution"):
                wash = f'<w:shd w:val="clear" w:color="auto" w:fill="{TONES["out_of_scope"][1]}"/>'
                self._put(page.paragraph(runs(block.text), "Report Cell", wash))
            case d.Paragraph():
                face = Lettering(is_code=block.style == "code")
                self._put(page.paragraph(runs(block.text, face), _STYLES.get(block.style, "Normal")))
            case d.Bullets():
                mark = "" if self._is_numbered("List Bullet") else "• "
                self._put("".join(page.paragraph(runs([mark, item]), "List Bullet") for item in block.items))
            case d.Grid():
                self._put(page.grid(block))
            case d.Banner():
                self._banner(block)
            case d.Totals():
                self._totals(block)
            case d.Derivation():
                self._broad_step(block)
            case Picture():
                self._picture(block)
            case d.DesignSheet():
                grid, status = block.first_rows(d.MOST_PRINTED_DESIGNS, self.document.language)
                self._put(page.grid(grid, is_small=True) + page.paragraph(runs(status), "Report Aside"))
            case d.Contents():
                self._contents(block)
            case d.Folded():
                self.add(block.blocks if block.is_printed else [])
            case d.NewPage():
                self._breaks = True

    def _is_numbered(self, name: str) -> bool:
        style = self.file.styles.element.get_by_id(self.page.styles[name])
        return style is not None and style.find(f"{qn('w:pPr')}/{qn('w:numPr')}") is not None

    def _heading(self, heading: d.Heading) -> None:
        style = f"Heading {min(heading.level, 3)}"
        look = "<w:pageBreakBefore/>" if self._breaks else ""
        self._breaks = False
        # Our own numbers stand, since they may be those of a norm.
        look += '<w:numPr><w:numId w:val="0"/></w:numPr>' if self._is_numbered(style) else ""
        content = runs([f"{heading.number}\u2002" if heading.number else "", heading.text])
        for at, chapter in enumerate(self.document.chapters, 1):
            if chapter is heading:
                start = f'<w:bookmarkStart w:id="{9000 + at}" w:name="_Toc{9000 + at}"/>'
                content = f'{start}{content}<w:bookmarkEnd w:id="{9000 + at}"/>'
        self._put(self.page.paragraph(content, style, look))

    def _contents(self, contents: d.Contents) -> None:
        """Word adds the page numbers when the reader updates the table."""
        chapters = self.document.chapters
        self._put(self.page.paragraph(runs(d.Styled("bold", contents.title)), "Report Caption"))
        for at, heading in enumerate(chapters, 1):
            text = runs([f"{heading.number}\u2002" if heading.number else "", heading.text])
            link = f'<w:hyperlink w:anchor="_Toc{9000 + at}">{text}</w:hyperlink>'
            start, end = (
                _opened('TOC \\o "1-1" \\h') if at == 1 else "",
                _mark("end") if at == len(chapters) else "",
            )
            self._put(self.page.paragraph(start + link + end, "toc 1"))

    def _banner(self, banner: d.Banner) -> None:
        page, (ink, wash) = self.page, TONES.get(banner.tone, PLAIN_TONE)
        widths = page.widths((0.22, 0.66, 0.12))
        word = page.paragraph(
            Lettering(bold=True, colour="FFFFFF", size=12).run(banner.word.upper()), "Report Cell", CENTRE
        )
        lines = "".join(page.paragraph(runs(line), "Report Cell") for line in banner.lines)
        unity = (
            Lettering(colour=ink).run("UC\n") + Lettering(bold=True, colour=ink, size=16).run(banner.unity)
            if banner.unity
            else ""
        )
        contents = ((word, ink), (lines, wash), (page.paragraph(unity, "Report Cell", RIGHT), wash))
        cells = [
            cell(x, width, fill, is_centred=True) for (x, fill), width in zip(contents, widths, strict=True)
        ]
        self._put(
            page.table(
                [table_row(cells, height=600)],
                widths,
                rule("top", "left", "bottom", "right", colour=ink, size=12),
            )
        )

    def _totals(self, totals: d.Totals) -> None:
        widths, cells = self.page.widths([1] * len(totals.counts)), []
        for (tone, count, word), width in zip(totals.counts, widths, strict=True):
            ink, wash = TONES.get(tone, PLAIN_TONE)
            content = Lettering(bold=True, colour=ink, size=16).run(f"{count}\n") + Lettering(colour=ink).run(
                word
            )
            cells.append(cell(self.page.paragraph(content, "Report Cell"), width, wash))
        self._put(self.page.table([table_row(cells)], widths, rule("insideV", colour="FFFFFF", size=24)))

    def _lines(self, step: d.Derivation, width: int, look: str = "") -> str:
        lines = []
        for equation in step.equations:
            box = tuple(
                x
                for sign, side in equation.sides
                for x in b.glued(b.sign(sign, 0.3, 0.3) if sign else (), side)
            )
            badge = runs(["  ", equation.badge]) if equation.badge else ""
            # Word centres an equation that has its paragraph to itself.
            is_stated = (
                equation.has_result and len(equation.sides) == 2 and len(b.text_of(box)) <= _LONGEST_STATED
            )
            content = runs(d.Maths(box)) if is_stated else equations(box, width / _EM)
            content += badge or PLAIN.run("\u200b")
            lines.append(self.page.paragraph(content, "Report Equation", look))
        return "".join([*lines, *(self.page.paragraph(runs(x), "Report Aside", look) for x in step.remarks)])

    def _steps(self, steps: Sequence[d.Derivation]) -> None:
        page, rows = self.page, []
        widths = page.widths((0.23, 0.65, 0.12))
        for step in steps:
            look = KEEP if step.blocks or step.stays_with_next else ""
            contents = (
                page.paragraph(runs(step.title), "Report Values", look),
                self._lines(step, widths[1], look) or page.paragraph("", "Report Aside", look),
                page.paragraph(runs(step.source), "Report Aside", look + RIGHT),
            )
            rows.append(
                table_row(
                    [cell(x, width, is_centred=True) for x, width in zip(contents, widths, strict=True)]
                )
            )
            if step.blocks or step is steps[-1]:
                self._put(page.table(rows, widths, rule("top", "insideH", colour="E9ECEF")))
                self.add(step.blocks)
                rows = []

    def _broad_step(self, step: d.Derivation) -> None:
        if d.plain(step.title).strip() or step.source:
            tab = self.page.right_tab + '<w:spacing w:before="100"/>'
            cited = "<w:r><w:tab/></w:r>" + Lettering(colour=SOFT).run(step.source)
            self._put(self.page.paragraph(runs(step.title) + cited, "Report Cell", KEEP + tab))
        self._put(self._lines(step, self.page.width, "" if step.equations else KEEP))
        self.add(step.blocks)

    def _picture(self, picture: Picture) -> None:
        self._put(self.page.paragraph("", look=KEEP + CENTRE))
        shape = (
            self.file.paragraphs[-1].add_run().add_picture(io.BytesIO(picture.png()), Twips(self.page.width))
        )
        for side in ("distL", "distR"):
            shape._inline.set(side, "0")
        shape._inline.docPr.set("descr", xml_text(picture.caption))
        self._put(self.page.paragraph(runs(f"{picture.caption}."), "Caption", CENTRE))
