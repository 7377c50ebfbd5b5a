"""Sinkage, trim and resistance against speed, for each drive."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.attitude.study import DRIVE_NAMES, AttitudeStudy
from michell_design.jobs.resistance.table import by_method
from michell_design.output.columns import unit_for
from michell_design.output.figures import BAND, COLOURS, WARNING, figure_with_footer, styled
from michell_design.output.speed_units import speed_unit

# A vessel that is towed and unloaded sits as a self-propelled one does, so it is drawn as rings on that curve.
_RINGS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markerfacecolor": "none", "markersize": 6}


@styled()
def plot_attitude(study: AttitudeStudy, *, captioned: bool = True) -> Figure:
    """Draw sinkage, trim and resistance side by side, and with several drives how much each changes the resistance.

    If `captioned`, the figure has a title, warnings and notes.
    """
    chosen, case = study.chosen, study.case
    if captioned:
        title = f"Running attitude of {case.name}{by_method(case)}"
        figure = figure_with_footer(title, case.warnings + study.warnings, chosen.notes)
    else:
        figure = Figure(figsize=(8.4, 3.0), layout="constrained")
    order = np.argsort(chosen.speed)
    across = speed_unit(case)
    speeds, (unit, size) = across.of(chosen.speed[order]), unit_for(chosen.fixed_resistance.max(), "N")
    length, step = unit_for(max(np.ma.filled(abs(each.sinkage), 0).max() for each in study.drives), "m")
    if not captioned:  # A report has the table beside it, in metres.
        length, step = "m", 1.0
    titles = {"Sinkage": f"{length}, down", "Trim": "degrees, bow up", "Resistance": unit}
    if len(study.drives) > 1:
        titles["Effect of the drive"] = "% more resistance than self-propelled"
    plots = figure.subplots(1, len(titles), sharex=True)

    for result, colour, marker in zip(study.drives, COLOURS, ".^s.", strict=False):
        style = _RINGS if result.drive == "towed_and_unloaded" else {"marker": marker, "markersize": 4}
        change = 100 * (result.resistance / np.ma.masked_equal(study.drives[0].resistance, 0) - 1)
        curves = (result.sinkage / step, result.trim_deg, result.resistance / size, change)
        for axes, values in zip(plots, curves, strict=False):
            axes.plot(speeds, values[order], color=colour, label=DRIVE_NAMES[result.drive], **style)
    total, band = chosen.resistance[order] / size, chosen.uncertainty[order] / size
    plots[2].fill_between(speeds, total - band, total + band, **BAND)
    plots[2].plot(speeds, chosen.fixed_resistance[order] / size, "--", color="0.4", label="Held fixed")
    failed = speeds[chosen.status[order] != "ok"]
    # Panels may also fail for reasons of their own.
    failure = "No result" if calls.method(keys_of(case)).has_panels else "No stable equilibrium"
    for axes, (title, label) in zip(plots, titles.items(), strict=True):
        if len(failed):
            foot: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
            axes.plot(failed, 0 * failed, "x", color=WARNING, label=failure, **foot)
        axes.set(title=title, xlabel=across.label, ylabel=label, axisbelow=True)
        axes.grid()
    plots[2].set_ylim(bottom=0)
    # The legend belongs to one of the plots, so that the layout keeps it above any warnings and notes.
    handles, labels = plots[2].get_legend_handles_labels()
    strip = figure.add_subplot(plots[0].get_gridspec()[:], frameon=False, xticks=[], yticks=[])
    strip.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3, fontsize=8)
    return figure
