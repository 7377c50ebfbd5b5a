"""Seasickness and slamming, each from the statistics of a motion."""

import math

import numpy as np

from michell.base import Complexes, Floats

# The mean of a Gaussian signal's absolute value, over its RMS.
_MEAN_ABSOLUTE = math.sqrt(2 / math.pi)
OCHI_VELOCITY = 0.093
"""The least velocity of entry that makes a slam, over √(gL) (Ochi 1964)."""


def sickness_weighting(frequency: Floats) -> Floats:
    """Return |W_f| of ISO 2631-1:1997 at frequencies in rad/s. It weights a vertical acceleration for seasickness.

    >>> sickness_weighting(2 * math.pi * np.array([0.05, 0.16, 0.5])).round(3)
    array([0.157, 1.006, 0.224])
    """
    s = 1j * frequency

    def low_pass(hertz: float, quality: float) -> Complexes:
        corner = math.tau * hertz
        return np.asarray(corner**2 / (s * s + corner / quality * s + corner**2))

    band = (s / (math.tau * 0.08)) ** 2 * low_pass(0.08, 0.7071) * low_pass(0.63, 0.7071)
    step = (0.0625 / 0.1) ** 2 * low_pass(0.1, 0.8) / low_pass(0.0625, 0.8)
    return np.asarray(np.abs(band * low_pass(0.25, 0.86) * step))


def sickness_incidence(acceleration: Floats, frequency: Floats, gravity: float) -> Floats:
    """Return the per cent of people who vomit within two hours (O'Hanlon & McCauley 1974).

    MSI = 100 Φ[(log₁₀(A/g) + 0.819 - 2.32 log₁₀²ω) / 0.4]. A is the mean absolute value of a vertical `acceleration`
    whose RMS is given, m/s², and ω is its `frequency`, rad/s.

    >>> round(float(sickness_incidence(np.array(9.81 * 10**-0.819 / 0.7979), np.array(1.0), 9.81)))
    50
    """
    from scipy.special import ndtr  # Slow to import.

    level = np.log10(np.maximum(_MEAN_ABSOLUTE * acceleration / gravity, 1e-300))
    return np.asarray(100 * ndtr((level + 0.819 - 2.32 * np.log10(np.maximum(frequency, 1e-300)) ** 2) / 0.4))


def rarity(threshold: Floats | float, deviation: Floats) -> Floats:
    """Return a²/2σ². A Gaussian motion of RMS σ passes a level a in exp(-a²/2σ²) of its cycles (Rice 1944)."""
    return np.asarray(0.5 * (threshold / np.maximum(deviation, 1e-100)) ** 2)
