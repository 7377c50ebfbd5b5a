"""A transom fades with its breadth, and neither a smooth counter nor an appendage is taken for one."""

from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell import Hull, shapes
from michell.geometry import outline_of
from michell.geometry.reforming import without_appendages

INPUTS = Path(__file__).parents[2] / "inputs"
SHIP = shapes.round_bilge(100, 12, 4, transom_ratio=0.4)


def speed_at(froude, hull):
    return froude * np.sqrt(9.80665 * hull.hydrostatics.length)


def tapered(hull, kept, reach=0.5):
    """Bare offsets, whose stern has the share `kept` of its breadth. The taper runs over `reach` of the length."""
    x = hull.stations
    stern = x[hull.half_breadths.any(axis=1)][0]
    factors = np.interp(x, [stern, stern + reach * (x[-1] - stern)], [kept, 1])
    return Hull(x, hull.waterlines, hull.half_breadths * factors[:, None])


def greatest_jump(function, places, halvings):
    """Follow the step that differs most from the next ones down to a point. Return the relative change left there."""
    values = np.array([function(place) for place in places])
    slopes = np.diff(values) / np.diff(places)
    usual = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(slopes, 1, "reflect"), 3), axis=1)
    worst = np.abs((slopes - usual) * np.diff(places)).argmax()
    (low, high), (at_low, at_high) = places[worst : worst + 2], values[worst : worst + 2]
    for _ in range(halvings):
        at_middle = function(middle := (low + high) / 2)
        if abs(at_middle - at_low - usual[worst] * (middle - low)) > abs(
            at_high - at_middle - usual[worst] * (high - middle)
        ):
            high, at_high = middle, at_middle
        else:
            low, at_low = middle, at_middle
    return abs((at_high - at_low - usual[worst] * (high - low)) / at_low)


def test_a_jump_is_found_on_a_slope():
    assert greatest_jump(lambda at: 1 + at**2 - 0.01 * (at > 0.123), np.linspace(0, 1, 21), 10) > 0.009


sterns = given(
    slenderness=st.floats(6, 12),
    transom_ratio=st.floats(0.1, 0.6),
    reach=st.floats(0.3, 1),
    sinkage=st.floats(-0.15, 0.15),
    trim_deg=st.floats(-1, 1),
    froude=st.floats(0.28, 0.6),
)


def total_by_taper(slenderness, transom_ratio, reach, sinkage, trim_deg, froude, **options):
    parent = shapes.round_bilge(40, 40 / slenderness, 1.6, transom_ratio=transom_ratio, stations=61, waterlines=17)

    def total(kept):
        # The draft and the trim change too, so that the path crosses any threshold in those.
        hull = tapered(parent, kept, reach).refloated(
            sinkage=1.6 * sinkage * (1 - kept), trim_deg=trim_deg * (1 - kept)
        )
        return empirical.total_resistance(hull, speed_at(froude, parent), **options).total

    return total


@settings(derandomize=True, deadline=None, max_examples=12)
@sterns
def test_the_thin_ship_total_is_continuous_as_the_stern_narrows_to_a_point(**stern):
    # The least trim divides these few waterlines, which alone moves the total by up to 0.12 %.
    assert greatest_jump(total_by_taper(**stern), np.linspace(0, 1, 26), 12) < 0.002


@settings(derandomize=True, deadline=None, max_examples=3)
@sterns
def test_the_panels_total_is_continuous_as_the_stern_narrows_to_a_point(**stern):
    total = total_by_taper(**stern, method="panel", fineness=0.5)
    assert greatest_jump(total, np.linspace(0, 0.24, 9), 5) < 0.005


@pytest.mark.parametrize("kept", [1e-6, 0.02, 0.05, 0.09, 0.11])
def test_a_narrow_transom_has_drag_in_proportion_and_the_evaluator_agrees(kept):
    hull, whole = tapered(SHIP, kept), empirical.total_resistance(SHIP, 9.4)
    result = empirical.total_resistance(hull, 9.4)
    assert result.transom == pytest.approx(kept * whole.transom, rel=1e-6)
    for parent in (SHIP, tapered(SHIP, 0.01)):
        assert empirical.TotalEvaluator(parent, 9.4)(hull.half_breadths) == pytest.approx(result.total, rel=5e-4)


def test_the_reported_area_fades_from_a_transom_to_a_sternpost():
    shares, whole = np.linspace(0, 0.2, 101), SHIP.hydrostatics.transom_area
    areas = np.array([tapered(SHIP, kept).hydrostatics.transom_area for kept in shares])
    assert not areas[shares < 0.04].any()
    np.testing.assert_allclose(areas[shares > 0.1], whole * shares[shares > 0.1], rtol=1e-9)
    assert np.abs(np.diff(areas)).max() < 0.01 * whole


def behind_empty_stations(hull, gap):
    x = np.append(hull.stations[0] - gap * np.array([2, 1]), hull.stations)
    return Hull(x, hull.waterlines, np.pad(hull.half_breadths, ((2, 0), (0, 0))))


COARSE = pytest.mark.xfail(
    raises=AssertionError,
    reason="A face between two stations is taken for a pointed stern once it is under 5 times as steep as the run",
)


