"""The velocity and the potential of a flat panel of constant sources (Hess & Smith 1967), at sixteen points at once.

A panel is a row of numbers, whose columns are named here. Its frame has two tangents and the normal as its axes.
"""

import math

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel
from michell.kernels.elementary import argument, log
from michell.kernels.lanes import WIDTH, Lanes, align_stack, any_below, broadcast, load, sqrt, store

# The centroid; the frame, by rows; the corners' two coordinates in it, anticlockwise; the area and its second moments
# xx, xy and yy; the square of the distance beyond which those suffice; and each edge's length and outward normal.
CENTRE, FRAME, CORNERS, AREA, MOMENTS, REACH, EDGES, COLUMNS = 0, 3, 12, 20, 21, 24, 25, 37

# In radii of the panel. There the far-field form is good to about 2e-4.
_FAR = 3.5

Vector = tuple[Lanes, Lanes, Lanes]
Flow = tuple[Lanes, Lanes, Lanes, Lanes]


@inline
def _cross(a: tuple[float, float, float], b: tuple[float, float, float]) -> tuple[float, float, float]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def _unit(a: tuple[float, float, float]) -> tuple[float, float, float]:
    scale = 1.0 / (math.sqrt(a[0] ** 2 + a[1] ** 2 + a[2] ** 2) + 1e-300)
    return a[0] * scale, a[1] * scale, a[2] * scale


@kernel
def describe(corners: Floats, panels: Floats) -> None:
    """Fill the rows of `panels`, which are zero, from (n, 4, 3) corners. A twisted one is laid in its mean plane."""
    for index in range(len(corners)):
        at, panel = corners[index], panels[index]
        first = at[2, 0] - at[0, 0], at[2, 1] - at[0, 1], at[2, 2] - at[0, 2]
        normal = _unit(_cross(first, (at[3, 0] - at[1, 0], at[3, 1] - at[1, 1], at[3, 2] - at[1, 2])))
        along = _unit(first)
        across = _cross(normal, along)
        for axis in range(3):
            mean = 0.25 * (at[0, axis] + at[1, axis] + at[2, axis] + at[3, axis])
            panel[CENTRE + axis], panel[FRAME + axis] = mean, along[axis]
            panel[FRAME + 3 + axis], panel[FRAME + 6 + axis] = across[axis], normal[axis]
            for corner in range(4):
                panel[CORNERS + 2 * corner] += (at[corner, axis] - mean) * along[axis]
                panel[CORNERS + 2 * corner + 1] += (at[corner, axis] - mean) * across[axis]

        # The integrals over a polygon, as sums over its edges.
        area = first_x = first_y = xx = xy = yy = 0.0
        for corner in range(4):
            start, end = CORNERS + 2 * corner, CORNERS + 2 * ((corner + 1) % 4)
            x0, y0, x1, y1 = panel[start], panel[start + 1], panel[end], panel[end + 1]
            twice, length = x0 * y1 - x1 * y0, math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
            area += twice / 2.0
            first_x, first_y = first_x + twice * (x0 + x1) / 6.0, first_y + twice * (y0 + y1) / 6.0
            xx, yy = (
                xx + twice * (x0 * x0 + x0 * x1 + x1 * x1) / 12.0,
                yy + twice * (y0 * y0 + y0 * y1 + y1 * y1) / 12.0,
            )
            xy += twice * (x0 * y1 + 2.0 * (x0 * y0 + x1 * y1) + x1 * y0) / 24.0
            edge = EDGES + 3 * corner
            panel[edge], panel[edge + 1], panel[edge + 2] = (
                length,
                (y1 - y0) / (length + 1e-300),
                (x0 - x1) / (length + 1e-300),
            )
        x, y = first_x / (area + 1e-300), first_y / (area + 1e-300)
        panel[AREA], panel[MOMENTS] = area, xx - area * x * x
        panel[MOMENTS + 1], panel[MOMENTS + 2] = xy - area * x * y, yy - area * y * y
        for axis in range(3):
            panel[CENTRE + axis] += x * along[axis] + y * across[axis]
        for corner in range(CORNERS, CORNERS + 8, 2):
            panel[corner], panel[corner + 1] = panel[corner] - x, panel[corner + 1] - y
            panel[REACH] = max(panel[REACH], _FAR**2 * (panel[corner] ** 2 + panel[corner + 1] ** 2))


