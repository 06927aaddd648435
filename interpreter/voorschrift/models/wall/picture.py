"""A sheet pile wall in its soils, beside its moment, shear and displacement."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    Exhibit,
    Language,
    Picture,
    Plain,
    column,
    drawing,
    first_of,
    legend_below,
    picture_of,
    records,
    short,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SOIL_COLOURS = ("#ead9a6", "#b9c7a5", "#c4a68a", "#d9c2c8", "#b7c4cf", "#d8d2c2", "#d9b877", "#a9bfb9")
_STAGE_COLOURS = ("#9aa5b1", ORANGE, "#13868c", "#7a4fa3", "#8a5a3c", "#c2478c")
_SIDES = {"left": -1, "right": 1}
_MOST_PICTURES = 4


@picture_of("WallLines", "Wall")
def draw(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    """Without lines, the first wall stands alone."""
    shown, cut = first_of(records(exhibits, "WallLines", lists=True), _MOST_PICTURES, language)
    pictures = [
        x for lines in shown if (x := _picture(lines.title, lines.arguments.get("wall"), lines, language))
    ]
    if not pictures and (walls := records(exhibits, "Wall")):
        pictures += filter(None, [_picture(walls[0].title, walls[0].value, None, language)])
    if cut and pictures:
        pictures[-1].caption += cut
    return pictures


def _picture(title: str, wall: Plain | None, lines: Exhibit | None, language: Language) -> Picture | None:
    say = language.say
    stages = [stage for stage in (lines.value if lines else []) if stage]
    drawn = [stage for stage in stages if stage["points"]]
    if not wall and not drawn:
        return None
    leading: Plain = max(drawn, key=lambda stage: np.abs(column(stage["points"], "moment")).max(), default={})
    picture = Picture(title)
    titles = (
        {"moment": say("Moment"), "shear": say("Shear"), "displacement": say("Displacement")} if drawn else {}
    )
    with drawing(picture, language, 3.4) as figure:
        widths = ([2] if wall else []) + [1] * len(titles)
        panels = figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)[0]
        panels[0].set_ylabel(say("Level [m]"))
        if wall:
            stage = next(
                (x for x in wall["stages"] if x["number"] == leading.get("number")), wall["stages"][-1]
            )
            _section(panels[0], wall, stage, language)
            panels[0].set_title(_stage_title(stage, language))
            if lines and len(drawn) < len(wall["stages"]):
                picture.caption += ". " + say("A stage without equilibrium has no lines")
        for axes, (name, heading) in zip(panels[1:] if wall else panels, titles.items(), strict=True):
            _diagram(axes, name, drawn, leading, language)
            axes.set_xlabel(with_unit(heading, lines.unit["points"][name] if lines else ""))
        if len(drawn) > 1:
            legend_below(figure, panels[-1], 3)
    return picture


def _stage_title(stage: Plain, language: Language) -> str:
    number = language.say("stage {n}", n=f"{stage['number']:g}")
    return (
        f"{number} ({short(stage['name'], 24)})"
        if stage["name"].lower() not in ("", f"stage {stage['number']:g}")
        else number
    )


def _section(axes: "Axes", wall: Plain, stage: Plain, language: Language) -> None:
    height = wall["top"] - wall["toe"]
    floor = wall["toe"] - 0.1 * height
    for side, way in _SIDES.items():
        ground, water = stage[side]["ground"], stage[side]["water"]
        _soils(axes, wall, stage[side], way, floor)
        axes.fill_between([0, way], ground, max(water, ground), color="#d6e8f7", linewidth=0)
        axes.plot([0, way], [ground, ground], color="#5c4a32", linewidth=1)
        axes.plot([0, way], [water, water], "--", color=BLUE, linewidth=1)
        axes.plot(0.92 * way, water + 0.014 * height, "v", color=BLUE)
        loads = [x for x in wall["loads"] if stage["number"] in x["stages"]]
        if surcharge := sum(load[side] * load["factor"] for load in loads):
            band = (ground, ground + 0.035 * height)
            axes.fill_between([0, way], *band, facecolor="none", edgecolor=RED, hatch="|||", linewidth=0.6)
            axes.text(
                0.8 * way,
                band[1],
                f"{language.number(surcharge, 3)} kPa",
                ha="center",
                va="bottom",
                color=RED,
            )
    axes.plot([0, 0], [wall["toe"], wall["top"]], color=INK, linewidth=3, solid_capstyle="butt")
    _attachments(axes, wall, stage, language)
    highest = max(wall["top"], *(stage[side][name] for side in _SIDES for name in ("ground", "water")))
    axes.set(xlim=(-1, 1), xticks=[], ylim=(floor, highest + 0.12 * height))
    axes.grid(visible=False)


def _soils(axes: "Axes", wall: Plain, side: Plain, way: int, floor: float) -> None:
    names = [soil["name"] for soil in wall["soils"]]
    layers = sorted((x for x in wall["layers"] if x["profile"] == side["profile"]), key=lambda x: -x["top"])
    for layer, below in zip(layers, [*(x["top"] for x in layers[1:]), floor], strict=False):
        top, bottom = min(layer["top"], side["ground"]), max(below, floor)
        if top > bottom:
            colour = _SOIL_COLOURS[
                names.index(layer["soil"]) % len(_SOIL_COLOURS) if layer["soil"] in names else 0
            ]
            axes.fill_between([0, way], bottom, top, facecolor=colour, edgecolor="white", linewidth=0.4)
            if top - bottom > 0.035 * (wall["top"] - floor):
                name = axes.text(0.55 * way, (top + bottom) / 2, short(layer["soil"], 18), size=7)
                name.set(ha="center", va="center", bbox={"facecolor": colour, "linewidth": 0, "pad": 0.5})


def _attachments(axes: "Axes", wall: Plain, stage: Plain, language: Language) -> None:
    """Supports and line loads. The section has no horizontal scale, so they are only signs."""
    for support in wall["supports"]:
        if stage["number"] in support["stages"]:
            way, level = _SIDES.get(support["side"], 0), support["level"]
            axes.plot([0, 0.25 * way], [level, level], "o-" if way else "D", color=INK, markersize=3.5)
    for load in wall["loads"]:
        if (
            stage["number"] in load["stages"]
            and load["level"] is not None
            and (force := load["force"] * load["factor"])
        ):
            axes.annotate(
                f"{language.number(abs(force), 3)} kN/m",
                (0, load["level"]),
                (-0.3 * np.sign(force), load["level"]),
                arrowprops={"arrowstyle": "->", "color": RED},
                ha="right" if force > 0 else "left",
                va="center",
                color=RED,
                bbox={"facecolor": "white", "linewidth": 0, "pad": 1},
            )


def _diagram(axes: "Axes", name: str, stages: list[Plain], leading: Plain, language: Language) -> None:
    axes.axvline(0, color=GREY, linewidth=0.8)
    peak = (0.0, 0.0)
    for at, stage in enumerate(stages):
        levels, values = column(stage["points"], "level"), column(stage["points"], name)
        colour, width = (BLUE, 1.6) if stage is leading else (_STAGE_COLOURS[at % len(_STAGE_COLOURS)], 0.9)
        axes.plot(values, levels, color=colour, linewidth=width, label=_stage_title(stage, language))
        if stage is leading:
            axes.fill_betweenx(levels, values, color=BLUE, alpha=0.12, linewidth=0)
        peak = max(peak, *zip(values.tolist(), levels.tolist(), strict=True), key=lambda point: abs(point[0]))
    axes.plot(*peak, "o", color=INK, markersize=3.5)
    axes.set_title(f"max {language.number(abs(peak[0]))}")
    axes.locator_params(axis="x", nbins=3)
