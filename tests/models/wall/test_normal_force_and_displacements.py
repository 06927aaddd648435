import math

import pytest
from hypothesis import given, settings

from voorschrift.models.wall import Load, Prestress, Section, Support, analyse, stability
from walls import SAND, bare_beam, dry_wall, walls

EI = 50000
EULER = math.pi**2 * EI / 10**2
HINGES = [Support(str(level), "rigid", level, (1,)) for level in (0, -10)]
CLAMP = Support("clamp", "rigid", -10, (1, 2), holds_rotation=True)


def pressed(force, **more):
    return Load("deck", (1,), normal=force, **more)


@pytest.mark.parametrize("sideways", [0, 0.01])
@pytest.mark.parametrize(
    ("supports", "load", "limit"),
    [
        (HINGES, {}, EULER),
        ([CLAMP._replace(stages=(1,))], {}, EULER / 4),
        ([CLAMP._replace(stages=(1,))], None, 7.837 * EI / 10**2),  # Greenhill's column, under its own weight
    ],
)
def test_a_column_buckles_at_the_load_of_euler(supports, load, limit, sideways):
    def column(share):
        normal = pressed(0, normal_toe=share * limit) if load is None else pressed(share * limit)
        return bare_beam(supports, [normal, Load("nudge", (1,), force=sideways, level=-4)])

    assert analyse(column(0.995))[0].stable
    assert stability(column(0.995))[0] > 1
    for share in (1.005, 3, 4.5, 50):
        (result,) = analyse(column(share))
        assert (result.stable, result.moment, stability(column(share))) == (False, math.inf, [0])


@pytest.mark.parametrize(("share", "grows"), [(0.6, math.tan), (-0.6, math.tanh)])
def test_a_normal_force_changes_the_moment_and_not_the_horizontal_force(share, grows):
    (result,) = analyse(bare_beam(HINGES, [pressed(share * EULER), Load("push", (1,), force=20, level=-5)]))
    u = math.pi / 2 * math.sqrt(abs(share))
    assert result.moment == pytest.approx(20 * 10 / 4 * grows(u) / u, rel=1e-4)
    assert (result.shear, result.normal) == pytest.approx((10, max(share, 0) * EULER))


def test_a_normal_force_acts_on_what_earlier_stages_displaced():
    loads = [Load("push", (1, 2), force=5, level=0), Load("deck", (2,), normal=EULER / 8)]
    u = math.pi / 2 * math.sqrt(0.5)
    assert analyse(bare_beam([CLAMP], loads, stages=2))[1].moment == pytest.approx(
        50 * math.tan(u) / u, rel=1e-4
    )


def test_a_normal_force_runs_straight_between_top_grounds_and_toe():
    load = pressed(100, normal_left=40, normal_toe=5, factor=2)
    lines = analyse(dry_wall(loads=(load,)))[0].lines
    assert lines.normal[0, [0, 15, 30, 80]] == pytest.approx([200, 140, 80, 30])


@settings(max_examples=25)
@given(walls())
def test_a_slight_normal_force_changes_nothing(wall):
    slight = Load("deck", tuple(stage.number for stage in wall.stages), normal=1e-6)
    for plain, found in zip(analyse(wall), analyse(wall._replace(loads=(*wall.loads, slight))), strict=True):
        if plain.displacement > -wall.toe / 10:
            break
        assert found.moment == pytest.approx(plain.moment, rel=1e-4)


def test_the_top_is_held_at_its_total_displacement():
    wall = bare_beam([CLAMP], [], stages=2)
    stages = tuple(
        x._replace(top_displacement=top) for x, top in zip(wall.stages, (0.03, -0.01), strict=True)
    )
    results = analyse(wall._replace(stages=stages))
    assert [x.lines.displacement[0, 0] for x in results] == pytest.approx([0.03, -0.01], rel=1e-5)
    assert [x.moment for x in results] == pytest.approx(
        [3 * EI * top / 10**2 for top in (0.03, 0.01)], rel=1e-4
    )


def test_a_wall_goes_along_with_soil_that_tilts_as_a_whole():
    wall = dry_wall(dug=[3, 3, 3])
    tilted = [stage._replace(soil_displacement=((0, 0.05), (-10, 0.01))) for stage in wall.stages[1:]]
    first, *later = analyse(wall._replace(stages=(wall.stages[0], *tilted)))
    for result in later:
        moved = result.lines.displacement - first.lines.displacement
        assert moved == pytest.approx(0.05 + 0.004 * first.lines.level, abs=1e-7)


def test_creep_divides_the_stiffness():
    wall = bare_beam([CLAMP._replace(stages=(1,))], [Load("push", (1,), force=6, level=0)])
    (result,) = analyse(wall._replace(sections=(Section(EI, creep=0.6),)))
    assert result.displacement == pytest.approx(1.6 * 6 * 10**3 / (3 * EI), rel=1e-5)


def test_anchors_with_a_spacing_are_spread_over_it():
    common = Support("tie", "anchor", 0, (1, 2, 3), side="right", length=10)
    spread = common._replace(EA=1e5, capacity=24, prestress=(Prestress(1, 10),))
    spaced = common._replace(
        spacing=2.5, EA_each=2.5e5, capacity_each=60, prestress=(Prestress(1, force_each=25),)
    )
    for_a_metre, for_each = (
        analyse(dry_wall(dug=[2, 3, 5], soil=SAND, supports=(x,))) for x in (spread, spaced)
    )
    assert [x.supports[0].at_capacity for x in for_each] == [False, False, True]
    for one, other in zip(for_a_metre, for_each, strict=True):
        assert (other.moment, other.supports[0].force) == pytest.approx((one.moment, one.supports[0].force))
        assert other.supports[0].force_each == pytest.approx(2.5 * one.supports[0].force)
        assert one.supports[0].force_each is None
