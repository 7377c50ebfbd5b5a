"""The wave pattern, against energy, Kelvin's geometry, and the integral over angles taken directly."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import michell
from hulls import random_vessel
from michell import InputError, RangeWarning, Vessel, Water, wave_pattern, wave_resistance, wave_spectrum

G = Water().gravity
HULL = michell.shapes.wigley(100, 10, 6.25)
OUTRIGGER = michell.shapes.wigley(50, 5, 3)
LOPSIDED = Vessel([HULL.moved(x=30, y=-10), OUTRIGGER.moved(x=-25, y=22)])


def wavenumbers(ky, speed, depth):
    """Return k and kx by bisection, which shares nothing with the engine's solver."""
    k0, depth = G / speed**2, depth or 1e9
    low, high = np.abs(ky) + 1e-12, np.abs(ky) + 1.1 * k0
    for _ in range(60):
        k = (low + high) / 2
        over = k * k - ky * ky > k0 * k * np.tanh(k * depth)
        low, high = np.where(over, low, k), np.where(over, k, high)
    return k, np.sqrt(k0 * k * np.tanh(k * depth))


def resistance_from_cut(vessel, speed, water, x, half_width):
    """Eggers' transverse-cut analysis: the energy left astern, less what the waves carry forward."""
    count, step = 2048, 0.02
    y = (np.arange(count) + 0.5) * 2 * half_width / count - half_width
    cut = wave_pattern(vessel, speed, [x - step, x, x + step], y, water).elevation
    cut = np.concatenate([cut, cut[::-1]])  # Mirrored in a wall, which in open water no wave reaches.
    modes = np.fft.fft(cut, axis=0) / len(cut)
    k, kx = wavenumbers(math.tau * np.fft.fftfreq(len(cut), y[1] - y[0]), speed, water.depth)
    squares = np.abs(modes[:, 1]) ** 2 + np.abs((modes[:, 2] - modes[:, 0]) / (2 * step * kx)) ** 2
    twice = np.minimum(2 * k * (water.depth or 1e9), 100)
    carried = (kx / k) ** 2 * (1 + twice / np.sinh(twice)) / 2
    return water.density * G * half_width * (squares * (1 - carried))[kx > 1e-6].sum()


@pytest.mark.parametrize("vessel", [HULL, LOPSIDED], ids=["monohull", "lopsided"])
@pytest.mark.parametrize(
    ("speed", "depth", "width"),
    [(9.4, None, None), (16, None, None), (11, 20, None), (16, 12, None), (10, 25, 240), (16, 12, 240), (12, None, 90)],
)
def test_the_energy_through_a_transverse_cut_is_the_resistance(vessel, speed, depth, width):
    water = Water(depth=depth, width=width)
    found = resistance_from_cut(vessel, speed, water, -300, width / 2 if width else 900)
    assert found == pytest.approx(wave_resistance(vessel, speed, water).resistance, rel=0.005)


def test_deep_water_equals_the_wigley_hulls_integral_over_angles():
    speed, x, y = 11.0, np.array([-60, -333, -4000]), np.array([0, 37, -100, 1200])
    k0, angles = G / speed**2, np.linspace(-1.5, 1.5, 400_001)
    k, kx = k0 / np.cos(angles) ** 2, k0 / np.cos(angles)
    a, b = 50 * kx, 6.25 * k
    down = 6.25 * (1 / b - 2 / b**3 + 2 * np.exp(-b) * (1 / b**2 + 1 / b**3))
    amplitude = -20j * (np.sin(a) - a * np.cos(a)) / a**2 * down
    way = np.clip(3 - 3 * k * 4 / math.tau, 0, 1)
    density = -2 * k0 / math.pi / np.cos(angles) ** 3 * amplitude * way**2 * (3 - 2 * way) * (angles[1] - angles[0])
    expected = [[(density @ np.exp(-1j * (kx * i + k * np.sin(angles) * j))).real for i in x] for j in y]
    hull = michell.shapes.wigley(100, 10, 6.25, stations=81, waterlines=161)
    assert wave_pattern(hull, speed, x, y, shortest_wave=4).elevation == pytest.approx(np.array(expected), abs=2e-4)


