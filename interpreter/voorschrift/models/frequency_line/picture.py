"""The frequency lines of a design, with the levels that the calculation read from them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension import Array, Coded
from voorschrift.extension.drawing import (
    COLOURS,
    GREY,
    MARKERS,
    Exhibit,
    Language,
    Picture,
    Plain,
    drawing,
    first_of,
    legend_below,
    picture_of,
    records,
    short,
)
from voorschrift.models.frequency_line.reading import FrequencyLines

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 4
_MOST_DOTS = 30


@picture_of("FrequencyLine")
def draw(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    lines, lines_cut = first_of(records(exhibits, "FrequencyLine"), _MOST_LINES, language)
    if not lines:
        return []
    marks = [
        (found, at, _repeated(line.value, 1).frequency_at(np.array([found.value]))[0])
        for at, line in enumerate(lines)
        for found in line.findings
        if found.function == "level_at" and found.value is not None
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
    with drawing(picture, language, 1.95 + 0.08 * (len(lines) + len(marks))) as figure:
        axes = figure.subplots()
        for line, colour in zip(lines, COLOURS, strict=False):
            _draw_line(axes, line, frequencies, colour)
        if any(drawn.get_linestyle() == ":" for drawn in axes.lines):
            axes.plot([], [], ":", color=GREY, label=language.say("Extrapolated beyond the given points"))
        for (found, at, rate), marker in zip(marks, MARKERS, strict=False):
            look: Plain = {"color": COLOURS[at], "markersize": 6.5, "markeredgecolor": "white"}
            axes.plot(rate, found.value, marker, label=f"{short(found.title, 41)}: {found.text}", **look)
        axes.set(xscale="log", xlim=(frequencies[-1], frequencies[0]))
        axes.set(xlabel=language.say("Frequency of exceedance [1/year]"), ylabel=language.say("Level [m]"))
        legend_below(figure, axes)
    return [picture]


def _draw_line(axes: "Axes", line: Exhibit, frequencies: Array, colour: str) -> None:
    """Whole between its points, and dotted where it is extrapolated."""
    lowest, highest = _reach(line.value)
    table = line.value["points"]
    points = table.frequencies * line.value["factor"] if table else np.empty(0)
    frequencies = np.union1d(frequencies, points)
    levels = _repeated(line.value, frequencies.size).level_at(frequencies)
    given = (lowest <= frequencies) & (frequencies <= highest)
    look: Plain = (
        {"marker": ".", "markevery": list(np.isin(frequencies[given], points))}
        if 0 < points.size <= _MOST_DOTS
        else {}
    )
    axes.plot(frequencies[given], levels[given], color=colour, label=short(line.title), **look)
    for beyond in (frequencies <= lowest, frequencies >= highest):
        if beyond.sum() > 1:
            axes.plot(frequencies[beyond], levels[beyond], ":", color=colour)


def _reach(line: Plain) -> tuple[float, float]:
    """The lowest and the highest frequency that a line gives."""
    table = line["points"]
    return (
        (table.frequencies[-1] * line["factor"], table.frequencies[0] * line["factor"])
        if table
        else (0, np.inf)
    )


def _repeated(line: Plain, size: int) -> FrequencyLines:
    mode, decimation, factor = (np.full(size, line[x], dtype=float) for x in ("mode", "decimation", "factor"))
    return FrequencyLines(mode, decimation, Coded(np.zeros(size, dtype=np.intp), (line["points"],)), factor)
