"""Checks examples and properties: what they give must be inputs, and what they claim must be conditions."""

from voorschrift_dsl.checker.annotations import range_bounds
from voorschrift_dsl.checker.constants import check_literal
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.text.spelling import suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, UNKNOWN, Choice, Quantity, Record, Type

VERDICT = Choice("verdict", ("error", "fail", "out_of_scope", "pass"))


def check_property(claim: s.Property, context: Context) -> None:
    _check_givens(claim, context)
    for draw in claim.draws:
        draw.bounds = (
            range_bounds(draw.range, _given_type(draw.name, context), context.namespace) or draw.bounds
        )
    context.expect(claim.body, BOOLEAN, "a property")
    if claim.attributes.when:
        context.expect(claim.attributes.when, BOOLEAN, "a condition")


def _check_givens(trial: s.Trial, context: Context) -> None:
    seen: set[str] = set()
    for given in trial.givens:
        if given.name.text in seen:
            context.error(given.name.span, f"`{given.name.text}` is given twice")
        seen.add(given.name.text)
        check_literal(given.value, _given_type(given.name, context), context.namespace, in_design=True)


def check_example(example: s.Example, context: Context) -> None:
    _check_givens(example, context)
    if not example.expectations:
        context.error(example.name.span, "this example expects nothing", hint="add a line `expect ...`")
    for expectation in example.expectations:
        _check_expectation(expectation, context.binding("verdict", VERDICT))


def _given_type(name: s.Name, context: Context) -> Type:
    inputs = context.namespace.program.inputs
    parts = name.text.split(".")
    for length in range(len(parts), 0, -1):
        start = ".".join(parts[:length])
        symbol: Symbol | None = inputs.get(start) or context.namespace.find(start, s.Input)
        if symbol:
            name.kind, name.target = "symbol", symbol
            type_ = symbol.type
            for field in parts[length:]:
                if type_ is not UNKNOWN and not (isinstance(type_, Record) and field in type_.fields):
                    return context.error(name.span, f"`{start}` has no field `{field}`")
                type_ = type_.fields[field].type if isinstance(type_, Record) else UNKNOWN
            return type_
    if not context.namespace.module.complete:
        return UNKNOWN
    return context.error(name.span, f"`{name.text}` is not an input", hint=suggestion(name.text, inputs))


def _check_expectation(expectation: s.Expectation, context: Context) -> None:
    condition, tolerance = expectation.condition, expectation.tolerance
    shown: Type = UNKNOWN
    if isinstance(condition, s.Relation):
        # As in a design, a bare number has the unit in which the value is shown.
        computed = next((part for part in condition.operands if not amount(part)), condition.operands[0])
        shown = context.infer(computed)
        bare = [part for part in [*condition.operands, None if expectation.relative else tolerance] if part]
        for part in bare if isinstance(shown, Quantity) else []:
            _lend_unit(part, shown)
    context.expect(condition, BOOLEAN, "what an example expects")
    if not tolerance:
        return
    is_equation = isinstance(condition, s.Relation) and [op.text for op in condition.operators] == ["=="]
    if not is_equation or not (isinstance(shown, Quantity) or shown is UNKNOWN):
        context.error(tolerance.span, "a tolerance belongs after `number == number`")
    elif tolerance.text == "inf":
        context.error(tolerance.span, "with this tolerance the example cannot fail")
    else:
        context.expect(tolerance, Quantity() if expectation.relative else shown, "the tolerance")


def _lend_unit(expr: s.Expr, shown: Type) -> None:
    written = amount(expr)
    if not written or written[1] or not isinstance(shown, Quantity) or not shown.unit.terms:
        return
    while isinstance(expr, s.Unary):
        expr = expr.operand
    if isinstance(expr, s.Number):
        expr.unit = shown.unit
