"""Follows degrees and percent through every formula: `phi <= 30` is 30 radians, and holds for any angle."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from voorschrift_dsl.checker import scales
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.checker.distributions import distribution_arguments, is_distribution, is_sized
from voorschrift_dsl.checker.meetings import FULL_TURN, Meetings
from voorschrift_dsl.checker.scales import (
    COMPUTED,
    Scalar,
    Shape,
    either,
    gist,
    in_unit,
    is_telling,
    named,
    of_type,
    outline,
)
from voorschrift_dsl.checker.tables import cell_value, written_values
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Slot
from voorschrift_dsl.tree.units import parse_unit

# Calls and `with` are followed into, which a ruleset can make endless. Beyond this, declarations must do.
_MOST_STEPS = 300_000
_DEEPEST = 24
_AS_THEIR_ARGUMENT = {"abs", "sum", "first", "last", "at", "warning", "mean", "quantile"}
_AS_THEIR_ARGUMENT |= {"round", "floor", "ceil", "sort", "reverse", "distinct", "one_of_each"}
_AS_THEIR_ARGUMENT |= {"running_sum", "running_min", "running_max"}

Locals = Mapping[str, Shape]


def follow_scales(program: Program, known: dict[Symbol, Shape]) -> None:
    """Adds to `known`, and does not follow again what is in it."""
    follower = _Follower(program, Meetings(program), known)
    for symbol in program.order:
        if symbol not in known:
            known[symbol] = follower.declaration(symbol)
    follower.meetings.place_guards()


@dataclass
class _Follower:
    program: Program
    meetings: Meetings
    known: dict[Symbol, Shape] = field(default_factory=dict)
    calls: dict[object, Shape] = field(default_factory=dict)
    steps: int = 0
    depth: int = 0

    def declaration(self, symbol: Symbol) -> Shape:
        declaration, shape = symbol.declaration, None
        if when := symbol.attributes.when:
            self.shape(when, {})
        match declaration:
            case s.Input() if symbol.slot:
                shape = self._slot(symbol.slot)
                if symbol.supplier in self.known:
                    span = symbol.supplier.declaration.name.span
                    shape = self.meetings.declared(self.known[symbol.supplier], symbol.type, span)
            case s.RecordDeclaration() if isinstance(symbol.type, Record):
                self._slot(Slot(symbol.type))
            case s.Let(body=body) | s.Random(body=body):
                shape = self._formula(symbol, body, {})
                if symbol.module.is_prelude and declaration.key == "pi":
                    return Scalar("stated", math.pi)
            case s.Function(body=s.Expr() as body):
                was_trial, self.meetings.is_trial = self.meetings.is_trial, True
                shape = self._formula(
                    symbol, body, {x.name.text: of_type(x.type) for x in declaration.parameters}
                )
                self.meetings.is_trial = was_trial
            case s.Table():
                return {
                    x.name.text: self._column(declaration, at) for at, x in enumerate(declaration.columns)
                }
            case s.Condition(body=body) | s.Property(body=body) | s.Correlation(body=body):
                self.shape(body, {})
            case s.Example():
                told = len(self.program.slips)
                for each in declaration.expectations:
                    self._expectation(each)
                del self.program.slips[told:]  # a slip in an example shows when it is run
        return shape or of_type(symbol.type)

    def _formula(self, symbol: Symbol, body: s.Expr, local: Locals) -> Shape:
        shape = self.shape(body, local)
        if getattr(symbol.declaration, "annotation", None):
            return self.meetings.declared(shape, symbol.type, body.span, strictly=True)
        return shape

    def _slot(self, slot: Slot) -> Shape:
        type_ = slot.type
        while isinstance(type_, ListOf):
            type_ = type_.item
        shape = of_type(type_)
        if isinstance(type_, Record):
            shape = {name: self._slot(each) for name, each in type_.fields.items()}
        elif shape == COMPUTED:
            shape = Scalar(from_design=True, bound=max(map(abs, slot.range)) if slot.range else None)
        if not slot.default:
            return shape
        default = self.meetings.declared(
            self.shape(slot.default, {}), type_, slot.default.span, strictly=True
        )
        if isinstance(shape, Scalar) and isinstance(default, Scalar) and shape.is_bare and default.is_bare:
            return replace(shape, value=default.value, origin=default.origin)
        return either(shape, default)

    def _column(self, table: s.Table, at: int) -> Shape:
        type_ = table.columns[at].type
        if not isinstance(type_, Quantity) or type_.unit.terms:
            return of_type(type_)
        cells: list[tuple[Shape, Span]] = []
        for cell in (value for row in table.rows for value in written_values(row.cells[at])):
            if written := amount(cell):
                value = cell_value(cell, type_)
                assert isinstance(value, float)
                shape = in_unit(parse_unit(written[1].text)) if written[1] else COMPUTED
                cells.append(
                    (
                        replace(shape, value=value if math.isfinite(value) else 0.0, origin=cell.span),
                        cell.span,
                    )
                )
        return self.meetings.among(cells) or COMPUTED

    def _expectation(self, expectation: s.Expectation) -> None:
        condition, tolerance = expectation.condition, expectation.tolerance
        if tolerance and not expectation.relative and isinstance(condition, s.Relation):
            self._among([*condition.operands, tolerance], {})
        else:
            self.shape(condition, {})

    def shape(self, expr: s.Expr, local: Locals) -> Shape:
        self.steps += 1
        shape = self._shape(expr, local)
        if not isinstance(expr.type, Quantity):
            return shape
        if not isinstance(shape, Scalar):
            shape = in_unit(expr.type.unit)
        if expr.type.unit.dimension:
            # A rate, such as [deg/m], gives its scale back when it is multiplied out. So does a value that
            # is weighted by a length or an area.
            is_weighted = shape.is_scaled and all(base == "m" for base, _ in expr.type.unit.dimension)
            return shape if is_weighted else in_unit(expr.type.unit)
        if not shape.is_bare or (shape.value is not None and not shape.from_design):
            return shape
        self.meetings.note(expr)
        return replace(shape, carrier=expr)

    def _among(self, parts: list[s.Expr], local: Locals) -> Shape:
        return self.meetings.among([(self.shape(part, local), part.span) for part in parts])

    def _shape(self, expr: s.Expr, local: Locals) -> Shape:
        match expr:
            case s.Number():
                value = expr.value if math.isfinite(expr.value) else 0.0
                return replace(in_unit(expr.unit), value=value, origin=expr.span, is_literal=True)
            case s.Name():
                found = (
                    local.get(expr.text)
                    if expr.kind == "local"
                    else expr.target and self.known.get(expr.target)
                )
                return named(found or of_type(expr.type))
            case s.Field():
                record = self.shape(expr.record, local)
                return named((isinstance(record, dict) and record.get(expr.name.text)) or of_type(expr.type))
            case s.Unary():
                inner = self.shape(expr.operand, local)
                if isinstance(inner, Scalar) and inner.value and expr.operator.text == "-":
                    return replace(inner, value=-inner.value, origin=expr.span)
                return inner
            case s.Binary():
                return self._binary(expr, local)
            case s.Relation():
                sides = [(self.shape(side, local), side.span) for side in expr.operands]
                for left, right in pairwise(sides):
                    self.meetings.among([left, right])
                    self.meetings.compared(left[0], right[0])
                    self.meetings.compared(right[0], left[0])
            case s.If():
                self.shape(expr.condition, local)
                return self._among([expr.then, expr.otherwise], local)
            case s.ListLiteral():
                return self._among(expr.items, local)
            case s.OptionalItem():
                self.shape(expr.condition, local)
                return self.shape(expr.item, local)
            case s.Call():
                return (
                    self._builtin(expr, local) if expr.function.kind == "builtin" else self._call(expr, local)
                )
            case _:
                return self._binder(expr, local)
        return None

    def _binder(self, expr: s.Expr, local: Locals) -> Shape:
        match expr:
            case s.Comprehension():
                for loop in expr.loops:
                    local = {**local, loop.variable.text: self.shape(loop.items, local)}
                    if loop.position:
                        local = {**local, loop.position.text: COMPUTED}
                    if loop.condition:
                        self.shape(loop.condition, local)
                return self.shape(expr.item, local)
            case s.Where():
                for binding in expr.bindings:
                    local = {**local, binding.name.text: self.shape(binding.value, local)}
                return self.shape(expr.body, local)
            case s.RecordLiteral():
                base = self.shape(expr.base, local) if expr.base else None
                fields = dict(base) if isinstance(base, dict) else {}
                for binding in expr.bindings:
                    name, span = binding.name.text, binding.value.span
                    given = self.shape(binding.value, local)
                    fields[name] = self._in_place_of(fields.get(name), given, span)
                return fields
            case s.With():
                replaced = {}
                for binding in expr.bindings:
                    given = self.shape(binding.value, local)
                    if target := binding.name.target:
                        replaced[target] = self._in_place_of(
                            self.known.get(target), given, binding.value.span
                        )
                return self._replacing(replaced, expr.body, local)
            case s.Solve():
                return self._solve(expr, local)
        return None

    def _in_place_of(self, old: Shape, new: Shape, span: Span) -> Shape:
        if isinstance(old, dict) and isinstance(new, dict):
            return {name: self._in_place_of(old.get(name), new.get(name), span) for name in old | new}
        if isinstance(old, Scalar) and old.is_scaled:
            return self.meetings.among([(replace(old, value=None), span), (new, span)])
        return new or old

    def _replacing(self, replaced: dict[Symbol, Shape], body: s.Expr, local: Locals) -> Shape:
        """The rules between the replaced names and `body` are followed again, where that can find more."""
        telling = {x: new for x, new in replaced.items() if outline(new) != outline(self.known.get(x))}
        if not any(map(is_telling, telling.values())) or not self._may_descend():
            return self.shape(body, local)
        outer, read = (self.known, self.calls, self.depth), reads(body)
        self.known, self.calls, self.depth = self.known | telling, {}, self.depth + 1
        for symbol in self.program.order:
            if symbol in read and symbol not in replaced and not symbol.reads.isdisjoint(telling):
                self.known[symbol] = self.declaration(symbol)
        shape = self.shape(body, local)
        self.known, self.calls, self.depth = outer
        return shape

    def _may_descend(self) -> bool:
        return self.steps < _MOST_STEPS and self.depth < _DEEPEST

    def _solve(self, expr: s.Solve, local: Locals) -> Shape:
        target = expr.variable.target
        parts = [(self.shape(x, local), x.span) for x in (expr.lower, expr.upper, expr.within) if x]
        if target and isinstance(old := self.known.get(target), Scalar) and old.is_scaled:
            parts.append((replace(old, value=None), expr.variable.span))
        root = self.meetings.among(parts)
        if isinstance(root, Scalar):
            # A range may be wider than its root, so a few radians tell nothing.
            root = (
                named(root)
                if root.is_bare and root.size > FULL_TURN
                else Scalar(root.scale, limit=min(root.limit, scales.LARGEST_BARE))
            )
        self._replacing({target: root} if target else {}, expr.condition, {**local, expr.variable.text: root})
        return root

    def _binary(self, expr: s.Binary, local: Locals) -> Shape:
        sign = expr.operator.text
        sides = [(self.shape(side, local), side.span) for side in (expr.left, expr.right)]
        (a, _), (b, _) = sides
        if sign == "in" or (sign == "+" and not isinstance(expr.type, Quantity)):
            return self.meetings.among(sides)
        if not isinstance(a, Scalar) or not isinstance(b, Scalar):
            return None
        if sign in ("+", "-"):
            self.meetings.among(sides, is_sum=True)
            if _has_dimension(expr) and not (a.is_scaled and b.is_scaled):
                return None
            return scales.added(a, b, 1 if sign == "+" else -1, expr.span)
        if sign == "^":
            return scales.raised_to(a, b.value, expr.span)
        if _has_dimension(expr.left) or _has_dimension(expr.right):
            return scales.weighted(a, b, sign, is_rate=_is_rate(expr.left) or _is_rate(expr.right))
        return (scales.multiplied if sign == "*" else scales.divided)(a, b, expr.span)

    def _builtin(self, call: s.Call, local: Locals) -> Shape:
        name = call.function.text
        if is_distribution(call):
            given = {key: (self.shape(x, local), x.span) for key, x in distribution_arguments(call).items()}
            return self.meetings.among([part for key, part in given.items() if is_sized(key)])
        if name == "group" or call.option("by"):
            return self._keyed(call, local)
        if step := call.option("step"):
            return named(self._among([*call.arguments, step], local))
        for binding in call.named:
            self.shape(binding.value, local)
        if name in ("min", "max", "clamp", "sequence"):
            return named(self._among(call.arguments, local))
        shapes = [self.shape(argument, local) for argument in call.arguments]
        first = shapes[0] if shapes else None
        if name in _AS_THEIR_ARGUMENT:
            return named(first)
        if name in ("asin", "acos", "atan"):
            return Scalar("deg")
        if isinstance(first, Scalar):
            if name == "sqrt":
                return scales.raised_to(first, 0.5, call.span)
            if name in ("sin", "cos", "tan") and first.is_bare and first.size > FULL_TURN * 1.001:
                self.meetings.judge(first, Scalar("deg"), call.arguments[0].span)
        return of_type(call.type)

    def _keyed(self, call: s.Call, local: Locals) -> Shape:
        key = item = named(self.shape(call.arguments[0], local))
        if formula := call.item_formula:
            key = self.shape(formula, {**local, s.ITEM: item})
        elif isinstance(by := call.option("by"), s.Name):
            key = item.get(by.text) if isinstance(item, dict) else None
        return {"key": key, "items": item} if call.function.text == "group" else item

    def _call(self, call: s.Call, local: Locals) -> Shape:
        target = call.function.target
        if not target or not isinstance(callee := target.declaration, s.Function | s.Table):
            return None
        written, result = arguments_by_name(call, callee.parameters), self.known.get(target)
        arguments: dict[str, Shape] = {}
        for parameter in callee.parameters:
            if argument := written.get(name := parameter.name.text):
                shape = self.meetings.declared(self.shape(argument, local), parameter.type, argument.span)
                arguments[name] = shape
                if isinstance(callee, s.Table) and isinstance(result, dict):
                    self.meetings.among([(shape, argument.span), (result.get(name), argument.span)])
        if isinstance(callee, s.Table) and callee.across and isinstance(result, dict):
            return named(result[s.GRID_VALUE])
        if isinstance(callee, s.Table) or not callee.body or not self._may_descend():
            return result
        key = target, self.meetings.is_trial, *(gist(shape) for shape in arguments.values())
        if key not in self.calls:
            self.depth += 1
            self.calls[key] = named(self._formula(target, callee.body, arguments))
            self.depth -= 1
        return self.calls[key]


def _has_dimension(expr: s.Expr) -> bool:
    return isinstance(expr.type, Quantity) and bool(expr.type.unit.dimension)


def _is_rate(expr: s.Expr) -> bool:
    return isinstance(expr.type, Quantity) and _has_dimension(expr) and in_unit(expr.type.unit).is_scaled
