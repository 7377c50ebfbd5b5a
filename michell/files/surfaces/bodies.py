"""Divide a surface into hulls, find the centreplane of each, and tell whether it is made to run submerged."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_BODIES
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import ReadOptions
from michell.files.surfaces.rays import (
    asymmetry,
    bounds,
    cast,
    gaps_between_hulls,
    is_one_skin,
    midpoints,
    reach,
    spans,
)

_STATIONS, _BUTTOCKS, _ROWS = 96, 400, 48
# Shares of the width. Hits closer than `_SAME` are one hit, and a plane within `_NEAR` of y = 0 is moved to y = 0.
_SAME, _NEAR = 1e-3, 0.02
# Sides that differ by this share of the breadth are worth a warning.
_ASYMMETRIC = 0.03
# A demihull with one flat side is made to plane, and keeps this share of its greatest section to its transom.
_PLANING = 0.7
# A crossbar or a foil wets less than the first share of the length of the hulls that it joins. A hull wets more than
# the second share of the longest one's length, and the tip of a fin does not.
_CROSSBAR, _SHORTEST_HULL = 0.4, 0.15

_SECTIONS, _SECTION_POINTS = 48, 200
# A tenth of its height below its top, a circle has 0.6 of its breadth, and a section with a deck has all of it.
_ROUNDED = 0.92
# Turning a pontoon's section upside down changes it by less than this share. A deckhouse or a strut makes it more.
_ALIKE = 0.2
# The share of the volume that must have such sections. The rest may bear a sail or fins.
_ROUNDED_VOLUME = 0.75


@dataclass(frozen=True, eq=False)
class Body:
    """The triangles of one hull. Whatever lies outside its `window` of y belongs to another."""

    triangles: Floats
    window: tuple[float, float]
    centreplane: float
    #: +1 or -1 where only the port or the starboard half is given, else 0.
    side: int
    symmetric: bool
    #: Where a wet crossbar narrows the `window`: the height of the water, and the wider window above it.
    topsides: tuple[float, tuple[float, float]] | None = None

    def half_breadths(self, x: Floats, z: Floats) -> Floats:
        """Return the half-breadth of the outermost surface at each (x, z) of a grid, or NaN where there is none."""
        first, last = cast(self.triangles, x, z, window=self.window)
        if self.topsides and (dry := z > self.topsides[0]).any():
            first[:, dry], last[:, dry] = cast(self.triangles, x, z[dry], window=self.topsides[1])
        port, starboard = last - self.centreplane, self.centreplane - first
        if self.side:
            return np.maximum(port if self.side > 0 else starboard, 0.0)
        mean, outer = 0.5 * (port + starboard), np.maximum(port, starboard)
        # Where one side is missing, at a hole or inside a bridge deck, the other stands for both.
        return np.where(self.symmetric & (mean < 0.75 * outer), outer, mean)


@dataclass(frozen=True, eq=False)
class _Skin:
    """The y at which rays across the wet hull first and last meet it.

    `edges[1]` is the y of the centreplane if the surface is a port half, and `edges[-1]` if it is a starboard half.
    """

    first: Floats
    last: Floats
    edges: dict[int, float]
    alone: bool

    @property
    def width(self) -> float:
        return self.edges[-1] - self.edges[1]

    def is_flat(self, side: int) -> bool:
        inner = self.first if side > 0 else self.last
        return bool(np.mean(np.abs(inner[~np.isnan(inner)] - self.edges[side]) < _SAME * self.width) > 0.9)

    def is_centred(self, side: int) -> bool:
        return abs(self.edges[side]) < _SAME * self.width


def keel_height(triangles: Floats) -> float:
    """Return the lowest z in the middle third of the length, or the lowest of all if that third is empty."""
    low, high = bounds(triangles)
    third = (high[0] - low[0]) / 3
    keel, _ = reach(triangles, 2, where=0, between=(low[0] + third, high[0] - third))
    return float(keel if np.isfinite(keel) else low[2])


def find_bodies(triangles: Floats, options: ReadOptions, findings: Findings) -> tuple[list[Body], float]:
    """Return the hulls that stand side by side, from starboard to port, and an estimate of the water's height."""
    low, high = bounds(triangles)
    x, y = midpoints(low[0], high[0], _STATIONS), midpoints(low[1], high[1], _BUTTOCKS)
    floor = np.nan_to_num(cast(triangles, x, y, along=2)[0], nan=np.inf)
    level = _rough_level(triangles, floor, (x[1] - x[0]) * (y[1] - y[0]), options)
    gaps = gaps_between_hulls(floor, y, level)
    crossbars = _crossbars(triangles, floor, (x, y), level, gaps)
    cuts = sorted([*((gap, gap) for gap in gaps), *crossbars])
    if len(cuts) >= MAX_BODIES:
        raise InputError(f"The surface has {len(cuts) + 1} bodies, over the limit of {MAX_BODIES}. Export only hulls.")

    if cuts:
        findings.note("several-hulls", "The surface holds {count} hulls side by side.", count=len(cuts) + 1)
    for start, end in crossbars:
        findings.warn(
            "crossbar-left-out",
            "A crossbar, a foil or a short piece of deck joins two hulls under water, from y = {start:.3g} to "
            "{end:.3g} m. Its volume and its drag were left out. Add its wetted area as an appendage.",
            start=start,
            end=end,
        )
    starboard, port = spans(triangles[..., 1])
    bodies = []
    for before, after in itertools.pairwise([(-np.inf, -np.inf), *cuts, (np.inf, np.inf)]):
        window, wider = (before[1], after[0]), (sum(before) / 2, sum(after) / 2)
        own = triangles[(port > wider[0]) & (starboard < wider[1])] if cuts else triangles
        body = _whole_or_half(own, window, level, options.get("half"), findings)
        bodies.append(body if window == wider else replace(body, topsides=(level, wider)))
    if cuts and any(body.side for body in bodies):
        findings.warn(
            "one-hull-halved",
            "One hull of several is given by half, but the others were not mirrored. Export both sides.",
        )
    if not cuts and _is_half_a_catamaran(bodies[0], low[1], high[1]):
        findings.warn(
            "single-demihull",
            "The hull lies at y = {y:.5g} m and the structure above it ends at y = 0, so the file seems to hold half a "
            "catamaran. One hull was read. For both, give `spacing={spacing:.5g}` (in Python, to Vessel.catamaran).",
            y=bodies[0].centreplane,
            spacing=2 * abs(bodies[0].centreplane),
        )
    return bodies, level


