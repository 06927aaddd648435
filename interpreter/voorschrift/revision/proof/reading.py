"""Inputs, and values in their declared shape. It follows `engine/inputs.py` and `conform.py`."""

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.inputs import admits
from voorschrift.revision.proof.scopes import Setting
from voorschrift.revision.proof.terms import Truth, negated
from voorschrift.revision.proof.values import (
    LACKS,
    Sealed,
    Symbolic,
    blank,
    chosen,
    hash_once,
    mark,
    marked_as,
    type_shape,
    unknown_number,
)
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Slot, Type


def translate_as(expr: s.Expr, type_: Type, setting: Setting) -> Symbolic:
    value = setting.translate(expr)
    return value if expr.type is type_ and value.data is not None else conform(value, type_, setting)


def translate_declared(
    expr: s.Expr, owner: s.Declaration | s.Parameter, type_: Type, setting: Setting
) -> Symbolic:
    value = translate_as(expr, type_, setting)
    return whole(value) if s.is_integer(getattr(owner, "annotation", None)) else value


def whole(value: Symbolic) -> Symbolic:
    match value.data:
        case list(entries):
            return Symbolic([(there, whole(item)) for there, item in entries], value.marks)
        case Sealed(token, item):
            return Symbolic(Sealed(unknown_number("whole", [Symbolic(token)]), Slot(item.type)), value.marks)
    return value.failing(negated(algebra.is_whole(value.number)))


def conform(value: Symbolic, type_: Type, setting: Setting) -> Symbolic:
    match value.data, type_:
        case None, _:
            return blank(type_).marked(value.marks)
        case list(entries), ListOf(item):
            return Symbolic([(there, conform(x, item, setting)) for there, x in entries], value.marks)
        case Sealed(token, slot), ListOf(item) if _holds_record(item):
            if (shape := type_shape(item)) != type_shape(slot.type):
                token = unknown_number(("as", hash_once(shape)), [Symbolic(token)])
                return Symbolic(Sealed(token, Slot(item)), value.marks)
        case dict(present), Record(slots):
            fields = {name: _field(present.get(name), slot, setting) for name, slot in slots.items()}
            return Symbolic(fields, value.marks)
    return value


def _holds_record(type_: Type) -> bool:
    return _holds_record(type_.item) if isinstance(type_, ListOf) else isinstance(type_, Record)


def _field(value: Symbolic | None, slot: Slot, setting: Setting) -> Symbolic:
    if value:
        value = conform(value, slot.type, setting)
    elif slot.default:
        value = translate_as(slot.default, slot.type, setting)
    else:
        value = blank(slot.type).marked(mark("absent"))
    return whole(value) if slot.whole else value


def input_value(symbol: Symbol, setting: Setting) -> Symbolic:
    value = supplied(symbol, setting)
    if symbol.module.parent:
        value = _within_range(value, symbol)
    if not (default := symbol.attributes.default):
        return value
    left_out = marked_as(value.marks, *(("absent", "empty") if symbol.supplier else LACKS))
    if left_out is False:
        return value
    return chosen(left_out, _within_range(translate_as(default, symbol.type, setting), symbol), value)


def is_given(symbol: Symbol, setting: Setting) -> Truth:
    as_it_stands = symbol in setting.rules.all_replaced or not symbol.attributes.default
    return negated(
        marked_as((setting.value(symbol) if as_it_stands else supplied(symbol, setting)).marks, *LACKS)
    )


def supplied(symbol: Symbol, setting: Setting) -> Symbolic:
    if symbol.supplier:
        return conform(setting.value(symbol.supplier), symbol.type, setting)
    translation, lack = setting.translation, "absent" if symbol.attributes.optional else "missing"
    if not (each := translation.inputs.get(symbol.design_key)):
        return blank(symbol.type).marked(mark(lack))
    return each.values[translation.side].marked(mark(lack, negated(each.given)))


def _within_range(value: Symbolic, symbol: Symbol) -> Symbolic:
    assert symbol.slot
    if isinstance(symbol.type, Quantity):
        return value.failing(negated(admits(symbol.slot, value.number)))
    return whole(value) if symbol.slot.whole else value
