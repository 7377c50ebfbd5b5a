"""The waves that an oscillating vessel sends out, and the resistance that they cause (Maruo 1960).

Lengths are over the vessel's, and g and ρ are 1. A wave exp(Kz - imx ∓ ily) keeps step with the vessel if its own
frequency is σ = ω + mU, with K = σ² and l² = K² - m². Its amplitude is in proportion to the Kochin function

    H = ∫ (ψ ∂φ/∂n - φ ∂ψ/∂n) dS,    ψ = exp(Kz + imx ± ily).

The waves carry away the energy E = ∫ e dm in unit time, where e = ±ω K |H|² / 4πl has the sign of σ, and |H|² is the mean
of both sides. The resistance in a wave whose own m is k cos β is ∫ (m - k cos β) e/ω dm.
"""

import itertools
import math

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.panels.mesh import Body
from michell.panels.wave_layout import WaveLayout

_LINE = 1.0
# For the waves with σ > 0 and then the others: the points of the quadrature, and the range of m that they cover.
_POINTS, _SPANS = (96, 32), (45.0, 25.0)


class FarField:
    """The waves of a vessel at one Froude number, for τ = Uω over a quarter."""

    def __init__(self, layout: WaveLayout, froude: float) -> None:
        self._froude, self._areas = froude, layout.areas
        ends = np.cumsum([0, *(len(side.body.panels.areas) for side in layout.sides)]).tolist()
        # For each body, where the panels of its port and starboard sides are, at each y that it or its image has.
        self._bodies: list[tuple[Body, Floats, dict[float, dict[int, slice]]]] = []
        for body in layout.mesh.bodies:
            places: dict[float, dict[int, slice]] = {}
            for side, (start, end) in zip(layout.sides, itertools.pairwise(ends), strict=True):
                if side.body is body:
                    places.setdefault(side.y, {})[side.sign] = slice(start, end)
            self._bodies.append((body, _waterline(body), places))

    def spectrum(self, frequency: float, flux: Complexes, flow: Complexes) -> tuple[Floats, Floats]:
        """Return some m, and e dm/ω at each, from the `flux` and the `flow` (φ and ∂φ/∂x) on all panels."""
        froude, tau = self._froude, self._froude * frequency
        sign, span, count = (np.repeat(each, _POINTS) for each in ((1, -1), _SPANS, _POINTS))
        # The square takes away the singularity where l = 0.
        t = np.concatenate([np.arange(points) + 0.5 for points in _POINTS]) / count
        along = (sign * math.sqrt(1 + 4 * tau) - 1 - 2 * tau) / (2 * froude**2) + sign * span * t**2
        steps, own = 2 * span * t / count, frequency + along * froude
        number = own**2
        across = np.sqrt(number**2 - along**2)

        elevation = froude * flow[1] - 1j * frequency * flow[0]
        tracks: dict[float, Complexes] = {}
        for body, waterline, places in self._bodies:
            x, y, z = body.panels.points.astype(np.float32)
            phase, sideways = np.outer(along.astype(np.float32), x), np.outer(across.astype(np.float32), y)
            decay = np.exp(np.maximum(np.outer(number.astype(np.float32), z), -40))
            wave = np.empty(phase.shape, np.complex64)
            wave.real, wave.imag = decay * np.cos(phase), decay * np.sin(phase)
            even, odd = (wave * np.cos(sideways)).astype(complex), (wave * np.sin(sideways)).astype(complex)
            for place, sides in places.items():
                port, starboard = (
                    np.vstack(
                        [
                            flux[at] * self._areas[at] - _LINE * froude * elevation[at] * waterline,
                            flow[0, at] * self._areas[at] * body.panels.normals,
                            _LINE * froude * flow[0, at] * waterline,
                        ]
                    )
                    for at in (sides[1], sides[-1])
                )
                parts = []
                for values, first, second in ((port + starboard, even, -odd), (port - starboard, odd, even)):
                    source, by_x, by_z, line = values[[0, 1, 3, 4]] @ first.T
                    parts.append(source - 1j * along * by_x - number * by_z + 1j * own * line - across * (second @ values[2]))
                tracks[place] = tracks.get(place, 0) + np.array([parts[0] + 1j * parts[1], parts[0] - 1j * parts[1]])

        squares = sum((np.abs(kochin) ** 2).mean(axis=0) for kochin in tracks.values())
        turning = np.abs(2 * froude * number * own - along) / across * steps  # The change of l over a step.
        for (y, first), (other_y, second) in itertools.combinations(tracks.items(), 2):
            shift = np.exp(1j * across * (y - other_y) * [[1], [-1]])
            # Where the two hulls' phase turns too fast for the points, their interference averages out.
            kept = np.exp(-((turning * (y - other_y) / math.pi) ** 4))
            squares += kept * (first * second.conj() * shift).real.sum(axis=0)
        return along, sign * squares * number / across * steps / (4 * math.pi)


def _waterline(body: Body) -> Floats:
    """Return nₓ dl of each panel's edge on the waterline or the transom, round which the water's surface starts."""
    corners = body.panels.corners
    y, is_top = corners[..., 1], (corners[:, 1:3, 2] == 0).all(axis=1)
    at_stern = corners[:, 0, 0] == body.nodes[0, 0, 0]
    return np.asarray(body.pierces * (is_top * (y[:, 1] - y[:, 2]) - at_stern * (y[:, 1] - y[:, 0])))
