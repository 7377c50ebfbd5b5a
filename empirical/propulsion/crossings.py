"""Where a curve of power crosses the power that is installed, and how far that answer can be believed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from michell import InputError
from michell.base import Floats, Record

Bounds: TypeAlias = tuple[float | None, float | None]

_AMPLE = 2.0  # This many times the theory's peak of power passes the critical speed, whatever the true peak.


@dataclass(frozen=True, eq=False)
class SpeedForPower(Record):
    """The speeds at which a vessel absorbs a power.

    Attributes
    ----------
    installed_power
        W.
    speed
        The speed reached from rest, m/s, or None if it is not among those searched. `warnings` then says why.
    crossings
        Every searched speed that needs just this power, ascending, m/s. Humps can make several.
    warnings
        What was also raised as `RangeWarning`.
    speed_bounds
        None, unless the answer rests on speeds at which the theory fails: near the critical speed, or in a choked
        canal. Then `speed` means little, and the true one lies between these two, m/s: the last that the theory can
        vouch for, and the most that the power gives beyond. Either is None if it is not among those searched.
    stopped_at
        None, unless a free vessel grounds or has no stable attitude before it absorbs the power. Then that speed, m/s.
    """

    installed_power: float
    speed: float | None
    crossings: Floats
    warnings: tuple[str, ...]
    speed_bounds: Bounds | None = None
    stopped_at: float | None = None


def find_crossings(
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
        finding = (
            f"A power of {_written(target)} does not reach the lowest speed searched, {speeds[0]:.4g} m/s, "
            f"which needs {_written(powers[0])}. Search lower speeds."
        )
        return SpeedForPower(target, None, crossings, (finding,))
    if len(crossings):
        found = SpeedForPower(target, float(crossings[0]), crossings, ())
    else:
        finding = (
            f"The speeds searched, up to {speeds[passed][-1]:.4g} m/s, cannot absorb {_written(target)}: "
            f"they need at most {_written(powers[passed].max())}. "
        )
        if impassable < np.inf:
            finding += f"At {impassable:.4g} m/s the vessel grounds, or has no stable attitude."
        else:
            finding += "Search higher speeds."
        found = SpeedForPower(
            target, None, crossings, (finding,), stopped_at=impassable if impassable < np.inf else None
        )
    return _bounded(found, speeds, powers, *critical_range) if critical_range else found


def with_findings(found: SpeedForPower, findings: tuple[str, ...]) -> SpeedForPower:
    """Put the findings of a curve before those of the search along it."""
    return replace(found, warnings=findings + found.warnings)


def describe_bounds(bounds: Bounds, written: Callable[[float], str] = "{:.2f} m/s".format) -> str:
    """Say what `SpeedForPower.speed_bounds` means, with each speed in m/s `written` as a caller likes."""
    least, most = (None if speed is None else written(speed) for speed in bounds)
    below = f"The vessel reaches at least {least}" if least else "The vessel may not reach the lowest speed searched"
    return f"{below}, and {most} at most." if most else f"{below}, and the speeds searched set no upper bound."


def _written(power: float) -> str:
    return f"{power:,.4g} W" if power < 1e3 else f"{power / 1e3:,.6g} kW"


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
    """Add the speeds on either side of an answer that depends on the power between `low` and `high`."""
    target = found.installed_power
    reached = (found.stopped_at or speeds[-1]) if found.speed is None else found.speed
    if reached <= low or speeds[0] >= high:
        return found
    # The curve may have no speed inside the range, so its ends count too.
    ends = np.interp([low, high], speeds, np.cbrt(powers)) ** 3
    if reached >= high and target > _AMPLE * powers.max(where=(low < speeds) & (speeds < high), initial=ends.max()):
        return found

    if speeds[-1] >= high and ends[1] >= target:
        most: float | None = high
    else:
        most = min((speed for speed in _crossings(speeds, powers, target).tolist() if speed >= high), default=None)
    bounds = low if speeds[0] <= low else None, most
    finding = (
        f"The speed for {_written(target)} is in doubt: the theory fails from {low:.4g} to {high:.4g} m/s, round "
        f"the critical speed. {describe_bounds(bounds)}"
    )
    return replace(found, warnings=(*found.warnings, finding), speed_bounds=bounds)
