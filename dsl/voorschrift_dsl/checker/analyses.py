"""The types of `reliability`, `mean` and `quantile`: the only ways from a random value to a fixed one."""

from collections.abc import Iterable

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.signature import Builtin
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NUMBER,
    RELIABILITY,
    TEXT,
    UNKNOWN,
    ListOf,
    Record,
    Type,
    record_of,
)

_METHODS = ("auto", "form", "sorm", "integration", "monte_carlo", "importance", "subset")


def is_analysis(node: s.Node) -> bool:
    return isinstance(node, s.Call) and node.function.kind == "builtin" and node.function.text in ANALYSES


def subjects(call: s.Call) -> list[s.Expr]:
    """The arguments of an analysis that are random."""
    return [expr for expr in (*call.arguments[:1], call.option("observed")) if expr]


def variables(call: s.Call) -> dict[str, Symbol]:
    """The random variables of an analysis, by their field in `alpha` and `design_point`."""
    symbols = _in_order({symbol for subject in subjects(call) for symbol in subject.varies})
    keys = [symbol.declaration.key for symbol in symbols]
    return {
        key if keys.count(key) == 1 else symbol.name.replace(".", "_"): symbol
        for key, symbol in zip(keys, symbols, strict=True)
    }


def _in_order(symbols: Iterable[Symbol]) -> list[Symbol]:
    # By name, since the order of declarations must not change which sample a variable draws.
    return sorted(symbols, key=lambda symbol: symbol.name)


def _check_options(context: Context, call: s.Call) -> None:
    name, subject = call.function.text, call.arguments[0]
    if not subject.varies and subject.type is not UNKNOWN and not _reads_unknown(subject):
        hint = "a function's parameter is one fixed value: name the random value inside the analysis itself"
        uses_local = any(isinstance(node, s.Name) and node.kind == "local" for node in s.walk(subject))
        context.error(subject.span, f"`{name}` needs something random", hint=hint if uses_local else None)
    if samples := call.option("samples"):
        context.require(samples, NUMBER, "`samples`")
    for method in filter(None, (call.option("method"), call.option("fallback"))):
        if not (isinstance(method, s.Name) and method.text in _METHODS):
            hint = suggestion(method.span.text, _METHODS) or f"write {listing(_METHODS, 'or')}"
            context.error(method.span, f"`{name}` has no method `{method.span.text}`", hint=hint)


def _reads_unknown(expr: s.Expr) -> bool:
    """Whether an earlier error may hide what is random here."""
    names = [node for node in s.walk(expr) if isinstance(node, s.Name)]
    return any(name.target.type is UNKNOWN if name.target else name.kind == "unknown" for name in names)


def _reliability(context: Context, call: s.Call) -> Type:
    _check_options(context, call)
    for subject in subjects(call):
        context.require(subject, BOOLEAN, "an event")
    named = variables(call)
    alpha = {key: ListOf(NUMBER) if isinstance(x.type, ListOf) else NUMBER for key, x in named.items()}
    fields: dict[str, Type] = {"beta": NUMBER, "pf": NUMBER, "method": TEXT, "error": NUMBER}
    fields["alpha"] = record_of(dict(alpha))
    fields["design_point"] = record_of({key: symbol.type for key, symbol in named.items()})
    return Record(record_of(fields).fields, RELIABILITY)


def _statistic(context: Context, call: s.Call) -> Type:
    quantity = context.quantity(call.arguments[0], f"`{call.function.text}`")
    if quantity:
        _check_options(context, call)
    for probability in call.arguments[1:]:
        context.require(probability, NUMBER, "a probability")
    return quantity or UNKNOWN


_METHOD, _SAMPLES = frozenset(["method"]), frozenset(["samples"])
ANALYSES = {
    "reliability": Builtin(
        _reliability,
        "reliability(Z < 0)",
        options=_METHOD | _SAMPLES | {"observed", "fallback"},
        words=_METHOD | {"fallback"},
        costly=True,
    ),
    "mean": Builtin(_statistic, "mean(x)", options=_SAMPLES, costly=True),
    "quantile": Builtin(_statistic, "quantile(x, p)", range(2, 3), _METHOD | _SAMPLES, _METHOD, costly=True),
}
