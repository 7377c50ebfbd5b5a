"""The designs of a sweep at one speed: as curves, as dots against one variable, or as a map of two."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from michell.base import Floats
from michell_design.jobs.sweep.best_table import variable_name, variable_unit, written
from michell_design.jobs.sweep.ranking import Indices, Level, Ranking, is_numeric
from michell_design.output.figures import COLOURS, WARNING, typeset

_RINGED: dict[str, Any] = {"linestyle": "none", "color": "black", "zorder": 5, "clip_on": False}
_MARKS: dict[str, dict[str, Any]] = {
    "Best": _RINGED | {"marker": "*", "markersize": 14, "markerfacecolor": "#ff9d2e", "zorder": 6},
    "Next best": _RINGED | {"marker": "o", "markersize": 7, "markerfacecolor": "white"},
    "Outside the limits": {"linestyle": "none", "marker": "s", "markersize": 4, "color": "0.78"},
    "Failed": {"linestyle": "none", "marker": "x", "markersize": 4, "color": WARNING, "clip_on": False},
}
_MOST_DOTS, _MOST_NAMES, _MOST_VECTORS = 60, 12, 2000
_FINE_GRID = 12  # values each way, from which contours say more than they invent


def draw_curves(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str, by: str | None) -> None:
    """Draw the quantity against one variable, with a curve for each value of another. A failure breaks a curve."""
    x = places(ranking, path)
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


def draw_dots(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str) -> None:
    """Draw the quantity against one variable of several, whatever the others are."""
    rows = level.rows[ranking.allowed[level.rows]]
    x, many = places(ranking, path)[rows], len(rows) > _MOST_VECTORS
    axes.plot(x, values[rows], ".", color=COLOURS[0], alpha=0.5, markersize=2 if many else 5, rasterized=many)
    _finish_side_view(axes, ranking, level, values, path)


def draw_map(axes: Axes, ranking: Ranking, level: Level, values: Floats, paths: tuple[str, ...]) -> ScalarMappable:
    """Colour a grid's cells, or a sample's points. The scale spans the designs that are within the limits."""
    x, y = (places(ranking, path) for path in paths)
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


def legend_entries(panels: list[Axes]) -> dict[str, Any]:
    """Return a handle for each label that any of the panels has."""
    drawn = {line.get_label(): line for axes in panels for line in axes.get_lines()}
    curves = {str(label): line for label, line in drawn.items() if ": " in str(label)}
    return curves | {label: Line2D([], [], **style) for label, style in _MARKS.items() if label in drawn}


def places(ranking: Ranking, path: str) -> Floats:
    """Return where each row lies along a variable's axis. Text counts from 0, in its order of appearance."""
    column = ranking.table[path]
    if is_numeric(column):
        return column
    order = {name: place for place, name in enumerate(dict.fromkeys(column.tolist()))}
    return np.array([order[name] for name in column.tolist()], dtype=float)


def _finish_side_view(axes: Axes, ranking: Ranking, level: Level, values: Floats, path: str) -> None:
    x = places(ranking, path)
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
