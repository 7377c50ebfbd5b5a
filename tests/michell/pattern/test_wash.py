"""The wash, against Tuck's long waves, a canal's one-dimensional flow, Kelvin's waves, energy, and the free waves."""

import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

import michell
from michell import InputError, RangeWarning, Vessel, Water, wash_curve, wave_pattern, wave_resistance, wave_wash
from michell.pattern.passage import highest_wave

G, DENSITY = Water().gravity, Water().density
HULL = michell.shapes.wigley(100, 10, 6.25)
LOPSIDED = Vessel([HULL.moved(x=30, y=-10), michell.shapes.wigley(50, 5, 3).moved(x=-25, y=22)])
TRANSOM = michell.shapes.round_bilge(100, 12, 3)
FLAT, SECTION = michell.shapes.wigley(100, 2, 0.3), 2 / 3 * 2 * 0.3
# Its sections are 0.2 cos²(πx/L) m², with no corner to send out short waves.
_X, _Z = np.linspace(-50, 50, 401), np.linspace(-0.2, 0, 11)
CUSPED = michell.Hull(_X, _Z, np.outer(np.cos(np.pi * _X / 100) ** 2, 1 + _Z / 0.2))


def at_depth_froude(froude, depth):
    return froude * math.sqrt(G * depth)


@pytest.mark.parametrize(("froude", "distance"), [(0.5, 30), (0.7, 100), (0.85, 200)])
def test_below_the_critical_speed_the_drawdown_is_tucks(froude, distance):
    """ζ = F²/(2πβ) ∫ S'(ξ) (ξ - x) / ((ξ - x)² + β²y²) dξ, for the parabolic S of a Wigley hull."""
    speed, beta = at_depth_froude(froude, 2), math.sqrt(1 - froude**2)
    wash = wave_wash(FLAT, speed, distance, Water(depth=2))
    x, gap = np.linspace(0, 500, 5001), beta * distance
    angle = np.arctan((50 - x) / gap) + np.arctan((50 + x) / gap)
    integral = 100 - gap * angle + x / 2 * np.log(((50 - x) ** 2 + gap**2) / ((50 + x) ** 2 + gap**2))
    tuck = -(froude**2) / (math.pi * beta) * SECTION / 50**2 * integral
    assert (wash.drawdown, wash.leading_height) == pytest.approx((-tuck[0], np.ptp(tuck)), rel=0.02)
    assert wash.leading_period == pytest.approx(2 * x[tuck.argmax()] / speed, rel=0.03)


@pytest.mark.parametrize("froude", [1.5, 2.5])
def test_above_it_the_leading_wave_is_tucks(froude):
    """ζ = -F² S'(x + βy) / 2β."""
    speed, beta = at_depth_froude(froude, 0.4), math.sqrt(froude**2 - 1)
    wash = wave_wash(CUSPED, speed, 40, Water(depth=0.4))
    assert wash.leading_height == pytest.approx(froude**2 / beta * 0.2 * math.pi / 100, rel=0.02)
    assert wash.leading_period == pytest.approx(100 / speed, rel=0.02)
    assert wash.x == pytest.approx(25 - beta * 40, abs=1.5)


@pytest.mark.parametrize("froude", [0.3, 0.8, 1.6])
def test_a_narrow_canal_falls_or_rises_as_in_one_dimension(froude):
    wash = wave_wash(CUSPED.moved(y=0.5), at_depth_froude(froude, 0.4), 2, Water(depth=0.4, width=4))
    fall = froude**2 / (1 - froude**2) * 0.2 / 4
    assert (wash.drawdown if froude < 1 else -wash.crest) == pytest.approx(fall, rel=0.02)
    assert wash.leading_height >= 0.98 * abs(fall)


def test_a_canal_is_still_ahead_of_a_transom_and_fills_again_astern():
    wash = wave_wash(TRANSOM, 4, 30, Water(depth=5, width=60))
    x, record = wash.cuts.x, wash.cuts.elevation[1]
    assert abs(record[-1]) < 1e-3 * wash.drawdown
    assert abs(record[x < -150].mean()) < 0.02 * wash.drawdown


def test_slowly_in_deep_water_the_drawdown_is_that_of_the_double_body():
    """Under a rigid lid, ζ = U²/(πg) ∬ ∂Y/∂x ξ / r³ abeam of the middle."""
    speed = 0.04 * math.sqrt(G * 100)

    def section(x):
        return quad(lambda z: (1 - (z / 6.25) ** 2) * x / (x * x + 40**2 + z * z) ** 1.5, -6.25, 0)[0]

    fall = speed**2 / (math.pi * G) * quad(lambda x: 10 * x / 50**2 * section(x), -50, 50)[0]
    assert wave_wash(HULL, speed, 40).drawdown == pytest.approx(fall, rel=0.02)


