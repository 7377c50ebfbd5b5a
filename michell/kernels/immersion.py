"""The part of a grid of offsets that is under water and ahead of the transom, and its hydrostatic measures."""

import math
from typing import TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import allocator, inline, kernel
from michell.kernels.filon import filon_panels, station_weights
from michell.kernels.grid import Joints, bounds, row_maxima, top_row
from michell.kernels.surface import cell_cover, reach, wet_ends, wetted_surface

# A transom hides what lies astern of it in full once its wet half-breadth is this share of the beam.
_SHOWING = 0.05

_Pair: TypeAlias = tuple[float, float]
_Wet: TypeAlias = tuple[int, int, Floats, Floats, Floats, Floats, Floats, Integers, Floats, Floats]
_Measures: TypeAlias = tuple[
    tuple[float, float, bool], _Pair, tuple[float, float, float, float], _Pair, _Pair, tuple[float, float, float]
]


@inline
def _face_station(x: Floats, face: float) -> int:
    """Return the first station at or ahead of a face; or 0 for NaN, which is no face."""
    station = 0
    while station < len(x) - 1 and x[station] < face:
        station += 1
    return station


@inline
def _reaches(bends: Floats, panel: int, column: int) -> bool:
    return bool(0 <= panel < len(bends) and bends[panel, column] != 0.0)


@inline
def _wet_panels(edges: Integers, bends: Floats, stern: int, bow: int) -> tuple[int, int]:
    """Return the range of panels that feel a change in the offsets between two stations."""
    first, stop = 0, len(bends)
    while edges[first + 1] <= stern:
        first += 1
    while edges[stop - 1] >= bow:
        stop -= 1
    # A panel of one interval borrows curvature from beyond its ends.
    first -= edges[first] == stern and _reaches(bends, first - 1, 3) and edges[first - 1] + 1 == stern
    stop += edges[stop] == bow and _reaches(bends, stop, 0)
    return first, stop


@inline
def _hold_astern(
    x: Floats, weights: Floats, face: float, row: int, continued: Floats, displacing: Floats, cut: bool
) -> None:
    """Let a waterline keep its breadth astern of its face, but displace that breadth only ahead of it.

    What lies astern, such as a waterjet or a cambered transom's bulge, displaces water too, unless it is `cut` off.
    """
    station = _face_station(x, face)
    breadth, astern = continued[station, row], face - x[0]
    for index in range(len(x)):
        if index >= station and astern <= 0.0:
            break
        lost = min(astern, weights[index])
        own = displacing[index, row] if index < station and not cut else 0.0
        continued[min(index, station), row] = breadth
        displacing[index, row] = own + continued[index, row] * (1.0 - lost / weights[index] if weights[index] else 1.0)
        astern -= lost


@kernel
def shares_ahead(x: Floats, weights: Floats, faces: Floats) -> Floats:
    """Return the share of each continued offset that displaces water, under some weights along the hull."""
    ones, shares = np.ones((len(x), len(faces))), np.ones((len(x), len(faces)))
    for row in range(len(faces)):
        if not math.isnan(faces[row]):
            _hold_astern(x, weights, faces[row], row, ones, shares, True)
    return shares


@allocator
def _cut(x: Floats, z: Floats, offsets: Floats, faces: Floats, joints: Joints, cut: bool) -> _Wet:
    """Cut a grid at z = 0 and at the transom's `faces`, and drop the dry panels and waterlines that do not bound it.

    Return the first station and waterline kept; the wet stations, waterlines and offsets; those offsets continued
    astern of the transom; the transom's half-breadths; and Filon's edges, bends and weights.
    """
    top = top_row(z)
    aftmost, foremost, lowest, highest = bounds(offsets, top)
    stern, bow = max(aftmost - 1, 0), min(foremost + 1, len(x) - 1)
    keel, deck = max(lowest - 1, 0), min(highest + 1, top)
    has_face = False
    for row in range(keel, deck + 1):
        has_face |= not math.isnan(faces[row])
    if has_face:
        stern = bow - 1
        for row in range(keel, deck + 1):
            station = _face_station(x, faces[row]) if cut else 0
            while station <= stern and offsets[station, row] == 0.0:
                station += 1
            if station <= stern:
                stern = station if faces[row] == x[station] else max(station - 1, 0)

    edges, bends = filon_panels(x, joints)
    first, stop = _wet_panels(edges, bends, stern, bow)
    stern, bow = edges[first], edges[stop]
    edges, bends = edges[first : stop + 1], bends[first:stop]
    for panel in range(len(edges)):
        edges[panel] -= stern

    wet_x, wet_z = np.empty(bow + 1 - stern), np.empty(deck + 1 - keel)
    wet, transom, last = np.empty((len(wet_x), len(wet_z))), np.zeros(len(wet_z)), len(wet_z) - 1
    for row in range(len(wet_z)):
        wet_z[row] = min(z[keel + row], 0.0)
    for station in range(len(wet_x)):
        wet_x[station] = x[stern + station]
        for row in range(len(wet_z)):
            wet[station, row] = offsets[stern + station, keel + row]
    weights, continued = station_weights(wet_x, edges, bends), wet
    if has_face:
        continued = wet.copy()
        for row in range(len(wet_z)):
            if not math.isnan(faces[keel + row]):
                _hold_astern(wet_x, weights, faces[keel + row], row, continued, wet, cut)
                transom[row] = continued[0, row]
    if deck == top and z[top] > 0.0:
        share = -z[top - 1] / (z[top] - z[top - 1])
        transom[last] = (1.0 - share) * transom[last - 1] + share * transom[last]
        for station in range(len(wet_x)):
            breadth = (1.0 - share) * continued[station, last - 1] + share * continued[station, last]
            wet[station, last] = (1.0 - share) * wet[station, last - 1] + share * wet[station, last]
            continued[station, last] = breadth
    return stern, keel, wet_x, wet_z, wet, continued, transom, edges, bends, weights


