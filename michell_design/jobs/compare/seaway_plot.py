"""A comparison in a sea: the speed held, the acceleration and the sickness against the height of the waves."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from michell_design.jobs.compare.plot import SOURCE_COLOURS
from michell_design.jobs.compare.seaway import InSeas
from michell_design.jobs.compare.sources import LETTERS
from michell_design.jobs.compare.study import Study
from michell_design.jobs.compare.table import describe_seas, describe_sources, sea_unit
from michell_design.output.figures import figure_of_height, styled
from michell_design.output.text import shortened

_KEY = "0.3"


@styled()
def plot_in_seas(study: Study, found: InSeas) -> Figure:
    """Draw each vessel at the speed that it holds in full lines, and as if it did not slow down in dashed ones."""
    result, whole, unit = found.result, study.result, sea_unit(study)
    names, speed = [shortened(name, 32) for name in whole.names], unit.text(whole.speed.item())
    summary = [*(shortened(line, 135) for line in describe_sources(study)), describe_seas(study, found.result)]
    title = f"{', '.join(names[1:])} against {names[0]}, in a sea"
    figure = figure_of_height(title, whole.warnings, whole.notes, 6.0, summary)
    panels = figure.subplot_mosaic([["speed", "speed"], ["vertical_acceleration", "sickness_incidence"]])
    order = np.argsort([sea.significant_height for sea in result.seas], kind="stable")
    heights = np.array([sea.significant_height for sea in result.seas])[order]

    for index, (letter, name) in enumerate(zip(LETTERS, names, strict=False)):
        colour, held = SOURCE_COLOURS[letter], unit.of(result.held_speed[index, order])
        panels["speed"].plot(heights, held, ".-", color=colour, label=f"{letter}: {name}", clip_on=False)
        panels["speed"].plot(heights, unit.of(result.natural_speed[index, order]), "--", color=colour, linewidth=1)
        limits = result.limit[index, order].tolist()
        for place, limit in enumerate(limits):
            if limit != "power" and limit not in limits[:place]:
                _label(panels["speed"], limit, (heights[place], held[place]), colour)
        for field in ("vertical_acceleration", "sickness_incidence"):
            panels[field].plot(heights, getattr(result, f"held_{field}")[index, order], ".-", color=colour)
            panels[field].plot(heights, getattr(result, field)[index, order], "--", color=colour, linewidth=1)

    vessels = panels["speed"].get_legend_handles_labels()[0]
    panels["speed"].legend(handles=[*vessels, _key("--", "At full power")], fontsize=8, ncols=1 + len(names) // 7)
    panels["speed"].set(title="Speed held, and the limit that binds", ylabel=unit.label)
    for field, heading, label in (
        ("vertical_acceleration", "Vertical acceleration of people", "RMS, m/s²"),
        ("sickness_incidence", "Seasickness", "% who vomit in two hours"),
    ):
        keys = [_key("-", "At the speed held"), _key("--", f"At {speed}")]
        stated = {getattr(limits, field) for limits in found.limits} - {None}
        for most in stated:
            panels[field].axhline(most, color=_KEY, linewidth=0.8, linestyle=":")
        panels[field].legend(handles=keys + [_key(":", "Limit")] * bool(stated), fontsize=8)
        panels[field].set(title=heading, ylabel=label)
    for axes in panels.values():
        axes.set(xlabel="Significant wave height, m", xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
        axes.set_axisbelow(True)
        axes.grid()
    return figure


def _key(style: Literal["-", "--", ":"], label: str) -> Line2D:
    return Line2D([], [], color=_KEY, linestyle=style, linewidth=1, label=label)


def _label(axes: Axes, limit: str, place: tuple[float, float], colour: str) -> None:
    """Name a limit where it first binds: under the falling curve, unless that is at the foot of the plot."""
    words, line = limit.removesuffix("_deg").replace("_", " "), {"arrowstyle": "-", "color": colour, "linewidth": 0.6}
    is_low = place[1] < 0.15 * axes.get_ylim()[1]
    offset, side = ((10, 16), "left") if is_low else ((-10, -20), "right")
    axes.annotate(words, place, offset, textcoords="offset points", ha=side, color=colour, size=8, arrowprops=line)
