"""The public call for motions in regular waves, and its result."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import refuse_unless
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    PITCH,
    ROLL,
    SWAY,
    YAW,
    Deferred,
    Floats,
    PerSpeed,
    Record,
    RegularWaves,
    cosine_and_sine,
    deferred_field,
    merged,
    non_negative_number,
    real_array,
    speed_array,
    warns,
)
from seakeeping.attitude.fins import Fin
from seakeeping.attitude.ship import CentreOfMass
from seakeeping.motions.equations import STEEPEST
from seakeeping.motions.loading import Gyradii
from seakeeping.motions.methods import DEFAULT_MOTION_METHOD
from seakeeping.motions.model import MotionModel, NaturalPeriods, natural_periods

if TYPE_CHECKING:
    import pandas

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")

# Of the vessel's length.
_SHORTEST_WAVE, _LONGEST_WAVE = 1e-3, 1e5
# So many waves are solved at a time, which bounds the memory.
_CHUNK = 2_000


@dataclass(frozen=True, eq=False)
class WaveResponse(Record):
    """A vessel's response to regular waves of unit amplitude.

    The results have the shape (*speeds, *headings, *wavelengths), and are plain numbers for one of each.
    A motion is the real part of its complex amplitude times exp(iωt), where ω is `encounter_frequency`, and a crest is
    at the centre of mass when t = 0. So `abs` gives its amplitude, and `numpy.angle` its lead on the wave.

    Attributes
    ----------
    speed, heading_deg, wavelength
        As given: m/s, degrees and m.
    frequency
        Of each wavelength, rad/s.
    encounter_frequency
        rad/s. It is negative where the vessel overtakes the waves.
    surge, sway, heave
        Of the centre of mass: forward, to port and up, m/m.
    roll, pitch, yaw
        Port side up, bow up and bow to port, rad/m. A vessel that is unstable in roll has no sway, roll or yaw: they
        are masked, or None for one wave.
    added_resistance
        The mean, over the wave's amplitude squared, N/m².
    method
        As given.
    mass, centre_of_mass, gyradii, roll_damping
        As used: kg, (x, z) in m, the radii (roll, pitch, yaw) in m, and a share of the critical damping.
    natural_periods
        Of heave, roll and pitch at rest.
    notes, warnings
        What was assumed, and what was also raised as `RangeWarning`.
    """

    speed: PerSpeed
    heading_deg: PerSpeed
    wavelength: PerSpeed
    frequency: PerSpeed
    encounter_frequency: PerSpeed
    surge: PerSpeed
    sway: PerSpeed
    heave: PerSpeed
    roll: PerSpeed
    pitch: PerSpeed
    yaw: PerSpeed
    added_resistance: PerSpeed
    method: str
    mass: float
    centre_of_mass: tuple[float, float]
    gyradii: tuple[float, float, float]
    roll_damping: float
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    natural_periods: NaturalPeriods = deferred_field()  # noqa: RUF009 - a descriptor, and no default

    def to_dict(self) -> dict[str, Any]:
        """Return the fields for `json.dumps`. Each motion becomes its ``amplitude`` and its ``phase_deg``."""
        return super().to_dict() | {
            mode: {name: values.tolist() for name, values in self._polar(mode).items()} for mode in MODES
        }

    def to_pandas(self) -> "pandas.DataFrame":
        """Return a table with a row for each speed, heading and wavelength, and each motion's amplitude and phase."""
        import pandas

        axes = np.meshgrid(*map(np.ravel, (self.speed, self.heading_deg, self.wavelength)), indexing="ij")
        columns = dict(zip(("speed", "heading_deg", "wavelength"), axes, strict=True))
        columns["encounter_frequency"] = self.encounter_frequency
        for mode in MODES:
            columns[mode], columns[f"{mode}_phase_deg"] = self._polar(mode).values()
        columns["added_resistance"] = self.added_resistance
        return pandas.DataFrame({name: np.ma.filled(np.ravel(values), np.nan) for name, values in columns.items()})

    def _polar(self, mode: str) -> dict[str, Any]:
        motion = getattr(self, mode)
        values, mask = np.ma.filled(0j if motion is None else motion, 0), motion is None or np.ma.getmask(motion)
        parts = {"amplitude": np.abs(values), "phase_deg": np.angle(values, deg=True)}
        return {name: np.ma.MaskedArray(part, mask) for name, part in parts.items()}


