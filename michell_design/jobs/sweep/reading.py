"""A sweep's table, back from the disk."""

from __future__ import annotations

import csv
import itertools
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from michell import InputError
from michell_design.cases.building import within
from michell_design.jobs.sweep.table import BY_SPEED, FORMAT_VERSION, MARKS, PARTICULARS, is_header, unguarded

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 10_000  # rows held as text at a time
_NUMBERS = (*BY_SPEED, *PARTICULARS)


@dataclass(frozen=True, eq=False)
class SweepTable:
    """A sweep's results. ``table["total"]`` is a column.

    Attributes
    ----------
    columns
        By name: arrays of numbers, with NaN for an empty cell, or of text.
    paths
        The names of the swept columns.
    complete
        Whether every row of every design is there.
    """

    columns: dict[str, NDArray[Any]] = field(repr=False)
    paths: tuple[str, ...]
    complete: bool

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def to_pandas(self) -> pd.DataFrame:
        """Return the columns as a data frame."""
        import pandas as pd

        return pd.DataFrame(self.columns)


def read_sweep(path: str | os.PathLike[str]) -> SweepTable:
    """Read the table of a sweep, finished or not. A last line that was cut short is left out.

    Raises
    ------
    michell.InputError
        If the file cannot be read, is no sweep's table, or is in a later format.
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
            raise InputError(f"The table is damaged ({error!s:.100}). Run the sweep again with --force.") from error

    _, first, counts = np.unique(design, return_index=True, return_counts=True)
    complete = len(first) > 0 and len(first) == designs[0] and np.array_equal(counts, rows[first])
    paths = tuple(name for name in columns if "." in name)
    columns |= {"design": design} | {name: _swept(columns[name]) for name in paths}
    for column in columns.values():
        column.flags.writeable = False
    return SweepTable({name: column for name, column in columns.items() if name not in MARKS}, paths, bool(complete))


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
    texts = {cell: unguarded(cell) for cell in set(cells)}  # Rows repeat them, and can share them.
    return np.array([texts[cell] for cell in cells], dtype=object)


def _swept(texts: NDArray[Any]) -> NDArray[Any]:
    if set(texts) <= {"true", "false"}:
        return np.asarray(texts == "true")
    try:
        return texts.astype(float)
    except ValueError:
        return texts
