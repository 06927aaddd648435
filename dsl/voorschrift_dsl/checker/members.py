"""A text is a member of a choice where a member is wanted: one in quotes at load, another for each design."""

from dataclasses import replace

from voorschrift_dsl.checker.constants import is_member
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import NEVER, TEXT, UNKNOWN, Choice, ListOf, Record, Type, join


@deep
def read_as_members(expr: s.Expr, wanted: Type, namespace: Namespace) -> None:
    """Gives the texts in an inferred expression the choice that `wanted` has there."""
    match wanted, expr:
        case Choice() as choice, s.Text(value=member) if expr.type is TEXT:
            whole = choice.declared or choice
            fits = is_member(member, whole, expr, namespace)
            expr.type = Choice(whole.name, (member,), whole) if fits else UNKNOWN
        case Choice() | ListOf() | Record(), s.If():
            expr.type = _common([expr.then, expr.otherwise], wanted, namespace) or expr.type
        case Choice() | ListOf() | Record(), s.With(body=body) | s.Where(body=body) | s.OptionalItem(
            item=body
        ):
            expr.type = _common([body], wanted, namespace) or expr.type
        case ListOf(item), s.ListLiteral() | s.Comprehension():
            common = _common(expr.items if isinstance(expr, s.ListLiteral) else [expr.item], item, namespace)
            expr.type = ListOf(common) if common else expr.type
        case Record(fields), s.RecordLiteral(type=Record(name="") as own, bindings=bindings):
            slots = dict(own.fields)
            for binding in (x for x in bindings if x.name.text in fields):
                name, before = binding.name.text, binding.value.type
                read_as_members(binding.value, fields[name].type, namespace)
                if binding.value.type is not before:
                    slots[name] = replace(slots[name], type=binding.value.type)
            expr.type = Record(slots)
        case _:
            if (narrow := _narrowed(expr.type, wanted)) is not expr.type:
                expr.type, expr.narrowed = narrow, True


def _narrowed(actual: Type, wanted: Type) -> Type:
    """`actual` itself if it has no text where `wanted` has a choice."""
    match actual, wanted:
        case _, Choice() as choice if actual is TEXT:
            return choice.declared or choice
        case ListOf(item), ListOf(wanted_item):
            narrow = _narrowed(item, wanted_item)
            return actual if narrow is item else ListOf(narrow)
        case Record(own), Record(fields):
            changed = {
                name: replace(slot, type=narrow)
                for name, slot in own.items()
                if name in fields and (narrow := _narrowed(slot.type, fields[name].type)) is not slot.type
            }
            return Record(own | changed) if changed else actual
    return actual


def _common(parts: list[s.Expr], wanted: Type, namespace: Namespace) -> Type | None:
    common: Type | None = NEVER
    for part in parts:
        read_as_members(part, wanted, namespace)
        common = common and join(common, part.type)
    return common
