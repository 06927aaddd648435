"""Checks values that are written out in full against the type that they must have."""

from fractions import Fraction

from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.parsing.builder import dotted_text
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount, rational
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Record,
    Type,
    describe,
)

_LARGEST = 10**300


def written_number(expr: s.Expr, wanted: Quantity, namespace: Namespace) -> float | None:
    """The number in the declared unit, which a bare number is taken to have."""
    written = amount(expr)
    if written is None:
        namespace.diagnostics.error(expr.span, f"expected {describe(wanted)}, written as a plain number")
        return None
    number, written_unit = written
    if written_unit:
        if not (unit := namespace.unit(written_unit)):
            return None
        if unit.dimension != wanted.unit.dimension:
            namespace.diagnostics.error(
                expr.span, f"expected {describe(wanted)}, not {describe(Quantity(unit))}"
            )
            return None
        number *= unit.scale / wanted.unit.scale
    if not isinstance(number, float) and abs(number) * max(Fraction(1), wanted.unit.scale) > _LARGEST:
        namespace.diagnostics.error(expr.span, "this number is too large to compute with")
        return None
    return float(number)


def check_literal(expr: s.Expr, wanted: Type, namespace: Namespace, *, in_design: bool = False) -> bool:
    """In a design, a unit parameter takes any unit, and a format takes whatever its reader does."""
    error = namespace.diagnostics.error
    expr.type = wanted
    match wanted, expr:
        case Quantity() as quantity, _:
            written = amount(expr)
            if in_design and quantity.unit.parameters and written and written[1]:
                return namespace.unit(written[1]) is not None
            return written_number(expr, quantity, namespace) is not None
        case Choice() as choice, s.Name() | s.Field() if text := dotted_text(expr):
            return is_member(text.rpartition(".")[2], choice, expr, namespace)
        case Choice() as choice, s.Text(value=member):
            return is_member(member, choice, expr, namespace)
        case ListOf(item), s.ListLiteral(items=items):
            results = [check_literal(each, item, namespace, in_design=in_design) for each in items]
            return all(results)
        case ListOf(), s.Text() if in_design:
            return True  # it names a table
        case Record(is_native=True), _ if in_design and _is_literal(expr):
            return True
        case Record() as record, s.RecordLiteral(base=None, bindings=bindings):
            results = [check_field(binding, record, namespace, in_design=in_design) for binding in bindings]
            return all(results)
    if wanted is TEXT and in_design and isinstance(expr, s.Name):
        return True  # a member fits a text
    if (wanted is TEXT and isinstance(expr, s.Text)) or (wanted is BOOLEAN and isinstance(expr, s.Boolean)):
        return True
    if wanted is not UNKNOWN:
        error(expr.span, f"expected {describe(wanted)}, written out in full")
    return False


def is_member(member: str, choice: Choice, place: s.Node, namespace: Namespace) -> bool:
    if member not in choice.members:
        hint = suggestion(member, choice.members) or f"it has {listing(choice.members)}"
        namespace.diagnostics.error(place.span, f"`{member}` is not a member of {choice.name}", hint=hint)
    return member in choice.members


def require_whole(expr: s.Expr, namespace: Namespace) -> None:
    """Of a number that is written out. One that is computed is held to this when it runs."""
    for each in expr.items if isinstance(expr, s.ListLiteral) else [expr]:
        if (value := rational(each)) is not None and value.denominator != 1:
            namespace.diagnostics.error(each.span, "expected a whole number")


def in_declared_unit(expr: s.Expr, wanted: Type) -> s.Expr:
    """A default, with the declared unit written behind its bare numbers."""
    match wanted, expr:
        case ListOf(item), s.ListLiteral():
            expr.items = [in_declared_unit(each, item) for each in expr.items]
        case Record(fields), s.RecordLiteral():
            for binding in (x for x in expr.bindings if x.name.text in fields):
                binding.value = in_declared_unit(binding.value, fields[binding.name.text].type)
        case Quantity(unit), _ if unit.terms and (value := rational(expr)):
            digits = expr.text if isinstance(expr, s.Number) else repr(float(abs(value))).removesuffix(".0")
            number = s.Number(expr.span, digits, s.UnitText(expr.span, unit.text))
            return number if value > 0 else s.Unary(expr.span, s.Word(expr.span, "-"), number)
    return expr


def check_field(binding: s.Binding, record: Record, namespace: Namespace, *, in_design: bool) -> bool:
    name = binding.name
    if name.text not in record.fields:
        hint = suggestion(name.text, record.fields)
        namespace.diagnostics.error(name.span, f"{describe(record)} has no field `{name.text}`", hint=hint)
        return False
    return check_literal(binding.value, record.fields[name.text].type, namespace, in_design=in_design)


def _is_literal(expr: s.Expr) -> bool:
    match expr:
        case s.ListLiteral():
            return all(map(_is_literal, expr.items))
        case s.RecordLiteral():
            return expr.base is None and all(_is_literal(binding.value) for binding in expr.bindings)
    return isinstance(expr, s.Text | s.Boolean | s.Name) or amount(expr) is not None
