"""Slopes, strips, normal force, wood, spacings and catalogue sections in the editions.

Designs go in together, since one run takes about as long for many walls as for one.
"""

import math
import tomllib
from functools import cache

import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data

HARBOUR = RULESETS / "damwanden" / "examples" / "harbour.toml"
SITE = {"consequence_class": "CC2", "decimation_high": 0.1, "decimation_low": 0.1}
SAND = {"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 30, "delta": 15, "k": 15000}
TIE = {"name": "tie", "kind": "anchor", "level": -1, "side": "right", "EA": 150000, "length": 15}
SPACED = TIE | {"EA": 2.5 * 150000, "spacing": 2.5}
STEEL = {"section": "AZ 18-700", "steel_grade": "S355GP"}
DUG = {"left": {"ground": -5, "water": -1.5}, "right": {"ground": 0, "water": -1}}

edition = cache(lambda year: voorschrift.load(f"damwanden@{year}"))
years = pytest.mark.parametrize("year", [2017, 2024])


def quay(**changes):
    wall = {"top": 0, "toe": -11, "EI": 79380, "soils": [SAND], "layers": [{"top": 0, "soil": "sand"}]}
    return {
        key: x for key, x in (wall | {"supports": [TIE], "stages": [DUG]} | changes).items() if x is not None
    }


def deck(normal):
    return [{"name": "deck", "normal": normal, "duration": "permanent", "effect": "unfavourable"}]


def checked(year, *designs):
    return list(edition(year).check([{"wall": quay(), **SITE, **design} for design in designs]))


def evaluated(year, name, *walls):
    results = edition(year).eval(name, [{"wall": wall, **SITE} for wall in walls])
    return [result.values[name].value for result in results]


def unities(result):
    return {name: x.unity for name, x in result.checks.items() if x.unity is not None}


@years
def test_a_section_and_a_spacing_equal_the_same_numbers_given_by_hand(year):
    """AZ 18-700 in S355GP has 639 kNm/m, 1083 kN/m and 79,380 kNm2/m."""
    stressed = {"prestress": 40, "capacity": 150, "stiffness_cov": 0.4}
    each = stressed | {"prestress": 100, "capacity": 375}
    stages = [DUG | {"left": {"ground": -1.5, "water": -1.5}}, DUG]
    by_hand, listed = checked(
        year,
        {"wall": quay(supports=[TIE | stressed], stages=stages), "M_Rd": 639, "V_Rd": 1083, "F_Rd": 200},
        {"wall": quay(supports=[SPACED | each], stages=stages, EI=None), **STEEL, "F_Rd_one": 500},
    )
    assert unities(listed) == pytest.approx(unities(by_hand), rel=1e-3)
    assert listed.checks["supports"].capacity.value == pytest.approx(150)
    force = listed.values["anchor_forces"].value[0]["F_STR" if year == 2024 else "F_Ed"]
    assert force == pytest.approx(2.5 * by_hand.values["F_Ed"].value)


@years
def test_what_is_ambiguous_or_impossible_is_an_error(year):
    spaced, plain = {"wall": quay(supports=[SPACED]), "M_Rd": 600}, {"M_Rd": 600, "F_Rd": 300}
    cases = [
        (spaced | {"F_Rd": 900}, "F_Rd_one"),
        (spaced | {"F_Rd_each": [{"name": "tie", "force": 900}]}, "force_each"),
        ({"M_Rd": 600, "F_Rd_one": 900}, "F_Rd"),
        (plain | {"F_Rd_each": [{"name": "tie", "force_each": 900}]}, "spacing"),
        (plain | STEEL, "either `section`"),
        (plain | {"steel_grade": "S355GP"}, "needs a `section`"),
        (plain | {"wall": quay(EI=None)}, "`EI`"),
        (plain | {"wall": quay(toe=1)}, "toe"),
        (plain | {"wall": quay(initial_stage=True)}, "stage after it"),
        ({"F_Rd": 300, **STEEL, "section": "AZ 27-700"}, "AZ 27-700"),
        ({"F_Rd": 300, "section": "PU 12", "steel_grade": "S240GP", "beta_B": 1, "beta_D": 1}, "listed"),
        ({"F_Rd": 300, "section": "AZ 18-700"}, "steel_grade"),
    ]
    for result, (_, cause) in zip(checked(year, *(design for design, _ in cases)), cases, strict=True):
        assert result.verdict == "error", cause
        assert any(cause in text for text in errors(result)), errors(result)


@years
def test_a_normal_force_comes_with_its_moment_and_can_buckle_the_wall(year):
    """The section has 4942 kN/m, and is of class 3. Over 5 m, Euler has 7835 kN/m."""
    listed = {"F_Rd": 500, **STEEL}
    pressed, by_hand, slender, buckled, inclined, corroded, pulled = checked(
        year,
        listed | {"wall": quay(loads=deck(1000))},
        {"wall": quay(loads=deck(1000)), "M_Rd": 600, "N_Rd": 3000, "F_Rd": 500},
        listed | {"wall": quay(loads=deck(1000)), "l": 20},
        {"wall": quay(loads=deck(8000), supports=[]), "M_Rd": 1e6},
        listed | {"wall": quay(supports=[TIE | {"angle": -30}])},
        listed | {"corrosion": 2.4},
        listed | {"wall": quay(loads=deck(-6000))},
    )
    factored = 1310 if year == 2024 else 1350
    assert pressed.values["N_Ed"].value == pytest.approx(factored)
    for result, moment, normal in ((pressed, 639, 4942), (by_hand, 600, 3000)):
        left = result.checks["moment"].capacity.value / moment
        assert left in [pytest.approx(1 - force / normal, rel=1e-3) for force in (1000, 1200, factored)]
    assert (pressed.verdict, slender.verdict, slender.governing) == ("pass", "fail", "buckling")
    assert (buckled.verdict, buckled.checks["equilibrium"].verdict) == ("fail", "fail")
    on_force = 1.15 if year == 2024 else 1.15 * 1.25
    assert inclined.values["N_Ed"].value == pytest.approx(inclined.values["F_Ed"].value / on_force / 2)
    assert (corroded.verdict, pulled.verdict) == ("out_of_scope", "out_of_scope")
    assert "buckling" in {each.name for each in pressed.unchecked} - {
        each.name for each in corroded.unchecked
    }


@years
def test_a_slope_is_lowered_as_a_whole_and_an_initial_stage_stays(year):
    slope = DUG | {"left": {"surface": [[0, -5], [2, -5], [8, -7]], "water": -1.5}}
    level = {hand: {"ground": 0, "water": -1} for hand in ("left", "right")}
    traffic = [{"name": "traffic", "right": 20}]
    wall = quay(stages=[level, slope], initial_stage=True, supports=[TIE | {"from_stage": 2}], loads=traffic)
    names = ["governing_levels", "governing_loads", "M_Ed"]
    flat = wall | {"stages": [level, DUG | {"left": DUG["left"] | {"method": "c_phi_delta"}}]}
    sloping, flat = (x.values for x in edition(year).eval(names, [{"wall": x, **SITE} for x in (wall, flat)]))
    assert [row["ground_left"] for row in sloping["governing_levels"].value] == pytest.approx([0, -5.4])
    assert [row["stages"] for row in sloping["governing_loads"].value] == [[2]]
    assert sloping["M_Ed"].value > flat["M_Ed"].value


def test_a_strip_and_the_least_surcharge_lead_in_turn():
    (loads,) = evaluated(2024, "load_values", quay(loads=[{"name": "crane", "right": 40, "strip": [2, 5]}]))
    found = [[row["right"] for row in loads if row["calculation"] == name] for name in ("1.1", "1.2")]
    assert found == [pytest.approx([1.22 * 40, 1.22 * 0.8 * 15]), pytest.approx([1.22 * 0.8 * 40, 1.22 * 15])]


def test_a_strip_has_the_factor_of_a_surcharge_in_the_older_editions():
    (loads,) = evaluated(
        2017, "governing_loads", quay(loads=[{"name": "crane", "right": 40, "strip": [2, 5]}])
    )
    assert [row["right"] for row in loads] == pytest.approx([1.1 * 40])


@years
def test_wood_creeps_only_with_representative_soils(year):
    wood, stiff, soft = evaluated(year, "by_check", quay(EI=9000, creep=2), quay(EI=9000), quay(EI=3000))
    representative = 2 if year == 2024 else 4
    assert (wood[1], wood[representative]) == (pytest.approx(stiff[1]), pytest.approx(soft[representative]))


def test_a_wall_that_creeps_has_the_factor_of_timber():
    assert evaluated(2024, "gamma_F", quay(creep=1), quay()) == [1.4, 1.31]


@years
def test_an_imposed_displacement_has_no_factor_and_is_run_both_ways(year):
    wall = quay(supports=[], stages=[DUG | {"top_displacement": -0.02}])
    (result,) = checked(year, {"wall": wall, "M_Rd": 600})
    assert result.verdict == "pass"
    assert any("imposed displacement" in text for text in messages(result, "assumption"))
    (lines,) = evaluated(year, "governing_lines", wall)
    assert lines[0]["points"][0]["displacement"] == pytest.approx(-20)


@pytest.mark.parametrize("year", [2012, 2024])
def test_the_further_mechanisms_are_checked_where_the_design_gives_what_they_need(year):
    plain = {"M_Rd": 600, "F_Rd": 500}
    toe = {"toe_resistance": 1, "xi": 1.25, "EI": None, "loads": deck(400)}
    bare, long, short, sinks, slides = checked(
        year,
        plain,
        plain | {"wall": quay(supports=[TIE | {"level": -2, "plate_height": 3.5}])},
        plain | {"wall": quay(supports=[TIE | {"level": -2, "plate_height": 3.5, "length": 3}])},
        {"wall": quay(**toe), "F_Rd": 500, **STEEL},
        plain | {"check_stability": True},
    )
    names = {"kranz", "vertical", "overall_stability"}
    assert names | {"heave", "piping", "pull_out", "waling"} <= {each.name for each in bare.unchecked}
    for result, name, verdict in (
        (long, "kranz", "pass"),
        (short, "kranz", "fail"),
        (sinks, "vertical", "fail"),
        (slides, "overall_stability", "pass"),
    ):
        assert (result.checks[name].verdict, result.verdict) == (verdict, verdict)
        assert names & {each.name for each in result.unchecked} == names - {name}
    for_ground = (
        long.values["support_forces"].value[0]["F_GEO_other"]
        if year == 2024
        else long.values["F_waling"].value
    )
    assert long.checks["kranz"].demand.value == pytest.approx(for_ground)
    assert sinks.checks["vertical"].capacity.value == pytest.approx(1000 * 139.2e-4 / (1.25 * 1.2), rel=2e-3)


def test_a_file_of_d_sheet_piling_is_a_design_that_names_what_it_lacks():
    (result,) = edition(2024).check(reference_data("walls/Tutorial-10.shi"))
    assert result.verdict == "error"
    for name in ("consequence_class", "decimation_high", "decimation_low", "M_Rd", "F_Rd"):
        assert any(name in text for text in errors(result)), name


def test_the_note_has_the_design_soils_of_the_governing_calculations(cli, tmp_path):
    cli("check", "damwanden@2024", HARBOUR, "--lang", "nl", "-o", tmp_path / "note.html")
    note = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert note.count("Rekenwaarden van de grond in die berekening") == 2
    design = tomllib.loads(HARBOUR.read_text(encoding="utf-8"))
    soils = edition(2024).eval("governing_soils", design)[0].values["governing_soils"].value
    assert [(row["side"], row["soil"]) for row in soils[:3]] == [
        ("left", "sand"),
        ("right", "sand"),
        ("right", "clay"),
    ]
    assert soils[2]["phi"] == pytest.approx(math.degrees(math.atan(math.tan(math.radians(22.5)) / 1.10)))
    assert soils[2]["c"] == pytest.approx(3 / 1.18)


def test_the_readme_shows_this_quay_and_its_size():
    readme = (RULESETS.parent / "README.md").read_text(encoding="utf-8")
    assert HARBOUR.read_text(encoding="utf-8") in readme
    assert "section = AZ 19-700, wall.toe = -16.5 m" in readme
    design = tomllib.loads(HARBOUR.read_text(encoding="utf-8")) | {"section": "AZ 19-700"}
    results = edition(2024).check([design | {"wall": design["wall"] | {"toe": toe}} for toe in (-16, -16.5)])
    assert [result.verdict for result in results] == ["fail", "pass"]
