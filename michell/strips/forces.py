"""The strips' forces, added up along each hull.

A section moves by q = T η in sway, heave and roll, where η are the vessel's six motions and T = T₀ + x T₁. The water
passes it at the speed U, so its velocity through the water is (iω - U ∂/∂x) q. That gives the water a momentum m, and
the force on the strip is -(iω - U ∂/∂x) m. By parts, the force on the vessel is

    F = -∫ (iω T + U T₁)ᵀ m dx - U Tᵀ m at the stern.

This holds every speed term of Salvesen, Tuck & Faltinsen (1970), and the transom's, and nothing is divided by ω.
The diffracted wave's momentum comes from the same potentials, by Haskind's relation. Hulls do not feel each other.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.base.regular_waves import HEAVE, PITCH, ROLL, SWAY, YAW, RegularWaves, WaveForces
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, hulls_of
from michell.geometry.wave_pressure import froude_krylov
from michell.kernels import oscillating_section as section
from michell.strips.sections import Strips, strips_of


class _Flow(NamedTuple):
    """The flow round some strips on the centreplane y = 0.

    Attributes
    ----------
    inertia
        (waves, sections, 3, 3): a + b/iω, the momentum for a unit velocity, with a the added mass and b the damping.
    diffracted
        (waves, sections, 3): the momentum with the section held still in the wave.
    """

    inertia: Complexes
    diffracted: Complexes


class _Hull(NamedTuple):
    """Strips in their place. `momentum` is (waves, sections, 3, 7): of each of the six motions, and of the wave."""

    strips: Strips
    inertia: Complexes
    momentum: Complexes


def strip_forces(vessel: Hull | Vessel, waves: RegularWaves, water: Water, origin: Sequence[float]) -> WaveForces:
    """Return the forces on a vessel in some waves, about an `origin` (x, y, z)."""
    omega, speed = waves.encounter_frequency[:, None, None, None], waves.speed
    forces, hulls = np.zeros((len(omega), 6, 7), complex), []
    for strips, places in strips_of(vessel):
        flow, x = _flow(strips, waves, water.density, origin[0]), strips.x - origin[0]
        for y in np.subtract(places, origin[1]):
            shapes, slopes = np.zeros((2, len(x), 3, 6))
            slopes[:, section.SWAY, YAW], slopes[:, section.HEAVE, PITCH] = 1, -1
            shapes[:, section.SWAY, SWAY] = shapes[:, section.HEAVE, HEAVE] = shapes[:, section.ROLL, ROLL] = 1
            shapes[:, section.SWAY, ROLL], shapes[:, section.HEAVE, ROLL] = origin[2], y
            shapes += x[:, None, None] * slopes

            momentum = np.empty((len(omega), len(x), 3, 7), complex)
            momentum[..., :6] = flow.inertia @ (1j * omega * shapes - speed * slopes)
            momentum[..., 6] = flow.diffracted * np.exp(-1j * waves.wave_number * waves.sine * y)[:, None, None]
            weights = strips.step * (1j * omega * shapes + speed * slopes)
            weights[:, 0] = speed * shapes[0]
            forces -= weights.reshape(len(omega), -1, 6).transpose(0, 2, 1) @ momentum.reshape(len(omega), -1, 7)
            hulls.append(_Hull(strips, flow.inertia, momentum))

    def added_resistance(motions: Complexes) -> Floats:
        return np.asarray(sum(_added_resistance(hull, waves, motions) for hull in hulls))

    exciting = forces[..., 6] + froude_krylov(hulls_of(vessel), waves, water.density, origin)
    return WaveForces(forces[..., :6], exciting, added_resistance)


def _flow(strips: Strips, waves: RegularWaves, density: float, origin_x: float) -> _Flow:
    potentials = 2 * density * strips.potentials(waves.encounter_frequency, waves.gravity)  # Both sides count.
    normal_y, normal_z = strips.normal_y, strips.normal_z
    normals = np.stack([normal_y, normal_z, strips.y * normal_z - strips.z * normal_y], axis=-1)
    # Heave is even in y, and sway and roll are odd, so neither pushes on the other.
    is_odd = np.arange(3) != section.HEAVE
    by_section = potentials.transpose(1, 0, 2, 3).reshape(len(normals), -1, normals.shape[1]) @ normals
    inertia = -by_section.reshape(len(normals), -1, 3, 3).transpose(1, 0, 3, 2) * (is_odd[:, None] == is_odd)

    # The wave's velocity along the normal, over iω₀, as its even part and i times its odd part.
    k, sine = waves.wave_number[:, None, None], waves.sine[:, None, None]
    decay, diffracted = np.exp(k * strips.z), np.zeros(inertia.shape[:3], complex)
    if sine.any():
        cos, sin = decay * np.cos(k * sine * strips.y), decay * np.sin(k * sine * strips.y)
        even, odd = normal_z * cos - sine * normal_y * sin, normal_z * sin + sine * normal_y * cos
        diffracted[..., is_odd] = -1j * np.einsum("wsmp,wsp->wsm", potentials[:, :, is_odd], odd)
    else:
        even = normal_z * decay
    diffracted[..., section.HEAVE] = np.einsum("wsp,wsp->ws", potentials[:, :, section.HEAVE], even)

    along = (waves.wave_number * waves.cosine)[:, None]
    wave = 1j * waves.frequency[:, None] * np.exp(-1j * along * (strips.x - origin_x))
    wave[:, 1:] *= np.sinc(along * strips.step / (2 * np.pi))  # The mean over a strip.
    return _Flow(inertia, diffracted * wave[..., None])


def _added_resistance(hull: _Hull, waves: RegularWaves, motions: Complexes) -> Floats:
    """Return -(k cos β / 2ω) ∫ b |V|² dx in sway and heave: the momentum of the waves that the strips send out.

    This is Gerritsma & Beukelman's (1972) formula. But the velocity V relative to the wave is the one that gives the
    strip's whole momentum, m / (a + b/iω). Theirs takes the wave at a mean depth, which a SWATH's section has not.
    """
    modes = [section.SWAY, section.HEAVE]
    momentum = (hull.momentum[:, :, modes, :6] @ motions[:, None, :, None])[..., 0] + hull.momentum[:, :, modes, 6]
    inertia = hull.inertia[:, :, modes, modes]
    radiated = (1 / inertia).imag * np.abs(momentum) ** 2
    return np.asarray(-0.5 * waves.wave_number * waves.cosine * hull.strips.step * radiated[:, 1:].sum(axis=(1, 2)))
