"""Find a wide table within a sheet: its titles, its header and the column that labels its rows."""

from collections.abc import Sized
from typing import NamedTuple

import numpy as np

from michell.base.errors import InputError
from michell.base.limits import MAX_CELLS
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import ReadOptions
from michell.files.tables.headings import heading, position
from michell.files.tables.table import ordered_share, report_unused
from michell.files.text.cells import Cell, Sheet

# Labels count as such if this share of them is in order, so that an error can point at a mistyped one.
_MOSTLY = 0.85


class Frame(NamedTuple):
    """A wide table, split into its titles, its header and its body. The rows are padded to one length."""

    titles: list[str]
    header: list[Cell] | None
    body: list[list[Cell]]
    #: The column that labels the rows, if one does.
    labels: int | None
    #: The first column that may hold offsets.
    first: int
    #: How many cells each row of the body had as written.
    lengths: list[int]
    #: The columns that stand under a heading such as "Heights", beside others under "Half-breadths".
    foreign: frozenset[int] = frozenset()


def find_frame(sheet: Sheet, options: ReadOptions, findings: Findings) -> Frame:
    """Split a sheet into titles, header and body, and find the column that labels the rows."""
    counts = [sum(cell.value is not None for cell in row) for row in sheet.rows]
    typical = float(np.median([count for count in counts if count > 1] or [0]))
    start = next((index for index, row in enumerate(sheet.rows) if _spans(row, typical)), None)
    if not typical or start is None:
        raise InputError(
            "The file has no offsets. A table needs a row of half-breadths for each station, or columns x, y and z."
        )
    rows, above = sheet.rows[start:], sheet.rows[:start]
    # The header itself may be written as a comment.
    last = [row for row in sheet.comments if row[0].row < rows[0][0].row][-1:]
    if last and _spans(last[0], typical) and ordered_share(last[0][1:]) == 1 and not _is_header(rows):
        rows = [last[0], *rows]
    groups = _groups(above[-1]) if above else {}
    titles = [" ".join(cell.text for cell in row) for row in above[: -1 if groups else None] + sheet.comments]
    # A row this full of numbers is no title. It is more likely a line of offsets with slips in it.
    report_unused(
        findings,
        [row[0] for row, count in zip(above, counts, strict=False) if count > max(2, typical / 2, _words(row))],
    )
    if len(rows) < 2:
        raise InputError("The table has fewer than two stations. Check that the file is complete.")
    if sheet.separator and len(rows[0]) == len(rows[1]) - 1 == len(rows[-1]) - 1 and position(rows[0][0]) is not None:
        rows[0] = [Cell(rows[0][0].row, 0, "", None), *rows[0]]  # The corner was left out.
    elif sheet.separator == " " and (surplus := len(rows[0]) - len(rows[1])) > 0:
        corner = rows[0][: surplus + 1]
        if all(position(cell) is None for cell in corner):  # Its words were taken for cells.
            rows[0] = [corner[0]._replace(text=" ".join(cell.text for cell in corner)), *rows[0][surplus + 1 :]]

    width = max(map(len, rows))
    if width * len(rows) > MAX_CELLS:
        raise InputError(f"The table is over the limit of {MAX_CELLS:,} cells. Use a coarser one.")
    lengths = [len(row) if sheet.separator else width for row in rows]
    rows = [row + [Cell(row[0].row, index + 1, "", None) for index in range(len(row), width)] for row in rows]
    if _is_bare(rows, options):
        return Frame(titles, None, rows, None, 0, lengths)

    header = None
    if _is_header(rows, options):
        header, *rows = rows
        if len(rows) > 2 and _is_second_header(header, rows[0]):
            header = [_merged(upper, lower) for upper, lower in zip(header, rows.pop(0), strict=True)]
        # A header may be repeated on each page.
        keep = [[cell.text for cell in row] != [cell.text for cell in header] for row in rows]
        lengths = [length for length, kept in zip(lengths[-len(rows) :], keep, strict=True) if kept]
        rows = [row for row, kept in zip(rows, keep, strict=True) if kept]
    foreign = set()
    if header and groups:
        group = ""
        for index, cell in enumerate(header):
            group = groups.get(index, group)
            if not cell.text and index in groups:
                header[index] = cell._replace(text=group)
            if heading(group).quantity == "y":
                titles += [group] * (index in groups)
            elif heading(group).has("heights?|butt[a-z]*|diag[a-z]*"):
                foreign.add(index)
    labels, first = _label_column(header, rows)
    return Frame(titles, header, rows, labels, first, lengths, frozenset(foreign))


def _words(row: list[Cell]) -> int:
    return sum(cell.value is None and not cell.blank for cell in row)


def _groups(row: list[Cell]) -> dict[int, str]:
    """Return the headings that span several columns, by their first column, if one of them says "half-breadths"."""
    groups = {index: cell.text for index, cell in enumerate(row) if cell.text}
    named = any(heading(text).quantity == "y" for index, text in groups.items() if index)
    return groups if named and len(groups) == _words(row) > 1 else {}


