"""The balance, against closed forms, the tank, and itself by other routes."""

import csv
import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import empirical
import michell
from empirical.resistance.components import heights
from empirical.resistance.options import PARTS, checked_options
from empirical.resistance.total import terms_of
from michell import Hull, InputError, RangeWarning, Vessel, shapes
from seakeeping import Load, Shaft, running_attitude, shaft_thrust, unloading_force, unloading_runs

WATER = michell.Water(density=1000)
WIGLEY = shapes.wigley(30, 3, 1.8, stations=41, waterlines=11)
CRAFT = shapes.round_bilge(30, 4.8, 1.4, transom_ratio=0.5)
BOX = Hull([-10, 10], [-2, 3], np.full((2, 2), 2.0))
SWATH = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=24, strut_beam=1)
SHAFT = Shaft(x=-13.5, z=-1.5, angle_deg=8)
NO_DRAG = dict.fromkeys(PARTS, 0)


def speeds(vessel, froude):
    return np.multiply(froude, math.sqrt(WATER.gravity * vessel.hydrostatics.length))


@settings(max_examples=10)
@given(lift=st.floats(-2e5, 2e5), moment=st.floats(-2e6, 2e6), height=st.floats(-1, 2))
def test_a_box_follows_the_wall_sided_formula(lift, moment, height):
    # The lift acts at the centre of mass, so it only changes the weight to be floated.
    load = Load(lift=lift, moment=moment, z=height)
    result = running_attitude(BOX, 5, WATER, centre_of_mass=(0, height), loads=lambda *_: load, overrides=NO_DRAG)
    per_metre = 1000 * WATER.gravity * 80
    draft = 2 - lift / per_metre
    radius = 20**2 / (12 * draft)
    metacentric = draft / 2 + radius - (2 + height)
    trim = brentq(
        lambda t: per_metre * draft * math.sin(t) * (metacentric + radius * math.tan(t) ** 2 / 2) - moment, -1, 1
    )
    assert result.sinkage == pytest.approx(draft - 2, abs=1e-6)
    assert result.trim_deg == pytest.approx(math.degrees(trim), abs=1e-5)


def test_a_tow_point_above_the_drag_trims_a_box_by_the_bow():
    drag = Load(drag=1e4, z=-1)
    result = running_attitude(BOX, 5, WATER, centre_of_mass=(0, 1), loads=lambda *_: drag, overrides=NO_DRAG)
    stiffness = 1000 * WATER.gravity * 160 * (1 + 20**2 / 24 - 3)
    assert result.trim_deg == pytest.approx(math.degrees(-2e4 / stiffness), rel=1e-4)
    assert result.thrust == result.resistance == result.wave_resistance == 1e4


def test_the_balance_holds_when_added_up_from_other_calls():
    result = running_attitude(CRAFT, 10, WATER, shaft=SHAFT, real_fluid=False)
    hull, trim = CRAFT.refloated(sinkage=result.sinkage, trim_deg=result.trim_deg), math.radians(result.trim_deg)
    flow = michell.hydrodynamic_loads(hull, 10, WATER)
    drag = empirical.total_resistance(hull, 10, WATER, real_fluid=False)
    weight, buoyancy = result.mass * WATER.gravity, 1000 * WATER.gravity * hull.hydrostatics.volume
    assert result.thrust * math.cos(trim + math.radians(8)) == pytest.approx(drag.total, rel=1e-3)
    assert buoyancy + flow.lift + result.thrust * math.sin(trim + math.radians(8)) == pytest.approx(weight, rel=2e-4)

    x, _, z = hull.hydrostatics.centre_of_buoyancy
    moment = buoyancy * (x - z * trim) - weight * (result.centre_of_mass[0] + result.sinkage * trim)
    moment += flow.lift_moment + flow.drag_moment
    terms = terms_of(hull, 10.0, WATER, checked_options(hull, real_fluid=False))
    moment += sum(getattr(drag, part) * height for part, height in heights(hull, terms).items())
    moment += result.unloading * SHAFT.x - drag.total * (SHAFT.z - result.sinkage + SHAFT.x * trim)
    assert abs(moment) < 1e-4 * weight * 30
    assert result.imbalance < 1e-6


