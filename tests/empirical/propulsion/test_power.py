"""Power and the speed for a power, against closed forms and Anosov's worked example."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from empirical import power, speed_for_power, total_resistance
from michell import KNOT, InputError, RangeWarning

LOSSLESS = {"propulsive_efficiency": 1, "transmission_efficiency": 1}
CURVE = ([5, 10], [1e4, 4e4])


def humped(speed):
    """The resistance whose power is 1000 (U - 2)(U - 5)(U - 6) + 60,000 W."""
    return 1000 * (speed**2 - 13 * speed + 52)


@pytest.mark.parametrize("efficiency", [[0.5, 0.8], {10: 0.8, 5: 0.5}, lambda speed: 0.2 + 0.06 * speed])
def test_power_by_hand(efficiency):
    result = power(CURVE, propulsive_efficiency=efficiency, sea_margin=0.15)
    assert result.effective == pytest.approx([5e4, 4e5])
    assert result.delivered == pytest.approx([1e5, 5e5])
    assert result.installed == pytest.approx(np.array([1e5, 5e5]) * 1.15 / 0.97)


def test_beyond_a_table_of_efficiencies():
    with pytest.warns(RangeWarning, match="10 m/s is outside the table of propulsive_efficiency, 5 to 8"):
        assert power(CURVE, propulsive_efficiency={5: 0.5, 8: 0.8}).delivered == pytest.approx([1e5, 5e5])


def test_every_crossing_of_a_hump():
    found = speed_for_power(humped, 60e3, between=(0, 9), **LOSSLESS)
    assert found.crossings == pytest.approx([2, 5, 6], rel=1e-5)
    assert found.speed == found.crossings[0]


def test_a_crossing_at_a_node_counts_once_in_any_order():
    speeds = np.arange(6.0, -1, -1)
    assert speed_for_power((speeds, humped(speeds)), 60e3, **LOSSLESS).crossings.tolist() == [2, 5, 6]


@given(st.floats(0.1, 19.9), st.floats(0.1, 1), st.floats(0, 0.5))
def test_speed_for_power_inverts_power(speed, efficiency, margin):
    keywords, speeds = {"propulsive_efficiency": efficiency, "sea_margin": margin}, np.linspace(0, 20, 5)
    installed = power((speed, 900 * speed**2), **keywords).installed
    assert speed_for_power((speeds, 900 * speeds**2), installed, **keywords).speed == pytest.approx(speed)


def test_a_function_may_return_a_result():
    hull = michell.shapes.wigley(100, 10, 6.25)
    installed = power(total_resistance(hull, 12.345), **LOSSLESS).installed
    found = speed_for_power(lambda speed: total_resistance(hull, speed), installed, between=(8, 16), **LOSSLESS)
    assert found.speed == pytest.approx(12.345, rel=1e-4)


def test_anosovs_ferry_from_his_resistances():
    speeds = np.array([1.6, 1.8, 2.0]) * np.sqrt(9.81 * (1402 / 1.025) ** (1 / 3))
    curve = (speeds, [739.3e3, 856.8e3, 980.5e3])
    found = speed_for_power(curve, 23.2e6, propulsive_efficiency=[0.65, 0.68, 0.71], transmission_efficiency=1)
    assert found.speed / KNOT == pytest.approx(36.2, abs=0.2)


@pytest.mark.parametrize(
    ("installed", "between", "message", "crossings"),
    [(1e9, (0, 9), "cannot absorb", []), (60e3, (3, 9), "does not reach the lowest speed", [5, 6])],
)
def test_a_speed_outside_the_search_is_said_to_be_so(installed, between, message, crossings):
    with pytest.warns(RangeWarning, match=message):
        found = speed_for_power(humped, installed, between=between, **LOSSLESS)
    assert found.speed is None
    assert found.crossings == pytest.approx(crossings, rel=1e-5)


@pytest.mark.parametrize("name", LOSSLESS)
@pytest.mark.parametrize("value", [0, 1.01, -0.5, np.nan, "0.6", [0.5] * 3, {5: 0.5}, {5: 0.5, 9: 65}, None])
def test_a_bad_efficiency_is_named(name, value):
    with pytest.raises(InputError, match=name):
        power(CURVE, **LOSSLESS | {name: value})


@pytest.mark.parametrize(
    ("resistance", "installed", "keywords", "message"),
    [
        (CURVE, -1, {}, "installed_power"),
        (CURVE, 1e5, {"sea_margin": 15}, "sea_margin"),
        (CURVE, 1e5, {"between": (5, 8)}, "between"),
        (humped, 1e5, {}, "between"),
        ((5, 1e4), 1e5, {}, "two or more"),
        (([5, 10], [1, -1]), 1e5, {}, r"resistance\[1\]"),
        (3, 1e5, {}, "resistance"),
    ],
)
def test_a_bad_search(resistance, installed, keywords, message):
    with pytest.raises(InputError, match=message):
        speed_for_power(resistance, installed, **LOSSLESS, **keywords)
