"""Walls as a person writes them."""

import json
import tomllib

import pytest
import yaml

from support import errors, rules, value

READ = "input wall: Wall\nlet x = wall"
MOMENT = "input wall: Wall\nlet x = wall_response(wall).moment"
QUAY = """\
top = 0
toe = -14
EI = 41370
soils = [{name = "sand", gamma_dry = 18, gamma_sat = 20, phi = 30, delta = 20, k = 15000}]
layers = [{top = 0, soil = "sand"}]
loads = [{name = "traffic", right = 20}, {name = "bollard", force = -30, level = 0, stages = 3}]
stages = [
  {left = {ground = -2, water = -2}, right = {ground = 0, water = -1}},
  {name = "anchored"},
  {left = {"ground [cm]" = -600}},
]

[[supports]]
name = "tie"
kind = "anchor"
level = -1.5
side = "right"
EA = 84000
length = 20
from_stage = 2
prestress = 80
"""


def quay(old="", new=""):
    assert old in QUAY
    return tomllib.loads(QUAY.replace(old, new, 1))


def test_short_forms_are_filled_in():
    wall = value(READ, wall=quay())
    assert wall["sections"][0]["EI"] == 41370
    assert wall["soils"][0]["k"] == [15000]
    assert [(x["number"], x["name"]) for x in wall["stages"]] == [
        (1, "stage 1"),
        (2, "anchored"),
        (3, "stage 3"),
    ]
    assert [(x["left"]["ground"], x["left"]["water"]) for x in wall["stages"]] == [
        (-2, -2),
        (-2, -2),
        (-6, -2),
    ]
    assert (wall["supports"][0]["stages"], wall["supports"][0]["prestress"]) == (
        [2, 3],
        [{"stage": 2, "force": 80, "force_each": 0}],
    )
    assert [(x["kind"], x["duration"], x["stages"]) for x in wall["loads"]] == [
        ("surcharge", "variable", [1, 2, 3]),
        ("on_wall", "variable", [3]),
    ]


BERM = "{left = {surface = [[0, -6], [3, -6], [9, -8]]}},"
DUG = '{left = {"ground [cm]" = -600}},'


def test_a_surface_becomes_a_ground_with_its_relief_and_brings_wedges_to_that_side():
    stages = value(READ, wall=quay(DUG, BERM + '{name = "later"}, {left = {ground = -6, relief = []}},'))[
        "stages"
    ]
    assert [x["left"]["ground"] for x in stages] == [-2, -2, -6, -6, -6]
    heights = [[point["height"] for point in x["left"]["relief"]] for x in stages]
    assert heights == [[], [], [0, 0, -2], [0, 0, -2], []]
    assert {(x["left"]["method"], x["right"]["method"]) for x in stages} == {("c_phi_delta", "Ka_K0_Kp")}


@pytest.mark.parametrize(
    ("written", "points"),
    [('[2, "500 cm"]', [(2, 1), (5, 1)]), ("[[2, 0], [3, 1], [5, 1]]", [(2, 0), (3, 1), (5, 1)])],
)
def test_a_strip_is_two_distances_or_a_shape(written, points):
    wall = value(READ, wall=quay("right = 20", f"right = 20, strip = {written}"))
    assert [(x["distance"], x["share"]) for x in wall["loads"][0]["strip"]] == points
    assert wall["stages"][0]["right"]["method"] == "c_phi_delta"


def spaced():
    wall = quay("EA = 84000", "spacing = 2.5\nEA_each = 210000")
    del wall["supports"][0]["prestress"]
    wall["supports"][0]["prestress_each"] = 200
    return wall


def test_a_force_for_each_anchor_has_a_name_and_a_unit_of_its_own():
    text = "input wall: Wall\nlet x = first(at(wall_response(wall).stages, 2).supports)"
    found = value(text, wall=spaced())
    assert (found["force"], found["force_each"]) == pytest.approx((80, 200))
    assert value(text, wall=quay())["force_each"] is None
    assert value(MOMENT, wall=spaced()) == pytest.approx(value(MOMENT, wall=quay()))


def test_a_spacing_beside_an_acting_width_is_refused():
    wall = spaced()
    wall["sections"] = [{"EI": wall.pop("EI"), "acting_width": 2}]
    assert "needs an `acting_width` of 1" in errors(rules(MOMENT).eval("x", {"wall": wall})[0])[0]


