"""Finding a transom's face in a grid of offsets.

A face is where waterlines gain their breadth far more steeply than they do just ahead, one above another. An
elliptical stern does so up to 3 times as steeply, and the frigate DTMB 5415 19 times. Only ratios of breadths are
used, so scaling the beam never moves the face. A face at which the whole hull ends counts however narrow it is, so
that a transom fades with its breadth. Breadth at the first station is always such a face.
"""

import math
from typing import TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel

Size: TypeAlias = tuple[float, float, float]
"""A hull's length overall, and its greatest half-breadth and its depth under water."""

# A waterline shows a face clearly at the second ratio. From the first, it may carry on one that others show.
_HINT, _CLEAR = 3.2, 5.0
# As shares of the length: the longest interval that can hide a face, and the most that a face can span,
# the longest appendage that can lie astern of one, and the part of the hull in which a waterline must end.
LONGEST_GAP, _LONGEST_FACE, _LONGEST_APPENDAGE, _AFTERBODY = 0.12, 0.03, 0.15, 1 / 3
# A face that spans stations must be this steep, in greatest half-breadths per length. Wigley's ends have 4.
_STEEP = 10.0
# A surface that leans further from the vertical than this (dx/dz) is the bottom, not the face.
_MAX_RAKE = 1.2
# The edge of a cambered face may wander by this share of the length from one waterline to the next.
_WANDERING = 0.005
# Where the hull goes on astern, less than this share of the beam, over this share of the draft, is a skeg or noise.
_LEAST_BREADTH, _LEAST_HEIGHT = 0.08, 0.025
# Less than this share of the beam is the rounding error of a formula that ends in a point.
_ROUNDING = 1e-12
# A fair keel rises at most this many times as steeply as it does just ahead.
_FAIR_KEEL = 2.0
# An appendage keeps this share of its breadth from its top down to where it hangs free.
_SAME_BREADTH = 0.9
# Noise can show a narrow face on a waterline or two, but hardly on this many.
_FEWEST_ROWS = 3
# The lowest part of a face is too narrow to tell from the bottom. It is at most this share of the draft.
_HIGHEST_FOOT = 0.15


@inline
def _is_detached(x: Floats, offsets: Floats, station: int, row: int, length: float) -> bool:
    """Tell whether a waterline closes again soon ahead of a station, as that of a rudder does."""
    ahead = station + 1
    while ahead < len(x) - 1 and x[ahead] - x[station] <= _LONGEST_APPENDAGE * length:
        if offsets[ahead, row] == 0.0:
            return True
        ahead += 1
    return False


@inline
def _abrupt_rise(x: Floats, offsets: Floats, row: int, stern: int, length: float, broadest: float) -> tuple[int, int]:
    """Return the station just ahead of a face on one waterline, or -1.

    Also return the station at which that face begins if it shows clearly, or else -1.
    """
    first = stern
    while first < len(x) - 1 and offsets[first, row] == 0.0:
        first += 1
    if x[first] - x[stern] > _AFTERBODY * length:
        return -1, -1
    found = begins = 0 if first == 0 else -1
    start = max(first - 1, 0)  # Where the steep part begins.
    for station in range(max(first, 1), len(x) - 1):
        if x[station] - x[first] > _LONGEST_APPENDAGE * length:
            break
        breadth, far = offsets[station, row], min(station + 3, len(x) - 1)
        jump, gap = breadth - offsets[station - 1, row], x[station] - x[station - 1]
        if station == first:
            # A dry station far astern says nothing of how steep the face is.
            gap = min(gap, 2.0 * (x[far] - x[station]) / (far - station))
        if gap > LONGEST_GAP * length if station == first else jump * length < _STEEP * broadest * gap:
            start = station
        elif breadth >= 2.0 * offsets[start, row] and x[station] - x[start + 1] <= _LONGEST_FACE * length:
            # Noise can level one interval, but hardly three.
            slope_ahead = 0.0
            for ahead in range(station, far):
                rise = abs(offsets[ahead + 1, row] - offsets[ahead, row])
                slope_ahead = max(slope_ahead, rise / (x[ahead + 1] - x[ahead]))
            if jump > (_HINT if begins < 0 else _CLEAR) * slope_ahead * gap:
                found, begins = station, start + 1 if jump > _CLEAR * slope_ahead * gap else -1
    return (-1, -1) if found > 0 and _is_detached(x, offsets, found, row, length) else (found, begins)


