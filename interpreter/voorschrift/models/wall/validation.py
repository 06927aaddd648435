"""Refuses a description that the model would otherwise have to guess at."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from voorschrift.models.wall.description import Load, Soil, Support, Wall, WallError

_LONGEST = 200  # m; a longer wall is a slip in a level or a unit


def validate(wall: Wall) -> None:
    for fault in _faults(wall):
        raise WallError(fault)


def _faults(wall: Wall) -> Iterator[str]:
    yield from _beam_faults(wall)
    yield from _doubles("soils", (soil.name for soil in wall.soils))
    yield from _doubles("supports", (support.name for support in wall.supports))
    used = {layer.soil for layer in wall.layers}
    for soil in wall.soils:
        if soil.name in used:
            yield from (f"soil `{soil.name}`: {fault}" for fault in _soil_faults(soil))
    yield from _profile_faults(wall)
    for support in wall.supports:
        yield from (f"support `{support.name}`: {fault}" for fault in _support_faults(support, wall))
    for load in wall.loads:
        yield from (f"load `{load.name}`: {fault}" for fault in _load_faults(load, wall))


def _doubles(what: str, names: Iterable[str]) -> Iterator[str]:
    return (f"two {what} are named `{name}`" for name, count in Counter(names).items() if count > 1)


def _beam_faults(wall: Wall) -> Iterator[str]:
    if not 0 < wall.top - wall.toe <= _LONGEST:
        yield f"the toe ({wall.toe:g} m) must lie below the top ({wall.top:g} m), by at most {_LONGEST} m"
    if not (0 < wall.passive_factor < math.inf and 0 <= wall.gamma_water < math.inf):
        yield "`passive_factor` must be above 0, and `gamma_water` not below it"
    if not wall.sections:
        yield "the wall needs a section"
    if not all(0 < section.EI * section.acting_width < math.inf for section in wall.sections):
        yield "`EI` and `acting_width` of each section must be above 0"
    ends = [section.bottom for section in wall.sections[:-1] if section.bottom is not None]
    if len(ends) < len(wall.sections) - 1:
        yield "each section but the last needs a `bottom`"
    if any(lower >= upper for upper, lower in pairwise([wall.top, *ends])):
        yield "the sections must run from the top down"


def _soil_faults(soil: Soil) -> Iterator[str]:
    if not 0 <= soil.phi < 90:
        yield f"phi must lie between 0 and 90 degrees, not at {soil.phi:g}"
    if not all(0 <= value < math.inf for value in (soil.c, soil.gamma_dry, soil.gamma_sat)):
        yield "the cohesion and the unit weights must be finite and not negative"
    if not soil.k:
        yield "`k` needs a modulus"
    unloading = [k for k in (soil.k_unloading, soil.k_unloading_bottom) if k is not None]
    if not all(0 < k * soil.k_factor < math.inf for k in (*soil.k, *soil.k_bottom, *unloading)):
        yield "each modulus must be above 0"
    if soil.k_bottom and len(soil.k_bottom) != len(soil.k):
        yield "`k_bottom` needs as many moduli as `k`"
    if soil.k_unloading is None and soil.k_unloading_bottom is not None:
        yield "`k_unloading_bottom` needs `k_unloading`"
    if len(soil.k) > 1 and len(soil.breaks) != len(soil.k) - 1:
        yield f"{len(soil.k)} moduli need {len(soil.k) - 1} `breaks`, not {len(soil.breaks)}"
    if len(soil.k) > 1 and any(b <= a for a, b in pairwise((0, *soil.breaks, 100))):
        yield "`breaks` must rise, between 0 and 100%"
    given = [value is not None for value in (soil.Ka, soil.K0, soil.Kp)]
    if soil.coefficients == "manual" and not all(given):
        yield "manual coefficients need `Ka`, `K0` and `Kp`"
    if soil.coefficients != "manual" and any(given):
        yield f"`Ka`, `K0` and `Kp` are given, but `coefficients` is {soil.coefficients} and not manual"
    if (soil.Ka or 0) > (soil.Kp or 0):
        yield "`Ka` is above `Kp`"


def _profile_faults(wall: Wall) -> Iterator[str]:
    soils = [soil.name for soil in wall.soils]
    for layer in wall.layers:
        if layer.soil not in soils:
            yield f"the layer at {layer.top:g} m is of `{layer.soil}`; the soils are {_listed(soils)}"
        if not math.isfinite(layer.top + layer.excess_top + layer.excess_bottom):
            yield "the level and the excess pore pressures of each layer must be finite"
    profiles = list(dict.fromkeys(layer.profile for layer in wall.layers))
    for name in profiles:
        for upper, lower in pairwise(wall.profile(name)):
            if lower.top > upper.top:
                yield f"the layers must run from the top down, but {lower.top:g} m follows {upper.top:g} m"
            if upper.bottom not in (None, lower.top):
                yield f"the `bottom` of the layer at {upper.top:g} m is not the top of the next"
    if not wall.layers or not wall.stages:
        yield "the wall needs a layer and a stage"
    yield from _doubles("stages", (f"{stage.number:g}" for stage in wall.stages))
    for stage in wall.stages:
        for hand, side in (("left", stage.left), ("right", stage.right)):
            place = f"stage {stage.number:g}, {hand}"
            if side.profile not in profiles:
                yield f"{place}: `profile` must be one of {_listed(profiles)}, not `{side.profile}`"
            if not math.isfinite(side.ground + side.water):
                yield f"{place}: the levels of ground and water must be finite"


def _support_faults(support: Support, wall: Wall) -> Iterator[str]:
    yield from _placement_faults(support.level, support.stages, wall)
    if support.is_axial and not (support.side and 0 < support.EA < math.inf and support.length > 0):
        yield "an anchor or strut needs `side`, and `EA` and `length` above 0"
    if not support.is_axial and (support.prestress or support.capacity is not None or support.EA):
        yield "only an anchor or strut has `EA`, `capacity` or `prestress`"
    if support.kind == "spring" and not (support.stiffness > 0 or support.rotation_stiffness > 0):
        yield "a spring needs `stiffness` or `rotation_stiffness`"
    if support.kind != "spring" and (support.stiffness or support.rotation_stiffness):
        yield "only a spring has `stiffness` or `rotation_stiffness`"
    for prestress in support.prestress:
        if prestress.stage not in support.stages:
            yield f"it is prestressed in stage {prestress.stage:g}, in which it does not act"


def _load_faults(load: Load, wall: Wall) -> Iterator[str]:
    if load.level is None and (load.force or load.moment):
        yield "a force or moment needs a `level`"
    if not math.isfinite(load.factor * (load.left + load.right + load.force + load.moment)):
        yield "its values must be finite"
    yield from _placement_faults(load.level, load.stages, wall)


def _placement_faults(level: float | None, stages: tuple[float, ...], wall: Wall) -> Iterator[str]:
    if level is not None and level > wall.top:
        yield f"its level ({level:g} m) lies above the top of the wall ({wall.top:g} m)"
    numbers = {stage.number for stage in wall.stages}
    yield from (f"there is no stage {number:g}" for number in stages if number not in numbers)


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
