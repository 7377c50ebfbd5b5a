"""The planing method against Savitsky's (1964) worked examples, and against the geometry of prisms."""

import math
import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import empirical
import michell
import seakeeping
from empirical.planing import savitsky

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

FOOT, POUND = 0.3048, 4.448222
WATER = michell.Water(density=999.8, viscosity=0.93e-6)


def prism(length, beam, deadrise_deg, volume, waterlines=21):
    z = np.linspace(0, 0.7 * beam, waterlines)
    section = np.minimum(z / math.tan(math.radians(deadrise_deg)), beam / 2) if deadrise_deg else 0 * z + beam / 2
    plan = np.minimum(np.linspace(5, 0, 21), 1)
    return michell.Hull(np.linspace(0, length, 21), z - z[-1], np.outer(plan, section)).refloated(volume=volume)


def run(hull, speed, x, above_keel=0.8, **keywords):
    centre = x, hull.waterlines[0] + above_keel
    return seakeeping.running_attitude(hull, speed, WATER, method="planing", centre_of_mass=centre, **keywords)


@pytest.mark.parametrize(("below", "angle_deg", "drag", "trim_deg"), [(0.5, 4, 9095, 2.3), (0, 0, 9010, 2.23)])
def test_savitskys_examples(below, angle_deg, drag, trim_deg):
    hull = prism(70 * FOOT, 14 * FOOT, 10, 60000 * POUND / WATER.density / WATER.gravity)
    shaft = seakeeping.Shaft(x=29 * FOOT, z=hull.waterlines[0] + (2 - below) * FOOT, angle_deg=angle_deg)
    # The paper's friction line is Schoenherr's, which this one follows to 1 %.
    friction = {"friction_line": "prandtl-schlichting", "correlation_allowance": 4e-4}
    result = run(hull, 67.5 * FOOT, 29 * FOOT, 2 * FOOT, shaft=shaft, **friction)
    assert result.resistance / POUND == pytest.approx(drag, rel=0.04)
    assert result.trim_deg == pytest.approx(trim_deg, rel=0.04)


def test_the_short_form_and_the_porpoising_limit_of_the_example():
    assert savitsky.carrying(0.069, 29 / 14, 3.18, 10) == pytest.approx((2.23, 3.45), rel=0.02)
    assert savitsky.porpoising_trim_deg(0.069, 10) == pytest.approx(4.5, abs=0.1)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.just(0) | st.floats(10, 30), st.integers(9, 80))
def test_a_prism_is_measured_on_any_grid(deadrise_deg, waterlines):
    (surface,) = empirical.planing_surfaces(prism(15, 3, deadrise_deg, 16, waterlines))
    assert (surface.chine_beam, surface.deadrise_deg) == pytest.approx((3, deadrise_deg), abs=1e-6)


@settings(max_examples=10, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.floats(4, 6), st.just(0) | st.floats(10, 30), st.floats(0.3, 0.92), st.floats(0.3, 0.46))
def test_every_speed_from_rest_has_an_attitude_within_the_limit_of_trim(slenderness, deadrise_deg, loading, centre):
    length = 3 * slenderness
    speeds = np.array([0, 0.45, 0.6, 0.8, 1.2, 1.8]) * math.sqrt(9.81 * length)
    result = run(prism(length, 3, deadrise_deg, 27 * loading), speeds, centre * length)
    for speed in speeds[result.status != "ok"]:
        trim_deg, _ = savitsky.carrying(2 * loading * 29.4 / speed**2, centre * slenderness, speed / 5.42, deadrise_deg)
        assert trim_deg > 14


def test_a_flat_bottom_that_thin_ship_theory_upsets_has_a_result_and_a_warning():
    result = run(prism(12, 3, 0, 8.1), 6.5, 3.6)
    assert result.status == "ok"
    assert "planing-unblended" in {each.code for each in result.warnings}


def test_the_curve_is_smooth_and_starts_as_thin_ship_theory():
    hull, speeds = prism(15, 3, 20, 16), np.linspace(4, 16, 241)
    total = empirical.total_resistance(hull, speeds, method="planing").total
    assert total[0] == pytest.approx(empirical.total_resistance(hull, 4.0).total, rel=1e-3)
    assert np.abs(np.diff(total, 2)).max() < 1e-3 * total.max()


