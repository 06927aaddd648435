"""Functions of the standard normal distribution that stay accurate in both tails."""

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from .arrays import Floats, Real

# Beyond this, -ln Phi(u) equals Phi(-u) to the last digit, and soon underflows.
FAR = 30.0


def hazard(u: Real) -> Floats:
    """-ln Phi(u)."""
    if not isinstance(u, np.ndarray) or not u.ndim:
        return np.asarray(-log_ndtr(u))
    # The plain way is twice as quick, and loses digits only in the tails.
    value: Floats = -np.log(ndtr(u))
    tails = np.nonzero((u > 2) | (u < -FAR))
    value[tails] = -log_ndtr(u[tails])
    return value


def log_hazard(u: Real) -> Floats:
    """ln(-ln Phi(u))."""
    value = np.log(hazard(u))
    if np.any(u > FAR):
        return np.asarray(np.where(u > FAR, log_ndtr(-u), value))
    return np.asarray(value)


def from_log_hazard(value: Real) -> Floats:
    """The inverse of `log_hazard`."""
    return np.asarray(np.where(value < -(FAR**2) / 2, -ndtri_exp(value), ndtri_exp(-np.exp(value))))


def log_mass(start: Real, end: Real) -> Floats:
    """ln(Phi(end) - Phi(start))."""
    mirrored = start > -end
    high, low = log_ndtr(np.where(mirrored, -start, end)), log_ndtr(np.where(mirrored, -end, start))
    return np.where(start == end, -np.inf, high + np.log(-np.expm1(low - high)))


def index_of(log_probability: Real) -> Floats:
    """The reliability index that belongs to the logarithm of a probability."""
    return np.asarray(-ndtri_exp(np.minimum(log_probability, 0.0)))


def index_error(beta: float, relative_error: float) -> float:
    """The standard error of beta, from that of the probability as a share of the probability."""
    if not np.isfinite(beta):
        return 0.0
    return float(relative_error * np.exp(log_ndtr(-beta) + beta**2 / 2) * np.sqrt(2 * np.pi))
