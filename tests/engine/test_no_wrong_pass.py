"""Analyses in which a method could overlook what decides the verdict. Expected values are closed forms."""

import numpy as np
import pytest
from scipy.special import gammaincc, ndtr, ndtri

from support import errors, messages, rules, value

XYZ = "".join(f"random {name} ~ normal(0, 1)\n" for name in "XYZ")
BLIND = ["form", "sorm", "importance", "subset, samples = 20000"]


@pytest.mark.parametrize("method", ["form", BLIND[-1]])
@pytest.mark.parametrize(
    ("event", "pf"),
    [
        ("min(4.5 - X, 30 - 10 * Y) < 0", ndtr(-4.5) + ndtr(-3)),
        ("4.5 - X - (if Y + Z > 4.5 then 20 else 0) < 0", ndtr(-4.5) + ndtr(-4.5 / 2**0.5)),
        ("abs(X + 0.1) > 3.5", ndtr(-3.4) + ndtr(-3.6)),
    ],
    ids=["a steep region", "a jump", "the other side"],
)
def test_another_region_of_failure_is_found(method, event, pf):
    found = value(f"{XYZ}let x = reliability({event}, method = {method})")
    assert found["beta"] == pytest.approx(-ndtri(pf), abs=max(3 * found["error"], 0.02))


def test_a_bend_in_many_variables_is_found_and_told():
    text = """
    random X: list of number ~ [exponential(rate = 1) for n in sequence(1, 8)]
    let x = reliability(sum(X) > 19, method = form).beta
    """
    result = rules(text).eval("x")[0]
    assert result.values["x"].value == pytest.approx(-ndtri(gammaincc(8, 19)), abs=0.02)
    assert "method form misses part" in messages(result, "warning")[0]


def test_a_slight_miss_leaves_form_its_number_but_gives_no_pass():
    text = f"""{XYZ}input need
let b = reliability(min(3.5 - X, 38 - 10 * Y) < 0, method = form).beta
check c: b >= need"""
    near, far = rules(text).check([{"need": 3.46}, {"need": 3.3}])  # the true beta is 3.43
    assert near.values["b"].value == pytest.approx(3.5)
    assert (near.verdict, far.verdict) == ("out_of_scope", "pass")


def test_inverse_form_does_not_miss_another_region():
    found = value(f"{XYZ}let x = quantile(max(X, 10 * Y - 25), Phi(4), method = form)")
    assert found == pytest.approx(15, abs=0.2)


@pytest.mark.parametrize(
    ("method", "event"),
    [*((method, "X > 5 and lacking > 0") for method in BLIND), ("form", "X + 0 * ln(Y + 3) > 5")],
)
def test_an_undefined_region_off_the_path_is_an_error(method, event):
    text = f"{XYZ}input lacking\ncheck c: reliability({event}, method = {method}).beta >= 3"
    assert rules(text).check()[0].verdict == "error"


@pytest.mark.parametrize("method", ["auto", "integration", "monte_carlo, samples = 1000", *BLIND])
def test_certain_failure_fails(method):
    text = f"{XYZ}check c: reliability(X > -2500, method = {method}).beta >= 3"
    assert rules(text).check()[0].verdict == "fail"


def test_sorm_names_its_limit():
    text = """
    random X: list of number ~ [normal(0, 1) for n in sequence(1, 900)]
    let x = reliability(sum(X) > 90, method = sorm)
    """
    assert "at most 200 random variables" in errors(rules(text).eval("x")[0])[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("if X + Y > 7 then 1e9 else 0", 1e9 * ndtr(-7 / 2**0.5)),
        ("X + Y + (if Z < -5.5 then -1e9 else 0)", -1e9 * ndtr(-5.5)),
        ("(if X > 5 then 1e8 else 0) + (if Y > 2 then 1e3 else 0)", 1e8 * ndtr(-5) + 1e3 * ndtr(-2)),
        ("exp(4 * X)", np.exp(8)),
    ],
)
def test_a_mean_counts_what_is_rare_and_large(formula, expected):
    assert value(f"{XYZ}let x = mean({formula})") == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "formula",
    [
        "reliability(X > 2, method = form).beta with (Y = 1)",
        "reliability((X > 2) with (Y = 1), method = form).beta",
        "reliability(any([(X > 2) with (Y = n) for n in [1]]), method = form).beta",
        "reliability(X > 1 + Y, method = form).beta with (Y = 1)",
    ],
)
@pytest.mark.parametrize("kind", ["pearson", "copula"])
def test_variables_follow_one_that_is_fixed(formula, kind):
    assert value(f"{XYZ}correlate X, Y: {kind} 0.6\nlet x = {formula}") == pytest.approx(1.4 / 0.8, abs=1e-4)


