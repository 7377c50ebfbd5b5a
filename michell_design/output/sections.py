"""What a section of the report is made of. All text here is plain: the template escapes it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from matplotlib.figure import Figure

from michell import Finding
from michell_design.output.columns import Column, as_text
from michell_design.output.figures import figure_bytes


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
class Section:
    """A titled part of the page, left out if it has no blocks. Its warnings go to the top of the page."""

    title: str
    blocks: Sequence[Paragraph | Table | Picture]
    warnings: Sequence[Finding] = ()
