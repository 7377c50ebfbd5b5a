"""What holds for any ship and sea, the design answers, and bad input."""

import dataclasses
import json
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import michell
from seakeeping import SpeedLossMethod, needed_clearance, quick_speed_loss, swath_slamming, swath_speed_loss
from swath_example import PARTICULARS, WATER, WORKED_SCALE, example_ship

SHIP, SEAS = example_ship(), np.linspace(0, 15, 31)
SHIPS = st.builds(
    example_ship,
    speed=st.floats(0.5, 23),
    clearance=st.floats(0.1, 6),
    pitch_period=st.floats(4, 30),
    strut_length=st.floats(15, 60),
    effective_power=st.floats(1e4, 1e7),
    flotation_x=st.floats(-5, 5),
)
METHODS = st.builds(SpeedLossMethod, exact_frequency=st.booleans(), encounter_resonance=st.booleans())


@settings(max_examples=40, derandomize=True, deadline=None)
@given(ship=SHIPS, method=METHODS, limit=st.floats(0.1, 500), more=st.floats(1, 2))
def test_the_ratio_is_a_share_that_never_falls_with_more_room(ship, method, limit, more):
    ratio = swath_speed_loss(ship, SEAS, limit, method=method).ratio
    assert ratio[0] == 1
    assert ((ratio >= 0) & (ratio <= 1)).all()
    higher = dataclasses.replace(ship, clearance=more * ship.clearance)
    assert (swath_speed_loss(higher, SEAS, limit, method=method).ratio >= ratio).all()
    assert (swath_speed_loss(ship, SEAS, more * limit, method=method).ratio >= ratio).all()


def test_a_model_keeps_the_same_share_at_froudes_scale():
    powers = {"volume": 3, "speed": 0.5, "waterplane_inertia": 4, "effective_power": 3.5, "pitch_period": 0.5}
    powers["resistance_exponent"] = 0
    model = example_ship(**{name: value / 25 ** powers.get(name, 1) for name, value in PARTICULARS.items()})
    assert swath_speed_loss(model, SEAS / 25, 40 * 5).ratio == pytest.approx(
        swath_speed_loss(SHIP, SEAS).ratio, abs=1e-8
    )


def test_one_sea_gives_plain_values_and_many_give_arrays_that_export():
    one, many = swath_speed_loss(SHIP, h3=6.6), swath_speed_loss(SHIP, significant_height=[[1, 5], [0, 7]])
    assert (type(one.ratio), type(one.status)) == (float, str)
    assert many.ratio[0, 1] == pytest.approx(one.ratio)
    assert many.status.tolist() == [["free", "forced"], ["free", "unattainable"]]
    assert json.loads(json.dumps(many.to_dict(), allow_nan=False))["ratio"] == many.ratio.tolist()
    assert many.to_pandas()["status"].tolist() == many.status.ravel().tolist()
    assert not pickle.loads(pickle.dumps(many)).ratio.flags.writeable
    assert pickle.loads(pickle.dumps(SHIP)) == SHIP


def test_the_least_ripple_is_a_calm():
    loss = swath_speed_loss(SHIP, [0, 1e-300, 1e-11])
    assert (loss.ratio.tolist(), loss.slam_rate.tolist()) == ([1, 1, 1], [0, 0, 0])


def curve_of(resistance):
    speeds = np.linspace(0, SHIP.speed, 101)
    return SimpleNamespace(speed=speeds, total=2e6 / SHIP.speed * resistance(speeds / SHIP.speed))


def test_the_balance_on_a_power_law_is_its_root_and_near_the_linear_rule():
    balanced = swath_speed_loss(SHIP, SEAS, resistance=curve_of(lambda share: share**3.25))
    added = balanced.added_by_waves * SHIP.speed / 2e6
    roots = [brentq(lambda share, more=more: share**4.25 + more * share - 1, 0, 1) for more in added]
    assert balanced.natural == pytest.approx(roots, abs=1e-6)
    assert balanced.natural[0] == 1
    assert balanced.natural == pytest.approx(swath_speed_loss(SHIP, SEAS).natural, abs=0.01)


def test_behind_a_hump_the_balance_takes_the_highest_speed_and_then_falls_across():
    def humped(share):
        return share**2 + 0.8 * np.exp(-(((share - 0.8) / 0.06) ** 2))

    loss = swath_speed_loss(example_ship(air_drag_area=240), [0, 0], wind_speed=[5, 20], resistance=curve_of(humped))
    assert (humped(loss.natural) + loss.added_by_wind * SHIP.speed / 2e6) * loss.natural == pytest.approx(1, abs=1e-3)
    assert loss.natural[0] > 0.95
    assert loss.natural[1] < 0.8


@pytest.mark.parametrize("speed", [None, 5.0])
def test_the_needed_clearance_just_holds_the_speed(speed):
    needed = needed_clearance(SHIP, speed, h3=8, slams_per_hour=30)
    assert needed.rate == pytest.approx(30)
    enough, short = (swath_speed_loss(example_ship(clearance=needed.clearance + gap), 8, 30) for gap in (1e-7, -0.01))
    assert short.speed < needed.speed <= enough.speed
    assert enough.status == ("forced" if speed else "free")


