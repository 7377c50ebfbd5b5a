"""The columns of speed with which a table opens."""

from michell.base import Floats
from michell_design.output.columns import Column
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit

_HEADINGS = {"knots": ("Speed", "knots"), "speed": ("Speed", "m/s"), "froude": ("Froude", "number")}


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
