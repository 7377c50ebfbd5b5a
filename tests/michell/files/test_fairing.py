"""Fairing, held against shapes whose curves are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from michell.files.offsets.contents import Offsets
from michell.files.offsets.fairing import faired

X = np.linspace(0, 100, 11)
Z = np.linspace(-5, 0, 6)


def sampled(shape, x=X, z=Z):
    return Offsets(x, z, shape(x[:, None], z) + np.zeros((len(x), len(z))))


@pytest.mark.parametrize(
    "shape",
    [
        pytest.param(lambda x, z: (1 - (x / 50 - 1) ** 2) * (1 - (z / 5) ** 2), id="Wigley"),
        pytest.param(lambda x, z: np.interp(z, [-5, -3, 0], [0, 4, 5]), id="knuckle"),
        pytest.param(lambda x, z: np.interp(z, [-5, -4, 0], [0, 4, 5]), id="chine on the first waterline"),
        pytest.param(lambda x, z: np.interp(x, [0, 30, 70, 100], [0, 5, 5, 0]), id="parallel body"),
    ],
)
def test_parabolas_knuckles_and_flats_come_out_exact(shape):
    fine = faired(sampled(shape))
    assert len(fine.stations) > 100
    np.testing.assert_allclose(
        fine.half_breadths, sampled(shape, fine.stations, fine.heights).half_breadths, atol=1e-12
    )


@pytest.mark.parametrize("waterlines", [5, 6, 11])
@pytest.mark.parametrize("breadth", [0.3, 1, 2])
def test_a_round_bilge_gets_its_area_back(breadth, waterlines):
    fine = faired(sampled(lambda x, z: breadth * np.sqrt(25 - z**2), z=np.linspace(-5, 0, waterlines)))
    section = fine.half_breadths[0]
    area = np.sum((section[1:] + section[:-1]) / 2 * np.diff(fine.heights))
    assert area == pytest.approx(breadth * 25 * np.pi / 4, rel=0.005)  # Straight lines on 6 waterlines lose 3.3 %.


@pytest.mark.parametrize("sense", [1, -1])
def test_a_transom_behind_a_dry_station_stays_one_step(sense):
    coarse = sampled(lambda x, z: np.where(x > 0, 4 - 4 * ((x - 30) / 70) ** 2, 0), np.linspace(0, 100, 21))
    fine = faired(Offsets(coarse.stations, Z, coarse.half_breadths[::sense]))
    assert fine.half_breadths[::sense][1, -1] == coarse.half_breadths[1, -1]


def test_a_rising_keel_is_found_between_the_waterlines():
    def shape(x, z):
        return np.maximum(z + 5 - x / 40, 0)

    fine = faired(sampled(shape))
    given = fine.half_breadths[np.isin(fine.stations, X)]
    np.testing.assert_allclose(given > 1e-9, shape(X[:, None], fine.heights) > 1e-9)


@pytest.mark.parametrize("stations", [11, 21])
def test_a_rockered_keel_gives_the_volume_and_area_of_a_spheroid(stations):
    def shape(x, z):
        return np.sqrt(np.maximum(25 * (1 - (x / 50 - 1) ** 2) - z**2, 0))

    statics = faired(sampled(shape, np.linspace(0, 100, stations))).afloat(0).hydrostatics
    eccentricity = np.sqrt(0.99)
    assert statics.volume == pytest.approx(2 / 3 * np.pi * 50 * 25, rel=0.025)
    assert statics.wetted_area == pytest.approx(
        25 * np.pi * (1 + 10 * np.arcsin(eccentricity) / eccentricity), rel=0.015
    )


def test_the_datum_of_the_heights_makes_no_difference():
    table = sampled(lambda x, z: np.maximum(z + 6 - (x / 50) ** 2, 0))
    raised = faired(Offsets(X, Z + 5, table.half_breadths))
    np.testing.assert_allclose(raised.half_breadths, faired(table).half_breadths, atol=1e-9)


@given(st.integers(0, 2**32 - 1), st.integers(2, 9), st.integers(2, 9))
def test_the_given_offsets_are_kept_and_never_overshot(seed, stations, waterlines):
    random = np.random.default_rng(seed)
    x, z = (np.cumsum(random.uniform(0.1, 3, count)) for count in (stations, waterlines))
    y = np.maximum(random.uniform(-1, 3, (stations, waterlines)), 0)
    fine = faired(Offsets(x, z, y))
    assert np.array_equal(fine.half_breadths[np.ix_(np.isin(fine.stations, x), np.isin(fine.heights, z))], y)
    assert y.min() <= fine.half_breadths.min() <= fine.half_breadths.max() <= y.max()
