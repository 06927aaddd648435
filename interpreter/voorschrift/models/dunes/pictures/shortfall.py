"""Why a dune fails: the sand that its boundary profile lacks, and a retreat past the critical position."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.extension.drawing import RED, Language, Plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLACES, _POINTS = 2000, 120


class MissingCrest(NamedTuple):
    """The boundary profile, on the place behind the face where the least sand is lacking."""

    x: Array
    needed: Array
    present: Array

    @property
    def volume(self) -> float:
        lacking = np.maximum(self.needed - self.present, 0)
        return float((lacking[1:] + lacking[:-1]) @ np.diff(self.x) / 2)


def missing_crest(section: Plain) -> MissingCrest | None:
    boundary, sizes, bed = section["boundary"], section.get("trapezium"), section["profile"]["points"]
    if (
        not boundary
        or boundary["fits"] is not False
        or not sizes
        or None in (*sizes.values(), boundary["crest_level"])
    ):
        return None
    level, face = section["level"], section["face"] or {}
    height = boundary["crest_level"] - level
    corners = np.cumsum([0, height * sizes["landward_run"], sizes["width"], height * sizes["seaward_run"]])
    along = np.union1d(corners, np.linspace(0, corners[-1], _POINTS))
    needed = np.interp(along, corners, [level, level + height, level + height, level])
    # Where the sea washes through, all of the dune before the storm is held against it.
    foot = bed.x[-1] if face.get("foot") is None or face.get("washed_through") else face["foot"]
    last = foot - corners[-1]
    x = np.linspace(last, min(bed.x[0], last), _PLACES)[:, None] + along
    present = np.minimum(np.interp(x, bed.x, bed.z, left=level), level + np.maximum(foot - x, 0))
    best = np.maximum(needed - present, 0).sum(axis=1).argmin()
    crest = MissingCrest(x[best], needed, present[best])
    return crest if crest.volume > 0 else None


def draw_missing_crest(axes: "Axes", crest: MissingCrest, language: Language) -> None:
    axes.plot(crest.x, crest.needed, color=RED, linewidth=1, label=language.say("Boundary profile needed"))
    lacks = f"{language.say('Sand that it lacks')}: {language.number(crest.volume, 2)} m³/m"
    style: Plain = {"facecolor": "white", "edgecolor": RED, "hatch": "xxxxx", "linewidth": 0}
    axes.fill_between(crest.x, np.minimum(crest.present, crest.needed), crest.needed, label=lacks, **style)


def overshoot(section: Plain) -> float:
    """By how much the retreat point lies behind the critical position, or 0."""
    top, critical = (section["face"] or {}).get("top"), section["critical"]
    return 0.0 if top is None or critical is None else float(max(critical - top, 0))


def draw_overshoot(axes: "Axes", section: Plain, language: Language) -> None:
    top, level = section["face"]["top"], section["face"]["top_level"] + 0.6
    text = f"{language.say('Past the critical position')}: {language.number(overshoot(section), 3)} m"
    axes.plot(
        [top, section["critical"]], [level, level], "|-", color=RED, linewidth=2, markersize=7, label=text
    )