@pytest.mark.parametrize("depth", [300, 1900])
def test_a_distant_bottom_changes_nothing(depth):
    deep, finite = (wave_wash(LOPSIDED, 12, 40, water) for water in (Water(), Water(depth=depth)))
    assert finite.cuts.elevation == pytest.approx(deep.cuts.elevation, abs=1e-3 * deep.height)
    assert finite.drawdown == pytest.approx(deep.drawdown, rel=0.01)


@pytest.mark.parametrize(("speed", "depth"), [(16, 10), (25, 10)])
def test_the_energy_that_passes_the_gauges_is_the_work_of_the_resistance(speed, depth):
    """Each frequency carries ρg ζ² at its group velocity, of which ky/k goes across the cut."""
    cuts = wave_wash(LOPSIDED, speed, 200, Water(depth=depth)).cuts
    step, count = cuts.x[1] - cuts.x[0], len(cuts.x)
    kx = math.tau * np.fft.rfftfreq(count, step)[1:]
    k = np.array([brentq(lambda k, w=speed * each: G * k * math.tanh(k * depth) - w * w, 0, 1e6) for each in kx])
    group = speed * kx / k * (0.5 + k * depth / np.sinh(np.minimum(2 * k * depth, 50)))
    squares = 2 * step / count * (abs(np.fft.rfft(cuts.elevation)[:, 1:]) ** 2).sum(axis=0)
    work = DENSITY * G / speed * squares @ (group * np.sqrt(1 - (kx / k) ** 2))
    assert work == pytest.approx(wave_resistance(LOPSIDED, speed, Water(depth=depth)).resistance, rel=0.015)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    vessel=st.sampled_from(
        [HULL, LOPSIDED, michell.Hull(HULL.stations, HULL.waterlines, HULL.half_breadths, slender=True)]
    ),
    speed=st.floats(6, 40),
    depth=st.sampled_from([None, 8, 30]),
    width=st.sampled_from([None, 200]),
    distance=st.floats(35, 100),
)
def test_far_astern_the_record_is_the_pattern_of_free_waves(vessel, speed, depth, width, distance):
    water = Water(depth=depth, width=width)
    wash = wave_wash(vessel, speed, distance, water)
    x, shortest = wash.cuts.x[:100], 0.01 * min(100, math.tau * speed**2 / G)
    free = wave_pattern(vessel, speed, x, wash.cuts.y, water, shortest_wave=shortest).elevation
    assert wash.cuts.elevation[:, :100] == pytest.approx(free, abs=0.005 * wash.height)
    assert 0 <= wash.leading_height <= wash.height


def test_near_the_critical_speed_the_leading_crest_is_ahead_of_the_bow():
    wash = wave_wash(HULL, at_depth_froude(0.97, 10), 100, Water(depth=10))
    x, record = wash.cuts.x, wash.cuts.elevation[1]
    assert wash.leading_height == pytest.approx(record[x > 50].max() - record[x > -70].min(), rel=0.02)
    assert record[x > 50].max() > 0.05 * wash.leading_height
    assert wash.leading_period > wash.period


def test_the_energy_is_that_of_one_wavelength_of_the_highest_wave():
    deep, shallow = wave_wash(HULL, 12, 200), wave_wash(FLAT, 6, 40, Water(depth=0.4))
    assert deep.energy == pytest.approx(DENSITY * (G * deep.height * deep.period) ** 2 / (16 * math.pi))
    length = shallow.period * math.sqrt(G * 0.4)
    assert shallow.energy == pytest.approx(DENSITY * G * shallow.height**2 * length / 8, rel=0.03)


@pytest.mark.parametrize(
    ("speed", "distance", "water", "reason"),
    [
        (at_depth_froude(1, 10), 100, Water(depth=10), "near critical"),
        (at_depth_froude(0.75, 10), 20, Water(depth=10, width=50), "chokes"),
        (at_depth_froude(0.55, 10), 20, Water(depth=10, width=40), "so narrow"),
        (8.85, 6, Water(depth=6.5), "would break"),
        (8, 3, Water(), "in the vessel's way"),
    ],
)
def test_where_linear_theory_fails_no_speed_counts_as_safe(speed, distance, water, reason):
    with pytest.warns(RangeWarning, match=reason):
        assert wave_wash(HULL, speed, distance, water).reliable is False
    curve = wash_curve(HULL, speed, distance, water)
    with pytest.warns(RangeWarning, match="does not count"):
        assert curve.speeds_under(1000) == ()


