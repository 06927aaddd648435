"""MathML that fits the page.

Browsers do not break a <math> element over lines. So a formula is a row of small ones, and what is too wide
for a fraction, a root or tall brackets is written on the line instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

# Widths are estimates, in em.
_LETTER = 0.52
_SCRIPT = 0.72
_KEPT_TOGETHER = 13
_WIDEST = 26


@dataclass(frozen=True)
class BoxPiece:
    """What stays on one line; or HTML, which wraps by itself."""

    markup: str
    width: float
    is_math: bool = True
    is_tall: bool = False


Box = tuple[BoxPiece, ...]


def html(box: Box) -> Markup:
    return Markup(
        "".join(f'<math displaystyle="true">{p.markup}</math>' if p.is_math else p.markup for p in box)
    )


def width(box: Box) -> float:
    return sum(piece.width for piece in box)


def token(tag: str, text: str, attributes: str = "") -> Box:
    if len(text) * _LETTER > _WIDEST:
        return prose(text)
    return (BoxPiece(f"<{tag}{attributes and ' '}{attributes}>{escape(text)}</{tag}>", len(text) * _LETTER),)


def upright(text: str) -> Box:
    return token("mi", text, 'mathvariant="normal"' if len(text) == 1 else "")


def prose(text: str) -> Box:
    return (BoxPiece(f'<span class="prose">{escape(text)}</span>', len(text) * _LETTER, is_math=False),)


def sign(text: str, left: float = 0.22, right: float = 0.22) -> Box:
    spacing = f'lspace="{left}em" rspace="{right}em" stretchy="false"'
    return (BoxPiece(f"<mo {spacing}>{escape(text)}</mo>", 0.6 * len(text) + left + right),)


def word(text: str, left: float = 0.4) -> Box:
    spaced = f'<mspace width="{left}em"/><mtext class="word">{escape(text)}</mtext><mspace width="0.4em"/>'
    return (BoxPiece(spaced, len(text) * _LETTER + left + 0.4),)


def glued(*boxes: Box) -> Box:
    """Side by side, with no break where they meet."""
    pieces: list[BoxPiece] = []
    for box in filter(None, boxes):
        if pieces and _fits((pieces[-1], box[0]), _WIDEST + 4):
            pieces[-1:] = [_merged((pieces[-1], box[0])), *box[1:]]
        else:
            pieces += box
    return tuple(pieces)


def row(*boxes: Box, tight: bool = False) -> Box:
    """Side by side, with a possible break between them unless the whole is short."""
    box = tuple(piece for each in boxes for piece in each)
    return (_merged(box),) if box and _fits(box, _KEPT_TOGETHER * (1.5 if tight else 1)) else box


def listed(boxes: Sequence[Box], separator: str) -> Box:
    return row(*(glued(box, sign(separator, 0, 0.3)) for box in boxes[:-1]), *boxes[-1:])


def fenced(box: Box, brackets: str = "()") -> Box:
    is_tall = any(piece.is_tall for piece in box)
    if is_tall and _fits(box):
        inner = f"<mrow><mo>{brackets[0]}</mo>{_merged(box).markup}<mo>{brackets[1]}</mo></mrow>"
        return (BoxPiece(inner, width(box) + 1.2, is_tall=True),)
    return glued(sign(brackets[0], 0, 0), box, sign(brackets[1], 0, 0))


def fraction(above: Box, below: Box) -> Box | None:
    if not _fits(above) or not _fits(below):
        return None
    return (BoxPiece(_element("mfrac", above, below), max(width(above), width(below)) + 0.4, is_tall=True),)


def root(box: Box) -> Box:
    if not _fits(box):
        return glued(sign("√", 0, 0), fenced(box))
    return (BoxPiece(_element("msqrt", box), width(box) + 1, is_tall=True),)


def scripted(tag: str, base: Box, script: Box) -> Box:
    """`msub` or `msup`, on the last piece of the base."""
    last = base[-1:]
    size = width(last) + _SCRIPT * width(script)
    if not _fits(last + script, 2 * _WIDEST) or size > _WIDEST + 4:
        return row(base, glued(sign("^" if tag == "msup" else "_", 0, 0), fenced(script)))
    return (*base[:-1], BoxPiece(_element(tag, last, script), size, is_tall=last[0].is_tall))


def cases(rows: Sequence[tuple[Box, Box, bool]]) -> Box:
    """Each row is a value, its condition, and whether it was passed over."""
    lines = "".join(
        f'<span class="case{" idle" if idle else ""}">'
        f"<span>{html(value)}</span><span>{html(condition)}</span></span>"
        for value, condition, idle in rows
    )
    # Where the two columns would not fit side by side, each condition stands below its value.
    size = max(width(value) for value, _, _ in rows) + max(width(condition) for _, condition, _ in rows)
    is_stacked = size > 2 * _WIDEST
    markup = f'<span class="cases{" stacked" if is_stacked else ""}">{lines}</span>'
    return (BoxPiece(markup, _WIDEST + size, is_math=False),)


def _fits(box: Box, limit: float = _WIDEST) -> bool:
    return all(piece.is_math for piece in box) and width(box) <= limit


def _merged(box: Box) -> BoxPiece:
    return BoxPiece("".join(p.markup for p in box), width(box), is_tall=any(p.is_tall for p in box))


def _element(tag: str, *parts: Box) -> str:
    return f"<{tag}>{''.join(f'<mrow>{_merged(part).markup}</mrow>' for part in parts)}</{tag}>"
