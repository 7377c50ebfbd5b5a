"""Tables on a fixed mesh of waves: the nodes and weights of the quadrature, and transforms along the hull.

The transforms serve the loads. Their tables are (blocks of waves, real and imaginary, rows, 16).
"""

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.amplitude import depth_weights, line_weights
from michell.kernels.band import band_nodes, oscillator_weights
from michell.kernels.canal import mode_nodes
from michell.kernels.compiler import allocator, inline, kernel
from michell.kernels.dispersion import free_waves
from michell.kernels.elementary import cos_sin, decay, rotate
from michell.kernels.filon import panel_half_width
from michell.kernels.lanes import WIDTH, align_stack, broadcast, empty_rows, load, store, total


@kernel
def wave_table(edges: Floats, k0: float, depth: float | None, step: float, modes: int) -> Floats:
    """Return ky, kx, k and the integral's weight, (bands, 4, 16). The first `modes` bands are a canal's modes."""
    align_stack()
    table = np.empty((len(edges) - 1, 4, WIDTH))
    for band in range(len(table)):
        if band < modes:
            ky, stretch = mode_nodes(edges[band], step, k0, depth)
        else:
            ky, stretch = band_nodes(edges[band], edges[band + 1])
        kx, k, weight = free_waves(ky, k0, depth)
        for index, value in enumerate((ky, kx, k, weight * stretch)):
            store(table, 4 * band + index, value)
    return table


@kernel
def depth_table(z: Floats, k: Floats, depth: float | None) -> Floats:
    """Return the weights of `depth_weights`, (bands, waterlines, 16), for z of (1, waterlines)."""
    align_stack()
    table = np.zeros((len(k), z.shape[1], WIDTH))
    for band in range(len(k)):
        depth_weights(z, 0, z.shape[1], load(k, band), depth, table[band])
    return table


