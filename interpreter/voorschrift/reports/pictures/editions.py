"""Editions side by side: the unity of one design, or the verdicts of many."""

from collections.abc import Sequence

import numpy as np

from voorschrift.engine.results import VERDICTS, Results
from voorschrift.reports.pictures.canvas import (
    BLUE,
    INK,
    VERDICT_COLOURS,
    Picture,
    drawing,
    legend_below,
    short,
)
from voorschrift.reports.series import numbers_of, units_of
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift_dsl.tree.types import Quantity


def edition_bars(runs: Sequence[Results], language: Language) -> list[Picture]:
    if len(runs[0]) > 1:
        return [_verdicts(runs, language)] if any(run.checks for run in runs) else []
    pictures = []
    if any(np.isfinite(run.unity[0]) for run in runs):
        verdicts = [VERDICTS[run.verdict_codes[0]] for run in runs]
        texts = [
            (f"{language.unity(float(run.unity[0]))}: " if np.isfinite(run.unity[0]) else "")
            + language.verdict(x).lower()
            for run, x in zip(runs, verdicts, strict=True)
        ]
        picture = Picture(language.say("Unity of the governing check under each ruleset"))
        bars = [
            (float(run.unity[0]), VERDICT_COLOURS[x], text)
            for run, x, text in zip(runs, verdicts, texts, strict=True)
        ]
        pictures.append(_bars(picture, runs, bars, "UC", language))
    for name in runs[0].shown if runs[0].names else ():
        symbols = [run.symbols[name] for run in runs]
        if not all(isinstance(symbol.type, Quantity) for symbol in symbols):
            continue
        units = {units_of(run, symbol, np.arange(1))[0] for run, symbol in zip(runs, symbols, strict=True)}
        numbers = [float(numbers_of(run, symbol)[0]) for run, symbol in zip(runs, symbols, strict=True)]
        if len(units) == 1 and np.isfinite(numbers).any():
            title = symbols[-1].label(language.code) or name
            picture = Picture(language.say("{value} under each ruleset", value=title))
            bars = [(x, BLUE, "–" if np.isnan(x) else language.number(x)) for x in numbers]
            pictures.append(_bars(picture, runs, bars, with_unit(short(title), units.pop()), language))
    return pictures


def _bars(
    picture: Picture,
    runs: Sequence[Results],
    bars: list[tuple[float, str, str]],
    title: str,
    language: Language,
) -> Picture:
    sizes, colours, texts = zip(*bars, strict=True)
    with drawing(picture, language, 0.6 + 0.24 * len(runs)) as figure:
        axes = figure.subplots()
        drawn = axes.barh(range(len(runs)), np.nan_to_num(sizes, posinf=0, neginf=0), 0.62, color=colours)
        axes.bar_label(drawn, texts, padding=4, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1})
        if title == "UC":
            axes.axvline(1, color=INK, linewidth=1)
        axes.set_yticks(range(len(runs)), [short(run.ruleset, 36) for run in runs])
        axes.set(xlabel=title, ylim=(len(runs) - 0.4, -0.6))
        axes.margins(x=0.25)
        axes.grid(axis="y", visible=False)
    return picture


def _verdicts(runs: Sequence[Results], language: Language) -> Picture:
    picture = Picture(language.say("The verdicts under each ruleset"))
    with drawing(picture, language, 0.9 + 0.26 * len(runs)) as figure:
        axes, left = figure.subplots(), np.zeros(len(runs))
        for verdict in VERDICTS:
            if any(counts := [run.counts[verdict] if run.checks else 0 for run in runs]):
                label, colour = language.verdict(verdict), VERDICT_COLOURS[verdict]
                axes.barh(range(len(runs)), counts, 0.62, left, color=colour, edgecolor="white", label=label)
                left += counts
        axes.set_yticks(range(len(runs)), [short(run.ruleset, 36) for run in runs])
        axes.set(xlabel=language.say("Designs"), ylim=(len(runs) - 0.4, -0.6))
        axes.locator_params(axis="x", integer=True)
        axes.grid(axis="y", visible=False)
        legend_below(figure, axes, 4)
    return picture
