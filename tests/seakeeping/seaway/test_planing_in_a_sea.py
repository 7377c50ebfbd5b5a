"""A planing hull in a sea, against Savitsky and Brown's formulas worked by hand, and the linear motions."""

import math

import numpy as np
import pytest

import michell
import seakeeping
from seakeeping import Limits, Point, Sea, sea_response, sustained_speed

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")
BOAT = michell.shapes.hard_chine(16, 4.4, 0.85, deadrise_deg=18, stations=41, waterlines=25)
REST, WATER, PLANING = BOAT.hydrostatics, michell.Water(), {"method": "planing"}
UNIT = michell.KNOT * math.sqrt(REST.length / 0.3048)  # the speed at which S is 1


def codes(findings):
    return {finding.code for finding in findings}


def test_at_planing_speed_it_is_the_regression_at_the_running_trim():
    trim = seakeeping.running_attitude(BOAT, 4 * UNIT, method="planing").trim_deg
    h, beams, load = 1.1 / 4.4, REST.length / 4.4, REST.volume / 4.4**3
    resistance = 0.3 * h / (1 + 2 * h) * (1.76 - trim / 6 - 2 * math.tan(math.radians(18)) ** 3)
    impact = 0.0104 * (h + 0.084) * trim / 4 * (5 / 3 - 18 / 30) * 16 * beams / load
    points = [Point(x=x) for x in (-7, REST.centre_of_buoyancy[0], -8 + 0.9 * REST.length)]
    found = sea_response(BOAT, 4 * UNIT, Sea(1.1), points=points, calm_water=PLANING)
    assert found.added_resistance == pytest.approx(resistance * WATER.density * WATER.gravity * REST.volume, rel=1e-3)
    expected = impact * WATER.gravity * np.array([1, 1, 1 + 3.8 * (beams - 2.25) / 4])
    assert [each.vertical_acceleration for each in found.points] == pytest.approx(expected, rel=1e-3)
    assert "planing-in-waves" in codes(found.notes)


def test_the_passage_leaves_the_linear_motions_without_a_step_and_changes_nothing_else():
    speeds = UNIT * np.array([0, 1, 2, 2.01, 2.5, 4])
    linear, planing = (sea_response(BOAT, speeds, Sea(1.1), calm_water=keys) for keys in (None, PLANING))
    assert planing.added_resistance[:4] == pytest.approx(linear.added_resistance[:4], rel=1e-3)
    before, after = linear.points[0], planing.points[0]
    assert after.vertical_acceleration[:4] == pytest.approx(before.vertical_acceleration[:4], rel=1e-3)
    assert after.vertical_acceleration[-1] != pytest.approx(before.vertical_acceleration[-1], rel=0.1)
    assert (after.sickness_incidence == before.sickness_incidence).all()
    assert (planing.pitch_deg == linear.pitch_deg).all()
    assert "linear-motions-while-planing" in codes(linear.warnings) - codes(planing.warnings)


def test_the_speed_held_balances_the_power_or_meets_the_limit():
    top, seas = 4 * UNIT, [Sea(0), Sea(0.3), Sea(1.1)]
    held = sustained_speed(BOAT, top, seas, limits=Limits(vertical_acceleration=3), calm_water=PLANING | {"free": True})
    assert held.limit.tolist() == ["power", "power", "vertical_acceleration"]
    assert held.speed[0] == pytest.approx(top)
    calm = seakeeping.running_attitude(BOAT, [held.speed[1], top], method="planing").resistance
    added = sea_response(BOAT, held.speed[1], seas[1], calm_water=PLANING).added_resistance
    assert (calm[0] + added) * held.speed[1] == pytest.approx(calm[1] * top, rel=0.01)
    there = sea_response(BOAT, held.speed[2], seas[2], calm_water=PLANING)
    assert there.points[0].vertical_acceleration == pytest.approx(3, rel=0.03)


@pytest.mark.parametrize(
    ("vessel", "sea", "code"),
    [
        (BOAT, Sea(1, heading_deg=150), "planing-off-head-seas"),
        (BOAT, Sea(1, 12), "planing-period-left-out"),
        (BOAT, Sea(0.3), "outside-range"),
        (michell.Vessel.catamaran(BOAT, 8), Sea(1), "linear-motions-while-planing"),
    ],
)
def test_what_the_regression_does_not_cover_is_said(vessel, sea, code):
    assert code in codes(sea_response(vessel, 4 * UNIT, sea, calm_water=PLANING).warnings)


def test_a_following_sea_has_the_linear_motions():
    linear, planing = (
        sea_response(BOAT, 4 * UNIT, Sea(1, heading_deg=0), calm_water=keys).added_resistance
        for keys in (None, PLANING)
    )
    assert planing == linear