@kernel
def length_table(
    half_widths: Floats, fluid: Floats, stations: Integers, stencils: Floats, kx: Floats, table: Floats
) -> None:
    """Add each station's weight to `table`, (bands, stations, 2, 16), for half-widths of (1, panels).

    Line l of the slopes is Σ_n stencils[l, n] Y[stations[l, n]].
    """
    align_stack()
    lines = len(stencils)
    weights = empty_rows(2 * lines)
    for band in range(len(kx)):
        line_weights(half_widths, fluid, 0, lines // 2, load(kx, band), weights)
        for line in range(lines):
            for term in range(stencils.shape[1]):
                for part in range(2):
                    row = 2 * (band * table.shape[1] + stations[line, term]) + part
                    store(table, row, load(table, row) + stencils[line, term] * load(weights, part * lines + line))


@kernel
def oscillator_table(middles: Floats, swings: Floats) -> Floats:
    """Return the weights of `oscillator_weights`, (count, 32): the nodes -t, then t."""
    align_stack()
    table = np.empty((len(middles), 2 * WIDTH))
    for index in range(len(middles)):
        left, right = oscillator_weights(middles[index], swings[index])
        store(table, 2 * index, left)
        store(table, 2 * index + 1, right)
    return table


@kernel
def station_factors(x: Floats, edges: Integers, bends: Floats, kx: Floats) -> Floats:
    """Return the table of each station's factor in ∫ ∂f/∂x exp(i kx x) dx, with x = 0 at the bow.

    That counts the step at a blunt bow. A last row has the factor of a step at the stern.
    """
    align_stack()
    panels, rows = len(bends), len(x) + 1
    table = empty_rows(2 * len(kx) * rows).reshape((len(kx), 2, rows, WIDTH))
    half_widths, plain, weights = np.zeros((1, panels + 1)), np.zeros((1, 0)), empty_rows(4 * (panels + 1))
    for panel in range(panels):
        half_widths[0, panel + 1] = panel_half_width(x, edges, panel, half_widths[0, panel])
    for block in range(len(kx)):
        line_weights(half_widths, plain, 0, panels + 1, load(kx, block), weights)
        for row in range(2 * block * rows, 2 * (block + 1) * rows):
            store(table, row, broadcast(0.0))
        store(table, 2 * block * rows + len(x) - 1, broadcast(-1.0))
        for part in range(2):
            first, step = (2 * block + part) * rows, part * 2 * (panels + 1)
            store(table, first + len(x), load(weights, step))
            for panel in range(panels):
                aft, forward = edges[panel], edges[panel + 1]
                rise, bend = load(weights, step + 2 * panel + 2), load(weights, step + 2 * panel + 3)
                store(table, first + forward, load(table, first + forward) + rise)
                store(table, first + aft, load(table, first + aft) - rise)
                for station in range(max(aft - 1, 0), min(aft + 3, len(x))):
                    store(table, first + station, load(table, first + station) + bend * bends[panel, station - aft + 1])
    return table


@kernel
def layer_weights(across: Floats, scale: Floats, layers: int, image: float | None) -> Floats:
    """Return `scale` times the decay of waves down to each layer, (bands, layers, 16).

    `across` is k times a layer's thickness. A bottom's `image` of the surface lies so many layers down.
    """
    align_stack()
    table = np.empty((len(across), layers, WIDTH))
    for band in range(len(across)):
        step, factor = load(across, band), load(scale, band)
        if image is not None:
            factor = factor / (1.0 + decay(image * step))
        for layer in range(layers):
            weight = decay(layer * step)
            if image is not None:
                weight = weight + decay((image - 1 - layer) * step)
            store(table, band * layers + layer, weight * factor)
    return table


@inline
def _mix(matrix: Floats, table: Floats, start: int, product: Floats, first_row: int) -> None:
    """Store the matrix times the table's rows from `start` on. A third sum at once would overfill AVX2's registers."""
    rows, columns = matrix.shape
    for row in range(0, rows, 2):
        other = min(row + 1, rows - 1)
        first = second = broadcast(0.0)
        for column in range(columns):
            values = load(table, start + column)
            first += values * matrix[row, np.uint64(column)]
            second += values * matrix[other, np.uint64(column)]
        store(product, first_row + row, first)
        store(product, first_row + other, second)


@kernel
def mixed(matrix: Floats, table: Floats) -> Floats:
    """Return the matrix times the table's rows. BLAS would start threads, which stall on a busy machine."""
    align_stack()
    rows, columns = matrix.shape
    product = empty_rows(2 * len(table) * rows).reshape((len(table), 2, rows, WIDTH))
    for part in range(2 * len(table)):
        _mix(matrix, table, part * columns, product, part * rows)
    return product


@kernel
def inner_products(table: Floats, other: Floats) -> Floats:
    """Return Re Σ table conj(other) over the waves, for each row."""
    align_stack()
    rows = table.shape[2]
    sums = np.zeros((rows, WIDTH))
    for part in range(2 * len(table)):
        for row in range(rows):
            store(sums, row, load(sums, row) + load(table, part * rows + row) * load(other, part * rows + row))
    return _totals(sums)


@kernel
def inner_products_by_parts(table: Floats, matrix: Floats, other: Floats, kx: Floats, x: float) -> Floats:
    """Return the `inner_products` of a table with the matrix times -i exp(-i kx x) / kx times another.

    One block of waves is taken at a time, so that its products stay in the processor's cache.
    """
    align_stack()
    rows, columns = matrix.shape
    sums, turns, product = np.zeros((rows, WIDTH)), empty_rows(2 * columns), empty_rows(rows)
    for block in range(len(table)):
        cos, sin = cos_sin(load(kx, block) * x)
        real, imaginary, first = -sin / load(kx, block), -cos / load(kx, block), 2 * block * columns
        for column in range(columns):
            parts = rotate(load(other, first + column), load(other, first + columns + column), real, imaginary)
            store(turns, column, parts[0])
            store(turns, columns + column, parts[1])
        for part in range(2):
            _mix(matrix, turns, part * columns, product, 0)
            for row in range(rows):
                store(sums, row, load(sums, row) + load(table, (2 * block + part) * rows + row) * load(product, row))
    return _totals(sums)


@allocator
def _totals(rows: Floats) -> Floats:
    totals = np.empty(len(rows))
    for row in range(len(rows)):
        totals[row] = total(load(rows, row))
    return totals


@kernel
def turned(table: Floats, real: Floats, imaginary: Floats) -> Floats:
    """Return the table times a complex number for each wave, whose parts are (blocks, 16)."""
    align_stack()
    rows, product = table.shape[2], np.empty(table.shape)
    for block in range(len(table)):
        for row in range(2 * block * rows, (2 * block + 1) * rows):
            parts = rotate(load(table, row), load(table, row + rows), load(real, block), load(imaginary, block))
            store(product, row, parts[0])
            store(product, row + rows, parts[1])
    return product
