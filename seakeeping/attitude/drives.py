"""The driving force: where it acts, which way, and how a towing tank imitates it."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import refuse_unless
from michell import InputError
from michell.base import Floats, PerSpeed, finite_number, functions_for, one_of, real_array
from michell.geometry import MAX_TRIM_DEG

Drive: TypeAlias = Literal["self_propelled", "towed_on_shaft_line", "towed_at_centre_of_mass", "towed_and_unloaded"]
DRIVES: tuple[Drive, ...] = get_args(Drive)

_MAX_SHAFT_ANGLE_DEG = 45.0


@dataclass(frozen=True, kw_only=True)
class Shaft:
    """The line of thrust, in the hull's own axes.

    Attributes
    ----------
    x, z
        The centre of the propeller's disc, m. Under water, z is negative.
    angle_deg
        To the waterline at rest, positive when the thrust lifts.

    Examples
    --------
    >>> Shaft(x=-12, z=-1.5, angle_deg=8).angle_deg
    8.0
    """

    x: float
    z: float
    angle_deg: float = 0.0

    def __post_init__(self) -> None:
        vars(self).update(
            x=finite_number("The shaft's x", self.x),
            z=finite_number("The shaft's z", self.z),
            angle_deg=_checked_angle(self.angle_deg),
        )


class Pull(NamedTuple):
    """A drive, resolved: a point of the hull, and the shaft's angle in radians unless the force is horizontal."""

    drive: Drive
    x: float
    z: float
    angle: float | None

    def upward(self, resistance: PerSpeed, trim: PerSpeed) -> PerSpeed:
        """Return the upward part of the force whose forward part is `resistance`."""
        return 0.0 if self.angle is None else resistance * functions_for(trim).tan(trim + self.angle)


def pull_of(drive: Drive | None, shaft: Shaft | None, centre_of_mass: tuple[float, float]) -> Pull:
    """Check a drive and its shaft, and place the force."""
    if not isinstance(shaft, Shaft | None):
        raise InputError(f"shaft is {shaft!r:.60}, but must be a seakeeping.Shaft.")
    if drive is None:
        drive = "self_propelled" if shaft else "towed_at_centre_of_mass"
    one_of("drive", drive, DRIVES)
    if drive == "towed_at_centre_of_mass":
        return Pull(drive, *centre_of_mass, None)
    if shaft is None:
        raise InputError(f"The drive {drive!r} needs the line of thrust. Give a shaft, with its x, z and angle.")
    angle = math.radians(shaft.angle_deg)
    if drive == "self_propelled":
        return Pull(drive, shaft.x, shaft.z, angle)
    x = centre_of_mass[0]
    return Pull(drive, x, shaft.z + (x - shaft.x) * math.tan(angle), angle if drive == "towed_and_unloaded" else None)


def unloading_force(tow_force: ArrayLike, trim_deg: ArrayLike, shaft_angle_deg: float) -> PerSpeed:
    """Return T tan(ψ + ψ_T) in N: the upward force at the tow point that turns a horizontal tow along the shaft.

    Parameters
    ----------
    tow_force
        T, N: one or an array.
    trim_deg
        ψ, positive bow up: one, or one for each force.
    shaft_angle_deg
        ψ_T, the shaft's angle to the waterline at rest.

    Returns
    -------
    float or array
        N.

    Examples
    --------
    >>> round(unloading_force(100, trim_deg=2, shaft_angle_deg=8), 2)
    17.63
    """
    force, angle = _force_and_angle("tow_force", tow_force, trim_deg, shaft_angle_deg)
    return force * np.tan(angle) if force.ndim else float(force * np.tan(angle))


def shaft_thrust(resistance: ArrayLike, trim_deg: ArrayLike, shaft_angle_deg: float) -> PerSpeed:
    """Return R / cos(ψ + ψ_T) in N: the thrust along the shaft that overcomes a resistance, with no thrust deduction.

    Parameters
    ----------
    resistance
        R, N: one or an array.
    trim_deg
        ψ, positive bow up: one, or one for each force.
    shaft_angle_deg
        ψ_T, the shaft's angle to the waterline at rest.

    Returns
    -------
    float or array
        N.

    Examples
    --------
    >>> round(shaft_thrust(100, trim_deg=2, shaft_angle_deg=8), 2)
    101.54
    """
    force, angle = _force_and_angle("resistance", resistance, trim_deg, shaft_angle_deg)
    return force / np.cos(angle) if force.ndim else float(force / np.cos(angle))


def _force_and_angle(name: str, force: ArrayLike, trim_deg: ArrayLike, shaft_angle_deg: float) -> tuple[Floats, Floats]:
    forces, trims = real_array(name, force), real_array("trim_deg", trim_deg)
    refuse_unless(np.isfinite(forces) & (forces >= 0), name, forces, "finite and zero or more")
    refuse_unless(np.abs(trims) <= MAX_TRIM_DEG, "trim_deg", trims, f"within {MAX_TRIM_DEG:g} degrees of level")
    if forces.ndim and trims.ndim and forces.shape != trims.shape:
        raise InputError(f"{name} has the shape {forces.shape} and trim_deg {trims.shape}. Give a trim for each force.")
    forces, trims = np.broadcast_arrays(forces, trims)
    return forces, np.radians(trims + _checked_angle(shaft_angle_deg))


def _checked_angle(value: float) -> float:
    angle = finite_number("The shaft's angle", value)
    if abs(angle) > _MAX_SHAFT_ANGLE_DEG:
        raise InputError(
            f"The shaft's angle is {angle:g}, but must be within {_MAX_SHAFT_ANGLE_DEG:g} degrees of level."
        )
    return angle