@inline
def _depths(z: Floats, profile: Floats, stern: float, bow: float) -> tuple[float, float]:
    middle, sixth = 0.5 * (stern + bow), (bow - stern) / 6.0
    lowest, keel = reach(profile, 1, -math.inf, math.inf)[0], reach(profile, 1, middle - sixth, middle + sixth)[0]
    depth = -lowest if lowest < 0.0 else -z[0]
    return depth, -keel if keel < 0.0 else depth


@inline
def _moments(z: Floats, half_breadths: Floats) -> tuple[float, float, float]:
    """Return a section's area and its first two moments of depth. Simpson's rule is exact on each strip."""
    area = first = second = 0.0
    for row in range(len(z) - 1):
        low, high, third = half_breadths[row], half_breadths[row + 1], (z[row + 1] - z[row]) / 3.0
        middle = 0.5 * (z[row] + z[row + 1])
        area += 3.0 * third * (low + high)
        first -= third * (low * z[row] + 2.0 * (low + high) * middle + high * z[row + 1])
        second += third * (low * z[row] ** 2 + 2.0 * (low + high) * middle**2 + high * z[row + 1] ** 2)
    return area, first, second


@kernel
def immerse(
    x: Floats, z: Floats, offsets: Floats, profile: Floats, faces: Floats, joints: Joints, cut: bool, wet_stern: bool
) -> tuple[_Wet, _Measures]:
    """Return the wet grid of `_cut`, and its measures.

    These are the beam, the longest interval over which offsets change, and whether the top two waterlines differ;
    the results of `wetted_surface`; those of `wet_ends`, where nothing astern of a wet transom counts;
    depth and draft; the volume and its height; and the transom's `_moments`.
    """
    wet = _cut(x, z, offsets, faces, joints, cut)
    _, first, wet_x, wet_z, displacing, continued, transom, _, _, weights = wet
    top, longest, flared = len(wet_z) - 1, 0.0, False
    for station in range(len(wet_x)):
        previous, changes = max(station - 1, 0), False
        for row in range(top + 1 if wet_x[station] - wet_x[previous] > longest else 0):
            changes |= continued[station, row] != continued[previous, row]
        longest = wet_x[station] - wet_x[previous] if changes else longest
        flared |= continued[station, top] != continued[station, top - 1]
    maxima, faces = np.zeros(len(wet_z)), faces[first : first + len(wet_z)]
    row_maxima(continued, maxima)
    beam, showing, face = 0.0, 0.0, math.inf
    for row in range(len(wet_z)):
        beam, showing = max(beam, 2.0 * maxima[row]), max(showing, transom[row])
        face = faces[row] if faces[row] < face else face
    stern, bow, run_end, entrance = wet_ends(profile, wet_x)
    if showing > 0.0:
        share = min(showing / (_SHOWING * beam), 1.0)
        stern, run_end = stern + share * max(face - stern, 0.0), run_end + share * max(face - run_end, 0.0)
    surface = wetted_surface(wet_x, wet_z, continued, cell_cover(wet_x, wet_z, profile, faces), wet_stern)
    half_areas = np.zeros(len(wet_z))
    for station in range(len(wet_x)):
        for row in range(len(wet_z)):
            half_areas[row] += weights[station] * displacing[station, row]
    volume, moment, _ = _moments(wet_z, half_areas)
    ends, depths = (stern, bow, run_end, entrance), _depths(wet_z, profile, stern, bow)
    return wet, ((beam, longest, flared), surface, ends, depths, (volume, -moment / volume), _moments(wet_z, transom))


