"""The prism that stands for a hull's bottom: its chine beam and deadrise, measured on the offsets."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from empirical.checks import checked_size
from michell import Finding, Hull, InputError, Vessel
from michell.base import Floats, cached_on_argument, finite_number
from michell.geometry import body_label, hulls_of, wet_part

# Where the sections are read, as shares of the wetted length from the stern. That part carries a planing hull.
_PLACES = np.linspace(0.05, 0.55, 11)
# A section's bottom ends where it is steeper than this. Its inner share of the beam may be a skeg, and is passed over.
_STEEPEST_DEG, _SKEG = 50.0, 0.3
# At a chine the section turns by this much within a short girth, which is this share of its turn within a long one.
# The girths are either way, in half-beams.
_LEAST_TURN_DEG, _SHARPNESS, _SHORT, _LONG = 25.0, 0.8, 0.04, 0.4


@dataclass(frozen=True)
class PlaningSurface:
    """The prism that stands for the bottom of one hull.

    Attributes
    ----------
    chine_beam, deadrise_deg
        The breadth between the chines, m, and the bottom's rise from the keel to them.
    transom_x, keel_z
        Where the prism's keel ends, m.
    keel_angle_deg
        The prism's trim as the hull was given, positive bow up.
    length
        The hull's wetted length at rest, m.
    """

    chine_beam: float
    deadrise_deg: float
    transom_x: float
    keel_z: float
    keel_angle_deg: float
    length: float


def planing_surfaces(
    vessel: Hull | Vessel, *, chine_beam: float | None = None, deadrise_deg: float | None = None
) -> tuple[PlaningSurface, ...]:
    """Measure the chine beam and the deadrise of each hull, as the planing method does.

    Both are means from 5 to 55 % of the wetted length ahead of the transom. The prism lies along the buttock at a
    quarter of the beam. A hull with no chine or no transom raises `michell.InputError`, unless both values are given.

    Parameters
    ----------
    vessel
        A hull, or any number of hulls.
    chine_beam, deadrise_deg
        Of each hull, in m and degrees, in place of what is measured.

    Returns
    -------
    tuple of PlaningSurface
        One for each hull.

    Examples
    --------
    >>> import michell
    >>> prism = michell.Hull([0, 10], [-0.6, -0.1, 0.8], [[0, 1.5, 1.5], [0, 1.5, 1.5]])
    >>> (surface,) = planing_surfaces(prism)
    >>> round(surface.chine_beam, 2), round(surface.deadrise_deg, 1)
    (3.0, 18.4)
    """
    if chine_beam is not None:
        chine_beam = checked_size("chine_beam", chine_beam)
    if (
        deadrise_deg is not None
        and not 0 <= (deadrise_deg := finite_number("deadrise_deg", deadrise_deg)) <= _STEEPEST_DEG
    ):
        template = "`deadrise_deg` is {given:g}, but must be from 0 to {most:g} degrees."
        raise InputError(Finding("deadrise-out-of-range", template, given=deadrise_deg, most=_STEEPEST_DEG))
    hulls, surfaces = hulls_of(vessel), []
    for index, hull in enumerate(hulls):
        found, lacking = _measured(hull)
        if lacking and (chine_beam is None or deadrise_deg is None):
            template = (
                "The planing method needs a hard chine and a transom, but {body} has no {lacking}. Use "
                "`method='thin-ship'`. If the hull does plane, give both `chine_beam` and `deadrise_deg`."
            )
            raise InputError(Finding("no-chine", template, body=body_label(hulls, index), lacking=lacking))
        if chine_beam is not None or deadrise_deg is not None:
            beam = chine_beam or found.chine_beam
            deadrise = found.deadrise_deg if deadrise_deg is None else deadrise_deg
            # The bottom keeps its mean depth.
            keel = found.keel_z + quarter_height(found.chine_beam, found.deadrise_deg) - quarter_height(beam, deadrise)
            found = PlaningSurface(beam, deadrise, found.transom_x, keel, found.keel_angle_deg, found.length)
        surfaces.append(found)
    return tuple(surfaces)


def quarter_height(beam: float, deadrise_deg: float) -> float:
    """Return the height of a prism's bottom above its keel, half way out to the chine, m."""
    return beam / 4 * math.tan(math.radians(deadrise_deg))


