"""The ITTC-78 allowance, held against its formula worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from empirical import TotalEvaluator, extrapolate, round_bilge_resistance, total_resistance
from empirical.resistance.allowance import ittc78

WATER = michell.Water(density=1000, viscosity=1e-6)
SHIP = michell.shapes.wigley(100, 10, 6.25)
# At 100 m and 10 m/s, Re is 1e9: 0.044 (0.01 - 0.01) + 0.000125, and (5.68 - 5.4) / 1000.
BY_HAND = {"correlation_allowance": "ittc78", "roughness_height": 1e-4}, 0.000405


def test_every_call_takes_the_published_sum():
    keywords, expected = BY_HAND
    total = total_resistance(SHIP, 10, WATER, **keywords)
    assert total.roughness == pytest.approx(expected * 50e3 * sum(total.wetted_areas), rel=1e-4)
    ship = extrapolate(2, 40, scale=25, lengths=100, wetted_areas=1500, water=WATER, **keywords)
    assert ship.roughness == pytest.approx(expected * 50e3 * 1500)
    estimate = round_bilge_resistance([10, 20], length=100, beam=12, draft=4, volume=2200, water=WATER, **keywords)
    assert estimate.to_dict()["correlation_allowance"][0] == pytest.approx(expected)


def test_the_standard_roughness_is_150_microns():
    result = total_resistance(SHIP, 10, WATER, correlation_allowance="ittc78")
    assert result.roughness / 50e3 / sum(result.wetted_areas) == pytest.approx(0.000405 + 0.00044 * 0.144714, rel=1e-4)


@pytest.mark.parametrize(("length", "sign"), [(20, 1), (200, -1)])
def test_the_default_is_low_for_a_short_ship_and_high_for_a_long_one(length, sign):
    hull, speed = michell.shapes.wigley(length, length / 10, length / 16), 0.3 * (9.81 * length) ** 0.5
    ratio = total_resistance(hull, speed, correlation_allowance="ittc78").total / total_resistance(hull, speed).total
    assert 0.05 < sign * (ratio - 1) < 0.12


@given(st.floats(0, 1e13), st.floats(0, 1e-2))
def test_it_is_never_negative_and_grows_with_roughness(reynolds, roughness):
    assert 0 <= ittc78(reynolds, roughness) <= ittc78(reynolds, 2 * roughness) + 1e-18 < 0.02


def test_it_meets_zero_without_a_kink():
    slopes = np.diff(ittc78(np.geomspace(1e6, 1e8, 20_001), 2e-6))
    assert slopes[0] == 0
    assert np.abs(np.diff(slopes)).max() < 0.01 * slopes.max()


def test_the_evaluator_agrees_and_has_the_right_gradient():
    speeds, keywords = [0, 6, 12], BY_HAND[0]
    evaluate, step = TotalEvaluator(SHIP, speeds, **keywords), 1e-5 * SHIP.half_breadths
    value, gradient = evaluate.value_and_gradient(SHIP.half_breadths)
    assert value == pytest.approx(total_resistance(SHIP, speeds, **keywords).total, rel=1e-4)
    difference = (evaluate(SHIP.half_breadths + step) - evaluate(SHIP.half_breadths - step)) / 2
    assert (gradient * step).sum(axis=(1, 2)) == pytest.approx(difference, rel=1e-6)


def test_a_small_boat_and_an_unused_height_are_pointed_out():
    kayak = michell.shapes.wigley(5, 0.5, 0.12)
    assert "is for ships" in " ".join(total_resistance(kayak, 2, correlation_allowance="ittc78").warnings)
    assert "is not used" in " ".join(total_resistance(SHIP, 10, roughness_height=1e-4).warnings)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"correlation_allowance": "ittc57"}, "or 'ittc78'"),
        ({"correlation_allowance": "ittc78", "roughness_height": 150}, "give 0.00015"),
        ({"correlation_allowance": "ittc78", "roughness_height": -1e-4}, "roughness_height"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(michell.InputError, match=message):
        total_resistance(SHIP, 10, **keywords)
