"""Pictures as inline SVG. Which ones a report gets follows from the types of its values alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.explanation import Explainer, Step
from voorschrift.engine.results import Results
from voorschrift.plugins.code import Hook, hook_for
from voorschrift.reports.html.formulas import taken_part
from voorschrift.reports.html.pictures.reliability import influences, is_yearly, years
from voorschrift.reports.html.values import fields_of, inline
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.pictures.exhibits import Exhibit, ModelAnswer, Plain, record_in, title_of
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import RELIABILITY, ListOf, Quantity, Record, Type


def design_pictures(
    results: Results, explainer: Explainer, steps: Sequence[Step], language: Language
) -> list[Picture]:
    values = {step.symbol: step.value for step in steps if step.symbol}
    for symbol in _held_for_a_picture(results):
        values[symbol] = value_at(explainer.frame.value(symbol), symbol.type, 0, explainer.units)
    analyses = [
        (step.symbol, found[0]) for step in steps if step.symbol and len(found := _analyses(step, steps)) == 1
    ]
    exhibits: list[Exhibit] = []
    findings = list(_findings(steps, language))
    for symbol, value in [*values.items(), *analyses]:
        for at, exhibit in enumerate(_within(title_of(symbol, language), value)):
            if not any(exhibit.typed == other.typed and exhibit.type == other.type for other in exhibits):
                arguments = _arguments(symbol, explainer) if at == 0 and _painter(value.type) else {}
                own = [finding for subject, finding in findings if subject == exhibit.typed]
                exhibits.append(replace(exhibit, arguments=arguments, findings=own))
    pictures: list[Picture] = []
    for painter in filter(None, dict.fromkeys(_painter(exhibit.type) for exhibit in exhibits)):
        pictures += painter([x for x in exhibits if _painter(x.type) == painter], language)
    return [*pictures, *years(exhibits, language), *influences(exhibits, language)]


def _painter(type_: Type) -> Hook | None:
    return hook_for(record, "picture") if (record := record_in(type_)) else None


def _within(title: str, value: Value) -> Iterator[Exhibit]:
    """A record or list, and those that stand in its fields."""
    if value.value and isinstance(value.type, Record | ListOf):
        yield Exhibit(title, value.value, value.unit, value.type)
        for name, part in fields_of(value).items() if isinstance(value.type, Record) else ():
            yield from _within(f"{title}: {name}", part)


def _model_call(expr: s.Expr | None) -> tuple[Symbol, dict[str, s.Expr]] | None:
    match expr:
        case s.Call(function=s.Name(target=Symbol(declaration=s.Function() as declared) as function)) if (
            function.module.model
        ):
            return function, arguments_by_name(expr, declared.parameters)
    return None


def _arguments(symbol: Symbol, explainer: Explainer) -> Plain:
    call = _model_call(symbol.declaration.body) if isinstance(symbol.declaration, s.Let) else None
    if call is None:
        return {}
    function, written = call
    return {
        x.name.text: value_at(
            explainer.frame.evaluate(written[x.name.text]), x.type, 0, explainer.units
        ).value
        for x in function.declared(s.Function).parameters
        if x.name.text in written
    }


def _findings(steps: Sequence[Step], language: Language) -> Iterator[tuple[Value, ModelAnswer]]:
    """The steps that are a model's function of a named value, each with that value."""
    for step in steps:
        if not (step.formula and (call := _model_call(taken_part(step.formula, step)))):
            continue
        function, written = call
        named = [x.target for x in written.values() if isinstance(x, s.Name) and x.target]
        value = step.value.value
        if (
            isinstance(step.value.type, Quantity)
            and isinstance(function.type, Quantity)
            and value is not None
        ):
            value = function.type.unit.from_base(step.value.type.unit.to_base(value))
        title = title_of(step.symbol, language) if step.symbol else step.title
        for part in step.steps:
            if (
                part.symbol
                and any(part.symbol in (x, x.supplier) for x in named)
                and _painter(part.value.type)
            ):
                yield (
                    part.value,
                    ModelAnswer(function.declaration.key, title, value, inline(step.value, language)),
                )


def _analyses(step: Step, own: Sequence[Step]) -> list[Value]:
    """Those that a value runs inside its own formula, as in `reliability(Z < 0).beta`."""
    inner: dict[Step, Value] = {}
    waiting = [step]
    while waiting:
        fresh = [part for part in waiting.pop().steps if part not in inner and part not in own]
        inner |= {part: part.value for part in fresh}
        waiting += fresh
    found = [x for x in inner.values() if isinstance(x.type, Record) and x.type.name == RELIABILITY]
    return [value for at, value in enumerate(found) if value not in found[:at]]


def _held_for_a_picture(results: Results) -> list[Symbol]:
    """Values that can be drawn, and that a design does not give. `eval` draws only what it is asked for."""
    lets = [] if results.names else results.program.root.of_kind(s.Let)
    return [
        symbol
        for symbol in lets
        if not symbol.varies
        and (is_yearly(symbol.type) or ((x := record_in(symbol.type)) and not x.is_native and _painter(x)))
    ]
