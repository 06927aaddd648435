"""From the tables of walls to the rows that the kernel reads. Faulty walls get rows too, which it skips."""

from typing import Any, NamedTuple

import numpy as np

from voorschrift.extension import Array
from voorschrift.models.wall import coefficients
from voorschrift.models.wall.kernel import layout
from voorschrift.models.wall.kernel.layout import Rows
from voorschrift.models.wall.links import HANDS, Links
from voorschrift.models.wall.tables import WallTable, find, picked, stretches


class Packed(NamedTuple):
    tables: layout.Tables
    support: Array  # for each row of `tables.supports` its row in the walls' supports; -1 holds the top
    share: Array  # of each of the walls' supports: the force to the right for a unit of axial force
    capacity: Array  # likewise, for a metre of wall


def rows_of(dtype: np.dtype[Any], size: int, **fields: Any) -> Rows:
    """A field that is a pair is a stretch of another table."""
    rows = np.zeros(size, dtype)
    for name, values in fields.items():
        if isinstance(values, tuple):
            rows[f"first_{name}"], rows[f"end_{name}"] = values
        else:
            rows[name] = values
    return rows


def _stretch(table: WallTable) -> tuple[Array, Array]:
    return table.first, table.end


def _grouped(owners: Array, wanted: Array) -> tuple[Array, Array]:
    """The stretch of each of `wanted` in sorted `owners`."""
    return owners.searchsorted(wanted), owners.searchsorted(wanted, side="right")


def _or(values: Array, otherwise: Array | float) -> Array:
    return np.where(np.isnan(values), otherwise, values)


def pack(walls: WallTable, links: Links, history: WallTable) -> Packed:
    """A support remembers what the one with its name in `history` went through."""
    stages, sections, shifts = walls.stages, walls.sections, walls.stages.soil_displacement
    soils, branches = _soils(walls.soils)
    loads, load_stage = _loads(walls.loads, links)
    share, capacity = _share(walls.supports), _for_a_metre(walls.supports, "capacity")
    supports, support, support_stage = _supports(walls, links, history, share, capacity)
    sides, reliefs, strips = _sides(walls, links)
    every_stage, outcomes = np.arange(stages.size), sections.lengths[stages.wall]
    normals = np.array([loads[name] for name in ("normal", "normal_left", "normal_right", "normal_toe")])
    most_branches = np.zeros(walls.size, dtype=np.intp)
    np.maximum.at(most_branches, walls.soils.wall, walls.soils.k.lengths)
    side = stages.passive_side
    tables = layout.Tables(
        walls=rows_of(
            layout.WALL,
            walls.size,
            **{
                x: getattr(walls, x) for x in ("top", "toe", "gamma_water", "passive_factor", "initial_stage")
            },
            coarse=walls.coarse & stages.any(sides["has_wedges"].reshape(-1, 2).any(axis=1)),
            branches=most_branches,
            is_compressed=stages.any(load_stage[(normals > 0).any(axis=0)]),
            has_unloading=walls.soils.any(walls.soils.k_unloading > 0),
            section=_stretch(sections),
            stage=_stretch(stages),
        ),
        sections=rows_of(
            layout.SECTION,
            sections.size,
            EI=sections.EI / (1 + sections.creep),
            bottom=sections.bottom,
            width=sections.acting_width,
        ),
        soils=soils,
        branches=branches,
        layers=_layers(walls, links),
        stages=rows_of(
            layout.STAGE,
            stages.size,
            stated_side=np.where(
                side == "left", layout.LEFT, np.where(side == "right", layout.RIGHT, layout.EITHER)
            ),
            first_outcome=outcomes.cumsum() - outcomes,
            load=_grouped(load_stage, every_stage),
            support=_grouped(support_stage, every_stage),
            shift=_stretch(shifts),
        ),
        sides=sides,
        reliefs=reliefs,
        strips=strips,
        loads=loads,
        supports=supports,
        shifts=rows_of(layout.POINT, shifts.size, at=shifts.level, value=shifts.displacement),
        outcomes=rows_of(layout.OUTCOME, outcomes.sum()),
    )
    return Packed(tables, support, share, capacity)


