"""A vessel in its water, as panels for one speed."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.water import Water
from michell.geometry.hull import Hull, wet_part
from michell.geometry.junctions import may_stand_on, shared_volume
from michell.geometry.vessel import body_label, middle_y
from michell.panels.hulls import Body, panelled
from michell.panels.mirrors import Mirrors
from michell.panels.patch import Block, Spacing, surface_blocks

# A body's panels along one side and round it. At low speed it has at least this share of the patch's steps.
_ALONG, _AROUND, _ALONG_A_STEP = 40, 8, 0.6
# Two bodies are each other's image if they differ by under this share of the length, as two sides of one mesh do.
_ALIKE = 1e-3


class Layout(NamedTuple):
    """The bodies that are solved for and the patch round them. y counts from `axis`, and lengths are over `scale`."""

    bodies: list[Body]
    blocks: list[Block]
    mirrors: Mirrors
    axis: float
    scale: float

    @property
    def unknowns(self) -> int:
        """The number of sources."""
        return sum(len(body.panels.areas) for body in self.bodies) + sum(
            math.prod(block.shape) for block in self.blocks
        )


def lay_out(hulls: tuple[Hull, ...], froude: float, water: Water, fineness: float) -> Layout:
    """Panel some bodies and the surface round them."""
    scale, spacing = max(wet_part(hull).length for hull in hulls), Spacing.of(froude, fineness)
    # A wall that no wave could reach and come back from is left out, with the panels that would lead to it.
    widest = max(abs(hull.y) for hull in hulls)
    has_walls = water.width is not None and water.width / 2 - widest < scale * (2 + 1.5 * spacing.wave)
    axis = 0.0 if has_walls else middle_y(hulls)
    symmetric = _is_symmetric(hulls, axis, scale)
    width = water.width / scale if water.width and has_walls else None
    mirrors = Mirrors(symmetric, water.depth / scale if water.depth else None, width)

    bodies: list[Body] = []
    for hull in hulls:
        y = (hull.y - axis) / scale
        # A strut and its pontoon share a track, though a reader may have found their centreplanes a hair apart.
        y = next((other for other in (0.0, *(body.y for body in bodies)) if abs(y - other) < _ALIKE / 10), y)
        if y >= 0 or not symmetric:
            share = wet_part(hull).length / scale
            along = max(fineness * _ALONG * share**0.5, _ALONG_A_STEP * share / spacing.step, 8)
            sides = 1 if wet_part(hull).waterlines[-1] == 0 else 2  # A submerged body has a top too.
            counts = round(along), max(round(fineness * _AROUND * sides), 3)
            bodies.append(panelled(hull, hulls, scale, counts)._replace(y=y))
    return Layout(bodies, surface_blocks(bodies, spacing, mirrors), mirrors, axis, scale)


def check_bodies(hulls: tuple[Hull, ...]) -> None:
    """Refuse a closed transom, and bodies that cut or touch each other, but for a strut on its pontoon."""
    for index, hull in enumerate(hulls):
        if hull.transom == "closed" and wet_part(hull).transom_area > 0:
            raise InputError(
                Finding(
                    "closed-transom-in-panels",
                    "The transom of {body} is 'closed', but no potential flow turns round its edge, and the panel "
                    "method finds for itself how dry it runs. Make it 'open', or use `method='thin-ship'`.",
                    body=body_label(hulls, index),
                )
            )
    for (one, first), (other, second) in itertools.combinations(enumerate(hulls), 2):
        if not (may_stand_on(first, second) or may_stand_on(second, first)) and shared_volume(
            first, second, margin=1e-3
        ):
            raise InputError(
                f"The panel method needs water round each body, but {body_label(hulls, one)} and "
                f"{body_label(hulls, other)} touch or cut each other. Move them apart, or join them into one hull."
            )


def _is_symmetric(hulls: tuple[Hull, ...], axis: float, scale: float) -> bool:
    def measures(hull: Hull, side: int) -> list[float]:
        wet = wet_part(hull)
        sizes = side * (hull.y - axis), wet.stern, wet.bow, 10 * wet.beam, 10 * wet.depth, 10 * wet.volume ** (1 / 3)
        return [*sizes, hull.hydrostatics.centre_of_buoyancy[0], scale * (hull.transom == "open")]

    if len(hulls) == 1:
        return abs(hulls[0].y - axis) < _ALIKE / 10 * scale
    own, images = (np.array([measures(hull, side) for hull in hulls]) for side in (1, -1))
    return bool((np.abs(own[:, None] - images).max(axis=2) < _ALIKE * scale).any(axis=1).all())
