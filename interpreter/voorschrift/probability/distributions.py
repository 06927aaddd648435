"""Distributions as maps to and from the standard normal.

The maps work with the logarithm of the nearer tail, so they keep their digits where a probability would round
to 1. Parameters are floats or arrays that broadcast with the argument. Invalid parameters give NaN.
"""

from collections.abc import Callable
from typing import Protocol, Self

import numpy as np
from scipy.special import gammaln, log_ndtr, ndtr, ndtri_exp

from .arrays import Floats, Mask, Real
from .normal import from_log_hazard, hazard, log_hazard, log_mass

quiet = np.errstate(all="ignore")


class Distribution(Protocol):
    def from_normal(self, u: Real) -> Floats:
        """The value that is as often exceeded as `u` is by a standard normal variable."""

    def to_normal(self, x: Real) -> Floats:
        """The inverse of `from_normal`: infinite outside the values that can occur."""


def _valid(value: Real, condition: bool | Mask = True) -> Floats:
    return np.where(np.isfinite(value) & condition, value, np.nan)


def _reduced(distance: Real, spread: Real) -> Floats:
    """distance / spread, where a constant counts as not exceeding itself."""
    return np.where((distance == 0) & (spread == 0), np.inf, np.divide(distance, spread))


class Normal:
    def __init__(self, mean: Real, sd: Real) -> None:
        self.mean = _valid(mean)
        self.sd = _valid(sd, sd >= 0)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self.sd * u + self.mean

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return _reduced(x - self.mean, self.sd)


class Lognormal:
    """By the mean and standard deviation of the variable itself, not of its logarithm."""

    @quiet
    def __init__(self, mean: Real, sd: Real) -> None:
        variation = np.where(sd == 0, 0.0, _valid(sd, sd >= 0) / _valid(mean, mean > 0))
        variance = np.log1p(variation**2)
        self.log_sd = np.sqrt(variance)
        self.median = _valid(mean, mean >= 0) * np.exp(-variance / 2)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return np.asarray(np.exp(self.log_sd * u) * self.median)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return _reduced(np.log(np.maximum(_reduced(x, self.median), 0)), self.log_sd)


class Gumbel:
    """Of maxima: F = exp(-exp(-(x - mode) / scale))."""

    def __init__(self, mode: Real, scale: Real) -> None:
        self.mode = _valid(mode)
        self.scale = _valid(scale, scale >= 0)

    @classmethod
    @quiet
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        scale = sd * np.sqrt(6) / np.pi
        return cls(mean - np.euler_gamma * scale, scale)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return log_hazard(u) * -self.scale + self.mode

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return from_log_hazard(-_reduced(x - self.mode, self.scale))


class Uniform:
    def __init__(self, lower: Real, upper: Real) -> None:
        self.lower = _valid(lower, lower <= upper)
        self.upper = _valid(upper, lower <= upper)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        inset = (self.upper - self.lower) * ndtr(-np.abs(u))
        return np.asarray(np.where(u < 0, self.lower + inset, self.upper - inset))

    @quiet
    def to_normal(self, x: Real) -> Floats:
        below, above = x - self.lower, self.upper - x
        tail = np.maximum(np.minimum(below, above), 0)
        u = ndtri_exp(np.log(tail) - np.log(np.maximum(self.upper - self.lower, np.finfo(float).tiny)))
        return np.asarray(np.where(below < above, u, -u))


class Weibull:
    """Of minima: F = 1 - exp(-((x - shift) / scale)^shape). An infinite shape makes it a constant."""

    def __init__(self, shape: Real, scale: Real, shift: Real = 0.0) -> None:
        self.shape = np.where(shape > 0, shape, np.nan)
        self.scale = _valid(scale, scale >= 0)
        self.shift = _valid(shift)

    @classmethod
    @quiet
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        variation = _valid(sd, sd >= 0) / _valid(mean, mean > 0)
        wanted = np.log1p(variation**2)
        # In logarithms the spread is nearly a straight line in 1 / shape, so scaling by the ratio converges.
        inverse = variation * np.sqrt(6) / np.pi
        for _ in range(40):
            series = inverse**2 * (
                np.pi**2 / 6 - 2.4041138063191885 * inverse + 3.788131317988984 * inverse**2
            )
            reached = np.where(inverse < 1e-3, series, gammaln(1 + 2 * inverse) - 2 * gammaln(1 + inverse))
            inverse = np.where(variation == 0, 0.0, inverse * (wanted / reached) ** 0.55)
        return cls(1 / inverse, mean / np.exp(gammaln(1 + inverse)))

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return np.asarray(np.exp(log_hazard(-u) / self.shape) * self.scale + self.shift)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        logarithm = np.log(np.maximum(_reduced(x - self.shift, self.scale), 0))
        return -from_log_hazard(_reduced(logarithm, 1 / self.shape))


class Exponential(Weibull):
    """An infinite rate makes it a constant."""

    @quiet
    def __init__(self, rate: Real, shift: Real = 0.0) -> None:
        super().__init__(1.0, 1 / np.where(rate > 0, rate, np.nan), shift)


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
        years = _valid(years, years > 0)
        growth = np.log(_valid(climate_factor, climate_factor > 0))
        self.exposure = np.where(growth == 0, years, np.expm1(years * growth) / np.expm1(growth))

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self.level_at(np.asarray(hazard(u) / self.exposure))

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return np.asarray(ndtri_exp(-self.exposure * self.frequency_at(np.asarray(x, dtype=float))))
