"""The power that a speed needs, at the propulsors and at the engines."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import one_or_each, refuse_unless
from michell import Finding, InputError
from michell.base import Curve, Floats, PerSpeed, non_negative_number, real_array, speed_array, warns

TRANSMISSION_EFFICIENCY = 0.97  # Usual for diesels and gas turbines.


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
    """

    effective: PerSpeed
    delivered: PerSpeed
    installed: PerSpeed
    warnings: tuple[Finding, ...]


@warns
def power(
    resistance: Resistance,
    *,
    propulsive_efficiency: Efficiency,
    transmission_efficiency: Efficiency = TRANSMISSION_EFFICIENCY,
    sea_margin: float = 0.0,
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
    transmission_efficiency
        The efficiency of the gears and shafts, in any of the same forms.
    sea_margin
        The share of power that is added for weather and fouling. 0.1 to 0.15 is usual.

    Returns
    -------
    Power
        The three powers in W, at the speeds of `resistance`.

    Examples
    --------
    >>> power((10, 60e3), propulsive_efficiency=0.6, transmission_efficiency=1, sea_margin=0.25).installed
    1250000.0
    """
    speeds, forces = _curve(resistance)
    margin = non_negative_number("sea_margin", sea_margin)
    if margin > 1:
        template = "`sea_margin` is {margin:g}, but must be a share from 0 to 1. For 15 %, give 0.15."
        raise InputError(Finding("sea-margin-too-large", template, margin=margin))
    propulsion, findings = _efficiency("propulsive_efficiency", propulsive_efficiency, speeds)
    gearing, more_findings = _efficiency("transmission_efficiency", transmission_efficiency, speeds)
    effective = forces * speeds
    delivered = effective / propulsion
    findings += more_findings
    return Power(speeds, effective, delivered, delivered * (1 + margin) / gearing, findings)


def _curve(resistance: Resistance) -> tuple[Floats, Floats]:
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