def test_the_lines_give_the_coefficients_and_the_stress():
    text = "input wall: Wall\nlet x = last(first(wall_lines(wall, wall)).points)"
    toe = value(text, wall=quay("delta = 20", "delta = 0"))
    stress = 18 + 13 * (20 - 9.81) + 20
    found = [toe[f"{name}_right"] for name in ("Ka", "Kp", "stress", "neutral", "active")]
    assert found == pytest.approx([1 / 3, 3, stress, stress / 2, stress / 3])


def test_an_initial_stage_with_a_step_in_the_ground_gives_no_pass():
    text = "input wall: Wall\ncheck strength: wall_response(wall).moment <= 1e6 [kNm/m]"
    designs = [
        {"wall": quay("ground = -2", f"ground = {level}") | {"initial_stage": True}} for level in (0, -2)
    ]
    assert [result.verdict for result in rules(text).check(designs)] == ["pass", "out_of_scope"]


def test_walls_of_all_shapes_share_batches_without_harm():
    walls = [quay(), quay(DUG, BERM), quay("toe = -14", "toe = 3"), spaced(), quay(DUG, "") | {"loads": []}]
    alone = [rules(MOMENT).eval("x", {"wall": wall})[0] for wall in walls]
    together = rules(MOMENT).eval("x", [{"wall": wall} for wall in walls * 60])
    assert [(x.values, errors(x)) for x in together] == [(x.values, errors(x)) for x in alone] * 60
    assert [bool(errors(x)) for x in alone] == [False, False, True, False, False]


def test_what_the_caller_gave_stays_as_it_was():
    wall = quay()
    value(READ, wall=wall)
    assert wall == quay()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("wall.toml", QUAY),
        ("wall.json", json.dumps(quay())),
        ("wall.yaml", yaml.safe_dump(quay())),
        ("design.json", json.dumps({"M_Rd": 400, "wall": quay()})),
        ("units.toml", QUAY.replace("EI = 41370", '"EI [MNm2/m]" = 41.37').replace("= 80", '= "0,08 MN/m"')),
    ],
    ids=lambda text: text[:12],
)
def test_a_wall_may_stand_in_a_file_of_its_own(write, name, content):
    assert value(MOMENT, wall=str(write(name, content))) == pytest.approx(value(MOMENT, wall=quay()))


def test_a_wall_as_it_is_shown_can_be_read_again():
    assert value(MOMENT, wall=value(READ, wall=quay())) == pytest.approx(value(MOMENT, wall=quay()))


def test_given_coefficients_are_manual_and_follow_a_design_phi():
    wall = quay("k = 15000", "k = 15000, Ka = 0.3, K0 = 0.5, Kp = 5")
    weaker = "{...wall, soils = [{...soil, phi = 27 [deg]} for soil in wall.soils]}"
    assert value(MOMENT.replace("(wall)", f"({weaker})"), wall=wall) > 1.1 * value(MOMENT, wall=wall)


def test_another_toe_leaves_the_last_layer_as_it_was():
    wall = quay('soil = "sand"}', 'soil = "sand", excess_bottom = 28}')
    text = "input wall: Wall\nlet w = {...wall, toe = -12 [m]}\nlet x = last(first(wall_lines(w, w)).points)"
    assert value(text, wall=wall)["water_right"] == pytest.approx(11 * 9.81 + 24)


def test_no_equilibrium_is_a_result_that_fails_a_check():
    text = "input wall: Wall\ncheck strength: wall_response(wall).moment <= 1e6 [kNm/m]"
    assert rules(text).check({"wall": quay("toe = -14", "toe = -6.5")})[0].verdict == "fail"


