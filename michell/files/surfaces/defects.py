"""Find what a surface has under water that half-breadths cannot describe: holes, tunnels and plates.

A hole shows as loose ends in the cuts through the surface. Cracks, overlaps and inner structure do not count as holes.
"""

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats, Integers
from michell.files.offsets.contents import Findings
from michell.files.surfaces.bodies import Body, is_decked
from michell.files.surfaces.rays import bounds, cast, cuts, midpoints, reach, share_on_planes

_STATIONS, _BUTTOCKS, _ROWS = 96, 200, 48
# As shares of the greatest half-breadth: the widest gap that is only a crack, the half-siding of a keel or a stem,
# which may be left open, and the thickness of a plate.
_CRACK, _SIDING, _NO_THICKNESS = 0.02, 0.08, 1e-4
# An opening within this share of the length from an end is a face that was not drawn, as a transom's often is not.
_END = 0.06
# What is worth a warning: the cuts that a hole must cross, and shares of the volume and of the side.
_LEAST_CUTS, _HOLLOW, _PLATED = 3, 0.01, 0.02
# A rim further from z = 0 than this share of the height is not there by rounding.
_OFF_THE_WATER = 0.002

# A surface with more loose ends in one cut is in shreds, and a sample of them tells as much.
_MOST_ENDS = 16


def check_for_defects(body: Body, level: float, findings: Findings) -> tuple[bool, bool]:
    """Warn of holes, tunnels and plates below z = `level`. Return whether the ends at -x and at +x are open."""
    low, high = bounds(body.triangles)
    aft, forward = reach(body.triangles, 0, where=2, between=(low[2], level))
    x, z = midpoints(aft, forward, _STATIONS), midpoints(low[2], min(level, high[2]), _ROWS)
    breadths = body.half_breadths(x, z)
    widest = float(np.nan_to_num(breadths).max())
    if widest <= 0:
        return False, False

    edges = [_open_edges(body, axis, places, widest, z[-1]) for axis, places in ((0, x), (2, z))]
    shares = [(points[:, 0] - aft) / (forward - aft) for points in edges]
    holes = [points[np.abs(share - 0.5) < 0.5 - _END] for points, share in zip(edges, shares, strict=True)]
    open_aft, open_forward = (
        len(np.unique(edges[1][end, 2])) >= _LEAST_CUTS for end in (shares[1] <= _END, shares[1] >= 1 - _END)
    )

    if len(np.unique(holes[0][:, 0])) + len(np.unique(holes[1][:, 2])) >= _LEAST_CUTS:
        start, end = bounds(np.concatenate(holes))
        findings.warn(
            "holes-under-water",
            "The hull at y = {y:.5g} m has holes under water, from about x = {aft:.3g} to {forward:.3g} m and "
            "z = {low:.3g} to {high:.3g} m. Where both sides are missing, it was read as having no breadth. Export the "
            "missing patches too, and leave out any plates of no thickness.",
            y=body.centreplane,
            aft=start[0],
            forward=end[0],
            low=start[2],
            high=end[2],
        )
    elif (body.symmetric or body.side) and (hollow := _hollow_share(body, x, z, breadths, widest)) > _HOLLOW:
        findings.warn(
            "tunnels-filled",
            "The hull at y = {y:.5g} m has tunnels or appendages that half-breadths cannot hold. The water between "
            "them, about {share:.0%} of the volume, was read as hull. Remove appendages, or model each skeg as a body.",
            y=body.centreplane,
            share=hollow,
        )
    if (plated := np.count_nonzero(breadths < _NO_THICKNESS * widest)) > _PLATED * np.isfinite(breadths).sum():
        findings.warn(
            "plate-left-out",
            "The hull at y = {y:.5g} m has a plate of no thickness, such as a keel or a rudder. Its wetted area, about "
            "{area:.2g} m^2, was left out. Give the plate a thickness, or add that area as an appendage.",
            y=body.centreplane,
            area=2 * plated * (x[1] - x[0]) * (z[1] - z[0]),
        )
    return open_aft, open_forward