def test_no_clearance_makes_up_for_missing_power():
    assert "falls short" in needed_clearance(SHIP, SHIP.speed, h3=6).warnings[0]


def test_the_mean_speed_weighs_the_seas():
    method = SpeedLossMethod(added_resistance_scale=WORKED_SCALE)
    mean = swath_speed_loss(SHIP, [0, 4, 7, 9], water=WATER, method=method).mean_speed([0.4, 0.3, 0.2, 0.1])
    assert mean == pytest.approx(SHIP.speed * (0.4 + 0.3 * 0.98373 + 0.2 * 0.58666), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "keywords", "words"),
    [
        ({"speed": 4}, {}, "held at its nearest row"),
        ({"speed": 13}, {}, "above a Froude number of 0.5"),
        ({}, {"h3": [8, 8.1]}, "below a Froude number of 0.2"),
        ({}, {"h3": 16}, "extended in a straight line"),
        ({"strut_length": 25}, {}, "pitch factor"),
        ({"strut_length": 20, "speed": 11}, {}, "held at 1"),
        ({"hull_radius": 0.9}, {}, "bow wave"),
        ({"clearance": 0.2}, {"slams_per_hour": 1e4}, "running clearance is held at zero"),
        ({"effective_power": 1e4}, {}, "speed is held at zero"),
        ({}, {"wind_speed": 10}, "nothing to act on"),
        ({}, {"water": michell.Water(depth=20)}, "deep, open water"),
        ({}, {"resistance": curve_of(lambda share: 2 * share**2)}, "uses the curve's"),
        ({}, {"resistance": SimpleNamespace(speed=[7.7, 7.8], total=[2.6e5, 2.7e5])}, "where the resistance curve"),
    ],
)
def test_what_is_out_of_range_is_computed_and_said_once(changes, keywords, words):
    with pytest.warns(michell.RangeWarning) as caught:
        loss = swath_speed_loss(example_ship(**changes), **{"h3": 4} | keywords)
    assert tuple(str(warning.message) for warning in caught) == loss.warnings
    assert sum(words in text for text in loss.warnings) == 1
    assert caught[0].filename == __file__


def test_within_the_ranges_nothing_is_said():
    assert swath_speed_loss(SHIP, [0, 3, 6.5]).warnings == quick_speed_loss(SHIP, h3=10, fast=True).warnings == ()
    assert quick_speed_loss(SHIP, h3=[6, 7]).valid.tolist() == [True, False]


@pytest.mark.parametrize("name", PARTICULARS)
@pytest.mark.parametrize("value", [0, -1, float("nan"), 1e300, "3", None])
def test_a_particular_must_be_a_positive_number(name, value):
    with pytest.raises(michell.InputError, match=name):
        example_ship(**{name: value})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: swath_speed_loss(SHIP), "exactly one"),
        (lambda: swath_speed_loss(SHIP, 3, significant_height=2), "exactly one"),
        (lambda: swath_speed_loss(SHIP, [1, -1]), r"h3\[1\]"),
        (lambda: swath_speed_loss(SHIP, np.nan), "h3 is nan"),
        (lambda: swath_speed_loss(SHIP, np.ones(10_001)), "10,000"),
        (lambda: swath_speed_loss(SHIP, 3, 0), "slams_per_hour"),
        (lambda: swath_speed_loss(SHIP, 3, wind_speed=-1), "wind_speed"),
        (lambda: swath_speed_loss(SHIP, 3, wind_speed=[1, 2]), "one for each sea"),
        (lambda: swath_speed_loss(example_ship(speed=24), 3), "ends at 1"),
        (lambda: swath_speed_loss(michell.shapes.wigley(10, 1, 1), 3), "swath_particulars"),
        (lambda: swath_speed_loss(example_ship(speed=9), 3, resistance=curve_of(np.square)), "lead up to"),
        (lambda: swath_speed_loss(SHIP, 3, resistance=[1, 2]), "total_resistance"),
        (lambda: swath_speed_loss(SHIP, [1, 2]).mean_speed([0.5, 0.3]), "add up to 0.8"),
        (lambda: swath_speed_loss(SHIP, [1, 2]).mean_speed([70, 30]), "percentages"),
        (lambda: swath_speed_loss(SHIP, [1, 2]).mean_speed([1]), "one for each sea"),
        (lambda: swath_slamming(SHIP, 5, h3=3, pressure=1e4), "together"),
        (lambda: swath_slamming(SHIP, [5, 6], h3=[1, 2, 3]), "one for each sea"),
        (lambda: example_ship(peak_response=0.9), "peak_response"),
        (lambda: example_ship(air_drag_area=-1), "air_drag_area"),
        (lambda: SpeedLossMethod(search_step=0), "search_step"),
        (lambda: SpeedLossMethod(added_resistance_table=[[1, 2]]), "3 rows of 4"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(michell.InputError, match=words):
        call()
