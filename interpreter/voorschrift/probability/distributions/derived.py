"""Distributions that are made from another one, or from a frequency line."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..arrays import Floats, Real
from ..normal import hazard, log_mass
from .base import Distribution, quiet, valid


class Truncated:
    """A distribution given that it lies between two bounds, which may be infinite or far in a tail."""

    @quiet
    def __init__(self, distribution: Distribution, lower: Real, upper: Real) -> None:
        self.distribution, self.lower, self.upper = distribution, lower, upper
        start = np.where(lower == -np.inf, -np.inf, distribution.to_normal(lower))
        end = np.where(upper == np.inf, np.inf, distribution.to_normal(upper))
        value = distribution.from_normal(-1.0)
        kept_constant = (value == distribution.from_normal(1.0)) & (lower <= value) & (value <= upper)
        sound = (start < end) | ((lower == upper) & np.isfinite(start))
        self.start = np.where(kept_constant, -np.inf, np.where(sound, start, np.nan))
        self.end = np.where(kept_constant, np.inf, np.where(sound, end, np.nan))

    @quiet
    def from_normal(self, u: Real) -> Floats:
        below, above = log_ndtr(u), log_ndtr(-u)
        left = np.logaddexp(log_ndtr(self.start) + above, log_ndtr(self.end) + below)
        right = np.logaddexp(log_ndtr(-self.start) + above, log_ndtr(-self.end) + below)
        tail = ndtri_exp(np.minimum(left, right))
        return np.clip(
            self.distribution.from_normal(np.where(left < right, tail, -tail)), self.lower, self.upper
        )

    @quiet
    def to_normal(self, x: Real) -> Floats:
        inner = np.clip(self.distribution.to_normal(x), self.start, self.end)
        left, right = log_mass(self.start, inner), log_mass(inner, self.end)
        tail = ndtri_exp(np.minimum(left, right) - log_mass(self.start, self.end))
        constant = np.where(x >= self.upper, np.inf, -np.inf)
        return np.where(self.start == self.end, constant, np.where(left < right, tail, -tail))


class Maximum:
    """The highest level in a number of years: F = exp(-total frequency).

    `level_at` and `frequency_at` give the line of the first year. Year i has its frequencies times
    `climate_factor`^(i - 1).
    """

    @quiet
    def __init__(
        self,
        level_at: Callable[[Floats], Floats],
        frequency_at: Callable[[Floats], Floats],
        years: Real = 1.0,
        climate_factor: Real = 1.0,
    ) -> None:
        self.level_at, self.frequency_at = level_at, frequency_at
        years = valid(years, years > 0)
        growth = np.log(valid(climate_factor, climate_factor > 0))
        self.exposure = np.where(growth == 0, years, np.expm1(years * growth) / np.expm1(growth))

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self.level_at(np.asarray(hazard(u) / self.exposure))

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return np.asarray(ndtri_exp(-self.exposure * self.frequency_at(np.asarray(x, dtype=float))))
