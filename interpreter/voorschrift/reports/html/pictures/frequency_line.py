"""The frequency lines of a design, with the levels that the calculation read from them."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from voorschrift.columns.designs import Designs, Supplied
from voorschrift.columns.flags import EVERY_ROW, Array
from voorschrift.columns.plain import Value, column_of
from voorschrift.engine.explanation import Step
from voorschrift.reports.html.formulas import taken_part
from voorschrift.reports.html.language import Language
from voorschrift.reports.html.pictures.canvas import (
    COLOURS,
    MARKERS,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.html.pictures.exhibits import Exhibit, records, title_of
from voorschrift.reports.html.series import numbers_of
from voorschrift.reports.html.values import inline
from voorschrift.ruleset import Ruleset, loads
from voorschrift_dsl import syntax as s
from voorschrift_dsl.types import NUMBER, Quantity

_MOST_LINES = 4


def frequency_lines(exhibits: Sequence[Exhibit], steps: Sequence[Step], language: Language) -> list[Picture]:
    lines = records(exhibits, "FrequencyLine")
    if not lines:
        return []
    lines, lines_cut = first_of(lines, _MOST_LINES, language)
    marks = [
        (step, at, level, _read("frequency", line.value, np.array([level]))[0])
        for step, value, level in _readings(steps)
        for at, line in enumerate(lines)
        if line.value == value
    ]
    marks, marks_cut = first_of(marks, len(MARKERS), language)
    rates = [rate for *_, rate in marks if rate > 0]
    frequencies = np.geomspace(min([1e-4, *rates]) / 10, max([1.0, *rates]), 200)
    caption = (
        language.say("Frequency line, with the levels that the calculation reads from it")
        if marks
        else language.say("Frequency line")
    )
    picture = Picture(caption + lines_cut + marks_cut)
    with drawing(picture, language, 2.9 + 0.16 * max(len(lines), len(marks))) as figure:
        axes = figure.subplots()
        for line, colour, style in zip(lines, COLOURS, ("-", "--", "-.", ":"), strict=False):
            levels = _read("level", line.value, frequencies)
            axes.plot(frequencies, levels, style, color=colour, label=short(line.title))
        for (step, at, level, rate), marker in zip(marks, MARKERS, strict=False):
            title = title_of(step.symbol, language) if step.symbol else step.title
            label = f"{short(title, 46)}: {inline(step.value, language)}"
            axes.plot(
                rate, level, marker, color=COLOURS[at], markersize=6.5, markeredgecolor="white", label=label
            )
        axes.set(xscale="log", xlim=(frequencies[-1], frequencies[0]))
        axes.set(xlabel=language.say("Frequency of exceedance [1/year]"), ylabel=language.say("Level [m]"))
        legend_below(figure, axes)
    return [picture]


def _readings(steps: Sequence[Step]) -> Iterator[tuple[Step, Value, float]]:
    """The steps that are `level_at` of a named line, each with that line and the level in metres."""
    for step in steps:
        match step.formula and taken_part(step.formula, step), step.value:
            case (
                s.Call(function=s.Name(text="level_at"), arguments=[s.Name(target=target), *_]),
                Value(value=float(level), type=Quantity(unit)),
            ) if target:
                for part in step.steps:
                    if part.symbol and part.symbol in (target, target.supplier):
                        yield step, part.value, unit.to_base(level)


@cache
def _reader() -> Ruleset:
    """The engine reads the line, so that the picture cannot differ from the calculation."""
    return loads(
        "ruleset picture@1\ninput line: FrequencyLine\ninput x\n"
        "let level = level_at(line, x)\nlet frequency = frequency_at(line, x * 1 [m])\n"
    )


def _read(name: str, line: Value, at: Array) -> Array:
    inputs = {"line": column_of([line.value] * at.size, line.type), "x": column_of(at.tolist(), NUMBER)}
    designs = Designs(at.size, {key: Supplied(column, EVERY_ROW) for key, column in inputs.items()})
    results = _reader().eval(name, designs)
    return numbers_of(results, results.symbols[name])
