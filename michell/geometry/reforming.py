"""Changes of form that move a hull's edges, and so carry its outline too: sliding sections, bulbs, appendages."""

import math
from collections.abc import Callable

import numpy as np

from michell.base.checks import Floats, Integers, frozen_copy
from michell.base.errors import InputError
from michell.geometry.hull import Hull, outline_of, wet_part, with_outline
from michell.geometry.outline import Outline, cuts, outline_of_grid, rows_at, traced_profile
from michell.kernels.tracing import AFT, DOWN, FORWARD, UP

# A bulb's stations ahead of the stem and its fewest waterlines, and the share of the length over which it fades aft.
_NOSE_STATIONS, _BULB_ROWS, _TAIL = 17, 16, 0.3
# Half-breadths are joined as this norm, which leaves a fillet where the two are about equal.
_BLEND = 4
# In the afterbody, a bump in the sectional areas that is at most this long is an appendage. Both are shares of the
# length. It counts from the first share of the greatest section, which no fair hull reaches, and in full at the second.
_AFTERBODY, _LONGEST_BUMP = 0.25, 0.08
_BUMP_HEIGHTS = 0.05, 0.1


def slid(hull: Hull, shift: Callable[[Floats], Floats]) -> Hull:
    """Return a hull whose sections have each moved forward by `shift` of their x. They must keep their order."""
    old = outline_of(hull)
    profile = old.profile.copy()
    profile[:, 0] += shift(profile[:, 0])
    ruling = old.ruling + shift(np.array([old.ruling])).item() if isinstance(old.ruling, float) else old.ruling
    x, faces = frozen_copy(old.stations + shift(old.stations)), old.faces + shift(old.faces)
    return with_outline(hull, old._replace(stations=x, profile=profile, faces=faces, ruling=ruling))


def with_bulb(hull: Hull, length: float, height: float, breadth: float) -> Hull:
    """Return a hull with a bulb on its keel line, whose section is an ellipse and whose nose is `length` ahead."""
    old, wet = outline_of(hull), wet_part(hull)
    if height > wet.draft + hull.waterlines[-1]:
        raise InputError(
            f"The bulb's height is {height:g} m, but the hull is only {wet.draft + hull.waterlines[-1]:.4g} m from "
            "its keel to its top. Give a smaller height."
        )

    def squares(x: Floats, z: Floats) -> Floats:
        """The bulb's half-breadth squared, over its greatest. It is negative outside the bulb."""
        nose, tail = (x - wet.bow) / length, np.minimum((wet.bow - x) / (_TAIL * wet.length), 1)
        return np.where(nose > 0, 1 - nose**2, (1 - tail**2) ** 4) - (2 * (z + wet.draft) / height - 1) ** 2

    nose = wet.bow + length * np.sin(np.linspace(0, math.pi / 2, _NOSE_STATIONS))
    apart = (nose[1] - nose[0]) / 4
    x = np.concatenate(
        [old.stations[old.stations < nose[0] - apart], nose, old.stations[old.stations > nose[-1] + apart]]
    )
    z = _refined(old.waterlines, -wet.draft, height - wet.draft)
    sections = rows_at(old.stations, old.half_breadths, x) * (x <= old.stations[-1])[:, None]
    bare = rows_at(old.waterlines, sections.T, z).T
    bulb = squares(x[:, None], z)
    offsets = (bare**_BLEND + (breadth / 2 * np.sqrt(bulb * (bulb > 1e-9))) ** _BLEND) ** (1 / _BLEND)

    def measure(crossings: Integers) -> Floats:
        start, end = _steps(x, z, crossings)
        was_hull = bare[crossings[:, 0], crossings[:, 1]] > 0
        return np.maximum(_shares_within(old, crossings, (x, z), start, end) * was_hull, _bisected(squares, start, end))

    below = np.searchsorted(old.waterlines, z, side="right") - 1
    faces = np.fmin(old.faces[below], old.faces[np.searchsorted(old.waterlines, z)])
    grid = frozen_copy(x), frozen_copy(z), frozen_copy(offsets)
    new = outline_of_grid(*grid, None, traced_profile(x, z, offsets, measure), faces)
    return with_outline(hull, new._replace(ruling=old.ruling))


