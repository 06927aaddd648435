"""What a distribution is, and what all of them use."""

from typing import Protocol

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Mask, Real

quiet = np.errstate(all="ignore")


class Distribution(Protocol):
    def from_normal(self, u: Real) -> Floats:
        """The value that is as often exceeded as `u` is by a standard normal variable."""

    def to_normal(self, x: Real) -> Floats:
        """The inverse of `from_normal`: infinite outside the values that can occur."""


def valid(value: Real, condition: bool | Mask = True) -> Floats:
    return np.where(np.isfinite(value) & condition, value, np.nan)


def reduced(distance: Real, spread: Real) -> Floats:
    """distance / spread, where a constant counts as not exceeding itself."""
    return np.where((distance == 0) & (spread == 0), np.inf, np.divide(distance, spread))


def nearer_tail(u: Real) -> Floats:
    """Phi(-|u|), kept from rounding to 0."""
    return np.asarray(ndtr(-np.minimum(np.abs(u), 37.0)))


def from_tails(below: Real, above: Real) -> Floats:
    """The draw with these probabilities on either side. Only the smaller one has all its digits."""
    tail = ndtri(np.minimum(below, above))
    return np.asarray(np.where(below < above, tail, -tail))
