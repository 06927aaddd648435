"""An `empirical` formula is written out as one with sound dimensions: `(f_ck / 1 [MPa])^(2/3) * 1 [MPa]`."""

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import NUMBER, UNKNOWN, Quantity, Type, describe, fits


def implied(value: s.Expr, sign: str, unit: s.UnitText) -> s.Binary:
    one = s.Number(unit.span, "1", s.UnitText(unit.span, unit.text))
    scaled = s.Binary(value.span, value, s.Word(value.span, sign), one)
    scaled.implied = True
    return scaled


def with_implied_unit(body: s.Expr, declared: s.Annotation | None) -> s.Expr:
    match declared, body:
        case _, s.OptionalItem():
            body.item = with_implied_unit(body.item, declared)
        case s.UnitText() as unit, _:
            return implied(body, "*", unit)
        case s.ListAnnotation(item=item), s.Comprehension():
            body.item = with_implied_unit(body.item, item)
        case s.ListAnnotation(item=item), s.ListLiteral():
            body.items = [with_implied_unit(each, item) for each in body.items]
    return body


def implied_type(context: Context, expr: s.Binary) -> Type:
    value, unit = expr.left.type, expr.right.type
    if value is UNKNOWN or not isinstance(unit, Quantity):
        return UNKNOWN
    if expr.operator.text == "/":
        if fits(value, unit):
            return NUMBER
        message = f"`{expr.span.text}` is {describe(value)}, so it has no number in [{unit.unit.text}]"
        return context.error(expr.right.span, message)
    if fits(value, NUMBER):
        return unit
    message = f"an empirical formula gives a bare number, but this one gives {describe(value)}"
    return context.error(expr.span, message, hint="name each value that has a unit after `empirical`")
