"""An elastic beam on springs that are linear between two bounds, solved by Newton's method.

The energy is convex, so with an exact line search each step goes down and the end is the one equilibrium.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voorschrift.models.wall.description import Floats

_MOST_STEPS = 400
_LONGEST_STEP = 100  # times Newton's
_TOLERANCE = 1e-10  # of the forces that act
_SOFTEST = 1e-10  # of its stiffness is left to a spring at a bound, so that a step always exists


class Springs(NamedTuple):
    """A movement d of its edge to the right meets the force clip(stiffness * d - lag, low, high)."""

    edge: NDArray[np.intp]
    stiffness: Floats
    lag: Floats
    low: Floats
    high: Floats

    def bounded(self, elastic: Floats) -> Floats:
        return np.minimum(np.maximum(elastic, self.low), self.high)


class Beam:
    """Cubic elements. A shape holds the displacement and the clockwise rotation of each node in turn.

    Forces act on edges. One between two nodes is shared by the lever rule, which keeps the statics exact.
    """

    def __init__(self, nodes: Floats, bending_stiffness: Floats, edges: Floats) -> None:
        self.lengths = nodes[:-1] - nodes[1:]
        self.size = nodes.size
        self.upper = np.minimum(np.searchsorted(-nodes, -edges, side="right") - 1, self.size - 2).clip(0)
        self.lower = self.upper + 1
        self.to_lower = (nodes[self.upper] - edges) / self.lengths[self.upper]
        self.to_upper = 1 - self.to_lower
        self.nearest = np.where(self.to_lower > 0.5, self.lower, self.upper)
        self.flexure = bending_stiffness / self.lengths
        sway, coupling = 12 * self.flexure / self.lengths**2, -6 * self.flexure / self.lengths
        self.band = band = np.zeros((4, 2 * self.size), order="F")  # LAPACK's lower band
        band[:, 0:-2:2] = sway, coupling, -sway, coupling
        band[:3, 1:-2:2] = 4 * self.flexure, -coupling, 2 * self.flexure
        band[:2, 2::2] += sway, -coupling
        band[0, 3::2] += 4 * self.flexure

    def displacements(self, shape: Floats) -> Floats:
        """Of the edges."""
        nodal = shape[::2]
        return np.asarray(nodal[self.upper] * self.to_upper + nodal[self.lower] * self.to_lower)

    def rotations(self, shape: Floats) -> Floats:
        return shape[1::2][self.nearest]

    def solve(
        self, start: Floats, forces: Floats, moments: Floats, turning: Floats, springs: Springs
    ) -> Floats | None:
        """The shape in equilibrium, if it is found. `springs` and `turning` springs count from `start`."""
        # scipy.linalg takes longer to import than a wall takes to solve.
        from scipy.linalg.lapack import dpbsv

        count = forces.size
        turning = _summed(self.nearest, turning, self.size)
        loads = -self._resistance(start)
        loads[1::2] += _summed(self.nearest, moments, self.size)
        change, elastic = np.zeros_like(start), -springs.lag
        spring_forces = springs.bounded(elastic)
        scale = np.abs(forces).sum() + np.abs(moments).sum() + np.abs(loads).max() + 1e-6
        softest = _SOFTEST
        for _ in range(_MOST_STEPS):
            net = forces - _summed(springs.edge, spring_forces, count)
            residual = loads.copy()
            residual[::2] += self._shared(net)
            is_elastic = elastic == spring_forces
            tangent = np.where(is_elastic, springs.stiffness, softest * springs.stiffness)
            band = self._stiffness(_summed(springs.edge, tangent, count), turning)
            _, step, singular = dpbsv(band, residual, lower=1, overwrite_ab=1)
            if singular:
                if softest >= 1:
                    break
                softest *= 100
                continue
            moved = self.displacements(step)[springs.edge]
            rise = springs.stiffness * moved
            reached = springs.bounded(elastic + rise)
            surprise = reached - spring_forces - tangent * moved
            unbalance = abs(forces.sum() - reached.sum())
            if np.abs(surprise).sum() + unbalance < _TOLERANCE * (scale + np.abs(reached).sum()):
                return np.asarray(start + change + step)
            # Near collapse the matrix is so ill that the step may be off, so the energy's slope is measured.
            resisted = self._resistance(step)
            resisted[1::2] += turning * step[1::2]
            descent, of_beam = residual @ step, max(resisted @ step, 0)
            spent = of_beam + (reached - spring_forces) @ moved
            share = 1.0
            if not descent / 2 < spent <= descent:
                longest = 1 if spent > descent else _LONGEST_STEP
                share = longest * _least_energy(
                    springs, elastic, longest * moved, descent * longest, of_beam * longest**2
                )
            loads -= share * resisted
            change += share * step
            elastic = elastic + share * rise
            spring_forces = springs.bounded(elastic)
        return None

    def _shared(self, on_edges: Floats) -> Floats:
        upper = _summed(self.upper, on_edges * self.to_upper, self.size)
        return upper + _summed(self.lower, on_edges * self.to_lower, self.size)

    def _resistance(self, shape: Floats) -> Floats:
        """Stiffness times shape, by way of the end moments: so even its rounding errors are in balance."""
        chord = (shape[0:-2:2] - shape[2::2]) / self.lengths
        top, bottom = shape[1:-2:2] - chord, shape[3::2] - chord
        top, bottom = self.flexure * (4 * top + 2 * bottom), self.flexure * (2 * top + 4 * bottom)
        shear = (top + bottom) / self.lengths
        result = np.zeros_like(shape)
        result[0:-2:2], result[1:-2:2] = -shear, top
        result[2::2] += shear
        result[3::2] += bottom
        return result

    def _stiffness(self, on_edges: Floats, turning: Floats) -> Floats:
        band = self.band.copy(order="F")
        coupling = _summed(self.upper, on_edges * self.to_upper * self.to_lower, self.size)
        diagonal = self._shared(on_edges) - coupling
        diagonal[1:] -= coupling[:-1]
        band[0, ::2] += diagonal
        band[2, ::2] += coupling
        band[0, 1::2] += turning
        return band


def _summed(places: NDArray[np.intp], values: Floats, size: int) -> Floats:
    return np.asarray(np.bincount(places, values, size), dtype=float)


def _least_energy(springs: Springs, elastic: Floats, moved: Floats, descent: float, of_beam: float) -> float:
    """The part of a step at which the energy is least. Its slope is linear between the springs' corners."""
    rise = springs.stiffness * moved
    moving = rise != 0
    rise, elastic, curvature = rise[moving], elastic[moving], (rise * moved)[moving]
    to_low, to_high = (springs.low[moving] - elastic) / rise, (springs.high[moving] - elastic) / rise
    enters, leaves = np.maximum(np.minimum(to_low, to_high), 0), np.minimum(np.maximum(to_low, to_high), 1)
    throughout = (enters == 0) & (leaves == 1)
    partly = (enters < leaves) & ~throughout
    corners = np.concatenate([[0], enters[partly], leaves[partly], [1]])
    jumps = np.concatenate(
        [[of_beam + curvature[throughout].sum()], curvature[partly], -curvature[partly], [0]]
    )
    order = corners.argsort(kind="stable")
    corners = corners[order]
    gained = np.maximum(jumps[order].cumsum()[:-1], 0) * (corners[1:] - corners[:-1])
    return float(np.interp(descent, np.concatenate([[0], gained.cumsum()]), corners))
