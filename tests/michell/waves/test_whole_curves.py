"""Curves, whose speeds share work, against single calls."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import michell
from hulls import UNIT_SPEED, random_vessel
from loop_cases import CASES


def assert_agrees_with_single_calls(vessel, speeds, water=None, rtol=1e-4):
    curve = michell.wave_resistance(vessel, speeds, water, rtol=rtol)
    singles = [michell.wave_resistance(vessel, speed, water, rtol=rtol / 100) for speed in speeds]
    for name in ("resistance", "transverse", "components"):
        errors = np.abs(getattr(curve, name) - [getattr(single, name) for single in singles])
        assert (errors.reshape(len(speeds), -1).max(axis=1) <= rtol * curve.resistance).all(), name


@pytest.mark.parametrize("case", CASES)
def test_varied_vessels(case):
    vessel, water = CASES[case]
    assert_agrees_with_single_calls(vessel, np.append(np.geomspace(0.1, 1.5, 23), 0) * UNIT_SPEED, water)


@pytest.mark.parametrize("rtol", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("seed", range(6))
def test_random_vessels(seed, rtol):
    random = np.random.default_rng(seed)
    assert_agrees_with_single_calls(random_vessel(random), random.uniform(0.1, 1.5, 24) * UNIT_SPEED, rtol=rtol)


def test_speeds_beyond_the_shared_range():
    assert_agrees_with_single_calls(CASES["plain"][0], np.geomspace(0.02, 20, 24) * UNIT_SPEED)


def test_a_frigate(data):
    hull = michell.read_hull(data / "hulls/dtmb5415_offsets.csv", draft=6.15)
    assert_agrees_with_single_calls(hull, np.linspace(6, 40, 24) * michell.KNOT)


def test_the_order_and_shape_of_the_speeds_do_not_matter():
    vessel, speeds = CASES["trimaran"][0], np.linspace(0.15, 1, 24) * UNIT_SPEED
    curve = michell.wave_resistance(vessel, speeds).resistance
    assert_array_equal(michell.wave_resistance(vessel, speeds[::-1].reshape(4, 6)).resistance.ravel(), curve[::-1])
    assert_allclose(michell.wave_resistance(vessel, speeds[:11]).resistance, curve[:11], rtol=1e-4)
