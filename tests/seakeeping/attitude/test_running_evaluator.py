"""`RunningEvaluator`, against `running_attitude` of the changed hulls and against finite differences."""

import functools
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from loop_cases import assert_is_gradient, bodies, changed, listed, packed, with_outlines
from seakeeping import RunningEvaluator, Shaft, running_attitude

WIGLEY = michell.shapes.wigley(40, 4, 2.5, stations=31, waterlines=11)
TRANSOM = michell.shapes.round_bilge(40, 5, 1.6, stations=41, waterlines=11)
DEMIHULL = michell.shapes.round_bilge(40, 3.2, 1.5, stations=31, waterlines=9)
# Each is a vessel, its speeds, its water and the keywords of both calls. Fn 1 is 19.8 m/s.
CASES = {
    "wigley": (WIGLEY, [7.0, 10.0], None, {}),
    "transom": (TRANSOM, 18.0, None, {"shaft": Shaft(x=-18, z=-1.5, angle_deg=5), "centre_of_mass_z": 0.5}),
    "catamaran": (michell.Vessel.catamaran(DEMIHULL, 10), 10.0, None, {}),
    "shallow": (WIGLEY, 6.0, michell.Water(depth=8), {"correlation_allowance": 0}),
}
each_case = pytest.mark.parametrize("name", CASES)


@functools.cache
def evaluator(name):
    vessel, speed, water, keywords = CASES[name]
    return RunningEvaluator(vessel, speed, water, **keywords)


def solved(name, grids):
    vessel, speed, water, keywords = CASES[name]
    keywords = dict(keywords)
    centre = (None, keywords.pop("centre_of_mass_z", 0))
    return running_attitude(with_outlines(vessel, grids), speed, water, centre_of_mass=centre, **keywords)


def own_grids(vessel):
    return [hull.half_breadths for hull in bodies(vessel)]


def changed_by_a_tenth(vessel, random):
    return [own + (new - own) / 3 for own, new in zip(own_grids(vessel), changed(vessel, random), strict=True)]


@each_case
def test_the_given_vessel_has_its_running_attitude(name):
    vessel = CASES[name][0]
    expected, offsets = solved(name, own_grids(vessel)), packed(vessel, own_grids(vessel))
    assert evaluator(name)(offsets) == pytest.approx(expected.resistance, rel=1e-4)
    np.testing.assert_allclose(evaluator(name).attitude(offsets), (expected.sinkage, expected.trim_deg), atol=1e-4)


