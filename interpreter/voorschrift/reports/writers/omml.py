"""A formula as Word's own equations, which a reader can edit."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.boxes import Box, Built, Cases, Glyphs, MathNode

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_TIGHTEST = 4
_LONGEST_TEXT = 56  # letters
_BRACES = str.maketrans("{}", "❴❵")  # LibreOffice prints a backslash before a plain one
# LibreOffice reads these as operators that need something on either side.
_AS_OPERATOR = frozenset("+−·≤≥<>=≠/∈±")


def xml_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))


def omml(nodes: Iterable[MathNode]) -> str:
    return f"<m:oMath>{_nodes(nodes)}</m:oMath>"


def lines_of(box: Box, room: float) -> list[list[MathNode]]:
    """In stretches of at most `room` em: not every program breaks an equation over lines."""
    lines: list[list[MathNode]] = []
    for term in _terms(list(_opened([node for piece in box for node in piece.nodes], room)), room, 0):
        is_prose = any(
            isinstance(x, Glyphs) and x.kind == "prose" for x in (*term, *(lines[-1] if lines else ()))
        )
        if lines and not is_prose and _size([*lines[-1], *term]) <= room:
            lines[-1] += term
        elif term:
            lines.append(term)
    return lines


def _terms(nodes: list[MathNode], room: float, rank: int) -> Iterator[list[MathNode]]:
    """Cut where the formula is loosest, and further only where a part does not fit."""
    parts: list[list[MathNode]] = []
    for node in nodes:
        if not parts or _looseness(parts[-1][-1], node) <= rank:
            parts.append([])
        parts[-1].append(node)
    for part in parts:
        yield from _terms(part, room, rank + 1) if _size(part) > room and rank < _TIGHTEST else [part]


def _looseness(before: MathNode, node: MathNode) -> int:
    if any(isinstance(x, Cases) or (isinstance(x, Glyphs) and x.kind == "prose") for x in (before, node)):
        return 0
    if isinstance(before, Glyphs) and before.right > 0.2 > before.left:
        return 1  # after a separator
    if not isinstance(node, Glyphs) or not node.left:
        return _TIGHTEST + 1
    return 0 if node.left >= 0.3 else 2 if node.text in "+−" else 3 if node.left >= 0.2 else _TIGHTEST


def _opened(nodes: Iterable[MathNode], room: float) -> Iterator[MathNode]:
    for node in nodes:
        if isinstance(node, Built) and node.kind == "fence" and _size([node]) > 0.6 * room:
            left, right = (Glyphs("sign", bracket) for bracket in node.brackets)
            yield from (left, *_opened(node.parts[0], room), right)
        else:
            yield node


def _size(nodes: Iterable[MathNode]) -> float:
    total = 0.0
    for node in nodes:
        if isinstance(node, Built):
            first, *others = map(_size, node.parts)
            total += (
                max(first, *others) if node.kind == "fraction" else first + (0.7 * others[0] if others else 1)
            )
        else:
            total += 0.5 * len(node.text) + node.left + node.right if isinstance(node, Glyphs) else b.WIDEST
    return total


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
    text = node.text.translate(_BRACES) if node.kind == "sign" else node.text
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
    if b.has_bar(node):
        return _fenced(first, *node.brackets)
    left, right = (_glyphs(Glyphs("sign", bracket), is_between=False) for bracket in node.brackets)
    return left + first + right


def _fenced(inner: str, left: str, right: str) -> str:
    return (
        f'<m:d><m:dPr><m:begChr m:val="{left}"/><m:endChr m:val="{right}"/></m:dPr><m:e>{inner}</m:e></m:d>'
    )


def _wrapped(line: list[MathNode]) -> list[list[MathNode]]:
    """No program breaks a long text inside a matrix."""
    if len(line) == 1 and isinstance(text := line[0], Glyphs) and len(text.text) > _LONGEST_TEXT:
        return [[Glyphs(text.kind, part)] for part in textwrap.wrap(text.text, _LONGEST_TEXT)]
    return [line]


def _cases(node: Cases) -> str:
    lines = [
        line
        for value, when in node.rows
        for stretch in lines_of((*value, *b.word("", 0.4), *when), 1.3 * b.WIDEST)
        for line in _wrapped(stretch)
    ]
    rows = "".join(f"<m:mr><m:e>{_nodes(line)}</m:e></m:mr>" for line in lines)
    left = '<m:mcs><m:mc><m:mcPr><m:count m:val="1"/><m:mcJc m:val="left"/></m:mcPr></m:mc></m:mcs>'
    return _fenced(f"<m:m><m:mPr>{left}</m:mPr>{rows}</m:m>", "{", "")
