"""A vessel with a mass: its buoyancy and weight at any attitude."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import Floats, PerSpeed, finite_number, functions_for, positive_number
from michell.geometry import MAX_TRIM_DEG, RunningBody, hulls_of, mid_length, wet_part
from seakeeping.attitude.solver import OutOfReachError

CentreOfMass: TypeAlias = Sequence[float | None]

# A table that ends at the waterline still floats its published displacement, which is this close to its own.
_SPARE_CAPACITY = 1.01
_LONGEST_SINKING, _LONGEST_TRIMMING = 0.25, 0.025  # in one step of the solver: drafts, and radians


class Pose(NamedTuple):
    """The water stands `sinkage` higher on the station at x = `pivot`, and the hull is turned by `trim` radians."""

    sinkage: PerSpeed
    trim: PerSpeed
    pivot: float

    def sinkage_at(self, x: float) -> PerSpeed:
        """Return how much higher the water stands on another station."""
        return self.sinkage - functions_for(self.trim).tan(self.trim) * (x - self.pivot)

    def moment(self, x: float, z: float, *, up: PerSpeed = 0.0, aft: PerSpeed = 0.0) -> PerSpeed:
        """Return the moment of a force at a point of the hull, about where that station cuts the surface."""
        maths = functions_for(self.trim)
        cos, sin, ahead, above = maths.cos(self.trim), maths.sin(self.trim), x - self.pivot, z - self.sinkage
        return up * (ahead * cos - above * sin) + aft * (ahead * sin + above * cos)


AS_GIVEN = Pose(0.0, 0.0, 0.0)


class Ship:
    """The bodies, the mass and its centre. Attitudes and imbalances are scaled as in `solver`."""

    def __init__(
        self, vessel: Hull | Vessel, water: Water, mass: float | None, centre_of_mass: CentreOfMass | None
    ) -> None:
        hulls, rest = hulls_of(vessel), vessel.hydrostatics
        self.vessel, self.water, self.length, self.pivot = vessel, water, rest.length, mid_length(hulls)
        self.bodies = [RunningBody(hull, self.pivot) for hull in hulls]
        self.ends = min(body.rest.stern for body in self.bodies), max(body.rest.bow for body in self.bodies)
        self.longest_step = np.array([_LONGEST_SINKING * rest.draft / rest.length, _LONGEST_TRIMMING])

        self.mass = water.density * rest.volume if mass is None else positive_number("mass", mass)
        most = water.density * sum(body.capacity() for body in self.bodies)
        if self.mass > _SPARE_CAPACITY * most:
            raise InputError(
                f"mass is {self.mass:g} kg, but the offsets float at most {most:g} kg, up to their highest waterline. "
                "Give a smaller mass, or offsets with more freeboard."
            )
        self.weight = self.mass * water.gravity

        volume, along, _ = sum(body.displaced(0.0, 0.0) for body in self.bodies) + np.zeros(3)
        self.centre_of_mass, self.notes = checked_centre_of_mass(centre_of_mass, float(along / volume))

    def pose(self, attitude: Floats) -> Pose:
        """Unscale an attitude."""
        if abs(attitude[1]) > math.radians(MAX_TRIM_DEG):
            raise OutOfReachError("the trim would pass {limit:g} degrees", limit=MAX_TRIM_DEG)
        if attitude[0] < -1:
            raise OutOfReachError("the vessel would be pulled under")
        return Pose(0.0 - attitude.item(0) * self.length, attitude.item(1), self.pivot)

    def placed(self, attitude: Floats) -> tuple[Vessel, list[int]]:
        """Return the bodies that are wet at an attitude, and their numbers."""
        pose = self.pose(attitude)
        placed = [body.placed(pose.sinkage, math.tan(pose.trim)) for body in self.bodies]
        if not any(placed):
            raise OutOfReachError("the vessel would leave the water")
        return Vessel(filter(None, placed)), [index for index, hull in enumerate(placed) if hull is not None]

    def clearance(self, placed: Vessel) -> float:
        """Return the least water under the bodies as `placed`, m. It is infinite in deep water."""
        return (self.water.depth or math.inf) - max(wet_part(hull).depth for hull in placed.hulls)

    def scaled(self, up: float, moment: float) -> Floats:
        """Return a force and a moment as an imbalance."""
        return np.array([up / self.weight, moment / (self.weight * self.length)])

    def unsupported(self, pose: Pose) -> Floats:
        """Return the imbalance of the weight alone."""
        return self.scaled(0.0 * pose.trim - self.weight, -pose.moment(*self.centre_of_mass, up=self.weight))

    def afloat(self, attitude: Floats) -> Floats:
        """Return the imbalance of buoyancy and weight. In the hull's axes the surface is a sloping plane: exact."""
        pose = self.pose(attitude)
        slope = math.tan(pose.trim)
        volume, along, up = np.add.reduce([body.displaced(pose.sinkage, slope) for body in self.bodies]).tolist()
        if volume <= 0:
            raise OutOfReachError("the vessel would leave the water")
        buoyancy = self.water.density * self.water.gravity * volume
        moment = pose.moment(along / volume, up / volume, up=buoyancy) - pose.moment(
            *self.centre_of_mass, up=self.weight
        )
        return self.scaled(buoyancy - self.weight, moment)


def checked_centre_of_mass(
    given: CentreOfMass | None, buoyancy_x: float
) -> tuple[tuple[float, float], tuple[Finding, ...]]:
    """Return the centre of mass as (x, z), with a note of what was assumed of it."""
    try:
        x, z = (None, None) if given is None else given
    except (TypeError, ValueError):
        raise InputError(f"centre_of_mass is {given!r:.60}, but must be the pair (x, z), in m.") from None
    centre = (
        buoyancy_x if x is None else finite_number("The centre of mass's x", x),
        0.0 if z is None else finite_number("The centre of mass's z", z),
    )
    assumed = ["at the height of the waterline"] * (z is None) + ["at the x of the centre of buoyancy"] * (x is None)
    note = Finding("centre-of-mass-assumed", "The centre of mass was taken {where}.", where=" and ".join(assumed))
    return centre, (note,) if assumed else ()
