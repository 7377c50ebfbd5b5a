"""The sections and the strips' forces, against classical values, closed forms and the relations that they must obey."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import michell
from michell.base import HEAVE, PITCH, ROLL, SWAY, YAW, RegularWaves
from michell.geometry.wave_pressure import froude_krylov
from michell.strips import strip_forces

WATER = michell.Water(density=1, gravity=1)
LENGTH, ORIGIN = 100, (0, 0, 0)
ANGLES = np.linspace(-np.pi / 2, np.pi / 2, 121)


def prism(heights, half_breadths):
    return michell.Hull([-LENGTH / 2, LENGTH / 2], heights, np.tile(half_breadths, (2, 1)))


HALF_CIRCLE = prism(np.append(np.sin(ANGLES[:60]), 0), np.cos(ANGLES[:61]).round(12))
BOX = prism([-1, 0], [1, 1])
SUBMERGED = prism(np.sin(ANGLES) - 2, np.cos(ANGLES).round(12))
HEIGHTS = np.append(np.sin(ANGLES[:112]) - 2, 0)
KEYHOLE = prism(HEIGHTS, np.append(np.cos(ANGLES[:112]), np.cos(ANGLES[111])).round(12))


def waves(numbers, heading_deg=90, speed=0.0):
    numbers, heading = np.atleast_1d(np.array(numbers, float)), np.radians(heading_deg)
    cosine, sine = (np.full(len(numbers), round(part(heading), 15)) for part in (np.cos, np.sin))
    return RegularWaves(speed, 1.0, numbers, cosine, sine)


def inertia(hull, numbers, mode):
    """Return a - ib/ω for a metre of a prism."""
    return strip_forces(hull, waves(numbers), WATER, ORIGIN).radiation[:, mode, mode] / numbers / LENGTH


def test_a_heaving_half_circle_has_the_classical_values():
    found = inertia(HALF_CIRCLE, np.array([0.25, 0.5, 1, 1.5]), HEAVE) / (np.pi / 2)
    assert_allclose(found.real, [0.878, 0.645, 0.605, 0.665], atol=0.01)
    assert_allclose(-found.imag, [1.245, 0.812, 0.397, 0.212], atol=0.012)


def test_a_half_circle_has_the_limits_of_a_rigid_and_of_a_free_surface():
    slow, fast = np.array([1e-4]), np.array([100.0])
    assert inertia(HALF_CIRCLE, slow, SWAY) / (np.pi / 2) == pytest.approx(1, rel=0.03)
    assert inertia(HALF_CIRCLE, fast, HEAVE) / (np.pi / 2) == pytest.approx(1, rel=0.05)
    assert np.abs(inertia(HALF_CIRCLE, np.array([0.3, 1, 3]), ROLL)).max() < 1e-3


def test_a_submerged_circle_is_alike_in_sway_and_heave():
    """Ogilvie (1963)."""
    numbers = np.array([0.1, 0.3, 0.6, 1.0])
    assert_allclose(inertia(SUBMERGED, numbers, SWAY) / np.pi, inertia(SUBMERGED, numbers, HEAVE) / np.pi, atol=0.01)


def test_a_thin_plate_sways_as_a_plate():
    plate = prism([-1, -0.99, 0], [0, 0.002, 0.002])
    assert inertia(plate, np.array([1e-4]), SWAY) == pytest.approx(np.pi / 2, rel=0.08)


@pytest.mark.parametrize("hull", [HALF_CIRCLE, BOX], ids=["half circle", "box"])
def test_no_irregular_frequency_shows(hull):
    damping = -inertia(hull, np.linspace(1, 3, 41), HEAVE).imag
    assert (np.diff(damping) < 1e-3).all()
    assert damping.min() > -2e-3


@pytest.mark.parametrize("hull", [HALF_CIRCLE, BOX, SUBMERGED, KEYHOLE], ids=["half circle", "box", "circle", "SWATH"])
@pytest.mark.parametrize("mode", [SWAY, HEAVE])
def test_the_damping_is_that_of_the_exciting_force(hull, mode):
    """Haskind's relation in two dimensions: |X|² = ρ g² b / ω."""
    numbers = np.geomspace(0.05, 1.2, 9)
    exciting = np.abs(strip_forces(hull, waves(numbers), WATER, ORIGIN).exciting[:, mode]) / LENGTH
    expected = np.sqrt(np.maximum(-inertia(hull, numbers, mode).imag, 0))
    assert_allclose(exciting, expected, atol=0.04 * expected.max())


def test_speed_couples_the_modes_as_timman_and_newman_have_it():
    hull = michell.shapes.wigley(100, 10, 6.25)
    radiation = strip_forces(hull, waves([0.04, 0.08], 180, speed=3.0), WATER, ORIGIN).radiation
    for one, other in ((HEAVE, PITCH), (SWAY, YAW)):
        assert np.abs(radiation[:, one, other]).min() > np.abs(radiation[:, one, one]).min()
        assert_allclose(radiation[:, one, other], -radiation[:, other, one], rtol=1e-3)


def test_the_froude_krylov_moment_of_a_long_wave_is_that_of_the_metacentric_height():
    hull = michell.shapes.round_bilge(40, 7, 2)
    rest, moment = hull.hydrostatics, froude_krylov([hull], waves(1e-6), 1.0, ORIGIN)[0, ROLL]
    assert moment / -1e-6j == pytest.approx(
        rest.transverse_inertia + rest.volume * rest.centre_of_buoyancy[2], rel=2e-3
    )


@settings(max_examples=20)
@given(number=st.floats(1e-3, 0.15), heading_deg=st.floats(0, 360), y=st.floats(-20, 20))
def test_the_froude_krylov_force_on_a_box_is_the_pressure_on_its_faces(number, heading_deg, y):
    box, wave, origin = prism([-4, 0], [8, 8]).moved(y=y), waves(number, heading_deg), np.array([3.0, 1.0, -1.0])
    nodes, weights = np.polynomial.legendre.leggauss(30)
    middle, half, expected = np.array([0, y, -2]), np.array([50, 8, 2]), np.zeros(6, complex)
    for axis, side in ((0, 1), (0, -1), (1, 1), (1, -1), (2, -1)):
        grid = np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2)
        points, normal = middle + half * np.insert(grid, axis, side, axis=1), side * np.eye(3)[axis]
        arms = points - origin
        pressure = np.exp(number * (points[:, 2] - 1j * (arms[:, 0] * wave.cosine + arms[:, 1] * wave.sine)))
        forces = -np.outer(pressure * np.outer(weights, weights).ravel() * half.prod() / half[axis], normal)
        expected += np.append(forces.sum(axis=0), np.cross(arms, forces).sum(axis=0))
    scale = 1600 * np.repeat([1, 50], 3)
    assert_allclose(froude_krylov([box], wave, 1.0, origin)[0] / scale, expected / scale, atol=2e-3)