def test_a_bow_starts_a_crest_and_nothing_runs_ahead_of_it():
    x = np.arange(-60, 200, 0.5)
    cut = wave_pattern(HULL, 9.4, x, 3)
    assert (cut.elevation[(x > 36) & (x < 46)] > 0.2).all()
    assert not cut.elevation[x >= 50].any()
    assert (cut.valid == (x < -50)).all()


def test_a_body_makes_no_waves_ahead_of_itself():
    x, y = np.linspace(0.5, 120, 200), np.linspace(-80, 80, 161)
    both, leader = (wave_pattern(vessel, 10, x, y).elevation for vessel in (LOPSIDED, LOPSIDED.hulls[0]))
    assert both == pytest.approx(leader, abs=1e-4)


def test_beside_a_hull_there_is_no_mirror_image_of_the_sterns_waves():
    x, y = np.linspace(-50, 50, 201), np.linspace(0, 80, 161)
    elevation = np.abs(wave_pattern(HULL, 7.0, x, y).elevation)
    assert elevation[y[:, None] > 20 + 0.36 * (50 - x)].max() < 0.05 * elevation.max()


@pytest.mark.parametrize("depth", [None, 12])
def test_the_transverse_wavelength(depth):
    x = np.linspace(-5000, -3000, 8001)
    cut = wave_pattern(HULL, 9.4, x, 0, Water(depth=depth), shortest_wave=20).elevation
    crossings = x[np.flatnonzero(np.diff(cut > 0))]
    k = brentq(lambda k: 9.4**2 * k - G * math.tanh(k * (depth or 1e9)), 1e-3, 1)
    assert 2 * np.diff(crossings).mean() == pytest.approx(math.tau / k, rel=1e-3)


def test_the_waves_end_at_kelvins_angle():
    y = np.linspace(0, 12_000, 6001)
    cut = np.abs(wave_pattern(HULL, 11, -20_000, y).elevation)
    angles = np.degrees(np.arctan(y / 20_000))
    assert 19 < angles[cut.argmax()] < 19.47
    assert cut[angles > 20.5].max() < 0.01 * cut.max()


def test_above_the_critical_speed_all_waves_diverge_within_the_mach_angle():
    water, speed = Water(depth=10), 1.5 * math.sqrt(G * 10)
    y = np.linspace(0, 4000, 4001)
    cut = np.abs(wave_pattern(HULL, speed, -3000, y, water, shortest_wave=15).elevation)
    assert cut[y < 100].max() < 1e-3 * cut.max()
    assert cut[y > 3000 * math.tan(math.asin(1 / 1.5)) + 500].max() < 1e-3 * cut.max()  # past the Airy tail
    least = np.abs(wave_spectrum(HULL, speed, water).angle_deg).min()
    assert least == pytest.approx(math.degrees(math.acos(1 / 1.5)), abs=1e-3)


@pytest.mark.parametrize("width", [None, 400])
@pytest.mark.parametrize("hull", [HULL, michell.shapes.round_bilge(60, 8, 2.2)], ids=["pointed", "transom"])
@pytest.mark.parametrize("nudge", [-2e-16, 0, 2e-16])
def test_the_critical_speed_gives_waves_lower_than_the_depth_and_a_warning(hull, width, nudge):
    water, speed = Water(depth=20, width=width), math.sqrt(G * 20) * (1 + nudge)
    with pytest.warns(RangeWarning, match="depth Froude number is 1.00"):
        pattern = wave_pattern(hull, speed, np.linspace(-400, 60, 231), np.linspace(-200, 200, 201), water)
    assert 0.1 < np.abs(pattern.elevation).max() < 20


