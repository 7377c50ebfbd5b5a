"""Total resistance and the running attitude with method="panel"."""

from pathlib import Path

import pytest

import empirical
import michell
import seakeeping
from empirical.resistance.options import PARTS
from michell import shapes

BOAT = shapes.round_bilge(40, 5, 1.6)
PANELS = {"method": "panel", "fineness": 0.6}


def test_the_total_takes_the_panels_drag_and_masks_a_speed_without_one():
    result = empirical.total_resistance(BOAT, [0.2, 9.0], **PANELS)
    assert result.total.mask.tolist() == [True, False]
    inviscid = michell.panel_flow(BOAT, 9.0, fineness=0.6).drag
    assert empirical.total_resistance(BOAT, 9.0, real_fluid=False, **PANELS).wave == inviscid
    assert 0.8 * inviscid < result.wave[1] < 0.945**2 * inviscid
    assert result.total[1] == pytest.approx(sum(getattr(result, part)[1] for part in PARTS))
    assert result.friction[1] == empirical.total_resistance(BOAT, 9.0).friction
    with pytest.raises(michell.InputError, match="'thin-ship', 'panel'"):
        empirical.total_resistance(BOAT, 9.0, method="panels")


def test_the_flow_at_the_attitude_found_holds_the_ship_there():
    run = seakeeping.running_attitude(BOAT, 10.0, **PANELS)
    afloat = BOAT.refloated(sinkage=run.sinkage, trim_deg=run.trim_deg)
    again = empirical.total_resistance(afloat, 10.0, **PANELS)
    water = michell.Water()
    buoyancy = water.density * water.gravity * afloat.hydrostatics.volume
    assert buoyancy + again.flow.lift == pytest.approx(run.mass * water.gravity, rel=2e-3)
    assert again.total == pytest.approx(run.resistance, rel=0.01)
    assert (run.sinkage > 0, run.trim_deg > 0) == (True, True)


def test_a_thin_hull_runs_as_thin_ship_theory_has_it():
    hull = shapes.wigley(100, 0.5, 6.25)
    panels, thin = (seakeeping.running_attitude(hull, 15.0, method=method) for method in ("panel", "thin-ship"))
    assert (panels.sinkage, panels.trim_deg) == pytest.approx((thin.sinkage, thin.trim_deg), rel=0.1)


def test_each_speed_is_solved_by_itself():
    curve = seakeeping.running_attitude(BOAT, [0.2, 7.0, 11.0], workers=2, **PANELS)
    assert curve.status.tolist() == ["out_of_range", "ok", "ok"]
    assert curve.resistance[2] == pytest.approx(seakeeping.running_attitude(BOAT, 11.0, **PANELS).resistance, rel=1e-5)


def test_a_hull_that_ends_at_the_waterline_runs_nearly_as_it_does_with_its_topsides():
    pram = michell.read_hull(Path(__file__).parents[2] / "inputs" / "pram_cut_at_waterline.gdf")
    run = seakeeping.running_attitude(pram, [2.97, 4.6], method="panel")
    whole = michell.read_hull(Path(__file__).parents[2] / "inputs" / "pram_with_topsides.stl", waterline=0)
    assert run.resistance[0] == pytest.approx(
        seakeeping.running_attitude(whole, 2.97, method="panel").resistance, rel=0.05
    )
    # At the second speed, its stern sinks deep.
    assert run.status.tolist() == ["ok", "out_of_range"]
    assert {"above-the-sheer", "topsides-needed"} <= {finding.code for finding in run.warnings}


def test_a_trim_that_depends_on_the_panels_has_a_warning_and_past_froude_one_no_result():
    hull, unit = shapes.round_bilge(30, 4.8, 1.4, transom_ratio=0.5), (9.80665 * 30) ** 0.5
    run = seakeeping.running_attitude(hull, [unit, 1.2 * unit], method="panel")
    assert run.status.tolist() == ["ok", "diverged"]
    assert {"trim-in-doubt", "trim-diverged"} <= {finding.code for finding in run.warnings}


@pytest.mark.slow
def test_the_warning_tells_what_finer_panels_would_do_to_the_trim():
    deep, shallow = (shapes.round_bilge(30, 4.8, 1.4, transom_ratio=ratio) for ratio in (0.5, 0.1))
    speed = 0.7 * (9.80665 * 30) ** 0.5
    run, finer = (seakeeping.running_attitude(deep, speed, method="panel", fineness=each) for each in (1, 1.5))
    (warning,) = (finding for finding in run.warnings if finding.code == "trim-in-doubt")
    # The trim converges with the first power of the panels' size, so a third of its error goes at this fineness.
    assert warning.values["error_deg"] == pytest.approx((3 * (run.trim_deg - finer.trim_deg),), rel=0.3)
    sound = seakeeping.running_attitude(shallow, speed, method="panel")
    assert "trim-in-doubt" not in {finding.code for finding in sound.warnings}


def test_a_steep_trim_has_the_warning_of_planing():
    run = seakeeping.running_attitude(shapes.wigley(30, 3, 1.9), 20.6, **PANELS)
    assert run.status == "ok"
    assert "lift-out-of-range" in [finding.code for finding in run.warnings]
