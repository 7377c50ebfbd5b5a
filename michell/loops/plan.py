"""The linear map from one body's whole grid of offsets to its amplitudes on a fixed mesh.

The weights in depth are factored into a few shapes, and each band of waves uses as few as its tolerance allows.
`michell.kernels.forms` has the formulae.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, Integers
from michell.geometry.hull import Hull
from michell.geometry.measures import WetGrid
from michell.kernels.filon import filon_panels
from michell.kernels.forms import Backward, Forward
from michell.kernels.lanes import WIDTH
from michell.kernels.products import BLOCK
from michell.kernels.tables import depth_table, length_table
from michell.waves.sources import fluid_row, source_body


class Waves(NamedTuple):
    """The bands of all speeds together, each (bands, 16) but the last."""

    kx: Floats
    k: Floats
    scale: Floats  # the root of the integral's weight
    tolerance: Floats  # (bands,): the relative error allowed in a band's amplitudes


def aligned(array: Floats) -> Floats:
    """Return a writable copy that starts on a cache line."""
    memory = np.empty(array.size + 8)
    start = -memory.ctypes.data // 8 % 8
    copy = memory[start : start + array.size].reshape(array.shape)
    copy[...] = array
    return copy


def depth_weights(hull: Hull, k: Floats, depth: float | None) -> Floats:
    """Return Z, (bands, wet waterlines, 16)."""
    wet = WetGrid.of(hull)
    if hull.slender:
        axis = np.array([[min(hull._immersed.buoyancy_height, 0.0)]])
        return depth_table(axis, k, depth) * wet.heights()[:, None]
    return depth_table(wet.z[None], k, depth)


def forward_plan(hull: Hull, origin: float, waves: Waves, depth: float | None, real_fluid: bool) -> Forward:
    """Build the map, with phases counted from x = `origin`."""
    wet = WetGrid.of(hull)
    shapes, depths, ranks = _low_rank(depth_weights(hull, waves.k, depth), waves.k[:, WIDTH // 2], waves.tolerance)
    padded = _padded(shapes, WIDTH)

    # Each wet waterline draws on one of the hull's, and the top one on two.
    top = len(wet.z) - 1
    taps = [(row, row, 1.0) for row in range(top)] + [(top, top - 1, 1 - wet.share), (top, top, wet.share)]
    is_open, faces, stern = hull.transom == "open", hull._outline.face_stations(), _first_source(hull)
    held = [
        ((station, row, faces[row]), share * padded[line])
        for line, row, share in (taps if is_open else [])
        for station in range(stern, faces[row])
    ]
    lengths = length_weights(hull, waves.kx, real_fluid)
    turns = waves.scale * np.exp(1j * waves.kx * (hull.stations[-1] - origin))
    moved = (lengths[:, :, 0] + 1j * lengths[:, :, 1]) * turns[:, None]
    lengths[:, :, 0], lengths[:, :, 1] = moved.real, moved.imag
    return Forward(
        aligned(wet.spread(padded.T, top + 1).reshape(-1, WIDTH, top + 1).swapaxes(1, 2)),
        aligned(_padded(depths.swapaxes(1, 2), BLOCK).swapaxes(1, 2)),
        ranks,
        lengths,
        np.array([places for places, _ in held], np.int64).reshape(-1, 3),
        aligned(np.array([shape for _, shape in held]).reshape(-1, padded.shape[1])),
    )


def backward_plan(plan: Forward, rows: int) -> Backward:
    """Transpose a map, for a grid of so many waterlines."""
    lengths = _padded(plan.lengths.transpose(0, 3, 2, 1), WIDTH)
    lengths = lengths.reshape(*lengths.shape[:3], lengths.shape[3] // WIDTH, WIDTH).transpose(0, 3, 1, 2, 4)
    shapes = plan.shapes.swapaxes(1, 2).reshape(-1, plan.shapes.shape[1])[: plan.ranks.sum(axis=1).max(initial=1)]
    shapes = _padded(np.pad(shapes, ((0, 0), (0, rows - shapes.shape[1]))), WIDTH)
    return Backward(aligned(lengths), aligned(shapes.reshape(len(shapes), -1, WIDTH).swapaxes(0, 1)))


def _padded(array: Floats, multiple: int) -> Floats:
    """Pad the last axis with zeros to a multiple."""
    return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, -array.shape[-1] % multiple)])


def _first_source(hull: Hull) -> int:
    """An open transom's sources start at its station. Any other stern may grow into the dry stations astern."""
    return hull._immersed.first_station if hull.transom == "open" and hull._immersed.transom_area > 0 else 0


