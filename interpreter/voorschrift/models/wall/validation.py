"""Refuses a description that the model would otherwise have to guess at. A wall keeps its first fault."""

from collections.abc import Callable
from functools import partial

import numpy as np

from voorschrift.extension import Array, Phrase, strung
from voorschrift.models.wall.links import HANDS, Links
from voorschrift.models.wall.tables import WallTable, find, picked

_LONGEST = 200  # m; a longer wall is a slip in a level or a unit
_FARTHEST = 10_000  # m

Cause = str | Callable[[int], str]
Refuse = Callable[[Array, Cause], None]


class Faults:
    def __init__(self, size: int) -> None:
        self.causes = np.full(size, "", dtype=object)

    def add(self, table: WallTable, where: Array, cause: Cause, place: Cause = "") -> None:
        for row in np.flatnonzero(where).tolist() if where.any() else ():
            if not self.causes[table.wall[row]]:
                self.causes[table.wall[row]] = strung(
                    "", (x(row) if callable(x) else x for x in (place, cause))
                )

    def of(self, table: WallTable, kind: str) -> Refuse:
        return partial(self.add, table, place=lambda row: Phrase("{0} `{1}`: ", kind, table.name[row]))


def validate(walls: WallTable, links: Links, faults: Faults) -> None:
    _beam(walls, faults)
    _doubles(walls.soils, walls.soils.name, "soils", faults)
    _doubles(walls.supports, walls.supports.name, "supports", faults)
    is_used, of_soil = np.isin(np.arange(walls.soils.size), links.soil), faults.of(walls.soils, "soil")
    _soils(walls.soils, lambda where, cause: of_soil(where & is_used, cause))
    _layers(walls, links, faults)
    _stages(walls.stages, faults)
    for hand, side, profile in zip(HANDS, links.sides, links.side_profiles, strict=True):
        _side(walls, links, hand, side, profile, faults)
    _placement(walls, walls.supports, links.support_stage, faults.of(walls.supports, "support"))
    _supports(walls.supports, faults.of(walls.supports, "support"))
    _loads(walls.loads, faults.of(walls.loads, "load"))
    _placement(walls, walls.loads, links.load_stage, faults.of(walls.loads, "load"))


def validate_history(walls: WallTable, histories: WallTable, faults: Faults) -> None:
    own, other = walls.sections, histories.sections
    differs = (walls.top != histories.top) | (walls.toe != histories.toe) | (own.lengths != other.lengths)
    rows = np.where(differs[own.wall], -1, other.first[own.wall] + own.place)
    moved = ~own.is_last & (own.bottom != picked(other.bottom, rows, np.nan))
    differs |= own.any(moved | (own.acting_width != picked(other.acting_width, rows, np.nan)))
    faults.add(walls, differs, "a wall and its history need the same top, toe and sections")
    unequal = walls.stages.lengths != histories.stages.lengths
    faults.add(walls, unequal, "a wall and its history need the same number of stages")


def _is_positive(values: Array) -> Array:
    return np.asarray((values > 0) & (values < np.inf))


def _is_amount(values: Array) -> Array:
    return np.asarray((values >= 0) & (values < np.inf))


def _given(values: Array) -> Array:
    return np.asarray(~np.isnan(values))


def _listed(table: WallTable, names: Array, wall: Array | int) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names[table.wall == wall]))


def _doubles(table: WallTable, names: Array, what: str, faults: Faults) -> None:
    twice = find(table.wall, names, table.wall, names) != np.arange(table.size)
    style = "" if names.dtype == object else "g"
    faults.add(table, twice, lambda row: Phrase("two {0} are named `{1}`", what, f"{names[row]:{style}}"))