@kernel
def sections_below(z: Floats, offsets: Floats, levels: Floats) -> Floats:
    """Return (3, stations, levels): the half-area below each level, the half-breadth at it, and that area's moment.

    `levels` has a row for each station, or one for all. It is quickest if they are in order.
    """
    table, top = np.empty((3, len(offsets), levels.shape[1])), len(z) - 1
    areas, moments = np.zeros(len(z)), np.zeros(len(z))
    for station in range(len(offsets)):
        for row in range(top):
            low, high, step = offsets[station, row], offsets[station, row + 1], z[row + 1] - z[row]
            area = 0.5 * (low + high) * step
            areas[row + 1] = areas[row] + area
            moments[row + 1] = moments[row] + area * z[row] + (low + 2.0 * high) * step * step * (1 / 6)
        row = 0
        for index in range(levels.shape[1]):
            level = levels[min(station, len(levels) - 1), index]
            while row > 0 and z[row] >= level:
                row -= 1
            while row < top - 1 and z[row + 1] < level:
                row += 1
            low, step = offsets[station, row], z[row + 1] - z[row]
            rise = min(max(level - z[row], 0.0), step)
            high = max(low + (offsets[station, row + 1] - low) * (rise / step), 0.0)
            area = 0.5 * (low + high) * rise
            table[0, station, index] = areas[row] + area
            table[1, station, index] = high if z[0] <= level <= z[top] else 0.0
            table[2, station, index] = moments[row] + area * z[row] + (low + 2.0 * high) * rise * rise * (1 / 6)
    return table


@kernel
def layer_areas(z: Floats, offsets: Floats, edges: Floats) -> Floats:
    """Return the half-areas between falling `edges`, (layers, stations), for offsets of (waterlines, stations)."""
    areas, row = np.zeros((len(edges) - 1, offsets.shape[1])), len(z) - 2
    for layer in range(len(areas)):
        while row >= 0:
            low, high = max(z[row], edges[layer + 1]), min(z[row + 1], edges[layer])
            if high > low:
                upper = (high - low) * (0.5 * (low + high) - z[row]) / (z[row + 1] - z[row])
                lower, sums, below, above = high - low - upper, areas[layer], offsets[row], offsets[row + 1]
                for station in range(len(sums)):
                    sums[station] += lower * below[station] + upper * above[station]
            if z[row] < edges[layer + 1]:
                break
            row -= 1
    return areas


@kernel
def resampled(z: Floats, offsets: Floats, lift: Floats, rows: Floats, wet: int, fill: float, least: float) -> Floats:
    """Return the offsets of lifted stations at some waterlines, of which the first `wet` keep each station's area.

    Points alone would lose or gain area wherever a keel falls between two waterlines, and a row of stations would
    ripple. So what a strip lacks goes to its narrower side, and what it has too much comes off its broader one.
    The water has risen through the share `fill` of the top strip. A half-breadth under `least` becomes zero.
    """
    levels, spans, changes = np.empty((len(offsets), len(rows))), np.zeros(wet), np.empty(wet)
    for station in range(len(offsets)):
        for row in range(len(rows)):
            levels[station, row] = rows[row] - lift[station]
    for row in range(wet - 1):
        spans[row] += rows[row + 1] - rows[row]
        spans[row + 1] += rows[row + 1] - rows[row]
    sections, top = sections_below(z, offsets, levels), wet - 1
    for station in range(len(offsets)):
        areas, breadths, from_below = sections[0, station], sections[1, station], 0.0
        for row in range(top):
            height, below, above = rows[row + 1] - rows[row], breadths[row], breadths[row + 1]
            lacking = areas[row + 1] - areas[row] - (below + above) * (height / 2)
            # Where both sides are about as broad, they share it.
            bias = max(min((above - below) * (height / 2), abs(lacking)), -abs(lacking))
            changes[row], from_below = (from_below + lacking + bias) / spans[row], lacking - bias
        changes[top] = from_below / spans[top]
        # The waterline starts out as the row that it has just passed, so that the waterplane does not jump.
        shared = (1 - fill) * (changes[top - 1] - changes[top]) / (spans[top - 1] + spans[top])
        changes[top] += shared * spans[top - 1]
        changes[top - 1] -= shared * spans[top]
        for row in range(wet):
            breadths[row] += changes[row]
        for row in range(len(rows)):
            breadths[row] = breadths[row] if breadths[row] >= least else 0.0
    return np.asarray(sections[1])
