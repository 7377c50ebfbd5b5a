"""The wash at some distances from the track, and against speed."""

import math
from collections.abc import Sequence

from michell import Wash, WashCurve
from michell_design.output.columns import Column, decimals_for
from michell_design.output.speed_columns import with_froude
from michell_design.output.speed_units import SpeedUnit

WASH_CAPTION = "The highest wave and the leading wave, from crest to trough, on the worse side of the track."
_SHOWN = ("height", "period", "energy", "leading_height", "leading_period", "drawdown")


def wash_columns(washes: Sequence[Wash]) -> list[Column]:
    """Return a row for each distance."""
    height, period, *rest = _wave_columns({name: [getattr(wash, name) for wash in washes] for name in _SHOWN})
    return [
        Column("Distance", "m", [abs(wash.y) for wash in washes], "g"),
        height,
        period,
        Column("Highest crest", "m", [wash.crest for wash in washes], height.specification),
        Column("Lowest trough", "m", [wash.trough for wash in washes], height.specification),
        *rest,
    ]


def curve_columns(curve: WashCurve, column: int, unit: SpeedUnit) -> list[Column]:
    """Return a row for each speed, at one of a curve's distances."""
    return [
        *with_froude(unit, curve.speed, curve.froude),
        *_wave_columns({name: getattr(curve, name)[:, column] for name in _SHOWN}),
    ]


def describe_ranges(ranges: Sequence[tuple[float, float]], height: float, distance: float, unit: SpeedUnit) -> str:
    """Say which speeds keep under a height."""
    speeds = ", ".join(unit.text(*dict.fromkeys(each), between=" to ") for each in ranges) or "none of these speeds"
    return f"Under {height:g} m at {distance:g} m from the track: {speeds}."


def _wave_columns(values: dict[str, Sequence[float]]) -> list[Column]:
    metres = f"z.{max(decimals_for(max(values['height'])) - 2, 3)}f"
    leading_periods = [period or math.nan for period in values["leading_period"]]
    return [
        Column("Wave height", "m", values["height"], metres),
        Column("Period", "s", values["period"], ".2f"),
        Column("Energy", "J/m", values["energy"], f",.{decimals_for(max(values['energy']))}f"),
        Column("Leading wave", "m", values["leading_height"], metres),
        Column("Its period", "s", leading_periods, ".1f"),
        Column("Drawdown", "m", values["drawdown"], metres),
    ]
