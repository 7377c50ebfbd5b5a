"""The flow in waves by panels, against limits, symmetries, the balance of energy and strip theory."""

import math

import numpy as np
import pytest

import michell
import seakeeping
from michell.base import HEAVE, PITCH, SWAY, YAW, RegularWaves, watching
from michell.kernels.influence import add_flow
from michell.panels import panel_forces, panel_shares
from michell.panels.sources import Panels, in_lanes
from michell.panels.wave_layout import WaveLayout

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

WATER, LENGTH, COARSE = michell.Water(), 40.0, 0.5
UNIT_SPEED = math.sqrt(WATER.gravity * LENGTH)
HULL = michell.shapes.round_bilge(LENGTH, 3.5, 1.8)
CATAMARAN = michell.Vessel.catamaran(HULL, 12)
WIGLEY = michell.shapes.wigley(LENGTH, 4, 2.5)
MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")


def submerged_spheroid():
    x, z = -np.cos(np.linspace(0, np.pi, 41)), -np.cos(np.linspace(0, np.pi, 31))
    breadths = 2 * np.sqrt(np.maximum(1 - x[:, None] ** 2 - z**2, 0))
    return michell.Hull(x * LENGTH / 2, 2 * z - 5, breadths, kind="pontoon")


def response(vessel, froude, ratios, **options):
    options = {"method": "panel", "fineness": COARSE, "wave_amplitude": 0.2, **options}
    return seakeeping.wave_response(vessel, froude * UNIT_SPEED, np.multiply(ratios, LENGTH), **options)


def motions(result):
    """Return all six, with the rotations over the wave's slope."""
    slope = math.tau / result.wavelength
    return np.array([getattr(result, mode) / (slope if index > 2 else 1) for index, mode in enumerate(MODES)])


def waves_met_at(froude, frequency, headings_deg):
    """Return the waves from some headings that are all met at one ω √(L/g)."""
    angles = np.radians(headings_deg)
    own = 2 * frequency / (1 + np.sqrt(1 - 4 * froude * frequency * np.cos(angles)))
    return RegularWaves(froude * UNIT_SPEED, WATER.gravity, own**2 / LENGTH, np.cos(angles), np.sin(angles))


def test_a_panels_potential_is_the_integral_of_point_sources():
    corners = np.array([[0, 0, 0], [1.0, 0, 0.5], [1.2, 1, 0.6], [-0.1, 0.7, -0.05]])
    points = in_lanes(np.repeat([[0.4, 0.5, 0.6], [2, -1, 0], [4, 3, -2], [30, 5, 9]], 16, axis=0).T.astype(float))
    normals, flow = np.tile([[0.0], [0.6], [0.8]], points.shape[1]), np.zeros((1, *points.shape))
    add_flow(Panels.of(corners[None]).table, 2.0, points, normals, flow)

    nodes, weights = np.polynomial.legendre.leggauss(40)
    s, t = (each.reshape(-1, 1) for each in np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2))
    a, b, c, d = corners
    along, across = (1 - t) * (b - a) + t * (c - d), (1 - s) * (d - a) + s * (c - b)
    strengths = np.linalg.norm(np.cross(along, across), axis=1) * np.outer(weights, weights).ravel() / (8 * np.pi)
    gaps = points[..., None] - (a + s * (b - a) + t * across).T[:, None]
    distances = np.linalg.norm(gaps, axis=0)
    velocities = gaps / distances**3 @ strengths
    expected = [-1 / distances @ strengths, velocities[0], (velocities * normals).sum(axis=0)]
    speeds = np.linalg.norm(velocities, axis=0)
    assert (abs(flow[0] - expected) < 1e-3 * abs(np.array([expected[0], speeds, speeds]))).all()


def test_a_vessel_follows_long_waves():
    waves = RegularWaves(
        0.8 * UNIT_SPEED, WATER.gravity, np.array([math.tau / 30 / LENGTH]), *np.array([[-0.8], [0.6]])
    )
    assert panel_shares(CATAMARAN, waves, COARSE) == 1
    heave, roll, pitch = motions(response(CATAMARAN, 0.8, 30, heading_deg=math.degrees(math.atan2(0.6, -0.8))))[2:5]
    np.testing.assert_allclose([heave, roll, pitch], [1, -0.6j, 0.8j], atol=0.06)


