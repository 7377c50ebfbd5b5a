"""A fixed mesh of wavenumbers at one speed, and the matrices that integrate two bodies' amplitudes over it."""

import math

import numpy as np

from michell.base.checks import Floats
from michell.base.water import Water
from michell.geometry.hull import Hull, reshaped
from michell.kernels.amplitude import Sources
from michell.kernels.band import FINE_NODES, TO_FINE, WEIGHTS
from michell.kernels.lanes import WIDTH
from michell.kernels.spectrum import MOST_EDGES
from michell.kernels.tables import oscillator_table, wave_table
from michell.waves.integral import mode_step, resistance_table

_BOTH_FINE_NODES = np.concatenate([-FINE_NODES, FINE_NODES])
_TO_BOTH_FINE = np.vstack([TO_FINE[::-1].T, TO_FINE.T])

# The probe's ripples: up to this many half-waves along the hull, each of this share of the offsets.
_RIPPLES, _RIPPLE_HEIGHT = 16, 0.08
_NOISE = 0.3
_USUAL_BANDS = 255


class Mesh:
    """The bands of ky that the adaptive rule takes for some sources at one speed. The last is the tail.

    `ky`, `kx`, `k` and `weight` are (bands, 16). The weight includes 4ρg/π, but not Gauss's weights.
    """

    def __init__(self, sources: Sources, speed: float, water: Water, rtol: float) -> None:
        ends = np.zeros(MOST_EDGES)
        self.resistance = resistance_table(sources, np.array([speed]), water, rtol, ends)[0, 0]
        ends = ends if ends[_USUAL_BANDS] else ends[:_USUAL_BANDS]  # Searching all would take as long as the integral.
        self.step, self.width = mode_step(sources, speed, water), water.width or math.inf
        self.modes = int(np.count_nonzero(ends < 0))
        # At rest there are no bands at all.
        self.edges = np.concatenate([[-0.5 * self.step], np.abs(ends[ends != 0]), [math.inf] * bool(ends[0])])
        self.waves = wave_table(self.edges, water.gravity / max(speed, 1e-50) ** 2, water.depth, self.step, self.modes)
        self.ky, self.kx, self.k, weight = np.ascontiguousarray(self.waves.swapaxes(0, 1))
        self.weight = weight * (4 * water.density * water.gravity / math.pi)

    def coupling(self, first: float, second: float, *, derivative: bool = False) -> Floats:
        """Return the matrices K, (bands, 16, 16), for bodies on the centreplanes y = `first` and `second`.

        With the weighted amplitudes a and b, the bodies' term in the resistance is Re Σ a K conj(b). In open water K
        integrates against cos(ky Δy). With `derivative`, return the derivative of K by `first`.
        """
        matrices = np.zeros((len(self.ky), WIDTH, WIDTH))
        if not len(matrices):
            return matrices
        apart, diagonal = first - second, np.arange(WIDTH)
        tail = self.ky[-1]
        coherence = WEIGHTS * np.exp(-0.5 * (tail * apart) ** 2)
        matrices[-1, diagonal, diagonal] = coherence * (-tail * tail * apart if derivative else 1)
        if self.modes:
            ky = self.ky[: self.modes]
            own, other = ky * (first + self.width / 2), ky * (second + self.width / 2)
            shapes = (-ky * np.sin(own) if derivative else np.cos(own)) * np.cos(other)
            matrices[: self.modes, diagonal, diagonal] = shapes * (2 * math.pi / (self.step * self.width))
        matrices[self.modes : -1] = self._oscillating(
            abs(apart), derivative * math.pi / 2, np.sign(apart) if derivative else None
        )
        return matrices

    def sine_coupling(self, apart: float) -> Floats:
        """Return K for sin(ky Δy) in place of the cosine, in open water."""
        matrices = np.zeros((len(self.ky), WIDTH, WIDTH))
        matrices[:-1] = self._oscillating(apart, -math.pi / 2, None)
        return matrices

    def _oscillating(self, apart: float, phase: float, times_ky: float | None) -> Floats:
        """The matrices that integrate against cos(ky Δy + phase), or a multiple of ky times that."""
        edges = self.edges[self.modes : -1]
        middles, half_widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        weights = oscillator_table(middles * apart + phase, half_widths * apart)
        if times_ky is not None:
            weights *= times_ky * (middles[:, None] + half_widths[:, None] * _BOTH_FINE_NODES)
        matrices: Floats = _TO_BOTH_FINE.T * weights[:, None] @ _TO_BOTH_FINE
        return matrices


def probe(hull: Hull, rough: bool) -> Hull:
    """Return the hull with ripples of all the lengths that a designer would use, and with noise if `rough`.

    A mesh that is fine enough for this hull is fine enough for the designer's variants of the original.
    """
    body = hull._immersed
    along = (hull.stations - body.stern) / body.length
    down = np.minimum(hull.waterlines, 0) / body.waterlines[0]
    count = np.arange(1, _RIPPLES + 1)
    # Phases that grow as the square keep the ripples from adding up anywhere.
    waves = np.exp(1j * np.pi * (np.outer(along, count) + count**2 / _RIPPLES))
    ripples = (waves @ np.exp(1j * np.pi * np.outer(count % 3, down))).real
    noise = np.random.default_rng(0).uniform(-_NOISE, _NOISE, ripples.shape) if rough else 0.0
    return reshaped(hull, np.exp(_RIPPLE_HEIGHT * ripples + noise))
