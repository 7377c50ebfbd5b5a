"""What all pictures share: their style, title, footer and small tables, and how they are saved.

Nothing here uses pyplot, so no window ever opens.
"""

import contextlib
import io
import itertools
import textwrap
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from michell import Finding, InputError
from michell.base import issue_warnings
from michell.files import write_bytes
from michell_design.output.fonts import supply_fonts
from michell_design.output.text import printable, shortened
from michell_design.output.wording import worded, worded_once

COLOURS = ("#0b5394", "#c55a11", "#2e7d32", "#7b3294", "#00838f", "#8d6e63")
WATER = "#2b9fd9"
BAND: dict[str, Any] = {"color": "0.1", "alpha": 0.14, "linewidth": 0, "label": "Uncertainty"}
WARNING = "#b3261e"
MOST_DOTS = 40
"""A curve of more speeds than this has no dot at each."""

_MOST_FOOTER_LINES = 16
_NOTE = "#6b7785"
_PAGE, _PLOTS, _TITLE, _ROW, _LINE = 10.0, 4.2, 0.42, 0.19, 0.16  # inches
_LETTERS = 125  # that fit across a page, at the usual size

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # A name with dollar signs in it is still a name.
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.edgecolor": "0.6",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.hashsalt": "michell",
}

# Without a date, the same figure makes the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style, whatever the user's matplotlib settings are. Also a decorator."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def colours_for(count: int) -> Sequence[Any]:
    """Return colours for at least so many curves: the usual ones, or a graded scale if those are too few."""
    return COLOURS if count <= len(COLOURS) else list(colormaps["viridis"](np.linspace(0, 0.9, count)))


def footer_lines(warnings: Sequence[str], notes: Sequence[str]) -> list[tuple[str, str]]:
    """Return lines of small print for the foot of a figure ten inches wide, each with the colour of its kind."""
    texts = [(f"Warning: {text}", WARNING) for text in worded_once(warnings)] + [(text, _NOTE) for text in notes]
    lines = [
        (line, colour)
        for text, colour in texts
        for line in textwrap.wrap(typeset(text), 155, subsequent_indent="    ", break_on_hyphens=False)
    ]
    if len(lines) > _MOST_FOOTER_LINES:
        lines[_MOST_FOOTER_LINES - 1 :] = [("… and more, which the command prints.", _NOTE)]
    return lines


def foot_height(footer: Sequence[tuple[str, str]]) -> float:
    """Return the inches that `write_footer` takes."""
    return _LINE * (len(footer) + 1.2) if footer else 0.0


def write_footer(figure: Figure, footer: Sequence[tuple[str, str]]) -> None:
    """Write `footer_lines` at the foot of a figure, in tinted boxes as on the report's page."""
    line, row = _LINE / figure.get_figheight(), len(footer) + 0.7
    for colour, group in itertools.groupby(footer, key=lambda entry: entry[1]):
        texts = [text for text, _ in group]
        for width, alpha in ((0.96, 0.07), (0.004, 1)):
            box = Rectangle((0.02, line * (row + 0.1)), width, -line * (len(texts) + 0.2), alpha=alpha)
            figure.add_artist(box).set(facecolor=colour, linewidth=0, zorder=0, in_layout=False)
        for index, text in enumerate(texts):
            figure.text(0.032, line * (row - index - 0.75), text, color="0.15", size=8)
        row -= len(texts) + 0.3


def figure_with_footer(title: str, warnings: Sequence[str], notes: Sequence[str], rows: float = 1) -> Figure:
    """Return a titled figure with space for some rows of plots above its warnings and notes."""
    return figure_of_height(title, warnings, notes, _PLOTS * (rows + 1) / 2)


def figure_of_height(
    title: str, warnings: Sequence[str], notes: Sequence[str], plots: float, findings: Sequence[str] = ()
) -> Figure:
    """Return a figure with so many inches for `plots`: under a title and `findings`, above warnings and notes."""
    footer = footer_lines(warnings, notes)
    lines = [line for text in findings for line in textwrap.wrap(typeset(text), 135, break_on_hyphens=False)]
    head, foot = _TITLE + _ROW * len(lines), foot_height(footer)
    height = head + plots + foot
    figure = Figure(figsize=(_PAGE, height))
    figure.set_layout_engine("constrained", rect=(0.01, foot / height, 0.98, plots / height), w_pad=0.08, h_pad=0.08)
    figure.text(0.02, 1 - 0.3 / height, shortened(title, 105), size=13 if len(title) <= 75 else 10, weight="bold")
    for row, line in enumerate(lines, start=1):
        figure.text(0.02, 1 - (0.35 + _ROW * row) / height, line)
    write_footer(figure, footer)
    return figure


def typeset(text: str) -> str:
    """Return text for a terminal as it should stand in a picture."""
    return printable(worded(text)).replace("m^2", "m²").replace("m^3", "m³").replace("m/s^2", "m/s²")


@styled()
def figure_bytes(figure: Figure, kind: str) -> tuple[bytes, tuple[Finding, ...]]:
    """Return a figure as the content of a ``png``, ``svg`` or ``pdf`` file, and any warning about its fonts."""
    findings = supply_fonts(figure)
    content = io.BytesIO()
    figure.savefig(content, format=kind, metadata=_METADATA[kind])
    return content.getvalue(), findings


def figure_kind(path: Path) -> str:
    """Return the format that a plot's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"{path}: A plot's name must end in .png, .svg or .pdf.")
    return kind


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure atomically, as PNG, SVG or PDF by the path's suffix."""
    content, findings = figure_bytes(figure, figure_kind(path))
    write_bytes(path, content)
    issue_warnings(findings)


def rows_height(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> float:
    """Return the inches that `draw_rows` needs."""
    return _ROW * (len(rows) + _heading_lines(headings)) if rows else 0.01


def draw_rows(
    axes: Axes, headings: Sequence[str], rows: Sequence[Sequence[str]], marked: Container[int] = (), labels: int = 0
) -> None:
    """Write rows across a page, with some `marked` by colour. The first `labels` cells are words, the rest numbers."""
    axes.set_axis_off()
    if not rows:
        return
    columns = zip(headings, *rows, strict=True)
    widths = np.array([3 + max(len(line) for cell in column for line in cell.split("\n")) for column in columns])
    edges, size = np.cumsum([0, *widths]) / widths.sum(), 9 * min(1, _LETTERS / widths.sum())
    axes.set(xlim=(0, 1), ylim=(len(rows), -_heading_lines(headings)))
    axes.axhline(0, color="0.6", linewidth=0.6)
    for column, heading in enumerate(headings):
        x, side = (edges[column], "left") if column < labels else (edges[column + 1], "right")
        axes.text(x, -_heading_lines(headings), heading, ha=side, va="top", size=size, weight="bold", in_layout=False)
        for line, row in enumerate(rows):
            colour = COLOURS[1] if line in marked else "black"
            axes.text(x, line + 0.85, typeset(row[column]), ha=side, size=size, color=colour, in_layout=False)


def _heading_lines(headings: Sequence[str]) -> int:
    return max(heading.count("\n") for heading in headings) + 1
