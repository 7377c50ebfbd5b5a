"""One body's amplitudes at one speed, combined into the few outputs that its offsets can move.

A mesh has several times as many amplitudes as the body has stations, so most combinations of them are all but zero.
Which are kept is judged on sample hulls: smooth changes of the parent, plus a little noise at every offset.
Other hulls may lose more. So a few more outputs, the guards, estimate the error. They are sums, with random weights,
of all that is left out and of the tail: the waves that are too short for the mesh.

Twin bodies with the offsets a and b have the resistance R₊((a + b)/2) + R₋((a - b)/2), and each term is compressed as
one body's is.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from michell.base.checks import Floats, Integers
from michell.geometry.hull import Hull
from michell.kernels.compressed import GUARDS, Tiles
from michell.kernels.lanes import HALF, WIDTH
from michell.loops.plan import aligned

_TAIL = 2 * WIDTH  # The last amplitudes are those of the waves that are too short for the mesh.
_SAMPLES, _FEW_SAMPLES = 64, 16
# The samples' changes: a share of each offset, and one of the greatest, which reaches where the parent has no hull.
_CHANGE, _GROWTH = 0.3, 0.01
# A bulb may grow too: by this share of the greatest offset, over this share of the length.
_BULB, _BULB_LENGTH = 0.05, 0.05
# The changes' half-waves along and down the hull fade beyond these counts.
_ALONG, _DOWN = 10, 3
# The noise puts this share of rtol in the tail, but is no more than this share of the greatest offset.
_NOISE_IN_TAIL, _MOST_NOISE = 0.3, 0.1
_MOST_IN_TAIL = 0.4  # of rtol, for the parent
# Shares of rtol, for the samples' mean error: by the outputs left out, the shapes left out, and each tile's.
_OUTPUT_SHARE, _SHAPE_SHARE, _TILE_SHARE = 0.08, 0.08, 0.04


class Compressed(NamedTuple):
    """The matrices of `michell.kernels.compressed`."""

    shapes: Tiles
    weights: Tiles
    shapes_back: Tiles
    weights_back: Tiles
    errors: Floats  # the relative error of each output's square; 1 for a guard

    @property
    def forward(self) -> tuple[Tiles, Tiles, Floats]:
        """What the values need."""
        return self.shapes, self.weights, self.errors

    @property
    def outputs(self) -> int:
        """The number of outputs, guards included."""
        return len(self.weights[2]) * HALF

    @property
    def multiplications(self) -> int:
        """The number of multiplications that the outputs take, once the stations are reduced."""
        return self.weights[0].size


def sample_hulls(hull: Hull, held: Integers) -> tuple[Floats, Floats]:
    """Return a hull's offsets and smooth changes of them, and as many grids of unit noise. The seed is fixed."""
    random, body, parent = np.random.default_rng(0), hull._immersed, hull.half_breadths
    along = _cosines((hull.stations - body.stern) / body.length, _ALONG)
    down = _cosines(np.minimum(hull.waterlines, 0) / body.waterlines[0], _DOWN)
    fields = along @ (random.standard_normal((_SAMPLES, along.shape[1], down.shape[1])) @ down.T)
    fields /= np.abs(fields).max(axis=(1, 2), keepdims=True)
    at_bow = np.exp(-(((hull.stations[:, None] - body.bow) / (_BULB_LENGTH * body.length)) ** 2))
    smooth = parent + _CHANGE * parent * fields + body.beam / 2 * (_GROWTH + _BULB * at_bow) * fields[::-1]
    smooth[0] = parent
    flat = smooth.reshape(_SAMPLES, -1)
    flat[:, held[:, 0]] = flat[:, held[:, 1]]
    # Windows on one series of random numbers are as unlike each other as separate series.
    noise = sliding_window_view(random.standard_normal(parent.size + _SAMPLES - 1), parent.size)
    return smooth, noise.reshape(smooth.shape)


