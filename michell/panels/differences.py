"""The patch's points, its raised panels, and the differences that let waves run only astern."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats, Integers
from michell.panels.patch import Block
from michell.panels.sources import Panels, quadrilaterals

# In steps: how far the panels lie above their points, and astern of them.
_RAISED, _SHIFTED = 0.75, 0.35
# Panels more than this many widths high could not be told apart.
_HIGHEST = 1.7
# The difference along x takes its own row and two ahead, and one astern. That is of the third order, and damps little.
_UPSTREAM = 3
_DAMPING = 0.2


class Patch(NamedTuple):
    """All blocks' cells in one list, row by row.

    A derivative at each point is the sum over its `neighbours`, (points, width), times the weights `along_x` or
    `along_y`. In a wake's first rows, `known` adds to the derivative along x: for the edge's slope, and its height.
    """

    blocks: Sequence[Block]
    points: Floats
    panels: Panels
    neighbours: Integers
    along_x: Floats
    along_y: Floats
    known: Floats
    in_wake: Floats  # How far each point's wake is set by a transom.

    def by_block(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """Return a value of each point as each block's (rows, columns)."""
        ends = np.cumsum([rows * columns for rows, columns in (block.shape for block in self.blocks)])
        return [part.reshape(block.shape) for part, block in zip(np.split(values, ends[:-1]), self.blocks, strict=True)]

    def damped_along_x(self, froude: float) -> Floats:
        """Return `along_x` with a second difference across each lane added, for the steady waves of a Froude number.

        The shortest wave that the columns hold cannot travel across them, and would ring along a fast hull.
        So it is damped in proportion to its wavenumber, unless that is so high that the rows damp it already.
        """
        weights = self.along_x.copy()
        for block, points in zip(self.blocks, self.by_block(np.arange(len(weights))), strict=True):
            if block.edge is None:
                widths, shortest_row = np.diff(block.y, axis=1)[1:], np.diff(-block.centres()[0]).min()
                wavenumber = math.sqrt(math.pi / widths.min()) / froude
                damping = _DAMPING * wavenumber / (1 + (wavenumber * shortest_row) ** 4) * widths.min() / widths
                weights[points, 0] -= 2 * damping
                weights[points, -2:] += damping[..., None]
        return weights

    def gradient(self, values: Floats) -> Floats:
        """Return the two derivatives of a smooth field by central differences, as (2, points)."""
        parts = []
        for block, field in zip(self.blocks, self.by_block(values), strict=True):
            x, y = block.centres()
            across = np.zeros_like(y) if block.edge else np.gradient(field, axis=1) / np.gradient(y, axis=1)
            along = (np.gradient(field, axis=0) - across * np.gradient(y, axis=0)) / np.gradient(x)[:, None]
            parts.append([along.ravel(), across.ravel()])
        return np.concatenate(parts, axis=1)


def patch_of(blocks: Sequence[Block]) -> Patch:
    """Number the cells, and set up their differences."""
    starts = np.cumsum([0, *(block.shape[0] * block.shape[1] for block in blocks)]).tolist()
    points, corners, stencils = [], [], []
    for block, start in zip(blocks, starts, strict=False):
        x, y = block.centres()
        points.append([np.repeat(x, y.shape[1]), y.ravel(), np.zeros(y.size)])
        steps = -np.gradient(block.x)[:, None]
        heights = np.minimum(
            _RAISED * steps, np.maximum(_HIGHEST * np.gradient(block.y, axis=1), _RAISED * steps.min())
        )
        nodes = np.broadcast_arrays(block.x[:, None] - _SHIFTED * steps, block.y, heights)
        corners.append(quadrilaterals(np.dstack(nodes))[:, ::-1])
        stencils.append(_stencil(block, start, blocks, starts))
    neighbours, along_x, along_y, known, in_wake = (np.concatenate(parts) for parts in zip(*stencils, strict=True))
    panels = Panels.of(np.concatenate(corners))
    return Patch(blocks, np.concatenate(points, axis=1), panels, neighbours, along_x, along_y, known, in_wake)


def _upstream(x: Floats) -> tuple[Floats, Floats]:
    """Return the weights of d/dx at each row, and the x of the row itself and of the two ahead of it.

    The weights are for those three rows, and then for the row astern.
    """
    extended = np.concatenate([x[0] + (x[0] - x[1]) * np.arange(_UPSTREAM - 1, 0, -1), x])
    places = extended[np.arange(len(x))[:, None] + np.arange(_UPSTREAM - 1, -1, -1)]
    # Each row but the last also takes the one astern of it.
    nodes = np.column_stack([places, np.append(x[1:], 2 * x[-1] - x[-2])])
    step = places[:, 1:2] - places[:, :1]
    powers = ((nodes - places[:, :1]) / step)[:, None, :] ** np.arange(_UPSTREAM + 1)[:, None]
    weights = np.linalg.inv(powers)[:, :, 1] / step
    weights[-1] = np.append(np.linalg.inv(powers[-1, :-1, :-1])[:, 1] / step[-1], 0.0)
    return weights, places


def _stencil(
    block: Block, start: int, blocks: Sequence[Block], starts: list[int]
) -> tuple[Integers, Floats, Floats, Floats, Floats]:
    """Return one block's `neighbours`, `along_x`, `along_y`, `known` and `in_wake`, as `Patch` has them."""
    (rows, columns), (x, y) = block.shape, block.centres()
    number = start + np.arange(rows * columns).reshape(rows, columns)
    width = 2 * _UPSTREAM
    neighbours = np.repeat(number[..., None], width, axis=2)
    along_x, along_y, known = np.zeros(neighbours.shape), np.zeros(neighbours.shape), np.zeros((rows, columns, 2))

    # Ahead of a lane there are no waves, so those rows have no weight.
    weights, places = _upstream(x)
    for back in range(_UPSTREAM):
        neighbours[back:, :, back], along_x[back:, :, back] = number[: rows - back], weights[back:, back, None]

    neighbours[:-1, :, _UPSTREAM], along_x[..., _UPSTREAM] = number[1:], weights[:, -1:]

    if block.edge is None:
        port, starboard = np.minimum(np.arange(columns) + 1, columns - 1), np.maximum(np.arange(columns) - 1, 0)
        neighbours[..., -1], neighbours[..., -2] = number[:, port], number[:, starboard]
        along_y[..., -1] = 1 / (y[:, port] - y[:, starboard])
        along_y[..., -2] = -along_y[..., -1]
        along_x -= (np.gradient(y, axis=0) / np.gradient(x)[:, None])[..., None] * along_y
    else:
        heights, slopes, weight, _, _, beside = block.edge
        lanes = np.array([(starts[lane] + column, blocks[lane].shape[1]) for lane, column in beside])
        lane_x = blocks[0].centres()[0]
        for back in range(1, _UPSTREAM):
            for row in range(back):
                place, share = places[row, back], weights[row, back]
                known[row] += share * weight * np.column_stack([slopes * (place - block.x[0]), heights])
                ahead, between = divmod(float(np.interp(-place, -lane_x, np.arange(len(lane_x)))), 1)
                for slot, offset, part in ((back, 0, 1 - between), (_UPSTREAM + back, 1, between)):
                    neighbours[row, :, slot] = lanes[:, 0] + (int(ahead) + offset) * lanes[:, 1]
                    along_x[row, :, slot] = share * (1 - weight) * part
    in_wake = np.full(rows * columns, block.edge.weight if block.edge else 0.0)
    return (
        neighbours.reshape(-1, width),
        along_x.reshape(-1, width),
        along_y.reshape(-1, width),
        known.reshape(-1, 2),
        in_wake,
    )
