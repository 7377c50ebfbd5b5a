"""Regular waves in deep water as a moving vessel meets them, and the forces that a flow solver finds in them.

A quantity is the real part of its complex amplitude times exp(iωt), where ω is the frequency of encounter. The wave's
elevation is exp(-ik (x cos β + y sin β)), with x and y from the origin of the motions: a crest is there at t = 0.

The six modes are surge, sway and heave along x, y and z, and the right-handed rotations about those axes. So roll is
port side up, pitch is bow down, and yaw is bow to port. The public results turn pitch round, to bow up.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Complexes, Floats

SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(6)


class RegularWaves(NamedTuple):
    """Some waves of unit amplitude, all met at one speed.

    Attributes
    ----------
    speed, gravity
        U, m/s, and g, m/s².
    wave_number
        k of each wave, rad/m.
    cosine, sine
        Of each wave's heading β. The cosine is -1 in a head sea, and the sine is 1 if the waves travel to port.
    """

    speed: float
    gravity: float
    wave_number: Floats
    cosine: Floats
    sine: Floats

    @property
    def frequency(self) -> Floats:
        """The waves' own frequency, ω₀ = √(gk), rad/s."""
        return np.sqrt(self.gravity * self.wave_number)

    @property
    def encounter_frequency(self) -> Floats:
        """ω = ω₀ - kU cos β, rad/s. It is negative where the vessel overtakes the waves."""
        return self.frequency - self.wave_number * self.speed * self.cosine

    @property
    def velocity_matrix(self) -> Complexes:
        """D, (waves, 6, 6): takes the motions to the vessel's velocities through the water, (iω - U ∂/∂x) of them.

        Besides iω times each motion, a pitch or a yaw turns some of the speed into heave or sway.
        """
        matrix = 1j * self.encounter_frequency[:, None, None] * np.eye(6)
        matrix[:, HEAVE, PITCH], matrix[:, SWAY, YAW] = self.speed, -self.speed
        return matrix

    def only(self, chosen: slice | NDArray[np.bool_]) -> "RegularWaves":
        """Return some of the waves."""
        return RegularWaves(self.speed, self.gravity, self.wave_number[chosen], self.cosine[chosen], self.sine[chosen])


class WaveForces(NamedTuple):
    """The forces of the potential flow in each of some `RegularWaves`, in SI units, about the origin of the motions.

    Attributes
    ----------
    radiation
        (waves, 6, 6): the force in each mode from a unit displacement in each, ω²A - iωB. It has no hydrostatic part.
    exciting
        (waves, 6): the force of the wave on the vessel held still, with diffraction.
    added_resistance
        Takes the (waves, 6) motions to the mean resistance from the waves that the vessel sends out, N/m².
    """

    radiation: Complexes
    exciting: Complexes
    added_resistance: Callable[[Complexes], Floats]