def without_appendages(hull: Hull) -> Hull:
    """Return a hull without the short, bluff bumps that shaft brackets or thrusters make under its afterbody.

    Half-breadths fill the water between a pair of them. The real flow passes through that block, and not round it.
    """
    old, wet = outline_of(hull), wet_part(hull)
    if hull.kind != "hull":
        return hull
    x, areas, reach = wet.stations, wet.sectional_areas, _LONGEST_BUMP * wet.length
    depths = -np.fmin(old.keel_and_sheer(x)[0], 0.0)
    # The sides of a bump may hide in the rise of the areas, but they show in the keel.
    stands_out = np.maximum(_bumps(x, areas, reach) / areas.max(), _bumps(x, depths, reach) / wet.depth)
    offsets, profile = old.half_breadths.copy(), old.profile.copy()
    for aft, ahead in np.flatnonzero(np.diff(stands_out > _BUMP_HEIGHTS[0])).reshape(-1, 2):
        # The bare hull is drawn straight between the sections that are clear of the bump.
        ends, within = np.array([aft, ahead + 1]), np.arange(aft + 1, ahead + 1)
        excess = (areas[within] - np.interp(x[within], x[ends], areas[ends])).max() / areas.max()
        share = np.interp(excess, _BUMP_HEIGHTS, (0.0, 1.0)) * (x[aft] < wet.stern + _AFTERBODY * wet.length)
        bare = rows_at(x[ends], offsets[wet.first_station + ends], x[within])
        offsets[wet.first_station + within] -= share * np.maximum(offsets[wet.first_station + within] - bare, 0.0)
        near = (x[aft] <= profile[:, 0]) & (profile[:, 0] <= x[ahead + 1])
        keel = -np.interp(profile[near, 0], x[ends], depths[ends])
        profile[near, 1] += share * np.maximum(keel - profile[near, 1], 0.0)
    if np.array_equal(offsets, old.half_breadths):
        return hull
    return with_outline(hull, old._replace(half_breadths=offsets, profile=profile))


def _bumps(x: Floats, values: Floats, reach: float) -> Floats:
    """Return how far each value stands above the least within `reach`, on the side where that is less. Ends have 0."""
    own, padded = np.arange(len(x)), np.append(values, np.inf)
    spans = (np.searchsorted(x, x - reach), own + 1), (own, np.searchsorted(x, x + reach, side="right"))
    astern, ahead = (np.minimum.reduceat(padded, np.column_stack(span).ravel())[::2] for span in spans)
    return np.asarray(values - np.maximum(astern, ahead))


def _refined(z: Floats, low: float, high: float) -> Floats:
    """Divide the steps that are too long for a bulb between two heights."""
    parts = np.where((z[1:] > low) & (z[:-1] < high), np.ceil(np.diff(z) * _BULB_ROWS / (high - low)), 1).astype(int)
    steps = [np.linspace(z[row], z[row + 1], count + 1)[1:] for row, count in enumerate(parts)]
    return np.concatenate([z[:1], *steps])


def _steps(x: Floats, z: Floats, crossings: Integers) -> tuple[Floats, Floats]:
    """Return the points (x, z) of the node within the hull at each crossing, and of its neighbour outside."""
    station, row, direction = crossings.T
    ahead = np.clip(station + (direction == FORWARD) - (direction == AFT), 0, len(x) - 1)
    above = np.clip(row + (direction == UP) - (direction == DOWN), 0, len(z) - 1)
    return np.column_stack([x[station], z[row]]), np.column_stack([x[ahead], z[above]])


def _shares_within(
    old: Outline, crossings: Integers, grid: tuple[Floats, Floats], start: Floats, end: Floats
) -> Floats:
    """Return the share of each step that lies within the old profile, for steps that start there."""
    shares = np.zeros(len(crossings))
    for axis, other in ((0, 1), (1, 0)):
        chosen = np.flatnonzero(end[:, other] != start[:, other])
        lines, places = cuts(old.profile, axis, grid[axis])
        found = (places - start[chosen, other, None]) / (end - start)[chosen, other, None]
        found[(lines != crossings[chosen, axis, None]) | (found < 0) | (found > 1)] = -1
        furthest = found.max(axis=1, initial=-1)
        shares[chosen] = np.where(furthest < 0, 1.0, furthest)
    return shares


def _bisected(inside: Callable[[Floats, Floats], Floats], start: Floats, end: Floats) -> Floats:
    """Return the share of each step over which a function stays positive."""
    shares = np.zeros(len(start))
    for step in 0.5 ** np.arange(1, 30):
        x, z = (start + (shares + step)[:, None] * (end - start)).T
        shares += step * (inside(x, z) > 0)
    return shares
