"""The part of a body's resistance that its ripples put in doubt.

The tail has only sixteen waves. A regular ripple makes waves of its own length, which can fall between those unseen.
Or they fall in a band that was given few shapes in depth, since smooth hulls put little there.
Short waves feel only the waterline at the surface. So its amplitudes are taken on an even, close row of wavenumbers,
and sixteen sums of them with random weights estimate the sum of their squares, each times the share of it in doubt.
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
_SMOOTH_STEPS = 16  # Up to this many half-waves along the hull, the mesh was made for the change.


def ripple_weights(
    hull: Hull, held: Integers, meshes: Sequence[Mesh], tolerances: Floats, depth: float | None, real_fluid: bool
) -> tuple[Floats, int]:
    """Return the (speeds, stations, 16) weights of the sums, and the waterline that they apply to.

    `held` is that of the body's `Forward` map, and `tolerances` are those of its bands.
    The sums are zero for any multiple of the body's own offsets.
    """
    wet, stations = WetGrid.of(hull), len(hull.stations)
    row, weights = len(wet.z) - 1 - int(wet.share < 0.5), np.zeros((len(meshes), stations, WIDTH))
    if not (tails := [mesh.kx[-1, 0] for mesh in meshes if len(mesh.kx)]):
        return weights, row
    step = math.pi / np.ptp(hull.stations)
    least = min(*tails, _SMOOTH_STEPS * step)
    # Waves beyond two steps for each station only repeat the ripples that longer ones have seen.
    bands = min(math.ceil(((max(tails) - least) / step + 2 * stations) / WIDTH), _MOST_BANDS)
    kx = least + step * (np.arange(bands * WIDTH) + 0.5)
    lengths = length_weights(hull, kx.reshape(-1, WIDTH), real_fluid)[:, :stations].transpose(1, 2, 0, 3)
    lengths = lengths.reshape(stations, -1)
    for station, _, face in np.unique(held[held[:, 1] == row], axis=0):
        lengths[face] += lengths[station]
        lengths[station] = 0
    own = hull.half_breadths[:, row]
    lengths -= np.outer(own, own @ lengths / (own @ own or 1))

    random = np.random.default_rng(0).standard_normal((2, len(kx), WIDTH)) / math.sqrt(WIDTH)
    by_speed = np.split(tolerances, np.cumsum([len(mesh.kx) for mesh in meshes]))
    for target, mesh, tolerance in zip(weights, meshes, by_speed, strict=False):
        if len(mesh.kx):
            scale = np.sqrt(step * _doubts(hull, mesh, tolerance, depth, kx, _SMOOTH_STEPS * step))
            target[:] = lengths @ (scale[:, None] * random).reshape(-1, WIDTH)
    return aligned(weights), row


def _doubts(hull: Hull, mesh: Mesh, tolerances: Floats, depth: float | None, kx: Floats, least: float) -> Floats:
    """Return the doubtful resistance for each unit of kx and of the waterline's squared amplitude.

    It is nearly a power of kx, so it is read off the mesh's own waves.
    """
    first = min(int(np.searchsorted(mesh.kx[:, 0], least)), len(mesh.kx) - 1)
    rules = np.tile(WEIGHTS, (len(mesh.kx), 1))
    if mesh.modes:
        rules[: mesh.modes] = math.pi / (mesh.step * mesh.width)
    rules[:-1] *= 2 * tolerances[:-1, None]
    heights, logarithms = depth_weights(hull, mesh.k[first:], depth).sum(axis=1), np.log(mesh.kx[first:])
    densities = (mesh.weight * rules)[first:] * heights**2 / (mesh.kx[first:] * np.gradient(logarithms, axis=1))
    found = np.interp(np.log(kx), logarithms.ravel(), np.log(densities + 1e-200).ravel(), left=-math.inf)
    return np.asarray(np.exp(found))
