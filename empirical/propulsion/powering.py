"""The power that a speed needs, and the speed that a power reaches."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import one_or_each, refuse_unless
from empirical.propulsion.crossings import SpeedForPower, find_crossings, with_findings
from michell import InputError
from michell.base import (
    Curve,
    Floats,
    PerSpeed,
    aloud,
    non_negative_number,
    quietly,
    real_array,
    speed_array,
    warns,
)

TRANSMISSION_EFFICIENCY = 0.97  # diesels and gas turbines

_SEARCHED_SPEEDS = 1001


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
    """Power in W: floats for one speed, arrays of the speeds' shape for many.

    Attributes
    ----------
    speed
        m/s.
    effective
        Resistance times speed.
    delivered
        To the propulsors, in calm water.
    installed
        At the engines, with the sea margin.
    warnings
        What was also raised as `RangeWarning`.
    """

    effective: PerSpeed
    delivered: PerSpeed
    installed: PerSpeed
    warnings: tuple[str, ...]


@warns
def power(
    resistance: Resistance,
    *,
    propulsive_efficiency: Efficiency,
    transmission_efficiency: Efficiency = TRANSMISSION_EFFICIENCY,
    sea_margin: float = 0.0,
) -> Power:
    """Compute P_E = R U, P_D = P_E / η_propulsive, and the installed P_D (1 + sea margin) / η_transmission.

    Parameters
    ----------
    resistance
        A result with `.speed` and `.total`, or a pair of speeds in m/s and resistances in N.
    propulsive_efficiency, transmission_efficiency
        In (0, 1]: one number, one for each speed, a table {speed in m/s: efficiency}, or a function of the speeds.
    sea_margin
        The share added for weather and fouling; 0.1 to 0.15 is usual.

    Examples
    --------
    >>> power((10, 60e3), propulsive_efficiency=0.6, transmission_efficiency=1, sea_margin=0.25).installed
    1250000.0
    """
    speeds, forces = _curve(resistance)
    margin = non_negative_number("sea_margin", sea_margin)
    if margin > 1:
        raise InputError(f"sea_margin is {margin:g}, but must be a share from 0 to 1. For 15 %, give 0.15.")
    propulsion, findings = _efficiency("propulsive_efficiency", propulsive_efficiency, speeds)
    gearing, more_findings = _efficiency("transmission_efficiency", transmission_efficiency, speeds)
    effective = forces * speeds
    delivered = effective / propulsion
    findings += more_findings
    return Power(speeds, effective, delivered, delivered * (1 + margin) / gearing, findings)


@warns
def speed_for_power(
    resistance: Resistance | Callable[[Floats], HasTotal | ArrayLike],
    installed_power: float,
    *,
    propulsive_efficiency: Efficiency,
    transmission_efficiency: Efficiency = TRANSMISSION_EFFICIENCY,
    sea_margin: float = 0.0,
    between: tuple[float, float] | None = None,
) -> SpeedForPower:
    """Find every speed that needs `installed_power`, in W, and the one that is reached from rest.

    Parameters
    ----------
    resistance
        A curve as for `power`, which is interpolated without overshoot, so its speeds must resolve the humps.
        Or a function from an array of speeds to such a curve, or to resistances in N.
        Only a result of `total_resistance` tells where the theory fails.
    propulsive_efficiency, transmission_efficiency, sea_margin
        As for `power`.
    between
        For a function, the least and greatest speed to search, m/s. It is called once, with 1001 speeds.

    Examples
    --------
    >>> found = speed_for_power(
    ...     lambda speed: 500 * speed**2, 1e6, propulsive_efficiency=0.5, transmission_efficiency=1, between=(0, 15)
    ... )
    >>> round(found.speed, 6)
    10.0
    """
    target = non_negative_number("installed_power", installed_power)
    curve = _sampled(resistance, between)
    with quietly():
        needed = power(
            curve,
            propulsive_efficiency=propulsive_efficiency,
            transmission_efficiency=transmission_efficiency,
            sea_margin=sea_margin,
        )
    found = find_crossings(needed.speed, needed.installed, target, getattr(curve, "critical_range", None))
    return with_findings(found, needed.warnings)


class _Sample(NamedTuple):
    speed: Floats
    total: Floats
    critical_range: tuple[float, float] | None


def _sampled(
    resistance: Resistance | Callable[[Floats], HasTotal | ArrayLike], between: tuple[float, float] | None
) -> Resistance:
    if not callable(resistance):
        if between is not None:
            raise InputError("between is for a function of speed. A curve is searched over its own speeds.")
        return resistance
    ends = speed_array(between) if between is not None else np.empty(0)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise InputError(f"between is {between!r:.60}, but must be the least and greatest speed to search, in m/s.")
    speeds = speed_array(np.linspace(ends[0], ends[1], _SEARCHED_SPEEDS))
    with aloud():
        answer = resistance(speeds.copy())
    return _Sample(speeds, np.asarray(getattr(answer, "total", answer)), getattr(answer, "critical_range", None))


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


def _efficiency(name: str, given: Efficiency, speeds: Floats) -> tuple[Floats, tuple[str, ...]]:
    if isinstance(given, Mapping):
        return _from_table(name, given, speeds)
    if type(given) is float and 0 < given <= 1:
        return np.array(given), ()
    with aloud():
        values = _shares(name, given(speeds.copy()) if callable(given) else given)
    return one_or_each(name, values, speeds.shape, "speed"), ()


def _shares(name: str, given: ArrayLike) -> Floats:
    values = real_array(name, given)
    refuse_unless((values > 0) & (values <= 1), name, values, "above 0 and at most 1. For 65 %, give 0.65")
    return values


@functools.lru_cache(maxsize=16)
def _interpolator(nodes: tuple[float, ...], values: tuple[float, ...]) -> Callable[[Floats], Floats]:
    """A loop gives the same table each time."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    interpolate: Callable[[Floats], Floats] = PchipInterpolator(nodes, values)
    return interpolate


def _from_table(name: str, table: Mapping[float, float], speeds: Floats) -> tuple[Floats, tuple[str, ...]]:
    nodes, values = real_array(f"The speeds of {name}", list(table)), _shares(name, list(table.values()))
    if len(nodes) < 2 or nodes.ndim != 1 or values.ndim != 1:
        raise InputError(f"{name} is {table!r:.60}, but a table must give an efficiency at two or more speeds.")
    refuse_unless(np.isfinite(nodes) & (nodes >= 0), f"The speeds of {name}", nodes, "finite and zero or more")
    order = np.argsort(nodes)
    least, most = float(nodes.min()), float(nodes.max())
    held = np.clip(speeds, least, most)
    efficiencies = _interpolator(tuple(nodes[order].tolist()), tuple(values[order].tolist()))(held)
    beyond = np.abs(speeds - held) * (speeds > 0)
    if beyond.max() <= 1e-9 * most:
        return efficiencies, ()
    return efficiencies, (
        f"A speed of {speeds.flat[beyond.argmax()]:.4g} m/s is outside the table of {name}, {least:.4g} to "
        f"{most:.4g} m/s. The nearest efficiency was used.",
    )
