"""Lift and moment, against reference values, the wave resistance and symmetries."""

import numpy as np
import pytest

import michell
from hulls import UNIT_SPEED, WATER, reference_vessel
from michell import Hull, Vessel, shapes

WIGLEY = shapes.wigley(1, 0.1, 0.0625, stations=81, waterlines=21)
SPEEDS = np.array([0.3, 0.5, 0.8]) * UNIT_SPEED
LOPSIDED = Hull(WIGLEY.stations, WIGLEY.waterlines, WIGLEY.half_breadths * (1 + 0.8 * WIGLEY.stations[:, None]))


def loads(vessel, speed=SPEEDS):
    return michell.hydrodynamic_loads(vessel, speed, WATER)


def test_wigley_matches_the_reference(data):
    _, speed, lift, moment = np.loadtxt(data / "reference/wigley_loads.csv", delimiter=",", skiprows=1, unpack=True)
    found = loads(reference_vessel("wigley"), speed)
    assert found.lift == pytest.approx(lift, rel=0.002)
    assert found.lift_moment == pytest.approx(moment, abs=0.002 * moment.max())


@pytest.mark.parametrize("name", ["lopsided", "catamaran_0.2", "proa", "tandem_swath", "strut", "transom"])
def test_the_drag_of_the_pressures_is_the_wave_resistance(name):
    vessel = LOPSIDED if name == "lopsided" else reference_vessel(name)
    assert loads(vessel).drag == pytest.approx(michell.wave_resistance(vessel, SPEEDS, WATER).resistance, rel=0.005)


def test_moving_a_hull_only_moves_the_lift():
    here, there = loads(LOPSIDED), loads(LOPSIDED.moved(x=7, y=-3))
    assert there.lift == pytest.approx(here.lift, rel=1e-6)
    assert there.drag_moment == pytest.approx(here.drag_moment, rel=1e-6)
    assert there.lift_moment == pytest.approx(here.lift_moment + 7 * here.lift, rel=1e-6)


def test_hulls_far_apart_do_not_feel_each_other_and_close_ones_do():
    alone = loads(WIGLEY)
    far, near = (loads(Vessel.catamaran(WIGLEY, spacing)) for spacing in (30, 0.2))
    assert far.lift == pytest.approx(2 * alone.lift, rel=0.005)
    assert far.lift_moment == pytest.approx(2 * alone.lift_moment, abs=0.005 * alone.lift_moment.max())
    assert near.lift[0] < 2.2 * alone.lift[0] < 0


def test_a_flat_bottom_is_the_limit_of_a_tight_bilge():
    flat = shapes.strut(1, 0.05, 0.1, stations=81)
    waterline = flat.half_breadths[:, 0]
    bilged = Hull(flat.stations, [-0.1, -0.0999, 0], np.outer(waterline, [0, 1, 1]))
    assert loads(flat).lift == pytest.approx(loads(bilged).lift, rel=0.005)
    assert (loads(flat).lift < 0).all()


def test_a_slow_hull_is_sucked_down_as_the_square_of_its_speed_and_not_at_rest():
    found = loads(WIGLEY, np.array([0, 0.01, 0.02]) * UNIT_SPEED)
    assert [found.lift[0], found.lift_moment[0], found.drag[0], found.drag_moment[0]] == [0, 0, 0, 0]
    assert found.lift[2] == pytest.approx(4 * found.lift[1], rel=0.005)
    assert found.lift[1] < 0


def test_one_speed_gives_floats():
    assert loads(WIGLEY, SPEEDS[1]).lift == loads(WIGLEY).lift[1]
    assert type(loads(WIGLEY, SPEEDS[1]).lift) is float
