"""What a yes-or-no condition rests on, where it compares no numbers."""

import re
from collections.abc import Iterator

from voorschrift.columns.plain import Value, value_at
from voorschrift.reports.document.blocks import Line, plain
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.values import inline
from voorschrift.reports.working.parts import is_scalar
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Quantity, Record


def facts_of(condition: Symbol, place: Spot, names: Names) -> list[Line]:
    """The answers and choices that decide it, and then the results that its note points to."""
    found: list[tuple[Line, str, Value | None]] = [
        (title, ": ", place.value(expr))
        for expr in _deciding(condition.declared(s.Condition).body, place)
        if plain(title := _title(expr, names)) not in ("", names.caption(condition))
    ]
    note = condition.attributes.note
    for name in re.findall(r"`([\w.]+)`", note.en if note else ""):
        named = condition.module.find(name)
        if named and named.attributes.result and isinstance(named.type, Quantity) and not named.varies:
            value = value_at(place.frame.value(named), named.type, 0, place.units)
            found.append((names.short(named), " = ", value))
    lines: list[Line] = [
        [title, sign, inline(x, names)] for title, sign, x in found if x and x.value is not None
    ]
    return list({plain(line): line for line in lines}.values())


def _deciding(expr: s.Expr, place: Spot) -> Iterator[s.Expr]:
    match expr := place.taken(expr):
        case s.Unary():
            yield from _deciding(expr.operand, place)
        case s.Binary(operator=s.Word(text="and" | "or" as sign)):
            yield from _deciding(expr.left, place)
            if place.holds(expr.left) is (sign == "and"):
                yield from _deciding(expr.right, place)
        case s.Binary(operator=s.Word(text="in")):
            yield from _deciding(expr.left, place)
        case s.Call(function=s.Name(text="given"), arguments=[given]):
            yield from _deciding(given, place)
        case s.Relation():
            yield from (x for operand in expr.operands for x in _deciding(operand, place))
        case s.Name(kind="symbol") | s.Field() if is_scalar(expr.type):
            yield expr


def _title(expr: s.Expr, names: Names) -> Line:
    if isinstance(expr, s.Field) and isinstance(record := expr.record.type, Record):
        return names.field_title(expr.name.text, record.fields.get(expr.name.text))
    return names.title(expr.target) if isinstance(expr, s.Name) and expr.target else ""
