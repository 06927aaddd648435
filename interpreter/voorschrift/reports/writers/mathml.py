"""A formula as MathML, in pieces between which a line may break."""

from html import escape

from voorschrift.reports.document.boxes import Box, BoxPiece, Cases, Glyphs, MathNode, has_bar

_ELEMENTS = {"fraction": "mfrac", "root": "msqrt", "sub": "msub", "sup": "msup"}


def mathml(box: Box) -> str:
    return "".join(map(_piece, box))


def _piece(piece: BoxPiece) -> str:
    markup = "".join(_node(node) for node in piece.nodes)
    return f'<math displaystyle="true">{markup}</math>' if piece.is_math else markup


def _node(node: MathNode) -> str:
    if isinstance(node, Glyphs):
        return _glyphs(node)
    if isinstance(node, Cases):
        lines = "".join(
            f"<span>{mathml(value)}</span><span>{mathml(when)}</span>" for value, when in node.rows
        )
        return f'<span class="cases{" stacked" if node.is_stacked else ""}">{lines}</span>'
    parts = ["<mrow>" + "".join(_node(x) for x in part) + "</mrow>" for part in node.parts]
    if node.kind != "fence":
        return f"<{_ELEMENTS[node.kind]}>{''.join(parts)}</{_ELEMENTS[node.kind]}>"
    look = 'lspace="0" rspace="0"' + ("" if has_bar(node) else ' stretchy="false"')
    return f"<mrow><mo {look}>{node.brackets[0]}</mo>{parts[0]}<mo {look}>{node.brackets[1]}</mo></mrow>"


def _glyphs(node: Glyphs) -> str:
    text = escape(node.text)
    match node.kind:
        case "variable":
            return f"<mi>{text}</mi>"
        case "name":
            return f'<mi mathvariant="normal">{text}</mi>' if len(node.text) == 1 else f"<mi>{text}</mi>"
        case "number":
            return f"<mn>{text}</mn>"
        case "sign":
            return f'<mo lspace="{node.left}em" rspace="{node.right}em" stretchy="false">{text}</mo>'
        case "unit":
            return f'<mtext class="unit">{text}</mtext>'
        case "word":
            left, right = (f'<mspace width="{space}em"/>' for space in (node.left, node.right))
            return f'{left}<mtext class="word">{text}</mtext>{right}'
    return f'<span class="prose">{text}</span>'
