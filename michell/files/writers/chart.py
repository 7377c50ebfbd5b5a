"""Map a hull's side onto the unit square, with u from stern to stem and v from keel to sheer. That map is a chart.

A flat is a face that runs straight across the ship, such as the deck, a flat bottom or the transom. Where a surface
meets the centreplane squarely, a grid cannot tell side from flat, and the side's edge jumps between the two. The closed
surface is the same either way, but a CAD face needs a smooth edge.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from michell.base.checks import Floats, Integers
from michell.base.errors import InputError
from michell.files.writers.creases import Crease, chines, knuckle, straightened
from michell.geometry.outline import Outline
from michell.geometry.skin import Skin

_SAMPLES, _EDGE_SAMPLES = 14_000, 1200
# An island or a hole under this share of the profile's area is a speck in the offsets.
_SPECK = 2e-3
# Within this share of the length from the wet part of a cambered transom, the fit is this many times closer.
_KNUCKLE, _EMPHASIS = 0.007, 4.0
# A point further than this share of the height from every node of a chart belongs to another piece of the hull.
_OFF_CHART = 0.01
# The plastic number, whose powers spread points evenly over a square.
_PLASTIC = 1.324717957244746

# Corners are where lines of these slopes touch the profile. The first that leaves both ends a length is taken.
_SLOPES = (0.5, 0.25, 0.1, 0.03, 0.01, 0.0)
# As shares of the height: the shortest stem or stern, and the shortest flat.
_LEAST_END, _LEAST_FLAT = 0.1, 0.4
# A notch in a flat is shorter than the first share of the length, and the hull beside it has the second of its breadth.
_NOTCH, _AS_BROAD = 0.04, 0.7
# An edge that turns in and out more often than this is ragged.
_MOST_TURNS = 3


class Samples(NamedTuple):
    """Points (x, y, z), their places on the chart, and the area or length that each stands for."""

    points: Floats
    places: Floats
    weights: Floats


class Chart(NamedTuple):
    """Samples of a side, with their outward normals, and of its keel, sheer, stern and stem, each by rising u or v."""

    inside: Samples
    normals: Floats
    edges: tuple[Samples, ...]
    #: How many times more closely than usual each sample of `inside` must be fitted.
    emphasis: Floats
    #: The creases that lie at constant u, and those at constant v.
    creases: tuple[list[Crease], list[Crease]]


def charts(skin: Skin, least: float) -> list[Chart]:
    """Return a chart of each separate piece of a hull. A flat with a half-breadth under `least` counts as none."""
    corners, rim = skin.side()
    points, numbers = np.unique(
        np.concatenate([corners.reshape(-1, 3), rim.reshape(-1, 3)]) + 0.0, axis=0, return_inverse=True
    )
    triangles, links = np.split(numbers.ravel(), [3 * len(corners)])
    triangles, links = triangles.reshape(-1, 3), links.reshape(-1, 2)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    loops = _loops(links)
    areas = np.array([_profile_area(points[loop]) for loop in loops])
    if areas.min() < -_SPECK * areas.max():
        x, _, z = points[loops[areas.argmin()]].mean(axis=0)
        raise InputError(f"It has an opening from side to side at x = {x:.4g}, z = {z:.4g} m, which no face can have.")
    ends = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    _, pieces = connected_components(sparse.csr_array((np.ones(triangles.size), ends), (len(points),) * 2), False)
    return [
        _chart(*_with_smooth_edge(points, triangles[pieces[triangles[:, 0]] == pieces[loop[0]]], loop, least), skin)
        for loop, area in zip(loops, areas, strict=True)
        if area > _SPECK * areas.max()
    ]


def _loops(links: Integers) -> list[Integers]:
    """Divide the links of the edge, which follow each other, into closed loops of points."""
    breaks = np.flatnonzero(links[1:, 0] != links[:-1, 1]) + 1
    return [loop[loop[:, 0] != loop[:, 1], 0] for loop in np.split(links, breaks)]


def _profile_area(loop: Floats) -> float:
    x, _, z = loop.T
    return float(x @ np.roll(z, -1) - z @ np.roll(x, -1)) / 2


def _laplacian(points: Floats, triangles: Integers) -> sparse.csr_array:
    """Return the stiffness of linear finite elements on the surface."""
    opposite = points[np.roll(triangles, 1, axis=1)] - points[np.roll(triangles, -1, axis=1)]
    products = opposite @ opposite.transpose(0, 2, 1)
    areas = np.linalg.norm(np.cross(opposite[:, 0], opposite[:, 1]), axis=1)
    local = products / np.maximum(areas, 1e-7 * products.max(axis=(1, 2)))[:, None, None]  # Slivers may have no area.
    rows, columns = np.repeat(triangles, 3, axis=1), np.tile(triangles, 3)
    return sparse.csr_array((local.ravel(), (rows.ravel(), columns.ravel())), shape=(len(points),) * 2)


def _with_smooth_edge(
    points: Floats, triangles: Integers, loop: Integers, least: float
) -> tuple[Floats, Integers, list[Integers]]:
    """Return the side's points, its triangles and its four smoothed edges. A flat that is not kept joins the side."""
    points, beside = points.copy(), np.zeros(len(points))
    np.maximum.at(beside, triangles, points[triangles, 1].max(axis=1, keepdims=True))
    edges, filled = _four_edges(points[loop]), points[loop]
    filled[:, 1] = _without_notches(filled, beside[loop], least)
    is_dropped = ~_borders_flat(filled, edges, least)
    points[loop[~is_dropped]] = filled[~is_dropped]
    points[loop[is_dropped & (points[loop, 1] <= least)], 1] = 0
    is_moved = is_dropped & (points[loop, 1] > 0)
    new = np.where(is_moved, len(points) + np.arange(len(loop)), loop)
    following, new_following = np.roll(loop, -1), np.roll(new, -1)
    strips = [
        np.column_stack([loop, following, new])[is_moved],
        np.column_stack([following, new_following, new])[np.roll(is_moved, -1)],
    ]
    return np.vstack([points, points[loop] * (1, 0, 1)]), np.vstack([triangles, *strips]), [new[edge] for edge in edges]


