"""How two versions of one declaration differ: formulas piece by piece."""

import re
from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher
from itertools import groupby

from voorschrift_dsl.meaning.diff.changes import Detail, Piece
from voorschrift_dsl.meaning.forms import Meaning
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import (
    Level,
    annotation_text,
    cell_text,
    expression_text,
    member_text,
    parameter_text,
)
from voorschrift_dsl.tree.program import Symbol

_TOKEN = re.compile(r"\0(\d+)\0|[\w.]+|[<>=!]=|\s+|.")
_Token = tuple[str, Hashable]  # as it is written, and what it means


def written_aspects(symbol: Symbol | None) -> dict[str, str | s.Expr]:
    """The aspects of `Meaning`, as the author wrote them."""
    if symbol is None:
        return {}
    declaration = symbol.declaration
    found: dict[str, str | s.Expr | None] = {"kind": declaration.keyword}
    match declaration:
        case s.Input():
            found |= _slot(declaration) | {"supplied by": symbol.supplier.name if symbol.supplier else None}
        case s.Use():
            found["ruleset"] = declaration.reference.text
        case s.ChoiceDeclaration():
            found["members"] = " | ".join(map(member_text, declaration.members))
        case s.RecordDeclaration():
            for field in declaration.fields:
                parts = [f"{aspect} {_text(x)}" for aspect, x in _slot(field).items() if x]
                found[f"field {field.key}"] = ", ".join(parts).removeprefix("type ").replace(" yes", "")
        case s.Table():
            found["keys"] = ", ".join(map(parameter_text, declaration.parameters))
            found["columns"] = ", ".join(map(parameter_text, declaration.columns))
            found["columns"] = f"{found['columns']}, as a grid" if declaration.across else found["columns"]
            found["order of rows"] = "; ".join(cell_text(row.cells[0]) for row in declaration.rows)
        case s.Function():
            found["parameters"] = ", ".join(map(parameter_text, declaration.parameters))
        case s.Correlation():
            found |= {"variables": declaration.key, "measure": declaration.kind.text}
        case s.Unchecked():
            found["text"] = declaration.title.en
    found.setdefault("type", annotation_text(getattr(declaration, "annotation", None)).lstrip(": "))
    found |= {"formula": getattr(declaration, "body", None), "when": declaration.attributes.when}
    found["result"] = "yes" if declaration.attributes.result else None
    if each := s.each_item(declaration):
        loops = expression_text(each).removeprefix(f"[{expression_text(each.item)} for ")
        found |= {"formula": each.item, "for": loops.removesuffix("]")}
    return {aspect: written for aspect, written in found.items() if written}


def _slot(declaration: s.Input) -> dict[str, str | s.Expr | None]:
    attributes, bounds = declaration.attributes, declaration.attributes.range
    return {
        "type": annotation_text(declaration.annotation).lstrip(": ") or "number",
        "range": f"{expression_text(bounds.lower)} .. {expression_text(bounds.upper)}" if bounds else None,
        "default": attributes.default,
        "optional": "yes" if attributes.optional else None,
    }


def _text(written: str | s.Expr) -> str:
    return written if isinstance(written, str) else expression_text(written)


def detail(aspect: str, written: Sequence[str | s.Expr | None], meanings: Sequence[Meaning]) -> Detail:
    old, new = (_tokens(side, meaning) for side, meaning in zip(written, meanings, strict=True))
    keys = [[key for text, key in side if not text.isspace()] for side in (old, new)]
    blocks = SequenceMatcher(None, keys[0], keys[1], autojunk=False).get_matching_blocks()
    same_old = {block.a + step for block in blocks for step in range(block.size)}
    same_new = {block.b + step for block in blocks for step in range(block.size)}
    formulas = (side if isinstance(side, s.Expr) else None for side in written)
    return Detail(aspect, _pieces(old, same_old), _pieces(new, same_new), *formulas)


def _tokens(written: str | s.Expr | None, meaning: Meaning) -> list[_Token]:
    leaves: list[_Token] = []

    def stand_in(part: s.Expr) -> tuple[str, Level] | None:
        if not isinstance(part, s.Number | s.Name | s.Text):
            return None
        leaves.append((expression_text(part), meaning.formula(part)))
        return f"\0{len(leaves) - 1}\0", Level.ATOM

    text = expression_text(written, stand_in) if isinstance(written, s.Expr) else written or ""
    return [leaves[int(x[1])] if x[1] else (x[0], x[0]) for x in _TOKEN.finditer(text)]


def _pieces(tokens: list[_Token], same: set[int]) -> list[Piece]:
    marks, count = [], 0
    for text, _ in tokens:
        # A space differs between two tokens that do.
        marks.append(count not in same and not (text.isspace() and count - 1 in same))
        count += not text.isspace()
    runs = groupby(zip(tokens, marks, strict=True), key=lambda pair: pair[1])
    return [Piece("".join(token[0] for token, _ in run), differs) for differs, run in runs]
