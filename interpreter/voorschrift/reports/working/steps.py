"""A worked value as it is printed: symbol = formula = numbers = result."""

from collections.abc import Iterable
from dataclasses import replace

from voorschrift.columns.plain import Value
from voorschrift.engine.results import Outcome
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import (
    Block,
    Derivation,
    Equality,
    Grid,
    Line,
    Maths,
    Paragraph,
    Styled,
    joined,
    plain,
)
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.fitting import is_broad
from voorschrift.reports.document.formulas import Known, Typesetter
from voorschrift.reports.document.names import in_words
from voorschrift.reports.document.notation import name_box
from voorschrift.reports.document.rule_tables import interpolation, key_cells, rule_tables
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.document.values import fields_of, inline, is_compound, tables
from voorschrift.reports.pictures.design import is_drawn
from voorschrift.reports.wording.numbers import telling_digits
from voorschrift.reports.working.analyses import analysis_remarks, variables_table
from voorschrift.reports.working.calculation import Calculation, Comparing, Worked
from voorschrift.reports.working.facts import facts_of
from voorschrift.reports.working.parts import Working, is_told, opposite
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record

_LONGEST_SOURCE = 26  # letters, in the margin
_MANY_CONSTANTS = 4
_MOST_ROWS = 60
_MOST_RESULT_ROWS = 200


