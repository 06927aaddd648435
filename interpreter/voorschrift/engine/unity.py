"""How much of a check is used up, also where it joins several comparisons."""

from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, rows_with
from voorschrift.engine import lists
from voorschrift.engine.arithmetic import compare
from voorschrift.engine.conform import call_arguments, evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.replacing import frame_with
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN


def ratio(demand: Array, capacity: Array) -> Array:
    """Exactly 1 on the limit, and NaN against a capacity that is not above 0: it would say the opposite."""
    with np.errstate(all="ignore"):
        unity = np.asarray(demand / capacity)
    if (on_limit := decimals.same(demand, capacity)).any():
        unity = np.where(on_limit & np.isfinite(capacity), 1.0, unity)
    return unity if (capacity > 0).all() else np.where(capacity > 0, unity, np.nan)


def joined_unity(condition: s.Expr, rows: Array, frame: Frame) -> Array:
    """For the rows that ask for it. The verdict does not come from here, but from the condition itself."""
    return _Weighing(frame).only(rows, condition, negated=False).unity


@dataclass(frozen=True)
class _JoinedPart:
    """A part that is in fault neither holds nor fails."""

    holds: Array
    fails: Array
    unity: Array

    @staticmethod
    def of(column: Column, negated: bool, unity: Array | float = np.nan) -> "_JoinedPart":
        sound, holds = ~rows_with(column.flags), column.array != negated
        return _JoinedPart(holds & sound, ~holds & sound, np.where(sound, unity, np.nan))

    def where(self, rows: Array, other: "_JoinedPart") -> "_JoinedPart":
        pairs = (self.holds, other.holds), (self.fails, other.fails), (self.unity, other.unity)
        return _JoinedPart(*(np.where(rows, *pair) for pair in pairs))

    def take(self, rows: Array, size: int) -> "_JoinedPart":
        return _JoinedPart(*(np.broadcast_to(x, size)[rows] for x in (self.holds, self.fails, self.unity)))


_UNKNOWN = _JoinedPart(np.asarray(False), np.asarray(False), np.asarray(np.nan))
_NOT_APPLICABLE = {
    False: _JoinedPart(np.asarray(True), np.asarray(False), np.asarray(np.nan)),
    True: _JoinedPart(np.asarray(False), np.asarray(True), np.asarray(np.nan)),
}


def _both(a: _JoinedPart, b: _JoinedPart) -> _JoinedPart:
    """Where a part fails, those that hold say nothing: a failing check must not show a unity below 1."""
    fails = a.fails | b.fails
    unity = np.fmax(*(np.where(x.fails == fails, x.unity, np.nan) for x in (a, b)))
    return _JoinedPart(a.holds & b.holds, fails, unity)


def _either(a: _JoinedPart, b: _JoinedPart) -> _JoinedPart:
    holds = a.holds | b.holds
    unity = np.fmin(*(np.where(x.holds == holds, x.unity, np.nan) for x in (a, b)))
    return _JoinedPart(holds, a.fails & b.fails, unity)


