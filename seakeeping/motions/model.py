"""A vessel that is ready for any waves at any speed, and the checks that it can meet them."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from empirical.resistance.options import checked_options
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    HEAVE,
    PITCH,
    ROLL,
    Floats,
    Record,
    RegularWaves,
    WaveForces,
    as_water,
    non_negative_number,
    one_of,
)
from michell.geometry import check_clearance, hulls_of
from michell.strips import strip_forces
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.fins import Fin, foils_of
from seakeeping.attitude.level import LevelStudy
from seakeeping.attitude.ship import AS_GIVEN, CentreOfMass
from seakeeping.motions.equations import SLOW_ENCOUNTER, Equations, Motions
from seakeeping.motions.loading import Gyradii, Loading
from seakeeping.motions.methods import DEFAULT_MOTION_METHOD, MOTION_METHODS, Problem
from seakeeping.motions.reflection import reflection_resistance

MONOHULL_ROLL_DAMPING = 0.05
_MOST_FROUDE, _REFUSED_FROUDE = 1.0, 3.0
# A waterplane under this share of the volume over the draft is a small one. An ordinary hull has 1 or more.
_SMALL_WATERPLANE = 0.8
# Towed models are held upright, and may have a metacentric height as far below zero as this share of the beam.
_HELD_UPRIGHT = 0.25


@dataclass(frozen=True, eq=False)
class NaturalPeriods(Record):
    """The periods of free oscillation at rest, each mode by itself, with the added mass of strip theory.

    Attributes
    ----------
    heave, roll, pitch
        s. That of roll is None if the vessel is unstable in roll.
    """

    heave: float
    roll: float | None
    pitch: float


class Met(NamedTuple):
    """Some waves, with all that does not depend on their amplitude: the flow's forces, and the reflection, N/m²."""

    waves: RegularWaves
    forces: WaveForces
    reflection: Floats
    findings: tuple[Finding, ...]


