"""Chapter 6 of the Deltares report, for its quickest wall."""

import pytest

import voorschrift

SAND = {"profiles": ["sand"], "classes": ["CC1"]}
MILDER = """ruleset milder_tables@1 amends damwanden_tabellen@2024
replace rows new_soil
  | set    | cc  | tan_phi |
  | VC3GEO | CC1 | 1.10    |
"""


def ground(rules):
    values = rules.eval(["designs", "of_ground", "surplus_ground"], SAND)[0].values
    (design,), (found,) = values["designs"].value, values["of_ground"].value
    assert values["surplus_ground"].value == pytest.approx(found["beta"] - 3.3)
    return design["L"], found["beta"]


def test_the_ground_meets_tabel_6_5_and_follows_an_amended_factor(tmp_path):
    length, beta = ground(voorschrift.load("damwanden_verificatie@2024"))
    assert length == pytest.approx(12.44, abs=0.2)
    assert beta == pytest.approx(3.3, abs=0.25)

    (tmp_path / "milder_tables.vrs").write_text(MILDER, "utf-8")
    amendment = "ruleset milder@1 amends damwanden_verificatie@2024\nreplace use milder_tables@1 as tables"
    shorter, lower = ground(voorschrift.loads(amendment, rulesets=[tmp_path]))
    assert shorter < length - 0.2
    # tan phi has a spread of 0.1, so 1.10 for 1.16 is half a standard deviation.
    assert beta - lower == pytest.approx(0.5, abs=0.15)
