"""Refine a coarse table of offsets as a designer would fair it.

Sections are faired first and lengthwise lines second, each by cubics through the given offsets. A slope is that of the
parabola through three offsets, limited so that no curve overshoots (Hyman, 1983). Unlike scipy's PCHIP, that is exact
for a parabola, and it allows two slopes at one offset, which is what keeps a knuckle.
"""

import dataclasses
import itertools

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats
from michell.base.limits import MAX_OFFSETS
from michell.files.offsets.contents import Offsets
from michell.files.offsets.floating import keel_height, submerged, with_profile
from michell.geometry.hull import outline_of

# A table with fewer lines than these is coarse.
_FINE_STATIONS = 61
_FINE_WATERLINES = 16
# Fewer offsets than this outline a polygon, not a curve.
FEWEST_OFFSETS = 4
_LENGTH_STEPS = 120
_HEIGHT_STEPS = 80
# Slopes this close, relatively, are one straight line.
_STRAIGHT = 0.005

# Near the keel, a half-breadth to some power is a parabola in height: 1 for a V or a parabola, 2 for an ellipse.
_POWERS = np.linspace(1, 2, 11)
_POINTS = np.linspace(0, 1, 41)
_FLATTEST = 0.1
# An ellipse does not close on the keel if its half-breadth squared there is this share of that one waterline higher.
_OPEN_ELLIPSE = 0.25


def is_coarse(offsets: Offsets) -> bool:
    """Tell whether straight lines between the offsets would visibly miss the hull's true curves."""
    stations, waterlines = offsets.half_breadths.shape
    return bool(stations > FEWEST_OFFSETS and (stations < _FINE_STATIONS or waterlines < _FINE_WATERLINES))


def faired(offsets: Offsets) -> Offsets:
    """Return a finer grid that holds every given offset, and keeps knuckles, flats and transoms."""
    x, z, breadths = offsets.stations, offsets.heights, offsets.half_breadths
    if not breadths.any():
        return offsets
    blunt = _blunt_steps(offsets)
    # The table does not say where in its interval a face stands, and smaller steps would make a slope of it.
    stations = _subdivided(x, _LENGTH_STEPS, keep=blunt)
    heights = _subdivided(z, _HEIGHT_STEPS, keep=np.zeros(len(z) - 1, bool))
    if len(stations) * len(heights) > MAX_OFFSETS:
        return offsets
    sections = _curves(z, breadths.T, heights, np.zeros((len(z) - 1, len(x)), bool)).T
    sections = with_keel(z, breadths, heights, sections)
    fine = _lengthwise(x, heights, sections, stations, blunt[:, None])
    keel = keel_height(offsets)
    return with_profile(
        dataclasses.replace(offsets, stations=stations, heights=heights, half_breadths=fine, keel=keel, profile=None)
    )


def lofted(x: Floats, heights: Floats, breadths: Floats, *, fair: bool) -> Offsets:
    """Return the grid of a hard-chine hull, whose sections are straight between its keel, chines and sheer.

    `heights` and `breadths` have a row for each station, and a column for each of those curves from the keel up.
    """
    whole = np.zeros(len(x) - 1, bool)
    stations = _subdivided(x, _LENGTH_STEPS, keep=whole)

    def along(values: Floats) -> Floats:
        if fair:
            return _curves(x, values, stations, whole[:, None])
        return np.column_stack([np.interp(stations, x, column) for column in values.T])

    z, y = along(heights), along(breadths)
    # A level chine gets a waterline of its own.
    knots = np.unique([z.min(), z.max(), *z[0, np.ptp(z, axis=0) == 0]])
    levels = _subdivided(knots, 2 * _HEIGHT_STEPS, keep=np.zeros(len(knots) - 1, bool))
    grid = np.zeros((len(stations), len(levels)))
    for (low, inner), (high, outer) in itertools.pairwise(zip(z.T[..., None], y.T[..., None], strict=True)):
        share = np.divide(levels - low, high - low, out=np.ones_like(grid), where=np.abs(high - low) > 1e-12)
        crossed = (np.minimum(low, high) <= levels) & (levels <= np.maximum(low, high))
        grid = np.maximum(grid, np.where(crossed, inner + (outer - inner) * share, 0))
    if not grid.any():
        return Offsets(stations, levels, grid)
    middle = np.abs(stations - (x[0] + x[-1]) / 2) <= np.ptp(x) / 6
    return with_profile(Offsets(stations, levels, grid, keel=float(z[middle].min())))


