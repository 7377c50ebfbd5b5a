"""Pictures of a sweep: a panel for each speed above a table of the best designs, or a multihull's spacings."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from michell import InputError
from michell.base import Floats, issue_warnings, unwarned
from michell_design.cases.case import protect_files
from michell_design.jobs.sweep.best_table import (
    best_rows,
    by_spacing,
    quantity_name,
    quantity_unit,
    ranking_notes,
    scaled_quantity,
    variable_name,
    variable_unit,
    warnings_of_the_best,
    written,
)
from michell_design.jobs.sweep.ranking import Indices, Level, Ranking, is_numeric, rank
from michell_design.jobs.sweep.table import SweepTable, read_sweep
from michell_design.output.figures import (
    COLOURS,
    MOST_DOTS,
    WARNING,
    colours_for,
    draw_rows,
    figure_of_height,
    figure_with_footer,
    rows_height,
    save_figure,
    styled,
    typeset,
)

_MOST_SPEEDS, _MOST_SPEEDS_IN_ROWS, _MOST_VARIABLES = 6, 3, 4
_PANEL, _LONE_PANEL, _SMALL_PANEL, _LEGEND = 3.2, 4.8, 2.5, 0.25  # inches
_BINS = 8
_RINGED: dict[str, Any] = {"linestyle": "none", "color": "black", "zorder": 5, "clip_on": False}
_MARKS: dict[str, dict[str, Any]] = {
    "Best": _RINGED | {"marker": "*", "markersize": 14, "markerfacecolor": "#ff9d2e", "zorder": 6},
    "Next best": _RINGED | {"marker": "o", "markersize": 7, "markerfacecolor": "white"},
    "Outside the limits": {"linestyle": "none", "marker": "s", "markersize": 4, "color": "0.78"},
    "Failed": {"linestyle": "none", "marker": "x", "markersize": 4, "color": WARNING, "clip_on": False},
}
_MOST_DOTS, _MOST_NAMES, _MOST_VECTORS = 60, 12, 2000
_FINE_GRID = 12  # A map gets contours if it has at least this many values on each axis.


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
        A ``.png``, ``.svg`` or ``.pdf`` file to save the picture to.
    quantity
        The column to draw, whose least value is the best: a force, a power or ``"coefficient"``.
    limits
        The least and greatest values that the best designs may have in some columns, in those columns' units,
        as in ``{"beam": (None, 30)}``.
    at
        The speeds to draw, in the unit in which the sweep's speeds were given. By default, up to six.

    Returns
    -------
    matplotlib.figure.Figure
        The picture, whether or not it was saved.

    Raises
    ------
    michell.InputError
        If the table lacks a column or a speed, has no result, or would be overwritten.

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
    ...     summary = michell_design.sweep(path, path.with_suffix(".csv"), workers=1)
    ...     figure = plot_sweep(summary.path, limits={"volume": (120, None)})
    >>> figure.axes[0].get_xlabel()
    '0.beam, m'
    """
    if not isinstance(table, SweepTable | str | os.PathLike) or not isinstance(path, str | os.PathLike | None):
        raise InputError("table must be a michell_design.SweepTable or the name of a file, and path the name of one.")
    results = table if isinstance(table, SweepTable) else unwarned(read_sweep)(table)
    issue_warnings(results.warnings)
    figure = plot_ranking(rank(results, quantity, limits, at))
    if path is not None:
        protect_files([] if isinstance(table, SweepTable) else [Path(table)], Path(path))
        save_figure(figure, Path(path))
    return figure


