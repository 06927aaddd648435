"""A wall as it is given, to scale: its last stage with its levels, and the earlier ones in small."""

from typing import TYPE_CHECKING

from voorschrift.extension.drawing import BLUE, INK, Language, Picture, Plain, drawing, short
from voorschrift.models.wall.pictures.section import (
    PAPER,
    SIDES,
    View,
    acting,
    draw_section,
    far_end,
    low_side,
    name_axes,
    stage_title,
    view_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPE = 2.6  # width over height
_MOST_EARLIER = 5


def sketch(title: str, wall: Plain, language: Language) -> Picture:
    *earlier, last = wall["stages"]
    picture = Picture(title)
    if len(earlier) > _MOST_EARLIER:
        picture.caption += ". " + language.say("Not all stages are drawn")
        earlier = [earlier[at * (len(earlier) - 1) // (_MOST_EARLIER - 1)] for at in range(_MOST_EARLIER)]
    with drawing(picture, language, 4.1 if earlier else 3) as figure:
        columns = max(len(earlier), 1)
        grid = figure.add_gridspec(2, columns, height_ratios=[1, 2.8]) if earlier else figure.add_gridspec()
        view = view_of(wall, wall["stages"])
        for at, stage in enumerate(earlier):
            axes = figure.add_subplot(grid[0, at])
            draw_section(axes, wall, stage, view.shaped(7 / max(columns, 3)), None)
            axes.set_title(short(stage_title(stage, language), 110 // columns), size=7.5)
            axes.set_axis_off()
            axes.set_aspect("equal")
        axes, view = figure.add_subplot(grid[-1, :]), view_of(wall, [last]).shaped(_SHAPE)
        draw_section(axes, wall, last, view, language)
        _measures(axes, wall, last, view, language)
        axes.set(aspect="equal", title=stage_title(last, language) if earlier else "")
        name_axes(axes, language)
    return picture


def _measures(axes: "Axes", wall: Plain, stage: Plain, view: View, language: Language) -> None:
    def note(text: str, x: float, level: float, way: float, rise: float, colour: str = INK) -> None:
        label = axes.annotate(text, (x, level), (4 * way, 2 * rise), textcoords="offset points", size=7)
        label.set(color=colour, ha="left" if way > 0 else "right", va="bottom" if rise > 0 else "top")

    def level(value: float) -> str:
        return ("+" if value > 0 else "") + language.number(value, 4)

    low = low_side(stage)
    note(level(wall["top"]), 0, wall["top"], SIDES[low], 1)
    note(level(wall["toe"]), 0, wall["toe"], SIDES[low], 1)
    for hand, way in SIDES.items():
        side = stage[hand]
        if side["ground"] != wall["top"]:
            note(level(side["ground"]), 0, side["ground"], way, -1)
        if side["water"] > view.floor:
            note(
                level(side["water"]),
                0.95 * (view.right if way > 0 else view.left),
                side["water"],
                -way,
                1,
                BLUE,
            )
    for support in acting(wall["supports"], stage):
        (x, y), way = far_end(support), SIDES.get(support["side"], SIDES[low])
        share = min(0.4, 0.3 * (view.right if way > 0 else -view.left) / abs(x)) if x else 0
        words = [short(support["name"], 16), level(support["level"])]
        words += [f"{language.number(abs(support['angle']), 3)}°"] if support["angle"] and x else []
        place = (share * x, support["level"] + share * (y - support["level"]))
        rise = 1 if support["angle"] < -10 else -1
        label = axes.annotate(
            "; ".join(words), place, (4 * way, 3 * rise), textcoords="offset points", size=7
        )
        label.set(ha="left" if way > 0 else "right", va="bottom" if rise > 0 else "top", bbox=PAPER)
