"""Kranz, the vertical balance and Bishop: against D-Sheet Piling's results, closed forms and brute force."""

import json
import math

import numpy as np
import pytest

from support import reference_data, rules, value
from voorschrift.models.wall import Layer, Load, ReliefPoint, Section, Side, Soil, Stage, StripPoint, Wall
from voorschrift.models.wall.mechanisms.circles import CircleFactors, slip_circles
from voorschrift.models.wall.tables import described

FOLDER = "walls/ground_and_loads"
KRANZ = ["ComplexProjects06", "bm4-9d", "bm3-1a", "Tutorial-8a"]
VERTICAL = [
    "bm4-40d",
    "Tutorial-2a",
    "bm4-9d",
    *(f"ComplexProjects{n}" for n in ("05", "06", "08", "13", "21")),
]
BISHOP = ["Tutorial-7c", "Tutorial-17a", "bm5-1e", *(f"ComplexProjects{n}" for n in ("05", "13", "21"))]
PART = "use damwanden_mechanismen@1 as more\ninput wall: Wall\n"
QUAY = {
    "top": 0,
    "toe": -8,
    "EI": 500000,
    "soils": [{"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 30, "delta": 0, "k": 20000, "c": 0}],
    "layers": [{"top": 0, "soil": "sand"}],
    "stages": [{"left": {"ground": -4.5, "water": -30}, "right": {"ground": 0, "water": -30}}],
}
TIE = {
    "name": "tie",
    "kind": "anchor",
    "level": -1,
    "side": "right",
    "EA": 1e5,
    "length": 12,
    "plate_height": 2,
}


def stored(name):
    cases = json.loads(reference_data(f"{FOLDER}/results.json").read_text(encoding="utf-8"))["cases"]
    return next(case for case in cases if case["id"] == name), str(reference_data(f"{FOLDER}/{name}.shi"))


def of_wall(formula, wall):
    return value(f"{PART}let x = {formula}", wall=wall)


@pytest.mark.parametrize("name", KRANZ)
def test_kranz_meets_d_sheet_piling(name):
    case, path = stored(name)
    expected = case["kranz"]
    (found,) = [x for x in of_wall("wall_deep_planes(wall)", path) if x["stage"] == expected["stage"]]
    names = {"block": "kranz", **{f"E_{x}": f"E{x}" for x in "ar0csp"}}
    for own in ("pivot", "plate", "allowable", *names):
        assert found[own] == pytest.approx(expected[names.get(own, own)], rel=0.01, abs=1e-3), own


@pytest.mark.parametrize("name", VERTICAL)
def test_the_vertical_balance_meets_d_sheet_piling(name):
    case, path = stored(name)
    formula = """{
      stages = [{...each, down = more.downwards(each)} for each in wall_vertical_forces(wall, wall)],
      unplugged = more.toe_resistance(wall),
      plugged = more.toe_resistance(wall) with (more.plugged = true)}"""
    found = of_wall(formula, path)
    for own, stage in zip(found["stages"], case["stages"], strict=False):
        expected = stage["vertical_balance"]
        assert own["passive_side"] == expected["passive_side"]
        for side in ("active", "passive"):
            assert own[side] == pytest.approx(expected[side], rel=0.01)
        friction = max(abs(expected["active"]), abs(expected["passive"]))
        assert -own["down"] == pytest.approx(expected["sum"], abs=0.01 * friction)
        for toe in ("plugged", "unplugged"):
            assert found[toe] == pytest.approx(expected[f"resistance_{toe}"], rel=0.001)


@pytest.mark.parametrize("name", BISHOP)
def test_bishop_meets_d_sheet_piling_and_the_search_finds_no_higher_factor(name, monkeypatch):
    case, path = stored(name)
    seen = []
    monkeypatch.setattr(
        "voorschrift.models.wall.binding.slip_circles", lambda *x: seen.append(x[0]) or slip_circles(*x)
    )
    of_wall("wall_circles(wall, 1, 1, 1, 1)", path)
    for circle in case["bishop"]:
        factors, at = CircleFactors(*(circle[x] for x in CircleFactors._fields)), circle["stage"] - 1
        on_it = slip_circles(seen[0], factors, (circle["x"], circle["y"], circle["radius"]))[1][at]
        assert on_it["without_water"] == pytest.approx(circle["factor"], rel=0.02)
        found = slip_circles(seen[0], factors)[1][at]
        assert lower(found) <= min(lower(on_it), circle["factor"])
        if (name, circle["stage"]) == ("ComplexProjects05", 6):
            assert on_it["with_water"] == pytest.approx(1.09, abs=0.01)


def lower(rows):
    return np.minimum(rows["with_water"], rows["without_water"])


def clay(c, name="clay", phi=0.0):
    return Soil(name, 18, 18, phi, 0, (2000,), c=c, breaks=())


def in_clay(left, right, loads=(), toe=-2.0):
    stages = (Stage(1, left, right),)
    return Wall(0, toe, (Section(1e5),), (clay(10),), (Layer(0, "clay"),), stages, loads=loads)


def test_a_load_beside_the_wall_meets_the_circle_of_fellenius():
    """Under a wide load on clay the worst circle fails at 5.52 c."""
    level = Side(0, -50)
    wall = in_clay(level, level, (Load("fill", (1,), right=40),))
    assert lower(slip_circles(described([wall]), CircleFactors())[1]) == pytest.approx(
        5.52 * 10 / 40, rel=2e-3
    )


def test_water_against_the_wall_drives_the_circle():
    """Half a circle round the foot of 3 m of water: c pi R^2 against its weight and its thrust."""
    wall = in_clay(Side(0, 0), Side(0, 3))._replace(top=3.0, gamma_water=10.0)
    (row,) = slip_circles(described([wall]), CircleFactors(), (0, 1e-9, 4))[1]
    assert row["with_water"] == pytest.approx(10 * math.pi * 16 / (30 * 16 / 2 - 45 * 1), rel=1e-3)
    assert row["without_water"] == pytest.approx(10 * math.pi * 16 / (30 * 16 / 2), rel=1e-3)


def random_wall(random):
    toe = -random.uniform(6, 16)
    weak = toe + random.uniform(-8, 3)
    soils = (
        clay(random.uniform(0, 8), "top", 30),
        clay(random.uniform(8, 30), "weak", random.choice([0, 15])),
    )
    layers = (Layer(0, "top"), Layer(weak, "weak"), Layer(weak - random.uniform(0.4, 4), "top"))
    bank = (ReliefPoint(x := random.uniform(0, 15), 0), ReliefPoint(x + 10, random.uniform(-1, 5)))
    low = Side(toe * random.uniform(0.3, 0.6), random.uniform(-6, 0), method="c_phi_delta")
    high = Side(0, random.uniform(-3, 0), method="c_phi_delta", relief=bank)
    strip = (StripPoint(x := random.uniform(0, 12)), StripPoint(x + 3))
    load = Load("crane", (1,), right=random.uniform(0, 120), strip=strip)
    return Wall(0, toe, (Section(1e5),), soils, layers, (Stage(1, low, high),), loads=(load,))


def test_no_circle_drawn_at_random_is_worse_than_the_one_found():
    random, size = np.random.default_rng(1), 12
    walls = described([random_wall(random) for _ in range(size)] * 20)
    found = lower(slip_circles(walls, CircleFactors())[1])[:size]
    for _ in range(8):
        x, y = random.uniform(-10, 15, walls.size), random.uniform(0, 25, walls.size)
        radius = np.hypot(x, y - walls.toe) + np.maximum(random.uniform(-3, 10, walls.size), 0)
        drawn = lower(slip_circles(walls, CircleFactors(), (x, y, radius))[1])
        assert (found <= 1.002 * drawn.reshape(-1, size).min(axis=0)).all()


def test_a_mirrored_wall_has_the_same_mechanisms():
    formula = """{plane = first(wall_deep_planes(wall)),
      down = more.downwards(first(wall_vertical_forces(wall, wall))),
      factor = more.slip_circle(wall, RC2).factor}"""

    def found(high, low):
        stage = {low: QUAY["stages"][0]["left"], high: QUAY["stages"][0]["right"]}
        parts = {
            "soils": [QUAY["soils"][0] | {"delta": 15, "c": 2}],
            "supports": [TIE | {"side": high, "angle": -10}],
            "loads": [{"name": "crane", high: 30, "strip": [9, 14]}],
        }
        result = of_wall(formula, QUAY | parts | {"stages": [stage]})
        return result.pop("plane") | result | {"anchor": 0}

    assert found("left", "right") == pytest.approx(found("right", "left"), rel=1e-3)


def test_a_wide_strip_is_a_uniform_load_for_the_deep_plane():
    def plane(**strip):
        stage = {x: side | {"method": "c_phi_delta"} for x, side in QUAY["stages"][0].items()}
        parts = {
            "supports": [TIE],
            "loads": [{"name": "q", "right": 20, **strip}],
            "stages": [stage],
            "toe": -6.6,
        }
        return of_wall("first(wall_deep_planes(wall))", QUAY | parts) | {"anchor": 0}

    assert plane(strip=[0, 200]) == pytest.approx(plane(), rel=1e-3)
    assert plane()["E_0"] == pytest.approx((18 * 2**2 / 2 + 20 * 2) / 3, rel=1e-4)


def test_a_variable_load_before_the_wall_does_not_hold_the_circle():
    def factor(*loads):
        return of_wall("more.slip_circle(wall, RC1).factor", QUAY | {"loads": list(loads)})

    behind, before = {"name": "traffic", "right": 20}, {"name": "stock", "left": 30}
    assert factor(behind, before) == pytest.approx(factor(behind))
    assert factor(behind, before | {"duration": "permanent"}) > 1.2 * factor(behind)


@pytest.mark.parametrize("formula", ["wall_deep_planes(wall)", "wall_vertical_forces(wall, wall)"])
def test_an_anchor_that_rises_out_of_the_ground_is_refused(formula):
    ruleset = rules(f"input wall: Wall\ncheck c: count({formula}) > 0")
    designs = [{"wall": QUAY | {"supports": [TIE | {"angle": angle}]}} for angle in (30, -30)]
    rising, falling = ruleset.check(designs)
    assert (rising.verdict, falling.verdict) == ("error", "pass")
    assert "negative `angle`" in rising.messages[0].text


def test_a_faulty_wall_or_one_that_falls_leaves_the_others_their_result():
    text = """check c: more.balance([{wall = wall, history = wall}]).F_Ed <= 1 [kN/m]
    and more.slip_circle(wall, RC1).factor >= 1 and count(wall_deep_planes(wall)) == 1"""
    wall = {x: y for x, y in QUAY.items() if x != "EI"} | {"sections": [{"EI": 5e5, "area": 100}]}
    wall |= {"supports": [TIE], "toe_resistance": 5, "xi": 1.3}
    walls = [wall | {"toe": 3}, wall, wall | {"toe": -4.6}, wall | {"layers": [{"top": 0, "soil": "peat"}]}]
    results = rules(PART + text).check([{"wall": each} for each in walls])
    assert [each.verdict for each in results] == ["error", "pass", "fail", "error"]
