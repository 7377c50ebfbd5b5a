"""A case's response to regular waves, at each of its speeds."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import cosdg, sindg

from michell import Finding, Hydrostatics, InputError, Vessel
from michell.base import Floats, unwarned, with_codes
from michell.geometry import middle_y
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, workers_of
from michell_design.cases.conditions import series_values
from michell_design.cases.loading import Afloat, afloat
from seakeeping import WaveResponse, wave_response
from seakeeping.motions.loading import Loading
from seakeeping.motions.model import natural_periods

ROTATIONS = ("roll", "pitch", "yaw")

_HEAD_SEA = 180.0
_LONGEST_PERIOD = 1000.0  # s
# The default wavelengths are the length times 2^(n/10). They span the usual steps n, and reach this many steps past
# each resonance, but never beyond the outermost.
_STEPS_TO_DOUBLE, _USUAL_STEPS, _PAST_RESONANCE, _OUTERMOST_STEPS = 10, (-10, 20), 6, (-30, 50)


@dataclass(frozen=True, eq=False)
class MotionStudy:
    """A case, its vessel as loaded, and the `response`, whose arrays are (speeds, headings, wavelengths)."""

    case: Case
    loaded: Afloat
    wave_amplitude: float
    response: WaveResponse

    @property
    def notes(self) -> tuple[Finding, ...]:
        """What was assumed, beyond the case's own notes."""
        return self.loaded.notes + self.response.notes

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What is out of range, beyond the case's own warnings."""
        return self.loaded.warnings + self.response.warnings

    @property
    def length(self) -> float:
        """The length that wavelengths are compared with, m."""
        return self.loaded.vessel.hydrostatics.length

    @property
    def wave_period(self) -> Floats:
        """The period of each wavelength, as a fixed observer sees it, s."""
        return np.asarray(math.tau / self.response.frequency)

    def curves(self, name: str) -> Floats:
        """Return the added resistance, or a motion over the wave's amplitude or slope. NaN stands for no result."""
        return self._sizes(name) * (self.response.wavelength / math.tau if name in ROTATIONS else 1)

    def peaks(self, name: str) -> tuple[Floats, Floats]:
        """Return the result that is furthest from zero at each speed and heading, and its wavelength.

        A rotation is in degrees for each metre of amplitude. Over the slope, its peak is often just the longest wave.
        """
        sizes = np.degrees(self._sizes(name)) if name in ROTATIONS else self._sizes(name)
        places = np.abs(sizes).argmax(axis=-1)
        return np.take_along_axis(sizes, places[..., None], axis=-1)[..., 0], self.response.wavelength[places]

    def _sizes(self, name: str) -> Floats:
        values = getattr(self.response, name)
        return np.asarray(np.ma.filled(values if name == "added_resistance" else abs(values), np.nan))

    def to_dict(self) -> dict[str, Any]:
        """Return the response's fields, with how the vessel was floated, ready for `json.dumps`."""
        return {
            "name": self.case.name,
            **self.response.to_dict(),
            "wave_period": self.wave_period.tolist(),
            "wave_amplitude": self.wave_amplitude,
            "sinkage": self.loaded.pose.sinkage,
            "trim_deg": math.degrees(self.loaded.pose.trim),
            **with_codes(notes=self.case.notes + self.notes, warnings=self.case.warnings + self.warnings),
        }


def study_motions(case: Case) -> MotionStudy:
    """Find a case's response to the waves under ``[motions]``. The warnings are in the result, and are not raised."""
    loaded, headings = afloat(case), headings_of(case)
    amplitude = keys_of(case).get("motions", {}).get("wave_amplitude", 1.0)
    try:
        response = unwarned(wave_response)(
            loaded.vessel,
            case.speeds,
            _wavelengths(case, loaded, headings),
            case.water,
            heading_deg=headings,
            centre_of_mass=loaded.centre_of_mass,
            fins=loaded.fins,
            wave_amplitude=amplitude,
            workers=workers_of(case),
            **calls.motion_keywords(keys_of(case)),
        )
    except InputError as error:
        if loaded.notes and "z" in error.finding.values:  # Its heights are not from the waterline that the user knows.
            raise InputError(error.finding + " " + loaded.notes[0]) from None
        raise
    return MotionStudy(case, loaded, amplitude, response)


def headings_of(case: Case) -> Floats:
    """Return a case's headings, in degrees."""
    return series_values(keys_of(case).get("motions", {}).get("heading_deg", _HEAD_SEA))


def is_symmetric(vessel: Vessel) -> bool:
    """Tell whether each body has its mirror image, so that waves from port act as those from starboard do."""
    middle, size = middle_y(vessel.hulls), vessel.hydrostatics.length
    return all(
        any(
            abs(hull.y + other.y - 2 * middle) < 1e-4 * size and _is_alike(hull.hydrostatics, other.hydrostatics)
            for other in vessel.hulls
        )
        for hull in vessel.hulls
    )


def _is_alike(one: Hydrostatics, other: Hydrostatics) -> bool:
    offset = np.subtract(one.centre_of_buoyancy, other.centre_of_buoyancy)[::2]
    return math.isclose(one.volume, other.volume, rel_tol=1e-3) and bool(np.abs(offset).max() < 1e-3 * one.length)


def _resonant_wavelength(period: float, speed: float, heading_deg: Floats, gravity: float) -> Floats:
    """Return the length of the waves that are met at a `period`, m. Waves from abaft the beam count as beam seas."""
    omega, closing = math.tau / period, speed * np.maximum(-cosdg(heading_deg), 0.0)
    # The root of ω = ω₀ + ω₀² U / g, in the form that holds at U = 0.
    own = 2 * omega / (1 + np.sqrt(1 + 4 * omega * closing / gravity))
    return np.asarray(math.tau * gravity / own**2)


def _wavelengths(case: Case, loaded: Afloat, headings: Floats) -> Floats:
    table = keys_of(case).get("motions", {})
    if table.get("wavelength") is not None:
        return series_values(table["wavelength"])
    if table.get("wave_period") is not None:
        periods = series_values(table["wave_period"])
        if not np.all((periods > 0) & (periods <= _LONGEST_PERIOD)):
            template = "Each `wave_period` must be over 0 s, and at most {longest:g} s."
            raise InputError(Finding("invalid-input", template, longest=_LONGEST_PERIOD))
        return case.water.gravity * periods**2 / math.tau
    return _default_wavelengths(case, loaded, headings)


def _default_wavelengths(case: Case, loaded: Afloat, headings: Floats) -> Floats:
    """Return wavelengths that hold the resonances, which for a SWATH or a fast vessel lie in very long waves."""
    vessel, gyradii = loaded.vessel, calls.motion_keywords(keys_of(case))["gyradii"]
    periods = natural_periods(vessel, case.water, Loading(vessel, case.water, loaded.centre_of_mass, gyradii))
    excited = [(periods.heave, headings), (periods.pitch, headings), (periods.roll, headings[sindg(headings) != 0])]
    resonant = np.hstack(
        [
            _resonant_wavelength(period, speed, angles, case.water.gravity)
            for period, angles in excited
            for speed in (min(case.speeds), max(case.speeds))
            if period
        ]
    )
    length = vessel.hydrostatics.length
    steps = np.round(_STEPS_TO_DOUBLE * np.log2(resonant / length))
    wanted = np.clip([*_USUAL_STEPS, *(steps - _PAST_RESONANCE), *(steps + _PAST_RESONANCE)], *_OUTERMOST_STEPS)
    return np.asarray(length * 2 ** (np.arange(wanted.min(), wanted.max() + 1) / _STEPS_TO_DOUBLE))
