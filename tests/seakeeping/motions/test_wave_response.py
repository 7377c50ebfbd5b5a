"""`wave_response` against limits and symmetries, and what it says of bad input and unstable vessels."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import michell
import seakeeping
from michell import InputError, Vessel, shapes
from seakeeping import Fin, wave_response

G = michell.Water().gravity
BOAT = shapes.round_bilge(40, 7, 2)
DEMIHULL = shapes.round_bilge(40, 3.5, 1.8)
SWATH = shapes.swath(length=50, diameter=3.6, draft=5.6, spacing=18, strut_length=40, strut_beam=1.5)
FINS = [Fin(area=14, aspect_ratio=3.5, x=-20, z=-3.8, count=2), Fin(area=3, aspect_ratio=3, x=17, z=-3.8, count=2)]
VESSELS = {
    "monohull": (BOAT, {}),
    "catamaran": (Vessel.catamaran(DEMIHULL, 12), {}),
    "proa": (Vessel([DEMIHULL, shapes.wigley(20, 1.5, 1).moved(x=-4, y=9)]), {}),
    "SWATH": (SWATH, {"fins": FINS}),
    "box": (michell.Hull([-20, 20], [-2, 0], np.full((2, 2), 4.0)), {}),
}
MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
every_vessel = pytest.mark.parametrize("name", VESSELS)


def respond(name, speed, wavelength, heading_deg=180, **keywords):
    vessel, own = VESSELS[name]
    return wave_response(vessel, speed, wavelength, heading_deg=heading_deg, **own | keywords)


def scaled(response):
    """Return the motions over the wave's amplitude or slope, and the added resistance over 10 kN/m²."""
    slope = 2 * np.pi / response.wavelength
    motions = [getattr(response, mode) / (slope if index > 2 else 1) for index, mode in enumerate(MODES)]
    return np.array([*motions, response.added_resistance / 1e4])


def codes(result):
    return [finding.code for finding in result.warnings]


@every_vessel
@pytest.mark.parametrize("speed", [0, 6])
def test_in_a_long_wave_the_vessel_moves_with_the_water(name, speed):
    cosine, sine = np.cos(np.radians(130)), np.sin(np.radians(130))
    surge, sway, heave, roll, pitch, _, added = scaled(respond(name, speed, 1e6, 130))
    assert (heave, roll.imag, pitch) == pytest.approx((1, -sine, -1j * cosine), abs=0.02)
    assert added == pytest.approx(0, abs=1e-3)
    # Under way the hull also yaws against the flow, and its side force heels it a little, a quarter of a cycle later.
    if not speed:
        assert (surge, sway, roll.real) == pytest.approx((-1j * cosine, -1j * sine, 0), abs=0.02)


def test_two_hulls_far_apart_move_as_one_does_in_head_seas():
    one, two = (wave_response(each, 9.0, [30, 50, 80]) for each in (BOAT, Vessel.catamaran(BOAT, 400)))
    assert_allclose(
        [two.heave, two.pitch, two.added_resistance / 2], [one.heave, one.pitch, one.added_resistance], 1e-9
    )


def test_a_catamaran_does_not_heave_when_its_hulls_are_half_a_wave_apart():
    response = respond("catamaran", 0, 24, 90, wave_amplitude=0)
    assert abs(response.heave) < 1e-6
    assert abs(response.roll) * 6 > 0.3


@settings(max_examples=15)
@given(speed=st.floats(0, 19), wavelength=st.floats(8, 400), heading_deg=st.floats(0, 180), factor=st.floats(0.05, 8))
def test_a_mirrored_and_scaled_vessel_has_the_mirrored_motions(speed, wavelength, heading_deg, factor):
    proa = VESSELS["proa"][0]
    other = Vessel(hull.moved(x=7, y=3 - 2 * hull.y).scaled(factor) for hull in proa.hulls)
    first = scaled(wave_response(proa, speed, wavelength, heading_deg=heading_deg))
    second = wave_response(
        other, speed * factor**0.5, wavelength * factor, heading_deg=-heading_deg, wave_amplitude=factor
    )
    assert_allclose(scaled(second) * [1, -1, 1, -1, 1, -1, 1 / factor], first, atol=1e-4, rtol=1e-4)