def _beam(walls: WallTable, faults: Faults) -> None:
    top, toe, sections = walls.top, walls.toe, walls.sections
    refuse = partial(faults.add, walls)
    refuse(
        ~((top > toe) & (top - toe <= _LONGEST)),
        lambda at: Phrase(
            "the toe ({0} m) must lie below the top ({1} m), by at most {2} m",
            f"{toe[at]:g}",
            f"{top[at]:g}",
            _LONGEST,
        ),
    )
    refuse(
        ~(_is_positive(walls.passive_factor) & _is_amount(walls.gamma_water)),
        "`passive_factor` must be above 0, and `gamma_water` not below it",
    )
    refuse(sections.lengths == 0, "the wall needs a section")
    refuse, inner = partial(faults.add, sections), ~sections.is_last
    is_stiff = _is_positive(sections.EI) & _is_positive(sections.acting_width)
    refuse(~is_stiff, "`EI` and `acting_width` of each section must be above 0")
    refuse(~_is_amount(sections.creep), "`creep` must be finite and not negative")
    refuse(inner & np.isnan(sections.bottom), "each section but the last needs a `bottom`")
    above = sections.previous(sections.bottom, top[sections.wall])
    refuse(inner & (sections.bottom >= above), "the sections must run from the top down")


def _soils(soils: WallTable, refuse: Refuse) -> None:
    phi, k, at_bottom, breaks = soils.phi, soils.k, soils.k_bottom, soils.breaks
    refuse(
        ~((phi >= 0) & (phi < 90)),
        lambda at: Phrase("phi must lie between 0 and 90 degrees, not at {0}", f"{phi[at]:g}"),
    )
    refuse(
        ~(_is_amount(soils.c) & _is_amount(soils.gamma_dry) & _is_amount(soils.gamma_sat)),
        "the cohesion and the unit weights must be finite and not negative",
    )
    refuse(
        ~(np.isfinite(soils.delta) & _is_amount(soils.OCR) & _is_positive(soils.shell_factor)),
        "`delta`, `OCR` and `shell_factor` must be finite, and the last two not negative",
    )
    refuse(k.lengths == 0, "`k` needs a modulus")
    is_soft = k.any(~_is_positive(k.value)) | at_bottom.any(~_is_positive(at_bottom.value))
    for unloading in (soils.k_unloading, soils.k_unloading_bottom):
        is_soft |= _given(unloading) & ~_is_positive(unloading)
    refuse(is_soft | ~_is_positive(soils.k_factor), "each modulus must be above 0")
    refuse(
        (at_bottom.lengths > 0) & (at_bottom.lengths != k.lengths), "`k_bottom` needs as many moduli as `k`"
    )
    refuse(
        _given(soils.k_unloading_bottom) & ~_given(soils.k_unloading),
        "`k_unloading_bottom` needs `k_unloading`",
    )
    refuse(
        (k.lengths > 1) & (breaks.lengths != k.lengths - 1),
        lambda at: Phrase(
            "{0} moduli need {1} `breaks`, not {2}", k.lengths[at], k.lengths[at] - 1, breaks.lengths[at]
        ),
    )
    rises = (breaks.value > breaks.previous(breaks.value, 0)) & (breaks.value < 100)
    refuse((k.lengths > 1) & breaks.any(~rises), "`breaks` must rise, between 0 and 100%")
    given, is_manual = np.array([soils.Ka, soils.K0, soils.Kp]), soils.coefficients == "manual"
    refuse(is_manual & ~_is_amount(given).all(axis=0), "manual coefficients need `Ka`, `K0` and `Kp`")
    refuse(
        ~is_manual & _given(given).any(axis=0),
        lambda at: Phrase(
            "`Ka`, `K0` and `Kp` are given, but `coefficients` is {0} and not manual", soils.coefficients[at]
        ),
    )
    refuse(soils.Ka > soils.Kp, "`Ka` is above `Kp`")


