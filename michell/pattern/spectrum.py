"""The free-wave spectrum: the plane waves of which a pattern is made."""

from dataclasses import dataclass

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import warns
from michell.base.records import Record
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.pattern.wake import Wake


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
        What was also raised as `RangeWarning`.
    """

    kx: Floats
    ky: Floats
    angle_deg: Floats
    amplitude: Floats
    phase: Floats
    step: Floats
    resistance: Floats
    warnings: tuple[str, ...]


@warns
def wave_spectrum(vessel: Hull | Vessel, speed: float, water: Water | None = None) -> WaveSpectrum:
    """Compute the free-wave spectrum at one speed in m/s, down to the shortest wave that a pattern has by default.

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
