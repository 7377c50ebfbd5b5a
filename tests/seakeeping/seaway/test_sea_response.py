"""The statistics of a sea, against a fine quadrature, a simulated time series and published check values."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, simpson
from scipy.stats import norm

import michell
import seakeeping
from michell import InputError, Vessel, shapes
from seakeeping import Fin, Point, Sea, sea_response, wave_response
from seakeeping.seaway.comfort import sickness_incidence, sickness_weighting

G = michell.Water().gravity
FERRY = Vessel.catamaran(shapes.round_bilge(24, 2.4, 1.1), 6.5)
BOAT = shapes.round_bilge(40, 7, 2)
SWATH = shapes.swath(
    length=28, diameter=2.1, draft=3.2, spacing=11, strut_length=23, strut_beam=0.9, stations=61, waterlines=17
)
FINS = [
    Fin(area=4.5, aspect_ratio=3.5, x=-11, z=-2.15, count=2),
    Fin(area=1.2, aspect_ratio=3, x=9.5, z=-2.15, count=2),
]
SEAT = Point(x=5, y=2, z=2.5)


def motions_at(point, response):
    """Return the point's rise, its felt lateral acceleration and the water's rise relative to it."""
    (x, z), heading = np.subtract((point.x, point.z), response.centre_of_mass), np.radians(response.heading_deg)
    rise = response.heave + x * response.pitch + point.y * response.roll
    sideways = response.sway + x * response.yaw - z * response.roll
    surface = np.exp(-2j * np.pi / response.wavelength * (x * np.cos(heading) + point.y * np.sin(heading)))
    return rise, G * response.roll - response.encounter_frequency**2 * sideways, surface - rise


@pytest.mark.parametrize("spectrum", ["bretschneider", "jonswap"])
def test_a_spectrum_has_its_height_and_its_peak(spectrum):
    sea = Sea(2.5, 8, spectrum)
    assert 4 * quad(sea.density, 0, 60, points=[0.5, 0.785, 1.5], limit=200)[0] ** 0.5 == pytest.approx(2.5, rel=1e-5)
    frequencies = np.linspace(0, 3, 3001)
    assert frequencies[sea.density(frequencies).argmax()] == pytest.approx(2 * np.pi / 8, abs=1e-3)


def test_the_spectra_have_their_known_periods_and_peaks():
    plain, peaked, peak = Sea(1, 10), Sea(1, 10, "jonswap"), 2 * np.pi / 10
    second_moment = quad(lambda omega: omega**2 * plain.density(omega), 0, np.inf)[0]
    assert 2 * np.pi / (16 * second_moment) ** 0.5 == pytest.approx(7.104, rel=1e-3)  # Tp (5π/4)^-¼
    assert peaked.density(peak) / plain.density(peak) == pytest.approx(3.3 * (1 - 0.287 * np.log(3.3)), rel=5e-3)


def test_the_iso_weighting():
    hertz = np.array([0.05, 0.1, 0.16, 0.2, 0.3, 0.5])
    assert sickness_weighting(2 * np.pi * hertz) == pytest.approx([0.157, 0.695, 1.006, 0.992, 0.671, 0.224], abs=5e-4)


def test_people_are_sickest_at_a_sixth_of_a_hertz():
    hertz = np.linspace(0.05, 0.6, 551)
    assert hertz[sickness_incidence(np.array(1.0), 2 * np.pi * hertz, G).argmax()] == pytest.approx(0.159, abs=1e-3)


@pytest.mark.parametrize(
    ("vessel", "speed", "sea", "keywords"),
    [
        (FERRY, 11.3, Sea(1, 5), {}),
        (FERRY, 8.0, Sea(1.5, 9, "jonswap", 30), {}),
        (BOAT, 0.0, Sea(2, 6, "jonswap", 100), {"roll_damping": 0.02}),
        (SWATH, 6.0, Sea(2, 10, heading_deg=150), {"fins": FINS}),
    ],
    ids=["head", "following", "rolling", "SWATH"],
)
def test_against_a_fine_quadrature(vessel, speed, sea, keywords):
    omega = np.linspace(0.15, 12, 4001)
    amplitude = sea.significant_height / 2
    curves = wave_response(
        vessel, speed, 2 * np.pi * G / omega**2, heading_deg=sea.heading_deg, wave_amplitude=amplitude, **keywords
    )
    (rise, lateral, relative), met = motions_at(SEAT, curves), np.abs(curves.encounter_frequency)

    def rms(curve):
        return simpson(np.abs(curve) ** 2 * sea.density(omega), x=omega) ** 0.5

    found = sea_response(vessel, speed, sea, points=[SEAT], duration=3600, **keywords)
    (seat,) = found.points
    level = (
        np.log10(0.798 * rms(met**2 * rise) / G) + 0.819 - 2.32 * np.log10(rms(met**2 * rise) / rms(met * rise)) ** 2
    )
    for value, expected in (
        (found.added_resistance, 2 * simpson(curves.added_resistance * sea.density(omega), x=omega)),
        (found.heave, rms(curves.heave)),
        (found.roll_deg, np.degrees(rms(curves.roll))),
        (found.pitch_deg, np.degrees(rms(curves.pitch))),
        (seat.vertical_acceleration, rms(met**2 * rise)),
        (seat.lateral_acceleration, rms(lateral)),
        (seat.relative_motion, rms(relative)),
        (seat.sickness_dose, 60 * rms(sickness_weighting(met) * met**2 * rise)),
        (seat.sickness_incidence, 100 * norm.cdf(level / 0.4)),
    ):
        assert value == pytest.approx(expected, rel=0.01, abs=1e-9)


def test_against_a_simulated_time_series():
    """Twenty hours at 16 samples a second, in which the crossings of the wet deck are counted."""
    sea, speed, deck, seconds, samples = Sea(1.2, 5), 6.0, Point(x=7, z=1.0, kind="slam"), 72_000, 1_152_000
    found = sea_response(FERRY, speed, sea, points=[deck])
    (point,) = found.points
    # The series is a sum over frequencies of encounter, unlike the integrals.
    encounter = 2 * np.pi * np.fft.rfftfreq(samples, seconds / samples)
    omega = G / (2 * speed) * (np.sqrt(1 + 4 * speed * encounter / G) - 1)
    end = 6 * 2 * np.pi / sea.peak_period
    energy = sea.density(omega) * np.exp(-((omega / end) ** 12)) * np.gradient(omega)
    waves = np.sqrt(2 * energy) * np.exp(2j * np.pi * np.random.default_rng(0).random(len(omega)))
    coarse = np.linspace(0.3, 11, 1500)
    curves = wave_response(FERRY, speed, 2 * np.pi * G / coarse**2, wave_amplitude=0.6)
    rise, _, relative = (np.interp(omega, coarse, curve) * waves for curve in motions_at(deck, curves))
    acceleration, height, velocity = (
        np.fft.irfft(each) * samples / 2 for each in (-(encounter**2) * rise, relative, 1j * encounter * relative)
    )
    assert (acceleration.std(), height.std(), velocity.std()) == pytest.approx(
        (point.vertical_acceleration, point.relative_motion, point.relative_velocity), rel=0.01
    )
    before = np.flatnonzero((height[:-1] < point.clearance) & (height[1:] >= point.clearance))
    striking = (height[before + 1] - height[before]) * samples / seconds > 0.093 * (G * 24) ** 0.5
    for count, hourly in ((len(before), point.wettings_per_hour), (striking.sum(), point.slams_per_hour)):
        assert count > 500
        assert abs(count - 20 * hourly) < 4 * count**0.5  # Slams come in groups, so they scatter more than Poisson's.


def test_spreading_is_the_mean_over_directions():
    offsets = np.linspace(-90, 90, 37)[1:-1]
    weights = np.cos(np.radians(offsets)) ** 2
    each = [sea_response(BOAT, 6.0, Sea(1, 6, heading_deg=160 + offset), points=[]) for offset in offsets]
    spread = sea_response(BOAT, 6.0, Sea(1, 6, heading_deg=160, spreading=2), points=[])
    for name, power in (("added_resistance", 1), ("heave", 2), ("roll_deg", 2), ("pitch_deg", 2)):
        expected = np.average([getattr(one, name) ** power for one in each], weights=weights) ** (1 / power)
        assert getattr(spread, name) == pytest.approx(expected, rel=0.01)


def test_in_a_long_swell_the_vessel_has_the_motion_of_the_surface():
    found = sea_response(FERRY, 0, Sea(2, 25))
    assert found.heave == pytest.approx(0.5, rel=0.01)
    assert found.points[0].relative_motion < 0.05


@settings(max_examples=10)
@given(speed=st.floats(0, 15), height=st.floats(0, 4), period=st.floats(2, 20), heading_deg=st.floats(-360, 360))
def test_every_result_is_finite_and_exports(speed, height, period, heading_deg):
    found = sea_response(FERRY, speed, Sea(height, period, heading_deg=heading_deg))
    assert json.loads(json.dumps(pickle.loads(pickle.dumps(found)).to_dict(), allow_nan=False))["heave"] == found.heave
    assert 0 <= found.points[1].sickness_incidence <= 100


def test_a_clearance_is_that_at_the_running_attitude():
    points = [Point(x=8, z=1.2, kind="slam"), Point(x=9, y=3.25, z=-0.9, kind="slam")]
    found, running = sea_response(FERRY, [0, 8.0], Sea(1, 5), points=points), seakeeping.running_attitude(FERRY, 8.0)
    for point, at in zip(points, found.points, strict=True):
        under_way = point.z - running.sinkage + point.x * np.radians(running.trim_deg)
        assert at.clearance == pytest.approx([point.z, under_way], abs=0.01)
        assert at.wetting_probability == pytest.approx(np.exp(-(at.clearance**2) / (2 * at.relative_motion**2)))


def test_the_panels_take_the_vessels_own_wave_off_the_clearance():
    panels, deck = {"method": "panel", "fineness": 0.5}, Point(x=2, z=1.2, kind="slam")
    running = seakeeping.running_attitude(FERRY, 8.0, **panels)
    afloat = FERRY.refloated(sinkage=running.sinkage, trim_deg=running.trim_deg)
    wave = float(michell.panel_flow(afloat, 8.0, fineness=0.5).fields[0].elevation_at(2, 0))
    (found,) = sea_response(FERRY, 8.0, Sea(1, 5), points=[deck], calm_water=panels).points
    assert abs(wave) > 0.1
    assert found.clearance == pytest.approx(1.2 - running.sinkage + 2 * np.radians(running.trim_deg) - wave, abs=0.01)


def test_a_wet_deck_that_is_under_water_in_a_flat_calm_is_pointed_out():
    deck, air = Point(x=11, z=2, kind="slam", name="wet deck"), {"correlation_allowance": "ittc78", "frontal_area": 60}
    with pytest.warns(michell.RangeWarning, match="'wet deck' is under water even in a flat calm"):
        found = sea_response(
            SWATH, 20 * michell.KNOT, Sea(1), points=[deck], fins=FINS, centre_of_mass=(None, 1.2), calm_water=air
        )
    assert found.points[0].clearance < 0
    assert found.points[0].wetting_probability == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Sea(-1), "significant_height"),
        (lambda: Sea(1, 0), "peak_period"),
        (lambda: Sea(1, spectrum="pm"), "jonswap"),
        (lambda: Sea(1, spreading=0), "spreading"),
        (lambda: Sea.of_state(9), "sea state"),
        (lambda: Point(x=np.nan), "x"),
        (lambda: Point(x=0, kind="seat"), "people"),
        (lambda: sea_response(FERRY, 5, 1.5), "seakeeping.Sea"),
        (lambda: sea_response(FERRY, 5, Sea(1, 0.1)), "peak_period"),
        (lambda: sea_response(FERRY, 5, Sea(1), points=[(0, 0, 0)]), "seakeeping.Point"),
        (lambda: sea_response(FERRY, 5, Sea(1), points=[SEAT] * 21), "over 20"),
        (lambda: sea_response(FERRY, np.ones(2000), Sea(1)), "at most 1,000"),
        (lambda: sea_response(FERRY, 5, Sea(1), calm_water={"frontal_are": 3}), "Did you mean frontal_area"),
        (lambda: sea_response(shapes.wigley(100, 10, 6.25), 5, Sea(1, spreading=2)), "unstable in roll"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
