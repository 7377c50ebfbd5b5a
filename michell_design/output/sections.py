"""What a section of the report is made of. All text here is plain: the template escapes it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self, TypeAlias

from matplotlib.figure import Figure

from michell import Finding
from michell_design.output.columns import Column, as_text, decimals_for
from michell_design.output.figures import figure_bytes
from michell_design.output.speed_units import SpeedUnit


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    kind: ClassVar = "paragraph"
    text: str


@dataclass(frozen=True)
class Table:
    """Rows whose first `labels` cells are words and the rest numbers. A heading may have its unit on a second line."""

    kind: ClassVar = "table"
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 0
    caption: str = ""

    @classmethod
    def of(cls, columns: Sequence[Column], caption: str) -> Self:
        return cls(*as_text(columns), caption=caption)


@dataclass(frozen=True)
class Picture:
    """A figure as a data URI. As an image of its own, it shares no identifiers or styles with the page."""

    kind: ClassVar = "picture"
    source: str
    caption: str
    warnings: Sequence[Finding] = ()

    @classmethod
    def of(cls, figure: Figure, caption: str) -> Self:
        content, findings = figure_bytes(figure, "svg")
        return cls("data:image/svg+xml;base64," + base64.b64encode(content).decode(), caption, findings)


@dataclass(frozen=True)
class Listing:
    """The lines of a file, shown as they are."""

    kind: ClassVar = "listing"
    lines: Sequence[str]


Block: TypeAlias = Paragraph | Table | Picture | Listing


class Answer(NamedTuple):
    """A line of the first page: what is asked, the figure with its unit, and what the figure rests on."""

    question: str
    figure: str
    remark: str


@dataclass(frozen=True)
class Section:
    """A part of the report, left out if it has no blocks. Its warnings and answers go to the first page."""

    blocks: Sequence[Block]
    warnings: Sequence[Finding] = ()
    answers: Sequence[Answer] = ()


def rounded(value: float, unit: str, uncertainty: float | None = None) -> str:
    """Write a value to three figures, or to the whole unit if it has more, and any uncertainty to the same place."""
    form = f"z,.{max(decimals_for(max(abs(value), uncertainty or 0)) - 2, 0)}f"
    return f"{value:{form}}{f' ± {uncertainty:{form}}' if uncertainty else ''} {unit}"


def marked_at(figure: Figure, unit: SpeedUnit, speed: float) -> Figure:
    """Draw a line at the design speed, m/s, across each of a figure's plots against speed that reaches so far."""
    for axes in figure.axes:
        left, right = axes.get_xlim()
        if axes.get_xlabel() == unit.label and left < speed / unit.size < right:
            axes.axvline(speed / unit.size, color="0.15", linewidth=0.7, linestyle="-.")
    return figure
