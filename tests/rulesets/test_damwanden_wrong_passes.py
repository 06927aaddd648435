"""Made-up walls that find an equilibrium, or stay under a resistance, and yet must not pass."""

import tomllib
from functools import cache

import pytest

import voorschrift
from support import RULESETS, errors, reference_data

SITE = {"consequence_class": "CC2", "decimation_high": 0.1, "decimation_low": 0.1}
STRONG = {"M_Rd": 2000, "F_Rd": 2000}
SAND = {"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 30, "delta": 20, "k": 15000}
TIE = {"name": "tie", "kind": "anchor", "level": -2.5, "side": "right", "EA": 150000, "length": 15}
FLOOR = {"name": "floor", "kind": "strut", "level": -6, "side": "left", "EA": 900000, "length": 10}
TRAFFIC = {"name": "traffic", "right": 20, "effect": "unfavourable"}

ruleset = cache(voorschrift.load)


def quay(toe, *, supports=(TIE,), **changes):
    """It retains 6 m, under a low anchor."""
    return {
        "top": 0,
        "toe": toe,
        "EI": 60000,
        "soils": [SAND],
        "layers": [{"top": 0, "soil": "sand"}],
        "supports": list(supports),
        "loads": [TRAFFIC],
        "stages": [{"left": {"ground": -6, "water": -1.5}, "right": {"ground": 0, "water": -1}}],
    } | changes


def bank(toe, *, ground=-2.5, water=-1, soil=SAND):
    sides = {"left": {"ground": ground, "water": water}, "right": {"ground": 0, "water": water}}
    return quay(toe, supports=[], soils=[soil], loads=[], stages=[sides])


def check(wall, year=2024, **design):
    name = f"damwanden@{year}" if isinstance(year, int) else year
    result = ruleset(name).check({"wall": wall, **SITE, **STRONG, **design})[0]
    assert errors(result) == []
    return result


def value(name, wall, year=2024, **design):
    return ruleset(f"damwanden@{year}").eval(name, {"wall": wall, **SITE, **design})[0].values[name].value


@pytest.mark.parametrize("year", [2017, 2024])
def test_a_wall_that_hangs_on_its_anchor_fails(year):
    result = check(quay(-6.6), year)
    assert result.checks["equilibrium"].verdict == "pass"
    assert (result.verdict, result.governing) == ("fail", "stability")
    assert result.values["least_length"].value > 8.5


def test_at_the_least_length_the_wedge_is_just_short_of_spent():
    least = value("least_length", quay(-11))
    assert 99.5 < value("mobilised", quay(-least)) < 100


def test_a_floor_takes_the_place_of_the_wedge_only_if_it_bears():
    supports = [TIE | {"level": -1}, FLOOR]
    assert check(quay(-6.6, supports=supports), 2017).verdict == "pass"
    slack = [TIE, FLOOR | {"kind": "anchor"}]
    assert check(quay(-6.6, supports=slack), 2017).checks["stability"].verdict == "fail"


def test_ground_that_water_lifts_is_no_wedge():
    layers = [
        {"top": 0, "soil": "sand", "profile": "behind"},
        {"top": -6, "soil": "sand", "profile": "pit", "excess_top": 60, "excess_bottom": 60, "bottom": -7},
    ]
    wall = quay(-7, supports=[TIE | {"level": -1}, FLOOR | {"level": -4}], layers=layers)
    wall["stages"][0]["left"]["profile"], wall["stages"][0]["right"]["profile"] = "pit", "behind"
    result = check(wall, 2017)
    assert (result.checks["equilibrium"].verdict, result.checks["stability"].verdict) == ("pass", "fail")


def test_the_least_length_lies_below_lengths_that_fail():
    """This wall has an equilibrium at 10 m and none at 16 m, where its toe is deep in soft clay."""
    path = str(reference_data("walls/Tutorial-10.shi"))
    assert value("least_length", path, decimation_high=0.18, decimation_low=0.08) > 16


def test_a_spent_wedge_in_the_results_of_another_program_fails():
    examples = RULESETS / "damwanden" / "examples"
    design = tomllib.loads((examples / "own_program.toml").read_text(encoding="utf-8"))
    verdicts = []
    for mobilised in (95, 100):
        design["results"][0]["mobilised"] = mobilised
        verdicts.append(check(**design | {"wall": str(examples / "sand_quay.toml")}).verdict)
    assert verdicts == ["pass", "fail"]


def test_the_water_of_a_dry_pit_also_rises_up_to_its_floor():
    levels = value("level_values", bank(-7, water=-2.9), decimation_low=0.2)
    waters = [row["water_left"] for row in levels if row["calculation"].startswith("1.")]
    assert (min(waters), max(waters)) == pytest.approx((-2.9 - 2.5 * 0.2, -2.5 - 0.25))


def test_the_older_editions_hold_a_support_to_the_model_factor():
    wall = quay(-11)
    force = value("P_max", wall, 2017)
    assert check(wall, 2017, F_Rd=1.3 * force).checks["supports"].unity == pytest.approx(1.15 * 1.25 / 1.3)


@pytest.mark.parametrize("year", [2017, 2024])
def test_an_anchor_that_yields_fails_whatever_its_resistance(year):
    result = check(quay(-14, supports=[TIE | {"capacity": 100}]), year)
    assert result.checks["supports"].verdict == "fail"


def test_a_strut_that_buckles_in_check_1_fails():
    strut = FLOOR | {"level": -1}
    forces = {row["check"]: row["F"] for row in value("by_check", quay(-10, supports=[strut]))}
    wall = quay(-10, supports=[strut | {"capacity": 0.99 * forces["1"]}])
    assert check(wall).checks["struts"].verdict == "fail"


def test_the_older_editions_do_not_pass_on_an_undrained_strength_that_is_barely_enough():
    clay = SAND | {"phi": 0, "delta": 0, "cohesion": "undrained"}
    verdicts = [check(bank(-7, soil=clay | {"c": c}), 2017).verdict for c in (16, 50)]
    assert verdicts == ["out_of_scope", "pass"]


@pytest.mark.parametrize("apart", [{"corrosion": 3}, {"erosion": {"depth": 2, "decimation": 0.3}}])
def test_the_older_editions_do_not_pass_over_what_they_cannot_apply(apart):
    assert check(bank(-8), 2017, **apart).verdict == "out_of_scope"


@pytest.mark.parametrize("year", [2017, 2024])
def test_straight_slip_planes_in_dense_sand_are_out_of_scope(year):
    dense = SAND | {"phi": 40, "delta": 27, "coefficients": "mueller_breslau"}
    assert check(bank(-6, soil=dense), year).verdict == "out_of_scope"


def test_unit_weights_that_scatter_to_nothing_are_an_error():
    design = {"wall": bank(-8), **SITE, **STRONG, "soil_tests": [{"soil": "sand", "gamma_dry": [12, 21]}]}
    assert any("weigh nothing" in text for text in errors(ruleset("damwanden@2024").check(design)[0]))


def test_form_gives_no_pass():
    result = check(bank(-7.5), "damwanden_probabilistisch@2024", M_Rd=140, method="form")
    assert [result.checks[name].verdict for name in ("stability", "moment")] == ["pass", "pass"]
    assert result.verdict == "out_of_scope"


@pytest.mark.parametrize(
    ("slip", "named"),
    [
        ({"passive_factor": 1.5}, "passive_factor"),
        ({"loads": [{"name": "cargo", "right": -20}]}, "negative"),
        ({"loads": [{"name": "crane", "right": 20, "strip": [[1, -1], [3, -1]]}]}, "negative"),
        ({"soils": [SAND | {"gamma_sat": 17}]}, "gamma_sat"),
        ({"gamma_water": 1}, "gamma_water"),
        ({"soils": [SAND | {"phi": 19, "c": 10, "coefficients": "mueller_breslau"}]}, "delta"),
    ],
)
def test_a_value_that_cannot_occur_gives_no_pass(slip, named):
    for year in (2017, 2024):
        result = check(bank(-10) | slip, year)
        assert result.verdict == "out_of_scope"
        assert any(named in message.text for message in result.messages if message.level == "warning")


def test_a_closed_wall_has_no_shell_factor():
    wall = bank(-10, soil=SAND | {"shell_factor": 2})
    design = {"wall": wall, **SITE, "section": "AZ 26-700", "steel_grade": "S355GP"}
    assert ruleset("damwanden@2024").check(design)[0].verdict == "out_of_scope"
    assert check(wall).verdict == "pass"


@pytest.mark.parametrize("year", [2017, 2024])
def test_an_anchor_plate_may_not_lean_on_cargo_that_can_be_gone(year):
    tie = TIE | {"level": -1.5, "length": 25, "plate_height": 2}
    sides = {"left": {"ground": -5, "water": -30}, "right": {"ground": 0, "water": -30}}
    walls = [
        quay(
            -10, supports=[tie], stages=[sides], loads=[{"name": "cargo", "right": 30, "duration": duration}]
        )
        for duration in ("variable", "permanent")
    ]
    assert [check(wall, year).verdict for wall in walls] == ["out_of_scope", "pass"]


def test_the_resistance_of_one_anchor_needs_a_spacing():
    design = {"wall": quay(-11), **SITE, **STRONG, "F_Rd_one": 300}
    assert any("`spacing`" in text for text in errors(ruleset("damwanden@2017").check(design)[0]))
