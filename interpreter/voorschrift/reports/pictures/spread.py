"""How the results of a portfolio are spread."""

from typing import TYPE_CHECKING

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.reports.pictures.canvas import BLUE, GREY, INK, VERDICT_COLOURS, Picture, drawing
from voorschrift.reports.series import numbers_of, units_of
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift_dsl.tree.types import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHAPES = 500
_FEWEST = 10
_STEPS = 20  # bars between 0 and 1
_HIGHEST = 3


def unity_spread(results: Results, language: Language) -> list[Picture]:
    known = np.isfinite(results.unity)
    if known.sum() < _FEWEST:
        return []
    # A bar holds its upper end, so that a unity of exactly 1 stands left of the line.
    unclipped = np.ceil(np.clip(results.unity[known], -1, _HIGHEST + 1) * _STEPS).astype(int)
    bars = np.clip(unclipped, 1, _HIGHEST * _STEPS)
    picture = Picture(language.say("Unity of the governing check, over all designs that have one"))
    if (bars != unclipped).any():
        picture.caption += ". " + language.say("The outer bars also hold what lies beyond them")
    with drawing(picture, language, 2.2) as figure:
        axes = figure.subplots()
        below = np.zeros(_HIGHEST * _STEPS + 1)
        for code, verdict in enumerate(VERDICTS):
            counts = np.bincount(bars[results.verdict_codes[known] == code], minlength=below.size)
            if (at := np.flatnonzero(counts)).size:
                style = {"color": VERDICT_COLOURS[verdict], "label": language.verdict(verdict)}
                axes.bar((at - 0.5) / _STEPS, counts[at], 0.9 / _STEPS, below[at], **style)  # type: ignore[arg-type]
                below += counts
        axes.axvline(1, color=INK, linewidth=1)
        axes.locator_params(axis="y", integer=True)
        axes.set(xlabel="UC", ylabel=language.say("Designs"))
        axes.legend()
    return [picture]


def agreement(results: Results, language: Language) -> list[Picture]:
    """Where `eval` is asked for just two values in one unit: the one against the other."""
    types = {symbol.type for symbol in results.shown.values()}
    if (
        not results.names
        or len(results.shown) != 2
        or len(types) != 1
        or not isinstance(types.pop(), Quantity)
    ):
        return []
    (x_name, x_symbol), (y_name, y_symbol) = results.shown.items()
    x, y = numbers_of(results, x_symbol), numbers_of(results, y_symbol)
    rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    units = set(units_of(results, x_symbol, rows))
    if rows.size < 2 or len(units) > 1:
        return []
    picture = Picture(language.say("{value} against {input}", value=y_name, input=x_name))
    with drawing(picture, language, 3.4) as figure:
        axes = figure.subplots()
        dots(axes, x[rows], y[rows], BLUE)
        diagonal(axes)
        axes.set(xlabel=with_unit(x_name, max(units)), ylabel=with_unit(y_name, max(units)))
    return [picture]


def dots(axes: "Axes", x: Array, y: Array, colour: str, label: str | None = None, marker: str = "o") -> None:
    """Many dots become a bitmap: as shapes they would swell the file."""
    is_crowd = x.size > _MOST_SHAPES
    size = 2 if is_crowd else 4.5
    axes.plot(
        x, y, marker, color=colour, markersize=size, markeredgewidth=0, label=label, rasterized=is_crowd
    )


def diagonal(axes: "Axes") -> None:
    """The same scale both ways, and the line on which the two are equal."""
    ends = (*axes.get_xlim(), *axes.get_ylim())
    reach = (min(ends), max(ends))
    axes.plot(reach, reach, color=GREY, linewidth=0.8, zorder=1)
    axes.set(xlim=reach, ylim=reach, box_aspect=0.75)
