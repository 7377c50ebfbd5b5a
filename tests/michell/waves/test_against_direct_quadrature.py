"""The kernels against sums that share no code with them."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, simpson

import michell
from hulls import UNIT_SPEED, WATER, random_hull, random_vessel
from michell.kernels.band import oscillator_weights
from michell.kernels.elementary import cos_sin, decay
from michell.kernels.lanes import load, store
from michell.waves.resistance import prepare
from michell.waves.sources import amplitudes

SEEDS = st.integers(0, 2**32)


@numba.njit
def elementary(x):
    rows = np.empty((3, 16))
    cos, sin = cos_sin(load(x, 0))
    store(rows, 0, cos)
    store(rows, 1, sin)
    store(rows, 2, decay(load(x, 0)))
    return rows


@numba.njit
def oscillator(middle, swing):
    rows = np.empty((2, 16))
    left, right = oscillator_weights(middle, swing)
    store(rows, 0, left)
    store(rows, 1, right)
    return rows


@given(st.lists(st.floats(0, 1e4), min_size=16, max_size=16))
def test_elementary_functions(values):
    x = np.array(values)
    cos, sin, fall = elementary(x)
    assert (np.abs(cos + 1j * sin - np.exp(1j * x)) < 1e-15 * (2 + x)).all()
    np.testing.assert_allclose(fall, np.exp(-x), rtol=3e-14, atol=1.1e-60)


@pytest.mark.parametrize("swing", [1e-9, 1, 13.9, 14.1, 30, 1e4])
@pytest.mark.parametrize("degree", [0, 7, 30])
def test_oscillator_weights(swing, degree):
    polynomial = np.polynomial.Legendre.basis(degree)
    nodes = np.polynomial.legendre.leggauss(32)[0][16:]
    cos, sin = (quad(polynomial, -1, 1, weight=weight, wvar=swing)[0] for weight in ("cos", "sin"))
    value = (oscillator(0.7, swing) * polynomial(np.array([-nodes, nodes]))).sum()
    assert value == pytest.approx(np.cos(0.7) * cos - np.sin(0.7) * sin, abs=2e-9)


@pytest.mark.parametrize("transom", ["open", "closed"])
@pytest.mark.parametrize("stations", [3, 4, 6, 8, 21, 22])
def test_the_amplitude_is_exact_for_parabolas_along_and_lines_down(stations, transom):
    random = np.random.default_rng(stations)
    x = np.cumsum(random.uniform(0.5, 1.5, stations))
    x = (x - x[0]) / (x[-1] - x[0]) - 0.5
    z = np.array([-0.1, -0.093, -0.05, -0.02, 0.03])
    along, down = np.polynomial.Polynomial([0.03, 0.01, -0.05]), np.polynomial.Polynomial([1, 6])
    hull = michell.Hull(x, z, np.outer(along(x), down(z)), transom=transom)
    kx, k = np.geomspace(1e-3, 300, 21), np.geomspace(1e-3, 3e3, 21)

    def exact(kx, k):
        real, imaginary = (quad(along.deriv(), -0.5, 0.5, weight=weight, wvar=kx)[0] for weight in ("cos", "sin"))
        steps = (transom == "closed") * along(-0.5) * np.exp(-0.5j * kx) - along(0.5) * np.exp(0.5j * kx)
        depth = quad(lambda z: down(z) * np.exp(k * z), -0.1, 0, points=[-0.01], epsabs=0)[0]
        return (real + 1j * imaginary + steps) * depth

    computed = amplitudes(prepare(hull).sources, kx, k)[0]
    np.testing.assert_allclose(computed, list(map(exact, kx, k)), rtol=1e-8)


def dense_components(vessel, speed, end=1e3):
    """Simpson's rule on a very fine mesh in u, with sec θ = cosh u."""
    k0 = WATER.gravity / speed**2
    u = np.linspace(0, np.arccosh(end), 200_001)
    secant = np.cosh(u)
    amplitude = amplitudes(prepare(vessel).sources, k0 * secant, k0 * secant**2)
    y = np.array([hull.y for hull in vessel.hulls])
    interference = np.cos(k0 * secant * np.sinh(u) * (y[:, None] - y)[..., None])
    integrand = (amplitude[:, None] * amplitude.conj()).real * interference * secant**2
    return 4 * WATER.density * WATER.gravity * k0 / np.pi * simpson(integrand, x=u)


@pytest.mark.parametrize("seed", range(12))
def test_components_against_a_dense_mesh(seed):
    random = np.random.default_rng(seed)
    vessel, speed = random_vessel(random), random.uniform(0.2, 0.7) * UNIT_SPEED
    waves = michell.wave_resistance(vessel, speed, WATER, rtol=1e-6)
    assert np.abs(waves.components - dense_components(vessel, speed)).max() < 2e-5 * waves.resistance
    assert waves.transverse == pytest.approx(dense_components(vessel, speed, 1.5**0.5).sum(), abs=waves.error)


@settings(max_examples=300)
@given(SEEDS, st.floats(0.1, 1.5), st.sampled_from([1e-2, 1e-3, 1e-4, 1e-5]), st.booleans())
def test_the_error_is_within_rtol_and_not_underestimated(seed, froude, rtol, rough):
    vessel = random_vessel(np.random.default_rng(seed), rough=rough)
    waves = michell.wave_resistance(vessel, froude * UNIT_SPEED, WATER, rtol=rtol)
    tight = michell.wave_resistance(vessel, froude * UNIT_SPEED, WATER, rtol=rtol / 300)
    assert waves.error <= rtol * waves.resistance
    assert abs(waves.resistance - tight.resistance) <= min(rtol * tight.resistance, 2 * waves.error)


@pytest.mark.parametrize("angles", [20, 51, 200])
def test_the_even_mesh_reports_its_true_error(angles):
    hull = random_hull(np.random.default_rng(3))
    waves = michell.wave_resistance(hull, 1.0, WATER, angles=angles)
    true_error = abs(waves.resistance - dense_components(michell.Vessel([hull]), 1.0).sum())
    assert true_error <= waves.error <= true_error + 2e-4 * waves.resistance
