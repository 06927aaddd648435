"""Which values the note of a design shows, each after those that it needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from voorschrift.columns.flags import pick
from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.conditions import judge
from voorschrift.engine.explanation import Explainer, Step
from voorschrift.engine.inputs import is_given
from voorschrift.reports.document.formulas import Known
from voorschrift.reports.document.names import Names
from voorschrift.reports.working.lists import ListReducer
from voorschrift.reports.working.parts import Aside, Working, formula_of, is_scalar
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, Quantity, Record, Type


@dataclass
class Comparing:
    """A comparison of numbers in a check or a scope."""

    formula: s.Relation  # reduced
    values: list[Value]
    holds: list[bool]  # for each sign


@dataclass
class Worked:
    symbol: Symbol
    value: Value | None  # what is random has none
    working: Working
    before: list[Symbol] = field(default_factory=list)  # the values that are shown for its sake
    comparisons: list[Comparing] = field(default_factory=list)


class Calculation:
    """With `in_full`, also the values that the ruleset marks as `detail`."""

    def __init__(self, explainer: Explainer, names: Names, *, in_full: bool = False) -> None:
        self.explainer, self.names, self.in_full = explainer, names, in_full
        self.place = Spot(explainer.frame, explainer.units)
        self.worked: dict[Symbol, Worked] = {}  # in the order of reading
        self.asked: set[Symbol] = set()  # shown even if they are `detail`
        self._begun: set[Symbol] = set()
        self._stand_ins: dict[Symbol, Symbol] = {}
        # What the ruleset takes over from one that it uses goes by the ruleset's own name.
        for own in names.program.root.of_kind(s.Let):
            body = own.declared(s.Let).body
            other = body.target if isinstance(body, s.Name) and body.kind == "symbol" else None
            if (
                other
                and other.module is not own.module
                and isinstance(other.declaration, s.Let)
                and not self.is_hidden(own)
            ):
                self._stand_ins.setdefault(other, own)
                self._stand_ins[own] = own

    def behind(self, symbol: Symbol) -> list[Symbol]:
        """The values that are shown for it, itself last."""
        self._reach(symbol)
        found, waiting = set(), [symbol]
        while waiting:
            if (each := waiting.pop()) not in found and each in self.worked:
                found.add(each)
                waiting += self.worked[each].before
        return [each for each in self.worked if each in found]

    def is_hidden(self, symbol: Symbol) -> bool:
        return bool(symbol.attributes.detail) and not self.in_full and symbol not in self.asked

    def formula_of(self, symbol: Symbol) -> s.Expr | None:
        return formula_of(symbol, self.place)

    def stand_in(self, symbol: Symbol) -> Symbol:
        """A value that only repeats another goes by that other, unless it is the better known of the two."""
        if symbol not in self._stand_ins:
            other = self._repeated(symbol)
            if symbol.supplier and pick(is_given(symbol, self.place.frame), 0):
                self._stand_ins[symbol] = self.stand_in(symbol.supplier)
            elif other and self._gives_way(symbol, other):
                self._stand_ins[symbol] = self.stand_in(other)
            else:
                self._stand_ins[symbol] = symbol
        return self._stand_ins[symbol]

    def _gives_way(self, alias: Symbol, other: Symbol) -> bool:
        if alias.attributes.result or (alias.design_key and not alias.supplier):
            return False
        is_as_plain = self.names.has_sign(other) or not self.names.has_sign(alias)
        is_near = other.module is alias.module or self.formula_of(other) is None or other in self._begun
        return is_near and (is_as_plain or self.is_hidden(alias)) and not self.is_hidden(other)

    def _repeated(self, symbol: Symbol) -> Symbol | None:
        formula = None if isinstance(symbol.declaration, s.Condition) else self.formula_of(symbol)
        taken = self.place.taken(formula) if formula else None
        is_name = isinstance(taken, s.Name) and taken.kind == "symbol"
        return taken.target if isinstance(taken, s.Name) and is_name else None

    @deep
    def _reach(self, symbol: Symbol) -> None:
        if symbol in self._begun or symbol.module.is_prelude:
            return
        self._begun.add(symbol)
        reducer = ListReducer(self.names, self.stand_in)
        worked = Worked(symbol, None, reducer.working)
        formula = self._adopted(symbol, reducer)
        if isinstance(symbol.declaration, s.Condition):
            self._judge(worked, reducer)
        elif not isinstance(symbol.declaration, s.Correlation) and not symbol.varies:
            worked.value = value_at(self.place.frame.value(symbol), symbol.type, 0, self.place.units)
        if self.is_hidden(symbol):
            worked.working.is_whole = False
        elif formula and is_scalar(symbol.type) and not isinstance(symbol.declaration, s.Condition):
            worked.working.formula = reducer.reduced(formula, self.place)
        elif formula and not is_scalar(symbol.type):
            self._compound(formula, symbol.type, self.place, reducer)
        worked.before = [*worked.working.needs]
        if not worked.working.is_whole or self.in_full:
            worked.before += self._unnamed(self.explainer.explain(symbol), set())
        for other in worked.before:
            self._reach(other)
        self.worked[symbol] = worked
        for correlation in symbol.correlations:
            if all(x.target in self.worked for x in correlation.declared(s.Correlation).variables):
                worked.before.append(correlation)
                self._reach(correlation)

    def _adopted(self, symbol: Symbol, reducer: ListReducer) -> s.Expr | None:
        """Its formula; or that of the value that it repeats, which from here on goes by this one."""
        own = symbol
        while (other := self._repeated(own)) and other not in self._begun and not self.is_hidden(other):
            is_result = other.attributes.result and other.module is self.names.program.root
            if other.supplier or is_result or self.formula_of(other) is None:
                break
            if self._stand_ins.setdefault(other, symbol) is not symbol:
                break
            reducer.working.rules.append(own := other)
        if other and self._stand_ins.get(other) is symbol:
            reducer.working.is_whole = False
            return None
        return self.formula_of(own)

    @deep
    def _unnamed(self, step: Step, seen: set[Step]) -> list[Symbol]:
        """The ruleset's own values behind a step that does not show its formula."""
        found = []
        for part in (part for part in step.steps if part not in seen):
            seen.add(part)
            symbol = part.symbol
            if symbol and self.explainer.made.get((symbol, self.explainer.frame)) is part:
                is_own = symbol.module is self.names.program.root or symbol.varies
                is_told = is_own and not self.is_hidden(symbol) and symbol.type is not BOOLEAN
                if (is_told or self.in_full) and not part.faults:
                    found.append(self.stand_in(symbol))
                    if self.stand_in(symbol) is symbol:
                        continue
            found += self._unnamed(part, seen)
        return found

    @deep
    def _compound(self, expr: s.Expr, declared: Type, place: Spot, reducer: ListReducer) -> None:
        """A record or a list has no formula, but the numbers that go into it may have one."""
        expr = place.taken(expr)
        match expr:
            case s.Where():
                self._compound(expr.body, declared, reducer.inside(expr, place), reducer)
            case s.Call(
                function=s.Name(target=Symbol(declaration=s.Function(body=s.Expr() as body)) as callee)
            ) if isinstance(expr.type, Record) and not self.is_hidden(callee) and not expr.costly:
                self._compound(body, callee.type, reducer.entered(expr, callee, place), reducer)
            case s.Call(function=s.Name(target=Symbol(declaration=s.Function(body=None) as native))):
                reducer.mention(expr, place)
                for name, argument in arguments_by_name(expr, native.parameters).items():
                    self._part(name, None, argument, place, reducer)
            case s.RecordLiteral(type=Record() as record):
                record = declared if isinstance(declared, Record) and declared.name else record
                if expr.base:
                    reducer.mention(expr.base, place)
                for binding in expr.bindings:
                    self._part(binding.name.text, record, binding.value, place, reducer)
            case _:
                reducer.mention(expr, place)

    def _part(
        self, name: str, record: Record | None, expr: s.Expr, place: Spot, reducer: ListReducer
    ) -> None:
        if not isinstance(expr.type, Quantity):
            reducer.working.is_whole &= is_scalar(expr.type)
            return
        slot = record.fields.get(name) if record else None
        head = reducer.distinct(reducer.field_sign(name, slot, None), expr) if record else None
        formula, value = reducer.reduced(expr, place), place.value(expr)
        if slot and value and value.value is not None and isinstance(slot.type, Quantity):
            value = value_at(place.frame.evaluate(expr), slot.type, 0, place.units)
        title = self.names.field_title(name, slot) if record and self.names.field_sign(name, slot) else ""
        if record or (value and np.isfinite(value.value or 0)):
            reducer.working.asides.append(Aside(head, formula, value, title))

    def _judge(self, worked: Worked, reducer: ListReducer) -> None:
        declaration, place = worked.symbol.declared(s.Condition), self.place
        body = declaration.body
        if each := s.each_item(declaration):
            reducer.mention(each.loops[0].items, place)
            if not (item := judge(worked.symbol, place.frame).item):
                return
            body, place = each.item, replace(place, frame=item(0).frame)
        worked.comparisons = list(self._comparisons(body, place, reducer))
        if isinstance(body, s.Relation) and worked.comparisons:
            worked.working.formula = worked.comparisons[0].formula
        elif worked.comparisons and _is_of_numbers(body):
            worked.working.formula = reducer.reduced(body, place)

    def _comparisons(self, expr: s.Expr, place: Spot, reducer: ListReducer) -> Iterator[Comparing]:
        """Those that the outcome of a condition rests on."""
        match expr := place.taken(expr):
            case s.Where():
                yield from self._comparisons(expr.body, reducer.inside(expr, place), reducer)
            case s.Unary():
                yield from self._comparisons(expr.operand, place, reducer)
            case s.Binary(operator=s.Word(text="and" | "or" as sign)):
                yield from self._comparisons(expr.left, place, reducer)
                if place.holds(expr.left) is (sign == "and"):
                    yield from self._comparisons(expr.right, place, reducer)
            case s.Relation() if isinstance(expr.operands[0].type, Quantity):
                values = [x for x in map(place.value, expr.operands) if x and x.value is not None]
                formula = reducer.reduced(expr, place)
                if (
                    len(values) == len(expr.operands)
                    and isinstance(formula, s.Relation)
                    and _says_more(formula)
                ):
                    links = [
                        replace(expr, operands=expr.operands[at : at + 2], operators=[operator])
                        for at, operator in enumerate(expr.operators)
                    ]
                    for link in links:
                        link.type = BOOLEAN
                    yield Comparing(formula, values, [bool(place.holds(link)) for link in links])
            case s.Name(target=Symbol(declaration=s.Let(body=body)) as named) if not self.is_hidden(named):
                yield from self._comparisons(body, self.place, reducer) if _is_of_numbers(body) else ()


def _is_of_numbers(condition: s.Expr) -> bool:
    if isinstance(condition, s.Binary) and condition.operator.text in ("and", "or"):
        return _is_of_numbers(condition.left) and _is_of_numbers(condition.right)
    if isinstance(condition, s.Unary):
        return _is_of_numbers(condition.operand)
    return isinstance(condition, s.Relation) and isinstance(condition.operands[0].type, Quantity)


def _says_more(formula: s.Relation) -> bool:
    """`0 = 0`, of a count that has no name, tells the reader nothing."""
    is_bare = all(isinstance(x, s.Number) or (isinstance(x, Known) and not x.sign) for x in formula.operands)
    return not is_bare or formula.operators[0].text not in ("==", "!=")
