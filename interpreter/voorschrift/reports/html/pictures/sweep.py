"""A sweep as lines: each value against the swept input that has the most steps."""

from collections.abc import Sequence

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import unit_text
from voorschrift.engine.results import Results
from voorschrift.reports.html.language import Language, with_unit
from voorschrift.reports.html.pictures.canvas import (
    COLOURS,
    MARKERS,
    RED,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.html.series import numbers_in, numbers_of, reported, units_of
from voorschrift_dsl.types import Quantity, Record

_MOST_PICTURES = 6
_MOST_LINES = 2 * len(COLOURS)
_LOG_SPAN = 100  # numbers that span more than this factor get a logarithmic axis


def sweep_lines(runs: Sequence[Results], language: Language) -> list[Picture]:
    """The runs are of different rulesets over the same sweep."""
    if not runs[0].sweep:
        return []
    names = [n for run in runs for n, symbol in reported(run).items() if isinstance(symbol.type, Quantity)]
    wanted: list[str | None] = [*([None] if any(run.checks for run in runs) else []), *dict.fromkeys(names)]
    wanted, cut = first_of(wanted, _MOST_PICTURES, language)
    pictures = [picture for name in wanted if (picture := _picture(runs, name, language))]
    if pictures:
        pictures[-1].caption += cut
    return pictures


def _picture(runs: Sequence[Results], name: str | None, language: Language) -> Picture | None:
    """Without a `name`, of the unity."""
    sweep = runs[0].sweep
    key = max(sweep, key=lambda each: (_axis(runs[0], each) is not None, len(set(sweep[each]))))
    x, x_unit = _axis(runs[0], key) or (np.array([short(text, 16) for text in sweep[key]]), "")
    lines, title, units = [], "Unity check", {""}
    for run in runs:
        if name is None:
            y = run.unity
        elif (symbol := reported(run).get(name)) and isinstance(symbol.type, Quantity):
            y, title = numbers_of(run, symbol), symbol.label(language.code) or name
            units |= set(units_of(run, symbol, np.arange(len(run))))
        else:
            continue
        for label, rows in _groups(run, key).items():
            if np.isfinite(y[rows]).any():
                rows = rows[np.argsort(x[rows], kind="stable")] if x.dtype == float else rows
                lines.append(
                    (", ".join(filter(None, [run.ruleset * (len(runs) > 1), label])), x[rows], y[rows])
                )
    if not lines or len(units - {""}) > 1:
        return None
    lines, cut = first_of(lines, _MOST_LINES, language)
    picture = Picture(language.say("{value} against {input}", value=title, input=key) + cut)
    with drawing(picture, language, 2.6 + 0.06 * len(lines)) as figure:
        axes = figure.subplots()
        for at, (label, xs, ys) in enumerate(lines):
            style = ("-" if at < len(COLOURS) else "--") + MARKERS[at % len(MARKERS)] * (xs.size <= 30)
            axes.plot(xs, ys, style, color=COLOURS[at % len(COLOURS)], label=short(label, 40))
        if name is None:
            axes.axhline(1, color=RED, linewidth=1)
        axes.set(xlabel=with_unit(key, x_unit), ylabel=with_unit(name or "UC", max(units)))
        if x.dtype == float and _spans_decades(x):
            axes.set_xscale("log")
        if _spans_decades(np.concatenate([ys for *_, ys in lines])):
            axes.set_yscale("log")
        legend_below(figure, axes, 3)
    return picture


def _axis(results: Results, key: str) -> tuple[Array, str] | None:
    """The swept values as numbers with their unit, if they are numbers. The key may lead into a record."""
    inputs = results.program.inputs
    head = max((name for name in inputs if f"{key}.".startswith(f"{name}.")), key=len, default=None)
    if head is None:
        return None
    column, type_ = results.frame.value(inputs[head]), inputs[head].type
    for name in filter(None, key.removeprefix(head).split(".")):
        if not isinstance(type_, Record) or name not in type_.fields:
            return None
        column, type_ = column.fields[name].flagged(column.flags), type_.fields[name].type
    if not isinstance(type_, Quantity):
        return None
    return numbers_in(column, type_, len(results)), unit_text(type_.unit, results.designs.units_at(0))


def _groups(results: Results, key: str) -> dict[str, Array]:
    """The rows of each line: one for each design and each setting of the other swept inputs."""
    sweep = results.sweep
    each_design = len(set(zip(*sweep.values(), strict=True)))
    groups: dict[str, list[int]] = {}
    for row in range(len(results)):
        parts = [f"#{row // each_design + 1}"] if len(results) > each_design else []
        parts += [f"{name} = {texts[row]}" for name, texts in sweep.items() if name != key]
        groups.setdefault(", ".join(parts), []).append(row)
    return {label: np.array(rows) for label, rows in groups.items()}


def _spans_decades(numbers: Array) -> bool:
    known = numbers[np.isfinite(numbers)]
    return bool(known.size and known.min() > 0 and known.max() > _LOG_SPAN * known.min())
