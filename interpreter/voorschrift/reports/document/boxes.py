"""Formulas that fit the page.

Neither a browser nor LibreOffice breaks a formula over lines. So a formula is a row of small ones, and what
is too wide for a fraction, a root or tall brackets is written on the line instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

# Widths are estimates, in em.
_LETTER = 0.5
_SCRIPT = 0.72
_KEPT_TOGETHER = 13
WIDEST = 23

GlyphKind: TypeAlias = Literal["variable", "name", "number", "sign", "unit", "word", "prose"]


@dataclass(frozen=True)
class Glyphs:
    kind: GlyphKind
    text: str
    left: float = 0  # space, in em
    right: float = 0


@dataclass(frozen=True)
class Built:
    kind: Literal["fraction", "root", "sub", "sup", "fence"]
    parts: tuple[tuple[MathNode, ...], ...]
    brackets: str = ""


@dataclass(frozen=True)
class Cases:
    rows: tuple[tuple[Box, Box], ...]  # each a value and its condition
    is_stacked: bool  # the two would not fit side by side


MathNode: TypeAlias = Glyphs | Built | Cases


@dataclass(frozen=True)
class BoxPiece:
    """What stays on one line; or prose or cases, which wrap by themselves."""

    nodes: tuple[MathNode, ...]
    width: float
    is_math: bool = True


Box: TypeAlias = tuple[BoxPiece, ...]


def width(box: Box) -> float:
    return sum(piece.width for piece in box)


def text_of(box: Box) -> str:
    """On one line, to compare by and for where only plain text can stand."""
    return "".join(_text(node) for piece in box for node in piece.nodes)


def _text(node: MathNode) -> str:
    if isinstance(node, Glyphs):
        return f" {node.text} " if node.kind == "word" else node.text
    if isinstance(node, Cases):
        return "{" + "; ".join(text_of(value) + text_of(condition) for value, condition in node.rows) + "}"
    forms = {"fraction": "({})/({})", "root": "√({})", "sub": "{}_{}", "sup": "{}^({})"}
    parts = ["".join(map(_text, part)) for part in node.parts]
    return parts[0].join(node.brackets) if node.kind == "fence" else forms[node.kind].format(*parts)


def has_bar(node: MathNode) -> bool:
    """Whether brackets round it must be tall."""
    inner = (x for part in node.parts for x in part) if isinstance(node, Built) else ()
    return (isinstance(node, Built) and node.kind in ("fraction", "root")) or any(map(has_bar, inner))


def token(kind: GlyphKind, text: str) -> Box:
    size = len(text) * _LETTER
    return prose(text) if size > WIDEST else (BoxPiece((Glyphs(kind, text),), size),)


def upright(text: str) -> Box:
    return token("name", text)


def prose(text: str) -> Box:
    return (BoxPiece((Glyphs("prose", text),), len(text) * _LETTER, is_math=False),)


def sign(text: str, left: float = 0.22, right: float = 0.22) -> Box:
    return (BoxPiece((Glyphs("sign", text, left, right),), 0.6 * len(text) + left + right),)


def word(text: str, left: float = 0.4) -> Box:
    return (BoxPiece((Glyphs("word", text, left, 0.4),), len(text) * _LETTER + left + 0.4),)


def glued(*boxes: Box) -> Box:
    """Side by side, with no break where they meet."""
    pieces: list[BoxPiece] = []
    for box in filter(None, boxes):
        if pieces and _fits((pieces[-1], box[0]), WIDEST + 4):
            pieces[-1:] = [merged((pieces[-1], box[0])), *box[1:]]
        else:
            pieces += box
    return tuple(pieces)


def row(*boxes: Box, tight: bool = False) -> Box:
    """Side by side, with a possible break between them unless the whole is short."""
    box = tuple(piece for each in boxes for piece in each)
    return (merged(box),) if box and _fits(box, _KEPT_TOGETHER * (1.5 if tight else 1)) else box


def listed(boxes: Sequence[Box], separator: str) -> Box:
    return row(*(glued(box, sign(separator, 0, 0.3)) for box in boxes[:-1]), *boxes[-1:])


def fenced(box: Box, brackets: str = "()") -> Box:
    if box and _fits(box):
        return (BoxPiece((_built("fence", box, brackets=brackets),), width(box) + 1),)
    return glued(sign(brackets[0], 0, 0), box, sign(brackets[1], 0, 0))


def fraction(above: Box, below: Box) -> Box | None:
    if not _fits(above) or not _fits(below):
        return None
    size = max(width(above), width(below)) + 0.4
    return (BoxPiece((_built("fraction", above, below),), size),)


def root(box: Box) -> Box:
    if not _fits(box):
        return glued(sign("√", 0, 0), fenced(box))
    return (BoxPiece((_built("root", box),), width(box) + 1),)


def scripted(kind: Literal["sub", "sup"], base: Box, script: Box) -> Box:
    """On the last piece of the base."""
    last = base[-1:]
    size = width(last) + _SCRIPT * width(script)
    if not _fits(last + script, 2 * WIDEST) or size > WIDEST + 4:
        return row(base, glued(sign("^" if kind == "sup" else "_", 0, 0), fenced(script)))
    return (*base[:-1], BoxPiece((_built(kind, last, script),), size))


def cases(rows: Sequence[tuple[Box, Box]]) -> Box:
    size = max(width(value) for value, _ in rows) + max(width(condition) for _, condition in rows)
    return (BoxPiece((Cases(tuple(rows), size > 2 * WIDEST),), WIDEST + size, is_math=False),)


def merged(box: Box) -> BoxPiece:
    nodes = tuple(node for piece in box for node in piece.nodes)
    return BoxPiece(nodes, width(box))


def _fits(box: Box, limit: float = WIDEST) -> bool:
    return all(piece.is_math for piece in box) and width(box) <= limit


def _built(
    kind: Literal["fraction", "root", "sub", "sup", "fence"], *parts: Box, brackets: str = ""
) -> Built:
    return Built(kind, tuple(merged(part).nodes for part in parts), brackets)
