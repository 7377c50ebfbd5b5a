"""A canal of width W, whose walls allow only the waves ky = πm/W, with the shape cos(ky (y + W/2)) across it.

The integral over ky becomes a sum over these modes, and cos(ky Δy) twice the product of two such shapes.
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.kernels.amplitude import SourceFields, Sources, body_amplitudes
from michell.kernels.band import product
from michell.kernels.compiler import inline, kernel
from michell.kernels.dispersion import cusp, free_waves
from michell.kernels.elementary import cos_sin
from michell.kernels.lanes import WIDTH, Lanes, align_stack, broadcast, first_lane, if_below, load, store, total
from michell.kernels.spectrum import AT_REST, MAX_BANDS, Workspace, accept, march, record, sum_of, weigh, workspace

_COUNT = np.arange(float(WIDTH))


@inline
def mode_nodes(start: float, step: float, k0: float, depth: float | None) -> tuple[Lanes, Lanes]:
    """Return ky of the sixteen modes above `start`, and the width in ky that each stands for."""
    ky = start + (load(_COUNT, 0) + 0.5) * step
    # The mode straight across counts half, and does not exist above the critical speed.
    straight = 0.0 if depth is not None and k0 * depth <= 1.0 else 0.5 * step
    return if_below(ky, 0.5 * step, 1e-9 * min(step, k0), ky), if_below(ky, 0.5 * step, straight, step)


@inline
def mode_shape(ky: Lanes, y: float, step: float, width: float) -> Lanes:
    """Return the modes' shapes at y, with a mean square of 1 over the modes in use."""
    return cos_sin(ky * (y + 0.5 * width))[0] * math.sqrt(2.0 * math.pi / (step * width))


@inline
def sum_modes(
    positions: Floats, ky: Lanes, step: float, width: float, divide: float, amplitudes: Floats, parts: Floats
) -> float:
    """Fill `parts` as `integrate_band` does, and return the transverse waves' share of their sum."""
    real = imaginary = broadcast(0.0)
    for a in range(len(positions)):
        shape = mode_shape(ky, positions[a, 1], step, width)
        for row in range(2 * a, 2 * a + 2):
            store(amplitudes, row, load(amplitudes, row) * shape)
        real += load(amplitudes, 2 * a)
        imaginary += load(amplitudes, 2 * a + 1)
        for b in range(a + 1):
            parts[a, b] = total(product(amplitudes, 2 * a, 2 * b, 1))
    return total(if_below(ky, divide, real * real + imaginary * imaginary, 0.0))


@inline
def _sum(
    sources: Sources,
    k0: float,
    depth: float | None,
    walls: tuple[float, float],
    rtol: float,
    work: Workspace,
    ends: Floats,
) -> tuple[int, float, float, float]:
    """Sum bands of sixteen modes until the rest may be integrated as in open water.

    Return their count, their total, its transverse part, and the error of the change from sum to integral.
    """
    width, step = walls
    bodies, gap = len(sources.sheet), width
    for body in range(bodies):
        gap = min(gap, width - 2.0 * abs(sources.positions[body, 1]))
    divide = cusp(k0, depth)
    resistance = transverse = error = envelope = last_kx = 0.0
    for band in range(MAX_BANDS):
        ky, stretch = mode_nodes((WIDTH * band - 0.5) * step, step, k0, depth)
        kx, k, weight = free_waves(ky, k0, depth)
        body_amplitudes(sources, kx, k, depth, work.scratch, work.amplitudes)
        weigh(work.amplitudes, bodies, weight * stretch)
        own = 0.0
        for body in range(bodies):
            own += math.sqrt(total(product(work.amplitudes, 2 * body, 2 * body, 1)))
        # A wide canal's band is narrow, and may lie in a hollow of the spectrum: judge by the last hump.
        fading = (band / (band + 1)) ** 3 * math.exp(-0.25 * (first_lane(kx) - last_kx) * sources.extent)
        envelope, last_kx = max(own * own, fading * envelope), first_lane(kx)
        transverse += sum_modes(sources.positions, ky, step, width, divide, work.amplitudes, work.parts)
        resistance += sum_of(work.parts)
        accept(work)
        end = (WIDTH * (band + 1) - 0.5) * step
        if len(ends):
            ends[band] = -end
        # Once short waves come back from the wall astern of the vessel, the rest of the sum differs from the
        # integral by a mode or so. Until then, the walls can change all of it.
        astern = end > divide and first_lane(kx) * sources.extent < gap * first_lane(ky)
        error = envelope * ((1.0 + width / gap) / WIDTH if astern else 2.0 * (band + 1))
        if end > max(k0, divide) and error <= 0.2 * rtol * resistance:
            break
    return band + 1, resistance, transverse, error


@kernel
def canal_curve(
    fields: SourceFields,
    speeds: Floats,
    gravity: float,
    density: float,
    depth: float | None,
    walls: tuple[float, float],
    rtol: float,
    ends: Floats,
) -> Floats:
    """Do what `resistance_curve` does, between `walls`: the width, and the step in ky between the modes in use.

    The edges of bands of modes go into `ends` with a minus sign.
    """
    align_stack()
    sources = Sources(*fields)
    work, results = workspace(sources), np.zeros((len(speeds), 3 + len(sources.sheet) ** 2))
    for index in range(len(speeds)):
        if speeds[index] > AT_REST * math.sqrt(gravity * sources.extent):
            k0 = gravity / speeds[index] ** 2
            bands, modes, transverse, sum_error = _sum(sources, k0, depth, walls, rtol, work, ends)
            done = ((WIDTH * bands - 0.5) * walls[1], modes)
            resistance, _, error = march(sources, None, k0, depth, 0.8 * rtol, work, ends[bands:], done)
            record(
                (resistance, min(transverse, resistance), error + sum_error), work, gravity * density, results, index
            )
    return results
