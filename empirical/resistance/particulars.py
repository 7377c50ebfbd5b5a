"""Checks of a ship that is given by a few numbers: what cannot be, and what lies outside a correlation's range."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import InputError, Water
from michell.base import MAX_FROUDE, MAX_LENGTH, Floats, non_negative_number, positive_number

_ROUNDING = 1e-9
_MAX_ALLOWANCE = 0.01  # Several times a ship's whole friction.


def checked_size(name: str, value: float, dimensions: int = 1) -> float:
    """Return a length, an area or a volume as a float."""
    size, most = positive_number(name, value), MAX_LENGTH**dimensions
    if not 1 / most <= size <= most:
        raise InputError(f"{name} is {size:g}, but must be from {1 / most:g} to {most:g}.")
    return size


def checked_dimensions(length: float, beam: float, draft: float, volume: float) -> tuple[float, float, float, float]:
    """Return main dimensions as floats, if a hull can have them."""
    length, beam, draft = map(checked_size, ("length", "beam", "draft"), (length, beam, draft))
    volume, box = checked_size("volume", volume, 3), length * beam * draft
    if volume > box * (1 + _ROUNDING):
        raise InputError(
            f"volume is {volume:g} m^3, but cannot be more than length x beam x draft, {box:g} m^3. "
            "Check the dimensions and their units."
        )
    return length, beam, draft, volume


def checked_froude(speeds: Floats, length: float, water: Water) -> Floats:
    """Return the Froude numbers of speeds on a length."""
    unit = math.sqrt(water.gravity * length)
    if speeds.max() > MAX_FROUDE * unit:
        raise InputError(
            f"speed is {speeds.max():g} m/s, but on a length of {length:g} m must be at most {MAX_FROUDE * unit:g}, "
            f"a Froude number of {MAX_FROUDE:g}. Check the units."
        )
    return speeds / unit


def checked_allowance(value: float) -> float:
    """Return a correlation allowance as a float."""
    allowance = non_negative_number("correlation_allowance", value)
    if allowance > _MAX_ALLOWANCE:
        raise InputError(
            f"correlation_allowance is {allowance:g}, but must be at most {_MAX_ALLOWANCE:g}. "
            "Give C_A itself, such as 0.0004, and not a thousand times that."
        )
    return allowance


def within(values: ArrayLike, limits: tuple[float, float]) -> NDArray[np.bool_]:
    """Tell which values lie between two positive limits, but for rounding."""
    array = np.asarray(values, np.float64)
    return np.asarray((array >= limits[0] * (1 - _ROUNDING)) & (array <= limits[1] * (1 + _ROUNDING)))


def range_findings(method: str, quantity: str, values: ArrayLike, limits: tuple[float, float]) -> list[str]:
    """Return one finding if any of the values lie outside a method's range, and otherwise none."""
    outside = np.asarray(values)[~within(values, limits)]
    if not outside.size:
        return []
    least, most = limits
    sides = (side for side in (outside[outside < least], outside[outside > most]) if side.size)
    spans = (" to ".join(dict.fromkeys(f"{end:.4g}" for end in (side.min(), side.max()))) for side in sides)
    allowed = f"from {least:g} to {most:g}" if math.isfinite(most) else f"{least:g} or more"
    return [f"{method} is outside its range: {quantity} is {' and '.join(spans)}, and should be {allowed}."]
