"""Michlet's input files and bare tables of offsets (Lazauskas, 2015).

Its x runs aft and its y to starboard, from the middle of the first hull. A table's rows run from bow to
stern and its columns from keel to waterline, both evenly spaced.
"""

import dataclasses
import re
from pathlib import Path

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_OFFSETS
from michell.files.offsets.coarseness import check_coarseness
from michell.files.offsets.contents import Contents, Findings, Offsets
from michell.files.offsets.fairing import faired
from michell.files.offsets.options import METRES, ReadOptions, joined, marked
from michell.files.programs.michlet_input import HullEntry, parse_input
from michell.files.text.disk import read_text
from michell.files.text.lines import Line, commented_out, split_lines

_SERIES_GRID = (81, 65)
# From this many stations on, a table is left as Michlet would use it, so that the two programs can be compared.
_AMPLE_STATIONS = 33
_FROM_FILE = -1


def read_michlet(path: Path, options: ReadOptions) -> Contents:
    """Read an input file, with its water and speeds, or a bare table of offsets."""
    lines = split_lines(read_text(path, options.get("encoding")))
    numeric = [line for line in lines if line.values]
    if not numeric:
        raise InputError("The file holds no numbers, so it is neither Michlet's input nor its offsets. Check the path.")
    if len(numeric[0].values) > 1:
        return _bare_offsets(lines, options)
    findings = Findings()
    parsed = parse_input(lines, findings)
    bodies = tuple(_body(entry, number, path, options, findings) for number, entry in enumerate(parsed.hulls, 1))
    findings.note(
        "michlet-input",
        "Read as Michlet input in metres, with x aft and y to starboard. "
        "Each hull is scaled in beam to its stated volume.",
    )
    findings.note(
        "michlet-settings-skipped",
        "Not used, since they do not change the resistance: the numbers of angles, the eddy viscosity, the air, "
        "the loading, the pressure signature, the wave cuts and patches, and any optimiser block.",
    )
    return Contents(bodies, findings, parsed.water, parsed.speeds, is_sized=True)


def read_michlet_table(path: Path, options: ReadOptions) -> Contents | None:
    """Read a table that has Michlet's name for one, such as useroff1.csv, and begins with the zeros of its bow.

    Return None for any other file, and where the options lay the table out as one of no particular program.
    """
    if "useroff" not in path.name.lower() or options.keys() & {"stations", "waterlines", "waterline_spacing"}:
        return None
    lines = split_lines(read_text(path, options.get("encoding")))
    first = next((index for index, line in enumerate(lines) if len(line.values) > 1), None)
    if first is None or any(lines[first].values):
        return None
    has_header = any(len(line.fields) == len(lines[first].fields) and line.text[0] != "#" for line in lines[:first])
    return None if has_header else _bare_offsets(lines, options)


def _table(lines: list[Line]) -> Floats:
    """The rows of half-breadths, below any title."""
    first = next((index for index, line in enumerate(lines) if line.values), len(lines))
    rows = [line for line in lines[first:] if not line.text.startswith("#")]
    if len(rows) < 3 or len(rows[0].fields) < 2:
        raise InputError("A table of offsets needs at least 3 rows of 2 numbers. This one may be cut short.")
    width = len(rows[0].fields)
    if len(rows) * width > MAX_OFFSETS:
        raise InputError(f"The table is over the limit of {MAX_OFFSETS:,} offsets. Use a coarser one.")
    for row in rows:
        if not row.is_numeric or min(row.values) < 0:
            column = int(np.argmin(row.values)) if row.is_numeric else len(row.values)
            raise InputError(
                f"Line {row.number}, column {column + 1} is {row.fields[column]!r:.40}, but must be a half-breadth "
                "of zero or more. Correct it."
            )
        if len(row.values) != width:
            raise row.fault(f"{width} half-breadths like the first row, not {len(row.values)}")
    table = np.array([row.values for row in rows])
    if not table.any():
        raise InputError("Every half-breadth is zero, so there is no hull. Check that this is the right file.")
    return table


def _offsets(table: Floats, length: float, draft: float, options: ReadOptions, findings: Findings) -> Offsets:
    stations, heights = np.linspace(-length / 2, length / 2, len(table)), np.linspace(-draft, 0, table.shape[1])
    grid, fair = Offsets(stations, heights, table), options.get("fair")
    check_coarseness(grid, options, findings)
    if fair or (fair is None and len(table) < _AMPLE_STATIONS):
        grid = faired(grid)
    return dataclasses.replace(grid, waterline=0.0, bow="-x", keel=-draft)


