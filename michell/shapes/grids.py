"""The grids that generated hulls are sampled on, and their outlines."""

import numpy as np

from michell.base.checks import Floats, finite_number, non_negative_number, whole_number
from michell.base.errors import InputError
from michell.base.limits import MAX_OFFSETS
from michell.geometry.hull import Hull, outlined
from michell.geometry.outline import closed_loop


def grid_size(stations: int, waterlines: int) -> tuple[int, int]:
    """Check the counts of a grid before it is allocated."""
    stations = whole_number("stations", stations, 3, MAX_OFFSETS // 2)
    waterlines = whole_number("waterlines", waterlines, 2, MAX_OFFSETS // 3)
    if stations * waterlines > MAX_OFFSETS:
        raise InputError(
            f"{stations:,} stations by {waterlines:,} waterlines are over the limit of {MAX_OFFSETS:,} offsets. "
            "Use a coarser grid."
        )
    return stations, waterlines


def within_range(name: str, value: float, least: float, most: float) -> float:
    """Check a parameter of form against the range that its generator can build."""
    number = finite_number(name, value)
    if not least <= number <= most:
        raise InputError(f"{name} is {number:g}, but for this hull must be from {least:.3g} to {most:.3g}.")
    return number


def with_freeboard(wet: Floats, freeboard: float | None) -> Floats:
    """Add a dry waterline to wet ones that end at z = 0. The default freeboard is 0.6 of the draft."""
    height = -0.6 * wet[0] if freeboard is None else non_negative_number("freeboard", freeboard)
    return np.append(wet, height) if height else wet


def between(hull: Hull, keel: Floats | float, sheer: Floats | float, *, transom: bool = False) -> Hull:
    """Return a hull that knows the z of its keel and sheer at each station, and whether the first is a transom."""
    x = hull.stations
    (keel_x, keel_z), (sheer_x, sheer_z) = (
        (x, line) if isinstance(line, np.ndarray) else (x[:: len(x) - 1], np.array((line, line)))
        for line in (keel, sheer)
    )
    heights = np.concatenate([keel_z, sheer_z[::-1]])
    profile = closed_loop(np.concatenate([keel_x, sheer_x[::-1]]), heights)
    return outlined(hull, profile, np.full(len(hull.waterlines), x[0] if transom else np.nan))


def strip_edges(z: Floats) -> Floats:
    """Return the heights that bound each waterline's strip."""
    return np.concatenate([z[:1], (z[1:] + z[:-1]) / 2, z[-1:]])


def keeping_areas(z: Floats, areas_below: Floats, top: Floats | None) -> Floats:
    """Return offsets whose trapezoidal area is exact, from the half-area below each of `strip_edges(z)`.

    Points taken from a section lose or gain area wherever its keel falls between two waterlines, and a row of
    stations then ripples. So each offset is the mean half-breadth over the strip that its waterline stands for.

    The half-breadths `top`, if given, are kept for the highest waterline, where they set the waterplane.
    """
    heights = np.diff(strip_edges(z))
    strips = np.maximum(np.diff(areas_below), 0)
    # A strip that only clips the keel would make a thin fin below it, which adds wetted area. Its area moves up.
    ratios = np.divide(strips[:, :-1], strips[:, 1:], out=np.ones_like(strips[:, 1:]), where=strips[:, 1:] > 0)
    fins = strips[:, :-1] * np.interp(ratios * (heights[1:] / heights[:-1]), [1 / 8, 1 / 3], [1, 0])
    strips[:, :-1] -= fins
    strips[:, 1:] += fins
    if top is not None:
        highest_two = strips[:, -1] + strips[:, -2]
        strips[:, -1] = np.minimum(top * heights[-1], highest_two)
        strips[:, -2] = highest_two - strips[:, -1]
    return strips / heights
