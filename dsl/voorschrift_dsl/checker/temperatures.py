"""A value in [°C] is a point on a scale whose zero is arbitrary, and a difference of two is in [K].

The two never convert, so no offset can be forgotten or applied twice.
"""

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.types import NUMBER, Quantity, Type, describe, fits
from voorschrift_dsl.tree.units import CELSIUS, KELVIN

_NO_ZERO = "a difference of temperatures is in [K]; for the number of degrees, write `T / 1 [°C]`"
_SIZES = ("abs", "sqrt", "sum", "running_sum")
_DIFFERENCES = ("sd", "scale", "step")


def is_celsius(type_: Type) -> bool:
    return isinstance(type_, Quantity) and type_.unit.dimension == CELSIUS.dimension


def _is_one_degree(expr: s.Expr) -> bool:
    return isinstance(expr, s.Number) and is_celsius(expr.type) and expr.value == 1


def arithmetic_type(context: Context, expr: s.Binary) -> Type:
    """Where a side is in [°C]."""
    sign, left, right = expr.operator.text, expr.left.type, expr.right.type
    difference = Quantity(KELVIN)
    if sign in "+-" and fits(right, difference):
        return left
    if sign == "+" and fits(left, difference):
        return right
    if sign == "-" and is_celsius(left) and is_celsius(right):
        return difference
    if sign == "/" and is_celsius(left) and _is_one_degree(expr.right):
        return NUMBER
    if sign == "*" and fits(left, NUMBER) and _is_one_degree(expr.right):
        return right
    message = f"`{sign}` has no meaning for {describe(left)} and {describe(right)}"
    return context.error(expr.operator.span, message, hint=_NO_ZERO)


def check_sign(context: Context, expr: s.Unary) -> None:
    if is_celsius(expr.operand.type) and expr.operator.text == "-" and not amount(expr):
        context.error(expr.span, "a temperature [°C] has no opposite", hint=_NO_ZERO)


def suits_call(context: Context, call: s.Call) -> bool:
    """Of a built-in function. Beside a temperature, a spread or a step may be in [K]."""
    types = [x.type for x in (*call.arguments, *(binding.value for binding in call.named))]
    if not any(is_celsius(getattr(type_, "item", type_)) for type_ in types):
        return True
    if refused := call.function.text if call.function.text in _SIZES else call.option("cov") and "cov":
        context.error(call.span, f"`{refused}` has no meaning for a temperature [°C]", hint=_NO_ZERO)
        return False
    for spread in filter(None, map(call.option, _DIFFERENCES)):
        if fits(spread.type, Quantity(KELVIN)):
            spread.type = Quantity(CELSIUS)
    return True
