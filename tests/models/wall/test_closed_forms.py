import math

import numpy as np
import pytest
from scipy.optimize import brentq

from voorschrift.models.wall import (
    Layer,
    Load,
    Prestress,
    Side,
    SolverError,
    Stage,
    Support,
    analyse,
    batch,
    stability,
)
from voorschrift.models.wall.coefficients import branches, coefficients, koetter, mueller_breslau
from voorschrift.models.wall.tables import described
from walls import DRY, SAND, bare_beam, dry_wall

EI, K = 50000, 4000
# So heavy and strong that it stays elastic: with a surcharge, a linear spring on each side.
ELASTIC = SAND._replace(k=(K / 2,), coefficients="manual", Ka=0, K0=1, Kp=100)
BEDDING = Load("bedding", (1,), left=1000, right=1000)
WAVE_NUMBER = (K / (4 * EI)) ** 0.25
ANCHOR = Support("anchor", "anchor", 0, (1,), side="right", EA=2e5, length=10)


def coefficients_of(soil):
    return coefficients(described([dry_wall(soil=soil)]).soils)[:, 0]


def test_a_long_beam_on_springs_under_a_force_in_the_middle():
    loads = (BEDDING, Load("force", (1,), force=100, level=-25))
    (result,) = analyse(dry_wall(length=50, dug=[0], soil=ELASTIC, EI=EI, loads=loads))
    x = WAVE_NUMBER * np.abs(result.lines.level + 25)
    displacement = 100 * WAVE_NUMBER / (2 * K) * np.exp(-x) * (np.cos(x) + np.sin(x))
    moment = 100 / (4 * WAVE_NUMBER) * np.exp(-x) * (np.cos(x) - np.sin(x))
    assert result.lines.displacement == pytest.approx(displacement, abs=1e-3 * displacement.max())
    assert result.lines.moment == pytest.approx(moment, abs=1e-3 * moment.max())
    assert result.shear == pytest.approx(50)


def test_a_clockwise_moment_on_the_top_of_a_long_beam_moves_it_to_the_right():
    loads = (BEDDING, Load("moment", (1,), moment=80, level=0))
    (result,) = analyse(dry_wall(length=40, dug=[0], soil=ELASTIC, EI=EI, loads=loads))
    assert result.lines.displacement[0, 0] == pytest.approx(2 * 80 * WAVE_NUMBER**2 / K, rel=1e-3)
    assert result.moment == pytest.approx(80)


def test_a_beam_that_is_clamped_at_its_toe():
    clamp = Support("clamp", "rigid", -10, (1,), holds_rotation=True)
    (result,) = analyse(bare_beam([clamp], [Load("force", (1,), force=6, level=0)]))
    assert result.displacement == pytest.approx(6 * 10**3 / (3 * EI), rel=1e-5)
    assert (result.moment, result.supports[0].force, result.supports[0].moment) == pytest.approx(
        (60, -6, -60)
    )


def test_a_spring_support_gives_way_and_turns():
    spring = Support("spring", "spring", -10, (1,), stiffness=300, rotation_stiffness=4000)
    (result,) = analyse(bare_beam([spring], [Load("force", (1,), force=6, level=0)]))
    assert result.displacement == pytest.approx(6 * 10**3 / (3 * EI) + 6 / 300 + 60 / 4000 * 10)


def test_water_between_two_supports():
    wall = bare_beam([Support(str(level), "rigid", level, (1,)) for level in (0, -10)], [])
    (result,) = analyse(wall._replace(stages=(Stage(1, Side(-20, DRY), Side(-20, 0)),), gamma_water=10))
    assert result.moment == pytest.approx(100 * 10**2 / (9 * math.sqrt(3)), rel=1e-3)
    assert [each.force for each in result.supports] == pytest.approx([500 / 3, 1000 / 3], rel=1e-3)


