"""The elevation of the water on a grid or along a cut: a wake's waves, summed as real matrix products over ky > 0."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell.base.checks import Complexes, Floats, positive_number, real_array
from michell.base.errors import InputError, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_LENGTH, MAX_PATTERN_AXIS, MAX_PATTERN_POINTS, MAX_PATTERN_TERMS
from michell.base.records import Record
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.kernels.amplitude import Sources
from michell.kernels.products import BLOCK
from michell.pattern.wake import Wake, Waves
from michell.waves.sources import amplitudes

_LEAST_KEPT = 0.9  # of the resistance, in the waves that are not filtered out

_STRIPS, _MOST_STRIPS = 40, 400  # to a body, and to the vessel
_FEWEST_GRID_LINES = 16  # Fewer values along an axis are separate cuts, whose spacing means nothing.
_CHUNK_ELEMENTS = 250_000  # waves times points along an axis, at a time
_PRODUCTS_PER_SINE = 100  # So many terms of a matrix product take as long as one sine.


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
        The findings that were also raised as `RangeWarning`.
    """

    x: Any
    y: Any
    elevation: Any
    valid: Any
    warnings: tuple[Finding, ...]


class Filter(NamedTuple):
    """Leaves out the waves shorter than `shortest`, or than two steps along x or y, as `grid_steps` gives them."""

    shortest: float
    x_steps: Floats
    y_steps: Floats

    def limits(self) -> tuple[float, float, float]:
        """Return the ky, kx and k beyond which no wave passes anywhere."""
        across, along = (max(2 * steps.min(), self.shortest) for steps in (self.y_steps, self.x_steps))
        return math.tau / across, math.tau / along, math.tau / self.shortest

    def at(self, columns: NDArray[np.bool_]) -> "Filter":
        """Return the filter for some of the x."""
        return self._replace(x_steps=self.x_steps[columns]) if len(self.x_steps) > 1 else self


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
        A hull, or a vessel of any number of bodies.
    speed
        One speed through the water, m/s.
    x, y
        The lines of a grid, m, in any order and at any spacing. One number for either makes a cut.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    shortest_wave
        Leave out waves shorter than this, m, whatever the grid. By default it is a hundredth of the longest body
        or of 2πU²/g, whichever is less, and an axis of 16 values or more also loses waves shorter than two steps.

    Returns
    -------
    WavePattern
        The elevation in m at each point, and where far-field theory holds.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> michell.wave_pattern(hull, 9.4, x=range(-400, 100), y=range(-150, 151)).elevation.shape
    (301, 500)
    """
    wake = Wake(vessel, speed, water)
    x, y = _axis("x", x), _axis("y", y)
    if x.size * y.size > MAX_PATTERN_POINTS:
        raise InputError(
            f"{x.size:,} values of x and {y.size:,} of y make over {MAX_PATTERN_POINTS:,} points. Use a coarser grid."
        )
    along, across = x.ravel(), y.ravel()
    if shortest_wave is None:
        wave_filter = Filter(wake.shortest_wave, grid_steps(along), grid_steps(across))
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
        wave_filter = Filter(shortest, np.zeros(1), np.zeros(1))

    elevation = sum_waves(wake, along, across, wave_filter)
    in_water = np.abs(across) <= 0.5 * (1 + 1e-12) * (wake.water.width or math.inf)
    elevation[~in_water] = 0.0
    findings = wake.findings
    if shortest_wave is None and (kept := kept_resistance(wake, wave_filter)) < _LEAST_KEPT * wake.resistance:
        findings += (
            Finding(
                "short-waves-left-out",
                "Waves too short to show are left out, and they carry {share:.0%} of the wave resistance, so the "
                "pattern is too low. Use finer steps in x and y.",
                share=1 - kept / wake.resistance,
            ),
        )
    shape = y.shape + x.shape
    return WavePattern(x, y, elevation.reshape(shape), np.outer(in_water, along < wake.stern).reshape(shape), findings)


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


def grid_steps(values: Floats) -> Floats:
    """Return each point's distance from its nearest neighbour, or one step for all. Zero filters nothing."""
    distinct, places = np.unique(values, return_inverse=True)
    if len(distinct) < _FEWEST_GRID_LINES:
        return np.zeros(1)
    gaps = np.diff(distinct)
    if np.ptp(gaps) < 1e-6 * gaps[0]:
        return gaps[:1]
    return np.asarray(np.minimum(np.append(gaps, math.inf), np.append(math.inf, gaps))[places])


