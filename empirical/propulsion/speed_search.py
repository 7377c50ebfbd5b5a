"""The speed that an installed power reaches: where the curve of power crosses it, and how certain that speed is."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods import FlowMethod
from empirical.propulsion.powering import (
    CANNOT_GIVE_THRUST,
    TRANSMISSION_EFFICIENCY,
    Efficiency,
    HasTotal,
    Power,
    Resistance,
    power,
)
from empirical.propulsion.propulsors import Propulsor, torque_limit_of
from empirical.resistance.confinement import Confinement
from empirical.resistance.total import TotalResistance
from michell import Finding, InputError, Vessel, Water
from michell.base import Floats, Record, non_negative_number, speed_array, unwarned, warns

Bounds: TypeAlias = tuple[float | None, float | None]

# With this many times the theory's peak of power, a vessel passes the critical speed, whatever the true peak is.
_AMPLE_POWER = 2.0

_OF_A_LOAD = ("propeller-cavitates", "over-torque-limit", CANNOT_GIVE_THRUST)

_SAMPLED_SPEEDS = 1001  # Of a user's function.
# Of a vessel's own curve: at a fixed attitude, free to sink and trim, and by a slow flow method.
_FIXED_SPEEDS, _FREE_SPEEDS, _SLOW_METHOD_SPEEDS = 501, 81, 13
_SLOW_METHOD_LEAST_FROUDE = 0.2  # Below it, the waves are short and costly to resolve, and the humps are small.


@dataclass(frozen=True, eq=False)
class SpeedForPower(Record):
    """The speeds at which a vessel absorbs a power.

    Attributes
    ----------
    installed_power
        The power at the engines, W.
    speed
        The speed that is reached from rest, m/s. It is None if it lies outside the speeds that were searched,
        and `warnings` then says why.
    crossings
        Every searched speed that needs exactly this power, ascending, m/s. Humps can make several.
    warnings
        The findings that were also raised as `RangeWarning`.
    speed_bounds
        None, unless the answer depends on speeds at which the theory fails: near the critical speed, or in a choked
        canal. Then `speed` is unreliable, and the true speed lies between these two, m/s. The lower bound is the last
        speed at which the theory holds, and the upper is the highest that the power can give. A bound is None if it
        lies outside the speeds that were searched.
    stopped_at
        The speed at which a free vessel grounds or has no stable attitude, m/s, if that happens before it absorbs the
        power. Otherwise None.
    limit
        What keeps the speed from being higher: "power"; "torque", if the engine reaches its limit of torque first, and
        `crossings` are then where it does; or "thrust", if the propeller's thrust fails first, and `speed` is None.
    """

    installed_power: float
    speed: float | None
    crossings: Floats
    warnings: tuple[Finding, ...]
    speed_bounds: Bounds | None = None
    stopped_at: float | None = None
    limit: str = "power"


@warns
def speed_for_power(
    resistance: Resistance | Callable[[Floats], HasTotal | ArrayLike],
    installed_power: float,
    *,
    propulsive_efficiency: Efficiency | None = None,
    propulsor: Propulsor | None = None,
    transmission_efficiency: Efficiency = TRANSMISSION_EFFICIENCY,
    sea_margin: float = 0.0,
    between: tuple[float, float] | None = None,
    water: Water | None = None,
) -> SpeedForPower:
    """Find every speed that needs a given installed power, and the one that the vessel reaches from rest.

    Parameters
    ----------
    resistance
        A result with `.speed` and `.total`, or a pair of speeds in m/s and resistances in N. The curve is
        interpolated without overshoot, so its speeds must resolve the humps. It may also be a function from an array
        of speeds to such a result, or to resistances in N. Only a result of `total_resistance` knows the speeds at
        which the theory fails.
    installed_power
        The power at the engines, W.
    propulsive_efficiency
        Effective over delivered power: one number, one for each speed, a table {speed in m/s: efficiency}, or a
        function of an array of speeds.
    propulsor
        A `Propeller` or a `Waterjet`, in place of that efficiency. A propeller's `torque_limit` also bounds the speed.
    transmission_efficiency
        The efficiency of the gears and shafts, in any of the same forms.
    sea_margin
        The share of power that is added for weather and fouling.
    between
        The least and the greatest speed to search, m/s, if `resistance` is a function. The function is called once,
        with 1001 speeds.
    water
        For a propulsor, as in `power`.

    Returns
    -------
    SpeedForPower
        The speed that is reached from rest, and all speeds that need this power, m/s.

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
    needed = unwarned(power)(
        curve,
        propulsive_efficiency=propulsive_efficiency,
        propulsor=propulsor,
        transmission_efficiency=transmission_efficiency,
        sea_margin=sea_margin,
        water=water,
    )
    engine = Engine(target, propulsor, sea_margin)
    found = engine.search([needed], getattr(curve, "critical_range", None))
    # What a propeller would do at speeds that are not reached is no fault of the answer.
    reached = math.inf if found.speed is None and found.limit == "power" else found.speed or 0.0
    kept = (each for each in needed.warnings if each.code not in _OF_A_LOAD or _spans(each, reached))
    return _with_findings(found, tuple(kept))


