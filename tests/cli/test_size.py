import json
import math

import pytest

import voorschrift
from support import GATE, GATE_DESIGN, messages, rules

BEAM = """
    choice Profile = small | "wide 200" | tall
    input profile: Profile
      default small
    input h [mm]
      default 100 [mm]
    input M [kNm]
    table catalogue(p: Profile)
      | p          | b [mm] |
      | small      | 50     |
      | "wide 200" | 200    |
      | tall       | 300    |
    check bending: M <= 20 [MPa] * catalogue(profile).b * h^2 / 6
    """


def sized(text, vary, design=None):
    result = rules(text).size(design or {}, vary=vary)[0]
    return {name: found.value for name, found in result.sized.items()}, result


def test_the_least_resistance_in_the_unit_of_the_design(cli, write):
    designs = write("gates.csv", "id,consequence_class,G_k [MN],V_d [MN]\na,CC2,100,20\nb,CC3,0.1,0.2\n")
    arguments = ["size", write("gate.vrs", GATE), designs, "--vary", "R_d"]
    first, second = json.loads(cli(*arguments, "--format", "json").out)["results"]
    assert (first["sized"], first["verdict"], first["unity"]) == ({"R_d": 147}, "pass", 1)
    assert second["sized"] == {"R_d": math.ceil((1.1 * 1.35 * 0.89 * 0.1 + 0.2) * 1e5) / 1e5}
    assert "R_d = 0.33217 MN" in cli(*arguments).out
    assert "sized.R_d [MN]" in cli(*arguments, "--format", "csv").out


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        (None, 244.95),
        ("0.1..1 m", 244.95),
        ((0, 1000), 244.95),
        ("100..400:25", 250),
        ("400..100", 400),
        ("200,300", 300),
    ],
)
def test_each_way_to_give_the_values(asked, answer):
    assert math.sqrt(10e6 * 6 / 20 / 50) == pytest.approx(244.949, abs=1e-3)
    assert sized(BEAM, {"h": asked}, {"M": 10})[0] == {"h": answer}


def test_the_first_member_weighs_more_than_the_number():
    assert sized(BEAM, {"profile": None, "h": "100..200:10"}, {"M": 10})[0] == {
        "profile": "wide 200",
        "h": 130,
    }


@pytest.mark.parametrize(
    ("checks", "answer"),
    [
        ("check a: x >= 3.001\ncheck b: x <= 3.002", 3.001),
        ("check a: 0.999 + abs(x - 3.3) <= 1", 3.299),
        ("check a: x >= 1\nscope b: x >= 2.5", 2.5),
        ("check a: (x >= 20 and x <= 30) or x >= 700", 20),
        ("check a: sqrt(x - 4) >= 0", 4),
        ("check a: x > 5", 5.0001),
    ],
)
def test_more_is_not_always_better(checks, answer):
    assert sized(f"input x\n{checks}", {"x": "0..1000"})[0] == {"x": answer}


def test_an_integer_a_field_and_a_declared_range():
    assert sized("input n: integer\ncheck c: 1234.5 <= 10 * n", "n")[0] == {"n": 124}
    assert sized("input h [mm]\n  range 5 .. 9\ncheck c: h >= 6.5 [mm]", "h")[0] == {"h": 6.5}
    pile = "record Pile\n  length [m]\n  d [m]\ninput pile: Pile\ncheck c: pile.length >= 20 * pile.d"
    assert sized(pile, "pile.length", {"pile": {"length": 1, "d": 0.4}})[0] == {"pile.length": 8}


def test_where_nothing_passes_the_nearest_miss_is_shown():
    found, result = sized(BEAM, {"h": "100..200"}, {"M": 10})
    assert (found, result.verdict, result.unity) == ({"h": None}, "fail", pytest.approx(1.5))
    assert "(here 200)" in messages(result, "warning")[0]


def test_a_design_in_error_stays_in_error():
    results = voorschrift.loads(GATE).size([GATE_DESIGN | {"G_k": "heavy"}, GATE_DESIGN], vary="R_d")
    assert [(x.verdict, x.sized["R_d"].value) for x in results] == [("error", None), ("pass", 147)]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ("R", "it is no input"),
        ("R_d=1 kN..2 MN", "in one unit"),
        ("R_d=1..2:0", "step must be above 0"),
        ("R_d=0,5..2", "is no range"),
        ("R_d=1..1e9:1", "the limit is"),
        ("consequence_class=CC1..CC9", "`CC9` is no value"),
    ],
)
def test_a_bad_range_is_named(cli, write, vary, cause):
    finished = cli("size", write("gate.vrs", GATE), "--vary", vary)
    assert finished.status == 2
    assert cause in finished.err


def test_a_sweep_takes_a_range_with_a_step(cli, write):
    path = write("a.vrs", "ruleset a@1\ninput h [mm]\ncheck c: h >= 250 [mm]")
    swept = json.loads(cli("check", path, "--sweep", "h=0.1..0.3:0.1 m", "--format", "json").out)["results"]
    assert [(x["sweep"]["h"], x["verdict"]) for x in swept] == [
        ("0.1 m", "fail"),
        ("0.2 m", "fail"),
        ("0.3 m", "pass"),
    ]
