"""A wall in one stage, with its soils, water, loads and supports. Both axes are in metres."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from voorschrift.extension.drawing import BLUE, INK, RED, Language, Plain, column, short, with_unit
from voorschrift.models.wall.description import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDES = {"left": -1, "right": 1}
PAPER = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}  # behind a text
_SOIL_COLOURS = ("#ead9a6", "#b9c7a5", "#c4a68a", "#d9c2c8", "#b7c4cf", "#d8d2c2", "#d9b877", "#a9bfb9")
_FARTHEST = 2.5  # lengths of the wall


class View(NamedTuple):
    left: float
    right: float
    floor: float
    ceiling: float

    @property
    def height(self) -> float:
        return self.ceiling - self.floor

    def including(self, x: Floats | list[float], levels: Floats | list[float]) -> "View":
        room = 0.08 * self.height
        return View(
            min(self.left, min(x) - room),
            max(self.right, max(x) + room),
            min(self.floor, min(levels) - room),
            max(self.ceiling, max(levels) + room),
        )

    def shaped(self, width_over_height: float) -> "View":
        """Widened or deepened to that shape."""
        spare = width_over_height * self.height - (self.right - self.left)
        if spare > 0:
            return self._replace(left=self.left - spare / 2, right=self.right + spare / 2)
        return self._replace(floor=self.floor + spare / width_over_height)


def acting(parts: list[Plain], stage: Plain) -> list[Plain]:
    return [part for part in parts if stage["number"] in part["stages"]]


def low_side(stage: Plain) -> str:
    return min(SIDES, key=lambda hand: stage[hand]["ground"])


def ground_at(side: Plain, distances: Floats | float) -> Floats:
    relief = side["relief"]
    heights = np.interp(distances, [0, *column(relief, "distance")], [0, *column(relief, "height")])
    return np.asarray(side["ground"] + heights)


def far_end(support: Plain) -> tuple[float, float]:
    angle, length = np.radians(support["angle"]), support["length"]
    return SIDES.get(support["side"], 0) * length * np.cos(angle), support["level"] + length * np.sin(angle)


def view_of(wall: Plain, stages: list[Plain], *, whole: bool = True) -> View:
    """A `whole` view takes in the slopes, strips and anchors, as far as they lie near the wall."""
    length = wall["top"] - wall["toe"]
    x, levels = [0.4 * length, -0.4 * length], [wall["top"], wall["toe"]]
    for stage in stages:
        for hand, way in SIDES.items():
            strips = [load["strip"] for load in acting(wall["loads"], stage) if load[hand]]
            points = [point for shape in (stage[hand]["relief"], *strips) for point in shape if whole]
            distances = np.minimum([0, 0.4 * length, *column(points, "distance")], _FARTHEST * length)
            x += list(way * distances)
            levels += [*ground_at(stage[hand], distances), max(stage[hand]["water"], wall["toe"])]
        for support in acting(wall["supports"], stage):
            if whole and support["kind"] == "anchor" and support["length"] < _FARTHEST * length:
                x, levels = [*x, far_end(support)[0]], [*levels, far_end(support)[1]]
    height = max(levels) - min(levels)
    if any(load["normal"] for load in wall["loads"]):
        levels.append(wall["top"] + 0.08 * height)
    return View(
        min(x) - 0.2 * height, max(x) + 0.2 * height, min(levels) - 0.1 * height, max(levels) + 0.2 * height
    )


def stage_title(stage: Plain, language: Language) -> str:
    number = language.say("stage {n}", n=f"{stage['number']:g}")
    is_named = stage["name"].lower() not in ("", f"stage {stage['number']:g}")
    return f"{number} ({short(stage['name'], 24)})" if is_named else number


def name_axes(axes: "Axes", language: Language) -> None:
    axes.set(xlabel=with_unit(language.say("Distance from the wall"), "m"), ylabel=language.say("Level [m]"))


def draw_section(axes: "Axes", wall: Plain, stage: Plain, view: View, language: Language | None) -> None:
    """Without a language it has no words."""
    loads = acting(wall["loads"], stage)
    for hand, way in SIDES.items():
        side, reach = stage[hand], view.right if way > 0 else -view.left
        corners = column(
            [x for shape in (side["relief"], *(x["strip"] for x in loads)) for x in shape], "distance"
        )
        along = np.unique(
            np.clip([*corners, *corners + 1e-6, *corners - 1e-6, *np.linspace(0, reach, 120)], 0, reach)
        )
        x, ground, water = way * along, ground_at(side, along), side["water"]
        _soils(axes, wall, side, x, ground, view, is_named=bool(language))
        axes.fill_between(x, ground, np.maximum(water, ground), color="#d6e8f7", linewidth=0)
        axes.plot(x, ground, color="#5c4a32", linewidth=1)
        axes.plot([0, x[-1]], [water, water], "--", color=BLUE, linewidth=0.9)
        if language:
            axes.plot(0.95 * x[-1], water, marker=7, color=BLUE)
        pressure = sum((load[hand] * load["factor"] * _shares(load, along) for load in loads), 0 * along)
        if pressure.any():
            _surcharge(axes, x, ground, pressure, view, language)
    axes.plot([0, 0], [wall["toe"], wall["top"]], color=INK, linewidth=3, solid_capstyle="butt")
    for support in acting(wall["supports"], stage):
        _support(axes, support, view)
    if language:
        _loads_on_wall(axes, wall, stage, language)
    axes.set(xlim=(view.left, view.right), ylim=(view.floor, view.ceiling))
    axes.grid(visible=False)
    axes.locator_params(axis="y", steps=[1, 2, 5, 10])


def _shares(load: Plain, along: Floats) -> Floats:
    if not (strip := load["strip"]):
        return np.ones_like(along)
    return np.asarray(np.interp(along, column(strip, "distance"), column(strip, "share"), left=0, right=0))


def _soils(
    axes: "Axes", wall: Plain, side: Plain, x: Floats, ground: Floats, view: View, *, is_named: bool
) -> None:
    names = [soil["name"] for soil in wall["soils"]]
    layers = sorted((x for x in wall["layers"] if x["profile"] == side["profile"]), key=lambda x: -x["top"])
    levels = [np.inf, *(layer["top"] for layer in layers[1:]), view.floor]
    at, letters = np.abs(x - 0.9 * x[-1]).argmin(), 20 if abs(x[-1]) > 0.6 * view.height else 10
    for layer, above, below in zip(layers, levels, levels[1:], strict=False):
        bottom = max(below, view.floor)
        top = np.maximum(np.minimum(above, ground), bottom)
        colour = _SOIL_COLOURS[
            names.index(layer["soil"]) % len(_SOIL_COLOURS) if layer["soil"] in names else 0
        ]
        axes.fill_between(x, bottom, top, top > bottom, facecolor=colour, edgecolor="white", linewidth=0.4)
        if is_named and top[at] - bottom > 0.04 * view.height:
            middle, clear = (top[at] + bottom) / 2, 0.035 * view.height
            if abs(middle - side["water"]) < clear:
                middle = max(side["water"] - clear, bottom + clear / 2)
            name = axes.text(x[at], middle, short(layer["soil"], letters), size=7, va="center")
            name.set(
                ha="right" if x[-1] > 0 else "left", bbox={"facecolor": colour, "linewidth": 0, "pad": 0.5}
            )


def _surcharge(
    axes: "Axes", x: Floats, ground: Floats, pressure: Floats, view: View, language: Language | None
) -> None:
    """The peak has its number, and so has a lower load that lies over much of the side."""
    peak = pressure[np.abs(pressure).argmax()]
    top = ground + 0.06 * view.height * np.abs(pressure / peak)
    style: Plain = {"facecolor": "#f6d9d6", "edgecolor": RED, "linewidth": 0.6}
    axes.fill_between(x, ground, top, where=pressure != 0, **style)
    for value in {peak, pressure[-1]} - {0} if language else ():
        places = np.flatnonzero(pressure == value)
        places = places if value == peak else places[places > np.flatnonzero(pressure != value).max()]
        if language and (value == peak or places.size > x.size / 4):
            at = places[places.size // 2]
            place = np.copysign(max(abs(x[at]), 0.12 * view.height), x[-1])
            axes.text(place, top[at], f"{language.number(value, 3)} kPa", ha="center", va="bottom", color=RED)


def _support(axes: "Axes", support: Plain, view: View) -> None:
    level = support["level"]
    if support["kind"] not in ("anchor", "strut"):
        axes.plot(0, level, "D", color=INK, markerfacecolor="white", markersize=5)
        return
    x, y = far_end(support)
    is_strut, height = support["kind"] == "strut", support["plate_height"]
    axes.plot([0, x], [level, y], color=INK, linewidth=2.2 if is_strut else 1, marker="o", markersize=3)
    if is_strut or height:
        half = 0.03 * view.height if is_strut else height / 2
        axes.plot([x, x], [y - half, y + half], color=INK, linewidth=2.2, solid_capstyle="butt")


def _loads_on_wall(axes: "Axes", wall: Plain, stage: Plain, language: Language) -> None:
    """Their words stand on the low side, where there is room."""
    loads, way = acting(wall["loads"], stage), SIDES[low_side(stage)]

    def arrow(text: str, level: float, offset: tuple[float, float], head: str) -> None:
        style = {"arrowstyle": head, "color": RED, "relpos": (0.5 - np.sign(offset[0]) / 2, 0.5)}
        label = axes.annotate(text, (0, level), offset, textcoords="offset points", arrowprops=style)
        label.set(ha=("center", "left", "right")[int(np.sign(offset[0]))], va="center", color=RED, bbox=PAPER)

    if normal := sum(load["normal"] * load["factor"] for load in loads):
        arrow(f"{language.number(abs(normal), 3)} kN/m", wall["top"], (0, 24), "->" if normal > 0 else "<-")
    for load in (load for load in loads if load["level"] is not None):
        if force := load["force"] * load["factor"]:
            text = f"{language.number(abs(force), 3)} kN/m"
            arrow(text, load["level"], (18 * way, 0), "<-" if force * way > 0 else "->")
        if moment := load["moment"] * load["factor"]:
            text = f"{'↻' if moment > 0 else '↺'} {language.number(abs(moment), 3)} kNm/m"
            arrow(text, load["level"], (18 * way, -12), "-")
