"""Takes each wall through its stages.

A wall with a history has two variants. In each stage both start from where the history stood.
"""

from collections.abc import Callable

from voorschrift.models.wall.kernel import actions, beam, grid, ground, pressures, springs, statics, wedges
from voorschrift.models.wall.kernel.compiling import compiled, entry, source_digest
from voorschrift.models.wall.kernel.layout import (
    LEFT,
    NO_PASSIVE_WEDGE,
    RIGHT,
    TRIAL,
    TRIAL_FORCE,
    UNSOLVED,
    Rows,
    Tables,
    Work,
)


def _with_digest(digest: str) -> Callable[..., None]:
    # One long function: numba optimises a function again in each that calls it, so depth costs compile time.
    def run(
        jobs: Rows,
        levels: Rows,
        walls: Tables,
        histories: Tables,
        work: Work,
        all_lines: Rows,
        variants: int,
        solves: bool,
        refinement: float,
        most_steps: int,
    ) -> None:
        """Unless it `solves`, it finds only the stability, for which a wall that can buckle is solved too."""
        digest  # noqa: B018
        for row in range(len(jobs)):
            job, own = jobs[row], walls.walls[row]
            if own.fault:
                continue
            node_count, edge_count = grid.lay_out(
                own,
                job.element,
                levels[job.first_level : job.end_level],
                own.coarse or histories.walls[row].coarse,
                work.nodes,
                work.edges,
                work.coarse_levels[:variants],
            )
            nodes, edges, end_count = work.nodes[:node_count], work.edges[:edge_count], 2 * edge_count - 2
            for at in range(len(work.support_memory)):
                work.support_memory[at].stage = -2
            stands, stage_count = solves or own.is_compressed, own.end_stage - own.first_stage
            for turn in range(max(variants * (stage_count - 1) + 1, 0)):
                number, variant = turn // variants, turn % variants
                tables = histories if variant else walls
                wall = tables.walls[row]
                place = wall.first_stage + number
                stage, ends = tables.stages[place], work.ends[variant]
                left, right = ends[LEFT][:end_count], ends[RIGHT][:end_count]
                if variants > 1 or not turn:
                    grid.assign_sections(tables.sections[wall.first_section : wall.end_section], nodes, edges)

                for hand in range(2):
                    side, side_ends = tables.sides[2 * place + hand], ends[hand][:end_count]
                    if number and pressures.is_unchanged(
                        side, tables.sides[2 * place + hand - 2], tables.reliefs, tables.strips
                    ):
                        continue
                    relief = tables.reliefs[side.first_relief : side.end_relief]
                    strips = tables.strips[side.first_strip : side.end_strip]
                    layers, soils = tables.layers[side.first_layer : side.end_layer], tables.soils
                    count = ground.stratify(side, layers, soils, relief, wall.gamma_water, work.strata)
                    strata = work.strata[:count]
                    spans = work.spans[: ground.survey(side, relief, strips, strata, work.spans)]
                    spreads = len(relief) + len(strips) > 0 and (stands or wall.coarse or len(all_lines) > 0)
                    spreading = spans[: len(spans) if spreads else 0]
                    pressures.level_pressures(wall, side, strata, spreading, soils, edges, side_ends)
                    if side.has_wedges:
                        coarse = work.coarse_levels[variant]
                        count = pressures.place_cuts(
                            wall, side, strata, edges, coarse, job.element, work.cuts
                        )
                        cuts = work.cuts[:count]
                        spacing = (wall.top - wall.toe) / refinement**2 / (4 if wall.coarse else 1)
                        for sense in (-1.0, 1.0):
                            if not wedges.wedge_forces(strata, spans, soils, cuts, spacing, sense):
                                wall.fault = NO_PASSIVE_WEDGE
                        pressures.wedge_pressures(wall, strata, spreading, soils, cuts, edges, side_ends)
                if wall.fault:
                    break

                supports = tables.supports[stage.first_support : stage.end_support]
                loads = tables.loads[stage.first_load : stage.end_load]
                on_left, on_right = tables.sides[2 * place].ground, tables.sides[2 * place + 1].ground
                stage.stability = 0.0
                if actions.place_loads(wall, loads, supports, on_left, on_right, nodes, edges):
                    stage.stability = actions.stability(left, right, supports, edges)
                stage.stable = stands and stage.stability > 1
                outcomes = tables.outcomes[stage.first_outcome :][: wall.end_section - wall.first_section]
                stage.line_count = end_count if len(all_lines) and not variant else 0
                lines = all_lines[stage.first_line :][: stage.line_count]
                for hand in range(2 if stage.stable or len(lines) else 0):
                    springs.start_pressures(
                        wall, number, ends[hand][:end_count], ends[1 - hand], work.soil_memory[hand]
                    )

                if stage.stable:
                    unloads = wall.has_unloading and number > 0
                    each = 2 * wall.branches + 1 if unloads else wall.branches
                    branches, places = work.branches[: 2 * each], work.places[: end_count + len(supports)]
                    springs.displace_soil(tables.shifts[stage.first_shift : stage.end_shift], edges)
                    for hand in range(2):
                        springs.soil_springs(
                            ends[hand][:end_count],
                            work.soil_memory[hand],
                            tables.soils,
                            tables.branches,
                            edges,
                            2.0 * hand - 1,
                            unloads,
                            branches[hand * each :][:each],
                            work.scratch,
                        )
                    is_compressed = _load_nodes(left, right, supports, nodes, edges, places)
                    memory = work.support_memory
                    springs.support_springs(supports, memory, number, nodes, edges, end_count, branches)
                    stage.stable = beam.solve(
                        nodes, places, branches, work.springs, is_compressed, most_steps
                    )
                    if stage.stable:
                        for hand in range(2):
                            of_side, moved = branches[hand * each :][:each], work.springs[TRIAL]
                            springs.earth_pressures(
                                ends[hand][:end_count], edges, 2.0 * hand - 1, of_side, moved
                            )
                        _hold(supports, memory, number, work.springs[TRIAL_FORCE][end_count:], nodes, edges)
                        if not statics.follow_forces(stage, left, right, nodes, edges, outcomes, lines):
                            wall.fault = UNSOLVED
                    elif is_compressed:
                        stage.stability = 0.0
                    else:
                        wall.fault = UNSOLVED
                    if wall.fault:
                        wall.faulty_stage = place
                        break
                if solves:
                    statics.summarise(stage, left, right, edges, supports, outcomes)
                statics.copy_pressures(left, right, edges, lines)
                if variant == variants - 1:
                    stands = stage.stable
                    if stands or len(all_lines):
                        springs.remember(
                            ends, work.soil_memory, supports, work.support_memory, number, nodes, edges
                        )

    return entry(run)


