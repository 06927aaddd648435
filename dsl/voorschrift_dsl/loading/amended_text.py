"""The text of a declaration as it stands after amendment, which loads by itself."""

import re
from collections.abc import Mapping

from voorschrift_dsl.checker.tables.unfolding import key_of
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import annotation_text, cell_text, parameter_text, table_lines


def amended_text(declaration: s.Declaration, edits: Mapping[Span, str] | None = None) -> str:
    """With what it takes over from the rule that it replaces. `edits` are other words for some of its own."""
    own, attributes = declaration.span, declaration.attributes
    text = own.text
    for span, words in sorted((edits or {}).items(), key=lambda edit: -edit[0].start):
        if own.holds(span):
            text = text[: span.start - own.start] + words + text[span.end - own.start :]
    text = re.sub(r"^replace\s+", "", text)
    if isinstance(declaration, s.RecordDeclaration):
        return text  # a line at its end would belong to its last field
    is_put_together = False
    if isinstance(declaration, s.Table) and declaration.changes:
        text, is_put_together = _changed_table_text(declaration), True
    parts = [("", attributes.label), ("symbol ", attributes.symbol), ("", attributes.detail)]
    parts += [("formerly ", word) for word in attributes.formerly]
    lacking = [lead + x.span.text for lead, x in parts if x and (is_put_together or not own.holds(x.span))]
    return "\n  ".join([text, *lacking])


def _changed_table_text(table: s.Table) -> str:
    """No file holds it whole."""
    rows, across, gives = [[*map(cell_text, row.cells)] for row in table.rows], [], ""
    if table.across:
        places = table.key_places
        sides = [(key_of(row, table, places[:-1]), key_of(row, table, places[-1:])) for row in table.rows]
        headings = {right: cells[-2] for (_, right), cells in zip(sides, rows, strict=True)}
        down = {left: cells[:-2] for (left, _), cells in zip(sides, rows, strict=True)}
        values = {side: cells[-1] for side, cells in zip(sides, rows, strict=True)}
        rows = [[*cells, *(values[left, right] for right in headings)] for left, cells in down.items()]
        across, gives = list(headings.values()), annotation_text(table.columns[-1].annotation)
    head = f"table {table.key}({', '.join(map(parameter_text, table.parameters))}){gives}"
    own = table.attributes
    said = [x.span.text for x in (own.note, own.why, *own.ref, *own.assumes, *own.part_labels) if x]
    return "\n  ".join([head, *said, *table_lines(table, across, rows)])
