"""Made-up problems in standard normal variables, each with a beta from a closed form or a single integral."""

import json

import numpy as np
from scipy.integrate import quad
from scipy.special import chdtr, chdtrc, gammaincc, gammainccinv, gammaincinv, ndtr, ndtri

from support import reference_data
from voorschrift.probability.problem import AllOf, AnyOf, Below, Problem

FIRST = Below(0)


def problem(dimensions, margins, failure=FIRST, observed=None, costly=False):
    """For one design. `margins` takes the points alone, and returns one margin or a list."""
    return Problem(1, dimensions, lambda u, _: np.atleast_2d(margins(u)), failure, observed, costly)


def over_normal(function, start=-12, end=12):
    def integrand(x):
        return function(x) * np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)

    return quad(integrand, start, end, epsabs=0, epsrel=1e-9, limit=400, points=np.linspace(start, end, 25))[
        0
    ]


def over_chi_square(function, freedom):
    return over_normal(lambda x: function(2 * _gamma_quantile(freedom / 2, x)), -8, 8)


def _gamma_quantile(shape, x):
    return gammaincinv(shape, ndtr(x)) if x < 0 else gammainccinv(shape, ndtr(-x))


def either(*probabilities):
    return -np.expm1(np.log1p(-np.array(probabilities)).sum())


def along(u):
    """A standard normal variable to which all the given ones add equally."""
    return u.sum(axis=0) / np.sqrt(len(u))


def squares(u):
    return (u**2).sum(axis=0)


def sign(holds):
    return np.where(holds, 1.0, -1.0)


def parts(count):
    return tuple(Below(index) for index in range(count))


