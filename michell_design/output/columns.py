"""Columns of numbers, and the units and decimals that suit them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from empirical.methods import FlowMethod
    from michell.base import Floats


class Column(NamedTuple):
    """One column of a table, with the format specification of its numbers."""

    heading: str
    unit: str
    values: Sequence[float]
    specification: str


def decimals_for(largest: float) -> int:
    """Return the number of decimals that gives the largest value of a column five figures."""
    return min(max(4 - math.floor(math.log10(largest or 1.0)), 0), 9)


def unit_for(largest: float, unit: str) -> tuple[str, float]:
    """Return a unit and its size in SI. A prefix waits for five figures, so that the smaller values still read well."""
    if 0 < largest < 0.1:
        return f"m{unit}", 1e-3
    return (f"M{unit}", 1e6) if largest >= 1e7 else (f"k{unit}", 1e3) if largest >= 1e4 else (unit, 1.0)


def alike(quantities: Mapping[str, Floats], si_unit: str) -> list[Column]:
    """Return columns with one unit and one number of decimals, which give their largest value five figures."""
    largest = max(float(values.max(where=values > 0, initial=0)) for values in quantities.values())
    unit, size = unit_for(largest, si_unit)
    specification = f".{decimals_for(largest / size)}f"
    return [Column(name, unit, (values / size).tolist(), specification) for name, values in quantities.items()]


def as_text(columns: Sequence[Column]) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings, each with its unit on a second line, and the rows. A missing value, NaN, is a dash."""
    cells = (
        ["-" if math.isnan(value) else format(value, column.specification) for value in column.values]
        for column in columns
    )
    return [f"{column.heading}\n{column.unit}" for column in columns], list(zip(*cells, strict=True))


def coverage_sentence(method: FlowMethod) -> str:
    """Say what share of the towing tests a method's band holds, after a space. An untested method says nothing."""
    share = method.band.coverage
    return f" Such a band holds {share:.0%} of the towing-test points that were left out of the fit." if share else ""