def _layers(walls: WallTable, links: Links, faults: Faults) -> None:
    layers, soils = walls.layers, walls.soils
    top, refuse = layers.top, partial(faults.add, layers)
    refuse(
        links.soil < 0,
        lambda at: Phrase(
            "the layer at {0} m is of `{1}`; the soils are {2}",
            f"{top[at]:g}",
            layers.soil[at],
            _listed(soils, soils.name, layers.wall[at]),
        ),
    )
    refuse(
        ~np.isfinite(top + layers.excess_top + layers.excess_bottom) | np.isinf(layers.bottom),
        "the level and the excess pore pressures of each layer must be finite",
    )
    upper, lower, below = links.layer_order[:-1], links.layer_order[1:], np.full(layers.size, np.nan)
    below[upper] = np.where(links.profile[upper] == links.profile[lower], top[lower], np.nan)
    refuse(
        below > top,
        lambda at: Phrase(
            "the layers must run from the top down, but {0} m follows {1} m", f"{below[at]:g}", f"{top[at]:g}"
        ),
    )
    refuse(
        _given(below + layers.bottom) & (layers.bottom != below),
        lambda at: Phrase("the `bottom` of the layer at {0} m is not the top of the next", f"{top[at]:g}"),
    )
    faults.add(
        walls, (layers.lengths == 0) | (walls.stages.lengths == 0), "the wall needs a layer and a stage"
    )


def _stages(stages: WallTable, faults: Faults) -> None:
    _doubles(stages, stages.number, "stages", faults)
    refuse = partial(faults.add, stages, place=lambda at: Phrase("stage {0}: ", f"{stages.number[at]:g}"))
    points = stages.soil_displacement
    refuse(
        np.isinf(stages.top_displacement) | points.any(~np.isfinite(points.level + points.displacement)),
        "an imposed displacement must be finite",
    )
    refuse(
        points.any(points.level > points.previous(points.level)),
        "`soil_displacement` must run from the top down",
    )


def _side(walls: WallTable, links: Links, hand: str, side: WallTable, profile: Array, faults: Faults) -> None:
    layers, loads, relief = walls.layers, walls.loads, side.relief
    refuse = partial(
        faults.add, side, place=lambda at: Phrase("stage {0}, {1}: ", f"{walls.stages.number[at]:g}", hand)
    )
    refuse(
        profile < 0,
        lambda at: Phrase(
            "`profile` must be one of {0}, not `{1}`",
            _listed(layers, layers.profile, side.wall[at]),
            side.profile[at],
        ),
    )
    is_near = (np.abs(side.ground) < 1e6) & np.isfinite(side.water)
    refuse(~is_near, "the levels of ground and water must be finite")
    refuse(
        relief.any(~_runs_outwards(relief)),
        Phrase("the points of the ground must run away from the wall, from 0 to at most {0} m", _FARTHEST),
    )
    refuse(
        relief.any(~(np.abs(relief.height) <= _LONGEST)),
        Phrase("the ground lies more than {0} m above or below its level at the wall", _LONGEST),
    )
    refuse(
        relief.any((relief.distance == 0) & (relief.height != 0)),
        "the ground has two levels at the wall: a step in it needs a distance above 0",
    )
    is_strip = (loads.strip.lengths > 0) & (getattr(loads, hand) * loads.factor != 0)
    has_strip = np.isin(np.arange(side.size), links.loads.stage[is_strip[links.loads.part]])
    refuse(
        (has_strip | relief.any(relief.height != 0)) & (side.method != "c_phi_delta"),
        "sloping ground and strip loads need the `method` c_phi_delta, which does not use Ka, K0 and Kp",
    )


def _runs_outwards(points: WallTable) -> Array:
    return np.asarray(
        (points.distance >= points.previous(points.distance, 0)) & (points.distance <= _FARTHEST)
    )


