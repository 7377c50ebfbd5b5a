"""The strips' forces, added up along each hull.

A section moves by T η in sway, heave and roll, where η are the vessel's six motions. The water passes it at the speed
U, so its velocity through the water is (iω - U ∂/∂x) T η = T D η. That gives the water a momentum m, and the force on
the strip is -(iω - U ∂/∂x) m. By parts, with D* the conjugate transpose of D, the force on the vessel is

    F = D* ∫ Tᵀ m dx - U Tᵀ m at the stern.

This holds every speed term of Salvesen, Tuck & Faltinsen (1970), and the transom's, and nothing is divided by ω.
The diffracted wave's momentum comes from the same potentials, by Haskind's relation. Hulls do not feel each other.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.base.regular_waves import HEAVE, PITCH, ROLL, SWAY, YAW, RegularWaves, WaveForces
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, hulls_of
from michell.geometry.wave_pressure import froude_krylov
from michell.kernels import oscillating_section as section
from michell.strips.far_field import radiated_resistance
from michell.strips.sections import Strips, strips_of


class _Hull(NamedTuple):
    """Strips in their place, in some waves.

    Attributes
    ----------
    shapes
        (sections, 3, 6): T.
    inertia
        (waves, sections, 3, 3): a + b/iω, the momentum for a unit velocity, with a the added mass and b the damping.
    diffracted
        (waves, sections, 3): the momentum with the section held still in the wave.
    """

    strips: Strips
    shapes: Floats
    inertia: Complexes
    diffracted: Complexes

    def momentum(self, velocities: Complexes) -> Complexes:
        """Return m, as (waves, sections, 3), where the vessel has the (waves, 6) `velocities` D η."""
        own = (velocities @ self.shapes.reshape(-1, 6).T).reshape(self.diffracted.shape)
        return np.asarray(self.diffracted + np.einsum("wsij,wsj->wsi", self.inertia, own))


def strip_forces(vessel: Hull | Vessel, waves: RegularWaves, water: Water, origin: Sequence[float]) -> WaveForces:
    """Return the forces on a vessel in some waves, about an `origin` (x, y, z)."""
    count, hulls = len(waves.wave_number), []
    # Tᵀ m, along the hulls and at their sterns: for a unit of each velocity, and for the wave.
    of_velocities, of_wave = np.zeros((2, count, 36), complex), np.zeros((2, count, 6), complex)
    for strips, places in strips_of(vessel):
        potentials, inertia = strips.flow(waves.encounter_frequency, waves.gravity)
        diffracted, by_inertia = _diffracted(strips, potentials, waves, origin[0]), np.zeros((len(strips.x) * 9, 36))
        for y in np.subtract(places, origin[1]).tolist():
            shapes = _shapes(strips.x - origin[0], y, origin[2])
            phase = np.exp(-1j * waves.wave_number * waves.sine * y)[:, None, None]
            hulls.append(_Hull(strips, shapes, inertia, diffracted * phase))
            of_wave += _summed(hulls[-1].diffracted.reshape(count, -1), shapes.reshape(-1, 6), strips)
            by_inertia += np.einsum("sik,sjl->sijkl", shapes, shapes).reshape(-1, 36)
        of_velocities += _summed(inertia.reshape(count, -1), by_inertia, strips)

    velocity = waves.velocity_matrix
    along, at_stern = np.concatenate([of_velocities.reshape(2, count, 6, 6) @ velocity, of_wave[..., None]], axis=-1)
    forces = water.density * (velocity.conj().transpose(0, 2, 1) @ along - waves.speed * at_stern)

    def added_resistance(motions: Complexes) -> Floats:
        twins = (list(alike) for _, alike in groupby(hulls, key=lambda hull: hull.strips))
        return np.asarray(water.density * sum(_added_resistance(alike, waves, motions) for alike in twins))

    exciting = forces[..., 6] + froude_krylov(hulls_of(vessel), waves, water.density, origin)
    return WaveForces(forces[..., :6], exciting, added_resistance)


def _shapes(x: Floats, y: float, origin_z: float) -> Floats:
    """Return T for sections at some x and y from the origin. A section rolls about its own point on the waterline."""
    shapes = np.zeros((len(x), 3, 6))
    shapes[:, section.SWAY, SWAY] = shapes[:, section.HEAVE, HEAVE] = shapes[:, section.ROLL, ROLL] = 1
    shapes[:, section.SWAY, ROLL], shapes[:, section.SWAY, YAW] = origin_z, x
    shapes[:, section.HEAVE, ROLL], shapes[:, section.HEAVE, PITCH] = y, -x
    return shapes


def _summed(values: Complexes, weights: Floats, strips: Strips) -> Complexes:
    """Return ``values @ weights`` in two parts: summed over the strips, and at the stern, whose terms come first."""
    stern = len(weights) // len(strips.x)
    return np.stack([strips.step * (values[:, stern:] @ weights[stern:]), values[:, :stern] @ weights[:stern]])


def _diffracted(strips: Strips, potentials: Complexes, waves: RegularWaves, origin_x: float) -> Complexes:
    """Return ∮ φ u·n ds for each section on y = 0, where u is the wave's velocity, as (waves, sections, 3)."""
    k, sine = waves.wave_number[:, None, None], waves.sine[:, None, None]
    normal_y, normal_z = strips.normal_y, strips.normal_z
    # u·n over iω₀ has a part that is even in y, for heave, and -i times an odd one, for sway and roll.
    decay, parts = np.exp(k * strips.z), np.zeros(potentials.shape)
    if sine.any():
        across = k * sine * strips.y
        cos, sin = decay * np.cos(across), decay * np.sin(across)
        parts[:, :, section.HEAVE] = normal_z * cos - sine * normal_y * sin
        parts[:, :, section.SWAY] = parts[:, :, section.ROLL] = normal_z * sin + sine * normal_y * cos
    else:
        parts[:, :, section.HEAVE] = normal_z * decay
    along = (waves.wave_number * waves.cosine)[:, None]
    wave = 1j * waves.frequency[:, None] * np.exp(-1j * along * (strips.x - origin_x))
    wave[:, 1:] *= np.sinc(along * strips.step / (2 * np.pi))  # The mean over a strip.
    phases = np.where(np.arange(3) == section.HEAVE, 1, -1j)
    return np.asarray(np.einsum("wsmp,wsmp->wsm", potentials, parts) * (wave[..., None] * phases))


