"""A sweep's table on one sheet, with a panel for each speed and the best designs under them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from michell import InputError
from michell.base import Floats
from michell_design.cases.case import protect_files
from michell_design.jobs.sweep import best_table as tables
from michell_design.jobs.sweep.designs_plot import draw_curves, draw_dots, draw_map, legend_entries, places
from michell_design.jobs.sweep.ranking import Level, Ranking, is_numeric, rank
from michell_design.jobs.sweep.reading import SweepTable, read_sweep
from michell_design.output.figure_tables import draw_rows, rows_height
from michell_design.output.figures import COLOURS, figure_of_height, save_figure, styled

_MOST_SPEEDS, _MOST_SPEEDS_IN_ROWS, _MOST_VARIABLES = 6, 3, 4
_PANEL, _LONE_PANEL, _SMALL_PANEL, _LEGEND = 3.2, 4.8, 2.5, 0.25  # inches
_BINS = 8


def plot_sweep(
    table: SweepTable | str | os.PathLike[str],
    path: str | os.PathLike[str] | None = None,
    *,
    quantity: str = "total",
    limits: Mapping[str, tuple[float | None, float | None]] | None = None,
    at: ArrayLike | None = None,
) -> Figure:
    """Draw a sweep: curves for one variable, a map for two, or dots against each of more, with the best marked.

    Parameters
    ----------
    table
        A `SweepTable`, or the file of one.
    path
        A ``.png``, ``.svg`` or ``.pdf`` file to save the picture to. The matplotlib figure is returned either way.
    quantity
        The column to draw, of which least is best: a force, a power or ``"coefficient"``.
    limits
        The least and most that the best designs may have in some columns, as in ``{"beam": (None, 30)}``.
    at
        The speeds to draw, in the unit in which the sweep's were given.

    Raises
    ------
    michell.InputError
        If the table lacks a column or a speed, has no result, or would be overwritten.
    """
    if not isinstance(table, SweepTable | str | os.PathLike) or not isinstance(path, str | os.PathLike | None):
        raise InputError("table must be a michell_design.SweepTable or the name of a file, and path the name of one.")
    figure = plot_ranking(rank(table if isinstance(table, SweepTable) else read_sweep(table), quantity, limits, at))
    if path is not None:
        protect_files([] if isinstance(table, SweepTable) else [Path(table)], Path(path))
        save_figure(figure, Path(path))
    return figure


@styled()
def plot_ranking(ranking: Ranking, name: str = "", warnings: Sequence[str] | None = None) -> Figure:
    """Draw a ranking under a name, and above some warnings: by default those of its best designs."""
    values, unit = tables.scaled_quantity(ranking)
    paths, scattered = ranking.variables, len(ranking.variables) > 2
    most = _MOST_SPEEDS_IN_ROWS if scattered else _MOST_SPEEDS
    levels = [
        ranking.levels[index] for index in np.unique(np.linspace(0, len(ranking.levels) - 1, most).round().astype(int))
    ]
    notes = tables.describe_ranking(ranking)
    if len(levels) < len(ranking.levels):
        notes.append(f"{len(levels)} of the {len(ranking.levels):,} speeds are drawn.")
    if len(paths) > _MOST_VARIABLES:
        notes.append(f"Of {len(paths)} variables, the {_MOST_VARIABLES} that matter most by themselves are drawn.")
        paths = tuple(sorted(paths, key=lambda path: -_influence(ranking, levels, values, path))[:_MOST_VARIABLES])

    columns = len(paths) if scattered else min(len(levels), 2)
    lines = len(levels) if scattered else -(-len(levels) // columns)
    headings, rows = tables.best_rows(ranking, levels, paths)
    panel = _SMALL_PANEL if scattered else _PANEL if columns > 1 else _LONE_PANEL
    heights = [panel * lines, _LEGEND, rows_height(headings, rows)]
    quantity = tables.quantity_name(ranking.quantity)
    title = f"{name}: {quantity.lower()}" if name else quantity
    warnings = tables.warnings_of_the_best(ranking) if warnings is None else warnings
    figure = figure_of_height(title, warnings, notes, sum(heights) + 0.4)
    grid = figure.add_gridspec(lines + 2, columns, height_ratios=[*[panel - 0.8] * lines, *heights[1:]])

    panels: list[Axes] = []
    for index, level in enumerate(levels):
        if scattered:
            first = figure.add_subplot(grid[index, 0])
            own = [first, *(figure.add_subplot(grid[index, column], sharey=first) for column in range(1, columns))]
            for axes, path in zip(own, paths, strict=True):
                draw_dots(axes, ranking, level, values, path)
                axes.tick_params(labelleft=axes is first)
            first.set_ylabel(f"{quantity}, {unit}")
        else:
            own = [figure.add_subplot(grid[divmod(index, columns)])]
            _draw_level(figure, own[0], ranking, level, values, f"{quantity}, {unit}")
        own[0].set_title("" if level.speed is None else f"At {ranking.unit.text(level.speed)}")
        panels += own
    strip = figure.add_subplot(grid[-2, :], frameon=False, xticks=[], yticks=[])
    if entries := legend_entries(panels):
        strip.legend(entries.values(), entries, loc="center", ncols=4, fontsize=8).set_in_layout(False)
    draw_rows(figure.add_subplot(grid[-1, :]), headings, rows)
    return figure


def _draw_level(figure: Figure, axes: Axes, ranking: Ranking, level: Level, values: Floats, label: str) -> None:
    """Two variables make a map, unless one is a choice among a few names."""
    path, *others = sorted(ranking.variables, key=lambda path: not is_numeric(ranking.table[path]))
    by = others[0] if others else None
    if by and (is_numeric(ranking.table[by]) or len(set(ranking.table[by])) > len(COLOURS)):
        # A ship's length runs across the page.
        paths = (by, path) if by.rpartition(".")[2] in ("x", "stagger") else (path, by)
        figure.colorbar(draw_map(axes, ranking, level, values, paths), ax=axes, label=label).outline.set_visible(False)
    else:
        draw_curves(axes, ranking, level, values, path, by)
        axes.set_ylabel(label)


def _influence(ranking: Ranking, levels: Sequence[Level], values: Floats, path: str) -> float:
    """The share of the variance that a variable explains by itself, summed over the speeds."""
    along, shares = places(ranking, path), 0.0
    for level in levels:
        x, y = along[level.rows], values[level.rows] - values[level.rows].mean()
        bins = np.digitize(x, np.linspace(x.min(), x.max(), _BINS + 1)[1:-1])
        shares += (np.bincount(bins, y) ** 2 / np.maximum(np.bincount(bins), 1)).sum() / (y @ y or 1)
    return shares
