"""The panels at the edges of their range: blunt sterns, bodies awash, and layouts that are too large."""

import tracemalloc

import numpy as np
import pytest

from michell import Hull, InputError, Vessel, panel_flow, shapes
from michell.geometry import wet_part
from michell.panels.dead_water import Afterbody

WIGLEY = shapes.wigley(100, 10, 6.25)
SWATH = shapes.swath(length=50, diameter=3.6, draft=5.6, spacing=18, strut_length=40, strut_beam=1.5)


@pytest.mark.parametrize("hull", [WIGLEY, shapes.round_bilge(30, 4.8, 1.4, transom_ratio=0.5), SWATH.hulls[0]])
def test_a_fair_stern_has_no_dead_water(hull):
    wet = wet_part(hull)
    afterbody = Afterbody(wet)
    assert afterbody.end == wet.stern
    is_wet = wet.stations > wet.stern
    np.testing.assert_allclose(afterbody.offsets(wet.stations[is_wet]), wet.continued[is_wet], atol=1e-3 * wet.beam)


@pytest.mark.parametrize(("half_beam", "draft", "length"), [(3.0, 0.44, 2.0), (0.6, 3.0, 1.0)])
def test_the_dead_water_behind_a_box_ends_where_it_has_risen_or_closed(half_beam, draft, length):
    x, z = np.array([0, 0.001, 80, 100]), np.linspace(-draft, 0, 9)
    box = Hull(x, z, np.outer([0, half_beam, half_beam, 0], np.ones(9)), transom="none")
    assert Afterbody(wet_part(box)).end == pytest.approx(-length, abs=0.05)


@pytest.mark.parametrize(
    "vessel",
    [SWATH.refloated(sinkage=sinkage) for sinkage in (-1.9, -1.999, -2.001, -2.1)]
    + [SWATH.refloated(sinkage=-1.3, trim_deg=2), shapes.spheroid(30, 3, 1.501), shapes.spheroid(30, 3, 1.499)],
)
def test_a_body_awash_has_no_result(vessel):
    with pytest.raises(InputError) as caught:
        panel_flow(vessel, 9)
    assert caught.value.finding.code == "body-awash"


@pytest.mark.parametrize("sinkages", [(-1.45, -1.55, -1.65), (-2.3, -2.35, -2.4)])
def test_the_lift_is_smooth_on_either_side_of_awash(sinkages):
    lifts = [
        panel_flow(SWATH.refloated(sinkage=sinkage), 10, fineness=0.6, estimate_error=False).lift
        for sinkage in sinkages
    ]
    assert lifts[1] == pytest.approx((lifts[0] + lifts[2]) / 2, rel=0.08)


@pytest.mark.parametrize("shift", [{"x": 1e7}, {"x": -1e5, "y": 50}, {"x": 1e7, "y": 1e7}])
def test_bodies_far_apart_are_refused_before_any_panels_are_laid(shift):
    vessel = Vessel([WIGLEY, WIGLEY.moved(**shift)])
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="far apart"):
            panel_flow(vessel, 9)
        assert tracemalloc.get_traced_memory()[1] < 1e8
    finally:
        tracemalloc.stop()


def hard_chine():
    x, z = np.linspace(-12, 12, 81), np.linspace(-1, 1.4, 61)
    entrance = np.clip((x + 1.2) / 13.2, 0, 1)[:, None]
    keel, chine = entrance**6 - 1, 1.2 * entrance**2 - 0.3
    return Hull(x, z, 2.3 * (1 - entrance**2.2) * np.clip((z - keel) / (chine - keel), 0, 1))


def test_the_error_covers_refinement_where_two_coarse_solutions_agree_by_chance():
    flow, fine = panel_flow(hard_chine(), 4.6), panel_flow(hard_chine(), 4.6, fineness=1.6, estimate_error=False)
    change = abs(fine.drag - flow.drag)
    assert change < flow.error < 5 * change
