"""The look for all regions of failure.

FORM searches from the origin for each branch of the event. Scouts, drawn with a larger spread, then meet
other regions; from those that no known design point accounts for, FORM searches again.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr

from ..arrays import Floats, Indices, Mask, dots, lengths
from ..problem import AllOf, AnyOf
from .corner import corner
from .limit_state import LimitState, occurs, split
from .mixture import Mixture
from .search import SearchEnds, pulled_back, search
from .tuning import MOST_NUMBERS, Stream, Tuning

# A region that lies this much farther than the nearest has too little probability to count.
RELEVANT = 2.5
# A point this little short of a design point's plane still belongs to its region.
SLACK = 0.3
SAME_POINT = 0.3
# Samples round a design point cover what lies this near, so a costly search that gets there can stop.
COVERED = 1.5


@dataclass
class Terrain:
    """What is known of one design's failure domain. Each array has a point in each column."""

    design_points: Floats
    # Other points on the edge of the domain, and scouts that failed away from every design point.
    landmarks: Floats
    strays: Floats
    # Whether some region has no design point to describe it.
    rough: bool = False
    # Whether new design points were still turning up when the search had to stop.
    endless: bool = False
    tried: set[int] = field(default_factory=set)

    @property
    def distance(self) -> float:
        return float(lengths(self.design_points).min(initial=np.inf))

    def depths(self, points: Floats) -> Floats:
        """How far each point lies beyond the plane of any design point."""
        radii = lengths(self.design_points)[:, None]
        return np.asarray((self.design_points.T @ points / radii - radii).max(axis=0, initial=-np.inf))

    def covers(self, point: Floats) -> bool:
        near = (lengths(self.design_points - point[:, None]) < COVERED).any()
        return bool(near and self.depths(point[:, None])[0] > -SLACK / 3)

    def add(self, point: Floats) -> bool:
        new = bool((lengths(self.design_points - point[:, None]) > SAME_POINT).all())
        if new:
            self.design_points = np.column_stack([self.design_points, point])
        return new

    def planes(self) -> Floats:
        return self.design_points[:, lengths(self.design_points) < self.distance + RELEVANT]

    def mixture(self) -> Mixture | None:
        centres = self.planes()
        known = centres.shape[1]
        radii = lengths(self.landmarks)
        limit = min(self.distance, radii.min(initial=np.inf)) + RELEVANT / 2
        for index in np.argsort(radii):
            if radii[index] < limit and (lengths(centres - self.landmarks[:, [index]]) > 1.5).all():
                centres = np.column_stack([centres, self.landmarks[:, index]])
        if not centres.size:
            return None
        log_shares = log_ndtr(-lengths(centres))
        shares = np.exp(log_shares - log_shares.max())
        # FORM's probabilities are rough, so lesser regions get more than their due.
        shares = shares / shares.sum() + 0.15 * shares**0.25 / (shares**0.25).sum()
        shares[known:] /= 2
        return Mixture.around(centres, shares + 1e-9)


def survey(state: LimitState, designs: Indices, tuning: Tuning) -> dict[int, Terrain]:
    nothing = np.empty((state.dimensions, 0))
    terrains = {int(design): Terrain(nothing, nothing, nothing) for design in designs}
    origin = np.zeros((state.dimensions, len(designs)))
    holds = state(origin, designs) > 0
    for design in designs[~holds]:
        terrains[design].rough = True
    parts = split(state.event, AnyOf)
    for part in parts if len(parts) <= 4 * tuning.starts else [state.event]:
        _from_origin(state.of(part), designs[holds], terrains, tuning)
    for design, terrain in terrains.items():
        scouts = _scouts(state.dimensions, terrain.distance, tuning, state.problem.costly)
        terrain.strays = scouts[:, occurs(state(scouts, design))]
    open_designs = designs[holds].tolist()
    for _ in range(tuning.rounds):
        starts = [_starts(terrains[design], tuning.starts) for design in open_designs]
        owners = np.repeat(np.array(open_designs, dtype=np.intp), [part.shape[1] for part in starts])
        if not owners.size:
            break
        edge = pulled_back(state, np.hstack(starts), owners)
        open_designs = _explore(state, edge, owners, terrains, tuning, scouted=True)
    else:
        for design in open_designs:
            terrains[design].rough = terrains[design].endless = True
    for terrain in terrains.values():
        terrain.strays = terrain.strays[:, terrain.depths(terrain.strays) < -SLACK]
    return terrains


