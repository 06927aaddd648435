"""Where a part of a formula is worked out: for one design, inside calls and loops."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from voorschrift.columns.plain import Value, value_at
from voorschrift.engine import lists
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.checker.distributions import is_distribution
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Type


@dataclass(frozen=True)
class Spot:
    frame: Frame  # of one row
    units: Mapping[str, str]
    standing: Mapping[str, s.Expr] = field(default_factory=dict)  # what is printed for a local name
    sources: Mapping[str, tuple[s.Expr, "Spot"]] = field(default_factory=dict)  # of a local record or list
    unknown: frozenset[str] = frozenset()  # the local names that have no one value
    replaced: Mapping[Symbol, s.Expr] = field(default_factory=dict)  # by a `with`, as they are printed
    has_numbers: bool = True  # else the values here are not the ones that are used

    def is_fixed(self, expr: s.Expr) -> bool:
        if expr.varies or not self.has_numbers or is_distribution(expr):
            return False
        return not self.unknown or not any(
            isinstance(node, s.Name) and node.kind == "local" and node.text in self.unknown
            for node in s.walk(expr)
        )

    def value(self, expr: s.Expr) -> Value | None:
        """None for what is random."""
        if not self.is_fixed(expr):
            return None
        return value_at(self.frame.evaluate(expr), expr.type, 0, self.units)

    def holds(self, condition: s.Expr) -> bool | None:
        value = self.value(condition)
        return None if value is None or value.value is None else bool(value.value)

    def binding(self, name: str, expr: s.Expr, type_: Type, source: "Spot", printed: s.Expr | None) -> "Spot":
        """With a local name for an expression that stands at `source`."""
        standing = {key: x for key, x in self.standing.items() if key != name} | (
            {name: printed} if printed else {}
        )
        bound = replace(self, standing=standing, sources={**self.sources, name: (expr, source)})
        if not source.is_fixed(expr):
            return replace(bound, unknown=self.unknown | {name})
        frame = self.frame.inner(local={name: evaluate_as(expr, type_, source.frame)})
        return replace(bound, frame=frame, unknown=self.unknown - {name})

    def items(self, each: s.Comprehension) -> "ItemPlaces":
        return ItemPlaces(self, each, lists.looped(each, self.frame)[0])

    def taken(self, expr: s.Expr) -> s.Expr:
        """What is left of a formula in the case that holds."""
        while isinstance(expr, s.If) and (holds := self.holds(expr.condition)) is not None:
            expr = expr.then if holds else expr.otherwise
        return expr


@dataclass(frozen=True)
class ItemPlaces:
    """The items of a comprehension, each a place of its own."""

    outer: Spot
    each: s.Comprehension
    frame: Frame

    def at(self, item: int) -> Spot:
        outer, own = self.outer, {name for loop in self.each.loops for name in loop.names}
        return replace(
            outer,
            frame=self.frame.inner(np.array([item])),
            standing={name: x for name, x in outer.standing.items() if name not in own},
            sources={name: x for name, x in outer.sources.items() if name not in own},
            unknown=outer.unknown - own,
        )
