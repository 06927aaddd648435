"""What a probabilistic analysis found: which variables matter, and how the failure probability grows."""

from collections.abc import Sequence

import numpy as np

from voorschrift.reports.document.names import Names
from voorschrift.reports.pictures.canvas import (
    BLUE,
    COLOURS,
    GREY,
    ORANGE,
    RED,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.pictures.exhibits import Exhibit, column, is_list_with, records, title_of
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift_dsl.tree.types import RELIABILITY, Type

_MOST_ANALYSES = 6
_MOST_VARIABLES = 15
_MOST_DOTS = 30


def is_yearly(type_: Type) -> bool:
    return is_list_with(type_, "year", "pf")


def influences(exhibits: Sequence[Exhibit], names: Names) -> list[Picture]:
    language = names.language
    analyses = [exhibit for exhibit in records(exhibits, RELIABILITY) if _alphas(exhibit, names)]
    analyses, cut = first_of(analyses, _MOST_ANALYSES, language)
    pictures = [_influence(analysis, names) for analysis in analyses]
    if cut:
        pictures[-1].caption += cut
    return pictures


def _alphas(analysis: Exhibit, names: Names) -> list[tuple[str, float]]:
    """The largest first. A list of variables has an alpha for each item."""
    found: list[tuple[str, float | None]] = []
    randoms = {
        key: x
        for x in names.program.symbols()
        if x.varies
        for key in (x.declaration.key, x.name.replace(".", "_"))
    }
    for key, alpha in (analysis.value["alpha"] or {}).items():
        name = title_of(randoms[key], names.language) if key in randoms else key
        found += (
            [(f"{name} #{n}", x) for n, x in enumerate(alpha, 1)]
            if isinstance(alpha, list)
            else [(name, alpha)]
        )
    return sorted(
        ((name, x) for name, x in found if x is not None and np.isfinite(x)), key=lambda x: -abs(x[1])
    )


def _influence(analysis: Exhibit, names: Names) -> Picture:
    language = names.language
    alphas, cut = first_of(_alphas(analysis, names), _MOST_VARIABLES, language)
    beta, method = analysis.value["beta"], language.word(analysis.value["method"])
    found = f" (β = {language.number(beta, 3)}, {method})" if beta is not None else ""
    picture = Picture(f"{language.say('Influence coefficients')}: {analysis.title}{found}{cut}")
    with drawing(picture, language, 0.55 + 0.2 * len(alphas)) as figure:
        axes = figure.subplots()
        sizes = [alpha for _, alpha in alphas]
        bars = axes.barh(range(len(alphas)), sizes, 0.65, color=[BLUE if x > 0 else ORANGE for x in sizes])
        labels = [language.decimal(f"{round(x, 2) + 0.0:.2f}") + f" (α² {x * x:.0%})" for x in sizes]
        axes.bar_label(bars, labels, padding=3)
        axes.set_yticks(range(len(alphas)), [short(name, 48) for name, _ in alphas])
        axes.set(xlim=(-1.45, 1.45), xticks=[-1, -0.5, 0, 0.5, 1], ylim=(len(alphas) - 0.4, -0.6))
        axes.set_xlabel(language.say("α: a load is negative, a resistance positive"))
        axes.grid(axis="y", visible=False)
    return picture


def before_and_after(
    title: str, before: float, after: float, required: Sequence[tuple[str, float]], language: Language
) -> Picture:
    """What an observation, such as a load that was survived, does to beta."""
    picture = Picture(f"{language.say('Reliability index before and after the observation')}: {title}")
    labels = [language.say("Without the observation"), language.say("With the observation")]
    with drawing(picture, language, 1.5) as figure:
        axes = figure.subplots()
        bars = axes.barh([0, 1], [before, after], 0.6, color=[GREY, BLUE])
        axes.bar_label(
            bars,
            [f"β = {language.number(x, 3)}" for x in (before, after)],
            label_type="center",
            color="white",
        )
        for (name, beta), style in zip(required, ("-", "--", ":", "-."), strict=False):
            label = f"{language.say('Required')}, {short(name, 36)}: {language.number(beta, 3)}"
            axes.axvline(beta, color=RED, linestyle=style, linewidth=1.2, label=label)
        axes.set_yticks([0, 1], labels)
        axes.set(xlabel="β", ylim=(1.6, -0.6))
        axes.grid(axis="y", visible=False)
        legend_below(figure, axes, 3)
    return picture


def years(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    series = [x for x in exhibits if is_yearly(x.type) and (column(x.value, "pf") > 0).any()]
    if not series:
        return []
    series, cut = first_of(series, len(COLOURS), language)
    picture = Picture(language.say("Failure probability over the years") + cut)
    with drawing(picture, language, 2.6) as figure:
        axes = figure.subplots()
        has_line = any(len(exhibit.value) > _MOST_DOTS for exhibit in series)
        for exhibit, colour in zip(series, COLOURS, strict=False):
            year, pf = (column(exhibit.value, name) for name in ("year", "pf"))
            style = "-" if year.size > _MOST_DOTS else "o" if has_line else "o-"
            axes.semilogy(year, np.where(pf > 0, pf, np.nan), style, color=colour, label=short(exhibit.title))
        axes.set_xlabel(language.say("Year"))
        axes.set_ylabel(with_unit(language.say("Failure probability"), series[0].unit["pf"]))
        legend_below(figure, axes)
    return [picture]