def _soils(soils: WallTable) -> tuple[Rows, Rows]:
    end, top, bottom = coefficients.branches(soils)
    unloading, factor = _or(soils.k_unloading, 0), soils.k_factor * soils.shell_factor
    rows = rows_of(
        layout.SOIL,
        soils.size,
        **dict(zip(("Ka", "K0", "Kp"), coefficients.coefficients(soils), strict=True)),
        gamma_dry=soils.gamma_dry,
        gamma_sat=soils.gamma_sat,
        c=soils.c,
        phi=np.radians(soils.phi),
        delta=np.radians(soils.delta),
        passive_delta=np.radians(coefficients.passive_delta(soils)),
        wedge_K0=coefficients.neutral(soils, soils.phi),
        shell=soils.shell_factor,
        unloading_top=unloading * factor,
        unloading_bottom=_or(soils.k_unloading_bottom, unloading) * factor,
        folds_back=soils.k.any(~((top > 0) & (bottom > 0))),
        branch=_stretch(soils.k),
    )
    return rows, rows_of(layout.BRANCH, end.size, end=end, slope_top=top, slope_bottom=bottom)


def _layers(walls: WallTable, links: Links) -> Rows:
    layers, order = walls.layers, links.layer_order
    top, profile = layers.top[order], links.profile[order]
    bottom = _or(layers.bottom, walls.toe[layers.wall])[order]
    bottom[:-1] = np.where(profile[:-1] == profile[1:], top[1:], bottom[:-1])
    return rows_of(
        layout.LAYER,
        layers.size,
        top=top,
        bottom=bottom,
        excess_top=layers.excess_top[order],
        excess_bottom=layers.excess_bottom[order],
        soil=links.soil[order],
    )


def _sides(walls: WallTable, links: Links) -> tuple[Rows, Rows, Rows]:
    """With their reliefs and strips: first all on the left, then all on the right."""
    loads, (load, stage), size = walls.loads, links.loads, walls.stages.size
    points = loads.strip
    point, pair = stretches(points.first[load], np.maximum(points.lengths[load] - 1, 0))
    near, far, share = points.distance[point], points.distance[point + 1], points.share[point]
    rise = (points.share[point + 1] - share) / (far - near)
    sides = np.zeros((size, 2), layout.SIDE)
    reliefs: list[Rows] = []
    strips: list[Rows] = []
    for at, (hand, side) in enumerate(zip(HANDS, links.sides, strict=True)):
        pressure, relief = (loads.factor * getattr(loads, hand))[load], side.relief
        bears = (far > near) & (pressure[pair] != 0)
        first_strip, end_strip = _grouped(stage[pair][bears], np.arange(size))
        points_before, strips_before = sum(map(len, reliefs)), sum(map(len, strips))
        end_relief = np.where(relief.any(relief.height != 0), relief.end, relief.first)
        sides[:, at] = rows_of(
            layout.SIDE,
            size,
            ground=side.ground,
            water=side.water,
            surcharge=np.bincount(stage, np.where(points.lengths[load] > 0, 0, pressure), size),
            has_wedges=side.method == "c_phi_delta",
            layer=_grouped(links.profile[links.layer_order], links.side_profiles[at]),
            relief=(points_before + relief.first, points_before + end_relief),
            strip=(strips_before + first_strip, strips_before + end_strip),
        )
        reliefs.append(rows_of(layout.POINT, relief.size, at=relief.distance, value=relief.height))
        on_strip = {"load": share * pressure[pair], "gradient": rise * pressure[pair]}
        strips.append(rows_of(layout.STRIP, point.size, start=near, end=far, **on_strip)[bears])
    return sides.reshape(-1), np.concatenate(reliefs), np.concatenate(strips)


def _loads(loads: WallTable, links: Links) -> tuple[Rows, Array]:
    values = {x: getattr(loads, x) for x in ("force", "moment", "normal", "normal_left", "normal_right")}
    values["normal_toe"] = _or(loads.normal_toe, loads.normal)
    factored = {name: loads.factor * value for name, value in values.items()}
    return rows_of(layout.LOAD, loads.size, level=loads.level, **factored)[
        links.loads.part
    ], links.loads.stage


