"""The value of each form of expression, for all rows of a frame at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, choose
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import EVERY_ROW, both, either, merged, only_in, rows_with, with_fault
from voorschrift.engine import lists, tables
from voorschrift.engine.arithmetic import compare, operate
from voorschrift.engine.branches import evaluate_where, symbol_flags
from voorschrift.engine.budget import STEP, Budget
from voorschrift.engine.builtins import BUILTINS
from voorschrift.engine.conditions import judge
from voorschrift.engine.conform import call_arguments, evaluate_as, evaluate_declared
from voorschrift.engine.frame import Frame, Run, Settings
from voorschrift.engine.inputs import input_value
from voorschrift.engine.members import as_members
from voorschrift.engine.native import call_native
from voorschrift.engine.replacing import frame_with
from voorschrift.engine.solve import solve
from voorschrift.engine.whole import whole
from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, ListOf, Record


def start(program: Program, designs: Designs, settings: Settings) -> Frame:
    """The outermost frame. Nothing is computed until a value is asked for."""
    run = Run(program, designs, settings, _evaluate, _compute, Budget.for_samples(designs.size))
    return Frame(run, designs.size, Budget.for_rules(designs.size, designs.item_count))


def _evaluate(expr: s.Expr, frame: Frame) -> Column:
    frame.budget.spend(STEP + frame.size, expr.span)
    column = _costly(expr, frame) if expr.costly else _RULES[type(expr)](expr, frame)
    if expr.narrowed:
        return as_members(column, expr.type, expr.span)
    return _guarded(column, expr, expr.guard) if expr.guard else column


def _guarded(column: Column, expr: s.Expr, guard: s.Guard) -> Column:
    size = np.abs(column.array)
    text = Phrase("`{0}` is {}, a bare number, but meets a value in [{1}]", expression_text(expr), guard.unit)
    text += Phrase("; declare it with [{0}]", guard.unit)
    too_large = np.asarray((size > guard.limit) & np.isfinite(size))
    return Column(column.data, with_fault(column.flags, too_large, text, expr.span, column.array))


def _costly(expr: s.Expr, frame: Frame) -> Column:
    if frame.steady and not expr.varies:
        return frame.steady.frame.evaluate(expr).take(frame.steady.rows)
    if expr not in frame.known:
        frame.known[expr] = _RULES[type(expr)](expr, frame)
    return frame.known[expr]


def _compute(symbol: Symbol, frame: Frame) -> Column:
    frame.run.applied.add(symbol)
    declaration = symbol.declaration
    flags = symbol_flags(symbol, frame)
    match declaration:
        case s.Input():
            return input_value(symbol, frame, flags)
        case s.Let():
            return evaluate_declared(declaration.body, declaration, symbol.type, frame).flagged(flags)
        case s.Random():
            from voorschrift.engine.random.variables import drawn_value

            return drawn_value(symbol, frame).flagged(flags)
        case s.Table():
            return tables.as_list(declaration, frame.run.settings.trace).flagged(flags)
    judgement = judge(symbol, frame)
    return Column(judgement.holds | ~judgement.applies, merged(judgement.flags, flags))


def _name(expr: s.Name, frame: Frame) -> Column:
    if expr.kind == "local":
        return frame.local(expr.text)
    return frame.value(expr.target) if expr.target else Column(Coded.constant(expr.last))


def _field(expr: s.Field, frame: Frame) -> Column:
    record = frame.evaluate(expr.record)
    field = record.fields[expr.name.text]
    # The fields of a record that is in fault are placeholders, with nothing to add.
    return Column(field.data, merged(record.flags, only_in(~rows_with(record.flags), field.flags)))


def _unary(expr: s.Unary, frame: Frame) -> Column:
    if expr.operator.text == "not":
        operand = evaluate_as(expr.operand, BOOLEAN, frame)
        return Column(~operand.array, operand.flags)
    operand = frame.evaluate(expr.operand)
    return Column(-operand.array, operand.flags) if expr.operator.text == "-" else operand


def _binary(expr: s.Binary, frame: Frame) -> Column:
    sign, span = expr.operator.text, expr.operator.span
    if sign in ("and", "or"):
        left = evaluate_as(expr.left, BOOLEAN, frame)
        undecided = left.array if sign == "and" else ~left.array
        right = evaluate_where(
            either(undecided, rows_with(left.flags, ("missing",))), expr.right, BOOLEAN, frame
        )
        result = both(left.array, right.array) if sign == "and" else either(left.array, right.array)
        return Column(result, merged(left.flags, right.flags))
    if isinstance(expr.type, ListOf):
        return lists.joined([evaluate_as(x, expr.type, frame) for x in (expr.left, expr.right)], frame, span)
    left, right = frame.evaluate(expr.left), frame.evaluate(expr.right)
    if sign == "in":
        return lists.contains(right, left, frame, span)
    if expr.type is TEXT:
        return Column(_joined_text(left.coded, right.coded, frame, span), merged(left.flags, right.flags))
    return operate(sign, left, right, expr.type, span)


def _joined_text(left: Coded, right: Coded, frame: Frame, span: Span) -> Coded:
    width = len(right.values)
    pairs, codes = np.unique_inverse(left.codes.astype(np.intp) * width + right.codes.astype(np.intp))
    longest = sum(max(len(str(text)) for text in side.values) for side in (left, right))
    if longest > limits.TEXT_LENGTH:
        raise VoorschriftError(
            f"{span}: this text is longer than the limit of {limits.TEXT_LENGTH:,} characters"
        )
    frame.budget.spend(pairs.size * (STEP // 4 + longest * 4), span)
    texts = Coded.of([f"{left.values[pair // width]}{right.values[pair % width]}" for pair in pairs])
    return Coded(texts.codes[codes], texts.values)


def _comparison(expr: s.Relation, frame: Frame) -> Column:
    operands = [frame.evaluate(operand) for operand in expr.operands]
    holds = EVERY_ROW
    for at, operator in enumerate(expr.operators):
        step = compare(operator.text, operands[at], operands[at + 1])
        holds = holds & step if at else step
    return Column(holds, merged(*[operand.flags for operand in operands]))


def _conditional(expr: s.If, frame: Frame) -> Column:
    condition = evaluate_as(expr.condition, BOOLEAN, frame)
    sound = ~rows_with(condition.flags)
    then = evaluate_where(both(condition.array, sound), expr.then, expr.type, frame)
    otherwise = evaluate_where(~both(condition.array, sound), expr.otherwise, expr.type, frame)
    return choose(condition.array, then, otherwise).flagged(condition.flags)


def _call(expr: s.Call, frame: Frame) -> Column:
    symbol = expr.function.target
    if not symbol:
        return BUILTINS[expr.function.text](expr, frame)
    frame.run.applied.add(symbol)
    callee = symbol.declaration
    assert isinstance(callee, s.Function | s.Table)
    arguments = call_arguments(expr, callee, frame)
    if isinstance(callee, s.Table):
        result = tables.look_up(callee, [*arguments.values()], expr.span, frame.run.settings.trace)
    elif callee.body:
        result = evaluate_declared(callee.body, callee, symbol.type, frame.inner(local=arguments))
    else:
        result = call_native(symbol, [*arguments.values()], frame, expr.span)
    return result.flagged(symbol_flags(symbol, frame))


def _record(expr: s.RecordLiteral, frame: Frame) -> Column:
    assert isinstance(expr.type, Record)
    slots = expr.type.fields
    fields = {b.name.text: evaluate_as(b.value, slots[b.name.text].type, frame) for b in expr.bindings}
    fields |= {name: whole(x, name, expr.span) for name, x in fields.items() if slots[name].whole}
    base = frame.evaluate(expr.base) if expr.base else Column({})
    return Column(base.fields | fields, base.flags)


def _where(expr: s.Where, frame: Frame) -> Column:
    for binding in expr.bindings:
        frame = frame.inner(local={binding.name.text: frame.evaluate(binding.value)})
    return frame.evaluate(expr.body)


_RULES: dict[type[s.Expr], Callable[[Any, Frame], Column]] = {
    s.Number: lambda expr, frame: Column(np.asarray(expr.value)),
    s.Text: lambda expr, frame: Column(Coded.constant(expr.value)),
    s.Boolean: lambda expr, frame: Column(np.asarray(expr.value)),
    s.Name: _name,
    s.Field: _field,
    s.Unary: _unary,
    s.Binary: _binary,
    s.Relation: _comparison,
    s.If: _conditional,
    s.Call: _call,
    s.ListLiteral: lists.literal,
    s.Comprehension: lists.comprehension,
    s.RecordLiteral: _record,
    s.With: lambda expr, frame: frame_with(expr, frame).evaluate(expr.body),
    s.Where: _where,
    s.Solve: solve,
}
