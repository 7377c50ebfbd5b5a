"""The band of uncertainty. `test_against_the_tank.py` holds it against measurements."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
import seakeeping
from empirical import total_resistance
from michell import Water, shapes

UNIT_SPEED = (9.80665 * 100) ** 0.5


def share(vessel, froude, *water, **keywords):
    result = total_resistance(vessel, froude * UNIT_SPEED, *water, **keywords)
    return result.uncertainty / result.total


@settings(derandomize=True, deadline=None, max_examples=25)
@given(beam=st.floats(1, 40), draft=st.floats(1, 20), froude=st.floats(0.01, 3))
def test_it_is_a_sound_force_that_is_zero_at_rest(beam, draft, froude):
    hull = shapes.round_bilge(100, beam, draft, stations=41, waterlines=11)
    curve = total_resistance(hull, [0, froude * UNIT_SPEED])
    assert curve.uncertainty[0] == 0
    assert 0.05 < curve.uncertainty[1] / curve.total[1] < 1.2
    assert total_resistance(hull, froude * UNIT_SPEED).uncertainty == pytest.approx(curve.uncertainty[1])


def test_it_widens_outside_what_was_tested():
    def wigley(beam):
        return shapes.wigley(100, beam, beam / 1.6)

    usual = share(wigley(10), 0.3)
    assert usual < 0.12 < share(wigley(20), 0.3) < share(wigley(30), 0.3)
    assert share(wigley(2), 0.3) > usual < share(wigley(10), 0.3, real_fluid=False)
    assert share(wigley(10), 0.08) > usual < share(wigley(10), 2.5)
    assert share(wigley(10), 0.3, Water(depth=9)) > 2 * usual


def test_a_wide_band_points_to_the_panel_method():
    full, slender = shapes.wigley(100, 25, 8), shapes.wigley(100, 10, 6)
    (wide,) = [finding for finding in total_resistance(full, 9.0).warnings if finding.code == "untested-shape"]
    assert "method='panel'" in wide
    assert not total_resistance(slender, 9.0).warnings
    by_panels = total_resistance(full, 9.0, method="panel", fineness=0.5)
    assert "outside" not in " ".join(by_panels.warnings)
    assert by_panels.uncertainty / by_panels.total < share(full, 9.0 / UNIT_SPEED)


def test_a_speed_with_no_result_has_no_band():
    result = total_resistance(shapes.wigley(100, 10, 6), [0.5, 14.0], method="panel", fineness=0.5)
    assert np.ma.getmaskarray(result.uncertainty).tolist() == [True, False]


def test_a_running_vessel_has_the_band_of_its_attitude():
    hull = shapes.round_bilge(30, 4, 1.4, transom_ratio=0.5)
    run = seakeeping.running_attitude(hull, 8.0)
    afloat = hull.refloated(sinkage=run.sinkage, trim_deg=run.trim_deg)
    assert run.uncertainty == pytest.approx(total_resistance(afloat, 8.0, michell.Water()).uncertainty, rel=1e-3)


def test_a_wave_drag_is_as_uncertain_from_a_load_as_from_an_override():
    hull = shapes.round_bilge(30, 4, 1.4, transom_ratio=0.5)
    run = seakeeping.running_attitude(hull, 8.0, loads=lambda *_: seakeeping.Load(drag=2e4))
    afloat = hull.refloated(sinkage=run.sinkage, trim_deg=run.trim_deg)
    overridden = total_resistance(afloat, 8.0, overrides={"wave": 2e4})
    assert (run.resistance, run.uncertainty) == pytest.approx((overridden.total, overridden.uncertainty), rel=1e-3)
