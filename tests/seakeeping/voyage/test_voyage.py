"""A voyage, held against the power curve, closed forms and its own symmetries."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
import seakeeping
from seakeeping import Battery, Fuel, Leg, Limits, Sea, Stop, voyage_energy

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

FERRY = michell.Vessel.catamaran(michell.shapes.round_bilge(22, 2, 1.1), spacing=6)
DRIVE = {"propulsive_efficiency": 0.6, "transmission_efficiency": 0.95}
SEA = Sea(0.6, peak_period=4)
KWH = 3.6e6


def sailed(*legs, **keywords):
    return voyage_energy(FERRY, legs, **{"propulsion": DRIVE} | keywords)


def codes(result):
    return [finding.code for finding in result.warnings]


@pytest.mark.parametrize("depth", [None, 12])
def test_one_leg_is_the_power_times_the_time(depth):
    resistance = empirical.total_resistance(FERRY, 7, michell.Water(depth=depth))
    found = sailed(Leg(distance=6000, speed=7, current=-1, depth=depth), hotel_load=5e3)
    per_newton = 7 / 0.6 / 0.95 * 1000
    assert found.time == 1000
    assert found.energy == pytest.approx(resistance.total * per_newton + 5e6, rel=1e-12)
    assert found.energy_uncertainty == pytest.approx(resistance.uncertainty * per_newton, rel=1e-9)
    assert pickle.loads(pickle.dumps(found)).energy == found.energy


@pytest.mark.parametrize(
    "propulsor",
    [
        empirical.Propeller(diameter=0.9, pitch_ratio=1.1, area_ratio=0.65, blades=4, count=2),
        empirical.Waterjet(nozzle_diameter=0.35, count=2),
    ],
)
def test_a_propulsor_works_as_it_does_on_the_power_curve(propulsor):
    watts = empirical.power(empirical.total_resistance(FERRY, 8), propulsor=propulsor).installed
    legs = sailed(Leg(distance=8, speed=8), Leg(distance=8, power=watts), propulsion={"propulsor": propulsor}).legs
    assert [leg.energy for leg in legs] == pytest.approx([watts, watts], rel=1e-6)


@pytest.mark.parametrize("pace", [{"speed": 9}, {"power": 3e6}])
@pytest.mark.parametrize(("changes", "word"), [({"diameter": 0.3}, "thrust"), ({"torque_limit": 100}, "torque")])
def test_a_propeller_that_is_overloaded_stops_a_leg(pace, changes, word):
    screw = empirical.Propeller(**{"diameter": 1.5, "pitch_ratio": 1.1, "area_ratio": 0.65, "blades": 4} | changes)
    found = sailed(Leg(distance=8, **pace), propulsion={"propulsor": screw})
    assert (found.energy, word in found.legs[0].obstacle) == (None, True)


def test_a_free_vessel_has_the_resistance_of_its_running_attitude():
    found = sailed(Leg(distance=1000, speed=7), calm_water={"free": True})
    assert found.legs[0].resistance == pytest.approx(seakeeping.running_attitude(FERRY, 7).resistance, rel=1e-6)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    share=st.floats(0.01, 0.99),
    pace=st.one_of(st.tuples(st.just("speed"), st.floats(3, 11)), st.tuples(st.just("power"), st.floats(3e4, 6e5))),
    current=st.floats(-1.5, 1.5),
    wind=st.floats(0, 10),
    sea=st.sampled_from([None, None, SEA]),
)
def test_splitting_a_leg_changes_nothing(share, pace, current, wind, sea):
    leg = Leg(distance=8000, **dict([pace]), current=current, wind_speed=wind, sea=sea)
    parts = [dataclasses.replace(leg, distance=8000 * each) for each in (share, 1 - share)]
    keywords = {"hotel_load": 9e3, "store": Battery(capacity=500 * KWH), "calm_water": {"frontal_area": 25}}
    whole, split = sailed(leg, **keywords), sailed(*parts, **keywords)
    assert whole.energy > 0
    for name in ("time", "time_uncertainty", "energy", "energy_uncertainty"):
        assert getattr(split, name) == pytest.approx(getattr(whole, name), rel=1e-12)
    assert split.battery.lowest == pytest.approx(whole.battery.lowest, rel=1e-9)


@pytest.mark.parametrize("sea", [None, SEA])
def test_the_power_of_a_speed_gives_that_speed(sea):
    by_speed = sailed(Leg(distance=1000, speed=8, sea=sea)).legs[0]
    by_power = sailed(Leg(distance=1000, power=by_speed.power, sea=sea)).legs[0]
    assert by_power.speed == pytest.approx(8, rel=1e-6)
    assert (by_power.power_uncertainty, by_speed.time_uncertainty) == (0, 0)
    assert 0 < by_power.time_uncertainty < 0.2 * by_power.time


def test_a_power_in_a_sea_gives_the_natural_speed():
    watts = empirical.power(empirical.total_resistance(FERRY, 9), **DRIVE).installed
    natural = seakeeping.sustained_speed(FERRY, 9, SEA).natural_speed
    assert natural < 8.95
    assert sailed(Leg(distance=1000, power=watts, sea=SEA)).legs[0].speed == pytest.approx(natural, abs=0.02)


@pytest.mark.parametrize(("heading_deg", "squares"), [(180, 13**2 - 64), (0, 3**2 - 64), (90, 8 * 89**0.5 - 64)])
def test_the_wind_adds_the_drag_of_the_apparent_wind(heading_deg, squares):
    leg = Leg(distance=1, speed=8, wind_speed=5, wind_heading_deg=heading_deg)
    found = sailed(leg, calm_water={"frontal_area": 20, "air_drag_coefficient": 1, "air_density": 1.2})
    assert found.legs[0].wind_resistance == pytest.approx(12 * squares)


def test_a_gale_from_astern_charges_nothing():
    found = sailed(Leg(distance=100, speed=2, wind_speed=30, wind_heading_deg=0), calm_water={"frontal_area": 30})
    assert found.energy == 0


@pytest.mark.parametrize(
    ("leg", "keywords", "code"),
    [
        ({"speed": 10}, {"installed_power": 1e5}, "too-little-power"),
        ({"power": 2e5}, {"installed_power": 1e5}, "too-little-power"),
        ({"speed": math.sqrt(9.81 * 5), "depth": 5}, {}, "critical-speed"),
        ({"power": 2.5e5, "depth": 5}, {}, "critical-speed"),
        ({"speed": 7, "wash_distance": 40, "max_wash_height": 0.05}, {}, "wash-limit"),
        ({"speed": 7, "wash_distance": 1, "max_wash_height": 50}, {}, "wash-limit"),
        ({"speed": 7, "sea": SEA}, {"limits": Limits(vertical_acceleration=0.05)}, "comfort-limit"),
        ({"speed": 2, "current": -2}, {}, "no-headway"),
        ({"power": 1e-6}, {}, "too-little-power"),
        ({"power": 1e14}, {}, "power-not-absorbed"),
    ],
)
def test_a_leg_that_cannot_be_sailed_says_why_and_leaves_no_total(leg, keywords, code):
    found = sailed(Leg(distance=100, speed=3), Leg(distance=100, **leg), store=Battery(capacity=KWH), **keywords)
    assert found.legs[1].obstacle.code == codes(found)[0] == code
    assert found.warnings[0].startswith("Leg 2 cannot be sailed.")
    assert (found.time, found.energy, found.battery, found.legs[1].energy) == (None,) * 4
    assert found.legs[0].energy > 0


def test_water_that_is_too_shallow_stops_a_leg():
    assert "depth" in sailed(Leg(distance=100, speed=1, depth=1)).legs[0].obstacle


def test_a_leg_near_its_limits_is_sailed_with_a_warning():
    leg = Leg(distance=100, speed=10, depth=5)
    found = sailed(leg, installed_power=1.001 * sailed(leg).legs[0].power)
    assert found.energy > 0
    assert {"leg-in-doubt", "passes-critical-speed"} <= set(codes(found))


def test_a_battery_takes_no_charge_once_it_is_full():
    hours = [Stop(duration=3600, charging_power=1000 * kilowatts) for kilowatts in (0, 100, 0, 10, 0)]
    battery = sailed(*hours, hotel_load=20e3, store=Battery(capacity=100 * KWH, efficiency=0.8)).battery
    assert battery.left / KWH == pytest.approx([75, 100, 75, 60, 35])
    assert (battery.used / KWH, battery.lowest / KWH, battery.keeps_reserve) == (125, 35, True)


@pytest.mark.parametrize(
    ("spare", "warned"),
    [(2, []), (1.12, ["reserve-in-doubt"]), (1.05, ["reserve-used"]), (0.9, ["store-runs-out"])],
)
def test_fuel_is_the_energy_times_the_consumption(spare, warned):
    leg = Leg(distance=20e3, speed=8)
    burnt = sailed(leg).energy / KWH * 0.2
    found = sailed(leg, store=Fuel(capacity=spare * burnt, grams_per_kwh=200))
    assert found.fuel.used == pytest.approx(burnt)
    assert (codes(found), found.fuel.keeps_reserve) == (warned, not warned)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Leg(distance=1), "exactly one"),
        (lambda: Leg(distance=None, speed=1), "distance"),
        (lambda: Leg(distance=1e300, speed=1), "Check its unit"),
        (lambda: Leg(distance=1, speed=np.nan), "speed"),
        (lambda: Leg(distance=1, speed=1, max_wash_height=1), "wash_distance"),
        (lambda: Battery(capacity=1, reserve=20), "give 0.2"),
        (sailed, "from 1 to 1,000"),
        (lambda: sailed("leg"), "seakeeping.Leg"),
        (lambda: sailed(Stop(duration=1, charging_power=1)), "no battery"),
        (lambda: sailed(Leg(distance=1, speed=1), propulsion={"propulsive_efficiency": 60}), "at most 1"),
        (lambda: sailed(Leg(distance=1, speed=1), propulsion={"efficiency": 0.6}), "propulsive_efficiency"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(michell.InputError, match=message):
        make()