def assert_smooth(values):
    """A step, a kink or a pole shows as a second difference that is far above those near it."""
    assert np.isfinite(values).all()
    bends = np.abs(np.diff(values, 2))
    assert (
        bends[:, 2:-2] < 3 * np.maximum(bends[:, :-4], bends[:, 4:]) + 1e-3 * np.abs(values).max(axis=1)[:, None]
    ).all()


@every_vessel
def test_it_is_smooth_through_a_zero_frequency_of_encounter(name):
    pace = 2 * np.pi * (8 * np.cos(np.radians(20))) ** 2 / G
    response = respond(name, 8.0, pace * np.geomspace(0.5, 2, 601), 20)
    assert response.encounter_frequency[300] == pytest.approx(0, abs=1e-12)
    assert_smooth(scaled(response))
    assert np.abs(scaled(response)[[2, 3, 4]]).max() < 5
    (slow,) = (finding for finding in response.warnings if finding.code == "slow-encounter")
    assert "from 20 degrees off the stern" in slow


@pytest.mark.parametrize("name", ["monohull", "catamaran"])
def test_it_is_smooth_in_speed_heading_and_wavelength(name):
    assert_smooth(scaled(respond(name, np.linspace(0, 19, 100), 50, 150)))
    assert_smooth(scaled(respond(name, 4.0, 50, np.linspace(0, 360, 721))))
    assert_smooth(scaled(respond(name, 12.0, np.geomspace(8, 800, 600), 150)))


@pytest.mark.parametrize("name", ["monohull", "SWATH"])
def test_it_is_smooth_in_the_offsets(name):
    afloat = [VESSELS[name][0].refloated(sinkage=0.4 * share, trim_deg=share) for share in np.linspace(-1, 0.2, 25)]
    values = np.transpose(
        [scaled(wave_response(each, 0, 60, heading_deg=150, centre_of_mass=(None, -1))) for each in afloat]
    )
    assert np.abs(np.diff(values, 2)).max() < 0.02


def test_damping_lowers_the_peaks():
    wavelengths = np.geomspace(20, 800, 200)
    light, heavy = (respond("monohull", 0, wavelengths, 90, roll_damping=share) for share in (0.05, 0.2))
    assert abs(heavy.roll).max() < 0.6 * abs(light.roll).max()
    bare, finned = (respond("SWATH", 4.0, wavelengths, fins=fins) for fins in ((), FINS))
    assert abs(finned.heave).max() < 0.9 * abs(bare.heave).max()
    small, large = (respond("SWATH", 0, wavelengths, wave_amplitude=amplitude) for amplitude in (0.1, 2))
    assert abs(large.heave).max() < 0.7 * abs(small.heave).max()


def test_a_swath_never_gains_speed_from_head_seas():
    added = respond("SWATH", 9.0, np.geomspace(10, 1000, 100)).added_resistance
    assert added.min() > -0.01 * added.max()


def test_short_waves_push_a_slender_hull_far_less_than_they_would_a_wall_of_its_beam():
    speed, wavelengths = 12.0, np.array([2.0, 3.0, 4.0, 6.0])
    wall = 0.5 * 1026 * G * 7 * (1 + 2 * np.sqrt(2 * np.pi / G / wavelengths) * speed)
    assert (np.abs(respond("catamaran", speed, wavelengths).added_resistance) < 0.2 * wall).all()


def test_the_vessel_resonates_at_its_natural_periods():
    wavelengths = np.geomspace(10, 1000, 1000)
    for name, mode, heading_deg in (("monohull", "roll", 90), ("SWATH", "heave", 180)):
        response = respond(name, 0, wavelengths, heading_deg, wave_amplitude=0.1, roll_damping=0.01)
        peak = 2 * np.pi / response.frequency[np.abs(scaled(response)[MODES.index(mode)]).argmax()]
        assert getattr(response.natural_periods, mode) == pytest.approx(peak, rel=0.08)