def _chart(points: Floats, triangles: Integers, rim: list[Integers], skin: Skin) -> Chart:
    """Map each edge, by arc length, onto a side of the square. Map the inside by solving Laplace's equation."""
    face = _face_within(skin.outline, points[rim[2]])
    if len(face):
        # A knuckle cannot start at a corner of the chart, so that corner moves up the transom.
        keel, sheer, stern, stem = rim
        heel = np.abs(points[stern[:-1], 2] - (2 * face[0] + face[-1]) / 3).argmin()
        rim = [np.append(stern[heel:0:-1], keel), sheer, stern[heel:], stem]
    places, edges, stiffness = np.zeros((len(points), 2)), [], _laplacian(points, triangles)
    for index, edge in enumerate(rim):
        along, level = divmod(index, 2)
        stretch = np.append(0, np.linalg.norm(np.diff(points[edge], axis=0), axis=1).cumsum())
        places[edge, along], places[edge, 1 - along] = stretch / stretch[-1], level
        even = np.linspace(0, 1, _EDGE_SAMPLES)
        spread = np.column_stack([np.interp(even, stretch / stretch[-1], values) for values in points[edge].T])
        edges.append(Samples(spread, even, np.full(_EDGE_SAMPLES, stretch[-1] / _EDGE_SAMPLES)))
    inner = np.setdiff1d(triangles, np.concatenate(rim))
    if len(inner):
        places[inner] = splu(stiffness[inner][:, inner].tocsc()).solve(-(stiffness[inner] @ places))
    used = np.unique(triangles)
    tree, reach = KDTree(points[used]), _OFF_CHART * np.ptp(points[:, 2])

    def place_of(wanted: Floats) -> Floats:
        distances, nearest = tree.query(wanted)
        return np.where(np.reshape(distances, (-1, 1)) < reach, places[used[nearest]], np.nan)

    creases = knuckle(skin, place_of, points[rim[0]]) if len(face) else [], chines(skin, place_of)
    for index, samples in enumerate(edges):
        along, level = divmod(index, 2)
        on_edge = np.insert(samples.places[:, None], 1 - along, level, axis=1)
        edges[index] = samples._replace(places=straightened(on_edge, creases)[:, along])
    corners = points[triangles]
    emphasis = partial(_emphasis, outline=skin.outline, has_knuckle=bool(len(face)))
    inside, normals = sampled(corners, places.clip(0, 1)[triangles], emphasis(corners.mean(axis=1)))
    inside = inside._replace(places=straightened(inside.places, creases))
    return Chart(inside, normals, tuple(edges), emphasis(inside.points), creases)


def _face_within(outline: Outline, stern: Floats) -> Floats:
    """Return the heights of a transom that is part of the side, as a cambered one is. A flat transom has none."""
    heights = outline.waterlines[~np.isnan(outline.faces)]
    is_beside = (stern[:, 2] >= heights.min(initial=np.inf)) & (stern[:, 2] <= heights.max(initial=-np.inf))
    return heights if is_beside.any() and not stern[is_beside, 1].any() else heights[:0]