@inline
def _keel_row(offsets: Floats, station: int) -> int:
    """Return a station's lowest waterline with breadth, or the number of waterlines if it has none."""
    row = 0
    while row < offsets.shape[1] and offsets[station, row] == 0.0:
        row += 1
    return row


@inline
def _ends_on_counter(x: Floats, z: Floats, offsets: Floats, station: int, row: int) -> bool:
    """Tell whether a waterline ends astern of a station only because a flat, fair bottom rises through it."""
    far = min(station + 2, len(x) - 1)
    astern, here, ahead = _keel_row(offsets, station - 1), _keel_row(offsets, station), _keel_row(offsets, far)
    if not row < astern < len(z) or ahead >= here:
        return False
    slope = (z[astern] - z[here]) / (x[station] - x[station - 1])
    return bool(_MAX_RAKE * slope < 1.0 and slope * (x[far] - x[station]) <= _FAIR_KEEL * (z[here] - z[ahead]))


@inline
def _is_appendage(x: Floats, offsets: Floats, station: int, row: int, length: float) -> bool:
    """Tell whether a waterline's rise is the top of a rudder or a bracket, which hangs free lower down."""
    least = _SAME_BREADTH * offsets[station, row]
    for lower in range(row - 1, -1, -1):
        if offsets[station, lower] < least or offsets[station - 1, lower] > offsets[station - 1, row]:
            return False
        if _is_detached(x, offsets, station, lower, length):
            return True
    return False


@inline
def may_have_face(x: Floats, offsets: Floats, stern: int, length: float, broadest: Floats) -> bool:
    """Tell quickly whether a face could show on any waterline, where all of them start at the station `stern`."""
    if stern == 0 or stern > len(x) - 2:
        return True
    gap, ahead, steep = x[stern] - x[stern - 1], x[stern + 1] - x[stern], False
    far = min(stern + 3, len(x) - 1)
    gap = min(gap, 2.0 * (x[far] - x[stern]) / (far - stern))
    for row in range(len(broadest)):
        steep |= offsets[stern, row] * ahead > _HINT * gap * abs(offsets[stern + 1, row] - offsets[stern, row])
    station = stern + 1
    while station < len(x) - 1 and x[station] - x[stern] <= _LONGEST_APPENDAGE * length:
        least = _STEEP * (x[station] - x[station - 1]) / length
        for row in range(len(broadest)):
            steep |= offsets[station, row] - offsets[station - 1, row] > least * broadest[row]
        station += 1
    return steep


@inline
def _height(z: Floats, low: int, high: int) -> float:
    """The height that the waterlines from `low` to `high` stand for."""
    return float(0.5 * (z[min(high + 1, len(z) - 1)] + z[high] - z[low] - z[max(low - 1, 0)]))


@inline
def _last_alike(stations: Integers, row: int, direction: int) -> int:
    """Follow the waterlines that share a station."""
    while 0 <= row + direction < len(stations) and stations[row + direction] == stations[row]:
        row += direction
    return row


@inline
def _is_upright(x: Floats, z: Floats, offsets: Floats, rises: Integers, low: int, high: int) -> bool:
    """Tell a face from one step of a flat, rising bottom, whose waterlines end just as abruptly."""
    station, reach = rises[low], _MAX_RAKE * _height(z, low, high)
    if station == 0:
        return True
    gap = x[station] - x[station - 1]
    for row in (low - 1, high + 1):
        if 0 <= row < len(z) and rises[row] >= 0 and abs(x[rises[row]] - x[station]) <= reach:
            return True
    if low == high < len(z) - 1:
        return False
    # On a coarse grid, a shallow face shows only in that the sections grow much less ahead of it.
    far = min(station + 3, len(x) - 1)
    face = growth = 0.0
    for row in range(high + 1):
        height = _height(z, row, row)
        growth += height * max(offsets[far, row] - offsets[station, row], 0.0)
        face += height * (offsets[station, row] - offsets[station - 1, row]) * (row >= low)
    return bool(gap <= reach or face * (far - station) > 2.0 * growth)


