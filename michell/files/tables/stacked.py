"""Several tables in one sheet, each under its title: half-breadths, heights, diagonals, the profiles of the ends."""

import dataclasses
from itertools import pairwise

from michell.files.offsets.contents import Findings
from michell.files.offsets.options import ReadOptions
from michell.files.tables.headings import heading, position
from michell.files.tables.table import ordered_share, report_unused
from michell.files.text.cells import Cell, Sheet


def half_breadths_only(sheet: Sheet, options: ReadOptions, findings: Findings) -> Sheet:
    """Leave out the tables that a drawing office puts above or below that of half-breadths, and name them."""
    rows: list[list[Cell]] = []
    others: list[list[Cell]] = []
    titles: list[Cell] = []
    part, header = rows, None
    for row, below in pairwise([*sheet.rows, []]):
        if all(cell.value is None for cell in row) and (sheet.separator == " " or len(_filled(row)) == 1):
            title = row[0]._replace(text=" ".join(cell.text for cell in row if cell.text))
            if heading(title.text).has("half[a-z]*"):
                part = rows
            elif _heads_another_table(title.text, below, header):
                part = others
                titles.append(title._replace(column=next(cell.column for cell in row if cell.text)))
        elif part is rows and header is None and len(_positions(row)) > 2:
            header = row
        part.append(row)
    # With no numbers on one side, the title heads no table, and is one such as "Heights in m".
    if _count_rows(rows, 3) < 3 or _count_rows(others, 2) < 2:
        return sheet
    report_unused(findings, titles)
    if header and not options.keys() & {"stations", "station_spacing", "length"}:
        placed = _placed(header, others, findings)
        rows = [placed if row is header else row for row in rows]
    return dataclasses.replace(sheet, rows=rows)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if not cell.blank]


def _positions(row: list[Cell]) -> set[float]:
    return {value for cell in row if (value := position(cell)) is not None}


def _count_rows(rows: list[list[Cell]], numbers: int) -> int:
    return sum(sum(cell.value is not None for cell in row) >= numbers for row in rows)


def _heads_another_table(title: str, below: list[Cell], header: list[Cell] | None) -> bool:
    """Tell by its words, or by a header `below` it that has only some of the lines in the half-breadths' `header`."""
    name = heading(title)
    if name.words.startswith(("heights", "buttock")):
        return True
    if not _filled(below) or position(_filled(below)[0]) is not None:  # The table above goes on.
        return False
    if name.has("profiles?|diagonals?") and len(name.words.split()) <= 4:
        return True
    return header is not None and below[0].text == header[0].text and set() < _positions(below) < _positions(header)


def _placed(header: list[Cell], others: list[list[Cell]], findings: Findings) -> list[Cell]:
    """Return a header of station numbers with their positions instead, if another table gives those under them."""
    labels = [cell.text for cell in header if cell.text]
    for above, row in pairwise(others):
        cells = [cell for cell in row if cell.text]
        name = heading(cells[0].text)
        if (
            [cell.text for cell in above if cell.text] == labels
            and (name.has("pos|positions?|location") or name[:2] == ("x", False))
            and sum(cell.value is not None for cell in cells) == len(labels) - 1 == len(cells) - 1
            and ordered_share(cells) == 1
        ):
            findings.note("stations-placed", "The stations' positions are taken from row {row}.", row=row[0].row)
            placed = iter([cells[0]._replace(text=f"x {cells[0].text}"), *cells[1:]])
            return [next(placed)._replace(row=cell.row, column=cell.column) if cell.text else cell for cell in header]
    return header
