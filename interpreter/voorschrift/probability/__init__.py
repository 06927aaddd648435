"""Distributions and reliability methods in plain numpy and scipy. Nothing here knows the language.

The engine imports this package only when a ruleset runs an analysis.
"""

from .analysis import METHODS, analyse, expectation, quantile
from .distributions import (
    Beta,
    Discrete,
    Distribution,
    Exponential,
    Gamma,
    GeneralisedExtremeValue,
    GeneralisedPareto,
    Gumbel,
    Lognormal,
    Maximum,
    Normal,
    Rayleigh,
    StudentT,
    Triangular,
    Truncated,
    Uniform,
    Weibull,
    copula_from_pearson,
)
from .problem import AllOf, AnyOf, Below, Problem
from .results import Analysis, Estimate

__all__ = [
    "METHODS",
    "AllOf",
    "Analysis",
    "AnyOf",
    "Below",
    "Beta",
    "Discrete",
    "Distribution",
    "Estimate",
    "Exponential",
    "Gamma",
    "GeneralisedExtremeValue",
    "GeneralisedPareto",
    "Gumbel",
    "Lognormal",
    "Maximum",
    "Normal",
    "Problem",
    "Rayleigh",
    "StudentT",
    "Triangular",
    "Truncated",
    "Uniform",
    "Weibull",
    "analyse",
    "copula_from_pearson",
    "expectation",
    "quantile",
]
