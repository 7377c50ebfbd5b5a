"""The one set of equations of motion, whichever method gives the potential flow's forces.

    (C - ω²M - Z) η = X + Σ F

M is the inertia and C the restoring matrix. Z η and X are the potential flow's forces, from the motions η and from the
wave. Σ F is over the patches of `damping`. `michell.base.regular_waves` has the conventions.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell import Hull, Water
from michell.base import ROLL, SURGE, SWAY, YAW, Complexes, Floats, RegularWaves, WaveForces
from seakeeping.attitude.fins import Foil
from seakeeping.motions.damping import patches_of
from seakeeping.motions.loading import Loading

# Each round of the drag's linearisation leaves at most half of the last one's error. Their number is fixed, since a
# test of convergence would put small steps into the curves.
_ROUNDS = 6
# No wave's amplitude is more than this share of its length, as it would break.
STEEPEST = 1 / 14
# Nothing restores surge, sway or yaw, so they would grow without bound where the vessel keeps pace with the waves.
# A helmsman prevents that. Below about this share of the wave's own frequency, their inertia is held from falling.
SLOW_ENCOUNTER = 0.3
# The patches are taken to lie in the undisturbed wave. But the bow scatters waves shorter than about this share of the
# length, and shelters the rest of the hull, so the work done on those is faded out. The share is a judgement:
# a tanker's tests still show that work at 0.3, and none goes lower.
_SHELTERED = 0.2
_HORIZONTAL = [SURGE, SWAY, YAW]
_DIAGONAL = np.arange(6)


class Motions(NamedTuple):
    """For each wave of unit amplitude: the (waves, 6) `displacements`, and the mean `added_resistance`, N/m²."""

    displacements: Complexes
    added_resistance: Floats


class Equations:
    """A loaded vessel with its fins. `roll_damping` is added to the flow's, as a share of the critical damping."""

    def __init__(
        self, hulls: Sequence[Hull], water: Water, loading: Loading, foils: Sequence[Foil], roll_damping: float
    ) -> None:
        self._loading = loading
        self._patches = patches = patches_of(hulls, foils, water, loading.centre_of_mass)
        self._shapes = patches.shapes.astype(complex)
        self._products = (patches.shapes[:, :, None] * patches.shapes[:, None]).reshape(-1, 36)
        critical = 2 * math.sqrt(loading.inertia[ROLL] * max(loading.stiffness[ROLL, ROLL], 0.0))
        self._roll_damping = roll_damping * critical

    def solve(self, waves: RegularWaves, forces: WaveForces, amplitude: float) -> Motions:
        """Return the motions, with the drag made linear for waves of an `amplitude`, m."""
        patches, omega, velocity = self._patches, waves.encounter_frequency[:, None], waves.velocity_matrix
        water = patches.water_displacements(waves)
        water_velocities = 1j * waves.frequency[:, None] * water
        steepest = STEEPEST * math.tau / waves.wave_number[:, None]
        drag = patches.drag * amplitude / (1 + (amplitude / steepest) ** 4) ** 0.25
        # A patch's force is its impedance times its relative velocity. These are the terms without the drag.
        linear = patches.lift * waves.speed + 1j * omega * patches.added_mass
        matrix = self._undamped(waves) - forces.radiation + (linear @ self._products).reshape(-1, 6, 6) @ velocity
        exciting = forces.exciting + (linear * water_velocities) @ self._shapes

        relative_speeds = np.abs(water_velocities)
        for _ in range(_ROUNDS):
            drags = drag * relative_speeds
            damping = (drags @ self._products).reshape(-1, 6, 6) @ velocity
            solved = np.linalg.solve(
                matrix + damping, (exciting + (drags * water_velocities) @ self._shapes)[..., None]
            )
            relative = water_velocities - (velocity @ solved)[..., 0] @ self._shapes.T
            relative_speeds = (relative_speeds + np.abs(relative)) / 2
        motions = np.asarray(solved[..., 0], complex)

        # The wave loses momentum as it loses energy, in the ratio k/ω. So a force F takes ½ k Im(F r*) of it in unit
        # time, where r is the water's displacement relative to the patch. In this form nothing is divided by ω.
        lost = ((linear + drags) * relative * (water - motions @ self._shapes.T).conj()).imag.sum(axis=1)
        lost /= 1 + (_SHELTERED * self._loading.length * waves.wave_number / math.tau) ** 4
        lost += self._roll_damping * omega[:, 0] * np.abs(motions[:, ROLL]) ** 2
        return Motions(motions, forces.added_resistance(motions) - 0.5 * waves.wave_number * waves.cosine * lost)

    def _undamped(self, waves: RegularWaves) -> Complexes:
        """Return C - ω²M, with the roll damping, as (waves, 6, 6)."""
        omega, slow = waves.encounter_frequency, SLOW_ENCOUNTER * waves.frequency
        squares = np.repeat(omega[:, None] ** 2, 6, axis=1)
        squares[:, _HORIZONTAL] += (slow**2 * np.exp(-((omega / slow) ** 2)))[:, None]
        matrix = np.repeat(self._loading.stiffness[None], len(omega), axis=0).astype(complex)
        matrix[:, _DIAGONAL, _DIAGONAL] -= squares * self._loading.inertia
        matrix[:, ROLL, ROLL] += 1j * omega * self._roll_damping
        return matrix