@each_case
@settings(max_examples=8, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_smooth_changes_of_a_tenth(name, seed):
    vessel = CASES[name][0]
    grids = changed_by_a_tenth(vessel, np.random.default_rng(seed))
    expected, (sinkage, trim_deg) = solved(name, grids), evaluator(name).attitude(packed(vessel, grids))
    assert evaluator(name)(packed(vessel, grids)) == pytest.approx(expected.resistance, rel=0.015)
    assert sinkage == pytest.approx(expected.sinkage, abs=2e-4 * 40)
    assert trim_deg == pytest.approx(expected.trim_deg, abs=0.1)


def test_the_attitude_follows_the_shape():
    """The parent's attitude, or its ratio of free to fixed resistance, would not do for a hull made fuller aft."""
    fuller_aft = WIGLEY.half_breadths * (1 - 0.1 * WIGLEY.stations[:, None] / 20)
    before, after = (solved("wigley", [each]) for each in (WIGLEY.half_breadths, fuller_aft))
    evaluate, held = evaluator("wigley"), empirical.TotalEvaluator(WIGLEY, CASES["wigley"][1])
    trims = [evaluate.attitude(each)[1] for each in (WIGLEY.half_breadths, fuller_aft)]
    assert trims[1] - trims[0] == pytest.approx(after.trim_deg - before.trim_deg, rel=0.1)
    scaled = before.resistance * held(fuller_aft) / held(WIGLEY.half_breadths)
    assert np.abs(evaluate(fuller_aft) - after.resistance).max() < np.abs(scaled - after.resistance).max() / 3


@each_case
@pytest.mark.parametrize("quantity", ["value", "sinkage", "trim_deg"])
def test_gradients(name, quantity):
    vessel, random = CASES[name][0], np.random.default_rng(1)
    function = getattr(evaluator(name), f"{quantity}_and_gradient")
    assert_is_gradient(function, vessel, changed_by_a_tenth(vessel, random), random, dry=False)


@each_case
def test_a_batch_equals_its_hulls_one_by_one(name):
    vessel, random, evaluate = CASES[name][0], np.random.default_rng(2), evaluator(name)
    each = [changed_by_a_tenth(vessel, random) for _ in range(6)]
    batch = packed(vessel, [np.reshape(grids, (2, 3, *grids[0].shape)) for grids in zip(*each, strict=True)])
    values, gradients = pickle.loads(pickle.dumps(evaluate)).value_and_gradient(batch)
    value, gradient = evaluate.value_and_gradient(packed(vessel, each[4]))
    assert values.shape == (2, 3, *np.shape(CASES[name][1]))
    np.testing.assert_allclose(values, evaluate(batch), rtol=1e-12)
    np.testing.assert_allclose(values[1, 1], value, rtol=1e-12)
    for many, one in zip(listed(gradients), listed(gradient), strict=True):
        np.testing.assert_allclose(many[1, 1], one, atol=1e-9 * np.abs(one).max())


def test_a_calibration_reproduces_its_test():
    speeds = [7.0, 8.0, 9.0, 10.0]
    predicted = running_attitude(WIGLEY, speeds)
    found = empirical.calibrate(predicted, 1.1 * predicted.resistance)
    value = RunningEvaluator(WIGLEY, 9.0, calibration=found)(WIGLEY.half_breadths)
    assert value == pytest.approx(1.1 * predicted.resistance[2], rel=0.01)
    assert value == pytest.approx(running_attitude(WIGLEY, 9.0, calibration=found).resistance, rel=1e-4)


def test_a_large_batch_needs_memory_only_for_its_results():
    batch, evaluate = (
        np.broadcast_to(WIGLEY.half_breadths, (200_000, *WIGLEY.half_breadths.shape)),
        evaluator("shallow"),
    )
    tracemalloc.start()
    values = evaluate(batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6 < batch.nbytes / 5
    assert np.ptp(values) < 1e-9 * values[0]


def test_an_empty_batch():
    assert evaluator("wigley")(np.empty((0, *WIGLEY.half_breadths.shape))).shape == (0, 2)


@pytest.mark.parametrize("factor", [0.5, 1.6, 0.0])
def test_offsets_far_from_the_given_ones_are_pointed_out(factor):
    evaluate = RunningEvaluator(michell.shapes.wigley(40, 4, 2.5, stations=11, waterlines=5), 8.0)
    with pytest.warns(michell.RangeWarning, match="Check the result by running_attitude"):
        assert np.isfinite(evaluate(factor * evaluate.vessel.half_breadths))


def test_offsets_that_are_not_finite_are_refused():
    with pytest.raises(michell.InputError, match="finite"):
        evaluator("wigley")(WIGLEY.half_breadths * np.nan)


def test_a_vessel_with_no_stable_attitude_is_refused():
    swath = michell.shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
    with pytest.raises(michell.InputError, match=r"needs a running attitude at every speed.*unstable in pitch"):
        RunningEvaluator(swath, 16.0)


@pytest.mark.parametrize("keyword", ["method", "mass", "centre_of_mass"])
def test_what_it_cannot_follow_is_refused(keyword):
    with pytest.raises((michell.InputError, TypeError), match=keyword):
        RunningEvaluator(WIGLEY, 8.0, **{keyword: None})


def test_at_rest_it_floats_as_given():
    evaluate = RunningEvaluator(michell.shapes.wigley(40, 4, 2.5, stations=11, waterlines=5), 0.0)
    offsets = 1.05 * evaluate.vessel.half_breadths
    assert evaluate(offsets) == 0
    assert evaluate.attitude(offsets) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("change", [-0.3, 0.4 * np.cos(np.linspace(0, np.pi, 81))[:, None]], ids=["narrower", "aft"])
def test_an_error_of_several_percent_is_not_silent(change):
    hull = michell.shapes.round_bilge(60, 8, 2.6, stations=81)
    evaluate, offsets = RunningEvaluator(hull, 17.0), hull.half_breadths * (1 + change)
    with pytest.warns(michell.RangeWarning, match="too far"):
        value = evaluate(offsets)
    assert value != pytest.approx(running_attitude(with_outlines(hull, [offsets]), 17.0).resistance, rel=0.015)
