"""Fins, against closed forms on a box, and Munk's moment on a spheroid."""

import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from empirical.resistance.options import PARTS
from michell import Hull, InputError, RangeWarning, shapes
from seakeeping import Fin, Load, Shaft, running_attitude, unloading_runs
from seakeeping.attitude.fins import lift_slope

WATER = michell.Water(density=1000)
BOX = Hull(np.linspace(-10, 10, 3), [-2, 3], np.full((3, 2), 2.0))
VOLUME, WEIGHT = 160, 160 * 1000 * WATER.gravity
HEIGHT = 20**2 / (12 * 2) - 1  # metacentric, with the centre of mass at the waterline
FIN = Fin(area=0.75, aspect_ratio=1.5, x=-8, z=-1.5, count=2)  # Its chord is 1 m.
SLOPE = 1.8 * math.pi * 1.5 / (1.8 + 2.5)
NO_DRAG = dict.fromkeys(PARTS, 0)
SWATH = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=24, strut_beam=1, stations=41)
STABILISERS = Fin(area=3, aspect_ratio=4, x=-13, z=-2, count=2)


def turned(fin, angle_deg):
    return dataclasses.replace(fin, angle_deg=angle_deg)


def on_box(speed, *fins, munk=0.0, couple=0.0, overrides=NO_DRAG):
    """`munk` is the added volume in heave less that in surge."""

    def loads(speed, sinkage, trim_deg):
        return Load(moment=couple + munk * 1000 * speed**2 * math.radians(trim_deg))

    return running_attitude(BOX, speed, WATER, fins=fins, loads=loads, overrides=overrides)


def test_the_lift_slope_meets_slender_wing_theory_and_nine_tenths_of_a_plate():
    slender, wide = lift_slope(0.1), lift_slope(100)
    assert slender == pytest.approx(math.pi * 0.1 / 2, rel=0.06)
    assert wide == pytest.approx(0.9 * 2 * math.pi, rel=0.02)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(-8, 8), st.floats(2, 10), st.floats(-9, 9))
def test_a_fin_lifts_and_trims_a_box_as_the_closed_form_has_it(angle_deg, speed, x):
    result = on_box(speed, dataclasses.replace(FIN, angle_deg=angle_deg, x=x))
    per_radian = 0.5 * 1000 * speed**2 * 1.5 * SLOPE
    trim = per_radian * math.radians(angle_deg) * x / (WEIGHT * HEIGHT - per_radian * x)
    lift = per_radian * (math.radians(angle_deg) + trim)
    assert result.trim_deg == pytest.approx(math.degrees(trim), rel=5e-3, abs=1e-4)
    assert (result.fins[0].lift, result.lift) == pytest.approx((lift, lift), rel=1e-3, abs=0.1)
    assert result.sinkage == pytest.approx(-lift / (1000 * WATER.gravity * 80), rel=2e-3, abs=1e-6)


def test_the_drag_is_an_appendages_and_the_induced_drag_held_or_free():
    fin, others = turned(FIN, 5), {part: 0 for part in PARTS if part != "appendage"}
    result = on_box(8, fin, overrides=others)
    plate = empirical.Appendage(wetted_area=3, length=1)
    profile = empirical.total_resistance(BOX, 8, WATER, appendages=[plate]).appendage

    def drag(attack_deg):
        return profile + 500 * 8**2 * 1.5 * (SLOPE * math.radians(attack_deg)) ** 2 / (0.9 * math.pi * 1.5)

    assert result.fixed_resistance == pytest.approx(drag(5))
    assert (result.resistance, result.fins[0].drag) == pytest.approx([drag(5 + result.trim_deg)] * 2)


@pytest.mark.parametrize("x", [-8, 6])
def test_the_speed_of_instability_is_where_munks_moment_overcomes_buoyancy_and_the_fin(x):
    result = on_box([5, 20], dataclasses.replace(FIN, x=x), munk=150)
    fin = -0.5 * 1.5 * SLOPE * x
    without, with_fin = (math.sqrt(WATER.gravity * VOLUME * HEIGHT / (150 - share)) for share in (0, fin))
    assert result.unstable_speed_without_fins == pytest.approx(without, rel=5e-4)
    assert result.unstable_speed == pytest.approx(with_fin, rel=5e-4)
    per_volume = np.array([5, 20]) ** 2 / (WATER.gravity * VOLUME)
    assert result.fins[0].stability.tolist() == pytest.approx(fin * per_volume, rel=1e-3)
    assert result.pitch_stability.tolist() == pytest.approx(HEIGHT + (fin - 150) * per_volume, rel=1e-3)
    around = on_box([0.99 * with_fin, 1.01 * with_fin], dataclasses.replace(FIN, x=x), munk=150)
    assert around.status.tolist() == ["ok", "unstable"]


def test_a_vessel_may_be_stable_throughout_or_not_even_at_rest():
    assert on_box(10, FIN, munk=150).unstable_speed is None
    assert running_attitude(SWATH, 3, fins=[STABILISERS], centre_of_mass=(None, 30)).unstable_speed == 0


