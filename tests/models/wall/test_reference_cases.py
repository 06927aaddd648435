"""D-Sheet Piling's own files, against its own results."""

import pytest

from support import reference_data, value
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


def test_a_moment_in_a_file_turns_counter_clockwise():
    found = value(RESPONSE, wall=str(reference_data("walls/ground_and_loads/bm4-37b.shi")))
    assert (found["moment"], found["displacement"]) == pytest.approx((36.199, 29.847), rel=0.002)
