"""D-Sheet Piling files, and copies of them with one change."""

import re

import pytest

from support import reference_data
from voorschrift.models.wall.files.shi import read_shi
from voorschrift_dsl.text.diagnostics import VoorschriftError
from walls import CASES, reference_case


def text_of(name):
    return reference_data(f"walls/{name}.shi").read_text(encoding="latin-1")


@pytest.fixture
def changed(write):
    """Reads a file in which the first match of each pattern is replaced."""

    def read(name, *changes):
        text = text_of(name)
        for pattern, new in changes:
            text, count = re.subn(pattern, new, text, count=1)
            assert count, pattern
        return read_shi(write("changed.shi", text.encode("latin-1")))

    return read


@pytest.mark.parametrize("name", CASES)
def test_the_file_says_what_its_published_reading_says(name):
    wall, expected = read_shi(reference_data(f"walls/{name}.shi")), reference_case(name)["input"]
    assert (wall["top"], wall["toe"]) == (expected["wall"]["top"], expected["wall"]["sections"][-1]["bottom"])
    for soil in wall["soils"]:
        other = expected["soils"][soil["name"]]
        assert (soil["k"], soil["k_bottom"]) == (other["k_top"], other["k_bottom"])
        assert (soil["coefficients"], soil["grain"]) == (other["k_method"], other["grain"])
    for number, (stage, other) in enumerate(zip(wall["stages"], expected["stages"], strict=True), 1):
        for hand in ("left", "right"):
            assert stage[hand] == {"ground": other[hand].pop("surface"), **other[hand]}
        loads = [load for load in wall["loads"] if number in load["stages"]]
        assert [(load["duration"], load["effect"].replace("automatic", "auto")) for load in loads] == [
            (load["duration"], load["effect"]) for load in other["uniform_loads"] + other["line_loads"]
        ]


PLASTIC = ("1 : Elastic", "0 : Elastic")
QUAKE = (r"\[WATER\]", "[EARTH QUAKE]\n0.1\n[END OF EARTH QUAKE]\n[WATER]")
NEWEST = "ground_and_loads/Tutorial-10_v1040"


@pytest.mark.parametrize(
    ("name", "change", "feature"),
    [
        ("Tutorial-10", ("0 : Sheet piling", "1 : Single pile"), "single piles"),
        ("Tutorial-10", PLASTIC, "wall plasticity"),
        ("Tutorial-10", QUAKE, "an earthquake"),
        ("Tutorial-10", (r"\[WATER\]", "[WAVES]\n0.1\n[END OF WAVES]\n[WATER]"), "WAVES"),
        ("ground_and_loads/bm4-11a_v1018", ("0 : Wooden", "1 : Wooden"), "a wooden wall as this old version"),
        (NEWEST, ("0 +Is rep. passive", "1 Is rep. passive"), "an overruled level"),
        (
            NEWEST,
            ("-9.00 +0.00\n(?= +2 +1 Right)", "-9.00 0.50\n"),
            "an erosion height on the surface `Left`",
        ),
    ],
)
def test_what_the_model_lacks_is_refused_by_name(changed, name, change, feature):
    with pytest.raises(VoorschriftError, match=rf"changed.shi: uses what the wall model lacks: .*{feature}"):
        changed(name, change)


def test_all_that_is_lacking_is_named_at_once(changed):
    with pytest.raises(VoorschriftError, match=r"wall plasticity \(line \d+\); an earthquake"):
        changed("Tutorial-10", PLASTIC, QUAKE)


def test_an_elastic_diaphragm_wall_is_an_ordinary_one(changed):
    assert changed("Tutorial-10", ("0 : Diepwand", "1 : Diepwand")) == changed("Tutorial-10")


def test_a_displacement_of_the_top_counts_only_where_it_is_used(changed):
    moved = (r"0.000 +Displacement top", "-0.025 Displacement top")
    assert changed("Tutorial-10", moved) == changed("Tutorial-10")
    assert (
        changed("Tutorial-10", moved, ("0 +Use top", "1 Use top"))["stages"][0]["top_displacement"] == -0.025
    )


def test_an_anchor_of_the_newest_version_has_a_type_after_its_side(changed):
    table = "1 Number of anchors\nNr Level E-mod Cross sect. Length YieldF Angle Height Side Type Name\n"
    anchors = f"[ANCHORS]\n{table}1 -1.5 2.1E+8 1E-3 20 900 -30 1.5 2 0 Grout 1\n[END OF ANCHORS]\n[WATER]"
    used = (r"0 +Anchors present in stage", "1 Anchors present in stage\n1 0.0 Grout 1")
    anchor = changed(NEWEST, (r"\[WATER\]", anchors), used)["supports"][0]
    assert [anchor[key] for key in ("name", "side", "angle", "capacity")] == ["Grout 1", "right", -30, 900]