def low_pass(wavenumbers: Floats, shortest: Floats | float) -> Floats:
    """Return a gain that falls smoothly from 1, for waves half as long again as `shortest`, to 0 at it."""
    way = np.clip(3 - 3 / math.tau * np.multiply.outer(shortest, wavenumbers), 0, 1)
    return np.asarray(way * way * (3 - 2 * way))


def sum_waves(wake: Wake, x: Floats, y: Floats, wave_filter: Filter) -> Floats:
    """Return the elevation, (len(y), len(x))."""
    elevation = np.zeros((len(y), len(x)))
    centreplanes = wake.centreplanes
    across = max(y.max() - centreplanes.min(), centreplanes.max() - y.min())
    for columns, summed in ((x < wake.stern, _astern), ((x >= wake.stern) & (x < wake.bow), _beside)):
        if columns.any():
            local = wave_filter.at(columns)
            waves = wake.waves(max(wake.bow - x[columns].min(), wake.sources.extent), across, local.limits())
            elevation[:, columns] = summed(wake, waves, x[columns] - wake.origin, y, local)
    return elevation


def kept_resistance(wake: Wake, wave_filter: Filter) -> float:
    """Return the resistance of the waves that the coarsest cell of a grid keeps, N."""
    waves = wake.waves(wake.sources.extent, float(np.ptp(wake.centreplanes)), wave_filter.limits())
    gain = low_pass(waves.k, wave_filter.shortest)
    gain *= low_pass(waves.kx, 2 * wave_filter.x_steps.max()) * low_pass(waves.ky, 2 * wave_filter.y_steps.max())
    return float((wake.spectrum(waves)[1] * gain * gain).sum())


def _astern(wake: Wake, waves: Waves, x: Floats, y: Floats, wave_filter: Filter) -> Floats:
    """Sum the waves at some x that all lie astern of the vessel."""
    # An even x is folded into segments, and their starts go with y: a long cut, too, is then a square product.
    even = _is_even(x) and len(wave_filter.x_steps) == 1
    segment = min(math.isqrt(len(x) * len(y)), len(x)) if even else len(x)
    starts = x[::segment] - x[0]
    total = np.zeros((len(y) * len(starts), segment))
    for part in _chunks(waves, total.shape, wake.sources):
        even_part, odd_part = _coefficients(wake, wake.sources, part, wave_filter).sum(axis=1)
        crosswise = _rotations(y, part.ky, wave_filter.y_steps)
        rows = crosswise.real * even_part + crosswise.imag * odd_part
        rows = (rows[:, None] * np.exp(-1j * np.outer(starts, part.kx))).reshape(len(total), -1)
        # As pairs of reals, the product is Re(a conj b).
        total += rows.view(float) @ _rotations(x[:segment], part.kx, wave_filter.x_steps).view(float).T
    return total.reshape(len(y), -1)[:, : len(x)]


