"""The steady flow: its panels at one speed, its equations, and its forces.

Let V₀ be the base flow, under a rigid surface, and ζ₀ = F² (1 - |V₀|²)/2 its head at the Froude number F.
The whole flow V, and the surface's further rise η, then satisfy (Dawson 1977):

    V·n = 0                                       on the hulls
    η = -F² V₀·(V - V₀),   V₀·∇η + V·∇ζ₀ = V_z    on z = 0, where the surface stands at ζ₀ + η.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, Integers
from michell.base.water import Water
from michell.geometry.hull import Hull, wet_part
from michell.kernels.influence import surface_terms
from michell.panels.differences import Patch
from michell.panels.influence import Influence, solve_refined
from michell.panels.mesh import Body, Collocation, HullMesh, hull_mesh, with_tail
from michell.panels.patch import Block, Edge, Spacing, surface_blocks
from michell.panels.sources import ONSET, Mirrors, Panels, in_lanes, induced, strengths_for

# The number of Newton's steps for the hollows behind transoms, and a hollow's greatest depth over its transom's.
_ROUNDS, _DEEPEST = 3, 2.5
# In lengths: how far ahead of the bow a canal's flux is taken. Any section there has the same.
_SECTION_AHEAD = 0.15


class Layout(NamedTuple):
    """The panels for one speed: the mesh on the hulls, and the blocks of surface round them."""

    mesh: HullMesh
    blocks: list[Block]

    @property
    def unknowns(self) -> int:
        """The number of sources."""
        return self.mesh.sources + sum(math.prod(block.shape) for block in self.blocks)


class BaseFlow(NamedTuple):
    """The flow about which the surface's condition is linear, at the patch's points."""

    disturbance: Floats  # (2, points): V₀ less the onset flow
    velocity: Floats  # (2, points): V₀
    head: Floats  # ζ₀
    slopes: Floats  # (2, points): ∇ζ₀


class Solution(NamedTuple):
    """The velocity at each collocation point, (3, points), and the height of the surface at each of the patch's."""

    collocation: Collocation
    velocities: Floats
    elevations: Floats


def lay_out(hulls: tuple[Hull, ...], froude: float, water: Water, fineness: float) -> Layout:
    """Panel some bodies and the surface round them, finely enough for the waves of one Froude number."""
    length = max(wet_part(hull).length for hull in hulls)
    spacing = Spacing.of(froude, fineness, (water.depth or math.inf) / length, (water.width or math.inf) / length)
    mesh = hull_mesh(hulls, water, fineness, surface_step=spacing.step, wall_reach=spacing.wall_reach)
    return Layout(mesh, surface_blocks(mesh, spacing))


def fewest_unknowns(hulls: tuple[Hull, ...], froude: float, fineness: float) -> float:
    """Return a bound under `Layout.unknowns` that takes no time or memory, however far apart the bodies are."""
    bodies = [wet_part(hull) for hull in hulls]
    length = max(body.length for body in bodies)
    rows = (max(body.bow for body in bodies) - min(body.stern for body in bodies)) / length
    rows /= Spacing.of(froude, fineness).step
    # Half the bodies may be mirror images. Each of the rest has 8 × 3 panels or more, and each lane three columns.
    return 12 * len(hulls) + 3 * rows * math.ceil(len({round(hull.y / length, 3) for hull in hulls}) / 2)


def solve(mesh: HullMesh, patch: Patch, froude: float) -> Solution:
    """Find the steady flow round a mesh."""
    influence = Influence(mesh, patch)
    collocation, size, count = influence.collocation, influence.hull_sources, patch.points.shape[1]
    base = base_flow(mesh, patch, influence, froude)
    # The weights of the difference V₀·∇.
    convection = base.velocity[0][:, None] * patch.damped_along_x(froude) + base.velocity[1][:, None] * patch.along_y
    matrix, rise = _equations(influence, base, (patch.neighbours, convection), froude)

    # The rise η with no sources at all, which those of the base flow cancel.
    bare_rise = froude**2 * (base.velocity * base.disturbance).sum(axis=0)
    unforced = (
        (convection * bare_rise[patch.neighbours]).sum(axis=1) + base.velocity[0] * patch.known[:, 0] - base.slopes[0]
    )
    # One right-hand side for the flow with level wakes, and one for the hollow at the start of each wake.
    edges = {number: block.edge for number, block in enumerate(patch.blocks) if block.edge and block.edge.heights.any()}
    block_of_point = np.repeat(np.arange(len(patch.blocks)), [math.prod(block.shape) for block in patch.blocks])
    right = np.zeros((1 + len(edges), len(matrix)))
    right[0, : size + count] = np.concatenate([-collocation.onset_through(), -unforced])
    for row, number in zip(right[1:], edges, strict=True):
        row[size : size + count] = -base.velocity[0] * patch.known[:, 1] * (block_of_point == number)
    if mesh.mirrors.section:
        # The flow under z = 0 must make up for what the onset flow carries in the surface's rise.
        x, widths = _section_ahead(mesh, patch)
        matrix[:, -1] = (influence.flux(x) - rise @ widths) / mesh.mirrors.section
        right[0, -1] = (base.head + bare_rise) @ widths / mesh.mirrors.section

    strengths = solve_refined(matrix, right)
    flows = influence.hull_velocities(strengths)
    flows[0] += ONSET
    parts = _hollows(flows, collocation, mesh.bodies, list(edges.values()), froude)
    return Solution(collocation, np.tensordot(parts, flows, 1), base.head + bare_rise + parts @ strengths @ rise)


