"""Values that a caller gives as one number, or as one for each speed or body."""

import numpy as np
from numpy.typing import ArrayLike

from michell import InputError
from michell.base import Floats, place, real_array


def one_or_each(name: str, values: ArrayLike, shape: tuple[int, ...], each: str) -> Floats:
    """Return finite values of zero or more, spread to `shape`. `each` says what that shape counts."""
    array = real_array(name, values).astype(np.float64)
    if array.ndim and array.shape != shape:
        raise InputError(f"{name} has the shape {array.shape}, but must be one number or one a {each}: {shape}.")
    refuse_unless(np.isfinite(array) & (array >= 0), name, array, "finite and zero or more")
    return np.full(shape, array)


def refuse_unless(sound: ArrayLike, name: str, values: Floats, rule: str) -> None:
    """Refuse the first of `values` that is not `sound`."""
    if not np.all(sound):
        index = tuple(np.argwhere(np.logical_not(sound))[0])
        raise InputError(f"{place(name, index)} is {values[index]:g}, but must be {rule}.")