def test_shapes_exports_and_pickles():
    one, many = respond("monohull", 5, 60, 150), respond("monohull", [0, 5], [30, 60, 90], [[120, 150]])
    assert (type(one.heave), type(one.added_resistance), many.heave.shape) == (complex, float, (2, 1, 2, 3))
    assert many.roll[1, 0, 1, 1] == pytest.approx(one.roll, rel=1e-12)
    record = json.loads(json.dumps(pickle.loads(pickle.dumps(one)).to_dict()))
    assert record["heave"] == pytest.approx({"amplitude": abs(one.heave), "phase_deg": np.angle(one.heave, deg=True)})
    assert record["note_codes"] == ["centre-of-mass-assumed", "gyradii-assumed", "roll-damping-assumed"]
    row = many.to_pandas().query("speed == 5 and heading_deg == 150 and wavelength == 60")
    assert row["pitch"].item() == pytest.approx(abs(one.pitch))


def test_an_unstable_vessel_gets_no_number():
    for call, mode in (
        (lambda: respond("monohull", 0, 60, centre_of_mass=(None, 5)), "roll"),
        (lambda: respond("catamaran", 0, 60, centre_of_mass=(None, 100)), "pitch"),
        (lambda: wave_response(shapes.wigley(100, 10, 6.25), 0, 60, heading_deg=150), "roll"),
        (lambda: wave_response(shapes.pontoon(30, 3, 5), 0, 60), "heave"),
        (lambda: respond("SWATH", 15.0, 60, fins=()), "pitch"),
    ):
        with pytest.raises(InputError) as caught:
            call()
        assert (caught.value.finding.code, caught.value.finding.values["mode"]) == ("unstable", mode)


def test_it_is_unstable_where_the_running_attitude_says_so():
    limit = seakeeping.running_attitude(SWATH, 15.0, fins=FINS).unstable_speed_without_fins
    assert abs(respond("SWATH", 0.99 * limit, 60, fins=()).heave) < 1
    with pytest.raises(InputError, match="unstable in pitch"):
        respond("SWATH", 1.01 * limit, 60, fins=())


def test_a_narrow_model_is_held_upright_in_head_seas():
    response = wave_response(shapes.wigley(100, 10, 6.25), 9.0, [100, 200])
    assert codes(response) == ["unstable"]
    assert response.roll.mask.all()
    assert response.to_dict()["yaw"]["amplitude"] == [None, None]
    assert response.natural_periods.roll is None


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"water": michell.Water(depth=20)}, "waves-feel-bottom"),
        ({"water": michell.Water(width=200)}, "walls-left-out"),
        ({"speed": 25}, "motions-too-fast"),
        ({"centre_of_mass": (1.0, 0)}, "out-of-trim"),
        ({"wave_amplitude": 9}, "waves-too-steep"),
        ({"fins": [Fin(area=1, aspect_ratio=2, x=0, z=1)]}, "fin-dry"),
    ],
)
def test_what_is_out_of_range_is_warned_of(keywords, code):
    with pytest.warns(michell.RangeWarning):
        assert codes(wave_response(**{"vessel": BOAT, "speed": 5, "wavelength": 60} | keywords)) == [code]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"vessel": 3}, "vessel"),
        ({"speed": -1}, "speed"),
        ({"speed": 1e3}, "Froude number"),
        ({"wavelength": [60, 0]}, r"wavelength\[1\]"),
        ({"wavelength": np.nan}, "wavelength"),
        ({"wavelength": []}, "0 wavelengths"),
        ({"wavelength": np.ones(1000), "heading_deg": np.ones(1000)}, "200,000"),
        ({"wavelength": np.ones(3000), "method": "panel"}, "2,000"),
        ({"heading_deg": np.inf}, "heading_deg"),
        ({"method": "thin-ship"}, "'strip', 'panel'"),
        ({"gyradii": (1, 2)}, "gyradii"),
        ({"gyradii": (1, -2, 3)}, "gyration in pitch"),
        ({"centre_of_mass": 1}, "centre_of_mass"),
        ({"wave_amplitude": -1}, "wave_amplitude"),
        ({"roll_damping": 5}, "roll_damping"),
        ({"fins": [1]}, "fins"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(InputError, match=words):
        wave_response(**{"vessel": BOAT, "speed": 5, "wavelength": 60} | keywords)
