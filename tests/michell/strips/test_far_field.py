"""The waves that the strips send out, against the conservation of energy and Maruo's formula for a point source."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import michell
from michell.base import RegularWaves
from michell.strips import strip_forces
from michell.strips.far_field import radiated_resistance
from michell.strips.sections import strips_of


def head_sea(number, speed):
    return RegularWaves(speed, 1.0, np.array([number]), np.array([-1.0]), np.array([0.0]))


@pytest.mark.parametrize(
    "vessel",
    [
        michell.shapes.wigley(length=30, beam=3, draft=1.5),
        michell.shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=24, strut_beam=1),
    ],
)
def test_a_sections_waves_carry_away_the_work_of_its_damping(vessel):
    strips, frequencies = strips_of(vessel)[0][0], np.sqrt(np.geomspace(0.03, 1, 12))
    damping = -strips.flow(frequencies, 1.0)[1][:, :, [0, 1], [0, 1]].imag
    carried = np.abs(strips.wave_amplitudes(frequencies, 1.0)) ** 2
    assert_allclose(carried / damping.max(axis=(0, 1)), damping / damping.max(axis=(0, 1)), atol=0.05)


@pytest.mark.parametrize(("mode", "share"), [(0, 1 / 8), (1, 1 / 4)])
def test_a_point_at_rest_sends_its_waves_evenly_fore_and_aft(mode, share):
    """Only the momentum that it takes from the wave is left: k²/4π times the integral of sin² θ, or of 1, over π."""
    sources, step = np.zeros((1, 20, 1, 2), complex), 0.01
    sources[0, 7, 0, mode] = 1 / step
    assert radiated_resistance(sources, step, head_sea(2.0, 0.0)) == pytest.approx(share * 2.0**2, rel=1e-6)


def test_a_long_side_that_only_turns_a_wave_aside_feels_no_resistance():
    """Its sources have the wave's own phase. Sources all in phase send the wave abeam, and take its momentum."""
    x, wave = np.arange(20.0) - 9.5, RegularWaves(0.0, 1.0, np.array([1.5]), np.array([-0.5]), np.sqrt([0.75]))
    sources = np.zeros((2, 1, 20, 1, 2), complex)
    sources[:, 0, :, 0, 1] = np.cos(np.pi * x / 20) ** 2 * np.exp(np.outer([0.75j, 0], x))
    turned, abeam = (radiated_resistance(each, 1.0, wave)[0] for each in sources)
    assert abeam == pytest.approx(0.5 * 0.75 * (np.abs(sources[1]) ** 2).sum(), rel=0.03)
    assert abs(turned) < 0.04 * abeam


def test_a_deep_cylinders_flat_stern_takes_momentum_from_the_wave_as_a_slender_wing_does():
    """Its lift is U a w, with a = π and w the water's velocity. The wave loses k/ω₀ times that force's mean work."""
    angles, number, speed = np.linspace(-np.pi / 2, np.pi / 2, 61), 0.02, 5.0
    cylinder = michell.Hull([-50, 50], np.sin(angles) - 30, np.tile(np.cos(angles).round(12), (2, 1)))
    forces = strip_forces(cylinder, head_sea(number, speed), michell.Water(density=1, gravity=1), (0, 0, 0))
    expected = 0.5 * speed * np.pi * number**1.5 * np.exp(-2 * number * 30)
    assert forces.added_resistance(np.zeros((1, 6), complex)) == pytest.approx(expected, rel=0.05)