@styled()
def plot_ranking(ranking: Ranking, name: str = "", warnings: Sequence[str] | None = None) -> Figure:
    """Draw a ranking under a name, and above some warnings: by default those of its best designs."""
    values, unit = scaled_quantity(ranking)
    unit = typeset(unit)
    paths, scattered = ranking.variables, len(ranking.variables) > 2
    most = _MOST_SPEEDS_IN_ROWS if scattered else _MOST_SPEEDS
    levels = [
        ranking.levels[index] for index in np.unique(np.linspace(0, len(ranking.levels) - 1, most).round().astype(int))
    ]
    notes: list[str] = [*ranking_notes(ranking)]
    if len(levels) < len(ranking.levels):
        notes.append(f"{len(levels)} of the {len(ranking.levels):,} speeds are drawn.")
    if len(paths) > _MOST_VARIABLES:
        notes.append(f"Of {len(paths)} variables, the {_MOST_VARIABLES} that matter most by themselves are drawn.")
        paths = tuple(sorted(paths, key=lambda path: -_influence(ranking, levels, values, path))[:_MOST_VARIABLES])

    columns = len(paths) if scattered else min(len(levels), 2)
    lines = len(levels) if scattered else -(-len(levels) // columns)
    headings, rows = best_rows(ranking, levels, paths)
    panel = _SMALL_PANEL if scattered else _PANEL if columns > 1 else _LONE_PANEL
    heights = [panel * lines, _LEGEND, rows_height(headings, rows)]
    quantity = quantity_name(ranking.quantity)
    title = f"{name}: {quantity.lower()}" if name else quantity
    warnings = warnings_of_the_best(ranking) if warnings is None else warnings
    figure = figure_of_height(title, warnings, notes, sum(heights) + 0.4)
    grid = figure.add_gridspec(lines + 2, columns, height_ratios=[*[panel - 0.8] * lines, *heights[1:]])

    panels: list[Axes] = []
    for index, level in enumerate(levels):
        if scattered:
            first = figure.add_subplot(grid[index, 0])
            own = [first, *(figure.add_subplot(grid[index, column], sharey=first) for column in range(1, columns))]
            for axes, path in zip(own, paths, strict=True):
                _draw_dots(axes, ranking, level, values, path)
                axes.tick_params(labelleft=axes is first)
            first.set_ylabel(f"{quantity}, {unit}")
        else:
            own = [figure.add_subplot(grid[divmod(index, columns)])]
            _draw_level(figure, own[0], ranking, level, values, f"{quantity}, {unit}")
        own[0].set_title("" if level.speed is None else f"At {ranking.unit.text(level.speed)}")
        panels += own
    strip = figure.add_subplot(grid[-2, :], frameon=False, xticks=[], yticks=[])
    if entries := _legend_entries(panels):
        strip.legend(entries.values(), entries, loc="center", ncols=4, fontsize=8).set_in_layout(False)
    draw_rows(figure.add_subplot(grid[-1, :]), headings, rows)
    return figure


@styled()
def plot_spacings(name: str, ranking: Ranking, smooth: Ranking, warnings: Sequence[str]) -> Figure:
    """Draw each spacing's curves: the ranked quantity, the wave resistance, and the change from the widest spacing.

    The dots come from `ranking`, and the lines from `smooth`, which may have more speeds.
    """
    figure = figure_with_footer(f"{name}: spacings side by side", warnings, ranking_notes(ranking), rows=2.4)
    quantities = ("total", "wave") if ranking.quantity == "wave" else (ranking.quantity, "wave")
    left, right, below = figure.subplot_mosaic("ab;cc").values()
    for source, style in [(smooth, "-"), *[(ranking, ".")] * (len(ranking.levels) <= MOST_DOTS)]:
        for axes, quantity in zip((left, right), quantities, strict=True):
            unit, size = quantity_unit(quantity, np.nanmax(smooth.table[quantity]))
            speeds, curves = by_spacing(source, quantity)
            colours = colours_for(len(curves))
            for curve, colour in zip(curves.values(), colours, strict=False):
                axes.plot(speeds, curve / size, style, color=colour)
            axes.set(title=quantity_name(quantity), ylabel=unit)
        speeds, curves = by_spacing(source, ranking.quantity)
        widest = np.ma.masked_equal(curves[max(curves)], 0)
        for (spacing, curve), colour in zip(curves.items(), colours, strict=False):
            label = f"{spacing:g} m" if source is smooth and style == "-" else None
            below.plot(speeds, 100 * (curve / widest - 1), style, color=colour, label=label)
    below.set(title=f"{quantity_name(ranking.quantity)} against that at {max(curves):g} m", ylabel="% more")
    below.legend(title="Spacing", loc="upper left", bbox_to_anchor=(1.01, 1))
    for axes in (left, right, below):
        axes.set(xlabel=ranking.unit.label, ylim=(None if axes is below else 0, None), axisbelow=True)
        axes.grid()
    return figure


def _draw_level(figure: Figure, axes: Axes, ranking: Ranking, level: Level, values: Floats, label: str) -> None:
    """Draw the designs at one speed. Two variables make a map, unless one of them is a choice among a few names."""
    path, *others = sorted(ranking.variables, key=lambda path: not is_numeric(ranking.table[path]))
    by = others[0] if others else None
    if by and (is_numeric(ranking.table[by]) or len(set(ranking.table[by])) > len(COLOURS)):
        # A ship's length runs across the page.
        paths = (by, path) if by.rpartition(".")[2] in ("x", "stagger") else (path, by)
        figure.colorbar(_draw_map(axes, ranking, level, values, paths), ax=axes, label=label).outline.set_visible(False)
    else:
        _draw_curves(axes, ranking, level, values, path, by)
        axes.set_ylabel(label)


def _influence(ranking: Ranking, levels: Sequence[Level], values: Floats, path: str) -> float:
    """Return the share of the variance that a variable explains by itself, summed over the speeds."""
    along, shares = _places(ranking, path), 0.0
    for level in levels:
        x, y = along[level.rows], values[level.rows] - values[level.rows].mean()
        bins = np.digitize(x, np.linspace(x.min(), x.max(), _BINS + 1)[1:-1])
        shares += (np.bincount(bins, y) ** 2 / np.maximum(np.bincount(bins), 1)).sum() / (y @ y or 1)
    return shares


def _draw_curves(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str, by: str | None) -> None:
    """Draw the quantity against one variable, with a curve for each value of another. A failure breaks a curve."""
    x = _places(ranking, path)
    rows = np.concatenate([level.rows, np.flatnonzero(ranking.failed)])
    rows = rows[np.argsort(x[rows], kind="stable")]
    kinds = ranking.table[by] if by else np.zeros(len(x))
    for kind, colour in zip(dict.fromkeys(kinds.tolist()), COLOURS, strict=False):
        own = rows[kinds[rows] == kind]
        line = "-" if is_numeric(ranking.table[path]) else ""
        style = ("." if len(own) <= _MOST_DOTS or not line else "") + line
        axes.plot(x[own], values[own], line, color="0.78", linewidth=1, visible=bool(line))
        within = np.where(ranking.allowed[own], values[own], np.nan)
        axes.plot(x[own], within, style, color=colour, label=f"{variable_name(by)}: {written(kind)}" if by else None)
    _finish_side_view(axes, ranking, level, values, path)


def _draw_dots(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str) -> None:
    """Draw the quantity against one variable of several, whatever the others are."""
    rows = level.rows[ranking.allowed[level.rows]]
    x, many = _places(ranking, path)[rows], len(rows) > _MOST_VECTORS
    axes.plot(x, values[rows], ".", color=COLOURS[0], alpha=0.5, markersize=2 if many else 5, rasterized=many)
    _finish_side_view(axes, ranking, level, values, path)


def _draw_map(axes: Axes, ranking: Ranking, level: Level, values: Floats, paths: tuple[str, ...]) -> ScalarMappable:
    """Colour a grid's cells, or a sample's points. The scale spans the designs that are within the limits."""
    x, y = (_places(ranking, path) for path in paths)
    rows, outside = level.rows[ranking.allowed[level.rows]], level.rows[~ranking.allowed[level.rows]]
    spanned = values[rows if len(rows) else outside]
    colours = ScalarMappable(Normalize(np.nanmin(spanned), np.nanmax(spanned)), "viridis_r")
    scale: dict[str, Any] = {"cmap": colours.cmap, "norm": colours.norm}
    (across, column), (up, line) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    if len(across) * len(up) <= 2 * len(np.unique(ranking.table["design"])):  # A grid, even if half finished.
        grid, beyond = np.full((2, len(up), len(across)), np.nan)
        grid[line[rows], column[rows]], beyond[line[outside], column[outside]] = values[rows], 0.22
        axes.pcolormesh(across, up, beyond, cmap="binary", vmin=0, vmax=1, shading="nearest", rasterized=True)
        axes.pcolormesh(across, up, grid, shading="nearest", rasterized=True, **scale)
        if min(grid.shape) >= _FINE_GRID and len(rows) and np.ptp(spanned):
            axes.contour(across, up, grid, colors="white", linewidths=0.5, alpha=0.6)
        _mark(axes, "Outside the limits", x, y, outside[:1], markersize=0)  # For the legend alone.
    else:
        area = np.clip(6000 / len(level.rows), 2, 70)
        _mark(axes, "Outside the limits", x, y, outside)
        axes.scatter(x[rows], y[rows], area, values[rows], linewidths=0, rasterized=len(rows) > _MOST_VECTORS, **scale)
    _mark(axes, "Failed", x, y, np.flatnonzero(ranking.failed))
    _mark_best(axes, level, x, y)
    _name_axis(axes, "x", ranking, paths[0])
    _name_axis(axes, "y", ranking, paths[1])
    return colours


def _legend_entries(panels: list[Axes]) -> dict[str, Any]:
    """Return a handle for each label that any of the panels has."""
    drawn = {line.get_label(): line for axes in panels for line in axes.get_lines()}
    curves = {str(label): line for label, line in drawn.items() if ": " in str(label)}
    return curves | {label: Line2D([], [], **style) for label, style in _MARKS.items() if label in drawn}


def _places(ranking: Ranking, path: str) -> Floats:
    """Return where each row lies along a variable's axis. Text counts from 0, in its order of appearance."""
    column = ranking.table[path]
    if is_numeric(column):
        return column
    order = {name: place for place, name in enumerate(dict.fromkeys(column.tolist()))}
    return np.array([order[name] for name in column.tolist()], dtype=float)


def _finish_side_view(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str) -> None:
    x = _places(ranking, path)
    _mark(axes, "Outside the limits", x, values, level.rows[~ranking.allowed[level.rows]], zorder=1.5)
    _mark(axes, "Failed", x, np.zeros(len(x)), np.flatnonzero(ranking.failed), transform=axes.get_xaxis_transform())
    _mark_best(axes, level, x, values, markerfacecolor="none")  # The dot's colour tells its curve.
    _name_axis(axes, "x", ranking, path)
    axes.margins(y=0.1)
    axes.set_axisbelow(True)
    axes.grid()


def _mark_best(axes: Axes, level: Level, x: Floats, y: Floats, **rings: Any) -> None:
    _mark(axes, "Best", x, y, level.best[:1])
    _mark(axes, "Next best", x, y, level.best[1:], **rings)


def _mark(axes: Axes, label: str, x: Floats, y: Floats, rows: Indices, **changes: Any) -> None:
    if len(rows):
        axes.plot(x[rows], y[rows], label=label, rasterized=len(rows) > _MOST_VECTORS, **_MARKS[label] | changes)


def _name_axis(axes: Axes, which: str, ranking: Ranking, path: str) -> None:
    axis, column = axes.xaxis if which == "x" else axes.yaxis, ranking.table[path]
    label = ", ".join(filter(None, [variable_name(path), typeset(variable_unit(path))]))
    axis.set_label_text(ranking.unit.label if path == ranking.unit.key else label)
    if not is_numeric(column):
        names = list(dict.fromkeys(column.tolist()))
        shown = range(0, len(names), -(-len(names) // _MOST_NAMES))
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if which == "x" else {}
        axis.set_ticks(shown, [written(names[place]) for place in shown], **slant)
        axes.set(**{f"{which}lim": (-0.5, len(names) - 0.5)})
