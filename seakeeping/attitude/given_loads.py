"""Forces that the user's own functions supply."""

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from michell import InputError
from seakeeping.attitude.solver import OutOfReachError


@dataclass(frozen=True, kw_only=True)
class Load:
    """A force at a point of the hull, and a couple.

    Attributes
    ----------
    lift, drag
        Upward and aft, N, whatever the trim. None is no drag.
    moment
        A couple besides, positive bow up, N m.
    x, z
        Where the force acts, in the hull's own axes, m.

    Examples
    --------
    >>> Load(lift=2000, x=-8).moment
    0.0
    """

    lift: float = 0.0
    drag: float | None = None
    moment: float = 0.0
    x: float = 0.0
    z: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name == "drag" and value is None:
                continue
            # An interpolator gives an array of one value, and NaN outside its table.
            number = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
            if isinstance(number, bool) or not isinstance(number, numbers.Real):
                raise InputError(f"A load's {name} is {value!r:.60}, but must be one real number.")
            vars(self)[name] = float(number)


LoadFunction: TypeAlias = Callable[[float, float, float], Load | Sequence[Load]]


def check_function(name: str, function: LoadFunction | None) -> None:
    """Refuse what is neither a function nor None."""
    if function is not None and not callable(function):
        raise InputError(f"{name} is {function!r:.60}, but must be a function of speed, sinkage and trim_deg.")


def loads_from(name: str, function: LoadFunction | None, speed: float, sinkage: float, trim: float) -> list[Load]:
    """Call a user's function, and check what it returns."""
    if function is None:
        return []
    given = function(speed, sinkage, math.degrees(trim))
    loads = list(given) if isinstance(given, Sequence) else [given]
    if not all(isinstance(load, Load) for load in loads):
        raise InputError(f"{name} returned {given!r:.60}, but must return a seakeeping.Load or a list of them.")
    if not all(math.isfinite(value or 0.0) for load in loads for value in vars(load).values()):
        raise OutOfReachError("{name} gives no finite value on the way to one", name=name)
    return loads
