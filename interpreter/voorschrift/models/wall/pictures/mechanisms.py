"""The deep slip plane, the vertical forces and the slip circle, each on the wall in its stage."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension.drawing import INK, RED, Language, Picture, Plain, drawing
from voorschrift.models.wall.pictures.section import (
    PAPER,
    SIDES,
    View,
    acting,
    draw_section,
    far_end,
    ground_at,
    name_axes,
    stage_title,
    view_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPE = 3.0  # width over height
_FORCE = "#5b2a86"


def worst(items: list[Plain]) -> Plain:
    def reserve(item: Plain) -> float:
        if "passive_side" in item:
            return float(sum(item[name] for name in ("active", "passive", "supports", "normal")))
        return float(item["factor" if "factor" in item else "allowable"])

    return min(items, key=reserve)


@contextmanager
def _on_section(
    picture: Picture, wall: Plain, stage: Plain, view: View, language: Language
) -> Iterator["Axes"]:
    picture.caption += f", {stage_title(stage, language)}"
    with drawing(picture, language, 2.6) as figure:
        axes = figure.subplots()
        draw_section(axes, wall, stage, view.shaped(_SHAPE), language)
        axes.set_aspect("equal")
        name_axes(axes, language)
        yield axes


def _arrow(
    axes: "Axes", text: str, at: tuple[float, float], way: tuple[float, float], *, pulls: bool = False
) -> None:
    """A force at a point. Its text stands `way` from there, in points. One that `pulls` points at it."""
    style = {"arrowstyle": "<|-" if pulls else "-|>", "color": _FORCE, "linewidth": 1.2, "shrinkB": 0}
    axes.annotate("", at, way, textcoords="offset points", arrowprops=style)
    side = np.sign(way[0]) or np.sign(at[0]) or 1
    label = axes.annotate(text, at, (way[0] + 3 * side, way[1]), textcoords="offset points", color=_FORCE)
    label.set(ha="left" if side > 0 else "right", va="center", bbox=PAPER)


def _force(title: str, value: float, language: Language) -> str:
    return f"{title}: {language.number(abs(value), 3)} kN/m"


def deep_plane(wall: Plain, stage: Plain, plane: Plain, language: Language) -> Picture:
    say = language.say
    hand = next((x["side"] for x in wall["supports"] if x["name"] == plane["anchor"]), "right")
    way, ground, pivot, foot = SIDES[hand], stage[hand]["ground"], plane["pivot"], plane["foot"]
    x, picture = way * plane["distance"], Picture(say("The block of soil above the deep slip plane"))
    view = view_of(wall, [stage])
    view = view.including([x + way * 0.7 * view.height, -way * 0.8 * view.height], [foot])
    with _on_section(picture, wall, stage, view, language) as axes:
        axes.fill([0, 0, x, x], [ground, pivot, foot, ground], color=_FORCE, alpha=0.13, linewidth=0)
        axes.plot([0, x, x], [pivot, foot, ground], color=_FORCE, linewidth=1.3)
        at_wall, behind = (0, pivot + (ground - pivot) / 3), (x, foot + (ground - foot) / 3)
        _arrow(axes, _force(say("Active"), plane["E_a"], language), at_wall, (-26 * way, 0))
        _arrow(axes, _force(say("Active"), plane["E_0"], language), behind, (26 * way, 0))
        for name, title, share in (("E_r", say("Reaction"), 0.55), ("E_c", say("Cohesion"), 0.15)):
            # The first pushes the block to the wall if it is positive, and the second holds it.
            if towards := plane[name] * (1 if name == "E_r" else -1):
                at = (share * x, pivot + share * (foot - pivot))
                _arrow(axes, _force(title, towards, language), at, (26 * way, 0), pulls=towards < 0)
    picture.caption += ". " + say("The arrows are horizontal forces on the block")
    return picture


def vertical_forces(wall: Plain, stage: Plain, forces: Plain, language: Language) -> Picture:
    say, view = language.say, view_of(wall, [stage], whole=False)
    picture = Picture(say("The vertical forces on the wall"))
    with _on_section(picture, wall, stage, view, language) as axes:
        passive, gap = SIDES[forces["passive_side"]], 0.035 * view.height
        middles = {way: (min(stage[x]["ground"], wall["top"]) + wall["toe"]) / 2 for x, way in SIDES.items()}
        inclined = [x for x in acting(wall["supports"], stage) if x["angle"] and far_end(x)[0]]
        held = (SIDES[inclined[0]["side"]] * gap, inclined[0]["level"]) if inclined else (gap, wall["top"])
        for name, title, at in (
            ("passive", say("Friction, passive side"), (passive * gap, middles[passive])),
            ("active", say("Friction, active side"), (-passive * gap, middles[-passive])),
            ("supports", say("Anchors and struts"), held),
            ("normal", say("Normal force"), (passive * gap, wall["top"])),
        ):
            if forces[name] and np.isfinite(forces[name]):
                _arrow(axes, _force(title, forces[name], language), at, (0, -22), pulls=forces[name] < 0)
    return picture


def slip_circle(wall: Plain, stage: Plain, circle: Plain, language: Language) -> Picture:
    say, number = language.say, language.number
    centre, height, radius = circle["x"], circle["y"], circle["radius"]
    ends = np.arcsin(np.clip((np.array([circle["left_end"], circle["right_end"]]) - centre) / radius, -1, 1))
    x = np.sort([*centre + radius * np.sin(np.linspace(ends[0], ends[1], 200)), -1e-9, 1e-9])
    arc = height - np.sqrt(np.maximum(radius**2 - (x - centre) ** 2, 0))
    ground = np.where(x < 0, ground_at(stage["left"], -x), ground_at(stage["right"], x))
    view = view_of(wall, [stage]).including(x, [*arc, *ground])
    is_near = height < view.ceiling + 0.6 * view.height
    picture = Picture(say("The slip circle with the lowest factor"))
    with _on_section(
        picture, wall, stage, view.including([0], [height]) if is_near else view, language
    ) as axes:
        axes.fill_between(x, arc, np.maximum(ground, arc), color=RED, alpha=0.12, linewidth=0)
        axes.plot(x, arc, color=RED)
        axes.plot([x[0], centre, x[-1]], [arc[0], height, arc[-1]], ":", color=INK, linewidth=0.7)
        axes.plot(centre, height, "+", color=INK, markersize=8)
        axes.set_title(f"F = {number(circle['factor'], 3)}; R = {number(radius, 3)} m")
    if circle["with_water"] != circle["without_water"]:
        picture.caption += ". " + say(
            "With the water on the wall it is {one}, and without {other}",
            one=number(circle["with_water"], 3),
            other=number(circle["without_water"], 3),
        )
    return picture
