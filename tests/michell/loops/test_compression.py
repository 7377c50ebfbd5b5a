"""A compressed evaluator, on hulls unlike its samples, against `wave_resistance` and against all its amplitudes."""

import copy
import functools
import itertools
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import michell
from hulls import UNIT_SPEED, spaced, wigley_on
from loop_cases import CASES, SPEEDS, changed, with_outlines
from michell import Water, WaveEvaluator
from michell.base import Batch, unwarned
from michell.loops import unwarned_evaluator

HULL = wigley_on(spaced(-0.5, 0.5, 121), np.linspace(-0.0625, 0, 17), transom="closed")
GRID, X, DOWN = HULL.half_breadths, HULL.stations[:, None], HULL.waterlines / -0.0625


@functools.cache
def evaluators(froude):
    """A compressed evaluator, and the same with all its amplitudes."""
    evaluate = WaveEvaluator(HULL, froude * UNIT_SPEED)
    assert evaluate._form.compressed
    whole = copy.deepcopy(evaluate)
    whole._form.compressed = []
    return evaluate, whole


def value_and_warning(evaluate, grid):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return copy.copy(evaluate)(grid), bool(caught)


@pytest.mark.parametrize("real_fluid", [False, True])
@pytest.mark.parametrize("water", [None, Water(depth=0.25), Water(depth=0.3, width=2)])
def test_against_wave_resistance(water, real_fluid):
    hull, random = CASES["raked open transom"][0], np.random.default_rng(0)
    evaluate, grids = WaveEvaluator(hull, 1.3, water, real_fluid=real_fluid), changed(hull, random)
    assert evaluate._form.compressed
    expected = michell.wave_resistance(with_outlines(hull, grids), 1.3, water, real_fluid=real_fluid, rtol=1e-7)
    assert value_and_warning(evaluate, grids[0]) == (pytest.approx(expected.resistance, rel=1e-4), False)


@pytest.mark.parametrize("froude", [0.25, 0.4, 0.9])
def test_bumps_and_bulbs_lose_nothing(froude):
    (evaluate, whole), (x, depth) = evaluators(froude), np.random.default_rng(0).random((2, 30, 1, 1))
    bumps = GRID * (1 + 0.3 * np.exp(-(((X + 0.5 - x) / 0.03) ** 2) - ((DOWN - depth) / 0.2) ** 2))
    bulbs = GRID + 0.005 * np.exp(-(((X - 0.45) / 0.03) ** 2) - ((DOWN - 0.5 - depth / 2) / 0.25) ** 2)
    for grids in (bumps, bulbs):
        values, warned = value_and_warning(evaluate, grids)
        assert_allclose(values, whole(grids), rtol=1e-4)
        assert not warned


@pytest.mark.parametrize("froude", [0.25, 0.4, 0.9])
def test_ripples_and_noise_are_right_or_draw_the_warning(froude):
    (evaluate, whole), random = evaluators(froude), np.random.default_rng(0)
    height, along, down = random.random((3, 100, 1, 1))
    ripples = 10 ** (2 * height - 2.5) * np.cos(120 * np.pi * along * X) * np.cos(20 * down * DOWN)
    deep_noise = 0.3 * (down < DOWN) * random.uniform(-1, 1, ripples.shape)
    for grid in GRID * (1 + np.concatenate([ripples, deep_noise])):
        (value, warned), (expected, was_rough) = value_and_warning(evaluate, grid), value_and_warning(whole, grid)
        assert warned or value == pytest.approx(expected, rel=1e-3)
        assert was_rough or not warned or value != pytest.approx(expected, rel=3e-4)


def test_a_reduced_form_of_ripples_keeps_all_amplitudes():
    evaluate, whole = evaluators(0.25)
    basis = GRID * np.cos(np.pi * np.arange(30, 120, 10)[:, None, None] * X) * np.cos(9 * DOWN)
    assert_allclose(evaluate.reduced(basis).matrix, whole.reduced(basis).matrix, rtol=1e-12)


@pytest.mark.parametrize("speeds", [1, 5])  # Five are not compressed.
@pytest.mark.parametrize("froude", [0.35, 0.7])
def test_regular_ripples_are_right_or_draw_the_warning(froude, speeds):
    hull = michell.shapes.round_bilge(60, 8, 2.2, stations=161, waterlines=12)
    speed = froude * (9.81 * 60) ** 0.5
    evaluate = WaveEvaluator(hull, speed if speeds == 1 else [speed] * speeds)
    for height, count in itertools.product([0.02, 0.1], range(10, 80, 4)):
        grid = hull.half_breadths * (1 + height * np.cos(2 * np.pi * count * hull.stations[:, None] / 60))
        value, warned = value_and_warning(evaluate, grid)
        if not warned:
            assert_allclose(value, michell.wave_resistance(with_outlines(hull, [grid]), speed).resistance, rtol=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_smooth_changes_raise_no_alarm_of_ripples(case):
    (vessel, water), random = CASES[case], np.random.default_rng(0)
    form = unwarned_evaluator(vessel, SPEEDS, water)._form
    grids = [np.array(each) for each in zip(*(changed(vessel, random) for _ in range(40)), strict=True)]
    batch, values = Batch(grids, form.grids, True), np.empty((40, len(SPEEDS)))
    form.evaluate(batch, 0, 40, values, (), np.inf)
    assert form._in_ripples(batch, 0, 40, values) < 3e-4


def test_a_far_worse_ripple_warns_again():
    evaluate, ripple = copy.copy(evaluators(0.4)[0]), np.cos(70 * np.pi * X)
    with pytest.warns(michell.RangeWarning, match="rough=True") as caught:
        evaluate(GRID * (1 + 0.03 * ripple)), evaluate(GRID * (1 + 0.04 * ripple)), evaluate(GRID * (1 + 0.4 * ripple))
    assert [warning.message.args[0].code for warning in caught] == ["rough-offsets"] * 2


@pytest.mark.parametrize(
    ("spacing", "froude", "water"),
    [(0.15, 0.3, None), (0.4, 0.7, None), (0.4, 0.7, Water(depth=0.3)), (0.15, 0.3, Water(depth=0.3, width=1))],
)
def test_a_catamaran_with_like_and_unlike_hulls(spacing, froude, water):
    vessel, speed = michell.Vessel.catamaran(HULL, spacing), froude * UNIT_SPEED
    evaluate, random = unwarned_evaluator(vessel, speed, water), np.random.default_rng(0)
    assert len(evaluate._form.compressed) == 2
    (first, second), change = changed(vessel, random), GRID * random.normal(size=GRID.shape) * 1e-3
    for grids in ([first, first], [first, second], [first, 0.5 * second]):
        expected = unwarned(michell.wave_resistance)(with_outlines(vessel, grids), speed, water, rtol=1e-7).resistance
        assert value_and_warning(evaluate, grids) == (pytest.approx(expected, rel=2e-4), False)
        for moves in ([change, 0], [0, change]):
            ahead, astern = (evaluate([a + sign * b for a, b in zip(grids, moves, strict=True)]) for sign in (1, -1))
            slope = sum((a * b).sum() for a, b in zip(evaluate.value_and_gradient(grids)[1], moves, strict=True))
            assert (ahead - astern) / 2 == pytest.approx(slope, rel=1e-7)
    assert evaluate([[first, first], [first, second]])[0] == evaluate([first, first])
    reduced = evaluate.reduced([[first - GRID], [second - GRID]])
    assert reduced([1.0]) == pytest.approx(evaluate([first, second]), rel=1e-4)
