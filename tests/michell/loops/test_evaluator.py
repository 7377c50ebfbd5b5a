"""The evaluator against `wave_resistance`, hydrostatics and central differences."""

import dataclasses
import functools
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import michell
from hulls import UNIT_SPEED, random_vessel, reference_vessel
from loop_cases import (
    CASES,
    SPEEDS,
    assert_is_gradient,
    bodies,
    changed,
    listed,
    moved,
    packed,
    rebuilt,
    tight,
    with_outlines,
)
from michell import WaveEvaluator

every_case = pytest.mark.parametrize("case", CASES)


@functools.cache
def evaluator(case):
    vessel, water = CASES[case]
    return WaveEvaluator(vessel, SPEEDS, water)


def quietly(evaluate, offsets):
    """Evaluate, and fail at a warning that the offsets are too rough."""
    with warnings.catch_warnings(action="error"):
        return evaluate(offsets)


@every_case
def test_values_of_changed_hulls(case):
    (vessel, water), random = CASES[case], np.random.default_rng(0)
    for grids in [[hull.half_breadths for hull in bodies(vessel)], changed(vessel, random), changed(vessel, random)]:
        expected = tight(rebuilt(vessel, grids), SPEEDS, water)
        assert_allclose(quietly(evaluator(case), packed(vessel, grids)), expected, rtol=2e-4)


@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_random_vessels(seed, rough):
    random = np.random.default_rng(seed)
    vessel, speeds = random_vessel(random, transom="closed"), random.uniform(0.15, 1, 2) * UNIT_SPEED
    grids = changed(vessel, random, rough=rough)
    expected = tight(rebuilt(vessel, grids), speeds)
    assert_allclose(quietly(WaveEvaluator(vessel, speeds, rough=rough), grids), expected, rtol=2e-4)


@pytest.mark.parametrize("transom", ["open", "closed"])
def test_a_frigate(data, transom):
    hull = michell.read_hull(data / "hulls/dtmb5415_offsets.csv", draft=6.15, transom=transom)
    speeds, random = np.array([12, 20, 30]) * michell.KNOT, np.random.default_rng(0)
    evaluate, grids = WaveEvaluator(hull, speeds), changed(hull, random)
    other = rebuilt(hull, grids)
    assert_allclose(quietly(evaluate, grids[0]), tight(other, speeds), rtol=2e-4)
    assert evaluate.volume_and_gradient(grids[0])[0] == pytest.approx(other.hydrostatics.volume, rel=1e-12)
    assert evaluate.wetted_area_and_gradient(grids[0])[0] == pytest.approx(other.hydrostatics.wetted_area, rel=1e-3)
    assert_is_gradient(evaluate.value_and_gradient, hull, grids, random)
    # The area of a cell that is all but dry curves sharply, so its differences need a short step.
    assert_is_gradient(evaluate.wetted_area_and_gradient, hull, grids, random, size=5e-8)


@every_case
@pytest.mark.parametrize("quantity", ["value", "volume", "wetted_area"])
def test_gradients(case, quantity):
    vessel, random = CASES[case][0], np.random.default_rng(1)
    assert_is_gradient(getattr(evaluator(case), f"{quantity}_and_gradient"), vessel, changed(vessel, random), random)


@pytest.mark.parametrize("case", ["no waterline at zero", "raked open transom"])
def test_the_gradient_at_every_offset(case):
    hull = CASES[case][0]
    evaluate, grid = WaveEvaluator(hull, SPEEDS[1]), hull.half_breadths
    steps = 1e-3 * np.eye(grid.size).reshape(*grid.shape, *grid.shape)
    value, gradient = evaluate.value_and_gradient(grid)
    assert value == evaluate(grid) == evaluate([grid])[0]
    assert_array_equal(gradient, evaluate.value_and_gradient([grid])[1][0])
    differences = (evaluate(grid + steps) - evaluate(grid - steps)) / 2e-3
    assert_allclose(gradient, differences, rtol=1e-6, atol=1e-10 * np.abs(gradient).max())
    assert not gradient[:, -2:].any()


