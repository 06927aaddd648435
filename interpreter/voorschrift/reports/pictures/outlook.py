"""New over old, against the inputs that it follows."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.reports.pictures.canvas import BLUE, GREY, ORANGE, Picture, drawing, short
from voorschrift.reports.wording.language import Language, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from voorschrift.revision.outlook import Driver, Outlook, RatioRange

_MOST_PICTURES = 6
_WIDE = 50  # values whose ends lie further apart than this factor get a logarithmic axis


def ratio_title(found: RatioRange, language: Language, named: Callable[[str], str] = str) -> str:
    """`named` gives what the reader calls a name."""
    if not found.is_unity:
        return named(found.name)
    return language.say("unity of {check}", check=named(found.name) or language.say("the governing check"))


def ratio_pictures(outlook: Outlook, language: Language, named: Callable[[str], str] = str) -> list[Picture]:
    pictures = []
    for found in [x for x in outlook.ranges if x.drivers][:_MOST_PICTURES]:
        caption = language.say(
            "New over old for {value}: a dot is a drawn design, an orange mark the median of its group",
            value=ratio_title(found, language, named),
        )
        pictures.append(picture := Picture(caption))
        with drawing(picture, language, 2.5) as figure:
            row = figure.subplots(1, len(found.drivers), sharey=True, squeeze=False)[0]
            for axes, driver in zip(row, found.drivers, strict=True):
                _draw(axes, driver, named)
            row[0].set_ylabel(language.say("new / old"))
            if found.least > 0 and found.most > _WIDE * found.least:
                row[0].set_yscale("log")
    return pictures


def _draw(axes: Axes, driver: Driver, named: Callable[[str], str]) -> None:
    medians = [band.median for band in driver.bands]
    if names := [band.place for band in driver.bands if isinstance(band.place, str)]:
        shown = np.isin(driver.values, names)
        ratios, middles = driver.ratios[shown], np.arange(len(names), dtype=float)
        places = np.searchsorted(names, driver.values[shown]) + np.linspace(-0.3, 0.3, len(ratios))
        slant = 40 if sum(map(len, names)) > 36 else 0
        axes.set_xticks(
            middles, [short(named(x), 16) for x in names], rotation=slant, ha="right" if slant else "center"
        )
    else:
        places, ratios = driver.values, driver.ratios
        spans = [band.place for band in driver.bands if isinstance(band.place, tuple)]
        middles = np.array([np.median(places[(places >= low) & (places <= high)]) for low, high in spans])
        if places.min() > 0 and places.max() > _WIDE * places.min():
            axes.set_xscale("log")
        elif np.abs(places).max() > _WIDE * (usual := np.median(np.abs(places))) > 0:
            axes.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(usual)))
        if axes.get_xscale() != "linear":
            axes.locator_params("x", numticks=5)
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.plot(places, ratios, "o", color=BLUE, markersize=2, markeredgewidth=0, alpha=0.5, rasterized=True)
    axes.plot(middles, medians, "D", color=ORANGE)
    axes.set_xlabel(with_unit(short(named(driver.name), 50), driver.unit))
