"""The correction to thin-ship lift and moment, against the panel method on hulls that its sample lacks."""

import numpy as np
import pytest

import seakeeping
from empirical.methods.lift_corrections import beam_loads
from michell import Vessel, Water, hydrodynamic_loads, shapes

WATER = Water()
BOAT = shapes.round_bilge(30, 4.6, 1.1, transom_ratio=0.45)


def added(vessel, speed):
    return beam_loads(vessel, hydrodynamic_loads(vessel, speed), WATER)


@pytest.mark.parametrize("speed", [8.5, 12.0])
def test_it_brings_the_attitude_to_that_of_the_panels(speed):
    plain, corrected, panels = (
        np.array([run.sinkage / 30e-3, run.trim_deg / 0.3])
        for keywords in ({"real_fluid": False}, {}, {"method": "panel"})
        for run in [seakeeping.running_attitude(BOAT, speed, **keywords)]
    )
    assert np.linalg.norm(corrected - panels) < 0.5 * np.linalg.norm(plain - panels)


def test_it_is_of_third_order_in_the_beam():
    thin, thinner = (added(BOAT.scaled(beam=beam), 10.0) for beam in (0.02, 0.01))
    assert thin / thinner == pytest.approx([8, 8], rel=0.02)


def test_it_levels_off_past_the_sample():
    for hull, speed in ((BOAT.scaled(beam=30), 10.0), (BOAT, 50.0)):
        loads = hydrodynamic_loads(hull, speed)
        scale = abs(loads.lift) + abs(loads.lift_moment) / 30 + 1e4 * hull.hydrostatics.volume
        assert np.abs(added(hull, speed) / [1, 30]).max() < 1.5 * scale


def test_each_hull_adds_its_own_wherever_it_lies():
    lift, moment = added(BOAT, 10.0)
    assert added(Vessel([BOAT, BOAT.moved(x=20, y=9)]), 10.0) == pytest.approx([2 * lift, 2 * moment + 20 * lift])


def test_a_swath_and_a_hull_under_water_add_nothing():
    swath = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
    spheroid = shapes.spheroid(30, 3, 4)
    submarine = type(spheroid)(spheroid.stations, spheroid.waterlines, spheroid.half_breadths, kind="hull")
    assert not added(swath, 8.0).any()
    assert not added(submarine, 8.0).any()
