"""The wetted surface: its extent and its area.

A cell of the grid has an area as seen from ahead, from the side and from below. The offsets give the first and the
last, and the profile gives the second. All three are continuous as the water rises, and so is the area.
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.kernels.compiler import allocator, inline, kernel

# The top layer's share of the depth, and the levels at which it is sampled.
_LAYER, _LEVELS = 0.04, 8


@inline
def reach(profile: Floats, axis: int, low: float, high: float) -> tuple[float, float]:
    """Do the work of `reach_within`, for other kernels."""
    least, most = math.inf, -math.inf
    for index in range(len(profile) - 1):
        start, end = profile[index, 1 - axis], profile[index + 1, 1 - axis]
        if (start < high or end < high) and (start > low or end > low) and not math.isnan(start + end):
            first, second = profile[index, axis], profile[index + 1, axis]
            slope = (second - first) / (end - start) if end != start else 0.0
            first += slope * (min(max(start, low), high) - start)
            second += slope * (min(max(end, low), high) - end)
            least, most = min(least, first, second), max(most, first, second)
    return least, most


@kernel
def reach_within(profile: Floats, axis: int, low: float, high: float) -> tuple[float, float]:
    """Return the range on one axis of the profile between two bounds on the other, or else (inf, -inf)."""
    return reach(profile, axis, low, high)


@inline
def wet_ends(profile: Floats, x: Floats) -> tuple[float, float, float, float]:
    """Return the x of the wet stern and bow, and their means over the water's top layer.

    The means change gently where a flat counter meets the water. If no part of the profile is wet, all are the ends
    of the stations `x`, whose straight lines pass a little outside it.
    """
    layer, stern, bow = _LAYER * reach(profile, 1, -math.inf, math.inf)[0], x[0], x[len(x) - 1]
    if layer >= 0.0:
        return stern, bow, stern, bow
    aft = forward = 0.0
    for level in range(_LEVELS):
        least, most = reach(profile, 0, -math.inf, layer * level / _LEVELS)
        if level == 0:
            stern, bow = least, most
        aft, forward = aft + (least - stern), forward + (most - bow)
    return stern, bow, stern + aft / _LEVELS, bow + forward / _LEVELS


@inline
def _interval(axis: Floats, value: float, guess: int) -> int:
    """Return the interval that holds a value, or the nearest. The guess is seldom far off."""
    while guess > 0 and axis[guess] > value:
        guess -= 1
    while guess < len(axis) - 2 and axis[guess + 1] <= value:
        guess += 1
    return guess


@inline
def _add_side(x: Floats, ends: tuple[float, float], rise: float, row: int, guess: int, changes: Floats) -> int:
    """Add a straight piece of the profile within one strip. The hull lies astern of a piece that rises."""
    aft, forward = min(ends[0], ends[1]), max(ends[0], ends[1])
    first = _interval(x, aft, guess)
    last = _interval(x, forward, first)
    earlier = 1.0
    for station in range(first, last + 1):
        # The mean share of this cell's width that lies astern of the piece.
        start, end = x[station], x[station + 1]
        low, high = min(max(aft, start), end), min(max(forward, start), end)
        share = (low - start) / (end - start)
        if high > low:
            share += (high - low) / (end - start) * (forward - 0.5 * (low + high)) / (forward - aft)
        changes[station, row] += rise * (share - earlier)
        earlier = share
    changes[last + 1, row] -= rise * earlier
    return last


@kernel
def cell_cover(x: Floats, z: Floats, profile: Floats, faces: Floats) -> Floats:
    """Return (stations, strips): the mean height of each cell within the profile, and ahead of the transom.

    That is Green's integral along the profile. The last station starts no cell, so its row holds each strip's face.
    """
    heights = np.zeros((len(x), len(z) - 1))
    station = row = 0
    for index in range(len(profile) - 1):
        x0, z0, x1, z1 = profile[index, 0], profile[index, 1], profile[index + 1, 0], profile[index + 1, 1]
        if not abs(z1 - z0) > 0.0:
            continue
        bottom, top, lean = max(min(z0, z1), z[0]), min(max(z0, z1), z[len(z) - 1]), (x1 - x0) / (z1 - z0)
        while bottom < top:
            row = _interval(z, bottom, row)
            upper = min(top, z[row + 1])
            ends = x0 + lean * (bottom - z0), x0 + lean * (upper - z0)
            station = _add_side(x, ends, math.copysign(upper - bottom, z1 - z0), row, station, heights)
            bottom = upper
    for station in range(1, len(x) - 1):
        section, astern = heights[station], heights[station - 1]
        for row in range(len(section)):
            section[row] += astern[row]
    for row in range(len(z) - 1):
        below, above = faces[row], faces[row + 1]
        face = above if math.isnan(below) else below if math.isnan(above) else 0.5 * (below + above)
        heights[len(x) - 1, row] = face if face > x[0] else x[0]
        station = 0
        while station < len(x) - 1 and x[station] < face:
            kept = max(x[station + 1] - face, 0.0) / (x[station + 1] - x[station])
            heights[station, row] = min(heights[station, row], kept * (z[row + 1] - z[row]))
            station += 1
    return heights


@inline
def _length_ahead(x: Floats, cover: Floats, station: int, row: int) -> float:
    """Return the length of a cell that lies ahead of the transom."""
    aft, forward, face = x[station], x[station + 1], cover[len(cover) - 1, row]
    start = face if face > aft else aft
    return float(forward - start if forward > start else 0.0)


@inline
def _cell_vector(
    x: Floats, z: Floats, offsets: Floats, cover: Floats, station: int, row: int
) -> tuple[float, float, float]:
    """Return a cell's area as seen from ahead, from the side and from below."""
    length, height = _length_ahead(x, cover, station, row), z[row + 1] - z[row]
    aft_low, aft_high = offsets[station, row], offsets[station, row + 1]
    fore_low, fore_high = offsets[station + 1, row], offsets[station + 1, row + 1]
    along = 0.5 * (fore_low + fore_high - aft_low - aft_high) * height
    upward = 0.5 * (aft_high + fore_high - aft_low - fore_low) * length
    return along, cover[station, row] * (x[station + 1] - x[station]), upward


@allocator
def wetted_surface(x: Floats, z: Floats, offsets: Floats, cover: Floats, wet_stern: bool) -> tuple[float, float]:
    """Return the area of both sides, a flat bottom, a submerged flat top and blunt ends, and its centroid's z."""
    strips = np.zeros(len(z) - 1)
    top = len(z) - 1
    bottom = deck = 0.0
    for station in range(len(x) - 1):
        for row in range(top):
            along, side, upward = _cell_vector(x, z, offsets, cover, station, row)
            strips[row] += math.sqrt(along**2 + side**2 + upward**2)
        bottom += _length_ahead(x, cover, station, 0) * (offsets[station, 0] + offsets[station + 1, 0])
        if z[top] < 0.0:
            deck += _length_ahead(x, cover, station, top - 1) * (offsets[station, top] + offsets[station + 1, top])
    area, moment, bow = bottom + deck, bottom * z[0] + deck * z[top], len(x) - 1
    for row in range(top):
        ends = offsets[bow, row] + offsets[bow, row + 1] + wet_stern * (offsets[0, row] + offsets[0, row + 1])
        strip = 2.0 * strips[row] + (z[row + 1] - z[row]) * ends
        area, moment = area + strip, moment + strip * 0.5 * (z[row] + z[row + 1])
    return area, moment / area
