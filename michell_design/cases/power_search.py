"""The speed that a power reaches from rest, on a curve that may have gaps."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical import Power, SpeedForPower
from empirical.propulsion.crossings import find_crossings, with_findings
from michell import InputError
from michell.base import Floats

PowerAt: TypeAlias = Callable[[ArrayLike], Power]
Range: TypeAlias = tuple[float, float] | None

_SPEEDS, _FREE_SPEEDS, _PANEL_SPEEDS = 501, 81, 13
_LOWEST_FROUDE = 0.2  # Below it, the panels grow many and the humps small.


def search_by_thin_ship(
    power_at: PowerAt, target: float, highest: float, critical: Range, *, free: bool
) -> SpeedForPower:
    """Find the crossings on a fine curve. `critical` has the speeds between which the theory fails."""
    searched = _with_ends(np.linspace(0, highest, _FREE_SPEEDS if free else _SPEEDS), critical)
    curve = power_at(searched)
    found = find_crossings(curve.speed, curve.installed, target, critical, _first_gap(searched, curve.speed))
    # Every method is out of range near rest, which matters only if the answer lies there.
    return found if found.speed is None else with_findings(found, power_at(found.crossings).warnings)


def search_by_panels(
    power_at: PowerAt, target: float, highest: float, unit_speed: float, critical: Range, *, free: bool
) -> SpeedForPower:
    """Find the crossings on a coarse curve, solve there too, and find them again. `unit_speed` has Froude number 1."""
    lowest = min(_LOWEST_FROUDE * unit_speed, 0.6 * highest)
    searched = _with_ends(np.geomspace(lowest, highest, _PANEL_SPEEDS), critical)
    curve = power_at(searched)
    # Panels have no result at the critical speed itself, which says nothing of the vessel.
    low, high = critical or (0, 0)
    told = searched[(searched <= low) | (searched >= high)]
    impassable = _first_gap(told, curve.speed) if free else np.inf

    def crossed(more_speeds: ArrayLike = (), more_powers: ArrayLike = ()) -> SpeedForPower:
        speeds, installed = np.r_[0.0, curve.speed, more_speeds], np.r_[0.0, curve.installed, more_powers]
        return find_crossings(speeds, installed, target, critical, impassable)

    found = crossed()
    if not found.speed:
        return found
    try:
        there = power_at(found.crossings)
    except InputError as error:
        return with_findings(found, (f"The speed for the installed power is interpolated, and rough. {error}",))
    return with_findings(crossed(there.speed, there.installed), there.warnings)


def _with_ends(speeds: Floats, critical: Range) -> Floats:
    """The power at either end of the critical range decides on which side the answer lies."""
    return np.union1d(speeds, [speed for speed in critical or () if 0 < speed < speeds[-1]])


def _first_gap(searched: Floats, solved: Floats) -> float:
    """A free vessel cannot pass a speed at which it grounds, or has no stable attitude."""
    return float(searched[(searched > solved[0]) & ~np.isin(searched, solved)].min(initial=np.inf))
