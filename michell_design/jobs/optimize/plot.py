"""An optimisation before and after: lines, curves over all speeds, and the limits that bind."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from empirical.methods import DEFAULT_METHOD
from michell import Hull
from michell_design.jobs.hydrostatics.plot import body_plan_groups, body_plan_height, finish_body_plan, like_bodies
from michell_design.jobs.optimize.optimum import Optimum, objective_of
from michell_design.jobs.optimize.table import HEADINGS, design_unit, outcome_rows, summary_lines
from michell_design.output.body_views import draw_plan, draw_profile, draw_sections
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS, WATER, draw_rows, figure_of_height, rows_height, styled

_BEFORE, _AFTER = "#a0a0a0", COLOURS[0]
_DRAWN_SPEEDS = 201


@styled()
def plot_optimum(optimum: Optimum) -> Figure:
    """Draw the parent in grey and the best design in colour, above the table of variables and constraints."""
    rows, found = outcome_rows(optimum), summary_lines(optimum)
    groups = body_plan_groups(optimum.best.vessel.hulls)
    heights = [body_plan_height(groups, 9 / len(groups)), 1.7, 1.3, 2.3, rows_height(HEADINGS, rows)]
    warnings = [text for text in optimum.warnings if text not in found]
    figure = figure_of_height(optimum.parent.name, warnings, (), sum(heights) + 3, found)
    grid = figure.add_gridspec(5, 2, height_ratios=heights)
    cells = grid[0, :].subgridspec(1, len(groups))
    for column, group in enumerate(groups):
        _draw_body_plan(figure.add_subplot(cells[column]), optimum, group, alone=len(groups) == 1)
    plan = figure.add_subplot(grid[1, :])
    _draw_lines(plan, figure.add_subplot(grid[2, :], sharex=plan), optimum)
    _draw_curves(figure.add_subplot(grid[3, 0]), figure.add_subplot(grid[3, 1]), optimum)
    binding = {index for index, row in enumerate(rows) if row[-1]}
    draw_rows(figure.add_subplot(grid[4, :]), HEADINGS, rows, binding, labels=1)
    return figure


def _draw_body_plan(axes: Axes, optimum: Optimum, group: Sequence[Hull], *, alone: bool) -> None:
    """Draw each body's sections over the parent's, each about its own centreplane."""
    for before, after in zip(optimum.parent.vessel.hulls, optimum.best.vessel.hulls, strict=False):
        if any(after is hull for hull in group):
            draw_sections(axes, before, _BEFORE)
            draw_sections(axes, after, _AFTER)
    finish_body_plan(axes, group, alone=alone)


def _draw_lines(plan: Axes, side: Axes, optimum: Optimum) -> None:
    stacked = any(hull.kind == "strut" for hull in optimum.best.vessel.hulls)
    for case, colour in ((optimum.parent, _BEFORE), (optimum.best, _AFTER)):
        for hull in case.vessel.hulls:
            draw_plan(plan, hull, colour)
        for hull, *_ in like_bodies(case.vessel.hulls):
            if stacked:
                draw_profile(side, hull, colour)
            else:
                side.plot(hull.hydrostatics.stations, hull.hydrostatics.sectional_areas, color=colour)
    plan.set(title="Plan, not to scale", xlabel="x, m      bow →", ylabel="y to port, m")
    if stacked:
        side.axhline(0, color=WATER, linewidth=1.2)
        side.use_sticky_edges = False
        side.autoscale(tight=False)
        side.set(title="Profile, not to scale", xlabel="x, m", ylabel="z, m")
    else:
        side.set(title="Sectional area under water", xlabel="x, m", ylabel="m²", ylim=(0, None))


def _draw_curves(waves: Axes, other: Axes, optimum: Optimum) -> None:
    """Draw resistance or power over a wide range of speeds, since a gain at one speed is often a loss at another."""
    objective, design = objective_of(optimum), np.array(optimum.speeds)
    ends = [0.6 * design.min(), 1.3 * design.max(), *filter(None, optimum.parent.speeds)]
    speeds = tuple(np.geomspace(min(ends), max(ends), _DRAWN_SPEEDS).tolist())
    cases, across = (optimum.parent, optimum.best), design_unit(optimum)
    results = [objective.quick_resistance(case, speeds) for case in cases]
    basis = f", {DEFAULT_METHOD.name} and held fixed" if objective.is_costly else ""
    panels = [(waves, "Wave resistance", "N", [result.wave for result in results])]
    if objective.name == "power":
        panels.append(
            (other, objective.label, "W", [objective.of(*each)[0] for each in zip(cases, results, strict=True)])
        )
    else:
        panels.append((other, "Total resistance", "N", [result.total for result in results]))
    for axes, title, base, curves in panels:
        unit, size = unit_for(np.concatenate(curves).max(), base)
        for result, curve, colour, label in zip(results, curves, (_BEFORE, _AFTER), ("Before", "After"), strict=True):
            axes.plot(across.of(result.speed), curve / size, color=colour, label=label)
        for index, speed in enumerate(across.of(design)):
            axes.axvline(speed, color=COLOURS[1], linewidth=0.8, linestyle=":", label=None if index else "Design speed")
        axes.set(title=title + basis, xlabel=across.label, ylabel=unit, ylim=(0, None))
        axes.grid()
    waves.legend()
