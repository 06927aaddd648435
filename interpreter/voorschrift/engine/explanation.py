"""The tree behind a value. It is built after the run, for one design, by asking the same evaluator."""

from dataclasses import dataclass, field

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import FAULTS, notices_at, pick, rows_with
from voorschrift.columns.plain import Value, all_flags, value_at
from voorschrift.engine import tables
from voorschrift.engine.conditions import judge
from voorschrift.engine.conform import call_arguments
from voorschrift.engine.frame import Frame
from voorschrift.engine.inputs import is_given
from voorschrift.engine.messages import notice_message
from voorschrift.engine.replacing import frame_with
from voorschrift.engine.solve import at_trial
from voorschrift_dsl.checker.analyses import is_analysis
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.checker.distributions import is_distribution
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Record, Type


@dataclass(eq=False)
class Step:
    """One value, with the formula that gave it and the steps that the formula reads."""

    title: str
    value: Value
    symbol: Symbol | None = None
    formula: s.Expr | None = None
    numbers: dict[s.Expr, Value] = field(default_factory=dict)  # for the parts of the formula
    branches: dict[s.Expr, bool] = field(default_factory=dict)  # the conditions that steered it
    rows: list[s.TableRow] = field(default_factory=list)  # of a table that was looked up
    origin: str = ""  # `input`, `default`, `not given`, `replaced` or `random`
    item: str | int | None = None  # that a check for each item is shown for: the one that governs
    faults: list[str] = field(default_factory=list)
    steps: list["Step"] = field(default_factory=list)


