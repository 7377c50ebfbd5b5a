"""Wash against speed, with a line for each distance."""

import numpy as np
from matplotlib.figure import Figure

from michell_design.jobs.wash.study import WashStudy
from michell_design.jobs.wash.table import describe_speeds_under
from michell_design.output.columns import unit_for
from michell_design.output.figures import WARNING, colours_for, figure_with_footer, styled
from michell_design.output.speed_units import speed_unit

_QUANTITIES = {
    "height": ("Highest wave", "m"),
    "period": ("Its period", "s"),
    "energy": ("Its energy", "J per metre of crest"),
    "leading_height": ("Leading wave", "m"),
    "leading_period": ("Its period", "s"),
    "drawdown": ("Drawdown", "m"),
}
# An axis ends at this many times the highest reliable value, or the peak at the critical speed would flatten the rest.
_AXIS_MARGIN = 1.6


@styled()
def plot_wash(study: WashStudy) -> Figure:
    """Draw the highest wave above, and the leading wave and the drawdown below. What is not reliable is dotted."""
    case, curve = study.case, study.curve
    water, across = case.water, speed_unit(case)
    title = f"Wash of {case.name} in {'deep water' if water.depth is None else f'{water.depth:g} m of water'}"
    title += "" if water.width is None else f", {water.width:g} m wide"
    figure = figure_with_footer(title, case.warnings + curve.warnings, describe_speeds_under(study), rows=2)
    order, count = np.argsort(curve.speed), len(curve.distance)
    speeds, reliable = across.of(curve.speed[order]), curve.reliable[order]
    colours = colours_for(count)
    grid = figure.subplots(2, 3, sharex=True)
    for axes, (name, (heading, base)) in zip(grid.flat, _QUANTITIES.items(), strict=True):
        values = getattr(curve, name)[order]
        shown_limit = (study.max_height or 0) * (name == "height")
        unit, size = unit_for(max(values.max(), shown_limit), base) if base == "m" else (base, 1.0)
        values = np.ma.masked_array(values / size, (values == 0) & name.endswith("period"))  # No wave, no period.
        for distance, line, holds, colour in zip(curve.distance, values.T, reliable.T, colours, strict=False):
            axes.plot(speeds, line, ":o", color=colour, linewidth=0.8, markersize=3, markerfacecolor="white")
            axes.plot(
                speeds, np.ma.masked_where(~holds, line), "-o", color=colour, markersize=3, label=f"{distance:g} m"
            )
        axes.set(title=heading, ylabel=unit, axisbelow=True, xlim=axes.get_xlim())
        axes.grid()
        if curve.critical_range and curve.critical_range[0] < curve.speed.max():
            axes.axvspan(
                *across.of(curve.critical_range), color=WARNING, alpha=0.08, linewidth=0, label="Critical range"
            )
        if shown_limit:
            axes.axhline(
                shown_limit / size, color="0.2", linestyle="--", linewidth=1, label=f"Limit, {shown_limit:g} m"
            )
        if name == "energy" and values.any():
            axes.set_yscale("log", nonpositive="mask")
            axes.yaxis.set_major_formatter("{x:,.10g}")
            axes.yaxis.set_minor_formatter("")
        else:
            most = max(values.data[reliable].max(initial=0), shown_limit / size)
            axes.set_ylim(0, min(1.05 * axes.get_ylim()[1], _AXIS_MARGIN * most or np.inf))
        if not values.data.any():
            axes.set_yticks([])
            axes.text(0.5, 0.5, "None at these speeds", ha="center", color="0.35", transform=axes.transAxes)
    for axes in grid[1]:
        axes.set_xlabel(across.label)
    if not reliable.all():
        grid[0, 0].plot([], [], ":o", color="0.3", markersize=3, markerfacecolor="white", label="Not reliable")
    handles, labels = grid[0, 0].get_legend_handles_labels()
    # The legend belongs to one of the plots, so that the layout keeps it above any warnings and notes.
    strip = figure.add_subplot(grid[0, 0].get_gridspec()[:], frameon=False, xticks=[], yticks=[])
    shown = sorted({*np.linspace(0, count - 1, min(count, 12)).round().astype(int), *range(count, len(labels))})
    strip.legend(
        [handles[each] for each in shown],
        [labels[each] for each in shown],
        loc="upper center",
        bbox_to_anchor=(0.5, -0.09),
        ncols=8,
        fontsize=8,
    )
    return figure
