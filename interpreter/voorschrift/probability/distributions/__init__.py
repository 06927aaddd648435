"""Distributions as maps to and from the standard normal.

The maps work with the logarithm of the nearer tail, so they keep their digits where a probability would round
to 1. Parameters are floats or arrays that broadcast with the argument. Invalid parameters give NaN.
"""

from .base import Distribution
from .correlation import copula_from_pearson
from .derived import Maximum, Truncated
from .discrete import Discrete
from .families import (
    Exponential,
    GeneralisedExtremeValue,
    GeneralisedPareto,
    Gumbel,
    Lognormal,
    Normal,
    Rayleigh,
    Triangular,
    Uniform,
    Weibull,
)
from .inverted import Beta, Gamma, StudentT

__all__ = [
    "Beta",
    "Discrete",
    "Distribution",
    "Exponential",
    "Gamma",
    "GeneralisedExtremeValue",
    "GeneralisedPareto",
    "Gumbel",
    "Lognormal",
    "Maximum",
    "Normal",
    "Rayleigh",
    "StudentT",
    "Triangular",
    "Truncated",
    "Uniform",
    "Weibull",
    "copula_from_pearson",
]
