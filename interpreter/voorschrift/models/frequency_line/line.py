"""A frequency line given by points: how often in a year each level is exceeded."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from voorschrift.extension import Phrase

Floats = NDArray[np.float64]


class UnsteadyLineError(ValueError):
    def __init__(self, point: int, cause: str) -> None:
        super().__init__(cause)
        self.point = point


@dataclass(frozen=True, eq=False)
class TabulatedLine:
    """The level is linear in the logarithm of the frequency, and goes on along the end segments."""

    levels: Floats  # rising, in m
    frequencies: Floats  # falling, per year
    name: str = "points"

    @staticmethod
    def through(levels: ArrayLike, frequencies: ArrayLike, name: str = "points") -> "TabulatedLine":
        """The points may run either way."""
        heights, rates = np.asarray(levels, dtype=float), np.asarray(frequencies, dtype=float)
        if heights.size < 2:
            raise UnsteadyLineError(0, "a frequency line needs at least two points")
        if (unfit := np.flatnonzero(~(np.isfinite(heights) & np.isfinite(rates) & (rates > 0)))).size:
            raise UnsteadyLineError(int(unfit[0]), "a frequency must be above 0")
        way = 1 if np.count_nonzero(np.diff(heights) > 0) >= np.count_nonzero(np.diff(heights) < 0) else -1
        if (unsteady := np.flatnonzero((way * np.diff(heights) <= 0) | (way * np.diff(rates) >= 0))).size:
            cause = "the line does not fall steadily: each higher level must have a lower frequency"
            raise UnsteadyLineError(int(unsteady[0]) + 1, cause)
        return TabulatedLine(heights[::way], rates[::way], name)

    def level_at(self, frequency: ArrayLike, steepness: float = 1) -> Floats:
        """`steepness` is a factor on the decimation height beyond the points."""
        return _along(-np.log10(frequency), -np.log10(self.frequencies), self.levels, steepness)

    def frequency_at(self, level: ArrayLike, steepness: float = 1) -> Floats:
        return np.asarray(
            10
            ** _along(np.asarray(level, dtype=float), self.levels, np.log10(self.frequencies), 1 / steepness)
        )

    def decades_outside(self, frequency: ArrayLike) -> Floats:
        """How far a frequency lies beyond the points, in factors of ten; not above 0 between them."""
        rate = np.asarray(frequency, dtype=float)
        return np.asarray(np.log10(np.maximum(rate / self.frequencies[0], self.frequencies[-1] / rate)))

    @property
    def printed(self) -> dict[str, list[float]]:
        return {"Level [m]": self.levels.tolist(), "Frequency [1/year]": self.frequencies.tolist()}

    def __str__(self) -> str:
        return Phrase(
            "{0}, {1} points from {2} to {3} m",
            self.name,
            self.levels.size,
            f"{self.levels[0]:g}",
            f"{self.levels[-1]:g}",
        )


def _along(x: Floats, xs: Floats, ys: Floats, steepness: float) -> Floats:
    first, last = (ys[1] - ys[0]) / (xs[1] - xs[0]), (ys[-1] - ys[-2]) / (xs[-1] - xs[-2])
    beyond = first * np.minimum(x - xs[0], 0) + last * np.maximum(x - xs[-1], 0)
    return np.asarray(np.interp(x, xs, ys) + steepness * beyond)
