"""The power that a speed needs, at the propulsors and at the engines."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical.checks import one_or_each, refuse_unless
from empirical.propulsion.interaction import Installation, installed, surroundings
from empirical.propulsion.propulsors import (
    Propeller,
    Propulsor,
    Working,
    breakdown_thrust,
    checked_propulsor,
    series_findings,
    torque_limit_of,
)
from michell import Finding, InputError, Water
from michell.base import Curve, Floats, PerSpeed, non_negative_number, per_speed, real_array, speed_array, warns

TRANSMISSION_EFFICIENCY = 0.97  # Usual for diesels and gas turbines.
CANNOT_GIVE_THRUST = "cannot-give-thrust"


class HasTotal(Protocol):
    """Any result with speeds in m/s and a total resistance in N."""

    @property
    def speed(self) -> PerSpeed: ...
    @property
    def total(self) -> PerSpeed: ...


Resistance: TypeAlias = HasTotal | tuple[ArrayLike, ArrayLike]
Efficiency: TypeAlias = ArrayLike | Mapping[float, float] | Callable[[Floats], ArrayLike]


@dataclass(frozen=True, eq=False)
class Power(Curve):
    """The power that a vessel needs. Each field is a float for one speed, and an array for many.

    The fields after `warnings` need a propulsor, and are otherwise None. A waterjet has no revolutions, torque,
    advance ratio or cavitation margin. Arrays are masked at the speeds at which a propeller cannot give the thrust.

    Attributes
    ----------
    speed
        The vessel's speed, m/s.
    effective
        P_E, the resistance times the speed, W.
    delivered
        P_D, the power delivered to the propulsors in calm water, W.
    installed
        The power at the engines, including the sea margin, W.
    warnings
        The findings that were also raised as `RangeWarning`.
    efficiency, open_water_efficiency
        P_E / P_D, and that of the propulsor alone.
    thrust, revolutions, torque
        Of each propulsor, without the sea margin: N, 1/s and N m.
    advance_ratio
        J = V_A / (n D).
    cavitation_margin
        1 less the thrust over what Burrill's line of 5 % back cavitation allows. Below 0 there is more cavitation.
    wake_fraction, thrust_deduction, rotative_efficiency
        w, t and η_R, as they were used.
    notes
        Which of those three were assumed.
    """

    effective: PerSpeed
    delivered: PerSpeed
    installed: PerSpeed
    warnings: tuple[Finding, ...]
    efficiency: PerSpeed = None
    open_water_efficiency: PerSpeed = None
    thrust: PerSpeed = None
    revolutions: PerSpeed = None
    torque: PerSpeed = None
    advance_ratio: PerSpeed = None
    cavitation_margin: PerSpeed = None
    wake_fraction: PerSpeed = None
    thrust_deduction: PerSpeed = None
    rotative_efficiency: PerSpeed = None
    notes: tuple[Finding, ...] = ()


@warns
def power(
    resistance: Resistance,
    *,
    propulsive_efficiency: Efficiency | None = None,
    propulsor: Propulsor | None = None,
    transmission_efficiency: Efficiency = TRANSMISSION_EFFICIENCY,
    sea_margin: float = 0.0,
    added_resistance: ArrayLike | None = None,
    water: Water | None = None,
) -> Power:
    """Compute the effective, delivered and installed power for a resistance.

    The effective power is P_E = R U, and the delivered power is P_D = P_E / η_propulsive.
    The installed power is P_D (1 + sea margin) / η_transmission.

    Parameters
    ----------
    resistance
        A result with `.speed` and `.total`, or a pair of speeds in m/s and resistances in N.
    propulsive_efficiency
        P_E / P_D, above 0 and at most 1. Give one number, one for each speed, a table {speed in m/s: efficiency},
        or a function of an array of speeds.
    propulsor
        A `Propeller` or a `Waterjet`, in place of that efficiency. It gives the thrust R / (1 − t) in water that meets
        it at (1 − w) U. If it can do so at none of the speeds, that is an error.
    transmission_efficiency
        The efficiency of the gears and shafts, in any of the same forms.
    sea_margin
        The share of power that is added for weather and fouling. 0.1 to 0.15 is usual.
    added_resistance
        What wind, waves or a tow add to the resistance, N: one number, or one for each speed. It may be negative,
        but the sum is not taken below zero.
    water
        For a propulsor. By default it is that of a result of `total_resistance`, or else sea water at 15 °C.

    Returns
    -------
    Power
        The three powers in W, at the speeds of `resistance`.

    Examples
    --------
    >>> power((10, 60e3), propulsive_efficiency=0.6, transmission_efficiency=1, sea_margin=0.25).installed
    1250000.0
    """
    speeds, forces = speeds_and_forces(resistance)
    if added_resistance is not None:
        added = real_array("added_resistance", added_resistance)
        size = one_or_each("added_resistance", np.abs(added), speeds.shape, "speed")
        forces = np.maximum(forces + np.copysign(size, added), 0.0)
    margin = non_negative_number("sea_margin", sea_margin)
    if margin > 1:
        template = "`sea_margin` is {margin:g}, but must be a share from 0 to 1. For 15 %, give 0.15."
        raise InputError(Finding("sea-margin-too-large", template, margin=margin))
    if propulsive_efficiency is not None and propulsor is None:
        propulsion, findings = _efficiency("propulsive_efficiency", propulsive_efficiency, speeds)
        delivered, more = forces * speeds / propulsion, dict[str, Any]()
    elif propulsive_efficiency is None and propulsor is not None:
        behind = installed(checked_propulsor(propulsor), *surroundings(resistance, water))
        more, findings = _propelled(behind, speeds, forces)
        delivered = more.pop("delivered")
    else:
        raise InputError("Give exactly one of propulsive_efficiency, such as 0.65, and propulsor.")
    gearing, more_findings = _efficiency("transmission_efficiency", transmission_efficiency, speeds)
    return Power(
        speeds, forces * speeds, delivered, delivered * (1 + margin) / gearing, findings + more_findings, **more
    )


def whole(needed: Power) -> Power:
    """Refuse a power that lacks some speeds, since its propeller cannot give the thrust there."""
    for finding in needed.warnings:
        if finding.code == CANNOT_GIVE_THRUST:
            raise InputError(finding)
    return needed


def propulsor_findings(behind: Installation, speeds: Floats, forces: Floats, found: Working) -> list[Finding]:
    """Say where propulsors are out of range, cavitate, need too much torque, or cannot give the thrust."""
    propulsor = behind.propulsor
    findings = [*series_findings(propulsor), *behind.warnings]
    if found.cavitation_margin is not None and (where := found.is_able & (found.cavitation_margin < 0)).any():
        template = (
            "At {speeds:span speed} the propeller is loaded beyond Burrill's line of 5 % back cavitation. "
            "It may erode, and need more power than is shown. More diameter or blade area helps."
        )
        findings.append(Finding("propeller-cavitates", template, speeds=speeds[where]))
    limit = torque_limit_of(propulsor)
    if limit and found.torque is not None and (where := found.is_able & (found.torque > limit * (1 + 1e-3))).any():
        template = "At {speeds:span speed} the propeller needs more torque than the engine's limit, {limit:,.6g} N m."
        findings.append(Finding("over-torque-limit", template, speeds=speeds[where], limit=limit))
    if isinstance(propulsor, Propeller):
        findings += _inability(propulsor, behind.density, speeds, behind.thrust(forces), ~found.is_able)
    return findings


def _inability(
    propeller: Propeller, density: float, speeds: Floats, thrust: Floats, is_unable: NDArray[np.bool_]
) -> Iterator[Finding]:
    most, start = breakdown_thrust(propeller, density), "The propeller cannot give the thrust at {speeds:span speed}"
    if (where := thrust > most).any():
        template = (
            ": it needs {needed:span ,.4g} kN, and cavitation breaks its thrust down by {most:,.4g} kN. "
            "Give it more diameter or blade area, or use more propellers."
        )
        needed = thrust[where] / 1e3
        yield Finding(CANNOT_GIVE_THRUST, start + template, speeds=speeds[where], needed=needed, most=most / 1e3)
    if (where := is_unable & ~where).any():
        template = " within its open-water table. Extend the table from J = 0 to where the thrust ends."
        yield Finding(CANNOT_GIVE_THRUST, start + template, speeds=speeds[where])


def _propelled(behind: Installation, speeds: Floats, forces: Floats) -> tuple[dict[str, Any], tuple[Finding, ...]]:
    """Return the fields of `Power` that propulsors give, and the findings."""
    found = behind.working(speeds, forces)
    findings, is_able = propulsor_findings(behind, speeds, forces, found), found.is_able
    if not is_able.all() and not (is_able & (speeds > 0)).any():
        raise InputError(findings[-1])
    delivered, thrust = behind.propulsor.count * found.power, behind.thrust(forces)
    alone = np.maximum(found.power * behind.rotative_efficiency, 1e-200)
    fields: dict[str, Any] = {
        "delivered": delivered,
        "efficiency": forces * speeds / np.maximum(delivered, 1e-200),
        "open_water_efficiency": thrust * speeds * (1 - behind.wake_fraction) / alone,
        "thrust": thrust,
    }
    fields |= {name: getattr(found, name) for name in ("revolutions", "torque", "advance_ratio", "cavitation_margin")}
    if not is_able.all():
        for name, values in fields.items():
            fields[name] = (
                values
                if values is None
                else per_speed(np.where(is_able, values, np.nan).ravel().tolist(), speeds.shape)
            )
    for name in ("wake_fraction", "thrust_deduction", "rotative_efficiency"):
        fields[name] = np.full(speeds.shape, getattr(behind, name))
    return fields | {"notes": behind.notes}, tuple(findings)


def speeds_and_forces(resistance: Resistance) -> tuple[Floats, Floats]:
    """Return the checked speeds of a resistance in m/s, and its forces in N."""
    given: Any = resistance  # A check against the protocol would take longer than all the rest.
    if hasattr(given, "speed") and hasattr(given, "total"):
        speed, total = given.speed, given.total
    elif isinstance(resistance, tuple | list) and len(resistance) == 2:
        speed, total = resistance
    else:
        raise InputError(
            f"resistance is {resistance!r:.60}, but must be a result with .speed and .total, such as that of "
            "total_resistance, or a pair (speeds, resistances)."
        )
    speeds = speed_array(speed)
    return speeds, one_or_each("resistance", total, speeds.shape, "speed")


def _efficiency(name: str, given: Efficiency, speeds: Floats) -> tuple[Floats, tuple[Finding, ...]]:
    if isinstance(given, Mapping):
        return _from_table(name, given, speeds)
    if type(given) is float and 0 < given <= 1:
        return np.array(given), ()
    values = _shares(name, given(speeds.copy()) if callable(given) else given)
    return one_or_each(name, values, speeds.shape, "speed"), ()


def _shares(name: str, given: ArrayLike) -> Floats:
    values = real_array(name, given)
    refuse_unless((values > 0) & (values <= 1), name, values, "above 0 and at most 1. For 65 %, give 0.65")
    return values


@functools.lru_cache(maxsize=16)
def _interpolator(nodes: tuple[float, ...], values: tuple[float, ...]) -> Callable[[Floats], Floats]:
    """Interpolate a table of efficiencies. The result is cached, since a loop gives the same table on each call."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    interpolate: Callable[[Floats], Floats] = PchipInterpolator(nodes, values)
    return interpolate


