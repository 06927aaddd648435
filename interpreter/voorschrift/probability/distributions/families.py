"""The families whose maps have a closed form."""

from typing import Self

import numpy as np
from scipy.special import exprel, gammaln, ndtr, ndtri_exp

from ..arrays import Floats, Real
from ..normal import from_log_hazard, hazard, log_hazard
from .base import from_tails, nearer_tail, quiet, reduced, valid


class Normal:
    def __init__(self, mean: Real, sd: Real) -> None:
        self.mean = valid(mean)
        self.sd = valid(sd, sd >= 0)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self.sd * u + self.mean

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return reduced(x - self.mean, self.sd)


class Lognormal:
    """By the mean and standard deviation of the variable itself, not of its logarithm."""

    @quiet
    def __init__(self, mean: Real, sd: Real) -> None:
        variation = np.where(sd == 0, 0.0, valid(sd, sd >= 0) / valid(mean, mean > 0))
        variance = np.log1p(variation**2)
        self.log_sd = np.sqrt(variance)
        self.median = valid(mean, mean >= 0) * np.exp(-variance / 2)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return np.asarray(np.exp(self.log_sd * u) * self.median)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return reduced(np.log(np.maximum(reduced(x, self.median), 0)), self.log_sd)


class Gumbel:
    """Of maxima: F = exp(-exp(-(x - mode) / scale))."""

    def __init__(self, mode: Real, scale: Real) -> None:
        self.mode = valid(mode)
        self.scale = valid(scale, scale >= 0)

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
        return from_log_hazard(-reduced(x - self.mode, self.scale))


class Uniform:
    def __init__(self, lower: Real, upper: Real) -> None:
        self.lower = valid(lower, lower <= upper)
        self.upper = valid(upper, lower <= upper)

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
        self.scale = valid(scale, scale >= 0)
        self.shift = valid(shift)

    @classmethod
    @quiet
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        variation = valid(sd, sd >= 0) / valid(mean, mean > 0)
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
        logarithm = np.log(np.maximum(reduced(x - self.shift, self.scale), 0))
        return -from_log_hazard(reduced(logarithm, 1 / self.shape))


class Exponential(Weibull):
    """An infinite rate makes it a constant."""

    @quiet
    def __init__(self, rate: Real, shift: Real = 0.0) -> None:
        super().__init__(1.0, 1 / np.where(rate > 0, rate, np.nan), shift)


class Rayleigh(Weibull):
    """F = 1 - exp(-x^2 / (2 scale^2)), so `scale` is the mode."""

    def __init__(self, scale: Real) -> None:
        super().__init__(2.0, np.sqrt(2) * scale)


class Triangular:
    def __init__(self, lower: Real, mode: Real, upper: Real) -> None:
        in_order = np.logical_and(lower <= mode, mode <= upper) & np.isfinite(upper - lower)
        self.lower, self.mode, self.upper = (valid(x, in_order) for x in (lower, mode, upper))

    @quiet
    def from_normal(self, u: Real) -> Floats:
        width, tail = self.upper - self.lower, nearer_tail(u)
        side = np.where(u < 0, self.mode - self.lower, self.upper - self.mode)
        rest = np.sqrt((1 - tail) * width * (width - side))
        # This is width - rest, without the difference of two numbers that are nearly equal.
        beyond_mode = width * (side + tail * (width - side)) / (width + rest)
        inset = np.where(tail * width <= side, np.sqrt(tail * width * side), beyond_mode)
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        inside = np.clip(x, self.lower, self.upper)
        below = self._within(inside - self.lower, self.mode - self.lower)
        u = from_tails(below, self._within(self.upper - inside, self.upper - self.mode))
        return np.where(x >= self.upper, np.inf, np.where(x <= self.lower, -np.inf, u))

    def _within(self, inset: Floats, side: Floats) -> Floats:
        """The probability within `inset` of an end that lies `side` from the mode."""
        width = self.upper - self.lower
        beyond = (inset - side) * (2 * width - side - inset) / (width - side)
        return np.asarray(np.where(inset <= side, inset**2 / side, side + beyond) / width)


class _Tailed:
    """A variable y without a shape, bent into location + scale (exp(shape y) - 1) / shape."""

    def __init__(self, location: Real, scale: Real, shape: Real) -> None:
        self.location, self.scale, self.shape = valid(location), valid(scale, scale >= 0), valid(shape)

    def _bent(self, y: Floats) -> Floats:
        return np.asarray(y * exprel(self.shape * y) * self.scale + self.location)

    def _straight(self, x: Real) -> Floats:
        z = reduced(x - self.location, self.scale)
        return np.where(self.shape == 0, z, np.log1p(np.maximum(self.shape * z, -1)) / self.shape)


class GeneralisedExtremeValue(_Tailed):
    """Of maxima. A positive shape gives a heavy tail, a negative one an upper bound, and 0 a Gumbel."""

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self._bent(-log_hazard(u))

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return from_log_hazard(-self._straight(x))


class GeneralisedPareto(_Tailed):
    """A positive shape gives a heavy tail, a negative one an upper bound, and 0 an exponential."""

    def __init__(self, threshold: Real, scale: Real, shape: Real) -> None:
        super().__init__(threshold, scale, shape)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        return self._bent(hazard(-u))

    @quiet
    def to_normal(self, x: Real) -> Floats:
        return np.asarray(-ndtri_exp(-np.maximum(self._straight(x), 0)))
