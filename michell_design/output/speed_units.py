"""The unit in which speeds were asked for, so that tables, pictures and sentences can answer in it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from michell import KNOT
from michell.base import Floats
from michell_design.cases import Keys
from michell_design.cases.case import Case, keys_of
from michell_design.cases.conditions import speed_scale
from michell_design.output.columns import Column

_HEADINGS = {"knots": ("Speed", "knots"), "speed": ("Speed", "m/s"), "froude": ("Froude", "number")}


class SpeedUnit(NamedTuple):
    """Knots, m/s or the Froude number: its key under ``[speeds]``, and its size in m/s."""

    key: str
    size: float

    @property
    def label(self) -> str:
        """What an axis is called."""
        return {"knots": "Speed, knots", "speed": "Speed, m/s", "froude": "Froude number"}[self.key]

    def beside_froude(self, speed: float, froude: float) -> str:
        """Write a speed as it was asked for, and then its Froude number, or knots if it is that already."""
        other = KNOTS.text(speed) if self.key == "froude" else f"Froude number {froude:.3g}"
        return f"{self.text(speed)} ({other})"

    def of(self, speeds: ArrayLike) -> Floats:
        """Return speeds in m/s as numbers in this unit."""
        return np.asarray(np.divide(speeds, self.size))

    def text(self, *speeds: float, between: str = " and ") -> str:
        """Write speeds in m/s for running text, as in "12.5 knots" or "Froude number 0.35"."""
        numbers = between.join(f"{speed / self.size:.{3 if self.key == 'froude' else 4}g}" for speed in speeds)
        return self.named(numbers)

    def named(self, numbers: str) -> str:
        """Add the unit's name to numbers that are already written in it."""
        return {"knots": "{} knots", "speed": "{} m/s", "froude": "Froude number {}"}[self.key].format(numbers)


KNOTS, METRES_A_SECOND = SpeedUnit("knots", KNOT), SpeedUnit("speed", 1.0)


def speed_unit(case: Case, speeds: Keys | None = None) -> SpeedUnit:
    """Return the unit of a table of `speeds`, or else of the case's own. Where none was named, it is knots."""
    key = next(iter(speeds or keys_of(case).get("speeds") or ()), "knots")
    return SpeedUnit(key, speed_scale(key, case.vessel, case.water))


def speed_column(unit: SpeedUnit, speeds: Floats) -> Column:
    """Return speeds in m/s as a column in a unit."""
    return Column(*_HEADINGS[unit.key], unit.of(speeds).tolist(), ".2f" if unit.key == "knots" else ".3f")


def with_froude(unit: SpeedUnit, speeds: Floats, froude: Floats) -> list[Column]:
    """Return the speeds as they were asked for, and then their Froude numbers, or knots if they are that already."""
    if unit.key == "froude":
        return [speed_column(unit, speeds), speed_column(KNOTS, speeds)]
    return [speed_column(unit, speeds), Column(*_HEADINGS["froude"], froude.tolist(), ".3f")]


def with_other_unit(unit: SpeedUnit, speeds: Floats) -> list[Column]:
    """Return the speeds as they were asked for, and then in m/s, or in knots if they are that already."""
    return [speed_column(unit, speeds), speed_column(KNOTS if unit.key == "speed" else METRES_A_SECOND, speeds)]
