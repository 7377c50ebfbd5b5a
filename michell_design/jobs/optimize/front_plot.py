"""A Pareto front: each objective against each other one, above the table of designs."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from michell_design.jobs.optimize.front import ParetoFront
from michell_design.jobs.optimize.front_table import front_rows, key_lines, unit_of
from michell_design.output.figures import COLOURS, draw_rows, figure_of_height, rows_height, styled, typeset


@styled()
def plot_front(front: ParetoFront) -> Figure:
    """Draw the designs by their numbers, with the parent, and with what the panel method finds for both."""
    headings, rows = front_rows(front)
    pairs = list(itertools.combinations(range(len(front.objectives)), 2))
    across = min(len(pairs), 3)
    heights = [4.5 if across == 1 else 3.3] * (len(pairs) // across) + [rows_height(headings, rows)]
    figure = figure_of_height(front.parent.name, front.warnings, (), sum(heights) + 0.8, key_lines(front))
    grid = figure.add_gridspec(len(heights), across, height_ratios=heights)
    for index, pair in enumerate(pairs):
        _draw_pair(figure.add_subplot(grid[divmod(index, across)]), front, list(pair))
    figure.axes[0].legend()
    draw_rows(figure.add_subplot(grid[-1, :]), headings, rows, labels=1)
    return figure


def _draw_pair(axes: Axes, front: ParetoFront, pair: list[int]) -> None:
    units, sizes = zip(*(unit_of(front, place) for place in pair), strict=True)
    own, is_alone = np.vstack([front.before, front.values]), len(front.objectives) == 2
    tables = {"": own}
    if front.panels is not None and front.panels_before is not None:
        panels = np.vstack([front.panels_before, front.panels])
        tables[", by panels"] = np.where(np.isnan(panels), own, panels)
    for (method, table), colour in zip(tables.items(), COLOURS, strict=False):
        parent, *designs = table[:, pair] / sizes
        axes.plot(*np.transpose(designs), "o:" if is_alone else "o", color=colour, label=f"Designs{method}")
        axes.plot(*parent, "s", color=colour, markerfacecolor="none", label=f"Parent{method}")
        for number, (x, y) in enumerate(designs):
            axes.annotate(str(number), (x, y), xytext=(4, 4), textcoords="offset points", color=colour)
    names = [front.objectives[place] if is_alone else f"Objective {place + 1}" for place in pair]
    xlabel, ylabel = (typeset(f"{name}, {unit}") for name, unit in zip(names, units, strict=True))
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.margins(0.08)
    axes.grid()