@inline
def _far(panel: Floats, x: Lanes, y: Lanes, z: Lanes, square: Lanes) -> Flow:
    """Return 4π times the velocity, in the panel's frame, and the potential of a point source and a quadrupole."""
    inverse = 1.0 / square
    cube = inverse * sqrt(inverse)
    moment_x = panel[MOMENTS] * x + panel[MOMENTS + 1] * y
    moment_y = panel[MOMENTS + 1] * x + panel[MOMENTS + 2] * y
    spread = 7.5 * (x * moment_x + y * moment_y) * inverse - 1.5 * (panel[MOMENTS] + panel[MOMENTS + 2])
    radial, skew = cube * (panel[AREA] + spread * inverse), 3.0 * cube * inverse
    potential = -cube * (panel[AREA] * square + 0.2 * (spread - panel[MOMENTS] - panel[MOMENTS + 2]))
    return radial * x - skew * moment_x, radial * y - skew * moment_y, radial * z, potential


@inline
def _to_corner(panel: Floats, corner: int, x: Lanes, y: Lanes, height: Lanes) -> Vector:
    along, across = panel[CORNERS + 2 * corner] - x, panel[CORNERS + 2 * corner + 1] - y
    return along, across, sqrt(along * along + across * across + height)


@inline
def _triangle(a: Vector, b: Vector, c: Vector, z: Lanes) -> tuple[Lanes, Lanes]:
    """Return a complex number whose angle is half a triangle's solid angle (Van Oosterom & Strackee 1983)."""
    height = z * z
    real = a[2] * (b[2] * c[2] + b[0] * c[0] + b[1] * c[1] + height)
    real += b[2] * (a[0] * c[0] + a[1] * c[1] + height) + c[2] * (a[0] * b[0] + a[1] * b[1] + height)
    return real, z * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))


@inline
def _near(panel: Floats, x: Lanes, y: Lanes, z: Lanes) -> Flow:
    """Return 4π times the exact velocity and potential, from a logarithm for each edge and the solid angle."""
    height = z * z
    a, b = _to_corner(panel, 0, x, y, height), _to_corner(panel, 1, x, y, height)
    c, d = _to_corner(panel, 2, x, y, height), _to_corner(panel, 3, x, y, height)
    u = v = by_edges = broadcast(0.0)
    for corner, ends in enumerate((a[2] + b[2], b[2] + c[2], c[2] + d[2], d[2] + a[2])):
        length = panel[EDGES + 3 * corner]
        # The factor keeps a point on the edge itself finite.
        line = log((ends + length) / (ends * (1.0 + 1e-14) - length))
        out_x, out_y = panel[EDGES + 3 * corner + 1], panel[EDGES + 3 * corner + 2]
        u, v = u + line * out_x, v + line * out_y
        by_edges += line * (panel[CORNERS + 2 * corner] * out_x + panel[CORNERS + 2 * corner + 1] * out_y)
    first, second = _triangle(a, b, c, z), _triangle(a, c, d, z)
    real, imaginary = first[0] * second[0] - first[1] * second[1], first[0] * second[1] + first[1] * second[0]
    w = 2.0 * argument(real, imaginary)
    return u, v, w, x * u + y * v + z * w - by_edges


@inline
def _dot(panel: Floats, first: int, stride: int, x: Lanes, y: Lanes, z: Lanes) -> Lanes:
    product: Lanes = x * panel[first] + y * panel[first + stride] + z * panel[first + 2 * stride]
    return product