class Engine(NamedTuple):
    """An installed power in W, what it drives, and the sea margin that it must keep in hand."""

    power: float
    propulsor: Propulsor | None = None
    sea_margin: float = 0.0

    def search(
        self, curves: Sequence[Power], critical: tuple[float, float] | None, impassable: float = np.inf
    ) -> SpeedForPower:
        """Find where the engine is fully loaded, along some curves of one vessel taken together."""
        speeds, powers, by_torque = np.concatenate([self._loads(curve) for curve in curves], axis=1)
        is_able = ~np.isnan(powers)
        # Near rest the friction may load a propeller beyond its table, but that stops no vessel.
        moving = speeds.min(where=is_able & (speeds > 0), initial=np.inf)
        unable = speeds.min(where=~is_able & (speeds > moving), initial=np.inf)
        speeds, powers, by_torque = (values[is_able] for values in (speeds, powers, by_torque))
        loads = np.maximum(powers, by_torque)
        if unable < impassable and loads[speeds < unable].max() < self.power:
            template = "The propeller cannot give the thrust at {speed:speed}, so it cannot use a power of {power}."
            finding = Finding(CANNOT_GIVE_THRUST, template, speed=float(unable), power=_written(self.power))
            return SpeedForPower(self.power, None, np.empty(0), (finding,), limit="thrust")
        found = _find_crossings(speeds, loads, self.power, critical, min(impassable, unable))
        order = speeds.argsort()
        if found.speed and np.interp(found.speed, speeds[order], (by_torque - powers)[order]) > 0:
            return replace(found, limit="torque")
        return found

    def _loads(self, curve: Power) -> Floats:
        """Return three rows: the speeds, the power needed, and the engine's power times the share of torque needed."""
        speeds, powers = np.ravel(curve.speed), np.ma.filled(np.ravel(curve.installed), np.nan)
        by_torque = np.zeros_like(powers)
        if limit := torque_limit_of(self.propulsor):
            # By the propeller law, torque goes as the power to two thirds.
            by_torque = self.power / limit * (1 + self.sea_margin) ** (2 / 3) * np.ravel(curve.torque)
        return np.array([speeds, powers, np.ma.filled(by_torque, np.nan)])


def _spans(finding: Finding, speed: float) -> bool:
    return bool(finding.values["speeds"][0] <= speed)


def search_from_rest(
    power_at: Callable[[ArrayLike], Power],
    engine: Engine,
    highest: float,
    vessel: Vessel,
    water: Water,
    method: FlowMethod,
    *,
    free: bool,
) -> SpeedForPower:
    """Find the speeds up to `highest`, in m/s, at which a vessel needs all that its engine has.

    `power_at` computes the vessel's power, and leaves out the speeds at which it has no result. A quick flow method
    is searched on one fine curve. A slow one is searched on a coarse curve, which is then refined at its crossings.
    """
    critical = Confinement(vessel, water).critical_range
    if method.is_slow:
        lowest = min(_SLOW_METHOD_LEAST_FROUDE * math.sqrt(water.gravity * vessel.hydrostatics.length), 0.6 * highest)
        searched = np.geomspace(lowest, highest, _SLOW_METHOD_SPEEDS)
    else:
        searched = np.linspace(0, highest, _FREE_SPEEDS if free else _FIXED_SPEEDS)
    # The power at each end of the critical range decides on which side of that range the answer lies.
    searched = np.union1d(searched, [speed for speed in critical or () if 0 < speed < searched[-1]])
    curve = power_at(searched)
    curves = [curve]
    if method.is_slow:
        # The coarse curve does not start at rest. A gap in its critical range is the method's fault, not the vessel's.
        curves.insert(0, Power(0.0, 0.0, 0.0, 0.0, (), torque=0.0))
        low, high = critical or (0, 0)
        searched = searched[(searched <= low) | (searched >= high)]
    # A free vessel cannot pass a speed at which it grounds, or has no stable attitude.
    gaps = searched[(searched > curve.speed[0]) & ~np.isin(searched, curve.speed)]
    impassable = float(gaps.min(initial=np.inf)) if free else np.inf

    found = engine.search(curves, critical, impassable)
    if found.speed is None or (method.is_slow and not found.speed):
        return found
    # Every method is out of range near rest, so only the findings at the crossings are passed on.
    try:
        at_crossings = power_at(found.crossings)
    except InputError as error:
        template = "The speed for the installed power is interpolated, and rough. {reason}"
        return _with_findings(found, (Finding("power-speed-interpolated", template, reason=error.finding),))
    if method.is_slow:
        found = engine.search([*curves, at_crossings], critical, impassable)
    return _with_findings(found, at_crossings.warnings)


def describe_bounds(bounds: Bounds, written: Callable[[float], str]) -> str:
    """Put `SpeedForPower.speed_bounds` into a sentence. `written` turns a speed in m/s into text."""
    return _bounds_sentence(*(None if speed is None else written(speed) for speed in bounds))


