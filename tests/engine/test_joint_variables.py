"""Discrete variables, correlation in lists and measured values, against closed forms and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import ndtr, ndtri

import voorschrift
from support import errors, rules, value

FIELD = """
input z: list of [m]
  default [0 [m], 1 [m], 3 [m]]
random X: list of number ~ [normal(1, 1) for each in z]
let x = reliability(sum(X) < 0, method = form).beta
"""
DECAY = "[[exp(-abs(a - b) / 2 [m]) for b in z] for a in z]"


def test_a_ruleset_keeps_its_own_beta_and_gamma():
    text = """
    fn gamma(shape) = 2 * shape
    let beta = gamma(shape = 1)
    random X ~ beta(beta, 1, 0, 1)
    let x = quantile(X, 0.25, method = form)
    """
    assert value(text) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("gamma(2, 3 [m])", "wrong number of arguments"),
        ("gamma(shape = 2 [m], scale = 3 [m])", "`shape` must be"),
        ("beta(2, 3, 0 [m], 1 [s])", "cannot be a length and"),
        ("student_t(3 [m], 0 [m], 1 [m])", "`dof` must be"),
        ("gev(1 [m], 1, 0.1)", "cannot be a length and"),
        ("discrete([1 [m]], [1 [m]])", "`weights` must be"),
        ("discrete([true], [1])", "needs a list of numbers"),
        ("truncated(discrete([1 [m]], [1]), lower = 0 [m])", "cannot be truncated"),
    ],
)
def test_parameters_are_checked_at_load(written, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=cause):
        rules(f"random X [m] ~ {written}")


def test_a_bare_angle_is_refused_among_discrete_values():
    with pytest.raises(voorschrift.VoorschriftError, match="deg"):
        rules("random phi [deg] ~ discrete([25, 30], [1, 1])")


@pytest.mark.parametrize("method", ["auto", "form"])
def test_a_discrete_variable_with_lists_that_differ_by_design(method):
    text = f"""
    input loads: list of [kN]
    input odds: list of number
    random S [kN] ~ discrete(loads, odds)
    random R [kN] ~ normal(10 [kN], 1 [kN])
    let x = reliability(R < S, method = {method}).beta
    """
    designs = [
        {"loads": [9, 5, 6], "odds": [1, 900, 99]},
        {"loads": [7], "odds": [3]},
        {"loads": [7], "odds": [1, 2]},
    ]
    three, one, unequal = rules(text).eval("x", designs)
    pf = 0.001 * ndtr(-1) + 0.9 * ndtr(-5) + 0.099 * ndtr(-4)
    assert [three.values["x"].value, one.values["x"].value] == pytest.approx([-ndtri(pf), 3], abs=0.02)
    assert "a weight for each value" in errors(unequal)[0]


@pytest.mark.parametrize("kind", ["pearson", "copula"])
def test_correlation_within_a_list(kind):
    assert value(f"{FIELD}correlate X, X: {kind} 0.5") == pytest.approx(3 / 6**0.5, abs=1e-5)
    designs = [{"z": z} for z in ([0, 1, 3], [0, 2], [0, 5, 6], [4])]
    for design, result in zip(
        designs, rules(f"{FIELD}correlate X, X: {kind} {DECAY}").eval("x", designs), strict=True
    ):
        z = np.array(design["z"])
        assert result.values["x"].value == pytest.approx(
            len(z) / np.exp(-abs(z - z[:, None]) / 2).sum() ** 0.5
        )


def test_a_smooth_field_of_many_items_is_no_contradiction():
    z = np.linspace(0, 4, 60)
    found = value(
        f"{FIELD}correlate X, X: copula [[exp(-((a - b) / 2 [m])^2) for b in z] for a in z]", z=z.tolist()
    )
    assert found == pytest.approx(60 / np.exp(-(((z - z[:, None]) / 2) ** 2)).sum() ** 0.5, rel=1e-5)


def test_pearson_within_a_list_is_that_of_the_items_themselves():
    text = """
    random X: list of number ~ [lognormal(mean = m, cov = 0.5) for m in [1, 3]]
    correlate X, X: pearson 0.6
    let x = mean(product(X))
    """
    assert value(text) == pytest.approx(3 + 0.6 * 0.5 * 1.5, rel=0.005)


def test_a_list_with_another_list_and_with_one_variable():
    more = "random Y: list of number ~ [normal(0, 1) for each in z]\nrandom W ~ normal(0, 1)\n"
    both = f"{FIELD}{more}correlate X, Y: copula 0.6\n"
    assert value(f"{both}let y = reliability(sum(X) < sum(Y)).beta", "y") == pytest.approx(
        3 / 2.4**0.5, abs=1e-3
    )
    assert value(f"{both}let y = x with (Y = [1, 2, 0])", "y") == pytest.approx(4.8 / (0.8 * 3**0.5))
    one = f"{FIELD}{more}correlate X, W: copula 0.5\nlet y = x with (W = 2)"
    assert value(one, "y") == pytest.approx(6 / 0.75**0.5)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("-0.6", "contradict"),
        ("[[1, 0.5], [0.5, 1]]", "each of the 3 items"),
        ("[[1, 0, 0], [0, 1], [0, 0, 1]]", "each of the 3 items"),
        ("[[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]", "symmetric"),
        ("[[1, 2, 0], [2, 1, 0], [0, 0, 1]]", "not 2"),
    ],
)
def test_impossible_correlations_within_a_list(body, cause):
    assert cause in errors(rules(f"{FIELD}correlate X, X: copula {body}").eval("x")[0])[0]


BEAM = """
random R [kN] ~ normal(10 [kN], 2 [kN])
random e [kN] ~ normal(0 [kN], 1 [kN])
random reading [kN] ~ normal(R, 1 [kN])
random S [kN] ~ normal(6 [kN], 1 [kN])
"""


@pytest.mark.parametrize("method", ["auto", "form"])
@pytest.mark.parametrize(
    ("observed", "mean", "variance"),
    [
        ("R == 9 [kN]", 9, 0),
        ("R + e == 12 [kN]", 11.6, 0.8),
        ("reading == 12 [kN]", 11.6, 0.8),
        ("reading == 12 [kN] and 9 [kN] == R + e", 23.5 / 2.25, 1 / 2.25),
    ],
)
def test_a_measured_value_updates_a_normal_variable(method, observed, mean, variance):
    found = value(f"{BEAM}let x = reliability(R < S, observed = {observed}, method = {method})")
    assert found["beta"] == pytest.approx((mean - 6) / (variance + 1) ** 0.5, abs=1e-3)
    assert found["design_point"]["R"] == pytest.approx(found["design_point"]["S"], abs=0.01)


def test_a_measured_value_of_a_skewed_variable_beside_a_survived_load():
    text = """
    random R ~ lognormal(mean = 10, cov = 0.3)
    random e ~ normal(0, 1.5)
    random S ~ gumbel(mode = 4, scale = 0.4)
    let x = reliability(R < S, observed = R + e == 8 and R > 5.5).beta
    """
    prior = stats.lognorm(np.log(1.09) ** 0.5, scale=10 / 1.09**0.5)
    r = np.linspace(5.5, 25, 4001)
    posterior = prior.pdf(r) * stats.norm.pdf(8, r, 1.5)
    pf = integrate.simpson(posterior * stats.gumbel_r.sf(r, 4, 0.4)) / integrate.simpson(posterior)
    assert value(text) == pytest.approx(-ndtri(pf), abs=0.02)


def test_an_equality_that_has_a_probability_is_an_ordinary_event():
    found = value("random X ~ normal(0, 1)\nlet x = reliability(X > 1.9, observed = floor(X) == 1).pf")
    assert found == pytest.approx((ndtr(2) - ndtr(1.9)) / (ndtr(2) - ndtr(1)), rel=0.03)


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        ("exp(e / 1 [kN]) == -1", "cannot occur"),
        ("abs(e + 0.5 [kN]) == 1 [kN]", "rise or fall steadily"),
        ("R == 9 [kN] and 2 * R == 20 [kN]", "in its own way"),
    ],
)
def test_measurements_that_cannot_be_used(observed, cause):
    text = f"{BEAM}let x = reliability(R < S, observed = {observed})"
    assert cause in errors(rules(text).eval("x")[0])[0]