def length_weights(hull: Hull, kx: Floats, real_fluid: bool) -> Floats:
    """Return X about the last station, on the panels of `wave_resistance` and on more over any dry ends."""
    x, closed, stern = hull.stations, hull.transom != "open", _first_source(hull)
    edges, bends = filon_panels(x, source_body(hull).outline.joints)

    # Each panel has a line for its rise and one for its bend. A closed stern and the bow are steps, of no width.
    half_widths, stations, stencils = [0.0] * closed, [[0] * 4] * 2 * closed, [[1.0, 0, 0, 0], [0] * 4] * closed
    for (aft, forward), bend in zip(pairwise(edges.tolist()), bends.tolist(), strict=True):
        if aft >= stern:
            half_widths.append((x[forward] - x[aft]) / 2)
            stations += [[aft, forward, aft, aft], [max(aft - 1, stern), aft, aft + 1, min(aft + 2, len(x) - 1)]]
            stencils += [[-1.0, 1, 0, 0], bend]
    half_widths.append(0.0)
    stations += [[len(x) - 1] * 4] * 2
    stencils += [[-1.0, 0, 0, 0], [0] * 4]

    table = aligned(np.zeros((len(kx), math.ceil(len(x) / BLOCK) * BLOCK, 2, WIDTH)))
    fluid = np.array([fluid_row(hull, x.item(-1)) if real_fluid else ()])
    length_table(np.array([half_widths]), fluid, np.array(stations, np.int64), np.array(stencils), kx, table)
    return table


def _low_rank(weights: Floats, k: Floats, tolerance: Floats) -> tuple[Floats, Floats, Integers]:
    """Factor (bands, waterlines, 16) weights into shapes U and depths V. Also return each band's range of shapes.

    Long and short waves need different shapes. Giving each group of bands its own shapes makes a band cheaper, but
    adds to the shapes that every station is reduced to. The number of groups is the one that needs fewest
    multiplications.
    """
    bands, rows, _ = weights.shape
    if not bands:
        return np.zeros((rows, 1)), np.zeros((0, 1, WIDTH)), np.zeros((0, 2), np.int64)
    allowed = tolerance * np.sqrt((weights**2).sum(axis=(1, 2)))
    scaled = weights / np.maximum(allowed, 1e-140)[:, None, None]

    def multiplications(option: tuple[Floats, Integers]) -> int:
        shapes, ranks = option
        # Each shape counts a little by itself, for the adjoint's sake.
        return int(ranks[:, 1].sum() + rows * math.ceil(shapes.shape[1] / WIDTH) + shapes.shape[1] // 2)

    options = (_grouped(scaled, np.array_split(np.argsort(k), count)) for count in (1, 2, 3, 6) if count <= bands)
    shapes, ranks = min(options, key=multiplications)
    depths = np.zeros((bands, ranks[:, 1].max(), WIDTH))
    for band, (first, count) in enumerate(ranks):
        depths[band, :count] = shapes[:, first : first + count].T @ weights[band]
    return shapes, depths, ranks


def _grouped(scaled: Floats, groups: list[Integers]) -> tuple[Floats, Integers]:
    """Give each group its leading singular vectors, until what any of its bands loses has a norm below 1."""
    ranks, kept = np.zeros((len(scaled), 2), np.int64), list[Floats]()
    for group in groups:
        shapes = np.linalg.svd(scaled[group].swapaxes(0, 1).reshape(scaled.shape[1], -1), full_matrices=False)[0]
        left_out = np.cumsum(((shapes.T @ scaled[group]) ** 2).sum(axis=2)[:, ::-1], axis=1)
        ranks[group, 0] = sum(each.shape[1] for each in kept)
        ranks[group, 1] = np.maximum((left_out > 1).sum(axis=1), 1)
        kept.append(shapes[:, : ranks[group, 1].max()])
    return np.hstack(kept), ranks
