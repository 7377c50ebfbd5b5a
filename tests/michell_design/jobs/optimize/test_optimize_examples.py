"""The example optimisations, held against the engine on what they write."""

from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import RectBivariateSpline

import michell
import seakeeping
from michell_design import read_case


def test_the_wigley_hull_loses_most_of_its_waves_and_stays_fair(command, record):
    command("example optimize-wigley")
    result = record("optimize optimize-wigley.toml --output best.csv --plot best.png")
    parent, best = michell.shapes.wigley(100, 10, 6.25), michell.read_hull("best.csv", waterline=0)
    speed = 0.3 * np.sqrt(9.80665 * 100)
    before, after = (michell.wave_resistance(hull, speed).resistance for hull in (parent, best))
    assert (result["before"], result["after"]) == pytest.approx((before, after), rel=1e-12)
    assert after < 0.4 * before
    assert best.hydrostatics.volume == pytest.approx(parent.hydrostatics.volume, rel=2e-6)
    assert (best.hydrostatics.length, best.hydrostatics.draft) == (100, 6.25)
    assert not best.half_breadths[[0, -1]].any()
    assert np.abs(best.half_breadths - parent.half_breadths).max() <= 0.3 * 5
    assert Path("best.png").read_bytes().startswith(b"\x89PNG")

    wet = best.waterlines <= 0
    x, z = np.linspace(-50, 50, 321), np.linspace(-6.25, 0, 161)
    finer = RectBivariateSpline(best.stations, best.waterlines[wet], best.half_breadths[:, wet])(x, z)
    doubled = michell.Hull(x, z, np.where(finer > 1e-12, finer, 0))
    assert michell.wave_resistance(doubled, speed).resistance == pytest.approx(after, rel=0.01)

    # Each waterline widens to one greatest breadth, with at most a hollow at either end.
    for order, most in ((1, 1), (2, 2)):
        rising = np.diff(best.half_breadths[:, 1:], order, axis=0) > 0
        assert (np.diff(rising.astype(int), axis=0, prepend=0) == 1).sum(axis=0).max() <= most


def test_the_trimaran_has_the_best_layout_of_a_dense_scan(command, record):
    command("example optimize-trimaran")
    result = record("optimize optimize-trimaran.toml --no-panel-correction --output best.csv")
    parent, best, (speed,) = read_case("optimize-trimaran.toml"), read_case("best.toml"), result["speeds"]
    x, spacing = np.linspace(-35, 35, 141), np.linspace(12, 40, 57)
    moves = {"x": x[:, None, None] * [0, 1, 1], "y": (spacing[:, None] - 24) * [0, 0.5, -0.5]}
    scan = michell.layout_resistance(parent.vessel, speed, real_fluid=True, **moves)
    row, column = np.unravel_index(scan.argmin(), scan.shape)

    after = michell.wave_resistance(best.vessel, speed, real_fluid=True).resistance
    assert after == pytest.approx(result["after"], rel=1e-12)
    assert 0.99 * scan.min() < after < 1.0002 * scan.min()
    assert [each["after"] for each in result["variables"]] == pytest.approx([x[row], spacing[column]], abs=0.5)


@pytest.mark.slow
def test_the_swath_needs_less_power_and_meets_its_constraints(command, record):
    command("example optimize-swath")
    result = record("optimize optimize-swath.toml --output best.toml")
    parent, best = read_case("optimize-swath.toml"), read_case("best.toml")
    before, after = (case.power(michell.KNOT * np.array([16, 22])).installed @ [0.3, 0.7] for case in (parent, best))
    assert (result["before"], result["after"]) == pytest.approx((before, after), rel=1e-12)
    assert after < 0.85 * before
    assert result["check"]["free"]

    rest = best.vessel.hydrostatics
    assert rest.volume == pytest.approx(parent.vessel.hydrostatics.volume, rel=2e-6)
    assert rest.beam < 23.0001
    assert rest.centre_of_buoyancy[2] + rest.transverse_inertia / rest.volume - 2 > 1.4999
    fins = [seakeeping.Fin(**fin) for fin in best.settings.to_dict()["fins"]]
    ship = seakeeping.swath_particulars(
        best.vessel, 22 * michell.KNOT, clearance=3, peak_response=1.4, centre_of_mass_z=2, fins=fins
    )
    assert seakeeping.swath_speed_loss(ship, significant_height=4.5, slams_per_hour=40).speed > 20 * michell.KNOT
    assert "clearance needed in the sea" in [each["name"] for each in result["constraints"] if each["binding"]]
