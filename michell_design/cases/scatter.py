"""A scatter diagram: how often each wave height occurs with each period. It is a matrix, or a row for each sea."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from michell import Finding, InputError
from michell.base import MAX_SEA_STATES, STANDARD_GRAVITY, Floats
from michell.files import METRES, Cell, read_cells


def _words(pattern: str) -> re.Pattern[str]:
    """Match whole words, of which an underscore is no part."""
    return re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", re.IGNORECASE)


_HEIGHT = _words(r"h|h_?s|hsig|h_?m_?[0o]|vhm0|h_?1/3|swh|wvht|heights?")
_PERIODS = {
    "peak": _words(r"t_?p|t_?peak|vtpk|pp1d|peak|modal"),
    "zero-crossing": _words(r"t_?z|v?t_?m?_?02|t_?2|zero[-_ ]?(?:up|down)?[-_ ]?crossing"),
    "other": _words(r"t_?e|v?t_?m?_?01|t_?1|t_?m_?-?1,?0|energy[_ ]period"),
}
_PERIOD = _words("|".join([r"t|t_?m|periods?", *(each.pattern for each in _PERIODS.values())]))
_SHARE = _words(r"n|p|no|counts?|number|obs\w*|occ\w*|prob\w*|freq\w*|per ?cent\w*|share|hours|weight|fraction|%")
_SUMMARY = _words(r"totals?|tot|sums?|summe|all|acc\w*|cum\w*|exceed\w*|marginal|mean|average|max\w*|min\w*|Σ|∑|%")
_UNITS = {"ft": _words("ft|feet|foot"), "cm": _words("cm"), "mm": _words("mm")}

_NUMBER = r"(\d{1,5}(?:[.,]\d*)?|[.,]\d+)"
_NAMES = re.compile(r"hs|hm0|tp|tz|(?<![a-z])(?:m|s|secs?|ft|cm|mm)(?![a-z])\.?")
_RANGE = re.compile(rf"{_NUMBER} *(?:-+|to|\.\.+|…|~|[<≤]=? *[<≤]=?|- *<) *{_NUMBER}")
_INTERVAL = re.compile(rf"[\[(\]] *{_NUMBER} *(?:[;-]|, |,(?=[^,]*$)) *{_NUMBER} *[\])\[]")
_BELOW = re.compile(rf"(?:[<≤]=?|under|below|up to) *{_NUMBER}")
_ABOVE = re.compile(rf"(?:[>≥]=?|over|above) *{_NUMBER}|{_NUMBER} *(?:\+|[<≤]=?|and over|or more)")
# Of the significant height over the wavelength. Real seas stay under a half of this, even in a coarse class.
_IMPOSSIBLE_STEEPNESS = 0.16
_LONGEST_PERIOD = 30.0  # s
_NO_LAYOUT = (
    "It is no scatter diagram. Give a matrix with the periods along its top and the heights down its side, or three "
    "columns under the headings Hs, Tp or Tz, and Count."
)


class Scatter(NamedTuple):
    """The seas that occur: heights in m, periods in s, and shares of the time that add up to 1.

    `period` is "peak" or "zero-crossing".
    """

    heights: Floats
    periods: Floats
    shares: Floats
    period: str
    notes: tuple[Finding, ...]


class _Class(NamedTuple):
    """A class of heights or periods. A single number is both of its ends, and an open end is infinite."""

    low: float
    high: float


def read_scatter(path: Path, period: str | None = None) -> Scatter:
    """Read delimited text or a workbook. `period` says which period it has, if its headings do not."""
    sheet = read_cells(path)
    rows = sorted([*sheet.rows, *sheet.comments], key=lambda row: row[0].row)
    remarks = {row[0].row for row in sheet.comments}
    # A heading may be a comment, but no sea is.
    first = next((row[0].row for row in sheet.rows if sum(map(_is_numeric, row)) > 1), math.inf)
    rows = [row for row in rows if row[0].row < first or row[0].row not in remarks]
    if header := next(filter(_heads_columns, (row for row in rows if row[0].row < first)), None):
        heights, periods, counts, words = _columns(header, [row for row in rows if row[0].row >= first], period)
    else:
        heights, periods, counts, words = _matrix(rows, is_text=bool(sheet.separator))
    if not 0 < (total := float(counts.sum())) < math.inf:
        raise InputError("No sea in it ever occurs. Give counts, per cents or probabilities.")
    occurs = counts > 0
    if occurs.sum() > MAX_SEA_STATES:
        raise InputError(f"It has {occurs.sum():,} seas, and the limit is {MAX_SEA_STATES:,}. Use wider classes.")
    if _impossible_share(heights, periods, counts) > 0.5:
        raise InputError("Most of its seas cannot exist. Periods must be in s, and heights in m or name their unit.")
    period = _period_of(words, period)
    template = (
        "The scatter diagram has {count} seas, {heights:span .3g} m high, with {period} periods of {periods:span .3g} "
        "s. Each stands for the middle of its class. Its entries add up to {total:.6g}, which is taken as all the time."
    )
    heights, periods, counts = heights[occurs], periods[occurs], counts[occurs]
    note = Finding(
        "scatter-read", template, count=len(counts), heights=heights, periods=periods, period=period, total=total
    )
    order = np.lexsort((periods, heights))
    return Scatter(heights[order], periods[order], counts[order] / total, period, (note, *map(_own, sheet.warnings)))


def _own(finding: Finding) -> Finding:
    """Reword a finding whose mend is an option of hull files."""
    if finding.code != "sheet-unclear":
        return finding
    template = "The scatter diagram was read from the sheet {sheet!r}. For another, save that sheet by itself."
    return Finding(finding.code, template, sheet=finding.values["sheet"])


def _period_of(words: str, stated: str | None) -> str:
    named = [name for name, pattern in _PERIODS.items() if pattern.search(words)]
    if named == ["other"]:
        raise InputError("Its periods are mean or energy periods. Convert them to peak or zero-crossing periods.")
    if len(named) == 1 and stated not in (None, named[0]):
        template = "Its headings name the {named} period, but `scatter_period` says {stated}. Change one of them."
        raise InputError(Finding("scatter-period-differs", template, named=named[0], stated=stated))
    if not stated and len(named) != 1:
        text = (
            "Its headings do not tell which period it has, and the two differ by up to 41 %. Write Tp or Tz there, "
            "or give `scatter_period='peak'` or `scatter_period='zero-crossing'`."
        )
        raise InputError(Finding("scatter-period-unknown", text))
    return stated or named[0]


def _heads_columns(row: list[Cell]) -> bool:
    """Tell whether a row has a heading for the heights alone, one for the periods alone, and a third."""
    kinds = [(bool(_HEIGHT.search(cell.text)), bool(_PERIOD.search(cell.text))) for cell in row if cell.text]
    has_third = any(_SHARE.search(cell.text) for cell in row) or len(kinds) == 3
    return has_third and {(True, False), (False, True), (False, False)} <= set(kinds) and not any(map(_is_numeric, row))


def _columns(header: list[Cell], rows: list[list[Cell]], period: str | None) -> tuple[Floats, Floats, Floats, str]:
    """Read a row for each sea. Return the heights, the periods, the counts, and the words that name the period."""
    heights = [cell for cell in header if _HEIGHT.search(cell.text)]
    periods = [cell for cell in header if _PERIOD.search(cell.text) and cell not in heights]
    others = [cell for cell in header if cell.text and cell not in (*heights, *periods)]
    counts = [cell for cell in others if _SHARE.search(cell.text) and not re.search("(?i)cum|exceed", cell.text)]
    periods = [cell for cell in periods if _PERIODS[period or "peak"].search(cell.text)] or periods
    for found, what in ((heights, "heights"), (periods, "periods"), (counts[:1] or others, "occurrences")):
        if len(found) > 1:
            names = " and ".join(repr(cell.text[:40]) for cell in found[:2])
            raise InputError(f"Row {header[0].row}: Both {names} may hold the {what}. Keep one such column.")
    columns = heights[0], periods[0], (counts or others)[0]
    seas = []
    for row in rows:
        height, length, count = (_cell_at(row, heading.column) for heading in columns)
        if not any(map(_is_numeric, row)) or any(_SUMMARY.fullmatch(cell.text.strip(": ")) for cell in row[:3]):
            continue
        if len(row) < count.column:
            raise InputError(f"Row {count.row} is cut short. Write how often its sea occurs.")
        seas.append((_required_class(height, "height"), _required_class(length, "period"), _count(count)))
    if not seas:
        raise InputError(_NO_LAYOUT)
    of_heights, of_periods, shares = zip(*seas, strict=True)
    metres = _metres([heights[0].text, *(_cell_at(row, heights[0].column).text for row in rows[:1])])
    return metres * _middles(of_heights), _middles(of_periods), np.array(shares), periods[0].text


def _matrix(rows: list[list[Cell]], *, is_text: bool) -> tuple[Floats, Floats, Floats, str]:
    """Read a matrix, with the heights either down or across. Return the same as `_columns`."""
    start = next((index for index, row in enumerate(rows) if sum(map(_is_numeric, row)) > 1), None)
    if start is None:
        raise InputError(_NO_LAYOUT)
    header, body = rows[start], [row for row in rows[start + 1 :] if sum(map(_is_numeric, row)) > 0]
    headings = [cell for cell in header if _class_of(cell)]
    if len(headings) < 2 or headings[0].column == 1 or not body:
        raise InputError(_NO_LAYOUT)
    columns = [cell.column for cell in headings]
    across = [_required_class(cell, "class") for cell in headings]
    if not any(map(_is_numeric, body[0][: columns[0] - 1])) and (
        ranges := _joined(across, [_class_of(_cell_at(body[0], column)) for column in columns])
    ):
        across, body = ranges, body[1:]

    labels, table, unlabelled = [], [], []
    for row in body:
        side = row[: columns[0] - 1]
        if named := [cell for cell in side if _class_of(cell)]:
            if is_text and len(row) < columns[-1]:
                raise InputError(f"Row {row[0].row} is cut short. Give it a cell, even an empty one, for each column.")
            labels.append(named)
            table.append(row)
        elif not any(_SUMMARY.search(cell.text) for cell in side):
            unlabelled.append(row)
    if not table:
        raise InputError(_NO_LAYOUT)
    counts = np.array([[_count(_cell_at(row, column)) for column in columns] for row in table])
    for row in unlabelled:
        label = next((cell for cell in row[: columns[0] - 1] if cell.text), row[0])
        _check_total(label, [_cell_at(row, column) for column in columns], counts.sum(axis=0))
    for column in sorted({cell.column for row in table for cell in row[columns[0] - 1 :]} - set(columns)):
        if not any(_SUMMARY.search(_cell_at(row, column).text) for row in rows[max(start - 1, 0) : start + 1]):
            _check_total(_cell_at(header, column), [_cell_at(row, column) for row in table], counts.sum(axis=1))

    lows, highs = ([_required_class(named[end], "class") for named in labels] for end in (0, -1))
    down = lows if lows == highs else _joined(lows, highs)
    if not down:
        raise InputError(f"Row {table[0][0].row} starts with several numbers. Keep one column of heights or periods.")
    texts = [cell.text for row in rows for cell in row if re.search(r"[^\W\d]", cell.text)]
    sides, tops = np.meshgrid(_ordered(down, [named[0] for named in labels]), _ordered(across, headings), indexing="ij")
    metres, counts = _metres(texts), counts.ravel()
    readings = [(metres * sides.ravel(), tops.ravel()), (metres * tops.ravel(), sides.ravel())]
    # Corners are written both ways round, but a diagram that is read the wrong way has seas that cannot exist.
    usual, turned = (_impossible_share(*reading, counts) for reading in readings)
    corner = " ".join(cell.text for row in (header, *table) for cell in row[: columns[0] - 1])
    if max(usual, turned) < 0.2 and counts.any():
        height, period = _HEIGHT.search(corner), _PERIOD.search(corner)
        if bool(height) == bool(period):
            raise InputError("It does not tell which way the heights run. Write only Hs or Tp above the first column.")
        usual, turned = (0, 1) if height else (1, 0)
    return *readings[usual > turned], counts, " ".join(texts)


def _check_total(label: Cell, cells: Sequence[Cell], sums: Floats) -> None:
    """Refuse a row or column that has no class, unless it is empty or holds the totals, in any unit."""
    values = np.array([_count(cell) if _is_numeric(cell) else 0.0 for cell in cells])
    if values.any() and np.abs(values * sums.sum() / values.sum() - sums).max() > 0.01 * sums.sum():
        raise InputError(_no_class(label, "class") + " Or write Total, if it holds the totals.")


def _joined(lows: Sequence[_Class], highs: Sequence[_Class | None]) -> list[_Class] | None:
    """Return the classes whose ends stand in two rows or columns, or None if those are not the ends of classes."""
    ranges = [_Class(low.low, high.high) for low, high in zip(lows, highs, strict=True) if high and high.low > low.high]
    gaps = [(later.low - each.high) / (each.high - each.low) for each, later in itertools.pairwise(sorted(ranges))]
    return ranges if len(ranges) == len(lows) and all(0 <= gap < 0.3 for gap in gaps) else None


def _ordered(classes: Sequence[_Class], cells: Sequence[Cell]) -> Floats:
    middles = _middles(classes)
    steps = np.sign(np.diff(middles))
    for index in np.flatnonzero((steps == 0) | (steps != steps[:1])).tolist():
        cell = cells[index + 1]
        raise InputError(f"{cell.place}: The class {cell.text[:40]!r} is out of order. Keep one diagram in the file.")
    return middles


def _middles(classes: Sequence[_Class]) -> Floats:
    """Return the middle of each class. An open one is as wide as the closed one that is nearest."""
    closed = sorted({each for each in classes if math.isfinite(each.high - each.low)})
    if len(closed) > 1 and all(each.low == each.high for each in closed):
        widths = closed[1].low - closed[0].low, closed[-1].low - closed[-2].low
    else:
        widths = (closed[0].high - closed[0].low, closed[-1].high - closed[-1].low) if closed else (0.0, 0.0)

    def middle(low: float, high: float) -> float:
        if math.isinf(low):
            return high - min(widths[0], high) / 2
        return low + widths[1] / 2 if math.isinf(high) else (low + high) / 2

    return np.array(list(itertools.starmap(middle, classes)))


def _class_of(cell: Cell) -> _Class | None:
    if cell.value is not None:
        return _Class(cell.value, cell.value) if cell.value >= 0 else None
    text = _NAMES.sub("", cell.text[:60].lower()).strip(" =")
    for pattern in (_RANGE, _INTERVAL, _BELOW, _ABOVE, re.compile(_NUMBER)):
        if found := pattern.fullmatch(text):
            ends = [float(number.replace(",", ".")) for number in found.groups() if number]
            low, high = -math.inf if pattern is _BELOW else ends[0], math.inf if pattern is _ABOVE else ends[-1]
            return _Class(low, high) if low <= high else None
    return None


def _required_class(cell: Cell, what: str) -> _Class:
    if found := _class_of(cell):
        return found
    raise InputError(_no_class(cell, what))


def _no_class(cell: Cell, what: str) -> str:
    return f"{cell.place}: {cell.text[:40]!r} is no {what}. Write a number, or a range such as 0.5-1.0."


def _count(cell: Cell) -> float:
    if cell.blank:
        return 0.0
    if (value := _per_cent(cell)) is None:
        value = cell.number("count or the per cent")
    if value < 0:
        raise InputError(f"{cell.place}: {value:g} is negative, but must be how often the sea occurs.")
    return value


def _per_cent(cell: Cell) -> float | None:
    found = re.fullmatch(rf"{_NUMBER} *%", cell.text)
    return float(found[1].replace(",", ".")) if found else None


def _is_numeric(cell: Cell) -> bool:
    return cell.value is not None or _per_cent(cell) is not None or _class_of(cell) is not None


def _cell_at(row: list[Cell], column: int) -> Cell:
    return row[column - 1] if column <= len(row) else Cell(row[0].row, column, "", None)


def _metres(texts: Iterable[str]) -> float:
    """Return the unit of the heights. A title may give a depth in feet, so only a text about heights counts."""
    about = [text for text in texts if _HEIGHT.search(text) or len(text.split()) == 1 or text[:1] in "0123456789<>"]
    words = re.sub(r"(?<=\d)(?=[cfm])", " ", " ".join(about))
    return next((METRES[unit] for unit, pattern in _UNITS.items() if pattern.search(words)), 1.0)


def _impossible_share(heights: Floats, periods: Floats, counts: Floats) -> float:
    is_impossible = math.tau * heights > _IMPOSSIBLE_STEEPNESS * STANDARD_GRAVITY * periods**2
    is_impossible |= periods > _LONGEST_PERIOD
    return float(counts[is_impossible].sum() / (counts.sum() or 1.0))
