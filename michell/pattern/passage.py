"""One passage of a vessel past gauges at some distances from its track, and the waves read off their records.

A record's x ascends, so time runs backwards along it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_WASH_POINTS
from michell.base.water import Water
from michell.pattern.gauge import gauge_records
from michell.pattern.wake import Wake
from michell.waves.sources import amplitudes

_ENERGY_AWAITED = 0.99  # The cut runs until waves with this share of the resistance have reached it.
_POINTS_PER_WAVE = 24  # on the shortest of those, which finds its height within 1 %
_POINTS_PER_VESSEL = 64
_TRAILING_WAVES = 6
# The mean level has no waves shorter than so many transverse waves, or than this share of the vessel if that is less.
_RIPPLES, _LONGEST_RIPPLE = 1.6, 0.3
_NOISE = 1e-4  # of the greatest elevation
_LEAST_LEADING = 0.01  # of the highest wave

# As shares of a trough's depth: a crest lower than the first is no crest, and the trough's floor lies below the second.
_SLIGHT, _FLOOR = 0.01, 0.8


class Wave(NamedTuple):
    """A rise or fall in m, and where its crest and its trough lie, in points."""

    height: float
    crest: float
    trough: float


class Measures(NamedTuple):
    """The numbers of a `Wash`."""

    height: float
    period: float
    x: float
    y: float
    crest: float
    trough: float
    energy: float
    leading_height: float
    leading_period: float
    drawdown: float


class Passage:
    """A cut of `count` points that is long and fine enough for all waves that matter, at each of some distances."""

    def __init__(self, wake: Wake, distances: Floats) -> None:
        from scipy.fft import next_fast_len

        self.wake, self.distances = wake, distances
        furthest, width, extent = float(distances.max()), wake.water.width, wake.sources.extent
        if width is not None and furthest > width / 2:
            raise InputError(
                Finding(
                    "distance-beyond-walls",
                    "`distance` is {distance:g} m, beyond the canal's walls. Give at most {most:g} m.",
                    distance=furthest,
                    most=width / 2,
                )
            )
        waves = wake.resolved_waves()
        energy = np.cumsum(wake.spectrum(waves)[1].sum(axis=0))
        last = min(max(int(np.searchsorted(energy, _ENERGY_AWAITED * energy[-1])), 1), len(energy) - 1)
        # Shorter waves keep closer to the track, along y/x = dkx/dky = ky (2w - 1)/kx.
        last = max(last, min(int(np.searchsorted(waves.ky, 2 * wake.k0)), len(energy) - 1))
        spread = waves.ky[last] * (2 * waves.weight[last] - 1) / waves.kx[last]
        abeam = furthest + np.abs(wake.centreplanes).max()
        # In a canal, wait also for the reflection from the far wall.
        astern = extent + (abeam + (width or 0.0)) / spread + _TRAILING_WAVES * math.tau / wake.k0
        self.ends = wake.stern - astern, wake.bow + extent + 2 * abeam
        count = np.ptp(self.ends) * max(waves.kx[last] / math.tau * _POINTS_PER_WAVE, _POINTS_PER_VESSEL / extent)
        if not count < MAX_WASH_POINTS:
            raise InputError(
                Finding(
                    "wash-cut-too-long",
                    "The wash at {distance:g} m and {speed:speed} needs a cut of {points:.2g} points, over the limit "
                    "of {limit:,}. Give a smaller distance or a higher speed, or leave out the width of a very wide "
                    "canal.",
                    distance=furthest,
                    speed=wake.speed,
                    points=float(count),
                    limit=MAX_WASH_POINTS,
                )
            )
        self.count: int = next_fast_len(math.ceil(count), real=True)
        # Above the critical speed the longest waves come first, and nothing rides on them.
        is_subcritical = wake.k0 * (wake.water.depth or math.inf) > 1
        self._ripple = min(_RIPPLES * math.tau / waves.kx[0], _LONGEST_RIPPLE * extent) if is_subcritical else 0.0
        bodies = {(sheet, x, y) for sheet, (x, y) in zip(wake.sources.sheet, wake.sources.positions, strict=True)}
        self._sides = (1,) if bodies == {(sheet, x, -y) for sheet, x, y in bodies} else (-1, 1)

    def stations(self) -> Floats:
        """Return the cut's x."""
        return np.linspace(*self.ends, self.count)

    def records(self) -> Iterator[Floats]:
        """Yield the elevations for each distance, (sides, count), starboard first. A symmetric vessel has one side."""
        x = self.stations()
        records, refill = gauge_records(self.wake, x, np.outer(self.distances, self._sides).ravel()), self._refill(x)
        for _ in self.distances:
            yield np.array([next(records) for _ in self._sides]) + refill

    def measure(self, records: Floats, distance: float) -> Measures:
        """Read a distance's records. Each wave, and the drawdown, is that of the worse side."""
        wake, x = self.wake, self.stations()
        step, water = float(x[1] - x[0]), wake.water
        levels = mean_level(records, self._ripple / step)
        noise = _NOISE * np.abs(records).max()
        leading = [leading_wave(level, noise) for level in levels]
        waves = [max(highest_wave(record, noise), first) for record, first in zip(records, leading, strict=True)]
        highest, first = max(waves), max(leading)
        if first.height < _LEAST_LEADING * highest.height:
            first = Wave(0.0, 0, 0)
        period, leading_period = (2 * step * abs(wave.crest - wave.trough) / wake.speed for wave in (highest, first))
        return Measures(
            height=highest.height,
            period=period,
            x=float(x[0]) + step * highest.crest,
            y=distance * self._sides[waves.index(highest)],
            crest=float(records.max()),
            trough=float(records.min()),
            energy=water.density * water.gravity * highest.height**2 * wavelength(period, water) / 8,
            leading_height=first.height,
            leading_period=leading_period,
            drawdown=max(0.0, -float(levels[:, (x >= wake.stern) & (x <= wake.bow)].min())),
        )

    def _refill(self, x: Floats) -> Floats | float:
        """Return the rise that closes an open transom's endless hollow, which would keep a canal drawn down."""
        wake, depth, width = self.wake, self.wake.water.depth, self.wake.water.width
        if depth is None or width is None or wake.k0 * depth <= 1:
            return 0.0
        longest = np.array([1e-9 / wake.sources.extent])
        transoms = -2 * amplitudes(wake.sources, longest, longest).real.sum()
        way = np.clip((wake.stern - x) / max(wake.sources.extent, width), 0, 1)
        return np.asarray(transoms / width / (wake.k0 * depth - 1) * way * way * (3 - 2 * way))


