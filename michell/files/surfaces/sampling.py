"""Choosing the grid that suits a hull and its waterline, and sampling the hull on it."""

import itertools
import numbers
from collections.abc import Sequence
from functools import partial

import numpy as np

from michell.base.checks import Floats, real_array, whole_number
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_OFFSETS
from michell.files.offsets.contents import Offsets
from michell.files.offsets.options import Bow, ReadOptions, marked
from michell.files.surfaces.bodies import Body, keel_height
from michell.files.surfaces.rays import bounds, edge_shares, reach
from michell.geometry.outline import traced_profile

WET_STATIONS, WET_ROWS = 201, 49
_DRY_ROWS = 24
# Dry rows and stations are closest near the water. These set how fast they spread.
_DRY_POWER, _GROWTH = 2, 1.15
# Up to this share of the depth above the water, so many more rows are kept.
_OFTEN_WET, _OFTEN_WET_ROWS = 0.25, 8
# The rows that are kept are picked from this many times more.
_CANDIDATES = 8
# Rays stay inside the extremes by this share of the size, and so meet flat ends and bottoms despite rounding.
_INSET = 2e-5
# An end narrower than this share of the breadth is a point that the inset has blunted.
_POINTED = 5e-3
# A lone miss between hits closer than this share of the size is a crack between patches.
_CRACK = 0.02