def test_insels_free_model(data):
    with (data / "tank/insel_1990_wigley.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["attitude"] == "free" and 0.45 <= float(row["fn"]) <= 0.65]
    model, water = shapes.wigley(1.8, 0.18, 0.1125), michell.Water(density=1000, viscosity=1.141e-6)
    for name, field, unit in (("sinkage_over_draught", "sinkage", 0.1125), ("trim_deg", "trim_deg", 1)):
        froude, measured = np.array([(row["fn"], row["value"]) for row in rows if row["observable"] == name], float).T
        result = running_attitude(model, speeds(model, froude), water, correlation_allowance=0)
        assert np.sqrt(np.mean((getattr(result, field).filled() / unit / measured - 1) ** 2)) < 0.25


@pytest.mark.parametrize(
    ("name", "floating"),
    [
        ("dtmb5415.stl", {"draft": 6.15}),
        ("dsyhs25_offsets.csv", {"draft": 0.464}),
        ("F50HullPRT.stl", {"waterline": 0}),
    ],
)
def test_real_hulls_balance_and_start_from_their_fixed_resistance(data, name, floating):
    hull = michell.read_hull(data / "hulls" / name, **floating)
    result = running_attitude(hull, speeds(hull, [0.1, 0.3, 0.45, 0.6, 0.8]))
    assert set(result.status) == {"ok"}
    assert result.imbalance.max() < 1e-6
    # With no lift to move it, the hull with its face and stations chosen once must be the hull at rest.
    held = running_attitude(hull, speeds(hull, 0.3), loads=lambda *_: Load())
    assert held.resistance == pytest.approx(held.fixed_resistance, rel=0.015)


def test_unloading_equals_self_propulsion_and_the_runs_converge_on_it():
    propelled = running_attitude(CRAFT, 12, shaft=SHAFT)
    unloaded = running_attitude(CRAFT, 12, shaft=SHAFT, drive="towed_and_unloaded")
    runs = unloading_runs(CRAFT, 12, shaft=SHAFT, runs=5)
    for other in (unloaded, runs[-1]):
        for field in ("sinkage", "trim_deg", "resistance", "unloading"):
            assert getattr(other, field) == pytest.approx(getattr(propelled, field), rel=1e-5)
    assert runs[0].unloading == 0
    assert runs[0].sinkage > propelled.sinkage
    assert runs[1].unloading == pytest.approx(unloading_force(runs[0].thrust, runs[0].trim_deg, 8))
    assert shaft_thrust(unloaded.thrust, unloaded.trim_deg, 8) == pytest.approx(propelled.thrust, rel=1e-5)


@pytest.mark.parametrize("vessel", [CRAFT, CRAFT.moved(x=40), SWATH, BOX])
def test_at_rest_a_vessel_floats_as_given(vessel):
    result = running_attitude(vessel, 0)
    assert (result.status, result.sinkage, result.trim_deg, result.resistance) == ("ok", 0, 0, 0)
    assert "waterline" in result.notes[0]


def test_the_answer_depends_on_neither_the_origin_nor_the_other_speeds():
    curve, moved = running_attitude(WIGLEY, [[12, 5], [9, 0]]), running_attitude(WIGLEY.moved(x=50, y=3), 9)
    assert (curve.sinkage[1, 0], curve.trim_deg[1, 0]) == pytest.approx((moved.sinkage, moved.trim_deg), rel=1e-5)


def test_a_swath_is_unstable_at_speed_until_it_has_fins():
    def fins(speed, sinkage, trim_deg):
        return Load(lift=0.5 * 1026 * speed**2 * 20 * 3 * math.radians(trim_deg), x=-13, z=-2)

    with pytest.warns(RangeWarning, match="unstable in pitch"):
        bare = running_attitude(SWATH, [2, 12])
    assert bare.status.tolist() == ["ok", "unstable"]
    assert pickle.loads(pickle.dumps(bare)).sinkage.mask.tolist() == [False, True]
    assert json.loads(json.dumps(bare.to_dict(), allow_nan=False))["trim_deg"][1] is None
    assert bare.to_pandas()["resistance"].isna().tolist() == [False, True]
    assert running_attitude(SWATH, 12, extra_loads=fins).status == "ok"


@pytest.mark.parametrize("lift", [1e7, math.nan])
def test_a_speed_without_equilibrium_leaves_the_others(lift):
    def loads(speed, sinkage, trim_deg):
        return Load(lift=lift if speed == 4 else 0)

    result = running_attitude(WIGLEY, [3, 4, 5], loads=loads)
    assert result.status.tolist() == ["ok", "no_equilibrium", "ok"]
    assert running_attitude(WIGLEY, 4, loads=loads).sinkage is None


def test_outriggers_may_lift_clear():
    outriggers = Vessel.catamaran(shapes.wigley(8, 0.5, 0.1, stations=21, waterlines=5), 10).hulls
    trimaran = Vessel([outriggers[0], WIGLEY, outriggers[1]])
    keywords = {"extra_loads": lambda *_: Load(lift=2e5), "form_factor": 0.1, "mass": 7e4}
    alone = running_attitude(WIGLEY, 5, **keywords)
    lifted = running_attitude(trimaran, 5, **keywords | {"form_factor": [0.3, 0.1, 0.3]})
    assert (lifted.sinkage, lifted.resistance) == pytest.approx((alone.sinkage, alone.resistance), rel=1e-5)


def test_findings_are_raised():
    shallow = running_attitude(WIGLEY, 6, michell.Water(depth=5))
    assert shallow.wave_resistance > 1.2 * running_attitude(WIGLEY, 6).wave_resistance
    assert "bottom" in running_attitude(WIGLEY, 9, michell.Water(depth=1.85)).reason
    with pytest.warns(RangeWarning, match="taken as vertical"):
        bare = running_attitude(shapes.wigley(30, 3, 1.8, stations=41, waterlines=11, freeboard=0), 9)
    assert bare.trim_deg == pytest.approx(running_attitude(WIGLEY, 9).trim_deg, rel=1e-3)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"mass": 1e7}, "float at most"),
        ({"mass": -1}, "greater than zero"),
        ({"centre_of_mass": 3}, "pair"),
        ({"drive": "sail"}, "must be one of"),
        ({"drive": "self_propelled"}, "Give a shaft"),
        ({"shaft": (1, 2)}, "seakeeping.Shaft"),
        ({"loads": 3}, "must be a function"),
        ({"extra_loads": lambda *_: (1, 2)}, "must return a seakeeping.Load"),
        ({"form_factor": [1, 2]}, "form_factor"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        running_attitude(WIGLEY, 5, **keywords)


def test_a_curve_has_the_attitudes_and_the_instability_of_its_speeds_alone():
    # Its waterplane is so short that the flow overturns it in pitch at some speed.
    body = shapes.spheroid(30, 3, 0.9, stations=61, waterlines=21)
    speeds = np.array([2, 2.5, 3, 3, 3.01, 4, 5, 6, 7, 8, 9, 10, 11, 12])
    for hull in (shapes.wigley(30, 3, 2, stations=61, waterlines=21), dataclasses.replace(body, kind="hull")):
        curve = running_attitude(hull, speeds)
        alone = [running_attitude(hull, speed) for speed in speeds]
        assert curve.status.tolist() == [each.status for each in alone]
        assert curve.trim_deg.tolist() == pytest.approx([each.trim_deg for each in alone], abs=1e-3)
