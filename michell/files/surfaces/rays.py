"""Measuring triangles, given as an array of (triangle, corner, axis), in time linear in their number."""

from collections.abc import Iterator

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.tracing import AFT, DOWN, FORWARD, UP

# Items worked on at once, which keeps the temporaries in the processor's cache.
_CHUNK = 1 << 15


def bounds(triangles: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest coordinate on each axis."""
    axes = [triangles[..., axis] for axis in range(3)]
    return np.array([values.min() for values in axes]), np.array([values.max() for values in axes])


def spans(values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest of each triangle's three values."""
    a, b, c = values.T
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def midpoints(low: float, high: float, count: int) -> Floats:
    """Return the middles of `count` equal intervals. Rays at these places keep clear of the bounding faces."""
    return low + (high - low) * (np.arange(count, dtype=np.float64) + 0.5) / count


def reach(triangles: Floats, axis: int, *, where: int, between: tuple[float, float]) -> tuple[float, float]:
    """Return the range on `axis` of the part that lies `between` two values on the axis `where`, or (inf, -inf)."""
    values, places = triangles[..., axis], triangles[..., where]
    found = [values[(between[0] <= places) & (places <= between[1])]]
    for plane in between:
        for start, end in ((0, 1), (1, 2), (2, 0)):
            cut = np.flatnonzero((places[:, start] < plane) != (places[:, end] < plane))
            share = (plane - places[cut, start]) / (places[cut, end] - places[cut, start])
            found.append(values[cut, start] + share * (values[cut, end] - values[cut, start]))
    return min(part.min(initial=np.inf) for part in found), max(part.max(initial=-np.inf) for part in found)


def cast(
    triangles: Floats, x: Floats, z: Floats, *, along: int = 1, window: tuple[float, float] = (-np.inf, np.inf)
) -> tuple[Floats, Floats]:
    """Return the first and last hit, or NaN, of a ray through each node of an ascending grid.

    The rays run `along` y or z, and the argument `z` is on the other of those axes. Only hits within
    `window` count. Triangles are cut into segments at each x, and the segments into points at each z.
    """
    first, last = np.full(len(x) * len(z), np.nan), np.full(len(x) * len(z), np.nan)
    for ends, station in _segments(triangles, x):
        (y0, y1), (z0, z1) = ends[..., along], ends[..., 3 - along]
        for segment, row in _crossings(np.minimum(z0, z1), np.maximum(z0, z1), z):
            share = (z[row] - z0[segment]) / (z1[segment] - z0[segment])
            hits = y0[segment] + share * (y1[segment] - y0[segment])
            inside = (window[0] <= hits) & (hits <= window[1])
            nodes = (station[segment] * len(z) + row)[inside]
            np.fmin.at(first, nodes, hits[inside])
            np.fmax.at(last, nodes, hits[inside])
    return first.reshape(len(x), len(z)), last.reshape(len(x), len(z))


def edge_shares(
    triangles: Floats,
    grid: tuple[Floats, Floats],
    rays: tuple[Floats, Floats],
    crossings: Integers,
    window: tuple[float, float],
) -> Floats:
    """Return how far the surface reaches at each of the profile's `crossings`, as a share of the grid's step.

    The `rays` are the x and z at which the grid's stations and waterlines were sampled.
    """
    shares = np.zeros(len(crossings))
    for axis, (lines, places), senses in ((0, rays, (DOWN, UP)), (2, rays[::-1], (AFT, FORWARD))):
        # In each step of each line: where the pieces of surface that leave it start, and where those that enter it end.
        starts, ends = np.full((len(lines), len(places) + 1), np.inf), np.full((len(lines), len(places) + 1), -np.inf)
        turned = triangles if axis == 0 else triangles[..., ::-1]
        for cut, line in _segments(turned, lines):
            ours = (window[0] <= cut[..., 1].max(axis=0)) & (cut[..., 1].min(axis=0) <= window[1])
            low, high, line = cut[..., 2].min(axis=0)[ours], cut[..., 2].max(axis=0)[ours], line[ours]
            np.minimum.at(starts, (line, np.searchsorted(places, low, side="right")), low)
            np.maximum.at(ends, (line, np.searchsorted(places, high)), high)
        for direction, sense in zip(senses, (-1, 1), strict=True):
            chosen = np.flatnonzero(crossings[:, 2] == direction)
            line, node = crossings[chosen, axis // 2], crossings[chosen, 1 - axis // 2]
            beyond = np.clip(node + sense, 0, len(places) - 1)
            edge = starts[line, node] if sense < 0 else ends[line, node + 1]
            own = grid[1 - axis // 2]
            step = np.where(beyond == node, np.inf, own[beyond] - own[node])
            # With no end in this step, the surface runs through it on the centreplane, or ends on its far side.
            shares[chosen] = np.clip((np.where(np.isfinite(edge), edge, own[beyond]) - own[node]) / step, 0, 1)
    return shares


def cuts(triangles: Floats, x: Floats) -> tuple[Floats, Integers]:
    """Return the segments in which ascending planes cut the surface, as (segment, end, axis), and each one's plane."""
    ends, planes = zip(*_segments(triangles, x), strict=True)
    return np.concatenate(ends, axis=1).swapaxes(0, 1), np.concatenate(planes)


def asymmetry(first: Floats, last: Floats) -> float:
    """Return how far the first and last hits are from mirroring each other, as a share of the thickness, 0 to 1."""
    thickness = np.nansum(last - first)
    if thickness == 0:
        return 1.0
    middles = first + last
    # A ray through a hole meets one side only, which tells nothing. In half a hull, most rays do.
    if not is_one_skin(first, last):
        middles = middles[last > first]
    return min(1.0, float(np.nansum(np.abs(middles - np.nanmedian(middles))) / thickness))


def share_on_planes(triangles: Floats, axis: int) -> Floats:
    """Return the shares of the length over which the surface touches its lower and its upper bound on `axis`."""
    low, high = bounds(triangles)
    ranges = [reach(triangles, axis, where=0, between=(x, x)) for x in midpoints(low[0], high[0], 12)]
    gaps = np.abs(np.array(ranges) - (low[axis], high[axis]))
    return np.asarray(np.mean(gaps < 0.005 * (high - low)[axis], axis=0))


def is_one_skin(first: Floats, last: Floats) -> bool:
    """Whether most of the rays that meet a surface meet it only once, as they do across half a hull."""
    return bool(2 * np.count_nonzero(last > first) <= np.isfinite(first).sum())


def gaps_between_hulls(floor: Floats, y: Floats, level: float) -> list[float]:
    """Return the y of each gap between hulls, with the water at z = `level`. `floor` is the first hit from below."""
    from scipy.ndimage import minimum_filter1d

    # The lowest point at each y, seen from ahead. The filter closes cracks between patches.
    outline = minimum_filter1d(np.nan_to_num(floor, nan=np.inf).min(axis=0), 3)
    wet = np.flatnonzero(outline < level)
    found = []
    for gap in np.flatnonzero(np.diff(wet) > 1):
        between = slice(wet[gap] + 1, wet[gap + 1])
        highest = outline[between] >= outline[between].max() - 2e-3 * (level - outline.min())
        found.append(float(np.median(y[between][highest])))
    return found


def _crossings(low: Floats, high: Floats, lines: Floats) -> Iterator[tuple[Integers, Integers]]:
    """Yield in chunks the indices of each interval and line with low <= line < high."""
    start = np.searchsorted(lines, low)
    counts = np.searchsorted(lines, high) - start
    crossed = np.flatnonzero(counts)
    for items in np.split(crossed, np.flatnonzero(np.diff(np.cumsum(counts[crossed]) // _CHUNK)) + 1):
        repeats = counts[items]
        offsets = np.repeat(start[items] - (np.cumsum(repeats) - repeats), repeats)
        yield np.repeat(items, repeats), offsets + np.arange(len(offsets))


def _segments(triangles: Floats, planes: Floats) -> Iterator[tuple[Floats, Integers]]:
    """Yield in chunks the cuts at ascending x, as (end, segment, axis), and the index of each one's plane.

    Neighbours get the same bits, so no ray slips between them.
    """
    for triangle, plane in _crossings(*spans(triangles[..., 0]), planes):
        corners, x = triangles[triangle].reshape(-1, 3), planes[plane]
        a, b, c = corners[:, 0].reshape(-1, 3).T
        # Three comparisons order the corners, several times quicker than a sort.
        lowest, highest = np.where(c < np.minimum(a, b), 2, b < a), np.where(c >= np.maximum(a, b), 2, b >= a)
        aft, middle, fore = 3 * np.arange(len(x)) + (lowest, 3 - lowest - highest, highest)
        behind = x < corners[middle, 0]
        starts = corners.take([aft, np.where(behind, aft, middle)], axis=0)
        runs = corners.take([fore, np.where(behind, middle, fore)], axis=0) - starts
        runs *= ((x - starts[..., 0]) / runs[..., 0])[..., None]
        yield starts + runs, plane
