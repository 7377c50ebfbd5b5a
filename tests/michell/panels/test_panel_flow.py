"""The panel method against closed forms, a reference spheroid, thin-ship theory's limit, and symmetries."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import trapezoid

import michell
from hulls import UNIT_SPEED, WATER
from michell import InputError, RangeWarning, Vessel, Water, panel_flow, shapes
from michell.panels.mesh import panelled
from michell.panels.sources import Panels, in_lanes, induced
from michell.panels.steady import pressure_coefficients, velocities_alone

WIGLEY, THIN = shapes.wigley(1, 0.1, 0.0625), shapes.wigley(1, 0.002, 0.0625)
BOAT = shapes.round_bilge(1, 0.125, 0.04)
ITSELF, BOTH_SIDES = np.array([[1.0, 0, 1, 0]]), np.array([[1.0, 0, 1, 0], [-1.0, 0, 1, 0]])


def quick(vessel, froude, water=WATER, fineness=0.6):
    return panel_flow(vessel, np.multiply(froude, UNIT_SPEED), water, fineness=fineness, estimate_error=False)


@settings(max_examples=30)
@given(seed=st.integers(0, 2**32 - 1), is_triangle=st.booleans())
def test_a_panel_induces_what_many_point_sources_do(seed, is_triangle):
    random = np.random.default_rng(seed)
    flat = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * random.uniform(0.5, 1, (4, 3))
    flat[3] = flat[2] if is_triangle else flat[3]
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    corners = flat @ turn
    nodes, weights = np.polynomial.legendre.leggauss(80)
    s, t = (np.array(np.meshgrid(nodes, nodes)).reshape(2, -1, 1) + 1) / 2
    a, b, c, d = corners
    sources = (1 - t) * (a + s * (b - a)) + t * (d + s * (c - d))
    stretch = np.linalg.norm(np.cross((1 - t) * (b - a) + t * (c - d), (1 - s) * (d - a) + s * (c - b)), axis=1)
    for distance in (1, 3, 30):
        points = np.column_stack([random.normal(size=(16, 2)), random.choice([-1, 1], 16) * random.uniform(0.3, 1, 16)])
        points = distance * points @ turn
        rays = points[:, None] - sources
        kernel = rays / np.linalg.norm(rays, axis=2, keepdims=True) ** 3 / (4 * np.pi)
        expected = np.einsum("psk,s->kp", kernel, stretch * np.outer(weights, weights).ravel() / 4)
        found = induced(Panels.of(corners[None]).table, ITSELF, in_lanes(points.T))[0]
        assert (np.linalg.norm(found - expected, axis=0) <= 3e-3 * np.linalg.norm(expected, axis=0)).all()


@pytest.mark.parametrize("diameter", [1, 1 / 6])
def test_the_pressure_on_a_sphere_and_a_spheroid_in_unbounded_flow(diameter):
    hull = shapes.spheroid(1, diameter, 5, stations=401, waterlines=201)
    panels = panelled(hull, (), 1.0, (60, 24)).panels
    found = pressure_coefficients(velocities_alone(panels, BOTH_SIDES))
    # Lamb (1932): the surface's velocity is 1 + k times the onset's part along it.
    e = np.sqrt(1 - diameter**2)
    alpha = 2 * (1 - e**2) / e**3 * (np.arctanh(e) - e) if e else 2 / 3
    x, y, z = panels.points + np.array([[0], [0], [5]])
    along = x * diameter**2
    exact = 1 - (2 / (2 - alpha)) ** 2 * (1 - along**2 / (along**2 + y**2 + z**2))
    assert np.sqrt(np.average((found - exact) ** 2, weights=panels.areas)) < 0.02 * np.ptp(exact)


def test_a_submerged_spheroid_matches_the_neumann_kelvin_reference():
    # R over ½ρU²L², computed by NeumannKelvin.jl for a spheroid 6 diameters long with its axis L/8 deep.
    froude, expected = np.array([0.4, 0.5, 0.6, 0.8]), [4.8974e-3, 5.9618e-3, 4.1574e-3, 1.7199e-3]
    flow = quick(shapes.spheroid(1, 1 / 6, 1 / 8), froude, fineness=1)
    np.testing.assert_allclose(flow.drag / (0.5 * WATER.density * flow.speed**2), expected, rtol=0.03)


@pytest.mark.parametrize(
    ("vessel", "limits", "froude"),
    [
        (THIN, {}, 0.3),
        (THIN, {}, 0.5),
        (Vessel.catamaran(THIN, 0.3), {}, 0.5),
        (THIN, {"depth": 0.2}, 0.3),
        (THIN, {"depth": 0.2}, 0.6),
        (THIN, {"depth": 0.2, "width": 1.5}, 0.6),
        (THIN.moved(y=0.3), {"depth": 0.3, "width": 1.5}, 0.35),
        (Vessel([THIN, THIN.scaled(0.5).moved(x=0.1, y=0.3)]), {}, 0.5),
    ],
)
def test_a_thin_ship_has_michells_resistance_and_lift(vessel, limits, froude):
    water, speed = dataclasses.replace(WATER, **limits), froude * UNIT_SPEED
    flow, expected = panel_flow(vessel, speed, water), michell.wave_resistance(vessel, speed, water).resistance
    assert flow.drag == pytest.approx(expected, rel=0.1)
    assert abs(flow.drag - expected) < 3 * flow.error
    if not limits:
        assert flow.lift == pytest.approx(michell.hydrodynamic_loads(vessel, speed, water).lift, rel=0.1)


def test_finer_panels_come_nearer_to_michells_values():
    exact = michell.hydrodynamic_loads(THIN, 0.35 * UNIT_SPEED, WATER)
    flows = [quick(THIN, 0.35, fineness=fineness) for fineness in (0.75, 1.5)]
    for name in ("drag", "lift"):
        coarse, fine = (abs(getattr(flow, name) / getattr(exact, name) - 1) for flow in flows)
        assert fine < min(0.7 * coarse, 0.05)


def test_a_thin_ships_squat_in_a_canal_is_tucks():
    depth, width, speed = 0.08, 1.0, 0.6 * np.sqrt(WATER.gravity * 0.08)
    hull, beta = shapes.wigley(1, 0.002, 0.02), 0.8
    k = np.linspace(1e-3, 300, 30001)
    shape = 4 * (np.sin(k / 2) - k / 2 * np.cos(k / 2)) / (k / 2) ** 3 / 2
    integral = trapezoid(k / np.tanh(k * width * beta / 2) * shape**2, k) * 0.002**2 * 0.02 * 2 / 3
    expected = -WATER.density * speed**2 / (2 * np.pi * depth * beta) * integral
    flow = panel_flow(hull, speed, dataclasses.replace(WATER, depth=depth, width=width), fineness=0.6)
    assert flow.lift == pytest.approx(expected, rel=0.15)


def test_the_flow_follows_froudes_law_and_moves_with_the_hull():
    model, ship = quick(BOAT, 0.45), quick(BOAT.scaled(25).moved(x=7, y=-3), 0.45 * 5)
    assert (ship.drag, ship.lift) == pytest.approx((25**3 * model.drag, 25**3 * model.lift), rel=1e-5)
    assert ship.lift_moment == pytest.approx(25**4 * model.lift_moment + 7 * ship.lift, rel=1e-5)
    np.testing.assert_allclose(ship.fields[0].profiles[0], 25 * model.fields[0].profiles[0] + (7, 0), atol=1e-5)


def test_a_lopsided_layout_is_the_same_either_way_and_all_but_its_symmetric_twin():
    pair = quick(Vessel.catamaran(BOAT, 0.3), 0.45)
    left, right = (quick(Vessel([BOAT, BOAT.moved(x=0.002, y=side)]), 0.45) for side in (0.3, -0.3))
    assert left.drag == pytest.approx(right.drag, rel=1e-4)
    assert (left.drag, left.lift) == pytest.approx((pair.drag, pair.lift), rel=0.03)


def test_distant_walls_bottom_and_neighbours_change_little():
    alone = quick(WIGLEY, 0.4)
    assert quick(WIGLEY, 0.4, dataclasses.replace(WATER, depth=3, width=5)).drag == pytest.approx(alone.drag, rel=0.02)
    assert quick(Vessel.catamaran(WIGLEY, 3), 0.4).drag == pytest.approx(2 * alone.drag, rel=0.02)


def test_the_flow_passes_smoothly_from_a_counter_to_a_deep_transom():
    hull = shapes.round_bilge(1, 0.125, 0.04, transom_ratio=0.1, buoyancy_centre=0)
    floated = [hull.refloated(sinkage=sinkage) for sinkage in np.arange(-0.011, 0.003, 0.0005)]
    assert (floated[0].hydrostatics.transom_area, floated[-1].hydrostatics.transom_area > 0) == (0, True)
    drags = np.array([quick(one, 0.4, fineness=0.8).drag for one in floated])
    assert np.abs(2 * drags[1:-1] / (drags[2:] + drags[:-2]) - 1).max() < 0.03


def test_the_bow_wave_stands_beside_the_bow():
    field = quick(WIGLEY, 0.3, fineness=1).fields[0]
    x, height = field.profiles[0].T
    assert 0.38 < x[height.argmax()] < 0.5
    assert 0.2 < height.max() / (0.3**2 / 2) < 0.5
    cut = field.elevation_at([-0.8, -0.8, 0, 9], [0.2, -0.2, 0, 0])
    assert cut.mask.tolist() == [False, False, True, True]
    assert cut[0] == pytest.approx(cut[1])


def test_a_curve_keeps_the_speeds_that_have_a_result():
    with pytest.warns(RangeWarning) as caught:
        flow = panel_flow(WIGLEY, np.array([0, 0.02, 0.3, 1.1]) * UNIT_SPEED, Water(depth=1.21), fineness=0.5)
    assert flow.status.tolist() == ["ok", "out_of_range", "ok", "out_of_range"]
    assert (flow.drag.mask.tolist(), flow.drag[0]) == ([False, True, False, True], 0)
    assert "lowest speed that fits" in flow.reason[1]
    assert "depth Froude number" in flow.reason[3]
    assert [str(warning.message) for warning in caught] == list(flow.warnings)
    json.dumps(pickle.loads(pickle.dumps(flow)).to_dict(), allow_nan=False)


def test_workers_give_the_same_result():
    speeds = np.array([0.3, 0.4, 0.5]) * UNIT_SPEED
    serial, shared = (panel_flow(BOAT, speeds, fineness=0.5, workers=workers) for workers in (1, 2))
    np.testing.assert_allclose(shared.drag, serial.drag, rtol=1e-6)


@pytest.mark.parametrize(
    ("vessel", "keywords", "message"),
    [
        (WIGLEY, {"speed": 0.05}, "lowest speed that fits is 0.3.*thin-ship"),
        (WIGLEY, {"water": Water(depth=0.05)}, "reaches 0.0625 m down"),
        (WIGLEY, {"fineness": 9}, "from 0.4 to 4"),
        (WIGLEY, {"speed": 30}, "limit of 3"),
        (Vessel.catamaran(WIGLEY, 0.09), {}, "touch or cut"),
        (Vessel.catamaran(WIGLEY, 0.1), {}, "touch or cut|clear water"),
        (dataclasses.replace(BOAT, transom="closed"), {}, "Make it 'open'"),
    ],
)
def test_what_has_no_flow_is_refused(vessel, keywords, message):
    with pytest.raises(InputError, match=message):
        panel_flow(vessel, **{"speed": 1.2} | keywords)


def test_a_large_negative_drag_is_no_result(data):
    tanker = michell.read_hull(data / "hulls" / "vlcc_roh2017.csv", draft=20, station_spacing=16)
    flow = panel_flow(tanker, np.array([0.35, 0.8]) * np.sqrt(WATER.gravity * tanker.hydrostatics.length))
    assert flow.status.tolist() == ["ok", "diverged"]


@pytest.mark.parametrize(("strut_depth", "trim_deg"), [(2.0, 0.0), (2.0, 1e-3), (3.0, 0.0)])
def test_a_strut_on_its_pontoon_has_the_lift_of_the_two_as_one_body(strut_depth, trim_deg):
    pontoon, strut = shapes.pontoon(50, 3.6, 3.8), shapes.strut(40, 1.5, strut_depth, freeboard=1)
    x, z = pontoon.stations, np.append(pontoon.waterlines, np.linspace(pontoon.waterlines[-1], 0, 12)[1:])
    wall = np.interp(x, strut.stations, strut.half_breadths[:, 0], 0, 0)[:, None] * (z > -3.8)
    fused = michell.Hull(x, z, np.maximum(np.pad(pontoon.half_breadths, ((0, 0), (0, 11))), wall), transom="none")
    parts = Vessel([pontoon, strut]).refloated(trim_deg=trim_deg)
    found, expected = (panel_flow(each, 9.26, fineness=0.7, estimate_error=False) for each in (parts, fused))
    assert found.lift == pytest.approx(expected.lift, rel=0.08)
    assert found.drag == pytest.approx(expected.drag, rel=0.04)
