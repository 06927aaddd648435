"""Retreat and margins along the coast, by section and year."""

import re
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension import Array
from voorschrift.extension.drawing import (
    BLUE,
    GREY,
    INK,
    VERDICT_COLOURS,
    Gathering,
    Language,
    Picture,
    Plain,
    drawing,
    overview_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TRANSECT = re.compile(r"(\d+)-(-?\d+(?:\.\d+)?)(?:@(\d+))?(?: p=.*)?")
_SECTIONS = {  # the kustvakken of JARKUS
    1: "Rottum",
    2: "Schiermonnikoog",
    3: "Ameland",
    4: "Terschelling",
    5: "Vlieland",
    6: "Texel",
    7: "Noord-Holland",
    8: "Rijnland",
    9: "Delfland",
    10: "Maasvlakte",
    11: "Voorne",
    12: "Goeree",
    13: "Schouwen",
    14: "Oosterschelde",
    15: "Noord-Beveland",
    16: "Walcheren",
    17: "Zeeuws-Vlaanderen",
}
_SIGNS = {"fail": "x", "out_of_scope": "s", "error": "^"}
_YEAR_COLOURS = (BLUE, "#2fb3a8", "#7a4fa3", GREY, INK)
_LETTERS = 105  # across the picture
_MOST_TICKS = 40
_MOST_SHAPES = 2000  # more are drawn as an image, to keep the page small


@overview_of("DuneSection")
def draw_coast(sections: Gathering, language: Language) -> list[Picture]:
    """Only for designs that are named as JARKUS names them."""
    say, named = language.say, [_TRANSECT.fullmatch(name) for name in sections.ids]
    if not all(named):
        return []
    section, transect, year = np.array([x.groups("0") for x in named if x], dtype=float).T
    panels = {
        say("Retreat [m]"): sections.numbers("erosion", "waterline") - sections.numbers("face", "top"),
        say("Margin in\nposition [m]"): sections.numbers("position_margin"),
        say("Margin in\nheight [m]"): sections.numbers("height_margin"),
    }
    panels = {title: values for title, values in panels.items() if np.isfinite(values).any()}
    if not panels:
        return []
    x, starts = _places(section, transect)
    picture = Picture(say("Retreat and margins along the coast; a margin below 0 does not suffice"))
    with drawing(picture, language, 1.7 + 1.15 * len(panels)) as figure:
        all_axes = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, (title, values) in zip(all_axes, panels.items(), strict=True):
            _years(axes, x, values, section, year)
            _verdicts(axes, x, values, sections.verdicts, language)
            for start in starts[1:-1]:
                axes.axvline(start, color=GREY, linewidth=0.6)
            axes.axhline(0, color=INK, linewidth=0.8)
            axes.set(ylabel=title, xlim=(0, starts[-1]))
            axes.margins(y=0.15)
            axes.grid(axis="x", visible=False)
        _name_places(all_axes[0], all_axes[-1], x, section, transect, starts, language)
        all_axes[-1].set_xlabel(say("Transect"))
        figure.align_ylabels()
        if handles := all_axes[0].get_legend_handles_labels()[0]:
            figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 7))
    if (np.isnan(list(panels.values())) & (sections.verdicts != "pass")).any():
        picture.caption += ". " + say("A sign on the lower edge is a design without that value")
    return [picture]


def _places(section: Array, transect: Array) -> tuple[Array, Array]:
    """Each design's place, and where each section starts. A section is as wide as it has transects."""
    x, starts = np.zeros(section.size), [0.0]
    least = np.unique([section, transect], axis=1).shape[1] / 60
    for each in np.unique(section):
        own = transect[section == each]
        width, reach = max(np.unique(own).size, least), np.ptp(own)
        edge = max(0.5, least / 4)
        shares = (own - own.min()) / reach if reach else 0.5
        x[section == each] = starts[-1] + edge + shares * (width - 2 * edge)
        starts.append(starts[-1] + width)
    return x, np.array(starts)


def _years(axes: "Axes", x: Array, values: Array, section: Array, year: Array) -> None:
    """Many years run from light to dark, and only some of them are in the legend."""
    from matplotlib import colormaps

    years = np.unique(year)
    listed = years[np.unique(np.linspace(0, years.size - 1, 5).round().astype(int))]
    for at, each in enumerate(years):
        rows = np.flatnonzero(year == each)
        rows = rows[x[rows].argsort()]
        # A line joins neighbours, but not two sections or two storms on one transect.
        breaks = np.flatnonzero((np.diff(section[rows]) != 0) | (np.diff(x[rows]) == 0)) + 1
        (line,) = axes.plot(
            *(np.insert(part[rows], breaks, np.nan) for part in (x, values)), "o-", linewidth=0.7
        )
        line.set(
            color=_YEAR_COLOURS[at]
            if years.size <= 5
            else colormaps["Blues"](0.3 + 0.7 * at / (years.size - 1)),
            markersize=3 if rows.size < 200 else 1,
            label=f"{each:g}" if each and each in listed else None,
            rasterized=x.size > _MOST_SHAPES,
        )


def _verdicts(axes: "Axes", x: Array, values: Array, verdicts: Array, language: Language) -> None:
    """A design without a value has its sign on the lower edge, so that no verdict goes unseen."""
    for verdict, sign in _SIGNS.items():
        style: Plain = {"color": VERDICT_COLOURS[verdict], "markerfacecolor": "none", "clip_on": False}
        style |= {"markersize": 6.5 if x.size < 200 else 3, "rasterized": x.size > _MOST_SHAPES}
        if (rows := verdicts == verdict).any():
            axes.plot(x[rows], values[rows], sign, label=language.verdict(verdict), **style)
        if (lacking := x[rows & np.isnan(values)]).size:
            axes.plot(lacking, 0 * lacking, sign, transform=axes.get_xaxis_transform(), **style)


def _name_places(
    top: "Axes", bottom: "Axes", x: Array, section: Array, transect: Array, starts: Array, language: Language
) -> None:
    names = [
        _SECTIONS.get(int(each)) or language.say("Coastal section {n}", n=f"{each:g}")
        for each in np.unique(section)
    ]
    fits = all(
        len(name) < _LETTERS * width / starts[-1] for name, width in zip(names, np.diff(starts), strict=True)
    )
    above = top.secondary_xaxis("top")
    above.set_xticks((starts[:-1] + starts[1:]) / 2, names, rotation=0 if fits else 40, size=7.5)
    above.tick_params(length=0)
    for label in [] if fits else above.get_xticklabels():
        label.set(ha="left", rotation_mode="anchor")
    ticked: list[int] = []
    for row in x.argsort().tolist():
        if not ticked or x[row] - x[ticked[-1]] >= starts[-1] / _MOST_TICKS:
            ticked.append(row)
    bottom.set_xticks(x[ticked], [f"{each:g}" for each in transect[ticked]], rotation=90, size=7)
