"""One body's resistance at one speed as a sum of few squares, and its adjoint.

Each station is reduced to c_ir = Σ_j Y_ij U_jr, as in `michell.kernels.forms`. Then o = W c, and R = Σ o².
Most outputs o need only the first few shapes r, so W is kept as tiles that skip the rest.
"""

import math
from typing import TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel
from michell.kernels.forms import is_finite
from michell.kernels.lanes import (
    HALF,
    WIDTH,
    Lanes,
    align_stack,
    broadcast,
    empty_rows,
    halves,
    load_twice,
    store_halves,
    total,
)

Tiles: TypeAlias = tuple[Floats, Integers, Integers]
"""A matrix, eight rows at a time and without the columns that are zero in all eight.

(terms, 8) weights; each term's column; and for each tile its first term, the next tile's, and its first row.
"""

Term: TypeAlias = tuple[Floats, Floats, float]
"""Two batches of (hulls, stations, waterlines) grids and a sign, for (a + sign · b)/2. With a sign of 0, a alone."""

GUARDS = HALF
"""The last outputs are no part of the resistance. Their squares estimate its error."""

# Vectors that are multiplied at once. With eight rows, their sums fill twelve of AVX2's sixteen registers.
_GROUP = 6


@inline
def _multiply(matrix: Tiles, count: int, vectors: Floats, step: int, results: Floats, result_step: int) -> None:
    """Multiply `count` vectors, which start `step` apart. A group that is not full repeats the last."""
    (weights, columns, tiles), last = matrix, count - 1
    for a in range(0, count, _GROUP):
        b, c, d, e, f = min(a + 1, last), min(a + 2, last), min(a + 3, last), min(a + 4, last), min(a + 5, last)
        first, second, third = vectors[a * step :], vectors[b * step :], vectors[c * step :]
        fourth, fifth, sixth = vectors[d * step :], vectors[e * step :], vectors[f * step :]
        for tile in range(len(tiles)):
            upper = middle = lower = broadcast(0.0)
            for term in range(tiles[tile, 0], tiles[tile, 1]):
                # Unsigned, so that no index is tested for counting from the end.
                lanes, column = load_twice(weights, term * HALF), np.uint64(columns[np.uint64(term)])
                upper += lanes * halves(first[column], second[column])
                if c > b:
                    middle += lanes * halves(third[column], fourth[column])
                    lower += lanes * halves(fifth[column], sixth[column])
            row = tiles[tile, 2]
            # The first pair goes last, since the others may be repeats of it that were not worked out.
            store_halves(results, (e * result_step + row, f * result_step + row), lower)
            store_halves(results, (c * result_step + row, d * result_step + row), middle)
            store_halves(results, (a * result_step + row, b * result_step + row), upper)


@inline
def _multiply_one(matrix: Tiles, vector: Floats, result: Floats) -> None:
    """Multiply one vector, to the same bits. Two tiles go at once, since each sum must wait for its last term."""
    weights, columns, tiles = matrix
    for tile in range(0, len(tiles), 2):
        other = min(tile + 1, len(tiles) - 1)
        start, other_start = tiles[tile, 0], tiles[other, 0]
        shared = min(tiles[tile, 1] - start, tiles[other, 1] - other_start)
        first = second = broadcast(0.0)
        for term in range(shared):
            first += _term(weights, columns, start + term, vector)
            second += _term(weights, columns, other_start + term, vector)
        for term in range(start + shared, tiles[tile, 1]):
            first += _term(weights, columns, term, vector)
        for term in range(other_start + shared, tiles[other, 1]):
            second += _term(weights, columns, term, vector)
        store_halves(result, (tiles[tile, 2], tiles[tile, 2]), first)
        store_halves(result, (tiles[other, 2], tiles[other, 2]), second)


@inline
def _term(weights: Floats, columns: Integers, term: int, vector: Floats) -> Lanes:
    return load_twice(weights, term * HALF) * broadcast(vector[np.uint64(columns[np.uint64(term)])])


