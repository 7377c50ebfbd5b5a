"""A vessel's mass and its restoring forces, and whether those keep it upright."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import HEAVE, MAX_LENGTH, PITCH, ROLL, Floats, positive_number
from michell.geometry import hulls_of, metacentric_heights, wet_part
from seakeeping.attitude.ship import CentreOfMass, checked_centre_of_mass

Gyradii: TypeAlias = Sequence[float | None]

# The usual radii of gyration of a monohull: over its beam in roll, and over its length in pitch and yaw.
_ROLL_GYRADIUS, _PITCH_GYRADIUS = 0.35, 0.25
_NOTABLE_TRIM_DEG = 0.25


class Loading:
    """A vessel that weighs what it displaces. The matrices are about its centre of mass, in the engine's six modes.

    Attributes
    ----------
    length
        From the aftmost wet point to the foremost, m.
    mass, centre_of_mass, gyradii
        kg; (x, y, z), m; and the radii in roll, pitch and yaw, m.
    inertia, stiffness
        (6,) and (6, 6).
    metacentric_heights
        In roll and in pitch, m.
    notes, warnings
        What was assumed, and what looks wrong.
    """

    def __init__(
        self, vessel: Hull | Vessel, water: Water, centre_of_mass: CentreOfMass | None, gyradii: Gyradii | None
    ) -> None:
        hulls, rest = hulls_of(vessel), vessel.hydrostatics
        self.length = max(wet_part(hull).bow for hull in hulls) - min(wet_part(hull).stern for hull in hulls)
        self.mass = water.density * rest.volume
        (x, z), self.notes = checked_centre_of_mass(centre_of_mass, rest.centre_of_buoyancy[0])
        self.centre_of_mass = x, rest.centre_of_buoyancy[1], z
        self.gyradii = self._gyradii(hulls, gyradii)
        self.inertia: Floats = self.mass * np.array([1, 1, 1, *np.square(self.gyradii)])
        self.metacentric_heights = metacentric_heights(rest, z)

        self.stiffness: Floats = np.zeros((6, 6))
        for own in (hull.hydrostatics for hull in hulls):
            if own.centre_of_flotation:
                ahead, to_port = np.subtract(own.centre_of_flotation, self.centre_of_mass[:2])
                rise = np.array([0, 0, 1, to_port, -ahead, 0])
                self.stiffness += own.waterplane_area * np.outer(rise, rise)
                self.stiffness[[ROLL, PITCH], [ROLL, PITCH]] += own.transverse_inertia, own.longitudinal_inertia
        self.stiffness[[ROLL, PITCH], [ROLL, PITCH]] += rest.volume * (rest.centre_of_buoyancy[2] - z)
        self.stiffness *= water.density * water.gravity

        if self.stiffness[HEAVE, HEAVE] <= 0:
            template = (
                "The vessel has no waterplane, so nothing restores it in heave. Add its struts, or float it higher."
            )
            raise InputError(Finding("unstable", template, mode="heave"))
        if self.metacentric_heights[1] <= 0:
            raise InputError(self.instability("pitch"))
        self.warnings = self._trim_findings(x - rest.centre_of_buoyancy[0])

    def instability(self, mode: str) -> Finding:
        """Say that the vessel is unstable at rest, in "roll" or in "pitch"."""
        height = self.metacentric_heights[mode == "pitch"]
        return Finding(
            "unstable",
            "The vessel is unstable in {mode}: with its centre of mass at z = {z:.3g} m, its metacentric height is "
            "{height:.3g} m. Give a `centre_of_mass` below z = {highest:.3g} m.",
            mode=mode,
            z=self.centre_of_mass[2],
            height=height,
            highest=self.centre_of_mass[2] + height,
        )

    def _gyradii(self, hulls: tuple[Hull, ...], given: Gyradii | None) -> tuple[float, float, float]:
        """By default each body carries its own displacement, spread as a monohull's mass is."""
        try:
            roll, pitch, yaw = (None, None, None) if given is None else given
        except (TypeError, ValueError):
            template = "`gyradii` is {given!r:.60}, but must be the three radii (roll, pitch, yaw), in m."
            raise InputError(Finding("invalid-input", template, given=given)) from None
        volumes, beams = np.transpose([(wet_part(hull).volume, wet_part(hull).beam) for hull in hulls])
        spread = np.average([(hull.y - self.centre_of_mass[1]) ** 2 for hull in hulls], weights=volumes)
        own = np.average((_ROLL_GYRADIUS * beams) ** 2, weights=volumes)
        along = _PITCH_GYRADIUS * self.length
        defaults = {"roll": math.sqrt(spread + own), "pitch": along, "yaw": math.sqrt(spread + along**2)}
        radii, assumed = [], []
        for (mode, default), radius in zip(defaults.items(), (roll, pitch, yaw), strict=True):
            radii.append(default if radius is None else positive_number(f"The radius of gyration in {mode}", radius))
            if radii[-1] > MAX_LENGTH:
                raise InputError(
                    f"The radius of gyration in {mode} is {radius:g}, but must be at most {MAX_LENGTH:g} m."
                )
            if radius is None:
                assumed.append(f"{default:.3g} m in {mode}")
        if assumed:
            template = "The radii of gyration were taken as {radii}."
            self.notes += (Finding("gyradii-assumed", template, radii=", ".join(assumed)),)
        return radii[0], radii[1], radii[2]

    def _trim_findings(self, lever: float) -> tuple[Finding, ...]:
        trim_deg = math.degrees(math.atan2(abs(lever), self.metacentric_heights[1]))
        if trim_deg < _NOTABLE_TRIM_DEG:
            return ()
        template = (
            "The centre of mass is {lever:.3g} m {side} the centre of buoyancy, so the vessel would trim by "
            "{trim_deg:.1f} degrees. The motions are those of the vessel as given, so float it at that trim."
        )
        side = "ahead of" if lever > 0 else "astern of"
        return (Finding("out-of-trim", template, lever=abs(lever), side=side, trim_deg=trim_deg),)
