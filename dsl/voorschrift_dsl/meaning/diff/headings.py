"""What else a design may call an input. That is no part of a formula, yet it decides which number is read."""

import re

from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol


def written_headings(symbol: Symbol | None) -> dict[str, str]:
    if symbol is None:
        return {}
    declaration, label = symbol.declaration, symbol.attributes.label
    if isinstance(declaration, s.RecordDeclaration):
        return {"formerly": ", ".join(name for field in declaration.fields for name in field.names[1:])}
    if not isinstance(declaration, s.Input):
        return {}
    labels = {"label": label.en, "label (nl)": label.nl or ""} if label and not symbol.supplier else {}
    return labels | {"formerly": ", ".join(declaration.names[1:])}


def changed_headings(before: Symbol, after: Symbol) -> list[str]:
    """The aspects by which a column or a key leads to this input in only one of the versions."""
    if type(before.declaration) is not type(after.declaration) or bool(before.supplier) != bool(
        after.supplier
    ):
        return []  # that is a change already
    sides = written_headings(before), written_headings(after)
    parts = [x for side in (before, after) for x in getattr(side.declaration, "fields", [side.declaration])]
    own = {_folded(part.key) for part in parts}
    changed = []
    for aspects in (["label", "label (nl)"], ["formerly"]):
        old, new = ({x for aspect in aspects for x in _spellings(side, aspect)} - own for side in sides)
        if old != new:
            changed += [x for x in aspects if sides[0].get(x, "") != sides[1].get(x, "")]
    return changed


def _spellings(headings: dict[str, str], aspect: str) -> set[str]:
    text = headings.get(aspect, "")
    return {_folded(part) for part in (text.split(", ") if aspect == "formerly" else [text])} - {""}


def _folded(word: str) -> str:
    return re.sub(r"[\s_]+", "", word).casefold()
