"""The panels of the flow in waves: both sides of every body, and a patch that is the same at every speed."""

import math
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_OSCILLATING_PANELS
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.panels.differences import Patch, patch_of
from michell.panels.mesh import Body, HullMesh, hull_mesh
from michell.panels.patch import Block, Spacing, surface_blocks
from michell.panels.sources import Panels
from michell.panels.steady import fewest_unknowns

# The patch's rows along a length. Then how far it reaches ahead, astern and abeam, in lengths.
_ROWS, _AHEAD, _ASTERN, _ABEAM = 32, 0.15, 0.35, 0.9
# Beyond the ends, rows grow to so many times their length. Half a wake has so many columns.
_LONGEST, _WAKE = 2.0, 2
# In lengths: a transom's edge is the hull within about this of it. The last panels alone would not converge.
_EDGE = 0.005


class Side(NamedTuple):
    """One side of a body whose centreplane is at `y`. The `sign` is 1 for its port side, and -1 for its starboard."""

    body: Body
    y: float
    sign: int

    @property
    def panels(self) -> Panels:
        """The panels in their place."""
        corners = self.body.panels.corners * [1, self.sign, 1] + [0, self.y, 0]
        return Panels.of(corners[:, :: self.sign])


class WaveLayout(NamedTuple):
    """All the panels, in the axes and the unit of length of the `mesh`.

    Attributes
    ----------
    sides
        Those that are solved for, and then their mirror images if the vessel is symmetric.
    panels, areas
        The panels of all those sides, and their wet areas.
    solved
        The number of those panels that are solved for.
    beach
        At each of the patch's points, the damping of waves over their frequency.
    """

    mesh: HullMesh
    sides: list[Side]
    panels: Panels
    areas: Floats
    solved: int
    patch: Patch
    beach: Floats

    @classmethod
    def of(cls, hulls: tuple[Hull, ...], froude: float, fineness: float) -> "WaveLayout":
        """Panel some bodies in deep, open water. No count of panels depends on the offsets, so results are smooth."""
        _refuse_past_limit(fewest_unknowns(hulls, 1.0, fineness))
        step = 1 / math.ceil(_ROWS * fineness)
        mesh = hull_mesh(hulls, Water(), fineness, surface_step=step, wall_reach=0.0)
        # The steady wave only sets how dry each transom runs.
        spacing = Spacing(step, _LONGEST * step, _AHEAD, _ASTERN, _ABEAM, math.tau * froude**2, fineness)
        blocks = surface_blocks(mesh, spacing._replace(wake_columns=math.ceil(_WAKE * fineness)))
        sides = [
            Side(body, body.y, sign)
            for body in mesh.bodies
            for sign in ((1,) if mesh.mirrors.is_on_axis(body.y) else (1, -1))
        ]
        solved = sum(len(side.body.panels.areas) for side in sides)
        _refuse_past_limit(solved + sum(math.prod(block.shape) for block in blocks))
        if mesh.mirrors.symmetric:
            sides += [Side(body, -y, -sign) for body, y, sign in sides]
        panels = Panels(*(np.concatenate(parts) for parts in zip(*(side.panels for side in sides), strict=True)))
        patch = patch_of([_with_unit_edge(block) for block in blocks])
        abeam = np.abs(patch.points[1] - [[body.y] for body in mesh.bodies]).min(axis=0)
        beach = np.clip(2 * abeam / _ABEAM - 1, 0, 1) ** 2
        return cls(mesh, sides, panels, np.concatenate([side.body.wet_areas for side in sides]), solved, patch, beach)

    def transoms(self, parity: int) -> tuple[Floats, Floats, Floats]:
        """Return the ways in which the wakes' starts can move in a flow of some parity: by rising, and by tilting.

        For each there is its part of ∂ζ/∂x at the patch's points, the weights of the matching mean over the panels
        at the transom's edge, and the share of that transom that runs dry.
        """
        patch, starts, means, dry = self.patch, [], [], []
        for block, points in zip(patch.blocks, patch.by_block(np.arange(len(self.beach))), strict=True):
            if block.edge is None or not block.edge.weight:
                continue
            body = block.edge.body
            aft, fore = (body.panels.corners[:, [0, 2], 0].T - body.nodes[0, 0, 0]) / _EDGE
            at_stern = (np.exp(-aft) - np.exp(-fore)) / (fore - aft)
            areas = self.areas * np.concatenate(
                [at_stern if side.body is body else np.zeros(len(side.body.panels.areas)) for side in self.sides]
            )
            for power in (int(parity < 0),) if self.mesh.mirrors.is_on_axis(body.y) else (0, 1):
                in_wake, on_hull = (
                    ((y - body.y) / (block.y[0, -1] - body.y)) ** power
                    for y in (patch.points[1, points], self.panels.points[1, : self.solved])
                )
                starts.append(np.zeros(len(self.beach)))
                starts[-1][points] = patch.known[points, 1] * in_wake
                means.append(areas[: self.solved] * on_hull / (areas[: self.solved].sum() + 1e-300))
                dry.append(block.edge.dry)
        return np.reshape(starts, (-1, len(self.beach))), np.reshape(means, (-1, self.solved)), np.array(dry)


def _with_unit_edge(block: Block) -> Block:
    """Give a wake's edge unit heights and slopes, so that `Patch.known` holds the weights of any others."""
    if block.edge is None:
        return block
    ones = np.ones_like(block.edge.heights)
    return block._replace(edge=block.edge._replace(heights=ones, slopes=ones))


def _refuse_past_limit(unknowns: float) -> None:
    if unknowns > MAX_OSCILLATING_PANELS:
        raise InputError(
            Finding(
                "too-many-panels",
                "The flow in waves would need at least {count:,.0f} panels, and the limit is {limit:,}. "
                "Lower `fineness`, check the positions of the bodies, or use `method='strip'`.",
                count=unknowns,
                limit=MAX_OSCILLATING_PANELS,
            )
        )
