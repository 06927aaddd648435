"""The standard normal space of one analysis, and the frame that belongs to points in it."""

from dataclasses import dataclass, field, replace

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, taken
from voorschrift.engine.frame import Frame
from voorschrift.engine.random.copula import Copula, copula_of
from voorschrift.engine.random.variables import as_column, draw_name
from voorschrift_dsl.tree.program import Symbol

# A local name that no ruleset can write.
_INDEPENDENT = "~~"


@dataclass
class NormalSpace:
    """For rows of `frame` that have the same number of dimensions."""

    frame: Frame
    places: dict[Symbol, slice]
    dimensions: int
    copula: Copula
    # The copula under each `with` inside the analysis that fixes a correlated variable.
    fixing: dict[Frame, Copula] = field(default_factory=dict)

    @staticmethod
    def of(frame: Frame, counts: dict[Symbol, int]) -> "NormalSpace":
        ends = np.cumsum([0, *counts.values()]).tolist()
        places = dict(zip(counts, map(slice, ends, ends[1:]), strict=True))
        return NormalSpace(frame, places, max(ends[-1], 1), copula_of(frame, places))

    def at(self, u: Array, rows: Array) -> Frame:
        """The frame for the independent standard normal points `u`, one in each column."""
        normal, size = self.copula.applied(u, rows), u.shape[1]
        draws = {draw_name(x): as_column(normal[place], x, size) for x, place in self.places.items()}
        frame = self.frame.sampling(rows, size, draws)
        if self.copula.places:
            frame.known[_INDEPENDENT] = Column({str(at): Column(u[at]) for at in self.copula.places})
            frame.follow = self._follow
        return frame

    def _follow(self, frame: Frame) -> Frame:
        """Inside a `with` that fixes a variable, those that are correlated with it are drawn given that."""
        places = {x: at for x, at in self.places.items() if x.correlations and x not in frame.all_replaced}
        if frame.steady:
            basis, rows = frame.steady.frame, frame.steady.rows
            copula = self.fixing[basis] = self.fixing.get(basis) or copula_of(basis, places)
        else:
            copula, rows = copula_of(frame, places), np.arange(frame.size)
        u = np.zeros((self.dimensions, frame.size))
        for at, independent in frame.local(_INDEPENDENT).fields.items():
            u[int(at)] = independent.array
        normal, flags = copula.applied(u, rows), taken(copula.flags, rows)
        draws = {
            draw_name(x): as_column(normal[at], x, frame.size).flagged(flags) for x, at in places.items()
        }
        # All that depends on a correlated variable reads its correlations, and so is computed afresh.
        stale = {each: Column(None) for x in places for each in x.correlations}
        return replace(frame.inner(replaced=stale, local=draws), steady=frame.steady)
