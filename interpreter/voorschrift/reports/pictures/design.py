"""The pictures of one design. Which ones it gets follows from the types of its values alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.explanation import Explainer, Step
from voorschrift.engine.results import Results
from voorschrift.plugins.code import Hook, hook_for
from voorschrift.reports.document.blocks import plain
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.values import fields_of, inline
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.pictures.exhibits import Exhibit, ModelAnswer, Plain, record_in, title_of
from voorschrift.reports.pictures.reliability import influences, is_yearly, years
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import RELIABILITY, ListOf, Quantity, Record, Type


def design_pictures(
    explainer: Explainer, shown: Sequence[Symbol], held: Sequence[Symbol], names: Names
) -> tuple[list[Picture], list[Picture]]:
    """The sketches of what a design gives, and the diagrams of what is found."""
    language, steps = names.language, [explainer.explain(symbol) for symbol in shown]
    values = {step.symbol: step.value for step in steps if step.symbol}
    for symbol in held:
        values[symbol] = value_at(explainer.frame.value(symbol), symbol.type, 0, explainer.units)
    analyses = [
        (step.symbol, found[0]) for step in steps if step.symbol and len(found := _analyses(step, steps)) == 1
    ]
    exhibits: list[Exhibit] = []
    given: list[Exhibit] = []
    findings = list(_findings(steps, names))
    for symbol, value in [*values.items(), *analyses]:
        for at, exhibit in enumerate(_within(title_of(symbol, language), value, names)):
            if not any(exhibit.typed == other.typed and exhibit.type == other.type for other in exhibits):
                arguments = _arguments(symbol, explainer) if at == 0 and _painter(value.type) else {}
                own = [finding for subject, finding in findings if subject == exhibit.typed]
                exhibits.append(replace(exhibit, arguments=arguments, findings=own))
                given += exhibits[-1:] if symbol.design_key else []
    sketches: list[Picture] = []
    diagrams: list[Picture] = []
    for painter in filter(None, dict.fromkeys(_painter(exhibit.type) for exhibit in exhibits)):
        all_, inputs = ([x for x in each if _painter(x.type) == painter] for each in (exhibits, given))
        if {x.record for x in all_} == {x.record for x in inputs}:
            sketches += painter(all_, language)
        else:
            sketches += painter(inputs, language) if inputs else []
            diagrams += painter(all_, language)
    return sketches, [
        *diagrams,
        *years(exhibits, language),
        *influences(exhibits, names),
    ]


def is_drawn(type_: Type) -> bool:
    """Whether a picture says it, so that it needs no table. A record of plain numbers keeps its table."""
    fields = type_.fields.values() if isinstance(type_, Record) and not type_.is_native else None
    is_flat = fields is not None and not any(isinstance(x.type, Record | ListOf) for x in fields)
    return _painter(type_) is not None and not is_flat


def _painter(type_: Type) -> Hook | None:
    return hook_for(record, "picture") if (record := record_in(type_)) else None


def _within(title: str, value: Value, names: Names) -> Iterator[Exhibit]:
    """A record or list, and those that stand in its fields."""
    if value.value and isinstance(value.type, Record | ListOf):
        yield Exhibit(title, value.value, value.unit, value.type)
        for name, part in fields_of(value).items() if isinstance(value.type, Record) else ():
            yield from _within(f"{title}: {plain(names.field_title(name))}", part, names)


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


def _taken(expr: s.Expr, step: Step) -> s.Expr:
    while isinstance(expr, s.If) and expr.condition in step.branches:
        expr = expr.then if step.branches[expr.condition] else expr.otherwise
    return expr


def _findings(steps: Sequence[Step], names: Names) -> Iterator[tuple[Value, ModelAnswer]]:
    """The steps that are a model's function of a named value, each with that value."""
    for step in steps:
        if not (step.formula and (call := _model_call(_taken(step.formula, step)))):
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
        title = title_of(step.symbol, names.language) if step.symbol else step.title
        for part in step.steps:
            if (
                part.symbol
                and any(part.symbol in (x, x.supplier) for x in named)
                and _painter(part.value.type)
            ):
                yield (
                    part.value,
                    ModelAnswer(function.declaration.key, title, value, inline(step.value, names)),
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


def held_for_a_picture(results: Results) -> list[Symbol]:
    """Values that can be drawn, and that a design does not give. `eval` draws only what it is asked for."""
    lets = [] if results.names else results.program.root.of_kind(s.Let)
    # What a check reads is drawn with that check, and so not at all where the check does not apply.
    checked = {x for check in results.program.root.of_kind(s.Condition) for x in check.reads}
    return [
        symbol
        for symbol in lets
        if not symbol.varies
        and symbol not in checked
        and not symbol.attributes.detail
        and (is_yearly(symbol.type) or ((x := record_in(symbol.type)) and not x.is_native and _painter(x)))
    ]