def _for_a_metre(supports: WallTable, name: str) -> Array:
    each = getattr(supports, f"{name}_each") / supports.spacing
    return np.asarray(np.where(np.isnan(supports.spacing), getattr(supports, name), each))


def _share(supports: WallTable) -> Array:
    is_anchor = supports.kind == "anchor"
    along = np.cos(np.radians(supports.angle)) * np.where(is_anchor == (supports.side == "right"), 1, -1)
    return np.where(is_anchor | (supports.kind == "strut"), along, 1)


def _supports(
    walls: WallTable, links: Links, history: WallTable, share: Array, capacity: Array
) -> tuple[Rows, Array, Array]:
    """In the order of the stages; with the support and the stage of each row."""
    supports, stages, (support, stage) = walls.supports, walls.stages, links.supports
    is_rigid, prestress = supports.kind == "rigid", supports.prestress
    is_axial = ~is_rigid & (supports.kind != "spring")
    stiffness = np.where(is_rigid & supports.holds_displacement, np.inf, supports.stiffness)
    reach, strength = np.where(stiffness > 0, np.inf, 0), share * _or(capacity, np.inf)
    known = find(supports.wall, supports.name, history.supports.wall, history.supports.name)
    rows = rows_of(
        layout.SUPPORT,
        supports.size,
        level=supports.level,
        stiffness=np.where(is_axial, _for_a_metre(supports, "EA") / supports.length * share**2, stiffness),
        rotation_stiffness=np.where(is_rigid & supports.holds_rotation, np.inf, supports.rotation_stiffness),
        least=np.where(is_axial, np.minimum(strength, 0), -reach),
        most=np.where(is_axial, np.maximum(strength, 0), reach),
        imposed=np.nan,
        slot=picked(history.supports.place, known, -1),
    )[support]
    force = prestress.force + _or(prestress.force_each / supports.spacing[prestress.owner], 0)
    jacks = force > 0
    jack = find(support, stages.number[stage], prestress.owner[jacks], prestress.stage[jacks])
    is_jacked = jack >= 0
    rows["least"][is_jacked] = rows["most"][is_jacked] = (
        force[jacks][jack[is_jacked]] * share[support[is_jacked]]
    )
    rows["stiffness"][is_jacked] = 0
    held = np.flatnonzero(~np.isnan(stages.top_displacement))
    if not held.size:
        return rows, support, stage
    at_top = rows_of(
        layout.SUPPORT,
        held.size,
        level=walls.top[stages.wall[held]],
        stiffness=np.inf,
        least=-np.inf,
        most=np.inf,
        imposed=stages.top_displacement[held],
        slot=-1,
    )
    stage, support = np.concatenate([stage, held]), np.concatenate([support, np.full(held.size, -1)])
    order = stage.argsort(kind="stable")
    return np.concatenate([rows, at_top])[order], support[order], stage[order]


def grid_levels(variants: list[WallTable]) -> tuple[Rows, tuple[Array, Array]]:
    """The levels along each wall and its history, from the top down, and the stretch of each wall."""
    parts: list[tuple[Array, Array, int, bool]] = []
    for at, walls in enumerate(variants):
        sections, layers, bit = walls.sections, walls.layers, 1 << at
        parts += [(x.wall, x.level, bit, True) for x in (walls.supports, walls.loads)]
        parts += [(sections.wall, np.where(sections.is_last, np.nan, sections.bottom), bit, True)]
        sides = (walls.stages.left, walls.stages.right)
        parts += [(side.wall, level, bit, False) for side in sides for level in (side.ground, side.water)]
        parts += [(layers.wall, layers.top, bit, False), (layers.wall, layers.bottom, 0, False)]
    owners, levels, bits, structural = zip(*parts, strict=True)
    wall, level, sizes = np.concatenate(owners), np.concatenate(levels), list(map(len, levels))
    rows = rows_of(
        layout.LEVEL,
        level.size,
        level=level,
        coarse_for=np.repeat(bits, sizes),
        is_structural=np.repeat(structural, sizes),
    )
    inside = np.flatnonzero((level > variants[0].toe[wall]) & (level < variants[0].top[wall]))
    order = inside[np.lexsort((-level[inside], wall[inside]))]
    return rows[order], _grouped(wall[order], np.arange(variants[0].size))
