"""A table with a whole point `y, z` in each cell, and a column or a row for each station."""

import dataclasses

from michell.base.errors import InputError
from michell.files.offsets.contents import Findings
from michell.files.tables.headings import heading, position
from michell.files.tables.long import read_long
from michell.files.tables.table import Table, report_unused
from michell.files.text.cells import Cell, Sheet
from michell.files.text.numerals import parse_number

_SAMPLE_ROWS = 50


def read_pairs(sheet: Sheet, findings: Findings) -> Table | None:
    """Return the table, by way of the long layout; or None if the cells are not pairs."""
    # A number with a decimal comma looks like a pair too, so most must be pairs that are no number.
    sample = [cell for row in sheet.rows[:_SAMPLE_ROWS] for cell in row]
    if sum(bool(cell.pair) for cell in sample if cell.value is None) <= sum(cell.value is not None for cell in sample):
        return None
    first, *_ = filled = [index for index, row in enumerate(sheet.rows) if any(cell.pair for cell in row)]
    body, header = sheet.rows[first : filled[-1] + 1], sheet.rows[first - 1] if first else []
    columns = {cell.column for row in body for cell in row if cell.pair}
    margin, end = min(columns) - 1, max(columns)
    points = [(row, cell) for row in body for cell in row[margin:end] if not cell.blank]
    for cell in (cell for _, cell in points if not cell.pair):
        raise InputError(f"{cell.place}: {cell.text[:40]!r} is not a point like the others. Write its y and z there.")
    if sheet.separator == " " and len({len(row) for row in (*body, header or body[0])}) > 1:
        raise InputError(
            "The rows differ in length. Write a dash for each missing point, or separate the cells by tabs."
        )

    above = [header[cell.column - 1] for _, cell in points if cell.column <= len(header)]
    beside = [row[margin - 1] for row, _ in points if margin]
    merits = [_merit(labels) if len(labels) == len(points) else 0 for labels in (above, beside)]
    if merits[0] == merits[1]:
        raise InputError(
            "The cells are points y, z. Head each station's column or row, as in 'Station 3' or 'x = 1.5'."
        )
    stations = above if merits[0] > merits[1] else beside
    labels = (
        header
        if stations is above
        else [row[margin - 1] for row in sheet.rows[max(first - 1, 0) :] if len(row) >= margin]
    )
    for label in sorted(set(labels) - set(stations)):
        if position(label) is not None and heading(label.text).words == heading(stations[0].text).words:
            raise InputError(
                f"{label.place}: {label.text[:40]!r} has no points. Write them, with y = 0 if it has no breadth."
            )
    corner = header[margin - 1].text if 0 < margin <= len(header) else ""
    named = next((text for text in (stations[0].text, corner) if heading(text).quantity == "x"), "station")
    unit = heading(named).unit or heading(stations[0].text).unit
    along = ("station" if heading(named).line else "x") + f" ({unit})" * bool(unit)

    titles = sheet.rows[: first - (sum(position(cell) is not None for cell in header) > 1)]
    beyond = [row[end:] for row in body] + sheet.rows[filled[-1] + 1 :]
    report_unused(findings, [cell for row in beyond for cell in row if cell.value is not None])
    order = _order(" ".join(cell.text for row in (*sheet.comments, *titles) for cell in row) + " " + corner)
    findings.note("cells-of-points", "Each cell is taken as a point {order}.", order=", ".join(order))
    top = body[0][0].row - 1
    rows = [[Cell(top, column, text, None) for column, text in enumerate((along, *order), 1)]]
    for station, (_, cell) in zip(stations, points, strict=True):
        pair = (cell._replace(text=text, value=parse_number(text)) for text in cell.pair)
        rows.append([station._replace(row=cell.row), *pair])
    # Its notes would speak of columns that the file does not have.
    return read_long(dataclasses.replace(sheet, rows=titles + rows), Findings(warnings=findings.warnings))


def _merit(labels: list[Cell]) -> int:
    """Rate labels as those of stations: 0 without positions, then 1 like "Point 2", 2 like "2", 3 like "Station 2"."""
    if any(position(label) is None for label in labels):
        return 0
    name = heading(labels[0].text)
    return 3 if name.quantity == "x" else 2 if name.words in ("", name.unit) else 1


def _order(titles: str) -> tuple[str, str]:
    """The half-breadth comes first, unless the titles name the height before it."""
    named = [quantity for word in heading(titles).words.split() if (quantity := heading(word).quantity) in ("y", "z")]
    return ("z", "y") if named[-2:] == ["z", "y"] else ("y", "z")
