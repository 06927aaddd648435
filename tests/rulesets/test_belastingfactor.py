import numpy as np
import pytest

import voorschrift

RULES = voorschrift.load("belastingfactor@2015")


def failing(head_ratio, gamma, years):
    """(C5) and (C7) by the trapezoid rule, for the norm 1/1000 and a life of 50 years."""
    u = np.linspace(-10, 10, 4001)
    strength = gamma * (1 + 3 * head_ratio) * np.exp(np.sqrt(np.log(1.04)) * (0.8 * 3.8 + u))
    frequency = sum(1.023 ** (year - 50) for year in years) * 10 ** ((1 - strength) / head_ratio)
    return np.average(-np.expm1(-frequency), weights=np.exp(-(u**2) / 2))


@pytest.mark.parametrize(("head_ratio", "gamma", "year"), [(0.5, 1.08, 50), (0.05, 0.8, 20), (2, 1.2, 2)])
def test_the_three_yearly_probabilities_agree_with_quadrature(head_ratio, gamma, year):
    before = failing(head_ratio, gamma, range(1, year))
    first = failing(head_ratio, gamma, range(1, year + 1)) - before
    expected = {
        "P_first": first,
        "P_given_survival": first / (1 - before),
        "P_regardless": failing(head_ratio, gamma, [year]),
    }
    design = {"norm": 1e-3, "head_ratio": head_ratio, "gamma": gamma, "year": year}
    values = RULES.eval(list(expected), design)[0].values
    assert {name: values[name].value for name in expected} == pytest.approx(expected, rel=0.005)
