"""Divide one side of a SWATH into its pontoon and its struts. The crown is the top of the pontoon."""

import dataclasses

import numpy as np

from michell.base.checks import Floats, Integers
from michell.files.surfaces.bodies import Body
from michell.files.surfaces.rays import bounds, midpoints, reach, spans

_STATIONS, _ROWS = 400, 200
# A SWATH's waterplane is less than this share of its largest one under water. Tumblehome and bulges leave more.
_SMALL_WATERPLANE = 0.7
# A pontoon's least shares of the volume, and of the length overall. A bulb on a fin has less of one or the other.
_LEAST_VOLUME, _LEAST_LENGTH = 0.4, 0.5
# The crown is where the bulge shrinks by less than this share of itself in a rise of the pontoon's radius,
# so that a tapered or raked strut stays a strut. At most the second share of the bulge is left above it.
_TAPER, _MOST_LEFT = 0.3, 0.35
# A share of the depth. A body that narrows until closer to the water than this is awash, and has no struts.
_LEAST_STRUT = 0.04
# A pontoon's centre lies below this share of its height. That of a hull sunk up to its deckhouse lies higher.
_HIGHEST_CENTRE = 0.57
# Solids that overlap by more than this share of the volume are cut at the crown, so that the overlap counts once.
_MOST_SHARED = 0.003
# Where a waterline narrows to less than this share of its thickness and widens again, two struts touch.
_PINCHED = 0.05
# The rounding error of single precision, as a share of the body's size.
_ROUNDING = 1e-6