@every_case
def test_hessian_product(case):
    vessel, evaluate, random = CASES[case][0], evaluator(case), np.random.default_rng(2)
    grids = changed(vessel, random)
    steps = [1e-3 * random.normal(size=grid.shape) for grid in grids]
    ahead, behind = (
        listed(
            evaluate.value_and_gradient(packed(vessel, [g + sign * s for g, s in zip(grids, steps, strict=True)]))[1]
        )
        for sign in (1, -1)
    )
    for product, high, low in zip(listed(evaluate.hessian_product(packed(vessel, steps))), ahead, behind, strict=True):
        assert_allclose(product, (high - low) / 2, atol=1e-9 * np.abs(product).max())


@pytest.mark.parametrize("case", ["catamaran", "trimaran", "swath", "shallow trimaran", "canal", "canal, off the axis"])
def test_position_gradient(case):
    vessel, water = CASES[case]
    grids = changed(vessel, np.random.default_rng(3))
    other, count = rebuilt(vessel, grids), len(grids)
    # A strut's tail of short waves is long, and the derivative weights it further.
    rtol, tolerance = (1e-6, 1e-3) if case == "swath" else (1e-8, 1e-6)
    gradient = WaveEvaluator(vessel, SPEEDS[1], water, rtol=rtol).position_gradient(packed(vessel, grids))

    def resistance(step):
        return michell.wave_resistance(moved(other, *step.T), SPEEDS[1], water, rtol=rtol / 100).resistance

    steps = 1e-5 * np.eye(2 * count).reshape(-1, count, 2)
    expected = [(resistance(step) - resistance(-step)) / 2e-5 for step in steps]
    assert_allclose(gradient.ravel(), expected, atol=tolerance * max(*np.abs(expected), resistance(0 * steps[0])))


@every_case
def test_volume_and_wetted_area(case):
    vessel, evaluate = CASES[case][0], evaluator(case)
    own = packed(vessel, [hull.half_breadths for hull in bodies(vessel)])
    assert evaluate.wetted_area_and_gradient(own)[0] == pytest.approx(vessel.hydrostatics.wetted_area, rel=1e-12)
    grids = changed(vessel, np.random.default_rng(4))
    expected = rebuilt(vessel, grids).hydrostatics
    assert evaluate.volume_and_gradient(packed(vessel, grids))[0] == pytest.approx(expected.volume, rel=1e-12)
    area = evaluate.wetted_area_and_gradient(packed(vessel, grids))[0]
    kept = with_outlines(vessel, grids).hydrostatics
    assert area == pytest.approx(kept.wetted_area, rel=1e-12)


def test_negative_offsets_continue_the_quadratic():
    evaluate, grid = evaluator("plain"), CASES["plain"][0].half_breadths
    assert_array_equal(evaluate(-2 * grid), 4 * evaluate(grid))
    values = evaluate(grid - np.linspace(0, 0.03, 4)[:, None, None])
    assert np.abs(np.diff(values, 3, axis=0)).max() < 1e-12 * values.max()


def test_rough_offsets_warn_once():
    hull = reference_vessel("wigley")
    evaluate, (grid,) = WaveEvaluator(hull, SPEEDS[1]), changed(hull, np.random.default_rng(0), rough=True)
    with pytest.warns(michell.RangeWarning, match="rough=True") as caught:
        evaluate(grid), evaluate([grid, grid]), evaluate.value_and_gradient(grid)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("rough", [False, True])
def test_offsets_that_the_mesh_suits_do_not_warn(rough):
    # Closed, or `wave_resistance` may take a noisy stern for a transom, and so integrate another hull.
    hull, random = dataclasses.replace(CASES["plain"][0], transom="closed"), np.random.default_rng(0)
    grids = [changed(hull, random, rough=rough)[0] for _ in range(20)]
    expected = [tight(rebuilt(hull, [grid]), SPEEDS) for grid in grids]
    assert_allclose(quietly(WaveEvaluator(hull, SPEEDS, rough=rough), grids), expected, rtol=2e-4)
