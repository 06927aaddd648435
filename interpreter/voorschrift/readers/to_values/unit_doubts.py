"""Where a bare number may be in another unit than the declared one."""

import math
import re
from collections.abc import Collection, Iterable

from voorschrift.readers.cells import Stated, UnitHint
from voorschrift.readers.written_units import written_unit
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.units import Unit, parse_unit

KILONEWTON = parse_unit("kN")
_PER_YEAR = parse_unit("1/yr")
_RATIO = re.compile(r"[0-9]\s*([:/])\s*[.,]?[0-9]")


def is_angle(unit: Unit) -> bool:
    return any(name in ("deg", "rad") for name, _ in unit.terms)


def is_everyday(unit: Unit) -> bool:
    """Whether it is made of kN and m, which is what an engineer means by a bare load."""
    return all(name in ("kN", "m", "kPa") for name, _ in unit.terms)


def hint_refusal(hints: Iterable[UnitHint], unit: Unit) -> str | None:
    """Why a bare number below these hints cannot be taken to be in `unit`."""
    for hint in hints:
        if not hint.unit or _contradicts(written_unit(hint.unit), unit, is_caption=hint.is_caption):
            return Phrase(
                "has no unit, and cell {0} (`{1}`) may mean another than [{2}]; give this column "
                "its unit in the header",
                hint.cell,
                hint.text[:60],
                unit.text or "-",
            )
    return None


def _contradicts(hinted: Unit, unit: Unit, *, is_caption: bool) -> bool:
    if hinted.dimension == unit.dimension:
        is_alike = is_angle(hinted) == is_angle(unit) and (is_caption or bool(unit.terms))
        return is_alike and hinted.scale != unit.scale
    # Below `loads in MN` a moment is in MNm, and below `sizes in m` an area is in m2.
    is_power = len(hinted.terms) == len(unit.terms) == 1
    pairs = [(parse_unit(a), parse_unit(b)) for a, _ in hinted.terms for b, _ in unit.terms]
    return is_caption and any(
        a.dimension == b.dimension and a.scale != b.scale
        for a, b in pairs
        if a.dimension == KILONEWTON.dimension or (is_power and a.dimension)
    )


def refuse_ratio(
    value: object, number: float, header: str, declared: Unit, parameters: Collection[str]
) -> None:
    """`1:3` is a slope, and not a third of a degree or of a percent."""
    if isinstance(value, Stated):
        value, header = value.value, value.unit
    if not isinstance(value, str) or not (ratio := _RATIO.search(value)):
        return
    own = re.search(r"[^\W\d]|[%‰°℃]", re.sub(r"[eE](?=[-+0-9])", "", value[ratio.end() :]))
    if own and ratio[1] == "/":
        return
    unit, text = declared if own or not header else written_unit(header, parameters), value.strip()
    if is_angle(declared) or is_angle(unit):
        slope = math.degrees(math.atan(number))
        raise ValueError(
            Phrase(
                "`{0}` can be a slope of {1} deg or an angle of {2} {3}; write the angle with its unit",
                text,
                f"{slope:.4g}",
                f"{number:.4g}",
                unit.text if is_angle(unit) else declared.text,
            )
        )
    if unit.parameters or unit.dimension == _PER_YEAR.dimension:
        return
    if not unit.dimension and unit.scale != 1:
        raise ValueError(
            Phrase(
                "`{0}` can be {1} {2} or {3} {4}; write the one that is meant",
                text,
                f"{number / float(unit.scale):.4g}",
                unit.text,
                f"{number:.4g}",
                unit.text,
            )
        )
    if unit.dimension and ratio[1] == ":":
        raise ValueError(Phrase("`{0}` is a ratio, not a value in [{1}]", text, unit.text))