def test_two_hulls_far_apart_move_as_one():
    one, two = (response(vessel, 0.5, [1, 1.4, 2]) for vessel in (HULL, michell.Vessel.catamaran(HULL, 20 * LENGTH)))
    np.testing.assert_allclose(motions(two)[[2, 4]], motions(one)[[2, 4]], atol=0.02)
    np.testing.assert_allclose(two.added_resistance, 2 * one.added_resistance, rtol=0.02)


def test_a_mirrored_vessel_moves_alike_in_mirrored_waves():
    outrigger = michell.shapes.wigley(16, 1.2, 0.8)
    port, starboard = (
        response(michell.Vessel([HULL, outrigger.moved(x=-4, y=side * 9)]), 0.45, 1.3, heading_deg=side * 140)
        for side in (1, -1)
    )
    np.testing.assert_allclose(motions(starboard) * [1, -1, 1, -1, 1, -1], motions(port), atol=2e-3)
    assert starboard.added_resistance == pytest.approx(port.added_resistance, rel=2e-3)


@pytest.mark.parametrize("places", [(6, -6), (0, 9, -9)], ids=["catamaran", "trimaran"])
def test_the_even_and_odd_flows_add_up_to_that_of_the_whole_vessel(places):
    # A hull that is slightly out of line makes the vessel lose its symmetry.
    vessels = [michell.Vessel([HULL.moved(x=shift * (y > 0), y=y) for y in places]) for shift in (0, 0.06)]
    assert [WaveLayout.of(vessel.hulls, 0.45, COARSE).mesh.mirrors.symmetric for vessel in vessels] == [True, False]
    halves, whole = (response(vessel, 0.45, 1.4, heading_deg=[135, 225]) for vessel in vessels)
    np.testing.assert_allclose(abs(motions(halves)), abs(motions(whole)), atol=0.04)
    np.testing.assert_allclose(halves.added_resistance, whole.added_resistance, rtol=0.05)
    np.testing.assert_allclose(motions(halves)[:, 0] * [1, -1, 1, -1, 1, -1], motions(halves)[:, 1], atol=1e-7)


UNIFORM_STREAM = pytest.mark.xfail(reason="The uniform stream passes through the waterline, where it does false work.")


@pytest.mark.parametrize("hull", [submerged_spheroid(), pytest.param(WIGLEY, marks=UNIFORM_STREAM)])
def test_cross_terms_have_timman_and_newmans_symmetry(hull):
    forces = panel_forces(hull, waves_met_at(0.3, 3.0, [135]), WATER, (0, 0, 0), 1, 1).radiation[0]
    # The stream is not uniform round a body of some thickness. That leaves 8 %, and the panels' size as much.
    for first, second in (HEAVE, PITCH), (SWAY, YAW):
        assert forces[first, second] == pytest.approx(-forces[second, first], rel=0.2)


@pytest.mark.parametrize(
    ("vessel", "mode"),
    [
        (submerged_spheroid(), HEAVE),
        (submerged_spheroid(), SWAY),
        (michell.Vessel.catamaran(submerged_spheroid(), 12), HEAVE),
        (WIGLEY, HEAVE),
    ],
)
def test_the_waves_carry_away_the_work_of_the_damping(vessel, mode):
    waves = waves_met_at(0.2, 3.0, [135, 90])
    forces, size = panel_forces(vessel, waves, WATER, (0, 0, 0), 1, 1), 1e6
    # So large a motion leaves only its own waves. Their resistance has a term -k cos β times their power over ω.
    bow, beam = forces.added_resistance(np.tile(size * np.eye(6, dtype=complex)[mode], (2, 1))) / size**2
    power = (beam - bow) / (waves.wave_number * waves.cosine)[0]
    assert power == pytest.approx(-forces.radiation[0, mode, mode].imag / 2, rel=0.1)