def _beside(wake: Wake, waves: Waves, x: Floats, y: Floats, wave_filter: Filter) -> Floats:
    """Sum only the sources ahead of each x: those astern would put a mirror image of their waves on it."""
    strips = cut_into_strips(wake.sources, min(_STRIPS, _MOST_STRIPS // len(wake.centreplanes)))
    total = np.zeros((len(y), len(x)))
    chunks = _chunks(waves, total.shape, strips)
    shares = shares_ahead(strips, x)
    for part in chunks:
        ahead = (shares @ _coefficients(wake, strips, part, wave_filter).view(float)).view(complex)
        even_part, odd_part = (ahead * _rotations(-x, part.kx, wave_filter.x_steps)).real
        total += _rotations(y, part.ky, wave_filter.y_steps).view(float) @ (even_part + 1j * odd_part).view(float).T
    return total


def _coefficients(wake: Wake, sources: Sources, waves: Waves, wave_filter: Filter) -> Complexes:
    """Return each body's factors on exp(-i kx x) cos(ky y) and on exp(-i kx x) sin(ky y), (2, bodies, waves)."""
    own = amplitudes(sources, waves.kx, waves.k, wake.water.depth)
    own = own * (-4 / math.pi * waves.weight * waves.step * low_pass(waves.k, wave_filter.shortest))
    lateral = wake.lateral_factors(sources.positions[:, 1], waves.ky)
    return np.array([own * lateral.real, own * lateral.imag], order="C")


def _is_even(values: Floats) -> bool:
    """Tell whether values are evenly spaced to within rounding."""
    return bool(np.abs(np.linspace(values[0], values[-1], len(values)) - values).max() <= 1e-12 * np.abs(values).max())


def _rotations(positions: Floats, wavenumbers: Floats, steps: Floats) -> Complexes:
    """Return the filtered exp(i k x), (positions, wavenumbers). On an even grid, products replace most sines."""
    segment = math.isqrt(len(positions)) if _is_even(positions) else 1
    coarse = np.exp(1j * np.outer(positions[::segment], wavenumbers))
    fine = np.exp(1j * np.outer(positions[:segment] - positions[0], wavenumbers))
    rotations: Complexes = (coarse[:, None] * fine).reshape(-1, len(wavenumbers))[: len(positions)]
    rotations *= low_pass(wavenumbers, 2 * steps)
    return rotations


def _chunks(waves: Waves, shape: tuple[int, ...], sources: Sources) -> list[Waves]:
    """Split waves into parts that bound the memory of a sum of this shape, or refuse the sum if it is too long."""
    count, bodies = len(waves.k), len(sources.sheet)
    terms = count * (sum(shape) + 10 * bodies + math.prod(shape) / _PRODUCTS_PER_SINE)
    if terms > MAX_PATTERN_TERMS:
        raise InputError(
            f"A sum of {count:,} waves on this grid is {terms / MAX_PATTERN_TERMS:.2g} times the limit of work in one "
            "call. Keep nearer to the vessel, or ask for fewer points."
        )
    size = max(16, _CHUNK_ELEMENTS // max(*shape, bodies))
    return [waves.part(slice(start, start + size)) for start in range(0, count, size)]


def cut_into_strips(sources: Sources, count: int) -> Sources:
    """Return the same sources with up to `count` bodies for each, every one on a sheet of its own."""
    pieces = []
    for body, sheet in enumerate(sources.sheet):
        panels = sources.sizes[sheet, 0]
        cuts = np.linspace(0, panels, min(count, panels) + 1).round().astype(int)
        pieces += [(body, sheet, first, last) for first, last in pairwise(cuts)]
    bodies, sheets, firsts, lasts = np.array(pieces, np.int64).T

    longest = int((lasts - firsts).max())
    half_widths = np.zeros((len(pieces), longest))
    slopes = np.zeros((len(pieces), 2 * longest + -2 * longest % BLOCK, sources.slopes.shape[2]))
    positions, sizes = sources.positions[bodies], sources.sizes[sheets]
    sizes[:, 0] = lasts - firsts
    for strip, (_, sheet, first, last) in enumerate(pieces):
        half_widths[strip, : last - first] = sources.half_widths[sheet, first:last]
        slopes[strip, : 2 * (last - first)] = sources.slopes[sheet, 2 * first : 2 * last]
        positions[strip, 0] -= 2 * sources.half_widths[sheet, last:].sum()
    own_sheets = np.arange(len(pieces), dtype=np.int64)
    return Sources(
        sources.waterlines[sheets], half_widths, slopes, sizes, own_sheets, positions, sources.extent, sources.fluid
    )


def shares_ahead(strips: Sources, x: Floats) -> Floats:
    """Return how much of each strip lies ahead of each x, from 0 to 1: (len(x), strips)."""
    lengths = np.maximum(2 * strips.half_widths.sum(axis=1), 1e-12 * strips.extent)  # A step has no length.
    return np.asarray(np.clip((strips.positions[:, 0] - x[:, None]) / lengths, 0, 1))
