"""What there is to know about a name, as Markdown."""

from voorschrift_dsl.checker.occurrences import Occurrence
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import citation_text
from voorschrift_dsl.tree.types import UNKNOWN, caption


def hover_text(occurrence: Occurrence) -> str:
    declaration = occurrence.declaration
    is_member = isinstance(declaration, s.ChoiceDeclaration) and occurrence.declared != declaration.name.span
    keyword = f"{declaration.keyword} " if declaration and not is_member else ""
    head = keyword + occurrence.declared.text
    if isinstance(declaration, s.Function | s.Table):
        head += f"({', '.join(parameter.span.text for parameter in declaration.parameters)})"
    if isinstance(declaration, s.ChoiceDeclaration) and not is_member:
        head += " = " + " | ".join(member.text for member in declaration.members)
    elif occurrence.type is not UNKNOWN and not isinstance(declaration, s.Table | s.RecordDeclaration):
        head += f": {caption(occurrence.type)}"
    return "\n\n".join([f"```vrs\n{head}\n```", *(_details(declaration) if declaration else [])])


def _details(declaration: s.Declaration) -> list[str]:
    attributes = declaration.attributes
    lines = [declaration.title] if isinstance(declaration, s.SourceTitle) else []
    if label := attributes.label:
        lines.append(f"{label.en} · *{label.nl}*" if label.nl else label.en)
    lines += [attributes.note.en] if attributes.note else []
    lines += [f"`{attributes.range.span.text}`"] if attributes.range else []
    lines += [f"`default {expression_text(attributes.default)}`"] if attributes.default else []
    lines += [f"Source: {citation_text(citation)}" for citation in attributes.ref]
    lines += [f"Assumes: {assumption.en}" for assumption in attributes.assumes]
    lines += [f"Why: {attributes.why.en}"] if attributes.why else []
    return lines + ([f"From {declaration.origin}"] if declaration.origin else [])
