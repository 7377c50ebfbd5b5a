"""Ranking the designs of a sweep's table at each speed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import InputError
from michell.base import Floats, finite_number, one_of, real_array
from michell_design.jobs.sweep.table import EXTRAS, IN_A_SEA, QUANTITIES, SweepTable
from michell_design.output.speed_units import SpeedUnit

Limits: TypeAlias = Mapping[str, tuple[float | None, float | None]]
Indices: TypeAlias = NDArray[np.intp]

BEST_FEW = 3
_SPEED_KEYS = ("knots", "speed", "froude")
_NEAR = 0.01  # A speed that is asked for may be off by this share, as a printed one is.


class Level(NamedTuple):
    """The rows at one speed, and the best of them in order. Where each design has its own speed, none is best."""

    speed: float | None
    rows: Indices
    best: Indices


@dataclass(frozen=True, eq=False)
class Ranking:
    """The rows of a table, grouped by speed and ranked by a quantity.

    Attributes
    ----------
    variables
        The swept paths that tell designs apart.
    unit
        The unit of the levels' speeds. Its key names their column, and its size is 1, since they need no converting.
    failed, allowed
        For each row: whether it has no result, and whether it has one within the limits.
    """

    table: SweepTable
    quantity: str
    limits: Limits
    variables: tuple[str, ...]
    unit: SpeedUnit
    levels: tuple[Level, ...]
    failed: NDArray[np.bool_]
    allowed: NDArray[np.bool_]


def rank(
    table: SweepTable,
    quantity: str = "total",
    limits: Limits | None = None,
    at: ArrayLike | None = None,
    speed_key: str | None = None,
) -> Ranking:
    """Find the designs with the least of a quantity, within limits, at each speed or `at` some."""
    one_of("quantity", quantity, tuple(QUANTITIES))
    failed = np.isnan(table["total"])
    if failed.all():
        raise InputError("No design in the table has a result. See its column 'error', or run the sweep further.")
    values = _numbers(table, quantity)
    allowed = ~failed & np.isfinite(values) & _within(table, {} if limits is None else limits)
    unit = SpeedUnit(speed_key or _speed_key(table, ~failed), 1.0)
    varied = tuple(path for path in table.paths if (table[path] != table[path][0]).any())
    variables = tuple(path for path in varied if not path.startswith("speeds."))

    solved = np.flatnonzero(~failed)
    speeds = _rounded(table[unit.key][solved])
    distinct, counts = np.unique(speeds, return_counts=True)
    if not variables or (variables != varied and counts.max() == 1):
        if at is not None:
            raise InputError("No two designs of this table share a speed, so there is none to choose.")
        levels = [Level(None, solved, solved[:0])]
        variables = (unit.key, *variables)
    else:
        groups = np.split(solved[np.argsort(speeds, kind="stable")], np.cumsum(counts)[:-1])
        levels = []
        for index in range(len(distinct)) if at is None else _nearest(distinct, at, unit):
            fit = groups[index][allowed[groups[index]]]
            best = fit[np.argsort(values[fit], kind="stable")[:BEST_FEW]]
            levels.append(Level(float(distinct[index]), groups[index], best))
    return Ranking(table, quantity, limits or {}, variables, unit, tuple(levels), failed, allowed)


def is_numeric(column: NDArray[Any]) -> bool:
    """Tell numbers from text, and from true and false."""
    return column.dtype.kind in "fi"


def _numbers(table: SweepTable, name: str) -> Floats:
    usable = [key for key, column in table.columns.items() if is_numeric(column)]
    if name in IN_A_SEA and name not in usable:
        raise InputError(f"The table has no column {name}. Only a sweep with a seaway under [sweep] has one.")
    if name in EXTRAS and name not in usable:
        raise InputError(f"The table has no column {name}. Add it to columns under [sweep], and sweep again.")
    if name not in usable:
        raise InputError(f"The table has no column of numbers called {name!r:.60}. It has {', '.join(usable)}.")
    if np.isnan(table[name]).all():
        raise InputError(f"The column {name} is empty. The engines' power needs a propulsive efficiency in the case.")
    return table[name]


def _within(table: SweepTable, limits: Limits) -> NDArray[np.bool_]:
    if not isinstance(limits, Mapping) or not all(isinstance(e, Sequence) and len(e) == 2 for e in limits.values()):
        raise InputError(f"limits is {limits!r:.60}, but must give the least and most, as in {{'beam': (None, 30)}}.")
    inside = np.ones(len(table["design"]), dtype=bool)
    for name, ends in limits.items():
        values = _numbers(table, name)
        for sign, end in zip((-1, 1), ends, strict=True):
            if end is not None:
                # A beam of 30.000000000000004 m meets a limit of 30.
                inside &= sign * (values - finite_number(f"The limit on {name}", end)) <= 1e-9 * abs(end)
    return inside


def _speed_key(table: SweepTable, solved: NDArray[np.bool_]) -> str:
    """Infer the unit in which the sweep's speeds were given, which a table does not state.

    It is the unit in which the table has the fewest different speeds, and then the one with the fewest digits.
    """
    if swept := [key for key in _SPEED_KEYS for path in table.paths if path.split(".")[:2] == ["speeds", key]]:
        return swept[0]

    def speeds_and_digits(key: str) -> tuple[int, int]:
        distinct = np.unique(_rounded(table[key][solved]))
        return len(distinct), sum(len(f"{end:.8g}".replace(".", "").strip("0")) for end in distinct[[0, -1]])

    return min(_SPEED_KEYS, key=speeds_and_digits)


def _rounded(speeds: Floats) -> Floats:
    return np.round(speeds, 9)


def _nearest(speeds: Floats, at: ArrayLike, unit: SpeedUnit) -> list[int]:
    indices = set()
    for wanted in real_array("at", at).ravel().tolist() or [np.nan]:
        index = int(np.abs(speeds - wanted).argmin())
        if not abs(speeds[index] - wanted) <= _NEAR * speeds[index]:
            held = (
                unit.text(*speeds, between=", ") if len(speeds) <= 20 else unit.text(*speeds[[0, -1]], between=" to ")
            )
            raise InputError(f"The table has no results at {unit.text(wanted)}. Choose from {held}.")
        indices.add(index)
    return sorted(indices)