def check_stated_waterline(bodies: list[Body], findings: Findings) -> None:
    """Warn if a surface that its format floats at z = 0 seems to be a wetted surface that ends at another height."""
    body = max(bodies, key=lambda body: body.triangles[..., 2].max())
    (_, _, bottom), (_, _, top) = bounds(body.triangles)
    is_off = abs(top) > _OFF_THE_WATER * (top - bottom)
    if is_off and share_on_planes(body.triangles, 2)[1] == 1 and not is_decked(body.triangles, body.window):
        findings.warn(
            "rim-off-the-water",
            "The water was put at z = 0, but the mesh ends in an open, level rim at z = {top:.6g} m. If the mesh is "
            "the wetted surface alone, and another file places it, give `waterline={top:.6g}`. If not, give "
            "`waterline=0`.",
            top=top,
        )


def _open_edges(body: Body, axis: int, places: Floats, widest: float, top: float) -> Floats:
    points = _loose_ends(body.triangles, axis, places, body.centreplane, _CRACK * widest)
    _, y, z = points.T
    ours = (body.window[0] < y) & (y < body.window[1])
    return np.asarray(points[ours & (z <= top) & (np.abs(y - body.centreplane) > _SIDING * widest)])


def _hollow_share(body: Body, x: Floats, z: Floats, breadths: Floats, widest: float) -> float:
    """Return the share of the volume within the outermost half-breadths that is water, with no hull below it."""
    from scipy.ndimage import minimum_filter1d

    out = midpoints(0, widest, _BUTTOCKS // 2)
    inside = out[:, None] < breadths[:, None, :]
    shares = []
    for side in (body.side,) if body.side else (1, -1):
        floor = cast(body.triangles, x, (body.centreplane + side * out)[::side], along=2)[0][:, ::side]
        is_met = np.isfinite(floor)
        # A ray that meets nothing is in water if the hull goes on outboard of it, unless it is in a crack or a keel.
        is_open = minimum_filter1d(~is_met, 3, axis=1)
        is_open &= (out > _SIDING * widest) | is_open[:, [np.searchsorted(out, _SIDING * widest)]]
        is_open &= np.logical_or.accumulate(is_met[:, ::-1], axis=1)[:, ::-1]
        shares.append((inside & (z < np.where(is_open, np.inf, floor)[..., None])).sum() / max(inside.sum(), 1))
    return float(np.mean(shares))


def _loose_ends(triangles: Floats, axis: int, places: Floats, centreplane: float, crack: float) -> Floats:
    """Return the points at which the outer skin stops, in cuts across x or z. A gap under `crack` counts as closed."""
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
        loose.append(_exposed(sample, links[first_links[number] : first_links[number + 1]], points, chains, crack))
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


def _exposed(ends: Integers, links: Integers, points: Floats, chains: Integers, crack: float) -> Integers:
    """Return the ends that no other chain of segments in their cut touches or hides. `points` begin with y."""
    others = chains[ends, None] != chains[links[:, 0]]
    if not others.any():
        return ends
    starts, vectors = points[links[:, 0]], points[links[:, 1]] - points[links[:, 0]]
    offsets = points[ends, None] - starts
    met = _touches(offsets, vectors, crack) | _covers(offsets, vectors, np.sign(points[ends, :1]))
    return np.asarray(ends[~(met & others).any(axis=1)])


def _touches(offsets: Floats, vectors: Floats, crack: float) -> NDArray[np.bool_]:
    """For each point and segment, whether they are closer than a crack. The offsets are from the segments' starts."""
    shares = np.clip((offsets * vectors).sum(axis=-1) / (vectors * vectors).sum(axis=-1), 0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[..., None] * vectors, axis=-1) < crack)


def _covers(offsets: Floats, vectors: Floats, sides: Floats) -> NDArray[np.bool_]:
    """For each point and segment, whether the segment hides the point from its own side of the ship."""
    shares = offsets[..., 1] / np.where(vectors[:, 1] == 0, np.nan, vectors[:, 1])
    return np.asarray((shares >= 0) & (shares <= 1) & (sides * (shares * vectors[:, 0] - offsets[..., 0]) > 0))
