import dataclasses

import numpy as np
import pytest

import michell
from hulls import UNIT_SPEED, WATER, spaced, wigley_on
from michell import Hull

Z = np.linspace(-0.0625, 0, 41)
SPEEDS = np.array([0.2, 0.3, 0.5]) * UNIT_SPEED
UPRIGHT = wigley_on(np.linspace(-0.3, 0.5, 161), Z)


def resistance(hull):
    return michell.wave_resistance(hull, SPEEDS, WATER, rtol=1e-6).resistance


@pytest.mark.parametrize("dry", [[-0.305], [-0.31, -0.305], [-0.300001], [-0.5, -0.4], [-9, -5, -2]])
@pytest.mark.parametrize("stations", [41, 160, 161])
def test_dry_stations_astern_change_nothing(dry, stations):
    hull = wigley_on(np.linspace(-0.3, 0.5, stations), Z)
    padded = Hull(np.r_[dry, hull.stations], Z, np.pad(hull.half_breadths, ((len(dry), 0), (0, 0))))
    np.testing.assert_allclose(resistance(padded), resistance(hull), rtol=1e-12)
    assert padded.hydrostatics.to_dict() == hull.hydrostatics.to_dict()


@pytest.mark.parametrize("rake_deg", [-20, -5, -1, 1, 5, 20])
@pytest.mark.parametrize("stations", [101, 201, 801])
@pytest.mark.parametrize("smeared", [False, True])
def test_a_raked_transom_stays_open(rake_deg, stations, smeared):
    x = np.linspace(-0.5, 0.5, stations)
    ahead = (x[:, None] + 0.3 + 1e-9 + np.tan(np.radians(rake_deg)) * Z) / (x[1] - x[0])
    inside = np.clip(ahead + 0.5, 0, 1) if smeared else ahead >= 0
    raked = Hull(x, Z, wigley_on(x, Z).half_breadths * inside)
    # Moving the upright transom by one step of the coarsest grid changes it by as much.
    np.testing.assert_allclose(resistance(raked), resistance(UPRIGHT), rtol=0.12)


@pytest.mark.parametrize("trim_deg", [-0.2, 0.2])
def test_a_trimmed_transom_stays_open(trim_deg):
    x, z = np.meshgrid(np.linspace(-0.4, 0.52, 185), np.linspace(-0.07, 0, 41), indexing="ij")
    turned = (x + 1j * z) * np.exp(-1j * np.radians(trim_deg))
    along, down = 1 - 4 * turned.real**2, 1 - (np.minimum(turned.imag, 0) / 0.0625) ** 2
    offsets = 0.05 * np.maximum(along, 0) * np.maximum(down, 0) * (turned.real >= -0.3)
    np.testing.assert_allclose(resistance(Hull(x[:, 0], z[0], offsets)), resistance(UPRIGHT), rtol=0.1)


def test_closing_the_transom_matters():
    assert resistance(dataclasses.replace(UPRIGHT, transom="closed"))[0] > 20 * resistance(UPRIGHT)[0]


@pytest.mark.parametrize("exponent", [0.5, 1, 2])
@pytest.mark.parametrize("stations", [5, 11, 41, 400])
@pytest.mark.parametrize("cosine", [False, True])
@pytest.mark.parametrize("overhang", [0, 0.033])
def test_round_and_sharp_sterns_have_no_face(exponent, stations, cosine, overhang):
    x = spaced(-0.5 - overhang, 0.5, stations, cosine)
    hull = Hull(x, Z, 0.05 * np.outer(np.maximum(1 - 4 * x**2, 0) ** exponent, 1 - (Z / 0.0625) ** 2))
    np.testing.assert_array_equal(resistance(hull), resistance(dataclasses.replace(hull, transom="closed")))


def test_a_submerged_base_is_open_too():
    x = np.linspace(-0.3, 0.5, 81)
    radii = 0.04 * np.sqrt(1 - 4 * x**2)
    cut = michell.shapes.body_of_revolution(x, radii, 0.08)
    padded = michell.shapes.body_of_revolution(np.r_[-0.31, x], np.r_[0, radii], 0.08)
    np.testing.assert_allclose(resistance(padded), resistance(cut), rtol=1e-12)
