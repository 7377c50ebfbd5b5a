"""Tracing a hull's profile: the edge, seen from starboard, of the nodes of a grid that have breadth.

The edge crosses each line of the grid between a node with breadth and one without. Such a crossing is a row of
(station, waterline, direction), where the directions 0 to 3 lead forward, up, aft and down from the node with breadth.
A loop of crossings runs anticlockwise, and ends with a row of -1.
"""

import math

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel

FORWARD, UP, AFT, DOWN = range(4)

# Designers end a hull on a line of its table. An estimate within this share of a step of that line is on it, and one a
# little further off is drawn towards it. A series of crossings on one line is more likely to be meant so.
_NEAR_ALONE, _NEAR_IN_SERIES = 0.04, 0.15
# A grid of fewer lines is a polygon, whose steps are meant.
_FEWEST_FOR_STAIRS = 9
# The deepest section reaches the waterline below it, unless it closes within this share of the step.
_ALL_BUT_CLOSED = 0.25
# A tread more than this many times as long as the next is a level keel or a plumb stem.
_LONGEST_TREAD = 5


@inline
def _step(direction: int) -> tuple[int, int]:
    return (direction == FORWARD) - (direction == AFT), (direction == UP) - (direction == DOWN)


@inline
def _has_breadth(offsets: Floats, station: int, row: int) -> bool:
    return bool(0 <= station < offsets.shape[0] and 0 <= row < offsets.shape[1] and offsets[station, row] > 0.0)


@inline
def _reaches_line(axis: Floats, index: int, sense: int, first: float, second: float) -> bool:
    """Tell whether a straight line through the last two offsets reaches zero at the next line of the table."""
    step, near = abs(axis[index + sense] - axis[index]), abs(axis[index - sense] - axis[index])
    return bool(first * near >= (1.0 - _NEAR_IN_SERIES) * step * (second - first))


@inline
def fills_box(x: Floats, z: Floats, offsets: Floats, box: tuple[int, int, int, int]) -> bool:
    """Tell whether the profile is the rectangle of lines round a `box` of nodes, as most that optimisers pass are.

    The box is the first and last station, and the lowest and highest waterline, that have breadth.
    """
    aft, forward, low, high = box
    fills = aft < forward and low < high and z[low + 1] <= 0.0
    for station in range(aft, forward + 1 if fills else aft):
        for row in range(np.uint64(low), np.uint64(high + 1)):
            fills &= offsets[station, row] > 0.0
        fills &= low == 0 or _reaches_line(z, low, -1, offsets[station, low], offsets[station, low + 1])
        fills &= high == len(z) - 1 or _reaches_line(z, high, 1, offsets[station, high], offsets[station, high - 1])
    for row in range(low, high + 1 if fills else low):
        fills &= aft == 0 or _reaches_line(x, aft, -1, offsets[aft, row], offsets[aft + 1, row])
        fills &= forward == len(x) - 1 or _reaches_line(x, forward, 1, offsets[forward, row], offsets[forward - 1, row])
    return bool(fills)


@kernel
def crossings(offsets: Floats) -> Integers:
    """Return the loops of crossings."""
    stations, rows = offsets.shape
    undersides = 0
    for station in range(stations):
        undersides += offsets[station, 0] > 0.0
        for row in range(1, rows):
            undersides += (offsets[station, row] > 0.0) & (offsets[station, row - 1] == 0.0)
    found = np.empty((3 * stations * rows + 2 * (stations + rows), 3), np.int64)
    passed = np.zeros((stations, rows), np.bool_)
    count = 0
    for start in range(stations):
        for keel in range(rows if undersides else 0):
            if passed[start, keel] or offsets[start, keel] == 0.0 or _has_breadth(offsets, start, keel - 1):
                continue
            station, row, direction = start, keel, DOWN
            while direction != DOWN or not passed[station, row]:
                found[count, 0], found[count, 1], found[count, 2] = station, row, direction
                count += 1
                if direction == DOWN:
                    passed[station, row] = True
                    undersides -= 1
                outwards, onwards = _step(direction), _step((direction + 1) % 4)
                if not _has_breadth(offsets, station + onwards[0], row + onwards[1]):
                    direction = (direction + 1) % 4
                    continue
                station, row = station + onwards[0], row + onwards[1]
                if _has_breadth(offsets, station + outwards[0], row + outwards[1]):
                    station, row, direction = station + outwards[0], row + outwards[1], (direction + 3) % 4
            found[count, 0] = found[count, 1] = found[count, 2] = -1
            count += 1
    return found[:count]


