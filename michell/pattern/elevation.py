"""The elevation of the water, on a grid or along a cut."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, positive_number, real_array
from michell.base.errors import InputError, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_LENGTH, MAX_PATTERN_AXIS, MAX_PATTERN_POINTS
from michell.base.records import Record
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.pattern.summation import Filter, grid_steps, kept_resistance, sum_waves
from michell.pattern.wake import Wake

_LEAST_KEPT = 0.9  # of the resistance, in the waves that are not filtered out


@dataclass(frozen=True, eq=False)
class WavePattern(Record):
    """The free waves around a vessel. A scalar x or y drops its axis.

    Attributes
    ----------
    x, y
        As given, m.
    elevation
        (len(y), len(x)), m above still water. It is zero ahead of the vessel and outside a canal.
    valid
        Of the same shape: true where far-field theory holds, astern of every body and between a canal's walls.
    warnings
        What was also raised as `RangeWarning`.
    """

    x: Any
    y: Any
    elevation: Any
    valid: Any
    warnings: tuple[Finding, ...]


@warns
def wave_pattern(
    vessel: Hull | Vessel,
    speed: float,
    x: ArrayLike,
    y: ArrayLike,
    water: Water | None = None,
    *,
    shortest_wave: float | None = None,
) -> WavePattern:
    """Compute the far-field waves by thin-ship theory, in the vessel's own axes.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        One speed, m/s.
    x, y
        The lines of a grid, m, in any order and at any spacing. One number for either makes a cut.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    shortest_wave
        Leave out waves shorter than this, m, whatever the grid. By default it is a hundredth of the longest body
        or of 2πU²/g, whichever is less, and an axis of 16 values or more also loses waves shorter than two steps.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> michell.wave_pattern(hull, 9.4, x=range(-400, 100), y=range(-150, 151)).elevation.shape
    (301, 500)
    """
    return pattern_of(Wake(vessel, speed, water), x, y, shortest_wave)


def pattern_of(wake: Wake, x: ArrayLike, y: ArrayLike, shortest_wave: float | None = None) -> WavePattern:
    """Sum a wake's waves on a grid."""
    x, y = _axis("x", x), _axis("y", y)
    if x.size * y.size > MAX_PATTERN_POINTS:
        raise InputError(
            f"{x.size:,} values of x and {y.size:,} of y make over {MAX_PATTERN_POINTS:,} points. Use a coarser grid."
        )
    along, across = x.ravel(), y.ravel()
    if shortest_wave is None:
        passing = Filter(wake.shortest_wave, grid_steps(along), grid_steps(across))
    else:
        shortest = positive_number("shortest_wave", shortest_wave)
        if not 1 / MAX_LENGTH <= shortest <= MAX_LENGTH:
            raise InputError(
                Finding(
                    "shortest-wave-out-of-range",
                    "`shortest_wave` is {length:g}, but must be from {least:g} to {most:g} m.",
                    length=shortest,
                    least=1 / MAX_LENGTH,
                    most=MAX_LENGTH,
                )
            )
        passing = Filter(shortest, np.zeros(1), np.zeros(1))

    elevation = sum_waves(wake, along, across, passing)
    afloat = np.abs(across) <= 0.5 * (1 + 1e-12) * (wake.water.width or math.inf)
    elevation[~afloat] = 0.0
    findings = wake.findings
    if shortest_wave is None and (kept := kept_resistance(wake, passing)) < _LEAST_KEPT * wake.resistance:
        findings += (
            Finding(
                "short-waves-left-out",
                "Waves too short to show are left out, and they carry {share:.0%} of the wave resistance, so the "
                "pattern is too low. Use finer steps in x and y.",
                share=1 - kept / wake.resistance,
            ),
        )
    shape = y.shape + x.shape
    return WavePattern(x, y, elevation.reshape(shape), np.outer(afloat, along < wake.stern).reshape(shape), findings)


def _axis(name: str, values: ArrayLike) -> Floats:
    array = real_array(name, values)
    if array.ndim > 1:
        raise InputError(f"{name} has the shape {array.shape}, but must be one number or a row. Do not use meshgrid.")
    if not 0 < array.size <= MAX_PATTERN_AXIS:
        raise InputError(f"{name} has {array.size:,} values, but must have from 1 to {MAX_PATTERN_AXIS:,}.")
    axis = array.astype(np.float64)
    if (wrong := axis[~(np.abs(axis) <= MAX_LENGTH)]).size:
        raise InputError(f"{name} holds {wrong[0]:g}, but must be finite and within {MAX_LENGTH:g} m of zero.")
    return axis
