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
from voorschrift.models.wall.description import Floats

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
        widths = ([2.2] if wall else []) + [1] * (len(titles) + 1 if drawn else 0)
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
            sides = [each[side] for each in wall["stages"] for side in _SIDES]
            if wall["coarse"] and any(side["method"] == "c_phi_delta" for side in sides):
                picture.caption += ". " + say("Earth pressures are coarse, as in D-Sheet Piling")
        if drawn:
            _pressures(panels[-len(titles) - 1], leading, language)
        for axes, (name, heading) in zip(panels[-len(titles) :], titles.items(), strict=False):
            _diagram(axes, name, drawn, leading, language)
            axes.set_xlabel(
                with_unit(heading, lines.unit["points"][name] if lines else "").replace(" [", "\n[")
            )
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
    """It runs from -1 to 1, and has a scale only where there is a slope or a strip."""
    height = wall["top"] - wall["toe"]
    floor, highest = wall["toe"] - 0.1 * height, wall["top"]
    loads = [x for x in wall["loads"] if stage["number"] in x["stages"]]
    shapes = [stage[side]["relief"] for side in _SIDES] + [load["strip"] for load in loads]
    distances = [point["distance"] for shape in shapes for point in shape]
    reach = min(max(1.15 * max(distances, default=0), 0.6 * height), 2 * height)
    along = np.unique(
        np.clip([0, reach, *distances, *np.add(distances, 1e-6), *np.linspace(0, reach, 200)], 0, reach)
    )
    for side, way in _SIDES.items():
        relief, water, x = stage[side]["relief"], stage[side]["water"], way * along / reach
        heights = np.interp(along, [0, *column(relief, "distance")], [0, *column(relief, "height")])
        ground = stage[side]["ground"] + heights
        _soils(axes, wall, stage[side], x, ground, floor)
        axes.fill_between(x, ground, np.maximum(water, ground), color="#d6e8f7", linewidth=0)
        axes.plot(x, ground, color="#5c4a32", linewidth=1)
        axes.plot([0, way], [water, water], "--", color=BLUE, linewidth=1)
        axes.plot(0.92 * way, water + 0.014 * height, "v", color=BLUE)
        pressure = sum((load[side] * load["factor"] * _shares(load, along) for load in loads), 0 * along)
        if peak := pressure[np.abs(pressure).argmax()]:
            top = ground + 0.045 * height * np.abs(pressure / peak)
            style: Plain = {"facecolor": "none", "edgecolor": RED, "hatch": "|||", "linewidth": 0.6}
            axes.fill_between(x, ground, top, where=pressure != 0, **style)
            at_peak = np.flatnonzero(pressure == peak)
            at = at_peak[int(at_peak.size * (0.75 if at_peak.size == along.size else 0.5))]
            text = f"{language.number(peak, 3)} kPa"
            axes.text(
                way * np.clip(abs(x[at]), 0.3, 0.72), top[at], text, ha="center", va="bottom", color=RED
            )
        highest = max(highest, water, ground.max())
    axes.plot([0, 0], [wall["toe"], wall["top"]], color=INK, linewidth=3, solid_capstyle="butt")
    _attachments(axes, wall, stage, language)
    axes.set(xlim=(-1, 1), xticks=[], ylim=(floor, highest + 0.14 * height))
    if distances:
        tick = float(f"{0.7 * reach:.1g}")
        axes.set_xticks(
            [-tick / reach, 0, tick / reach], [language.number(each, 3) for each in (tick, 0, tick)]
        )
        axes.set_xlabel(with_unit(language.say("Distance from the wall"), "m"))
    axes.grid(visible=False)


def _shares(load: Plain, along: Floats) -> Floats:
    if not (strip := load["strip"]):
        return np.ones_like(along)
    return np.asarray(np.interp(along, column(strip, "distance"), column(strip, "share"), left=0, right=0))


def _soils(axes: "Axes", wall: Plain, side: Plain, x: Floats, ground: Floats, floor: float) -> None:
    names = [soil["name"] for soil in wall["soils"]]
    layers = sorted(
        (each for each in wall["layers"] if each["profile"] == side["profile"]), key=lambda x: -x["top"]
    )
    levels = [np.inf, *(layer["top"] for layer in layers[1:]), floor]
    named_at = np.abs(np.abs(x) - 0.55).argmin()
    for layer, above, below in zip(layers, levels, levels[1:], strict=False):
        bottom = max(below, floor)
        top = np.maximum(np.minimum(above, ground), bottom)
        colour = _SOIL_COLOURS[
            names.index(layer["soil"]) % len(_SOIL_COLOURS) if layer["soil"] in names else 0
        ]
        axes.fill_between(x, bottom, top, top > bottom, facecolor=colour, edgecolor="white", linewidth=0.4)
        if top[named_at] - bottom > 0.035 * (wall["top"] - floor):
            name = axes.text(x[named_at], (top[named_at] + bottom) / 2, short(layer["soil"], 18), size=7)
            name.set(ha="center", va="center", bbox={"facecolor": colour, "linewidth": 0, "pad": 0.5})


def _pressures(axes: "Axes", stage: Plain, language: Language) -> None:
    """Each side's on that side."""
    levels = column(stage["points"], "level")
    for side, way in _SIDES.items():
        earth, water = (way * column(stage["points"], f"{name}_{side}") for name in ("earth", "water"))
        axes.fill_betweenx(levels, earth, color="#c4a68a", linewidth=0)
        axes.plot(water, levels, "--", color=BLUE, linewidth=1)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(title=language.say("earth, - - water"), xlabel=language.say("Pressure") + "\n[kPa]")
    axes.locator_params(axis="x", nbins=3)
    axes.xaxis.set_major_formatter(lambda value, _: language.number(abs(value), 3))


def _attachments(axes: "Axes", wall: Plain, stage: Plain, language: Language) -> None:
    """Supports and line loads. They are only signs, and not to scale."""
    for support in wall["supports"]:
        if stage["number"] in support["stages"]:
            way, level = _SIDES.get(support["side"], 0), support["level"]
            axes.plot([0, 0.25 * way], [level, level], "o-" if way else "D", color=INK, markersize=3.5)
    loads = [load for load in wall["loads"] if stage["number"] in load["stages"]]
    if normal := sum(load["normal"] * load["factor"] for load in loads):
        axes.annotate(
            f"{language.number(normal, 3)} kN/m",
            (0, wall["top"]),
            (0, 20),
            textcoords="offset points",
            arrowprops={"arrowstyle": "->", "color": RED},
            ha="center",
            color=RED,
        )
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
