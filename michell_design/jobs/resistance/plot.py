"""Curves of resistance and power. Lines are computed at close speeds, and dots mark those of the case."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from empirical.methods import DEFAULT_METHOD
from empirical.series.estimates import SERIES
from michell import InputError
from michell.base import Floats
from michell_design.jobs.propeller import plot as propulsor
from michell_design.jobs.resistance.study import PART_NAMES, Prediction
from michell_design.jobs.resistance.table import (
    by_method,
    coefficients,
    describe_differences,
    powers,
    quantity,
    series_totals,
)
from michell_design.output.columns import unit_for
from michell_design.output.figures import BAND, COLOURS, MOST_DOTS, figure_with_footer, styled
from michell_design.output.speed_units import speed_unit
from michell_design.output.text import shortened

Plot: TypeAlias = Callable[[Axes, Prediction], None]

# Each part's colour and hatching. The hatching tells the parts apart in grey print.
_PART_STYLES = dict(
    zip(
        PART_NAMES,
        (
            ("#5b97d0", ""),
            ("#f8cf9f", ""),
            ("#f7d794", "////"),
            ("#6d7680", ""),
            ("#a5d3a8", "..."),
            ("#e0f6f7", ""),
            ("#cdb6df", "xxxx"),
            ("#c9a89a", "||||"),
        ),
        strict=True,
    )
)
_DASHES = ("-", "--", ":")
# Each series keeps its colour and dashes in every picture. The dashes tell them apart in grey print.
_SERIES_STYLES = dict(
    zip(
        (series.title for series in SERIES.values()),
        (
            ("#b3261e", (4, 2)),
            ("#6a1b9a", (7, 2, 1.5, 2)),
            ("#1b5e20", (8, 2)),
            ("#ad6800", (2.5, 1.5)),
            ("#00697a", (1, 1.3)),
            ("#c2185b", (5, 1.5, 1, 1.5, 1, 1.5)),
        ),
        strict=True,
    )
)


@styled()
def plot_resistance(prediction: Prediction) -> Figure:
    """Draw all plots on one sheet, under the case's name and above its warnings."""
    title = shortened(prediction.case.name, 70) + by_method(prediction.case)
    notes = [*prediction.notes, *describe_differences(prediction)]
    rows: list[Sequence[Plot]] = [[draw_parts, draw_power], [draw_coefficients, draw_waves]]
    if prediction.power and prediction.power.thrust is not None:
        rows.append([draw_efficiency, draw_load])
    figure = figure_with_footer(title, prediction.warnings, notes, rows=1.85 * len(rows) - 1)
    return _drawn(figure, prediction, rows)


@styled()
def plot_row(prediction: Prediction, *plots: Plot) -> Figure:
    """Draw some plots side by side, to fill the width of a page."""
    return _drawn(Figure(figsize=(8.4, 3.0 if len(plots) == 1 else 3.2), layout="constrained"), prediction, [plots])


def draw_parts(axes: Axes, prediction: Prediction) -> None:
    """Stack the parts of the resistance, with the waves on top so that their humps do not bend the others."""
    smooth = prediction.smooth
    unit, size = unit_for(smooth.resistance.total.max(), "N")
    floor = np.zeros_like(smooth.resistance.total)
    for part, forces in sorted(smooth.parts.items(), key=lambda item: item[0] == "wave"):
        top = floor + forces / size
        colour, hatch = _PART_STYLES[part]
        style: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "0.45", "linewidth": 0.3}
        axes.fill_between(_speeds(smooth), floor, top, label=PART_NAMES[part], **style)
        floor = top
    total, band = smooth.resistance.total / size, smooth.resistance.uncertainty / size
    axes.fill_between(_speeds(smooth), total - band, total + band, **BAND)
    _curves(axes, prediction, lambda each: {"Total": each.resistance.total}, size)
    # The series know no appendages or air, so ours are added to them.
    additions = smooth.resistance.total - smooth.bare_hull
    totals = {title: (bare + additions) / size for title, bare in series_totals(smooth.series).items()}
    draw_series(axes, _speeds(smooth), totals)
    title = "Resistance (dashed: series + appendages, air)" if totals and additions.any() else "Resistance"
    _finish(axes, prediction, title, f"Resistance, {unit}")


