"""The free waves of one vessel at one speed, as a finite sum (Havelock 1934; for canals, Eggers 1962).

With w the weight of |A|² in the resistance integral, open water of any depth has

    ζ = -(2/π) Re ∫ Σ_b A_b exp(i ky y_b) exp(-i (kx x + ky y)) w dky,   -∞ < ky < ∞.

A canal adds each body's image in a wall, and keeps only ky = πm/W.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Complexes, Floats, positive_number
from michell.base.errors import InputError, unwarned, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_PATTERN_WAVES, MIN_PATTERN_FROUDE
from michell.base.records import Record
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.kernels.band import WEIGHTS
from michell.kernels.lanes import WIDTH
from michell.kernels.tables import wave_table
from michell.waves.resistance import prepare, wave_resistance
from michell.waves.sources import amplitudes

_PHASE_PER_BAND = 28.0  # rad, which sixteen Gauss nodes integrate to 1e-8
_GROWTH_PER_BAND = 4.0  # of ky: near the critical speed, the weight varies on every scale
_SHORTEST_SHARE = 0.01  # of the longest body, or of the deep-water wavelength if that is less
_CHUNK = 4096


class Waves(NamedTuple):
    """Waves in order of ascending ky, each of which stands for `step` of it."""

    ky: Floats
    kx: Floats
    k: Floats
    weight: Floats
    step: Floats

    def part(self, chosen: slice | NDArray[np.bool_]) -> "Waves":
        """Return some of the waves."""
        return Waves(*(values[chosen] for values in self))


class Wake:
    """A checked vessel, speed and water. `bow` and `stern` are the x of the whole vessel's ends."""

    def __init__(self, vessel: Hull | Vessel, speed: float, water: Water | None) -> None:
        self.speed, self.water = positive_number("speed", speed), as_water(water)
        prepared, depth = prepare(vessel), self.water.depth
        self.froude = self.speed / math.sqrt(self.water.gravity * prepared.length)
        if self.froude < MIN_PATTERN_FROUDE:
            raise InputError(
                Finding(
                    "speed-too-low",
                    "A speed of {speed:speed} is a Froude number of {froude:.3g}, but waves are computed only from "
                    "{limit:g} up. Give a higher speed.",
                    speed=self.speed,
                    froude=self.froude,
                    limit=MIN_PATTERN_FROUDE,
                )
            )
        speed = self.speed
        if depth is not None and abs(speed / (critical := math.sqrt(self.water.gravity * depth)) - 1) < 1e-9:
            # A canal's transverse wave is unbounded just below the critical speed: rounding must not put us there.
            speed = (1 + 1e-9) * critical
        whole = unwarned(wave_resistance)(vessel, speed, self.water, rtol=1e-3)
        self.resistance: float = whole.resistance
        self.findings = whole.warnings
        self.sources, self.origin = prepared.sources, prepared.origin
        self.stern, self.bow = self.origin - self.sources.extent / 2, self.origin + self.sources.extent / 2
        self.centreplanes = self.sources.positions[:, 1]
        self.k0 = self.water.gravity / speed**2
        self.shortest_wave = _SHORTEST_SHARE * min(prepared.length, math.tau / self.k0)

    def waves(self, along: float, across: float, limits: tuple[float, float, float]) -> Waves:
        """Return waves that resolve the pattern so far astern and abeam of a source, below limits of ky, kx and k."""
        least = 1e-8 * min(self.k0, 1 / self.sources.extent, 1 / along, limits[0])
        most = min(limits[0], limits[2])
        survey = self._table(np.geomspace(least, most, 2 + int(math.log2(most / least))))
        # Up to the first wave that is too short.
        survey = survey.part(slice(2 + np.count_nonzero((survey.kx < limits[1]) & (survey.k < limits[2]))))
        ky = np.append(survey.ky, most) if survey.kx[-1] < limits[1] and survey.k[-1] < limits[2] else survey.ky
        if self.water.width is not None:
            step = math.pi / self.water.width
            bands = _checked_bands(ky[-1] / step / WIDTH + 1)
            waves = self._table((WIDTH * np.arange(bands + 1) - 0.5) * step, step)
        else:
            phase = np.interp(ky, survey.ky, survey.kx) * along + ky * across
            progress = phase / _PHASE_PER_BAND + np.log(ky / ky[0]) / math.log(_GROWTH_PER_BAND)
            bands = _checked_bands(progress[-1] - progress[0])
            edges = np.interp(np.linspace(progress[0], progress[-1], bands + 1), progress, ky)
            waves = self._table(np.append(0.0, edges))
        return waves.part(waves.step > 0)

    def _table(self, edges: Floats, mode_step: float = 0.0) -> Waves:
        """Return the Gauss nodes between edges, or else a canal's modes."""
        depth = self.water.depth
        table = wave_table(edges, self.k0, depth, mode_step, len(edges) if mode_step else 0)
        ky, kx, k, weight = (table[:, column].ravel() for column in range(4))
        if mode_step:
            step = np.full_like(ky, mode_step)
            step[0] = 0.0 if depth is not None and self.k0 * depth <= 1 else mode_step / 2
            return Waves(ky, kx, k, weight / np.where(step > 0, step, 1.0), step)
        half_widths = np.diff(edges) / 2
        return Waves(ky, kx, k, weight / half_widths.repeat(WIDTH), np.outer(half_widths, WEIGHTS).ravel())

    def lateral_factors(self, centreplanes: Floats, ky: Floats) -> Complexes:
        """Return each centreplane's factor on exp(-i ky y), (centreplanes, waves). That of -ky is its conjugate."""
        factors: Complexes = np.exp(1j * np.outer(centreplanes, ky))
        if self.water.width is not None:
            factors += np.exp(-1j * np.outer(centreplanes + self.water.width, ky))
        return factors

    def spectrum(self, waves: Waves) -> tuple[Complexes, Floats]:
        """Return the elevation per unit of ky and each wave's resistance, both (2, waves): for ky, then for -ky."""
        sums = np.empty((2, len(waves.k)), np.complex128)
        for start in range(0, len(waves.k), _CHUNK):
            chosen = slice(start, start + _CHUNK)
            part = waves.part(chosen)
            own = amplitudes(self.sources, part.kx, part.k, self.water.depth)
            lateral = self.lateral_factors(self.centreplanes, part.ky)
            sums[:, chosen] = (own * lateral).sum(axis=0), (own * lateral.conj()).sum(axis=0)
        # A canal's factors count the mirror image, whose resistance is not the vessel's.
        force = (2 if self.water.width is None else 1) / math.pi * self.water.density * self.water.gravity
        resistances = force * waves.weight * waves.step * np.abs(sums) ** 2
        amplitude: Complexes = sums * (-2 / math.pi * waves.weight + 0j)
        return amplitude, resistances

    def resolved_waves(self) -> Waves:
        """Return waves close enough to follow the vessel's spectrum, down to the shortest."""
        limit = math.tau / self.shortest_wave
        spread = float(np.ptp(self.centreplanes))
        # Four times what the integral needs, so that the spectrum also draws as a smooth curve.
        return self.waves(8 * max(self.sources.extent, 1 / self.k0), 8 * spread, (limit, limit, limit))


