"""Speed loss, held against worked values of the method and against quadrature of its spectrum."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import seakeeping
from seakeeping import SpeedLossMethod, swath_slamming, swath_speed_loss
from seakeeping.swath import motion, natural, spectrum
from seakeeping.swath.particulars import froude_number, natural_pitch_period
from swath_example import WATER, WORKED_SCALE, example_ship

SHIP, METHOD = example_ship(), SpeedLossMethod(added_resistance_scale=WORKED_SCALE)
EXACT, ENCOUNTER = SpeedLossMethod(exact_frequency=True), SpeedLossMethod(encounter_resonance=True)


def close(*values):
    return pytest.approx(values, rel=1e-4)


def slamming(speed=SHIP.speed, **keywords):
    return swath_slamming(SHIP, speed, h3=6, water=WATER, **keywords)


def test_the_sea_and_the_quick_estimates():
    quick = seakeeping.quick_speed_loss(SHIP, h3=6)
    assert (spectrum.wave_variance(6), spectrum.spectral_shape(6, 9.81), quick.swath) == close(1.2870, 0.18680, 0.99033)
    assert seakeeping.quick_speed_loss(SHIP, h3=5.67).conventional == pytest.approx(1 / math.e)


def test_the_natural_loss():
    loss = swath_speed_loss(SHIP, h3=6, water=WATER, method=METHOD)
    factor, share = loss.added_by_waves / (WORKED_SCALE * 1025 * 9.81 * 2520), loss.added_by_waves * SHIP.speed / 2e6
    assert (froude_number(SHIP, SHIP.speed, WATER), factor, share) == close(0.32719, 0.13250, 0.12954)
    assert (10 * loss.significant_height / 56.7, loss.natural) == close(0.80167, 0.96952)
    windy = swath_speed_loss(example_ship(air_drag_area=240), h3=6, wind_speed=15, water=WATER, method=METHOD)
    assert (windy.added_by_waves, windy.added_by_wind, windy.natural) == close(33574, 67106, 0.90860)


@pytest.mark.parametrize(("froude", "height", "factor"), [(0.1, 0.25, 0.0175), (0.45, 1.25, 0.211), (0.6, 2.5, 0.43)])
def test_the_table_of_added_resistance(froude, height, factor):
    assert natural.added_resistance_factor(froude, height, METHOD) == pytest.approx(factor, rel=1e-4)


def test_the_pitch_period_and_the_peak_response():
    def peak(ship, speed):
        return motion.peak_response(ship, froude_number(ship, speed, WATER), METHOD)

    tandem = example_ship(strut_length=math.hypot(20, 20))
    assert (natural_pitch_period(15, 9, 0.5, 9.81), peak(SHIP, 2), peak(SHIP, 13)) == close(12.285, 1.5646, 1.3607)
    assert (motion.pitch_factor(tandem), peak(tandem, SHIP.speed)) == close(0.14803, 2.2775)
    z = peak(SHIP, SHIP.speed)
    assert (motion.pitch_factor(SHIP), z, 1 - 1 / (math.e * z**2)) == close(0.077106, 1.4781, 0.83163)


def test_the_relative_motion_and_its_slams():
    assert motion.relative_motion(SHIP, SHIP.speed, 6, WATER, METHOD) == close(
        0.36655, 0.91773, 0.78247, 1.7431, 1.4324
    )
    assert (slamming().velocity ** 2, slamming().rate) == close(2.6350, 31.662)
    exact = slamming(method=EXACT)
    assert (exact.velocity / exact.motion, exact.rate) == close(1.7116, 37.834)
    resonance = motion.resonant_frequency(SHIP, SHIP.speed / 9.81, ENCOUNTER)
    assert (resonance, slamming(method=ENCOUNTER).rate) == close(0.39861, 21.332)
    hard = [slamming(pressure=5e4, pressure_coefficient=20, method=method).rate for method in (METHOD, EXACT)]
    assert hard == close(12.547, 19.785)
    assert slamming([SHIP.speed, 12, 16]).steady_rise == close(0.60850, 0.22183, 0.095039)


@pytest.mark.parametrize(
    ("h3", "limit", "natural", "ratio", "status"),
    [
        (4, 20, 0.98373, 0.98373, "free"),
        (7, 20, None, 0.14626, "forced"),
        (7, 40, None, 0.58666, "forced"),
        (7, 60, None, 0.86680, "forced"),
        (9, 40, 0.94769, 0, "unattainable"),
    ],
)
def test_the_speed_that_is_kept(h3, limit, natural, ratio, status):
    loss = swath_speed_loss(SHIP, h3=h3, slams_per_hour=limit, water=WATER, method=METHOD)
    assert (loss.ratio, loss.natural * loss.forced, loss.speed) == close(ratio, ratio, ratio * SHIP.speed)
    assert loss.status == status
    if natural is None:
        assert loss.slam_rate == pytest.approx(limit, rel=1e-7)
    else:
        assert loss.natural == pytest.approx(natural, rel=1e-4)


def table_as_printed():
    table = np.array(METHOD.added_resistance_table)
    table[1, 0] = 0.16
    return table


@pytest.mark.parametrize(
    ("limit", "ship", "method", "onset"),
    [
        (20, {}, {}, 5.69),
        (40, {}, {}, 6.28),
        (60, {}, {}, 6.78),
        (40, {"clearance": 3}, {}, 5.24),
        (40, {"clearance": 4}, {}, 7.42),
        (40, {"pitch_period": 8}, {}, None),
        (40, {"pitch_period": 10}, {}, 6.31),
        (40, {"pitch_period": 14}, {}, 6.62),
        (40, {"pitch_period": 16}, {}, 6.80),
        (40, {"waterplane_inertia": 15000}, {}, 6.50),
        (40, {"waterplane_inertia": 45000}, {}, 6.10),
        (40, {"resonance_sharpness": 6}, {}, 5.91),
        (40, {"resonance_sharpness": 20}, {}, 6.55),
        (40, {}, {"sinkage_coefficient": 0}, 6.75),
        (40, {}, {"sinkage_coefficient": -0.0045}, 7.24),
        (40, {}, {"sinkage_coefficient": -0.045}, None),
        (40, {}, {"sinkage_coefficient": 0.045}, 1.80),
        (40, {}, {"exact_frequency": True}, 6.11),
        (40, {}, {"encounter_resonance": True}, 6.79),
        (40, {}, {"added_resistance_scale": 0.001}, 6.23),
        (40, {}, {"added_resistance_table": table_as_printed()}, 6.29),
    ],
)
def test_the_onset_of_forced_loss(limit, ship, method, onset):
    found = seakeeping.forced_loss_onset(
        example_ship(**ship), slams_per_hour=limit, water=WATER, method=dataclasses.replace(METHOD, **method)
    )
    if onset is None:
        assert found is None
    else:
        assert (found.h3, found.status) == (pytest.approx(onset, abs=0.02), "free")
        assert found.slam_rate == pytest.approx(limit, rel=1e-6)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(h3=st.floats(1, 15), speed=st.floats(0, 20), period=st.floats(6, 20), m=st.floats(3, 30), z=st.floats(1, 3))
def test_the_closed_forms_are_the_integrals_of_the_spectrum(h3, speed, period, m, z):
    variance, shape = 0.143 * h3**2 / 4, 0.177 * (2 * math.pi * 9.81 / (10 * h3)) ** 2
    resonance, peak = 2 * math.pi / period, (0.8 * shape) ** 0.25

    def moment(order, top):
        def density(w):
            x = (resonance / w) ** 4
            response = (z**2 - 1 / math.e) * math.exp(m * (math.log(x) - x + 1)) + math.exp(-x)
            return (w + speed * w**2 / 9.81) ** order * response * 4 * shape * variance / w**5 * math.exp(-shape / w**4)

        return quad(density, 0.05, top, points=[resonance, peak, 5, 20], limit=200, epsabs=0, epsrel=1e-10)[0]

    # With a cut this high, the tails of the moments that converge are negligible.
    method = SpeedLossMethod(exact_frequency=True, frequency_cut=1000)
    ship = example_ship(pitch_period=period, resonance_sharpness=m, peak_response=z)
    bow = swath_slamming(ship, speed, h3=h3, water=WATER, method=method)
    assert bow.motion**2 == pytest.approx(moment(0, 1000 * peak), rel=1e-8)
    assert bow.velocity**2 == pytest.approx(moment(2, 1000 * peak), rel=1e-3)
