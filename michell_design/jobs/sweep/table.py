"""The format of a sweep's table, which every later release must read, and its reader.

It is plain CSV in UTF-8, with one line of names and one line for each row. There are no comments, which would confuse
other programs, so each row ends with what identifies the table. A name with a dot in it is a swept path, and no other
column will ever have one. Columns may be added within a format, but never renamed, removed or given a new meaning.
"""

from __future__ import annotations

import csv
import itertools
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import NDArray

from michell import Finding, InputError
from michell.base import warns
from michell_design.cases.building import within
from michell_design.cases.schema.sweep import ExtraColumn
from michell_design.output.text import shortened

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1

FORCES = ("total", "wave", "friction", "viscous_pressure", "roughness", "transom", "spray", "appendage", "air")
BY_SPEED = ("speed", "knots", "froude", *FORCES, "coefficient", "effective_power", "delivered_power", "installed_power")
_RANKED_IN_A_SEA = {"speed_loss": "m/s", "vertical_acceleration": "m/s^2", "sickness_incidence": "%"}
IN_A_SEA = ("held_speed", "held_knots", *_RANKED_IN_A_SEA)
"""The columns that only a sweep with a ``seaway`` has."""
QUANTITIES = dict.fromkeys(FORCES, "N") | {"coefficient": ""} | dict.fromkeys(BY_SPEED[-3:], "W") | _RANKED_IN_A_SEA
"""The columns by which designs can be ranked, with their units."""
PARTICULARS = ("length", "beam", "draft", "volume", "wetted_area", "waterplane_area")
EXTRAS: tuple[str, ...] = get_args(ExtraColumn)
"""The columns that a sweep has only if its ``columns`` name them."""
MARKS = ("rows", "designs", "format", "michell", "fingerprint")
BETWEEN_WARNINGS = " | "

_BLOCK = 10_000  # rows held as text at a time
_LEFT_OUT = frozenset(MARKS) - {"michell"}  # These are about the file, and not about a result.
_NUMBERS = (*BY_SPEED, *PARTICULARS, *EXTRAS, *IN_A_SEA)
_CELL_LENGTH = 30_000  # A spreadsheet's cell holds 32,767 characters.
# In many countries a spreadsheet starts a new cell at each semicolon, whatever the quotes.
_FORMULA = re.compile(r"""(^|;)(?=[ "]*[-+=@'])""")
_GUARD = re.compile(r"(^|;)'")


@dataclass(frozen=True)
class Layout:
    """What identifies one sweep's table: its swept paths, its size, michell's version and a fingerprint."""

    paths: tuple[str, ...]
    designs: int
    version: str
    fingerprint: str
    has_sea: bool = False
    extras: tuple[str, ...] = ()

    @property
    def results(self) -> tuple[str, ...]:
        """The names of the columns of results."""
        return (*BY_SPEED, *PARTICULARS, *self.extras, *(IN_A_SEA if self.has_sea else ()))

    @property
    def header(self) -> bytes:
        """The first line."""
        names = ("design", *map(cell, self.paths), *self.results, "error", "warnings", *MARKS)
        return (",".join(names) + "\n").encode()

    @property
    def ending(self) -> str:
        """What follows the cell of ``rows`` in every line."""
        return f",{self.designs},{FORMAT_VERSION},{self.version},{self.fingerprint}\n"


def cell(value: Any) -> str:
    """Write a number in full, and text on one line, with an apostrophe before whatever could start a formula."""
    if type(value) in (int, float):
        return repr(value)
    text = _FORMULA.sub(r"\1'", shortened(value if isinstance(value, str) else json.dumps(value), _CELL_LENGTH))
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def unguarded(text: str) -> str:
    """Remove the apostrophes that `cell` put in."""
    return _GUARD.sub(r"\1", text)


def stored_warnings(text: str) -> list[Finding]:
    """Return the warnings in one cell of the ``warnings`` column. A table keeps no codes, so they all share one."""
    return [Finding("stored-warning", "{text}", text=each) for each in text.split(BETWEEN_WARNINGS) if each]


def version_findings(designs: Mapping[str, int]) -> tuple[Finding, ...]:
    """Return a warning if a table is mixed. `designs` counts those that each version of michell computed."""
    if len(designs) < 2:
        return ()
    finding = Finding(
        "sweep-mixed-versions",
        "This table was begun with michell {earlier:.40}, and mixes versions: {shares:.200}. Their results may differ "
        "by more than the designs do, so do not trust a ranking. The column 'michell' tells the rows apart. "
        "To compute the old rows again, sweep the case into this table with `recompute=True`.",
        earlier=next(iter(designs)),
        version=next(reversed(list(designs))),
        shares=", ".join(f"{count:,} of its designs are by {version}" for version, count in designs.items()),
    )
    return (finding,)


def is_header(names: list[str]) -> bool:
    """Tell whether these are the columns of a sweep's table, in any format."""
    return {"design", "format", "fingerprint"} <= set(names)


