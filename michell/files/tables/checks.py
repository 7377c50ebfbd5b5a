"""Checks of a table for typing errors, a missing bottom, empty lines, and lines that lie too far apart."""

import dataclasses
import math

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.contents import Findings, Offsets
from michell.files.offsets.options import ReadOptions
from michell.files.tables.table import Table

# The greatest error of wave resistance from Fn 0.3 to 0.5, by the number of steps along the wet hull and up it. Each
# is about the median of 30 analytic hulls and 8 towed ones, cut to a table and read back.
_ERROR_ALONG: dict[float, float] = {2: 0.5, 3: 0.38, 4: 0.15, 6: 0.14, 8: 0.1, 10: 0.05, 20: 0.01}
_ERROR_UP = {1: 0.58, 1.5: 0.3, 2: 0.18, 2.5: 0.1, 3: 0.06, 5: 0.01}
_UNCERTAIN = 0.12

# With fewer stations, a correct offset can stand far from its neighbours.
_FEWEST_FOR_TYPOS = 9
# These two are multiples of the greatest half-breadth that a neighbouring cell confirms.
_IMPOSSIBLE = 2.5
_SUSPECT = 0.1
_MOST_TYPOS = 5


def with_bottom(offsets: Offsets, findings: Findings) -> Offsets:
    """Extend the sections down to the baseline, if the table's lowest waterline is at most one step above it."""
    z, y = offsets.heights, offsets.half_breadths
    if not (0 < z[0] <= np.ptp(z) and y[:, 0].max() > 0.05 * y.max()):
        return offsets
    if z[0] > (z[1] - z[0]) * (1 + 1e-9):
        findings.warn(
            "bottom-cut-off",
            "The bottom is not in the table, whose lowest waterline is at z = {z:g} m. The hull was cut off flat "
            "there. Add the waterlines below it, if it has any.",
            z=z[0],
        )
        return offsets
    curves = np.polynomial.polynomial.polyfit(z[:3] / z[1], y[:, :3].T, min(len(z), 3) - 1)
    if z[0] > 0.01 * np.ptp(z):
        findings.warn(
            "bottom-extrapolated",
            "The bottom is not in the table, whose lowest waterline is at z = {z:g} m. The sections were continued "
            "down to z = 0. Add the half-breadths there.",
            z=z[0],
        )
    bottom = np.clip(curves[0], 0, y[:, 0])
    return dataclasses.replace(offsets, heights=np.r_[0.0, z], half_breadths=np.column_stack([bottom, y]))


def check_for_empty_lines(offsets: Offsets, findings: Findings) -> None:
    """Report one or two stations or waterlines that are empty, between others that are not."""
    y = offsets.half_breadths
    for name, axis, lines in (("station at x", offsets.stations, y), ("waterline at z", offsets.heights, y.T)):
        occupied = np.flatnonzero(lines.any(axis=1))
        for gap in np.flatnonzero(np.isin(np.diff(occupied), (2, 3)))[:3]:
            if np.minimum(lines[occupied[gap]], lines[occupied[gap + 1]]).max() > 0.1 * y.max():
                findings.warn(
                    "empty-grid-line",
                    "The {line} = {position:g} m is empty, with hull on both sides, and cuts the hull in two. "
                    "Fill it in, or remove it.",
                    line=name,
                    position=axis[occupied[gap] + 1],
                )


def check_tops(offsets: Offsets, options: ReadOptions, findings: Findings) -> None:
    """Warn of a section that stops under water at its broadest. A pontoon's section would narrow before it closes."""
    z, y = offsets.heights, offsets.half_breadths
    last = len(z) - 1 - np.argmax(y[:, ::-1] > 0, axis=1)
    broad = y[np.arange(len(y)), last] >= np.maximum(0.99 * y.max(axis=1), 0.5 * y.max())
    stops = np.flatnonzero(broad & (last < len(z) - 1) & (z[last] < _rough_level(offsets, options) - 1e-9 * np.ptp(z)))
    if len(stops) and options.get("kind") != "pontoon":
        findings.warn(
            "section-ends-under-water",
            "The waterline at z = {z:g} m is empty at x = {x:g} m, where the hull below is at its broadest, so it "
            "closes in under water. Fill in its half-breadths.",
            z=z[last[stops[0]] + 1],
            x=offsets.stations[stops[0]],
        )