TAIL = ndtr(-5)
PROBLEMS_AND_PF = {
    "two sides": (problem(3, lambda u: 5 - abs(along(u))), 2 * TAIL),
    "two sides, 100 variables": (problem(100, lambda u: 5 - abs(along(u))), 2 * TAIL),
    "the nearer region is hidden": (
        problem(2, lambda u: np.minimum(0.01 * (6 - u[0]), 100 * (4.5 + u[1]))),
        either(ndtr(-6), ndtr(-4.5)),
    ),
    "the nearer region is hidden, 100 variables": (
        problem(100, lambda u: np.minimum(0.01 * (5.5 - along(u[:50])), 100 * (5 + along(u[50:])))),
        either(ndtr(-5.5), TAIL),
    ),
    "20 regions": (problem(10, lambda u: 5 - abs(u).max(axis=0)), either(*[2 * TAIL] * 10)),
    "100 regions": (problem(100, lambda u: 5.5 - u.max(axis=0)), either(*[ndtr(-5.5)] * 100)),
    "outside a circle": (problem(2, lambda u: 30 - squares(u)), chdtrc(2, 30)),
    "outside a sphere": (problem(6, lambda u: 40 - squares(u)), chdtrc(6, 40)),
    "outside a sphere, 100 variables": (problem(100, lambda u: 185 - squares(u)), chdtrc(100, 185)),
    "inside a sphere, 30 variables": (problem(30, lambda u: squares(u) - 7), chdtr(30, 7)),
    "an island": (
        problem(2, lambda u: (u[0] - 4) ** 2 + u[1] ** 2 - 0.25),
        over_normal(lambda x: 2 * ndtr(np.sqrt(max(0.25 - (x - 4) ** 2, 0))) - 1, 3.5, 4.5),
    ),
    "a thin band": (problem(4, lambda u: abs(along(u) - 4) - 0.02), ndtr(-3.98) - ndtr(-4.02)),
    "a corner": (problem(2, lambda u: (3.3 - u).max(axis=0)), ndtr(-3.3) ** 2),
    "a corner of five": (problem(5, lambda u: (1.6 - u).max(axis=0)), ndtr(-1.6) ** 5),
    "a parallel system of ten": (problem(10, lambda u: 0.8 - u, AllOf(parts(10))), ndtr(-0.8) ** 10),
    "a series system in mixed units": (
        problem(3, lambda u: (5 - u) * np.array([[1e-6], [1], [1e6]]), AnyOf(parts(3))),
        either(TAIL, TAIL, TAIL),
    ),
    "a series of parallel systems": (
        problem(4, lambda u: 3 - u, AnyOf((AllOf(parts(2)), AllOf(parts(4)[2:])))),
        either(*[ndtr(-3) ** 2] * 2),
    ),
    "a wedge": (
        problem(2, lambda u: 4.5 - u[0] + 3 * abs(u[1])),
        2 * over_normal(lambda x: ndtr(-4.5 - 3 * x), 0),
    ),
    "a flat start": (problem(3, lambda u: np.minimum(1, 5 - along(u))), TAIL),
    "a flat start, 100 variables": (problem(100, lambda u: np.minimum(0.5, 5 - along(u))), TAIL),
    "a saddle": (problem(2, lambda u: 12 - u[0] * u[1]), 2 * over_normal(lambda x: ndtr(-12 / x), 1e-9)),
    "a fourth power": (problem(2, lambda u: 625 - u[0] ** 4), 2 * TAIL),
    "yes or no": (problem(3, lambda u: sign(along(u) < 5)), TAIL),
    "yes or no, two sides, 40 variables": (problem(40, lambda u: sign(abs(along(u)) < 4.5)), 2 * ndtr(-4.5)),
    "yes or no, 100 variables": (problem(100, lambda u: sign(along(u) < 5)), TAIL),
    "a jump behind a slope": (
        problem(12, lambda u: np.where(along(u[1:]) > 4.5, -1, 5 - u[0])),
        either(TAIL, ndtr(-4.5)),
    ),
    "a staircase": (problem(2, lambda u: 4.5 - np.floor(along(u))), TAIL),
    "infinite margins": (
        problem(2, lambda u: np.where(u[1] > 4.5, -np.inf, 5 - u[0])),
        either(TAIL, ndtr(-4.5)),
    ),
    "ripples": (
        problem(2, lambda u: 5 - u[0] + 0.6 * np.sin(6 * u[1])),
        over_normal(lambda x: ndtr(-5 - 0.6 * np.sin(6 * x))),
    ),
    "bent inwards": (
        problem(2, lambda u: 6 - u[0] - 0.2 * u[1] ** 2),
        over_normal(lambda x: ndtr(0.2 * x**2 - 6)),
    ),
    "bent inwards, 100 variables": (
        problem(100, lambda u: 10 - u[0] - 0.05 * squares(u[1:])),
        over_chi_square(lambda x: ndtr(0.05 * x - 10), 99),
    ),
    "bent outwards, 100 variables": (
        problem(100, lambda u: 0.1 * squares(u[1:]) - 2 - u[0]),
        over_chi_square(lambda x: ndtr(2 - 0.1 * x), 99),
    ),
    "a sum of 100 exponentials": (
        problem(100, lambda u: 158 + np.log(ndtr(-u)).sum(axis=0)),
        gammaincc(100, 158),
    ),
    "beta 12": (problem(4, lambda u: np.exp(3) - np.exp(along(u) / 4)), ndtr(-12)),
    "nearly certain failure": (problem(3, lambda u: abs(along(u)) - 4.5), 1 - 2 * ndtr(-4.5)),
    "even odds": (problem(2, lambda u: u[0] * u[1]), 0.5),
    "a survived load": (
        problem(2, lambda u: [4 + u[0] - u[1], -2 - u[0]], observed=Below(1)),
        over_normal(lambda x: ndtr(-4 - x), -2) / ndtr(2),
    ),
    "a rare observation": (
        problem(2, lambda u: [u[0] - u[1], 4 - u[0]], observed=Below(1)),
        over_normal(lambda x: ndtr(-x), 4) / ndtr(-4),
    ),
    "one more year": (
        problem(2, lambda u: [4 - along(u), along(u) - 4.01], observed=Below(1)),
        (ndtr(-4) - ndtr(-4.01)) / ndtr(4.01),
    ),
}
HARD = {name: (case, -ndtri(pf)) for name, (case, pf) in PROBLEMS_AND_PF.items()}


PUBLISHED = [f"RP{number}" for number in (8, 22, 24, 28, 33, 38, 53, 55, 63, 75, 77, 89, 107)]
PUBLISHED += ["four-branch", "R-S", "axial stressed beam"]


def published():
    """The benchmark problems of the reference data, by name."""
    return {
        case["name"]: case for case in json.loads(reference_data("reliability/problems.json").read_text())
    }


def as_ruleset(case):
    lines = [f"let beta = reliability(({case['g']}) < 0).beta"]
    for variable in case["variables"]:
        parameters = ", ".join(f"{key} = {x}" for key, x in variable.items() if key not in ("name", "dist"))
        lines.append(f"random {variable['name']} ~ {variable['dist']}({parameters})")
    return "\n".join(lines)