def test_a_swath_moves_as_it_does_by_strips():
    vessel = michell.shapes.swath(length=LENGTH, diameter=2.9, draft=4.5, spacing=14, strut_length=32, strut_beam=1.2)
    fins = [seakeeping.Fin(area=9, aspect_ratio=3.5, x=-16, z=-3, count=2)]
    panels, strips = (
        response(vessel, 0.4, [2, 4, 6], method=method, fins=fins, centre_of_mass=(None, 0), wave_amplitude=1)
        for method in ("panel", "strip")
    )
    np.testing.assert_allclose(motions(panels)[[2, 4]], motions(strips)[[2, 4]], atol=0.15)
    np.testing.assert_allclose(panels.added_resistance, strips.added_resistance, rtol=0.35)


def test_a_transoms_lift_settles_as_the_panels_shrink():
    waves = waves_met_at(0.5, 4.0, [180])
    coarse, fine = (
        panel_forces(HULL, waves, WATER, (0, 0, 0), each, 1).radiation[0, 2::2, 2::2] for each in (0.7, 1.4)
    )
    np.testing.assert_allclose(np.diag(coarse), np.diag(fine), rtol=0.06)


def test_a_wave_does_not_depend_on_the_others_or_on_the_workers():
    alone = response(CATAMARAN, 0.45, 1.3, heading_deg=150)
    among = response(CATAMARAN, 0.45, [1.3, 1.25, 2], heading_deg=[150, 180], workers=2)
    np.testing.assert_allclose(motions(among)[:, 0, 0], motions(alone), rtol=1e-8)
    assert among.added_resistance[0, 0] == pytest.approx(alone.added_resistance, rel=1e-8)


def test_results_are_smooth_in_the_wavelength_the_speed_and_the_beam():
    def scaled(factor):
        return michell.Hull(HULL.stations, HULL.waterlines, factor * HULL.half_breadths)

    steps = np.linspace(1, 1.06, 9)
    for results in (
        [response(HULL, 0.4, 1.8 * steps)],
        [response(HULL, 0.4 * steps, 1.8)],
        [response(scaled(step), 0.4, 1.8) for step in steps],
    ):
        for name in ("heave", "pitch", "added_resistance"):
            values = np.hstack([getattr(result, name) for result in results])
            assert abs(np.diff(values, 3)).max() < 1e-3 * abs(values).max()


def test_the_share_is_zero_where_the_panels_do_not_hold():
    def share(froude, ratio, cosine, fineness=1):
        number, cosines = np.array([math.tau / ratio / LENGTH]), np.array([cosine])
        waves = RegularWaves(froude * UNIT_SPEED, WATER.gravity, number, cosines, np.sqrt(1 - cosines**2))
        return panel_shares(HULL, waves, fineness).item()

    assert share(0.3, 1, -1) == share(0.3, 1, 0) == share(0.3, 0.2, -1, fineness=2) == 1
    assert share(0, 1, -1) == share(0.5, 1, 1) == share(0.12, 3, -1) == share(0.3, 0.2, -1) == 0
    assert abs(np.diff([share(froude, 1.5, -1) for froude in np.linspace(0, 0.3, 601)], 2)).max() < 0.005


def test_a_watcher_hears_of_the_work():
    speeds = []
    with watching(speeds.append):
        response(HULL, 0.4, 1.5)
    assert len(speeds) > 1
    assert set(speeds) == {0.4 * UNIT_SPEED}


@pytest.mark.parametrize(
    ("vessel", "options", "message"),
    [
        (HULL, {"fineness": 0}, "fineness"),
        (HULL, {"workers": 0}, "workers"),
        (CATAMARAN, {"fineness": 4}, "the limit is 6,000"),
        (michell.Vessel.catamaran(HULL, 3.5), {}, "touch"),
    ],
)
def test_bad_input_is_refused(vessel, options, message):
    with pytest.raises(michell.InputError, match=message):
        response(vessel, 0.4, 1.5, **options)
