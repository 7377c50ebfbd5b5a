"""Build symmetric bodies from the sections in other programs' files.

Sections with closed outlines form solids, which add to or take from one another. Tunnels divide them into hulls.
"""

import dataclasses
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, check_vessel_size
from michell.base.errors import InputError
from michell.base.limits import MAX_BODIES
from michell.files.offsets.coarseness import check_stations
from michell.files.offsets.contents import Contents, Findings, Offsets
from michell.files.offsets.options import METRES, Bow, ReadOptions
from michell.files.sections.gridding import (
    STEP,
    Section,
    check_sections,
    gridded,
    is_hollow,
    outermost_body,
    stations_of,
)

_BUTTOCKS = 400
_FEWEST_CURVED = 11
_PANEL_STATIONS = 9
# A tunnel parts two hulls if it rises this share of the depth above the keels on both sides.
_TUNNEL = 0.2
# A body is lopsided if the middle of its breadth strays by this share of its beam.
_ASYMMETRIC = 0.03
# Less than this share of the beam is rounding in the file's points.
_OFF_CENTRE = 1e-3

# Stations that stop short of the hull's end by less than this share of its length lose nothing that matters.
_SHORT = 0.005


class Solid(NamedTuple):
    """Closed sections in ascending order. The weight multiplies their breadth, and is negative for a void."""

    sections: list[Section]
    weight: float


def _clipped(section: Section, least: float, most: float) -> Section:
    """The part of a closed outline between two values of y."""
    place = points = np.arange(len(section.y), dtype=float)
    for limit in (least, most):
        cut = np.flatnonzero((section.y[:-1] < limit) != (section.y[1:] < limit))
        place = np.union1d(place, cut + (limit - section.y[cut]) / np.diff(section.y)[cut])
    y, z = np.interp(place, points, section.y), np.interp(place, points, section.z)
    return Section(section.x, np.clip(y, least, most), z)


def closed(section: Section) -> Section:
    """An outline that ends where it began."""
    x, y, z = section
    return Section(x, np.r_[y, y[0]], np.r_[z, z[0]])


def closed_half(section: Section) -> Section:
    """The closed outline of the half that, with its mirror image, makes a section."""
    x, y, z = section
    if y.min() < 0 < y.max():  # Both sides are listed, though the mirror supplies one.
        return _clipped(closed(section), 0, np.inf)
    if (y[0], z[0]) != (y[-1], z[-1]):  # An open half runs on to its mirror image.
        y, z = np.r_[0, y, 0], np.r_[z[0], z, z[-1]]
    return closed(Section(x, y, z))


def bodies_of(
    solids: list[Solid], options: ReadOptions, bow: Bow, findings: Findings, *, panelled: bool = False
) -> list[Offsets]:
    """Return one body for each hull, in the order of y. If `panelled`, a hull of few sections has flat sides."""
    bodies = []
    tunnels = _tunnels(solids)
    if len(tunnels) >= MAX_BODIES:
        raise InputError(f"The sections show over {MAX_BODIES} hulls, which is the limit. Check the order of points.")
    stations = len({section.x for solid in solids for section in solid.sections})
    rows = options.get("waterlines") or 0
    check_vessel_size((len(tunnels) + 1) * stations * (rows if isinstance(rows, int) else len(rows)))
    for (least, roof), (most, other_roof) in pairwise([(-np.inf, np.inf), *tunnels, (np.inf, np.inf)]):
        parts = [Solid([_clipped(item, least, most) for item in sections], weight) for sections, weight in solids]
        parts = [part for part in parts if any(_moments(section)[0] for section in part.sections)]
        if not any(part.weight > 0 for part in parts):
            raise InputError("The hull's sections enclose no area. Check that each runs round its outline.")
        body, lopsided = _body(parts, min(roof, other_roof), options, bow, panelled)
        bodies.append(body)
        if not panelled or options.get("fair"):
            check_stations(body, np.array([item.x for part in parts for item in part.sections]), options, findings)
        if lopsided:
            findings.warn(
                "asymmetric-hull",
                "The hull at y = {y:.4g} m is not symmetric. It is read as a symmetric one of the same breadth, "
                "without the waves that its camber makes.",
                y=body.keywords["y"],
            )
    return bodies


def _tunnels(solids: list[Solid]) -> list[tuple[float, float]]:
    """Return the y of each tunnel between hulls and the height of its roof, from the underside as seen from ahead."""
    from scipy.signal import find_peaks  # Slow to import.

    sections = [section for solid in solids if solid.weight > 0 for section in solid.sections]
    if not sections:
        return []
    y, z = np.concatenate([item.y for item in sections]), np.concatenate([item.z for item in sections])
    buttocks = np.linspace(y.min(), y.max(), _BUTTOCKS + 2)[1:-1]
    above_all = z.max() + np.ptp(z)
    underside = np.full(_BUTTOCKS, above_all)
    for section in sections:
        heights, sense = Section(section.x, section.z, section.y).crossings(buttocks)
        underside = np.minimum(underside, np.where(sense != 0, heights, above_all).min(axis=1))
    # Rounding makes the two sides of a symmetric roof equal, and so one peak.
    peaks, _ = find_peaks(underside.round(9), prominence=_TUNNEL * np.ptp(z))
    return [(float(buttocks[peak]), float(underside[peak])) for peak in peaks]


