"""The three editions of the rules for sheet pile walls, on the built-in model and on a user's own results."""

import copy
import json
import math
import tomllib
from functools import cache

import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data

EXAMPLES = RULESETS / "damwanden" / "examples"
SITE = {"consequence_class": "CC1", "decimation_high": 0.18, "decimation_low": 0.08}

edition = cache(lambda year: voorschrift.load(f"damwanden@{year}"))


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))


def shi(name):
    return str(reference_data(f"walls/{name}.shi"))


def check(wall, year=2024, **design):
    return edition(year).check({"wall": wall, **SITE, "M_Rd": 1000, **design})[0]


def together(year, designs):
    """One run takes about as long for many walls as for one."""
    whole = [{**SITE, "M_Rd": 1000, "F_Rd": 1000, **design} for design in designs]
    return list(edition(year).check([{key: x for key, x in each.items() if x is not None} for each in whole]))


def values(wall, names, year=2024, **design):
    result = edition(year).eval(names.split(), {"wall": wall, **SITE, **design})[0]
    assert errors(result) == []
    found = [result.values[name].value for name in names.split()]
    return found if len(found) > 1 else found[0]


def rows(table, calculation):
    return [row for row in table if row["calculation"] == calculation]


def test_worked_case_of_a_cantilever():
    result = check(shi("Tutorial-1"))
    assert result.verdict == "pass"
    assert [each["M"] for each in result.values["by_check"].value] == pytest.approx([605, 424, 265], rel=0.02)
    assert result.values["M_Ed"].value == pytest.approx(424, rel=0.02)
    assert [(each["of"], each["check"]) for each in result.values["governing"].value] == [
        ("least_length", "1"),
        ("M_Ed", "2A"),
    ]
    heavier = check(shi("Tutorial-1"), consequence_class="CC2")
    assert (heavier.verdict, heavier.governing) == ("fail", "stability")


def test_worked_case_with_two_struts():
    result = check(shi("Tutorial-10"), F_Rd=800)
    assert [result.values[name].value for name in ("M_Ed", "F_Ed")] == pytest.approx([527, 821], rel=0.02)
    assert (result.verdict, result.governing) == ("fail", "supports")


@pytest.mark.parametrize(
    ("name", "year", "classes", "tolerance"),
    [
        ("Tutorial-18b", 2017, ["RC1"], (0.03, 0.03)),
        ("ComplexProjects03", 2017, ["RC1"] * 6, (0.01, 0.015)),
        ("ComplexProjects30", 2012, ["III", "II", "III"], (0.01, 0.015)),
    ],
)
def test_design_steps_of_d_sheet_piling(name, year, classes, tolerance):
    cases = json.loads(reference_data("walls/cases.json").read_text(encoding="utf-8"))["cases"]
    verification = next(case for case in cases if case["id"] == name)["verification"]
    design = {"year": year, "schema": verification["method"]}
    found = {cc: values(shi(name), "by_stage", consequence_class=cc, **design) for cc in set(classes)}
    for step, stages in verification["steps"].items():
        for at, expected in enumerate(stages):
            stage = [each for each in found[classes[at]] if each["check"] == step[-1]][at]
            assert stage["stable"] == expected["stable"]
            if stage["stable"]:
                mobilised = expected[f"mobilised_pct_{expected['design_passive_side']}"]
                forces = {each["name"]: each["force"] for each in stage["forces"]}
                assert [
                    stage["M"],
                    stage["mobilised"],
                    *map(forces.get, expected["support_forces"]),
                ] == pytest.approx(
                    [abs(expected["max_moment"]), mobilised, *expected["support_forces"].values()],
                    rel=tolerance[0],
                )
                assert stage["V"] == pytest.approx(abs(expected["max_shear"]), rel=tolerance[1])


@pytest.mark.parametrize("year", [2012, 2017, 2024])
def test_the_wall_as_entered_needs_no_other_input(year):
    result = edition(year).eval(["M_rep", "F_rep"], {"wall": example("sand_quay")})[0]
    assert result.verdict == "pass"
    assert result.values["F_rep"].value > 0


@pytest.mark.parametrize("year", [2017, 2024])
@pytest.mark.parametrize("name", ["cantilever", "quay"])
def test_the_least_length_is_where_the_verdict_turns(year, name):
    wall = example(name)
    least = values(wall, "least_length", year)
    results = together(year, [{"wall": {**wall, "toe": -least - more}} for more in (0.002, -0.005)])
    assert [result.verdict for result in results] == ["pass", "fail"]


def test_a_wall_that_ends_above_the_floor_of_the_pit_fails():
    assert check({**example("pit"), "toe": -7}, F_Rd=1000).checks["stability"].verdict == "fail"


def mirrored(part):
    other = {"left": "right", "right": "left"}
    if isinstance(part, dict):
        return {other.get(key, key): -x if key == "force" else mirrored(x) for key, x in part.items()}
    return [mirrored(each) for each in part] if isinstance(part, list) else other.get(part, part)