class Amplitudes(NamedTuple):
    """The amplitudes Σ_ij lengths_wi depths_wj Y_ij. Once they are blended, their squares add up to the resistance."""

    lengths: Floats
    depths: Floats
    of_samples: Floats  # (smooth samples, amplitudes)
    ripples: tuple[Floats, int]  # as from `ripple_weights`, for this speed
    blend: Floats | None = None  # (bands, 16, 16), symmetric: what a twin's interference does within each band

    def blended(self, values: Floats) -> Floats:
        """Blend (n, amplitudes) values."""
        if self.blend is None:
            return values
        by_band = values.reshape(len(values), -1, 2 * WIDTH).swapaxes(0, 1)
        blended = by_band.reshape(len(by_band), -1, WIDTH) @ self.blend
        return np.asarray(blended.reshape(by_band.shape).swapaxes(0, 1).reshape(values.shape))


def compressed(waves: Amplitudes, samples: tuple[Floats, Floats], sizes: Floats, rtol: float) -> Compressed | None:
    """Compress amplitudes to within `rtol` of the samples' resistances, whose square roots are `sizes`.

    Return None if the body makes no waves, or if it has so much in the tail that the guards would usually call for the
    full computation.
    """
    lengths, depths, amplitudes = waves.lengths, waves.depths, waves.blended(waves.of_samples)
    if not sizes.min() > 1e-50 or (amplitudes[0, -_TAIL:] ** 2).sum() > _MOST_IN_TAIL * rtol * sizes[0] ** 2:
        return None
    # From here on, each sample has a resistance of 1.
    smooth, amplitudes = samples[0] / sizes[:, None, None], amplitudes / sizes[:, None]
    of_noise = waves.blended(waves.blended((lengths @ lengths.T) * (depths @ depths.T)).T)
    in_tail = of_noise.diagonal()[-_TAIL:].sum()
    variance = min(_NOISE_IN_TAIL * rtol / (in_tail + 1e-300), (_MOST_NOISE * smooth.max(axis=(1, 2)).mean()) ** 2)
    covariance = amplitudes.T @ amplitudes / len(amplitudes) + variance * of_noise
    hulls = smooth + math.sqrt(variance) * samples[1]

    def error_without(shapes: Floats) -> float:
        """Return the first-order error of a few samples, as a share of rtol."""
        by_shape = (hulls[:_FEW_SAMPLES] @ shapes).transpose(2, 0, 1).copy() @ lengths.T
        lost = waves.blended(np.einsum("rsw,wr->sw", by_shape, depths @ shapes))
        return _mean_size(2 * (lost * amplitudes[:_FEW_SAMPLES]).sum(axis=1)).item() / rtol

    shapes = _shapes(lengths, depths, covariance.diagonal(), error_without, rtol)
    mixes = _mixes(covariance, amplitudes, rtol)
    guards = np.random.default_rng(0).standard_normal((len(lengths), GUARDS)) / math.sqrt(GUARDS)
    left_out = guards - mixes @ (mixes.T @ guards)
    left_out[-_TAIL:] += np.roll(guards, _TAIL, axis=0)[-_TAIL:]
    # (shapes, outputs, stations)
    weights = waves.blended(np.hstack([mixes, left_out]).T) @ ((depths @ shapes).T[:, :, None] * lengths)
    ripples, row = waves.ripples
    weights[:, -GUARDS:] += shapes[row, :, None, None] * ripples[:, :GUARDS].T * math.sqrt(WIDTH / GUARDS)
    kept = weights[:, :-GUARDS]
    ranks, errors = _pruning(kept, hulls @ shapes, rtol)
    dropped = kept * (np.arange(len(kept))[:, None] >= ranks)[..., None]
    kept -= dropped
    weights[:, -GUARDS:] += guards.T @ mixes @ dropped
    weights = weights[: ranks.max() + 1]

    back = np.zeros((len(shapes), len(weights), lengths.shape[1]))
    forward = np.zeros((*weights.shape[1:], shapes.shape[1]))
    forward[..., : len(weights)], back[..., 0] = weights.transpose(1, 2, 0), shapes[:, : len(weights)]
    return Compressed(
        _tiled(shapes.T[None]),
        _tiled(forward.reshape(1, len(forward), -1)),
        _tiled(back.reshape(1, len(back), -1)),
        _tiled(2 * weights[:, :-GUARDS].swapaxes(1, 2)),
        np.append(errors, np.ones(GUARDS)),
    )


