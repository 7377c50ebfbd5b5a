"""A curve that was estimated or scaled from a model: its parts stacked, and its power."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.figure import Figure

from michell.base import Floats
from michell_design.jobs.resistance.plot import draw_series
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS, figure_with_footer, styled
from michell_design.output.speed_units import SpeedUnit

_HEADROOM = 1.25  # Keeps the legend clear of the curves.

Series: TypeAlias = Mapping[str, Sequence[float]]


@styled()
def plot_estimate(
    title: str,
    across: SpeedUnit,
    speeds: Sequence[float],
    parts: Series,
    powers: Series,
    warnings: Sequence[str],
    notes: Sequence[str],
    others: Mapping[str, Floats],
) -> Figure:
    """Draw named forces in N and powers in W against speed, above the warnings and notes.

    `others` are the totals of systematic series, by title.
    """
    figure = figure_with_footer(title, warnings, notes)
    order = np.argsort(speeds)
    places = across.of(speeds)[order]
    left, right = figure.subplots(1, 2)
    forces = np.array(list(parts.values()))[:, order]
    unit, size = unit_for(forces.sum(axis=0).max(), "N")
    left.stackplot(places, forces / size, labels=list(parts), colors=COLOURS, alpha=0.45 if others else 0.75)
    left.plot(places, forces.sum(axis=0) / size, ".-", color="black", label="Total")
    draw_series(left, places, {name: total[order] / size for name, total in others.items()})
    left.set(title="Resistance", ylabel=unit)
    unit, size = unit_for(max(map(max, powers.values())), "W")
    for (label, values), colour in zip(powers.items(), COLOURS, strict=False):
        right.plot(places, np.array(values)[order] / size, ".-", color=colour, label=label)
    right.set(title="Power", ylabel=unit)
    for axes in (left, right):
        axes.set(xlabel=across.label, ylim=(0, _HEADROOM * axes.dataLim.ymax), axisbelow=True)
        axes.grid()
        axes.legend(loc="upper left", reverse=True, ncols=3)
    return figure