def _bounds_sentence(least: str | None, most: str | None) -> str:
    below = f"The vessel reaches at least {least}" if least else "The vessel may not reach the lowest speed searched"
    return f"{below}, and {most} at most." if most else f"{below}, and the speeds searched set no upper bound."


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
    speeds = speed_array(np.linspace(ends[0], ends[1], _SAMPLED_SPEEDS))
    answer = resistance(speeds.copy())
    if isinstance(answer, TotalResistance) and np.array_equal(answer.speed, speeds):  # A propeller needs its hull.
        return answer
    return _Sample(speeds, np.asarray(getattr(answer, "total", answer)), getattr(answer, "critical_range", None))


def _find_crossings(
    speed: ArrayLike,
    installed: ArrayLike,
    target: float,
    critical_range: tuple[float, float] | None,
    impassable: float = np.inf,
) -> SpeedForPower:
    """Find where a curve of installed power crosses `target`, in W, below the speed that is `impassable`."""
    speeds, first = np.unique(speed, return_index=True)
    powers, passed = np.ravel(installed)[first], speeds < impassable
    if len(speeds) < 2:
        raise InputError("The curve has one speed, but the search for a power needs two or more. Give a range.")
    crossings = _crossings(speeds[passed], powers[passed], target)
    if powers[0] > target * (1 + 1e-12):
        finding = Finding(
            "power-below-lowest-speed",
            "A power of {power} does not reach the lowest speed searched, {lowest:speed}, which needs {needed}. "
            "Search lower speeds.",
            power=_written(target),
            lowest=float(speeds[0]),
            needed=_written(powers[0]),
        )
        return SpeedForPower(target, None, crossings, (finding,))
    if len(crossings):
        found = SpeedForPower(target, float(crossings[0]), crossings, ())
    else:
        stopped_at = impassable if impassable < np.inf else None
        why = "At {stopped_at:speed} the vessel grounds, or has no stable attitude."
        finding = Finding(
            "power-not-absorbed",
            "The speeds searched, up to {highest:speed}, cannot absorb {power}: they need at most {needed}. "
            + ("Search higher speeds." if stopped_at is None else why),
            highest=float(speeds[passed][-1]),
            power=_written(target),
            needed=_written(powers[passed].max()),
            stopped_at=stopped_at,
        )
        found = SpeedForPower(target, None, crossings, (finding,), stopped_at=stopped_at)
    return _bounded(found, speeds, powers, *critical_range) if critical_range else found


def _with_findings(found: SpeedForPower, findings: tuple[Finding, ...]) -> SpeedForPower:
    """Put the findings of a curve before those of the search along it."""
    return replace(found, warnings=findings + found.warnings)


def _written(watts: float) -> str:
    return f"{watts:,.4g} W" if watts < 1e3 else f"{watts / 1e3:,.6g} kW"


def _crossings(speeds: Floats, powers: Floats, target: float) -> Floats:
    from scipy.interpolate import PchipInterpolator  # Slow to import.
    from scipy.optimize import brentq

    # Power goes nearly as the cube of speed, so its cube root interpolates well, and never overshoots a node.
    excess = np.cbrt(powers) - np.cbrt(target)
    excess[np.abs(powers - target) <= 1e-12 * target] = 0
    roots = []
    if len(changes := np.flatnonzero(excess[:-1] * excess[1:] < 0)):
        curve = PchipInterpolator(speeds, excess)
        roots = [brentq(lambda speed: float(curve(speed)), speeds[index], speeds[index + 1]) for index in changes]
    return np.sort(np.concatenate([speeds[excess == 0], roots]))


def _bounded(found: SpeedForPower, speeds: Floats, powers: Floats, low: float, high: float) -> SpeedForPower:
    """Add bounds to the answer, if it depends on the power in the critical range, from `low` to `high` in m/s."""
    target = found.installed_power
    reached = (found.stopped_at or speeds[-1]) if found.speed is None else found.speed
    if reached <= low or speeds[0] >= high:
        return found
    # The curve may have no speed inside the range, so its ends count too.
    ends = np.interp([low, high], speeds, np.cbrt(powers)) ** 3
    peak = powers.max(where=(low < speeds) & (speeds < high), initial=ends.max())
    if reached >= high and target > _AMPLE_POWER * peak:
        return found

    if speeds[-1] >= high and ends[1] >= target:
        most: float | None = high
    else:
        most = min((speed for speed in _crossings(speeds, powers, target).tolist() if speed >= high), default=None)
    least = low if speeds[0] <= low else None
    finding = Finding(
        "power-speed-in-critical-range",
        "The speed for {power} is in doubt: the theory fails from {critical:span speed}, round the critical speed. "
        + _bounds_sentence(None if least is None else "{least:speed}", None if most is None else "{most:speed}"),
        power=_written(target),
        critical=(low, high),
        least=least,
        most=most,
    )
    return replace(found, warnings=(*found.warnings, finding), speed_bounds=(least, most))
