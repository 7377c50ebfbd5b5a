"""The wash at some distances from the track, and against speed."""

import math
from collections.abc import Sequence

import numpy as np

from michell import KNOT, Wash, WashCurve
from michell_design.jobs.wash.study import WashStudy
from michell_design.output.columns import Column, as_text, decimals_for
from michell_design.output.speed_units import speed_unit, with_froude

WASH_CAPTION = "The highest wave and the leading wave, from crest to trough, on the worse side of the track."
_SHOWN = ("height", "period", "energy", "leading_height", "leading_period", "drawdown")


def wash_columns(washes: Sequence[Wash]) -> list[Column]:
    """Return columns with a row for each distance."""
    height, period, *rest = _wave_columns({name: [getattr(wash, name) for wash in washes] for name in _SHOWN})
    return [
        Column("Distance", "m", [abs(wash.y) for wash in washes], "g"),
        height,
        period,
        Column("Highest crest", "m", [wash.crest for wash in washes], height.specification),
        Column("Lowest trough", "m", [wash.trough for wash in washes], height.specification),
        *rest,
    ]


def curve_rows(study: WashStudy, index: int) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings and a row for each speed, at the distance that has this index."""
    curve = study.curve
    speeds = with_froude(speed_unit(study.case), curve.speed, curve.froude)
    headings, rows = as_text([*speeds, *_wave_columns({name: getattr(curve, name)[:, index] for name in _SHOWN})])
    marks = ["yes" if reliable else "NO" for reliable in curve.reliable[:, index]]
    return [*headings, "Reliable\n"], [(*row, mark) for row, mark in zip(rows, marks, strict=True)]


def csv_columns(curve: WashCurve) -> dict[str, list[float]]:
    """Return columns with a row for each speed and distance."""
    speed = curve.speed[:, None]
    columns = {"speed": speed, "knots": speed / KNOT, "froude": curve.froude[:, None], "distance": curve.distance}
    columns |= {name: getattr(curve, name) for name in (*_SHOWN, "crest", "trough")}
    columns["reliable"] = curve.reliable.astype(int)
    return {name: np.broadcast_to(values, curve.height.shape).ravel().tolist() for name, values in columns.items()}


def describe_speeds_under(study: WashStudy) -> list[str]:
    """Say for each distance at which speeds the wash keeps under the limit, if a limit was given."""
    unit, sentences = speed_unit(study.case), []
    for ranges, distance in zip(study.speeds_under, study.curve.distance, strict=False):
        speeds = ", ".join(unit.text(*dict.fromkeys(each), between=" to ") for each in ranges) or "none of these speeds"
        sentences.append(f"Under {study.max_height:g} m at {distance:g} m from the track: {speeds}.")
    if sentences and not study.curve.reliable.all():
        sentences.append("Speeds that are not reliable do not count.")
    return sentences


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
