"""Read a table of towing-test results from delimited text or a workbook."""

import math
import os
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from empirical.checks import checked_size
from empirical.towing.headings import Heading, Quantity, heading, is_unit
from michell import Finding, InputError, Water
from michell.base import MAX_SPEEDS, Curve, Floats, as_water, warns
from michell.files import Cell, Sheet, read_cells

_HEADER_ROWS = 200  # How far down the names of the columns are looked for.
_MOST_COEFFICIENT = 0.1
_TABLE_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")

# Of each group, the first quantity that the table has is the one read.
_WANTED: tuple[tuple[Quantity, ...], ...] = (("speed", "froude"), ("resistance", "coefficient"), ("air",))
_WORDS = {"froude": "Froude number", "coefficient": "total resistance coefficient", "air": "air drag"}


@dataclass(frozen=True, eq=False)
class TowingTest(Curve):
    """A model's test points, in the order of the table.

    Attributes
    ----------
    speed
        The model's speed, m/s.
    resistance
        The measured resistance, N.
    air
        The air drag that the resistance includes, N. It is zero if the table has none.
    notes
        How the table was understood, such as which column was taken for each quantity.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    resistance: Floats
    air: Floats
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


@warns
def read_towing_test(
    path: str | os.PathLike[str],
    *,
    length: float | None = None,
    wetted_area: float | None = None,
    water: Water | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> TowingTest:
    r"""Read a model's speeds and resistances from delimited text or a workbook, by the names of its columns.

    Parameters
    ----------
    path
        The file. Its columns need names such as "Speed (m/s)" and "Resistance (N)".
    length
        The model's length, m. It is needed only if the table gives Froude numbers.
    wetted_area
        The model's wetted area, m². It is needed only if the table gives resistance coefficients.
    water
        The tank's water, for a table of Froude numbers or coefficients. It is fresh water at 15 °C if not given.
    encoding
        The encoding of a text file, such as "cp1251". It is found from the file if not given.
    sheet
        The name of the workbook's sheet that holds the test points.

    Returns
    -------
    TowingTest
        The speeds in m/s and the resistances in N, ready for `extrapolate`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "test.csv")
    ...     _ = path.write_text("Speed (m/s),Resistance (kN)\n1.5,0.02\n2.0,0.04\n")
    ...     read_towing_test(path).resistance.tolist()
    [20.0, 40.0]
    """
    tank = Water.fresh() if water is None else as_water(water)
    try:
        table = read_cells(Path(path), encoding, sheet)
        notes, findings = list(table.notes), list(table.warnings)
        names, rows = _split_off_header(table, findings)
        # Spaces may have cut a name in two, and so shifted all the names after it.
        if table.separator == " " and len(names) > max(map(len, rows)):
            raise InputError("There are more names than columns. Put each name in quotes, or separate them by commas.")
        values = _read_columns(names, rows, notes, findings)
        if "froude" in values:
            values["speed"] = values["froude"] * math.sqrt(tank.gravity * _needed("length", length, "Froude numbers"))
        if "coefficient" in values:
            area = _needed("wetted_area", wetted_area, "coefficients")
            values["resistance"] = values["coefficient"] * 0.5 * tank.density * values["speed"] ** 2 * area
    except InputError as error:
        raise InputError(f"{path}: " + error.finding) from error
    air = values.get("air", np.zeros_like(values["speed"]))
    return TowingTest(values["speed"], values["resistance"], air, tuple(notes), tuple(findings))


def holds_towing_test(path: Path, encoding: str | None = None, sheet: str | None = None) -> bool:
    """Tell whether a file is a table that names columns of speed and resistance, as no hull file does."""
    if path.suffix.lower() not in _TABLE_SUFFIXES:  # A mesh in text would be slow to split into cells.
        return False
    findings: list[Finding] = []
    try:
        _split_off_header(read_cells(path, encoding, sheet), findings)
    except InputError:
        return False
    return not findings


def _needed(name: str, value: float | None, reason: str) -> float:
    if value is None:
        raise InputError(f"The table gives {reason}. Give the model's {name} too.")
    return checked_size(name, value)


def _split_off_header(table: Sheet, findings: list[Finding]) -> tuple[list[str], list[list[Cell]]]:
    """Return the names of the columns, and the rows below them."""
    rows = table.rows
    if found := _find_header(rows, table.comments):
        return found
    if len(rows) <= _HEADER_ROWS:  # The test points may lie across the page.
        across = [list(column) for column in zip(*(row for row in rows if _count_numbers(row) > 1), strict=False)]
        if len({len(row) for row in rows if _count_numbers(row) > 1}) == 1 and (found := _find_header(across, [])):
            return found
    if rows and all(len(row) == 2 == _count_numbers(row) for row in rows):
        text = "The two columns have no names, and were taken as speed in m/s and resistance in N."
        findings.append(Finding("columns-unnamed", text))
        return ["speed, m/s", "resistance, N"], rows
    raise InputError(
        "Found no columns of the model's speed and resistance. "
        "Name them in a row above the numbers, as in 'Speed (m/s)' and 'Resistance (N)'."
    )


def _find_header(rows: list[list[Cell]], comments: list[list[Cell]]) -> tuple[list[str], list[list[Cell]]] | None:
    first = next((index for index, row in enumerate(rows[:_HEADER_ROWS]) if _count_numbers(row)), 0)
    if not rows:
        return None
    above = [row for row in comments if row[0].row < rows[first][0].row][-_HEADER_ROWS:]
    # A header in a comment counts only if there is no other.
    for lines in (rows, [*above, *rows[first:]]):
        for index, line in enumerate(lines[: min(len(lines) - 1, 2 * _HEADER_ROWS)]):
            names, start = [cell.text for cell in line], index + 1
            if not _count_numbers(lines[start]) and all(is_unit(cell.text) for cell in lines[start]):
                units = [cell.text for cell in lines[start]]
                names = [f"{name} {unit}".strip() for name, unit in zip_longest(names, units, fillvalue="")]
                start += 1
            if start == len(lines) or not _count_numbers(lines[start]):
                continue
            if start == index + 1 and _count_numbers(line) == len(line):  # No names, which are slow to interpret.
                continue
            if len(names) > len(lines[start]):
                names = _rejoined(names)
            quantities = {named.quantity for named in map(heading, names) if named}
            if all(quantities.intersection(group) for group in _WANTED[:2]):
                return names, [row for row in lines[start:] if [cell.text for cell in row] != [c.text for c in line]]
    return None


def _rejoined(names: list[str]) -> list[str]:
    """Join a unit to its column's name again, where the separator split them, as in `Speed, m/s`."""
    joined = names[:1]
    for name in names[1:]:
        if name and is_unit(name):
            joined[-1] += " " + name
        else:
            joined.append(name)
    return joined