def _spans(row: list[Cell], typical: float) -> bool:
    """Tell whether a row runs across the whole table, unlike a title with a few numbers in it."""
    marks = [position(cell) is not None or (cell.blank and cell.text != "") for cell in row]
    if all(cell.value is not None or cell.blank for cell in row) and len(row) >= typical:
        return sum(marks) >= 2
    kinds = {heading(cell.text).words for cell, mark in zip(row, marks, strict=True) if mark}
    adjacent = any(map(bool.__and__, marks, marks[1:]))
    return adjacent and sum(marks) >= typical / 2 and len(kinds) <= max(1, sum(marks) - 1)


def _margin(rows: list[list[Cell]]) -> int:
    """The first column that holds a number or a label."""
    columns = range(len(rows[0]))
    return next(
        (index for index in columns if 2 * sum(position(row[index]) is not None for row in rows) >= len(rows)), 0
    )


def _is_bare(rows: list[list[Cell]], options: ReadOptions) -> bool:
    """Tell whether the table has no labels, since the caller's stations and waterlines match all rows and columns."""
    given = [options.get("stations"), options.get("waterlines")]
    used = sum(any(cell.text for cell in column) for column in zip(*rows, strict=True))
    return sorted(len(positions) for positions in given if isinstance(positions, Sized)) == sorted((len(rows), used))


def _is_header(rows: list[list[Cell]], options: ReadOptions | None = None) -> bool:
    """Tell whether the first row labels the columns, and is not a row of offsets."""
    top = rows[0]
    if any(cell.value is None and not cell.blank and position(cell) is not None for cell in top[1:]):
        return True
    if len({len(row) for row in rows}) > 1:
        return top[0].value is None
    margin = _margin(rows)
    labelled = ordered_share([row[margin] for row in rows[1:]]) >= _MOSTLY
    if position(top[margin]) is None and not heading(top[margin].text).has("[af] ?p"):
        return labelled or not top[margin].blank or any(heading(cell.text).line for cell in top[:margin])
    values = [cell.value for cell in top[margin + labelled :] if cell.value is not None]
    if ordered_share(top[margin + labelled :]) < 1:
        return False
    if labelled and ordered_share([row[margin] for row in rows[:3]]) < 1:
        return True  # The corner holds a filler, which is out of step with the labels under it.
    if options and len(values) > 2 and options.get("waterline_spacing"):
        return False
    # Heights come in repeated steps, as the half-breadths of a transom do not.
    steps = np.diff(values)
    repeats = int(np.isclose(steps[1:], steps[:-1], rtol=1e-2, atol=0).sum())
    return min(values) < 0 or repeats >= max(1, len(steps) // 3)


def _is_second_header(header: list[Cell], row: list[Cell]) -> bool:
    """Whether the row holds the units of the header, or the positions of the lines that it numbers."""
    if all(cell.blank or (heading(cell.text).unit and position(cell) is None) for cell in row):
        return not all(cell.blank for cell in row)
    if any(position(lower) is not None for upper, lower in zip(header, row, strict=True) if position(upper) is None):
        return False
    name = heading(" ".join(cell.text for cell in row if position(cell) is None))
    return row[0].value is None and ordered_share(row) == 1 and (name.quantity in ("x", "z") or not name.words)


def _merged(upper: Cell, lower: Cell) -> Cell:
    """Combine the two cells of a column's header into one label."""
    if lower.value is not None:  # The position replaces the number of the line, but not its name.
        name = heading(upper.text)
        label = name.quantity if name.quantity in ("x", "z") else ""
        return lower._replace(text=f"{label} {lower.value!r}", value=None) if label else lower
    if heading(lower.text).unit and position(upper) is not None:
        return upper  # A unit under a waterline's label is that of its half-breadths.
    return upper._replace(text=f"{upper.text} ({lower.text})") if lower.text else upper


def _label_column(header: list[Cell] | None, rows: list[list[Cell]]) -> tuple[int | None, int]:
    """Return the column that labels the rows, or None, and the first column that may hold offsets."""
    if len(rows) < 2:
        raise InputError("The table has fewer than two stations. Check that the file is complete.")
    margin = _margin(rows)
    first = 0 if header is None else next((i for i, cell in enumerate(header) if position(cell) is not None), 0)
    if header is None or first <= margin:
        column = [row[margin] for row in rows]
        counts = np.array([cell.value or 0 for cell in column])
        # A flat of bottom may widen for most of the length, but it does so by uneven steps or with repeats.
        steady = ordered_share(column) >= _MOSTLY or (len(rows) > 4 and np.mean(np.diff(counts) == 1) > 0.6)
        named = header is not None and header[margin].value is None
        if steady and not named:
            return margin, margin + 1
        first = margin
    if header is None:
        return None, first

    def merit(index: int) -> tuple[bool, bool, bool, int]:
        name = heading(header[index].text)
        steady = ordered_share([row[index] for row in rows]) >= _MOSTLY
        return steady, name.quantity in ("x", "z") and not name.line, name.line, index

    # Labels that do not stand before the offsets may stand after them.
    after = [index for index in range(first, len(header)) if position(header[index]) is None and merit(index)[0]]
    return max(range(margin, first) or after, key=merit, default=None), first