def test_a_variable_follows_two_that_are_fixed_through_their_own_distributions():
    text = """
    random X ~ normal(0, 1)
    random Y ~ uniform(0, 1)
    random Z ~ normal(10, 2)
    correlate X, Y: copula 0.5
    correlate Y, Z: copula 0.5
    let x = reliability(X > 3, method = form).beta with (Y = Phi(1), Z = 8)
    """
    # The regression of X on the two normals has coefficients 2/3 and -1/3, and leaves a variance of 2/3.
    assert value(text) == pytest.approx(2 / (2 / 3) ** 0.5, abs=1e-4)
    assert "cannot have" in errors(rules(text.replace("Phi(1)", "2")).eval("x")[0])[0]


@pytest.mark.parametrize("event", ["X + Z > 6", "X > 6"])
def test_correlations_contradict_each_other_also_through_a_variable_that_is_left_out(event):
    text = f"{XYZ}correlate X, Y: copula 0.8\ncorrelate Y, Z: pearson 0.8\nlet x = reliability({event})"
    assert "contradict" in errors(rules(text).eval("x")[0])[0]


def test_a_variable_that_is_left_out_needs_no_inputs():
    text = (
        f"{XYZ}input m\nrandom W ~ normal(m, 1)\ncorrelate W, X: pearson 0.5\nlet x = reliability(X > 2).beta"
    )
    assert value(text) == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("formula", ["reliability(X > T + Y).beta", "T - 3 + reliability(X > 3 + Y).beta"])
def test_replacing_a_random_name_leaves_nothing_random(formula):
    found = value(f"{XYZ}let T = Y\nlet x = ({formula}) with (T = 3)\n  result")
    assert found == pytest.approx(3 / 2**0.5, abs=1e-3)


def test_the_errors_of_two_analyses_do_not_cancel():
    text = f"""{XYZ}let a = reliability(X > 2, method = monte_carlo, samples = 5000).beta
let b = reliability(-X > 2.01, method = monte_carlo, samples = 5000).beta
input way
check c: way * (a - b) >= 0"""
    assert set(rules(text).check([{"way": 1}, {"way": -1}]).verdicts) == {"fail", "out_of_scope"}


def test_one_yes_or_no_analysis_is_not_taken_for_another():
    text = f"""{XYZ}let edge = 2
let share = mean(if X > edge then 1 else 0)
check low: share <= 0.03
check high: (share with (edge = 1)) >= 0.15"""
    assert rules(text).check()[0].verdict == "pass"


def test_no_pass_rests_on_a_frequency_line_far_beyond_its_points():
    text = """
    input line: FrequencyLine
    input need
    random h ~ maximum(line)
    check c: reliability(h > 6 [m], method = form).beta >= need
    """
    # Extrapolated, the line gives a beta of 5.6; twice as steep it gives 4.5.
    designs = [{"line": [[2, 1], [3.5, 1e-3]], "need": need} for need in (4.4, 4.6, 6)]
    assert list(rules(text).check(designs).verdicts) == ["pass", "out_of_scope", "fail"]


@pytest.mark.parametrize("heavy", ["student_t(1, 0, 1)", "pareto(0, 1, 1.2)"])
def test_a_tail_that_is_too_heavy_has_no_mean(heavy):
    assert "rare values" in errors(rules(f"random X ~ {heavy}\nlet x = mean(X)").eval("x")[0])[0]
