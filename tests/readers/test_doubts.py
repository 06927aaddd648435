"""What the readers cannot be sure of gives no pass."""

import json

import pytest

import voorschrift
from support import errors, messages, rules

QUAY = rules("""
    choice Exposure = mild | marine
    record Anchor
      force [kN]
    record Quay
      height [m]
      anchors: list of Anchor
      crest [m]
        default 0 [m]
    input quay: Quay
    input N_d [kN]
      label "Design normal force" nl "Rekenwaarde van de normaalkracht"
      default 0 [kN]
    input lifetime [yr]
      default 50 [yr]
    input exposure: Exposure
      default mild
    let gamma = 1.5
    check low: gamma * quay.height <= 9 [m]
""")
DESIGN = {"quay": {"height": 3, "anchors": [{"force": 1}]}}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", "[quay]\nheight = 3\nanchors = [{{force = 1, {} = 2}}]"),
        ("a.json", json.dumps(DESIGN).replace("{", "{{").replace("}", "}}").replace("1", '1, "{}": 2')),
        ("a.yaml", "quay:\n  height: 3\n  anchors:\n  - force: 1\n    {}: 2"),
        ("a.csv", "quay.height;quay.anchors\n3;[{{force = 1, {} = 2}}]"),
        ("a.csv", "quay.height;quay.anchors;quay.{}\n3;[];2"),
    ],
)
def test_a_field_that_a_record_does_not_know(write, name, text):
    (result,) = QUAY.check(write(name, text.format("spacing")))
    assert result.verdict == "out_of_scope"
    assert ".spacing`: unknown" in messages(result, "warning")[0]
    for free in ("note", "Comments", "opmerking", "toelichting"):
        (result,) = QUAY.check(write(name, text.format(free)))
        assert (result.verdict, list(result.messages)) == ("pass", [])


@pytest.mark.parametrize(
    ("extra", "meant"),
    [
        ({"N_max": 80}, "N_d"),
        ({"normaalkracht": 80}, "N_d"),
        ({"tension [kN]": 80}, "N_d"),
        ({"design_life": 100}, "lifetime"),
        ({"T": "100 jaar"}, "lifetime"),
        ({"milieu": "Marine"}, "exposure"),
        ({"crest": 2}, "quay.crest"),
        ({"gamma": 2}, "gamma"),
    ],
)
def test_a_key_that_could_turn_the_verdict(extra, meant):
    (result,) = QUAY.check(DESIGN | extra)
    assert result.verdict == "out_of_scope"
    assert f"`{meant}`" in messages(result, "warning")[0]


@pytest.mark.parametrize(
    "extra", [{"owner": "x"}, {"bouwjaar": 1932}, {"x [m]": 3}, {"design": "b"}, {"N": 80, "N_d": 80}]
)
def test_a_key_that_can_stand_for_no_input(extra):
    (result,) = QUAY.check(DESIGN | extra)
    assert result.verdict == "pass"
    assert "unknown, so not used" in messages(result, "warning")[0]


def test_an_input_of_another_edition_is_no_misspelling(write):
    write("slab/1.vrs", "ruleset slab@1\ninput f_cube [MPa]\ncheck strong: f_cube >= 20 [MPa]")
    path = write("slab/2.vrs", "ruleset slab@2\ninput f_b [MPa]\n  default 1 [MPa]\ncheck c: f_b <= 2 [MPa]")
    designs = [{"f_cube": "30 MPa"}, {"f_tension": "30 MPa"}]
    assert list(voorschrift.load(path).check(designs).verdicts) == ["pass", "out_of_scope"]


def test_an_input_of_a_used_ruleset_is_no_misspelling(write):
    write("waves.vrs", "ruleset waves@1\ninput Hs [m]\nlet gamma = 1.5")
    text = "ruleset dike@1\nuse waves@1\ninput z [m]\n  default 1 [m]\ncheck c: waves.gamma * z <= 2 [m]"
    dike = voorschrift.load(write("dike.vrs", text))
    assert list(dike.check([{"Hs": "3 m"}, {"Hm0": "3 m"}]).verdicts) == ["pass", "out_of_scope"]


def test_a_bare_number_beside_an_unusual_unit():
    gate = rules("unit effect\ninput E [effect]\ninput R [effect]\ncheck strength: E <= R")
    designs = [{"E": "0.9 MN", "R": 150}, {"E": "0.9 MN", "R": 1, "effect": "MN"}]
    assert list(gate.check(designs).verdicts) == ["out_of_scope", "pass"]


SLOPES = "input x [{}]"


@pytest.mark.parametrize(
    ("unit", "design", "readings"),
    [
        ("deg", {"x": "1:3"}, "a slope of 18.43 deg or an angle of 0.3333 deg"),
        ("deg", {"x": "1/3"}, "a slope of 18.43 deg"),
        ("deg", {"x [-]": "1 : 3"}, "a slope of 18.43 deg"),
        ("rad", {"x": "1:1 deg"}, "a slope of 45 deg"),
        ("%", {"x": "1:20"}, "5 % or 0.05 %"),
        ("-", {"x [%]": "1/20"}, "5 % or 0.05 %"),
        ("mm/m", {"x": "1:500"}, "2 mm/m or 0.002 mm/m"),
        ("yr", {"x": "1:3000"}, "is a ratio"),
    ],
)
def test_a_ratio_is_no_angle_or_percentage(unit, design, readings):
    assert readings in errors(rules(SLOPES.format(unit)).eval("x", design)[0])[0]


@pytest.mark.parametrize(
    ("unit", "design", "number"),
    [("-", {"x": "1:4"}, 0.25), ("%", {"x [-]": "1:20"}, 5), ("deg", {"x": "1/2 deg"}, 0.5)],
)
def test_a_ratio_with_one_reading(unit, design, number):
    assert rules(SLOPES.format(unit)).eval("x", design)[0].values["x"].value == pytest.approx(number)


def test_a_column_is_taken_for_the_input_that_is_lacking(write):
    table = write("a.csv", "Dwarskracht (kN);b;h;d;A_sl;f_ck\n380;1000;900;830;4909;35\n")
    (result,) = voorschrift.load("dwarskracht@2004").check(table)
    assert '--column "Dwarskracht (kN)=V_d"' in messages(result, "warning")[0]


def test_a_unit_that_does_not_fit_is_told_what_would():
    gate = rules("unit effect\ninput G [effect]\ninput v [effect/m]\ncheck c: v * 1 [m] <= G")
    (result,) = gate.check({"G": "60 kNm", "v": "120 kNm"})
    assert "such as [kNm/m]" in errors(result)[0]
