"""A formula as Word's own equations, which a reader can edit."""

import re
from collections.abc import Iterable
from xml.sax.saxutils import escape

from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.boxes import Box, Built, Cases, Glyphs, MathNode

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# LibreOffice reads these as operators that need something on either side.
_AS_OPERATOR = frozenset("+−·≤≥<>=≠/∈±")


def xml_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))


def omml(box: Box) -> str:
    return f"<m:oMath>{_nodes(node for piece in box for node in piece.nodes)}</m:oMath>"


def lines_of(box: Box, room: float) -> list[Box]:
    """In stretches of at most `room` em: not every program breaks an equation over lines."""
    lines: list[Box] = []
    for piece in box:
        if lines and piece.is_math and lines[-1][-1].is_math and b.width(lines[-1]) + piece.width <= room:
            lines[-1] = (*lines[-1], piece)
        else:
            lines.append((piece,))
    return lines


def _nodes(nodes: Iterable[MathNode]) -> str:
    own = list(nodes)
    return "".join(_node(node, is_first=at == 0, is_last=at == len(own) - 1) for at, node in enumerate(own))


def _node(node: MathNode, *, is_first: bool, is_last: bool) -> str:
    if isinstance(node, Glyphs):
        return _glyphs(node, is_between=not is_first and not is_last)
    if isinstance(node, Cases):
        return _cases(node)
    return _built(node)


def _glyphs(node: Glyphs, *, is_between: bool) -> str:
    text = node.text
    is_letter = node.kind == "variable" and text.isalpha()
    if is_letter or (node.kind == "sign" and is_between and text in _AS_OPERATOR and node.left):
        return f"<m:r>{_FONT}<m:t>{xml_text(text)}</m:t></m:r>"
    # All else is plain text, so that no program reads a decimal comma or a user's word as markup.
    spaced = (" " if node.left >= 0.2 else "") + text.replace('"', "″") + (" " if node.right >= 0.2 else "")
    return f'<m:r><m:rPr><m:nor/></m:rPr>{_FONT}<m:t xml:space="preserve">{xml_text(spaced)}</m:t></m:r>'


def _built(node: Built) -> str:
    first, *others = map(_nodes, node.parts)
    match node.kind:
        case "fraction":
            return f"<m:f><m:num>{first}</m:num><m:den>{others[0]}</m:den></m:f>"
        case "root":
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{first}</m:e></m:rad>'
        case "sub":
            return f"<m:sSub><m:e>{first}</m:e><m:sub>{others[0]}</m:sub></m:sSub>"
        case "sup":
            return f"<m:sSup><m:e>{first}</m:e><m:sup>{others[0]}</m:sup></m:sSup>"
    return _fenced(first, *node.brackets)


def _fenced(inner: str, left: str, right: str) -> str:
    return (
        f'<m:d><m:dPr><m:begChr m:val="{left}"/><m:endChr m:val="{right}"/></m:dPr><m:e>{inner}</m:e></m:d>'
    )


def _cases(node: Cases) -> str:
    lines = [
        line
        for value, when in node.rows
        for line in lines_of((*value, *b.word("", 0.4), *when), 2 * b.WIDEST)
    ]
    rows = "".join(
        f"<m:mr><m:e>{_nodes(x for piece in line for x in piece.nodes)}</m:e></m:mr>" for line in lines
    )
    left = '<m:mcs><m:mc><m:mcPr><m:count m:val="1"/><m:mcJc m:val="left"/></m:mcPr></m:mc></m:mcs>'
    return _fenced(f"<m:m><m:mPr>{left}</m:mPr>{rows}</m:m>", "{", "")
