"""Expected values are closed forms, or come from scipy.stats."""

import math

import numpy as np
import pytest
from scipy import stats

import voorschrift
from support import errors, messages, rules, value

PAIR = """
input m [kN]
  default 10 [kN]
random R [kN] ~ normal(mean = m, sd = 1.5 [kN])
random S [kN] ~ normal(mean = 4000 [N], cov = 0.5)
let Z = R - S
let fails = Z < 0
fn short(of [kN]): boolean = R < of
"""


@pytest.mark.parametrize(
    "event",
    [
        "Z < 0",
        "S >= R",
        "not R > S",
        "fails",
        "short(S)",
        "fails or R < -20 [kN]",
        "-inf < Z < 0",
        "any([Z < n * 1 [kN] for n in [-2, 0]])",
        "if m > 0 then fails else false",
        "(fails with (m = m))",
        "S > 0 and ln(S / 1 [kN]) > ln(max(R / 1 [kN], 1e-9))",
    ],
)
def test_however_an_event_is_written_form_sees_its_margin(event):
    assert value(f"{PAIR}let x = reliability({event}, method = form).beta") == pytest.approx(2.4, abs=1e-3)


def test_the_record_of_an_analysis():
    found = value(f"{PAIR}let x = reliability(fails, method = form)")
    assert found["pf"] == pytest.approx(stats.norm.sf(2.4), rel=1e-4)
    assert found["alpha"] == pytest.approx({"R": 0.6, "S": -0.8}, abs=1e-4)
    assert found["design_point"] == pytest.approx({"R": 7.84, "S": 7.84}, abs=1e-3)
    assert found["method"] == "form"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("beta with (m = 14 [kN])", 4),
        ("beta with (S = 4 [kN])", 4),
        ("reliability((Z with (m = 14 [kN])) < 0, method = form).beta", 4),
        ("(solve m in 5 [kN] .. 20 [kN]: beta == 4) / 1 [kN]", 14),
        ("sum([beta with (m = n * 1 [kN]) for n in [9, 14]])", 6),
        ("(Z with (R = 3 [kN], S = 1 [kN])) / 1 [kN]", 2),
        ("reliability(R < quantile(S, 0.5, method = form), method = form).beta", 4),
        ("reliability((solve v in -99 [kN] .. 99 [kN]: v + S == R) < 0, method = form).beta", 2.4),
    ],
)
def test_with_and_solve_work_round_an_analysis(formula, expected):
    text = f"{PAIR}let beta = reliability(fails, method = form).beta\nlet x = {formula}"
    assert value(text) == pytest.approx(expected, abs=1e-3)


GUMBEL_SCALE = 2 * math.sqrt(6) / math.pi


@pytest.mark.parametrize(
    ("written", "reference"),
    [
        ("lognormal(mean = 3, cov = 0.2)", stats.lognorm(math.log(1.04) ** 0.5, scale=3 / 1.04**0.5)),
        ("gumbel(mode = 1, scale = 2)", stats.gumbel_r(1, 2)),
        ("gumbel(mean = 1, sd = 2)", stats.gumbel_r(1 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
        ("uniform(1, 3)", stats.uniform(1, 2)),
        ("exponential(rate = 2, shift = 1)", stats.expon(1, 0.5)),
        ("weibull(shape = 2, scale = 3)", stats.weibull_min(2, scale=3)),
        ("gamma(shape = 2, scale = 3)", stats.gamma(2, scale=3)),
        ("gamma(mean = 6, sd = 3)", stats.gamma(4, scale=1.5)),
        ("beta(2, 5, 1, 4)", stats.beta(2, 5, 1, 3)),
        ("student_t(4, 1, 2)", stats.t(4, 1, 2)),
        ("triangular(1, 2, 5)", stats.triang(0.25, 1, 4)),
        ("gev(2, 0.5, 0.1)", stats.genextreme(-0.1, 2, 0.5)),
        ("pareto(threshold = 2, scale = 0.5, shape = 0.1)", stats.genpareto(0.1, 2, 0.5)),
        ("rayleigh(2)", stats.rayleigh(scale=2)),
        ("truncated(normal(0, 1), lower = 1)", stats.truncnorm(1, np.inf)),
        ("if 1 > 2 then normal(0, 1) else normal(5, 1)", stats.norm(5, 1)),
    ],
)
def test_distributions_take_their_parameters_as_named(written, reference):
    found = value(f"random X ~ {written}\nlet x = quantile(X, 0.99, method = form)")
    assert found == pytest.approx(reference.ppf(0.99), rel=1e-5)


@pytest.mark.parametrize("line", [{"mode": 2, "decimation": 0.5}, [[2, 1], [5, 1e-6]]])
def test_the_maximum_of_a_frequency_line(line):
    text = """
    input line: FrequencyLine
    random h [m] ~ maximum(line, years = 3, climate_factor = 2)
    let x = reliability(h > 4 [m], method = form).pf
    """
    assert value(text, line=line) == pytest.approx(-math.expm1(-7e-4), rel=1e-4)


def test_a_design_point_above_a_tabulated_line_draws_a_warning():
    text = """
    input line: FrequencyLine
    random h ~ maximum(line)
    let x = reliability(h > 4 [m], method = form).pf
    """
    short, long = rules(text).eval(
        "x", [{"line": [[2, 1], [top, rate]]} for top, rate in [(3, 1e-2), (5, 1e-6)]]
    )
    assert "lies above the frequency line" in messages(short, "warning")[0]
    assert long.messages == []


@pytest.mark.parametrize("rho", [-0.5, 0.8, 1])
@pytest.mark.parametrize("kind", ["pearson", "copula"])
def test_correlated_normals(kind, rho):
    found = value(f"{PAIR}correlate S, R: {kind} {rho}\nlet x = reliability(fails, method = form)")
    assert found["beta"] == pytest.approx(6 / math.sqrt(6.25 - 6 * rho), abs=1e-3)
    assert rho == 1 or found["alpha"] == pytest.approx({"R": 0.6, "S": -0.8}, abs=1e-3)


THREE = "".join(f"random {name} ~ lognormal(mean = 1, cov = 2)\n" for name in "ABC")


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("correlate A, B: pearson -0.9", "cannot reach a Pearson correlation of -0.9"),
        ("correlate A, B: copula 0.9\ncorrelate A, C: copula 0.9\ncorrelate B, C: copula -0.9", "contradict"),
    ],
)
def test_impossible_correlations_are_refused(more, cause):
    assert cause in errors(rules(f"{THREE}{more}\nlet x = reliability(A + B > 9 * C)").eval("x")[0])[0]


