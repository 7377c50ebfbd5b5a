"""The long layout: one point of the hull in each row."""

import numpy as np

from michell.base.checks import Floats, Integers
from michell.base.errors import InputError
from michell.base.limits import MAX_OFFSETS
from michell.files.offsets.contents import Findings
from michell.files.tables.headings import Heading, Quantity, cell_unit, heading, position
from michell.files.tables.table import Scale, Table, report_unused
from michell.files.text.cells import Cell, Sheet

_NAMES: dict[Quantity, str] = {"x": "station", "z": "height", "y": "half-breadth"}
# Sections that each have heights of their own are sampled at this many common ones.
_LEVELS = 161


def read_long(sheet: Sheet, findings: Findings) -> Table | None:
    """Return the table, or None if the sheet is not in this layout."""
    start = next((index for index, row in enumerate(sheet.rows) if _is_point(row)), None)
    # Points with no hull may be blank, and come first.
    start = len(sheet.rows) if start is None else start
    while start and _is_blank_point(sheet.rows[start - 1]):
        start -= 1
    if start == len(sheet.rows):
        return None
    above = sorted((row for row in sheet.rows[:start] + sheet.comments), key=lambda row: row[0].row)
    above = [row for row in above if row[0].row < sheet.rows[start][0].row]
    rows = sheet.rows[start:]
    columns = _named_columns(above, sum(cell.value is not None for cell in rows[0])) or _unnamed_columns(rows, findings)
    if columns is None:
        return None
    headers = {tuple(cell.text for cell in row) for row in above}
    rows = [row for row in rows if tuple(cell.text for cell in row) not in headers]
    while len(rows) > 1 and _is_footer(rows[-1]):
        footer = rows.pop()
        report_unused(findings, footer[:1] if any(cell.value is not None for cell in footer) else [])
    across = columns["y"][0]
    if all(across >= len(row) or row[across].blank for row in rows):
        raise InputError(f"The half-breadth column is empty. Fill in column {across + 1}.")
    for quantity, (index, name) in columns.items():
        unit = cell_unit(row[index] for row in rows if index < len(row))
        columns[quantity] = index, name._replace(unit=unit or name.unit)
    report_unused(findings, _unused(rows, above, {index for index, _ in columns.values()}))

    (x, z, y), places = _points(rows, [columns[quantity][0] for quantity in _NAMES], bool(sheet.separator))
    used = ", ".join(f"{name}s from column {columns[quantity][0] + 1}" for quantity, name in _NAMES.items())
    findings.note("long-table", "One point in each row: {columns}.", columns=used)
    if (y < 0).any():
        findings.note("both-sides-given", "Points to either side of y = 0 are taken as mirror images.")
    stations, heights, breadths, grid_places = _gridded(x, z, np.abs(y), places, findings)
    return Table(
        Scale(stations, columns["x"][1]),
        Scale(heights, columns["z"][1]),
        breadths,
        grid_places,
        columns["y"][1],
        titles=tuple(cell.text for row in above if _named_columns([row]) is None for cell in row),
    )


def _filled(row: list[Cell]) -> int:
    return sum(not cell.blank for cell in row)


def _is_point(row: list[Cell]) -> bool:
    return sum(cell.value is not None for cell in row) >= 2 and sum(position(cell) is not None for cell in row) >= 3


def _is_blank_point(row: list[Cell]) -> bool:
    return len(row) > 1 and sum(position(cell) is not None for cell in row) == 2 == _filled(row)


def _unused(rows: list[list[Cell]], above: list[list[Cell]], used: set[int]) -> list[Cell]:
    """Return the headers of the unused columns of numbers, except columns that only number the points or lines."""
    heads = {column: cell for row in rows[::-1] for column, cell in enumerate(row, 1) if cell.value is not None}
    for row in above[-2:][::-1]:
        heads |= {cell.column: cell for cell in row if cell.column in heads and len(row) > 2 and cell.text}
    return [
        cell
        for column, cell in sorted(heads.items())
        if column - 1 not in used and not (heading(cell.text).line or heading(cell.text).has("id|no|nr|index|point"))
    ]


def _is_footer(row: list[Cell]) -> bool:
    return all(cell.value is None for cell in row) or heading(row[0].text).has("totals?|sum")


def _named_columns(above: list[list[Cell]], numbers: int = 0) -> dict[Quantity, tuple[int, Heading]] | None:
    """Find the columns of x, y and z, by the nearest row that names all three. A row of units may lie under it."""
    units: dict[int, str] = {}
    for row in reversed(above[-3:]):
        named = [heading(f"{cell.text} {units.get(cell.column, '')}") for cell in row]
        # A position is worth more than the number of a line, and that more than an identifier.
        ranked = sorted(enumerate(named), key=lambda pair: (pair[1].has("id|no|index|name"), pair[1].line))
        columns = {name.quantity: (index, name) for index, name in reversed(ranked) if name.quantity}
        labels = sum(position(cell) is not None and not heading(cell.text).ratio for cell in row)
        if labels > 1:  # The header of a wide table.
            return None
        if len(columns) == len(_NAMES):
            # Far fewer names than a row has numbers stand over groups of columns.
            return columns if numbers <= _filled(row) + 1 else None
        units = {cell.column: f"({cell.text})" for cell in row if heading(cell.text).unit}
    return None