def test_an_anchor_is_jacked_then_springs_yields_and_goes_slack():
    """Beside a spring of 1000 kN/m2 at the top of a beam that is hinged at its toe."""
    stages, share = (1, 2, 3, 4, 5), math.cos(math.radians(60))
    anchor = ANCHOR._replace(stages=stages, angle=60, EA=4e4, capacity=100, prestress=(Prestress(1, 40),))
    others = [Support("spring", "spring", 0, stages, stiffness=1000), Support("hinge", "rigid", -10, stages)]
    pulls = [Load("pull", (n,), force=-force, level=0) for n, force in enumerate([0, 20, 100, 60, -50], 1)]
    results = analyse(bare_beam([anchor, *others], pulls, stages=5))
    horizontal = [20, 20 + 20 / 2, 50, 50 - 40 / 2, 0]  # the anchor is as stiff as the spring
    assert [result.supports[0].force * share for result in results] == pytest.approx(horizontal)
    assert [result.supports[0].at_capacity for result in results] == [False, False, True, False, False]


def pulled(anchor, forces):
    """The anchor's force beside a spring of 1000 kN/m2, at the top of a beam that is hinged at its toe."""
    stages = tuple(range(1, len(forces) + 1))
    others = [Support("spring", "spring", 0, stages, stiffness=1000), Support("hinge", "rigid", -10, stages)]
    pulls = [Load("pull", (n,), force=-force, level=0) for n, force in enumerate(forces, 1)]
    results = analyse(bare_beam([anchor._replace(stages=stages), *others], pulls, stages=len(forces)))
    return [result.supports[0].force for result in results]


def test_a_slack_anchor_has_no_gap_to_close():
    assert pulled(ANCHOR._replace(EA=1e4), [-50, -10]) == pytest.approx([0, 40 / 2])


def test_prestress_acts_in_full_and_the_capacity_holds_from_the_next_stage():
    anchor = ANCHOR._replace(capacity=30, prestress=(Prestress(1, 80),))
    assert pulled(anchor, [100, 100]) == pytest.approx([80, 30])


def test_an_acting_width_scales_the_whole_wall_with_its_supports():
    anchor = ANCHOR._replace(stages=(1, 2, 3), capacity=45, prestress=(Prestress(1, 10),))
    spring = Support("spring", "spring", -2, (2, 3), stiffness=500, rotation_stiffness=900)
    wall = dry_wall(dug=[2, 4, 6], supports=(anchor, spring))
    narrow = wall._replace(sections=(wall.sections[0]._replace(acting_width=0.7),))
    for whole, part in zip(analyse(wall), analyse(narrow), strict=True):
        assert part.displacement == pytest.approx(whole.displacement)
        assert [x.force for x in part.supports] == pytest.approx([0.7 * x.force for x in whole.supports])
        assert [x.at_capacity for x in part.supports] == [x.at_capacity for x in whole.supports]


def test_a_support_counts_from_where_the_wall_stood_when_it_was_put_in():
    first, second = analyse(dry_wall(dug=[3, 3], supports=(ANCHOR._replace(stages=(2,)),)))
    assert second.supports[0].force == pytest.approx(0, abs=1e-6)
    assert second.moment == pytest.approx(first.moment)


def test_an_anchored_wall_loses_equilibrium_at_the_length_of_free_earth_support():
    def unbalance(depth):
        return 3 * depth**2 / 2 * (5 + 2 * depth / 3) - (5 + depth) ** 3 / 9

    length = 5 + brentq(unbalance, 0.1, 10)
    shorter, exact, longer = (
        dry_wall(length=length + extra, dug=[5], supports=(ANCHOR,)) for extra in (-0.005, 0, 0.005)
    )
    assert stability(exact) == pytest.approx([1], abs=1e-3)
    assert not analyse(shorter)[0].stable
    force = 18 * (length**2 / 3 - 3 * (length - 5) ** 2) / 2
    assert analyse(longer)[0].supports[0].force == pytest.approx(force, rel=0.01)


def test_a_cantilever_in_clay_carries_the_load_of_a_rigid_pile():
    """With the same resistance p all along, a force at the top reaches (sqrt(2) - 1) p L."""
    clay = SAND._replace(gamma_dry=0, phi=0, c=10)
    wall = dry_wall(dug=[0], soil=clay, loads=(Load("force", (1,), force=50, level=0),))
    assert stability(wall) == pytest.approx([(math.sqrt(2) - 1) * 20 * 10 / 50], rel=1e-3)


def test_after_a_collapse_no_stage_has_a_result():
    results = analyse(dry_wall(dug=[2, 8, 2]))
    assert [result.stable for result in results] == [True, False, False]
    assert results[2].stability > 1
    assert results[2].moment == results[2].shear == results[2].displacement == math.inf


