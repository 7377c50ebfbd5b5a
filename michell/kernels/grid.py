"""A grid of offsets: whether it is sound, and where it ends."""

import math
from typing import TypeAlias

import numpy as np

from michell.base.checks import Floats
from michell.kernels.compiler import inline, kernel
from michell.kernels.tracing import fills_box
from michell.kernels.transom import Size, may_have_face

Joints: TypeAlias = tuple[int, int, int, int, int]
"""The stations that bound the stern, the two ends of the keel and the bow, and that at the transom's foot or 0."""

_FEWEST_BEYOND = 4


@inline
def _ascends(values: Floats, limit: float) -> bool:
    sound = -limit <= values[0] and values[len(values) - 1] <= limit
    for index in range(len(values) - 1):
        sound &= values[index] < values[index + 1]
    return bool(sound)


@kernel
def is_sound(x: Floats, z: Floats, offsets: Floats, limit: float) -> bool:
    """Tell whether the axes ascend, all values are in range, and something is under water."""
    faults = 0
    for station in range(len(x)):
        for row in range(len(z)):
            faults += not ((offsets[station, row] >= 0.0) & (offsets[station, row] <= limit))
    if faults or not (_ascends(x, limit) and _ascends(z, limit)):
        return False
    for row in range(len(z) - 1):
        for station in range(len(x)):
            if z[row] < 0.0 and offsets[station, row] + offsets[station, row + 1] > 0.0:
                return True
    return False


@inline
def top_row(z: Floats) -> int:
    """Return the first waterline at or above z = 0, or the highest."""
    top = 1
    while top < len(z) - 1 and z[top] < 0.0:
        top += 1
    return top


@inline
def bounds(offsets: Floats, top: int) -> tuple[int, int, int, int]:
    """Return the first and last station, and the lowest and highest waterline, that have breadth up to `top`."""
    # Search inwards from each side of the grid, which seldom takes more than a step or two.
    aftmost, foremost, lowest, highest = len(offsets), -1, top, 0
    for station in range(len(offsets)):
        low, high = 0, top
        while low <= top and offsets[station, low] == 0.0:
            low += 1
        while high > low and offsets[station, high] == 0.0:
            high -= 1
        if low <= top:
            aftmost, foremost = min(aftmost, station), station
            lowest, highest = min(lowest, low), max(highest, high)
    return aftmost, foremost, lowest, highest


@inline
def row_maxima(offsets: Floats, maxima: Floats) -> None:
    """Raise `maxima` to each waterline's greatest half-breadth."""
    for station in range(len(offsets)):
        for row in range(len(maxima)):
            maxima[row] = offsets[station, row] if offsets[station, row] > maxima[row] else maxima[row]


@kernel
def survey(x: Floats, z: Floats, offsets: Floats) -> tuple[Joints, int, Size, Floats, Floats, bool]:
    """Return a hull's joints, its first station with breadth, its size, a profile, breadths and `is_plain`.

    A plain hull fills its bounding box and clearly has no transom. It needs no tracing, so the profile is the box,
    and the breadths are NaN, which serves as its faces. Otherwise they are each waterline's greatest half-breadth,
    and the profile has no points, unless the hull fills its box from the first station on.
    """
    aftmost, foremost, lowest, highest = bounds(offsets, len(z) - 1)
    heel, toe, last = aftmost, foremost, len(x) - 1
    while offsets[heel, lowest] == 0.0:
        heel += 1
    while offsets[toe, lowest] == 0.0:
        toe -= 1
    stern, bow, above = max(aftmost - 1, 0), min(foremost + 1, last), min(lowest + 1, len(z) - 1)
    heel, toe = max(heel - 1, stern), min(toe + 1, bow)
    # Unless the hull ends upright there, a joint must leave enough stations for parabolas beyond it.
    heel = stern if heel - stern < _FEWEST_BEYOND and offsets[heel, above] > 0.0 else heel
    toe = bow if bow - toe < _FEWEST_BEYOND and offsets[toe, above] > 0.0 else toe

    top, broadest, greatest = top_row(z), np.zeros(len(z)), 0.0
    row_maxima(offsets, broadest)
    for row in range(top + 1):
        greatest = max(greatest, broadest[row])
    keel, deck = z[max(lowest - 1, 0)], z[min(highest + 1, len(z) - 1)]
    size = x[bow] - x[aftmost], greatest, min(z[top], 0.0) - keel

    is_box = fills_box(x, z, offsets, (aftmost, foremost, lowest, highest))
    is_plain = is_box and not may_have_face(x, offsets, aftmost, size[0], broadest)
    profile = np.empty((6 if is_plain or (is_box and aftmost == 0) else 0, 2))
    for corner in range(len(profile)):
        profile[corner, 0] = math.nan if corner == 5 else x[bow] if 0 < corner < 3 else x[stern]
        profile[corner, 1] = math.nan if corner == 5 else deck if 1 < corner < 4 else keel
    for row in range(len(z) if is_plain else 0):
        broadest[row] = math.nan
    return (stern, heel, toe, bow, 0), aftmost, size, profile, broadest, is_plain


@kernel
def foot_station(x: Floats, offsets: Floats, faces: Floats) -> int:
    """Return the station at a transom's foot, or 0 if there is none or the hull goes on astern of it lower down."""
    lowest = 0
    while lowest < len(faces) - 1 and math.isnan(faces[lowest]):
        lowest += 1
    station = 0
    while x[station] < faces[lowest]:
        for row in range(lowest):
            if offsets[station, row] > 0.0:
                return 0
        station += 1
    return station
