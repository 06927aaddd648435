"""Lists of unknown length, such as a design gives. One item stands for them all."""

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.aggregates import INDEX, highest, some, total
from voorschrift.revision.proof.algebra import ONE
from voorschrift.revision.proof.inputs import base_range
from voorschrift.revision.proof.reading import translate_as
from voorschrift.revision.proof.scopes import Setting
from voorschrift.revision.proof.terms import (
    UNBOUNDED,
    Real,
    Term,
    Truth,
    Untranslatable,
    all_of,
    negated,
    term,
)
from voorschrift.revision.proof.values import (
    AnyItem,
    Marks,
    Sealed,
    Symbolic,
    UnknownCall,
    hash_once,
    is_from_design,
    mark,
    type_shape,
    united,
)
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, ListOf, Record, Slot


def any_item(items: Sealed) -> AnyItem:
    if items.any_item:
        return items.any_item
    if isinstance(items.token, Term) and items.token.is_open:
        raise Untranslatable  # a list within an item
    if items.or_empty:
        item = any_item(items.or_empty[1])
        return item._replace(there=all_of(items.or_empty[0], item.there))
    call = UnknownCall(
        ("item", hash_once(type_shape(items.item.type))), [Symbolic(items.token), Symbolic(INDEX)]
    )
    value = _as_read(call, items.item, "") if is_from_design(items.token) else call.value(items.item.type)
    return AnyItem(items.token, term("unknown", [items.token, INDEX], ("has item", "")), value)


def _as_read(call: UnknownCall, slot: Slot, path: str) -> Symbolic:
    marks = mark("absent", slot.optional and call.part(f"{path}:absent"))
    match slot.type:
        case Record(fields):
            return Symbolic({x: _as_read(call, fields[x], f"{path}.{x}") for x in sorted(fields)}, marks)
        case ListOf(item):
            return Symbolic(Sealed(call.part(path, UNBOUNDED), Slot(item)), marks)
    return Symbolic(call.part(path, None if slot.type is BOOLEAN else base_range(slot)), marks)


def _lifted(item: AnyItem, marks: Marks) -> Marks:
    return {kind: some(item.source, all_of(item.there, truth)) for kind, truth in marks.items()}


def mapped(expr: s.Comprehension, whole: Symbolic, setting: Setting) -> Symbolic:
    """There is one `INDEX`, so no such loop may stand within another."""
    assert isinstance(whole.data, Sealed)
    loop, *others = expr.loops
    if others or loop.position or setting.looping is not None:
        raise Untranslatable
    item = any_item(whole.data)
    inner = setting.within(item.source).naming({loop.variable.text: item.value})
    condition = translate_as(loop.condition, BOOLEAN, inner) if loop.condition else Symbolic(True)
    marks = united(
        whole.marks, setting.after_any(whole.marks, _lifted(item, condition.marks)) if loop.condition else {}
    )
    made = AnyItem(item.source, all_of(item.there, condition.truth), inner.translate(expr.item))
    # No unknown function of its terms: lists that agree at one place need not be equal.
    form = UnknownCall("", [Symbolic(made.there), made.value])
    token = term("over", [item.source, *form.leaves], ("list", form.name), UNBOUNDED)
    return Symbolic(Sealed(token, Slot(expr.item.type), made), marks)


def is_filled(items: Sealed) -> Truth:
    item = any_item(items)
    return some(item.source, item.there)


def length(items: Sealed) -> Real:
    item = any_item(items)
    return total(item.source, item.there, ONE)


def reduced(name: str, whole: Symbolic, setting: Setting) -> Symbolic:
    assert isinstance(whole.data, Sealed)
    source, there, value = item = any_item(whole.data)
    marks = united(whole.marks, setting.after_any(whole.marks, _lifted(item, value.marks)))
    match name:
        case "any":
            return Symbolic(some(source, all_of(there, value.truth)), marks)
        case "all":
            return Symbolic(negated(some(source, all_of(there, negated(value.truth)))), marks)
        case "sum":
            return Symbolic(total(source, there, value.number), marks)
        case "min" | "max":
            sign = ONE if name == "max" else -ONE
            best = algebra.times(sign, highest(source, there, algebra.times(sign, value.number)))
            return Symbolic(best, marks).failing(negated(some(source, there)))
    raise Untranslatable
