"""The types of arithmetic, logic and comparisons."""

from fractions import Fraction
from itertools import pairwise

from voorschrift_dsl.checker import temperatures
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.empirical import implied_type
from voorschrift_dsl.checker.members import read_as_members
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import rational
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NEVER,
    NUMBER,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Type,
    describe,
    join,
)
from voorschrift_dsl.tree.units import UnitError, customary


def unary_type(context: Context, expr: s.Unary) -> Type:
    if expr.operator.text == "not":
        context.expect(expr.operand, BOOLEAN, "what follows `not`")
        return BOOLEAN
    context.infer(expr.operand)
    temperatures.check_sign(context, expr)
    return context.quantity(expr.operand, f"`{expr.operator.text}`") or UNKNOWN


def binary_type(context: Context, expr: s.Binary) -> Type:
    sign, sides = expr.operator.text, [expr.left, expr.right]
    if sign in ("and", "or"):
        for side in sides:
            context.expect(side, BOOLEAN, f"each side of `{sign}`")
        return BOOLEAN
    types = [context.infer(side) for side in sides]
    if expr.implied:
        return implied_type(context, expr)
    if sign == "in":
        return _membership_type(context, expr)
    if sign == "+" and all(type_ is TEXT or isinstance(type_, ListOf) for type_ in types):
        return context.common(sides, expr.operator.span, "cannot join {} and {}")
    left, right = (context.quantity(side, f"`{sign}`") for side in sides)
    if not left or not right:
        return UNKNOWN
    if temperatures.is_celsius(left) or temperatures.is_celsius(right):
        return temperatures.arithmetic_type(context, expr)
    if sign in "+-":
        phrase = "cannot add {} and {}" if sign == "+" else "cannot subtract {1} from {0}"
        return context.common(sides, expr.operator.span, phrase)
    try:
        if sign == "^":
            return _power_type(context, expr, left)
        if not right.unit.terms and left.unit.dimension:
            return Quantity(left.unit)
        if sign == "*" and not left.unit.terms and right.unit.dimension:
            return Quantity(right.unit)
        return Quantity(customary(left.unit * right.unit if sign == "*" else left.unit / right.unit))
    except UnitError as error:
        return context.error(expr.operator.span, str(error))


def _power_type(context: Context, expr: s.Binary, base: Quantity) -> Type:
    context.require(expr.right, NUMBER, "an exponent")
    if not base.unit.dimension:
        return NUMBER
    exponent = rational(expr.right)
    if exponent is None:
        hint = f"write the exponent as a number, or divide by a unit first: `(... / 1 [{base.unit.text}])`"
        return context.error(expr.right.span, f"{describe(base)} needs a fixed exponent", hint=hint)
    return raised(base, exponent)


def raised(base: Quantity, exponent: Fraction) -> Quantity:
    return Quantity(customary(base.unit**exponent))


def comparison_type(context: Context, expr: s.Relation) -> Type:
    for operand in expr.operands:
        context.infer(operand)
    for operator, (left, right) in zip(expr.operators, pairwise(expr.operands), strict=True):
        if left.type is NEVER or right.type is NEVER:
            return context.error(operator.span, "an error cannot be compared")
        may_be_equal = _share_a_member(left.type, right.type) or _is_text_and_member(left, right)
        if may_be_equal and operator.text in ("==", "!="):
            continue
        common = context.common([left, right], operator.span, "cannot compare {} and {}")
        if not (_has_equality(common) if operator.text in ("==", "!=") else _has_order(common)):
            context.error(operator.span, f"`{operator.text}` cannot compare {describe(common)} with another")
    # `0` fits both its neighbours, so `F < 0 < L` is sound pair by pair.
    return BOOLEAN


def _membership_type(context: Context, expr: s.Binary) -> Type:
    if isinstance(expr.left.type, Choice):
        read_as_members(expr.right, ListOf(expr.left.type), context.namespace)
    item = context.item(expr.right, "`in`")
    if expr.left.type is TEXT and isinstance(item, Choice) and not isinstance(expr.left, s.Text):
        return BOOLEAN
    read_as_members(expr.left, item, context.namespace)
    common = join(expr.left.type, item)
    comparable = common and _has_equality(common) and expr.left.type is not NEVER
    if not comparable and not _share_a_member(expr.left.type, item):
        context.error(
            expr.operator.span, f"cannot look for {describe(expr.left.type)} in {describe(ListOf(item))}"
        )
    return BOOLEAN


def _share_a_member(a: Type, b: Type) -> bool:
    return isinstance(a, Choice) and isinstance(b, Choice) and not set(a.members).isdisjoint(b.members)


def _is_text_and_member(a: s.Expr, b: s.Expr) -> bool:
    """Not a choice beside a text in quotes, where a misspelt member would go unnoticed."""
    if isinstance(a, s.Text):
        return isinstance(b, s.Name) and b.kind == "member"
    return a.type is TEXT and isinstance(b.type, Choice)


def _has_order(type_: Type) -> bool:
    return isinstance(type_, Quantity) or type_ is UNKNOWN


def _has_equality(type_: Type) -> bool:
    return _has_order(type_) or isinstance(type_, Choice) or type_ in (BOOLEAN, TEXT)