def _cosines(places: Floats, fading: int) -> Floats:
    counts = np.arange(5 * fading)
    return np.asarray(np.cos(np.pi * np.outer(places, counts)) / (1 + (counts / fading) ** 3))


def _mean_size(errors: Floats) -> Floats:
    """The root mean square over the last axis."""
    return np.asarray(np.sqrt((errors**2).mean(axis=-1)))


def _shapes(
    lengths: Floats, depths: Floats, shares: Floats, error_without: Callable[[Floats], float], rtol: float
) -> Floats:
    """Return (waterlines, a multiple of 8) shapes in depth. The first are those that short waves need."""
    scales = np.sqrt(shares) / (np.linalg.norm(depths, axis=1) + 1e-100)
    shapes, count = np.linalg.svd(depths * scales[:, None], full_matrices=False)[2].T, HALF
    while count < shapes.shape[1] and error_without(shapes[:, count : count + HALF]) > _SHAPE_SHARE:
        count += HALF
    shapes = shapes[:, :count]
    scales = np.linalg.norm(lengths, axis=1) * np.sqrt(np.minimum(shares, rtol / 30))
    turn = np.linalg.svd(depths @ shapes * scales[:, None], full_matrices=False)[2].T
    return np.pad(shapes @ turn, ((0, 0), (0, count - shapes.shape[1])))


def _mixes(covariance: Floats, smooth: Floats, rtol: float) -> Floats:
    """Return orthonormal combinations of amplitudes, in whole tiles. Those that only noise moves come last."""
    # Cholesky's method with pivots finds the few directions far sooner than the eigenvectors of all would.
    factor, left, rank = np.empty_like(covariance), covariance.diagonal().copy(), 0
    while rank < len(factor) and left.sum() > _OUTPUT_SHARE * rtol / 4:
        pivot = left.argmax()
        factor[rank] = (covariance[pivot] - factor[:rank, pivot] @ factor[:rank]) / math.sqrt(left[pivot])
        left -= factor[rank] ** 2
        rank += 1
    energies, turn = np.linalg.eigh(factor[:rank] @ factor[:rank].T)
    needed = int((energies.cumsum() + left.sum() > _OUTPUT_SHARE * rtol).sum())
    first = max(rank - HALF * math.ceil(needed / HALF), 0)
    mixes = factor[:rank].T @ (turn[:, first:] / np.sqrt(energies[first:]))
    moved = smooth @ mixes
    mixes = mixes @ np.linalg.eigh(moved.T @ moved)[1][:, ::-1]
    return np.pad(mixes, ((0, 0), (0, -mixes.shape[1] % HALF)))


def _pruning(weights: Floats, reduced: Floats, rtol: float) -> tuple[Integers, Floats]:
    """Return how many shapes each output needs, and the share of its square by which the rest would change it."""
    outputs = np.cumsum(weights @ np.ascontiguousarray(reduced.transpose(2, 1, 0)), axis=0)
    energies = (outputs**2).reshape(len(weights), -1, HALF, len(reduced)).sum(axis=2)
    by_rank = np.maximum.accumulate(_mean_size(energies - energies[-1])[::-1])[::-1]
    last = (by_rank > _TILE_SHARE * rtol).sum(axis=0)
    errors = by_rank[last, np.arange(len(last))] / (energies[-1].mean(axis=1) + 1e-300)
    return np.repeat(last + 1, HALF), np.repeat(errors, HALF)


def _tiled(matrices: Floats) -> Tiles:
    """Cut a stack of matrices of eight or more rows into tiles. The last tile of each overlaps the one before."""
    count, rows, _ = matrices.shape
    starts = np.minimum(np.arange(0, rows, HALF), rows - HALF)
    tiles = matrices[:, starts[:, None] + np.arange(HALF)].reshape(count * len(starts), HALF, -1)
    tile, columns = np.nonzero(tiles.any(axis=1))
    ends = np.searchsorted(tile, np.arange(len(tiles) + 1))
    spans = np.column_stack([ends[:-1], ends[1:], (rows * np.arange(count)[:, None] + starts).ravel()])
    return aligned(tiles[tile, :, columns]), np.array(columns, np.int64), spans.astype(np.int64)
