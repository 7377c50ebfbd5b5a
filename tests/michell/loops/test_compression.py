"""A compressed evaluator, on hulls unlike its samples, against `wave_resistance` and against all its amplitudes."""

import copy
import functools
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import michell
from hulls import UNIT_SPEED, spaced, wigley_on
from loop_cases import CASES, changed, with_outlines
from michell import Water, WaveEvaluator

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
