"""A variable that takes one of a few values."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Real
from .base import from_tails, quiet


class Discrete:
    """The values and their weights run along the last axis. Only the ratios of the weights count."""

    @quiet
    def __init__(self, values: ArrayLike, weights: ArrayLike) -> None:
        given, shares = np.broadcast_arrays(np.asarray(values, dtype=float), np.asarray(weights, dtype=float))
        sound = (np.isfinite(given) & np.isfinite(shares) & (shares >= 0)).all(axis=-1) & shares.any(axis=-1)
        order = given.argsort(axis=-1)
        self.values = np.where(sound[..., None], np.take_along_axis(given, order, axis=-1), np.nan)
        shares = np.take_along_axis(shares / shares.sum(axis=-1, keepdims=True), order, axis=-1)
        above = np.zeros_like(shares)
        above[..., :-1] = shares[..., :0:-1].cumsum(axis=-1)[..., ::-1]
        # The greatest draw that gives each value.
        self.ends = from_tails(shares.cumsum(axis=-1), above)

    def from_normal(self, u: Real) -> Floats:
        passed = np.asarray(u)[..., None] > self.ends
        return np.asarray(np.where(passed, np.inf, self.values).min(axis=-1) + 0 * np.asarray(u))

    def to_normal(self, x: Real) -> Floats:
        reached = np.asarray(x)[..., None] < self.values
        return np.asarray(np.where(reached, -np.inf, self.ends).max(axis=-1))