def test_a_curve_is_the_wash_at_each_speed_and_distance():
    water = Water(depth=12)
    curve = pickle.loads(pickle.dumps(wash_curve(LOPSIDED, [0, 8, 15], [60, 150], water)))
    rows = curve.to_pandas()
    assert (rows["speed"].tolist(), rows["distance"].tolist()) == ([0, 0, 8, 8, 15, 15], [60, 150] * 3)
    assert json.loads(json.dumps(curve.to_dict()))["height"][0] == [0, 0]
    assert not curve.height.flags.writeable
    for row in rows[2:].itertuples():
        wash = wave_wash(LOPSIDED, row.speed, row.distance, water)
        for name in ("height", "leading_height", "drawdown", "crest", "trough"):
            assert getattr(row, name) == pytest.approx(getattr(wash, name), abs=0.01 * wash.height)


def test_ranges_of_speed_stop_at_a_hump_and_at_the_critical_speed():
    curve = wash_curve(HULL, [20, 4, 5, 8, 16], [100, 400], Water(depth=12))
    assert curve.reliable.all()
    assert curve.speeds_under(100) == ((4, 8), (16, 20))
    limit = curve.height[3].mean()
    assert (curve.speeds_under(limit, 400)[0], curve.speeds_under(limit)[0]) == ((4, 8), (4, 5))
    with pytest.raises(InputError, match="computed at 100, 400 m"):
        curve.speeds_under(1, 50)


@pytest.mark.parametrize(
    ("speed", "distance", "message"),
    [
        (10, [], "a row of 1 to 100"),
        (10, [[50]], "a row of 1 to 100"),
        (10, [50, 0], "greater than zero"),
        (10, math.nan, "finite"),
        (-1, 50, "zero or more"),
        (np.full(1001, 10), 50, "at most 1,000"),
        (np.full(50, 5), np.full(100, 5000), "fewer speeds or distances"),
    ],
)
def test_bad_input_is_refused(speed, distance, message):
    with pytest.raises(InputError, match=message):
        wash_curve(HULL, speed, distance)


@pytest.mark.parametrize(("speed", "water"), [(9.4, Water()), (22, Water()), (16, Water(depth=12))])
def test_the_wash_is_the_highest_wave_of_a_longer_and_finer_cut(speed, water):
    wash = wave_wash(LOPSIDED, speed, 150, water)
    x = np.linspace(2 * wash.cuts.x[0], 80, 20_001)
    cuts = wave_pattern(LOPSIDED, speed, x, [-150, 150], water).elevation
    halves = [np.split(cut, np.flatnonzero(np.diff(cut > 0)) + 1) for cut in cuts]
    heights = [np.convolve([np.abs(half).max() for half in side], [1, 1]).max() for side in halves]
    assert (wash.height, wash.crest, wash.trough) == pytest.approx((max(heights), cuts.max(), cuts.min()), rel=0.01)
    assert wash.y == (-150, 150)[np.argmax(heights)]


def test_far_off_the_wash_is_the_cusp_wave_and_falls_as_the_cube_root():
    near, far = (wave_wash(HULL, 14, distance) for distance in (1000, 3000))
    assert far.height / near.height == pytest.approx(3 ** (-1 / 3), rel=0.05)
    assert far.period == pytest.approx(math.tau * 14 / G * math.sqrt(2 / 3), rel=0.1)


def test_results_pickle_and_turn_into_json():
    wash = pickle.loads(pickle.dumps(wave_wash(HULL, 10, 100)))
    assert not wash.cuts.elevation.flags.writeable
    assert json.loads(json.dumps(wash.to_dict()))["height"] == wash.height


@pytest.mark.parametrize(("distance", "width", "message"), [(60, 100, "at most 50 m"), (1e8, None, "smaller distance")])
def test_a_wash_out_of_reach_is_refused(distance, width, message):
    with pytest.raises(InputError, match=message):
        wave_wash(HULL, 10, distance, Water(width=width))


def test_the_height_of_a_sine_does_not_depend_on_where_its_points_fall():
    for phase in np.linspace(0, 0.3, 7):
        record = np.sin(phase + np.arange(72) * math.tau / 24)
        assert highest_wave(record, 1e-4).height == pytest.approx(2, abs=3e-4)