def draw_differences(axes: Axes, prediction: Prediction) -> None:
    """Draw how far each series lies from the bare hull's total, over the band."""
    smooth = prediction.smooth
    band = 100 * smooth.resistance.uncertainty / smooth.bare_hull
    axes.fill_between(_speeds(smooth), -band, band, **BAND)
    axes.axhline(0, color="0.1", label="Bare hull")
    shares = {title: 100 * (total / smooth.bare_hull - 1) for title, total in series_totals(smooth.series).items()}
    draw_series(axes, _speeds(smooth), shares)
    _finish(axes, prediction, "The series against the bare hull", "Difference, %", bottom=None)


def draw_power(axes: Axes, prediction: Prediction) -> None:
    """Draw the powers, and mark the speeds that need the installed power."""
    smooth, found = prediction.smooth, prediction.speed_for_power
    unit, size = unit_for(max(map(np.nanmax, powers(smooth).values())), "W")
    _curves(axes, prediction, powers, size)
    if found and found.speed:
        level, crossings = found.installed_power / size, speed_unit(prediction.case).of(found.crossings)
        label = f"{quantity(found.installed_power, 'W')}: {speed_unit(prediction.case).text(found.speed)}"
        label += ", but in doubt" if found.speed_bounds else ""
        if found.limit == "torque":
            level = np.interp(found.speed, smooth.resistance.speed, powers(smooth)["Installed"]) / size
            label, crossings = f"Limit of torque: {speed_unit(prediction.case).text(found.speed)}", crossings[:1]
        axes.axhline(level, color="0.3", linewidth=0.9, linestyle=":", label=label)
        axes.plot(crossings, np.full_like(crossings, level), "o", color="0.1", markerfacecolor="white", clip_on=False)
    _finish(axes, prediction, "Power", f"Power, {unit}")


def draw_efficiency(axes: Axes, prediction: Prediction) -> None:
    """Draw the efficiency of the propulsors."""
    if power := prediction.smooth.power:
        propulsor.draw_efficiency(axes, power, speed_unit(prediction.case))


def draw_load(axes: Axes, prediction: Prediction) -> None:
    """Draw the revolutions or the thrust of the propulsors."""
    if power := prediction.smooth.power:
        propulsor.draw_load(axes, power, speed_unit(prediction.case))


def draw_coefficients(axes: Axes, prediction: Prediction) -> None:
    """Draw friction, waves and the total over ½ρU²S."""
    _curves(axes, prediction, coefficients, 1e-3)
    _add_froude_scale(axes, prediction)
    _finish(axes, prediction, "Resistance coefficients", "1000 R / (½\N{GREEK SMALL LETTER RHO}U²S)")


def draw_waves(axes: Axes, prediction: Prediction) -> None:
    """Draw a multihull's interference factor, or else the two systems of waves.

    Only the default method gives these. Another method's wave resistance is drawn beside that of the default one.
    """
    _add_froude_scale(axes, prediction)
    if prediction.method is not DEFAULT_METHOD:
        unit, size = unit_for(max(map(np.max, _methods(prediction.smooth).values())), "N")
        _curves(axes, prediction, _methods, size)
        _finish(axes, prediction, "Wave resistance by method", f"Wave resistance, {unit}")
        return
    if prediction.interference is not None:
        axes.axhline(1, color="0.3", linewidth=0.9, linestyle=":", label="No interference")
        _curves(axes, prediction, lambda each: {"This vessel": each.interference})
        _finish(axes, prediction, "Wave interference factor", "Together / far apart")
        return
    unit, size = unit_for(prediction.smooth.resistance.waves.resistance.max(), "N")
    _curves(axes, prediction, _wave_systems, size)
    _finish(axes, prediction, "Wave systems", f"Wave resistance, {unit}")


