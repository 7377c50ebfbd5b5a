"""A table's numbers as they were written, before any unit or scale is applied."""

from dataclasses import dataclass, field

import numpy as np

from michell.base.checks import Floats, Integers
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import Bow
from michell.files.tables.headings import Heading
from michell.files.text.cells import Cell


@dataclass(frozen=True, eq=False)
class Scale:
    """The labels of the stations or of the waterlines, in the file's order."""

    #: None where the file has no labels.
    values: Floats | None
    heading: Heading = field(default_factory=Heading)


@dataclass(frozen=True, eq=False)
class Table:
    """A row of `breadths` for each station, and a column for each waterline.

    In a boatbuilder's table the columns are curves, and `waterlines` holds a height for each of the `breadths`.
    """

    stations: Scale
    waterlines: Scale
    #: NaN where blank.
    breadths: Floats
    #: The file's row and column for each of the `breadths`, along a last axis. Zero where it has none.
    places: Integers
    heading: Heading = field(default_factory=Heading)
    #: Whether the bow is at the greater or the lesser station label, where the file says.
    bow: Bow | None = None
    #: A factor for each waterline, where its cells are shares of its own greatest half-breadth.
    factors: Floats | None = None
    #: The text above the table, and its comments.
    titles: tuple[str, ...] = ()

    def place(self, station: int, waterline: int) -> str:
        """The start of a message about one cell."""
        row, column = self.places[station, waterline]
        return f"Row {row}, column {column}"

    @property
    def filled(self) -> Floats:
        """The breadths, with zero for a blank."""
        return np.nan_to_num(self.breadths)


def report_unused(findings: Findings, labels: list[Cell]) -> None:
    """Warn of rows or columns of numbers that were not used, and name them by their labels."""
    if labels:
        names = ", ".join(f"{label.text[:40]!r} ({label.place.lower()})" for label in labels[:8])
        findings.warn(
            "unused-numbers",
            "The numbers of {labels} were not used. If they are offsets, label them as the others are. "
            "If not, remove them.",
            labels=names + (f" and {len(labels) - 8} more" if len(labels) > 8 else ""),
        )
