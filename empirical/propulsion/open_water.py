"""A propeller's curves in open water, from a series or a table, and the advance ratio at which they meet a load."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from michell import Finding, InputError
from michell.base import Floats, PerSpeed, Record, real_array

Table: TypeAlias = tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...]]

_NODES = 513
_MOST_ROWS = 1000


@dataclass(frozen=True, eq=False)
class OpenWater(Record):
    """A propeller in uniform flow. Each field is a float for one advance ratio, and an array for many.

    Attributes
    ----------
    advance_ratio
        J = V_A / (n D).
    thrust_coefficient, torque_coefficient
        K_T = T / (ρ n² D⁴) and K_Q = Q / (ρ n² D⁵).
    efficiency
        J K_T / (2π K_Q). It is 0 beyond the advance ratio at which the thrust ends.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    advance_ratio: PerSpeed
    thrust_coefficient: PerSpeed
    torque_coefficient: PerSpeed
    efficiency: PerSpeed
    warnings: tuple[Finding, ...]


def ideal_torque(advance: Floats, thrust: Floats) -> Floats:
    """Return the K_Q at which an ideal actuator disc gives a K_T. Its efficiency is 2 / (1 + √(1 + 8 K_T / (π J²)))."""
    thrust = np.maximum(thrust, 0.0)
    return np.asarray(thrust * (advance + np.sqrt(advance**2 + 8 / math.pi * thrust)) / (4 * math.pi))


class Curves:
    """K_T and K_Q against J, from `first` to `last`, where the thrust or the table ends."""

    def __init__(
        self, thrust: Callable[[Floats], Floats], torque: Callable[[Floats], Floats], first: float, last: float
    ) -> None:
        self.thrust, self._torque, self.first, self.last = thrust, torque, first, last
        self._nodes = np.linspace(first, last, _NODES)
        self._lightness = self._lightness_at(self._nodes)

    @property
    def has_one_answer(self) -> bool:
        """Whether each load has only one advance ratio."""
        return bool((np.diff(self._lightness) > 0).all())

    @property
    def beats_ideal(self) -> bool:
        """Whether the curves, as they were given, are anywhere more efficient than an actuator disc."""
        return bool((self._torque(self._nodes) <= ideal_torque(self._nodes, self.thrust(self._nodes))).any())

    def torque(self, advance: Floats) -> Floats:
        """Return K_Q. Between the rows of a table that is nearly ideal, the interpolation alone could beat the disc."""
        torque = self._torque(advance)
        return np.where(advance <= self.last, np.maximum(torque, ideal_torque(advance, self.thrust(advance))), torque)

    def efficiency(self, advance: Floats) -> Floats:
        """Return J K_T / (2π K_Q), or 0 where there is no thrust."""
        useful = np.where(advance <= self.last, advance * np.maximum(self.thrust(advance), 0.0), 0.0)
        return np.asarray(useful / np.maximum(math.tau * self.torque(advance), 1e-200))

    def advance_for(self, lightness: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """Return the J at which J / √(J² + K_T) has some values, and whether the curves reach that far.

        That ratio is V_A / √(V_A² + T / (ρ D²)), so it is known before the revolutions are. Unlike the usual K_T / J²,
        it is finite throughout: 0 at the bollard, and 1 with no thrust.
        """
        advance = wanted = np.interp(lightness, self._lightness, self._nodes)
        for _ in range(3):  # Each pass takes out the error of the interpolation, and gains about three digits.
            reached = np.interp(self._lightness_at(advance), self._lightness, self._nodes)
            advance = np.clip(advance + wanted - reached, self.first, self.last)
        return advance, (lightness >= self._lightness[0] - 1e-12) & (lightness <= self._lightness[-1] + 1e-12)

    def _lightness_at(self, advance: Floats) -> Floats:
        return np.asarray(advance / np.sqrt(advance**2 + np.maximum(self.thrust(advance), 0.0)))


def series_curves(thrust: Floats, torque: Floats) -> Curves | None:
    """Return the curves of two cubics, or None if no propeller can have them."""
    roots = np.roots(thrust)
    ends = roots.real[(roots.imag == 0) & (roots.real > 0)]
    if thrust[-1] <= 0 or not len(ends):
        return None
    curves = Curves(np.poly1d(thrust), np.poly1d(torque), 0.0, ends.min())
    return curves if curves.has_one_answer and not curves.beats_ideal else None


def checked_table(table: Any) -> Table:
    """Return an open-water table as three tuples, or refuse it."""
    is_three = isinstance(table, tuple | list | np.ndarray) and np.iterable(table) and len(table) == 3
    columns = [real_array("table", column) for column in table] if is_three else []
    if len({column.shape for column in columns}) != 1 or columns[0].ndim != 1 or not 2 <= len(columns[0]) <= _MOST_ROWS:
        raise InputError(
            "The open-water table must be three lists of one length: the advance ratios, K_T and K_Q. "
            f"It takes 2 to {_MOST_ROWS:,} advance ratios."
        )
    advance, thrust, torque = numbers = np.array(columns, np.float64)
    if not (np.abs(numbers) < 100).all() or advance[0] < 0 or (np.diff(advance) < 1e-6).any() or thrust[0] <= 0:
        raise InputError(
            "The open-water table must have finite numbers below 100, advance ratios that rise from zero or more, "
            "and a first K_T above zero."
        )
    if torque[0] > thrust[0]:
        raise InputError(f"The open-water table begins with K_Q = {torque[0]:g}, above its K_T. Give K_Q, not 10 K_Q.")
    for row in np.flatnonzero((thrust > 0) & (torque < ideal_torque(advance, thrust))):
        raise InputError(
            f"At J = {advance[row]:g} the open-water table is more efficient than an ideal actuator disc, "
            "which no open propeller is. Check its K_T and K_Q."
        )
    return tuple(advance.tolist()), tuple(thrust.tolist()), tuple(torque.tolist())


def table_curves(table: Table) -> Curves:
    """Interpolate a checked table, without overshoot."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    advance = table[0]
    thrust, torque = (PchipInterpolator(advance, column) for column in table[1:])
    curves = Curves(thrust, torque, advance[0], float(np.nanmin([advance[-1], *thrust.roots(extrapolate=False)])))
    if not curves.has_one_answer:
        raise InputError("In the open-water table, K_T / J^2 must fall as J rises. Check its K_T.")
    return curves