def test_coefficients_that_are_edited_are_refused_only_with_c_phi_delta(changed):
    assert changed("Tutorial-3b", ("LambdasOn=1", "LambdasOn=0"))["toe"] == -16
    with pytest.raises(VoorschriftError, match="edited by hand"):
        changed("Tutorial-8a", ("LambdasOn=1", "LambdasOn=0"))


@pytest.mark.parametrize(
    "change",
    [
        (r"(?s)1 +1 Left(.*?-9.00)", r"1 2 Left\1\n 2 5.00 -9.00"),
        (
            r"(?s)2 Number of surfaces(.*?)\[END",
            r"3 Number of surfaces\g<1>" + "3 2 Unused\n0 Standard deviation\n"
            "2 Distribution type\nNr\n1 0 0\n2 5 -2\n[END",
        ),
        (r"\[WATER\]", "[NORMAL FORCES]\n1 Number\nNr\n1 5 5 5 5 0 0 Deck\n[END OF NORMAL FORCES]\n[WATER]"),
        ("Non-hydrostatic", "[END OF SOIL]\n[SOIL]\n"),
        ("SoilPhi=17.00", "SoilPhi = 17,00"),
    ],
)
def test_what_has_no_bearing_changes_nothing(changed, change):
    assert changed("Tutorial-10", change) == changed("Tutorial-10")


def test_spring_supports_moments_and_a_stated_passive_side_are_read(changed):
    wall = changed(
        "ComplexProjects03",
        ("9999.00000", "123"),
        (r"0 +Spring supports present in stage", "1 Spring supports present in stage\n 1 Stempel"),
        (
            r"\[WATER\]",
            "[MOMENTS]\n1 Number of moments\nNr\n1 -1.00 25.00 1 2 Deck edge\n[END OF MOMENTS]\n[WATER]",
        ),
        (r"0 +Moments in stage", "1 Moments in stage\n 1 Deck edge"),
        (r"0 +Passive side", "1 Passive side"),
        ("ReductionFactorEI=1.00", "ReductionFactorEI=0.50"),
    )
    spring, rigid = wall["supports"]
    assert (spring["name"], rigid["name"]) == ("Stempel (spring support)", "Stempel (rigid support)")
    assert (spring["rotation_stiffness"], spring["stiffness"], spring["stages"]) == (123, 9999, [1])
    assert [wall["loads"][0][key] for key in ("name", "moment", "level")] == ["Deck edge", -25, -1]
    assert [stage["passive_side"] for stage in wall["stages"][:2]] == ["left", None]
    assert wall["sections"][0]["EI"] == pytest.approx(79380 / 2)


@pytest.mark.parametrize("columns", ["30 0.00", "30 2.00"])
def test_the_angle_of_a_strut_follows_its_capacity(changed, columns):
    assert changed("Tutorial-10", ("10000.00  0  0.00", f"10000.00 {columns}"))["supports"][0]["angle"] == 30


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_name_survives_each_encoding(write, encoding):
    text = text_of("Tutorial-1").replace("Peat", "Veen Ø")
    wall = read_shi(write("saved.shi", text.replace("\n", "\r\n").encode(encoding)))
    assert wall["layers"][1]["soil"] == "Veen Ø"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("SoilPhi=17.00", "SoilPhi=17 00"), r":33: expected a number, not `17 00`"),
        (("SoilPhi=17.00", "SoilPhi=NaN"), r":33: expected a number"),
        (("SoilPhi=17.00\n", ""), r":23: \[SOIL\] lacks `SoilPhi`"),
        (("SoilLambdaType=1", "SoilLambdaType=7"), "7 is no known code for `SoilLambdaType`"),
        (("32.73 Peat", "32.73 Veen"), "there is no soil `Veen`"),
        (("2 Number of struts", "1 Number of struts"), "holds more than it announces"),
        (("2 +Struts present", "1 Struts present"), "expected the line with `spring supports`"),
        ((r"(?s)\[END OF CONSTRUCTION.*", ""), "the file ends before"),
        ((r"\[INPUT DATA\]", ""), "not a D-Sheet Piling input file"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(changed, change, cause):
    with pytest.raises(VoorschriftError, match=rf"changed\.shi.*{cause}"):
        changed("Tutorial-10", change)
