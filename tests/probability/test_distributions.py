import numpy as np
import pytest
from scipy import stats
from scipy.special import log_ndtr, ndtr

from voorschrift.probability import copula_from_pearson
from voorschrift.probability.distributions import (
    Beta,
    Discrete,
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
)

U = np.array([-12, -8, -3, -0.5, 0, 1, 2.5, 8, 12.0])
LOG_SD = np.sqrt(np.log(1 + 0.3**2))
BESIDE_SCIPY = {
    "normal": (Normal(2, 3), stats.norm(2, 3)),
    "lognormal": (Lognormal(10, 3), stats.lognorm(LOG_SD, scale=10 * np.exp(-(LOG_SD**2) / 2))),
    "gumbel": (Gumbel(2, 0.5), stats.gumbel_r(2, 0.5)),
    "exponential": (Exponential(4, 0), stats.expon(scale=0.25)),
    "weibull": (Weibull(2.5, 3, 0), stats.weibull_min(2.5, scale=3)),
    "gamma": (Gamma(2.5, 3), stats.gamma(2.5, scale=3)),
    "gamma, peaked at 0": (Gamma(0.3, 3), stats.gamma(0.3, scale=3)),
    "gamma by moments": (Gamma.from_moments(6, 0.5), stats.gamma(144, scale=6 / 144)),
    "student t": (StudentT(4, 1, 2), stats.t(4, 1, 2)),
    "student t, nearly normal": (StudentT(500, 1, 2), stats.t(500, 1, 2)),
    "cauchy": (StudentT(1, 1, 2), stats.cauchy(1, 2)),
    "gev, heavy": (GeneralisedExtremeValue(2, 0.5, 0.2), stats.genextreme(-0.2, 2, 0.5)),
    "gev, bounded": (GeneralisedExtremeValue(2, 0.5, -0.1), stats.genextreme(0.1, 2, 0.5)),
    "gev, gumbel": (GeneralisedExtremeValue(2, 0.5, 0), stats.gumbel_r(2, 0.5)),
    "pareto, heavy": (GeneralisedPareto(0, 2, 0.3), stats.genpareto(0.3, 0, 2)),
    "pareto, bounded": (GeneralisedPareto(0, 2, -0.1), stats.genpareto(-0.1, 0, 2)),
    "pareto, exponential": (GeneralisedPareto(0, 2, 0), stats.expon(0, 2)),
    "rayleigh": (Rayleigh(1.5), stats.rayleigh(scale=1.5)),
}


@pytest.mark.parametrize("name", BESIDE_SCIPY)
def test_both_tails_keep_their_digits(name):
    ours, theirs = BESIDE_SCIPY[name]
    expected = np.where(U < 0, theirs.ppf(ndtr(U)), theirs.isf(ndtr(-U)))
    assert ours.from_normal(U) == pytest.approx(expected, rel=1e-11, abs=0)
    assert ours.to_normal(expected) == pytest.approx(U, abs=1e-10)


@pytest.mark.parametrize(
    ("ours", "mirrored", "theirs"),
    [
        (Beta(2, 5, 0, 3), Beta(5, 2, -3, 0), stats.beta(2, 5, 0, 3)),
        (Beta(0.4, 7.5, 0, 3), Beta(7.5, 0.4, -3, 0), stats.beta(0.4, 7.5, 0, 3)),
        (Triangular(0, 1, 4), Triangular(-4, -1, 0), stats.triang(0.25, 0, 4)),
        (Triangular(0, 4, 4), Triangular(-4, -4, 0), stats.triang(1, 0, 4)),
    ],
)
def test_bounded_distributions_keep_their_digits_at_either_end(ours, mirrored, theirs):
    u = U[U < 3]
    # scipy's own inverse is not to be trusted this far out.
    for values in (ours.from_normal(u), -mirrored.from_normal(-u)):
        assert theirs.cdf(values) == pytest.approx(ndtr(u), rel=1e-10, abs=0)
        assert ours.to_normal(values) == pytest.approx(u, abs=1e-9)
        assert mirrored.to_normal(-values) == pytest.approx(-u, abs=1e-9)


def test_a_triangle_with_its_mode_at_an_end():
    assert Triangular(0, 0, 4).from_normal(-12.0) == pytest.approx(2 * ndtr(-12), rel=1e-12, abs=0)
    assert Triangular(0, 0, 4).to_normal(2 * ndtr(-12)) == pytest.approx(-12)


def test_a_discrete_variable_in_any_order_and_with_rare_ends():
    u = np.linspace(-4, 4, 41)
    theirs = stats.rv_discrete(values=([1, 2, 5], [0.2, 0.45, 0.35]))
    assert Discrete([5, 1, 9, 2], [7, 4, 0, 9]).from_normal(u).tolist() == theirs.ppf(ndtr(u)).tolist()
    rare = Discrete([-1, 0, 1], [ndtr(-11), 1, ndtr(-12)])
    assert rare.from_normal(np.array([-11.001, -10.999, 11.999, 12.001])).tolist() == [-1, 0, 0, 1]
    assert rare.to_normal(np.array([-2, -1, 0.5, 1])) == pytest.approx([-np.inf, -11, 12, np.inf])


def test_a_gumbel_goes_on_where_the_probability_underflows():
    assert Gumbel(0, 1).from_normal(np.array([50.0])) == pytest.approx(-log_ndtr(-50))
    assert Gumbel(0, 1).to_normal(-log_ndtr(-50)) == pytest.approx(50)