def test_the_level_angle_cancels_a_couple_unless_the_fin_would_stall():
    forward = dataclasses.replace(FIN, x=4, angle_deg=1)
    result = on_box([0, 1, 10], FIN, forward, couple=1e5)
    needed = math.degrees(1e5 / (500 * 10**2 * 1.5 * SLOPE))
    assert result.fins[0].level_angle_deg.tolist() == [None, None, pytest.approx((needed + 4) / 8, rel=1e-4)]
    assert result.fins[1].level_angle_deg[2] == pytest.approx(-needed / 4, rel=1e-4)
    assert (
        json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict(), allow_nan=False))["fins"][0]["lift"][0] == 0
    )


@pytest.mark.parametrize(("keywords", "degrees"), [({}, 1e-3), ({"method": "panel", "fineness": 0.4}, 0.1)])
def test_a_swath_runs_level_at_that_angle_by_either_method(keywords, degrees):
    first = running_attitude(SWATH, 9, fins=[STABILISERS], **keywords)
    assert first.unstable_speed is None
    # Munk's moment on the pontoons, against the hydrostatics alone, leaves out the surface. Struts have none in pitch.
    rest = SWATH.hydrostatics
    height = rest.longitudinal_inertia / rest.volume + rest.centre_of_buoyancy[2]
    share = sum(hull.hydrostatics.volume for hull in SWATH.hulls if hull.kind == "pontoon") / rest.volume
    assert first.unstable_speed_without_fins == pytest.approx(math.sqrt(WATER.gravity * height / share), rel=0.25)
    level = running_attitude(SWATH, 9, fins=[turned(STABILISERS, first.fins[0].level_angle_deg)], **keywords)
    assert abs(level.trim_deg) < degrees
    assert abs(first.fins[0].level_angle_deg) > 0.5


def share_of_munks_moment(diameter, method, **keywords):
    """The moment on a deep spheroid that is refloated at a trim of 1°, over Munk's at that angle."""
    body = shapes.spheroid(40, diameter, 40)
    e = math.sqrt(1 - (diameter / 40) ** 2)
    along = 2 * (1 - e**2) / e**3 * (math.atanh(e) - e)
    across = 1 - along / 2  # Lamb's integrals add up to 2.
    munk = (across / (2 - across) - along / (2 - along)) * 1000 * body.hydrostatics.volume * 10**2 * math.radians(1)
    level, trimmed = (method(body.refloated(trim_deg=trim), 10, WATER, **keywords) for trim in (0, 1))
    return (trimmed.lift_moment + trimmed.drag_moment - level.lift_moment - level.drag_moment) / munk


SHEARED = pytest.mark.xfail(
    strict=True,
    reason="Trimming keeps stations upright, which tilts the axis of a spheroid of 5 diameters by 4.2 % too much. "
    "With the 3.9 % of these coarse panels, the moment is 8.2 % high.",
)


@pytest.mark.parametrize("diameter", [2, 4, pytest.param(8, marks=SHEARED)])
def test_the_moment_on_a_deep_spheroid_is_near_munks(diameter):
    share = share_of_munks_moment(diameter, michell.panel_flow, fineness=0.6, estimate_error=False)
    assert share == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("diameter", [2, 4, 8, 12])
def test_the_panels_give_munks_moment_at_the_true_tilt_of_the_spheroids_axis(diameter):
    # A small shear by θ turns an ellipse's long axis by θ / e², where e is its eccentricity.
    share = share_of_munks_moment(diameter, michell.panel_flow, estimate_error=False)
    assert share * (1 - (diameter / 40) ** 2) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize(("diameter", "share"), [(2, 0.74), (4, 0.85), (8, 1.0)])
def test_thin_ship_theory_has_the_share_of_munks_moment_that_the_manual_states(diameter, share):
    assert share_of_munks_moment(diameter, michell.hydrodynamic_loads) == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"angle_deg": 20}, "may stall"),
        ({"z": -0.6}, "draw air"),
        ({"z": 1}, "out of the water"),
        ({"x": 40}, "reaches"),
    ],
)
def test_a_doubtful_fin_brings_a_warning(change, words):
    with pytest.warns(RangeWarning, match=words):
        result = on_box(4, dataclasses.replace(turned(FIN, 2), **change))
    assert (result.lift == 0) == (words == "out of the water")
    assert not any("fin" in text for text in on_box(4, FIN).warnings)


def test_unloading_runs_take_fins():
    shaft = Shaft(x=-15, z=-2, angle_deg=5)
    last = unloading_runs(SWATH, 2, shaft=shaft, fins=[STABILISERS], runs=2)[-1]
    driven = running_attitude(SWATH, 2, shaft=shaft, fins=[STABILISERS])
    assert (last.trim_deg, last.fins[0].level_angle_deg) == pytest.approx(
        (driven.trim_deg, driven.fins[0].level_angle_deg), abs=0.02
    )


@pytest.mark.parametrize(
    "change", [{"area": 0}, {"aspect_ratio": -1}, {"x": math.nan}, {"angle_deg": 90}, {"count": 1.5}, {"name": 3}]
)
def test_a_wrong_value_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        dataclasses.replace(FIN, **change)


@pytest.mark.parametrize(
    ("fins", "words"),
    [(FIN, "a list"), ([{}], r"fins\[0\]"), ([FIN] * 21, "over 20"), ([dataclasses.replace(FIN, z=-9)], "depth")],
)
def test_wrong_fins_are_refused(fins, words):
    with pytest.raises(InputError, match=words):
        running_attitude(BOX, 0, michell.Water(depth=8), fins=fins)