@inline
def _squares(outputs: Floats, errors: Floats) -> tuple[float, float]:
    """Return the sum of the squares but the guards', and the sum of all squares times their relative `errors`."""
    value = error = squares = broadcast(0.0)
    for start in range(0, len(errors), HALF):
        value += squares
        squares = load_twice(outputs, start) * load_twice(outputs, start)
        error += squares * load_twice(errors, start)
    return total(value) / 2, total(error) / 2


@kernel
def compressed_values(
    form: tuple[Tiles, Tiles, Floats], held: Integers, term: Term, outputs: Floats, results: Floats
) -> float:
    """Fill (hulls, n) `outputs` from a term's grids, by the shapes, weights and errors of a `form`.

    Each value is added to (hulls, 2) `results`, and so is its error, Σ e o², with e each square's own relative error.
    Return the greatest relative error that the results then have.
    Each row of `held` names an offset, and the one at a transom's face that replaces it.
    """
    align_stack()
    (shapes, weights, errors), (grids, twins, sign) = form, term
    (hulls, stations, rows), count, ranks = grids.shape, outputs.shape[1], len(shapes[2]) * HALF
    size, step = stations * rows, stations * ranks
    offsets, others, flat = grids.reshape(hulls * size), twins.reshape(hulls * size), outputs.reshape(hulls * count)
    reduced, continued = empty_rows(_GROUP * step // WIDTH + 1), np.empty(size if len(held) or sign else 0)
    roughest = 0.0
    for first in range(0, hulls, _GROUP):
        group = min(_GROUP, hulls - first)
        for hull in range(first, first + group):
            grid, target = offsets[hull * size : (hull + 1) * size], reduced[(hull - first) * step :]
            if len(continued):
                other, own_share = others[hull * size : (hull + 1) * size], 0.5 if sign else 1.0
                for index in range(size):
                    continued[index] = own_share * grid[index] + 0.5 * sign * other[index]
                results[hull, 0] += 0.0 if is_finite(continued) else math.nan
                for index in range(len(held)):
                    continued[held[index, 0]] = continued[held[index, 1]]
                _multiply(shapes, stations, continued, rows, target, ranks)
            else:
                results[hull, 0] += 0.0 if is_finite(grid) else math.nan
                _multiply(shapes, stations, grid, rows, target, ranks)
        if group == 1:
            _multiply_one(weights, reduced, flat[first * count :])
        else:
            _multiply(weights, group, reduced, step, flat[first * count :], count)
        for hull in range(first, first + group):
            value, error = _squares(outputs[hull], errors)
            results[hull, 0], results[hull, 1] = results[hull, 0] + value, results[hull, 1] + error
            roughest = max(roughest, results[hull, 1] / (results[hull, 0] + 1e-300))
    return roughest


@kernel
def compressed_gradients(
    shapes: Tiles, weights: Tiles, held: Integers, outputs: Floats, speed: int, gradients: Floats
) -> None:
    """Fill one speed of (hulls, speeds, stations, waterlines) `gradients`, by the transposed matrices.

    The weights are doubled, and give ∂R/∂c with the stations as the inner axis.
    """
    align_stack()
    (hulls, speeds, stations, rows), count = gradients.shape, outputs.shape[1]
    step = weights[2][-1, 2] + HALF
    results, pulls = gradients.reshape(gradients.size), outputs.reshape(hulls * count)
    reduced = empty_rows(_GROUP * step // WIDTH + 1)
    for first in range(0, hulls, _GROUP):
        group = min(_GROUP, hulls - first)
        if group == 1:
            _multiply_one(weights, pulls[first * count :], reduced)
        else:
            _multiply(weights, group, pulls[first * count :], count, reduced, step)
        for hull in range(group):
            grid = results[((first + hull) * speeds + speed) * stations * rows :]
            _multiply(shapes, stations, reduced[hull * step :], 1, grid, rows)
            for index in range(len(held)):
                grid[held[index, 1]] += grid[held[index, 0]]
                grid[held[index, 0]] = 0.0


@kernel
def sum_and_difference(first: Floats, second: Floats) -> None:
    """Turn the flat gradients of twins' two terms into those of the two bodies, in place."""
    for index in range(len(first)):
        first[index], second[index] = first[index] + second[index], first[index] - second[index]