def test_a_canal_is_open_water_until_its_walls_reflect_and_is_dry_outside():
    x, y = np.linspace(-200, 100, 151), np.linspace(-500, 500, 501)
    canal, open_water = (wave_pattern(LOPSIDED, 10, x, y, Water(width=width)) for width in (800, None))
    inside = np.abs(y) <= 400
    assert canal.elevation[inside] == pytest.approx(open_water.elevation[inside], abs=1e-3)
    assert not canal.elevation[~inside].any()
    assert (canal.valid == np.outer(inside, x < -50)).all()


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.floats(0.25, 0.9), st.sampled_from([None, 0.2]), st.sampled_from([None, 5.0]))
def test_any_vessels_pattern_moves_and_mirrors_with_it_in_any_order_of_points(seed, froude, depth, width):
    random = np.random.default_rng(seed)
    vessel, speed, water = random_vessel(random), froude * G**0.5, Water(depth=depth, width=width)
    x, y, order = np.linspace(-4, 1, 40), np.linspace(-2, 2, 30), random.permutation(40)
    expected = wave_pattern(vessel, speed, x, y, water, shortest_wave=0.1).elevation
    image = Vessel([hull.moved(x=7, y=-2 * hull.y) for hull in vessel.hulls])
    found = wave_pattern(image, speed, x[order] + 7, -y, water, shortest_wave=0.1).elevation
    assert found == pytest.approx(expected[:, order], abs=1e-6 * np.abs(expected).max())


def test_points_and_few_cuts_are_not_filtered_by_their_spacing():
    few = wave_pattern(HULL, 10, [-300, -150], [-90, 40]).elevation
    point = wave_pattern(HULL, 10, -150, 40)
    assert (type(point.elevation), point.valid) == (float, True)
    assert point.elevation == pytest.approx(few[1, 1], abs=1e-5)


def test_an_uneven_grid_is_filtered_by_its_local_step():
    fine, coarse = np.arange(0, 60, 0.5), np.arange(60, 200, 5.0)
    with pytest.warns(RangeWarning, match="too short to show"):
        uneven, expected = (wave_pattern(HULL, 8, -300, y).elevation for y in (np.append(fine, coarse), coarse))
    assert uneven[: len(fine)] == pytest.approx(wave_pattern(HULL, 8, -300, fine).elevation, abs=1e-5)
    assert uneven[len(fine) + 1 :] == pytest.approx(expected[1:], abs=1e-5)


def test_a_grid_too_coarse_for_any_wave_is_flat_and_says_so():
    with pytest.warns(RangeWarning, match="100% of the wave resistance"):
        assert not wave_pattern(HULL, 9.4, np.arange(-2000, -100, 57), 0).elevation.any()


@pytest.mark.parametrize("water", [Water(), Water(depth=9), Water(depth=25, width=240)])
def test_the_spectrum_adds_up_to_the_resistance_and_the_pattern(water):
    spectrum = wave_spectrum(LOPSIDED, 11, water)
    assert spectrum.resistance.sum() == pytest.approx(wave_resistance(LOPSIDED, 11, water).resistance, rel=1e-3)
    summed = spectrum.amplitude * spectrum.step @ np.cos(spectrum.kx * -120 + spectrum.ky * 45 - spectrum.phase)
    assert summed == pytest.approx(wave_pattern(LOPSIDED, 11, -120, 45, water).elevation, abs=2e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"speed": 0}, "greater than zero"),
        ({"speed": 1e-200}, "higher speed"),
        ({"speed": [9, 10]}, "one real number"),
        ({"x": []}, "x has 0 values"),
        ({"y": math.nan}, "y holds nan"),
        ({"x": np.zeros((2, 2))}, "meshgrid"),
        ({"x": np.arange(5000), "y": np.arange(5000)}, "16,000,000 points"),
        ({"x": -1e9}, "Keep nearer"),
        ({"x": -np.geomspace(60, 2e5, 100_000)}, "limit of work"),
        ({"shortest_wave": 1e-300}, "shortest_wave"),
        ({"water": Water(depth=6.25)}, "deeper water"),
        ({"water": Water(width=9)}, "meets a wall"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        wave_pattern(**{"vessel": HULL, "speed": 10, "x": -100, "y": 0} | changes)
