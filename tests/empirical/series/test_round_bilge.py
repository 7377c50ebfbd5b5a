"""The round-bilge estimate and the form advice, against their papers."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from empirical import check_form, first_hull, form_advice, round_bilge_resistance, speed_for_power
from empirical.series.round_bilge import cross_check
from michell import KNOT, InputError, RangeWarning, Water

WATER = Water(density=1025, viscosity=1.163e-6, gravity=9.81)
FERRY = {"length": 86.4, "beam": 14.4, "draft": 3.6, "volume": 1402 / 1.025, "water": WATER}
FROUDES = np.array([1.0, 1.2, 1.4, 1.5, 1.6, 1.8, 2.0, 2.2, 2.4, 2.5, 2.6, 2.8])
TABLE_2 = (
    np.array([-187, -586, -621, -576, -563, -511, -459, -447, -461, -497, -527, -566]) / 1e4,
    np.array([2425, 6292, 7150, 7000, 7052, 6909, 6752, 6859, 7220, 7656, 8055, 8772]) / 1e4,
)
TABLE_3 = (
    np.array([-255, -460, -571, -588, -592, -557, -505, -453, -439, -456, -491, -627]) / 1e4,
    np.array([2972, 5368, 6698, 7078, 7290, 7324, 7113, 6935, 7045, 7324, 7773, 9238]) / 1e4,
)


def speed_at(volume_froude, volume=1000):
    return np.multiply(volume_froude, np.sqrt(9.81 * volume ** (1 / 3)))


def share(volume_froude, fullness, **options):
    """Residuary resistance over weight, of 1000 m³ at a given ∇^⅓/L."""
    length = 10 / fullness
    beam = np.sqrt(3.5 * 1000 / 0.45 / length)
    sizes = {"length": length, "beam": beam, "draft": beam / 3.5, "volume": 1000}
    return round_bilge_resistance(speed_at(volume_froude), **sizes, water=WATER, **options).residuary / (1025 * 9810)


def test_the_ferry_has_the_resistance_and_speed_of_table_5():
    curve = round_bilge_resistance(speed_at([1.6, 1.8, 2.0], FERRY["volume"]), **FERRY)
    assert curve.warnings == ()
    assert curve.total == pytest.approx([739.3e3, 856.8e3, 980.5e3], rel=0.01)
    assert curve.friction == pytest.approx([271.7e3, 341.0e3, 416.6e3], rel=0.005)
    assert curve.wetted_area == pytest.approx(986.6, rel=1e-3)
    found = speed_for_power(curve, 23.2e6, propulsive_efficiency=[0.65, 0.68, 0.71], transmission_efficiency=1)
    assert found.speed / KNOT == pytest.approx(36.2, abs=0.2)


@pytest.mark.parametrize("fullness", [0.1, 0.13, 0.17])
def test_table_2_is_met_at_its_nodes_and_not_overshot_between(fullness):
    nodes = TABLE_2[0] + TABLE_2[1] * fullness
    assert share(FROUDES, fullness) == pytest.approx(nodes, rel=1e-10)
    between = share(np.linspace(FROUDES[:-1], FROUDES[1:], 30), fullness)
    assert (between >= np.minimum(nodes[:-1], nodes[1:]) - 1e-12).all()
    assert (between <= np.maximum(nodes[:-1], nodes[1:]) + 1e-12).all()


def test_the_cubics_meet_table_3_as_far_as_their_rounding_allows():
    slender, full = share(FROUDES, 0.1, fit="cubic"), share(FROUDES, 0.2, fit="cubic")
    assert 2 * slender - full == pytest.approx(TABLE_3[0], abs=0.0015)
    assert (full - slender) / 0.1 == pytest.approx(TABLE_3[1], abs=0.008)


def test_the_cubics_warn_where_they_miss_the_data():
    with pytest.warns(RangeWarning, match=r"cubics miss .* \+57%"):
        share(1.2, 0.1, fit="cubic")


@pytest.mark.parametrize(("formula", "factor"), [("sspa", 3.0), ("mercier-savitsky", 2.7832), ("anosov", 2.8692)])
def test_wetted_area_formulas(formula, factor):
    area = round_bilge_resistance(18, **FERRY, wetted_area=formula).wetted_area
    assert area == pytest.approx(factor * np.sqrt(86.4 * FERRY["volume"]), rel=1e-4)


@pytest.mark.parametrize(("length", "allowance"), [(12.5, 6e-4), (25, 5.5e-4), (50, 4.5e-4), (75, 4e-4), (100, 3.5e-4)])
def test_allowance_by_length(length, allowance):
    sizes = {"length": length, "beam": length / 7, "draft": length / 25, "volume": 0.0025 * length**3}
    curve = round_bilge_resistance(2 * length**0.5, **sizes, correlation_allowance="by-length")
    assert curve.correlation_allowance == pytest.approx(allowance)


@given(st.floats(0.04, 0.3), st.sampled_from(["table", "cubic"]))
def test_the_curve_rises_from_zero_and_is_positive_and_smooth_far_out_of_range(fullness, fit):
    assert share(0, fullness, fit=fit) == 0
    assert (share(np.linspace(0.01, 8, 400), fullness, fit=fit) > 0).all()
    before, at, after = share(np.add.outer([-1e-7, 0, 1e-7], [0.8, *FROUDES]), fullness, fit=fit)
    assert (after - at) / 1e-7 == pytest.approx((at - before) / 1e-7, abs=1e-5)


def test_rest_gives_zeros_and_one_speed_gives_floats():
    curve = pickle.loads(pickle.dumps(round_bilge_resistance(0, **FERRY)))
    assert (curve.total, curve.friction, curve.residuary, curve.effective_power) == (0, 0, 0, 0)
    assert type(curve.total) is float


@pytest.mark.parametrize(
    ("speed", "changes", "words"),
    [
        ([5, 6, 18, 40], {}, r"Froude number is 0.4791 to 0.575 and 3.833, and should be from 1 to 2.8"),
        (18, {"beam": 21.6}, "length/beam is 4, and should be 4.5 or more"),
        (18, {"length": 120}, r"volume/length\^3 is 0.0007916, and should be from 0.001 to 0.008"),
        (18, {"draft": 3, "wetted_area": "sspa"}, "beam/draft is 4.8, and should be from 3 to 4"),
        (18, {"water": Water(depth=8)}, "deep, open water"),
    ],
)
def test_out_of_range_is_computed_and_said_once(speed, changes, words):
    with pytest.warns(RangeWarning, match=words) as raised:
        curve = round_bilge_resistance(speed, **FERRY | changes)
    assert curve.warnings == tuple(str(warning.message) for warning in raised)
    assert len(raised) == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"beam": -1}, "beam is -1"),
        ({"volume": 5000}, "cannot be more than length x beam x draft"),
        ({"length": 1e200}, "length is 1e"),
        ({"fit": "spline"}, "fit is 'spline'"),
        ({"wetted_area": "taylor"}, "wetted_area is 'taylor'"),
        ({"correlation_allowance": 0.4}, "not a thousand times"),
        ({"speed": -1}, "speed is -1"),
        ({"speed": 1e200}, "Check the units"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(InputError, match=words):
        round_bilge_resistance(**{"speed": 18} | FERRY | changes)


def test_the_cross_check_is_for_one_hull_in_range():
    hull = michell.shapes.round_bilge(86.4, 14.4, 3.6, block_coefficient=0.3054)
    curve, in_range = cross_check(hull, [5, 18.79, 40], WATER)
    assert in_range.tolist() == [False, True, False]
    assert curve.total[1] == pytest.approx(856.8e3, rel=0.01)
    assert cross_check(hull, [5], WATER) is None
    assert cross_check(michell.Vessel.catamaran(hull, 30), [18], WATER) is None
    assert cross_check(michell.shapes.wigley(30, 10, 3), [10], WATER) is None


@pytest.mark.parametrize(
    ("volume_froude", "block", "prismatic", "waterplane"),
    [(1.0, 0.48, (0.62, 0.65), 0.82), (1.99, 0.381, (0.62, 0.65), 0.82), (2.5, 0.41, (0.6, 0.66), 0.77)],
)
def test_advice_follows_the_paper(volume_froude, block, prismatic, waterplane):
    advice = form_advice(speed_at(volume_froude), volume=1000, water=WATER)
    assert (advice.block_coefficient, advice.waterplane_coefficient) == pytest.approx((block, waterplane))
    assert advice.prismatic_range == prismatic
    assert advice.midship_coefficient == pytest.approx(block / np.mean(prismatic))
    assert advice.vertical_prismatic_coefficient == pytest.approx(block / waterplane)
    assert advice.speed / np.sqrt(9.81 * advice.length) == pytest.approx(0.29 * volume_froude + 0.11)


def test_advice_out_of_range_is_that_of_the_nearer_end():
    with pytest.warns(RangeWarning, match="is 0.5, and should be from 1 to 3"):
        assert form_advice(speed_at(0.5), volume=1000, water=WATER).block_coefficient == pytest.approx(0.48)


@pytest.mark.parametrize("volume", [5, 3000])
@pytest.mark.parametrize("volume_froude", [1.0, 1.5, 1.99, 2.01, 2.8])
def test_a_first_hull_follows_the_advice_and_lies_in_the_range_of_the_estimate(volume, volume_froude):
    speed = speed_at(volume_froude, volume)
    hull = first_hull(speed, volume=volume, water=WATER)
    assert hull.hydrostatics.volume == pytest.approx(volume, rel=1e-4)
    assert check_form(hull, speed * (1 + 1e-4), WATER).departures == ()
    curve, _ = cross_check(hull, speed * 0.9999 if volume_froude > 1 else speed * 1.0001, WATER)
    assert curve.wetted_area == pytest.approx(hull.hydrostatics.wetted_area, rel=0.1)


@pytest.mark.parametrize("fixed", [{"length": 70}, {"draft": 2.5}, {"beam": 11}, {"beam": 11, "draft": 2.5}])
def test_a_first_hull_keeps_the_dimensions_given(fixed):
    found = first_hull(speed_at(1.5), volume=1000, water=WATER, **fixed).hydrostatics
    assert {name: getattr(found, name) for name in fixed} == pytest.approx(fixed, rel=1e-3)
    assert (found.volume, found.block_coefficient) == pytest.approx((1000, 0.43), rel=1e-3)


def test_a_check_names_each_departure():
    wigley = michell.shapes.wigley(100, 10, 6.25)  # C_B = 4/9, C_P = C_W = 2/3, and an entrance of 11.3°.
    assert check_form(wigley, 18).departures == (
        "The prismatic coefficient is 0.667, and 0.62 to 0.65 is advised.",
        "The waterplane coefficient is 0.667, and 0.74 to 0.9 is advised.",
    )
    with pytest.raises(InputError, match="has 2 bodies"):
        check_form(michell.Vessel.catamaran(wigley, 30), 18)
