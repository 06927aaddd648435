"""Reading levels and frequencies off the lines of many designs at once."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from voorschrift.extension import Array, Coded
from voorschrift.models.frequency_line.line import TabulatedLine


class FrequencyLines(NamedTuple):
    """Each is a table of points, or straight on a logarithmic scale. What it lacks is NaN or None."""

    mode: Array
    decimation: Array
    points: Coded
    factor: Array

    def tables(self) -> Iterator[tuple[TabulatedLine, Array]]:
        for code, table in enumerate(self.points.values):
            if isinstance(table, TabulatedLine):
                yield table, np.flatnonzero(self.points.codes == code)

    def level_at(self, frequency: Array, steepness: float = 1) -> Array:
        own = frequency / self.factor
        straight = self.mode - self.decimation * np.log10(own)
        return self.where_tabulated(straight, lambda table, rows: table.level_at(own[rows], steepness))

    def frequency_at(self, level: Array, steepness: float = 1) -> Array:
        straight = 10 ** ((self.mode - level) / self.decimation)
        own = self.where_tabulated(straight, lambda table, rows: table.frequency_at(level[rows], steepness))
        return np.asarray(own * self.factor)

    def where_tabulated(self, otherwise: Array, read: Callable[[TabulatedLine, Array], Array]) -> Array:
        """Writes into `otherwise`."""
        for table, rows in self.tables():
            otherwise[rows] = read(table, rows)
        return otherwise