def _crossbars(
    triangles: Floats, floor: Floats, grid: tuple[Floats, Floats], level: float, gaps: list[float]
) -> list[tuple[float, float]]:
    """Return each range of y in which only something short, such as a crossbar, joins two hulls under water.

    `floor` is the first hit from below on a `grid` of x and y, and `gaps` are the y at which nothing joins them.
    """
    from scipy.ndimage import minimum_filter1d
    from scipy.signal import find_peaks

    x, y = grid
    # The wet length of each buttock, in stations. The filter closes cracks between patches.
    lengths = np.count_nonzero(minimum_filter1d(floor, 3, axis=1) < level, axis=0)
    peaks, about = find_peaks(np.pad(lengths, 1), height=_SHORTEST_HULL * lengths.max(), prominence=0)
    hulls = peaks[about["prominences"] > (1 - _CROSSBAR) * about["peak_heights"]] - 1
    z = midpoints(floor.min(), level, _ROWS)
    found = []
    for one, other in itertools.pairwise(hulls):
        between = lengths[one:other]
        short = between < _CROSSBAR * min(lengths[one], lengths[other])
        if not short.any() or any(y[one] < gap < y[other] for gap in gaps):
            continue
        # The hulls' own sides wet a short length too, but more than the crossbar alone does.
        start, end = y[one:other][between <= np.median(between[short]) + 1][[0, -1]]
        # The two sides of one hull that lacks its bottom are joined only by its ends, but are no hulls.
        if not any(is_one_skin(*cast(triangles, x, z, window=side)) for side in ((-np.inf, start), (end, np.inf))):
            found.append((float(start), float(end)))
    return found


def _is_half_a_catamaran(body: Body, starboard: float, port: float) -> bool:
    """Whether a whole hull reaches out to y = 0, much further than it does to its other side."""
    inboard, outboard = sorted((starboard, port), key=abs)
    reaches = abs(inboard) < _NEAR * (port - starboard)
    return not body.side and reaches and abs(body.centreplane) > 1.5 * abs(outboard - body.centreplane)


def _rough_level(triangles: Floats, floor: Floats, cell: float, options: ReadOptions) -> float:
    """Estimate the height of the water, so that a dry bridge deck can be told from the roof of a wet tunnel."""
    bottom, top = float(triangles[..., 2].min()), float(triangles[..., 2].max())
    level = options.get("waterline")
    if draft := options.get("draft"):
        level = keel_height(triangles) + draft
    elif volume := options.get("volume"):
        levels = np.linspace(bottom, top, 65)
        level = float(np.interp(volume, [cell * np.maximum(z - floor, 0).sum() for z in levels], levels))
    return 0.5 * (bottom + top) if level is None or level <= bottom else min(level, top)