@kernel
def induce(panels: Floats, images: Floats, points: Floats, velocities: Floats) -> None:
    """Fill `velocities`, (panels, 3, points), with those of unit sources and all their `images` at (3, points).

    An image is a row (a, b, c, d): the source as it is seen from y' = a y + b and z' = c z + d.
    """
    align_stack()
    blocks = points.shape[1] // WIDTH
    for index in range(len(panels)):
        panel = panels[index]
        for block in range(blocks):
            u = v = w = broadcast(0.0)
            ahead = load(points, block) - panel[CENTRE]
            for image in range(len(images)):
                sideways, upwards = images[image, 0], images[image, 2]
                beside = sideways * load(points, blocks + block) + (images[image, 1] - panel[CENTRE + 1])
                above = upwards * load(points, 2 * blocks + block) + (images[image, 3] - panel[CENTRE + 2])
                x, y = _dot(panel, FRAME, 1, ahead, beside, above), _dot(panel, FRAME + 3, 1, ahead, beside, above)
                z, square = (
                    _dot(panel, FRAME + 6, 1, ahead, beside, above),
                    ahead * ahead + beside * beside + above * above,
                )
                x, y, z, _ = _near(panel, x, y, z) if any_below(square, panel[REACH]) else _far(panel, x, y, z, square)
                u += _dot(panel, FRAME, 3, x, y, z)
                v += sideways * _dot(panel, FRAME + 1, 3, x, y, z)
                w += upwards * _dot(panel, FRAME + 2, 3, x, y, z)
            for axis, speed in enumerate((u, v, w)):
                store(velocities, (3 * index + axis) * blocks + block, speed * (0.25 / math.pi))


@kernel
def add_flow(panels: Floats, strength: float, points: Floats, normals: Floats, flow: Floats) -> None:
    """Add to `flow`, (panels, 3, points), what sources of one `strength` induce at (3, points).

    That is the potential, the velocity along x, and the velocity along the (3, points) `normals`.
    """
    align_stack()
    blocks = points.shape[1] // WIDTH
    for index in range(len(panels)):
        panel = panels[index]
        for block in range(blocks):
            ahead, beside = load(points, block) - panel[CENTRE], load(points, blocks + block) - panel[CENTRE + 1]
            above = load(points, 2 * blocks + block) - panel[CENTRE + 2]
            x, y = _dot(panel, FRAME, 1, ahead, beside, above), _dot(panel, FRAME + 3, 1, ahead, beside, above)
            z = _dot(panel, FRAME + 6, 1, ahead, beside, above)
            square = x * x + y * y + z * z
            x, y, z, potential = (
                _near(panel, x, y, z) if any_below(square, panel[REACH]) else _far(panel, x, y, z, square)
            )
            u = _dot(panel, FRAME, 3, x, y, z)
            through = u * load(normals, block) + _dot(panel, FRAME + 1, 3, x, y, z) * load(normals, blocks + block)
            through += _dot(panel, FRAME + 2, 3, x, y, z) * load(normals, 2 * blocks + block)
            for part, value in enumerate((potential, u, through)):
                row = (3 * index + part) * blocks + block
                store(flow, row, load(flow, row) + value * (strength * 0.25 / math.pi))


@kernel
def surface_terms(
    velocities: Floats, weights: Floats, stencil: tuple[Integers, Floats], rise: Floats, terms: Floats
) -> None:
    """Fill each source's `rise` of the surface, and its `terms` in the surface's equations, both (panels, points).

    The first two rows of `weights` give the rise from u and v, and the last two the terms that are not differenced.
    The `stencil` has the points and the weights of the difference along the base flow, each (points, width).
    """
    neighbours, shares = stencil
    for panel in range(len(velocities)):
        u, v, w, own, row = velocities[panel, 0], velocities[panel, 1], velocities[panel, 2], rise[panel], terms[panel]
        for point in range(len(neighbours)):
            own[point] = weights[0, point] * u[point] + weights[1, point] * v[point]
        for point in range(len(neighbours)):
            term = weights[2, point] * u[point] + weights[3, point] * v[point] - w[point]
            for index in range(neighbours.shape[1]):
                term += shares[point, index] * own[np.uint64(neighbours[point, index])]
            row[point] = term
