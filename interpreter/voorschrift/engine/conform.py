"""Gives a value the full shape of the type that is declared for it."""

from dataclasses import replace

from voorschrift.columns.data import Column, placeholder
from voorschrift.columns.flags import Notice, flag
from voorschrift.engine.frame import Frame
from voorschrift.engine.whole import whole
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf, Record, Slot, Type


def evaluate_as(expr: s.Expr, type_: Type, frame: Frame) -> Column:
    column = frame.evaluate(expr)
    return column if expr.type is type_ else conform(column, type_, frame)


def call_arguments(call: s.Call, callee: s.Function | s.Table, frame: Frame) -> dict[str, Column]:
    written = arguments_by_name(call, callee.parameters)
    return {p.name.text: evaluate_declared(written[p.name.text], p, p.type, frame) for p in callee.parameters}


def evaluate_declared(expr: s.Expr, owner: s.Declaration | s.Parameter, type_: Type, frame: Frame) -> Column:
    """As the value of `owner`, which may be declared `integer`."""
    column = evaluate_as(expr, type_, frame)
    is_whole = s.is_integer(getattr(owner, "annotation", None))
    return whole(column, owner.name.text, expr.span) if is_whole else column


def conform(column: Column, type_: Type, frame: Frame) -> Column:
    """Fill in the fields that a record leaves out, and a placeholder where there is no value."""
    if column.data is None:
        return Column(placeholder(type_), column.flags)
    if isinstance(type_, ListOf):
        return Column(
            replace(column.lists, items=conform(column.lists.items, type_.item, frame)), column.flags
        )
    if isinstance(type_, Record):
        present = column.fields
        fields = {
            name: conform(present[name], slot.type, frame)
            if name in present
            else _left_out(name, slot, frame)
            for name, slot in type_.fields.items()
        }
        fields |= {name: whole(fields[name], name, None) for name, x in type_.fields.items() if x.whole}
        return Column(fields, column.flags)
    return column


def _left_out(name: str, slot: Slot, frame: Frame) -> Column:
    if slot.default:
        # A field's default is the same in every row, also in a list with another number of rows.
        return evaluate_as(slot.default, slot.type, frame)
    return Column(placeholder(slot.type), flag(Notice("absent", Phrase("`{0}` is not given", name))))
