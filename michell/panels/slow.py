"""The flow round a slow ship in shallow water, whose waves are too short for panels and do not affect its squat.

The surface is a rigid lid, so a source has an endless column of images. The nearest are panels. The others, and the
canal's far images, are even lines and sheets of points. The long waves stretch the depth-averaged flow across the
ship by 1/β, with β² = 1 - U²/gh (Tuck 1966), and that change is added to each column.
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.panels.mesh import Body, Collocation, HullMesh, with_tail
from michell.panels.sources import ONSET, WALL_IMAGES, Mirrors, in_lanes, induced
from michell.panels.steady import pressure_forces

# Pairs of images above and below that are panels.
_LAYERS = 2
# In depths. The flow closer than this to a source is not depth-averaged, and the surface hardly counts in it.
_CORE = 0.5


def slow_loads(mesh: HullMesh, depth: float, froude: float) -> Floats:
    """Return the loads as the first four of `steady.loads`. There is no drag."""
    closed, mirrors = [body._replace(panels=with_tail(body)) for body in mesh.bodies], mesh.mirrors
    collocation, beta = Collocation.of(closed, mirrors), math.sqrt(1 - froude**2 / depth)
    velocities = np.concatenate([_induced(body, collocation.points, mirrors, depth, beta) for body in closed])
    strengths = collocation.closing_strengths(collocation.through(velocities))
    forces = pressure_forces(closed, collocation, ONSET + np.tensordot(strengths, velocities, 1), mirrors)
    # A tail stands for the dead water astern of a transom, and bears no load.
    sterns = np.repeat([body.nodes[0, 0, 0] for body in closed], [len(body.panels.areas) for body in closed])
    (x, _, z), (forward, _, lift) = (
        collocation.points,
        forces * (collocation.points[0] > sterns[collocation.panel] - 1e-9),
    )
    return np.array([lift.sum(), lift @ x, 0.0, -forward @ z])


def _induced(body: Body, points: Floats, mirrors: Mirrors, depth: float, beta: float) -> Floats:
    """Return the velocities, (panels, 3, points), of a body's unit sources with all their images."""
    sideways, steps = mirrors.beside_body(body.y), range(-_LAYERS, _LAYERS + 1)
    images = np.array([(*across, sign, 2 * step * depth) for across in sideways for step in steps for sign in (1, -1)])
    velocities = induced(body.panels.table, images, in_lanes(points))[..., : points.shape[1]]

    # A column of images is a plane source of this strength, over 2π.
    strength = body.panels.areas[:, None] / (2 * math.pi * depth)
    x, height = points[0] - body.panels.points[0, :, None], (2 * _LAYERS + 1) * depth
    for sign, shift in sideways:
        y = sign * points[1] + shift - body.panels.points[1, :, None]
        square, core = x * x + y * y, (_CORE * depth) ** 2
        slant = np.sqrt(square + height**2)
        beyond = 1 / (slant * (slant + height)) - 1 / (square + core)
        stretched = 1 / (x * x + beta**2 * (y * y + core))
        velocities[:, 0] += strength * x * (beyond + stretched / beta)
        velocities[:, 1] += sign * strength * y * (beyond + stretched * beta)
        velocities[:, 2] -= strength * points[2] * height / slant**3
    if mirrors.width is not None:
        reach, count = beta * (WALL_IMAGES + 0.5) * mirrors.width, len(sideways) / (2 * WALL_IMAGES + 1)
        sheets = 2 * count * strength / mirrors.width
        velocities[:, 0] += sheets * np.arctan(x / reach) / beta**2
        velocities[:, 1] -= sheets * points[1] * reach / (x * x + reach**2)
    return velocities