def _whole_or_half(
    triangles: Floats, window: tuple[float, float], level: float, half: bool | None, findings: Findings
) -> Body:
    """Tell from the wet part whether a hull is whole or half, and where its centreplane lies."""
    low, high = bounds(triangles)
    x = midpoints(*reach(triangles, 0, where=2, between=(low[2], level)), _STATIONS)
    first, last = cast(triangles, x, midpoints(low[2], min(level, high[2]), _ROWS), window=window)
    hit = ~np.isnan(first)
    if not hit.any():
        raise InputError(
            Finding(
                "no-wet-sides",
                "The surface has no sides below the water. Check that it is a hull, "
                "or give `up=...` if it lies on its side.",
            )
        )
    edges = {1: max(low[1], window[0]), -1: min(high[1], window[1])}
    skin = _Skin(first, last, edges, alone=bool(np.isinf(window).all()))
    lopsided = asymmetry(first, last)

    side, mend = 0, Finding("asymmetric-hull", " Check for heel or yaw, or give `up=...` if it lies on its side.")
    if np.mean((last - first)[hit] < _SAME * skin.width) > 0.5:
        if half is False:
            raise InputError(
                Finding(
                    "not-a-whole-hull",
                    "The surface has one side only, so it cannot be a whole hull. Leave out `half=False`.",
                )
            )
        side = _bulge(last, hit, 0.5 * (edges[1] + edges[-1]))
    elif lopsided > _ASYMMETRIC and (sign := _cut_side(skin, lopsided, half)):
        flat, centred = skin.is_flat(sign), skin.is_centred(sign)
        # A solid with a flat side may be half a hull or a whole demihull. Only the user knows.
        solid = flat and is_decked(triangles, window)
        if half is False or (half is None and solid and (not centred or _is_planing(last - first))):
            mend = Finding(
                "asymmetric-hull", " Its flat side may be a centreplane: if it is half a hull, give `half=True`."
            )
        else:
            side = sign
        if side and half is None and (solid or not (flat and centred)):
            findings.warn(
                "half-hull-assumed",
                "The surface was read as half a hull and mirrored about y = {y:.5g} m. If it is a whole hull that is "
                "not symmetric, its volume is now too large: give `half=False`. If not, give `half=True`.",
                y=edges[sign],
            )
    if half and skin.alone and not side:
        raise InputError(
            Finding(
                "not-half-a-hull",
                "The surface has two sides and neither is flat, so it is not half a hull. Leave out `half`.",
            )
        )

    plane = float(edges[side] if side else 0.5 * np.nanmedian(first + last))
    if abs(plane) < (_NEAR if side else _SAME) * skin.width:
        plane = 0.0
    if side:
        findings.note("half-hull", "Half a hull, mirrored about y = {y:.5g} m.", y=plane)
    else:
        findings.note("whole-hull", "A whole hull, centred on y = {y:.5g} m.", y=plane)
    if not side and lopsided > _ASYMMETRIC:
        findings.warn(
            "asymmetric-hull",
            "The hull at y = {y:.5g} m is not symmetric: its sides differ by {share:.0%} of its breadth. "
            "It was read as a symmetric hull of the same thickness.{mend}",
            y=plane,
            share=lopsided,
            mend="" if half is False else mend,
        )
    return Body(triangles, window, plane, side, symmetric=lopsided <= _ASYMMETRIC)


def _cut_side(skin: _Skin, lopsided: float, half: bool | None) -> int:
    """Return the side (+1 port, -1 starboard) that is left of a hull cut along its centreplane, or 0 if it is uncut."""
    for side in (1, -1):
        flat, centred = skin.is_flat(side), skin.is_centred(side)
        if (flat and (skin.alone or centred or half)) or (centred and skin.alone and lopsided > 0.5):
            return side
    return 0


def is_decked(triangles: Floats, window: tuple[float, float]) -> bool:
    """Whether the part of a surface within a window of y is closed above."""
    low, high = bounds(triangles)
    x, y = midpoints(low[0], high[0], _ROWS), midpoints(max(low[1], window[0]), min(high[1], window[1]), _ROWS)
    floor, roof = cast(triangles, x, y, along=2)
    return bool((roof > floor).sum() >= 0.9 * np.isfinite(floor).sum())


def _is_planing(thickness: Floats) -> bool:
    """Tell whether a hull keeps most of its greatest section up to one end, as a planing hull does."""
    areas = np.nansum(thickness, axis=1)
    return bool(max(areas[1], areas[-2]) > _PLANING * areas.max())


def _bulge(y: Floats, hit: NDArray[np.bool_], middle: float) -> int:
    """Return the side (+1 or -1) to which a single skin bulges between its ends, or on which a flat one lies."""
    lines = [y[hit[:, row], row] for row in np.flatnonzero(hit.any(axis=0))]
    bulge = sum(line.mean() - 0.5 * (line[0] + line[-1]) + _SAME * (line.mean() - middle) for line in lines)
    return 1 if bulge > 0 else -1


def is_submersible(body: Body) -> bool:
    """Tell whether a body is closed above, and rounded there much as it is below.

    Such a body is made to run under water. Any other is under water only because its draft is wrong.
    """
    if not is_decked(body.triangles, body.window):
        return False
    low, high = bounds(body.triangles)
    x, z = midpoints(low[0], high[0], _SECTIONS), midpoints(low[2], high[2], _SECTION_POINTS)
    sections = np.nan_to_num(body.half_breadths(x, z))
    fitting = 0.0
    for section in map(np.trim_zeros, sections):
        if len(section) > 2:
            rounded = np.interp(0.9 * len(section) - 0.5, np.arange(len(section)), section) < _ROUNDED * section.max()
            alike = np.abs(section - section[::-1]).sum() < _ALIKE * section.sum()
            fitting += section.sum() * (rounded and alike)
    return bool(fitting > _ROUNDED_VOLUME * sections.sum())