def test_a_faulty_wall_does_not_spoil_the_others():
    designs = [{"wall": quay("toe = -14", f"toe = {toe}")} for toe in (-14, 3, -12, "'deep'")]
    results = rules(MOMENT).eval("x", designs)
    assert [bool(errors(result)) for result in results] == [False, True, False, True]
    assert results[2].values["x"].value == value(MOMENT, **designs[2])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("toe = -14", "toe = 14", "the toe (14 m) must lie below the top"),
        ("toe = -14", "toe = -14000", "by at most 200 m"),
        ("EI = 41370", "EI = 0", "`EI`"),
        ("EI = 41370", "EI = 1\nsections = [{EI = 1}]", "either `EI` or `sections`"),
        ("EI = 41370", "sections = [{EI = 1}, {EI = 2}]", "needs a `bottom`"),
        ('soil = "sand"', 'soil = "snad"', "is of `snad`; the soils are `sand`"),
        ('soil = "sand"}', 'soil = "sand"}, {top = 2, soil = "sand"}', "2 m follows 0 m"),
        ('soil = "sand"}', 'soil = "sand", profile = "a"}', "stage 1, left: `profile` must be one of `a`"),
        ("delta = 20", "delta = 35", "soil `sand`: Kötter needs a delta (35) that is not above phi (30)"),
        ("k = 15000", "k = [3, 2]", "2 moduli need 1 `breaks`"),
        ("k = 15000", "k = [1, 5, 9]", "folds back"),
        ("k = 15000", "k = 15000, Ka = 0.3", "need `Ka`, `K0` and `Kp`"),
        ('side = "right"\n', "", "support `tie`: an anchor or strut needs `side`"),
        ("level = -1.5", "level = 1.5", "lies above the top of the wall"),
        ("from_stage = 2", "from_stage = 4", "`from_stage` must be a number from 1 to 3"),
        ("from_stage = 2", "from_stage = 2\nstages = [2]", "either `from_stage` or `stages`"),
        ("prestress = 80", "prestress = [{stage = 1, force = 80}]", "prestressed in stage 1"),
        (
            DUG,
            "{left = {surface = [[0, -6], [5, -6], [3, -8]]}},",
            "stage 3, left: the points of the ground must run away",
        ),
        (DUG, "{left = {surface = [[0, -6], [0, -8]]}},", "the ground has two levels at the wall"),
        (DUG, "{left = {surface = [[0, -6], [-4, -8]]}},", "distance"),
        (DUG, "{left = {surface = [[0, -6], [4, -8000]]}},", "more than 200 m above or below"),
        (DUG, "{left = {surface = [0, -6]}},", "`surface` needs pairs"),
        (DUG, "{left = {ground = -5, surface = [[0, -6]]}},", "either `surface`, or `ground`"),
        (DUG, BERM + DUG, "stage 4, left: the ground was not level in the stage before"),
        (DUG, BERM.replace("]]}", ']], method = "Ka_K0_Kp"}'), "need the `method` c_phi_delta"),
        (DUG, "{soil_displacement = [[-5, 0], [0, 0.1]]},", "must run from the top down"),
        ("right = 20", "right = 20, strip = [5, 2]", "must run away from the wall"),
        ("right = 20", "right = 20, strip = [2, 2]", "a `strip` needs a width"),
        ("EA = 84000", 'EA = "84000 kN/m"\nspacing = 2.8', "not for a metre of wall"),
        ("EA = 84000", "EA_each = 84000", "needs a `spacing`"),
        ("EA = 84000", 'spacing = 2\nEA_each = "84000 kN/m"', "kN"),
        ("stages = 3", "stages = [4]", "load `bollard`: there is no stage 4"),
        (", level = 0", "", "needs a `level`"),
        ("right = 20", "rigth = 20", "load `traffic`: give either `left` or `right`"),
        (", right = {ground = 0, water = -1}", "", "wall.stages[1].right"),
        ('{name = "anchored"}', "{number = 5}", "stage 2 in the list has the `number` `5`"),
    ],
)
def test_a_slip_is_an_error_that_names_it(old, new, cause):
    assert cause in "\n".join(errors(rules(MOMENT).eval("x", {"wall": quay(old, new)})[0]))


def test_a_file_of_another_kind_is_refused(write):
    (error,) = errors(rules(MOMENT).eval("x", {"wall": str(write("results.shd", "[INPUT DATA]"))})[0])
    assert "results.shd: a wall is read from a file that ends in .shi" in error


@pytest.mark.parametrize("written", ["EA = 210000", 'EA = "210 MN"', '"EA [kN]" = 210000'])
def test_with_a_spacing_a_force_is_that_of_one_anchor(written):
    [anchor] = value(
        "input wall: Wall\nlet x = wall.supports", wall=quay("EA = 84000", f"spacing = 2.5\n{written}")
    )
    assert (anchor["EA"], anchor["EA_each"]) == (0, pytest.approx(210000))
    assert anchor["prestress"] == [{"stage": 2, "force": 0, "force_each": 80}]


def test_its_lists_may_be_tables_beside_the_wall(write):
    write("site/soils.csv", "name;gamma_dry;gamma_sat;phi;delta;k [MN/m3]\nsand;18,0;20;30;20;15\n")
    write("site/loads.csv", "name,right,force,level,stages\ntraffic,20,,,\nbollard,,-30,0,3\n")
    write(
        "site/stages.csv",
        "name,left.ground,left.water,right.ground,right.water\n,-2,-2,0,-1\nanchored,,,,\n,-600 cm,,,\n",
    )
    tables = {name: f"{name}.csv" for name in ("soils", "loads", "stages")}
    assert value(READ, wall=write("site/wall.json", json.dumps(quay() | tables))) == value(READ, wall=quay())