def test_a_uniform_keeps_its_digits_at_a_bound_of_zero():
    assert Uniform(0, 2).from_normal(-9.0) == pytest.approx(2 * ndtr(-9), rel=1e-12, abs=0)
    assert Uniform(-2, 0).to_normal(-2 * ndtr(-9)) == pytest.approx(9)
    assert Uniform(0, 2).to_normal(np.array([-1, 1, 3.0])).tolist() == [-np.inf, 0, np.inf]


@pytest.mark.parametrize("variation", [1e-5, 0.01, 0.2, 1, 4])
def test_from_moments(variation):
    gumbel, weibull = Gumbel.from_moments(5, 5 * variation), Weibull.from_moments(5, 5 * variation)
    nodes, weights = np.polynomial.hermite_e.hermegauss(200)
    for distribution in (gumbel, weibull):
        values = distribution.from_normal(nodes)
        assert np.average(values, weights=weights) == pytest.approx(5)
        assert np.average((values - 5) ** 2, weights=weights) ** 0.5 == pytest.approx(5 * variation)


@pytest.mark.parametrize(("lower", "upper"), [(-1, 2), (10, np.inf), (-np.inf, -30), (38, 39)])
def test_truncation_far_in_a_tail(lower, upper):
    truncated, u = Truncated(Normal(0, 1), lower, upper), np.array([-3, 0, 1, 3.0])
    assert truncated.from_normal(u) == pytest.approx(stats.truncnorm(lower, upper).ppf(ndtr(u)), rel=1e-10)
    assert truncated.to_normal(truncated.from_normal(u)) == pytest.approx(u, abs=1e-6)


def test_a_truncated_exponential_has_no_memory():
    assert Truncated(Exponential(1), 900, np.inf).from_normal(U) == pytest.approx(900 - log_ndtr(-U))


@pytest.mark.parametrize("factor", [1, 1.023, 0.99])
def test_the_maximum_of_many_years(factor):
    def frequency_at(level):
        return 10 ** (-(level - 2) / 0.5)

    maximum = Maximum(lambda frequency: 2 - 0.5 * np.log10(frequency), frequency_at, 100, factor)
    total = sum(frequency_at(maximum.from_normal(U)) * factor**year for year in range(100))
    assert -total == pytest.approx(log_ndtr(U), rel=1e-11, abs=0)
    assert maximum.to_normal(maximum.from_normal(U)) == pytest.approx(U)


@pytest.mark.parametrize(
    "constant",
    [
        Normal(3, 0),
        Lognormal(3, 0),
        Gumbel.from_moments(3, 0),
        Uniform(3, 3),
        Gamma.from_moments(3, 0),
        Beta(2, 2, 3, 3),
        StudentT(5, 3, 0),
        Triangular(3, 3, 3),
        GeneralisedExtremeValue(3, 0, 0.1),
        GeneralisedPareto(3, 0, -0.1),
        Discrete([3], [2]),
        Weibull.from_moments(3, 0),
        Exponential(np.inf, 3),
        Truncated(Normal(3, 0), 3, 5),
        Truncated(Normal(0, 1), 3, 3),
    ],
)
def test_a_spread_of_zero_is_a_constant(constant):
    assert (constant.from_normal(U) == 3).all()
    assert constant.to_normal(np.array([2, 4.0])).tolist() == [-np.inf, np.inf]


@pytest.mark.parametrize(
    "invalid",
    [
        Normal(0, -1),
        Normal(np.inf, 1),
        Lognormal(-1, 1),
        Lognormal(0, 1),
        Gumbel(0, -1),
        Uniform(2, 1),
        Gamma(0, 1),
        Gamma.from_moments(-1, 1),
        Beta(0, 1),
        Beta(1, 1, 2, 1),
        StudentT(0),
        Triangular(0, 3, 2),
        GeneralisedExtremeValue(0, -1, 0),
        GeneralisedPareto(0, -1, 0),
        Rayleigh(-1),
        Discrete([1, 2], [2, -1]),
        Discrete([1, 2], [0, 0]),
        Uniform(0, np.inf),
        Exponential(0),
        Weibull(-1, 1),
        Weibull.from_moments(-1, 1),
        Truncated(Normal(0, 1), 2, 1),
        Truncated(Uniform(0, 1), 2, 3),
        Truncated(Normal(0, 0), 2, 3),
        Maximum(np.log, np.exp, 0),
    ],
)
def test_invalid_parameters_give_nan(invalid):
    assert np.isnan(invalid.from_normal(U)).all()


def test_pearson_against_closed_forms():
    pearson, variation = np.array([-0.3, 0, 0.5, 0.9]), np.array([1, 0.2, 0.5, 2])
    lognormal = Lognormal(1, variation)
    expected = np.log1p(pearson * variation**2) / np.log1p(variation**2)
    assert copula_from_pearson(lognormal, lognormal, pearson) == pytest.approx(expected, abs=1e-9)
    uniform = Uniform(0, 1)
    assert copula_from_pearson(uniform, uniform, pearson) == pytest.approx(2 * np.sin(np.pi * pearson / 6))
    assert copula_from_pearson(Normal(1e6, 1), Normal(0, 2), 1.0) == pytest.approx(1)


def test_a_pearson_correlation_out_of_reach_is_nan():
    # Two lognormals with a coefficient of variation of 1 reach down to -0.5.
    reached = copula_from_pearson(Lognormal(1, 1), Lognormal(1, 1), np.array([-0.49, -0.51, 1.1]))
    assert np.isnan(reached).tolist() == [False, True, True]


def test_an_infinite_variance_has_no_pearson_correlation():
    reached = copula_from_pearson(StudentT(np.array([1.5, 2, 5])), Normal(0, 1), 0.3)
    assert np.isnan(reached).tolist() == [True, True, False]
