"""The speed in a sea with a propeller, against the balance of power that defines it."""

import dataclasses

import pytest

import empirical
import michell
from seakeeping import Sea, sustained_speed

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

HULL, SEA = michell.shapes.wigley(40, 5, 2), Sea(2, 6)
SCREW = empirical.Propeller(1.3, 1.1, 0.7, 4, 2, wake_fraction=0.1, thrust_deduction=0.1)


def needed(speed, added=0.0):
    return empirical.power(empirical.total_resistance(HULL, speed), propulsor=SCREW, added_resistance=added)


def test_the_delivered_power_is_held():
    held = sustained_speed(HULL, 8, SEA, propulsor=SCREW)
    assert needed(held.speed, held.response.added_resistance).delivered == pytest.approx(needed(8).delivered, rel=2e-3)
    assert held.limit == "power"
    assert held.speed < sustained_speed(HULL, 8, SEA).speed


def test_the_torque_is_held():
    held = sustained_speed(HULL, 8, SEA, propulsor=dataclasses.replace(SCREW, torque_limit=needed(8).torque))
    assert needed(held.speed, held.response.added_resistance).torque == pytest.approx(needed(8).torque, rel=2e-3)
    assert held.limit == "torque"


def test_a_propeller_that_fails_in_calm_water_is_refused():
    with pytest.raises(michell.InputError, match="cannot give the thrust"):
        sustained_speed(HULL, 8, SEA, propulsor=dataclasses.replace(SCREW, diameter=0.2))
