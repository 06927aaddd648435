"""The ruleset against a calculation that shares no code with it."""

import tomllib

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

import voorschrift
from support import RULESETS, errors

HEINENOORD = RULESETS / "bewezen_sterkte" / "examples" / "heinenoord.toml"
RULES = voorschrift.load("bewezen_sterkte@2019")


def heinenoord(*left_out):
    design = tomllib.loads(HEINENOORD.read_text(encoding="utf-8"))
    return {name: value for name, value in design.items() if name not in left_out}


def direct_beta(plate_factor, survived, long_term=1.0, count=200_000):
    """The model factor on the capacity is integrated in closed form, and the rest is sampled."""
    random = np.random.default_rng(1)

    def lognormal(mean, sd):
        variance = np.log1p((sd / mean) ** 2)
        return random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), count)

    on_normal, on_shear = random.normal(0.9, 0.05, count), random.normal(1, 0.05, count)
    normal, shear, concrete = lognormal(0.2751, 0.016506), lognormal(0.1712, 0.010272), lognormal(58.8, 8.2)

    def failing(level, factor):
        head = level + 13.57
        stress = on_shear * (shear + 0.024 * head)
        span = 1094 * np.maximum(1.67 - (normal + on_normal * 0.0487 * head) / (3 * stress), 0.167)
        capacity = 0.99 * 0.87 * (0.79 * 40 / np.cbrt(span**2 * 1094 / 16)) ** (3 / 7) * concrete ** (2 / 7)
        return ndtr((stress / (factor * plate_factor * capacity) - 1) / 0.132)

    future = failing(random.gumbel(2.7, 0.25 / np.log(10), count), long_term)
    past = failing(survived, 1)
    return -ndtri(np.maximum(future - past, 0).mean() / (1 - past.mean()))


@pytest.mark.parametrize(
    ("plate_factor", "survived", "long_term"),
    [(1.0, 2.57, 1), (1.1, 1.0, 1), (0.9, 3.0, 1), (1.15, 2.57, 0.9)],
)
def test_beta_agrees_with_a_direct_calculation(plate_factor, survived, long_term):
    changes = {"plate_factor": plate_factor, "survived_level": survived, "long_term_factor": long_term}
    beta = RULES.eval("beta", heinenoord() | changes)[0].values["beta"].value
    assert beta == pytest.approx(direct_beta(plate_factor, survived, long_term), abs=0.03)


def test_a_yearly_line_over_a_hundred_years_is_two_decimations_higher():
    line = {"outer_level": {"mode": 2.2, "decimation": 0.25}, "period": 100}
    result = RULES.check(heinenoord("highest_level") | line)[0]
    assert result.values["beta"].value == pytest.approx(3.75, abs=0.03)


def test_a_period_of_one_year_is_out_of_scope():
    line = {"outer_level": {"mode": 2.2, "decimation": 0.25}, "period": 1, "level": "rejection"}
    assert RULES.check(heinenoord("highest_level", "survived_level") | line)[0].verdict == "out_of_scope"


def test_a_period_beside_the_highest_level_is_refused_and_not_ignored():
    assert "`period` goes with `outer_level`" in errors(RULES.check(heinenoord() | {"period": 100})[0])[0]


@pytest.mark.parametrize(("plate_factor", "verdict"), [(1.0, "out_of_scope"), (1.15, "pass")])
def test_no_pass_between_the_two_levels_of_rejection(plate_factor, verdict):
    result = RULES.check(heinenoord() | {"level": "rejection", "plate_factor": plate_factor})[0]
    assert (result.verdict, result.checks["level_of_rejection"].verdict) == (verdict, "pass")


def test_the_water_level_must_be_given_once():
    assert "either `highest_level`" in errors(RULES.check(heinenoord("highest_level"))[0])[0]
