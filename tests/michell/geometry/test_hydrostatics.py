"""Hydrostatics against closed forms."""

import numpy as np
import pytest

from michell import Hull, shapes


def test_wigley():
    hull = shapes.wigley(1, 0.1, 0.0625)
    found = hull.hydrostatics
    assert hull.waterlines[-1] > 0
    assert (found.length, found.beam, found.draft) == pytest.approx((1, 0.1, 0.0625))
    assert found.volume == pytest.approx(4 / 9 * 0.1 * 0.0625, rel=1e-4)
    assert found.wetted_area == pytest.approx(0.14879, rel=1e-4)
    assert found.waterplane_area == pytest.approx(2 / 3 * 0.1)
    assert found.centre_of_buoyancy == pytest.approx((0, 0, -3 / 8 * 0.0625), abs=1e-6)


def test_a_box_is_wet_on_its_bottom_and_bow_but_not_its_transom():
    found = Hull([0, 4, 10], [-2, 1], np.full((3, 2), 0.5)).hydrostatics
    assert found.volume == pytest.approx(20)
    assert found.wetted_area == pytest.approx(2 * 20 + 10 + 2)


@pytest.mark.parametrize("waterlines", [3, 10, 41])
def test_a_spheroid_keeps_its_volume_on_any_grid(waterlines):
    found = shapes.spheroid(1, 0.08, 0.08, waterlines=waterlines).hydrostatics
    assert found.volume == pytest.approx(np.pi / 6 * 0.08**2, rel=1e-12)
    assert found.centre_of_buoyancy[2] == pytest.approx(-0.08)
    assert found.waterplane_area == 0