def _count_numbers(row: list[Cell]) -> int:
    return sum(cell.value is not None for cell in row)


def _choose_columns(names: list[str]) -> dict[int, Heading]:
    headings = {index: named for index, name in enumerate(names) if (named := heading(name))}
    chosen: dict[int, Heading] = {}
    for group in _WANTED:
        merits = {
            index: (-group.index(named.quantity), named.factor is not None, named.rank, named.factor == 1)
            for index, named in headings.items()
            if named.quantity in group
        }
        best = [index for index, merit in merits.items() if merit == max(merits.values())]
        if len(best) > 1:
            raise InputError(
                f"Both {names[best[0]]!r:.60} and {names[best[1]]!r:.60} could be the model's {group[0]}. "
                "Rename or remove one of them."
            )
        chosen |= {index: headings[index] for index in best}
    return chosen


def _read_columns(
    names: list[str], rows: list[list[Cell]], notes: list[Finding], findings: list[Finding]
) -> dict[str, Floats]:
    """Return the wanted columns in SI units."""
    columns = _choose_columns(names)
    points = _complete_points(rows, len(names), list(columns), findings)
    values = {}
    for position, (index, named) in enumerate(columns.items()):
        words, cells = _WORDS.get(named.quantity, named.quantity), [point[position] for point in points]
        numbers = np.array([cell.number(words) for cell in cells]) * (named.factor or 1.0)
        if numbers.min() < 0 and numbers.max() <= 0:  # As along an axis that points against the force, or the flow.
            numbers = np.abs(numbers)
            template = "The whole column {column!r:.60} is negative, so its signs were turned."
            findings.append(Finding("column-negative", template, column=names[index]))
        if numbers.min() < 0:
            cell = cells[numbers.argmin()]
            raise InputError(f"{cell.place}: The {words} is {cell.text}, but must be zero or more. Mend that row.")
        if named.quantity == "coefficient" and numbers.max() > _MOST_COEFFICIENT:
            cell = cells[numbers.argmax()]
            raise InputError(
                f"{cell.place}: {cell.text} is too large for a {words}. If it is a multiple, name it as in '1000 CT'."
            )
        if named.factor is None:
            unit = "m/s" if named.quantity == "speed" else "N"
            template = "The column {column!r:.60} states no known unit, and was read in {unit}."
            findings.append(Finding("column-unit-assumed", template, column=names[index], unit=unit))
        template = "The model's {quantity} is the column {column!r:.60}."
        notes.append(Finding("column-chosen", template, quantity=words, column=names[index]))
        values[str(named.quantity)] = numbers
    return values


def _complete_points(
    rows: list[list[Cell]], width: int, columns: list[int], findings: list[Finding]
) -> list[list[Cell]]:
    """Return the wanted cells of each row that has them all."""
    if len(rows) > MAX_SPEEDS:
        raise InputError(
            f"The table has {len(rows):,} rows, and the limit is {MAX_SPEEDS:,}. Give each test point one row."
        )
    points, skipped = [], []
    for row in rows:
        if extra := [cell for cell in row[width:] if cell.value is not None]:
            raise InputError(
                f"{extra[0].place}: {extra[0].text} lies beyond the last named column. "
                "Name every column, and with decimal commas, separate the cells by semicolons."
            )
        cells = [row[index] for index in columns if index < len(row) and not row[index].blank]
        if len(cells) == len(columns) and _count_numbers(row):
            points.append(cells)
        else:
            skipped.append(row[0])
    if not points:
        for index in columns:
            if all(index >= len(row) or row[index].blank for row in rows):
                raise InputError(f"Column {index + 1} is empty. Fill it in, or remove it.")
        raise InputError("No row has a value in each column that is needed. Fill them, or remove an empty column.")
    if skipped:
        template = "Left out for lack of a value: {count} of {total} rows, first at {place}."
        place = skipped[0].place.lower()
        findings.append(Finding("rows-left-out", template, count=len(skipped), total=len(rows), place=place))
    return points
