"""Against Gauss-Hermite quadrature of the report's model, with (4.10) as it is printed."""

import numpy as np
import pytest
from scipy.special import ndtri

import voorschrift
from support import RULESETS, errors, messages, reference_data

WORKED = {
    "consequence_class": "CC3",
    "norm": "1/10000",
    "high_water_dominant": True,
    "outer_level": {"mode": 2.0, "decimation": 0.5},
    "inner_level": 1.2,
    "head_effect": 100,
    "G_k": 80,
    "R_d": 500,
}


def checked(design):
    return voorschrift.load("kunstwerken_probabilistisch@2017").check(design)[0]


def within(years, design, final=None):
    """The probability of failure in the first years of 100. `final` is a mode and a decimation height."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    r, g, t = np.meshgrid(nodes, nodes, nodes, sparse=True)
    weight = np.einsum("i,j,k->ijk", weights, weights, weights) / weights.sum() ** 3
    spread = np.sqrt(np.log(1 + 0.15**2))
    strength = design["R_d"] * np.exp(0.8 * 3.8 * 0.15 + spread * r - spread**2 / 2)
    level = 1.2 + (strength / (1 + 0.05 * t) - design["G_k"] * (1 + 0.1 * g)) / 100
    first = -(level - 2.0) / 0.5
    last = -(level - final[0]) / final[1] if final else first + 99 * np.log10(1.023)
    total = sum(10 ** (first + (last - first) * year / 99) for year in range(years))
    return (weight * -np.expm1(-total)).sum()


def in_year(year, design, final=None):
    before = within(year - 1, design, final)
    return (within(year, design, final) - before) / (1 - before)


@pytest.mark.parametrize(("R_d", "verdict"), [(500, "pass"), (330, "fail")])
def test_the_three_indices_and_the_years_between(R_d, verdict):
    design = WORKED | {"R_d": R_d}
    result = checked(design)
    assert result.verdict == verdict
    found = [result.values[f"beta_{name}"].value for name in ("lifetime", "first_year", "final_year")]
    assert found == pytest.approx(
        -ndtri([within(100, design), in_year(1, design), in_year(100, design)]), abs=0.015
    )
    yearly = result.values["yearly_failure"].value
    assert [row["year"] for row in yearly] == list(range(1, 101))
    assert yearly[84]["pf"] == pytest.approx(in_year(85, design), rel=0.1)


@pytest.mark.parametrize("final", [(2.6, 0.7), (3.2, 0.4), (1.8, 0.45), (2.3, 0.45)])
def test_one_growth_factor_stands_in_for_a_final_line_of_another_shape(final):
    """The reference lets each level's frequency grow at its own rate, so the lifetime is approximate."""
    design = WORKED | {"outer_level_final": {"mode": final[0], "decimation": final[1]}}
    names = ["beta_lifetime", "beta_final_year"]
    values = voorschrift.load("kunstwerken_probabilistisch@2017").eval(names, design)[0].values
    assert values["beta_lifetime"].value == pytest.approx(-ndtri(within(100, WORKED, final)), abs=0.03)
    assert values["beta_final_year"].value == pytest.approx(-ndtri(in_year(100, WORKED, final)), abs=0.015)


def test_it_takes_the_design_file_of_the_rule():
    result = checked(RULESETS / "kunstwerken" / "examples" / "sluice.toml")
    assert result.verdict == "pass"
    assert not [text for text in messages(result, "warning") if "unknown" in text]


def test_a_line_from_hydra_nl_is_extrapolated_with_a_warning():
    line = str(reference_data("frequency_lines/hfreq.txt"))
    result = checked(WORKED | {"outer_level": line, "inner_level": 1.9, "R_d": 260})
    assert result.verdict == "pass"
    assert any("extrapolated" in text for text in messages(result, "warning"))


def test_a_line_that_ends_too_soon_is_an_error_however_strong_the_design():
    result = checked(WORKED | {"outer_level": [[2.0, 1], [3.0, 1e-2]], "R_d": 900})
    assert "more than a decade beyond" in errors(result)[0]


def test_a_lifetime_of_one_year():
    values = checked(WORKED | {"lifetime": 1}).values
    assert values["beta_final_year"].value == pytest.approx(-ndtri(within(1, WORKED)), abs=0.02)


def test_the_class_of_the_section_and_the_exemption():
    """Segment 13-6 has 1/3000 and 1/1000, so class +II runs from 3.3e-7 to 3.3e-6."""
    design = WORKED | {"norm": None, "segment": "13-6", "R_d": 430, "building_rules_apply": False}
    assert 4e-7 < in_year(100, design) < 3e-6
    result = checked({key: value for key, value in design.items() if value is not None})
    assert result.values["section_class"].value == "+II"
    assert (result.verdict, result.checks["bouwbesluit"].verdict) == ("pass", "not_applicable")