@pytest.mark.parametrize("year", [2017, 2024])
def test_a_mirrored_wall_has_the_same_design_values(year):
    wall = example("sand_quay")
    wall["loads"] += [{"name": "bollard", "force": -30, "level": 0}, {"name": "silt", "left": 5}]
    names = "M_Ed F_Ed least_length"
    assert values(mirrored(wall), names, year) == pytest.approx(values(wall, names, year), rel=1e-4)


def test_a_load_on_the_wall_is_left_out_where_it_helps():
    """A pull at the top relieves the span below the anchor, and adds to the anchor's force."""
    wall = example("sand_quay")
    moment, force = values(wall, "M_Ed F_Ed")
    wall["loads"].append({"name": "bollard", "force": -30, "level": 0})
    with_bollard = values(wall, "M_Ed F_Ed")
    assert with_bollard[0] == pytest.approx(moment, rel=1e-3)
    assert with_bollard[1] > force + 30


def test_loads_of_one_group_exclude_each_other_and_a_limit_holds():
    wall = example("sand_quay")
    wall["loads"] = [
        {"name": "crane", "right": 40, "group": "quay", "greatest_factor": 1.1},
        {"name": "cargo", "right": 30, "group": "quay"},
        {"name": "fill", "right": 7, "duration": "permanent"},
    ]
    loads = values(wall, "load_values")
    totals = [sum(row["right"] for row in rows(loads, f"1.{n}")) for n in range(1, 7)]
    assert totals == pytest.approx([7 + x for x in (44, 38.4, 38.4, 36, 28.8, 28.8)])


def test_the_least_surcharge_can_be_ruled_out():
    wall = {**example("cantilever"), "loads": []}
    assert [row["right"] for row in rows(values(wall, "load_values"), "3.1")] == [10]
    assert values(wall, "load_values", least_surcharge=False) == []


def test_a_certain_floor_is_lowered_in_check_1_alone():
    levels = values(example("pit"), "level_values", exact_ground=[3], consequence_class="CC3")
    grounds = [[row["ground_left"] for row in rows(levels, name)] for name in ("1.1", "2A.1", "3.1")]
    assert grounds == [pytest.approx(x) for x in ([-1.7, -5.4, -8.2], [-1.65, -5.4, -8], [-1.5, -5, -8])]


def test_water_that_stands_higher_on_the_lower_ground_is_calculated_both_ways():
    wall = example("cantilever")
    wall["top"] = 2.5
    wall["stages"] = [{"left": {"ground": -0.5, "water": 2}, "right": {"ground": 0, "water": -0.5}}]
    levels = values(wall, "level_values")
    assert {row["low_side"] for row in levels} == {"left", "right"}
    assert max(row["water_left"] for row in levels) == pytest.approx(2 + 2.0 * 0.18)


def test_check_2b_raises_the_anchor_force_from_a_spread_of_0_3():
    forces = []
    for spread in (0.29, 0.3):
        wall = example("quay")
        wall["supports"][0]["stiffness_cov"] = spread
        forces.append({each["check"]: each["F"] for each in values(wall, "by_check")})
    assert "2B" not in forces[0]
    assert forces[1]["2B"] > forces[1]["2A"]


def test_schema_b_differs_only_through_the_earlier_stages():
    moments = {
        name: [values(example(name), "M_Ed", schema=schema, consequence_class="CC3") for schema in "AB"]
        for name in ("sand_quay", "pit")
    }
    assert moments["sand_quay"][0] == pytest.approx(moments["sand_quay"][1])
    assert moments["pit"][0] != pytest.approx(moments["pit"][1], rel=1e-3)


def test_each_support_and_section_can_have_its_own_resistance():
    wall = example("pit")
    wall["sections"] = [{"EI": wall["EI"], "bottom": -0.5}, {"EI": wall.pop("EI")}]
    design = {"F_Rd": 1000, "F_Rd_each": [{"name": "upper strut", "force": 50}], "M_Rd_each": [0.01, 1000]}
    result = check(wall, **design)
    upper = result.values["support_forces"].value[0]["F_STR"]
    assert result.checks["supports"].unity == pytest.approx(upper / 50)
    assert result.checks["moment"].capacity.value == pytest.approx(0.01)


@pytest.mark.parametrize(("shortfall", "left"), [(0, 1), (1, 1), (2.5, 0.985), (4, 0.97), (100, 0.97)])
def test_steel_tolerance(shortfall, left):
    assert values(example("cantilever"), "steel_left", shortfall=shortfall) == pytest.approx(left)


def test_a_period_beyond_the_tables_is_out_of_scope():
    assert check(example("cantilever"), situation="rejection", period=60).verdict == "out_of_scope"
    assert check(example("cantilever"), 2017, situation="rejection").verdict == "out_of_scope"


def own_program(**changes):
    design = {**example("own_program"), "wall": example("sand_quay"), **changes}
    return edition(2024).check(design)[0]


def test_results_of_springs_get_the_model_factor():
    forces = [own_program(program=program).values["F_Ed"].value for program in ("finite_elements", "springs")]
    assert forces == pytest.approx([160, 1.15 * 160])


