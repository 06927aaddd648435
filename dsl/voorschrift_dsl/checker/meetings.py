"""What follows where a bare number meets an angle or a percentage: an error, a warning, or a guard."""

import math
from dataclasses import replace

from voorschrift_dsl.checker.scales import (
    LARGEST_BARE,
    LARGEST_TERM,
    STATED,
    Scalar,
    Shape,
    either,
    in_unit,
    is_turn,
)
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type

FULL_TURN = 2 * math.pi
_TOLERANCE = 1e-6  # a number this small allows for rounding, and is no limit


class Meetings:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.is_trial = False  # of a function's formula, before any call
        self.refused: set[Span] = set()
        # A function's formula may meet an angle in one call and a count in the next.
        self.visit: dict[s.Expr, int] = {}
        self.guarded: dict[s.Expr, set[int]] = {}
        self.guards: dict[s.Expr, s.Guard] = {}

    def note(self, expr: s.Expr) -> None:
        """That `expr` gave a bare number once more."""
        self.visit[expr] = self.visit.get(expr, 0) + (0 if self.is_trial else 1)

    def place_guards(self) -> None:
        for expr, guard in self.guards.items():
            if len(self.guarded[expr]) >= self.visit.get(expr, 0) and not expr.varies:
                expr.guard = guard

    def among(self, parts: list[tuple[Shape, Span]], *, is_sum: bool = False) -> Shape:
        """Values that are compared, added or stand for one another."""
        common: Shape = None
        for shape, _ in parts:
            common = either(common, shape)
        for shape, span in parts:
            self._meet(shape, common, span, is_sum)
        return common

    def _meet(self, shape: Shape, common: Shape, span: Span, is_sum: bool) -> None:
        if isinstance(shape, dict) and isinstance(common, dict):
            for name, part in shape.items():
                self._meet(part, common.get(name), span, is_sum)
        elif isinstance(shape, Scalar) and isinstance(common, Scalar) and shape.is_bare and common.is_scaled:
            if common.scale == "%" and is_sum:
                if shape.size >= LARGEST_TERM:
                    self._refuse(shape, common, span)
            elif shape.is_literal or common.size < 1 or common.scale == "deg" or shape.size >= LARGEST_TERM:
                self.judge(shape, common, span)

    def declared(self, shape: Shape, type_: Type, span: Span, *, strictly: bool = False) -> Shape:
        """A value where `type_` is declared. `let phi [deg] = 1.5` is `strictly` not meant as radians."""
        match type_:
            case ListOf(item):
                return self.declared(shape, item, span, strictly=strictly)
            case Record(fields) if isinstance(shape, dict):
                return {
                    name: self.declared(shape.get(name), slot.type, span, strictly=strictly)
                    for name, slot in fields.items()
                }
            case Quantity(unit) if unit.terms:
                if unit.dimension:
                    return in_unit(unit)
                given = shape if isinstance(shape, Scalar) else STATED
                wanted = in_unit(unit)
                if wanted.is_scaled and given.is_bare:
                    is_strict = strictly and given.is_literal
                    self.judge(
                        given,
                        replace(wanted, limit=min(wanted.limit, 1.0 if is_strict else LARGEST_BARE)),
                        span,
                    )
                keeps = given.is_scaled and not wanted.is_scaled and unit.text == "rad"
                return given if keeps else replace(wanted, value=given.value)
        return shape

    def judge(self, bare: Scalar, scaled: Scalar, span: Span) -> None:
        is_angle = scaled.scale == "deg"
        if bare.size > scaled.limit and not (is_angle and is_turn(bare.size) and not bare.is_literal):
            self._refuse(bare, scaled, span)
        elif scaled.is_sure and bare.carrier and (bare.value is None or bare.from_design):
            # Only a run can tell. A computed ratio may be any percentage, and an arc any angle.
            is_given = bare.from_design or bare.scale != "bare"
            is_bounded = bare.bound is not None and bare.bound <= FULL_TURN and scaled.unit != "‰"
            if is_given and not is_bounded:
                self._guard(bare.carrier, s.Guard(scaled.unit, scaled.limit))
            elif is_angle:
                self._guard(bare.carrier, s.Guard(scaled.scale, FULL_TURN * 1.001))
        elif scaled.is_sure and bare.from_design and not bare.carrier and is_angle:
            self._refuse(bare, scaled, span)

    def compared(self, bare: Shape, scaled: Shape) -> None:
        """The 1.5 of `rho <= 1.5` may be meant, but is 150%."""
        if not (isinstance(bare, Scalar) and isinstance(scaled, Scalar) and bare.is_bare and bare.origin):
            return
        is_percentage = scaled.scale == "%" and scaled.is_scaled and scaled.is_sure and scaled.value is None
        is_doubtful = _TOLERANCE < bare.size <= LARGEST_BARE and bare.size != 1
        if is_percentage and is_doubtful and scaled.limit == LARGEST_BARE:
            hint = f"write `{bare.size * 100:g} [%]` if that is meant, or else `{bare.size:g} [%]`"
            self.program.slips.warning(
                bare.origin, "beside a percentage, a bare number is a fraction", hint=hint
            )

    def _guard(self, expr: s.Expr, guard: s.Guard) -> None:
        if self.is_trial:
            return
        self.guards[expr] = guard
        self.guarded.setdefault(expr, set()).add(self.visit.get(expr, 0))

    def _refuse(self, bare: Scalar, scaled: Scalar, span: Span) -> None:
        unit, origin = scaled.unit, bare.origin
        place = origin if origin and span.holds(origin) else span
        if place in self.refused:
            return
        self.refused.add(place)
        labels = [Label(origin, "it comes from here")] if origin and origin != place else []
        hint = f"declare it with [{unit}]"
        if origin and bare.value is not None:
            is_number = origin.text.lstrip("-").replace(".", "").isdigit()
            hint = f"write `{origin.text} [{unit}]`" if is_number else f"give this {bare.size:g} its unit"
        diagnostics = self.program.diagnostics
        report = diagnostics.error if scaled.is_sure else self.program.slips.warning
        report(place, f"a bare number is not in [{unit}]", *labels, hint=hint)
