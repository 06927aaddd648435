"""New against old, for each design of a diff."""

import numpy as np

from voorschrift.engine.results import VERDICTS
from voorschrift.reports.pictures.canvas import GREY, INK, VERDICT_COLOURS, Picture, drawing
from voorschrift.reports.pictures.spread import diagonal, dots
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift.revision.impact import Impact


def old_against_new(impact: Impact, language: Language) -> list[Picture]:
    """Of the unity; where there is none, of the first result that moves."""
    moved = (shift for shift in impact.values if shift.moved.any() and impact.common_unit(shift) is not None)
    shift = impact.unity if impact.unity.compared.any() else next(moved, None)
    if shift is None:
        return []
    title = "UC" if shift is impact.unity else with_unit(shift.name, impact.common_unit(shift) or "")
    picture = Picture(
        language.say("{value} of each design, new against old; above the diagonal it rises", value=title)
    )
    if missing := int((~shift.compared).sum()):
        picture.caption += ". " + language.say(
            "Designs without both values are not drawn: {n}", n=language.count(missing)
        )
    codes = impact.new.verdict_codes
    flipped = impact.old.verdict_codes != codes
    groups = [(~flipped, GREY, language.say("Same verdict"))]
    for code, verdict in enumerate(VERDICTS):
        groups.append((flipped & (codes == code), VERDICT_COLOURS[verdict], f"→ {language.verdict(verdict)}"))
    with drawing(picture, language, 3.5) as figure:
        axes = figure.subplots()
        for (group, colour, label), marker in zip(groups, "ov^sD", strict=True):
            if (rows := np.flatnonzero(group & shift.compared)).size:
                dots(axes, shift.old[rows], shift.new[rows], colour, label, marker)
        if shift is impact.unity:
            axes.axhline(1, color=INK, linewidth=0.8)
            axes.axvline(1, color=INK, linewidth=0.8)
        diagonal(axes)
        axes.set(xlabel=f"{title}, {impact.old.ruleset}", ylabel=f"{title}, {impact.new.ruleset}")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return [picture]