@inline
def _take_upright(x: Floats, z: Floats, offsets: Floats, stations: Integers, face: Integers) -> None:
    """Accept the waterlines whose rise is upright, and their neighbours that carry it on."""
    low = 0
    while low < len(z):
        high = _last_alike(stations, low, 1)
        if stations[low] >= 0 and _is_upright(x, z, offsets, stations, low, high):
            first, last = low, high
            for row, inner in ((low - 1, low), (high + 1, high)):
                if 0 <= row < len(z) and stations[row] >= 0:
                    aft, forward = min(stations[row], stations[low]), max(stations[row], stations[low])
                    if x[forward] - x[aft + 1] <= _MAX_RAKE * abs(z[row] - z[inner]):
                        end = _last_alike(stations, row, row - inner)
                        first, last = min(first, end), max(last, end)
            for row in range(first, last + 1):
                face[row] = stations[row]
        low = high + 1


@inline
def _are_joined(x: Floats, z: Floats, face: Integers, row: int, length: float) -> bool:
    """Tell whether a waterline's face carries on that of the one below, and is not a rudder's edge or the like."""
    aft, forward = min(face[row], face[row - 1]), max(face[row], face[row - 1])
    return bool(aft >= 0 and x[forward] - x[aft + 1] <= _MAX_RAKE * (z[row] - z[row - 1]) + _WANDERING * length)


@inline
def _aft_end(offsets: Floats, station: int, row: int) -> int:
    """Follow a waterline aft to its last station with breadth."""
    while station > 0 and offsets[station - 1, row] > 0.0:
        station -= 1
    return station


@inline
def _lasting_breadth(x: Floats, offsets: Floats, station: int, row: int, length: float) -> float:
    """Return the half-breadth that a waterline keeps ahead of a station, past any shaft bracket or thruster."""
    least, ahead = offsets[station, row], station + 1
    while ahead < len(x) - 1 and x[ahead] - x[station] <= _LONGEST_APPENDAGE * length:
        least, ahead = min(least, offsets[ahead, row]), ahead + 1
    return float(least)


@inline
def _is_transom(
    x: Floats, z: Floats, offsets: Floats, face: Integers, begins: Integers, rows: range, size: Size, least: float
) -> bool:
    """Tell whether a face is large enough, and is neither a deckhouse's on the hull nor a step under it.

    It must have the share `least` of the beam. If that is small, it must be more than noise, with nothing astern.
    """
    length, broadest, draft = size
    height = plumb = widest = 0.0
    lowest, highest, ahead = rows.stop, rows.start, 0
    for row in rows:
        breadth = offsets[face[row], row]
        widest = max(widest, breadth)
        if begins[row] >= 0 and breadth >= least * broadest:
            height += _height(z, row, row)
            lowest, highest, ahead = min(lowest, row), row, ahead + (begins[row] > 0)
            plumb += _height(z, row, row) * (begins[row] == begins[lowest])
    if height < _LEAST_HEIGHT * draft:
        return False
    # The shoulder of a cone is an upright edge too, but the surface astern of it leans.
    aft, forward = min(begins[lowest], begins[highest]), max(begins[lowest], begins[highest])
    if least < _LEAST_BREADTH and (ahead < _FEWEST_ROWS or (aft > 0 and _keel_row(offsets, aft - 1) < len(z))):
        return False
    leans = plumb < 0.5 * height and x[forward] - x[aft + 1] > _MAX_RAKE * (z[highest] - z[lowest])
    end, top = _aft_end(offsets, face[rows.start], rows.start), face[rows.stop - 1]
    on_hull = rows.start > 0 and end > 0 and offsets[end - 1, rows.start - 1] > 0.25 * widest
    # Under water, most of the section ends at a transom, and what goes on astern of it is short.
    # Where much of the section is an appendage that ends again, even a little hull astern of it shows a step.
    section = lasting = astern = reach = 0.0
    station = max(top, face[rows.start])
    for row in range(len(z) if aft > 0 and z[rows.start] <= 0.0 else 0):
        if z[row] <= 0.0:
            section += _height(z, row, row) * offsets[station, row]
            lasting += _height(z, row, row) * _lasting_breadth(x, offsets, station, row, length)
            astern += _height(z, row, row) * offsets[aft - 1, row]
            reach = max(reach, x[top] - x[_aft_end(offsets, top, row)])
    under_hull = astern > (0.5 if section < 1.5 * lasting else 0.1) * lasting or reach > _LONGEST_APPENDAGE * length
    return not (leans or on_hull or under_hull)


