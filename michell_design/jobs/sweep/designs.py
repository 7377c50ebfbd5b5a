"""The values of each design, in an order that is the same on every machine."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from michell import InputError
from michell.base import MAX_DESIGNS
from michell_design.cases.schema.sweep import Interval, Sweep, Values

Design: TypeAlias = tuple[Any, ...]
"""One value for each swept path."""

_BITS = 30
_BLOCK = 1024


def count_designs(sweep: Sweep) -> int:
    """Return the number of designs, and refuse a grid of too many."""
    sizes = [values.count or 1 if isinstance(values, Interval) else len(values) for values in sweep.values.values()]
    count = sweep.samples or math.prod(sizes)
    if count > MAX_DESIGNS:
        raise InputError(
            f"The grid has {count:,} designs, and the limit is {MAX_DESIGNS:,}. "
            "Use fewer values, or give samples under [sweep] for a Sobol sample."
        )
    return count


def designs(sweep: Sweep) -> Iterator[Design]:
    """Return the designs one by one. In a grid, the last path varies fastest."""
    axes = [_axis(values) for values in sweep.values.values()]
    if sweep.samples is None:
        return itertools.product(*(axis for axis in axes if not isinstance(axis, Interval)))
    points = itertools.islice(_sobol_points(len(axes), sweep.seed or 0), sweep.samples)
    return (tuple(map(_value_at, axes, point)) for point in points)


def spread(values: Values) -> list[Any]:
    """Return a few of a path's values, from all over its range."""
    axis = _axis(values)
    return [_value_at(axis, share / 16) for share in range(16)]


def _axis(values: Values) -> Sequence[Any] | Interval:
    if not isinstance(values, Interval) or values.count is None:
        return values
    steps = [_between(values, index / (values.count - 1)) for index in range(values.count)]
    # Keys such as stations take only whole numbers.
    return [int(step) for step in steps] if all(step.is_integer() and abs(step) < 1e15 for step in steps) else steps


def _value_at(axis: Sequence[Any] | Interval, share: float) -> Any:
    return _between(axis, share) if isinstance(axis, Interval) else axis[int(share * len(axis))]


def _between(interval: Interval, share: float) -> float:
    # Rounded, so that a table can be searched for 0.3 or 0, and not 0.30000000000000004 or 1e-17.
    size = max(abs(interval.start), abs(interval.stop)) or 1.0
    value = interval.start * (1 - share) + interval.stop * share
    return round(value, 13 - math.floor(math.log10(size))) + 0.0


def _sobol_points(dimensions: int, seed: int) -> Iterator[list[float]]:
    """Yield Sobol's points with a digital shift, which keeps their balance.

    scipy's own scrambling would tie a seed's designs to one release's random numbers.
    """
    from scipy.stats import qmc

    digests = [hashlib.sha256(f"{seed},{axis}".encode()).digest() for axis in range(dimensions)]
    shifts = np.array([int.from_bytes(digest) % 2**_BITS for digest in digests])
    sequence = qmc.Sobol(dimensions, scramble=False, bits=_BITS)
    while True:
        digits = (sequence.random(_BLOCK) * 2**_BITS).astype(np.int64)
        yield from ((digits ^ shifts) / 2**_BITS).tolist()
