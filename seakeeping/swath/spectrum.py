"""The sea: S(ω) = 4 B D ω⁻⁵ exp(-B / ω⁴), with the variance D and the shape B that the paper's constants imply."""

import math

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, InputError
from michell.base import MAX_SEA_STATES, MAX_WAVE_HEIGHT, MAX_WIND_SPEED, Floats, place, real_array

H3_PER_SIGNIFICANT = 1.32
"""The height that 3% of the waves exceed, over the significant height."""


def wave_variance(h3: Floats) -> Floats:
    """Return D, the variance of the surface, m²."""
    return 0.143 * (h3 / 2) ** 2


def spectral_shape(h3: Floats, gravity: float) -> Floats:
    """Return B in s⁻⁴, for heights above zero. The spectrum peaks at the frequency (0.8 B)^¼."""
    return 0.177 * (2 * math.pi * gravity / (10 * h3)) ** 2


def sea_heights(h3: ArrayLike | None, significant_height: ArrayLike | None) -> Floats:
    """Return h3 for the sea states that a public call was given by either measure."""
    if h3 is not None and significant_height is None:
        return _checked("h3", h3, MAX_WAVE_HEIGHT, "m")
    if significant_height is not None and h3 is None:
        return np.asarray(H3_PER_SIGNIFICANT * _checked("significant_height", significant_height, MAX_WAVE_HEIGHT, "m"))
    raise InputError(Finding("sea-not-defined", "Give the sea by exactly one of `h3` and `significant_height`, in m."))


def wind_speeds(wind_speed: ArrayLike, heights: Floats) -> Floats:
    """Return the head wind in each sea state, m/s."""
    winds = _checked("wind_speed", wind_speed, MAX_WIND_SPEED, "m/s")
    if winds.ndim and winds.shape != heights.shape:
        raise InputError(
            f"wind_speed has the shape {winds.shape}, but must be one number, or one for each sea: {heights.shape}."
        )
    return winds + np.zeros(heights.shape)


def _checked(name: str, values: ArrayLike, most: float, unit: str) -> Floats:
    given = real_array(name, values)
    if not 0 < given.size <= MAX_SEA_STATES:
        raise InputError(f"{name} has {given.size:,} values, but a call takes from 1 to {MAX_SEA_STATES:,}.")
    array = given.astype(np.float64)
    if not (array.min() >= 0 and array.max() <= most):
        index = tuple(np.argwhere(~((array >= 0) & (array <= most)))[0])
        raise InputError(f"{place(name, index)} is {array[index]:g} {unit}, but must be from 0 to {most:g} {unit}.")
    return array
