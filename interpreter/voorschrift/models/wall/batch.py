"""Runs the kernel on many walls at once. Nothing here takes a step of Python for a wall that is sound."""

from typing import NamedTuple

import numpy as np

from voorschrift.extension import Array, Phrase
from voorschrift.models.wall.kernel import layout
from voorschrift.models.wall.kernel.layout import Rows
from voorschrift.models.wall.links import Links
from voorschrift.models.wall.packing import Packed, grid_levels, pack, rows_of
from voorschrift.models.wall.tables import WallTable
from voorschrift.models.wall.validation import Faults, validate, validate_history

MOST_STEPS = 400
NOT_FOUND = "that the solver did not find"


class Held(NamedTuple):
    """Each support in each of its stages, in the order of the stages."""

    support: Array
    stage: Array
    force: Array  # axial in an anchor or strut; else horizontal, to the right
    horizontal: Array
    moment: Array
    at_capacity: Array


class Solved(NamedTuple):
    causes: Array  # for each wall why it has no result, or ""
    walls: Rows
    stages: Rows
    outcomes: Rows
    held: Held
    lines: Rows


def run(
    walls: WallTable,
    history: WallTable | None = None,
    *,
    solves: bool = True,
    with_lines: bool = False,
    refinement: float = 1,
) -> Solved:
    # numba takes a second to load, which only a command that computes a wall should pay.
    from voorschrift.models.wall.kernel import stages as kernel

    variants = [walls, history] if history else [walls]
    faults = Faults(walls.size)
    with np.errstate(all="ignore"):
        packed = []
        for each in variants:
            validate(each, links := Links(each), faults)
            packed.append(pack(each, links, variants[-1]))
        if history:
            validate_history(walls, history, faults)
        own, is_sound = packed[0].tables, faults.causes == ""
        own.walls["fault"] = np.where(is_sound, layout.SOUND, layout.INVALID)

        levels, (first, end) = grid_levels(variants)
        length = np.where(is_sound, walls.top - walls.toe, 1)
        element = np.minimum(layout.LONGEST_ELEMENT, length / layout.FEWEST_ELEMENTS) / refinement
        edges = (length / element).astype(np.intp) + 2 * (end - first) + 3
        is_coarse = own.walls["coarse"] | packed[-1].tables.walls["coarse"]
        edges += np.where(is_coarse, len(variants) * (layout.COARSE_PARTS + end - first), 0)
        room = 2 * edges[walls.stages.wall] if with_lines else np.zeros(walls.stages.size, dtype=np.intp)
        own.stages["first_line"] = room.cumsum() - room
        lines = rows_of(layout.LINE, room.sum())
        jobs = rows_of(layout.JOB, walls.size, element=element, level=(first, end))
        work = _work([each.tables for each in packed], int(edges.max()))
        kernel.run(
            jobs,
            levels,
            own,
            packed[-1].tables,
            work,
            lines,
            len(variants),
            solves,
            float(refinement),
            MOST_STEPS,
        )
        for each, result in zip(variants, packed, strict=True):
            _explain(each, result, faults)
            own.walls["is_overrated"] |= result.tables.walls["is_overrated"]
        return Solved(faults.causes, own.walls, own.stages, own.outcomes, _held(walls, packed[0]), lines)


def _work(variants: list[layout.Tables], edges: int) -> layout.Work:
    """Room for the largest wall. The kernel checks no bounds."""

    def most(table: str, part: str) -> int:
        rows = [getattr(tables, table) for tables in variants]
        return max(int((x[f"end_{part}"] - x[f"first_{part}"]).max(initial=0)) for x in rows)

    strata, springs = most("sides", "layer") + 4, 2 * edges + most("stages", "support")
    branches = 2 * most("soils", "branch") + 1
    slots = max(int(tables.supports["slot"].max(initial=0)) for tables in variants) + 1
    return layout.Work(
        nodes=np.zeros(edges, layout.NODE),
        edges=np.zeros(edges, layout.EDGE),
        ends=np.zeros((len(variants), 2, 2 * edges), layout.END),
        soil_memory=np.zeros((2, 2 * edges), layout.SOIL_MEMORY),
        support_memory=np.zeros(slots, layout.SUPPORT_MEMORY),
        strata=np.zeros(strata, layout.STRATUM),
        spans=np.zeros(
            (most("sides", "relief") + 1) * (strata + 1) + 2 * most("sides", "strip"), layout.SPAN
        ),
        cuts=np.zeros(edges, layout.CUT),
        coarse_levels=np.zeros((2, edges)),
        places=np.zeros(springs, layout.SPRING),
        branches=np.zeros((2 * branches, layout.HIGH + 1, springs)),
        springs=np.zeros((layout.FULL + 1, springs)),
        scratch=np.zeros((2, branches + 1)),
    )


def _explain(walls: WallTable, packed: Packed, faults: Faults) -> None:
    """What only the kernel finds: which soils the wall reaches, and the acting width at a support."""
    rows, soils, supports = packed.tables.walls, walls.soils, walls.supports

    def cause(at: int) -> str:
        fault, soil, stage = rows[["fault", "faulty_soil", "faulty_stage"]][at].tolist()
        if fault == layout.NO_PASSIVE_WEDGE:
            return "phi and delta add up to 90 degrees or more, so c_phi_delta finds no passive wedge"
        if fault == layout.UNSOLVED:
            number, margin = walls.stages.number[stage], packed.tables.stages["stability"][stage]
            return Phrase(
                "stage {0} has an equilibrium (stability {1}) {2}", f"{number:g}", f"{margin:.9g}", NOT_FOUND
            )
        why = "Müller-Breslau has no coefficients for this phi and delta"
        if fault == layout.FOLDS_BACK:
            why = "the secant moduli rise so fast that the spring folds back"
        elif soils.coefficients[soil] == "koetter":
            why = Phrase(
                "Kötter needs a delta ({0}) that is not above phi ({1})",
                f"{soils.delta[soil]:g}",
                f"{soils.phi[soil]:g}",
            )
        return Phrase("soil `{0}`: {1}", soils.name[soil], why)

    faults.add(walls, (rows["fault"] != layout.SOUND) & (rows["fault"] != layout.INVALID), cause)
    width = packed.tables.supports["width"]
    is_scaled = np.isin(np.arange(supports.size), packed.support[(width > 0) & (width != 1)])
    faults.of(supports, "support")(
        is_scaled & ~np.isnan(supports.spacing),
        "a `spacing` needs an `acting_width` of 1 at its level, or the force in each is in doubt",
    )


def _held(walls: WallTable, packed: Packed) -> Held:
    stages, is_own = packed.tables.stages, packed.support >= 0
    stage = np.repeat(np.arange(stages.size), stages["end_support"] - stages["first_support"])[is_own]
    rows, support = packed.tables.supports[is_own], packed.support[is_own]
    kind, horizontal = walls.supports.kind[support], rows["force"]
    force = np.where(
        (kind == "anchor") | (kind == "strut"), np.abs(horizontal / packed.share[support]), horizontal
    )
    at_capacity = stages["stable"][stage] & (force >= packed.capacity[support] * rows["width"] * (1 - 1e-12))
    return Held(support, stage, force, horizontal, rows["moment"], at_capacity)
