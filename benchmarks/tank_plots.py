"""The plots of the validation page. `results` holds each method's predictions."""

import math

import numpy as np
from matplotlib.figure import Figure

from michell_design.output.figures import COLOURS

STYLES = {
    "thin-ship": {"color": COLOURS[0], "label": "Thin-ship"},
    "plain": {"color": "0.6", "label": "Plain theory", "linestyle": "--"},
    "panel": {"color": COLOURS[1], "label": "Panel"},
}
# One model of each family, and one of each family whose attitude was measured.
_RESISTANCE = (
    *("southampton-4c", "southampton-4c-0.3", "athena-free", "wigley-insel-free", "series60-4210", "kcs"),
    *("series60-4213", "sysser25", "bui-swath"),
)
_ATTITUDE = ("southampton-4c", "southampton-4c-0.3", "wigley-insel-free", "kcs")


def _grid(count, columns):
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(9, 2.1 * rows + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def _finished(figure, xlabel):
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(lines.values(), lines, loc="outside upper right", ncols=len(lines))
    figure.supxlabel(xlabel, size=9)
    return figure


def _draw(axes, results, name, quantity, unit):
    for method, predictions in results.items():
        each = next(each for each in predictions if each.model.name == name)
        axes.plot(each.model.runs["froude"], unit * each.computed(quantity), **STYLES[method])
        if quantity == "total":
            total, band = unit * each.computed("total"), unit * each.computed("uncertainty")
            colour = STYLES[method]["color"]
            axes.fill_between(each.model.runs["froude"], total - band, total + band, color=colour, alpha=0.12, lw=0)
    axes.plot(each.model.runs["froude"], unit * each.model.runs[quantity], "ko", markersize=3, label="Tank")
    axes.set_title(name)


def resistance(results):
    figure, grid = _grid(len(_RESISTANCE), 3)
    for axes, name in zip(grid, _RESISTANCE, strict=True):
        _draw(axes, results, name, "total", 1000)
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    figure.supylabel("Total resistance coefficient x 1000", size=9)
    return _finished(figure, "Froude number")


def attitude(results):
    figure, grid = _grid(2 * len(_ATTITUDE), len(_ATTITUDE))
    rows = [("sinkage", 1000, "Sinkage / L x 1000"), ("trim_deg", 1, "Trim, degrees")]
    for row, (quantity, unit, label) in zip(grid.reshape(2, -1), rows, strict=True):
        for axes, name in zip(row, _ATTITUDE, strict=True):
            _draw(axes, results, name, quantity, unit)
        row[0].set_ylabel(label)
    return _finished(figure, "Froude number")


def waves(traces, label, unit=1):
    figure, grid = _grid(len(traces), len(traces) // 2)
    for axes, trace in zip(grid, traces, strict=True):
        for (name, values), marker in zip(trace.measured.items(), "ox", strict=False):
            if np.isfinite(values).any():
                axes.plot(trace.x, unit * values, marker, color="k", markersize=2, label=name)
        for method, values in trace.computed.items():
            axes.plot(trace.x, unit * values, **STYLES[method])
        axes.set_title(trace.name)
    figure.supylabel(label, size=9)
    return _finished(figure, "Lengths aft of the bow")