@warns
def wave_response(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    wavelength: ArrayLike,
    water: Water | None = None,
    *,
    heading_deg: ArrayLike = 180,
    method: str = DEFAULT_MOTION_METHOD,
    centre_of_mass: CentreOfMass | None = None,
    gyradii: Gyradii | None = None,
    wave_amplitude: float = 1,
    fins: Iterable[Fin] = (),
    roll_damping: float | None = None,
    fineness: float = 1.0,
    workers: int = 1,
) -> WaveResponse:
    """Compute the six motions and the added resistance of a vessel in regular waves, in deep water.

    The theory is linear, about the vessel as it floats, and the vessel weighs what it displaces. Every speed is taken
    with every heading and every wavelength.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        m/s, one or an array. It may be 0.
    wavelength
        m, one or an array.
    water
        Sea water at 15 °C if not given. There is a warning for waves that would feel its depth.
    heading_deg
        One or an array. 180 is a head sea, 0 a following sea, and at 90 the waves travel to port.
    method
        "strip" is strip theory (Salvesen, Tuck & Faltinsen 1970) on the real sections, and takes milliseconds.
        "panel" is a Rankine panel method (Nakos & Sclavounos 1990), in which hulls feel each other, and takes seconds.
        At low speed it passes smoothly to strips, and says so.
    centre_of_mass
        (x, z) in m. Either may be None: x is then that of the centre of buoyancy, and z the waterline.
    gyradii
        The radii of gyration (roll, pitch, yaw) about the centre of mass, m. Any may be None. A monohull then has 0.35
        of its beam, and 0.25 of its length. A multihull's hulls add their distances from the middle.
    wave_amplitude
        m. It only sets the level at which viscous drag is made linear. A wave that would break at this amplitude
        takes a fourteenth of its length instead.
    fins
        Any number of `Fin`, which are fixed. An even count is shared between the two sides.
    roll_damping
        For bilge keels and eddies, as a share of the critical damping. By default it is 0.05 for a monohull,
        and 0 for a multihull.
    fineness, workers
        For panels: twice the fineness halves their size; and the threads that share the work.

    Returns
    -------
    WaveResponse
        Complex motions in m/m and rad/m, and the added resistance in N/m².

    Raises
    ------
    michell.InputError
        If the vessel is unstable, at rest or at one of the speeds.

    Examples
    --------
    >>> import michell
    >>> boat = michell.Vessel.catamaran(michell.shapes.wigley(length=30, beam=2.5, draft=1.5), spacing=8)
    >>> abs(wave_response(boat, 8.0, wavelength=[10, 1000]).heave).round(1)
    array([0., 1.])
    """
    speeds, amplitude = speed_array(speed), non_negative_number("wave_amplitude", wave_amplitude)
    model = MotionModel(
        vessel,
        water,
        method=method,
        centre_of_mass=centre_of_mass,
        gyradii=gyradii,
        fins=fins,
        roll_damping=roll_damping,
        fineness=fineness,
        workers=workers,
    )
    loading, gravity = model.loading, model.water.gravity
    wavelengths, headings = _checked_waves(model, speeds, wavelength, heading_deg)
    angles, numbers = (each.ravel() for each in np.meshgrid(headings % 360, math.tau / wavelengths, indexing="ij"))
    cosines, sines = cosine_and_sine(angles)
    held_upright = model.check_roll(is_excited=bool(sines.any()))
    findings = [*model.warnings, *held_upright, *model.check_speeds(speeds.ravel())]
    findings += _steepness_findings(amplitude, wavelengths)

    motions, added_resistance, encounter = [], [], []
    for one_speed in speeds.ravel().tolist():
        waves = RegularWaves(one_speed, gravity, numbers, cosines, sines)
        findings += model.wave_findings(waves)
        encounter.append(waves.encounter_frequency)
        for first in range(0, len(numbers), _CHUNK):
            met = model.meet(waves.only(slice(first, first + _CHUNK)))
            solved = model.motions(met, amplitude)
            motions.append(solved.displacements)
            added_resistance.append(solved.added_resistance)
            findings += met.findings

    shape = speeds.shape + headings.shape + wavelengths.shape
    by_mode: list[Any] = list(np.concatenate(motions).T.reshape(6, *shape))
    by_mode[PITCH] = -by_mode[PITCH]
    for mode in (SWAY, ROLL, YAW) if held_upright else ():
        by_mode[mode] = np.ma.MaskedArray(np.full(shape, np.nan, complex), True) if shape else None
    periods: Any = Deferred(natural_periods, vessel, model.water, loading)
    return WaveResponse(
        speed=speeds,
        heading_deg=headings,
        wavelength=wavelengths,
        frequency=np.sqrt(gravity * math.tau / wavelengths),
        encounter_frequency=np.reshape(encounter, shape),
        **dict(zip(MODES, by_mode, strict=True)),
        added_resistance=np.concatenate(added_resistance).reshape(shape),
        method=method,
        mass=loading.mass,
        centre_of_mass=(loading.centre_of_mass[0], loading.centre_of_mass[2]),
        gyradii=loading.gyradii,
        roll_damping=model.roll_damping,
        notes=model.notes,
        warnings=merged(findings),
        natural_periods=periods,
    )


def _checked_waves(
    model: MotionModel, speeds: Floats, wavelength: ArrayLike, heading_deg: ArrayLike
) -> tuple[Floats, Floats]:
    wavelengths, headings = real_array("wavelength", wavelength), real_array("heading_deg", heading_deg)
    count, method = speeds.size * headings.size * wavelengths.size, model.method
    if not 0 < count <= method.most_waves:
        raise InputError(
            f"There are {speeds.size:,} speeds, {headings.size:,} headings and {wavelengths.size:,} wavelengths, but "
            f"{method.title} takes from 1 to {method.most_waves:,} combinations of them in a call."
        )
    wavelengths, headings = wavelengths.astype(float), headings.astype(float)
    least, most = _SHORTEST_WAVE * model.loading.length, _LONGEST_WAVE * model.loading.length
    rule = f"from {least:.3g} to {most:.3g} m for a vessel of this length"
    refuse_unless((wavelengths >= least) & (wavelengths <= most), "wavelength", wavelengths, rule)
    refuse_unless(np.abs(headings) <= 360, "heading_deg", headings, "from -360 to 360 degrees")
    return wavelengths, headings


def _steepness_findings(amplitude: float, wavelengths: Floats) -> tuple[Finding, ...]:
    if amplitude <= STEEPEST * wavelengths.max():
        return ()
    template = (
        "None of these waves can have an amplitude of {amplitude:g} m without breaking, so the viscous damping is that "
        "of breaking waves. Give the `wave_amplitude` that you mean."
    )
    return (Finding("waves-too-steep", template, amplitude=amplitude),)
