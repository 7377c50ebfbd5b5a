"""Checks of a table for typing errors, a missing bottom and empty lines."""

import dataclasses

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.coarseness import rough_level
from michell.files.offsets.contents import Findings, Offsets
from michell.files.offsets.options import ReadOptions
from michell.files.tables.table import Table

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
    stops = np.flatnonzero(broad & (last < len(z) - 1) & (z[last] < rough_level(offsets, options) - 1e-9 * np.ptp(z)))
    if len(stops) and options.get("kind") != "pontoon":
        findings.warn(
            "section-ends-under-water",
            "The waterline at z = {z:g} m is empty at x = {x:g} m, where the hull below is at its broadest, so it "
            "closes in under water. Fill in its half-breadths.",
            z=z[last[stops[0]] + 1],
            x=offsets.stations[stops[0]],
        )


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
