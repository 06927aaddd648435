"""A ruleset itself, as text and as data."""

from typing import Any

from voorschrift.version import __version__
from voorschrift_dsl.loading.amended_text import amended_text
from voorschrift_dsl.meaning.forms import digest
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import UNKNOWN, caption


def ruleset_text(program: Program) -> str:
    """The ruleset as it stands after amendment, with the version that each rule came from. It loads."""
    root = program.root
    blocks = [f"# {digest(program)}\n{_header_text(root)}"]
    for chapter, symbols in root.by_chapter():
        blocks += [chapter.span.text] if chapter else []
        blocks += [
            (f"# from {x.declaration.origin}\n" if root.bases else "") + amended_text(x.declaration)
            for x in symbols
        ]
    for removal in root.removals:
        why = f": {removal.attributes.why.en}" if removal.attributes.why else ""
        blocks.append(f"# {removal.kind} {removal.name.text} is removed by {removal.origin}{why}")
    return "\n\n".join(blocks)


def _header_text(root: Module) -> str:
    header = root.header
    if not header.amends:
        return header.span.text
    chain = ", which amends ".join(base.name.text for base in reversed(root.bases))
    chain += "".join(f", with the changes of {annex.name.text}" for annex in root.annexes)
    own = header.span.source.text[[header.amends, *header.annexes][-1].span.end : header.span.end]
    assumed = "".join(
        f"\n  {wording.span.text}"
        for base in root.bases + root.annexes
        for wording in base.attributes.assumes
    )
    return f"# amends {chain}\nruleset {root.name}{own}{assumed}"


def header_data(name: str, header: s.Header | None) -> dict[str, Any]:
    attributes = header and header.attributes
    label, valid, standing = (
        (attributes.label, attributes.valid, attributes.standing) if attributes else [None] * 3
    )
    return {
        "ruleset": name,
        "standing": standing and standing.text,
        "label": label and label.en,
        "valid_from": valid and valid.start and valid.start.isoformat(),
        "valid_until": valid and valid.end and valid.end.isoformat(),
        "amends": header and header.amends and header.amends.text,
    }


def ruleset_data(program: Program) -> dict[str, Any]:
    return header_data(program.name, program.root.header) | {
        "digest": digest(program),
        "program": __version__,
        "inputs": list(program.design_inputs),
        "declarations": [_declaration_data(symbol) for symbol in program.root.symbols.values()],
    }


def _declaration_data(symbol: Symbol) -> dict[str, Any]:
    declaration: s.Declaration = symbol.declaration
    return {
        "name": declaration.name.text,
        "kind": declaration.keyword,
        "type": None if symbol.type is UNKNOWN else caption(symbol.type),
        "label": symbol.label() or None,
        "chapter": declaration.chapter and declaration.chapter.heading(),
        "symbol": symbol.attributes.symbol and symbol.attributes.symbol.text,
        "formerly": declaration.names[1:],
        "from": declaration.origin,
        "why": symbol.attributes.why and symbol.attributes.why.en,
        "citations": symbol.citations,
        "assumes": [assumption.en for assumption in symbol.attributes.assumes],
        "text": declaration.span.text,
    }