def _moments(section: Section) -> tuple[float, float]:
    """The area, positive if the outline runs anticlockwise, and its moment about y = 0."""
    a, b, rise = section.y[:-1] - section.y[0], section.y[1:] - section.y[0], np.diff(section.z)
    area = float((a + b) @ rise) / 2
    return area, float((a * a + a * b + b * b) @ rise) / 6 + area * section.y[0]


def _body(solids: list[Solid], roof: float, options: ReadOptions, bow: Bow, panelled: bool) -> tuple[Offsets, bool]:
    """Return the symmetric body with the solids' breadth up to the height `roof`, and whether they were asymmetric."""
    own = [stations_of(solid.sections) for solid in solids]
    stations = np.unique(np.concatenate(own))
    if panelled and len(stations) < _FEWEST_CURVED and not options.get("fair"):
        # So few sections stand for the flat panels of a barge, which further stations keep flat.
        stations = np.unique(np.linspace(stations[:-1], stations[1:], _PANEL_STATIONS))
        options = options | {"fair": False}
    # A solid that ends within the body ends in a face.
    step = STEP * np.ptp(stations)
    faces = np.array([end for x in own for end in (x[0] - step, x[-1] + step)])
    stations = np.union1d(stations, faces[(stations[0] < faces) & (faces < stations[-1])])

    def integrals(heights: Floats, power: int) -> Floats:
        """The integral of y^(power - 1) across the body, at each station and height."""
        total = np.zeros((len(stations), len(heights)))
        for x, (sections, weight) in zip(own, solids, strict=True):
            cuts = [section.crossings(heights) for section in sections]
            rows = np.array([(sense * y**power).sum(axis=1) * np.sign((sense * y).sum(axis=1)) for y, sense in cuts])
            total += weight / power * np.array([np.interp(stations, x, row, 0, 0) for row in rows.T]).T
        return total

    sections = [section for solid in solids if solid.weight > 0 for section in solid.sections]
    z = np.concatenate([section.z for section in sections])
    # The lower half decides where the centreplane is, since a cross deck or a deckhouse need not be centred.
    lower = np.linspace(z.min(), (z.min() + min(roof, z.max())) / 2, 17)
    breadths, moments = integrals(lower, 1), integrals(lower, 2)
    if breadths.sum() <= 0:
        raise InputError("The hull has no breadth in its lower half. Check its sections and any deducted component.")
    centre = float(moments.sum() / breadths.sum())
    if abs(centre) < _OFF_CENTRE * breadths.max():
        centre = 0.0
    lopsided = np.abs(moments - centre * breadths).sum() > _ASYMMETRIC * breadths.max() * breadths.sum()

    def half_breadths(heights: Floats) -> Floats:
        halves = integrals(heights, 1) / 2
        return np.where(halves > STEP * breadths.max(), halves, 0.0)

    centred = [item._replace(y=item.y - centre) for item in sections if np.ptp(item.y) > 0]
    body = gridded(centred, stations, half_breadths, options, top=roof, bow=bow, y=centre)
    return body, bool(lopsided)


def contents_of(
    sections: Sequence[Section], options: ReadOptions, layout: str, findings: Findings, *, half: bool = True
) -> Contents:
    """Build the bodies from sections in the file's unit, with x forward, y to port and z up.

    With `half`, each section is the port half of its outline. `layout` names the format for a note.
    """
    check_sections(sections)
    unit = options.get("units") or "m"
    scale = METRES[unit]
    ordered = sorted((Section(x * scale, y * scale, z * scale) for x, y, z in sections), key=lambda section: section.x)
    reason = "as given" if "units" in options else "since the file names no unit"
    findings.note(
        "program-sections", "Read as {count} sections of {layout}, with x forward.", count=len(ordered), layout=layout
    )
    findings.note("length-unit", "Lengths are in {unit}, {reason}.", unit=unit, reason=reason)
    if half:
        body = outermost_body(ordered, options)
        if not is_hollow(ordered, body.heights):
            check_stations(body, stations_of(ordered), options, findings)
            return Contents((dataclasses.replace(body, bow="+x"),), findings)
        port = [closed_half(section) for section in ordered]
        solids = [Solid(port, 1), Solid([section._replace(y=-section.y) for section in port], 1)]
    else:
        solids = [Solid([closed(section) for section in ordered], 1)]
    return Contents(tuple(reversed(bodies_of(solids, options, "+x", findings))), findings)


def check_ends(sections: Sequence[Section], reached: Sequence[float], findings: Findings) -> None:
    """Warn if the stations stop short of the hull's ends. `reached` has the x of the file's other curves' points."""
    x = [section.x for section in sections]
    stern, bow = min([*x, *reached]), max([*x, *reached])
    if max(min(x) - stern, bow - max(x)) > _SHORT * (bow - stern):
        cause = f"The hull reaches from x = {stern:g} to {bow:g}, but its stations only from {min(x):g} to {max(x):g}"
    elif not reached and 4 * np.ptp(sections[int(np.argmax(x))].y) > max(np.ptp(section.y) for section in sections):
        cause = f"The foremost station, at x = {max(x):g}, is far from the point of a bow"
    else:
        return
    findings.warn(
        "ends-cut-off",
        "{cause}. The hull is cut off there. Add stations close to both ends and export it again, or export STL.",
        cause=cause,
    )
