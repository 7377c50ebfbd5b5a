"""The motion of the bow relative to the water: random in waves, and steady from the bow wave, sinkage and trim.

With x = (ω_z / ω)⁴, the response is |H|² = C z² xᵐ exp(-m (x - 1)) + exp(-x): a resonance, and the short waves that
the ship does not follow. C = 1 - 1 / (e z²), unlike the paper's, makes the response at ω_z equal to z.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from michell import Finding, Water
from michell.base import Floats, PerSpeed
from seakeeping.swath.method import SpeedLossMethod
from seakeeping.swath.particulars import SwathParticulars, froude_number
from seakeeping.swath.spectrum import spectral_shape, wave_variance

_LEAST_PITCH_FACTOR = 0.05


class RelativeMotion(NamedTuple):
    """Variances in m², and mean frequencies of encounter in rad/s."""

    resonant_variance: Floats
    wave_variance: Floats
    resonant_frequency: Floats
    wave_frequency: Floats
    frequency: Floats

    @property
    def variance(self) -> Floats:
        return self.resonant_variance + self.wave_variance


def relative_motion(
    ship: SwathParticulars, speed: Floats, h3: Floats, water: Water, method: SpeedLossMethod
) -> RelativeMotion:
    """Integrate the response over the spectrum in closed form, for heights above zero."""
    m, slowness = ship.resonance_sharpness, speed / water.gravity
    z = peak_response(ship, froude_number(ship, speed, water), method)
    shape, resonance = spectral_shape(h3, water.gravity), resonant_frequency(ship, slowness, method) ** 4
    level, both = wave_variance(h3) * shape, m * resonance + shape
    # In logarithms, since each factor alone overflows for a sharp resonance.
    resonant = (z**2 - 1 / math.e) * level / both * np.exp(m + math.lgamma(m + 1) + m * np.log(resonance / both))
    waves = level / (shape + resonance)

    second, third, fourth = (
        both ** (order / 4) * math.exp(math.lgamma(m + 1 - order / 4) - math.lgamma(m + 1)) for order in (2, 3, 4)
    )
    of_resonance = np.sqrt(second + 2 * slowness * third + slowness**2 * fourth)
    cut = method.frequency_cut**4 * 0.8 * shape
    of_waves = _encounter_frequency(shape, slowness, cut)
    if method.exact_frequency:
        of_short_waves = _encounter_frequency(shape + resonance, slowness, cut)
        mean = np.sqrt((resonant * of_resonance**2 + waves * of_short_waves**2) / (resonant + waves))
    else:
        mean = ((z - 1) * of_resonance + of_waves) / z
    return RelativeMotion(resonant, waves, of_resonance, of_waves, mean)


def pitch_factor(ship: SwathParticulars) -> float:
    """Return K_ψ, the measure of the waterplane's stiffness that the peak response was fitted to."""
    stiffness = math.sqrt(ship.waterplane_inertia / ship.volume ** (2 / 3)) / ship.strut_length
    return stiffness * ship.hull_radius / (ship.axis_depth + ship.hull_radius)


def peak_response(ship: SwathParticulars, froude: PerSpeed, method: SpeedLossMethod) -> PerSpeed:
    """Return z, the bow's greatest relative motion over the wave amplitude, as given or by the paper's regression."""
    if ship.peak_response is not None:
        return ship.peak_response
    return 1 + 6 * pitch_factor(ship) * np.maximum(_speed_factor(ship, froude, method), 0)


def resonant_frequency(ship: SwathParticulars, slowness: PerSpeed, method: SpeedLossMethod) -> PerSpeed:
    """Return ω_z, the frequency of the waves that excite the peak, rad/s. `slowness` is U/g."""
    natural = 2 * math.pi / ship.pitch_period
    return 2 * natural / (1 + np.sqrt(1 + 4 * natural * slowness)) if method.encounter_resonance else natural


