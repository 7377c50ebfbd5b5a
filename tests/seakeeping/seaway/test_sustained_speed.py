"""The speed that can be held, against the balance of power and the limits as other calls give them."""

import numpy as np
import pytest

import michell
import seakeeping
from empirical import total_resistance
from michell import InputError, Vessel, shapes
from seakeeping import Limits, Point, Sea, sea_response, sustained_speed

G, CALM = michell.Water().gravity, 11.3
FERRY = Vessel.catamaran(shapes.round_bilge(24, 2.4, 1.1), 6.5)
POINTS = [
    Point(x=0, z=2, name="saloon"),
    Point(x=7, z=1.2, kind="slam", name="wet deck"),
    Point(x=12, z=1.5, kind="deck"),
]


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(("heading_deg", "head_wind"), [(180, 12), (120, 6)])
def test_the_natural_speed_needs_the_power_of_the_calm_one(free, heading_deg, head_wind):
    sea = Sea(1.4, 5.5, heading_deg=heading_deg, wind_speed=12)
    found = sustained_speed(FERRY, CALM, sea, calm_water={"frontal_area": 30, "free": free})
    speeds = [CALM, found.speed]
    calm = (
        seakeeping.running_attitude(FERRY, speeds, frontal_area=30).resistance
        if free
        else total_resistance(FERRY, speeds, frontal_area=30).total
    )
    ahead = found.speed + head_wind
    wind = 0.5 * 1.225 * 0.8 * 30 * (ahead * np.hypot(ahead, (144 - head_wind**2) ** 0.5) - found.speed**2)
    waves = sea_response(FERRY, found.speed, sea).added_resistance
    assert (calm[1] + waves + wind) * found.speed == pytest.approx(calm[0] * CALM, rel=0.01)
    assert (found.wind_resistance, found.response.added_resistance) == pytest.approx((wind, waves), rel=0.02)
    assert (found.limit, found.speed) == ("power", found.natural_speed)
    assert found.speed < 0.97 * CALM


@pytest.mark.parametrize(
    ("limit", "most", "index", "field"),
    [
        ("vertical_acceleration", 1.5, 0, "vertical_acceleration"),
        ("slams_per_hour", 20, 1, "slams_per_hour"),
        ("slam_probability", 0.01, 1, "slam_probability"),
    ],
)
def test_the_master_slows_down_until_the_limit_is_just_met(limit, most, index, field):
    sea = Sea(1.25, 5)
    found = sustained_speed(FERRY, CALM, sea, points=POINTS, limits=Limits(**{limit: most, "roll_deg": 4}))
    assert (found.limit, found.limit_point) == (limit, POINTS[index].name)
    assert 0 < found.speed < found.natural_speed
    assert found.utilisation > 1
    assert getattr(found.response.points[index], field) == pytest.approx(most, rel=0.01)
    slower, faster = getattr(
        sea_response(FERRY, [found.speed - 0.2, found.speed + 0.2], sea, points=POINTS).points[index], field
    )
    assert slower < most < faster


def test_a_limit_that_no_speed_meets_stops_the_service():
    found = sustained_speed(FERRY, CALM, Sea(2, 6), limits=Limits(sickness_incidence=2))
    assert (found.speed, found.limit, found.is_operable, found.mean_speed) == (0, "sickness_incidence", False, None)


def test_a_scatter_diagram_is_its_seas_one_by_one():
    seas = [Sea(0), Sea(0.5, 4), Sea(1, 6, "jonswap", 150), Sea(1.1, 4.5), Sea(3, 6)]
    keywords = {"limits": Limits(vertical_acceleration=2.0), "least_speed": 6}
    whole = sustained_speed(FERRY, CALM, seas, probabilities=[10, 40, 25, 20, 5], **keywords)
    speeds = np.array([sustained_speed(FERRY, CALM, sea, **keywords).speed for sea in seas])
    assert whole.speed == pytest.approx(speeds, rel=1e-6)
    assert speeds[0] == pytest.approx(CALM)
    assert whole.is_operable.tolist() == [True] * 4 + [False]
    assert (whole.operability, whole.mean_speed) == pytest.approx((0.95, speeds[:4] @ [10, 40, 25, 20] / 95))


def test_it_is_continuous_in_the_design():
    limits = Limits(vertical_acceleration=2.0)
    found = [
        sustained_speed(Vessel.catamaran(shapes.round_bilge(length, 2.4, 1.1), 6.5), CALM, Sea(1.2, 5), limits=limits)
        for length in np.linspace(24, 26, 9)
    ]
    for values in np.transpose([(each.natural_speed, each.speed, each.utilisation) for each in found]):
        assert np.abs(np.diff(values, 2)).max() < 1e-3 * values.mean()


def test_nordforsks_criteria():
    fast, passengers = Limits.nordforsk("fast-craft"), Limits.nordforsk("passengers", roll_deg=None, slams_per_hour=20)
    assert (fast.bow_acceleration / G, fast.vertical_acceleration / G, fast.roll_deg) == pytest.approx((0.65, 0.275, 4))
    assert (passengers.lateral_acceleration / G, passengers.roll_deg) == (pytest.approx(0.04), None)
    long = Limits.nordforsk("merchant", 330)
    assert (long.bow_acceleration / G, long.slam_probability) == pytest.approx((0.05, 0.01))


def test_only_the_seas_that_are_too_high_for_the_vessel_are_warned_of():
    found = sustained_speed(FERRY, CALM, [Sea(1), Sea(5.9), Sea(6.1), Sea(12)])
    assert [each.values["heights"] for each in found.warnings if each.code == "sea-too-high"] == [(6.1, 12)]


def test_what_has_nothing_to_act_on_is_warned_of():
    found = sustained_speed(FERRY, CALM, Sea(1, 2, wind_speed=10), limits=Limits(slams_per_hour=20))
    assert {"limit-without-point", "wind-without-area", "sea-too-steep"} <= {each.code for each in found.warnings}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"speed": 0}, "speed"),
        ({"sea": []}, "from 1 to"),
        ({"sea": [1.0]}, "seakeeping.Sea"),
        ({"limits": "naval"}, "nordforsk"),
        ({"probabilities": [1, 2]}, "probabilities"),
        ({"probabilities": 0}, "all zero"),
        ({"gyradius": 1}, "Did you mean gyradii"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(InputError, match=words):
        sustained_speed(**{"vessel": FERRY, "speed": CALM, "sea": Sea(1)} | keywords)


def test_a_speed_that_hangs_on_a_flat_limit_is_called_sensitive():
    ferry, seats = Vessel.catamaran(shapes.round_bilge(22, 2, 1.1), 6), [Point(x=4, z=2.2)]

    def held(most):
        limits = Limits(vertical_acceleration=most)
        found = sustained_speed(ferry, 8.2, Sea(0.5, 3.5, spectrum="jonswap"), limits=limits, points=seats)
        return found, [finding for finding in found.warnings if finding.code == "speed-sensitive"]

    free, warnings = held(5.0)
    assert not warnings
    most = 1.05 * free.response.points[0].vertical_acceleration
    found, (sensitive,) = held(most)
    assert found.limit == "power"
    # Greater motions are the same as a lower limit.
    assert sensitive.values["slowest"] == pytest.approx((held(most / 1.1)[0].speed,))
    assert sensitive.values["slowest"][0] < 0.6 * found.speed
    # Far down the curve, slowing does ease the motions.
    slowed, warnings = held(most / 2)
    assert (slowed.limit, warnings) == ("vertical_acceleration", [])