def test_a_list_of_variables_and_designs_of_different_length():
    text = """
    input means: list of number
    random parts: list of number ~ [normal(mean = each, sd = 1) for each in means]
    let x = reliability(sum(parts) < 0, method = form)
    """
    designs = [{"means": [1, 2, 1, 2]}, {}, {"means": [2]}, {"means": [1, 1, 1, 1]}]
    results = rules(text).eval("x", designs)
    assert errors(results[1]) == ["input `means` is missing"]
    assert [results[at].values["x"].value["beta"] for at in (0, 2, 3)] == pytest.approx([3, 2, 2], abs=1e-4)
    assert results[0].values["x"].value["alpha"]["parts"] == pytest.approx([0.5] * 4, abs=1e-4)


def test_a_random_parameter():
    text = "random M ~ normal(10, 3)\nrandom X ~ normal(M, 4)\nlet x = reliability(X < 0, method = form).beta"
    assert value(text) == pytest.approx(2, abs=1e-4)


def test_an_observation():
    text = "random X ~ normal(0, 1)\nlet x = reliability(X < -2, observed = X > -2.5).pf"
    assert value(text) == pytest.approx(
        (stats.norm.cdf(-2) - stats.norm.cdf(-2.5)) / stats.norm.sf(-2.5), rel=0.05
    )


def test_a_mean():
    assert value(f"{PAIR}let x = mean(Z)") == pytest.approx(6, abs=0.03)


def test_unsound_parameters_spoil_only_their_design():
    text = "input sd\nrandom X ~ normal(3, sd)\ncheck c: reliability(X < 0).beta >= 2"
    results = rules(text).check({"sd": np.array([1.0, -1, 3])})
    assert list(results.verdicts) == ["pass", "error", "fail"]
    assert errors(results[1]) == ["`X`: `normal` needs a spread that is not negative"]


def test_a_limit_within_the_sampling_error_gives_no_pass():
    text = f"{PAIR}input need\ncheck c: reliability(fails, method = monte_carlo, samples = 5000).beta >= need"
    near, far = rules(text).check([{"need": 2.4}, {"need": 1.5}])
    assert "within the sampling error" in messages(near, "warning")[0]
    assert near.verdict != "pass"
    assert (far.verdict, far.messages) == ("pass", [])


def test_a_seed_repeats_a_run():
    sampled = rules(f"{PAIR}let x = reliability(fails, method = monte_carlo, samples = 5000).pf")
    first, again, other = (sampled.eval("x", seed=seed)[0].values["x"].value for seed in (1, 1, 2))
    assert first == again != other


def test_a_random_value_cannot_be_asked_for():
    with pytest.raises(voorschrift.VoorschriftError, match="`Z` is random"):
        rules(PAIR).eval("Z")


def test_a_limit_state_that_is_undefined_where_it_matters_is_an_error():
    result = rules("random X ~ normal(2, 1)\ncheck c: reliability(sqrt(X) > 3).beta >= 3").check()[0]
    assert result.verdict == "error"
    assert "square root" in errors(result)[0]


def test_a_fallback_takes_only_the_designs_without_a_result():
    text = """
    input limit
    random X ~ normal(0, 1)
    let x = reliability(X > limit, method = monte_carlo, samples = 10000, fallback = form)
    """
    near, far = (result.values["x"].value for result in rules(text).eval("x", [{"limit": 1}, {"limit": 6}]))
    assert (near["method"], far["method"]) == ("monte_carlo", "form")
    assert far["beta"] == pytest.approx(6)