def _supports(supports: WallTable, refuse: Refuse) -> None:
    kind, prestress, is_spaced = supports.kind, supports.prestress, _given(supports.spacing)
    is_axial, is_spring = (kind == "anchor") | (kind == "strut"), kind == "spring"
    for_a_metre = (supports.EA != 0) | _given(supports.capacity) | prestress.any(prestress.force != 0)
    for_each = (
        (supports.EA_each != 0) | _given(supports.capacity_each) | prestress.any(prestress.force_each != 0)
    )
    refuse(
        ~is_axial & (for_a_metre | for_each | is_spaced | (prestress.lengths > 0)),
        "only an anchor or strut has `EA`, `capacity`, `prestress` or `spacing`",
    )
    refuse(
        is_spaced & for_a_metre,
        "with a `spacing`, `EA`, `capacity` and `prestress` are in kN for one anchor or strut, "
        "and not for a metre of wall",
    )
    refuse(for_each & ~is_spaced, "what is given for each anchor or strut needs a `spacing`")
    refuse(is_spaced & ~_is_positive(supports.spacing), "`spacing` must be above 0")
    has_side = (supports.side == "left") | (supports.side == "right")
    refuse(
        is_axial & ~(has_side & _is_positive(supports.EA + supports.EA_each) & (supports.length > 0)),
        lambda at: Phrase(
            "an anchor or strut needs `side`, and `{0}` and `length` above 0",
            "EA_each" if is_spaced[at] else "EA",
        ),
    )
    refuse(is_axial & ~(np.abs(supports.angle) < 90), "`angle` must lie between -90 and 90 degrees")
    refuse(
        (supports.capacity < 0)
        | (supports.capacity_each < 0)
        | prestress.any(~_is_amount(prestress.force + prestress.force_each)),
        "capacity and prestress cannot be negative, and prestress must be finite",
    )
    stiffness = np.array([supports.stiffness, supports.rotation_stiffness])
    is_stiff = (stiffness > 0).any(axis=0) & (stiffness >= 0).all(axis=0)
    refuse(is_spring & ~is_stiff, "a spring needs `stiffness` or `rotation_stiffness`")
    refuse(~is_spring & (stiffness != 0).any(axis=0), "only a spring has `stiffness` or `rotation_stiffness`")
    is_idle = find(prestress.owner, prestress.stage, supports.stages.owner, supports.stages.value) < 0
    refuse(
        prestress.any(is_idle),
        lambda at: Phrase(
            "it is prestressed in stage {0}, in which it does not act",
            f"{prestress.stage[is_idle & (prestress.owner == at)][0]:g}",
        ),
    )


def _loads(loads: WallTable, refuse: Refuse) -> None:
    strip = loads.strip
    refuse(
        np.isnan(loads.level) & ((loads.force != 0) | (loads.moment != 0)),
        "a force or moment needs a `level`",
    )
    total = loads.factor * (loads.left + loads.right + loads.force + loads.moment + loads.normal)
    is_endless = np.isinf([loads.normal_left, loads.normal_right, loads.normal_toe]).any(axis=0)
    refuse(
        ~np.isfinite(total) | is_endless | strip.any(~np.isfinite(strip.share)), "its values must be finite"
    )
    refuse(
        strip.any(~_runs_outwards(strip)),
        Phrase("the points of a `strip` must run away from the wall, from 0 to at most {0} m", _FARTHEST),
    )
    refuse(
        (strip.lengths > 0) & ~strip.any(strip.distance > strip.previous(strip.distance)),
        "a `strip` needs a width: two points at different distances",
    )


def _placement(walls: WallTable, parts: WallTable, stage: Array, refuse: Refuse) -> None:
    level, top, numbers = parts.level, walls.top[parts.wall], parts.stages
    refuse(
        level > top,
        lambda at: Phrase(
            "its level ({0} m) lies above the top of the wall ({1} m)", f"{level[at]:g}", f"{top[at]:g}"
        ),
    )
    refuse(
        numbers.any(stage < 0),
        lambda at: Phrase(
            "there is no stage {0}", f"{numbers.value[(stage < 0) & (numbers.owner == at)][0]:g}"
        ),
    )
