"""Functions of a float or an array. A float stays a plain one, with which arithmetic is ten times quicker."""

import math
from types import ModuleType

import numpy as np

from michell.base.records import PerSpeed


def at_most(values: PerSpeed, limit: PerSpeed) -> PerSpeed:
    """Return the lesser of each value and its limit."""
    return (limit if values > limit else values) if type(values) is float else np.minimum(values, limit)


def at_least(values: PerSpeed, limit: PerSpeed) -> PerSpeed:
    """Return the greater of each value and its limit."""
    return (limit if values < limit else values) if type(values) is float else np.maximum(values, limit)


def cosine_and_sine(degrees: PerSpeed) -> tuple[PerSpeed, PerSpeed]:
    """Return those of an angle in degrees. At a right angle or a straight one, the zero is exact."""
    from scipy.special import cosdg, sindg  # Slow to import.

    return cosdg(degrees), sindg(degrees)


def functions_for(values: PerSpeed) -> ModuleType:
    """Return `math` for a float and NumPy for an array. Both have tan, cos, sin, radians and degrees."""
    return np if isinstance(values, np.ndarray) else math


def log10(values: PerSpeed) -> PerSpeed:
    """Return the common logarithm."""
    return math.log10(values) if type(values) is float else np.log10(values)
