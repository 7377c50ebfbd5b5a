"""Resistance as a quadratic form in the offsets, and its adjoint.

On a fixed mesh of waves, a body's amplitude is A = Σ_i X_i Σ_j Y_ij Z_j, with X and Z the weights in length
and depth. Over a range of waves the Z span only a few shapes U_r, so Z_j = Σ_r U_jr V_r, and each station is first
reduced to c_ir = Σ_j Y_ij U_jr. Then R = Σ_ab Re(A_a K_ab conj A_b), with a 16 x 16 matrix K for each band.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import allocator, inline, kernel
from michell.kernels.lanes import WIDTH, align_stack, broadcast, empty_rows, load, store, total
from michell.kernels.products import BLOCK, four_sums


class Forward(NamedTuple):
    """The map from a body's offsets to its amplitudes. Ranks are padded with zeros to blocks of 16."""

    shapes: Floats  # U: (blocks of ranks, wet waterlines, 16)
    depths: Floats  # V: (bands, ranks in use, 16)
    ranks: Integers  # (bands, 2): the first that a band uses, and how many
    lengths: Floats  # X: (bands, stations padded to BLOCK, real and imaginary, 16)
    # Astern of a raked transom's face, an offset is replaced by the one at the face.
    held: Integers  # (count, 3): station, waterline, and the station at the face
    held_shapes: Floats  # (count, ranks)


class Backward(NamedTuple):
    """What the adjoint needs besides, with the lanes along the hull and down it."""

    lengths: Floats  # (bands, blocks of stations, 16 waves, real and imaginary, 16)
    shapes: Floats  # (blocks of waterlines, ranks, 16)


class Coupling(NamedTuple):
    """The matrices K, and what they join."""

    matrices: Floats  # (bands, kinds, 16, 16)
    kind: Integers  # (bodies, bodies)
    first_band: Integers  # (speeds + 1,)


# Numba takes microseconds to recognise a named tuple, so kernels are passed plain ones.
ForwardFields: TypeAlias = tuple[Floats, Floats, Integers, Floats, Integers, Floats]
CouplingFields: TypeAlias = tuple[Floats, Integers, Integers]

# Hulls that take turns with each band's weights, while those are in the cache.
_GROUP = 4