def draw_series(axes: Axes, speeds: Floats, curves: Mapping[str, Floats]) -> None:
    """Draw curves that are keyed by their series' titles. A series that holds at a single speed is a dot."""
    for title, values in curves.items():
        colour, dashes = _SERIES_STYLES[title]
        marker = "o" if np.isfinite(values).sum() == 1 else ""
        axes.plot(speeds, values, color=colour, dashes=dashes, linewidth=1.4, marker=marker, markersize=4, label=title)


def _drawn(figure: Figure, prediction: Prediction, rows: Sequence[Sequence[Plot]]) -> Figure:
    if not prediction.resistance.speed.any():
        raise InputError("There is no curve to draw at rest. Give a speed above 0.")
    grid = figure.subplots(len(rows), len(rows[0]), squeeze=False)
    for axes, draw in zip(grid.flat, (plot for row in rows for plot in row), strict=True):
        draw(axes, prediction)
    return figure


def _curves(
    axes: Axes,
    prediction: Prediction,
    up: Callable[[Prediction], dict[str, Any]],
    size: float = 1.0,
) -> None:
    """Draw each of the labelled curves that `up` gives, in units of `size`."""
    moving, dots = prediction.resistance.speed > 0, up(prediction)
    for index, (label, values) in enumerate(up(prediction.smooth).items()):
        # The last curve is the chief one, and is solid.
        dashes = _DASHES[len(dots) - 1 - index]
        colour = "0.1" if label == "Total" else COLOURS[index]
        axes.plot(_speeds(prediction.smooth), values / size, color=colour, linestyle=dashes, label=label)
        if moving.sum() <= MOST_DOTS:
            axes.plot(_speeds(prediction)[moving], dots[label][moving] / size, ".", color=colour, clip_on=False)


def _add_froude_scale(axes: Axes, prediction: Prediction) -> None:
    """Add Froude numbers along the top, since humps and coefficients are read against those."""
    if (unit := speed_unit(prediction.case)).key != "froude":
        ratio = unit.size / speed_unit(prediction.case, {"froude": None}).size
        scale = axes.secondary_xaxis("top", functions=(lambda x: np.multiply(x, ratio), lambda x: np.divide(x, ratio)))
        scale.set_xlabel("Froude number", loc="right", size=8, color="0.35")
        scale.tick_params(labelsize=8, colors="0.35")


def _finish(axes: Axes, prediction: Prediction, title: str, up: str, bottom: float | None = 0) -> None:
    axes.margins(x=0, y=0.06)
    axes.set(title=title, xlabel=speed_unit(prediction.case).label, ylabel=up, ylim=(bottom, None), axisbelow=True)
    axes.ticklabel_format(style="plain")
    axes.grid()
    # Under the axes, a legend hides no curve, whatever their shapes.
    handles, labels = axes.get_legend_handles_labels()
    if (place := axes.get_subplotspec()) and place.get_geometry()[:2] == (1, 1):  # A lone plot has width to spare.
        axes.legend(handles[::-1], labels[::-1], loc="upper left", bbox_to_anchor=(1.01, 1.03), fontsize=8)
        return
    columns = 2 if len(labels) == 4 else 3
    axes.legend(handles[::-1], labels[::-1], loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns, fontsize=8)


def _methods(prediction: Prediction) -> dict[str, Floats]:
    curve = prediction.resistance
    forces = {prediction.method.title: curve.wave, DEFAULT_METHOD.title: curve.waves.resistance}
    return {title.removeprefix("the ").capitalize(): force for title, force in forces.items()}


def _wave_systems(prediction: Prediction) -> dict[str, Floats]:
    waves = prediction.resistance.waves
    return {"Transverse": waves.transverse, "Divergent": waves.divergent}


def _speeds(prediction: Prediction) -> Floats:
    return speed_unit(prediction.case).of(prediction.resistance.speed)
