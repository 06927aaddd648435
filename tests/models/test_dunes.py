import csv

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support import reference_data
from voorschrift.models import dunes
from voorschrift.models.dunes import Beds, Profile, ProfileError

REFERENCE = [(-250, 15), (-24.375, 15), (5.625, 3), (55.725, 0), (230.625, -3), (2780.625, -20)]
STORM = (5, 9, 14, 225e-6)


def beds(points):
    return Beds.of([Profile.through(*np.transpose(points))])


def between(low, high):
    return st.integers(0, 1000).map(lambda share: low + (high - low) * share / 1000)


storms = st.tuples(between(3.5, 7), between(3, 12), between(12, 20), between(150e-6, 400e-6))


@st.composite
def coasts(draw):
    """Dune rows and valleys, then a beach with banks and channels."""
    land = draw(st.lists(between(2, 18), min_size=2, max_size=6))
    sea = [draw(between(-3, 3)) - 0.9 * at for at in range(8)]
    z = [16, 16, *land, *sea, -20]
    widths = [900, *(draw(between(12, 90)) for _ in z[3:]), 3000]
    return np.column_stack([np.cumsum([-1100, *widths]), z])


def test_morphans_valid_rows_are_met_in_one_call():
    with reference_data("dunes/morphan_results.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "Valid"]
    points = [
        np.array(REFERENCE)
        if row["profile"] == "reference"
        else np.loadtxt(reference_data(f"dunes/profiles/{row['profile']}.csv"), delimiter=",", skiprows=1)
        for row in rows
    ]
    coast = Beds.of([Profile.through(*each.T) for each in points])
    h, Hs, Tp, D50, A, x_R0, x_R = (
        np.array([float(row[name]) for row in rows]) for name in ("h", "Hs", "Tp", "D50", "A", "x_R0", "x_R")
    )
    face = dunes.erode(coast, h, Hs, np.clip(Tp, 12, 20), D50).face
    assert len(rows) == 22
    assert face.volume == pytest.approx(A, abs=0.05)
    assert face.top == pytest.approx(x_R0, abs=0.05)
    assert dunes.face_for_volume(coast, h, 1.25 * face.volume).top == pytest.approx(x_R, abs=0.1)


@given(coasts(), storms)
def test_sand_is_conserved_and_moves_only_seaward(points, storm):
    profile = Profile.through(*points.T)
    erosion = dunes.erode(Beds.of([profile]), *storm)
    assume(not erosion.face.short_landward[0] and erosion.face.volume[0] > 0)
    x, z = dunes.outline(profile, *storm, foot=erosion.face.foot[0], toe=erosion.toe[0])
    grid = np.linspace(x[0], x[-1], 40_001)
    middles = (grid[1:] + grid[:-1]) / 2
    bed, shape = np.interp(middles, *points.T), np.interp(middles, x, z)
    passing = np.cumsum((bed - shape) * np.diff(grid))
    assert passing[-1] == pytest.approx(erosion.left_over[0], abs=0.01)
    assert passing.min() > -0.01
    above = np.maximum(bed - np.maximum(shape, storm[0]), 0) @ np.diff(grid)
    behind_toe = points[points[:, 0] > x[-1], 1].max() > storm[0] or z[-1] > storm[0]
    assert behind_toe or erosion.face.volume[0] == pytest.approx(above, abs=0.01)


@given(coasts(), storms, between(-1e5, 1e5), between(-2, 2))
def test_shifting_a_profile_shifts_the_result(points, storm, along, up):
    assume(np.abs(points[:, 1] - storm[0]).min() > 1e-6)
    here = dunes.erode(beds(points), *storm).face
    there = dunes.erode(beds(points + np.array([along, up])), storm[0] + up, *storm[1:]).face
    assert there.top - along == pytest.approx(here.top, abs=1e-4)
    assert there.volume == pytest.approx(here.volume, abs=1e-3)


@given(coasts(), storms, st.lists(between(-400, 900), max_size=40))
def test_extra_points_on_a_straight_stretch_change_nothing(points, storm, extra):
    assume(np.abs(points[:, 1] - storm[0]).min() > 1e-6)
    x = np.union1d(points[:, 0], np.array(extra) + 1e-4)

    def results(coast):
        face = dunes.erode(coast, *storm).face
        final = dunes.face_for_volume(coast, storm[0], 1.25 * face.volume)
        place = dunes.place_boundary_profile(coast, storm[0], final.foot, 4, 3, 1, 2)
        return np.concatenate([face.volume, face.top, final.top, place.seaward_toe])

    dense = np.column_stack([x, np.interp(x, *points.T)])
    assert results(beds(dense)) == pytest.approx(results(beds(points)), abs=1e-4)


@given(between(12, 25), between(15, 60), storms, between(0, 0.5), between(0.8, 1))
def test_on_a_plain_dune_a_higher_surge_or_finer_sand_never_erodes_less(crest, run, storm, rise, finer):
    dune = beds([(-900, crest), (-run, crest), (0, 3), *REFERENCE[3:]])
    h, Hs, Tp, D50 = storm
    face = dunes.erode(dune, [h, h + rise, h], Hs, Tp, [D50, D50, finer * D50]).face
    assert face.top[1:].max() <= face.top[0] + 1e-8
    assert face.volume[2] >= face.volume[0] - 1e-7


@settings(max_examples=15)
@given(st.lists(st.tuples(coasts(), storms), min_size=2, max_size=4))
def test_a_row_does_not_depend_on_its_neighbours(cases):
    together = Beds.of([Profile.through(*points.T) for points, _ in cases])
    tops = dunes.erode(together, *np.transpose([storm for _, storm in cases])).face.top
    assert tops == pytest.approx([dunes.erode(beds(p), *storm).face.top[0] for p, storm in cases], abs=1e-6)


def test_a_storm_within_one_long_segment_beside_a_profile_of_many_points():
    slope, storm = [(-400, 13), (800, -11)], (5, 2, 12, 225e-6)
    both = Beds.of([Profile.through(*np.transpose(points)) for points in (slope, REFERENCE)])
    assert dunes.erode(both, *storm).toe[0] == pytest.approx(dunes.erode(beds(slope), *storm).toe[0])


@given(coasts(), between(3.5, 7), between(2.5, 8), between(-250, 0))
def test_the_boundary_profile_stands_at_the_first_place_where_it_fits(points, level, height, foot):
    def sticks_out(toe):
        corners = toe - np.array([3 + 3 * height, 3 + height, height, 0])
        x = np.union1d(corners, np.clip(points[:, 0], corners[0], toe))
        return (
            np.interp(x, corners, level + np.array([0, height, height, 0])) - np.interp(x, *points.T)
        ).max()

    place = dunes.place_boundary_profile(beds(points), level, foot, height, 3, 1, 2)
    toe = place.seaward_toe[0]
    assert place.fits[0]
    assert toe <= foot
    assert sticks_out(toe) < 1e-7
    assert all(sticks_out(other) > -1e-9 for other in np.arange(toe + 0.01, foot, 1.7))


@settings(max_examples=25)
@given(coasts(), between(3.5, 7), between(2.5, 14), between(-250, 0))
def test_the_margins_are_where_the_boundary_profile_stops_fitting(points, level, height, foot):
    def fits(height, foot):
        return dunes.place_boundary_profile(beds(points), level, foot, height, 3, 1, 2).fits.tolist()

    margins = dunes.boundary_margins(beds(points), level, foot, height, 3, 1, 2)
    assert fits(height + margins.height + [0, 0.003], foot) == [True, False]
    if not np.isnan(margins.position[0]):
        assert fits(height, foot - margins.position + [1e-6, -1e-6]) == [True, False]
    else:
        assert fits(height, points[-1, 0]) == [False]


def test_a_boundary_profile_that_the_survey_cannot_decide():
    place = dunes.place_boundary_profile(beds(REFERENCE), 5, [-230, -245, -100], [4, 4, 11], 3, 1, 2)
    assert place.fits.tolist() == [True, False, False]
    assert place.short_landward.tolist() == [False, True, False]


def test_the_extra_volume_moves_a_face_on_a_flat_crest_by_volume_over_height():
    face = dunes.face_for_volume(beds(REFERENCE), 5, [400, 500, 300, -1, 900], [-np.inf] * 4 + [-80])
    assert face.top[1:3] - face.top[0] == pytest.approx([-10, 10])
    assert face.top[3] == face.waterline[3] == pytest.approx(0.625)
    assert (face.top[4], face.foot[4]) == pytest.approx((-80, -70))


def test_a_bank_cannot_fill_the_trough_landward_of_it():
    shore = [*REFERENCE[:4], (120, -2)]
    low, high = (dunes.erode(beds([*shore, (150, 3), (250, z), (2500, -20)]), *STORM) for z in (3, 4.5))
    assert high.face.volume == pytest.approx(low.face.volume)
    assert 120 < low.toe[0] < 150


def test_the_toe_stops_at_the_edge_of_a_channel():
    erosion = dunes.erode(beds([*REFERENCE[:4], (270, -3), (300, -25), (900, -25)]), *STORM)
    assert (erosion.toe[0], erosion.toe_level[0]) == pytest.approx((270, -3), abs=1e-5)
    assert erosion.left_over[0] > 1


def test_a_high_gentle_beach_is_not_eroded():
    face = dunes.erode(beds([(-100, 12), (-20, 6), (0, 5), (900, 0), (3000, -20)]), *STORM).face
    assert (face.volume[0], face.top[0], face.breach[0]) == (0, 0, False)


def test_a_profile_that_is_too_short_says_on_which_side():
    assert dunes.erode(beds([(-40, 15), *REFERENCE[1:]]), *STORM).face.short_landward[0]
    assert dunes.erode(beds(REFERENCE[2:]), *STORM).face.short_landward[0]
    assert dunes.erode(beds(REFERENCE[:5]), *STORM).short_seaward[0]
    whole = dunes.erode(beds(REFERENCE), *STORM)
    assert not whole.face.short_landward[0]
    assert not whole.short_seaward[0]


def test_the_sand_that_a_storm_asks_for_runs_on_through_a_washout():
    narrow = beds([(-200, 1), (-70, 1), (-50, 9), (-15, 9), *REFERENCE[2:]])
    face = dunes.erode(narrow, np.linspace(3.2, 10, 2000), 6, 12, 250e-6).face
    demand = face.volume + face.shortage
    assert not face.breach[0]
    assert face.washed_through[-1]
    assert np.abs(np.diff(demand)).max() < 2


@pytest.mark.parametrize(
    ("x", "z", "cause"),
    [
        ([], [], "empty"),
        ([0, 0], [3, 3], "too short"),
        ([0, 5, 5, 9], [9, 3, 4, -2], "x = 5 m is doubled, with the heights 3 and 4 m"),
        ([0, 9], [1500, -300], "centimetres"),
        ([0, 9], [np.nan, 0], "finite"),
        ([0, 50, 90], [-9, 12, -1], "not positive seaward"),
    ],
)
def test_points_without_a_plain_meaning_are_refused(x, z, cause):
    with pytest.raises(ProfileError, match=cause):
        Profile.through(x, z)


def test_where_the_survey_ends_under_the_parabola_the_toe_lies_on_it():
    scale, stretch, offset, *_ = dunes.duros_plus_shape(*STORM[1:])
    erosion = dunes.erode(beds([*REFERENCE[:4], (90, -1)]), *STORM)
    depth = scale * (np.sqrt(stretch * (90 - erosion.face.foot[0]) + offset) - np.sqrt(offset))
    assert (erosion.short_seaward[0], erosion.toe[0]) == (True, 90)
    assert erosion.toe_level[0] == pytest.approx(STORM[0] - depth, abs=0.002)