def _checked_bands(bands: float) -> int:
    if not bands * WIDTH <= MAX_PATTERN_WAVES:
        raise InputError(
            f"This needs {bands * WIDTH:.2g} waves, over the limit of {MAX_PATTERN_WAVES:,}. Keep nearer to the "
            "vessel, ask for less detail, or leave out the width of a very wide canal."
        )
    return math.ceil(bands)


@dataclass(frozen=True, eq=False)
class WaveSpectrum(Record):
    """Plane waves in order of ascending ky: ζ = Σ amplitude · step · cos(kx x + ky y - phase), just astern.

    Attributes
    ----------
    kx, ky
        Wavenumbers along and across the track, rad/m.
    angle_deg
        The direction in which each wave travels, from the vessel's course towards port.
    amplitude
        Elevation per unit of ky, m².
    phase
        At x = y = 0, rad.
    step
        The range of ky that each wave stands for, rad/m. In a canal, the waves are its modes.
    resistance
        Each wave's part of the wave resistance, N.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    kx: Floats
    ky: Floats
    angle_deg: Floats
    amplitude: Floats
    phase: Floats
    step: Floats
    resistance: Floats
    warnings: tuple[Finding, ...]


@warns
def wave_spectrum(vessel: Hull | Vessel, speed: float, water: Water | None = None) -> WaveSpectrum:
    """Compute the free-wave spectrum by thin-ship theory: the plane waves of which the pattern is made.

    It reaches down to the shortest wave that `wave_pattern` has by default.

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        One speed through the water, m/s.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.

    Returns
    -------
    WaveSpectrum
        Each wave's direction, amplitude, phase and part of the resistance.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> round(michell.wave_spectrum(hull, 9.4).resistance.sum() / 1000)
    144
    """
    wake = Wake(vessel, speed, water)
    waves = wake.resolved_waves()
    elevations, resistances = wake.spectrum(waves)
    elevations *= np.exp(1j * waves.kx * wake.origin)

    def both_sides(port: Floats, starboard: Floats) -> Floats:
        return np.concatenate([starboard[::-1], port])

    kx, ky = both_sides(waves.kx, waves.kx), both_sides(waves.ky, -waves.ky)
    return WaveSpectrum(
        kx=kx,
        ky=ky,
        angle_deg=np.degrees(np.arctan2(ky, kx)),
        amplitude=both_sides(*np.abs(elevations)),
        phase=both_sides(*np.angle(elevations)),
        step=both_sides(waves.step, waves.step),
        resistance=both_sides(*resistances),
        warnings=wake.findings,
    )
