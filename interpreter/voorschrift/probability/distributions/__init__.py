"""Distributions as maps to and from the standard normal.

The maps work with the logarithm of the nearer tail, so they keep their digits where a probability would round
to 1. Parameters are floats or arrays that broadcast with the argument. Invalid parameters give NaN.
"""

from .base import Distribution
from .correlation import copula_from_pearson
from .derived import Maximum, Truncated
from .families import Exponential, Gumbel, Lognormal, Normal, Uniform, Weibull

__all__ = [
    "Distribution",
    "Exponential",
    "Gumbel",
    "Lognormal",
    "Maximum",
    "Normal",
    "Truncated",
    "Uniform",
    "Weibull",
    "copula_from_pearson",
]
