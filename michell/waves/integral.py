"""The integral over wave angles.

By default a kernel that suits the water integrates adaptively. The alternative is Simpson's rule on an even mesh of
angles, as in Bui, Bondarenko & Boiko (2012).
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.base.water import Water
from michell.base.work import is_in_bulk
from michell.kernels.amplitude import Sources
from michell.kernels.canal import canal_curve
from michell.kernels.cells import EDGES
from michell.kernels.spectrum import resistance_curve
from michell.waves.sources import amplitudes

NO_EDGES = np.empty(0)

# The speeds of a curve can share their transforms along the hull.
# Fewer speeds gain too little to repay compiling the shared transforms, and larger grids need too much memory.
_FEWEST_SHARING, _FEWEST_SHARING_IN_BULK = 24, 8
_MOST_SHARED_WATERLINES = 20_000

# The wave angle that parts transverse waves from divergent ones.
_CUSP = math.atan(math.sqrt(0.5))
_CHUNK = 8192


def mode_step(sources: Sources, speed: float, water: Water) -> float:
    """Return the step in ky between the canal's modes that a vessel excites, or zero if it feels no walls."""
    if water.width is None:
        return 0.0
    widest = float(np.abs(sources.positions[:, 1]).max())
    gap, square = water.width - 2 * widest, speed * speed / water.gravity
    # Far from the walls, reflections pass astern and the local disturbance dies out.
    # Near the critical speed the waves run abeam, and the walls' effect falls only as one over the gap.
    lengths = 1e5 if 0.8 < square / (water.depth or math.inf) < 1.25 else 50
    if gap > lengths * sources.extent and gap > 500 * square:
        return 0.0
    return (2 if widest == 0 else 1) * math.pi / water.width  # Odd modes have a node on the axis.


def resistance_table(sources: Sources, speeds: Floats, water: Water, rtol: float, ends: Floats = NO_EDGES) -> Floats:
    """Return a row for each speed, N: the resistance, its transverse part, its error, and the interference matrix.

    If `ends` is not empty, it is filled with the ends of the bands of ky that the adaptive rule took.
    """
    fields = (*sources,)
    if water.width is not None:
        return np.concatenate([_between_walls(sources, speed, water, rtol, ends) for speed in speeds[:, None]])
    sheets, _, rows = sources.slopes.shape
    fewest = _FEWEST_SHARING_IN_BULK if is_in_bulk() else _FEWEST_SHARING
    shared = len(speeds) >= fewest and water.depth is None and sheets * rows <= _MOST_SHARED_WATERLINES
    edges = EDGES / sources.extent if shared else None
    return resistance_curve(fields, speeds, water.gravity, water.density, water.depth, rtol, edges, ends)


def _between_walls(sources: Sources, speed: Floats, water: Water, rtol: float, ends: Floats) -> Floats:
    common = (*sources,), speed, water.gravity, water.density, water.depth
    if water.width is not None and (step := mode_step(sources, speed.item(), water)):
        return canal_curve(*common, (water.width, step), rtol, ends)
    return resistance_curve(*common, rtol, None, ends)


def simpson_weights(intervals: int) -> Floats:
    """Return weights for unit steps. An odd count ends with the three-eighths rule."""
    paired = intervals - 3 * (intervals % 2)
    weights = np.zeros(intervals + 1)
    for offset, weight in enumerate((1 / 3, 4 / 3, 1 / 3)):
        weights[offset : paired + offset : 2] += weight
    if intervals % 2:
        weights[-4:] += (3 / 8, 9 / 8, 9 / 8, 3 / 8)
    return weights


def even_mesh_resistance(sources: Sources, speed: float, water: Water, angles: int) -> tuple[Floats, float]:
    """Return the interference matrix and the transverse part, from `angles` steps over 0 < θ < π/2."""
    k0 = water.gravity / speed**2
    step = math.pi / 2 / angles
    # The integrand is zero at π/2, so the last node is left out.
    weights = simpson_weights(angles)[:-1] * step * 4 * water.density * water.gravity * k0 / math.pi
    y = sources.positions[:, 1:]
    components = np.zeros((len(y), len(y)))
    transverse = 0.0
    for start in range(0, angles, _CHUNK):
        theta = step * np.arange(start, min(start + _CHUNK, angles))
        secant = 1 / np.cos(theta)
        k = k0 * secant**2
        amplitude = amplitudes(sources, k0 * secant, k) * np.sqrt(weights[start : start + _CHUNK] * secant**3)
        transverse_share = np.clip((_CUSP - theta) / step + 0.5, 0, 1)
        for side in (1, -1):
            waves = amplitude * np.exp(1j * side * k * np.sin(theta) * (y - y[0]))
            components += 0.5 * (waves @ waves.conj().T).real
            transverse += 0.5 * float(np.abs(waves.sum(axis=0)) ** 2 @ transverse_share)
    return 0.5 * (components + components.T), transverse