def base_flow(mesh: HullMesh, patch: Patch, influence: Influence, froude: float) -> BaseFlow:
    """Return the double-body flow, but the onset flow in a transom's wake, where the open hull would send out a jet.

    If no body cuts the surface, the base flow is the onset flow everywhere: that is the Neumann-Kelvin problem.
    """
    is_piercing = any(body.pierces for body in mesh.bodies)
    disturbance = influence.double_body_disturbance()[:2] * (1 - patch.in_wake) * is_piercing
    velocity = ONSET[:2] + disturbance
    head = froude**2 / 2 * (1 - (velocity**2).sum(axis=0))
    return BaseFlow(disturbance, velocity, head, patch.gradient(head))


def _equations(
    influence: Influence, base: BaseFlow, stencil: tuple[Integers, Floats], froude: float
) -> tuple[Floats, Floats]:
    """Return each source's terms in all the equations, and the rise η that it causes at each of the patch's points."""
    size, count, total = influence.hull_sources, len(base.head), len(influence.at_hulls)
    weights = np.concatenate([-(froude**2) * base.velocity, base.slopes])
    matrix, rise = np.empty((total, total)), np.empty((total, count))
    matrix[:, :size] = influence.through_hulls
    for sources, velocities in influence.at_patch():
        terms = np.empty((len(velocities), count))
        surface_terms(velocities, weights, stencil, rise[sources], terms)
        matrix[sources, size : size + count] = terms
    return matrix, rise


def _section_ahead(mesh: HullMesh, patch: Patch) -> tuple[float, Floats]:
    """Return the x of a row ahead of the vessel, and the width of the canal that each point stands for in it."""
    rows = patch.blocks[0].centres()[0]
    x = rows[np.abs(rows - max(body.nodes[-1, 0, 0] for body in mesh.bodies) - _SECTION_AHEAD).argmin()]
    widths = np.concatenate([np.diff(block.y[1:] + block.y[:-1]).ravel() / 2 for block in patch.blocks])
    widths *= patch.points[0] == x
    return x, widths * (1 + mesh.mirrors.symmetric)


def _hollows(
    flows: Floats, collocation: Collocation, bodies: Sequence[Body], edges: Sequence[Edge], froude: float
) -> Floats:
    """Return the factor on each flow that makes the pressure at a dry transom's edge that of the air.

    A wake's condition holds on z = 0, above the edge, and its suction fades with depth. So the hollow must start
    lower than the edge does.
    """
    parts = np.ones(len(flows))
    owners = np.repeat(np.arange(len(bodies)), [len(body.panels.areas) for body in bodies])[collocation.panel]
    stern_areas = np.concatenate(
        [body.panels.areas * (body.panels.corners[:, 0, 0] == body.nodes[0, 0, 0]) for body in bodies]
    )[collocation.panel]
    for _ in range(_ROUNDS):
        for index, edge in enumerate(edges, start=1):
            weights = stern_areas * (owners == next(number for number, body in enumerate(bodies) if body is edge.body))
            velocities = np.tensordot(parts, flows, 1)
            excess = weights @ (1 - (velocities**2).sum(axis=0) - 2 * edge.dry * collocation.points[2] / froude**2)
            fall = 2 * weights @ (velocities * flows[index]).sum(axis=0)
            if fall > 0:
                parts[index] = np.clip(parts[index] + excess / fall, 1, 1 + (_DEEPEST - 1) * edge.weight)
    return parts


def pressure_coefficients(velocities: Floats) -> Floats:
    """Return the pressure over ½ρU², without the hydrostatic part."""
    return np.asarray(1 - (velocities**2).sum(axis=0))


def loads(mesh: HullMesh, solution: Solution) -> Floats:
    """Return the lift, its moment, the drag and its moment about x = z = 0, over ρU² and powers of the length.

    A fifth number is the false drag of the hulls' panels under a rigid surface, which has been taken off the drag.
    """
    bodies, mirrors, collocation = mesh.bodies, mesh.mirrors, solution.collocation
    forces = pressure_forces(bodies, collocation, solution.velocities, mirrors)
    lift, drag = forces[2], -forces[0]
    false_drag = sum(_copies(body, mirrors) * double_body_drag(with_tail(body)) for body in bodies)
    x, _, z = collocation.points
    return np.array([lift.sum(), lift @ x, drag.sum() - false_drag, drag @ z, false_drag])


def pressure_forces(bodies: Sequence[Body], collocation: Collocation, velocities: Floats, mirrors: Mirrors) -> Floats:
    """Return the force at each collocation point, with that at its mirror images, over ρU²L²."""
    areas = np.concatenate([_copies(body, mirrors) * body.wet_areas for body in bodies])
    # Each panel stands for two sides, and the coefficient is on half of ρU².
    return np.asarray(
        -pressure_coefficients(velocities) * areas[collocation.panel] * collocation.share * collocation.normals
    )


def _copies(body: Body, mirrors: Mirrors) -> int:
    """Return how many bodies of the vessel a body that is solved for stands for."""
    return 2 if mirrors.symmetric and body.y else 1


def velocities_alone(panels: Panels, images: Floats) -> Floats:
    """Return the velocity at each panel of a body that has only its images about it, as (3, panels)."""
    velocities = induced(panels.table, images, in_lanes(panels.points))[..., : len(panels.areas)]
    strengths = strengths_for(np.einsum("skp,kp->sp", velocities, panels.normals), panels.normals[0])
    return np.asarray(ONSET + np.einsum("s,skp->kp", strengths, velocities))


def double_body_drag(panels: Panels) -> float:
    """Return the drag that a closed body's panels give under a rigid surface.

    It should be zero, so it is the panels' own error. On a bulb that is as large as the wave resistance.
    """
    velocities = velocities_alone(panels, Mirrors(symmetric=True).of_body(0.0))
    return float(pressure_coefficients(velocities) @ (panels.normals[0] * panels.areas))
