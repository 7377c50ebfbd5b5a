"""A boatbuilder's table: the height and the half-breadth of the keel, the chines and the sheer at each station."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_SECTIONS
from michell.files.offsets.contents import Findings
from michell.files.offsets.fairing import FEWEST_OFFSETS
from michell.files.tables.headings import Heading, cell_unit, heading, in_english, position, ship_end
from michell.files.tables.plain_csv import half_breadth
from michell.files.tables.table import Edge, Scale, Table, check_order, labelled_bow, read_edge, report_unused
from michell.files.text.cells import Cell, Sheet

_KEEL = "keel|rabbet|rebate|profile|fairbody|bottom"
_CURVE = f"{_KEEL}|chines?|knuckle|bilge|plank|strake|seam|sheer|sheerline|gunwale|gunnel|deck|rail"
_QUANTITIES = {"z": "heights?|hts?|z|h|depths?", "y": "half[a-z]*|breadths?|widths?|beam|hb|y"}
# These words do not tell one curve from another.
_FILLER = re.compile("|".join([*_QUANTITIES.values(), "of|at|to|the|line|mm|cm|m|ft|feet|in|inches|eighths"]))
_DATUM = re.compile(r"\b(?:above|below|from|off)\b.*")
_MOST_LINES = 200


class _Line(NamedTuple):
    """A row or a column of the table: one curve's heights or half-breadths, or the stations' positions."""

    #: The last cell of its label, with the text of them all.
    label: Cell
    #: The words that tell its curve from the others, if it names one.
    curve: str
    #: Of its own label, or else of the last that said "heights" or "half-breadths".
    heading: Heading
    cells: list[Cell]


def read_chines(sheet: Sheet, findings: Findings, *, fair: bool) -> Table | None:
    """Return the table, with a column for each curve from the keel up; or None if the sheet is in another layout."""
    if len(sheet.rows) > MAX_SECTIONS or max(map(len, sheet.rows), default=0) > MAX_SECTIONS:
        return None
    for across in (True, False):
        blocks = [sheet.rows] if across else _turned_blocks(sheet.rows)
        lines = list(_lines(blocks))
        up, out = ({line.curve for line in lines if line.curve and line.heading.quantity == q} for q in _QUANTITIES)
        # Any name is a curve's, if it has both heights and half-breadths.
        curves = (up & out) | {name for name in up | out if _is_known(name)}
        lines = [
            line if line.curve in curves else line._replace(curve="", heading=heading(line.label.text))
            for line in lines
        ]
        waterlines = sum(_is_waterline(line) for line in lines if not line.curve)
        if len(up & curves) > 1 and up & out and waterlines < 2:
            return _table(lines, sheet, findings, fair)
    return None


def _is_waterline(line: _Line) -> bool:
    placed = position(line.label) is not None and not line.heading.has("b|butt[a-z]*|diag[a-z]*")
    return placed or line.heading.has("[dl]?wl|waterlines?")


def _turned_blocks(rows: list[list[Cell]]) -> list[list[list[Cell]]]:
    """Transpose each block of rows of numbers, with its header. Each title comes first, as a line of its own."""
    blocks: list[list[list[Cell]]] = []
    header: list[list[Cell]] = []
    for numeric, group in itertools.groupby(rows, lambda row: _count(row) > 1):
        if not numeric:
            header = list(group)[-_MOST_LINES:]
            continue
        titles = [row for row in header if not any(cell.text for cell in row[1:])]
        block = [row for row in header if row not in titles] + list(group)
        width = min(max(map(len, block)), _MOST_LINES) if header else 0
        blocks.append([*titles, *([_cell(row, column) for row in block] for column in range(width))])
    return blocks


def _cell(line: list[Cell], index: int) -> Cell:
    return line[index] if index < len(line) else Cell(line[0].row, index + 1, "", None)


def _count(cells: list[Cell]) -> int:
    return sum(cell.value is not None for cell in cells)


def _lines(blocks: list[list[list[Cell]]]) -> Iterator[_Line]:
    """Yield each row that holds numbers or positions, split into its label and its cells."""
    context = Heading()
    for block in blocks:
        starts = [
            start
            for line in block[:_MOST_LINES]
            if (start := next((i for i, cell in enumerate(line) if cell.value is not None or cell.text == "-"), 0))
            and _count(line) > 1
            and any(_is_known(_curve(cell.text)) for cell in line[:start][-3:])
        ]
        if not starts:
            continue
        margin, width = min(starts), max(map(len, block))
        for line in block:
            cells = [_cell(line, index) for index in range(margin, width)]
            title = sum(position(cell) is not None for cell in cells) < 2 and not _count(cells)
            names = [cell for cell in (line if title else line[:margin]) if cell.text] or line[:1]
            label = names[-1]._replace(text=" ".join(cell.text for cell in names))
            own = heading(label.text)
            said = [quantity for quantity, words in _QUANTITIES.items() if own.has(words)]
            if len(said) == 1:
                context = own._replace(quantity="z" if said == ["z"] else "y", line=False, ratio=None)
            if not title:
                curve = max((_curve(cell.text) for cell in names[::-1]), key=lambda name: (_is_known(name), bool(name)))
                shared = context._replace(unit=own.unit or context.unit, words=f"{own.words} {context.words}")
                yield _Line(label, curve, shared, cells)


def _curve(text: str) -> str:
    name = _DATUM.sub("", in_english(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:80]).lower().replace("_", " ")))
    words = [word for word in re.findall(r"[^\W\d]+|[0-9]+", name) if not _FILLER.fullmatch(word)]
    named = heading(" ".join(words))
    return "" if named.line or named.quantity == "x" else " ".join(words)


def _is_known(curve: str) -> bool:
    return any(re.fullmatch(_CURVE, word) for word in curve.split())


def _table(lines: list[_Line], sheet: Sheet, findings: Findings, fair: bool) -> Table:
    edge, along = _stations(lines, findings)
    found: dict[tuple[str, str | None], _Line] = {}
    for line in lines:
        if line.curve and line.heading.quantity and found.setdefault((line.curve, line.heading.quantity), line) != line:
            raise InputError(f"{line.label.place}: {line.curve!r} is there twice. Give each curve a name of its own.")
    curves = {}
    for name in dict.fromkeys(name for name, _ in found):
        up, out = found.get((name, "z")), found.get((name, "y"))
        if up and (out or re.search(_KEEL, name)):
            curves[name] = up, out
        elif out or re.search("chine|knuckle", name):
            raise InputError(
                f"{(up or found[name, 'y']).label.place}: {name!r} has no {'heights' if out else 'half-breadths'}. "
                "Add them under the same name, or remove it."
            )
    used = [line for pair in curves.values() for line in pair if line]
    report_unused(findings, [line.label for line in lines if line not in used + along and _count(line.cells)])
    for cell in (cell for line in used for index, cell in enumerate(line.cells) if index not in edge.lines):
        if cell.value is not None:
            raise InputError(f"{cell.place}: {cell.text} is at a station with no position. Write its number there.")

    heights = np.column_stack([_values(up, edge) for up, _ in curves.values()])
    breadths = np.column_stack([_values(out, edge) if out else 0 * heights[:, 0] for _, out in curves.values()])
    heights, breadths = _upright(list(curves), heights, breadths, edge, findings)
    findings.note(
        "chine-table",
        "A boatbuilder's table of {stations} stations, with its curves {drawn} them: {curves}.",
        stations=len(heights),
        drawn="faired through" if fair and len(heights) >= FEWEST_OFFSETS else "straight between",
        curves=", ".join(curves),
    )
    x = np.asarray(edge.scale.values)
    top = min(cell.row for line in lines for cell in line.cells)
    return Table(
        edge.scale,
        Scale(heights, _shared_heading([up for up, _ in curves.values()])),
        breadths,
        np.zeros((*breadths.shape, 2), np.int64),
        _shared_heading([out for _, out in curves.values() if out]),
        labelled_bow(x, [" ".join(_cell(line.cells, index).text for line in along) for index in edge.lines]),
        titles=tuple(" ".join(cell.text for cell in row) for row in sheet.rows + sheet.comments if row[0].row < top),
    )


def _stations(lines: list[_Line], findings: Findings) -> tuple[Edge, list[_Line]]:
    """Return the stations, from the line that gives their positions best, and all the lines that label them."""
    others = [line for line in lines if not line.curve and sum(position(cell) is not None for cell in line.cells) > 1]
    along = [line for line in others if line.heading.quantity == "x" or line is lines[0]] or others[:1]
    if not along:
        raise InputError("The table does not place its stations. Add a row or a column of them, headed 'Station'.")
    best = max(along, key=lambda line: (bool(cell_unit(line.cells)), line.heading[:2] == ("x", False)))
    for line in along:
        places = [list(map(position, cells)) for cells in (line.cells, best.cells)]
        if line.label.text == best.label.text and any(a != b for a, b in zip(*places, strict=False)):
            raise InputError(f"{line.label.place}: these stations differ from the first. Use the same throughout.")
    edge = read_edge(dict(enumerate(best.cells)), best.heading, findings)
    check_order(edge, "station")
    for index, cell in enumerate(best.cells):
        if index not in edge.lines and ship_end(cell.text):
            raise InputError(f"{cell.place}: cannot tell where {cell.text!r:.40} lies. Write its position there.")
    name = edge.scale.heading._replace(quantity="x")
    return edge._replace(scale=Scale(edge.scale.values, name)), along


def _values(line: _Line, edge: Edge) -> Floats:
    """Return one curve's heights or half-breadths at the stations. They are NaN only beyond the curve's ends."""
    cells = [_cell(line.cells, index) for index in edge.lines]
    read = half_breadth if line.heading.quantity == "y" else lambda cell: cell.number("height")
    values = np.array([np.nan if cell.blank else read(cell) for cell in cells])
    given = np.flatnonzero(~np.isnan(values))
    for gap in given[:-1][np.diff(given) > 1]:
        raise InputError(f"{cells[gap + 1].place} is blank, but {line.curve!r} goes on past it. Fill it in.")
    return -values if line.heading.quantity == "z" and line.heading.has("below|depths?") else values


def _upright(names: list[str], z: Floats, y: Floats, edge: Edge, findings: Findings) -> tuple[Floats, Floats]:
    """Sort the curves from the keel up. Beyond its end, a curve follows the neighbouring curves."""
    present = ~np.isnan(z + y)
    if not (whole := present.all(axis=1)).any():
        raise InputError("No station has the height and the half-breadth of every curve. Fill them in.")
    level, breadth = z[whole].mean(axis=0), y[whole].mean(axis=0)
    keels = [index for index, name in enumerate(names) if re.search(_KEEL, name)]
    tops = [index for index, name in enumerate(names) if re.search("sheer|gun|deck|rail", name)]
    if level[keels].mean() > level.mean() if keels else tops and level[tops].mean() < level.mean():
        findings.note(
            "heights-downwards", "The heights were taken to run downwards, as for a boat that is built upside down."
        )
        z, level = np.nanmax(z) - z, -level
    order = np.lexsort((breadth, level))
    z, y, present = z[:, order], y[:, order], present[:, order]
    for station in np.flatnonzero(~whole):
        if not len(given := np.flatnonzero(present[station])):
            raise InputError(f"{edge.cells[station].place}: this station has no offsets. Fill it in, or remove it.")
        if (np.isnan(z[station]) != np.isnan(y[station]))[np.any(y > 0, axis=0)].any():
            findings.warn(
                "incomplete-curve-point",
                "{place}: a curve has only a height or only a half-breadth at this station, "
                "and was left out there. Give both.",
                place=edge.cells[station].place,
            )
        z[station], y[station] = (np.interp(range(len(order)), given, part[station, given]) for part in (z, y))
    return z, y


def _shared_heading(lines: list[_Line]) -> Heading:
    units = {cell_unit(line.cells) or line.heading.unit for line in lines} - {None}
    if len(units) > 1:
        raise InputError(f"{lines[0].label.place}: the curves are in different units. Write them all in one.")
    return lines[0].heading._replace(unit=units.pop() if units else None)
