"""A multihull's curves at several spacings, laid over each other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from michell_design.jobs.sweep.best_table import by_spacing, describe_ranking, quantity_name, quantity_unit
from michell_design.jobs.sweep.ranking import Ranking
from michell_design.output.figures import MOST_DOTS, colours_for, figure_with_remarks, styled


@styled()
def plot_spacings(name: str, ranking: Ranking, smooth: Ranking, warnings: Sequence[str]) -> Figure:
    """Draw the quantity, the waves, and the change from the widest spacing. Lines are `smooth`'s, dots `ranking`'s."""
    figure = figure_with_remarks(f"{name}: spacings side by side", warnings, describe_ranking(ranking), rows=2.4)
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
