import tracemalloc

import numpy as np
import pytest
from scipy.special import chdtrc, ndtr, ndtri

from probability.cases import HARD, along, over_normal, problem, sign, squares
from voorschrift.probability.analysis import METHODS, analyse, expectation, quantile
from voorschrift.probability.distributions import Gumbel, Lognormal
from voorschrift.probability.methods.form import form
from voorschrift.probability.methods.limit_state import LimitState
from voorschrift.probability.methods.tuning import FORMULA
from voorschrift.probability.problem import AllOf, AnyOf, Below, Problem


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("beta", [2, -1.5])
def test_every_method_has_the_same_signs(method, beta):
    found = analyse(problem(2, lambda u: 5 * beta + 3 * u[0] - 4 * u[1]), method)
    assert found.beta[0] == pytest.approx(beta, abs=max(4 * found.error[0], 1e-6))
    assert found.pf[0] == pytest.approx(ndtr(-found.beta[0]))
    assert found.alpha[:, 0] == pytest.approx([0.6, -0.8], abs=0.03)
    assert found.u[:, 0] == pytest.approx([-0.6 * beta, 0.8 * beta], abs=0.06)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("failure", "observed", "pf"),
    [
        (
            AnyOf((Below(0), Below(1))),
            None,
            ndtr(-2) + over_normal(lambda x: ndtr((0.6 * x - 1) / 0.8), end=2),
        ),
        (AllOf((Below(0), Below(1))), None, over_normal(lambda x: ndtr((0.6 * x - 1) / 0.8), start=2)),
        (Below(0), Below(1), over_normal(lambda x: ndtr((0.6 * x - 1) / 0.8), start=2) / ndtr(-1)),
    ],
    ids=["series", "parallel", "observed"],
)
def test_every_method_takes_systems(method, failure, observed, pf):
    found = analyse(problem(2, lambda u: [2 - u[0], 1 - 0.6 * u[0] - 0.8 * u[1]], failure, observed), method)
    assert found.beta[0] == pytest.approx(-ndtri(pf), abs=max(4 * found.error[0], 1e-4))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_refuses_a_limit_state_that_is_undefined(method):
    found = analyse(problem(2, lambda u: np.where(u[0] > 1.5, np.nan, 2 - u[0] - 0.1 * u[1])), method)
    assert found.fault[0]
    assert np.isnan([found.beta[0], found.pf[0]]).all()


@pytest.mark.parametrize("method", ["form", "sorm", "integration", "monte_carlo", "importance", "subset"])
def test_finding_no_failure_is_a_fault(method):
    assert analyse(problem(2, lambda u: 1 + squares(u)), method, samples=1000).fault[0]


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        (lambda u: 3 - u[0] * u[1], np.sqrt(6)),
        (lambda u: 3 - u[0] + 4 * (u[1] - 1) ** 2, None),
        (lambda u: 6 - u[0] - 0.2 * u[1] ** 2, np.sqrt(18.75 + 5)),
        (lambda u: np.maximum(3 - u[0], 2 - u[1]), np.sqrt(13)),
        (lambda u: np.exp(20) - np.exp(4 * u[0]), 5),
        (lambda u: np.arctan(5 * (4 - u[0])), 4),
    ],
    ids=["flat start", "sharp bend", "saddle", "kink", "steep", "levelling off"],
)
def test_form_converges_where_plain_steps_do_not(margin, beta):
    side = np.linspace(0, 2, 200_001)
    beta = beta or np.hypot(side, 3 + 4 * (side - 1) ** 2).min()
    assert form(LimitState(problem(2, margin), Below(0)), FORMULA).beta[0] == pytest.approx(beta, abs=1e-4)


def test_a_design_that_does_not_converge_spoils_no_other():
    bends = np.array([-1, 1, -9 / 16])
    found = analyse(Problem(3, 1, lambda u, at: 9 + bends[at] * np.maximum(u + 1, 0) ** 2, Below(0)), "form")
    assert found.beta[[0, 2]] == pytest.approx([2, 3], abs=1e-5)
    assert "converge" in found.fault[1]


@pytest.mark.parametrize("curvature", [-0.05, 0.1, 0.3])
def test_sorm_corrects_for_curvature(curvature):
    case = problem(2, lambda u: 4 - u[0] + curvature * u[1] ** 2)
    exact = -ndtri(over_normal(lambda x: ndtr(-4 - curvature * x**2)))
    assert analyse(case, "sorm").beta[0] == pytest.approx(exact, abs=0.01)


def test_sorm_refuses_a_kink():
    assert "kink" in analyse(HARD["a wedge"][0], "sorm").fault[0]


@pytest.mark.parametrize(
    "name",
    ["two sides", "an island", "a thin band", "a corner", "yes or no", "infinite margins", "one more year"],
)
def test_integration(name):
    case, beta = HARD[name]
    assert analyse(case, "integration").beta[0] == pytest.approx(beta, abs=5e-4)


def test_integration_refuses_many_variables():
    assert "at most 5" in analyse(problem(6, lambda u: 3 - along(u)), "integration").fault[0]


