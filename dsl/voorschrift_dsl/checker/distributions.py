"""The parameters of each distribution. A call has the type of the value that it draws."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.operators import raised
from voorschrift_dsl.checker.signature import Builtin
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import NUMBER, UNKNOWN, ListOf, Quantity, Record, Type, describe
from voorschrift_dsl.tree.units import parse_unit


@dataclass(frozen=True)
class _Family:
    forms: tuple[str, ...]  # the sets of parameters that define it
    optional: str = ""
    unnamed: str = ""  # those that may stand without their name, where that can mean only one thing


_MOMENTS = ("mean sd", "mean cov")
_FAMILIES = {
    "normal": _Family(_MOMENTS, unnamed="mean sd"),
    "lognormal": _Family(_MOMENTS, unnamed="mean"),
    "gumbel": _Family((*_MOMENTS, "mode scale")),
    "weibull": _Family((*_MOMENTS, "shape scale", "shape scale shift")),
    "uniform": _Family(("lower upper",), unnamed="lower upper"),
    "exponential": _Family(("rate", "scale"), "shift", "rate shift"),
    "gamma": _Family((*_MOMENTS, "shape scale")),
    "beta": _Family(("a b lower upper",), unnamed="a b lower upper"),
    "student_t": _Family(("dof mean scale",), unnamed="dof mean scale"),
    "triangular": _Family(("lower mode upper",), unnamed="lower mode upper"),
    "gev": _Family(("location scale shape",), unnamed="location scale shape"),
    "pareto": _Family(("threshold scale shape",), unnamed="threshold scale shape"),
    "rayleigh": _Family(("scale",), unnamed="scale"),
    "discrete": _Family(("values weights",), unnamed="values weights"),
    "truncated": _Family(("dist lower", "dist upper", "dist lower upper"), unnamed="dist lower upper"),
    "maximum": _Family(("line",), "years climate_factor", "line years climate_factor"),
}
_PURE_NUMBERS = ("cov", "shape", "a", "b", "dof", "years", "climate_factor")


def is_distribution(node: s.Node) -> bool:
    return isinstance(node, s.Call) and node.function.kind == "builtin" and node.function.text in _FAMILIES


def is_discrete(expr: s.Expr) -> bool:
    """Whether a formula draws from `discrete` anywhere."""
    return any(
        isinstance(x, s.Call) and is_distribution(x) and x.function.text == "discrete" for x in s.walk(expr)
    )


def is_sized(parameter: str) -> bool:
    """Whether it has the unit of the value that is drawn."""
    return parameter not in (*_PURE_NUMBERS, "rate", "line", "weights")


def distribution_arguments(call: s.Call) -> dict[str, s.Expr]:
    placed = dict(zip(_FAMILIES[call.function.text].unnamed.split(), call.arguments, strict=False))
    return placed | {binding.name.text: binding.value for binding in call.named}


def _usage(name: str) -> str:
    family = _FAMILIES[name]
    forms = [", ".join(f"{parameter} = ..." for parameter in form.split()) for form in family.forms]
    optional = f", and optionally {listing(family.optional.split())}" if family.optional else ""
    return listing([f"{name}({form})" for form in forms], "or") + optional


def _distribution(context: Context, call: s.Call) -> Type:
    name, given = call.function.text, distribution_arguments(call)
    family = _FAMILIES[name]
    defining = set(given) - set(family.optional.split())
    if len(given) < len(call.arguments) + len(call.named) or all(
        defining != set(f.split()) for f in family.forms
    ):
        return context.error(
            call.span, f"these parameters do not define `{name}`", hint=f"write {_usage(name)}"
        )
    for parameter in set(given).intersection(_PURE_NUMBERS):
        context.require(given[parameter], NUMBER, f"`{parameter}`")
    if line := given.get("line"):
        if line.type is not UNKNOWN and not line_functions(line.type, context.namespace.program):
            context.error(line.span, f"`maximum` needs a line of frequencies, not {describe(line.type)}")
        return Quantity(parse_unit("m"))
    if (inner := given.get("dist")) and not is_distribution(inner) and inner.type is not UNKNOWN:
        return context.error(inner.span, "`truncated` needs a distribution, such as `normal(...)`")
    if inner and is_discrete(inner):
        return context.error(inner.span, "`discrete` cannot be truncated; leave out the values instead")
    if values := given.get("values"):
        context.require(given["weights"], ListOf(NUMBER), "`weights`")
        item = context.item(values, "`values`")
        if isinstance(item, Quantity) or item is UNKNOWN:
            return item
        return context.error(values.span, f"`values` needs a list of numbers, not {describe(values.type)}")
    sized = {parameter: expr for parameter, expr in given.items() if parameter not in _PURE_NUMBERS}
    quantities = {parameter: context.quantity(expr, f"`{parameter}`") for parameter, expr in sized.items()}
    if not all(quantities.values()):
        return UNKNOWN
    if rate := quantities.get("rate"):
        drawn = raised(rate, Fraction(-1))
        if shift := given.get("shift"):
            context.require(shift, drawn, "with this rate, `shift`")
        return drawn
    return context.common(list(sized.values()), None, f"the parameters of `{name}` cannot be {{}} and {{}}")


def _signature(name: str, family: _Family) -> Builtin:
    options = frozenset(" ".join([*family.forms, family.optional]).split())
    return Builtin(_distribution, _usage(name), range(len(family.unnamed.split()) + 1), options)


DISTRIBUTIONS = {name: _signature(name, family) for name, family in _FAMILIES.items()}


class LineFunctions(NamedTuple):
    """What a model declares, by these names, for a record of which `maximum` can be taken."""

    unbounded_level_at: Symbol
    unbounded_frequency_at: Symbol
    highest_level: Symbol


def line_functions(type_: Type, program: Program) -> LineFunctions | None:
    for module in program.modules if isinstance(type_, Record) else ():
        found = [module.symbols[name] for name in LineFunctions._fields if name in module.symbols]
        if module.model and len(found) == len(LineFunctions._fields):
            lines = [x.declared(s.Function).parameters[0].type for x in found]
            if all(line is type_ for line in lines):
                return LineFunctions(*found)
    return None