def _lengthwise(x: Floats, heights: Floats, sections: Floats, stations: Floats, blunt: NDArray[np.bool_]) -> Floats:
    """Fair the hull lengthwise, along lines that rise with the keel as planks do.

    Fairing along level waterlines would leave a step in a rising keel at every station.
    """
    bottoms = section_bottoms(x, heights, sections)
    keel = bottoms.min() + _curves(x, (bottoms - bottoms.min())[:, None], stations, blunt)[:, 0]
    planks, top = heights[heights >= bottoms.min()], heights[-1]

    def lifted(bottom: float) -> Floats:
        return np.asarray(planks + (bottom - planks[0]) * (top - planks) / (top - planks[0]))

    coarse = np.array([np.interp(lifted(low), heights, row) for low, row in zip(bottoms, sections, strict=True)])
    on_face = blunt & (np.abs(np.diff(coarse, axis=0)) > np.minimum(coarse[1:], coarse[:-1]))
    along = _curves(x, coarse, stations, on_face)
    fine = np.array([np.interp(heights, lifted(low), row, left=0) for low, row in zip(keel, along, strict=True)])
    fine[np.searchsorted(stations, x)] = sections
    return fine


def _subdivided(axis: Floats, steps: int, keep: NDArray[np.bool_]) -> Floats:
    """Split an axis into about `steps` intervals, keeping its own points. Intervals marked in `keep` stay whole."""
    parts = np.maximum(np.ceil(np.diff(axis) / np.ptp(axis) * steps - 1e-3), 1).astype(int)
    parts[keep] = 1
    pieces = map(lambda low, high, count: np.linspace(low, high, count + 1), axis[:-1], axis[1:], parts)
    return np.unique(np.concatenate(list(pieces)))


def _blunt_steps(offsets: Offsets) -> NDArray[np.bool_]:
    """Mark each interval between stations that holds a face like a transom. Either end may prove to be the stern."""
    blunt = np.zeros(len(offsets.stations) - 1, bool)
    for sense in (1, -1):
        x, breadths = sense * offsets.stations[::sense], offsets.half_breadths[::sense]
        stations = outline_of(submerged(Offsets(x, offsets.heights, breadths))[0]).face_stations()
        blunt[::sense][stations[stations > 0] - 1] = True
    return blunt


def _curves(nodes: Floats, values: Floats, points: Floats, faces: NDArray[np.bool_]) -> Floats:
    """Interpolate each column of `values`, given at `nodes`, to `points`. Intervals marked in `faces` stay straight."""
    steps = np.diff(nodes)[:, None]
    chords = np.diff(values, axis=0) / steps
    start, end = _end_slopes(nodes, values, chords, faces)

    index = np.clip(np.searchsorted(nodes, points, side="right") - 1, 0, len(nodes) - 2)
    t = (points - nodes[index])[:, None] / steps[index]
    low, high, start, end = values[index], values[index + 1], start[index], end[index]
    share = t + t * (1 - t) * ((start - 1) * (1 - t) - (end - 1) * t)
    curve = np.clip(low + (high - low) * share, np.minimum(low, high), np.maximum(low, high))
    curve[np.searchsorted(points, nodes)] = values
    return curve