def test_monte_carlo_has_the_binomial_error_in_bounded_memory():
    tracemalloc.start()
    found = analyse(problem(4, lambda u: 3 - along(u)), "monte_carlo", samples=4_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    error = np.sqrt(ndtr(-3) / 4e6) * np.sqrt(2 * np.pi) * np.exp(4.5)
    assert found.error[0] == pytest.approx(error, rel=0.1)
    assert found.beta[0] == pytest.approx(3, abs=4 * error)
    assert peak < 4 * 4_000_000 * 8 / 3


@pytest.mark.parametrize("method", ["monte_carlo", "importance", "subset"])
def test_the_stated_error_is_the_spread_over_seeds(method):
    case = problem(3, lambda u: 2.5 - u[0] + 0.2 * u[1] ** 2)
    runs = [
        analyse(case, method, seed, samples=20_000 if method == "monte_carlo" else 2000) for seed in range(40)
    ]
    assert np.std([run.beta[0] for run in runs]) == pytest.approx(
        np.mean([run.error[0] for run in runs]), rel=0.35
    )
    assert (
        analyse(case, method, 39, samples=20_000 if method == "monte_carlo" else 2000).beta == runs[-1].beta
    )


def test_progress_runs_to_the_end():
    seen = []
    analyse(Problem(3, 1, lambda u, at: 2 + at - u, Below(0)), progress=lambda *state: seen.append(state))
    assert seen == sorted(seen)
    assert len(seen) >= 3
    assert seen[-1][0] == seen[-1][1]


def test_a_mean():
    found = expectation(
        problem(2, lambda u: Lognormal(3, 1).from_normal(u[0]) * Gumbel.from_moments(2, 1).from_normal(u[1]))
    )
    assert abs(found.value[0] - 6) < min(4 * found.error[0], 0.01)
    assert "undefined" in expectation(problem(1, lambda u: np.sqrt(u + 3))).fault[0]


@pytest.mark.parametrize("method", ["auto", "form"])
def test_quantiles_of_one_variable_are_exact(method):
    p = np.array([1e-7, 0.05, 0.5, 1 - 1e-4])
    found = quantile(Problem(4, 1, lambda u, _: Gumbel(2, 0.5).from_normal(u), Below(0)), p, method)
    assert found.value == pytest.approx(2 - 0.5 * np.log(-np.log(p)), rel=1e-6)


@pytest.mark.parametrize(
    ("margin", "p", "method", "expected"),
    [
        (lambda u: -squares(u), 1e-7, "auto", 2 * np.log(1e-7)),
        (squares, 0.05, "auto", -2 * np.log(0.95)),
        (squares, 0.9, "monte_carlo", -2 * np.log(0.1)),
        (lambda u: -abs(u[0]), 1e-6, "auto", ndtri(5e-7)),
        (lambda u: u.max(axis=0), 1e-6, "auto", ndtri(1e-3)),
        (lambda u: np.minimum(along(u), -3), 1e-6, "auto", ndtri(1e-6)),
        (lambda u: np.maximum(along(u), 0), 0.3, "auto", 0),
        (lambda u: np.maximum(along(u), -3), 1e-5, "auto", -3),
        (lambda u: sign(u[0] > -1), 0.1, "auto", -1),
    ],
)
def test_quantiles_where_inverse_form_is_wrong(margin, p, method, expected):
    found = quantile(problem(2, margin), p, method)
    assert found.fault[0] == ""
    assert found.value[0] == pytest.approx(expected, rel=0.025 if p == 0.05 else 0.01)


def test_a_quantile_needs_a_probability():
    assert "between 0 and 1" in quantile(problem(1, lambda u: u), 1.0).fault[0]


@pytest.mark.parametrize("side", [1, -1], ids=["lower tail", "upper tail"])
@pytest.mark.parametrize(
    ("value", "below"),
    [
        (lambda u: u[0] - 5 * (u[0] < -3), lambda x: ndtr(x + 5)),
        (lambda u: np.minimum(u[0], 3 * u[1] + 8), lambda x: ndtr(x) + ndtr((x - 8) / 3)),
        (lambda u: -(u**2).sum(axis=0), lambda x: chdtrc(4, -x)),
    ],
    ids=["a jump", "a second region", "all round"],
)
def test_a_tail_of_a_costly_model_takes_few_calls(value, below, side):
    calls = []

    def margin(u):
        calls.append(u.shape[1])
        return side * value(u)

    found = quantile(problem(4, margin, costly=True), ndtr(-4 * side))
    level, error = side * found.value[0], found.error[0]
    assert -ndtri(below(level)) == pytest.approx(4, abs=0.05)
    assert below(level - 3 * error) < ndtr(-4) < below(level + 3 * error)
    assert len(calls) < 25


def test_a_tail_of_a_costly_model_must_be_defined():
    found = quantile(problem(2, lambda u: u[0] + 0 * np.sqrt(4 + u[1]), costly=True), ndtr(-4))
    assert "undefined" in found.fault[0]
