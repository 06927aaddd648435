"""The families whose maps invert an incomplete gamma or beta function."""

from typing import Self

import numpy as np
from scipy import special

from ..arrays import Floats, Real
from .base import from_tails, nearer_tail, quiet, reduced, valid


class Gamma:
    """The density is proportional to x^(shape - 1) exp(-x / scale)."""

    def __init__(self, shape: Real, scale: Real) -> None:
        self.shape = valid(shape, shape > 0)
        self.scale = valid(scale, scale >= 0)
        self.shift: Real = 0.0

    @classmethod
    @quiet
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        mean, sd = valid(mean, mean > 0), valid(sd, sd >= 0)
        made = cls(np.where(sd == 0, 1.0, (mean / sd) ** 2), sd**2 / mean)
        made.shift = np.where(sd == 0, mean, 0.0)
        return made

    @quiet
    def from_normal(self, u: Real) -> Floats:
        shape, tail, low = np.broadcast_arrays(self.shape, nearer_tail(u), u < 0)
        x = np.empty(tail.shape)
        x[low] = special.gammaincinv(shape[low], tail[low])
        x[~low] = special.gammainccinv(shape[~low], tail[~low])
        return np.asarray(x * self.scale + self.shift)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        own = np.maximum(reduced(x - self.shift, self.scale), 0)
        return from_tails(special.gammainc(self.shape, own), special.gammaincc(self.shape, own))


class Beta:
    """The density is proportional to (x - lower)^(a - 1) (upper - x)^(b - 1)."""

    def __init__(self, a: Real, b: Real, lower: Real = 0.0, upper: Real = 1.0) -> None:
        self.a, self.b = valid(a, a > 0), valid(b, b > 0)
        self.lower, self.upper = valid(lower, lower <= upper), valid(upper, lower <= upper)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        near, far = np.where(u < 0, self.a, self.b), np.where(u < 0, self.b, self.a)
        inset = (self.upper - self.lower) * _beta_quantile(near, far, nearer_tail(u))
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        share = np.clip(reduced(x - self.lower, self.upper - self.lower), 0, 1)
        rest = np.clip(-reduced(x - self.upper, self.upper - self.lower), 0, 1)
        return from_tails(special.betainc(self.a, self.b, share), special.betainc(self.b, self.a, rest))


def _beta_quantile(a: Real, b: Real, p: Floats) -> Floats:
    """Far out scipy's search may give up, and there the first term of the series is exact."""
    first = np.exp((np.log(p * a) + special.betaln(a, b)) / a)
    return np.asarray(np.where(first * (1 + b) < 1e-16, first, special.betaincinv(a, b, p)))


class StudentT:
    """`scale` is not the standard deviation, which is scale sqrt(dof / (dof - 2))."""

    def __init__(self, dof: Real, mean: Real = 0.0, scale: Real = 1.0) -> None:
        self.dof = valid(dof, dof > 0)
        self.mean = valid(mean)
        self.scale = valid(scale, scale >= 0)

    @quiet
    def from_normal(self, u: Real) -> Floats:
        # Of x = dof / (dof + t^2) and 1 - x, the smaller one has all its digits.
        far = nearer_tail(u) < special.stdtr(self.dof, -np.sqrt(self.dof))
        half, tails, far = np.broadcast_arrays(self.dof / 2, 2 * nearer_tail(u), far)
        x = np.empty(tails.shape)
        x[far] = _beta_quantile(half[far], 0.5, tails[far])
        x[~far] = special.betainccinv(0.5, half[~far], tails[~far])
        size = np.sqrt(self.dof * np.where(far, (1 - x) / x, x / (1 - x)))
        return np.asarray(np.copysign(size, u) * self.scale + self.mean)

    @quiet
    def to_normal(self, x: Real) -> Floats:
        t = reduced(x - self.mean, self.scale)
        return from_tails(special.stdtr(self.dof, t), special.stdtr(self.dof, -t))
