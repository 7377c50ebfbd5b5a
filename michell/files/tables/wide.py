"""The wide layout: a matrix of half-breadths, with stations along one edge and waterlines along the other."""

from collections.abc import Sized

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import ReadOptions
from michell.files.tables.frame import Frame, find_frame
from michell.files.tables.headings import Heading, cell_unit, heading, position, ship_end
from michell.files.tables.plain_csv import half_breadth
from michell.files.tables.table import (
    Edge,
    Scale,
    Table,
    check_order,
    labelled_bow,
    ordered_share,
    read_edge,
    report_unused,
)
from michell.files.text.cells import Cell, Sheet


def read_wide(sheet: Sheet, options: ReadOptions, findings: Findings) -> Table:
    """Return the table, turned so that each row is a station."""
    frame = find_frame(sheet, options, findings)
    corner = frame.header[frame.labels].text if frame.header and frame.labels is not None else ""
    rows, columns = _edges(frame, findings)
    _check_lengths(frame, rows, columns, sheet.separator, findings)
    cells = [[frame.body[row][column] for column in columns.lines] for row in rows.lines]
    breadths = _breadths(cells, findings)
    places = np.array([[cell[:2] for cell in row] for row in cells])

    # The lines beside the grid, each with its label and its cell on every line that crosses it.
    in_rows, in_columns = set(rows.lines), {*columns.lines, frame.labels}
    spare_rows = [
        (row[frame.labels], [row[column] for column in columns.lines])
        for index, row in enumerate(frame.body)
        if frame.labels is not None and index not in in_rows
    ]
    spare_columns = [
        (label, [frame.body[row][index] for row in rows.lines])
        for index, label in enumerate(frame.header or [cell._replace(text="") for cell in frame.body[0]])
        if index not in in_columns
    ]
    _check_spare(spare_rows, [cell.row for cell in rows.cells], 0)
    _check_spare(
        [line for line in spare_columns if line[0].column - 1 not in frame.foreign],
        [cell.column for cell in columns.cells],
        1,
    )
    turned = _is_turned(rows, columns, np.nan_to_num(breadths), options)
    if turned:
        rows, columns, spare_rows, spare_columns = columns, rows, spare_columns, spare_rows
        breadths, places = breadths.T, places.transpose(1, 0, 2)
    check_order(rows, "station")
    check_order(columns, "height")
    findings.note(
        "wide-table",
        "A table of {stations} stations by {waterlines} waterlines, with a {line} for each station.",
        stations=len(rows.lines),
        waterlines=len(columns.lines),
        line="column" if turned else "row",
    )

    factors = _factors(spare_rows, breadths, findings)
    report_unused(findings, [label for label, line in spare_rows + spare_columns if _holds_data(label, line)])
    bow = None
    if rows.scale.values is not None:
        beside = zip(rows.cells, *(line for _, line in spare_columns), strict=True)
        bow = labelled_bow(rows.scale.values, [" ".join(cell.text for cell in line) for line in beside])
    names = [heading(part) for part in corner.replace("\\", " / ").split(" / ")]
    name = next((name for name in names if name.quantity == "y"), Heading())
    return Table(
        _named(rows.scale, names, "x"),
        _named(columns.scale, names, "z"),
        breadths,
        places,
        name._replace(unit=cell_unit(cell for row in cells for cell in row) or name.unit),
        bow,
        factors,
        (*frame.titles, *([corner] if len(names) > 1 or names[0].quantity is None else [])),
    )


def _holds_data(label: Cell, line: list[Cell]) -> bool:
    """Tell whether a row or column beside the grid has numbers, other than more labels of stations or waterlines."""
    name = heading(label.text)
    relabels = (name.quantity == "x" or name.line or name.has("no|nr|id|index")) and position(label) is None
    return any(cell.value is not None for cell in line) and not (relabels and ordered_share(line) == 1)


def _edges(frame: Frame, findings: Findings) -> tuple[Edge, Edge]:
    def numeric(cells: list[Cell]) -> bool:
        return any(cell.value is not None or (cell.blank and cell.text) for cell in cells)

    if frame.labels is None:
        rows = Edge([index for index, row in enumerate(frame.body) if numeric(row)], Scale(None), [])
    else:
        labels = {index: row[frame.labels] for index, row in enumerate(frame.body)}
        rows = read_edge({index: cell for index, cell in labels.items() if not _is_note(cell)}, Heading(), findings)
    candidates = range(frame.first, len(frame.body[0]))
    if frame.header is None:
        columns = Edge([index for index in candidates if numeric([row[index] for row in frame.body])], Scale(None), [])
    else:
        columns = read_edge(
            {index: frame.header[index] for index in candidates if index not in frame.foreign}, Heading(), findings
        )
    if min(len(rows.lines), len(columns.lines)) < 2:
        raise InputError("The table has fewer than two stations or waterlines. Check that the file is complete.")
    return rows, columns


def _is_note(label: Cell) -> bool:
    """Whether a row begins with prose, which may have a number in it."""
    name = heading(label.text)
    words = [word for word in name.words.split() if word not in ("and", "to")]
    return label.value is None and len(label.text) > 12 and len(words) > 2 * name.line


