"""The resistance that a body's ripples make in waves that are too short for its mesh.

The tail has only sixteen waves. A regular ripple makes waves of its own length, which can fall between those unseen.
Such short waves feel only the waterline at the surface. So its amplitudes are taken on an even, close row of
wavenumbers, and sixteen sums of them with random weights estimate the sum of their squares.
"""

import math
from collections.abc import Sequence

import numpy as np

from michell.base.checks import Floats, Integers
from michell.geometry.hull import Hull
from michell.geometry.measures import WetGrid
from michell.kernels.band import WEIGHTS
from michell.kernels.lanes import WIDTH
from michell.loops.plan import aligned, depth_weights, length_weights
from michell.waves.mesh import Mesh

_MOST_BANDS = 32  # Each spans eight more waves to the length. Still shorter ripples make next to no waves.


def ripple_weights(
    hull: Hull, held: Integers, meshes: Sequence[Mesh], depth: float | None, real_fluid: bool
) -> tuple[Floats, int]:
    """Return the (speeds, stations, 16) weights of the sums, and the waterline that they apply to.

    `held` is that of the body's `Forward` map. The sums are zero for any multiple of the body's own offsets.
    """
    wet, stations = WetGrid.of(hull), len(hull.stations)
    row, weights = len(wet.z) - 1 - int(wet.share < 0.5), np.zeros((len(meshes), stations, WIDTH))
    if not (moving := [index for index, mesh in enumerate(meshes) if len(mesh.kx)]):
        return weights, row
    tails, step = np.array([meshes[index].kx[-1] for index in moving]), math.pi / np.ptp(hull.stations)
    # Waves beyond two steps for each station only repeat the ripples that longer ones have seen.
    bands = min(math.ceil((np.ptp(tails[:, 0]) / step + 2 * stations) / WIDTH), _MOST_BANDS)
    kx = tails.min() + step * (np.arange(bands * WIDTH) + 0.5)
    lengths = length_weights(hull, kx.reshape(-1, WIDTH), real_fluid)[:, :stations].transpose(1, 2, 0, 3)
    lengths = lengths.reshape(stations, -1)
    for station, _, face in np.unique(held[held[:, 1] == row], axis=0):
        lengths[face] += lengths[station]
        lengths[station] = 0
    own = hull.half_breadths[:, row]
    lengths -= np.outer(own, own @ lengths / (own @ own or 1))

    random = np.random.default_rng(0).standard_normal((2, len(kx), WIDTH)) / math.sqrt(WIDTH)
    heights = depth_weights(hull, np.array([meshes[index].k[-1] for index in moving]), depth).sum(axis=1)
    # The integral's weight for each unit of kx is nearly a power of kx, so it is read off the tail's own waves.
    densities = np.array([meshes[index].weight[-1] for index in moving]) * WEIGHTS * heights**2
    densities /= tails * np.gradient(np.log(tails), axis=1)
    for index, tail, density in zip(moving, np.log(tails), np.log(densities + 1e-200), strict=True):
        scale = np.sqrt(step * np.exp(np.interp(np.log(kx), tail, density, left=-math.inf)))
        weights[index] = lengths @ (scale[:, None] * random).reshape(-1, WIDTH)
    return aligned(weights), row