def test_a_support_below_the_toe_or_ground_below_it_is_no_equilibrium():
    assert stability(dry_wall(supports=(ANCHOR._replace(level=-11),))) == [0]
    assert not analyse(dry_wall(dug=[12]))[0].stable


def test_a_solver_that_fails_is_not_taken_for_a_collapse(monkeypatch):
    monkeypatch.setattr(batch, "MOST_STEPS", 1)
    with pytest.raises(SolverError, match="stage 1 has an equilibrium"):
        analyse(dry_wall())


def test_with_a_history_only_the_stage_itself_has_the_other_values():
    strong = dry_wall(dug=[4.2, 3])
    weak = strong._replace(soils=(SAND._replace(phi=20),))
    assert [result.stable for result in analyse(weak)] == [False, False]
    assert [result.stable for result in analyse(weak, strong)] == [False, True]


def test_soil_above_the_top_weighs_as_a_surcharge():
    for method in ("Ka_K0_Kp", "c_phi_delta"):
        sides = [Side(level, DRY, method=method) for level in (-3, 0, 1)]
        loaded = dry_wall(loads=(Load("fill", (1,), right=18),))._replace(stages=(Stage(1, *sides[:2]),))
        buried = dry_wall()._replace(stages=(Stage(1, sides[0], sides[2]),), layers=(Layer(1, "sand"),))
        assert analyse(buried)[0].moment == pytest.approx(analyse(loaded)[0].moment)


@pytest.mark.parametrize("method", [koetter, mueller_breslau])
def test_a_smooth_wall_has_the_coefficients_of_rankine(method):
    assert method(30, 0) == pytest.approx((1 / 3, 3))
    assert method(0, 0) == (1, 1)


def test_wedges_in_one_soil_give_the_coefficients_of_mueller_breslau():
    wall = dry_wall(soil=SAND._replace(delta=20))
    sides = [side._replace(method="c_phi_delta") for side in wall.stages[0][1:3]]
    lines = analyse(wall._replace(stages=(Stage(1, *sides),)))[0].lines
    active, passive = mueller_breslau(30, 20)
    assert lines.active_right == pytest.approx(-18 * lines.level * active, rel=1e-3, abs=1e-6)
    assert lines.passive_right == pytest.approx(-18 * lines.level * passive, rel=1e-3, abs=1e-6)


def test_overconsolidation_raises_k0_by_the_grain():
    assert coefficients_of(SAND._replace(phi=20, OCR=4, grain="coarse"))[1] == pytest.approx(
        0.658 * 2, rel=1e-3
    )
    assert coefficients_of(SAND._replace(phi=20, OCR=4))[1] == pytest.approx(0.658 * 4**0.342, rel=1e-3)


def test_manual_coefficients_follow_a_change_in_phi():
    soil = SAND._replace(coefficients="manual", Ka=1 / 3, K0=0.5, Kp=3, K_phi=30, K_delta=0, phi=20)
    assert coefficients_of(soil) == pytest.approx(coefficients_of(SAND._replace(phi=20)))


def test_secant_moduli_become_slopes():
    soil = SAND._replace(k=(20000, 10000, 5000))
    assert branches(described([dry_wall(soil=soil)]).soils)[1] == pytest.approx(
        [20000, 0.3 / (0.8 / 1e4 - 0.5 / 2e4), 0.2 / (1 / 5e3 - 0.8 / 1e4)]
    )


@pytest.mark.parametrize(
    ("changes", "delta"),
    [
        ({"phi": 33}, 16.6),
        ({"phi": 36}, 17.2),
        ({"phi": 33, "passive_delta_capped": False}, 20),
        ({"phi": 28, "passive_delta_cap": 15}, 15),
    ],
)
def test_wedges_cap_the_passive_delta(changes, delta):
    wall = dry_wall(soil=SAND._replace(delta=20, **changes))
    sides = [side._replace(method="c_phi_delta") for side in wall.stages[0][1:3]]
    lines = analyse(wall._replace(stages=(Stage(1, *sides),)))[0].lines
    passive = mueller_breslau(changes["phi"], delta)[1]
    assert lines.passive_right[1, -1] == pytest.approx(180 * passive, rel=1e-3)
