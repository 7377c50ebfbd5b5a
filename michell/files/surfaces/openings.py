"""Where a surface is open: the loose ends of its cuts. Cracks, overlaps and inner structure are no openings."""

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats, Integers
from michell.files.surfaces.rays import cuts

# A surface with more loose ends in one cut is in shreds, and a sample of them tells as much.
_MOST_ENDS = 16


def loose_ends(triangles: Floats, axis: int, places: Floats, centreplane: float, crack: float) -> Floats:
    """Return the points at which the outer skin stops, in cuts across x or z. Gaps narrower than `crack` are shut."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    segments, numbers = cuts(triangles if axis == 0 else triangles[..., ::-1], places)
    points, cut_of, links = _welded(segments[..., 1:] - (centreplane, 0.0), numbers, 1e-3 * crack)
    ends = np.flatnonzero(np.bincount(links.ravel(), minlength=len(points)) == 1)
    if len(ends):
        apart = np.column_stack([points[ends], 2 * crack * cut_of[ends]])
        ends = ends[KDTree(apart).query_ball_point(apart, crack, return_length=True) == 1]
    if not len(ends):
        return np.empty((0, 3))

    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(len(points),) * 2)
    chains = connected_components(graph, directed=False)[1].astype(np.int64)
    first_links = np.searchsorted(cut_of[links[:, 0]], np.arange(len(places) + 1))
    loose = []
    for own in np.split(ends, np.flatnonzero(np.diff(cut_of[ends])) + 1):
        number, sample = cut_of[own[0]], own[:: len(own) // _MOST_ENDS + 1]
        loose.append(_unmet(sample, links[first_links[number] : first_links[number + 1]], points, chains, crack))
    ends = np.concatenate(loose)
    found = np.column_stack([places[cut_of[ends]], points[ends, 0] + centreplane, points[ends, 1]])
    return found if axis == 0 else found[:, ::-1]


def _welded(segments: Floats, numbers: Integers, tolerance: float) -> tuple[Floats, Integers, Integers]:
    """Return the distinct points, the cut of each, and the pairs of them that are linked, all in order of cut.

    The segments are (segment, end, axis). A face that is there twice counts once.
    """
    points, cut_of = segments.reshape(-1, 2), np.repeat(numbers, 2)
    keys = np.stack([*np.round(points / tolerance).T[::-1], cut_of])
    order = np.lexsort(keys)
    is_new = np.diff(keys[:, order], prepend=np.nan).any(axis=0)
    nodes = np.empty_like(order)
    nodes[order] = np.cumsum(is_new) - 1
    low, high = np.minimum(nodes[::2], nodes[1::2]), np.maximum(nodes[::2], nodes[1::2])
    pairs = np.sort((low * len(nodes) + high)[low != high])
    links = np.column_stack(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(nodes)))
    return points[order[is_new]], cut_of[order[is_new]], links


def _unmet(ends: Integers, links: Integers, points: Floats, chains: Integers, crack: float) -> Integers:
    """Return the ends that no other chain in their cut touches or hides. The points' first axis is athwartships."""
    others = chains[ends, None] != chains[links[:, 0]]
    if not others.any():
        return ends
    starts, runs = points[links[:, 0]], points[links[:, 1]] - points[links[:, 0]]
    offsets = points[ends, None] - starts
    met = _touches(offsets, runs, crack) | _covers(offsets, runs, np.sign(points[ends, :1]))
    return np.asarray(ends[~(met & others).any(axis=1)])


def _touches(offsets: Floats, runs: Floats, crack: float) -> NDArray[np.bool_]:
    """For each point and segment, whether they are closer than a crack. The offsets are from the segments' starts."""
    shares = np.clip((offsets * runs).sum(axis=-1) / (runs * runs).sum(axis=-1), 0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[..., None] * runs, axis=-1) < crack)


def _covers(offsets: Floats, runs: Floats, sides: Floats) -> NDArray[np.bool_]:
    """For each point and segment, whether the segment hides the point from its own side of the ship."""
    shares = offsets[..., 1] / np.where(runs[:, 1] == 0, np.nan, runs[:, 1])
    return np.asarray((shares >= 0) & (shares <= 1) & (sides * (shares * runs[:, 0] - offsets[..., 0]) > 0))
