"""The resistance of many layouts of the same bodies, whose amplitudes change only in phase."""

import math

import numpy as np

from michell.base.checks import Floats
from michell.kernels.band import integrate_band, integrate_tail
from michell.kernels.canal import sum_modes
from michell.kernels.compiler import kernel
from michell.kernels.elementary import cos_sin, rotate
from michell.kernels.lanes import align_stack, empty_rows, load, store
from michell.kernels.spectrum import sum_of


@kernel
def layout_sums(
    edges: Floats, waves: Floats, amplitudes: Floats, layouts: Floats, walls: tuple[float, float, int]
) -> Floats:
    """Return the integral and its error for each of (layouts, bodies, 2): a shift in x, and a y.

    `waves` is from `wave_table`, and the weighted `amplitudes` are (bands, bodies, 2, 16). `walls` holds
    a canal's width, the step between its modes, and the count of their bands.
    """
    align_stack()
    bodies = layouts.shape[1]
    width, step, modes = walls
    moved, fine, parts = empty_rows(2 * bodies), empty_rows(4 * bodies), np.zeros((bodies, bodies + 1))
    results = np.zeros((len(layouts), 2))
    for index in range(len(layouts)):
        positions = layouts[index]
        for band in range(len(waves)):
            start, end = edges[band], edges[band + 1]
            ky, kx = load(waves, 4 * band), load(waves, 4 * band + 1)
            for body in range(bodies):
                row = 2 * (band * bodies + body)
                cos, sin = cos_sin(kx * positions[body, 0])
                real, imaginary = rotate(load(amplitudes, row), load(amplitudes, row + 1), cos, sin)
                store(moved, 2 * body, real)
                store(moved, 2 * body + 1, imaginary)
            if end == math.inf:
                results[index, 1] += integrate_tail(positions, start, ky, moved, parts)
            elif band < modes:
                sum_modes(positions, ky, step, width, 0.0, moved, parts)
            else:
                middle, half_width = 0.5 * (start + end), 0.5 * (end - start)
                results[index, 1] += integrate_band(positions, middle, half_width, moved, fine, parts)
            results[index, 0] += sum_of(parts)
    return results