def _end_slopes(nodes: Floats, values: Floats, chords: Floats, faces: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Return the slopes at the start and at the end of each interval, as multiples of the slope of its chord."""
    if len(nodes) < FEWEST_OFFSETS:
        return np.ones_like(chords), np.ones_like(chords)
    before, after = chords[:-1], chords[1:]
    slopes = np.gradient(values, nodes, axis=0, edge_order=2)
    limit = np.where(np.sign(before) == np.sign(after), 3 * np.minimum(np.abs(before), np.abs(after)), 0)
    slopes[1:-1] = np.clip(slopes[1:-1], -limit, limit)
    divisor = np.where(chords == 0, 1, chords)
    with np.errstate(over="ignore"):  # A vanishing chord gives an infinite multiple, which is clipped.
        start, end = np.clip(slopes[:-1] / divisor, 0, 3), np.clip(slopes[1:] / divisor, 0, 3)

    # Where the hull begins, or meets a face, the offsets beyond say nothing of its slope: continue as a parabola.
    face_before, face_after = _neighbours(faces)
    opens, closes = (values[:-1] == 0) & (chords > 0), (values[1:] == 0) & (chords < 0)
    start = np.where(opens | face_before, np.clip(2 - end, 0, 3), start)
    end = np.where(closes | face_after, np.clip(2 - start, 0, 3), end)

    in_line = np.abs(after - before) <= _STRAIGHT * np.abs(after)
    straight = np.pad(in_line, ((1, 0), (0, 0))) | np.pad(in_line, ((0, 1), (0, 0)))
    # One step from zero to a straight, flared side is the bottom of a hard chine.
    side_before, side_after = _neighbours(straight & (chords != 0))
    straight |= faces | (opens & side_after) | (closes & side_before)
    return np.where(straight, 1, start), np.where(straight, 1, end)


def _neighbours(flags: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return, for each interval, the flag of the interval before it and the flag of the interval after it."""
    padded = np.pad(flags, ((1, 1), (0, 0)))
    return padded[:-2], padded[2:]


def with_keel(z: Floats, breadths: Floats, heights: Floats, sections: Floats) -> Floats:
    """End each section where a rising keel crosses its station, which is seldom on a waterline of the table.

    Otherwise the section would run on to the waterline below as a thin fin. `sections` are the table's `breadths`,
    refined from the waterlines `z` to `heights`.
    """
    firsts = np.argmax(breadths > 0, axis=1)
    lowest = np.flatnonzero(breadths.any(axis=0))[0]
    deepest = np.flatnonzero(breadths[:, lowest])
    # The deepest section does reach the waterline below it, and so shows how round this hull's sections are.
    power = 1.0
    if 0 < lowest < len(z) - 1:
        gaps = [min(np.sum(_extrapolated(z, breadths[i], lowest, p) == 0) for i in deepest) for p in _POWERS]
        power = max((p for p, gap in zip(_POWERS, gaps, strict=True) if gap <= 1), default=1.0)
        # If even a straight line stops short of it, the sections are hollow.
        firsts = np.where((firsts == lowest) & (gaps[0] > 1), 0, firsts)
    sections = sections.copy()
    for i, j in enumerate(firsts):
        if not 0 < j < len(z) - 1:
            continue
        foot = _extrapolated(z, breadths[i], j, power)
        share = np.clip((heights[heights < z[j]] - z[j - 1]) / (z[j] - z[j - 1]), 0, 1)
        if foot[1] == 0:
            sections[i, : len(share)] = np.interp(share, _POINTS, foot)
        elif j == lowest and power == _POWERS[-1] and _is_curved(z[j:], breadths[i, j:]):
            # Fuller than an ellipse: a flat floor, as a power of the height draws it, or one with deadrise, as
            # the parabola does. The table cannot tell which, so the section is drawn halfway between them.
            exponent = np.clip((1 - foot[-2] / foot[-1]) / _POINTS[1], _FLATTEST, None)
            sections[i, : len(share)] += np.maximum(foot[-1] * share**exponent - sections[i, : len(share)], 0) / 2
            # But where the ellipse through the offsets closes on the keel, the table does tell.
            elliptic = max(1 - (foot[0] / foot[-1]) ** 2 / _OPEN_ELLIPSE, 0)
            closed = np.sqrt(np.interp(share, _POINTS, np.maximum(foot**2 - foot[0] ** 2 * (1 - _POINTS), 0)))
            sections[i, : len(share)] += elliptic * (closed - sections[i, : len(share)])
    return sections


def _is_curved(z: Floats, section: Floats) -> bool:
    """Whether a section bends inwards over its first offsets, as the side above a hard chine does not."""
    slopes = np.diff(section[:3]) / np.diff(z[:3])
    return bool(slopes[0] > 0 and slopes[-1] < 0.8 * slopes[0])


def _extrapolated(z: Floats, section: Floats, first: int, power: float) -> Floats:
    """Extrapolate a section over the step below its `first` offset, with half-breadth ** `power` a parabola in z."""
    nodes, values = z[first : first + 3], section[first : first + 3] ** power
    slopes = np.diff(values) / np.diff(nodes)
    bend = min((slopes[-1] - slopes[0]) / (nodes[-1] - nodes[0]), 0)
    at = z[first - 1] + _POINTS * (z[first] - z[first - 1])
    curve = values[0] + (at - nodes[0]) * (slopes[0] + bend * (at - nodes[1]))
    return np.asarray(np.clip(curve, 0, values[0]) ** (1 / power))


def section_bottoms(x: Floats, heights: Floats, sections: Floats) -> Floats:
    """Return the lowest z of each section. Beyond the last section at either end, a rising keel goes on rising."""
    occupied = np.flatnonzero(sections.any(axis=1))
    known = heights[np.maximum(np.argmax(sections[occupied] > 0, axis=1) - 1, 0)]
    bottoms = np.interp(x, x[occupied], known)
    for end, outwards in ((occupied[0], -1), (occupied[-1], 1)):
        if len(occupied) > 2 and 0 <= end + outwards < len(x):
            slope = (bottoms[end] - bottoms[end - outwards]) / (x[end] - x[end - outwards])
            bottoms[end + outwards] += max(slope * (x[end + outwards] - x[end]), 0)
    return np.asarray(np.minimum(bottoms, heights[-2]))