def _added_resistance(hulls: Sequence[_Hull], waves: RegularWaves, motions: Complexes) -> Floats:
    """Return the added resistance of some hulls that share their strips, for a unit density.

    A strip makes waves by its velocity relative to the water, in sway and heave. That is taken as the velocity which
    gives its whole momentum, m / (a + b/iω). The wave's own at a mean depth would mean nothing for a SWATH's section.
    """
    modes, strips = [section.SWAY, section.HEAVE], hulls[0].strips
    velocities = (waves.velocity_matrix @ motions[..., None])[..., 0]
    momenta = np.stack([hull.momentum(velocities)[:, :, modes] for hull in hulls], axis=2)
    inertia = hulls[0].inertia[:, :, None, modes, modes]
    sources = momenta * (strips.wave_amplitudes(waves.encounter_frequency, waves.gravity)[:, :, None] / inertia)
    resistance = radiated_resistance(sources[:, 1:], strips.step, waves)

    # A transom sheds its momentum, with a force -U m. Like a fin's lift, that takes momentum from the wave. But strips
    # take the wave as undisturbed, and one under about half the hull's length does not reach the stern so.
    reaching = 1 / (1 + (waves.wave_number * np.ptp(strips.x) / (4 * np.pi)) ** 4)
    for hull, shed in zip(hulls, momenta[:, 0].swapaxes(0, 1), strict=True):
        water = 1j * hull.diffracted[:, 0, modes] / (inertia[:, 0, 0] * waves.frequency[:, None])
        work = (shed * (motions @ hull.shapes[0, modes].T - water).conj()).imag.sum(axis=1)
        resistance -= 0.5 * waves.wave_number * waves.cosine * waves.speed * reaching * work
    return resistance
