"""Work that the speeds of a curve share, in deep water.

A waterline's transform along the hull depends on kx alone. So the kx axis is cut into cells, and the
transforms are taken once, at each cell's Gauss nodes. A speed then only weights them by depth.
"""

import math
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.kernels.amplitude import Sources, depth_weights, line_weights, place_sheet
from michell.kernels.band import NODES, TO_MODES
from michell.kernels.compiler import allocator, inline
from michell.kernels.lanes import WIDTH, Lanes, broadcast, empty_rows, load, store
from michell.kernels.products import BLOCK, four_sums

# In radians over the vessel's extent. The first cells double, as the weights in depth need. Those to
# 100 hold most transverse waves, and are narrow enough to interpolate in.
EDGES = np.concatenate([20.0 * 2.0 ** np.arange(-5, 0), np.arange(20.0, 100, 20), np.arange(100.0, 1200, 32)])
_FROM_NODES = np.ascontiguousarray(TO_MODES.T)
_RISING = (2 * np.arange(WIDTH) + 1.0) / np.arange(1, WIDTH + 1)
_FALLING = np.arange(WIDTH) / np.arange(1.0, WIDTH + 1)


class Cells(NamedTuple):
    """The transforms of a vessel, each cell's made on first use."""

    edges: Floats
    filled: Floats
    transforms: Floats  # rows of lanes: (cells, sheets, real and imaginary, waterlines and padding)
    lines: Floats
    modes: Floats


@allocator
def make_cells(sources: Sources, edges: Floats) -> Cells:
    """Allocate the cells."""
    sheets, lines, rows = sources.slopes.shape
    transforms = empty_rows(len(edges) * sheets * 2 * (rows + BLOCK))
    return Cells(edges, np.zeros(len(edges)), transforms, empty_rows(2 * lines), empty_rows(2))


@inline
def cell_nodes(cells: Cells, cell: int) -> tuple[Lanes, float]:
    """Return kx at a cell's nodes, and half its width."""
    half_width = 0.5 * (cells.edges[cell + 1] - cells.edges[cell])
    return cells.edges[cell] + half_width * (1.0 + load(NODES, 0)), half_width


@inline
def _fill(sources: Sources, kx: Lanes, lines: Floats, transforms: Floats, cell: int) -> None:
    sheets, most_lines, most_rows = sources.slopes.shape
    slopes = sources.slopes.reshape(sources.slopes.size)
    for sheet in range(sheets):
        panels, rows = sources.sizes[sheet, 0], sources.sizes[sheet, 1]
        line_weights(sources.half_widths, sources.fluid, sheet, panels, kx, lines)
        first = sheet * most_lines * most_rows
        for part in range(2):
            target = ((cell * sheets + sheet) * 2 + part) * (most_rows + BLOCK)
            for row in range(0, rows, BLOCK):
                sums = four_sums(
                    slopes, (first + row, 1, first + rows - 1), most_rows, lines, part * 2 * panels, 2 * panels
                )
                for index in range(BLOCK):
                    store(transforms, target + row + index, sums[index])


@inline
def cell_amplitudes(sources: Sources, cells: Cells, cell: int, k0: float, weights: Floats, amplitudes: Floats) -> None:
    """Do what `body_amplitudes` does, at a cell's nodes. The formula holds below kx = k0 too, where no wave is."""
    kx, _ = cell_nodes(cells, cell)
    if not cells.filled[cell]:
        _fill(sources, kx, cells.lines, cells.transforms, cell)
        cells.filled[cell] = 1.0
    sheets, stride = len(sources.sizes), sources.slopes.shape[2] + BLOCK
    for sheet in range(sheets):
        rows = sources.sizes[sheet, 1]
        first = (cell * sheets + sheet) * 2 * stride
        real = imaginary = broadcast(0.0)
        for row in range(depth_weights(sources.waterlines, sheet, rows, kx * kx * (1.0 / k0), None, weights), rows):
            real += load(weights, row) * load(cells.transforms, first + row)
            imaginary += load(weights, row) * load(cells.transforms, first + stride + row)
        place_sheet(sources, sheet, kx, broadcast(0.0), (real, imaginary), amplitudes)


@inline
def interpolate(cells: Cells, cell: int, kx: Lanes, amplitudes: Floats, body: int) -> float:
    """Carry a body's amplitude from a cell's nodes to other kx within it. Return the likely error."""
    modes = cells.modes
    real = imaginary = broadcast(0.0)
    for node in range(WIDTH):
        real += load(_FROM_NODES, node) * amplitudes[2 * body * WIDTH + node]
        imaginary += load(_FROM_NODES, node) * amplitudes[(2 * body + 1) * WIDTH + node]
    store(modes, 0, real)
    store(modes, 1, imaginary)

    t = (kx - cells.edges[cell]) * (2.0 / (cells.edges[cell + 1] - cells.edges[cell])) - 1.0
    real = imaginary = previous = broadcast(0.0)
    legendre = broadcast(1.0)
    for mode in range(WIDTH):
        real += legendre * modes[mode]
        imaginary += legendre * modes[WIDTH + mode]
        previous, legendre = legendre, t * _RISING[mode] * legendre - previous * _FALLING[mode]
    store(amplitudes, 2 * body, real)
    store(amplitudes, 2 * body + 1, imaginary)

    # The first modes left out are taken to fall from the last two as those did from the two before.
    last = modes[14] ** 2 + modes[15] ** 2 + modes[WIDTH + 14] ** 2 + modes[WIDTH + 15] ** 2
    before = modes[12] ** 2 + modes[13] ** 2 + modes[WIDTH + 12] ** 2 + modes[WIDTH + 13] ** 2
    return 0.5 * math.sqrt(last * last / max(last, before, 1e-300))
