"""The appendix with the full calculation: every value, and the rules as the ruleset writes them."""

from voorschrift.reports.contents.norm import NormPages
from voorschrift.reports.contents.note import Note
from voorschrift.reports.document.blocks import (
    Block,
    Derivation,
    Equality,
    Heading,
    NewPage,
    Paragraph,
    Styled,
)
from voorschrift.reports.document.formulas import Typesetter
from voorschrift.reports.document.names import Names
from voorschrift.reports.working.calculation import Calculation
from voorschrift.reports.working.steps import Steps
from voorschrift_dsl.tree import syntax as s


def trace(note: Note, letter: str = "A") -> list[Block]:
    if not note.is_readable:
        return []
    say, names = note.language.say, Names(note.results.program, note.language)
    calculation = Calculation(note.explainer, names, in_full=True)
    for symbol in note.shown:
        calculation.behind(symbol)
    steps, setter = Steps(calculation, note.sources, ()), Typesetter(names)
    blocks: list[Block] = []
    for symbol, worked in calculation.worked.items():
        if not (formula := calculation.formula_of(symbol)):
            continue
        if isinstance(symbol.declaration, s.Condition):
            step = steps.begun(worked, names.title(symbol))
            outcomes = note.result.checks | note.result.scopes
            step.equations += (
                steps.verification(worked, outcomes[symbol.name]) if symbol.name in outcomes else []
            )
        else:
            step = next(
                (x for x in steps.of(symbol) if isinstance(x, Derivation)), Derivation(names.title(symbol))
            )
        if not isinstance(formula, s.Number):
            head = setter.name(symbol.name, symbol.attributes)
            step.equations.insert(0, Equality([("", head), (":", setter.box(formula))]))
        step.title, step.is_wide = [step.title, " ", Styled("code", symbol.name)], True
        blocks.append(step)
    read = {other for symbol in calculation.worked for other in symbol.reads}
    run = note.explainer.frame.run
    # With more designs, worker processes may have applied the rules.
    applied = read & run.applied if run.designs.size == 1 else read
    pages = NormPages(names, note.sources, by_label=False)
    rules = [
        pages.rule(symbol)
        for symbol in run.program.symbols()
        if symbol in applied and symbol not in calculation.worked and not symbol.module.is_prelude
        if isinstance(symbol.declaration, s.Function | s.Table | s.Let | s.Random)
    ]
    if rules:
        aside = say(
            "These can take other numbers for each call, item or sample, so they stand here in symbols."
        )
        blocks += [
            Heading(2, say("Rules used inside calls, lists and analyses")),
            Paragraph(aside, "aside"),
            *rules,
        ]
    return [NewPage(), Heading(1, say("Appendix: the full calculation"), letter), *blocks]
