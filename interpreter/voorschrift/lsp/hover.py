"""What there is to know about a name, as Markdown."""

from voorschrift_dsl.checker.occurrences import Occurrence
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text, member_text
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
        head += " = " + " | ".join(map(member_text, declaration.members))
    elif occurrence.type is not UNKNOWN and not isinstance(declaration, s.Table | s.RecordDeclaration):
        is_whole = s.is_integer(getattr(declaration, "annotation", None))
        head += ": " + caption(occurrence.type).replace("number", "integer" if is_whole else "number")
    return "\n\n".join([f"```vrs\n{head}\n```", *(_details(declaration) if declaration else [])])


def _details(declaration: s.Declaration) -> list[str]:
    attributes = declaration.attributes
    lines = [declaration.title] if isinstance(declaration, s.SourceTitle) else []
    if label := attributes.label:
        lines.append(f"{label.en} · *{label.nl}*" if label.nl else label.en)
    lines += [declaration.title.en] if isinstance(declaration, s.Unchecked) else []
    lines += [attributes.note.en] if attributes.note else []
    lines += [f"`{attributes.range.span.text}`"] if attributes.range else []
    lines += [f"`default {expression_text(attributes.default)}`"] if attributes.default else []
    lines += [f"Symbol: `{attributes.symbol.text}`"] if attributes.symbol else []
    lines += [f"Formerly: `{word.text}`" for word in attributes.formerly]
    lines += [f"Empirical: `{each.span.text}`" for each in attributes.empirical]
    lines += [f"Standing: {attributes.standing.text}"] if attributes.standing else []
    lines += [f"`{attributes.valid.span.text}`"] if attributes.valid else []
    lines += [f"Chapter: {declaration.chapter.heading()}"] if declaration.chapter else []
    lines += [f"Source: {citation_text(citation)}" for citation in attributes.ref]
    lines += [f"Assumes: {assumption.en}" for assumption in attributes.assumes]
    lines += [f"Why: {attributes.why.en}"] if attributes.why else []
    return lines + ([f"From {declaration.origin}"] if declaration.origin else [])
