"""The waves that an oscillating vessel sends out, and the resistance that they cause (Maruo 1960).

Lengths are over the vessel's, and g and ρ are 1. A wave exp(Kz - imx ∓ ily) keeps step with the vessel if its own
frequency is σ = ω + mU, with K = σ² and l² = K² - m². Its amplitude goes as the Kochin function of the hulls,

    H = ∫ (ψ ∂φ/∂n - φ ∂ψ/∂n) dS,    ψ = exp(Kz + imx ± ily).

The waves carry away the power ω ∫ e dm, where e = ±K |H|² / 4πl has the sign of σ, and |H|² is the mean of both sides.
The added resistance in a wave of number k and heading β is ∫ (m - k cos β) e dm.
"""

import itertools
import math

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.panels.mesh import Body
from michell.panels.wave_layout import WaveLayout

# Waves are faded out at about this K, where they are a thirteenth of the vessel's length. Shorter ones come from the
# waterline alone, where the uniform stream is wrong, and their integral has no limit. The value was chosen on Journée's
# (1992) tests. It does not follow the fineness, so that the result converges.
SHORTEST_WAVES = 80.0
# The quadrature ends at this σ, where nothing is left. It has so many points with σ > 0, and with σ < 0.
_LAST, _POINTS = math.sqrt(1.7 * SHORTEST_WAVES), (80, 24)


class FarField:
    """The waves of a vessel at one Froude number, for τ = Uω over a quarter."""

    def __init__(self, layout: WaveLayout, froude: float) -> None:
        self._froude, self._areas = froude, layout.areas
        ends = np.cumsum([0, *(len(side.body.panels.areas) for side in layout.sides)]).tolist()
        where = {
            (id(side.body), side.y, side.sign): slice(*span)
            for side, span in zip(layout.sides, itertools.pairwise(ends), strict=True)
        }
        # For each body, the y of itself and of its image, each with the panels of its port and starboard sides.
        self._bodies = [
            (body, [(y, where[key, y, 1], where[key, y, -1]) for key, y, sign in where if (key, sign) == (id(body), 1)])
            for body in layout.mesh.bodies
        ]

    def spectrum(self, frequency: float, flux: Complexes, potential: Complexes) -> tuple[Floats, Floats]:
        """Return some m, and e dm at each, from ∂φ/∂n and φ on all the panels."""
        froude, sign, count = self._froude, np.repeat([1, -1], _POINTS), np.repeat(_POINTS, _POINTS)
        # Each system of waves starts where l = 0. The square of t takes away the singularity there.
        first = (math.sqrt(1 + 4 * froude * frequency) - sign) / (2 * froude)
        span, t = np.hypot(_LAST - first, 1.0), np.concatenate([np.arange(each) + 0.5 for each in _POINTS]) / count
        own, steps = sign * (first + span * t**2), 2 * span * t / (count * froude)
        along, number = (own - frequency) / froude, own**2
        across = np.sqrt(number**2 - along**2)

        tracks = self._kochin(along, across, number, flux * self._areas, potential * self._areas)
        squares = sum((np.abs(kochin) ** 2).mean(axis=0) for kochin in tracks.values())
        turning = (2 * froude * number * own - along) / across * steps  # The change of l over a step.
        for (y, kochin), (other_y, other) in itertools.combinations(tracks.items(), 2):
            shift = np.exp(1j * across * (y - other_y) * [[1], [-1]])
            # Where the phase between two hulls turns too fast for the points, their interference averages out.
            kept = np.exp(-((turning * (y - other_y) / math.pi) ** 4))
            squares += kept * (kochin * other.conj() * shift).real.sum(axis=0)
        fading = np.exp(-((number / SHORTEST_WAVES) ** 4))
        return along, sign * fading * squares * number / across * steps / (4 * math.pi)

    def _kochin(
        self, along: Floats, across: Floats, number: Floats, sources: Complexes, dipoles: Complexes
    ) -> dict[float, Complexes]:
        """Return H of the bodies on each centreplane, about that plane, as (2, waves) for +l and -l."""
        tracks: dict[float, Complexes] = {}
        for body, places in self._bodies:
            cosine, sine = _waves_on(body, along, across, number)
            normal_x, normal_y, normal_z = body.panels.normals
            for y, port, starboard in places:
                parts = []
                for sign, wave, slope in ((1, cosine, -sine), (-1, sine, cosine)):
                    source, dipole = (
                        sources[port] + sign * sources[starboard],
                        dipoles[port] + sign * dipoles[starboard],
                    )
                    plain, by_x, by_z = np.array([source, dipole * normal_x, dipole * normal_z]) @ wave.T
                    parts.append(plain - 1j * along * by_x - number * by_z - across * (slope @ (dipole * normal_y)))
                tracks[y] = tracks.get(y, 0) + parts[0] + parts[1] * np.array([[1j], [-1j]])
        return tracks


def _waves_on(body: Body, along: Floats, across: Floats, number: Floats) -> tuple[Complexes, Complexes]:
    """Return exp(Kz + imx) times cos ly and sin ly on a body's port side, as (waves, panels).

    Single precision is ample for these, and several times as quick.
    """
    phase, sideways, depth = (
        np.outer(numbers.astype(np.float32), places.astype(np.float32))
        for numbers, places in zip((along, across, number), body.panels.points, strict=True)
    )
    decay, wave = np.exp(np.maximum(depth, -40)), np.empty(phase.shape, np.complex64)
    wave.real, wave.imag = decay * np.cos(phase), decay * np.sin(phase)
    return (wave * np.cos(sideways)).astype(complex), (wave * np.sin(sideways)).astype(complex)
