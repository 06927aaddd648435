"""Values that are written out in full: table cells, range bounds, exponents and the givens of examples."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from voorschrift_dsl.tree import syntax as s

_LARGEST_BITS = 1000
_exact: Callable[[str], Fraction] = lru_cache(maxsize=4096)(Fraction)

Data: TypeAlias = float | str | bool | list["Data"] | dict[str, "Data"]


def rational(expr: s.Node) -> Fraction | None:
    """The exact value of arithmetic on bare numbers, such as `1/3`."""
    value = None
    match expr:
        case s.Number(written_unit=None) if expr.text != "inf":
            value = _exact(expr.text)
        case s.Unary(operator=s.Word(text="-" | "+" as sign)) if (
            inner := rational(expr.operand)
        ) is not None:
            value = -inner if sign == "-" else inner
        case s.Binary() if (a := rational(expr.left)) is not None and (b := rational(expr.right)) is not None:
            value = {"+": a + b, "-": a - b, "*": a * b, "/": a / b if b else None}.get(expr.operator.text)
    if value is None or max(value.numerator.bit_length(), value.denominator.bit_length()) > _LARGEST_BITS:
        return None
    return value


def amount(expr: s.Node) -> tuple[Fraction | float, s.UnitText | None] | None:
    """A written number with its unit: `-2.5 [m]`, `1/3000`, `inf`."""
    match expr:
        case s.Number():
            return math.inf if expr.text == "inf" else _exact(expr.text), expr.written_unit
        case s.Unary(operator=s.Word(text="-")) if inner := amount(expr.operand):
            return -inner[0], inner[1]
    value = rational(expr)
    return None if value is None else (value, None)


def design_data(expr: s.Expr) -> Data:
    """A checked literal, as it would stand in a design file."""
    match expr:
        case s.Text() | s.Boolean():
            return expr.value
        case s.Name():
            return expr.last
        case s.Field():
            return expr.name.text
        case s.ListLiteral():
            return [design_data(item) for item in expr.items]
        case s.RecordLiteral():
            return {binding.name.text: design_data(binding.value) for binding in expr.bindings}
    written = amount(expr)
    assert written is not None
    number, unit = written
    return f"{repr(float(number)).removesuffix('.0')} {unit.text}" if unit else float(number)