def _unnamed_columns(rows: list[list[Cell]], findings: Findings) -> dict[Quantity, tuple[int, Heading]] | None:
    """Find x, y and z among three columns with no names. x has the greatest range, and both x and z repeat."""
    numbers = [[cell for cell in row if cell.value is not None] for row in rows]
    layout = [cell.column - 1 for cell in numbers[0]]
    complete = [[cell.value for cell in row] for row in numbers if len(row) == 3]
    if len(layout) != 3 or len(complete) < max(9, 0.8 * len(rows)):
        return None
    points = np.array(complete, float)
    distinct = [len(np.unique(column)) for column in points.T]
    x = int(np.argmax(points.max(axis=0) / 2 - points.min(axis=0) / 2))
    if 2 * distinct[x] > len(points):
        return None
    z, y = sorted({0, 1, 2} - {x}, key=lambda column: (2 * distinct[column] > len(points), distinct[column]))
    if 2 * distinct[z] > len(points):
        y, z = sorted((y, z))
    findings.warn(
        "columns-unnamed",
        "The columns have no known names, so x was taken from column {x}, y from {y} and z from {z}. "
        "Head them x, y and z to be sure.",
        x=layout[x] + 1,
        y=layout[y] + 1,
        z=layout[z] + 1,
    )
    return {"x": (layout[x], Heading()), "y": (layout[y], Heading()), "z": (layout[z], Heading())}


def _points(rows: list[list[Cell]], columns: list[int], delimited: bool) -> tuple[Floats, Integers]:
    points: list[list[float]] = []
    places = []
    for row in rows:
        if len(row) == max(columns) == columns[2] and not delimited:
            row = [*row, Cell(row[0].row, len(row) + 1, "", None)]
        if len(row) <= max(columns):
            raise InputError(f"Row {row[0].row} ends after {len(row)} cells. Check that the file is complete.")
        x, z, y = (row[column] for column in columns)
        places.append((y.row, y.column))
        station, height = position(x), position(z)
        if x.blank and points:  # A station may be written only once, beside its first point.
            station = points[-1][0]
        points.append(
            [
                x.number("station") if station is None else station,
                z.number("height") if height is None else height,
                np.nan if y.blank else y.number("half-breadth"),
            ]
        )
    return np.array(points).T, np.array(places)


def _gridded(
    x: Floats, z: Floats, y: Floats, places: Integers, findings: Findings
) -> tuple[Floats, Floats, Floats, Integers]:
    stations, station = np.unique(x, return_inverse=True)
    levels, level = np.unique(z, return_inverse=True)
    counts = np.bincount(station)
    if len(stations) < 2 or len(levels) < 2 or np.median(counts) < 2:
        raise InputError("The points do not lie on two or more stations. Give several heights at each x.")
    on_grid = len(stations) * len(levels) <= 3 * len(x)
    heights = levels if on_grid else np.linspace(levels[0], levels[-1], _LEVELS)
    if len(stations) * len(heights) > MAX_OFFSETS:
        raise InputError(f"The points make a grid of over {MAX_OFFSETS:,} offsets. Use fewer stations.")
    if not on_grid:
        findings.note("own-section-heights", "Each section has its own heights, and runs straight from point to point.")
    elif len(set(counts[:-1])) == 1 and counts[-1] < counts[0]:
        findings.warn(
            "short-last-station",
            "Station {station:g} has fewer points than the rest. Is the file complete?",
            station=stations[-1],
        )
    elif (y > 0).all() and 0.05 * y.max() < min(y[station == end].max() for end in (0, station.max())) < 0.9 * y.max():
        findings.warn(
            "no-zero-breadth",
            "No point has a half-breadth of 0, so the hull ends bluntly at its first and last "
            "stations and its lowest height. If it tapers beyond them, add those points.",
        )

    breadths = np.zeros((len(stations), len(heights)))
    order = np.lexsort((np.nan_to_num(y), z, x))
    for index, points in enumerate(np.split(order, np.cumsum(counts)[:-1])):
        if len(points) == 1 and 0 < index < len(stations) - 1:
            raise InputError(f"Row {places[points[0], 0]}: no other point has x = {stations[index]:g}. Is it a typo?")
        _refuse_overlap(points, z, y, places)
        outermost = points[np.append(np.diff(z[points]) > 0, True)]
        values = y[outermost] if on_grid else np.nan_to_num(y[outermost])
        breadths[index] = np.interp(heights, z[outermost], values, left=0, right=0)
    grid_places = np.zeros((*breadths.shape, 2), np.int64)
    if on_grid:
        grid_places[station, level] = places
    return stations, heights, breadths, grid_places


def _refuse_overlap(points: Integers, z: Floats, y: Floats, places: Integers) -> None:
    """Refuse two half-breadths at one height, except on a flat bottom or deck that starts at the centreplane."""
    first, second = points[:-1], points[1:]
    from_centre = np.isin(z[first], z[points][y[points] == 0]) & np.isin(z[first], z[points[[0, -1]]])
    for index in np.flatnonzero((z[first] == z[second]) & (y[second] > 1.001 * y[first]) & ~from_centre):
        raise InputError(
            f"Rows {places[first[index], 0]} and {places[second[index], 0]} give different half-breadths at one "
            "station and height. Keep one hull in the file, with its centreplane at y = 0."
        )