@compiled
def _load_nodes(left: Rows, right: Rows, supports: Rows, nodes: Rows, edges: Rows, places: Rows) -> bool:
    """Puts the loads and the starting pressures on the nodes, and tells whether the wall is compressed."""
    is_compressed = False
    for at in range(len(nodes)):
        nodes[at].load_w = nodes[at].load_r = nodes[at].turning = 0.0
        is_compressed |= nodes[at].normal > 0
    for at in range(len(places)):
        edge = edges[(at + 1) // 2 if at < len(left) else supports[at - len(left)].edge]
        places[at].node, places[at].to_lower = edge.node, edge.to_lower
        if at < len(left):
            force = (left[at].start + left[at].water - right[at].start - right[at].water) * edges[
                at // 2
            ].weight
            if at % 2 or not at:
                force += edge.force
                nodes[springs.nearest_node(edge)].load_r += edge.moment
            nodes[edge.node].load_w += force * (1 - edge.to_lower)
            nodes[edge.node + 1].load_w += force * edge.to_lower
    return is_compressed


@compiled
def _hold(supports: Rows, memory: Rows, number: int, forces: Rows, nodes: Rows, edges: Rows) -> None:
    """Sets where the edges stand, and adds the forces of the supports to their loads."""
    for at in range(len(edges)):
        edge = edges[at]
        edge.now = nodes[edge.node].w * (1 - edge.to_lower) + nodes[edge.node + 1].w * edge.to_lower
    for at in range(len(supports)):
        support, edge = supports[at], edges[supports[at].edge]
        node = nodes[springs.nearest_node(edge)]
        turned = node.r - springs.rest_angle(support, memory, number, node)
        support.force, support.moment = -forces[at], -springs.turning_stiffness(support) * turned
        edge.force += support.force
        edge.moment += support.moment


run = _with_digest(source_digest())
