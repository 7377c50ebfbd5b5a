"""Triangles from quadrilaterals, spline surfaces and flat outlines."""

from collections.abc import Sequence

import numpy as np

from michell.base.checks import Floats
from michell.files.surfaces.surface import check_triangle_count

# How far triangles may stray from a surface, as a share of the second largest side of its box.
_SAG = 3e-4
_MOST_HALVINGS = 8
_OUTLINE_POINTS = 200


def quartered(corners: Floats) -> Floats:
    """Divide quadrilaterals at their centres. Either diagonal would make a twisted one too full or too lean."""
    following = np.roll(corners, -1, axis=1)
    sides = following - corners
    turns = np.cross(sides, np.roll(sides, -1, axis=1))
    # Where a corner is repeated or points inwards, the centre is that corner, so that no triangle lies outside.
    convexity = np.einsum("qci,qi->qc", turns, turns.sum(axis=1))
    inward = following[np.arange(len(corners)), convexity.argmin(axis=1)]
    centres = np.where((convexity > 0).all(axis=1)[:, None], corners.mean(axis=1), inward)
    triangles = np.stack([corners, following, np.broadcast_to(centres[:, None], corners.shape)], axis=2)
    triangles = triangles.reshape(-1, 3, 3)
    kept: Floats = triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]
    return kept


def spline_triangles(net: Floats, knots: Sequence[Floats], degrees: Sequence[int]) -> Floats:
    """Divide a NURBS surface, whose `net` holds (w x, w y, w z, w), until its triangles lie close to it."""
    from scipy.interpolate import BSpline

    def points(u: Floats, v: Floats) -> Floats:
        check_triangle_count(len(u) * len(v))
        weighted = BSpline(knots[1], BSpline(knots[0], net, degrees[0])(u), degrees[1], axis=1)(v)
        return np.asarray(weighted[..., :3] / weighted[..., 3:])

    u, v = (divided(np.unique(own[degree:-degree]), degree) for own, degree in zip(knots, degrees, strict=True))
    for _ in range(_MOST_HALVINGS):
        fine_u, fine_v = divided(u, 2), divided(v, 2)
        grid = points(fine_u, fine_v)
        sag = _SAG * np.median(np.ptp(grid, axis=(0, 1)))
        bent_u, bent_v = _bends(grid) > sag, _bends(grid.swapaxes(0, 1)) > sag
        twisted = _twists(grid[::2, ::2]) > 4 * sag
        bent_u, bent_v = bent_u | twisted.any(axis=1), bent_v | twisted.any(axis=0)
        if not (bent_u.any() or bent_v.any()):
            break
        u, v = np.union1d(u, fine_u[1::2][bent_u]), np.union1d(v, fine_v[1::2][bent_v])
    return quartered(np.stack(_cells(points(u, v)), axis=2).reshape(-1, 4, 3))


def divided(values: Floats, parts: int) -> Floats:
    """Divide each step between the values into equal parts."""
    return np.interp(np.arange(parts * (len(values) - 1) + 1) / parts, np.arange(len(values)), values)


def _cells(grid: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    return grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), np.finfo(float).tiny))


def _bends(grid: Floats) -> Floats:
    """How far each odd row strays from the chords between its neighbours."""
    chords, middles = _unit(grid[2::2] - grid[:-2:2]), grid[1::2] - grid[:-2:2]
    across = middles - chords * (middles * chords).sum(axis=-1, keepdims=True)
    return np.asarray(np.linalg.norm(across, axis=-1).max(axis=1))


def _twists(grid: Floats) -> Floats:
    """How far each cell's diagonals pass from each other."""
    a, b, c, d = _cells(grid)
    return np.asarray(np.abs(((a - b) * _unit(np.cross(c - a, d - b))).sum(axis=-1)))


def flat_triangles(edges: Sequence[Floats]) -> Floats:
    """Fill a flat face, given points along all its edges, those of holes included, in any order and direction."""
    from scipy.spatial import Delaunay

    starts, ends = (np.concatenate([edge[part] for edge in edges]) for part in (slice(-1), slice(1, None)))
    lengths = np.linalg.norm(ends - starts, axis=1)
    # With points close together along the outline, Delaunay's triangles do not cross it.
    counts = np.ceil(_OUTLINE_POINTS * lengths / lengths.sum()).astype(int) + 1
    points = np.concatenate([np.linspace(*segment) for segment in zip(starts, ends, counts, strict=True)])
    middle = points.mean(axis=0)
    plane = np.linalg.svd(points - middle, full_matrices=False)[2][:2].T
    triangles: Floats = points[Delaunay((points - middle) @ plane).simplices]
    x, y = (triangles.mean(axis=1) @ plane).T
    inside = np.zeros(len(triangles), bool)
    for (x0, y0), (x1, y1) in zip(starts @ plane, ends @ plane, strict=True):
        inside ^= ((y0 > y) != (y1 > y)) & (((x1 - x0) * (y - y0) > (x - x0) * (y1 - y0)) == (y1 > y0))
    return triangles[inside]
