"""A small table, as a part of a picture."""

from collections.abc import Container, Sequence

import numpy as np
from matplotlib.axes import Axes

from michell_design.output.figures import COLOURS, typeset

_LINE = 0.19  # inches
_LETTERS = 125  # that fit across a page, at the usual size


def rows_height(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> float:
    """Return the inches that `draw_rows` needs."""
    return _LINE * (len(rows) + _heading_lines(headings)) if rows else 0.01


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
