"""Squat, against shallow-water theory, hydraulics, images, the wave resistance and the tank."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import trapezoid

import michell
import tank_squat
from empirical.methods.lift_corrections import blockage_factor
from hulls import UNIT_SPEED, WATER, reference_vessel
from michell import Vessel, hydrodynamic_loads, shapes
from seakeeping import running_attitude

WIGLEY = shapes.wigley(1, 0.1, 0.0625, stations=81, waterlines=21)
SHIP = shapes.round_bilge(60, 9, 2.6, transom_ratio=0.3)
THIN = shapes.wigley(1, 0.002, 0.01)
SPEEDS = np.array([0.2, 0.3, 0.4, 0.5, 0.8]) * UNIT_SPEED


def water(**bounds):
    return dataclasses.replace(WATER, **bounds)


@pytest.mark.parametrize("width", [None, 1.0, 0.2])
@pytest.mark.parametrize("depth_froude", [0.3, 0.7])
def test_very_shallow_water_gives_tucks_force(width, depth_froude):
    depth, beam, draft = 0.004, 0.01, 0.002
    speed, beta = depth_froude * math.sqrt(WATER.gravity * depth), math.sqrt(1 - depth_froude**2)
    k = np.linspace(1e-3, 3000, 300001)
    transform = 2 * (np.sin(k / 2) - k / 2 * np.cos(k / 2)) / (k / 2) ** 3
    integral = trapezoid(k / np.tanh(k * (width or 1e9) * beta / 2) * transform**2, k) * beam**2 * draft * 2 / 3
    found = hydrodynamic_loads(shapes.wigley(1, beam, draft), speed, water(depth=depth, width=width))
    assert found.lift == pytest.approx(-WATER.density * speed**2 / (2 * np.pi * depth * beta) * integral, rel=0.01)


def test_above_the_critical_speed_a_symmetric_hull_trims_by_tucks_moment():
    depth, beam, draft, speed = 0.004, 0.01, 0.002, 2 * math.sqrt(WATER.gravity * 0.004)
    found = hydrodynamic_loads(shapes.wigley(1, beam, draft), speed, water(depth=depth))
    # The pressure is -ρU² S'(x) / (2h √(Fh² - 1)), and -∫ x B S' dx is (2/3) B² T times 4/15.
    moment = WATER.density * speed**2 / (2 * depth * math.sqrt(3)) * 2 / 3 * beam**2 * draft * 4 / 15
    assert found.lift_moment == pytest.approx(moment, rel=0.02)
    assert abs(found.lift) < 0.1 * moment


def test_in_a_narrow_canal_the_water_falls_by_each_section_even_with_a_transom():
    hull = shapes.round_bilge(1, 0.002, 0.002, transom_ratio=0.6, stations=161)
    depth, width, body = 0.005, 0.02, hull._immersed
    speed = 0.5 * math.sqrt(WATER.gravity * depth)
    pressures = -WATER.density * speed**2 * body.sectional_areas / (depth * width * 0.75)
    forces = body.station_weights * pressures * 2 * body.half_breadths[:, -1]
    found = hydrodynamic_loads(hull, speed, water(depth=depth, width=width))
    assert found.lift == pytest.approx(forces.sum(), rel=0.02)
    assert found.lift_moment == pytest.approx(forces @ body.stations, abs=-0.005 * forces.sum())


@pytest.mark.parametrize("bounds", [{"depth": 0.2}, {"depth": 0.2, "width": 0.9}, {"width": 0.9}])
@pytest.mark.parametrize("name", ["wigley", "proa"])
def test_the_drag_of_the_pressures_is_the_wave_resistance(name, bounds):
    vessel, confined = reference_vessel(name), water(**bounds)
    expected = michell.wave_resistance(vessel, SPEEDS, confined).resistance
    assert hydrodynamic_loads(vessel, SPEEDS, confined).drag == pytest.approx(expected, rel=0.01)


@settings(max_examples=8)
@given(depth=st.integers(8, 60), width=st.integers(3, 12), froude=st.integers(10, 70))
def test_a_wall_is_a_mirror(depth, width, froude):
    depth, width, speed = depth / 100, width / 10, froude / 100 * UNIT_SPEED
    one = hydrodynamic_loads(WIGLEY.moved(y=0.05), speed, water(depth=depth, width=width))
    two = hydrodynamic_loads(Vessel.catamaran(WIGLEY, width + 0.1), speed, water(depth=depth, width=2 * width))
    assert (two.lift, two.lift_moment) == pytest.approx((2 * one.lift, 2 * one.lift_moment), abs=2e-3 * abs(one.lift))


@pytest.mark.parametrize("name", ["wigley", "transom", "tandem_swath"])
def test_three_lengths_are_deep_and_the_way_there_is_smooth(name):
    vessel = reference_vessel(name)
    deep, found = (hydrodynamic_loads(vessel, SPEEDS, each) for each in (WATER, water(depth=3)))
    assert found.lift == pytest.approx(deep.lift, rel=0.01)
    assert found.lift_moment == pytest.approx(deep.lift_moment, abs=0.01 * np.abs(deep.lift_moment).max())
    lifts = [hydrodynamic_loads(vessel, SPEEDS[1], water(depth=depth)).lift for depth in 0.2 * 1.5 ** np.arange(7)]
    assert (np.diff(lifts) > 0).all()
    assert (np.diff(lifts, 2) < 0).all()


@pytest.mark.parametrize("width", [None, 0.5])
def test_the_loads_are_finite_at_the_critical_speed(width):
    speeds = math.sqrt(WATER.gravity * 0.2) * np.array([1 - 1e-9, 1, 1 + 1e-9])
    assert np.isfinite(hydrodynamic_loads(WIGLEY, speeds, water(depth=0.2, width=width)).lift).all()


def test_blockage_is_bernoullis_in_a_narrow_canal():
    box = michell.Hull([0, 1000], [-1, 0], np.full((2, 2), 1.0))
    # The box fills a quarter of the section, so the water passes at 4/3 of its speed.
    assert blockage_factor(box, water(depth=2, width=4)) == pytest.approx((16 / 9 - 1) / 2 / 0.25, rel=1e-4)


@pytest.mark.parametrize("width", [None, 0.5])
@pytest.mark.parametrize("vessel", [THIN, THIN.moved(y=0.1), Vessel.catamaran(THIN, 0.2)])
def test_slow_panels_give_a_thin_ship_its_squat(vessel, width):
    speeds, shoal = np.array([0.02, 0.095]) * UNIT_SPEED, water(depth=0.02, width=width)
    with pytest.warns(michell.RangeWarning, match="squat but no waves"):
        flow = michell.panel_flow(vessel, speeds, shoal)
    assert flow.lift.data == pytest.approx(hydrodynamic_loads(vessel, speeds, shoal).lift, rel=0.04)


@pytest.mark.parametrize("method", ["thin-ship", "panel"])
def test_squat_is_the_tanks(data, method):
    runs = tank_squat.squat(data, method, every=4)
    assert np.sqrt(np.mean((runs["ratio"] - 1) ** 2)) < 0.15
    assert (np.sign(runs["trim"]) == np.sign(runs["measured_trim"])).all()


def test_the_ends_and_the_clearance_of_a_level_keel():
    found = running_attitude(shapes.wigley(30, 3, 1.8), 5.5, michell.Water(depth=4))
    rise = 15 * math.tan(math.radians(found.trim_deg))
    assert (found.bow_sinkage, found.stern_sinkage) == pytest.approx((found.sinkage - rise, found.sinkage + rise))
    assert found.clearance == pytest.approx(2.2 - found.stern_sinkage, abs=0.005)
    deep = running_attitude(SHIP, 5)
    assert (deep.clearance, deep.grounding_speed) == (None, None)


@pytest.mark.parametrize(
    ("ship", "bounds"), [(SHIP, {"depth": 2.9}), (WIGLEY.scaled(100), {"depth": 6.5, "width": 70})]
)
def test_the_keel_touches_at_the_grounding_speed_and_no_speed_beyond_has_a_result(ship, bounds):
    shoal = michell.Water(**bounds)
    touching = running_attitude(ship, 3, shoal).grounding_speed
    with pytest.warns(michell.RangeWarning):
        found = running_attitude(ship, touching * np.array([0.97, 0.99, 1.01, 3.5]), shoal)
    assert found.status.tolist() == ["ok", "ok", "aground", "aground"]
    assert 1.5 * found.clearance[1] == pytest.approx(0.5 * found.clearance[0], rel=0.3)
    assert sum("touches the bottom" in text for text in found.warnings) == 1


def test_aground_at_rest_is_an_error_that_gives_both_depths():
    with pytest.raises(michell.InputError, match=r"depth is 2\.5 m.* 2\.6 m down"):
        running_attitude(SHIP, 1, michell.Water(depth=2.5))
    with pytest.raises(michell.InputError, match=r"depth is 2\.7 m.* 2\.[89]\d* m down at rest"):
        running_attitude(SHIP, 1, michell.Water(depth=2.7), mass=1.15 * 1026 * SHIP.hydrostatics.volume)
