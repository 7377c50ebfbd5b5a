"""The added resistance from the waves that a hull's strips send out, by Maruo's (1960) formula.

Each strip is a source in heave and a dipole in sway, of the strength S(x) that makes its two-dimensional wave. Along
the hull these add up to the Kochin function H(m) = ∫ S exp(imx) dx. That is the amplitude of the wave whose wave number
is m along x and κ = (ω + mU)²/g in all, so that it leaves at an angle θ to the course, with cos θ = m/κ. Then

    R = ρ/4π ∫ (|H_heave|² / sin θ + |H_sway|² sin θ) (m - k cos β) dm.

With m = 0 in the brackets this is Gerritsma & Beukelman's (1972) formula, in which every wave leaves abeam. But a wave
that a long side only turns aside keeps its momentum along x, so at low speed theirs is several times too high.
"""

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.base.regular_waves import RegularWaves

# Chebyshev's nodes take up the 1/sin θ at the ends of the range. This many follow |H|² for twenty strips.
_NODES = 32
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
# Times a strip's length: the greatest m that the strips can carry, and the k cos β at which the incident wave is lost
# between them. In such short waves the resistance is that of reflection.
_GREATEST_NUMBER, _LOST_NUMBER = 2.7, 2.0


def radiated_resistance(sources: Complexes, step: float, waves: RegularWaves) -> Floats:
    """Return R for a unit density. `sources` is (waves, strips, hulls, 2): S in sway and heave, from stern to bow."""
    omega = waves.encounter_frequency[:, None]
    # These are for |ω|. A negative ω has the same waves, with the opposite sign of m.
    tau, number = np.abs(omega) * waves.speed / waves.gravity, omega**2 / waves.gravity
    # Over ω²/g, m runs from the wave that goes straight astern to the one that goes straight ahead, 1 + 2τ + ... Past
    # τ = 1/4 there is no such wave, and the range levels off: a strip's source does not hold for much shorter waves.
    astern, ahead = (
        end / (1 + (end * number * step / _GREATEST_NUMBER) ** 8) ** 0.125
        for end in (-4 / (1 + np.sqrt(1 + 4 * tau)) ** 2, 1 + np.tanh(2 * tau))
    )
    shares = (ahead + astern) / 2 + (ahead - astern) / 2 * np.cos(_ANGLES)
    sines = np.sqrt(1 - (shares / (1 + shares * tau) ** 2) ** 2)
    m, along = np.sign(omega) * number * shares, waves.wave_number * waves.cosine
    weights = (m - along[:, None]) * np.sign(omega) * number * (ahead - astern) / 2 * np.sin(_ANGLES) * np.pi / _NODES

    count, strips = sources.shape[:2]
    phases = np.vander(np.exp(1j * step * m).ravel(), strips, increasing=True).reshape(count, _NODES, strips)
    squares = np.abs(step * phases @ sources.reshape(count, strips, -1)) ** 2
    sway, heave = squares[..., 0::2].sum(axis=-1), squares[..., 1::2].sum(axis=-1)
    resistance = ((heave / sines + sway * sines) * weights).sum(axis=1) / (4 * np.pi)
    return np.asarray(resistance * np.exp(-((along * step / _LOST_NUMBER) ** 4)))