@inline
def _zero(
    inward: tuple[float, float, float], first: float, second: float, third: float, fourth: float
) -> tuple[float, float]:
    """Carry a parabola through three values outwards. Return how far out it is zero, and how it misses a fourth."""
    near, far, check = inward
    slope = (second - first) / near
    bend = ((third - second) / (far - near) - slope) / far
    slope -= bend * near
    miss = first + check * (slope + bend * check) - fourth
    discriminant = slope * slope - 4.0 * bend * first
    if slope <= 0.0 or discriminant < -0.2 * slope * slope:
        return math.inf, miss
    # A parabola that all but touches zero ends at its vertex.
    return 2.0 * first / (slope + math.sqrt(discriminant)) if discriminant > 0.0 else 0.5 * slope / bend, miss


@inline
def _share(axis: Floats, offsets: Floats, node: tuple[int, int], direction: int, count: int, in_series: bool) -> float:
    """Estimate from `count` offsets how far a line of them reaches beyond `node`, as a share of the step."""
    (station, row), (along, up) = node, _step(direction)
    index, sense = station * abs(along) + row * abs(up), along + up
    last, step = axis[index], abs(axis[index + sense] - axis[index])
    first = offsets[station, row]
    second = offsets[station - along, row - up] if count > 1 else 0.0
    third = offsets[station - 2 * along, row - 2 * up] if count > 2 else 0.0
    if count == 1 and up:
        # A section of one offset is taken to flare as the next one does.
        for other in (max(station - 1, 0), min(station + 1, len(offsets) - 1)):
            if offsets[other, row + up] > 0.0 and offsets[other, row] - offsets[other, row + up] > first:
                return float(first / (offsets[other, row] - offsets[other, row + up]))
    if second <= first:
        return 1.0
    near = abs(axis[index - sense] - last)
    reach = first * near / (second - first)
    # A series of crossings on one line is a level keel or a plumb stem, so the longer estimate stands.
    least = reach if in_series else 0.0
    if third > second and least < step:
        inner = min(count, 4) - 1
        inward = near, abs(axis[index - 2 * sense] - last), abs(axis[index - inner * sense] - last)
        fourth = offsets[station - inner * along, row - inner * up]
        reach, miss = _zero(inward, first, second, third, fourth)
        # At a round end it is the square of the breadth that runs smoothly.
        round_reach, round_miss = _zero(inward, first**2, second**2, third**2, fourth**2)
        if abs(round_miss) < 2.0 * fourth * abs(miss) and count > 3:
            reach = min(reach, round_reach) if round_reach == math.inf else round_reach
    short, near_line = 1.0 - max(reach, least) / step, _NEAR_IN_SERIES if in_series else _NEAR_ALONE
    return 1.0 - min(max(2.5 * (short - near_line), 0.0), max(short, 0.0))


@kernel
def estimated_shares(x: Floats, z: Floats, offsets: Floats, found: Integers, faces: Floats) -> Floats:
    """Estimate how far the hull reaches at each crossing, as a share of the step to the node without breadth."""
    shares = np.zeros(len(found))
    # Where the table has a waterline at z = 0, nothing above it has a say in what lies below.
    wet_rows = len(z)
    for row in range(len(z)):
        if z[row] == 0.0:
            wet_rows = row + 1
    aftmost, foremost = len(x), 0
    for index in range(len(found)):
        station, row, direction = found[index, 0], found[index, 1], found[index, 2]
        if direction < 0:
            continue
        aftmost, foremost = min(aftmost, station), max(foremost, station)
        along, up = _step(direction)
        if not (0 <= station + along < len(x) and 0 <= row + up < len(z)):
            continue
        if direction == AFT and faces[row] == x[station]:
            continue
        if along:
            count = station + 1 if direction == FORWARD else len(x) - station
        else:
            count = row + 1 if direction == UP else (wet_rows if row < wet_rows else len(z)) - row
        in_series = False
        for other in (max(index - 1, 0), index + 1):
            in_series |= (
                other != index and found[other, 2] == direction and (found[other, 1] < wet_rows or row >= wet_rows)
            )
        shares[index] = _share(x if along else z, offsets, (station, row), direction, count, in_series)
    _reach_the_keel(x, found, shares, 0.5 * (x[aftmost] + x[foremost]), (x[foremost] - x[aftmost]) / 6.0)
    if min(len(x), len(z)) >= _FEWEST_FOR_STAIRS:
        _level_stairs(x, z, found, shares)
    return shares