@inline
def is_finite(grid: Floats) -> bool:
    """Tell whether a flat array is free of NaN and infinity."""
    zero = broadcast(0.0)
    for row in range(len(grid) // WIDTH):
        zero += load(grid, row) * 0.0
    check = total(zero)
    for index in range(len(grid) // WIDTH * WIDTH, len(grid)):
        check += grid[index] * 0.0
    return check == 0.0


@inline
def _reduce(plan: Forward, grid: Floats, stations: int, rows: int, reduced: Floats) -> None:
    """Fill `reduced` with c. It starts with NaN if any offset, wet or dry, is not finite."""
    blocks, wet = plan.shapes.shape[:2]
    finite = is_finite(grid)
    for block in range(blocks):
        for station in range(0, stations, BLOCK):
            sums = four_sums(grid, (station * rows, rows, (stations - 1) * rows), 1, plan.shapes, block * wet, wet)
            for index in range(BLOCK):
                store(reduced, (station + index) * blocks + block, sums[index])
    for index in range(len(plan.held)):
        station, row, face = plan.held[index, 0], plan.held[index, 1], plan.held[index, 2]
        change = grid[face * rows + row] - grid[station * rows + row]
        for block in range(blocks):
            target = station * blocks + block
            store(reduced, target, load(reduced, target) + change * load(plan.held_shapes, index * blocks + block))
    if not finite:
        reduced[0] = math.nan


@inline
def _amplitudes(plan: Forward, grids: Floats, rows: int, reduced: Floats, amplitudes: Floats) -> None:
    bands, padded = plan.lengths.shape[:2]
    step = len(plan.shapes) * WIDTH
    for first in range(0, len(grids), _GROUP):
        group = min(_GROUP, len(grids) - first)
        for hull in range(group):
            _reduce(plan, grids[first + hull], grids.shape[1] // rows, rows, reduced[hull * padded * step :])
        for band in range(bands):
            for hull in range(group):
                real = imaginary = broadcast(0.0)
                for station in range(0, padded, BLOCK):
                    start = (hull * padded + station) * step + plan.ranks[band, 0]
                    starts = (start, step, start + 3 * step)
                    sums = four_sums(reduced, starts, 1, plan.depths, band * plan.depths.shape[1], plan.ranks[band, 1])
                    for index in range(BLOCK):
                        real += sums[index] * load(plan.lengths, 2 * (band * padded + station + index))
                        imaginary += sums[index] * load(plan.lengths, 2 * (band * padded + station + index) + 1)
                store(amplitudes, 2 * ((first + hull) * bands + band), real)
                store(amplitudes, 2 * ((first + hull) * bands + band) + 1, imaginary)


@inline
def _couple(plan: Coupling, amplitudes: Floats, source: Integers, values: Floats, pulls: Floats) -> float:
    roughest = 0.0
    hulls, bands = amplitudes.shape[1:3]
    numbers = amplitudes.reshape(amplitudes.size)
    for hull in range(hulls):
        for speed in range(len(plan.first_band) - 1):
            value = resolved = broadcast(0.0)
            for band in range(plan.first_band[speed], plan.first_band[speed + 1]):
                resolved = value
                for a in range(len(source)):
                    real = imaginary = broadcast(0.0)
                    for b in range(len(source)):
                        start = 2 * ((source[b] * hulls + hull) * bands + band) * WIDTH
                        matrix = (band * plan.matrices.shape[1] + plan.kind[a, b]) * WIDTH
                        # Two halves of the sum at once, for each of the two parts.
                        for node in range(WIDTH // 2):
                            low, high = load(plan.matrices, matrix + node), load(plan.matrices, matrix + node + 8)
                            at = np.uint64(start + node)
                            real += low * numbers[at] + high * numbers[at + np.uint64(8)]
                            imaginary += low * numbers[at + np.uint64(16)] + high * numbers[at + np.uint64(24)]
                    own = 2 * ((source[a] * hulls + hull) * bands + band)
                    value += real * load(amplitudes, own) + imaginary * load(amplitudes, own + 1)
                    if pulls.size:
                        store(pulls, 2 * ((a * hulls + hull) * bands + band), 2.0 * real)
                        store(pulls, 2 * ((a * hulls + hull) * bands + band) + 1, 2.0 * imaginary)
            values[hull, speed] = total(value)
            roughest = max(roughest, total(value - resolved) / (total(value) + 1e-300))
    return roughest


@kernel
def form_amplitudes(fields: ForwardFields, grids: Floats, rows: int, amplitudes: Floats) -> None:
    """Fill (hulls, bands, 2, 16) `amplitudes` from (hulls, offsets) `grids` of so many `rows` a station."""
    align_stack()
    plan = Forward(*fields)
    _amplitudes(plan, grids, rows, empty_rows(_GROUP * plan.lengths.shape[1] * len(plan.shapes)), amplitudes)


@kernel
def form_values(fields: CouplingFields, amplitudes: Floats, source: Integers, values: Floats, pulls: Floats) -> float:
    """Fill (hulls, speeds) `values`, where body b has `amplitudes[source[b]]`. Return the greatest share in a tail.

    Unless it is empty, `pulls` gets ∂R/∂A for each body, laid out as its amplitudes are.
    """
    align_stack()
    return _couple(Coupling(*fields), amplitudes, source, values, pulls)


@kernel
def ripple_share(weights: Floats, row: int, grids: Floats, values: Floats) -> float:
    """Return the greatest share of (hulls, speeds) `values` that the sums of `michell.loops.ripples` come to."""
    align_stack()
    (speeds, stations, _), most = weights.shape, 0.0
    rows = grids.shape[1] // stations
    for speed in range(speeds):
        for hull in range(len(grids)):
            sums = broadcast(0.0)
            for station in range(stations):
                sums += load(weights, speed * stations + station) * grids[hull, np.uint64(station * rows + row)]
            most = max(most, total(sums * sums) / (values[hull, speed] + 1e-300))
    return most


@inline
def _pull_back(plan: Forward, back: Backward, pull: Floats, band: int, along: Floats, reduced: Floats) -> None:
    """Add one band's ∂R/∂c to `reduced`, (ranks, stations)."""
    blocks = back.lengths.shape[1]
    depths = plan.depths.reshape(plan.depths.size)
    for block in range(blocks):
        for wave in range(WIDTH):
            row = 2 * ((band * blocks + block) * WIDTH + wave)
            store(along, wave, load(back.lengths, row) * pull[0, wave] + load(back.lengths, row + 1) * pull[1, wave])
        for rank in range(0, plan.ranks[band, 1], BLOCK):
            start = (band * plan.depths.shape[1] + rank) * WIDTH
            sums = four_sums(depths, (start, WIDTH, start + 3 * WIDTH), 1, along, 0, WIDTH)
            for index in range(BLOCK):
                target = (plan.ranks[band, 0] + rank + index) * blocks + block
                store(reduced, target, load(reduced, target) + sums[index])


@inline
def _expand(plan: Forward, back: Backward, reduced: Floats, stations: int, rows: int, grid: Floats) -> None:
    """Fill `grid`, which must be longer than the offsets, with ∂R/∂Y."""
    ranks, stride = back.shapes.shape[1], back.lengths.shape[1] * WIDTH
    for station in range(0, stations, BLOCK):
        # Backwards, since a station's last block runs over into the next station's first.
        for block in range(len(back.shapes) - 1, -1, -1):
            sums = four_sums(reduced, (station, 1, station + 3), stride, back.shapes, block * ranks, ranks)
            for index in range(BLOCK):
                store(grid[(station + index) * rows :], block, sums[index])
    for index in range(len(plan.held)):
        station, row, face = plan.held[index, 0], plan.held[index, 1], plan.held[index, 2]
        change = 0.0
        for rank in range(ranks):
            change += reduced[rank * stride + station] * plan.held_shapes[index, rank]
        grid[face * rows + row] += change
        grid[station * rows + row] -= change


@allocator
def _gradients(plan: Forward, back: Backward, first_band: Integers, pulls: Floats, gradients: Floats) -> None:
    hulls, speeds, stations, rows = gradients.shape
    size = (back.shapes.shape[1] + BLOCK) * back.lengths.shape[1]
    along, reduced = empty_rows(WIDTH), empty_rows(size)
    grid = empty_rows((stations + BLOCK) * rows // WIDTH + 2)
    flat = gradients.reshape(hulls * speeds, stations * rows)
    for hull in range(hulls):
        for speed in range(speeds):
            for row in range(size):
                store(reduced, row, broadcast(0.0))
            for band in range(first_band[speed], first_band[speed + 1]):
                _pull_back(plan, back, pulls[hull, band], band, along, reduced)
            _expand(plan, back, reduced, stations, rows, grid)
            for index in range(stations * rows):
                flat[hull * speeds + speed, index] = grid[index]


@kernel
def form_gradients(
    fields: ForwardFields, transposed: tuple[Floats, Floats], first_band: Integers, pulls: Floats, gradients: Floats
) -> None:
    """Fill (hulls, speeds, stations, waterlines) `gradients` from one body's (hulls, bands, 2, 16) `pulls`."""
    align_stack()
    _gradients(Forward(*fields), Backward(*transposed), first_band, pulls, gradients)


@kernel
def form_single(
    fields: ForwardFields,
    coupling: CouplingFields,
    ripples: tuple[Floats, int],
    grid: Floats,
    transposed: tuple[Floats, Floats] | None,
    gradient: Floats | None,
) -> tuple[float, float, float]:
    """Take all the steps for one body at one speed, since each call from Python costs as much as a step.

    Return the value, and the shares in the tail and in ripples. With the `transposed` weights, fill the `gradient` too.
    """
    align_stack()
    plan, (stations, rows) = Forward(*fields), grid.shape
    amplitudes, values = np.empty((2, 1, len(plan.ranks), 2, WIDTH)), np.empty((1, 1))
    reduced = empty_rows(plan.lengths.shape[1] * len(plan.shapes))
    _amplitudes(plan, grid.reshape(1, grid.size), rows, reduced, amplitudes[0])
    share = _couple(Coupling(*coupling), amplitudes[:1], coupling[1][0], values, amplitudes[1:])
    if transposed is not None and gradient is not None:
        _gradients(plan, Backward(*transposed), coupling[2], amplitudes[1], gradient.reshape(1, 1, stations, rows))
    return values[0, 0], share, ripple_share(ripples[0], ripples[1], grid.reshape(1, grid.size), values)
