import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from probability.cases import problem
from voorschrift.probability.analysis import analyse
from voorschrift.probability.distributions import Gumbel, Lognormal
from voorschrift.probability.problem import Below

slopes = st.lists(st.floats(0.01, 100) | st.floats(-100, -0.01), min_size=1, max_size=12).map(np.array)
strengths = st.builds(lambda mean, cov: Lognormal(mean, cov * mean), st.floats(0.7, 6), st.floats(0.05, 0.3))
loads = st.builds(Gumbel.from_moments, st.just(1.0), st.floats(0.1, 0.3))


@given(slopes, st.floats(-8, 40))
def test_form_is_exact_for_a_linear_normal_case(slopes, beta):
    size = np.linalg.norm(slopes)
    found = analyse(problem(len(slopes), lambda u: beta * size + slopes @ u), "form")
    assert found.beta[0] == pytest.approx(beta, abs=1e-7)
    assert found.alpha[:, 0] == pytest.approx(slopes / size, abs=1e-7)


@settings(max_examples=30)
@given(strengths, loads, st.sampled_from(["form", "sorm", "auto", "importance"]))
def test_the_squared_alphas_sum_to_one(strength, load, method):
    alpha = analyse(problem(2, lambda u: strength.from_normal(u[0]) - load.from_normal(u[1])), method).alpha
    assert (alpha**2).sum() == pytest.approx(1)
    assert alpha[0, 0] > 0 > alpha[1, 0]


@settings(max_examples=30)
@given(strengths, loads, st.floats(-9, 9), st.sampled_from(["form", "auto"]))
def test_beta_does_not_change_with_the_units_or_the_writing(strength, load, exponent, method):
    def found(written):
        return analyse(
            problem(2, lambda u: written(strength.from_normal(u[0]), load.from_normal(u[1]))), method
        )

    plain = found(lambda r, s: r - s)
    tolerance = max(3 * plain.error[0], 1e-6)
    assert found(lambda r, s: 10**exponent * (r - s)).beta[0] == pytest.approx(plain.beta[0], abs=tolerance)
    assert found(lambda r, s: r / s - 1).beta[0] == pytest.approx(plain.beta[0], abs=tolerance)
    assert found(lambda r, s: 1 - s / r).beta[0] == pytest.approx(plain.beta[0], abs=tolerance)


@settings(max_examples=15)
@given(st.floats(1.2, 2.5), loads, st.floats(-4, 1), st.sampled_from(["form", "integration", "auto"]))
def test_a_survived_load_never_lowers_beta(mean, load, severity, method):
    strength = Lognormal(mean, 0.15 * mean)

    def margins(u):
        resistance = strength.from_normal(u[0])
        return [resistance - load.from_normal(u[1]), strength.from_normal(severity) - resistance]

    before = analyse(problem(2, margins), "form" if method == "form" else "integration")
    after = analyse(problem(2, margins, observed=Below(1)), method)
    assert after.beta[0] >= before.beta[0] - 3 * after.error[0] - 1e-4
