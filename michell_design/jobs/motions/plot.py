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
from seakeeping.motions.response import MODES

# A picture with more curves than this shows an even choice of the speeds and the headings.
_MOST_CURVES = 7
_NOTABLE = 0.1  # of the highest curve
_RESONANCE: dict[str, Any] = {"linestyle": "none", "marker": "o", "markerfacecolor": "none", "markersize": 8}


@styled()
def plot_response(study: MotionStudy, against: str) -> Figure:
    """Draw each result `against` "wavelength", "period", "frequency" or "encounter", for each speed and heading."""
    curves, caption = _chosen_curves(study)
    names = shown_results(study, study.response.heading_deg)
    rows = [names[:2], names[2:]] if len(names) == 4 else [names[:3], names[3:6], names[6:] * 3]
    figure = _figure(study, 2.7 * len(rows), caption)
    across, label = _across(study, against)
    is_logarithmic = against == "wavelength" and across.max() > 4 * across.min()
    for name, axes in figure.subplot_mosaic(rows).items():  # type: ignore[arg-type]
        _draw_curves(axes, study, name, across, curves)
        over = "over wave slope" if name in ROTATIONS else "over wave amplitude"
        unit = over if name in MODES else typeset(scale_of(study, name)[0])
        axes.set(title=label_of(name), xlabel=label, ylabel=unit, axisbelow=True)
        _finish(axes, is_logarithmic=is_logarithmic)
    ring = Line2D([], [], color="0.3", label="Met at the natural period", **_RESONANCE)
    _legend(figure, [*figure.axes[0].get_legend_handles_labels()[0], ring], drop=0.24)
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
        unit_name, size = scale_of(study, name, of_peaks=True)
        peaks = study.peaks(name)[0][speeds] / size
        for speed, radii, colour in zip(speeds, peaks, colours_for(len(speeds)), strict=False):
            axes.plot(angles, radii[sources], ".-", markersize=4, color=colour, label=unit.text(response.speed[speed]))
        # At 90 degrees the waves travel to port, so they come from starboard, which is on the right.
        axes.set_theta_zero_location("S")
        axes.set_thetagrids(range(0, 360, 45), ["Following", "45°", "90°", "135°", "Head", "225°", "270°", "315°"])
        axes.set_title(f"{label_of(name)}, {typeset(unit_name)}", loc="center", pad=10)
        axes.set_rlabel_position(202.5)
        axes.yaxis.set_major_locator(MaxNLocator(4 if peaks.min() >= 0 else 7, steps=[1, 2, 2.5, 5, 10]))
        axes.set_ylim(min(1.3 * peaks.min(), 0), max(1.08 * peaks.max(), NEGLIGIBLE))
        if peaks.min() < 0:
            axes.plot(np.linspace(0, math.tau, 121), np.zeros(121), color="0.3", linewidth=0.8)
        axes.tick_params(labelsize=8)
    _legend(figure, figure.axes[0].get_legend_handles_labels()[0], drop=0.1)
    return figure


def _figure(study: MotionStudy, height: float, caption: str) -> Figure:
    mass, _, periods = describe_loading(study)
    lines = [f"{mass}. {periods}.", caption]
    return figure_of_height(title_of(study), study.case.warnings + study.warnings, study.notes, height, lines)


def _chosen_curves(study: MotionStudy) -> tuple[dict[tuple[int, int], str], str]:
    """Return a label for each speed and heading to draw, by their indices, and a caption with what they share."""
    response, unit = study.response, speed_unit(study.case)
    speeds = _chosen(response.speed, max(_MOST_CURVES // response.heading_deg.size, 1))
    headings = _chosen(response.heading_deg, _MOST_CURVES)
    curves = {}
    for speed, heading in itertools.product(speeds, headings):
        words = [unit.text(response.speed[speed])] * (len(speeds) > 1)
        curves[speed, heading] = ", ".join(words + [f"{response.heading_deg[heading]:g}°"] * (len(headings) > 1))
    shared = [unit.text(response.speed[speeds[0]])] * (len(speeds) == 1)
    shared += [f"heading {describe_heading(response.heading_deg[headings[0]])}"] * (len(headings) == 1)
    sentences = [f"At {', '.join(shared)}."] if shared else []
    if len(curves) < (count := response.speed.size * response.heading_deg.size):
        sentences.append(f"Of {count:,} curves, {len(curves)} are drawn.")
    return curves, " ".join(sentences)


def _draw_curves(axes: Axes, study: MotionStudy, name: str, across: Floats, curves: dict[tuple[int, int], str]) -> None:
    """Draw one result, with a ring where a curve of some height is met at that motion's natural period."""
    response, order = study.response, np.argsort(study.response.wavelength)
    values, period = study.curves(name) / scale_of(study, name)[1], getattr(response.natural_periods, name, None)
    across, least = np.broadcast_to(across, values.shape), max(_NOTABLE * values.max(), NEGLIGIBLE)
    style: dict[str, Any] = {"marker": ".", "markersize": 3} if order.size <= MOST_DOTS else {}
    for (pair, label), colour in zip(curves.items(), colours_for(len(curves)), strict=False):
        points = across[pair][order], values[pair][order]
        axes.plot(*points, color=colour, label=label, linewidth=1.3, **style)
        if period:
            x, y = _crossings(np.abs(response.encounter_frequency[pair][order]) - math.tau / period, *points)
            axes.plot(x[y > least], y[y > least], color=colour, **_RESONANCE)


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


def _legend(figure: Figure, handles: list[Any], drop: float) -> None:
    """Put a legend under the plots. It belongs to axes, so that the layout keeps it above any warnings and notes."""
    grid: Any = figure.axes[0].get_gridspec()
    strip = figure.add_subplot(grid[-1, :], frameon=False, xticks=[], yticks=[])
    columns = len(handles) if len(handles) <= 5 else 4
    strip.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=columns, fontsize=8)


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
