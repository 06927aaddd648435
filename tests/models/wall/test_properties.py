"""What must hold for every wall."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from voorschrift.models.wall import Layer, analyse, stability
from walls import between, mirrored, walls

QUICK = settings(max_examples=30)


def standing(wall, **options):
    results = [result for result in analyse(wall, **options) if result.stable]
    assume(results)
    return results


@QUICK
@given(walls())
def test_forces_and_moments_balance(wall):
    upper, lower = wall.sections
    for result in standing(wall):
        lines = result.lines
        width = np.where(lines.level.mean(axis=0) > upper.bottom, 1, lower.acting_width)
        pressure = lines.earth_left + lines.water_left - lines.earth_right - lines.water_right
        from_ground = pressure * width * (lines.level[0] - lines.level[1]) / 2
        points = wall.point_loads_in(result.stage)
        points += [(each.support.level, each.horizontal, each.moment) for each in result.supports]
        force = from_ground.sum() + sum(force for _, force, _ in points)
        moment = (from_ground * lines.level).sum() + sum(level * f + m for level, f, m in points)
        assert (force, moment) == pytest.approx((0, 0), abs=1e-6 * np.abs(from_ground).sum() * -wall.toe)


@QUICK
@given(walls())
def test_pressures_and_support_forces_stay_within_their_bounds(wall):
    for result in standing(wall):
        lines = result.lines
        earth = np.array([lines.earth_left, lines.earth_right])
        assert np.all(earth >= np.array([lines.active_left, lines.active_right]) - 1e-9)
        assert np.all(earth <= np.array([lines.passive_left, lines.passive_right]) + 1e-9)
        for each in result.supports:
            if each.support.is_axial:
                assert each.horizontal >= 0
                jacked = [x.force for x in each.support.prestress if x.stage == result.stage.number]
                assert each.force <= (jacked[0] if jacked else each.support.capacity or np.inf) + 1e-9


@QUICK
@given(walls())
def test_a_mirrored_wall_gives_the_mirrored_result(wall):
    for one, other in zip(analyse(wall), analyse(mirrored(wall)), strict=True):
        assert (one.stable, one.stability) == (other.stable, pytest.approx(other.stability))
        if one.stable:
            assert one.lines.moment == pytest.approx(-other.lines.moment, abs=1e-5 * one.moment)
            assert one.lines.displacement == pytest.approx(
                -other.lines.displacement, abs=1e-5 * one.displacement
            )
            assert one.mobilised == pytest.approx(other.mobilised)
            assert one.passive_side != other.passive_side


@QUICK
@given(walls())
def test_halving_the_elements_changes_the_moment_by_under_half_a_percent(wall):
    for coarse, fine in zip(standing(wall), standing(wall, refinement=2), strict=False):
        assert coarse.moment == pytest.approx(fine.moment, rel=0.005)


@QUICK
@given(walls(), st.sampled_from([1e-2, 1e-4, 1e-6]))
def test_the_solver_finds_the_equilibrium_right_up_to_collapse(wall, margin):
    def surplus(factor):
        return min(stability(wall._replace(passive_factor=factor))) - 1 - margin

    assume(surplus(0.1) < 0 < surplus(10))
    factor = brentq(surplus, 0.1, 10, xtol=1e-10)
    assert all(result.stable for result in analyse(wall._replace(passive_factor=factor)))


@QUICK
@given(walls(), between(0.01, 0.99))
def test_splitting_a_layer_changes_nothing_however_thin_the_part(wall, share):
    last = wall.layers[-1]
    top = last.top + (wall.toe - last.top) * share
    split = wall._replace(layers=(*wall.layers, Layer(top, last.soil), Layer(top - 1e-7, last.soil)))
    for one, other in zip(standing(wall), standing(split), strict=False):
        assert one.moment == pytest.approx(other.moment, rel=0.002)
