"""One seed for each problem. tests/benchmarks/bench_auto.py takes ten."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from probability.cases import HARD, PUBLISHED, along, as_ruleset, over_normal, problem, published, sign
from support import value
from voorschrift.probability.analysis import analyse
from voorschrift.probability.problem import AllOf, AnyOf, Below, Problem

# These take seconds, so only the benchmark runs them.
SLOW = {
    "outside a sphere, 100 variables",
    "bent inwards, 100 variables",
    "bent outwards, 100 variables",
    "a sum of 100 exponentials",
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_problems_through_the_language(name):
    case = published()[name]
    assert value(as_ruleset(case), "beta") == pytest.approx(-ndtri(case["pf"]), abs=0.05)


@pytest.mark.parametrize("name", [name for name in HARD if name not in SLOW])
def test_hard_problems_and_their_stated_error(name):
    case, beta = HARD[name]
    found = analyse(case)
    assert (found.fault[0], found.warning[0]) == ("", "")
    assert abs(found.beta[0] - beta) < min(4 * found.error[0], 0.05)


@pytest.mark.parametrize(
    "name",
    [
        "two sides",
        "the nearer region is hidden",
        "a series of parallel systems",
        "yes or no",
        "a survived load",
    ],
)
def test_a_costly_model_gets_few_points(name):
    case, beta = HARD[name]
    spent = []

    def margins(u, design):
        spent.append(u.shape[1])
        return case.margins(u, design)

    assert analyse(replace(case, margins=margins, costly=True)).beta[0] == pytest.approx(beta, abs=0.06)
    assert sum(spent) < 30_000


@pytest.mark.parametrize("name", ["a jump behind a slope", "a wedge", "a corner of five", "20 regions"])
def test_the_stated_error_of_a_costly_model_is_honest_over_seeds(name):
    case, beta = HARD[name]
    for seed in range(4):
        found = analyse(replace(case, costly=True), seed=seed)
        assert abs(found.beta[0] - beta) < 3 * found.error[0]


def test_form_is_reported_where_sampling_confirms_it():
    found = analyse(problem(2, lambda u: 15 + 3 * u[0] - 4 * u[1]))
    assert found.method[0] == "form"
    assert found.beta[0] == pytest.approx(3, abs=1e-8)
    assert found.alpha[:, 0] == pytest.approx([0.6, -0.8])


def test_a_design_does_not_depend_on_its_batch():
    def batch(levels):
        return Problem(len(levels), 2, lambda u, at: (levels[at] - u[0] * u[1])[None], Below(0))

    together = analyse(batch(np.array([-2.0, 3, 8])))
    assert together.beta[1] == pytest.approx(analyse(batch(np.array([3.0]))).beta[0], abs=1e-9)
    assert together.beta[0] < 0


def test_beta_follows_a_parameter_smoothly():
    levels = np.linspace(3, 3.2, 21)
    found = analyse(Problem(21, 2, lambda u, at: (levels[at] - u[0] + 0.05 * u[1] ** 2)[None], Below(0)))
    assert np.diff(found.beta) == pytest.approx(0.01, abs=0.004)


def test_more_effort_gives_a_smaller_error():
    case = HARD["a saddle"][0]
    assert analyse(case, effort=16).error[0] < analyse(case).error[0] / 3


@pytest.mark.parametrize(("dimensions", "costly"), [(2, False), (30, False), (12, True)])
def test_an_undefined_region_matters_only_if_it_is_near(dimensions, costly):
    def found(edge):
        return analyse(problem(dimensions, lambda u: 4 - u[0] + 0 * np.sqrt(edge + u[1]), costly=costly))

    assert "undefined" in found(4.2).fault[0]
    assert np.isnan(found(4.2).beta[0])
    assert found(7).beta[0] == pytest.approx(4, abs=0.02)


def test_an_undefined_region_that_follows_no_axis_is_found():
    assert "undefined" in analyse(problem(30, lambda u: 4 - u[0] + 0 * np.sqrt(4 + along(u[1:])))).fault[0]


def test_an_undefined_part_does_not_count_where_another_decides():
    def margins(u):
        return [3 - u[0], np.where(u[0] > 3, np.nan, 1.0), np.where(u[0] > 3, -1.0, np.nan)]

    for event in (AnyOf((Below(0), Below(1))), AllOf((Below(0), Below(2)))):
        assert analyse(problem(1, margins, event)).beta[0] == pytest.approx(3, abs=0.02)


def test_failure_that_cannot_occur_gives_a_bound_and_says_so():
    bounded = analyse(problem(2, lambda u: 3 - ndtr(u).sum(axis=0)))
    assert bounded.beta[0] == 8
    assert "bound" in bounded.warning[0]
    constant = analyse(problem(2, lambda u: sign(u[0] != u[0])))
    assert constant.beta[0] == -np.inf
    assert "same value" in constant.warning[0]


def test_a_load_that_was_survived_cannot_bring_failure():
    assert analyse(problem(1, lambda u: [2 + u[0], -2 - u[0]], observed=Below(1))).beta[0] >= 8


def test_an_impossible_observation_is_a_fault():
    found = analyse(problem(1, lambda u: [3 - u[0], 1 + u[0] ** 2], observed=Below(1)))
    assert "observed" in found.fault[0]


def test_a_costly_model_far_above_any_target_is_sampled_once():
    spent = []

    def margins(u):
        spent.append(u.shape[1])
        return 7 - u[0] + 0.1 * u[1] ** 2

    found = analyse(problem(6, margins, costly=True))
    exact = -ndtri(over_normal(lambda x: ndtr(-7 - 0.1 * x**2)))
    assert found.beta[0] == pytest.approx(exact, abs=0.06)
    assert sum(spent) < 2000