def pontoon_and_struts(body: Body, level: float) -> list[Body]:
    """Return the pontoon and then each strut, for water at a given height. Return none if it is no such body."""
    low, high = bounds(body.triangles)
    if not low[2] < level <= high[2]:
        return []
    x = midpoints(*reach(body.triangles, 0, where=2, between=(low[2], level)), _STATIONS)
    z = midpoints(low[2], level, _ROWS)
    breadths = _sampled(body, body.triangles, x, z)
    areas = breadths.sum(axis=0)
    if not 0 < areas[-1] < _SMALL_WATERPLANE * areas.max():
        return []
    # The middle of the widest rows, since a pontoon may have upright sides.
    axis = int(np.median(np.flatnonzero(areas > 0.98 * areas.max())))
    row = _crown_row(breadths, axis)
    if row is None or areas[:row].sum() < _LEAST_VOLUME * areas.sum():
        return []
    if np.average(midpoints(0, 1, row), weights=areas[:row]) > _HIGHEST_CENTRE:
        return []
    # Not just below the crown, where a strut may overhang.
    ends = reach(body.triangles, 0, where=2, between=(low[2], z[(axis + row) // 2]))
    if ends[1] - ends[0] < _LEAST_LENGTH * (high[0] - low[0]):
        return []
    slack = _ROUNDING * float(np.abs([low, high])[:, ::2].max())
    if solids := _separate_solids(body, x, z, z[axis], slack):
        lower, upper = solids
        spanned = (-np.inf, np.inf)
    else:
        flat = _flat_within(body.triangles, z[row - 1], z[min(row + 3, _ROWS - 1)], slack)
        crown, spanned = z[row] if flat is None else flat, (ends[0] - slack, ends[1] + slack)
        # The slack keeps a face that lies at the crown out of both parts.
        lower, upper = _clipped(body.triangles, 2, high=crown - slack), _clipped(body.triangles, 2, low=crown + slack)
    parts = _cut_between_struts(lower, upper, x, _sampled(body, upper, x, z), spanned, level)
    return [dataclasses.replace(body, triangles=part) for part in parts] if len(parts) > 1 else []


def _sampled(body: Body, triangles: Floats, x: Floats, z: Floats) -> Floats:
    """Return the half-breadths of some of a body's triangles, with single lines filled in where rays miss a crack."""
    breadths = np.nan_to_num(dataclasses.replace(body, triangles=triangles).half_breadths(x, z))
    breadths[1:-1] = np.maximum(breadths[1:-1], np.minimum(breadths[2:], breadths[:-2]))
    breadths[:, 1:-1] = np.maximum(breadths[:, 1:-1], np.minimum(breadths[:, 2:], breadths[:, :-2]))
    return breadths


def _crown_row(breadths: Floats, axis: int) -> int | None:
    """The first row above the pontoon, or None if the body narrows with no such shoulder."""
    necks = np.minimum.accumulate(breadths[:, ::-1], axis=1)[:, ::-1]
    # Station by station: the ridge between tandem struts has hardly any area, but is pontoon to its very top.
    bulge = (breadths - necks).sum(axis=0)
    uncovered = ((breadths > 0) & (necks == 0)).mean(axis=0)
    left = bulge / bulge[axis] + uncovered
    row = axis + int((left + _TAPER * np.arange(_ROWS) / max(axis, 1))[axis:].argmin())
    return row if left[row] <= _MOST_LEFT and row < (1 - _LEAST_STRUT) * _ROWS else None


def _separate_solids(body: Body, x: Floats, z: Floats, axis: float, slack: float) -> tuple[Floats, Floats] | None:
    """Return the pontoon and what stands on it, if the file draws them as separate solids.

    This is tried first, since no level cut can separate them if the vessel is trimmed.
    """
    numbers, free = _shells(body.triangles)
    if ((free[..., 2].max(axis=1) < z[-1]) & (np.abs(free[..., 1] - body.centreplane).max(axis=1) > slack)).any():
        return None  # Loose patches.
    bottoms, tops = spans(body.triangles[..., 2])
    standing = np.isin(numbers, np.setdiff1d(numbers[tops > z[-1]], numbers[bottoms < axis]))
    lower, upper = body.triangles[~standing], body.triangles[standing]
    if not len(lower) or tops[~standing].max() > z[-1]:
        return None
    below, above = _sampled(body, lower, x, z), _sampled(body, upper, x, z)
    return (lower, upper) if np.minimum(below, above).sum() <= _MOST_SHARED * below.sum() else None


def _flat_within(triangles: Floats, low: float, high: float, slack: float) -> float | None:
    """The height of the highest level face between two others: a strut's foot, or a pontoon's flat top."""
    bottoms, tops = spans(triangles[..., 2])
    flats = triangles[(tops - bottoms <= slack) & (low <= bottoms) & (tops <= high)]
    return float(flats[..., 2].max()) if len(flats) else None


def _cut_between_struts(
    lower: Floats, upper: Floats, x: Floats, above: Floats, ends: tuple[float, float], level: float
) -> list[Floats]:
    """Return the pontoon, with any fins, and then each strut.

    The `upper` part, whose half-breadths are `above`, is cut midway between its struts.
    """
    plan = above.max(axis=1)
    around = np.minimum(np.maximum.accumulate(plan), np.maximum.accumulate(plan[::-1])[::-1])
    pinched = (plan < _PINCHED * around) & (plan <= np.minimum(np.roll(plan, 1), np.roll(plan, -1)))
    edges = np.flatnonzero(np.diff((plan > 0) & ~pinched, prepend=False, append=False))
    firsts, lasts = edges[::2], edges[1::2] - 1
    cuts = [-np.inf, *(x[lasts[:-1]] + x[firsts[1:]]) / 2, np.inf]
    fins, struts, kept = [], [], [-np.inf, np.inf]
    for first, last, aft, forward in zip(firsts, lasts, cuts, cuts[1:], strict=False):
        piece = _clipped(upper, 0, aft, forward)
        if not above[first : last + 1, -1].any():
            fins.append(_clipped(piece, 2, high=level))
            continue
        # A strut that overhangs the pontoon keeps what it has there below the crown.
        if x[first] < ends[0] < x[last]:
            kept[0] = ends[0]
            piece = np.concatenate([piece, _clipped(lower, 0, high=kept[0])])
        if x[first] < ends[1] < x[last]:
            kept[1] = ends[1]
            piece = np.concatenate([piece, _clipped(lower, 0, low=kept[1])])
        struts.append(piece)
    return [np.concatenate([_clipped(lower, 0, *kept), *fins]), *struts]


def _shells(triangles: Floats) -> tuple[Integers, Floats]:
    """Number the separate solids, by the edges that triangles share.

    Return the solid's number for each triangle, and the two ends of each edge that has one triangle only.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    points = triangles.reshape(-1, 3)
    order = np.lexsort(points.T)
    numbers = np.empty(len(points), np.int64)
    numbers[order] = np.diff(points[order], axis=0, prepend=np.nan).any(axis=1).cumsum()
    starts, ends = numbers, np.roll(numbers.reshape(-1, 3), -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * (len(points) + 1) + np.maximum(starts, ends)
    order = np.argsort(keys)
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)

    # Solids that only touch have four triangles on an edge, which therefore joins none.
    pairs = firsts[counts == 2]
    links = coo_array((np.ones(len(pairs)), (order[pairs] // 3, order[pairs + 1] // 3)), shape=(len(triangles),) * 2)
    triangle, corner = np.divmod(order[firsts[counts == 1]], 3)
    free = np.stack([triangles[triangle, corner], triangles[triangle, (corner + 1) % 3]], axis=1)
    return connected_components(links, directed=False)[1].astype(np.int64), free


def _clipped(triangles: Floats, axis: int, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return the part of a surface between two values on an axis. The cuts stay open, as rays along y need no lids."""
    for plane, sense in ((low, 1.0), (high, -1.0)):
        if np.isfinite(plane):
            triangles = _beyond(triangles, axis, plane, sense)
    return triangles


def _beyond(triangles: Floats, axis: int, plane: float, sense: float) -> Floats:
    inside = sense * (triangles[..., axis] - plane) > 0
    counts = inside.sum(axis=1)
    pieces = [triangles[counts == 3]]
    for count in (1, 2):
        cut = np.flatnonzero(counts == count)
        lone = (inside[cut] == (count == 1)).argmax(axis=1)
        tip, left, right = (triangles[cut, (lone + step) % 3] for step in range(3))
        if count == 1:
            pieces.append(np.stack([tip, *(_meeting(tip, end, axis, plane) for end in (left, right))], axis=1))
        else:
            near, far = (_meeting(start, tip, axis, plane) for start in (left, right))
            pieces += [np.stack([near, left, right], axis=1), np.stack([near, right, far], axis=1)]
    return np.concatenate(pieces)


def _meeting(kept: Floats, lost: Floats, axis: int, plane: float) -> Floats:
    """Return where edges meet the plane. Measuring from the kept end gives neighbouring triangles identical points."""
    share = (plane - kept[:, axis]) / (lost[:, axis] - kept[:, axis])
    points: Floats = kept + share[:, None] * (lost - kept)
    points[:, axis] = plane
    return points
