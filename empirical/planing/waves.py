"""A planing monohull in irregular head seas: Savitsky and Brown (1976), equations 22 to 27.

They are regressions on Fridsma's tests of prismatic hulls in fully developed seas, so the period is no variable.
Here h is the significant height over the chine beam b, and S the speed in knots over the root of the length in feet.
The trim τ is the keel's in calm water, β is the deadrise, and C = ∇/b³.

The paper interpolates the resistance linearly in S, and so do we. We depart from it only where its formulas fail:

- They do not vanish in a calm. Below their lowest sea, h = 0.2, each result falls in proportion to the height.
- They turn negative at a very low or high trim. The trim is held within 2° to 8°, and no resistance is under zero.
- The resistance at S = 6 has a pole for a heavy boat. Its divisor is held at a half or more.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import range_findings
from michell import KNOT, Finding
from michell.base import STANDARD_GRAVITY, Floats

TITLE = "Savitsky and Brown's regression for waves"
BOW_STATION = 0.1
"""How far aft of the stem the acceleration at the bow was measured, as a share of the length."""

_FOOT = 0.3048
_SPEED_LENGTH_PER_FROUDE = math.sqrt(STANDARD_GRAVITY * _FOOT) / KNOT
_SPEEDS, _HEIGHTS, _TRIMS = (2.0, 4.0, 6.0), (0.2, 0.7), (3.0, 7.0)
# The paper's 100 to 250 long tons over (0.01 L)³, with L in feet and 35 cubic feet to the ton.
_SLENDERNESS = ((250 * 35e-6) ** (-1 / 3), (100 * 35e-6) ** (-1 / 3))
_HELD_TRIMS, _LEAST_DIVISOR = (2.0, 8.0), 0.5


class Craft(NamedTuple):
    """A planing hull: its length and chine beam in m, its volume at rest in m³, and its deadrise."""

    length: float
    beam: float
    volume: float
    deadrise_deg: float

    @property
    def load(self) -> float:
        """C = ∇/b³."""
        return self.volume / self.beam**3


def speed_length_ratio(speed: ArrayLike, length: float, gravity: float) -> Floats:
    """Return S for a speed in m/s and a length in m. It is 3.36 times the Froude number.

    >>> round(float(speed_length_ratio(20 * KNOT, 100 * _FOOT, STANDARD_GRAVITY)), 6)
    2.0
    """
    return np.asarray(np.multiply(speed, _SPEED_LENGTH_PER_FROUDE / math.sqrt(gravity * length)))


def added_resistance(craft: Craft, ratio: ArrayLike, trim_deg: ArrayLike, height: ArrayLike) -> Floats:
    """Return the mean added resistance over the weight, at S = `ratio` in a sea of a significant `height`, m.

    At S = 2, to ±20 %:  R/(ρgb³) = 66e-6 (h + 0.5) (L/b)³/C + 0.0043 (τ - 4).
    At S = 4, to ±20 %:  R/(ρg∇) = 0.3 h/(1 + 2h) (1.76 - τ/6 - 2 tan³β).
    At S = 6, to ±10 %:  R/(ρgb³) = 0.158 h / {1 + h [0.12 β - 21 C (5.6 - L/b) + 7.5 (6 - L/b)]}.
    Beyond those speeds the nearest value is held.

    >>> round(float(added_resistance(Craft(24.4, 7.3, 82, 15), 4, 3.6, 1.4)), 3)
    0.046
    """
    (h, share), trim = _sea(craft, height), np.clip(trim_deg, *_HELD_TRIMS)
    slow = (66e-6 * (h + 0.5) * (craft.length / craft.beam) ** 3 / craft.load + 0.0043 * (trim - 4)) / craft.load
    middle = 0.3 * h / (1 + 2 * h) * (1.76 - trim / 6 - 2 * math.tan(math.radians(craft.deadrise_deg)) ** 3)
    fast = 0.158 * h / np.maximum(_divisor(craft, h), _LEAST_DIVISOR) / craft.load
    weights = (np.interp(np.asarray(ratio, np.float64), _SPEEDS, row) for row in np.eye(3))
    return np.asarray(share * sum(w * np.maximum(r, 0) for w, r in zip(weights, (slow, middle, fast), strict=True)))


def impact_at_centre(craft: Craft, ratio: ArrayLike, trim_deg: ArrayLike, height: ArrayLike) -> Floats:
    """Return the mean of the peaks of upward acceleration at the centre of mass, in g, to ±0.2 g.

    n = 0.0104 (h + 0.084) (τ/4) (5/3 - β/30) S² (L/b)/C.
    The peaks are distributed exponentially, so the mean of the highest 1/N of them is n (1 + ln N).

    >>> round(float(impact_at_centre(Craft(24.4, 7.3, 82, 15), 2.84, 3.6, 1.5)), 2)
    0.4
    """
    (h, share), trim = _sea(craft, height), np.clip(trim_deg, *_HELD_TRIMS)
    of_hull = max(5 / 3 - craft.deadrise_deg / 30, 0.0) * craft.length / craft.beam / craft.load
    return np.asarray(share * 0.0104 * (h + 0.084) * trim / 4 * np.square(ratio) * of_hull)


def bow_factor(craft: Craft, ratio: ArrayLike) -> Floats:
    """Return the mean impact at `BOW_STATION` over that at the centre of mass, to ±20 %: 1 + 3.8 (L/b - 2.25)/S.

    >>> float(bow_factor(Craft(17, 4, 30, 20), 3.8))
    3.0
    """
    return np.asarray(1 + 3.8 * max(craft.length / craft.beam - 2.25, 0.0) / np.maximum(ratio, _SPEEDS[0]))


def findings(craft: Craft, ratio: Floats, trim_deg: Floats, height: Floats) -> list[Finding]:
    """Say which of the hull's measures, the speeds, the trims and the seas lie outside Fridsma's tests."""
    ranges: dict[str, tuple[ArrayLike, tuple[float, float]]] = {
        "the length over the chine beam": (craft.length / craft.beam, (3, 5)),
        "the length over the cube root of the volume": (craft.length / craft.volume ** (1 / 3), _SLENDERNESS),
        "the deadrise in degrees": (craft.deadrise_deg, (10, 30)),
        "the trim in degrees": (trim_deg, _TRIMS),
        "the significant height over the chine beam": (height / craft.beam, _HEIGHTS),
        "the speed in knots over the root of the length in feet": (ratio, (_SPEEDS[0], _SPEEDS[-1])),
    }
    found = [each for name, (values, ends) in ranges.items() for each in range_findings(TITLE, name, values, ends)]
    if (ratio > _SPEEDS[1]).any() and (_divisor(craft, _sea(craft, height)[0]) < _LEAST_DIVISOR).any():
        template = "{method} fails for so heavy a hull at this speed. Its added resistance is no more than a guess."
        found.append(Finding("planing-too-heavy", template, method=TITLE))
    return found


def _sea(craft: Craft, height: ArrayLike) -> tuple[Floats, Floats]:
    """Return h, or that of the lowest sea tested, and the share of the latter that a lower sea is."""
    h = np.asarray(height) / craft.beam
    return np.maximum(h, _HEIGHTS[0]), np.minimum(h / _HEIGHTS[0], 1.0)


def _divisor(craft: Craft, h: Floats) -> Floats:
    beams = craft.length / craft.beam
    return 1 + h * (0.12 * craft.deadrise_deg - 21 * craft.load * (5.6 - beams) + 7.5 * (6 - beams))
