"""How the unities of a portfolio are spread."""

import numpy as np

from voorschrift.engine.results import VERDICTS, Results
from voorschrift.reports.html.language import Language
from voorschrift.reports.html.pictures.canvas import INK, VERDICT_COLOURS, Picture, drawing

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
