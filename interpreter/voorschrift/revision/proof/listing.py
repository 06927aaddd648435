"""Lists whose items can be told one by one. It follows `engine/lists.py`."""

from fractions import Fraction
from functools import reduce

from voorschrift.revision.proof import algebra, sealed
from voorschrift.revision.proof.algebra import ONE, ZERO, number_if
from voorschrift.revision.proof.reading import conform, translate_as
from voorschrift.revision.proof.scopes import Setting
from voorschrift.revision.proof.terms import Real, Truth, Untranslatable, all_of, any_of, implies, negated
from voorschrift.revision.proof.values import (
    Entries,
    Marks,
    Sealed,
    Symbolic,
    blank,
    chosen,
    only_where,
    united,
)
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, ListOf

_MOST_ITEMS = 64


def entries_of(value: Symbolic) -> Entries:
    if value.data is None:
        return []
    if not isinstance(value.data, list) or len(value.data) > _MOST_ITEMS:
        raise Untranslatable
    return [(there, item) for there, item in value.data if there is not False]


def with_items(value: Symbolic, setting: Setting) -> Marks:
    """The marks of a list, and of its items."""
    items = united(*(only_where(there, item.marks) for there, item in entries_of(value)))
    return united(value.marks, setting.after_any(value.marks, items))


def literal(expr: s.ListLiteral, setting: Setting) -> Symbolic:
    assert isinstance(expr.type, ListOf)
    entries: Entries = []
    marks = []
    for item in expr.items:
        condition = Symbolic(True)
        if isinstance(item, s.OptionalItem):
            condition, item = translate_as(item.condition, BOOLEAN, setting), item.item
        marks.append(condition.marks)
        entries.append((condition.truth, translate_as(item, expr.type.item, setting)))
    return Symbolic(entries, united(*marks))


def _positions(entries: Entries) -> list[Real]:
    positions: list[Real] = [ZERO]
    for there, _ in entries:
        positions.append(algebra.plus(positions[-1], number_if(there, ONE, ZERO)))
    return positions


def comprehension(expr: s.Comprehension, setting: Setting) -> Symbolic:
    turns: list[tuple[Truth, Setting]] = [(True, setting)]
    marks: Marks = {}
    for loop in expr.loops:
        outer, turns, of_lists, of_conditions = turns, [], [], []
        for reached, around in outer:
            items = around.translate(loop.items)
            if isinstance(items.data, Sealed) and loop is expr.loops[0]:
                return sealed.mapped(expr, items, setting)
            of_lists.append(only_where(reached, items.marks))
            entries = entries_of(items)
            positions = _positions(entries)[1:] if loop.position else [ZERO] * len(entries)
            for (there, item), position in zip(entries, positions, strict=True):
                inner = around.naming(dict(zip(loop.names, [item, Symbolic(position)], strict=False)))
                condition = translate_as(loop.condition, BOOLEAN, inner) if loop.condition else Symbolic(True)
                of_conditions.append(only_where(all_of(reached, there), condition.marks))
                if (kept := all_of(reached, there, condition.truth)) is not False:
                    turns.append((kept, inner))
            if len(turns) > _MOST_ITEMS:
                raise Untranslatable
        marks = united(marks, setting.after_any(marks, united(*of_lists)))
        marks = united(marks, setting.after_any(marks, united(*of_conditions)) if loop.condition else {})
    return Symbolic([(kept, inner.translate(expr.item)) for kept, inner in turns], marks)


def is_filled(value: Symbolic) -> Truth:
    if isinstance(value.data, Sealed):
        return sealed.is_filled(value.data)
    return any_of(*(there for there, _ in entries_of(value)))


def reduced(name: str, value: Symbolic, setting: Setting) -> Symbolic:
    if isinstance(value.data, Sealed):
        return sealed.reduced(name, value, setting)
    entries, marks = entries_of(value), with_items(value, setting)
    if name == "all":
        return Symbolic(all_of(*(implies(there, item.truth) for there, item in entries)), marks)
    if name == "any":
        return Symbolic(any_of(*(all_of(there, item.truth) for there, item in entries)), marks)
    if name in ("sum", "product"):
        join, neutral = (algebra.plus, ZERO) if name == "sum" else (algebra.times, ONE)
        numbers = [number_if(there, item.number, neutral) for there, item in entries]
        return Symbolic(reduce(join, [neutral, *numbers]), marks)
    better = algebra.least if name == "min" else algebra.greatest
    best: Real = ZERO
    has_one: Truth = False
    for there, item in entries:
        best = number_if(there, number_if(has_one, better(best, item.number), item.number), best)
        has_one = any_of(has_one, there)
    return Symbolic(best, marks).failing(negated(has_one))


def count(call: s.Call, setting: Setting) -> Symbolic:
    value = setting.translate(call.arguments[0])
    if isinstance(value.data, Sealed):
        return Symbolic(sealed.length(value.data), value.marks)
    return Symbolic(_positions(entries_of(value))[-1], value.marks)


def item(call: s.Call, setting: Setting) -> Symbolic:
    value, *written = (setting.translate(argument) for argument in call.arguments)
    entries = entries_of(value)
    _, *positions = counts = _positions(entries)
    at = written[0] if written else Symbolic(counts[-1] if call.function.text == "last" else ONE)
    hits = [
        all_of(there, algebra.equal(at.number, x)) for (there, _), x in zip(entries, positions, strict=True)
    ]
    return _picked(hits, entries, united(value.marks, at.marks), call, setting)


def _picked(hits: list[Truth], entries: Entries, marks: Marks, call: s.Call, setting: Setting) -> Symbolic:
    """The first item that is hit."""
    found = blank(call.type)
    for hit, (_, each) in reversed([*zip(hits, entries, strict=True)]):
        found = chosen(hit, conform(each, call.type, setting), found)
    picked = Symbolic(found.data, marks).failing(negated(any_of(*hits)))
    return picked.marked(setting.after_any(marks, found.marks))


def extreme_item(call: s.Call, setting: Setting) -> Symbolic:
    value, by = setting.translate(call.arguments[0]), call.option("by")
    keys: Entries = []
    for there, each in (entries := entries_of(value)):
        if formula := call.item_formula:
            keys.append((there, setting.naming({s.ITEM: each}).translate(formula)))
        else:
            assert isinstance(by, s.Name)
            keys.append((there, each.fields[by.text].marked(each.marks)))
    best = reduced(call.function.text, Symbolic(keys, value.marks), setting)
    hits = [all_of(there, algebra.equal(key.number, best.number)) for there, key in keys]
    return _picked(hits, entries, best.marks, call, setting)


def sequence(call: s.Call, setting: Setting) -> Symbolic:
    first, last = (setting.translate(argument) for argument in call.arguments)
    low, high = algebra.bounds_of(first.number)[0], algebra.bounds_of(last.number)[1]
    if not isinstance(low, Fraction) or not isinstance(high, Fraction) or high - low >= _MOST_ITEMS:
        raise Untranslatable
    numbers = map(Fraction, range(int(low) - 1, int(high) + 2))
    entries: Entries = [
        (all_of(algebra.at_most(first.number, x), algebra.at_most(x, last.number)), Symbolic(x))
        for x in numbers
    ]
    is_whole = all_of(algebra.is_whole(first.number), algebra.is_whole(last.number))
    return Symbolic(entries_of(Symbolic(entries)), united(first.marks, last.marks)).failing(negated(is_whole))