@inline
def _carry_down(x: Floats, z: Floats, offsets: Floats, face: Integers, top: int, draft: float) -> None:
    """Carry a face down from its waterline `top` to the keel, unless a sternpost lies between them."""
    station, low = face[top], top
    while low > 0 and face[low - 1] < 0 and offsets[station, low - 1] > 0.0:
        low -= 1
        if _aft_end(offsets, station, low) < _aft_end(offsets, station, top):
            return
    if z[max(top - 1, low)] - z[low] <= min(x[min(station + 1, len(x) - 1)] - x[station], _HIGHEST_FOOT * draft):
        for row in range(low, top):
            face[row] = station


@inline
def _pass_ledges(x: Floats, z: Floats, offsets: Floats, face: Integers, length: float) -> None:
    """Carry a face up through a platform that reaches astern of it."""
    below = -1
    for row in range(len(z)):
        if below >= 0:
            station = face[below]
            breadth = offsets[station, row]
            end = _aft_end(offsets, station, row) if face[row] < 0 else face[row]
            sticks_out = end < station and x[station] - x[end + 1] > _MAX_RAKE * (z[row] - z[below])
            is_short = x[station] - x[end] <= _LONGEST_APPENDAGE * length
            if sticks_out and is_short and 0.0 < breadth <= 2.0 * offsets[station, below]:
                face[row] = station
                continue
        below = row if face[row] >= 0 else -1


@inline
def _keep_transoms(
    x: Floats, z: Floats, offsets: Floats, face: Integers, begins: Integers, size: Size, least: float
) -> int:
    """Drop each face that is no transom. Return the foremost station of those that are kept, or -1."""
    length, _, draft = size
    low, foremost = 0, -1
    while low < len(z):
        stop = low + 1
        while stop < len(z) and _are_joined(x, z, face, stop, length):
            stop += 1
        if face[low] >= 0 and _is_transom(x, z, offsets, face, begins, range(low, stop), size, least):
            _carry_down(x, z, offsets, face, low, draft)
            for row in range(low, stop):
                foremost = max(foremost, face[row])
        else:
            for row in range(low, stop):
                face[row] = -1
        low = stop
    return foremost


@kernel
def find_faces(x: Floats, z: Floats, offsets: Floats, stern: int, broadest: Floats, size: Size) -> Floats:
    """Return for each waterline the x of the station just ahead of the transom's face, or NaN.

    `stern` is the first station with breadth, and `broadest` holds each waterline's greatest half-breadth.
    """
    length, greatest, _ = size
    rises, begins, face = np.empty(len(z), np.int64), np.empty(len(z), np.int64), np.empty(len(z), np.int64)
    for row in range(len(z)):
        rises[row], begins[row] = _abrupt_rise(x, offsets, row, stern, length, broadest[row])
        station = rises[row]
        if station > 0 and (
            _ends_on_counter(x, z, offsets, station, row) or _is_appendage(x, offsets, station, row, length)
        ):
            rises[row] = begins[row] = -1
    # Beside a broad face, a narrow one is the edge of a skeg or a rudder.
    foremost = -1
    for least in (_LEAST_BREADTH, _ROUNDING):
        if foremost < 0:
            for row in range(len(z)):
                face[row] = -1
            _take_upright(x, z, offsets, rises, face)
            foremost = _keep_transoms(x, z, offsets, face, begins, size, least)
    _pass_ledges(x, z, offsets, face, length)
    faces = np.empty(len(z))
    for row in range(len(z)):
        station = 0 if foremost <= 0 and offsets[0, row] > _ROUNDING * greatest else face[row]
        faces[row] = x[station] if station >= 0 else math.nan
    return faces