class Sampler:
    """Samples a body on a grid that suits a given height of the water. Call it with that height."""

    def __init__(self, body: Body, options: ReadOptions, bow: Bow | None, waterline: float | None) -> None:
        self._body, self._bow, self._waterline = body, bow, waterline
        self._stations = _checked(marked("stations"), options.get("stations"))
        self._rows = _checked(marked("waterlines"), options.get("waterlines"))
        columns = _count(self._stations, 2 * WET_STATIONS)
        rows = _count(self._rows, _CANDIDATES * (WET_ROWS + _DRY_ROWS))
        if columns * rows > MAX_OFFSETS:
            raise InputError(
                Finding(
                    "grid-too-fine",
                    "The grid needs {columns:,} by {rows:,} offsets, over the limit of {limit:,}. "
                    "Give fewer `stations` or `waterlines`.",
                    columns=columns,
                    rows=rows,
                    limit=MAX_OFFSETS,
                )
            )
        self._low, self._high = bounds(body.triangles)
        self._inset = _INSET * (self._high - self._low)
        self._keel = keel_height(body.triangles)

    def __call__(self, level: float) -> Offsets:
        bottom, top = self._low[2], self._high[2]
        if not bottom + 10 * self._inset[2] < level < top - self._inset[2]:
            level = top
        stern, stem = reach(self._body.triangles, 0, where=2, between=(bottom, level))
        x, z = self._choose_stations(stern, stem), self._candidate_rows(level)

        wet = (stern <= x) & (x <= stem)
        ray_x = np.where(wet, _within(x, stern, stem, self._inset[0]), x)
        ray_x = _within(ray_x, self._low[0], self._high[0], self._inset[0])
        # A flat at the water, or at a keel with a dome below it, belongs to the next row up.
        ray_z = _within(z - self._inset[2] * np.isin(z, (level, self._keel)), bottom, top, self._inset[2])
        ray_x, ray_z = np.maximum.accumulate(ray_x), np.maximum.accumulate(ray_z)
        breadths = self._body.half_breadths(ray_x, ray_z)
        breadths = np.nan_to_num(_without_cracks(_without_cracks(breadths, x).T, z).T)
        if not breadths.any():
            raise InputError(
                Finding(
                    "grid-misses-hull",
                    "The grid misses the hull, which lies from x = {aft:g} to {forward:g} m and from z = {bottom:g} "
                    "to {top:g} m. Give `stations` and `waterlines` within those bounds.",
                    aft=self._low[0],
                    forward=self._high[0],
                    bottom=bottom,
                    top=top,
                )
            )
        breadths[np.isin(x, (stern, stem))[:, None] & (breadths < _POINTED * breadths.max())] = 0.0

        kept = _best_rows(x, z, breadths, level, self._keel) if self._rows is None else list(range(len(z)))
        z, breadths = z[kept], breadths[:, kept]
        measure = partial(edge_shares, self._body.triangles, (x, z), (ray_x, ray_z[kept]), window=self._body.window)
        profile = traced_profile(x, z, breadths, measure)
        keywords = {"y": self._body.centreplane}
        return Offsets(
            x, z, breadths, self._waterline, keywords, bow=self._bow, keel=self._keel, profile=profile, resample=self
        )

    def _choose_stations(self, stern: float, stem: float) -> Floats:
        if isinstance(self._stations, int):
            return np.linspace(stern, stem, self._stations)
        if self._stations is not None:
            return self._stations
        # Five times closer at the ends than on average, for bulbs, rounded noses and raked transoms.
        even = np.linspace(0, 1, WET_STATIONS)
        wet = stern + (stem - stern) * (0.2 * even + 0.4 * (1 - np.cos(np.pi * even)))
        wet[-1] = stem
        aft, forward = (
            self._overhang(*ends, wet[1] - stern) for ends in ((stern, self._low[0]), (stem, self._high[0]))
        )
        return np.concatenate([aft[::-1], wet, forward])

    def _overhang(self, wet_end: float, end: float, first_step: float) -> Floats:
        """Return the stations of a dry overhang. They start closely spaced, since sinkage or trim wets those first."""
        if (run := abs(end - wet_end)) < 4 * self._inset[0]:
            return np.empty(0)
        longest = max((self._high[0] - self._low[0]) / WET_STATIONS, first_step)
        places = np.cumsum(np.minimum(first_step * _GROWTH ** np.arange(WET_STATIONS + 50).clip(max=200), longest))
        # The very first is close to the wet end, so that a blunt one stays blunt.
        places = np.concatenate(
            [[2 * self._inset[0]], places[(places > 4 * self._inset[0]) & (places < run - first_step / 2)], [run]]
        )
        return np.asarray(wet_end + np.copysign(places, end - wet_end))

    def _candidate_rows(self, level: float) -> Floats:
        if isinstance(self._rows, np.ndarray):
            return self._rows
        bottom, top, inset = self._low[2], self._high[2], self._inset[2]
        wet, dry = _CANDIDATES * (WET_ROWS - 1) + 1, _CANDIDATES * _DRY_ROWS
        if self._rows is not None:
            dry = max(1, self._rows // 5) * int(level < top)
            wet = self._rows - dry
        rows = np.union1d(
            np.linspace(bottom, level, wet), top - (top - level) * (1 - np.linspace(0, 1, dry + 1)[1:] ** _DRY_POWER)
        )
        if self._rows is None and bottom + 4 * inset < self._keel < level - 4 * inset:
            rows = np.union1d(rows[np.abs(rows - self._keel) > 3 * inset], [self._keel, self._keel + 2 * inset])
        return rows


def _checked(name: str, given: int | Sequence[float] | None) -> int | Floats | None:
    if given is None:
        return None
    if isinstance(given, numbers.Number):
        return whole_number(name, given, 3, MAX_OFFSETS)
    values = real_array(name, given).astype(np.float64)
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all() or (np.diff(values) <= 0).any():
        raise InputError(name + " must be a count, or two or more ascending positions in metres.")
    return values


def _count(given: int | Floats | None, default: int) -> int:
    return len(given) if isinstance(given, np.ndarray) else given or default


def _within(values: Floats, low: float, high: float, inset: float) -> Floats:
    """Move the values that are at either bound just inside it."""
    near = (low - inset <= values) & (values <= high + inset)
    return np.where(near, np.clip(values, low + inset, high - inset), values)


def _without_cracks(breadths: Floats, places: Floats) -> Floats:
    """Fill each single node along the first axis at which a ray slipped through a crack between patches."""
    inner = breadths[1:-1]
    missed = np.nan_to_num(inner) < 0.5 * np.minimum(breadths[2:], breadths[:-2])
    cracks = missed & (places[2:] - places[:-2] < _CRACK * np.ptp(places))[:, None]
    inner[cracks] = 0.5 * (breadths[2:] + breadths[:-2])[cracks]
    return breadths


def _best_rows(x: Floats, z: Floats, breadths: Floats, level: float, keel: float) -> list[int]:
    """Choose the waterlines to keep. Start with a few even ones, and add the one that interpolation misses most."""
    weights = np.gradient(x)

    def miss(low: int, high: int) -> tuple[float, int]:
        heights = z[low : high + 1]
        share = (heights - z[low]) / (z[high] - z[low])
        lines = breadths[:, [low]] * (1 - share) + breadths[:, [high]] * share
        misses = weights @ np.abs(breadths[:, low : high + 1] - lines)
        return float(misses @ np.gradient(heights)), low + int(misses.argmax())

    def refined(rows: list[int], count: int) -> list[int]:
        gaps = {gap: miss(*gap) for gap in itertools.pairwise(rows)}
        while gaps and len(rows) < count:
            low, high = max(gaps, key=gaps.__getitem__)
            _, row = gaps.pop((low, high))
            if low < row < high:
                rows.append(row)
                gaps |= {gap: miss(*gap) for gap in ((low, row), (row, high))}
        return rows

    water, keel_row = (int(np.abs(z - height).argmin()) for height in (level, min(keel, level)))
    kept: set[int] = set()
    for first, last, count in ((0, water, WET_ROWS), (water, len(z) - 1, _DRY_ROWS + 1)):
        rows = sorted({*np.linspace(first, last, count // 3).round().astype(int).tolist(), max(first, keel_row)})
        kept.update(refined(rows, count))
    # A deck's edge draws most dry rows, and would leave a shallow forefoot as a staircase for sinkage and trim to wet.
    above = sorted(row for row in kept if row >= water)
    near = above[: int(np.searchsorted(z[above], level + _OFTEN_WET * (level - z[0]))) + 1]
    return sorted(kept.union(refined(near, len(near) + _OFTEN_WET_ROWS)))
