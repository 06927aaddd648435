"""The nodes for the header of a table, and for the cells that hold more than one value."""

import re
from typing import Any

from voorschrift_dsl.text.diagnostics import Diagnostic, RulesetError
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s

_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]")


def _refusal(span: Span, message: str, hint: str) -> RulesetError:
    return RulesetError([Diagnostic(span, message, (), hint)])


def columns_of(
    header: list[Any], annotation: s.Annotation | None
) -> tuple[list[s.Parameter], list[s.Expr | s.Word]]:
    """The columns, and the headings of a grid. Its last two columns are the key across, and the value."""
    *columns, across = header
    if not across:
        if annotation:
            raise _refusal(annotation.span, "only a grid has one type", "put it in the header of each column")
        return columns, []
    key, *headings = across
    place = annotation.span if annotation else key.span
    return [*columns, key, s.Parameter(place, s.Word(place, s.GRID_VALUE), annotation, None)], headings


def alternatives(span: Span, values: list[s.Expr]) -> s.Alternatives:
    if all(isinstance(x, s.Number | s.Unary) for x in values) and _DECIMAL_COMMA.search(span.text):
        raise _refusal(span, "unexpected `,`", "write a decimal point")
    return s.Alternatives(span, values)


def band(span: Span, sides: list[Any], signs: list[str]) -> s.Band:
    *before, key, last = sides
    directions = {sign[0] for sign in signs}
    is_sound = directions in ({"<"}, {">"}) and len(before) <= 1 and all(before)
    if not is_sound or not (key is None or isinstance(key, s.Name)):
        raise _refusal(
            span, "this is no band", "write `<= 40`, `> 40` or `40 < t <= 80`, where `t` is the key"
        )
    end = s.BandEnd(last.span, last, "=" in signs[-1])
    start = s.BandEnd(before[0].span, before[0], "=" in signs[0]) if before else None
    lower, upper = (start, end) if directions == {"<"} else (end, start)
    return s.Band(span, lower, upper, s.Word(key.span, key.text) if key else None)
