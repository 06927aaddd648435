"""Lines as runs of Word. All text is escaped here, so users' text stays text."""

from dataclasses import dataclass, replace

from voorschrift.reports.document import blocks as d
from voorschrift.reports.document.boxes import Box, Built, Glyphs, MathNode
from voorschrift.reports.writers.omml import lines_of, omml, xml_text
from voorschrift.reports.writers.word_styles import SOFT

# For each tone, its ink and its wash.
TONES = {
    "pass": ("1C7A45", "E9F5EE"),
    "fail": ("B3261E", "FCEBEA"),
    "out_of_scope": ("965A00", "FDF3DF"),
    "error": ("55286F", "F3ECF8"),
}
PLAIN_TONE = (SOFT, "F3F5F7")
_ROOM = 12  # em


@dataclass(frozen=True)
class Lettering:
    bold: bool = False
    italic: bool = False
    is_code: bool = False
    colour: str = ""
    wash: str = ""
    size: float = 0  # points
    underline: str = ""
    script: str = ""

    def run(self, text: str) -> str:
        looks = [
            '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas"/>' if self.is_code else "",
            "<w:b/>" if self.bold else "",
            "<w:i/>" if self.italic else "",
            f'<w:color w:val="{self.colour}"/>' if self.colour else "",
            f'<w:sz w:val="{round(2 * self.size)}"/>' if self.size else "",
            f'<w:u w:val="{self.underline}"/>' if self.underline else "",
            f'<w:shd w:val="clear" w:color="auto" w:fill="{self.wash}"/>' if self.wash else "",
            f'<w:vertAlign w:val="{self.script}"/>' if self.script else "",
        ]
        lines = "<w:br/>".join(f'<w:t xml:space="preserve">{xml_text(x)}</w:t>' for x in text.split("\n"))
        return f"<w:r><w:rPr>{''.join(looks)}</w:rPr>{lines}</w:r>"


PLAIN = Lettering()


def runs(line: d.Line, face: Lettering = PLAIN) -> str:
    return "".join(_inline(part, face) for part in d.inlines(line))


def _inline(part: d.Inline, face: Lettering) -> str:
    match part:
        case d.Styled(style="below"):
            return face.run("\n") + runs(part.text, face) if d.plain(part.text) else ""
        case d.Styled(style="tag"):
            return runs(["(", part.text, ")"], replace(face, colour=SOFT))
        case d.Styled():
            faces = {
                "bold": replace(face, bold=True),
                "soft": replace(face, colour=SOFT, bold=False),
                "code": replace(face, is_code=True),
                "old": replace(face, wash="FCDEDB", underline="dotted"),
                "new": replace(face, wash="D9E9F9", underline="single"),
            }
            return runs(part.text, faces[part.style])
        case d.Badge():
            ink, wash = TONES.get(part.tone, PLAIN_TONE)
            return replace(face, bold=True, colour=ink, wash=wash).run(
                f" {part.text} ".replace(" ", "\u00a0")
            )
        case d.Maths():
            nodes = [node for piece in part.box for node in piece.nodes]
            # A symbol in a sentence or a cell is text, which takes the size of what is round it.
            is_text = all(map(_fits_text, nodes))
            return "".join(_as_text(node, face) for node in nodes) if is_text else equations(part.box, _ROOM)
    return face.run(part)


def equations(box: Box, room: float) -> str:
    """Between two stretches stands a space without width, at which a line may break."""
    stretches = []
    for line in lines_of(box, room):
        first = line[0]
        stretches.append(
            PLAIN.run(first.text) if isinstance(first, Glyphs) and first.kind == "prose" else omml(line)
        )
    return PLAIN.run("\u200b").join(stretches)


def _fits_text(node: MathNode, *, in_script: bool = False) -> bool:
    if not isinstance(node, Built):
        return isinstance(node, Glyphs)
    if node.kind == "fence":
        return all(_fits_text(x, in_script=in_script) for x in node.parts[0])
    if node.kind not in ("sub", "sup") or in_script:
        return False
    return all(map(_fits_text, node.parts[0])) and all(_fits_text(x, in_script=True) for x in node.parts[1])


def _as_text(node: MathNode, face: Lettering) -> str:
    if isinstance(node, Glyphs):
        text = (" " if node.left >= 0.2 else "") + node.text + (" " if node.right >= 0.2 else "")
        return replace(face, italic=node.kind == "variable").run(text)
    assert isinstance(node, Built)
    first = "".join(_as_text(x, face) for x in node.parts[0])
    if node.kind == "fence":
        return face.run(node.brackets[0]) + first + face.run(node.brackets[1])
    script = replace(face, script="subscript" if node.kind == "sub" else "superscript")
    return first + "".join(_as_text(x, script) for x in node.parts[1])
