"""A case's vessel as it floats at rest with the mass and the centre of mass under ``[attitude]``."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from michell import Finding, InputError, Vessel
from michell.geometry import refloat
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from seakeeping import Fin
from seakeeping.attitude.ship import AS_GIVEN, Pose, Ship
from seakeeping.attitude.solver import OutOfReachError, balanced, stiffness_at

# A sinkage under this share of the length, with a trim under as many radians, is only the rounding of the mass.
_NEGLIGIBLE = 1e-5


class Afloat(NamedTuple):
    """A vessel in balance, with z = 0 at the waterline that it then has. `pose` leads there from the case's own.

    A coordinate of `centre_of_mass` is None if the case leaves it to the default.
    """

    vessel: Vessel
    centre_of_mass: tuple[float | None, float | None]
    fins: list[Fin]
    pose: Pose = AS_GIVEN
    notes: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()


def afloat(case: Case) -> Afloat:
    """Sink and trim a case's vessel until it bears its mass. Its fins and its centre of mass move with it."""
    table, fins = keys_of(case).get("attitude", {}), calls.fins(keys_of(case))
    mass, x, z = map(table.get, ("mass", "centre_of_mass_x", "centre_of_mass_z"))
    if mass is None and x is None:
        return Afloat(case.vessel, (x, z), fins)
    ship = Ship(case.vessel, case.water, mass, (x, z))
    pose = _pose_at_rest(ship)
    if max(abs(pose.sinkage) / ship.length, abs(pose.trim)) < _NEGLIGIBLE:
        return Afloat(case.vessel, (x, z), fins)

    trim_deg = math.degrees(pose.trim)
    hulls, warnings = refloat(case.vessel.hulls, None, pose.sinkage, None, trim_deg)
    vessel = Vessel(hulls)
    # Refloating keeps each station's x, so in its axes a centre of mass in balance is above the centre of buoyancy.
    centre = (
        None if x is None else vessel.hydrostatics.centre_of_buoyancy[0],
        None if z is None else z - pose.sinkage_at(ship.centre_of_mass[0]),
    )
    fins = [
        dataclasses.replace(fin, z=fin.z - pose.sinkage_at(fin.x), angle_deg=fin.angle_deg + trim_deg) for fin in fins
    ]
    template = (
        "To bear its mass, the vessel was floated {sinkage:.3f} m {way} and trimmed {trim_deg:.2f} degrees bow {end}. "
        "Heights in the results are from that waterline."
    )
    way, end = "deeper" if pose.sinkage > 0 else "higher", "up" if trim_deg > 0 else "down"
    note = Finding("refloated", template, sinkage=abs(pose.sinkage), way=way, trim_deg=abs(trim_deg), end=end)
    return Afloat(vessel, centre, fins, pose, (note,), warnings)


def _pose_at_rest(ship: Ship) -> Pose:
    level = np.zeros(2)
    try:
        stiffness = stiffness_at(ship.afloat, level, ship.longest_step)
        return ship.pose(balanced(ship.afloat, level, stiffness, ship.longest_step).attitude)
    except OutOfReachError as error:
        template = (
            "The vessel cannot float at rest as it is loaded, since {cause}. "
            "Check `mass`, `centre_of_mass_x` and `centre_of_mass_z`."
        )
        raise InputError(Finding("no-equilibrium", template, cause=error.cause)) from None
