"""D-Sheet Piling's own files, against its own results."""

import json

import numpy as np
import pytest

from support import reference_data, rules, value
from walls import CASES, reference_case

RESPONSE = "input wall: Wall\nlet x = wall_response(wall)"


@pytest.mark.parametrize("name", CASES)
def test_each_stage_meets_d_sheet_piling(name):
    case = reference_case(name)
    found = value(RESPONSE, wall=str(reference_data(f"walls/{name}.shi")))["stages"]
    methods = {stage[hand]["method"] for stage in case["input"]["stages"] for hand in ("left", "right")}
    tight, loose = (0.03, 0.03) if "c_phi_delta" in methods else (0.01, 0.015)
    for stage, expected in zip(found, case["expected"], strict=True):
        assert stage["stable"]
        # One stage is at rest, where the reference holds rounding noise of 0.001.
        assert stage["moment"] == pytest.approx(abs(expected["max_moment"]), rel=tight, abs=0.002)
        assert stage["shear"] == pytest.approx(abs(expected["max_shear"]), rel=loose, abs=0.002)
        assert stage["displacement"] == pytest.approx(
            abs(expected["max_displacement_mm"]), rel=loose, abs=0.002
        )
        assert stage["mobilised"] == pytest.approx(
            expected[f"mobilised_pct_{expected['passive_side']}"], rel=tight
        )
        axial = {x["name"]: x["force"] for x in stage["supports"] if x["kind"] in ("anchor", "strut")}
        assert axial == pytest.approx(expected["support_forces"], rel=tight)
        if expected["mobilised_pct_left"] != expected["mobilised_pct_right"]:
            assert stage["passive_side"] == expected["passive_side"]


@pytest.mark.parametrize("name", ["Tutorial-1", "Tutorial-10", "bm4-2a", "ComplexProjects30"])
def test_the_lines_have_the_signs_of_d_sheet_piling(name):
    text = "input wall: Wall\nlet x = wall_lines(wall, wall)"
    points = value(text, wall=str(reference_data(f"walls/{name}.shi")))[-1]["points"]
    expected = reference_case(name)["expected"][-1]
    for line, key in [
        ("moment", "max_moment"),
        ("shear", "max_shear"),
        ("displacement", "max_displacement_mm"),
    ]:
        assert max((point[line] for point in points), key=abs) == pytest.approx(expected[key], rel=0.015)
    assert points[-1]["displacement"] == pytest.approx(expected["toe_displacement_mm"], rel=0.015)


def test_unloading_and_reloading_change_the_wall_as_in_d_sheet_piling():
    """The last stage changes little, so only the change itself shows how the unloading modulus acts."""
    text = "input wall: Wall\nlet x = wall_response(wall).stages"
    _, before, after = value(text, wall=str(reference_data("walls/ComplexProjects30.shi")))
    _, was, now = reference_case("ComplexProjects30")["expected"]
    for own, key in [
        ("moment", "max_moment"),
        ("shear", "max_shear"),
        ("displacement", "max_displacement_mm"),
    ]:
        assert after[own] - before[own] == pytest.approx(abs(now[key]) - abs(was[key]), rel=0.03)


WITH_GROUND_AND_LOADS = [
    *("Tutorial-2a", "Tutorial-4", "Tutorial-7c", "Tutorial-8a", "Tutorial-10_v1040", "Tutorial-17a"),
    *("bm3-1a", "bm3-7a", "bm3-11", "bm3-12", "bm4-7a", "bm4-9d", "bm4-11a_v1018", "bm4-13a", "bm4-15a"),
    *("bm4-16a", "bm4-35b", "bm4-37b", "bm4-40d", "bm4-45a"),
    *(f"ComplexProjects{number:02}" for number in (1, 5, 6, 8, 13, 21, 24)),
]


def stored(name):
    return reference_data(f"walls/ground_and_loads/{name}")


@pytest.mark.parametrize("name", WITH_GROUND_AND_LOADS)
def test_slopes_strips_and_normal_forces_meet_d_sheet_piling(name):
    """Within 2 points of what another program with the same method reaches, or else within 3%."""
    case = next(x for x in json.loads(stored("results.json").read_text("utf-8"))["cases"] if x["id"] == name)
    stages = value(RESPONSE, wall=str(stored(case["file"])))["stages"]
    pairs = {"M": [], "V": [], "w": [], "F": [(0, 0)]}
    for found, expected in zip(stages, case["stages"], strict=True):
        pairs["M"].append((found["moment"], expected["max_moment"]))
        pairs["V"].append((found["shear"], expected["max_shear"]))
        pairs["w"].append((found["displacement"], expected["max_displacement_mm"]))
        forces = {x["name"]: x["force"] for x in found["supports"]}
        pairs["F"] += [(forces[support], force) for support, force in expected["support_forces"].items()]
    for key, values in pairs.items():
        own, other = np.abs(values).T
        worst = 100 * np.max(np.abs(own - other) / np.maximum(other, max(1, 0.02 * other.max())))
        assert worst <= (abs(case["reached_pct"]["as_in_file"][key]) + 2 if "reached_pct" in case else 3), key


def test_coarse_parts_in_which_the_soil_floats_give_no_pass():
    text = "input wall: Wall\ninput c: boolean\ncheck stands: wall_response({...wall, coarse = c}).stable"
    designs = [{"wall": str(stored("ComplexProjects08.shi")), "c": each} for each in (True, False)]
    assert [result.verdict for result in rules(text).check(designs)] == ["out_of_scope", "pass"]
