"""Random variables: from a standard normal draw to a value."""

from collections.abc import Callable
from dataclasses import replace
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
    pick,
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
from voorschrift_dsl.text.phrases import Phrase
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
    "gamma": "a mean or a shape above 0 and a spread that is not negative",
    "beta": "`a` and `b` above 0, and finite bounds from low to high",
    "student_t": "`dof` above 0 and a scale that is not negative",
    "triangular": "finite `lower`, `mode` and `upper`, from low to high",
    "gev": "a scale that is not negative",
    "pareto": "a scale that is not negative",
    "rayleigh": "a scale that is not negative",
    "discrete": "a weight for each value, with none below 0 and some above",
    "truncated": "a sound distribution, and bounds from low to high that leave some of it",
    "maximum": "a whole frequency line, and `years` and `climate_factor` above 0",
}

# Each takes the parameters by the names that they have in the language.
_FAMILIES: dict[str, Callable[..., d.Distribution]] = {
    **{"normal": d.Normal, "lognormal": d.Lognormal, "uniform": d.Uniform, "gumbel": d.Gumbel},
    **{"weibull": d.Weibull, "exponential": d.Exponential, "rayleigh": d.Rayleigh, "gamma": d.Gamma},
    **{"beta": d.Beta, "student_t": d.StudentT, "triangular": d.Triangular},
    **{"gev": d.GeneralisedExtremeValue, "pareto": d.GeneralisedPareto},
}
_BY_MOMENTS: dict[str, Callable[..., d.Distribution]] = {
    "gumbel": d.Gumbel.from_moments,
    "weibull": d.Weibull.from_moments,
    "gamma": d.Gamma.from_moments,
}


def draw_name(symbol: Symbol) -> str:
    return _DRAW + symbol.name


def variable_counts(symbol: Symbol, frame: Frame) -> Array:
    """How many dimensions a variable takes in each row: one, or one for each item of its list."""
    body = symbol.declared(s.Random).body
    if not isinstance(body, s.Comprehension):
        return np.ones(frame.size, dtype=np.intp)
    return np.bincount(lists.looped(body, frame)[1], minlength=frame.size)


def as_column(dimensions: list[Array], symbol: Symbol, size: int) -> Column:
    """One variable's dimensions, as a number or a list for each row."""
    if not isinstance(symbol.type, ListOf):
        return Column(dimensions[0])
    items = np.stack(dimensions, axis=1).ravel() if dimensions else np.zeros(0)
    return Column(Lists.consecutive(np.full(size, len(dimensions)), Column(items)))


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
    if isinstance(value.data, Lists):
        asked = Column(replace(value.lists, items=Column({_VALUE: value.lists.items})), value.flags)
    else:
        asked = Column({_VALUE: value})
    return drawn_value(symbol, frame.inner(local={draw_name(symbol): asked}))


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
            flags = with_fault(
                flags, np.isnan(drawn), Phrase("`{0}` needs {1}", name, _REQUIREMENTS[name]), call.span
            )
    return Column(drawn, merged(flags, _beyond_the_line(call, frame, drawn)))


def _distribution(call: s.Call, frame: Frame) -> tuple[d.Distribution, Flags]:
    written = distribution_arguments(call)
    inner = written.pop("dist", None)
    columns = {name: frame.evaluate(expr) for name, expr in written.items()}
    flags = merged(*[all_flags(columns[name], expr.type, frame.size) for name, expr in written.items()])
    if "weights" in columns:
        return _discrete(columns["values"].lists, columns["weights"].lists, frame, call), flags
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
    return _family(call.function.text, p), flags


def _family(name: str, p: dict[str, Array]) -> d.Distribution:
    if (cov := p.pop("cov", None)) is not None:
        p["sd"] = np.where(cov < 0, np.nan, cov * np.abs(p["mean"]))
    if name == "exponential" and "scale" in p:
        p["rate"] = 1 / p.pop("scale")
    return (_BY_MOMENTS if "mean" in p and name in _BY_MOMENTS else _FAMILIES)[name](**p)


def _discrete(values: Lists, weights: Lists, frame: Frame, call: s.Call) -> d.Discrete:
    width = max(int(values.lengths.max(initial=0)), 1)
    frame.budget.admit(width * frame.size, call.span)
    shares = np.where((values.lengths == weights.lengths)[..., None], padded(weights, width), np.nan)
    return d.Discrete(padded(values, width), shares)


def padded(numbers: Lists, width: int) -> Array:
    """The items along the last axis, cut off at `width` or filled up with 0."""
    if not numbers.item_count:
        return np.zeros(width)
    places = np.minimum(numbers.starts[..., None] + np.arange(width), numbers.item_count - 1)
    return np.where(np.arange(width) < numbers.lengths[..., None], pick(numbers.items.array, places), 0.0)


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
