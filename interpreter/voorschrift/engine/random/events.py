"""An event of the ruleset as margins, which are below 0 where it holds.

`R < S` becomes R - S rather than yes or no, so that a method can tell how far away failure is.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise

import numpy as np

from voorschrift.columns.data import Column, Lists, choose
from voorschrift.columns.decimals import same
from voorschrift.columns.flags import Array, merged, rows_with
from voorschrift.engine import lists
from voorschrift.engine.arithmetic import compare
from voorschrift.engine.conform import call_arguments, evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.replacing import frame_with
from voorschrift.probability.problem import AllOf, AnyOf, Below
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, Quantity

Event = Below | AllOf | AnyOf
_TINY = 1e-300
_MOST_MARGINS = 64


@dataclass
class EventMargins:
    """The events of one analysis, split at `and` and `or` into parts that each have a margin."""

    frame: Frame
    parts: list[tuple[s.Expr, bool]] = field(default_factory=list)  # each, and whether it is negated
    measured: list[int] = field(default_factory=list)  # the parts that are equalities

    def event(self, expr: s.Expr, negated: bool = False) -> Event:
        expr, negated = _plain(expr, negated, self.frame)
        joins = isinstance(expr, s.Binary) and expr.operator.text in ("and", "or")
        if joins and isinstance(expr, s.Binary) and len(self.parts) < _MOST_MARGINS:
            kind = AllOf if (expr.operator.text == "and") != negated else AnyOf
            sides = [self.event(expr.left, negated), self.event(expr.right, negated)]
            return kind(tuple(part for x in sides for part in (x.parts if isinstance(x, kind) else [x])))
        self.parts.append((expr, negated))
        return Below(len(self.parts) - 1)

    def observation(self, expr: s.Expr) -> Event | None:
        """What is observed, but for the equalities that it needs, which go to `measured`."""
        event = self.event(expr)
        rest = []
        for part in event.parts if isinstance(event, AllOf) else [event]:
            if isinstance(part, Below) and _is_equation(*self.parts[part.index]):
                self.measured.append(part.index)
            else:
                rest.append(part)
        return AllOf(tuple(rest)) if len(rest) > 1 else next(iter(rest), None)

    def at(self, frame: Frame, events: list[Event]) -> list[Column]:
        columns = [
            _difference(expr, frame) if at in self.measured else _margin(expr, negated, frame)
            for at, (expr, negated) in enumerate(self.parts)
        ]
        if len(columns) > len(events) and any(rows_with(column.flags).any() for column in columns):
            for event in events:
                _excuse(event, columns, np.asarray(False), np.asarray(0.0))
        return columns


def _excuse(event: Event, columns: list[Column], decided: Array, by: Array) -> Array:
    """As in any `and` or `or`, a fault does not count once the left side has decided. Gives the margin."""
    if isinstance(event, Below):
        column = columns[event.index]
        columns[event.index] = choose(decided & rows_with(column.flags), Column(by), column)
        return columns[event.index].array
    margin = _excuse(event.parts[0], columns, decided, by)
    for part in event.parts[1:]:
        here = margin >= 0 if isinstance(event, AllOf) else margin < 0
        further = _excuse(part, columns, decided | here, np.where(decided, by, margin))
        margin = np.maximum(margin, further) if isinstance(event, AllOf) else np.minimum(margin, further)
    return margin


def _plain(expr: s.Expr, negated: bool, frame: Frame) -> tuple[s.Expr, bool]:
    """Without `not`, and with the formula in place of the name of a random condition."""
    while True:
        if isinstance(expr, s.Unary) and expr.operator.text == "not":
            expr, negated = expr.operand, not negated
        elif (
            isinstance(expr, s.Name)
            and expr.varies
            and expr.target
            and expr.target not in frame.all_replaced
            and isinstance(expr.target.declaration, s.Let)
        ):
            frame.run.applied.add(expr.target)
            expr = expr.target.declaration.body
        else:
            return expr, negated


@deep
def _margin(expr: s.Expr, negated: bool, frame: Frame) -> Column:
    expr, negated = _plain(expr, negated, frame)
    match expr:
        case s.Relation() if _is_ordering(expr):
            sides: Iterable[tuple[Column, Column]] = pairwise(
                [frame.evaluate(operand) for operand in expr.operands]
            )
            if not expr.varies:  # what is not random can be exactly on its limit
                sides = (_on_the_limit(*pair) for pair in sides)
            gaps = [_gap(*pair, sign.text, negated) for pair, sign in zip(sides, expr.operators, strict=True)]
            return _combined(gaps, np.minimum if negated else np.maximum)
        case s.Binary(operator=s.Word(text="and" | "or" as sign)):
            needs_both = (sign == "and") != negated
            left, right = _margin(expr.left, negated, frame), _margin(expr.right, negated, frame)
            decided = left.array >= 0 if needs_both else left.array < 0
            right = choose(decided & rows_with(right.flags), left, right)
            return _combined([left, right], np.maximum if needs_both else np.minimum)
        case s.With():
            return _margin(expr.body, negated, frame_with(expr, frame))
        case s.If():
            condition = evaluate_as(expr.condition, BOOLEAN, frame)
            branches = [_margin(branch, negated, frame) for branch in (expr.then, expr.otherwise)]
            return choose(condition.array, *branches).flagged(condition.flags)
        case s.Call(
            function=s.Name(kind="builtin", text="any" | "all" as name), arguments=[s.Comprehension() as each]
        ):
            return _over_list(each, (name == "all") != negated, negated, frame)
        case s.Call(
            function=s.Name(target=Symbol(declaration=s.Function(body=s.Expr() as body) as callee) as symbol)
        ):
            frame.run.applied.add(symbol)
            return _margin(body, negated, frame.inner(local=call_arguments(expr, callee, frame)))
    holds = evaluate_as(expr, BOOLEAN, frame)
    return Column(np.where(holds.array != negated, -1.0, 1.0), holds.flags)


def _is_ordering(expr: s.Relation) -> bool:
    signs = {operator.text for operator in expr.operators}
    return isinstance(expr.operands[0].type, Quantity) and not signs & {"==", "!="}


def _on_the_limit(left: Column, right: Column) -> tuple[Column, Column]:
    return Column(np.where(same(left.array, right.array), right.array, left.array), left.flags), right


def _is_equation(expr: s.Expr, negated: bool) -> bool:
    if not isinstance(expr, s.Relation) or not isinstance(expr.operands[0].type, Quantity):
        return False
    return bool(expr.varies) and [sign.text for sign in expr.operators] == ["!=" if negated else "=="]


def _difference(expr: s.Expr, frame: Frame) -> Column:
    assert isinstance(expr, s.Relation)
    left, right = map(frame.evaluate, expr.operands)
    return Column(
        np.where(compare("==", left, right), 0.0, left.array - right.array), merged(left.flags, right.flags)
    )


def _gap(left: Column, right: Column, sign: str, negated: bool) -> Column:
    low, high = (left.array, right.array) if ("<" in sign) != negated else (right.array, left.array)
    with np.errstate(all="ignore"):
        gap = low if not high.ndim and high == 0 else low - high
    if ("=" in sign) != negated and not gap.all():
        gap = np.where(gap == 0, -_TINY, gap)
    return Column(np.asarray(gap), merged(left.flags, right.flags))


def _combined(margins: list[Column], join: np.ufunc) -> Column:
    return Column(reduce(join, [margin.array for margin in margins]), merged(*[x.flags for x in margins]))


def _over_list(expr: s.Comprehension, needs_all: bool, negated: bool, frame: Frame) -> Column:
    inner, owners, flags = lists.looped(expr, frame)
    lengths = np.bincount(owners, minlength=frame.size)
    margins = Column(Lists.consecutive(lengths, _margin(expr.item, negated, inner)))
    extreme = lists.reduce("max" if needs_all else "min", margins, frame, expr.span)
    return choose(lengths == 0, Column(np.asarray(-1.0 if needs_all else 1.0)), extreme).flagged(flags)