@inline
def _reach_the_keel(x: Floats, found: Integers, shares: Floats, middle: float, half_span: float) -> None:
    """Let the deepest of the sections amidships end on the waterline below it, which is the table's keel."""
    lowest, greatest = 1 << 62, 0.0
    for index in range(len(found)):
        row = found[index, 1]
        if found[index, 2] == DOWN and row <= lowest and abs(x[found[index, 0]] - middle) <= half_span:
            lowest, greatest = row, max(shares[index], greatest if row == lowest else 0.0)
    for index in range(len(found) if _ALL_BUT_CLOSED <= greatest < 1.0 else 0):
        if found[index, 2] == DOWN and found[index, 1] == lowest:
            shares[index] = min(shares[index] / greatest, 1.0)


@inline
def _point(x: Floats, z: Floats, found: Integers, shares: Floats, index: int) -> tuple[float, float]:
    station, row, share = found[index, 0], found[index, 1], shares[index]
    along, up = _step(found[index, 2])
    if share == 0.0:
        return x[station], z[row]
    if along:
        return (1.0 - share) * x[station] + share * x[station + along], z[row]
    return x[station], (1.0 - share) * z[row] + share * z[row + up]


@inline
def _level_stairs(x: Floats, z: Floats, found: Integers, shares: Floats) -> None:
    """Where the nodes form a staircase, draw each tread straight between the risers at its ends.

    A riser crosses the edge at a good angle. A tread all but follows it, so that its own estimates say little.
    """
    first = 1
    while first < len(found) - 1:
        direction, last = found[first, 2], first
        while last < len(found) - 1 and found[last + 1, 2] == direction:
            last += 1
        if (
            direction >= 0
            and (last > first or shares[first] == 1.0)
            and found[first - 1, 2] >= 0
            and found[last + 1, 2] >= 0
        ):
            riser = found[first - 1, 2]
            # The outermost tread of a round end runs both ways from its middle.
            size = (last + 1 - first) // (1 if riser == found[last + 1, 2] else 2)
            before = found[max(first - 2, 0), 2] == direction and size <= _LONGEST_TREAD * _tread(found, first - 2, -1)
            after = found[last + 2, 2] == direction and size <= _LONGEST_TREAD * _tread(found, last + 2, 1)
            water = first
            while water <= last and not (direction % 2 == 0 and z[found[water, 1]] == 0.0):
                water += 1
            if water <= last:  # What lies above z = 0 has no say in what lies below.
                if before:
                    _straighten(x, z, found, shares, first - 1, water)
                if after:
                    _straighten(x, z, found, shares, water, last + 1)
            elif riser == found[last + 1, 2] and (before or after):
                _straighten(x, z, found, shares, first - 1, last + 1)
            elif before and after and (riser + 1) % 4 == direction and last > first:
                _round_off(x, z, found, shares, first - 1, last + 1)
        first = last + 1


@inline
def _tread(found: Integers, start: int, sense: int) -> int:
    """Count the crossings that run on in one direction."""
    end = start
    while 0 <= end + sense < len(found) and found[end + sense, 2] == found[start, 2]:
        end += sense
    return abs(end - start) + 1


@inline
def _straighten(x: Floats, z: Floats, found: Integers, shares: Floats, start: int, end: int) -> None:
    (start_x, start_z), (end_x, end_z) = _point(x, z, found, shares, start), _point(x, z, found, shares, end)
    for index in range(start + 1, end):
        station, row = found[index, 0], found[index, 1]
        along, up = _step(found[index, 2])
        if not (0 <= station + along < len(x) and 0 <= row + up < len(z)) or shares[index] == 0.0:
            continue
        if along:
            edge = start_x + (end_x - start_x) * (z[row] - start_z) / (end_z - start_z)
            share = (edge - x[station]) / (x[station + along] - x[station])
        else:
            edge = start_z + (end_z - start_z) * (x[station] - start_x) / (end_x - start_x)
            share = (edge - z[row]) / (z[row + up] - z[row])
        if 0.0 < share < 1.0:
            shares[index] = share


