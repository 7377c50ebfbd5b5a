"""Another draft, trim or scale, against a box and Wigley's hull."""

import math

import numpy as np
import pytest

from michell import Hull, InputError, RangeWarning, Vessel, shapes, wave_resistance

BOX = Hull(np.linspace(0, 60, 31), [-2, 0, 3], np.full((31, 3), 4.0))


def test_a_box_has_its_closed_forms():
    box = Hull([0, 60], [-2, 3], np.full((2, 2), 4.0), y=5).hydrostatics
    assert box.centre_of_flotation == pytest.approx((30, 5))
    assert (box.longitudinal_inertia, box.transverse_inertia) == pytest.approx((8 * 60**3 / 12, 60 * 8**3 / 12))
    assert (box.block_coefficient, box.midship_coefficient, box.waterplane_coefficient) == pytest.approx((1, 1, 1))
    assert (box.transom_area, box.wetted_area) == pytest.approx((16, 60 * 12 + 16))


def test_a_wigley_catamaran_has_its_closed_forms():
    pair = Vessel.catamaran(shapes.wigley(100, 10, 6.25), 30).hydrostatics
    assert pair.longitudinal_inertia == pytest.approx(2 * 10 * 100**3 / 30, rel=1e-4)
    assert pair.transverse_inertia == pytest.approx(2 * (4 / 105 * 100 * 10**3 + 2000 / 3 * 15**2), rel=1e-6)
    assert (pair.block_coefficient, pair.prismatic_coefficient) == pytest.approx((4 / 9, 2 / 3), rel=1e-4)
    assert pair.entrance_half_angle_deg == pytest.approx(math.degrees(math.atan(0.2)))
    assert pair.sectional_areas.max() == pytest.approx(2 * 10 * 6.25 * 2 / 3, rel=1e-4)


@pytest.mark.parametrize("measure", [{"draft": 2.5}, {"sinkage": 0.5}, {"volume": 1200}])
@pytest.mark.parametrize("trim_deg", [0, 1.5, -1.5])
def test_a_trimmed_box_has_the_volume_and_centre_of_a_wedge(measure, trim_deg):
    box = BOX.refloated(**measure, trim_deg=trim_deg).hydrostatics
    assert (box.volume, box.waterplane_area) == pytest.approx((1200, 480), rel=1e-9)
    assert box.centre_of_buoyancy[0] == pytest.approx(30 - math.tan(math.radians(trim_deg)) * 60**2 / (12 * 2.5))


@pytest.mark.parametrize(
    "hull", [shapes.wigley(60, 6, 3.75), shapes.round_bilge(60, 8, 2.5)], ids=["wigley", "transom"]
)
def test_a_vanishing_trim_changes_nothing(hull):
    trimmed = hull.refloated(trim_deg=1e-6)
    assert trimmed.hydrostatics.wetted_area == pytest.approx(hull.hydrostatics.wetted_area, rel=0.002)
    assert wave_resistance(trimmed, 10).resistance == pytest.approx(wave_resistance(hull, 10).resistance, rel=5e-4)


@pytest.mark.parametrize("trim_deg", [0, 1])
def test_sides_above_the_offsets_are_vertical_with_a_warning(trim_deg):
    with pytest.warns(RangeWarning, match="taken as vertical"):
        assert BOX.refloated(draft=6, trim_deg=trim_deg).hydrostatics.volume == pytest.approx(60 * 8 * 6)


def test_a_body_lifted_clear_is_left_out():
    assert len(Vessel([BOX, shapes.wigley(20, 1, 0.5).moved(y=10)]).refloated(sinkage=-1).hulls) == 1


def test_a_scaled_vessel_follows_froudes_law():
    ship = Vessel.catamaran(shapes.round_bilge(60, 6, 2), 15)
    full, model = wave_resistance(ship, 12).resistance, wave_resistance(ship.scaled(1 / 16), 3).resistance
    assert model * 16**3 == pytest.approx(full, rel=1e-9)


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ({"draft": 1, "sinkage": 1}, "only one"),
        ({"sinkage": -3}, "clear of the water"),
        ({"sinkage": -3, "trim_deg": 1}, "clear of the water"),
        ({"volume": 2500}, "only 2400"),
        ({"trim_deg": 40}, "trim_deg is 40"),
    ],
)
def test_an_impossible_attitude_is_refused(measures, message):
    with pytest.raises(InputError, match=message):
        BOX.refloated(**measures)
