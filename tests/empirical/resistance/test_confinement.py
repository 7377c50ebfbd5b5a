"""Viscous drag in shallow water and canals, held against Raven's formula and Schijf's equations solved anew."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import michell
from empirical import TotalEvaluator, total_resistance
from empirical.resistance.confinement import canal_rise
from empirical.resistance.options import PARTS
from michell import Water
from michell.base import choked_range

HULL = michell.shapes.wigley(100, 10, 6.25)
VISCOUS = ("friction", "viscous_pressure", "roughness")


def schijf(blockage, froude):
    """The water's speed past the ship: what passes it is what comes, at a level lowered by Bernoulli's law."""
    return brentq(lambda v: v * (1 - blockage - froude**2 * (v**2 - 1) / 2) - 1, 1, froude ** (-2 / 3))


def rise(speed, water, **keywords):
    confined, deep = (total_resistance(HULL, speed, each, **keywords) for each in (water, None))
    return confined.friction / deep.friction - 1


@pytest.mark.parametrize("keywords", [{}, {"method": "panel", "overrides": {"wave": 0}}])
def test_at_twice_the_draft_the_viscous_parts_rise_by_a_sixth(keywords):
    shallow, deep = (total_resistance(HULL, [3, 5], water, **keywords) for water in (Water(depth=12.5), None))
    for part in VISCOUS:
        assert getattr(shallow, part) == pytest.approx(1.16483 * getattr(deep, part), rel=1e-5)  # 0.57 / 2^1.79
    assert shallow.total == pytest.approx(sum(getattr(shallow, part) for part in PARTS))
    assert shallow.body_friction.sum(axis=-1) == pytest.approx(shallow.friction)
    assert not any("Raven" in finding for finding in shallow.warnings)


@given(st.floats(1e-4, 0.5), st.floats(0.01, 0.8))
def test_the_return_flow_is_that_of_schijf(blockage, share):
    froude = share * choked_range(blockage)[0]
    assert canal_rise(blockage, froude) == pytest.approx(schijf(blockage, froude) ** 2 - 1, rel=1e-3)


def test_the_bottom_counts_once():
    bottom, canal = 0.57 * (6.25 / 25) ** 1.79, schijf(4 / 9 * 62.5 / (25 * 20), 5 / (9.80665 * 25) ** 0.5) ** 2 - 1
    assert canal < rise(5, Water(depth=25, width=20)) < canal + 0.25 * bottom
    assert rise(5, Water(depth=25, width=2000)) == pytest.approx(bottom, rel=1e-3)


def test_the_rise_vanishes_in_deep_wide_water():
    rises = [rise(9, Water(depth=size, width=size)) for size in (30, 100, 1000)]
    assert rises[0] > rises[1] > rises[2] > 0
    assert rises[2] < 1e-4
    assert 0 < rise(9, Water(width=1000)) < 1e-4 < rise(9, Water(width=30))


@pytest.mark.parametrize("blockage", [0, 0.001, 0.05, 0.4, 2])
def test_the_return_flow_is_smooth_through_a_choked_canal(blockage):
    rises = canal_rise(blockage, np.linspace(0, 3, 300_001))
    assert (rises >= 0).all()
    assert rises[-1] == 0
    if blockage:
        assert np.abs(np.diff(rises, 2)).max() < 0.01 * np.abs(np.diff(rises)).max()


@pytest.mark.parametrize(
    ("water", "speed", "finding"),
    [
        (Water(depth=7), 3, "draft/depth is 0.8929"),
        (Water(depth=20), 11, "Raven's rise of viscous drag in shallow water is outside its range: the depth Froude"),
        (Water(depth=8, width=14), 1, "the blockage is 0.372"),
        (Water(depth=20, width=25), 10, "Schijf's return flow in a canal is outside its range: the depth Froude"),
    ],
)
def test_a_method_warns_outside_its_range(water, speed, finding):
    assert finding in " ".join(total_resistance(HULL, speed, water).warnings)


@pytest.mark.parametrize("water", [Water(depth=9), Water(depth=9, width=60), Water(width=60)])
@pytest.mark.parametrize("overrides", [{"wave": 0}, {"wave": 0, "friction": 5}, {"wave": 0, "roughness": 5}])
def test_the_evaluator_agrees_and_has_the_right_gradients(water, overrides):
    side = michell.shapes.wigley(40, 3, 2, stations=21, waterlines=7).moved(y=14)
    vessel, speeds = michell.Vessel([HULL, side]), [0, 4, 6.8, 9, 14]
    keywords = {"overrides": overrides, "correlation_allowance": "ittc78"}
    evaluate, random = TotalEvaluator(vessel, speeds, water, **keywords), np.random.default_rng(1)
    grids = [1.1 * hull.half_breadths for hull in vessel.hulls]
    value, gradients = evaluate.value_and_gradient(grids)

    wider = [
        michell.Hull(hull.stations, hull.waterlines, grid, y=hull.y)
        for hull, grid in zip(vessel.hulls, grids, strict=True)
    ]
    assert value == pytest.approx(total_resistance(michell.Vessel(wider), speeds, water, **keywords).total, rel=1e-9)
    for body, gradient in enumerate(gradients):
        step = 1e-6 * grids[body] * random.uniform(0.5, 1.5, grids[body].shape)
        pair = [
            np.stack([grid + step, grid - step] if index == body else [grid] * 2) for index, grid in enumerate(grids)
        ]
        more, less = evaluate(pair)
        assert (gradient * step).sum(axis=(1, 2)) == pytest.approx((more - less) / 2, rel=1e-5)


@pytest.mark.parametrize("width", [None, 40])
def test_the_band_is_wide_wherever_the_theory_fails(width):
    water = Water(depth=12.5, width=width)
    low, high = total_resistance(HULL, 5, water).critical_range
    failing = total_resistance(HULL, np.linspace(low, high, 9), water)
    assert (failing.uncertainty > 0.3 * failing.total).all()
    clear = total_resistance(HULL, [0.5 * low, 1.6 * high], water)
    assert (clear.uncertainty < 0.25 * clear.total).all()
