"""Canals, against reference values, the method of images and limits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import confined
import michell
from hulls import UNIT_SPEED, WATER, random_vessel, reference_vessel
from michell import InputError, Vessel, wave_resistance
from michell.base import choked_range
from michell.waves.integral import mode_step
from michell.waves.resistance import prepare
from reference_values import RESISTANCE

WIGLEY, PROA = reference_vessel("wigley"), reference_vessel("proa")
SPEEDS = np.array([0.2, 0.3, 0.38, 0.55, 0.8, 1.2]) * UNIT_SPEED
DEPTHS = pytest.mark.parametrize("depth", [None, 0.2])


def canal(width, depth=None):
    return replace(WATER, width=width, depth=depth)


def test_reference_values():
    froude, exact = np.array(list(RESISTANCE["wigley_canal"].items())).T
    assert wave_resistance(WIGLEY, froude * UNIT_SPEED, canal(1.5, 0.2)).resistance == pytest.approx(exact, rel=3e-4)


@DEPTHS
@pytest.mark.parametrize("froude", [0.3, 0.42, 0.7])
def test_an_asymmetric_pair_against_images(froude, depth):
    bodies = [(confined.wigley_amplitude(), 0), (confined.wigley_amplitude(0.4, 0.03, 0.025, x=0.1), 0.3)]
    exact = confined.canal_resistance(bodies, froude * UNIT_SPEED, depth or 100, 0.9)
    waves = wave_resistance(PROA, froude * UNIT_SPEED, canal(0.9, depth))
    assert waves.resistance == pytest.approx(exact, rel=3e-4)
    assert waves.components.sum() == pytest.approx(waves.resistance)
    assert (waves.components == waves.components.T).all()


@DEPTHS
@pytest.mark.parametrize("y", [0, 0.2, -0.44])
def test_a_hull_off_the_axis_is_half_of_the_mirrored_pair(y, depth):
    one = wave_resistance(WIGLEY.moved(y=y), SPEEDS, canal(1, depth), rtol=1e-6)
    pair = wave_resistance(Vessel.catamaran(WIGLEY, 1 - 2 * y), SPEEDS, canal(2, depth), rtol=1e-6)
    assert one.resistance == pytest.approx(pair.resistance / 2, rel=2e-6)
    assert one.transverse == pytest.approx(pair.transverse / 2, rel=2e-6)


@DEPTHS
@pytest.mark.parametrize("width", [30, 1000])
@pytest.mark.parametrize("clearance", [0.06, 0.3])
def test_a_hull_by_one_bank_is_half_of_a_catamaran(clearance, width, depth):
    """The modes lie so close that a band of them fits into a hollow of the spectrum."""
    one = wave_resistance(WIGLEY.moved(y=width / 2 - clearance), SPEEDS, canal(width, depth))
    pair = wave_resistance(Vessel.catamaran(WIGLEY, 2 * clearance), SPEEDS, canal(None, depth), rtol=1e-6)
    assert one.resistance == pytest.approx(pair.resistance / 2, rel=1e-4)


@DEPTHS
@pytest.mark.parametrize("width", [40, 1e3, 1e300])
def test_a_wide_canal_is_open_water(width, depth):
    walled, free = (wave_resistance(PROA, SPEEDS, canal(one, depth)) for one in (width, None))
    assert walled.resistance == pytest.approx(free.resistance, rel=2e-4)


@pytest.mark.parametrize(
    ("froude", "depth", "width"),
    [(0.3, None, 50), (1, None, 500), (0.399, 0.2, 79.6005), (0.501, 0.2, 125.5005), (0.2**0.5, 0.2, 1e5)],
)
def test_no_step_where_the_walls_are_dropped(froude, depth, width):
    speed, waters = froude * UNIT_SPEED, [canal(width * factor, depth) for factor in (0.999, 1.001)]
    assert [mode_step(prepare(WIGLEY).sources, speed, water) > 0 for water in waters] == [True, False]
    walled, free = (wave_resistance(WIGLEY, speed, water, rtol=1e-6).resistance for water in waters)
    assert walled == pytest.approx(free, rel=2e-5)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from([None, 0.15, 0.5]), st.floats(0.2, 1.2), st.floats(0, 1.5))
def test_the_error_estimate_holds(seed, depth, froude, room):
    random = np.random.default_rng(seed)
    hulls = random_vessel(random).hulls
    half_width = (max(abs(hull.y) for hull in hulls) + 0.15) * 10**room
    shift = (half_width - half_width / 10**room) * random.choice([0, 0.5, 1])
    vessel, water = Vessel([hull.moved(y=shift) for hull in hulls]), canal(2 * half_width, depth)
    waves, tight = (wave_resistance(vessel, froude * UNIT_SPEED, water, rtol=rtol) for rtol in (1e-3, 1e-5))
    assert abs(waves.resistance - tight.resistance) <= waves.error + tight.error


@pytest.mark.parametrize("hull", [WIGLEY.moved(y=0.45), WIGLEY.moved(y=-3), Vessel.catamaran(WIGLEY, 0.95)])
def test_a_hull_through_a_wall_is_refused(hull):
    with pytest.raises(InputError, match="meets a wall"):
        wave_resistance(hull, 1.0, canal(1))


@pytest.mark.parametrize(("length", "width", "depth"), [(1.8, 3.7, 1.85), (6, 10, 5), (2.5, 2.4, 1.2)])
def test_an_ordinary_towing_tank_gets_no_warning(length, width, depth):
    model = michell.shapes.wigley(length, length / 10, length / 16)
    speeds = np.linspace(0.2, 0.55, 8) * UNIT_SPEED * length**0.5
    assert wave_resistance(model, speeds, canal(width, depth)).warnings == ()


@pytest.mark.parametrize("speed", [0.7, [0.6, 0.7]])
@pytest.mark.parametrize(("width", "depth"), [(0.4, 0.1), (0.12, None), (0.12, 50)])
def test_a_blocked_canal_gets_one_warning(width, depth, speed):
    with pytest.warns(michell.RangeWarning, match="The blockage is") as caught:
        waves = wave_resistance(WIGLEY, speed, canal(width, depth))
    assert len(caught) == len(waves.warnings) == 1


def test_a_choked_canal_is_warned_of_beyond_the_usual_range():
    (finding,) = wave_resistance(WIGLEY, 0.85 * UNIT_SPEED * 0.2**0.5, canal(0.6, 0.2)).warnings
    assert "no steady flow from 0.78 to 1.23" in finding


@given(st.floats(0, 0.9))
def test_the_choked_range_solves_the_equation_of_schijf(blockage):
    froude = np.array(choked_range(blockage))
    assert 1 - blockage + froude**2 / 2 == pytest.approx(1.5 * froude ** (2 / 3))