class _Section(NamedTuple):
    """The chine's half-breadth, the bottom's slope, its z half way out, and 1 if the chine is hard or else 0."""

    half_beam: float
    slope: float
    middle_z: float
    hardness: float


@cached_on_argument
def _measured(hull: Hull) -> tuple[PlaningSurface, str]:
    """Return the nearest prism to a hull, and the name of what the hull lacks to be one, if anything."""
    wet, x = wet_part(hull), hull.stations
    places = wet.stern + _PLACES * wet.length
    filled = np.flatnonzero(hull.half_breadths.any(axis=1))
    after = np.searchsorted(x[filled], places)
    read = filled[np.unique(np.clip([after - 1, after], 0, len(filled) - 1))]
    sections = np.array([_section(hull.half_breadths[station], hull.waterlines) for station in read])
    half_beams, slopes, heights, hardness = (np.interp(places, x[read], column) for column in sections.T)
    beam, deadrise = 2 * float(half_beams.mean()), math.degrees(np.arctan(slopes).mean())
    rise, at_transom = np.polyfit(places - wet.stern, heights, 1).tolist()
    keel = at_transom - quarter_height(beam, deadrise)
    surface = PlaningSurface(beam, deadrise, wet.stern, keel, math.degrees(math.atan(rise)), wet.length)
    if hull.kind != "hull" or hardness.mean() < 0.6:
        return surface, "chine"
    return surface, "" if wet.transom_share and hull.transom == "open" else "open transom"


def _section(half_breadths: Floats, waterlines: Floats) -> _Section:
    """Find a section's chine, where the lines of its bottom and its side meet. It may lie between two waterlines."""
    filled = np.flatnonzero(half_breadths)
    rows = slice(max(filled[0] - 1, 0), filled[-1] + 1)
    y, z = half_breadths[rows], waterlines[rows]
    if y[0] > 0:  # A flat of bottom
        y, z = np.append(0.0, y), np.append(z[0], z)
    angles = np.degrees(np.arctan2(np.diff(z), np.diff(y)))
    is_steep = angles > _STEEPEST_DEG
    sides = np.flatnonzero(is_steep & (y[:-1] > _SKEG * y.max()))
    side = int(sides[0]) if len(sides) else len(angles)
    first = int(np.flatnonzero(is_steep[: max(side - 1, 0)]).max(initial=-1)) + 1

    # A segment at either end of the bottom may cut the corner of the keel or the chine, and is then too steep.
    if side - first > 2:
        inner, outer = first + 1, side - 1
    else:
        inner = first + int(angles[first:side].argmin())
        outer = inner + 1
    slope = float((z[outer] - z[inner]) / (y[outer] - y[inner]))
    keel, half_beam, is_hard = float(z[inner] - slope * y[inner]), float(y[side]), False
    if len(sides):
        upper = min(side + 1, len(angles) - 1)
        flare = (y[upper + 1] - y[upper]) / (z[upper + 1] - z[upper])
        if flare * slope < 1:
            meeting = (y[upper] + flare * (keel - z[upper])) / (1 - flare * slope)
            half_beam = float(np.clip(meeting, y[side - 1], max(y[side], y[side + 1])))
        is_hard = _is_sharp(angles[first:], np.hypot(np.diff(y), np.diff(z))[first:] / half_beam, side - first)
    return _Section(half_beam, slope, keel + slope * half_beam / 2, float(is_hard))


def _is_sharp(angles: Floats, girths: Floats, side: int) -> bool:
    """Tell whether segments turn at a corner where the one numbered `side` begins, or else round a bilge."""
    ends = np.cumsum(girths)

    def turn(before: int, after: int, girth: float) -> float:
        reach = np.searchsorted(ends, ends[side - 1] + np.array([-girth, girth]))
        low, high = max(min(side - before, reach[0]), 0), max(side + after - 1, reach[1])
        return float(angles[side : high + 1].max() - angles[low:side].min())

    # One segment, on either side, may cut the corner.
    near = max(turn(2, 1, _SHORT), turn(1, 2, _SHORT))
    return near >= max(_LEAST_TURN_DEG, _SHARPNESS * turn(3, 3, _LONG))
