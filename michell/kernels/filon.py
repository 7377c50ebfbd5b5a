"""Filon's panels: which stations share a parabola, and each waterline's rise and bend over them."""

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel
from michell.kernels.products import BLOCK

# A parabola through intervals more unequal than this overshoots. Cosine spacing reaches 3.
_MAX_RATIO = 3.5


@inline
def _alike(x: Floats, station: int) -> bool:
    """Tell whether the intervals on both sides of a station may share a parabola."""
    if station <= 0 or station >= len(x) - 1:
        return False
    aft, forward = x[station] - x[station - 1], x[station + 1] - x[station]
    return bool(aft <= _MAX_RATIO * forward and forward <= _MAX_RATIO * aft)


@inline
def _add_curvature(x: Floats, station: int, factor: float, bends: Floats, panel: int, column: int) -> None:
    """Add factor · Y'' at a station to the stencil whose given column is that station."""
    aft, forward = x[station] - x[station - 1], x[station + 1] - x[station]
    scale = 2.0 * factor / (aft + forward)
    bends[panel, column - 1] += scale / aft
    bends[panel, column] -= scale / aft + scale / forward
    bends[panel, column + 1] += scale / forward


@kernel
def filon_panels(x: Floats, joints: tuple[int, int, int, int, int]) -> tuple[Integers, Floats]:
    """Return the stations that bound the panels, and for each panel a stencil for its bend.

    The bend is 2 a² Y'', with a the half-width. Its stencil covers four stations, from the one astern of the panel.
    No parabola passes one of the `joints`, of which the second and third are the ends of the keel. Between those,
    intervals are paired inwards from both ends, so that a reversed hull gets the same panels. Beyond them they are
    paired outwards, so that an overhang changes no other panel. Those left over borrow their neighbours' curvature.
    """
    edges = np.zeros(len(x), np.int64)
    bends = np.zeros((len(x) - 1, 4))
    stern, heel, toe, bow, foot = joints
    panel = first = 0
    while first < len(x) - 1:
        last = first + 1
        while last != stern and last != heel and last != toe and last != bow and last != foot and _alike(x, last):
            last += 1
        count = last - first
        # The intervals that are paired from the aft end of this stretch, and from its forward end.
        aft = forward = count if count % 2 == 0 else count // 4 * 2
        if last <= heel or first >= toe:
            aft, forward = (0, count // 2 * 2) if last <= heel else (count // 2 * 2, 0)
        station = first
        while station < last:
            if station < first + aft or station >= last - forward:
                _add_curvature(x, station + 1, 0.5 * (x[station + 2] - x[station]) ** 2, bends, panel, 2)
                station += 2
            else:
                factor = 0.5 * (x[station + 1] - x[station]) ** 2
                if first < station < last - 1:
                    factor *= 0.5
                for end in range(2):
                    if first < station + end < last:
                        _add_curvature(x, station + end, factor, bends, panel, 1 + end)
                station += 1
            panel += 1
            edges[panel] = station
        first = last
    return edges[: panel + 1], bends[:panel]


@kernel
def station_weights(x: Floats, edges: Integers, bends: Floats) -> Floats:
    """Return weights that integrate the panels' parabolas: Simpson's rule, on any grid."""
    weights = np.zeros(len(x))
    for panel in range(len(bends)):
        aft, forward = edges[panel], edges[panel + 1]
        half_width = 0.5 * (x[forward] - x[aft])
        weights[aft] += half_width
        weights[forward] += half_width
        for station in range(max(aft - 1, 0), min(aft + 3, len(x))):
            weights[station] -= half_width / 3.0 * bends[panel, station - aft + 1]
    return weights


@inline
def panel_half_width(x: Floats, edges: Integers, panel: int, previous: float) -> float:
    """Widths that differ by rounding alone are made equal, so that they share their weights."""
    half_width: float = 0.5 * (x[edges[panel + 1]] - x[edges[panel]])
    return half_width if abs(half_width - previous) > 1e-11 * previous else previous


@kernel
def panel_slopes(x: Floats, offsets: Floats, edges: Integers, bends: Floats, closed: bool) -> tuple[Floats, Floats]:
    """Return the half-widths and slopes of a sheet of sources, laid out as in `Sources`.

    A blunt bow and a closed stern are steps: panels of no width.
    """
    stations, rows = offsets.shape
    stern = bow = 0
    for row in range(rows):
        stern |= closed and offsets[0, row] != 0.0
        bow |= offsets[stations - 1, row] != 0.0
    half_widths = np.zeros(stern + len(bends) + bow)
    slopes = np.zeros(((2 * len(half_widths) + BLOCK - 1) // BLOCK * BLOCK, rows))
    for row in range(rows):
        if stern:
            slopes[0, row] = offsets[0, row]
        if bow:
            slopes[2 * len(half_widths) - 2, row] = -offsets[stations - 1, row]
    half_width = 0.0
    for panel in range(len(bends)):
        aft, forward = edges[panel], edges[panel + 1]
        half_width = half_widths[stern + panel] = panel_half_width(x, edges, panel, half_width)
        line = 2 * (stern + panel)
        before, after, last = max(aft - 1, 0), aft + 1, min(aft + 2, stations - 1)
        for row in range(rows):
            slopes[line, row] = offsets[forward, row] - offsets[aft, row]
            slopes[line + 1, row] = (
                bends[panel, 0] * offsets[before, row]
                + bends[panel, 1] * offsets[aft, row]
                + bends[panel, 2] * offsets[after, row]
                + bends[panel, 3] * offsets[last, row]
            )
    return half_widths, slopes
