"""Random variables: from a standard normal draw to a value."""

from functools import partial

import numpy as np

from voorschrift.columns.data import Column, Lists
from voorschrift.columns.flags import (
    NO_FLAGS,
    Array,
    Flags,
    Notice,
    flag,
    merged,
    rows_with,
    with_fault,
)
from voorschrift.columns.plain import all_flags
from voorschrift.engine import lists
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.native import call_native
from voorschrift.probability import distributions as d
from voorschrift_dsl.checker.distributions import LineFunctions, distribution_arguments, line_functions
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf

# Local names that no ruleset can write.
_DRAW = "~"
# A record with this field, in the place of a draw, asks for the way back from a value.
_VALUE = "value"

_ABOVE = "the design point, {} m, lies above the frequency line, which is extrapolated along its last segment"

_REQUIREMENTS = {
    "normal": "a spread that is not negative",
    "lognormal": "a mean above 0 and a spread that is not negative",
    "gumbel": "a spread that is not negative",
    "weibull": "a mean or a shape above 0 and a spread that is not negative",
    "uniform": "finite bounds from low to high",
    "exponential": "a rate above 0",
    "truncated": "a sound distribution, and bounds from low to high that leave some of it",
    "maximum": "a whole frequency line, and `years` and `climate_factor` above 0",
}


def draw_name(symbol: Symbol) -> str:
    return _DRAW + symbol.name


def drawn_value(symbol: Symbol, frame: Frame) -> Column:
    body, draws = symbol.declared(s.Random).body, frame.local(draw_name(symbol))
    if not isinstance(body, s.Comprehension) or not isinstance(symbol.type, ListOf):
        return evaluate_as(body, symbol.type, frame.inner(local={_DRAW: draws}))
    inner, owners, flags = lists.looped(body, frame)
    position = Column(np.arange(1.0, owners.size + 1) - np.searchsorted(owners, owners))
    own = lists.item_at(draws.take(owners), position, body.span)
    own = own if own.data is not None else Column(np.asarray(np.nan), own.flags)
    items = evaluate_as(body.item, symbol.type.item, inner.inner(local={_DRAW: own}))
    return Column(Lists.consecutive(np.bincount(owners, minlength=frame.size), items), flags)


def normal_value(symbol: Symbol, value: Column, frame: Frame) -> Column:
    """The draw that gives the variable this value."""
    return drawn_value(symbol, frame.inner(local={draw_name(symbol): Column({_VALUE: value})}))


def draw(call: s.Call, frame: Frame) -> Column:
    normal = frame.local(_DRAW)
    if isinstance(normal.data, dict):
        value = normal.fields[_VALUE]
        with np.errstate(all="ignore"):
            distribution, flags = _distribution(call, frame)
            return Column(np.asarray(distribution.to_normal(value.array)), merged(flags, value.flags))
    with np.errstate(all="ignore"):
        distribution, flags = _distribution(call, frame)
        drawn = np.asarray(distribution.from_normal(normal.array))
        flags = merged(flags, normal.flags)
        # One sum finds a NaN at less cost than a mask.
        if np.isnan(drawn.sum()):
            name = call.function.text
            flags = with_fault(flags, np.isnan(drawn), f"`{name}` needs {_REQUIREMENTS[name]}", call.span)
    return Column(drawn, merged(flags, _beyond_the_line(call, frame, drawn)))


def _distribution(call: s.Call, frame: Frame) -> tuple[d.Distribution, Flags]:
    written = distribution_arguments(call)
    inner = written.pop("dist", None)
    columns = {name: frame.evaluate(expr) for name, expr in written.items()}
    flags = merged(*[all_flags(columns[name], expr.type, frame.size) for name, expr in written.items()])
    line = columns.pop("line", None)
    p = {name: column.array for name, column in columns.items()}
    if isinstance(inner, s.Call):
        whole, more = _distribution(inner, frame)
        return d.Truncated(whole, p.get("lower", -np.inf), p.get("upper", np.inf)), merged(flags, more)
    if line:
        functions = _functions_of(written["line"], frame)
        level_at = partial(_read_off, functions.unbounded_level_at, written["line"], frame)
        frequency_at = partial(_read_off, functions.unbounded_frequency_at, written["line"], frame)
        return d.Maximum(level_at, frequency_at, p.get("years", 1.0), p.get("climate_factor", 1.0)), flags
    if "cov" in p:
        p["sd"] = np.where(p["cov"] < 0, np.nan, p["cov"] * np.abs(p["mean"]))
    return _family(call.function.text, p), flags


def _family(name: str, p: dict[str, Array]) -> d.Distribution:
    match name:
        case "normal":
            return d.Normal(p["mean"], p["sd"])
        case "lognormal":
            return d.Lognormal(p["mean"], p["sd"])
        case "uniform":
            return d.Uniform(p["lower"], p["upper"])
        case "exponential":
            return d.Exponential(p["rate"] if "rate" in p else 1 / p["scale"], p.get("shift", 0.0))
        case "gumbel":
            return (
                d.Gumbel.from_moments(p["mean"], p["sd"]) if "mean" in p else d.Gumbel(p["mode"], p["scale"])
            )
    if "mean" in p:
        return d.Weibull.from_moments(p["mean"], p["sd"])
    return d.Weibull(p["shape"], p["scale"], p.get("shift", 0.0))


def _read_off(function: Symbol, line: s.Expr, frame: Frame, *at: Array) -> Array:
    """NaN where the line gives no answer."""
    column = call_native(function, [frame.evaluate(line), *map(Column, at)], frame, line.span)
    return np.where(rows_with(column.flags), np.nan, column.array) if column.flags else column.array


def _functions_of(line: s.Expr, frame: Frame) -> LineFunctions:
    functions = line_functions(line.type, frame.run.program)
    assert functions
    return functions


def _beyond_the_line(call: s.Call, frame: Frame, level: Array) -> Flags:
    written = distribution_arguments(call)
    if isinstance(inner := written.get("dist"), s.Call):
        return _beyond_the_line(inner, frame, level)
    if "line" not in written:
        return NO_FLAGS
    highest = _read_off(_functions_of(written["line"], frame).highest_level, written["line"], frame)
    frame.run.extrapolations.add(_ABOVE)
    return flag(Notice("warning", _ABOVE, call.span), level > highest, level)
