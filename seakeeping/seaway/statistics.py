"""The responses in regular waves, integrated over a sea's spectrum.

The variance of a response H is ∫ |H|² S dω, and the mean added resistance is 2 ∫ R S dω. Here ω is the waves' own
frequency, and never that of encounter, so nothing is singular in following seas.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell import Finding, InputError
from michell.base import HEAVE, PITCH, ROLL, SWAY, YAW, Floats, RegularWaves, cosine_and_sine
from seakeeping.motions.model import Met, MotionModel
from seakeeping.seaway.comfort import sickness_weighting
from seakeeping.seaway.points import Point
from seakeeping.seaway.sea import Sea, directions

# The spectrum is taken from this share of its peak frequency. It fades out past that multiple of it, or past waves of
# that share of the vessel's length if those are shorter. The velocity of the surface would diverge without an end.
_LOWEST, _HIGHEST, _SHORTEST_WAVE = 0.5, 6.0, 0.05
_FADED = 1.35
# Of the vessel's length: the shortest and the longest wave at the spectrum's peak that can be computed.
_PEAK_WAVELENGTHS = (0.02, 1e4)
# A range warning about some waves is passed on only if those hold at least this share of the sea's energy.
_NOTABLE = 0.05

# The columns of a table of statistics. The vessel's come first, and each point's follow.
ADDED_RESISTANCE, HEAVE_RMS, ROLL_RMS, PITCH_RMS, OF_VESSEL = range(5)
# The vertical acceleration has two: sickness follows the linear one, and a planing hull's impacts enter the other.
VELOCITY, ACCELERATION, WITH_IMPACTS, WEIGHTED, LATERAL, RELATIVE, RELATIVE_VELOCITY, OF_POINT = range(8)


class Components(NamedTuple):
    """The regular waves into which some seas of one heading and spread are divided.

    `energies` is (seas, waves): each wave's part of each sea's variance, m².
    """

    wave_number: Floats
    heading_deg: Floats
    energies: Floats

    def at(self, speed: float, gravity: float) -> RegularWaves:
        """Return the waves as the vessel meets them."""
        return RegularWaves(speed, gravity, self.wave_number, *cosine_and_sine(self.heading_deg))


def components_of(seas: Sequence[Sea], length: float, gravity: float, step: float) -> Components:
    """Divide seas at frequencies that rise by the factor exp(`step`), on one ladder for all seas and speeds."""
    unit, peaks = math.sqrt(gravity / length), np.array([math.tau / sea.peak_period for sea in seas])
    for sea, ratio in zip(seas, (math.tau * (unit / peaks) ** 2).tolist(), strict=True):
        if sea.significant_height and not _PEAK_WAVELENGTHS[0] <= ratio <= _PEAK_WAVELENGTHS[1]:
            template = (
                "With a `peak_period` of {period:g} s the waves are {ratio:.2g} times as long as the vessel, and must "
                "be from {least:g} to {most:g} times. Check the period and the units."
            )
            least, most = _PEAK_WAVELENGTHS
            raise InputError(
                Finding("period-out-of-range", template, period=sea.peak_period, ratio=ratio, least=least, most=most)
            )
    peaks = np.where([sea.significant_height > 0 for sea in seas], peaks, unit)
    ends = np.maximum(_HIGHEST * peaks, unit * math.sqrt(math.tau / _SHORTEST_WAVE))
    first, last = (math.log(each / unit) / step for each in (_LOWEST * peaks.min(), _FADED * ends.max()))
    frequencies = unit * np.exp(step * np.arange(math.floor(first), math.ceil(last) + 1))
    energies = np.array([sea.density(frequencies) for sea in seas]) * frequencies * step
    energies *= np.exp(-((frequencies / ends[:, None]) ** 12))
    headings, shares = directions(seas[0])
    return Components(
        np.tile(frequencies**2 / gravity, len(headings)),
        np.repeat(headings, len(frequencies)),
        (energies[:, None] * shares[:, None]).reshape(len(seas), -1),
    )


def squared_responses(model: MotionModel, met: Met, amplitude: float, points: Sequence[Point]) -> Floats:
    """Return what each wave adds to each column of the statistics for a unit of its energy, as (waves, columns)."""
    waves, (motions, added_resistance) = met.waves, model.motions(met, amplitude)
    x, y, z = (np.reshape([(point.x, point.y, point.z) for point in points], (-1, 3)) - model.loading.centre_of_mass).T
    sway, heave, roll, pitch, yaw = (motions[:, mode, None] for mode in (SWAY, HEAVE, ROLL, PITCH, YAW))
    omega = np.abs(waves.encounter_frequency)[:, None]
    surface = np.exp(-1j * waves.wave_number[:, None] * (x * waves.cosine[:, None] + y * waves.sine[:, None]))
    vertical = heave + y * roll - x * pitch
    rise, relative = np.abs(vertical), np.abs(surface - vertical)
    lateral = np.abs(waves.gravity * roll - omega**2 * (sway + x * yaw - z * roll))
    acceleration = omega**2 * rise
    at_points = (
        omega * rise,
        acceleration,
        acceleration,
        sickness_weighting(omega) * acceleration,
        lateral,
        relative,
        omega * relative,
    )
    amplitudes = np.hstack(
        [np.abs(heave), np.abs(roll), np.abs(pitch), np.stack(at_points, -1).reshape(len(omega), -1)]
    )
    return np.column_stack([2 * added_resistance, amplitudes**2])


def rooted(integrals: Floats) -> Floats:
    """Return a table of statistics from its integrals over the spectrum: all but the added resistance become RMS."""
    return np.concatenate([integrals[..., :1], np.sqrt(integrals[..., 1:])], axis=-1)


def notable_findings(model: MotionModel, met: Met, energies: Floats) -> tuple[Finding, ...]:
    """Return the range warnings for the body of the spectrum, since its tails are out of nearly every range."""
    shares = energies / np.maximum(energies.sum(axis=1, keepdims=True), 1e-300)
    order = np.argsort(met.waves.wave_number, kind="stable")
    below = np.cumsum(shares[:, order], axis=1)
    in_body = np.empty(len(order), bool)
    in_body[order] = ((below > _NOTABLE) & (below < 1 - _NOTABLE)).any(axis=0)
    return (*model.wave_findings(met.waves.only(in_body)), *met.findings) if in_body.any() else ()
