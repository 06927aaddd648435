"""A sweep as lines: each value against the swept input that has the most steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import unit_text
from voorschrift.engine.results import Results
from voorschrift.reports.pictures.canvas import (
    COLOURS,
    INK,
    MARKERS,
    RED,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.pictures.exhibits import title_of
from voorschrift.reports.series import numbers_in, numbers_of, reported, units_of
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift_dsl.tree.types import Quantity, Record

_MOST_PICTURES = 6
_MOST_LINES = 2 * len(COLOURS)
_LOG_SPAN = 100  # numbers that span more than this factor get a logarithmic axis


@dataclass(frozen=True)
class _SweepLine:
    label: str
    x: Array
    y: Array
    outside: Array  # the points at which the rules are not valid


def sweep_lines(runs: Sequence[Results], language: Language) -> list[Picture]:
    """The runs are of different rulesets over the same sweep."""
    sweep = runs[0].sweep
    if not sweep:
        return []
    key = max(sweep, key=lambda each: (_axis(runs[0], each) is not None, len(set(sweep[each]))))
    x, x_unit = _axis(runs[0], key) or (np.array(sweep[key]), "")
    charts: dict[tuple[str, str], list[_SweepLine]] = {}
    titles = {name: title_of(symbol, language) for run in runs for name, symbol in reported(run).items()}
    for run in runs:
        outside = np.zeros(len(run), dtype=bool)
        for scope in run.scopes.values():
            outside |= scope.broken
        for name, y, units in _quantities(run):
            for setting, rows in _groups(run, key).items():
                rows = rows[np.argsort(x[rows], kind="stable")] if x.dtype == float else rows
                label = ", ".join(filter(None, [(run.ruleset if len(runs) > 1 else ""), setting]))
                if np.isfinite(y[rows]).any():
                    line = _SweepLine(label, x[rows], y[rows], outside[rows])
                    charts.setdefault((name, units[rows[0]]), []).append(line)
    # Of the results beside a check, only those that the sweep moves are worth a picture.
    moved = [
        (head, lines) for head, lines in charts.items() if runs[0].names or head[0] == "UC" or _moves(lines)
    ]
    moved, cut = first_of(moved, _MOST_PICTURES, language)
    pictures = []
    for (name, unit), lines in moved:
        pictures.append(
            Picture(language.say("{value} against {input}", value=titles.get(name, "Unity check"), input=key))
        )
        _draw(pictures[-1], lines, with_unit(key, x_unit), with_unit(name, unit), language)
    if cut:
        pictures[-1].caption += cut
    return pictures


def _quantities(run: Results) -> Iterator[tuple[str, Array, list[str]]]:
    """Each with its name, and its value and unit in each row."""
    if run.checks:
        yield "UC", run.unity, [""] * len(run)
    for name, symbol in reported(run).items():
        if isinstance(symbol.type, Quantity):
            yield name, numbers_of(run, symbol), units_of(run, symbol, np.arange(len(run)))


def _moves(lines: list[_SweepLine]) -> bool:
    return np.unique(np.concatenate([line.y for line in lines])).size > 1


def _draw(picture: Picture, lines: list[_SweepLine], x_title: str, y_title: str, language: Language) -> None:
    lines, cut = first_of(lines, _MOST_LINES, language)
    picture.caption += cut
    x, y, outside = (
        np.concatenate([getattr(line, name) for line in lines]) for name in ("x", "y", "outside")
    )
    with drawing(picture, language, 2.4 + 0.06 * len(lines)) as figure:
        axes = figure.subplots()
        for at, line in enumerate(lines):
            style = ("-" if at < len(COLOURS) else "--") + (
                MARKERS[at % len(MARKERS)] if line.x.size <= 30 else ""
            )
            axes.plot(line.x, line.y, style, color=COLOURS[at % len(COLOURS)], label=short(line.label, 40))
        if outside.any():
            label = language.verdict("out_of_scope")
            axes.plot(x[outside], y[outside], "x", color=INK, markersize=9, label=label)
        if y_title == "UC":
            axes.axhline(1, color=RED, linewidth=1)
        axes.set(xlabel=x_title, ylabel=y_title)
        if x.dtype == float and _spans_decades(x):
            axes.set_xscale("log")
        if _spans_decades(y):
            axes.set_yscale("log")
        legend_below(figure, axes, 3)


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
