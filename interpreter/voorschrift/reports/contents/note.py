"""The calculation note of one design."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from voorschrift.columns.flags import notices_at, pick, rows_with
from voorschrift.engine.explanation import Explainer
from voorschrift.engine.messages import Message, notice_message, scope_message
from voorschrift.engine.results import Results
from voorschrift.reports.contents.remarks import Remark, Remarks
from voorschrift.reports.contents.sheet import verdict_names
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.document.values import is_compound
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.pictures.design import design_pictures, held_for_a_picture, is_drawn
from voorschrift.reports.pictures.reliability import before_and_after
from voorschrift.reports.series import reported
from voorschrift.reports.working.calculation import Calculation
from voorschrift.reports.working.steps import Steps
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Record


class Note:
    """What there is to tell of one design. `conclusion` and `body` put it in blocks."""

    def __init__(
        self, results: Results, row: int, sources: Sources, explained: Iterable[Symbol] = ()
    ) -> None:
        self.results, self.row, self.result = results, row, results[row]
        self.sources, self.language = sources, sources.language
        self.names = Names(results.program, self.language)
        self.wording = Remarks(self.names, sources)
        is_numbered = self.result.id.isdigit()
        self.title = self.language.say("Design {n}", n=self.result.id) if is_numbered else self.result.id
        self.verdict = verdict_names(results)[results.verdict_codes[row]]
        self.explainer = Explainer(results.frame, row)
        self.calculation = Calculation(self.explainer, self.names)
        # One bad input spoils all of them, and then there is nothing to follow.
        self.is_readable = not pick(rows_with(results.designs.flags), row)
        self.reported = {
            name: symbol
            for name, symbol in reported(results).items()
            if (name in self.result.values and not self.calculation.is_hidden(symbol))
            or name in results.required
        }
        self.explained = [symbol for symbol in explained if symbol.module in results.program.modules]
        self.calculation.asked = {*self.explained, *(results.names or {}).values()}
        self.steps = Steps(
            self.calculation, sources, [*self.reported.values(), *self.for_the_reader, *self.explained]
        )

    def made(self, outcomes: str) -> list[Symbol]:
        """The `checks` or the `scopes` that apply, and have an outcome."""
        judged = self.result.checks if outcomes == "checks" else self.result.scopes
        decided = (name for name, x in judged.items() if x.verdict not in ("not_applicable", "error"))
        return [self.results.symbols[name] for name in decided]

    @property
    def exceeded(self) -> list[Symbol]:
        return [self.results.symbols[n] for n, x in self.result.scopes.items() if x.verdict == "out_of_scope"]

    @cached_property
    def for_the_reader(self) -> list[Symbol]:
        """The tables about the design that no other rule reads. For those a model is run, but no analysis."""
        root = self.results.program.root
        users = root.of_kind(s.Input, s.Let, s.Random, s.Condition, s.Unchecked)
        read = {x for user in users if not user.attributes.detail for x in user.reads if x is not user}
        tables = [
            symbol
            for symbol in (root.of_kind(s.Let) if self.is_readable and not self.results.names else ())
            if symbol not in read
            and not symbol.attributes.detail
            and isinstance(symbol.type, Record | ListOf)
            if not is_drawn(symbol.type)
            if any(x.design_key for x in symbol.reads) and not any(x.varies for x in symbol.reads)
        ]
        return [
            x for x in tables if not (step := self.explainer.explain(x)).faults and is_compound(step.value)
        ]

    @cached_property
    def shown(self) -> list[Symbol]:
        """All values of the calculation, each after those that it needs."""
        goals = [*self.made("checks"), *self.made("scopes"), *self.reported.values()]
        for goal in [*goals, *self.for_the_reader, *self.explained] if self.is_readable else []:
            self.calculation.behind(goal)
        return list(self.calculation.worked)

    @cached_property
    def remarks(self) -> list[Remark]:
        """An assumption counts only if the verdict or a result rests on it."""
        results, program = self.results, self.results.program
        flags = [results.flags, *map(results.value_flags, self.reported.values())]
        relied_on = {notice_message(x, program).text for each in flags for x in notices_at(each, self.row)}
        told = [scope_message(scope) for scope in self.exceeded]

        def is_told(message: Message) -> bool:
            if message.level == "assumption":
                return message.rule is None or message.text in relied_on
            rule = program.root.find(message.rule) if message.rule else None
            is_aside = message.text not in relied_on and rule is not None and self.calculation.is_hidden(rule)
            return message not in told and not is_aside

        return [Remark(message) for message in self.result.messages if is_told(message)]

    @cached_property
    def pictures(self) -> tuple[list[Picture], list[Picture]]:
        """The sketches of what is given, and the diagrams of what is found."""
        if not self.is_readable:
            return [], []
        values = [x for x in self.shown if not isinstance(x.declaration, s.Condition | s.Correlation)]
        symbols = [x for x in [*self.inputs.values(), *values] if not self.calculation.is_hidden(x)]
        held = held_for_a_picture(self.results)
        sketches, diagrams = design_pictures(self.explainer, list(dict.fromkeys(symbols)), held, self.names)
        return sketches, [*self._observations(), *diagrams]

    def _observations(self) -> Iterator[Picture]:
        """Each with what the checks require of that very beta."""
        for symbol, worked in self.calculation.worked.items():
            for analysed in worked.working.analyses:
                before, after = analysed.before, analysed.value.value["beta"]
                if before is None or after is None or not math.isfinite(before + after):
                    continue
                required = [
                    (self.names.caption(self.results.symbols[name]), x.demand.value)
                    for name, x in self.result.checks.items()
                    if x.demand and x.capacity and x.capacity.value == after
                ]
                yield before_and_after(self.names.caption(symbol), before, after, required, self.language)

    @cached_property
    def inputs(self) -> dict[str, Symbol]:
        """All that was given, and the defaults that the verdict or a result rests on."""
        program, asked = self.results.program, self.results.names
        met, waiting = (
            set(),
            [self.explainer.explain(x) for x in self.shown if not isinstance(x.declaration, s.Correlation)],
        )
        while waiting:
            if (step := waiting.pop()) not in met:
                met.add(step)
                waiting += step.steps
        inputs = program.inputs_for(asked.values()) if asked else program.design_inputs
        steps = {key: self.explainer.explain(symbol) for key, symbol in inputs.items()}
        return {
            key: inputs[key]
            for key, step in steps.items()
            if (step.origin == "input" and step.value.value is not None)
            or (step in met and step.origin == "input" and self.verdict == "error")
            or (step in met and step.value.value not in (None, []))
        }