def highest_wave(record: Floats, noise: float) -> Wave:
    """Return the greatest height between the extremes on either side of a zero crossing."""
    # Rounding makes the still water ahead cross zero anywhere.
    starts = np.flatnonzero(np.diff(record > -noise)) + 1
    if not len(starts):
        return Wave(float(np.ptp(record)), int(record.argmax()), int(record.argmin()))
    edges = np.concatenate([[0], starts, [len(record)]])
    peaks = np.maximum.reduceat(np.abs(record), edges[:-1])
    pair = (peaks[1:] + peaks[:-1]).argmax()
    start, stop = edges[pair], edges[pair + 2]
    crest, trough = int(start + record[start:stop].argmax()), int(start + record[start:stop].argmin())
    if crest > trough:
        wave = _falling(record, trough, stop)
    else:
        wave = Wave(float(record[crest] - record[trough]), _peak(record, crest), _peak(record, trough))
    # Read at the points alone, the height would ripple as a design changes, and stall an optimiser.
    return wave._replace(height=wave.height + _overshoot(record, crest) + _overshoot(record, trough))


def leading_wave(level: Floats, noise: float) -> Wave:
    """Return the first crest and the first trough that is deeper than `noise`."""
    passing = level[::-1]
    fallen = np.logical_or.accumulate(passing < -noise)
    risen = np.flatnonzero(fallen & (passing > 0))
    start = len(level) - (risen[0] if len(risen) else len(level))
    trough = start + int(level[start:].argmin())
    wave = _falling(level, trough, len(level))
    if wave.trough < wave.crest and level[trough] < 0:
        # A long ship's drawdown is flat, and its lowest point could be anywhere: take the middle of its floor.
        depths = np.maximum(_FLOOR * level[trough] - level[start : int(wave.crest) + 1], 0)
        return wave._replace(trough=start + float(np.average(np.arange(len(depths)), weights=depths)))
    return wave


def mean_level(records: Floats, shortest: float) -> Floats:
    """Return records without ripples: a wave of `shortest` points is damped by e, and one half as long by e^16."""
    from scipy import fft

    count = records.shape[-1]
    gains = np.exp(-((np.arange(count) * shortest / (2 * count)) ** 4))
    return np.asarray(fft.idct(fft.dct(records) * gains))


def _falling(record: Floats, trough: int, stop: int) -> Wave:
    """Return the fall into a trough. A narrow canal's drawdown has no crest ahead, and starts where it sets in."""
    ahead = record[trough:stop]
    top, slight = ahead.max(), _SLIGHT * abs(ahead[0])
    crest = trough + int(ahead.argmax() if abs(top) >= slight else (ahead >= -slight).argmax())
    return Wave(float(top - ahead[0]), _peak(record, crest), _peak(record, trough))


def _peak(record: Floats, index: int) -> float:
    """Return where a parabola puts an extreme between the points."""
    if not 0 < index < len(record) - 1:
        return index
    before, at, after = record[index - 1 : index + 2].tolist()
    return index + 0.5 * (before - after) / (before - 2 * at + after) if (at - before) * (at - after) > 0 else index


def _overshoot(record: Floats, index: int) -> float:
    """Return how far that parabola passes the extreme point."""
    shift = _peak(record, index) - index
    return float(abs(shift * (record[index + 1] - record[index - 1])) / 4) if shift else 0.0


def wavelength(period: float, water: Water) -> float:
    """Return the length of a free wave of some period, m."""
    from scipy.optimize import brentq

    deep = water.gravity * period**2 / math.tau
    if (depth := water.depth) is None or depth >= deep or not deep:
        return deep
    return brentq(lambda length: length - deep * math.tanh(math.tau * depth / length), 1e-9 * depth, deep)
