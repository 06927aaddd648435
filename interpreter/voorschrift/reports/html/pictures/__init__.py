"""Pictures as inline SVG. Which ones a report gets follows from the types of its values alone."""

from collections.abc import Sequence

from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.explanation import Explainer, Step
from voorschrift.engine.results import Results
from voorschrift.reports.html.language import Language
from voorschrift.reports.html.pictures.canvas import Picture
from voorschrift.reports.html.pictures.dune import dunes
from voorschrift.reports.html.pictures.exhibits import exhibits_of, is_record
from voorschrift.reports.html.pictures.frequency_line import frequency_lines
from voorschrift.reports.html.pictures.reliability import influences, is_yearly, years
from voorschrift.reports.html.pictures.wall import is_wall_lines, wall_of, walls
from voorschrift_dsl import syntax as s
from voorschrift_dsl.program import Symbol


def design_pictures(
    results: Results, explainer: Explainer, steps: Sequence[Step], language: Language
) -> list[Picture]:
    values = {step.symbol: step.value for step in steps if step.symbol}
    for symbol in _worth_computing(results):
        values[symbol] = value_at(explainer.frame.value(symbol), symbol.type, 0, explainer.units)
    analyses = [
        (step.symbol, found[0]) for step in steps if step.symbol and len(found := _analyses(step, steps)) == 1
    ]
    exhibits = exhibits_of([*values.items(), *analyses], language)
    sections = {
        symbol: value_at(explainer.frame.evaluate(wall), wall.type, 0, explainer.units)
        for symbol in values
        if (wall := wall_of(symbol))
    }
    return [
        *walls(exhibits, sections, language),
        *dunes(exhibits, language),
        *frequency_lines(exhibits, steps, language),
        *years(exhibits, language),
        *influences(exhibits, language),
    ]


def _analyses(step: Step, own: Sequence[Step]) -> list[Value]:
    """Those that a value runs inside its own formula, as in `reliability(Z < 0).beta`."""
    inner: dict[Step, Value] = {}
    waiting = [step]
    while waiting:
        fresh = [part for part in waiting.pop().steps if part not in inner and part not in own]
        inner |= {part: part.value for part in fresh}
        waiting += fresh
    found = [value for value in inner.values() if is_record(value.type, "Reliability")]
    return [value for at, value in enumerate(found) if value not in found[:at]]


def _worth_computing(results: Results) -> list[Symbol]:
    """The values that a ruleset holds for their picture. `eval` draws only what it is asked for."""
    lets = [] if results.names else results.program.root.of_kind(s.Let)
    return [
        symbol
        for symbol in lets
        if not symbol.varies
        and (is_wall_lines(symbol.type) or is_yearly(symbol.type) or is_record(symbol.type, "DuneSection"))
    ]
