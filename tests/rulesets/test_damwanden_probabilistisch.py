"""Each source of spread alone, on a made-up beam whose forces follow from statics."""

import math
from statistics import NormalDist

import pytest

import voorschrift
from support import errors

RULES = voorschrift.load("damwanden_probabilistisch@2024")
CERTAIN = {"V_model": 0, "V_wall": 0, "V_support": 0, "decimation_high": 0, "decimation_low": 0}
PUSH = {"name": "push", "force": 10, "level": 0}


def clamped(*, loads=(), water=-30, stages=1):
    """5 m long, clamped at its toe, and far above the ground."""
    sides = {"left": {"ground": -21, "water": -30}, "right": {"ground": -20, "water": water}}
    return {
        "top": 0,
        "toe": -5,
        "EI": 50000,
        "gamma_water": 10,
        "soils": [{"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 30, "delta": 20, "k": 16000}],
        "layers": [{"top": -20, "soil": "sand"}],
        "supports": [{"name": "clamp", "kind": "rigid", "level": -5, "holds_rotation": True}],
        "loads": list(loads),
        "stages": [sides] * stages,
    }


def beta(name, wall, **design):
    result = RULES.eval(
        name, {"wall": wall, "consequence_class": "CC2", "method": "form", **CERTAIN, **design}
    )[0]
    assert errors(result) == []
    return result.values[name].value


def about(probability_of_no_failure):
    return pytest.approx(NormalDist().inv_cdf(probability_of_no_failure), abs=0.01)


@pytest.mark.parametrize(("period", "years"), [(5, 15), (50, 50), (100, 100)])
def test_a_representative_load_is_exceeded_in_two_percent_of_the_years(period, years):
    assert beta("beta_wall", clamped(loads=[PUSH]), M_Rd=50, period=period) == about(0.98**years)


def test_the_printed_load_factor_has_the_probability_that_it_was_derived_for():
    """Tabel 5.5 has 1.50 for other loads in CC2, from alpha 0.7, to within 0.02."""
    assert beta("beta_wall", clamped(loads=[PUSH]), M_Rd=1.5 * 50) == pytest.approx(0.7 * 3.8, abs=0.08)


def test_one_decimation_height_makes_the_water_ten_times_as_rare():
    found = beta("beta_wall", clamped(water=-2), M_Rd=10 * 3.5**3 / 6, decimation_high=0.5)
    assert found == about(0.98**5)


def test_a_load_stops_at_its_physical_limit():
    wall = clamped(loads=[PUSH | {"greatest_factor": 1.0}])
    median_ratio = 1.5 * math.sqrt(1 + 0.1**2)
    found = beta("beta_wall", wall, M_Rd=75, V_model=0.1, period=100)
    assert found == pytest.approx(math.log(median_ratio) / math.sqrt(math.log(1 + 0.1**2)), abs=0.01)


def test_a_stage_with_a_smaller_but_less_certain_load_is_not_missed():
    loads = [
        PUSH | {"name": "fill", "force": 12, "duration": "permanent", "stages": [1]},
        PUSH | {"stages": [2]},
    ]
    both, alone = (
        beta("beta_wall", clamped(loads=each, stages=2), M_Rd=75, V_model=0.02) for each in (loads, loads[1:])
    )
    assert both == pytest.approx(alone, abs=0.01)


def test_the_margin_of_the_moment_goes_on_past_the_collapse_of_the_ground():
    """At the median this cantilever cannot stand, and yet a strong section is far from failing."""
    wall = clamped() | {"supports": [], "layers": [{"top": 0, "soil": "sand"}]}
    wall["stages"] = [{"left": {"ground": -3.5, "water": -30}, "right": {"ground": 0, "water": -30}}]
    assert beta("beta_ground", wall, V_model=0.1) < -1
    assert 3 < beta("beta_wall", wall, M_Rd=200, V_model=0.1) < 10


def test_an_idle_stage_does_not_hide_the_one_that_governs():
    """Its moment is 0 at usual water and grows without bound in proportion, which misleads an estimate."""
    wall = clamped(
        loads=[PUSH | {"duration": "permanent", "force": -10, "stages": [2]}], water=-5.5, stages=2
    )
    wall["stages"][1] = {"right": {"water": -30}}
    found = beta("beta_wall", wall, M_Rd=75, V_model=0.1, decimation_high=0.5)
    assert found <= math.log(1.5 * math.sqrt(1.01)) / math.sqrt(math.log(1.01)) + 0.01


DEAD = PUSH | {"duration": "permanent"}


def lognormal_beta(limit, mean, V):
    return math.log(limit * math.sqrt(1 + V**2) / mean) / math.sqrt(math.log(1 + V**2))


def test_corrosion_is_lognormal_round_three_quarters_of_its_design_value():
    """Half of the thickness may go before 100 kNm/m has fallen to 50."""
    found = beta("beta_wall", clamped(loads=[DEAD]), M_Rd=100, corrosion=3, thickness=10)
    assert found == pytest.approx(lognormal_beta(5, 0.766 * 3, 0.3), abs=0.01)


def test_a_listed_section_corrodes_by_the_drawn_loss():
    """It fails from the loss at which damwandstaal@2008 leaves just the moment that acts."""
    steel = {"section": "AZ 26-700", "steel_grade": "S240GP"}
    left = voorschrift.load("damwandstaal@2008").eval("M_c_Rd", steel | {"corrosion": 3})[0]
    wall = clamped(loads=[DEAD | {"force": left.values["M_c_Rd"].value / 5}])
    del wall["EI"]
    found = beta("beta_wall", wall, corrosion=2, **steel)
    assert found == pytest.approx(lognormal_beta(3, 0.766 * 2, 0.3), abs=0.01)


def test_a_unit_weight_is_its_five_percent_value():
    """Without cohesion, the force that a pile in level sand can take goes with the unit weight."""
    level = {"ground": 0, "water": -30}
    wall = clamped(loads=[DEAD]) | {"supports": [], "layers": [{"top": 0, "soil": "sand"}]}
    wall["stages"] = [{"left": level, "right": level}]
    rules = voorschrift.loads("ruleset pile@1\ninput wall: Wall\nlet ratio = min(wall_stability(wall))")
    low, high = 10, 400
    forces = [low + (high - low) * n / 400 for n in range(401)]
    ratios = rules.eval("ratio", [{"wall": wall | {"loads": [DEAD | {"force": F}]}} for F in forces])
    force = next(F for F, each in zip(forces, ratios, strict=True) if each.values["ratio"].value < 1)
    wall["loads"] = [DEAD | {"force": force - 0.5}]
    certain = {"V_tan_phi": 0, "sd_ground": 0, "least_surcharge": False}
    assert beta("beta_ground", wall, **certain) == pytest.approx(1.645, abs=0.1)
    assert beta("beta_ground", wall, unit_weights="expected", **certain) == pytest.approx(0, abs=0.15)


def test_normal_force_takes_its_part_of_the_resistance():
    """M / M_Rd + N / N_Rd is 0.25 + 0.25 on a wall too stiff for a second-order effect."""
    wall = clamped(loads=[DEAD | {"normal": 100}]) | {"EI": 5e7}
    found = beta("beta_wall", wall, M_Rd=200, N_Rd=400, V_model=0.2)
    assert found == pytest.approx(lognormal_beta(2, 1, 0.2), abs=0.01)


def test_an_anchor_with_a_spacing_is_as_reliable_as_the_same_for_each_metre():
    """Hinged at the toe, it takes all of a force at its level, also beyond its capacity."""
    hinge = {"name": "hinge", "kind": "rigid", "level": -5}
    tie = {"name": "tie", "kind": "anchor", "level": 0, "side": "left", "EA": 1e5, "length": 10}
    wall = clamped(loads=[DEAD]) | {"supports": [hinge, tie | {"spacing": 2.5, "capacity": 46}]}
    found = beta("beta_support", wall, F_Rd=1000, F_Rd_one=100, V_model=0.2)
    assert found == pytest.approx(lognormal_beta(46 / 2.5 / 11.5, 1, 0.2), abs=0.01)