@dataclass(frozen=True, eq=False)
class SweepTable:
    """A sweep's results. ``table["total"]`` is a column.

    Attributes
    ----------
    columns
        The columns by name, with a row for each design and speed. They hold text, or numbers with NaN for an empty
        cell. Forces are in N, powers in W, ``speed`` in m/s, and the particulars in m, m² and m³.
        In a stored table, ``michell`` is the version that computed each row.
    paths
        The names of the swept columns.
    complete
        Whether every row of every design is there.

    Examples
    --------
    >>> table = SweepTable({"spacing": np.array([8, 10]), "total": np.array([9e3, 12e3])}, ("spacing",), True)
    >>> table["total"].tolist()
    [9000.0, 12000.0]
    """

    columns: dict[str, NDArray[Any]] = field(repr=False)
    paths: tuple[str, ...]
    complete: bool

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The warnings about the table as a whole. Those of each design are in the column ``warnings``."""
        if "michell" not in self.columns:
            return ()
        first_rows = np.unique(self["design"], return_index=True)[1]
        return version_findings(Counter(self["michell"][first_rows].tolist()))

    def to_pandas(self) -> pd.DataFrame:
        """Return the columns as a `pandas.DataFrame`."""
        import pandas as pd

        return pd.DataFrame(self.columns)


@warns
def read_sweep(path: str | os.PathLike[str]) -> SweepTable:
    """Read the table of a sweep, finished or not. A last line that was cut short is left out.

    A `michell.RangeWarning` is raised if the rows were computed by more than one version of michell.

    Parameters
    ----------
    path
        The CSV file that `sweep` wrote, in this release or any earlier one.

    Returns
    -------
    SweepTable
        The columns by name, in SI units.

    Raises
    ------
    michell.InputError
        If the file cannot be read, is no sweep's table, or is in a later format.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]
    ... speeds = { knots = 15 }
    ... sweep.values = { "bodies.0.beam" = [3, 3.5, 4] }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "case.toml")
    ...     _ = path.write_text(text)
    ...     table = read_sweep(michell_design.sweep(path, path.with_suffix(".csv"), workers=1).path)
    >>> table.complete, table["bodies.0.beam"].tolist()
    (True, [3.0, 3.5, 4.0])
    """
    with within(str(path)):
        try:
            with Path(path).open(encoding="utf-8-sig", errors="replace") as file:
                columns = _columns(line for line in file if line.endswith("\n"))
            design, rows, designs = (columns[name].astype(np.int64) for name in ("design", "rows", "designs"))
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"Cannot read the file ({error.strerror}). Check the path.") from error
        except (csv.Error, ValueError, KeyError, OverflowError) as error:
            template = "The table is damaged ({reason:.100}). Run the sweep again with `force=True`."
            raise InputError(Finding("damaged-table", template, reason=str(error))) from error

    _, first, counts = np.unique(design, return_index=True, return_counts=True)
    complete = len(first) > 0 and len(first) == designs[0] and np.array_equal(counts, rows[first])
    paths = tuple(name for name in columns if "." in name)
    columns |= {"design": design} | {name: _swept(columns[name]) for name in paths}
    for column in columns.values():
        column.flags.writeable = False
    kept = {name: column for name, column in columns.items() if name not in _LEFT_OUT}
    return SweepTable(kept, paths, bool(complete))


def _columns(lines: Iterable[str]) -> dict[str, NDArray[Any]]:
    reader = filter(None, csv.reader(lines))
    names = [unguarded(name) for name in next(reader, [])]
    if not is_header(names):
        raise InputError("This is not a sweep's table. Give a file that michell sweep wrote.")
    pieces = [[_column(name, ())] for name in names]
    while rows := list(itertools.islice(reader, _BLOCK)):
        if any(len(row) != len(names) for row in rows):
            raise ValueError(f"a row does not have {len(names)} cells")
        if (version := max(int(row[names.index("format")]) for row in rows)) > FORMAT_VERSION:
            raise InputError(
                f"The table is in format {version}, and this version of michell reads up to format {FORMAT_VERSION}. "
                "Upgrade michell."
            )
        for name, piece, cells in zip(names, pieces, zip(*rows, strict=True), strict=True):
            piece.append(_column(name, cells))
    return {name: np.concatenate(piece) for name, piece in zip(names, pieces, strict=True)}


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if name in _NUMBERS:
        return np.array([cell or "nan" for cell in cells], dtype=float)
    texts = {cell: unguarded(cell) for cell in set(cells)}  # Rows with equal text share one string.
    return np.array([texts[cell] for cell in cells], dtype=object)


def _swept(texts: NDArray[Any]) -> NDArray[Any]:
    if set(texts) <= {"true", "false"}:
        return np.asarray(texts == "true")
    try:
        return texts.astype(float)
    except ValueError:
        return texts