class MotionModel:
    """The checked arguments of `wave_response`, but for the speeds and the waves."""

    def __init__(
        self,
        vessel: Hull | Vessel,
        water: Water | None = None,
        *,
        method: str = DEFAULT_MOTION_METHOD,
        centre_of_mass: CentreOfMass | None = None,
        gyradii: Gyradii | None = None,
        fins: Iterable[Fin] = (),
        roll_damping: float | None = None,
        fineness: float = 1.0,
        workers: int = 1,
    ) -> None:
        hulls, self.water = hulls_of(vessel), as_water(water)
        one_of("method", method, tuple(MOTION_METHODS))
        check_clearance(hulls, self.water)
        self.vessel, self.method = vessel, MOTION_METHODS[method]
        self.loading = loading = Loading(vessel, self.water, centre_of_mass, gyradii)
        self._foils = foils_of(fins, self.water, checked_options(vessel))
        self.given_centre_of_mass = centre_of_mass
        self.fins = [foil.fin for foil in self._foils]
        self._is_height_given = centre_of_mass is not None and centre_of_mass[1] is not None
        self._problem = Problem(vessel, self.water, loading.centre_of_mass, fineness, workers)
        self.notes = loading.notes
        if roll_damping is None:
            # A multihull's roll is the heave of its hulls, which the flow damps.
            roll_damping = MONOHULL_ROLL_DAMPING if len({hull.y for hull in hulls}) == 1 else 0.0
            if roll_damping:
                template = (
                    "A roll damping of {share:.0%} of the critical was added. Give `roll_damping` if you know it."
                )
                self.notes += (Finding("roll-damping-assumed", template, share=roll_damping),)
        self.roll_damping = non_negative_number("roll_damping", roll_damping)
        if self.roll_damping > 1:
            template = "`roll_damping` is {given:g}, but is a share of the critical damping, from 0 to 1."
            raise InputError(Finding("invalid-input", template, given=self.roll_damping))
        self._equations = Equations(hulls, self.water, loading, self._foils, self.roll_damping)
        of_fins = ["At rest, " + clause for foil in self._foils for clause in foil.findings(AS_GIVEN)]
        self.warnings = (*loading.warnings, *of_fins)

    def meet(self, waves: RegularWaves) -> Met:
        """Solve the flow in some waves."""
        forces, findings = self.method.forces(self._problem, waves)
        return Met(waves, forces, reflection_resistance(self.vessel, waves, self.water), findings)

    def motions(self, met: Met, amplitude: float) -> Motions:
        """Return the motions and the whole added resistance, with the drag made linear at an `amplitude`, m."""
        displacements, added_resistance = self._equations.solve(met.waves, met.forces, amplitude)
        return Motions(displacements, added_resistance + met.reflection)

    def check_roll(self, *, is_excited: bool) -> tuple[Finding, ...]:
        """Refuse a vessel that is unstable in roll. In waves along its axis, one that is nearly stable gets a warning.

        So does one whose centre of mass was only assumed. Either is then held upright, as a model in a tank is.
        """
        height = self.loading.metacentric_heights[0]
        if height > 0:
            return ()
        finding = self.loading.instability("roll")
        if is_excited or (self._is_height_given and height < -_HELD_UPRIGHT * self.vessel.hydrostatics.beam):
            raise InputError(finding)
        return (finding + " It is held upright here, as a model in a tank is, so it has no sway, roll or yaw.",)

    def check_speeds(self, speeds: Floats) -> tuple[Finding, ...]:
        """Refuse a speed at which the vessel is unstable, or far too fast, and warn of one that is out of range."""
        froudes = speeds / math.sqrt(self.water.gravity * self.vessel.hydrostatics.length)
        template = "At {speeds:each speed} the Froude number is over {limit:g}"
        if froudes.max() > _REFUSED_FROUDE:
            fast = Finding("too-fast", template, speeds=speeds[froudes > _REFUSED_FROUDE], limit=_REFUSED_FROUDE)
            raise InputError(fast + ", which is the limit for motions in waves. Check the units.")
        if (unstable := self.is_unstable(speeds)).any():
            template = (
                "At {speeds:each speed} the vessel is unstable in pitch, so it has no steady motion in waves. "
                "It needs more fin aft, or a lower centre of mass."
            )
            raise InputError(Finding("unstable", template, speeds=speeds[unstable], mode="pitch"))
        if froudes.max() <= 1.001 * _MOST_FROUDE:
            return ()
        fast = Finding("motions-too-fast", template, speeds=speeds[froudes > 1.001 * _MOST_FROUDE], limit=_MOST_FROUDE)
        return (fast + ". The lift of planing is left out, so treat those motions as rough.",)

    @property
    def has_small_waterplane(self) -> bool:
        """Whether the waterplane is so weak that the steady flow can overcome it."""
        rest = self.vessel.hydrostatics
        return rest.waterplane_area * rest.draft <= _SMALL_WATERPLANE * rest.volume

    def is_unstable(self, speeds: Floats) -> NDArray[np.bool_]:
        """Tell at which speeds the steady flow leaves no stability in pitch."""
        return self.pitch_stabilities(speeds) <= 0

    def pitch_stabilities(self, speeds: Floats) -> Floats:
        """Return the metacentric height in pitch at each speed, as `running_attitude` finds it, m.

        It is that at rest, but for a small waterplane. Where there is none, it is minus the length.
        """
        if not (self.has_small_waterplane and speeds.any()):
            return np.full(speeds.shape, self.loading.metacentric_heights[1])
        deep = dataclasses.replace(self.water, depth=None, width=None)
        balance = Balance(self.vessel, speeds, deep, centre_of_mass=self.given_centre_of_mass, fins=self.fins)
        study = LevelStudy(balance, 0.0)
        heights = [study.stability(speed, balance.foils) for speed in speeds.tolist()]
        return np.array([-self.loading.length if height is None else height for height in heights])

    def wave_findings(self, waves: RegularWaves) -> tuple[Finding, ...]:
        """Say where the water or the frequency of encounter is beyond the theory."""
        findings, wavelengths = [], math.tau / waves.wave_number
        if self.water.depth is not None and (long := wavelengths > 2 * self.water.depth).any():
            template = (
                "The motions are for deep water, but waves {wavelengths:span .4g} m long feel the bottom at "
                "{depth:g} m. Treat those results as rough."
            )
            findings.append(
                Finding("waves-feel-bottom", template, wavelengths=wavelengths[long], depth=self.water.depth)
            )
        if self.water.width is not None:
            findings.append(
                Finding("walls-left-out", "The motions are for open water, and leave out the canal's walls.")
            )
        if (slow := np.abs(waves.encounter_frequency) < SLOW_ENCOUNTER * waves.frequency).any():
            template = (
                "At {speeds:each speed} the vessel nearly keeps pace with waves {wavelengths:span .4g} m long that "
                "come from {off_stern_deg:span .0f} degrees off the stern. It is taken to hold its speed and course, "
                "since linear theory knows nothing of surf-riding or broaching."
            )
            off_stern = np.degrees(np.arctan2(np.abs(waves.sine[slow]), waves.cosine[slow]))
            values = {"speeds": waves.speed, "wavelengths": wavelengths[slow], "off_stern_deg": off_stern}
            findings.append(Finding("slow-encounter", template, **values))
        return tuple(findings)


def natural_periods(vessel: Hull | Vessel, water: Water, loading: Loading) -> NaturalPeriods:
    """Find the lowest frequency of each mode at which ω² (M + A) reaches its stiffness C."""
    frequencies = math.sqrt(water.gravity / loading.length) * np.geomspace(0.02, 40, 160)
    waves = RegularWaves(0.0, water.gravity, frequencies**2 / water.gravity, *np.outer([-1, 0], np.ones(160)))
    radiation = strip_forces(vessel, waves, water, loading.centre_of_mass).radiation.real

    def period(mode: int) -> float:
        inertial = np.maximum.accumulate(frequencies**2 * loading.inertia[mode] + radiation[:, mode, mode])
        # Past the ends of the table the added mass is taken as constant, and the ratio below is that of ω².
        nearest = np.interp(loading.stiffness[mode, mode], inertial, frequencies**2)
        return math.tau / math.sqrt(
            nearest * loading.stiffness[mode, mode] / np.interp(nearest, frequencies**2, inertial)
        )

    return NaturalPeriods(period(HEAVE), period(ROLL) if loading.metacentric_heights[0] > 0 else None, period(PITCH))
