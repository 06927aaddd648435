"""A dune transect after the storm: the erosion profile, the volumes A and T, and the boundary profile."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from voorschrift.extension import Array
from voorschrift.extension.drawing import (
    BLUE,
    GREEN,
    INK,
    Exhibit,
    Language,
    Picture,
    Plain,
    drawing,
    legend_below,
    picture_of,
    records,
)
from voorschrift.models.dunes import Shape, duros_plus_shape, shape_outline
from voorschrift.models.dunes.pictures import shortfall

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARGIN = 25  # m
_MICROMETRE = 1e-6
_AFTER = "#8a4b14"  # red is for what fails
_SAND, _ERODED, _EXTRA, _LAID_DOWN = "#f1e4bd", "#eea79b", "#f2b84b", "#b8cfa4"


@picture_of("DuneSection")
def draw(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    sections = [exhibit.value for exhibit in records(exhibits, "DuneSection")]
    return [
        _picture(section, language)
        for section in sections
        if section["profile"] and section["level"] is not None
    ]


def _picture(section: Plain, language: Language) -> Picture:
    bed, level = section["profile"]["points"], section["level"]
    erosion, face, boundary = (section[name] or {} for name in ("erosion", "face", "boundary"))
    places = [
        erosion.get("foot"),
        erosion.get("top"),
        erosion.get("waterline"),
        face.get("top"),
        section["critical"],
    ]
    known = [x for x in (*places, boundary.get("landward_toe")) if x is not None]
    crest, behind = shortfall.missing_crest(section), shortfall.overshoot(section)
    known += [crest.x[0], crest.x[-1]] if crest else []
    # Where the storm leaves no face there is no one place to look at.
    is_local = face.get("top") is not None
    near = (min(known) - _MARGIN, max(known) + _MARGIN) if is_local else (bed.x[0], bed.x[-1])
    picture = Picture(language.say("The transect after the storm; the sea is on the right"))
    if boundary and not boundary["fits"]:
        picture.caption += ". " + language.say("The boundary profile does not fit")
    if crest:
        picture.caption += ". " + language.say("It is drawn where it lacks the least sand")
    if behind:
        picture.caption += ". " + language.say("The retreat point lies behind the critical position")
    if face.get("washed_through"):
        picture.caption += ". " + language.say("The sea washes through all of the measured dune")
    elif face.get("breach"):
        picture.caption += ". " + language.say("The first dune row is breached")
    reaches = [near]
    if is_local and (erosion.get("toe") or -np.inf) > near[1]:
        reaches.append((near[0] - _MARGIN, erosion["toe"] + 2 * _MARGIN))
    with drawing(picture, language, 2.2 + 1.3 * len(reaches)) as figure:
        panels = figure.subplots(len(reaches), squeeze=False, height_ratios=[2, 1][: len(reaches)])[:, 0]
        for axes, reach in zip(panels, reaches, strict=True):
            heights = np.r_[
                np.interp(reach, bed.x, bed.z), bed.z[(bed.x > reach[0]) & (bed.x < reach[1])], level
            ]
            floor, ceiling = heights.min() - 1.5, max(heights.max(), boundary.get("crest_level") or level) + 2
            axes.fill_between(bed.x, floor, bed.z, color=_SAND, linewidth=0)
            _transect(axes, section, language)
            if crest:
                shortfall.draw_missing_crest(axes, crest, language)
            if behind:
                shortfall.draw_overshoot(axes, section, language)
            axes.set(xlim=reach, ylim=(floor, ceiling), ylabel=language.say("Level [m]"))
        panels[-1].set_xlabel("x [m]")
        legend_below(figure, panels[0], 3)
    return picture


def _transect(axes: "Axes", section: Plain, language: Language) -> None:
    say, number = language.say, language.number
    bed, level = section["profile"]["points"], section["level"]
    erosion, face, boundary = (section[name] or {} for name in ("erosion", "face", "boundary"))
    axes.plot(bed.x, bed.z, color="#6b5a3a", linewidth=1, label=say("Before the storm"))
    axes.axhline(
        level, color=BLUE, linestyle="--", linewidth=1, label=f"{say('Surge level')}: {number(level)} m"
    )
    if erosion.get("foot") is not None and erosion.get("toe") is not None:
        x, z = shape_outline(bed, level, _shape(section), foot=erosion["foot"], toe=erosion["toe"])
        axes.plot(x, z, color=_AFTER, linewidth=1.3, label=say("Erosion profile"))
        grid = _grid(bed.x, x[0], x[-1])
        before, after = np.interp(grid, bed.x, bed.z), np.interp(grid, x, z)
        _between(
            axes, grid, np.maximum(after, level), before, _ERODED, f"A = {number(erosion['volume'])} m³/m"
        )
        _between(axes, grid, after, np.minimum(before, level), "#f8dcd7", say("Eroded below the level"))
        _between(axes, grid, before, after, _LAID_DOWN, say("Sand laid down"))
    if face.get("foot") is not None and face.get("top") is not None:
        axes.plot([face["foot"], face["top"]], [level, face["top_level"]], color=INK, linewidth=1)
        axes.plot(face["top"], face["top_level"], "o", color=INK, label=f"R: x = {number(face['top'])} m")
        if erosion.get("foot") is not None:
            _extra_volume(axes, section, language)
    if boundary.get("fits"):
        corners = [
            boundary[name] for name in ("landward_toe", "landward_crest", "seaward_crest", "seaward_toe")
        ]
        heights = [level, boundary["crest_level"], boundary["crest_level"], level]
        axes.fill(
            corners, heights, facecolor="none", edgecolor=GREEN, hatch="////", label=say("Boundary profile")
        )
    if (critical := section["critical"]) is not None:
        axes.axvline(
            critical, color=INK, linestyle=":", label=f"{say('Critical position')}: {number(critical)} m"
        )


def _shape(section: Plain) -> Shape:
    if section.get("shape"):
        return Shape(**section["shape"])
    return duros_plus_shape(section["Hs"], section["Tp"], section["D50"] * _MICROMETRE)


def _extra_volume(axes: "Axes", section: Plain, language: Language) -> None:
    """The sand between the two faces. Each rises 1:1 from its foot."""
    bed, level, faces = section["profile"]["points"], section["level"], (section["erosion"], section["face"])
    grid = _grid(bed.x, min(face["top"] for face in faces), max(face["foot"] for face in faces))
    before = np.interp(grid, bed.x, bed.z)
    left = [np.minimum(before, level + np.maximum(face["foot"] - grid, 0)) for face in faces]
    label = f"T = {language.number(faces[1]['volume'] - faces[0]['volume'])} m³/m"
    _between(axes, grid, np.minimum(*left), np.maximum(*left), _EXTRA, label)


def _grid(corners: Array, start: float, end: float) -> Array:
    return np.union1d(np.linspace(start, end, 300), corners[(corners > start) & (corners < end)])


def _between(
    axes: "Axes", x: Array, lower: Array, upper: Array, colour: str, label: str | None = None
) -> None:
    axes.fill_between(x, lower, np.maximum(lower, upper), color=colour, linewidth=0, label=label)