def test_a_reported_collapse_fails():
    results = [{"calculation": "1.1", "stable": False}, *example("own_program")["results"][1:]]
    result = own_program(results=results)
    assert (result.verdict, result.governing) == ("fail", "equilibrium")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda results: results.pop(6), "lacks a calculation"),
        (lambda results: results.append({**results[0], "calculation": "2B.1"}), "not in `to_run`"),
        (lambda results: results[6].pop("forces"), "force in each support"),
        (
            lambda results: results[6]["forces"].append({"name": "ancor", "force": 900}),
            "support that the wall lacks",
        ),
        (lambda results: results[6].pop("M"), "M"),
        (lambda results: results[6].update(rotation=0.1), "rotation"),
    ],
)
def test_incomplete_results_never_pass(spoil, cause):
    results = copy.deepcopy(example("own_program")["results"])
    spoil(results)
    result = own_program(results=results)
    assert result.verdict == "error"
    assert any(cause in text for text in errors(result))


def test_an_unsound_design_is_an_error_with_its_cause():
    cases = [
        ({"F_Rd": None}, "F_Rd"),
        ({"decimation_low": None}, "decimation_low"),
        ({"corrosion": 2}, "thickness"),
        ({"corrosion": 2, "thickness": 10, "material": "other_timber"}, "for steel"),
        ({"soil_tests": [{"soil": "snad", "phi": [25, 26]}]}, "names a soil"),
        ({"soil_tests": [{"soil": "sand", "phi": [25]}]}, "at least two"),
        ({"F_Rd_each": [{"name": "ancor", "force": 1}]}, "names a support"),
        ({"M_Rd_each": [100, 100]}, "each section"),
        ({"erosion": {"depth": 1, "decimation": 0.2, "from_stage": 2}}, "past the last stage"),
        ({"results": [{"calculation": "1.1", "stable": True}]}, "`program`"),
    ]
    results = together(2024, [{"wall": example("sand_quay"), **design} for design, _ in cases])
    for result, (_, cause) in zip(results, cases, strict=True):
        assert result.verdict == "error", cause
        assert any(cause in text for text in errors(result)), cause


def test_a_wall_without_equilibrium_has_no_finite_design_moment():
    result = check({**example("cantilever"), "toe": -4})
    assert (result.verdict, result.governing) == ("fail", "stability")
    assert result.values["M_Ed"].value == math.inf


def test_an_amended_table_reaches_the_combinations(write):
    write("tables.vrs", "ruleset t@1 amends damwanden_tabellen@2024\nreplace let q_least [kPa] = 30 [kPa]\n")
    amended = write("rules.vrs", "ruleset d@1 amends damwanden@2024\nreplace use t@1 as tables\n")
    result = voorschrift.load(amended).eval("load_values", {"wall": example("cantilever"), **SITE})[0]
    assert sum(row["right"] for row in rows(result.values["load_values"].value, "3.1")) == pytest.approx(30)


def test_a_surcharge_is_left_out_where_it_helps():
    moment, entered = values(shi("Tutorial-6"), "M_Ed M_rep")
    assert moment >= values(shi("Tutorial-6"), "M_Ed", least_surcharge=False) > entered


@pytest.mark.parametrize("year", [2017, 2024])
def test_a_passive_side_that_is_stated_wrongly_does_not_shorten_the_wall(year):
    wall = example("cantilever")
    least = values(wall, "least_length", year)
    wall["stages"][0]["passive_side"] = "right"
    assert values(wall, "least_length", year) == pytest.approx(least, abs=0.002)


def test_a_load_towards_the_high_side_is_calculated_both_ways():
    wall = {**example("cantilever"), "loads": [{"name": "ship", "force": 150, "level": 0}]}
    assert {row["low_side"] for row in values(wall, "level_values")} == {"left", "right"}


def test_soil_without_friction_is_undrained():
    wall = example("cantilever")
    wall["soils"][0].update(phi=0, delta=0, c=29)
    assert values(wall, "soil_values")[0]["c"] == pytest.approx(29 / 1.45)


def test_what_is_left_open_after_a_loss_and_in_a_dry_pit_is_said():
    result = check(shi("Tutorial-10"), F_Rd=900)
    assert any("F_Rd_loss" in text for text in messages(result, "warning"))
    for words in ("also raised", "Excess pore pressures"):
        assert any(words in text for text in messages(result, "assumption"))


def test_a_support_that_a_loss_overloads_does_not_pass_unchecked():
    designs = [{"wall": shi("Tutorial-10"), "F_Rd": 850, "F_Rd_loss": force} for force in (None, 1100, 850)]
    results = together(2024, designs)
    assert {result.checks["supports"].verdict for result in results} == {"pass"}
    assert [result.verdict for result in results] == ["out_of_scope", "pass", "fail"]


def test_manual_coefficients_that_do_not_belong_to_phi_do_not_pass():
    wall = example("cantilever")
    wall["soils"][1].update(phi=1, delta=0, coefficients="manual", Ka=0.3, K0=0.5, Kp=6)
    result = check(wall)
    assert any("manual Kp" in text for text in messages(result, "warning"))
    assert result.verdict == "out_of_scope"
