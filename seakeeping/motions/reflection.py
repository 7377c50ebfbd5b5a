"""The added resistance from short waves, which the hull reflects.

Each piece of the waterline is a vertical wall, with an outward normal n. Waves that travel along the unit vector e meet
it at s = -e·n, and their energy reaches it at the rate c (s + U nₓ/c), where c = g/2ω₀ is their group velocity. Then

    R = ½ρg a² D ∫ s (s + U nₓ/c) nₓ dl                                  (Faltinsen et al. 1980)

over the pieces where both factors are positive: those that face the waves, and that the waves catch up with.
D is the share of the waves' energy that does not pass under or round the hull. It follows Liu & Papanikolaou's (2020)
1 - exp[-2kT (1 - λ/2.5L)], but with tanh(λ/2.5L) for λ/2.5L so that it has no corner, and with the mean draft for T.
Hulls do not shelter each other.
"""

import math
from collections import Counter

import numpy as np

from michell import Hull, Vessel, Water
from michell.base import Floats, RegularWaves
from michell.geometry import Immersed, hulls_of, wet_part

_LONGEST_REFLECTED = 2.5  # wavelength, over the body's length
# The edge of the shadow is rounded over this share of nₓ. Under 1, it leaves head seas exactly as they are.
_ROUNDING = 0.25


def reflection_resistance(vessel: Hull | Vessel, waves: RegularWaves, water: Water) -> Floats:
    """Return the mean resistance in each wave, N/m². It is negative where waves from astern push the vessel on."""
    breadths = np.zeros(len(waves.wave_number))
    for body, count in Counter(map(wet_part, hulls_of(vessel))).items():  # Twins share their wet part.
        if body.waterplane[0] > 0:
            breadths += count * _reflected_share(body, waves.wave_number) * _reflecting_breadth(body, waves)
    return 0.5 * water.density * waves.gravity * breadths


def _reflected_share(body: Immersed, wave_number: Floats) -> Floats:
    mean_draft = min(body.volume / body.waterplane[0], body.depth)
    shortness = 1 - np.tanh(math.tau / (wave_number * _LONGEST_REFLECTED * body.length))
    return np.asarray(-np.expm1(-2 * wave_number * mean_draft * shortness))


def _reflecting_breadth(body: Immersed, waves: RegularWaves) -> Floats:
    """Return the integral round the waterline, m. A transom or a flat bow closes the waterline."""
    narrowing = -np.diff(body.half_breadths[:, -1], prepend=0.0, append=0.0)  # nₓ dl
    along = np.diff(body.stations, prepend=body.stations[0], append=body.stations[-1])
    along, narrowing = along[narrowing != 0], narrowing[narrowing != 0]
    normal_x, normal_y = np.array([narrowing, along]) / np.hypot(narrowing, along)

    over_group_velocity = (2 * waves.speed * waves.frequency / waves.gravity)[:, None]
    facing = -waves.cosine[:, None] * normal_x
    if waves.sine.any():
        facing = facing + np.multiply.outer([1.0, -1.0], waves.sine[:, None] * normal_y)
    else:
        facing = facing[None]  # Both sides are alike.
    width = _ROUNDING * np.tanh(over_group_velocity) * np.abs(normal_x) + 1e-100
    pressures = _positive_part(facing, width) * _positive_part(facing + over_group_velocity * normal_x, width)
    return np.asarray(2 * (pressures @ narrowing).mean(axis=0))


def _positive_part(values: Floats, width: Floats) -> Floats:
    """Return max(values, 0), with a parabola for its corner from -`width` to `width`."""
    return np.asarray(np.maximum(values, 0.0) + np.maximum(width - np.abs(values), 0.0) ** 2 / (4 * width))
