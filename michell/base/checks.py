"""Checks that turn a caller's values into plain numbers and arrays, or say what is wrong.

A `name` may be a `Finding` that marks an option. It is joined to the message with ``+``, which keeps that mark.
"""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_SPEEDS, MAX_VESSEL_OFFSETS

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Complexes: TypeAlias = NDArray[np.complex128]

_TRACED = {
    "jax": "a JAX tracer, as arrays are under jit, vmap and grad",
    "torch": "a PyTorch tensor that needs a gradient, or that NumPy cannot read",
}


def finite_number(name: str, value: Any) -> float:
    """Return `value` as a finite float."""
    if type(value) is float and value - value == 0:
        return value
    try:
        if isinstance(value, str | bytes | bool | complex) or getattr(value, "ndim", False):
            raise TypeError
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(name + f" is {value!r:.60}, but must be one real number.") from None
    if not math.isfinite(number):
        raise InputError(name + f" is {number}, but must be a finite number.")
    return number


def positive_number(name: str, value: Any) -> float:
    """Return `value` as a finite float above zero."""
    if type(value) is float and 0 < value < math.inf:
        return value
    number = finite_number(name, value)
    if number <= 0:
        raise InputError(name + f" is {number:g}, but must be greater than zero.")
    return number


def non_negative_number(name: str, value: Any) -> float:
    """Return `value` as a finite float of zero or more."""
    if type(value) is float and 0 <= value < math.inf:
        return value
    number = finite_number(name, value)
    if number < 0:
        raise InputError(name + f" is {number:g}, but must be zero or more.")
    return number


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """Return `value` as an integer from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(name + f" is {value!r:.60}, but must be a whole number from {least:,} to {most:,}.")
    return int(value)


def true_or_false(name: str, value: Any) -> bool:
    """Return `value` as a bool. Text such as "no" would count as true."""
    if type(value) is not bool and not isinstance(value, np.bool_):
        raise InputError(name + f" is {value!r:.60}, but must be True or False.")
    return bool(value)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> None:
    """Refuse a `value` that is not among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(name + f" is {value!r:.60}, but must be one of {', '.join(map(repr, choices))}.")


def known_keywords(given: Iterable[str], known: Collection[str], role: str) -> None:
    """Refuse a name that `**keywords` took in but that is not `known`, and offer the one that it is close to."""
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            mend = f"Did you mean {close[0]}?" if close else f"Use one of {', '.join(known)}."
            raise InputError(f"{name!r} is not {role}. {mend}")


def real_array(name: str, values: ArrayLike) -> NDArray[Any]:
    """Return `values` as an array of real numbers, without a copy where it is one already."""
    if type(values) is np.ndarray and values.dtype.kind == "f":
        return values
    if values is None:  # NumPy would make it NaN.
        raise InputError(name + " is None, but must hold numbers.")
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise InputError(name + " has masked entries. Fill them, for example with .filled(0).")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        refuse_traced(name, values)
        raise InputError(name + " must hold numbers only, in rows of equal length.") from None
    if array.dtype.kind not in "fiu":
        raise InputError(name + f" must hold real numbers, but holds values of type {array.dtype}.")
    return array


def refuse_traced(name: str, values: Any) -> None:
    """Refuse arrays that JAX or PyTorch is transforming, whose numbers NumPy may not read."""
    for item in values if isinstance(values, list | tuple) else ():
        refuse_traced(name, item)
    packages = {kind.__module__.partition(".")[0] for kind in type(values).__mro__}
    for package in packages & _TRACED.keys():
        try:
            np.asarray(values)
        except (TypeError, RuntimeError):
            raise InputError(
                name + f" is {_TRACED[package]}. Only the function that an evaluator's to_{package}() returns can "
                f"take one, as its offsets or weights: call evaluator.to_{package}()(...) in place of evaluator(...)."
            ) from None


def frozen_copy(values: ArrayLike) -> Floats:
    """Return a read-only, C-ordered, double-precision copy."""
    array = np.array(values, np.float64, order="C")
    array.setflags(write=False)
    return array


def place(name: str, index: tuple[Any, ...]) -> str:
    """Name one element of an array, as `name[2, 3]`."""
    return f"{name}[{', '.join(str(int(number)) for number in index)}]" if index else name


def speed_array(speed: ArrayLike) -> Floats:
    """Return speeds in m/s as a new array of the shape given."""
    given = real_array("speed", speed)
    if not 0 < given.size <= MAX_SPEEDS:
        raise InputError(f"There are {given.size:,} speeds, but a call takes from 1 to {MAX_SPEEDS:,}.")
    speeds = np.array(given, np.float64, order="C")
    if not (speeds.min() >= 0 and speeds.max() < math.inf):
        index = tuple(np.argwhere(~(np.isfinite(speeds) & (speeds >= 0)))[0])
        template = "{name} is {speed:speed}, but must be finite and zero or more."
        raise InputError(Finding("invalid-speed", template, name=place("speed", index), speed=speeds.item(index)))
    return speeds


def check_vessel_size(offsets: int) -> None:
    """Refuse bodies that have too many offsets together."""
    if offsets > MAX_VESSEL_OFFSETS:
        raise InputError(
            f"The bodies have {offsets:,} offsets or more together, and a vessel's limit is {MAX_VESSEL_OFFSETS:,}. "
            "Use coarser grids: 161 stations by 41 waterlines are ample."
        )
