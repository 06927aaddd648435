"""The calculation note of one design."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from voorschrift.columns.flags import pick, rows_with
from voorschrift.columns.plain import Value
from voorschrift.engine.explanation import Explainer, Step
from voorschrift.engine.messages import scope_message
from voorschrift.engine.results import Outcome, Results
from voorschrift.reports.html.boxes import html, listed
from voorschrift.reports.html.calculation import Calculation, NoteLine
from voorschrift.reports.html.formulas import Typesetter, scalar_box
from voorschrift.reports.html.norm import Rule, rule_of
from voorschrift.reports.html.pictures import design_pictures
from voorschrift.reports.html.remarks import Remark, Remarks
from voorschrift.reports.html.series import reported
from voorschrift.reports.html.sheet import verdict_names
from voorschrift.reports.html.values import ValueGrid, grids, inline, is_compound
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.wording.language import ALL_DIGITS, DIGITS, Language
from voorschrift.reports.wording.numbers import telling_digits
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol

_MOST_ROWS = 200


@dataclass(frozen=True)
class Judged:
    """A check or a scope, as it came out."""

    symbol: Symbol
    outcome: Outcome
    claim: Markup
    numbers: str
    sides: tuple[str, str] | None  # demand and capacity


@dataclass(frozen=True)
class NoteEntry:
    """An input or a result."""

    name: str
    symbol: Symbol
    text: str
    grids: list[ValueGrid]
    remark: str = ""


@dataclass(frozen=True)
class Chapter:
    title: str
    lines: list[NoteLine]


class Note:
    def __init__(
        self, results: Results, row: int, language: Language, explained: Sequence[Symbol] = ()
    ) -> None:
        self.results, self.row, self.language = results, row, language
        self.result = results[row]
        is_numbered = self.result.id.isdigit()
        self.title = language.say("Design {n}", n=self.result.id) if is_numbered else self.result.id
        self.anchor = f"{results.ruleset}-{row + 1}-step"
        self.verdict = verdict_names(results)[results.verdict_codes[row]]
        self.explainer = Explainer(results.frame, row)
        self.reported = reported(results)
        self.calculation = Calculation(self.explainer, language, self.reported.values())
        # One bad input spoils all of them, and then there is nothing to follow.
        self.is_readable = not pick(rows_with(results.designs.flags), row)
        self.chapters = self._chapters(explained) if self.is_readable else []

    def _chapters(self, explained: Sequence[Symbol]) -> list[Chapter]:
        result, symbols, say = self.result, self.results.symbols, self.language.say
        values = [
            x for name, x in self.reported.items() if name in result.values or name in self.results.required
        ]
        goals = [
            (symbols[n].label(self.language.code) or f"{say('Check')} {n}", [symbols[n]])
            for n in result.checks
        ]
        goals += [(say("Scope limits"), [symbols[name] for name in result.scopes])]
        goals += [
            (
                say("Further results") if result.checks else say("Results"),
                [*values, *self._loose_ends(), *explained],
            )
        ]
        chapters = [
            Chapter(title, [line for symbol in own for line in self.calculation.lines(symbol)])
            for title, own in goals
        ]
        return [chapter for chapter in chapters if chapter.lines]

    def _loose_ends(self) -> list[Symbol]:
        """The tables about the design that no other rule reads: a ruleset holds those for its reader."""
        root = self.results.program.root
        read = {x for user in root.of_kind(s.Let, s.Random, s.Condition) for x in user.reads if x is not user}
        tables = [
            self.results.shown[name] for name, value in self.result.values.items() if is_compound(value)
        ]
        return [symbol for symbol in tables if symbol not in read and any(x.design_key for x in symbol.reads)]

    @cached_property
    def checks(self) -> dict[str, Judged]:
        return {name: self._judged(name, outcome) for name, outcome in self.result.checks.items()}

    @cached_property
    def scopes(self) -> dict[str, Judged]:
        return {name: self._judged(name, outcome) for name, outcome in self.result.scopes.items()}

    @property
    def exceeded(self) -> list[Judged]:
        return [scope for scope in self.scopes.values() if scope.outcome.verdict == "out_of_scope"]

    def _judged(self, name: str, outcome: Outcome) -> Judged:
        symbol = self.results.symbols[name]
        body, step = symbol.declared(s.Condition).body, self.explainer.explain(symbol)
        claim = html(Typesetter(self.language).box(body))
        if outcome.verdict in ("error", "not_applicable"):
            return Judged(symbol, outcome, claim, "", None)
        facts = Typesetter(self.language, step).facts(body)
        filled = Typesetter(self.language, step, filled=True).box(body)
        numbers = html(filled if facts is None else listed(facts, self.language.separator))
        if body in step.numbers:
            numbers = html(scalar_box(step.numbers[body], self.language))
        if not outcome.demand or not outcome.capacity:
            return Judged(symbol, outcome, claim, numbers, None)
        digits = telling_digits([outcome.demand, outcome.capacity])
        sides = inline(outcome.demand, self.language, digits), inline(outcome.capacity, self.language, digits)
        return Judged(symbol, outcome, claim, numbers, sides)

    @cached_property
    def remarks(self) -> list[Remark]:
        told = [scope_message(scope.symbol) for scope in self.exceeded]
        remarks = Remarks(self.results.program, self.language)
        return [remarks.of(message) for message in self.result.messages if message not in told]

    @property
    def values(self) -> list[NoteEntry]:
        found = self.result.values
        return [self._entry(n, x, found[n], DIGITS) for n, x in self.reported.items() if n in found]

    @cached_property
    def _inputs(self) -> dict[str, Step]:
        program, names = self.results.program, self.results.names
        inputs = program.inputs_for(names.values()) if names else program.design_inputs
        return {key: self.explainer.explain(symbol) for key, symbol in inputs.items()}

    @property
    def inputs(self) -> list[NoteEntry]:
        """All that was given, and the defaults and gaps that the calculation met."""
        entries = []
        for key, step in self._inputs.items():
            is_given = step.origin == "input" and step.value.value is not None
            if step.symbol and (is_given or step in self.calculation.steps):
                digits = DIGITS if step.formula else ALL_DIGITS
                remark = "fault" if step.faults else "" if is_given else step.origin
                entries.append(self._entry(key, step.symbol, step.value, digits, remark))
        return entries

    def _entry(self, name: str, symbol: Symbol, value: Value, digits: int, remark: str = "") -> NoteEntry:
        text = "" if is_compound(value) else inline(value, self.language, digits)
        return NoteEntry(
            name, symbol, text, grids(value, self.language, _MOST_ROWS, digits, whole=True), remark
        )

    @property
    def repeated_rules(self) -> list[Rule]:
        return [rule_of(symbol, self.language) for symbol in self.calculation.unprinted_rules()]

    @cached_property
    def pictures(self) -> list[Picture]:
        return design_pictures(self.results, self.explainer, self.calculation.own_steps, self.language)