@inline
def _round_off(x: Floats, z: Floats, found: Integers, shares: Floats, start: int, end: int) -> None:
    """Keep the outermost tread, such as the lowest of a rockered keel, within a parabola between its risers."""
    axis = 1 - found[start + 1, 2] % 2
    first, last = _point(x, z, found, shares, start)[axis], _point(x, z, found, shares, end)[axis]
    highest = 0.0
    for scaled in (False, True):
        for index in range(start + 1, end):
            place = z[found[index, 1]] if axis else x[found[index, 0]]
            height = (place - first) * (last - place)
            highest = max(highest, height)
            if scaled and highest > 0.0:
                shares[index] = min(shares[index], height / highest)


@inline
def _corner(
    x: Floats, z: Floats, found: Integers, shares: Floats, around: tuple[int, int, int, int]
) -> tuple[float, float]:
    """Return the corner between the middle two of four crossings, which turn about one node, or else NaN."""
    before, first, second, after = around
    station, row, direction = found[first, 0], found[first, 1], found[first, 2]
    (start_x, start_z), (end_x, end_z) = _point(x, z, found, shares, first), _point(x, z, found, shares, second)
    outwards, onwards = _step(direction), _step((direction + 1) % 4)
    far_x = x[min(max(station + outwards[0] + onwards[0], 0), len(x) - 1)]
    far_z = z[min(max(row + outwards[1] + onwards[1], 0), len(z) - 1)]
    width, height = abs(far_x - x[station]), abs(far_z - z[row])
    if width == 0.0 or height == 0.0:  # The grid's own border is one of the two sides.
        return (end_x, start_z) if outwards[1] else (start_x, end_z)

    # The two sides' directions, in cells. A side of a single crossing is taken as square to its line.
    in_x, in_z, out_x, out_z = float(onwards[0]), float(onwards[1]), float(-outwards[0]), float(-outwards[1])
    previous, following = _point(x, z, found, shares, before), _point(x, z, found, shares, after)
    if (found[before, 2] + 1) % 4 != direction and previous != (start_x, start_z):
        in_x, in_z = (start_x - previous[0]) / width, (start_z - previous[1]) / height
    if (found[second, 2] + 1) % 4 != found[after, 2] and following != (end_x, end_z):
        out_x, out_z = (following[0] - end_x) / width, (following[1] - end_z) / height
    turn = in_x * out_z - in_z * out_x
    if turn <= max(in_x * out_x + in_z * out_z, 0.0):  # Under 45°, which a fair curve may turn.
        return math.nan, math.nan
    ahead = ((end_x - start_x) / width * out_z - (end_z - start_z) / height * out_x) / turn
    at_x = end_x if out_x == 0.0 else start_x + ahead * in_x * width
    at_z = end_z if out_z == 0.0 else start_z + ahead * in_z * height
    at_x = min(max(at_x, min(x[station], far_x)), max(x[station], far_x))
    return at_x, min(max(at_z, min(z[row], far_z)), max(z[row], far_z))


@inline
def _append(points: Floats, first: int, count: int, x: float, z: float) -> int:
    """Add a point to the loop that starts at `first`. A level or plumb line keeps only its ends."""
    if count > first and points[count - 1, 0] == x and points[count - 1, 1] == z:
        return count
    if count > first + 1:
        plumb = points[count - 2, 0] == points[count - 1, 0] == x
        count -= plumb or points[count - 2, 1] == points[count - 1, 1] == z
    points[count, 0], points[count, 1] = x, z
    return count + 1


@kernel
def profile_points(x: Floats, z: Floats, found: Integers, shares: Floats) -> Floats:
    """Return the points (x, z) of the loops. Each loop ends on its first point, and then has a row of NaN."""
    points = np.empty((3 * len(found), 2))
    count = start = 0
    while start < len(found):
        size, first = 0, count
        while found[start + size, 2] >= 0:
            size += 1
        for place in range(size):
            index, following = start + place, start + place + 1 if place + 1 < size else start
            at_x, at_z = _point(x, z, found, shares, index)
            count = _append(points, first, count, at_x, at_z)
            if found[following, 2] == (found[index, 2] + 1) % 4:
                around = start + (place + size - 1) % size, index, following, start + (place + 2) % size
                at_x, at_z = _corner(x, z, found, shares, around)
                if not math.isnan(at_x):
                    count = _append(points, first, count, at_x, at_z)
        count = _append(points, first, count, points[first, 0], points[first, 1])
        points[count, 0] = points[count, 1] = math.nan
        count, start = count + 1, start + size + 1
    return points[:count]
