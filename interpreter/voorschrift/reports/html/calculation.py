"""The tree of steps as a calculation that reads from the top down: each value after those that it needs."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from voorschrift.engine.explanation import Explainer, Step
from voorschrift.reports.html import boxes as b
from voorschrift.reports.html.formulas import Typesetter, scalar_box, taken_part, without_locals
from voorschrift.reports.html.notation import name_box
from voorschrift.reports.html.values import ValueGrid, grids, inline, is_compound, rule_grids
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN

_MOST_INNER_STEPS = 40
_DEEPEST = 8
_MOST_ROWS = 60
_LONGEST_REPEATED = 200  # letters in the formula of a table that is given again with its numbers
_FEW_ROWS = 5  # a table no longer than this is repeated rather than referred to


@dataclass
class NoteLine:
    """One step as it is printed: head = formula = numbers = result."""

    symbol: Symbol | None
    head: Markup
    sides: list[Markup] = field(default_factory=list)
    result: str = ""
    is_claim: bool = False  # a condition: its sides do not equal each other, and its result is yes or no
    root: Markup | None = None  # the two sides of a solved equation
    conditions: list[tuple[list[Markup], bool]] = field(default_factory=list)  # the first may be its `when`
    facts: list[Markup] = field(default_factory=list)  # the choices that steered it
    table_rows: list[ValueGrid] = field(default_factory=list)
    grids: list[ValueGrid] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    assumptions: list[s.Wording] = field(default_factory=list)
    is_replaced: bool = False
    inner: list["NoteLine"] = field(default_factory=list)
    left_out: int = 0
    number: int = 0
    as_in: int = 0  # the earlier step that holds the very same working


class Calculation:
    """Numbers the design's own values. Calls, local names and values under `with` stand inside their user."""

    def __init__(self, explainer: Explainer, language: Language, reported: Collection[Symbol]) -> None:
        self.reported = reported  # their tables stand among the results
        self.explainer = explainer
        self.language = language
        self.steps: dict[Step, None] = {}  # all that were met, in order
        self.numbers: dict[Symbol, int] = {}
        self.printed: set[Symbol] = set()
        self._room = 0
        self._tabled_in: dict[str, int] = {}
        self._kinds: dict[Step, int] = {}
        self._signatures: dict[Hashable, int] = {}
        self._worked_in: dict[int, int] = {}  # for a kind of inner step, the number of the step that shows it

    def lines(self, symbol: Symbol) -> list[NoteLine]:
        """What it takes to reach `symbol`, but for what earlier calls gave."""
        lines: list[NoteLine] = []
        self._reach(self.explainer.explain(symbol), lines)
        return lines

    @property
    def own_steps(self) -> list[Step]:
        return [step for step in self.steps if self._is_own(step)]

    def _is_own(self, step: Step) -> bool:
        return (
            step.symbol is not None and self.explainer.made.get((step.symbol, self.explainer.frame)) is step
        )

    def _reach(self, step: Step, lines: list[NoteLine]) -> None:
        if step in self.steps:
            return
        self.steps[step] = None
        for part in step.steps:
            self._reach(part, lines)
        is_input = step.symbol and isinstance(step.symbol.declaration, s.Input) and not step.formula
        if step.symbol and self._is_own(step) and not is_input:
            self._room = _MOST_INNER_STEPS
            line = self._line(step, [], {step})
            line.number = self.numbers[step.symbol] = len(self.numbers) + 1
            lines.append(line)

    def _line(self, step: Step, users: list[Step], seen: set[Step]) -> NoteLine:
        head = self._head(step, users[-1]) if users else b.html(name_box(step.title))
        line = NoteLine(step.symbol, head, is_replaced=step.origin == "replaced")
        line.faults = [x for x in step.faults if not any(x in part.faults for part in step.steps)]
        if step.symbol and not line.is_replaced:
            if step.symbol not in self.printed:
                line.assumptions = step.symbol.attributes.assumes
            self.printed.add(step.symbol)
        self._formula(line, step)
        self._branches(line, step)
        if step.origin != "random":
            self._outcome(line, step, users[-1] if users else None)
        told: set[int] = set()
        for part in step.steps:
            if part in seen or self._is_own(part):
                continue
            seen.add(part)
            if self._room <= 0 or len(users) >= _DEEPEST:
                line.left_out += 1
            elif self._kind(part) not in told:
                self._room -= 1
                line.inner.append(self._inner(part, [*users, step], seen))
            told.add(self._kind(part))
        return line

    def _inner(self, step: Step, users: list[Step], seen: set[Step]) -> NoteLine:
        is_long = is_compound(step.value) or any(not self._is_own(part) for part in step.steps)
        if is_long and not step.faults and (earlier := self._worked_in.get(self._kind(step))):
            result = "" if is_compound(step.value) else inline(step.value, self.language)
            return NoteLine(step.symbol, self._head(step, users[-1]), result=result, as_in=earlier)
        line = self._line(step, users, seen)
        if not line.left_out:
            self._worked_in[self._kind(step)] = len(self.numbers) + 1
        return line

    def _kind(self, step: Step) -> int:
        """The same for two steps that would print alike, down to their last part."""
        if step not in self._kinds:
            values = repr([step.value, *step.numbers.values()])
            parts = tuple(map(self._kind, step.steps))
            signature = (step.symbol or step.title, step.formula, values, tuple(step.rows), parts)
            self._kinds[step] = self._signatures.setdefault(signature, len(self._signatures))
        return self._kinds[step]

    def _formula(self, line: NoteLine, step: Step) -> None:
        if not (formula := step.formula):
            return
        plain = Typesetter(self.language, step)
        written = b.html(plain.box(without_locals(formula, step)))
        numbers = b.html(replace(plain, filled=True).box(formula))
        taken = taken_part(formula, step)
        is_one_value = isinstance(taken, s.Number) or (
            taken in step.numbers and not isinstance(taken, s.Call)
        )
        line.is_claim, line.sides = step.value.type is BOOLEAN, [written]
        # The step of a `solve` inside a formula has that `solve` as its head, and its condition as formula.
        is_part = formula.type is BOOLEAN and not line.is_claim
        if is_part or (isinstance(formula, s.Solve) and step.origin != "random"):
            line.sides = [] if is_part else line.sides
            if not step.faults:
                line.root = b.html(replace(plain, filled=True, tells_apart=False).box(formula))
        elif line.is_claim and (facts := plain.facts(taken)) is not None:
            self._add_facts(line, facts)
        elif is_compound(step.value) and len(expression_text(formula)) > _LONGEST_REPEATED:
            return
        elif numbers != written and (step.origin == "random" or not is_one_value):
            line.sides.append(numbers)

    def _branches(self, line: NoteLine, step: Step) -> None:
        plain = Typesetter(self.language, step)
        when = step.symbol.attributes.when if step.symbol else None
        for condition, holds in step.branches.items():
            facts = plain.facts(condition)
            if facts is None or condition is when:
                setters = [plain, replace(plain, filled=True)] if facts is None else [plain]
                line.conditions.append(([b.html(setter.box(condition)) for setter in setters], holds))
            if facts and not (condition is when and condition in step.numbers):
                self._add_facts(line, facts)

    def _add_facts(self, line: NoteLine, facts: list[b.Box]) -> None:
        line.facts = list(dict.fromkeys([*line.facts, *map(b.html, facts)]))

    def _outcome(self, line: NoteLine, step: Step, user: Step | None) -> None:
        if step.rows and step.symbol:
            line.table_rows = rule_grids(step.symbol.declared(s.Table), step.rows, self.language)
            if len(step.rows) == 1:
                return
        if step.value.value is None or step.faults:
            line.result = self.language.say("no value")
        elif is_compound(step.value):
            if self._is_own(step) and step.symbol in self.reported:
                line.result = self.language.say("see Results")
            elif not user or user.value != step.value:
                self._tabulate(line, step)
        elif isinstance(step.value.value, list):
            line.result = inline(step.value, self.language)
        elif isinstance(step.formula, s.Number) and line.sides:
            line.result = line.sides.pop()
            if step.formula.unit.text != step.value.unit and step.formula.value:
                line.sides, line.result = [line.result], b.html(scalar_box(step.value, self.language))
        else:
            line.result = result = b.html(scalar_box(step.value, self.language))
            line.sides = [side for side in line.sides if side.striptags() != result.striptags()]

    def _tabulate(self, line: NoteLine, step: Step) -> None:
        tables, here = grids(step.value, self.language, _MOST_ROWS), len(self.numbers) + 1
        is_long = sum(len(table.rows) for table in tables) > _FEW_ROWS
        first = self._tabled_in.setdefault(repr(step.value), here) if is_long else here
        if first == here:
            line.grids = tables
        else:
            line.result = self.language.say("the table of step {n}", n=first)

    def _head(self, step: Step, user: Step) -> Markup:
        setter = Typesetter(self.language)
        declaration = step.symbol.declaration if step.symbol else None
        if step.symbol and isinstance(declaration, s.Function):
            parameters = [name_box(parameter.name.text) for parameter in declaration.parameters]
            return b.html(setter.applied(step.symbol.name, parameters))
        sources = filter(None, [user.formula, *user.branches])
        parts = (x for source in sources for x in s.walk(source) if isinstance(x, s.Call | s.With | s.Solve))
        written = next((part for part in parts if expression_text(part) == step.title), None)
        return b.html(setter.box(written) if written else name_box(step.title))

    def unprinted_rules(self) -> list[Symbol]:
        """The rules that lists and analyses apply many times over, so that no step has their numbers."""
        run = self.explainer.frame.run
        program = run.program
        found: set[Symbol] = set()
        for step in self.steps:
            for part in s.walk(step.formula) if step.formula else ():
                if isinstance(part, s.Comprehension) or (
                    isinstance(part, s.Call) and (part.costly or part.varies or part.item_formula)
                ):
                    named = (name.target for name in s.walk(part) if isinstance(name, s.Name) and name.target)
                    found.update(
                        read for symbol in named if symbol not in self.printed for read in symbol.reads
                    )
        if run.designs.size == 1:  # with more, worker processes may have applied the rules
            found &= run.applied
        drawn = found | self.printed
        for symbol in program.symbols():
            pair = symbol.declaration.variables if isinstance(symbol.declaration, s.Correlation) else []
            if pair and all(name.target in drawn for name in pair):
                found |= {symbol, *symbol.reads}
        found -= self.printed
        return [
            symbol
            for symbol in program.symbols()
            if symbol in found
            and not symbol.module.is_prelude
            and not isinstance(symbol.declaration, s.Input)
        ]
