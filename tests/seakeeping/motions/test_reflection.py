"""The resistance from reflected waves, against closed forms and limits."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
from hulls import WATER, random_hull
from michell.base import RegularWaves
from seakeeping.motions.reflection import reflection_resistance

WEIGHT = WATER.density * WATER.gravity
SHORT = 0.01  # A wavelength that these hulls reflect whole, m.


def resistance(vessel, speed, wavelength, heading_deg):
    number, angle = np.broadcast_arrays(np.atleast_1d(math.tau / wavelength), np.radians(heading_deg))
    waves = RegularWaves(speed, WATER.gravity, number, np.cos(angle), np.sin(angle).round(14))
    return reflection_resistance(vessel, waves, WATER) / WEIGHT


def group_velocity(wavelength):
    return math.sqrt(WATER.gravity * wavelength / math.tau) / 2


def prism(x, half_breadths, draft=1.0):
    return michell.Hull(x, [-draft, 0], np.column_stack([half_breadths, half_breadths]))


def cylinder(radius):
    angles = np.linspace(np.pi, 0, 201)
    return prism(radius * np.cos(angles), radius * np.sin(angles).round(14))


def test_a_circle_at_rest_is_pushed_along_the_waves_by_two_thirds_of_its_radius():
    headings = np.arange(0, 360, 15)
    expected = -2 / 3 * 3.0 * np.cos(np.radians(headings))
    assert resistance(cylinder(3.0), 0.0, SHORT, headings) == pytest.approx(expected, abs=1e-3)


def test_speed_raises_a_circles_resistance_in_head_seas_by_faltinsens_factor():
    factor = 1 + 2 * math.sqrt(WATER.gravity * math.tau / SHORT) * 1.5 / WATER.gravity
    assert resistance(cylinder(3.0), 1.5, SHORT, 180) == pytest.approx(2 / 3 * 3.0 * factor, rel=1e-3)


def test_a_wedge_in_head_seas_has_the_square_of_the_sine_of_its_half_angle():
    wedge = prism([0.0, 5.0, 10.0], [1.0, 0.5, 0.0])
    assert resistance(wedge, 0.0, SHORT, 180) == pytest.approx(math.sin(math.atan(0.1)) ** 2)


@pytest.mark.parametrize(("share", "push"), [(0.0, 1.0), (0.5, 0.5), (1.3, 0.0), (20.0, 0.0)])
def test_following_waves_push_on_a_transom_only_while_their_energy_catches_up(share, push):
    wedge = prism([0.0, 5.0, 10.0], [1.0, 0.5, 0.0])
    assert resistance(wedge, share * group_velocity(SHORT), SHORT, 0) == pytest.approx(-push, abs=1e-9)


def test_a_shallow_wall_reflects_the_energy_that_lies_above_its_foot():
    barge = prism([0.0, 500.0, 1000.0], [1.0, 1.0, 1.0], draft=0.05)
    assert resistance(barge, 0.0, 1.0, 180) == pytest.approx(1 - math.exp(-2 * math.tau * 0.05), rel=1e-3)


def test_long_waves_are_not_reflected():
    assert resistance(cylinder(3.0), 2.0, 60.0, 180) < 1e-3


def test_a_slender_hull_at_a_froude_number_of_one_has_less_than_a_tanker_at_its_own_speed():
    hull = michell.shapes.wigley(length=30, beam=2.5, draft=1.5)
    values = resistance(hull, math.sqrt(WATER.gravity * 30), 30 * np.geomspace(0.2, 5, 30), 180) / (2.5**2 / 30)
    assert values.min() > 0
    assert values.max() < 2


def test_only_the_struts_of_a_swath_reflect():
    strut = michell.shapes.strut(length=24, beam=1, draft=1.5)
    pontoon = michell.shapes.pontoon(length=30, diameter=2, depth=2.5)
    swath = michell.Vessel([body.moved(y=y) for body in (strut, pontoon) for y in (-5, 5)])
    one = resistance(strut, 6.0, np.array([3.0, 30.0]), 150)
    assert one.min() > 0
    assert resistance(swath, 6.0, np.array([3.0, 30.0]), 150) == pytest.approx(2 * one)


@pytest.mark.parametrize("varied", ["speed", "wavelength", "heading_deg"])
def test_a_transom_gives_no_corner_as_it_passes_into_the_shadow(varied):
    """At a corner the second difference halves with the step. On a smooth curve it falls to a quarter."""
    wedge = prism([0.0, 5.0, 10.0], [1.0, 0.5, 0.0])
    ends = {"speed": (0.0, 3.0), "wavelength": (1.0, 40.0), "heading_deg": (-180.0, 180.0)}[varied]

    def roughness(count):
        case = {"speed": 0.8, "wavelength": 4.0, "heading_deg": 20.0}
        values = [resistance(wedge, **case | {varied: value})[0] for value in np.linspace(*ends, count)]
        return np.abs(np.diff(values, 2)).max()

    assert roughness(1201) < 0.1 * roughness(301)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.floats(0, 3), st.floats(0.05, 5), st.floats(0, 180))
def test_port_and_starboard_are_alike_and_head_seas_never_pull(seed, speed, wavelength, heading_deg):
    hull = random_hull(np.random.default_rng(seed))
    to_port, to_starboard, head = resistance(hull, speed, wavelength, [heading_deg, -heading_deg, 180])
    assert to_port == pytest.approx(to_starboard, abs=1e-12)
    assert head >= 0
    assert head == pytest.approx(resistance(hull, speed, wavelength, 180)[0], abs=1e-12)