@dataclass
class _Weighing:
    frame: Frame
    named: dict[tuple[Symbol, bool], _JoinedPart] = field(default_factory=dict)

    def only(self, rows: Array, expr: s.Expr, negated: bool) -> _JoinedPart:
        if not rows.any():
            return _UNKNOWN
        if rows.all() or not expr.costly or expr in self.frame.known:
            return self.weigh(expr, negated).where(rows, _UNKNOWN)
        inner = self.frame.inner(np.flatnonzero(rows))
        part = _Weighing(inner).weigh(expr, negated)
        return part.take(np.maximum(np.cumsum(rows) - 1, 0), inner.size).where(rows, _UNKNOWN)

    def weigh(self, expr: s.Expr, negated: bool) -> _JoinedPart:
        frame = self.frame
        match expr:
            case s.Unary(operator=s.Word(text="not")):
                return self.weigh(expr.operand, not negated)
            case s.Relation():
                sides = pairwise([frame.evaluate(operand) for operand in expr.operands])
                parts = (
                    _compared(x.text, *pair, negated) for x, pair in zip(expr.operators, sides, strict=True)
                )
                return reduce(_either if negated else _both, parts)
            case s.Binary(operator=s.Word(text="and" | "or" as sign)):
                return self._joined(expr, (sign == "and") != negated, negated)
            case s.If():
                taken = _JoinedPart.of(evaluate_as(expr.condition, BOOLEAN, frame), negated=False)
                then = self.only(taken.holds, expr.then, negated)
                return then.where(taken.holds, self.only(taken.fails, expr.otherwise, negated))
            case s.With():
                return _Weighing(frame_with(expr, frame)).weigh(expr.body, negated)
            case s.Where():
                for binding in expr.bindings:
                    frame = frame.inner(local={binding.name.text: frame.evaluate(binding.value)})
                return _Weighing(frame).weigh(expr.body, negated)
            case s.Name(target=Symbol(declaration=s.Let() | s.Condition() as rule) as symbol) if (
                expr.kind == "symbol" and symbol not in frame.all_replaced
            ):
                if (symbol, negated) not in self.named:
                    self.named[symbol, negated] = self._rule(rule, negated)
                return self.named[symbol, negated]
            case s.Call(
                function=s.Name(target=Symbol(declaration=s.Function(body=s.Expr() as body) as callee))
            ):
                return _Weighing(frame.inner(local=call_arguments(expr, callee, frame))).weigh(body, negated)
            case s.Call(function=s.Name(kind="builtin", text="all" | "any" as name), arguments=[items]):
                needs_all = (name == "all") != negated
                if isinstance(items, s.Comprehension):
                    return self._looped(items, needs_all, negated)
                if isinstance(items, s.ListLiteral) and items.items:
                    listed = (self._listed(item, needs_all, negated) for item in items.items)
                    return reduce(_both if needs_all else _either, listed)
        return _JoinedPart.of(evaluate_as(expr, BOOLEAN, frame), negated)

    def _listed(self, item: s.Expr, needs_all: bool, negated: bool) -> _JoinedPart:
        if not isinstance(item, s.OptionalItem):
            return self.weigh(item, negated)
        present = _JoinedPart.of(evaluate_as(item.condition, BOOLEAN, self.frame), negated=False)
        left_out = _NOT_APPLICABLE[not needs_all]
        return left_out.where(present.fails, self.only(present.holds, item.item, negated))

    def _rule(self, rule: s.Let | s.Condition, negated: bool) -> _JoinedPart:
        if not rule.attributes.when:
            return self.weigh(rule.body, negated)
        applies = _JoinedPart.of(evaluate_as(rule.attributes.when, BOOLEAN, self.frame), negated=False)
        return _NOT_APPLICABLE[negated].where(applies.fails, self.only(applies.holds, rule.body, negated))

    def _joined(self, expr: s.Binary, needs_both: bool, negated: bool) -> _JoinedPart:
        left = self.weigh(expr.left, negated)
        open_ = left.holds if needs_both else left.fails
        # The right side may be the worse one also where the left has decided, but that is worth no model run.
        try:
            right = self.only(open_ if expr.right.costly else np.asarray(True), expr.right, negated)
        except VoorschriftError:
            if open_.any():
                raise
            right = _UNKNOWN  # the left side guards against a list that is too long
        return _both(left, right) if needs_both else _either(left, right)

    def _looped(self, expr: s.Comprehension, needs_all: bool, negated: bool) -> _JoinedPart:
        inner, owners, flags = lists.looped(expr, self.frame)
        items = _Weighing(inner).weigh(expr.item, negated) if inner.size else _UNKNOWN
        items = items.take(np.arange(inner.size), inner.size)
        deciding = items.fails if needs_all else items.holds
        decided = np.bincount(owners[deciding], minlength=self.frame.size) > 0
        counts = deciding == decided[owners]
        unity = np.full(self.frame.size, np.nan)
        (np.fmax if needs_all else np.fmin).at(unity, owners[counts], items.unity[counts])
        return _JoinedPart.of(Column(decided, flags), needs_all, unity)


def _compared(sign: str, left: Column, right: Column, negated: bool) -> _JoinedPart:
    holds = Column(compare(sign, left, right)).flagged(left.flags, right.flags)
    if sign in ("==", "!="):
        return _JoinedPart.of(holds, negated)
    demand, capacity = (left, right) if ("<" in sign) != negated else (right, left)
    return _JoinedPart.of(holds, negated, ratio(demand.array, capacity.array))
