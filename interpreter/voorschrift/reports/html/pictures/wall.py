"""A sheet pile wall in its soils, beside its moment, shear and displacement."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from voorschrift.reports.html.language import Language, with_unit
from voorschrift.reports.html.pictures.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    Picture,
    drawing,
    first_of,
    short,
)
from voorschrift.reports.html.pictures.exhibits import Exhibit, column, is_record, records
from voorschrift_dsl.types import ListOf, Type

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Plain = dict[str, Any]

_SOIL_COLOURS = ("#ead9a6", "#b9c7a5", "#c4a68a", "#d9c2c8", "#b7c4cf", "#d8d2c2", "#d9b877", "#a9bfb9")
_STAGE_COLOURS = ("#9aa5b1", ORANGE, "#13868c", "#7a4fa3", "#8a5a3c", "#c2478c")
_SIDES = {"left": -1, "right": 1}
_MOST_PICTURES = 4


def is_wall_lines(type_: Type) -> bool:
    return isinstance(type_, ListOf) and is_record(type_.item, "WallLines")


def walls(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    """Each set of lines stands beside the last wall before it that has its length and stages."""
    pairs: list[tuple[Exhibit, Exhibit | None]] = []
    for at, lines in enumerate(exhibits):
        if is_wall_lines(lines.value.type):
            fitting = [
                x for x in records(exhibits[:at], "Wall") if _belongs(lines.value.value, x.value.value)
            ]
            pairs += [(wall, lines) for wall in fitting[-1:]]
    pairs = pairs or [(wall, None) for wall in records(exhibits, "Wall")[:1]]
    pairs, cut = first_of(pairs, _MOST_PICTURES, language)
    pictures = [_picture(wall, lines, language) for wall, lines in pairs]
    if cut:
        pictures[-1].caption += cut
    return pictures


def _belongs(lines: list[Plain], wall: Plain) -> bool:
    return len(lines) <= len(wall["stages"])


def _picture(wall: Exhibit, lines: Exhibit | None, language: Language) -> Picture:
    say, stages = language.say, wall.value.value["stages"]
    drawn = [stage for stage in (lines.value.value if lines else []) if stage and stage["points"]]
    leading = max(drawn, key=lambda stage: np.abs(column(stage["points"], "moment")).max(), default=None)
    shown = next((x for x in stages if leading and x["number"] == leading["number"]), stages[-1])
    picture = Picture(
        f"{wall.title}, {_stage_title(shown, language)}" + (f". {lines.title}" if lines else "")
    )
    if lines and len(drawn) < len(stages):
        picture.caption += ". " + say("A stage without equilibrium has no lines")
    with drawing(picture, language, 3.9) as figure:
        section, *diagrams = (
            figure.subplots(1, 4, sharey=True, width_ratios=[2, 1, 1, 1]) if drawn else [figure.subplots()]
        )
        _section(section, wall.value.value, shown, language)
        titles = {"moment": say("Moment"), "shear": say("Shear"), "displacement": say("Displacement")}
        if lines and leading:
            for axes, (name, title) in zip(diagrams, titles.items(), strict=True):
                _diagram(axes, name, drawn, leading, language)
                axes.set_xlabel(with_unit(title, lines.value.unit["points"][name]))
            figure.legend(*diagrams[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return picture


def _stage_title(stage: Plain, language: Language) -> str:
    number = language.say("stage {n}", n=f"{stage['number']:g}")
    return f"{number} ({short(stage['name'], 24)})" if stage["name"].lower() not in ("", number) else number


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
                0.55 * way,
                band[1],
                f"{language.number(surcharge, 3)} kPa",
                ha="center",
                va="bottom",
                color=RED,
            )
    axes.plot([0, 0], [wall["toe"], wall["top"]], color=INK, linewidth=3, solid_capstyle="butt")
    _attachments(axes, wall, stage, language)
    highest = max(wall["top"], *(stage[side][name] for side in _SIDES for name in ("ground", "water")))
    axes.set(xlim=(-1, 1), xticks=[], ylim=(floor, highest + 0.12 * height), ylabel=language.say("Level [m]"))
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
                axes.text(
                    0.5 * way, (top + bottom) / 2, short(layer["soil"], 18), ha="center", va="center", size=7
                )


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