def _bare_offsets(lines: list[Line], options: ReadOptions) -> Contents:
    table = _table(lines)
    rows, columns = table.shape
    length = options.get("length") or (options.get("station_spacing") or 0) * (rows - 1)
    draft = (
        options.get("design_draft") or (options.get("waterline_spacing") or 0) * (columns - 1) or options.get("draft")
    )
    if not length or not draft:
        missing = [] if length else [marked("length")]
        if not draft:
            missing.append(marked("design_draft" if "volume" in options or "waterline" in options else "draft"))
        raise InputError(
            Finding(
                "scale-needed",
                "Michlet's offsets do not hold the hull's size. Give {options}, in m.",
                options=joined(missing),
            )
        )
    findings = Findings(list(commented_out([line.number for line in lines if len(line.commented_values) == columns])))
    findings.note(
        "michlet-offsets",
        "Read as Michlet offsets, {rows} by {columns}. Rows run from bow to stern and columns from keel to "
        "waterline, evenly spaced.",
        rows=rows,
        columns=columns,
    )
    unit = options.get("units") or "m"
    if beam := options.get("beam"):
        scale = beam / 2 / table.max()
        findings.note("scaled-to-beam", "The half-breadths are scaled to a beam of {beam:g} m.", beam=beam)
    else:
        scale = METRES[unit]
        findings.note(
            "breadths-unscaled", "The cells are taken as half-breadths in {unit}. Give `beam` to scale them.", unit=unit
        )
    for name, count in (("rows", rows), ("columns", columns)):
        if count % 2 == 0:
            findings.warn(
                "michlet-even-count",
                "The table has {count} {lines}, but Michlet's always have an odd number. "
                "Look for a missing or extra one.",
                count=count,
                lines=name,
            )
    return Contents((_offsets(table * scale, length, draft, options, findings),), findings)


def _body(entry: HullEntry, number: int, path: Path, options: ReadOptions, findings: Findings) -> Offsets:
    first = entry.offsets[0]
    if len(entry.offsets) > 1:
        table = _table(entry.offsets)
    elif first.values == (_FROM_FILE,):
        table = _user_table(path, f"useroff{number}.csv")
    else:
        table, options = _series(first, number), options | {"fair": False}
    if (len(entry.offsets) > 1 or first.values == (_FROM_FILE,)) and table.shape != entry.shape:
        raise InputError(
            f"The offsets of hull {number} are {len(table)} stations by {table.shape[1]} waterlines, but the file "
            f"announces {entry.shape[0]} by {entry.shape[1]}. Make them agree."
        )
    offsets = _offsets(table / table.max(), entry.length, entry.draft, options, findings)
    return dataclasses.replace(
        offsets,
        stations=offsets.stations + entry.astern,
        half_breadths=offsets.half_breadths * (entry.volume / offsets.afloat(0).hydrostatics.volume),
        keywords={"y": entry.starboard},
    )


def user_tables(path: Path) -> list[Path]:
    """Return the tables of offsets that an input file may take from its folder."""
    # These files come from Windows, where case does not matter.
    return sorted(file for file in path.parent.glob("*") if re.fullmatch(r"useroff\d+\.csv", file.name.lower()))


def _user_table(path: Path, name: str) -> Floats:
    beside = {file.name.lower(): file for file in user_tables(path)}.get(name)
    if beside is None:
        raise InputError(f"Offsets of -1 stand for the file {name}, which is missing. Put it beside this one.")
    try:
        return _table(split_lines(read_text(beside)))
    except InputError as error:
        raise InputError(f"{name}: " + error.finding) from error.__cause__


def _series(line: Line, number: int) -> Floats:
    """Series 1: Y = X^f0 (1 - depth² / X^(2 f2))^f1, with X = 4 ξ (1 - ξ)."""
    if line.values[:1] != (1,):
        raise InputError(
            f"Line {line.number} asks for Michlet's hull series {line.fields[0]!r:.20}, but only series 1 is known "
            f"here. Run Michlet once, copy its off{number}.mlt to useroff{number}.csv beside this file, and put -1 "
            "on that line."
        )
    if len(line.values) != 4 or not all(0 <= value <= 10 for value in line.values):
        raise line.fault("1 and three exponents from 0 to 10")
    _, waterline, section, profile = line.values
    along, depth = np.linspace(0, 1, _SERIES_GRID[0])[:, None], np.linspace(1, 0, _SERIES_GRID[1])
    parabola = 4 * along * (1 - along)
    inside = (parabola > 0) & (depth <= parabola**profile)
    share = np.divide(depth, parabola**profile, out=np.ones(_SERIES_GRID), where=inside)
    return np.where(inside, parabola**waterline * (1 - share**2) ** section, 0.0)