class Steps:
    """`wanted` are the values that the reader asked for, or that the ruleset holds for the reader."""

    def __init__(self, calculation: Calculation, sources: Sources, wanted: Iterable[Symbol]) -> None:
        self.calculation, self.sources, self.wanted = calculation, sources, set(wanted)
        self.names = calculation.names
        self.say = self.names.language.say
        self.symbols, self.numbers = Typesetter(self.names), Typesetter(self.names, filled=True)
        self._explained: set[Symbol] = set()
        self._shown_rows: set[tuple[s.TableRow, ...]] = set()

    def of_all(self, symbols: Iterable[Symbol]) -> list[Block]:
        """Many constants come first, two to a row."""
        steps = {symbol: self.of(symbol) for symbol in symbols}
        constants = {
            symbol: step
            for symbol, blocks in steps.items()
            if isinstance(self.calculation.formula_of(symbol), s.Number)
            for step in blocks
            if isinstance(step, Derivation) and len(step.equations) == 1 and not step.remarks
        }
        if len(constants) < _MANY_CONSTANTS:
            return [block for blocks in steps.values() for block in blocks]
        cells: list[Line] = []
        for step in constants.values():
            sides = (b.glued(b.sign(sign) if sign else (), box) for sign, box in step.equations[0].sides)
            cells += [[step.title, " ", Styled("soft", step.source)], Maths(b.glued(*sides))]
        cells += [""] * (len(cells) % 4)
        rows = [cells[at : at + 4] for at in range(0, len(cells), 4)]
        others = [block for symbol, blocks in steps.items() if symbol not in constants for block in blocks]
        return [Grid([], rows, shares=(0.33, 0.17) * 2, fold=2), *others]

    def of(self, symbol: Symbol) -> list[Block]:
        """Nothing for an input, which stands among the inputs, or for a value with nothing to tell."""
        worked, names = self.calculation.worked[symbol], self.names
        value, working = worked.value, worked.working
        is_copy = (
            symbol.design_key
            and not working.rules
            and isinstance(working.formula, Known | s.Name | s.Text | s.Boolean)
        )
        if is_copy or self.calculation.formula_of(symbol) is None:
            return []
        step = self.begun(worked, names.title(symbol) if symbol.label() or not names.has_sign(symbol) else "")
        if isinstance(symbol.declaration, s.Correlation):
            pair = [names.sign(x.target) for x in symbol.declaration.variables if x.target]
            step.title = step.title if symbol.label() else self.say("Correlation")
            step.equations.append(
                self.equation(self.symbols.applied(name_box("rho"), pair), working.formula, None)
            )
        elif value and is_compound(value):
            self._tabulate(step, worked, value)
        elif value and isinstance(value.value, list) and isinstance(value.type, ListOf):
            item = value.type.item
            if isinstance(item, Record) or not (
                isinstance(item, Quantity) or symbol in self.wanted or self.calculation.in_full
            ):
                return []
            step.equations.append(Equality([("", b.prose(inline(value, names)))]))
        else:
            head = names.sign(symbol) if names.has_sign(symbol) else None
            joint = "∼" if isinstance(symbol.declaration, s.Random) else "="
            step.equations.append(self.equation(head, worked.working.formula, value, joint))
        step.equations = [each for each in step.equations if each.sides]
        return [step] if step.equations or step.blocks else []

    def begun(self, worked: Worked, title: Line) -> Derivation:
        """With all that stands round the main formula."""
        working, names = worked.working, self.names
        step = Derivation(
            title, self.sources.cited(worked.symbol, *([] if worked.symbol.citations else working.rules))
        )
        legend: list[Line] = []
        for aside in working.asides:
            if (
                worked.working.formula
                and isinstance(worked.working.formula, Known)
                and aside.head == worked.working.formula.sign
            ):
                # The whole formula needs no second name.
                working = worked.working = replace(working, formula=aside.formula)
                continue
            equation = self.equation(aside.head, aside.formula, aside.value)
            if len(equation.sides) > 1 and equation not in step.equations:
                step.equations.append(equation)
                if aside.head and aside.title and plain(aside.title) != b.text_of(aside.head):
                    legend.append([Maths(aside.head), ": ", aside.title])
        step.remarks += [joined(legend)] if legend else []
        step.remarks += self._remarks(working, worked.symbol)
        for table, rows in working.rows.items():
            declared, title = (
                table.declared(s.Table),
                [names.title(table), f" {self.sources.cited(table)}".rstrip()],
            )
            if len(rows) == 1:
                keys = joined(key_cells(declared, rows[0], names), ", ")
                step.remarks.append(
                    [self.say("From"), ": ", title, [f", {self.say('at')} ", keys] if keys else ""]
                )
            elif rows and tuple(rows) not in self._shown_rows:
                self._shown_rows.add(tuple(rows))
                how = interpolation(declared, names)
                step.blocks.append(Paragraph([title, [" – ", how] if how else ""], "caption"))
                step.blocks += rule_tables(declared, rows, names)
        if len(step.source) > _LONGEST_SOURCE:
            step.remarks, step.source = [*step.remarks, step.source], ""
        for analysed in working.analyses:
            step.remarks += analysis_remarks(analysed, names)
            step.blocks += variables_table(analysed, names)
        return step

    def equation(
        self, head: Box | None, formula: s.Expr | None, value: Value | None, joint: str = "="
    ) -> Equality:
        boxes = [head] if head else []
        is_one_value = isinstance(formula, Known) and bool(value)
        if formula and not is_one_value and is_told(formula):
            boxes += [self.symbols.whole(formula), self.numbers.whole(formula)]
        if value:
            is_literal = isinstance(formula, s.Number) and formula.unit.text == value.unit and formula.value
            if value.value is None:
                boxes.append(b.upright(self.say("no value")))
            elif not is_literal:
                is_zero = isinstance(formula, s.Number) and not formula.value
                boxes = [*boxes[: -2 if is_zero else None], self.numbers.scalar(value)]
        unique = list({b.text_of(box): box for box in boxes}.values())
        return Equality([(joint if at else "", box) for at, box in enumerate(unique)], has_result=bool(value))

    def claim(self, worked: Worked) -> Line:
        """What a check or a scope asks, in symbols."""
        formula = worked.working.formula
        return Maths(self.symbols.box(formula)) if formula else ""

    def finding(self, comparing: Comparing, *, in_full: bool = False) -> Box:
        """The comparison as it comes out: where it does not hold, its sign is the opposite."""
        formula, values = comparing.formula, comparing.values
        signs = [
            x if holds else opposite(x) for x, holds in zip(formula.operators, comparing.holds, strict=True)
        ]
        shown_as = next((x for x in values if x.unit), values[0])
        alike = [_in_unit_of(value, shown_as) for value in values]
        setter = replace(self.numbers, digits=telling_digits(alike))
        operands: list[s.Expr] = [Known(formula.span, None, value) for value in alike]
        return setter.box(s.Relation(formula.span, formula.operands if in_full else operands, signs))

    def findings(self, worked: Worked) -> Line:
        return joined([*(Maths(self.finding(each)) for each in worked.comparisons), *self.facts(worked)])

    def facts(self, worked: Worked) -> list[Line]:
        """What a condition without a comparison of numbers rests on."""
        return [] if worked.comparisons else facts_of(worked.symbol, self.calculation.place, self.names)

    def verification(self, worked: Worked, outcome: Outcome) -> list[Equality]:
        """The lines of a check: its claim, its numbers and its unity."""
        equations = []
        if worked.working.formula and len(worked.comparisons) > 1:
            equations.append(Equality([("", self.symbols.box(worked.working.formula))]))
        for each in worked.comparisons:
            boxes = [self.symbols.box(each.formula), self.finding(each, in_full=True), self.finding(each)]
            is_plain = all(isinstance(x, Known | s.Number) for x in each.formula.operands)
            unique = list({b.text_of(box): box for box in (boxes[::2] if is_plain else boxes)}.values())
            equations.append(Equality([("→" if at else "", box) for at, box in enumerate(unique)]))
        if outcome.unity is not None:
            sides = [
                ("", b.upright("UC")),
                ("=", b.token("number", self.names.language.unity(outcome.unity))),
            ]
            if outcome.demand and outcome.capacity:
                setter = replace(self.numbers, digits=telling_digits([outcome.demand, outcome.capacity]))
                if ratio := b.fraction(setter.scalar(outcome.demand), setter.scalar(outcome.capacity)):
                    sides.insert(1, ("=", ratio))
            equations.append(Equality(sides, has_result=True))
        return equations

    def _remarks(self, working: Working, symbol: Symbol) -> list[Line]:
        names = self.names
        remarks: list[Line] = []
        if working.conditions:
            boxes = dict.fromkeys(self.symbols.box(x) for x in working.conditions if is_told(x))
            remarks.append([self.say("Since"), " ", joined(map(Maths, boxes), f" {self.say('and')} ")])
        # The step of a record shows the fields that a formula reads.
        shown = [] if isinstance(working.formula, Known) else [x for x, _ in working.fields]
        origins = [
            x
            for x in dict.fromkeys([*working.unwritten, *working.sources])
            if x.label() not in ("", symbol.label()) and x not in shown and not self.calculation.is_hidden(x)
        ]
        # A model's function that stands in the formula as a symbol is explained where it first does.
        for function in [x for x in origins if x.module.is_prelude and names.has_sign(x)]:
            origins.remove(function)
            if function not in self._explained:
                self._explained.add(function)
                remarks.append([names.short(function), ": ", names.title(function)])
        if origins:
            remarks.append([self.say("From"), ": ", joined(map(names.title, origins))])
        if working.item:
            remarks.append([self.say("Governing"), ": ", working.item])
        return remarks

    def _tabulate(self, step: Derivation, worked: Worked, value: Value) -> None:
        symbol, names = worked.symbol, self.names
        if self.calculation.is_hidden(symbol) or worked.working.analyses:
            return
        is_wanted = symbol in self.wanted or self.calculation.in_full
        if not isinstance(value.type, Record):
            if not is_drawn(value.type):
                step.blocks += tables(value, names, _MOST_RESULT_ROWS if is_wanted else _MOST_ROWS)
                step.is_wide = is_broad(step.blocks)
            return
        if is_wanted and not is_drawn(value.type):
            step.blocks += tables(value, names, _MOST_RESULT_ROWS)
            step.is_wide = is_broad(step.blocks)
            return
        readers = [
            x.working for x in self.calculation.worked.values() if not isinstance(x.working.formula, Known)
        ]
        read = {name for working in readers for owner, name in working.fields if owner is symbol}
        told = {b.text_of(equation.sides[0][1]) for equation in step.equations}
        for name, part in fields_of(value).items():
            slot = value.type.fields[name]
            is_telling = name in read or (
                not read and bool(worked.working.rows) and isinstance(part.type, Quantity)
            )
            if is_telling and not isinstance(part.value, list | dict) and part.value is not None:
                head = names.field_sign(name, slot) or in_words(plain(names.field_title(name, slot)))
                if b.text_of(head) not in told:
                    step.equations.append(self.equation(head, None, part))


def _in_unit_of(value: Value, other: Value) -> Value:
    if not isinstance(value.type, Quantity) or not isinstance(other.type, Quantity):
        return value
    return Value(other.type.unit.from_base(value.type.unit.to_base(value.value)), other.unit, other.type)
