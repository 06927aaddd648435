"""The type of each form of expression."""

import math
from collections.abc import Callable
from typing import Any

from voorschrift_dsl.checker.annotations import bounded
from voorschrift_dsl.checker.calls import call_type
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.checker.operators import binary_type, comparison_type, unary_type
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NEVER,
    NUMBER,
    TEXT,
    UNKNOWN,
    ListOf,
    Quantity,
    Record,
    Slot,
    Type,
    describe,
    fits,
    settled,
)


def expression_type(context: Context, expr: s.Expr) -> Type:
    return bounded(_RULES[type(expr)](context, expr), expr, context.namespace)


def _number(context: Context, expr: s.Number) -> Type:
    value = float(expr.text)
    if not (unit := context.namespace.unit(expr.written_unit) if expr.written_unit else expr.unit):
        return UNKNOWN
    expr.unit, expr.value = unit, unit.to_base(value)
    if math.isinf(expr.value) and expr.text != "inf":
        return context.error(expr.span, "this number is too large to compute with")
    return Quantity(unit, free=not unit.terms and (value == 0 or math.isinf(value)))


def _name(context: Context, expr: s.Name) -> Type:
    if expr.kind == "local":
        return context.local[expr.text]
    return expr.target.type if expr.target else expr.type


def _field(context: Context, expr: s.Field) -> Type:
    record, name = context.infer(expr.record), expr.name
    if record is UNKNOWN:
        return UNKNOWN
    fields = record.fields if isinstance(record, Record) else {}
    if name.text not in fields:
        hint = suggestion(name.text, fields) or (f"it has {listing(list(fields))}" if fields else None)
        owner = "this record" if isinstance(record, Record) and not record.name else describe(record)
        return context.error(name.span, f"{owner} has no field `{name.text}`", hint=hint)
    return fields[name.text].type


def _conditional(context: Context, expr: s.If) -> Type:
    context.expect(expr.condition, BOOLEAN, "a condition")
    context.infer(expr.then)
    context.infer(expr.otherwise)
    return context.common([expr.then, expr.otherwise], None, "one branch gives {} and the other {}")


def _list(context: Context, expr: s.ListLiteral) -> Type:
    for item in expr.items:
        context.infer(item)
    return ListOf(
        context.common(expr.items, None, "a list cannot hold both {} and {}") if expr.items else NEVER
    )


def _optional_item(context: Context, expr: s.OptionalItem) -> Type:
    context.expect(expr.condition, BOOLEAN, "a condition")
    return context.infer(expr.item)


def _comprehension(context: Context, expr: s.Comprehension) -> Type:
    for loop in expr.loops:
        context.infer(loop.items)
        context = context.binding(loop.variable.text, context.item(loop.items, "`for`"))
        if loop.position:
            if loop.position.text == loop.variable.text:
                context.error(loop.position.span, "an item and its position need different names")
            context = context.binding(loop.position.text, NUMBER)
        if loop.condition:
            context.expect(loop.condition, BOOLEAN, "a condition")
    return ListOf(context.infer(expr.item))


def check_each_item(each: s.Comprehension, context: Context) -> None:
    context.infer(each)
    context.require(each.item, BOOLEAN, "a check")


def _record(context: Context, expr: s.RecordLiteral) -> Type:
    _each_once(context, expr.bindings, plain=True)
    given = {binding.name.text: Slot(context.infer(binding.value)) for binding in expr.bindings}
    if not expr.base:
        return Record(given)
    base = context.infer(expr.base)
    if not isinstance(base, Record):
        return UNKNOWN if base is UNKNOWN else context.error(expr.base.span, "`...` needs a record")
    for binding in expr.bindings:
        if slot := base.fields.get(binding.name.text):
            context.require(binding.value, slot.type, f"`{binding.name.text}`")
    added = {name: slot for name, slot in given.items() if name not in base.fields}
    return Record(base.fields | added) if added else base


def _replaced(context: Context, expr: s.With) -> Type:
    _each_once(context, expr.bindings, plain=False)
    read = reads(expr.body)
    for binding in expr.bindings:
        name = binding.name
        context.expect(binding.value, name.target.type if name.target else UNKNOWN, f"`{name.text}`")
        if name.target and name.target not in read:
            message = f"replacing `{name.text}` changes nothing here"
            hint = "`with` acts on the sum to its left; put brackets round a comparison or an `if`"
            context.namespace.diagnostics.warning(name.span, message, hint=hint)
    return context.infer(expr.body)


def _where(context: Context, expr: s.Where) -> Type:
    _each_once(context, expr.bindings, plain=True)
    for binding in expr.bindings:
        context = context.binding(binding.name.text, settled(context.infer(binding.value)))
    return context.infer(expr.body)


def _each_once(context: Context, bindings: list[s.Binding], *, plain: bool) -> None:
    seen: set[str] = set()
    for binding in bindings:
        name = binding.name
        if name.text in seen:
            context.error(name.span, f"`{name.text}` is given twice")
        elif plain and "." in name.text:
            context.error(name.span, "this name cannot hold a dot")
        seen.add(name.text)


def _solve(context: Context, expr: s.Solve) -> Type:
    parts = [part for part in (expr.lower, expr.upper, expr.within) if part]
    for part in parts:
        context.infer(part)
    quantities = [context.quantity(part, "`solve`") for part in parts]
    root: Type = UNKNOWN
    if all(quantities):
        root = context.common(parts, None, "a range cannot hold both {} and {}")
    if (target := expr.variable.target) and root is not UNKNOWN:
        if not fits(root, target.type):
            message = f"`{target.name}` is {describe(target.type)}, but this range holds {describe(root)}"
            context.error(expr.variable.span, message)
        root = target.type
    expr.variable.type = root = settled(root)
    context.binding(expr.variable.text, root).expect(expr.condition, BOOLEAN, "what `solve` must satisfy")
    return root


_RULES: dict[type[s.Expr], Callable[[Context, Any], Type]] = {
    s.Number: _number,
    s.Text: lambda context, expr: TEXT,
    s.Boolean: lambda context, expr: BOOLEAN,
    s.Name: _name,
    s.Field: _field,
    s.Unary: unary_type,
    s.Binary: binary_type,
    s.Relation: comparison_type,
    s.If: _conditional,
    s.Call: call_type,
    s.ListLiteral: _list,
    s.OptionalItem: _optional_item,
    s.Comprehension: _comprehension,
    s.RecordLiteral: _record,
    s.With: _replaced,
    s.Where: _where,
    s.Solve: _solve,
}
