"""An irregular sea: its spectrum, and its spread over directions."""

import functools
import math
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import refuse_unless
from michell import Finding, InputError
from michell.base import (
    MAX_WAVE_HEIGHT,
    MAX_WIND_SPEED,
    Floats,
    PerSpeed,
    Record,
    finite_number,
    one_of,
    real_array,
    whole_number,
)

Spectrum: TypeAlias = Literal["bretschneider", "jonswap"]
SPECTRA: tuple[str, ...] = get_args(Spectrum)

# The middle of each sea state's range of significant heights, m, in the World Meteorological Organization's code.
_STATE_HEIGHTS = (0.0, 0.05, 0.3, 0.875, 1.875, 3.25, 5.0, 7.5, 11.5)
# A developed sea's peak period over the root of its significant height, s/√m (Solomentsev & Gofman 2013).
_DEVELOPED = 4.74
_RANGES = {
    "significant_height": (0.0, MAX_WAVE_HEIGHT, "m"),
    "peak_period": (0.05, 200.0, "s"),
    "heading_deg": (-360.0, 360.0, "degrees"),
    "spreading": (1.0, 1000.0, "as the power of a cosine"),
    "peak_enhancement": (1.0, 10.0, "as JONSWAP's gamma"),
    "wind_speed": (0.0, MAX_WIND_SPEED, "m/s"),
}
_DIRECTIONS = 15


@dataclass(frozen=True)
class Sea(Record):
    """An irregular sea in deep water, with its wind.

    Bretschneider's spectrum is S(ω) = (5/16) H² ω_p⁴ ω⁻⁵ exp(-1.25 (ω_p/ω)⁴), for a significant height H and a peak
    frequency ω_p. JONSWAP's multiplies that by γ^exp(-(ω/ω_p - 1)² / 2σ²), with σ = 0.07 below the peak and 0.09 above
    it, and is then scaled back to the same height.

    Attributes
    ----------
    significant_height
        m.
    peak_period
        s. If not given, it is that of a developed sea, 4.74 √H.
    spectrum
        "bretschneider" for the open sea, or "jonswap" for the sharper peak of coastal waters.
    heading_deg
        180 is a head sea, 0 a following sea, and at 90 the waves travel to port.
    spreading
        None for long crests. A number n spreads the energy as cosⁿ, to 90° either side of the heading. 2 is usual.
    peak_enhancement
        γ, for JONSWAP's spectrum.
    wind_speed
        Of the true wind, which blows the way that the waves travel, m/s.

    Examples
    --------
    >>> round(Sea(significant_height=1.5).peak_period, 1)
    5.8
    """

    significant_height: float
    peak_period: float = None  # type: ignore[assignment]
    spectrum: Spectrum = "bretschneider"
    heading_deg: float = 180
    spreading: float | None = None
    peak_enhancement: float = 3.3
    wind_speed: float = 0.0

    def __post_init__(self) -> None:
        values = vars(self)
        one_of("spectrum", self.spectrum, SPECTRA)
        for name, (least, most, unit) in _RANGES.items():
            if name == "peak_period" and values[name] is None:
                values[name] = max(_DEVELOPED * math.sqrt(self.significant_height), least)
            if name == "spreading" and values[name] is None:
                continue
            values[name] = finite_number(name, values[name])
            if not least <= values[name] <= most:
                template = f"`{name}` is {{given:g}}, but must be from {least:g} to {most:g} {unit}."
                raise InputError(Finding("invalid-input", template, given=values[name]))

    @classmethod
    def of_state(cls, state: int, **keywords: Any) -> Self:
        """Return a sea by its number in the World Meteorological Organization's code.

        Parameters
        ----------
        state
            From 0 to 8. The significant height is the middle of that state's range.
        **keywords
            The other arguments of `Sea`.

        Returns
        -------
        Sea
            With the peak period of a developed sea, unless one is given.

        Examples
        --------
        >>> Sea.of_state(4).significant_height
        1.875
        """
        return cls(_STATE_HEIGHTS[whole_number("The sea state", state, 0, len(_STATE_HEIGHTS) - 1)], **keywords)

    def density(self, frequency: ArrayLike) -> PerSpeed:
        """Return the spectrum S(ω).

        Parameters
        ----------
        frequency
            ω, rad/s: one or an array.

        Returns
        -------
        float or array
            m² s. Its integral over ω is the variance of the surface, H²/16.

        Examples
        --------
        >>> round(Sea(significant_height=2, peak_period=7).density(0.9), 2)
        0.4
        """
        frequencies = real_array("frequency", frequency).astype(float)
        refuse_unless(frequencies >= 0, "frequency", frequencies, "zero or more")
        peak = math.tau / self.peak_period
        gamma = self.peak_enhancement if self.spectrum == "jonswap" else 1.0
        values = self.significant_height**2 / (16 * peak * _area(gamma)) * _shape(frequencies / peak, gamma)
        return values if values.ndim else float(values)


def _shape(ratio: Floats, gamma: float) -> Floats:
    ratio = np.clip(ratio, 0.1, 1e30)  # Both ends are zero, but for the last bits.
    bretschneider = 5 * ratio**-5 * np.exp(-1.25 * ratio**-4)
    return np.asarray(bretschneider * gamma ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2))


@functools.lru_cache(maxsize=64)
def _area(gamma: float) -> float:
    """Return the area under `_shape`. Bretschneider's is 1, and γ adds to it near the peak alone."""
    ratios, step = np.linspace(0.3, 1.9, 1601, retstep=True)
    return 1 + float((_shape(ratios, gamma) - _shape(ratios, 1.0)).sum() * step)


def directions(sea: Sea) -> tuple[Floats, Floats]:
    """Return the headings into which a sea is divided, in degrees, and each one's share of the energy."""
    if sea.spreading is None:
        return np.array([sea.heading_deg]), np.ones(1)
    # A narrow spread is nearly a normal distribution, whose deviation is 1/√n.
    reach = min(math.pi / 2, 4.5 / math.sqrt(sea.spreading))
    angles = np.linspace(-reach, reach, _DIRECTIONS + 2)[1:-1]
    shares = np.cos(angles) ** sea.spreading
    return sea.heading_deg + np.degrees(angles), shares / shares.sum()