class Explainer:
    """A value that is read twice is the same `Step` in both places."""

    def __init__(self, frame: Frame, row: int, *, deep: bool = True) -> None:
        self.deep = deep  # else only the first step has its formula
        self.frame = frame if frame.size == 1 else frame.inner(np.array([row]))
        self.units = frame.run.designs.units_at(row)
        self.made: dict[tuple[Symbol, Frame], Step] = {}

    def explain(self, symbol: Symbol) -> Step:
        return self._symbol(symbol, self.frame)

    def _step(
        self, title: str, column: Column, type_: Type, frame: Frame, symbol: Symbol | None = None
    ) -> Step:
        notices = [n for n in notices_at(all_flags(column, type_, 1), 0) if n.kind in FAULTS]
        faults = [notice_message(notice, frame.run.program).text for notice in notices]
        return Step(title, value_at(column, type_, 0, self.units), symbol, faults=faults)

    @deep
    def _symbol(self, symbol: Symbol, frame: Frame) -> Step:
        while frame is not self.frame and frame.parent and frame.inherits(symbol):
            frame = frame.parent
        if symbol.supplier and symbol not in frame.replaced and pick(is_given(symbol, frame), 0):
            return self._symbol(symbol.supplier, frame)
        if (symbol, frame) in self.made:
            return self.made[symbol, frame]
        if symbol.varies - frame.all_replaced and symbol not in frame.replaced:
            return self._random(symbol, frame)
        step = self.made[symbol, frame] = self._step(
            symbol.name, frame.value(symbol), symbol.type, frame, symbol
        )
        declaration, attributes = symbol.declaration, symbol.attributes
        if not self.deep and len(self.made) > 1:
            return step
        if symbol in frame.replaced:
            step.origin = "replaced"
        elif attributes.optional and not pick(is_given(symbol, frame), 0):
            step.origin, step.faults = "not given", []
        elif isinstance(declaration, s.Input):
            defaulted = attributes.default and not pick(is_given(symbol, frame), 0)
            step.origin = "default" if defaulted else "input"
            if defaulted and attributes.default and reads(attributes.default):
                self._derive(step, attributes.default, frame)
        elif isinstance(declaration, s.Let | s.Condition) and (
            not attributes.when or self._branch(step, attributes.when, frame)
        ):
            if each := s.each_item(declaration):
                self._worst_item(step, symbol, each, frame)
            else:
                self._derive(step, declaration.body, frame)
        return step

    def _worst_item(self, step: Step, check: Symbol, each: s.Comprehension, frame: Frame) -> None:
        judgement = judge(check, frame)
        if not judgement.item or not pick(judgement.decided, 0):
            self._derive(step, check.declared(s.Check).body, frame)
            return
        item = judgement.item(0)
        for loop in (loop for loop in each.loops if _is_fixed(loop.items)):
            self._visit(step, loop.items, frame)
        step.item = item.name
        self._derive(step, each.item, item.frame)

    def _random(self, symbol: Symbol, frame: Frame) -> Step:
        """It has no one value, but its formula and what that reads can be shown."""
        nothing = value_at(Column(None), symbol.type, 0, self.units)
        step = self.made[symbol, frame] = Step(symbol.name, nothing, symbol, origin="random")
        if self.deep and isinstance(symbol.declaration, s.Let | s.Random):
            step.formula = symbol.declaration.body
            self._named_steps(step, step.formula, frame)
        return step

    def _named_steps(self, step: Step, expr: s.Expr, frame: Frame) -> None:
        """In an expression that is computed many times over, follow the parts that stay the same."""
        if isinstance(expr, s.If) and _is_fixed(expr.condition):
            if (taken := self._branch(step, expr.condition, frame)) is not None:
                self._named_steps(step, expr.then if taken else expr.otherwise, frame)
        elif isinstance(expr, s.With | s.Solve) or (isinstance(expr, s.Name) and expr.varies):
            # Under a `with`, the values here are not the ones that are used, so they stay out of the formula.
            for name in s.walk(expr):
                read = name.target if isinstance(name, s.Name) and name.kind == "symbol" else None
                if read and isinstance(read.declaration, s.Input | s.Let | s.Random) and read in reads(expr):
                    self._add(step, self._symbol(read, frame))
        else:
            for part in _parts(expr):
                if _is_fixed(part):
                    self._visit(step, part, frame)
                else:
                    self._named_steps(step, part, frame)

    def _derive(self, step: Step, formula: s.Expr, frame: Frame) -> None:
        step.formula = formula
        self._visit(step, formula, frame)

    def _branch(self, step: Step, condition: s.Expr, frame: Frame) -> bool | None:
        self._visit(step, condition, frame)
        column = frame.evaluate(condition)
        if pick(rows_with(column.flags), 0):
            return None
        step.branches[condition] = bool(pick(column.array, 0))
        return step.branches[condition]

    @deep
    def _visit(self, step: Step, expr: s.Expr, frame: Frame) -> None:
        match expr:
            case s.If():
                if (taken := self._branch(step, expr.condition, frame)) is not None:
                    self._visit(step, expr.then if taken else expr.otherwise, frame)
            case s.OptionalItem():
                if self._branch(step, expr.condition, frame):
                    self._visit(step, expr.item, frame)
            case s.Call(item_formula=s.Expr() as formula):
                self._visit(step, expr.arguments[0], frame)
                self._named_steps(step, formula, frame)
            case s.Binary(operator=s.Word(text="and" | "or" as sign)):
                self._visit(step, expr.left, frame)
                if bool(pick(frame.evaluate(expr.left).array, 0)) == (sign == "and"):
                    self._visit(step, expr.right, frame)
            case s.Where():
                for binding in expr.bindings:
                    column = frame.evaluate(binding.value)
                    named = self._step(binding.name.text, column, binding.value.type, frame)
                    self._derive(self._add(step, named), binding.value, frame)
                    frame = frame.inner(local={binding.name.text: column})
                self._visit(step, expr.body, frame)
            case s.Name(kind="symbol" | "local") | s.Field() | s.With() | s.Solve() | s.Comprehension():
                self._look_into(step, expr, frame)
            case s.Call() if expr.function.target or is_analysis(expr) or expr.function.text == "given":
                self._look_into(step, expr, frame)
            case _:
                for part in _parts(expr):
                    self._visit(step, part, frame)

    def _look_into(self, step: Step, expr: s.Expr, frame: Frame) -> None:
        """Note the value of a part that stands as one number in the formula, and add the steps behind it."""
        is_whole = expr is step.formula and not isinstance(expr, s.Solve)
        own = step if is_whole else self._step(expression_text(expr), frame.evaluate(expr), expr.type, frame)
        if not isinstance(expr.type, Record | ListOf):
            step.numbers[expr] = own.value
        match expr:
            case s.Name(kind="symbol", target=Symbol() as symbol):
                self._add(step, self._symbol(symbol, frame))
            case s.Field():
                self._visit(step, expr.record, frame)
            case s.With():
                for binding in expr.bindings:
                    self._visit(step, binding.value, frame)
                self._inside(step, expr, expr.body, frame, frame_with(expr, frame))
            case s.Solve():
                self._inside(
                    step, expr, expr.condition, frame, at_trial(expr, frame, None, frame.evaluate(expr))
                )
            case s.Call(function=s.Name(target=Symbol() as callee)):
                self._called(step, expr, callee, frame)
            case s.Call() if is_analysis(expr) and not is_whole:
                self._named_steps(self._add(step, own), expr, frame)
            case s.Call() | s.Comprehension():
                self._named_steps(step, expr, frame)

    def _inside(self, step: Step, expr: s.Expr, body: s.Expr, frame: Frame, inner: Frame) -> None:
        if expr is step.formula:
            step.numbers.pop(expr, None)
            self._visit(step, body, inner)
        else:
            part = self._add(step, self._step(expression_text(expr), frame.evaluate(expr), expr.type, frame))
            self._derive(part, body, inner)

    def _called(self, step: Step, call: s.Call, symbol: Symbol, frame: Frame) -> None:
        callee = symbol.declaration
        assert isinstance(callee, s.Function | s.Table)
        for part in _parts(call):
            self._visit(step, part, frame)
        if symbol.module.is_prelude:
            return
        title = expression_text(call)
        own = self._add(step, self._step(title, frame.evaluate(call), call.type, frame, symbol))
        arguments = call_arguments(call, callee, frame)
        if isinstance(callee, s.Table):
            own.rows = [] if own.faults else tables.rows_read(callee, [*arguments.values()])
        elif callee.body:
            self._derive(own, callee.body, frame.inner(local=arguments))

    def _add(self, step: Step, part: Step) -> Step:
        if part not in step.steps:
            step.steps.append(part)
        return part


def _is_fixed(expr: s.Expr) -> bool:
    """Whether it has one value for the design: nothing random in it, and no name from a loop round it."""
    nodes = list(s.walk(expr))
    has_local = any(isinstance(node, s.Name) and node.kind == "local" for node in nodes)
    return not expr.varies and not has_local and not any(map(is_distribution, nodes))


def _parts(expr: s.Expr) -> list[s.Expr]:
    children: list[s.Node] = []
    for child in s.children(expr):
        children += (
            s.children(child)
            if isinstance(child, s.Loop)
            else [child.value if isinstance(child, s.Binding) else child]
        )
    function = expr.function if isinstance(expr, s.Call) else None
    return [child for child in children if isinstance(child, s.Expr) and child is not function]
