import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from hulls import UNIT_SPEED, WATER, random_hull, random_vessel, wigley_on
from michell import Hull, Vessel

RANDOM = st.integers(0, 2**32).map(np.random.default_rng)
SPEEDS = st.floats(0.15, 1.2).map(lambda froude: froude * UNIT_SPEED)


def resistance(vessel, speed, rtol=1e-6):
    return michell.wave_resistance(vessel, speed, WATER, rtol=rtol).resistance


@given(RANDOM, SPEEDS, st.floats(0.01, 300))
def test_froude_scaling(random, speed, scale):
    model = random_vessel(random)
    ship = Vessel(
        Hull(
            hull.stations * scale,
            hull.waterlines * scale,
            hull.half_breadths * scale,
            y=hull.y * scale,
            transom=hull.transom,
        )
        for hull in model.hulls
    )
    assert resistance(ship, speed * scale**0.5) == pytest.approx(resistance(model, speed) * scale**3, rel=2e-6)


@given(RANDOM, SPEEDS, st.floats(0.01, 3))
def test_resistance_goes_as_the_beam_squared(random, speed, factor):
    hull = random_hull(random)
    wider = dataclasses.replace(hull, half_breadths=factor * hull.half_breadths)
    assert resistance(wider, speed) == pytest.approx(factor**2 * resistance(hull, speed), rel=2e-6)


@given(RANDOM, SPEEDS, st.booleans())
def test_a_closed_hull_has_the_same_resistance_astern(random, speed, dry_ends):
    hull = random_hull(random, transom="closed")
    offsets = hull.half_breadths.copy()
    offsets[[0, -1]] *= not dry_ends
    ahead = Hull(hull.stations, hull.waterlines, offsets, transom="closed")
    astern = Hull(-hull.stations[::-1], hull.waterlines, offsets[::-1], transom="closed")
    assert resistance(astern, speed) == pytest.approx(resistance(ahead, speed), rel=2e-6)


@given(RANDOM, SPEEDS, st.floats(-1e3, 1e3), st.floats(-1e3, 1e3))
def test_shift_invariance(random, speed, x, y):
    vessel = random_vessel(random)
    moved = Vessel(hull.moved(x=x, y=y) for hull in vessel.hulls)
    assert resistance(moved, speed) == pytest.approx(resistance(vessel, speed), rel=2e-6)


@given(RANDOM, SPEEDS)
def test_hulls_far_abreast_add_up(random, speed):
    first, second = random_hull(random), random_hull(random)
    apart = resistance(first, speed) + resistance(second, speed)
    assert resistance(Vessel([first, second.moved(y=1e4)]), speed) == pytest.approx(apart, rel=1e-5)


@given(RANDOM, SPEEDS, st.sampled_from([0, 1e-14]))
def test_two_hulls_in_one_place_are_one_of_twice_the_beam(random, speed, apart):
    hull = random_hull(random)
    pair = Vessel([hull, hull.moved(y=apart)])
    assert resistance(pair, speed) == pytest.approx(4 * resistance(hull, speed), rel=2e-6)


@given(RANDOM, SPEEDS)
def test_the_parts_sum_to_the_total(random, speed):
    vessel = random_vessel(random)
    waves = michell.wave_resistance(vessel, speed, WATER)
    assert waves.components.sum() == pytest.approx(waves.resistance, rel=1e-12)
    assert waves.transverse + waves.divergent == pytest.approx(waves.resistance, rel=1e-12)
    assert min(waves.transverse, waves.divergent) >= 0
    np.testing.assert_array_equal(waves.components, waves.components.T)
    alone = [resistance(hull, speed) for hull in vessel.hulls]
    np.testing.assert_allclose(waves.components.diagonal(), alone, atol=1e-4 * waves.resistance)


def test_a_hull_cut_at_a_waterline_is_the_sum_of_its_halves():
    whole = wigley_on(np.linspace(-0.5, 0.5, 41), np.linspace(-0.0625, 0, 21))
    halves = Vessel(
        Hull(whole.stations, whole.waterlines[rows], whole.half_breadths[:, rows])
        for rows in (slice(11), slice(10, 21))
    )
    assert resistance(halves, 1.0) == pytest.approx(resistance(whole, 1.0), rel=2e-6)


def orders(hulls):
    values = np.array([resistance(hull, 0.4 * UNIT_SPEED, 1e-11) for hull in hulls])
    steps = np.abs(np.diff(values))
    return np.log2(steps[:-1] / steps[1:])


@pytest.mark.parametrize("odd", [0, 1])
def test_fourth_order_in_x(odd):
    grids = [np.linspace(-0.5, 0.5, intervals + 1 + odd) for intervals in (40, 80, 160, 320)]
    hulls = [Hull(x, [-0.06, 0], np.outer(0.05 * np.cos(np.pi * x) * np.exp(x), [0, 1])) for x in grids]
    np.testing.assert_allclose(orders(hulls), 4, atol=0.3)


def test_second_order_in_z():
    hulls = [wigley_on([-0.5, 0, 0.5], np.linspace(-0.0625, 0, steps + 1)) for steps in (10, 20, 40, 80)]
    np.testing.assert_allclose(orders(hulls), 2, atol=0.05)


def test_freeboard_is_dry_and_no_waterline_need_lie_at_zero():
    x = np.linspace(-0.5, 0.5, 41)

    def flared(z):
        return Hull(x, z, np.outer(1 - 4 * x**2, 0.05 + 0.6 * np.array(z)))

    wet, whole = flared([-0.06, -0.03, 0]), flared([-0.06, -0.03, 0.017, 0.05])
    assert resistance(whole, 1.0) == pytest.approx(resistance(wet, 1.0), rel=1e-9)
    assert whole.hydrostatics.wetted_area == pytest.approx(wet.hydrostatics.wetted_area)


def test_a_step_drawn_with_two_close_stations_is_a_step():
    x, z = np.linspace(-0.3, 0.5, 41), np.linspace(-0.0625, 0, 11)
    hull = wigley_on(x, z, transom="closed")
    drawn = Hull(np.r_[-0.3 - 1e-9, x], z, np.vstack([0 * z, hull.half_breadths]), transom="closed")
    assert resistance(drawn, 1.0) == pytest.approx(resistance(hull, 1.0), rel=3e-6)