def _emphasis(points: Floats, outline: Outline, *, has_knuckle: bool) -> Floats:
    """Return how closely each point must be fitted: 1, or more at the knuckle of a cambered transom.

    A shallow transom's area changes much with a small miss there.
    """
    z, faces = outline.waterlines, outline.faces
    if not has_knuckle:
        return np.ones(len(points))
    has_face = ~np.isnan(faces)
    ahead = points[:, 0] - np.interp(points[:, 2], z[has_face], faces[has_face])
    is_near = np.abs(ahead) < _KNUCKLE * np.ptp(outline.stations)
    is_wet = points[:, 2] < _KNUCKLE * np.ptp(z)
    return np.where(is_near & is_wet, _EMPHASIS, 1.0)


def sampled(corners: Floats, places: Floats, emphasis: Floats | float = 1.0) -> tuple[Samples, Floats]:
    """Scatter points over triangles, and more densely where they are small, since the shape has its detail there."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) / 2
    counts = emphasis**1.5 * (np.sqrt(areas) / np.sqrt(areas).sum() + areas / areas.sum())
    counts *= _SAMPLES / counts.sum()
    order = np.arange(_SAMPLES) + 0.5
    chosen = np.searchsorted(counts.cumsum(), order)
    shares = np.outer(order, [1 / _PLASTIC, 1 / _PLASTIC**2]) % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
    points, places = (np.einsum("nc,nca->na", shares, values[chosen]) for values in (corners, places))
    return Samples(points, places, areas[chosen] / counts[chosen]), normals[chosen] / (2 * areas[chosen, None])


def _four_edges(loop: Floats) -> list[Integers]:
    """Divide an anticlockwise loop of points into keel, sheer, stern and stem, each running forward or up."""
    x, _, z = loop.T
    for slope in _SLOPES:
        lean = slope + 1e-6
        corners = np.array([(lean * ahead * x + up * z).argmax() for ahead, up in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
        heel, forefoot, head, taffrail = z[corners]
        if min(head - forefoot, taffrail - heel) > _LEAST_END * np.ptp(z) and len(set(corners.tolist())) == 4:
            break
    else:
        raise InputError("Its profile has no four corners between which to span a face.")
    keel, stem, sheer, stern = (
        (start + np.arange((end - start) % len(loop) + 1)) % len(loop)
        for start, end in zip(corners, np.roll(corners, -1), strict=True)
    )
    return [keel, sheer[::-1], stern[::-1], stem]


def _without_notches(loop: Floats, beside: Floats, least: float) -> Floats:
    """Return a loop's half-breadths with the notches in its flats filled. `beside` has those of the nearest nodes."""
    y, steps = loop[:, 1].copy(), _steps(loop)
    for stretch in _stretches(y <= least):
        around = np.arange(stretch[0] - 1, stretch[0] + len(stretch) + 1) % len(y)
        way = np.append(0, steps[around[:-1]].cumsum())
        filled = np.interp(way[1:-1], way[[0, -1]], y[around[[0, -1]]])
        is_short = len(stretch) == 1 or (way[-1] < _NOTCH * np.ptp(loop[:, 0]) and loop[stretch, 2].min() > 0)
        if is_short and beside[stretch].max() > _AS_BROAD * y[around[[0, -1]]].max():
            y[stretch] = filled
    return y


def _borders_flat(loop: Floats, edges: list[Integers], least: float) -> NDArray[np.bool_]:
    """Tell which points of a loop border a flat that is worth a face: one that is neither short nor ragged."""
    y, steps = loop[:, 1], _steps(loop)
    kept = y > least

    def drop_the_short() -> None:
        for stretch in _stretches(kept):
            if steps[stretch[:-1]].sum() < _LEAST_FLAT * np.ptp(loop[:, 2]):
                kept[stretch] = False

    drop_the_short()
    for index, edge in enumerate(edges):
        changes = np.diff(y[edge] * kept[edge])
        turns = np.count_nonzero(np.diff(np.sign(changes[np.abs(changes) > least])))
        # A deck may have steps, and is given up only if its edge swings widely.
        if turns > _MOST_TURNS and (index != 1 or np.abs(changes).sum() > _MOST_TURNS * y[edge].max()):
            kept[edge] = False
    drop_the_short()
    return kept


def _steps(loop: Floats) -> Floats:
    """Return the distance in profile from each point to the next."""
    return np.asarray(np.linalg.norm(np.roll(loop, -1, axis=0)[:, ::2] - loop[:, ::2], axis=1))


def _stretches(chosen: NDArray[np.bool_]) -> list[Integers]:
    """Return the indices of each unbroken stretch of chosen points in a closed loop."""
    order = np.roll(np.arange(len(chosen)), -int(chosen.argmin()))
    return [stretch for stretch in np.split(order, np.flatnonzero(np.diff(chosen[order])) + 1) if chosen[stretch[0]]]