def check_coarseness(offsets: Offsets, options: ReadOptions, findings: Findings) -> None:
    """Warn of a table with so few stations or waterlines under water that its wave resistance is uncertain."""
    z, y = offsets.heights, offsets.half_breadths
    bottom = _lowest(offsets)
    top = float(np.interp(_rough_level(offsets, options), z, np.arange(len(z))))
    wet = y[:, bottom : int(np.ceil(top)) + 1]
    if top <= bottom or not wet.any():
        return
    occupied = np.flatnonzero(wet.any(axis=1))
    along = min(occupied[-1] + 1, len(y) - 1) - max(occupied[0] - 1, 0)
    # A prism needs no more stations, and a wall side no more waterlines.
    errors = [
        np.interp(steps, list(table), list(table.values())) if np.ptp(wet, axis=axis).any() else 0.0
        for axis, (steps, table) in enumerate([(along, _ERROR_ALONG), (top - bottom, _ERROR_UP)])
    ]
    if (error := math.hypot(*errors)) > _UNCERTAIN:
        findings.warn(
            "coarse-table",
            "The table has only {stations} stations and {waterlines} waterlines on the wet hull. Unless the hull is "
            "straight between them, its wave resistance is uncertain: typically by {percent} % at Froude numbers of "
            "0.3 to 0.5, and by several times that for some hulls or at lower speeds. Add {lines}, or use a mesh.",
            stations=int(along) + 1,
            waterlines=int(top + 1e-9) - bottom + 1,
            percent=5 * round(20 * error),
            lines="stations" if errors[0] > errors[1] else "waterlines",
        )


def check_straight_curves(straight: Offsets, fair: Offsets, options: ReadOptions, findings: Findings) -> None:
    """Warn if straight lines between the stations and fair curves through them differ in volume by over 2 %."""
    level = _rough_level(straight, options)
    less, more = (np.interp(level, offsets.heights, _volumes(offsets)) for offsets in (straight, fair))
    if less and abs(change := more / less - 1) > 0.02:
        findings.warn(
            "straight-chines",
            "The keel, chines and sheer were drawn straight from station to station. As fair curves they would "
            "change the volume by {percent:+.0f} %. Give `fair` to choose.",
            percent=100 * change,
        )


def _volumes(offsets: Offsets) -> Floats:
    """Return the displaced volume up to each waterline."""
    areas = np.diff(offsets.stations) @ (offsets.half_breadths[1:] + offsets.half_breadths[:-1])
    return np.concatenate([[0], np.cumsum(np.diff(offsets.heights) * (areas[1:] + areas[:-1]) / 2)])


def _lowest(offsets: Offsets) -> int:
    """Return the index of the waterline at which the hull begins."""
    return max(int(np.argmax(offsets.half_breadths.any(axis=0))) - 1, 0)


def _rough_level(offsets: Offsets, options: ReadOptions) -> float:
    """Estimate the height of the water from the options, before the hull is floated."""
    z = offsets.heights
    if draft := options.get("draft"):
        return float(z[_lowest(offsets)] + draft)
    if volume := options.get("volume"):
        return float(np.interp(volume, _volumes(offsets), z))
    return next(level for level in (options.get("waterline"), offsets.waterline, z[-1]) if level is not None)


def check_for_typos(table: Table, findings: Findings) -> None:
    """Compare each cell with its neighbours. Refuse an impossible one, and warn of an unlikely one. Change none."""
    y = table.filled
    padded = np.pad(y, 1, mode="reflect")
    around = np.stack([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]])
    holes = np.isnan(table.breadths) & (around.min(axis=0) > 0)
    for station, line in np.argwhere(holes[1:-1, 1:-1]) + 1:
        raise InputError(f"{table.place(station, line)} is blank, with hull all round it. Fill in the half-breadth.")
    greatest = np.minimum(y, around.max(axis=0)).max()
    if len(y) < _FEWEST_FOR_TYPOS or greatest == 0:
        return

    def described(station: int, line: int) -> Finding:
        near = around[:, station, line]
        return Finding(
            "probable-typo",
            "{place}: {value:g} is probably a typo, since the offsets next to it run from {least:g} to {most:g}.",
            place=table.place(station, line),
            value=y[station, line],
            least=near.min(),
            most=near.max(),
        )

    written = table.places[..., 0] > 0
    for station, line in np.argwhere(written & (y > _IMPOSSIBLE * greatest)):
        raise InputError(described(station, line) + " Correct it in the file.")
    # A section widens upwards, so a slip shows along the waterline even where it hides in the section.
    peak = (y - around[:2].max(axis=0) > _SUSPECT * greatest) & (y > around[2:].max(axis=0))
    pit = (around[:2].min(axis=0) - y > _SUSPECT * greatest) & (y < around[2:].min(axis=0))
    pit[:, 0] = (around[:2, :, 0].min(axis=0) - y[:, 0]) > 3 * _SUSPECT * greatest
    suspects = np.argwhere((written & (peak | pit))[1:-1])[:_MOST_TYPOS]
    findings.warnings += [described(station + 1, line) + " It was used as it stands." for station, line in suspects]