def motion_findings(ship: SwathParticulars, froude: Floats, method: SpeedLossMethod) -> Iterator[Finding]:
    """Say where the regression for the peak response is out of its range."""
    if ship.peak_response is not None:
        return
    factor, least, most = pitch_factor(ship), method.least_response_froude, method.greatest_response_froude
    if not _LEAST_PITCH_FACTOR <= factor <= method.greatest_pitch_factor:
        held = ", and its change with speed is held at zero" if factor < _LEAST_PITCH_FACTOR else ""
        yield Finding(
            "pitch-factor-outside-range",
            "The pitch factor is {factor:.3g}, outside the {least:g} to {most:g} of the regression for the bow's peak "
            "response" + held + ". Give `peak_response`, which is often 1.2 to 1.5.",
            factor=factor,
            least=_LEAST_PITCH_FACTOR,
            most=method.greatest_pitch_factor,
        )
    for outside, side, edge in ((froude.min() < least, "below", least), (froude.max() > most, "above", most)):
        if outside:
            template = (
                "At speeds {side} a Froude number of {froude:g}, the bow's peak response is held at its value there."
            )
            yield Finding("peak-response-held", template, side=side, froude=edge)
    if _speed_factor(ship, froude.max(), method) < 0:
        text = "The regression gives the bow a peak response below 1, so it is held at 1. Give `peak_response`."
        yield Finding("peak-response-below-one", text)


def _speed_factor(ship: SwathParticulars, froude: PerSpeed, method: SpeedLossMethod) -> PerSpeed:
    held = np.minimum(np.maximum(froude, method.least_response_froude), method.greatest_response_froude)
    return 1 + 20 * (0.35 - held) * (10 * max(pitch_factor(ship) - _LEAST_PITCH_FACTOR, 0)) ** 2


def _encounter_frequency(shape: Floats, slowness: Floats, cut: Floats) -> Floats:
    """Return the RMS of ω + ω² U / g over a spectrum of this shape. `cut` is the highest frequency to the power 4."""
    from scipy.special import exp1  # Slow to import.

    third, fourth = math.gamma(0.25) * shape**0.75, shape * exp1(shape / cut)
    return np.sqrt(np.sqrt(math.pi * shape) + 2 * slowness * third + slowness**2 * fourth)


def steady_rise(ship: SwathParticulars, froude: Floats, method: SpeedLossMethod) -> Floats:
    """Return the clearance that is lost in calm water, m, for Froude numbers up to 1.

    The paper has the ship rise by ten times this sinkage, so that slowing down would never help.
    """
    length = ship.hull_length
    bow_wave = 0.012 * max(_bluntness(ship), 0) * length * froude**1.5
    sinkage = method.sinkage_coefficient * length * np.sin(math.pi * froude)
    rising = -0.8 + 1.8 * np.sin(2.5 * math.pi * (np.minimum(froude, 0.6) - 0.4))
    trim_deg = np.where(froude <= 0.4, -0.8 * (froude / 0.4) ** 2, rising)
    return np.asarray(bow_wave + sinkage - np.radians(trim_deg) * (length / 2 - ship.flotation_x))


def rise_findings(ship: SwathParticulars, froude: Floats, method: SpeedLossMethod) -> Iterator[Finding]:
    """Say where the bow wave or the running clearance is held at zero."""
    if _bluntness(ship) < 0:
        text = "The lower hulls are over 31 diameters long, where the rule for the bow wave ends: it is held at zero."
        yield Finding("bow-wave-held", text)
    if (rise := steady_rise(ship, froude, method).max()) > ship.clearance:
        yield Finding(
            "wet-deck-under-water",
            "The water at the bow rises {rise:most .3g} m even in a calm, past the clearance of {clearance:.3g} m. "
            "The running clearance is held at zero.",
            rise=float(rise),
            clearance=ship.clearance,
        )


def _bluntness(ship: SwathParticulars) -> float:
    return 1 - 0.05 * (ship.hull_length / (2 * ship.hull_radius) - 11)
