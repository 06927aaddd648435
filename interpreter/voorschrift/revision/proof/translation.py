"""The term for each form of expression. It follows `engine/evaluator.py`, function for function."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from voorschrift.revision.proof import algebra, listing, lookups
from voorschrift.revision.proof.calls import TRANSLATORS
from voorschrift.revision.proof.functions import power
from voorschrift.revision.proof.inputs import DesignInput
from voorschrift.revision.proof.reading import input_value, translate_as, translate_declared, whole
from voorschrift.revision.proof.scopes import NoProof, Setting, Translation
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.proof.standins import model_call, standin
from voorschrift.revision.proof.terms import Real, Untranslatable, all_of, any_of, implies, negated
from voorschrift.revision.proof.values import Symbolic, chosen, compared, only_where, united
from voorschrift.revision.proof.verdicts import ruling
from voorschrift.revision.proof.vocabulary import is_known, require_known
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record


def begin(program: Program, side: int, inputs: Mapping[str, DesignInput], deadline: Deadline) -> Setting:
    require_known(program)
    return Setting(Translation(program, side, inputs, deadline, _translate, _compute))


def _translate(expr: s.Expr, setting: Setting) -> Symbolic:
    setting.translation.step()
    try:
        if type(expr) not in _FORMS or not is_known(expr) or expr.narrowed:
            raise Untranslatable
        value = _FORMS[type(expr)](expr, setting)
        if expr.guard:
            if algebra.has_infinity(value.number):
                raise Untranslatable
            value = value.failing(
                algebra.less(algebra.exact(expr.guard.limit), algebra.magnitude(value.number))
            )
    except ArithmeticError:
        return standin(expr, setting)
    return value


def _compute(symbol: Symbol, setting: Setting) -> Symbolic:
    declaration = symbol.declaration
    try:
        match declaration:
            case s.Input():
                return input_value(symbol, setting)
            case s.Let():
                return translate_declared(declaration.body, declaration, symbol.type, setting)
            case s.Condition():
                found = ruling(symbol, setting)
                return Symbolic(implies(found.applies, found.holds), found.marks)
    except ArithmeticError:
        pass
    raise NoProof("form", symbol.name)


def _number(expr: s.Number, setting: Setting) -> Symbolic:
    if math.isinf(expr.value):
        return Symbolic(math.inf)
    # As in the size of a degree, so that 180 degrees is pi.
    number = Fraction(math.pi) if float(expr.text) == math.pi else Fraction(expr.text)
    return Symbolic(algebra.times(number, expr.unit.scale))


def _name(expr: s.Name, setting: Setting) -> Symbolic:
    if expr.kind == "local":
        return setting.local[expr.text]
    if not expr.target:
        return Symbolic(algebra.label(expr.last))
    if isinstance(table := expr.target.declaration, s.Table):
        return lookups.as_list(table)
    return setting.value(expr.target)


def _field(expr: s.Field, setting: Setting) -> Symbolic:
    return _field_of(setting.translate(expr.record), expr.name.text, setting)


def _field_of(record: Symbolic, name: str, setting: Setting) -> Symbolic:
    field = record.fields[name]
    return Symbolic(
        field.data, united(record.marks, setting.after(record.marks, field.marks, lambda _: False))
    )


def _unary(expr: s.Unary, setting: Setting) -> Symbolic:
    operand = setting.translate(expr.operand)
    match expr.operator.text:
        case "not":
            return Symbolic(negated(operand.truth), operand.marks)
        case "-":
            return Symbolic(algebra.times(-algebra.ONE, operand.number), operand.marks)
        case "+":
            return operand
    raise Untranslatable


_ARITHMETIC: dict[str, Callable[[Real, Real], Real]] = {
    "+": algebra.plus,
    "-": algebra.minus,
    "*": algebra.times,
    "/": algebra.divided,
}


def _binary(expr: s.Binary, setting: Setting) -> Symbolic:
    sign = expr.operator.text
    if isinstance(expr.type, ListOf) and sign == "+":
        left, right = (translate_as(x, expr.type, setting) for x in (expr.left, expr.right))
        return Symbolic(listing.entries_of(left) + listing.entries_of(right), united(left.marks, right.marks))
    left, right = setting.translate(expr.left), setting.translate(expr.right)
    if sign in ("and", "or"):
        undecided = left.truth if sign == "and" else negated(left.truth)
        more = setting.branch(left, undecided, right.marks, forced=left.marks.get("missing", False))
        return Symbolic(
            (all_of if sign == "and" else any_of)(left.truth, right.truth), united(left.marks, more)
        )
    if sign == "in":
        hits = (all_of(there, compared("==", item, left)) for there, item in listing.entries_of(right))
        return Symbolic(any_of(*hits), united(left.marks, listing.with_items(right, setting)))
    marks = united(left.marks, right.marks)
    if sign == "^":
        number, undefined = power(left.number, right.number)
        return Symbolic(number, marks).failing(undefined)
    if sign not in _ARITHMETIC or not isinstance(expr.type, Quantity):
        raise Untranslatable
    result = Symbolic(_ARITHMETIC[sign](left.number, right.number), marks)
    return result.failing(sign == "/" and algebra.equal(right.number, algebra.ZERO))


def _relation(expr: s.Relation, setting: Setting) -> Symbolic:
    operands = [setting.translate(operand) for operand in expr.operands]
    steps = (compared(x.text, *sides) for x, sides in zip(expr.operators, pairwise(operands), strict=True))
    return Symbolic(all_of(*steps), united(*(operand.marks for operand in operands)))


def _conditional(expr: s.If, setting: Setting) -> Symbolic:
    condition = setting.translate(expr.condition)
    if isinstance(condition.truth, bool) and condition.faulty is False:
        taken = expr.then if condition.truth else expr.otherwise
        return translate_as(taken, expr.type, setting).marked(condition.marks)
    then, otherwise = (translate_as(x, expr.type, setting) for x in (expr.then, expr.otherwise))
    found = chosen(condition.truth, then, otherwise)
    # After a fault in the condition, the engine computes the last branch alone, and may keep its flags.
    anyway = only_where(setting.accident(condition.truth, condition.faulty), otherwise.marks)
    marks = setting.after(condition.marks, found.marks, lambda kind: anyway.get(kind, False))
    return Symbolic(found.data, united(condition.marks, marks))


def _call(expr: s.Call, setting: Setting) -> Symbolic:
    if not (symbol := expr.function.target):
        translator, options = TRANSLATORS.get(expr.function.text, (None, set()))
        if not translator or not {binding.name.text for binding in expr.named} <= options:
            raise Untranslatable
        return translator(expr, setting)
    callee = symbol.declaration
    assert isinstance(callee, s.Function | s.Table)
    written = arguments_by_name(expr, callee.parameters)
    arguments = {
        x.name.text: translate_declared(written[x.name.text], x, x.type, setting) for x in callee.parameters
    }
    if isinstance(callee, s.Table):
        row = lookups.look_up(callee, arguments)
        return _field_of(row, s.GRID_VALUE, setting) if callee.across else row
    if callee.body:
        return translate_declared(callee.body, callee, symbol.type, replace(setting, local=arguments))
    return model_call(expr, symbol, arguments, setting)


def _record(expr: s.RecordLiteral, setting: Setting) -> Symbolic:
    assert isinstance(expr.type, Record)
    slots = expr.type.fields
    fields = {b.name.text: translate_as(b.value, slots[b.name.text].type, setting) for b in expr.bindings}
    fields |= {name: whole(field) for name, field in fields.items() if slots[name].whole}
    base = setting.translate(expr.base) if expr.base else Symbolic({})
    return Symbolic(base.fields | fields, base.marks)


def _with(expr: s.With, setting: Setting) -> Symbolic:
    targets = [(binding.name.target, binding.value) for binding in expr.bindings]
    values = {x: translate_declared(value, x.declaration, x.type, setting) for x, value in targets if x}
    return setting.replacing(values).translate(expr.body)


def _where(expr: s.Where, setting: Setting) -> Symbolic:
    for binding in expr.bindings:
        setting = setting.naming({binding.name.text: setting.translate(binding.value)})
    return setting.translate(expr.body)


def _solve(expr: s.Solve, setting: Setting) -> Symbolic:
    """All that is known of a root is that it lies in the range."""
    lower, upper = (setting.translate(end).number for end in (expr.lower, expr.upper))
    root = standin(expr, setting)
    return Symbolic(algebra.least(algebra.greatest(root.number, lower), upper), root.marks)


_FORMS: dict[type[s.Expr], Callable[[Any, Setting], Symbolic]] = {
    s.Number: _number,
    s.Text: lambda expr, setting: Symbolic(algebra.label(expr.value)),
    s.Boolean: lambda expr, setting: Symbolic(expr.value),
    s.Name: _name,
    s.Field: _field,
    s.Unary: _unary,
    s.Binary: _binary,
    s.Relation: _relation,
    s.If: _conditional,
    s.Call: _call,
    s.ListLiteral: listing.literal,
    s.Comprehension: listing.comprehension,
    s.RecordLiteral: _record,
    s.With: _with,
    s.Where: _where,
    s.Solve: _solve,
}
