"""Checks and scopes: where they apply, whether they hold, and by how much."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import (
    EVERY_ROW,
    LACKS,
    Array,
    Flags,
    Notice,
    both,
    flag,
    merged,
    only_in,
    rows_with,
    without,
)
from voorschrift.engine.arithmetic import compare
from voorschrift.engine.branches import declared_flags, evaluate_where
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.checker.builtins import demand_and_capacity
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
        """NaN where there is none: against a negative capacity, a ratio would say the opposite."""
        if not self.sides:
            return np.asarray(np.nan)
        demand, capacity = (side.array for side in self.sides)
        with np.errstate(all="ignore"):
            ratio = np.asarray(demand / capacity)
        meaningful = both(capacity > 0, self.decided)
        return ratio if meaningful.all() else np.where(meaningful, ratio, np.nan)


def judge(symbol: Symbol, frame: Frame) -> Judgement:
    condition = symbol.declared(s.Condition)
    when = (
        evaluate_as(condition.attributes.when, BOOLEAN, frame)
        if condition.attributes.when
        else Column(EVERY_ROW)
    )
    applies = both(when.array, ~rows_with(when.flags))
    sides = None
    if (written := demand_and_capacity(condition)) and isinstance(condition.body, s.Comparison):
        demand, capacity = sides = (
            evaluate_where(applies, written[0], written[0].type, frame),
            evaluate_where(applies, written[1], written[1].type, frame),
        )
        operator = condition.body.operators[0].text.replace(">", "<")
        body = Column(compare(operator, demand, capacity), merged(demand.flags, capacity.flags))
    else:
        body = evaluate_where(applies, condition.body, BOOLEAN, frame)
    flags = merged(when.flags, body.flags, only_in(applies, declared_flags(condition, frame)))
    return Judgement(applies, body.array, flags, sides)


def unmet_requirements(frame: Frame, asked: Iterable[Symbol] | None = None) -> Flags:
    """The faults of designs that break a `require`; with `asked`, only one about the inputs of those."""
    program = frame.run.program
    at_hand = None if asked is None else program.inputs_for(asked).keys()
    faults = []
    for symbol in program.root.of_kind(s.Requirement):
        if at_hand is not None and not program.inputs_for([symbol]).keys() <= at_hand:
            continue
        judgement, attributes = judge(symbol, frame), symbol.attributes
        text = f"the design must meet {expression_text(symbol.declared(s.Requirement).body)}"
        text += "".join(f". {wording.en}" for wording in (attributes.note or attributes.label,) if wording)
        broken = flag(Notice("error", text, symbol.declaration.name.span), judgement.broken)
        # An input that is lacking is a fault where a check needs it, and not here.
        faults += [without(judgement.flags, LACKS), broken]
    return merged(*faults)
