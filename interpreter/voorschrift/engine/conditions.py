"""Checks and scopes: where they apply, whether they hold, and by how much."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import (
    EVERY_ROW,
    LACKS,
    NO_ROW,
    Array,
    Flags,
    Notice,
    both,
    either,
    flag,
    lifted,
    merged,
    only_in,
    pick,
    rows_with,
    without,
)
from voorschrift.engine.arithmetic import compare
from voorschrift.engine.branches import declared_flags, evaluate_where
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.items import Item, Items
from voorschrift.engine.tables import EmptyCell
from voorschrift.engine.unity import joined_unity, ratio
from voorschrift_dsl.checker.builtins import has_unity, sides_of
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN


@dataclass(frozen=True)
class Judgement:
    applies: Array
    holds: Array
    flags: Flags
    sides: tuple[Column, Column] | None  # demand and capacity
    weigh: Callable[[], Array] | None = None  # gives the unity, which a verdict does not wait for
    item: Callable[[int], Item] | None = None  # the one that governs in a row

    @cached_property
    def faulty(self) -> Array:
        return rows_with(self.flags)

    @cached_property
    def decided(self) -> Array:
        return both(self.applies, ~self.faulty)

    @cached_property
    def broken(self) -> Array:
        return both(~self.holds, self.decided)

    @cached_property
    def unity(self) -> Array:
        """NaN where there is none."""
        if not self.weigh or not self.decided.any():
            return np.asarray(np.nan)
        return self.weigh() if self.decided.all() else np.where(self.decided, self.weigh(), np.nan)


def judge(symbol: Symbol, frame: Frame) -> Judgement:
    condition = symbol.declared(s.Condition)
    when = (
        evaluate_as(condition.attributes.when, BOOLEAN, frame)
        if condition.attributes.when
        else Column(EVERY_ROW)
    )
    applies = both(when.array, ~rows_with(when.flags))
    if each := s.each_item(condition):
        found = _of_worst_item(each, applies, frame, has_unity(condition))
    else:
        found = _of_body(
            condition.body, applies, frame, isinstance(condition, s.Check) and has_unity(condition)
        )
    flags = merged(when.flags, found.flags, only_in(found.applies, declared_flags(condition, frame)))
    return replace(found, flags=flags)


def _of_worst_item(each: s.Comprehension, applies: Array, frame: Frame, is_weighed: bool) -> Judgement:
    items = Items.of(each, applies, frame)
    if not items.frame.size:
        return Judgement(
            NO_ROW, EVERY_ROW, items.flags, None, (lambda: np.asarray(np.nan)) if is_weighed else None
        )
    judged = _of_body(each.item, EVERY_ROW, items.frame, is_weighed)
    worst = items.worst(judged.broken, judged.unity)
    return Judgement(
        items.present,
        pick(judged.holds, worst),
        merged(items.flags, lifted(judged.flags, items.owners, frame.size)),
        judged.sides and (judged.sides[0].take(worst), judged.sides[1].take(worst)),
        partial(pick, judged.unity, worst) if is_weighed else None,
        lambda row: Item(items, int(worst[row])),
    )


def _of_body(condition: s.Expr, applies: Array, frame: Frame, is_weighed: bool) -> Judgement:
    sides, weigh = None, None
    if (written := sides_of(condition)) and isinstance(condition, s.Relation):
        demand, capacity = sides = (
            evaluate_where(applies, written[0], written[0].type, frame),
            evaluate_where(applies, written[1], written[1].type, frame),
        )
        operator = condition.operators[0].text
        left, right = sides if "<" in operator else sides[::-1]
        body = Column(compare(operator, left, right), merged(demand.flags, capacity.flags))
        weigh = partial(ratio, demand.array, capacity.array)
    else:
        body = evaluate_where(applies, condition, BOOLEAN, frame)
        if is_weighed:
            weigh = partial(joined_unity, condition, applies, frame)
    return Judgement(applies, body.array, body.flags, sides, weigh)


def unmet_requirements(frame: Frame, asked: Iterable[Symbol] | None = None) -> Flags:
    """The faults of designs that break a `require`; with `asked`, only one about the inputs of those."""
    program = frame.run.program
    at_hand = None if asked is None else program.inputs_for(asked).keys()
    faults = []
    for symbol in program.root.of_kind(s.Requirement):
        if at_hand is not None and not program.inputs_for([symbol]).keys() <= at_hand:
            continue
        judgement, attributes = judge(symbol, frame), symbol.attributes
        formula = expression_text(symbol.declared(s.Requirement).body)
        text = Phrase("the design must meet {0}", formula)
        if wording := attributes.note or attributes.label:
            text = Phrase("the design must meet {0}. {1}", formula, wording.en)
        # What a design may leave out lifts the requirement. So does any input, if only some values are asked.
        kinds = ("absent",) if asked is None else LACKS
        lacks = {n: x for n, x in judgement.flags.items() if n.kind in kinds and not isinstance(n, EmptyCell)}
        waived, broken = rows_with(lacks), judgement.broken
        if (rows := both(waived, judgement.applies)).any():
            parts = _demands(symbol.declared(s.Requirement).body, rows, frame)
            broken = either(broken, *(rows & ~part.array & ~rows_with(part.flags) for part in parts))
        faults += [without(judgement.flags, LACKS), only_in(~waived, judgement.flags)]
        faults.append(flag(Notice("error", text, symbol.declaration.name.span), broken))
    return merged(*faults)


def _demands(body: s.Expr, rows: Array, frame: Frame) -> Iterator[Column]:
    """The parts that must each hold, so that one which lacks an optional input does not lift the others."""
    if isinstance(body, s.Binary) and body.operator.text == "and":
        yield from _demands(body.left, rows, frame)
        yield from _demands(body.right, rows, frame)
    elif isinstance(body, s.Relation):
        sides = pairwise(evaluate_where(rows, x, x.type, frame) for x in body.operands)
        for operator, (left, right) in zip(body.operators, sides, strict=True):
            yield Column(compare(operator.text, left, right), merged(left.flags, right.flags))
    else:
        yield evaluate_where(rows, body, BOOLEAN, frame)
