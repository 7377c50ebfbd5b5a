"""The real-fluid correction, against its formula, and in every call that takes it."""

import dataclasses

import numpy as np
import pytest

import empirical
import michell
from empirical.methods import DEFAULT_METHOD
from hulls import UNIT_SPEED, WATER, random_vessel
from michell import Hull, Vessel, shapes, wave_resistance
from michell.geometry import reshaped
from michell.waves.sources import FITTED

WIGLEY = shapes.wigley(1, 0.1, 0.0625)


def corrected(vessel, speed, water=WATER, **keywords):
    return wave_resistance(vessel, speed, water, real_fluid=True, **keywords).resistance


@pytest.mark.parametrize("froude", [0.2, 0.3, 0.5, 1.0])
def test_a_wall_sided_hull_against_a_dense_sum(froude):
    k0, x, u = 1 / froude**2, (np.arange(800) + 0.5) / 800 - 0.5, (np.arange(1500) + 0.5) * 5 / 1500
    kx, k = k0 * np.cosh(u), k0 * np.cosh(u) ** 2
    stretch = 1 + FITTED.stretch / (1 + (2 * np.pi / kx) ** 4)
    aft, breadth = 0.5 - x, 1 - 4 * x**2
    phases, widths = (
        np.outer(kx * stretch, x),
        np.outer(kx, np.hypot(FITTED.spread * aft, FITTED.side_spread * breadth**0.5)),
    )
    along = np.exp(1j * phases - 0.5 * widths**2) @ (-0.4 * x * (1 - FITTED.shelter * breadth)) / 800
    amplitude = FITTED.height * along * -np.expm1(-0.1 * k) / k
    exact = 4 * 1000 * WATER.gravity * k0 / np.pi * np.abs(amplitude) ** 2 @ np.cosh(u) ** 2 * 5 / 1500
    hull = dataclasses.replace(shapes.strut(1, 0.1, 0.1, stations=641), kind="hull")
    assert corrected(hull, froude * UNIT_SPEED) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_curves_evaluators_and_layouts_agree_with_single_calls(seed):
    random = np.random.default_rng(seed)
    vessel = random_vessel(random, transom="closed")
    water = dataclasses.replace(WATER, depth=[None, 0.4][seed % 2])
    speeds = np.linspace(0.2, 0.9, 24) * UNIT_SPEED
    single = [corrected(vessel, speed, water, rtol=1e-6) for speed in speeds]
    assert corrected(vessel, speeds, water) == pytest.approx(single, rel=1e-4)
    assert michell.layout_resistance(vessel, speeds, water, real_fluid=True) == pytest.approx(single, rel=1e-4)

    # The evaluator holds the parent's outline, from which the correction takes its length.
    moved = Vessel(reshaped(hull, 1 + 0.3 * np.sin(9 * hull.stations)[:, None]) for hull in vessel.hulls)
    grids = [hull.half_breadths for hull in moved.hulls]
    values, gradients = michell.WaveEvaluator(vessel, speeds, water, real_fluid=True).value_and_gradient(grids)
    assert values == pytest.approx(corrected(moved, speeds, water, rtol=1e-6), rel=2e-4)
    # Euler's theorem for a quadratic form.
    assert sum(np.einsum("sij,ij->s", *pair) for pair in zip(gradients, grids, strict=True)) == pytest.approx(
        2 * values
    )


def test_dry_stations_and_position_change_nothing():
    stations = np.concatenate([[-0.8], WIGLEY.stations, [0.6, 0.9]]) + 7
    padded = Hull(stations, WIGLEY.waterlines, np.pad(WIGLEY.half_breadths, ((1, 2), (0, 0))))
    evaluate = michell.WaveEvaluator(padded, 1.0, WATER, real_fluid=True)
    assert [corrected(padded, 1.0), evaluate(padded.half_breadths)] == pytest.approx([corrected(WIGLEY, 1.0)] * 2, 1e-4)


def test_struts_and_pontoons_keep_plain_theory():
    ship = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
    assert empirical.total_resistance(ship, 8.0).total == empirical.total_resistance(ship, 8.0, real_fluid=False).total


def test_only_total_resistance_corrects_by_default():
    plain = wave_resistance(WIGLEY, 1.0, WATER).resistance
    assert empirical.total_resistance(WIGLEY, 1.0, WATER, real_fluid=False).wave == plain
    assert empirical.total_resistance(WIGLEY, 1.0, WATER).wave == corrected(WIGLEY, 1.0) < plain


def test_form_factors_rise_for_hulls_abreast_only():
    def factor(vessel, **keywords):
        return empirical.total_resistance(vessel, 1.0, WATER, **keywords).form_factors[0]

    pair, alone = Vessel.catamaran(WIGLEY, 0.3), factor(WIGLEY)
    assert factor(pair) > alone + 0.05
    assert factor(pair, real_fluid=False) == factor(Vessel([WIGLEY, WIGLEY.moved(x=1.1, y=0.3)])) == alone
    assert factor(Vessel.catamaran(WIGLEY, 100)) == pytest.approx(alone, abs=1e-4)
    assert factor(pair, form_factor=0.2) == 0.2


def test_a_ship_has_only_the_interference_of_its_neighbours_flow():
    """A row of sources along the neighbour, and its image, gives the mean gain in speed by quadrature."""
    hull, spacing, x = WIGLEY.scaled(40), 10, (np.arange(800) + 0.5) / 20 - 20
    slopes = -1.5 * hull.hydrostatics.volume / 40 * x / 200
    potential = (slopes / np.hypot(np.array([[-20], [20]]) - x, spacing)).sum(axis=1) / 20 / (2 * np.pi)
    alone, pair = (
        empirical.total_resistance(each, 10.0).form_factors[0] for each in (hull, Vessel.catamaran(hull, spacing))
    )
    assert pair - alone == pytest.approx(2 * np.ptp(potential) / 40, rel=0.15)


def test_a_rowing_shell_has_less_spray_than_waves():
    shell = shapes.round_bilge(8, 0.29, 0.1, transom_ratio=0, buoyancy_centre=-0.01, block_coefficient=0.47)
    result = empirical.total_resistance(shell, np.array([4.0, 5.0]), correlation_allowance=0)
    assert (result.spray < result.wave).all()


@pytest.mark.parametrize("transom_ratio", [0, 0.1, 0.3, 0.6])
def test_the_two_methods_agree_behind_any_stern(transom_ratio):
    hull = shapes.round_bilge(100, 12, 4, transom_ratio=transom_ratio, stations=81, waterlines=21)
    speeds = np.array([0.25, 0.35, 0.5]) * np.sqrt(9.80665 * 100)
    thin, panel = (empirical.total_resistance(hull, speeds, method=method) for method in ("thin-ship", "panel"))
    assert thin.total == pytest.approx(np.asarray(panel.total), rel=0.2)
    assert (abs(thin.total - panel.total) < thin.uncertainty + panel.uncertainty).all()


def test_the_band_is_wider_where_the_correction_takes_more_of_the_waves():
    hull = shapes.round_bilge(100, 12, 4, transom_ratio=0, stations=81, waterlines=21)
    result = empirical.total_resistance(hull, np.array([0.25, 0.6]) * np.sqrt(9.80665 * 100))
    of_waves = np.sqrt(result.uncertainty**2 - (DEFAULT_METHOD.band.total * result.total) ** 2) / result.wave
    assert of_waves[0] > 1.3 * of_waves[1]


def test_the_switch_must_be_a_bool():
    with pytest.raises(michell.InputError, match="real_fluid is 'no'"):
        wave_resistance(WIGLEY, 1.0, real_fluid="no")
