import numpy as np
import pytest

import michell
from hulls import UNIT_SPEED, WATER, reference_vessel
from reference_values import RESISTANCE

GRIDS = pytest.mark.parametrize("grid", [(161, False), (160, True)], ids=["161 even", "160 cosine"])


def errors(vessel, case, least_froude=0.0, **keywords):
    froude, exact = np.array([row for row in RESISTANCE[case].items() if row[0] >= least_froude]).T
    return michell.wave_resistance(vessel, froude * UNIT_SPEED, WATER, **keywords).resistance / exact - 1


@GRIDS
@pytest.mark.parametrize("case", ["wigley", "strut", "transom", "catamaran_0.2", "catamaran_0.5", "trimaran", "proa"])
def test_polynomial_hulls(case, grid):
    assert np.abs(errors(reference_vessel(case, *grid), case)).max() < 5e-4


@GRIDS
@pytest.mark.parametrize("case", ["spheroid", "spheroid_axial", "tandem_swath"])
def test_spheroids(case, grid):
    assert np.abs(errors(reference_vessel(case, *grid), case, 0.3)).max() < 5e-3


@pytest.mark.parametrize(
    ("case", "hull", "tolerance"),
    [
        ("wigley", michell.shapes.wigley(1, 0.1, 0.0625), 5e-4),
        ("strut", michell.shapes.strut(1, 0.05, 0.1), 5e-4),
        ("spheroid", michell.shapes.spheroid(1, 0.08, 0.08), 5e-3),
        ("spheroid_axial", michell.shapes.spheroid(1, 0.08, 0.08, slender=True), 5e-3),
    ],
)
def test_generators_with_their_default_grids(case, hull, tolerance):
    assert np.abs(errors(hull, case, 0.2)).max() < tolerance


@pytest.mark.parametrize("angles", [4000, 4001])
@pytest.mark.parametrize("case", ["wigley", "transom", "proa"])
def test_the_even_mesh(case, angles):
    assert np.abs(errors(reference_vessel(case), case, 0.2, angles=angles)).max() < 5e-4


def test_the_wigley_coefficient_of_doctors_and_beck():
    waves = michell.wave_resistance(michell.shapes.wigley(100, 10, 6.25), 0.35 * 10 * UNIT_SPEED)
    assert waves.froude == pytest.approx(0.35)
    assert 1000 * waves.coefficient == pytest.approx(1.2486, rel=1.5e-3)


@pytest.mark.parametrize(
    ("transom", "kilonewtons", "tolerances"),
    [("open", (250, 1655), (0.05, 0.02)), ("closed", (294, 1727), (0.02, 0.02))],
)
def test_dtmb_5415(data, transom, kilonewtons, tolerances):
    hull = michell.read_hull(data / "hulls" / "dtmb5415_offsets.csv", draft=6.15, transom=transom)
    waves = michell.wave_resistance(hull, [10.449, 15.3], michell.Water(density=1025))
    assert (np.abs(waves.resistance / 1000 / kilonewtons - 1) < tolerances).all()
    assert hull.hydrostatics.volume == pytest.approx(8386, rel=5e-3)
    assert hull.hydrostatics.draft == pytest.approx(6.15, abs=0.01)
