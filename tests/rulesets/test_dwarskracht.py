import csv

import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data

ROOF = RULESETS / "dwarskracht" / "examples" / "roof.toml"
SECTION = {"V_d": 50, "b": 300, "h": 550, "d": 500, "A_sl": 1500, "N_d": 0}
CONCRETE = {
    "1962": {"K_grade": "K300"},
    "1974": {"B_grade": "B30"},
    "1985": {"f_cube": 40},
    "1995": {"f_cube_k": 35},
    "2004": {"f_ck": 30},
    "2019": {"f_ck": 30, "a_cs": 2000},
}


def check(edition, design):
    return voorschrift.load(f"dwarskracht@{edition}").check(design)[0]


def test_the_eurocode_agrees_with_structuralcodes():
    path = reference_data("shear/en1992_2004.csv")
    with path.open(encoding="utf-8", newline="") as file:
        expected = [float(row["expected V_R [kN]"]) for row in csv.DictReader(file)]
    results = voorschrift.load("dwarskracht@2004").eval("V_R", path)
    assert len(expected) >= 6
    assert [result.values["V_R"].value for result in results] == pytest.approx(expected, abs=0.01)


def test_the_reference_cases_get_a_verdict_once_there_is_a_force(cli):
    path = reference_data("shear/en1992_2004.csv")
    out = cli("check", "dwarskracht@2004", path, "--set", "V_d=100", "--format", "csv").out
    assert [row["verdict"] for row in csv.DictReader(out.splitlines())][:6] == 3 * ["fail"] + 3 * ["pass"]


@pytest.mark.parametrize("edition", CONCRETE)
def test_an_edition_needs_only_the_shared_inputs_and_its_own_concrete(edition):
    assert check(edition, SECTION | CONCRETE[edition] | {"V_d": 20}).verdict == "pass"


@pytest.mark.parametrize("edition", CONCRETE)
def test_the_concrete_of_another_edition_is_never_taken(edition):
    others = {name: value for given in CONCRETE.values() for name, value in given.items()} | {"f_cm": 38}
    design = SECTION | {name: value for name, value in others.items() if name not in CONCRETE[edition]}
    result = check(edition, design)
    assert result.verdict == ("out_of_scope" if edition == "2019" else "error")
    assert "V_R" not in result.values


@pytest.mark.parametrize("edition", CONCRETE)
@pytest.mark.parametrize("slip", [{"V_d": -50}, {"d": 600}, {"h": 0.55, "d": 0.5}])
def test_a_slip_in_the_section_is_an_error(edition, slip):
    assert errors(check(edition, SECTION | CONCRETE[edition] | slip))


@pytest.mark.parametrize("edition", CONCRETE)
@pytest.mark.parametrize("V_d", [1, 50])
def test_great_tension_never_passes(edition, V_d):
    result = check(edition, SECTION | CONCRETE[edition] | {"V_d": V_d, "N_d": -5000})
    assert result.verdict in ("fail", "out_of_scope")
    assert result.values["V_R"].value >= 0


def test_a_mean_value_comes_with_a_warning():
    assert any("mean value" in text for text in messages(check("1985", ROOF), "warning"))


@pytest.mark.parametrize(
    ("day", "edition"), [("1969-07-22", "1962"), ("1990-01-01", "1974"), ("2025-01-01", "2004")]
)
def test_a_date_never_picks_a_proposal(cli, day, edition):
    assert f"dwarskracht@{edition}" in cli("check", "dwarskracht", ROOF, "--on", day).out


def test_one_command_shows_the_roof_under_all_editions(cli):
    out = cli("check", "dwarskracht@all", ROOF).out
    assert all(edition in out for edition in CONCRETE)
    assert all(kind in out for kind in ("allowable_value", "mean_value", "design_value"))
    assert "unknown" not in out
