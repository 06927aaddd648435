"""The Word file that a report starts from: a firm's own, or a plain A4 page."""

import io
import zipfile
from pathlib import Path
from typing import NamedTuple

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.textfile import read_bytes

ACCENT, SOFT = "1F4E79", "56616C"
_LARGEST = 50_000_000  # bytes, of a template and of what it unpacks to


class Look(NamedTuple):
    size: float  # points
    before: float = 0
    after: float = 0
    colour: str = ""
    is_bold: bool = False
    keeps_with_next: bool = False


# A template that has one of these keeps its own.
LOOKS = {
    "Normal": Look(9, 0, 3),
    "Title": Look(17, 0, 2, is_bold=True),
    "Subtitle": Look(10, 0, 6),
    "Heading 1": Look(11.5, 10, 3, ACCENT, True, True),
    "Heading 2": Look(9.5, 6, 2, ACCENT, True, True),
    "Heading 3": Look(9, 5, 1, "", True, True),
    "Caption": Look(8, 0, 5, SOFT),
    "List Bullet": Look(9, 0, 1),
    "toc 1": Look(8.5),
    "Footer": Look(7.5, colour=SOFT),
    "Report Kind": Look(8.5, colour=ACCENT, keeps_with_next=True),
    "Report Cell": Look(8.5, 1, 1),
    "Report Values": Look(8, 0.5, 0.5),
    "Report Aside": Look(7.5, 1, 2, SOFT),
    "Report Caption": Look(8, 4, 1, SOFT, keeps_with_next=True),
    "Report Equation": Look(9, 1, 1),
}


def opened(template: Path) -> WordFile:
    content = read_bytes(template, _LARGEST)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 4 * _LARGEST:
                raise VoorschriftError(f"{template}: is too large for a template")
        file = docx.Document(io.BytesIO(content))
        _ = file.sections[-1], file.styles
    except VoorschriftError:
        raise
    except Exception:  # python-docx, zipfile and lxml each have their own, for a file that is damaged
        raise VoorschriftError(f"{template}: is no Word document; save it in Word as .docx") from None
    return file


def started(template: Path | None, language: str) -> tuple[WordFile, dict[str, str]]:
    """With the id of each style in `LOOKS`, which in a Dutch Word is not its name."""
    file = opened(template) if template else docx.Document()
    ids = {}
    for name, look in LOOKS.items():
        present = next((x for x in file.styles if (x.name or "").lower() == name.lower()), None)
        style = present or file.styles.add_style(
            name, WD_STYLE_TYPE.PARAGRAPH, builtin=not name.startswith("Report")
        )
        if not present and name != "Normal":
            style.base_style = file.styles.default(WD_STYLE_TYPE.PARAGRAPH)
        if not present or not template:
            _dress(style, name, look)
        ids[name] = style.style_id
    if not template:
        section = file.sections[0]
        section.page_width, section.page_height = Mm(210), Mm(297)
        section.left_margin, section.right_margin = Mm(18), Mm(16)
        section.top_margin, section.bottom_margin, section.footer_distance = Mm(15), Mm(17), Mm(8)
        file.styles["Normal"].font.name = "Calibri"
        for element in file.styles.element.iter(qn("w:lang")):
            element.set(qn("w:val"), "nl-NL" if language == "nl" else "en-GB")
        for element in file.settings.element.iter(qn("w:compatSetting")):
            if element.get(qn("w:name")) == "compatibilityMode":
                element.set(qn("w:val"), "15")
    return file, ids


def _dress(style: "docx.styles.style.ParagraphStyle", name: str, look: Look) -> None:
    for tag in ("w:rPr", "w:pPr") if name != "List Bullet" else ():
        for element in style.element.findall(qn(tag)):
            style.element.remove(element)
    style.font.size, style.font.bold = Pt(look.size), look.is_bold or None
    if look.colour:
        style.font.color.rgb = RGBColor.from_string(look.colour)
    paragraph = style.paragraph_format
    paragraph.space_before, paragraph.space_after, paragraph.line_spacing = Pt(look.before), Pt(look.after), 1
    paragraph.keep_with_next = look.keeps_with_next or None
    if name.startswith("Heading"):
        properties = style.element.get_or_add_pPr()
        properties.append(properties.makeelement(qn("w:outlineLvl"), {qn("w:val"): str(int(name[-1]) - 1)}))