@pytest.mark.parametrize("gap", [0.002, pytest.param(0.6, marks=COARSE)])
def test_a_transom_ahead_of_empty_stations_fades_too(gap):
    hull = behind_empty_stations(SHIP, gap)
    places = np.linspace(0, 0.3, 31)
    assert greatest_jump(lambda kept: empirical.total_resistance(tapered(hull, kept), 9.4).total, places, 12) < 5e-4


@pytest.mark.parametrize(("gap", "kept"), [(0.6, 0.03), (0.6, 0.05), (1.5, 0.06), (1.5, 0.1)])
def test_a_transom_that_is_taken_for_a_point_has_a_warning_whose_mend_restores_it(tmp_path, gap, kept):
    michell.write_hull(tapered(behind_empty_stations(SHIP, gap), kept), path := tmp_path / "hull.csv")
    (warning,) = michell.read_file(path).warnings
    assert warning.code == "abrupt-stern"
    mended = michell.read_file(path, transom_x=warning.values["x"])
    found, expected = (empirical.total_resistance(one, 9.4).total for one in (mended.vessel, tapered(SHIP, kept)))
    assert found == pytest.approx(expected, rel=2e-3)
    assert not mended.warnings
    assert not michell.read_file(path, transom="none").warnings


@pytest.mark.parametrize("stations", [11, 21, 81])
def test_a_pointed_or_rounded_stern_is_not_in_doubt(tmp_path, stations):
    for hull in (shapes.wigley(30, 3, 2, stations=stations), shapes.spheroid(30, 3, 4, stations=stations)):
        michell.write_hull(hull, tmp_path / "hull.csv")
        assert not michell.read_file(tmp_path / "hull.csv").warnings


def counter(stations, fullness, freeboard):
    """The formula of `counter_stern.out`, whose sections are ellipses, which is a `fullness` of 2."""
    x, z = np.linspace(-9, 9, stations), np.append(np.linspace(-0.9, 0, 73), np.linspace(0, 1, 11)[1 : freeboard * 11])
    shape = 1 - (x[:, None] / 9.3) ** 2
    sections = np.maximum(1 - (np.maximum(-z, 0) / (0.9 * shape)) ** fullness, 0) ** (1 / fullness)
    return Hull(x, z, 1.6 * shape**0.3 * sections)


@pytest.mark.parametrize("stations", [11, 19, 31, 61, 201])
@pytest.mark.parametrize("fullness", [2, 4, 10])
@pytest.mark.parametrize("freeboard", [False, True])
def test_a_smooth_counter_has_no_transom_but_its_last_section(stations, fullness, freeboard):
    hull = counter(stations, fullness, freeboard)
    assert np.nanmax(outline_of(hull).faces) == -9
    assert hull.hydrostatics.transom_area == pytest.approx(hull.hydrostatics.sectional_areas[0], rel=1e-9)


def test_a_counter_given_by_sections_has_the_total_of_its_formula():
    hull, exact = michell.read_hull(INPUTS / "counter_stern.out"), counter(361, 2, False)
    assert hull.hydrostatics.transom_area == pytest.approx(np.pi / 2 * 0.6997 * 0.0571, rel=0.01)
    assert hull.hydrostatics.volume == pytest.approx(25.93, rel=0.005)
    found, expected = (empirical.total_resistance(one, 4.0).total for one in (hull, exact))
    assert found == pytest.approx(expected, rel=0.03)


def with_pair(folder, *boxes):
    pairs = [
        trimesh.creation.box(bounds=np.transpose([x, np.sort(side * np.array(y)), z]))
        for x, y, z in boxes
        for side in (1, -1)
    ]
    trimesh.util.concatenate([trimesh.load_mesh(INPUTS / "bare_hull_for_brackets.stl"), *pairs]).export(
        folder / "a.stl"
    )
    return folder / "a.stl"


APPENDAGES = {
    "brackets": [((-4.25, -4.1), (0.29, 0.31), (-0.6, -0.1))],
    "brackets further aft": [((-4.8, -4.7), (0.2, 0.22), (-0.5, -0.03))],
    "brackets further forward": [((-3.6, -3.45), (0.35, 0.37), (-0.6, -0.1))],
    "thrusters": [((-4.6, -4.1), (0.24, 0.36), (-0.55, -0.43)), ((-4.45, -4.25), (0.28, 0.32), (-0.45, -0.05))],
    "rudders": [((-4.95, -4.65), (0.24, 0.27), (-0.5, -0.02))],
}


@pytest.mark.parametrize("name", APPENDAGES)
def test_appendages_under_a_counter_leave_the_transom_and_the_panels_as_they_were(tmp_path, name):
    bare = michell.read_hull(INPUTS / "bare_hull_for_brackets.stl", waterline=0)
    hull = michell.read_hull(with_pair(tmp_path, *APPENDAGES[name]), waterline=0)
    assert hull.hydrostatics.transom_area == pytest.approx(bare.hydrostatics.transom_area, rel=0.02)
    assert hull.hydrostatics.length == pytest.approx(10, rel=1e-3)
    found, expected = (michell.panel_flow(one, 3.5, fineness=0.7) for one in (hull, bare))
    assert found.drag == pytest.approx(expected.drag, rel=0.03)
    assert found.lift == pytest.approx(expected.lift, rel=0.03)


@pytest.mark.parametrize("hull", [SHIP, SHIP.refloated(trim_deg=2), shapes.wigley(10, 1, 0.6), counter(19, 4, True)])
def test_a_fair_hull_has_no_appendage_to_lose(hull):
    assert without_appendages(hull) is hull
