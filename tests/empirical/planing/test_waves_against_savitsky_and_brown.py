"""The regression for head seas, against the worked example of Savitsky and Brown (1976) and its own limits."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from empirical.planing import waves
from michell import KNOT

FOOT, WEIGHT = 0.3048, 186_000  # m, and the example's pounds
CRAFT, HEIGHT = waves.Craft(80 * FOOT, 24 * FOOT, WEIGHT / 64 * FOOT**3, 15), 4.6 * FOOT
# The example's sea is a little below the range, where the paper extrapolates and we scale. That takes off up to 3 %.


def ratio(knots):
    return waves.speed_length_ratio(knots * KNOT, CRAFT.length, 9.80665)


@pytest.mark.parametrize(("speed", "pounds"), [(2, 5700), (4, 8600), (ratio(25.4), 6900)])
def test_the_added_resistance_of_the_example(speed, pounds):
    assert WEIGHT * waves.added_resistance(CRAFT, speed, 3.6, HEIGHT) == pytest.approx(pounds, rel=0.05)


@pytest.mark.parametrize(
    ("knots", "trim", "centre", "bow"), [(25.4, 3.6, 0.39, 0.95), (38.1, 3.5, 0.84, 1.66), (50.8, 2.7, 1.16, 1.99)]
)
def test_the_accelerations_of_the_example(knots, trim, centre, bow):
    found = waves.impact_at_centre(CRAFT, ratio(knots), trim, HEIGHT)
    assert (found, found * waves.bow_factor(CRAFT, ratio(knots))) == pytest.approx((centre, bow), rel=0.03)


def test_the_highest_speed_by_hand():
    # b = 1, L/b = 5, C = 0.6, h = 0.5: the divisor is 1 + 0.5 (2.4 - 7.56 + 7.5) = 2.17.
    assert waves.added_resistance(waves.Craft(5, 1, 0.6, 20), 6, 4, 0.5) == pytest.approx(0.079 / 2.17 / 0.6)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats(2, 9), st.floats(0.1, 1.5), st.floats(0, 45), st.floats(0, 10), st.floats(-5, 15))
def test_any_craft_has_nothing_in_a_calm_and_more_in_each_higher_sea(length, volume, deadrise, speed, trim):
    craft, heights = waves.Craft(length, 1, volume, deadrise), np.linspace(0, 1.5, 61)
    for formula in (waves.added_resistance, waves.impact_at_centre):
        values = formula(craft, speed, trim, heights)
        assert values[0] == 0
        assert (np.diff(values) >= 0).all()


def test_each_range_is_checked_and_so_is_the_pole():
    def codes(craft, speed, trim, height):
        return [each.code for each in waves.findings(craft, *np.array([[speed], [trim], [height]]))]

    assert codes(waves.Craft(5, 1, 0.6, 20), 5, 4, 0.5) == []
    assert codes(waves.Craft(7, 1, 0.6, 5), 7, 2, 0.1) == 6 * ["outside-range"]
    assert codes(waves.Craft(4, 1, 0.55, 10), 5, 4, 0.5) == ["planing-too-heavy"]
