"""The response against the waves' length or frequency, and its peaks round the compass."""

import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from michell.base import Floats
from michell_design.jobs.motions.study import ROTATIONS, MotionStudy, is_symmetric
from michell_design.jobs.motions.table import (
    MAIN_RESULTS,
    NEGLIGIBLE,
    describe_heading,
    describe_loading,
    label_of,
    scale_of,
    shown_results,
    title_of,
)
from michell_design.output.figures import MOST_DOTS, colours_for, figure_of_height, styled, typeset
from michell_design.output.speed_units import speed_unit

# A picture with more curves than this shows an even choice of the speeds and the headings.
_MOST_CURVES = 8
_RESONANCE: dict[str, Any] = {"linestyle": "none", "marker": "o", "markerfacecolor": "none", "markersize": 8}
_LEGEND_COLUMNS, _LEGEND_ROW = 5, 0.22  # and inches


@styled()
def plot_response(study: MotionStudy, against: str) -> Figure:
    """Draw each result `against` "wavelength", "period", "frequency" or "encounter", for each speed and heading."""
    response, unit = study.response, speed_unit(study.case)
    speeds = _chosen(response.speed, max(_MOST_CURVES // response.heading_deg.size, 1))
    headings = _chosen(response.heading_deg, _MOST_CURVES - (response.heading_deg.size > _MOST_CURVES))
    pairs, names = list(itertools.product(speeds, headings)), shown_results(study, response.heading_deg)
    shared = [unit.text(response.speed[speeds[0]])] * (len(speeds) == 1)
    shared += [f"heading {describe_heading(response.heading_deg[headings[0]])}"] * (len(headings) == 1)
    lines = [f"At {', '.join(shared)}."] if shared else []
    if len(pairs) < response.speed.size * response.heading_deg.size:
        lines.append(f"Of {response.speed.size * response.heading_deg.size} curves, {len(pairs)} are drawn.")
    columns = 2 if len(names) == 4 else 3
    rows = math.ceil(len(names) / columns)
    figure = _figure(study, 2.5 * rows + _LEGEND_ROW * 2, " ".join(lines))
    grid = figure.add_gridspec(rows, columns)

    order, label = np.argsort(response.wavelength), _across(study, against)[1]
    across = np.broadcast_to(_across(study, against)[0], response.added_resistance.shape)[..., order]
    encounter = np.abs(response.encounter_frequency)[..., order]
    style: dict[str, Any] = {"marker": ".", "markersize": 3} if order.size <= MOST_DOTS else {}
    for index, name in enumerate(names):
        axes = figure.add_subplot(grid[divmod(index, columns)])
        curves = study.curves(name)[..., order] / scale_of(study, name)[1]
        period = getattr(response.natural_periods, name, None)
        for (speed, heading), colour in zip(pairs, colours_for(len(pairs)), strict=False):
            words = [unit.text(response.speed[speed])] * (len(speeds) > 1)
            words += [f"{response.heading_deg[heading]:g}°"] * (len(headings) > 1)
            points = across[speed, heading], curves[speed, heading]
            axes.plot(*points, color=colour, label=", ".join(words), linewidth=1.3, **style)
            if period and points[1].max() > NEGLIGIBLE:
                axes.plot(
                    *_crossings(encounter[speed, heading] - math.tau / period, *points), color=colour, **_RESONANCE
                )
        axes.set(title=label_of(name), xlabel=label, ylabel=_unit_label(study, name), axisbelow=True)
        _finish(axes, is_logarithmic=against == "wavelength" and across.max() > 4 * across.min())
    ring = Line2D([], [], color="0.3", label="Met at the natural period", **_RESONANCE)
    _legend(figure, [*figure.axes[0].get_legend_handles_labels()[0], ring])
    return figure


@styled()
def plot_polar(study: MotionStudy) -> Figure:
    """Draw the peak of each main result over the wavelengths, against the direction that the waves come from."""
    response, unit = study.response, speed_unit(study.case)
    shortest, longest = response.wavelength.min(), response.wavelength.max()
    waves = f"The peaks in waves from {shortest:.4g} to" if shortest < longest else "In waves"
    caption = f"{waves} {longest:.4g} m long. The bow is at the top, and each point lies where its waves come from."
    speeds = _chosen(response.speed, _MOST_CURVES)
    if len(speeds) < response.speed.size:
        caption += f" Of {response.speed.size} speeds, {len(speeds)} are drawn."
    figure = _figure(study, 8.0, caption)
    grid = figure.add_gridspec(2, 2)

    angles, sources = _round_the_compass(study)
    for index, name in enumerate(MAIN_RESULTS):
        axes: Any = figure.add_subplot(grid[divmod(index, 2)], projection="polar")
        peaks = study.peaks(name)[0][speeds] / scale_of(study, name)[1]
        for speed, radii, colour in zip(speeds, peaks, colours_for(len(speeds)), strict=False):
            axes.plot(angles, radii[sources], ".-", markersize=4, color=colour, label=unit.text(response.speed[speed]))
        # At 90 degrees the waves travel to port, so they come from starboard, which is on the right.
        axes.set_theta_zero_location("S")
        axes.set_thetagrids(range(0, 360, 45), ["Following", "45°", "90°", "135°", "Head", "225°", "270°", "315°"])
        axes.set_title(f"{label_of(name)}, {_unit_label(study, name)}", loc="center", pad=10)
        axes.set_rlabel_position(202.5)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.set_ylim(bottom=min(np.nan_to_num(peaks).min() * 1.5, 0))
        axes.tick_params(labelsize=8)
    _legend(figure, figure.axes[0].get_legend_handles_labels()[0])
    return figure


def _figure(study: MotionStudy, height: float, caption: str) -> Figure:
    mass, _, periods = describe_loading(study)
    lines = [f"{mass}. {periods}.", caption]
    return figure_of_height(title_of(study), study.case.warnings + study.warnings, study.notes, height, lines)


def _chosen(values: Floats, most: int) -> list[int]:
    """Return the indices of at most so many values, evenly spread by rank. The greatest is always among them."""
    ranks = np.linspace(values.size - 1, 0, min(most, values.size)).round().astype(int)
    return list(np.argsort(values)[ranks[::-1]])


def _across(study: MotionStudy, against: str) -> tuple[Floats, str]:
    response = study.response
    return {
        "wavelength": (response.wavelength / study.length, f"Wavelength over the length of {study.length:.4g} m"),
        "period": (study.wave_period, "Wave period, s"),
        "frequency": (response.frequency, "Wave frequency, rad/s"),
        "encounter": (np.abs(response.encounter_frequency), "Frequency of encounter, rad/s"),
    }[against]


def _unit_label(study: MotionStudy, name: str) -> str:
    if name == "added_resistance":
        return typeset(scale_of(study, name)[0])
    return "over wave slope" if name in ROTATIONS else "over wave amplitude"


def _crossings(detuning: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Return the points of a curve at which its `detuning` passes through zero."""
    (before,) = np.nonzero((detuning[:-1] > 0) != (detuning[1:] > 0))
    places = before + detuning[before] / (detuning[before] - detuning[before + 1])
    return np.interp(places, np.arange(len(x)), x), np.interp(places, np.arange(len(y)), y)


def _finish(axes: Axes, *, is_logarithmic: bool) -> None:
    if is_logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(base=2))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.tick_params(which="minor", length=0)
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    axes.grid()


def _legend(figure: Figure, handles: list[Any]) -> None:
    """Put a legend under the plots. It belongs to axes, so that the layout keeps it above any warnings and notes."""
    grid: Any = figure.axes[0].get_gridspec()
    strip = figure.add_subplot(grid[-1, :], frameon=False, xticks=[], yticks=[])
    drop = 0.2 if figure.axes[0].name != "polar" else 0.08
    strip.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=_LEGEND_COLUMNS, fontsize=8)


def _round_the_compass(study: MotionStudy) -> tuple[Floats, Any]:
    """Return angles in radians, and the heading that gives each. A symmetric vessel's one side serves for both."""
    given = study.response.heading_deg % 360
    is_mirrored = is_symmetric(study.loaded.vessel)
    angles, first = np.unique(np.append(given, -given % 360) if is_mirrored else given, return_index=True)
    gaps = np.diff(angles, append=angles[0] + 360)
    # The curve opens at its widest gap, and is closed unless that gap is the only one so wide.
    start = int(gaps.argmax()) + 1
    steps = np.arange(start, start + angles.size + (np.sum(gaps > 0.99 * gaps.max()) > 1)) % angles.size
    return np.radians(angles[steps]), first[steps] % given.size
