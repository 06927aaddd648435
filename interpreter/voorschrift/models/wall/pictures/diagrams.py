"""One calculation: the wall as it was computed, beside its pressures, moment, shear and displacement."""

from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Exhibit,
    Language,
    Picture,
    Plain,
    column,
    drawing,
    with_unit,
)
from voorschrift.models.wall.pictures.section import SIDES, draw_section, stage_title, view_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STAGE_COLOURS = ("#9aa5b1", ORANGE, "#13868c", "#7a4fa3", "#8a5a3c", "#c2478c")
_EARTH, _BOUNDS = "#dcc6ad", "#6b4f30"
_HALF_WIDTH = 0.32  # of the section over its height, at which it is about to scale


def diagrams(lines: Exhibit, language: Language) -> Picture | None:
    say, wall = language.say, lines.arguments.get("wall")
    drawn = [stage for stage in lines.value if stage and stage["points"]]
    if not wall and not drawn:
        return None
    leading: Plain = max(drawn, key=lambda stage: np.abs(column(stage["points"], "moment")).max(), default={})
    picture = Picture(lines.title)
    titles = {"moment": say("Moment"), "shear": say("Shear"), "displacement": say("Displacement")}
    with drawing(picture, language, 3.6 if drawn else 3) as figure:
        widths = ([1.9] if wall else []) + ([1.6, 1, 1, 1] if drawn else [])
        panels = figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)[0]
        panels[0].set_ylabel(say("Level [m]"))
        if wall:
            stages = {stage["number"]: stage for stage in wall["stages"]}
            stage = stages[leading["number"]] if drawn else wall["stages"][0]
            view = view_of(wall, [stage], whole=not drawn)
            half = _HALF_WIDTH * view.height
            draw_section(
                panels[0],
                wall,
                stage,
                view._replace(left=-half, right=half) if drawn else view.shaped(2.6),
                language,
            )
            panels[0].set(title=stage_title(stage, language), xlabel=say("Distance from the wall") + "\n[m]")
            if len(drawn) < len(stages):
                picture.caption += ". " + say("A stage without equilibrium has no lines")
            if wall["coarse"] and any(
                x[hand]["method"] == "c_phi_delta" for x in wall["stages"] for hand in SIDES
            ):
                picture.caption += ". " + say("Earth pressures are coarse, as in D-Sheet Piling")
        if drawn:
            _pressures(panels[-4], leading, language)
            for axes, (name, heading) in zip(panels[-3:], titles.items(), strict=True):
                _diagram(axes, name, drawn, leading, language)
                axes.set_xlabel(with_unit(heading, lines.unit["points"][name]).replace(" [", "\n["))
            keyed = [panels[-4], panels[-1]] if len(drawn) > 1 else [panels[-4]]
            handles = [handle for axes in keyed for handle in axes.get_legend_handles_labels()[0]]
            figure.legend(handles=handles, loc="outside lower center", ncols=4 if len(drawn) == 1 else 3)
    return picture


def _pressures(axes: "Axes", stage: Plain, language: Language) -> None:
    """Each side's on that side. The scale is that of what acts, so a passive bound may run off it."""
    say, points, greatest = language.say, stage["points"], 1.0
    levels = column(points, "level")
    for hand, way in SIDES.items():
        earth, water, active, passive = (
            way * column(points, f"{x}_{hand}") for x in ("earth", "water", "active", "passive")
        )
        labels = (
            [say("Earth pressure"), say("Water pressure"), say("Active and passive bound")]
            if way > 0
            else [None] * 3
        )
        axes.fill_betweenx(levels, earth, color=_EARTH, linewidth=0, label=labels[0])
        axes.plot(water, levels, "--", color=BLUE, linewidth=1, label=labels[1])
        axes.plot(active, levels, ":", passive, levels, ":", color=_BOUNDS, linewidth=0.9)[0].set_label(
            labels[2]
        )
        greatest = max(greatest, np.abs(earth).max(), np.abs(water).max())
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set(xlabel=say("Pressure") + "\n[kPa]", xlim=(-1.15 * greatest, 1.15 * greatest))
    axes.locator_params(axis="x", nbins=4)
    axes.xaxis.set_major_formatter(lambda value, _: language.number(abs(value), 4))


def _diagram(axes: "Axes", name: str, stages: list[Plain], leading: Plain, language: Language) -> None:
    axes.axvline(0, color=GREY, linewidth=0.8)
    peak = (0.0, 0.0)
    for at, stage in enumerate(stages):
        levels, values = column(stage["points"], "level"), column(stage["points"], name)
        colour, width = (BLUE, 1.6) if stage is leading else (_STAGE_COLOURS[at % len(_STAGE_COLOURS)], 0.9)
        axes.plot(values, levels, color=colour, linewidth=width, label=stage_title(stage, language))
        if stage is leading:
            axes.fill_betweenx(levels, values, color=BLUE, alpha=0.12, linewidth=0)
        peak = max(peak, *zip(values.tolist(), levels.tolist(), strict=True), key=lambda point: abs(point[0]))
    axes.plot(*peak, "o", color=INK, markersize=3.5)
    axes.set_title(f"max {language.number(abs(peak[0]))}")
    axes.locator_params(axis="x", nbins=3)
