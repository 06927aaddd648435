"""The frequency lines of a design, with the levels that the calculation read from them."""

from collections.abc import Sequence

import numpy as np

from voorschrift.extension import Coded
from voorschrift.extension.drawing import (
    COLOURS,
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

_MOST_LINES = 4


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
    with drawing(picture, language, 2.9 + 0.16 * max(len(lines), len(marks))) as figure:
        axes = figure.subplots()
        for line, colour, style in zip(lines, COLOURS, ("-", "--", "-.", ":"), strict=False):
            levels = _repeated(line.value, frequencies.size).level_at(frequencies)
            axes.plot(frequencies, levels, style, color=colour, label=short(line.title))
        for (found, at, rate), marker in zip(marks, MARKERS, strict=False):
            look: Plain = {"color": COLOURS[at], "markersize": 6.5, "markeredgecolor": "white"}
            axes.plot(rate, found.value, marker, label=f"{short(found.title, 46)}: {found.text}", **look)
        axes.set(xscale="log", xlim=(frequencies[-1], frequencies[0]))
        axes.set(xlabel=language.say("Frequency of exceedance [1/year]"), ylabel=language.say("Level [m]"))
        legend_below(figure, axes)
    return [picture]


def _repeated(line: Plain, size: int) -> FrequencyLines:
    mode, decimation, factor = (np.full(size, line[x], dtype=float) for x in ("mode", "decimation", "factor"))
    return FrequencyLines(mode, decimation, Coded(np.zeros(size, dtype=np.intp), (line["points"],)), factor)