def _from_table(name: str, table: Mapping[float, float], speeds: Floats) -> tuple[Floats, tuple[Finding, ...]]:
    nodes, values = real_array(f"The speeds of {name}", list(table)), _shares(name, list(table.values()))
    if len(nodes) < 2 or nodes.ndim != 1 or values.ndim != 1:
        raise InputError(f"{name} is {table!r:.60}, but a table must give an efficiency at two or more speeds.")
    for node in nodes[~(np.isfinite(nodes) & (nodes >= 0))].tolist():
        template = "A speed in the table of `" + name + "` is {speed:speed}, but must be finite and zero or more."
        raise InputError(Finding("invalid-speed", template, speed=node))
    order = np.argsort(nodes)
    least, most = float(nodes.min()), float(nodes.max())
    held = np.clip(speeds, least, most)
    efficiencies = _interpolator(tuple(nodes[order].tolist()), tuple(values[order].tolist()))(held)
    beyond = np.abs(speeds - held) * (speeds > 0)
    if beyond.max() <= 1e-9 * most:
        return efficiencies, ()
    finding = Finding(
        "outside-efficiency-table",
        "A speed of {speeds:span speed} is outside the table of `" + name + "`, {table:span speed}. "
        "The nearest efficiency was used.",
        speeds=speeds[beyond > 1e-9 * most],
        table=(least, most),
    )
    return efficiencies, (finding,)