def _from_origin(state: LimitState, designs: Indices, terrains: dict[int, Terrain], tuning: Tuning) -> None:
    if state.problem.costly and isinstance(state.event, AllOf):
        # The usual search would spend many points before it stuck in the corner.
        kinks = [corner(state, np.zeros(state.dimensions), design, tuning) for design in designs]
        for design, kink in zip(designs, kinks, strict=True):
            if kink:
                terrains[design].add(kink.u[:, 0])
        designs = designs[[kink is None for kink in kinks]]
    _explore(state, np.zeros((state.dimensions, len(designs))), designs, terrains, tuning, scouted=False)


def scout_spreads(distance: float, count: int, costly: bool) -> tuple[float, Floats]:
    """How far out scouts look, given the distance of the nearest known failure, and the spread of each."""
    if not np.isfinite(distance):
        return 6.0, np.geomspace(1.0, 8.0, count)
    scale = max(distance, 3.0)
    return scale, scale * np.geomspace(*((0.45, 0.75) if costly else (0.25, 0.9)), count)


def _scouts(dimensions: int, distance: float, tuning: Tuning, costly: bool) -> Floats:
    """Points of many spreads, scaled to the nearest known failure, and the ends of each axis."""
    count = min(tuning.scouts, MOST_NUMBERS // dimensions)
    scale, spreads = scout_spreads(distance, count, costly)
    cloud = tuning.generator(Stream.SURVEY).standard_normal((dimensions, count)) * spreads
    axes = (scale + RELEVANT / 2) * np.eye(dimensions)
    return np.hstack([cloud, axes, -axes])


def _starts(terrain: Terrain, count: int) -> Floats:
    """Strays in different directions: by turns the nearest, and the one farthest from the known regions."""
    depths, radii = terrain.depths(terrain.strays), lengths(terrain.strays)
    free: Mask = depths < -SLACK
    free[list(terrain.tried)] = False
    directions = terrain.strays / radii
    chosen: list[int] = []
    while free.any() and len(chosen) < count:
        rank = depths if len(chosen) % 2 and terrain.design_points.size else radii
        chosen.append(int(np.flatnonzero(free)[rank[free].argmin()]))
        free &= directions[:, chosen[-1]] @ directions < 0.95
    terrain.tried.update(chosen)
    return terrain.strays[:, chosen]


def _explore(
    state: LimitState,
    starts: Floats,
    owners: Indices,
    terrains: dict[int, Terrain],
    tuning: Tuning,
    scouted: bool,
) -> list[int]:
    """Searches from each start, and returns the designs that have a new design point worth having."""
    if not owners.size:
        return []

    def is_known(u: Floats, design: Indices) -> Mask:
        return np.array([terrains[at].covers(point) for point, at in zip(u.T, design.tolist(), strict=True)])

    points = search(state, starts, owners, tuning, is_known if state.problem.costly else None)
    beta = points.beta
    sound = points.converged & (beta > tuning.off_surface)
    feet = np.where(sound, -points.alpha * beta, points.u)
    order = np.lexsort((dots(feet, feet), ~sound, owners))
    enriched = []
    for rows in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
        design = int(owners[rows[0]])
        terrain = terrains[design]
        before = terrain.planes().shape[1], terrain.distance
        for row in rows[sound[rows]]:
            terrain.add(feet[:, row])
        _follow_up(state, points, rows[~sound[rows]], design, terrain, tuning, scouted)
        if scouted:
            terrain.landmarks = np.hstack([terrain.landmarks, starts[:, rows]])
        if (terrain.planes().shape[1], terrain.distance) != before:
            enriched.append(design)
    return enriched


def _follow_up(
    state: LimitState,
    points: SearchEnds,
    rows: Indices,
    design: int,
    terrain: Terrain,
    tuning: Tuning,
    scouted: bool,
) -> None:
    """Searches that did not converge may have stuck on a kink, a jump, a plateau or an undefined region."""
    attempts = 1 if state.problem.costly else 3
    for row in rows:
        end = points.u[:, [row]]
        if terrain.depths(end)[0] > -SLACK:
            continue
        # How far the edge of a plateau lies says nothing of how near that plateau comes elsewhere.
        is_flat = points.gap[row] == -np.inf
        if state.problem.costly and not is_flat and lengths(end)[0] > terrain.distance + RELEVANT:
            continue
        if attempts and np.isfinite(points.gap[row]):
            attempts -= 1
            if kink := corner(state, end[:, 0], design, tuning):
                terrain.add(kink.u[:, 0])
                continue
        on_edge = abs(points.gap[row]) < 0.1
        if on_edge:
            terrain.landmarks = np.hstack([terrain.landmarks, end])
        # Noise keeps the search in a model from converging, though its end serves well as a centre.
        terrain.rough |= not on_edge and scouted if state.problem.costly else scouted or on_edge
