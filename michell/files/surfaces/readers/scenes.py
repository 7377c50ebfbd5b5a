"""Turn polygons into triangles, and assemble the files whose parts hold placed copies of other parts."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_NESTING, MAX_PARTS
from michell.files.surfaces.surface import check_triangle_count

IN_PLACE = np.eye(4)

# The work on a concave polygon grows with the square of its corners, or faster. This is for all of them together.
_MOST_WORK = 4_000_000


@dataclass(frozen=True, eq=False)
class Part:
    """Triangles, and the keys of other parts with the matrix that places each."""

    triangles: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    members: Sequence[tuple[Hashable, Floats]] = ()


def indexed(vertices: ArrayLike, corners: ArrayLike, size: int = 3) -> Floats:
    """Return the faces whose corners have these indices. A negative one raises, like any other out of range."""
    indices = np.asarray(corners, np.int64).reshape(-1, size)
    if indices.min(initial=0) < 0:
        raise IndexError("A corner has a negative index.")
    return np.asarray(np.asarray(vertices).reshape(-1, 3)[indices], np.float64)


def faces_as_triangles(vertices: ArrayLike, faces: Mapping[int, ArrayLike]) -> Floats:
    """Return the triangles of polygons, whose indices are grouped by the number of corners."""
    groups = {size: np.asarray(group, np.int64).reshape(-1, size) for size, group in faces.items() if size > 2}
    check_triangle_count(sum(len(group) * (size - 2) for size, group in groups.items()))
    return np.concatenate([triangulated(indexed(vertices, group, size)) for size, group in groups.items()])


def check_part_count(count: int) -> None:
    """Refuse a file of too many parts."""
    if count > MAX_PARTS:
        raise InputError(f"With all copies, the file is over the limit of {MAX_PARTS:,} parts. Export the hull alone.")


def assembled(root: Hashable, load: Callable[..., Part]) -> Floats:
    """Return all triangles in their places. Each part is loaded once, and all copies are counted before any is made."""
    parts: dict[Hashable, Part] = {}
    sizes: dict[Hashable, tuple[int, int]] = {}
    loaded = 0

    def measure(key: Hashable, depth: int) -> tuple[int, int]:
        nonlocal loaded
        if depth > MAX_NESTING:
            raise InputError(
                f"A part holds itself, or parts are nested past the limit of {MAX_NESTING}. Export one mesh."
            )
        if key not in parts:
            parts[key] = load(key)
            loaded += len(parts[key].triangles)
            check_triangle_count(loaded)
            check_part_count(len(parts) + len(parts[key].members))
        if key not in sizes:
            inner = [measure(member, depth + 1) for member, _ in parts[key].members]
            sizes[key] = len(parts[key].triangles) + sum(size for size, _ in inner), 1 + sum(size for _, size in inner)
            check_triangle_count(sizes[key][0])
            check_part_count(sizes[key][1])
        return sizes[key]

    triangles, start = np.empty((measure(root, 0)[0], 3, 3)), 0
    waiting: list[tuple[Hashable, Floats]] = [(root, IN_PLACE)]
    while waiting:
        key, matrix = waiting.pop()
        own = parts[key].triangles
        triangles[start : start + len(own)] = own @ matrix[:3, :3].T + matrix[:3, 3]
        start += len(own)
        waiting.extend((member, matrix @ placing) for member, placing in parts[key].members)
    return triangles


def triangulated(polygons: Floats) -> Floats:
    """Split flat polygons, of shape (polygon, corner, axis), into triangles.

    A fan from one corner would spill out of a concave polygon, such as a stepped side, so those are split by ear
    clipping.
    """
    count = polygons.shape[1]
    fans = polygons[:, [[0, corner, corner + 1] for corner in range(1, count - 1)]].reshape(len(polygons), -1, 3, 3)
    if count < 4:
        return fans.reshape(-1, 3, 3)
    with np.errstate(all="ignore"):  # Coordinates out of range are refused later.
        areas = np.cross(fans[:, :, 1] - fans[:, :, 0], fans[:, :, 2] - fans[:, :, 0])
        normals = areas.sum(axis=1)
        spills = (np.einsum("ptk,pk->pt", areas, normals) < -1e-6 * (normals**2).sum(axis=1)[:, None]).any(axis=1)
        if count == 4:  # The other diagonal lies inside.
            fans[spills] = polygons[spills][:, [[1, 2, 3], [1, 3, 0]]]
            return fans.reshape(-1, 3, 3)
        if spills.sum() * count * max(count, 200) > _MOST_WORK:
            raise InputError("The mesh has too many concave faces, or too large ones. Export it as triangles.")
        for index in np.flatnonzero(spills):
            fans[index] = _without_ears(polygons[index], normals[index])
    return fans.reshape(-1, 3, 3)


def _without_ears(polygon: Floats, normal: Floats) -> Floats:
    """Cut off, one by one, the corners whose triangle holds no other corner."""
    axis = int(np.abs(normal).argmax())
    flat = polygon[:, (axis + 1) % 3] + 1j * np.sign(normal[axis]) * polygon[:, (axis + 2) % 3]
    left, triangles, at, misses = list(range(len(polygon))), [], 0, 0
    while len(left) > 2:
        ear = [left[(at + step) % len(left)] for step in (-1, 0, 1)]
        corners, others = flat[ear], flat[left]
        sides = ((others[:, None] - corners) * np.conj(np.roll(corners, -1) - corners)).imag
        inside = (sides >= 0).all(axis=1) & (others[:, None] != corners).all(axis=1)
        is_convex = ((corners[2] - corners[1]) * np.conj(corners[1] - corners[0])).imag > 0
        # A polygon that crosses itself may have no ear left, and then any corner must do.
        if (is_convex and not inside.any()) or misses > 2 * len(polygon):
            triangles.append(ear)
            left.remove(ear[1])
            at, misses = at - 1, misses * (misses > 2 * len(polygon))
        else:
            at, misses = at + 1, misses + 1
        at %= len(left)
    return polygon[triangles]