def test_a_catamaran_is_two_surfaces():
    hull = prism(15, 3, 20, 16)
    one, two = (
        seakeeping.running_attitude(each, 18, method="planing", centre_of_mass=(6, 0))
        for each in (hull, michell.Vessel.catamaran(hull, spacing=6))
    )
    assert (two.resistance, two.trim_deg) == pytest.approx((2 * one.resistance, one.trim_deg), rel=1e-4)


def test_the_user_may_overrule_what_was_measured():
    overruled = run(prism(15, 3, 20, 16), 18, 6, deadrise_deg=12)
    assert overruled.resistance == pytest.approx(run(prism(15, 3, 12, 16), 18, 6).resistance, rel=0.01)
    assert [note.values["deadrise_deg"] for note in overruled.notes] == [12]


def test_porpoising_has_a_warning():
    hull = prism(15, 3, 10, 16)
    assert ["porpoising" in {each.code for each in run(hull, 24, x).warnings} for x in (3, 6.5)] == [True, False]


def test_a_round_bilge_is_refused():
    z = np.linspace(-1, 0, 21)
    half_round = michell.Hull([0, 8, 12], z, np.outer([1, 1, 0], np.sqrt(1 - z**2)))
    for hull in (half_round, michell.shapes.wigley(length=20, beam=2, draft=1.2)):
        with pytest.raises(michell.InputError, match="has no chine"):
            empirical.total_resistance(hull, 15, method="planing")


@pytest.mark.parametrize("x", [3.0, 6.0, 9.0])
@pytest.mark.parametrize("keywords", [{}, {"shaft": seakeeping.Shaft(x=1, z=-0.8, angle_deg=9), "frontal_area": 9}])
def test_a_curve_gives_what_its_speeds_give_alone(x, keywords):
    # The planing speeds of a curve are solved together, and a single speed by the general solver.
    hull, speeds = prism(20, 4, 15, 25), [30.0, 13.0, 11.0, 20.0]
    curve, singles = run(hull, speeds, x, **keywords), [run(hull, speed, x, **keywords) for speed in speeds]
    assert list(curve.status) == [each.status for each in singles]
    assert {one.code for one in curve.warnings} == {one.code for each in singles for one in each.warnings}
    for name in ("sinkage", "trim_deg", "resistance", "uncertainty", "thrust", "lift", "wetted_area"):
        alone = np.array([getattr(each, name) for each in singles], float)
        assert getattr(curve, name).filled() == pytest.approx(alone, rel=1e-5, nan_ok=True)


def test_a_fin_aft_lifts_a_planing_stern():
    hull, fin = prism(20, 4, 15, 25), seakeeping.Fin(area=0.3, aspect_ratio=3, x=0.5, z=-1.2, count=2)
    bare, finned = run(hull, [18, 22], 7), run(hull, [18, 22], 7, fins=[fin])
    assert (finned.fins[0].lift > 0).all()
    assert (finned.trim_deg < bare.trim_deg).all()
    assert finned.lift.tolist() == pytest.approx([finned.mass * WATER.gravity] * 2, rel=1e-5)


@pytest.mark.parametrize("compute", [empirical.total_resistance, seakeeping.running_attitude])
def test_a_full_hull_is_doubted_only_below_planing_and_is_not_sent_to_the_panels(compute):
    boat = michell.shapes.hard_chine(16, 4.2, 0.8, deadrise_deg=18)
    warnings = compute(boat, [4.0, 8.0, 14.0], method="planing").warnings
    (full,) = (finding for finding in warnings if finding.code == "too-full")
    assert full.values["speeds"] == (4.0, 8.0)
    assert not any("panel" in finding for finding in warnings)
    assert "method='panel'" in compute(boat, 4.0).warnings[0]


def test_a_wetted_keel_that_is_warned_of_reads_longer_than_the_hull():
    hull = prism(15, 4, 12, 20)

    def bow_wetted(x):
        return [warning for warning in run(hull, 16, x).warnings if warning.code == "bow-wetted"]

    # Close in on the centre of mass at which the warning begins.
    dry, wet = 4.0, 8.0
    assert not bow_wetted(dry)
    for _ in range(16):
        middle = (dry + wet) / 2
        dry, wet = (dry, middle) if bow_wetted(middle) else (middle, wet)
    keel, length = map(float, re.findall(r"([\d.]+) m ", bow_wetted(wet)[0]))
    assert length < keel < 1.01 * length
