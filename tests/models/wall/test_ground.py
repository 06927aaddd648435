"""Sloping ground and strips, against closed forms and against a search of all planes."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from voorschrift.models.wall import Layer, Load, WallError, analyse, earth_pressures
from walls import SAND, between, dry_wall, with_ground

ROUGH = SAND._replace(delta=15)


def behind(wall):
    return earth_pressures(wall)[-1][1]


def strip(pressure, *distances):
    return Load("strip", (1,), right=pressure, strip=tuple((distance, 1) for distance in distances))


def coulomb(phi, delta, slope):
    """The horizontal Ka; Kp with phi and delta negated."""
    phi, delta, slope = map(math.radians, (phi, delta, slope))
    root = math.sqrt(math.sin(phi + delta) * math.sin(phi - slope) / (math.cos(delta) * math.cos(slope)))
    return math.cos(phi) ** 2 / (1 + math.copysign(root, phi)) ** 2


@pytest.mark.parametrize("slope", [-28, -20, -5, 10, 20])
def test_an_endless_slope_has_the_coefficients_of_coulomb(slope):
    found = behind(with_ground(dry_wall(soil=ROUGH), right=((370, 370 * math.tan(math.radians(slope))),)))
    for line, sign in ((found.active, 1), (found.passive, -1)):
        expected = -18 * found.level * coulomb(sign * 30, sign * 15, slope)
        assert line == pytest.approx(expected, rel=2e-3, abs=0.02)


def test_a_level_slope_is_level_ground():
    level = with_ground(dry_wall(soil=ROUGH))
    for relief in (((3, 0), (8, 0)), ((3, 0), (8, 1e-7))):
        sloping = with_ground(level, left=relief, right=relief)
        assert analyse(sloping)[0].moment == pytest.approx(analyse(level)[0].moment, rel=1e-4)


def test_a_strip_that_is_wide_enough_is_a_uniform_load():
    wide, uniform = (
        with_ground(dry_wall(soil=ROUGH, loads=(load,))) for load in (strip(20, 0, 500), strip(20))
    )
    assert behind(wide).active == pytest.approx(behind(uniform).active, rel=1e-3)
    assert behind(wide).passive == pytest.approx(behind(uniform).passive, rel=1e-3)
    assert analyse(wide)[0].stability == pytest.approx(analyse(uniform)[0].stability, rel=1e-4)
    assert analyse(wide)[0].moment == pytest.approx(analyse(uniform)[0].moment, rel=0.005)


def test_strips_add_up():
    parts, whole = (
        behind(with_ground(dry_wall(loads=loads)))
        for loads in [(strip(10, 1, 4), strip(20, 1, 2), strip(20, 2, 4)), (strip(30, 1, 4),)]
    )
    assert np.array(parts) == pytest.approx(np.array(whole), rel=2e-3, abs=0.02)


def test_a_strip_spreads_as_boussinesq_says():
    """It rises from 0 at 1 m to 30 kPa at 14 m, and so runs past the wall's length of 10 m."""
    load = Load("heap", (1,), right=30, strip=((1, 0), (14, 1)))
    found = behind(with_ground(dry_wall(loads=(load,))))
    for cell in (20, 50, 99):
        z = -found.level[1, cell]

        def spread(weight, z=z):
            return quad(lambda x: 60 / math.pi * (x - 1) / 13 * weight(x) * z / (x * x + z * z) ** 2, 1, 14)[
                0
            ]

        assert found.stress[1, cell] - 18 * z == pytest.approx(spread(lambda x, z=z: z * z), rel=1e-3)
        across = spread(lambda x: x * x * max(1, 2 - x / 10))
        assert found.neutral[1, cell] - 9 * z == pytest.approx(across, rel=1e-3)


def worst_plane(wall, level, sense):
    """Slices of 2 cm over each of many planes, in dry soils of one weight, from a ground at 0."""
    (load,), relief = wall.loads, wall.stages[0].right.relief
    x = np.arange(0.01, 90, 0.02)
    ground = np.interp(x, *zip((0, 0), *relief, strict=True))
    pressure = np.where((x > load.strip[0][0]) & (x < load.strip[1][0]), load.right, 0)
    upper, lower = wall.soils

    def forces(degrees):
        angle = np.radians(degrees)[:, None]
        plane = level + x * np.tan(angle)
        inside = np.logical_and.accumulate(plane < ground, axis=1)
        total = np.where(inside[:, -1], np.inf, 0)
        for soil, own in ((upper, plane > wall.layers[1].top), (lower, plane <= wall.layers[1].top)):
            phi, delta, a = sense * np.radians(soil.phi), sense * np.radians(soil.delta), angle[:, 0]
            weight, width = (
                0.02 * (part * inside * own).sum(axis=1) for part in (18 * (ground - plane) + pressure, 1)
            )
            lean = np.cos(a + phi + delta)
            force = (
                (weight * np.sin(a + phi) + sense * soil.c * width * np.cos(phi) / np.cos(a))
                * np.cos(delta)
                / lean
            )
            total += np.where((width > 0) & (lean <= 0), np.inf, sense * force)
        return total

    degrees = np.arange(-50.1, 55, 0.5) if sense > 0 else np.arange(10.1, 80, 0.5)
    near = degrees[forces(degrees).argmin()] + np.arange(-0.5, 0.5, 0.02)
    return max(0, sense * forces(near).min())


@st.composite
def rough_walls(draw):
    distances = np.cumsum([draw(between(0.5, 5)) for _ in range(4)]).tolist()
    start = draw(st.integers(0, 5))
    soils = tuple(
        SAND._replace(name=name, phi=draw(between(17, 30)), delta=draw(between(0, 12)), c=draw(between(0, 4)))
        for name in "ab"
    )
    wall = dry_wall(loads=(strip(draw(between(0, 80)), start, start + draw(st.integers(1, 4))),))
    wall = wall._replace(soils=soils, layers=(Layer(0, "a"), Layer(draw(between(-8, -1)), "b")))
    return with_ground(wall, right=tuple((distance, draw(between(-3, 3))) for distance in distances))


@settings(max_examples=6)
@given(rough_walls())
def test_the_search_finds_the_worst_of_all_planes(wall):
    found = behind(wall)
    for cell in (33, 71):
        for line, sense in ((found.active_force, -1), (found.passive_force, 1)):
            expected = worst_plane(wall, found.level[1, cell], sense)
            assert line[1, cell] == pytest.approx(expected, rel=0.02, abs=0.5)


def test_an_initial_stage_leaves_the_wall_at_rest_under_a_strip():
    wall = with_ground(dry_wall(dug=[0, 0], loads=(strip(10, 2, 5)._replace(stages=(1, 2)),)))
    at_rest = analyse(wall._replace(initial_stage=True))
    assert max(x.displacement for x in at_rest) < 0.1 * analyse(wall)[0].displacement


def test_coarse_parts_change_nothing_where_the_pressure_is_in_step_with_the_stress():
    wall = with_ground(dry_wall(soil=ROUGH))
    assert analyse(wall._replace(coarse=True))[0].moment == pytest.approx(analyse(wall)[0].moment, rel=1e-3)


def test_coefficients_cannot_take_a_slope_or_a_strip():
    wall = dry_wall()
    sloping = wall.stages[0]._replace(left=wall.stages[0].left._replace(relief=((5, -1),)))
    for each, hand in [
        (wall._replace(stages=(sloping,)), "left"),
        (dry_wall(loads=(strip(9, 1, 2),)), "right"),
    ]:
        with pytest.raises(WallError, match=f"stage 1, {hand}: sloping ground and strip loads need"):
            analyse(each)