def _named(scale: Scale, names: list[Heading], quantity: str) -> Scale:
    """Add to an axis's heading what the corner cell says of that quantity, in whichever half of the corner it is."""
    names = [name._replace(quantity="x") if name.ratio == "l" and not name.quantity else name for name in names]
    name = next((name for name in names if name.quantity == quantity), None)
    if name is None:
        return scale
    own = scale.heading
    line = own.line if own.quantity else name.line
    merged = Heading(name.quantity, line, own.unit or name.unit, own.ratio or name.ratio, f"{own.words} {name.words}")
    return Scale(scale.values, merged)


def _check_lengths(frame: Frame, rows: Edge, columns: Edge, separator: str, findings: Findings) -> None:
    """Check the rows that are short. Such a row has lost its last blank cells, which is harmless, or some numbers."""
    short = [row for row in rows.lines if frame.lengths[row] <= columns.lines[-1]]
    if not short:
        return
    count = sum(column < frame.lengths[short[0]] for column in columns.lines)
    fault = f"Row {frame.body[short[0]][0].row} has {count} half-breadths for {len(columns.lines)} columns."
    if len(short) == 1 or separator == " ":
        raise InputError(f"{fault} Check that the file is complete, and write 0 or a dash where there is no hull.")
    findings.warn("short-rows", "{first} The missing end of each such row was taken as no hull.", first=fault)


def _breadths(cells: list[list[Cell]], findings: Findings) -> Floats:
    values = [cell.value for row in cells for cell in row if cell.value]
    if values and max(values) < 0:
        findings.note("breadths-negative", "The half-breadths are all negative, and were mirrored.")
        return np.array([[np.nan if cell.blank else abs(cell.number("half-breadth")) for cell in row] for row in cells])
    return np.array([[np.nan if cell.blank else half_breadth(cell) for cell in row] for row in cells])


def _check_spare(spare: list[tuple[Cell, list[Cell]]], grid: list[int], direction: int) -> None:
    """Refuse a row or column of offsets that would be left out only because its label is missing or mistyped."""
    for label, line in spare:
        where = (label.row, label.column)[direction]
        # A station of dashes still fixes where the hull ends.
        count = sum(cell.value is not None or cell.text == "-" != label.text for cell in line)
        if not grid or not count:
            continue
        name = heading(label.text)
        nameless = label.blank or len(name.words) < 2 or label.text.startswith("#") or name.has("inf|infinity")
        mistyped = any(map(str.isdigit, label.text)) and (position(label) is None or not name.quantity)
        beside = where in (grid[0] - 1, grid[-1] + 1) and (nameless or mistyped) and not name.has("b|butt|buttocks?")
        at_end = ship_end(label.text) is not None and not name.quantity
        among = 2 * count >= len(line) and (grid[0] < where < grid[-1] or name.has("[dl]wl") or at_end)
        if among or (beside and count > 1) or (nameless and grid[0] < where < grid[-1]):
            raise InputError(
                f"{label.place}: {label.text[:40]!r} labels offsets, but gives no position. "
                f"Write the number of that station or waterline, or remove the {('row', 'column')[direction]}."
            )


def _is_turned(rows: Edge, columns: Edge, breadths: Floats, options: ReadOptions) -> bool:
    """Tell whether each column is a station: by the labels, the positions given, the shape, or else the extents."""
    down, across = rows.scale.heading.quantity, columns.scale.heading.quantity
    if (down == "z" or across == "x") != (down == "x" or across == "z"):
        return down == "z" or across == "x"
    for given, sizes in ((options.get("stations"), breadths.shape), (options.get("waterlines"), breadths.shape[::-1])):
        if isinstance(given, Sized) and sizes[0] != sizes[1] and len(given) in sizes:
            return bool(len(given) == sizes[1])
    if not breadths.any():
        return False
    # A hull narrows towards both its ends, but not towards both its keel and its deck.
    breadths = np.minimum(breadths, np.quantile(breadths[breadths > 0], 0.9))  # A typo must not decide it.
    ends = []
    for profile in (breadths.sum(axis=1), breadths.sum(axis=0)):
        ends.append(max(profile[0], profile[-1]) / profile.max())
    if max(ends) > 0.9 and abs(ends[0] - ends[1]) > 0.15:
        return bool(ends[0] > ends[1])
    if rows.scale.values is not None and columns.scale.values is not None:
        return bool(np.ptp(columns.scale.values) > np.ptp(rows.scale.values))
    return len(columns.lines) > len(rows.lines)


def _factors(spare: list[tuple[Cell, list[Cell]]], breadths: Floats, findings: Findings) -> Floats | None:
    """Return each waterline's greatest half-breadth, if a row gives it and the cells are shares of it.

    That row is removed from `spare`, the rows beside the grid.
    """
    if not 0.99 <= np.median(np.nan_to_num(breadths).max(axis=0)) <= 1.01:
        return None
    for index, (label, line) in enumerate(spare):
        if "max" in label.text.lower() or heading(label.text).has("factors?|multipliers?"):
            factors = np.array([half_breadth(cell) for cell in line])
            del spare[index]
            if np.allclose(factors, np.nan_to_num(breadths).max(axis=0)):
                return None  # It only sums the table up.
            findings.note(
                "waterline-factors", "Each waterline's cells are multiplied by its {label!r}.", label=label.text[:40]
            )
            return factors
    return None
