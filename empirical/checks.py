"""Checks that the correlations share: errors for impossible input, and findings for input outside a method's range."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import Finding, InputError, Water
from michell.base import MAX_FROUDE, MAX_LENGTH, Floats, non_negative_number, place, positive_number, real_array

_ROUNDING = 1e-9
_MAX_ALLOWANCE = 0.01  # Several times a ship's whole friction coefficient.


def checked_size(name: str, value: float, dimensions: int = 1) -> float:
    """Return a length, an area or a volume (`dimensions` is 1, 2 or 3) as a float, or refuse it."""
    size, most = positive_number(name, value), MAX_LENGTH**dimensions
    if not 1 / most <= size <= most:
        raise InputError(f"{name} is {size:g}, but must be from {1 / most:g} to {most:g}.")
    return size


def checked_dimensions(length: float, beam: float, draft: float, volume: float) -> tuple[float, float, float, float]:
    """Return main dimensions as floats, or refuse them if no hull can have them."""
    length, beam, draft = map(checked_size, ("length", "beam", "draft"), (length, beam, draft))
    volume, box = checked_size("volume", volume, 3), length * beam * draft
    if volume > box * (1 + _ROUNDING):
        raise InputError(
            f"volume is {volume:g} m^3, but cannot be more than length x beam x draft, {box:g} m^3. "
            "Check the dimensions and their units."
        )
    return length, beam, draft, volume


def checked_froude(speeds: Floats, length: float, water: Water) -> Floats:
    """Return the Froude numbers U/√(gL) of some speeds, or refuse the speeds if one is far too high."""
    unit = math.sqrt(water.gravity * length)
    if speeds.max() > MAX_FROUDE * unit:
        raise InputError(
            Finding(
                "speed-too-high",
                "`speed` is {speed:speed}, but on a length of {length:g} m must be at most {most:speed}, "
                "a Froude number of {froude:g}. Check the units.",
                speed=float(speeds.max()),
                length=length,
                most=MAX_FROUDE * unit,
                froude=MAX_FROUDE,
            )
        )
    return speeds / unit


def checked_allowance(value: float) -> float:
    """Return a correlation allowance as a float."""
    allowance = non_negative_number("correlation_allowance", value)
    if allowance > _MAX_ALLOWANCE:
        raise InputError(
            Finding(
                "allowance-too-large",
                "`correlation_allowance` is {allowance:g}, but must be at most {most:g}. "
                "Give C_A itself, such as 0.0004, and not a thousand times that.",
                allowance=allowance,
                most=_MAX_ALLOWANCE,
            )
        )
    return allowance


def within(values: ArrayLike, limits: tuple[float, float]) -> NDArray[np.bool_]:
    """Tell which values lie between two positive limits, allowing for rounding errors."""
    array = np.asarray(values, np.float64)
    return np.asarray((array >= limits[0] * (1 - _ROUNDING)) & (array <= limits[1] * (1 + _ROUNDING)))


def range_findings(method: str, quantity: str, values: ArrayLike, limits: tuple[float, float]) -> list[Finding]:
    """Return one finding if any values of a quantity lie outside a method's range, and otherwise none."""
    outside = np.asarray(values)[~within(values, limits)]
    if not outside.size:
        return []
    least, most = limits
    below, above = outside[outside < least], outside[outside > most]
    found = "{below:span .4g} and {above:span .4g}" if below.size and above.size else "{outside:span .4g}"
    allowed = "from {least:g} to {most:g}" if math.isfinite(most) else "{least:g} or more"
    return [
        Finding(
            "outside-range",
            "{method} is outside its range: {quantity} is " + found + ", and should be " + allowed + ".",
            method=method,
            quantity=quantity,
            outside=tuple(sorted(outside.tolist())),
            below=tuple(sorted(below.tolist())),
            above=tuple(sorted(above.tolist())),
            least=least,
            most=most,
        )
    ]


def one_or_each(name: str, values: ArrayLike, shape: tuple[int, ...], each: str) -> Floats:
    """Return an array of `shape` from one number, or from one for `each` speed or body. None may be negative."""
    array = real_array(name, values).astype(np.float64)
    if array.ndim and array.shape != shape:
        raise InputError(f"{name} has the shape {array.shape}, but must be one number or one a {each}: {shape}.")
    refuse_unless(np.isfinite(array) & (array >= 0), name, array, "finite and zero or more")
    return np.full(shape, array)


def refuse_unless(is_valid: ArrayLike, name: str, values: Floats, rule: str) -> None:
    """Raise an error that names the first of `values` for which `is_valid` is false, and the `rule` that it breaks."""
    if not np.all(is_valid):
        index = tuple(np.argwhere(np.logical_not(is_valid))[0])
        raise InputError(f"{place(name, index)} is {values[index]:g}, but must be {rule}.")
