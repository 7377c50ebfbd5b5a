"""A comparison: the curves of all sources, their differences, and their lines laid over each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from michell import Hull
from michell.geometry import wet_part
from michell_design.cases.case import Case
from michell_design.jobs.compare.sources import LETTERS, cases_among
from michell_design.jobs.compare.study import Study
from michell_design.jobs.compare.table import changed_parts, describe_best, describe_sources
from michell_design.jobs.hydrostatics.plot import body_plan_groups, body_plan_height, finish_body_plan, like_bodies
from michell_design.jobs.resistance.study import PART_NAMES
from michell_design.output.body_views import draw_plan, draw_sections
from michell_design.output.columns import unit_for
from michell_design.output.figures import BAND, COLOURS, MOST_DOTS, figure_of_height, styled
from michell_design.output.text import shortened

SOURCE_COLOURS = dict(zip(LETTERS, ("0.58", *COLOURS, *map(to_hex, colormaps["Set2"](range(8)))), strict=False))
_PART_COLOURS = dict(zip(PART_NAMES, map(to_hex, colormaps["Dark2"](range(8))), strict=True))
_CURVES, _PLAN, _LABELS = 2.4, 2.0, 0.6  # inches


@styled()
def plot_comparison(study: Study) -> Figure:
    """Draw the first source in grey and the others in colour: the curves, and below them the lines of the vessels."""
    result = study.result
    vessels = {letter: _from_the_stern(case) for letter, case in cases_among(study.sources).items()}
    plans = {letter: _largest_first(body_plan_groups(hulls)) for letter, hulls in vessels.items()}
    fullest = max(plans.values(), key=len, default=[])
    heights = [_CURVES, _CURVES, *([body_plan_height(fullest, 9 / len(fullest)), _PLAN] if vessels else [])]
    names = [shortened(name, 32) for name in result.names]
    title = f"{', '.join(names[1:])} against {names[0]}"
    summary = [*(shortened(line, 135) for line in describe_sources(study)), *describe_best(study)]
    figure = figure_of_height(title, result.warnings, result.notes, sum(heights) + _LABELS * len(heights), summary)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)

    totals = figure.add_subplot(grid[0, 0])
    _draw_curves(totals, study, "total", "Total resistance", "N")
    totals.legend(fontsize=8, ncols=1 + len(names) // 7)
    _draw_changes(figure.add_subplot(grid[0, 1]), study)
    power = "effective" if result.installed_power.mask.all(axis=1).any() else "installed"
    by_part = len(names) == 2 and bool(changed_parts(result))
    powers = figure.add_subplot(grid[1, 0] if vessels else grid[1, :])
    _draw_curves(powers, study, f"{power}_power", f"{power.capitalize()} power", "W")
    if vessels:
        fourth = figure.add_subplot(grid[1, 1])
        if by_part:
            _draw_parts(fourth, study)
        else:
            _draw_curves(fourth, study, "wave", "Wave resistance", "N")
        cells = grid[2, :].subgridspec(1, len(fullest))
        _draw_body_plans([figure.add_subplot(cells[rank]) for rank in range(len(fullest))], plans)
        _draw_lines(figure.add_subplot(grid[3, 0]), figure.add_subplot(grid[3, 1]), vessels)
    return figure


def _draw_curves(axes: Axes, study: Study, field: str, title: str, si_unit: str) -> None:
    unit, size = unit_for(getattr(study.smooth, field).max(), si_unit)
    for index, (letter, name) in enumerate(zip(LETTERS, study.result.names, strict=False)):
        _draw_curve(axes, study, field, index, size, f"{letter}: {shortened(name, 28)}")
    _finish(axes, study, title, unit)
    axes.set_ylim(bottom=0)


def _draw_changes(axes: Axes, study: Study) -> None:
    smooth = study.smooth
    speeds, margin = study.unit.of(smooth.speed), 100 * smooth.margin[1:].max(axis=0)
    style: dict[str, Any] = BAND | {"label": "Too close to tell"}
    if len(speeds) > 1:
        axes.fill_between(speeds, -margin, margin, **style)
    else:
        axes.axhspan(-margin[0], margin[0], **style)
    axes.axhline(0, color=SOURCE_COLOURS["A"], linewidth=1)
    for index in range(1, len(smooth.names)):
        _draw_curve(axes, study, "change", index, 0.01, None)
    for index, crossover in enumerate(smooth.crossovers):
        name = None if index else "The best changes"
        axes.axvline(crossover.speed / study.unit.size, color="0.3", linewidth=0.8, linestyle=":", label=name)
    _finish(axes, study, "Change in total resistance", "% of A")
    axes.legend(fontsize=8)


def _draw_parts(axes: Axes, study: Study) -> None:
    speeds = study.unit.of(study.smooth.speed)
    axes.axhline(0, color=SOURCE_COLOURS["A"], linewidth=1)
    for part, change in changed_parts(study.smooth).items():
        marker = "." if len(speeds) == 1 else ""
        axes.plot(speeds, 100 * change[1], marker=marker, color=_PART_COLOURS[part], label=PART_NAMES[part])
    _finish(axes, study, "Change by part", "% of A's total")
    axes.legend(fontsize=8, ncols=2)


def _draw_curve(axes: Axes, study: Study, field: str, index: int, size: float, label: str | None) -> None:
    """Draw one source's line, with dots at the speeds that were asked for."""
    colour, result = SOURCE_COLOURS[LETTERS[index]], study.result
    axes.plot(study.unit.of(study.smooth.speed), getattr(study.smooth, field)[index] / size, color=colour, label=label)
    if len(result.speed) <= MOST_DOTS:
        axes.plot(study.unit.of(result.speed), getattr(result, field)[index] / size, ".", color=colour)


def _finish(axes: Axes, study: Study, title: str, unit: str) -> None:
    axes.set(title=title, xlabel=study.unit.label, ylabel=unit, axisbelow=True)
    axes.ticklabel_format(style="plain")
    axes.grid()


def _draw_body_plans(panels: Sequence[Axes], plans: dict[str, list[list[Hull]]]) -> None:
    """Lay main hull over main hull, and outrigger over outrigger, each about its own centreplane."""
    for rank, axes in enumerate(panels):
        groups = {letter: plan[rank] for letter, plan in plans.items() if rank < len(plan)}
        for letter, group in groups.items():
            for hull in group:
                draw_sections(axes, hull, SOURCE_COLOURS[letter])
        finish_body_plan(axes, next(iter(groups.values())), alone=True)
        if len(panels) > 1:
            axes.set_title("Body plan, side hulls" if rank else "Body plan, largest hull")


def _draw_lines(plan: Axes, areas: Axes, vessels: dict[str, list[Hull]]) -> None:
    for letter, hulls in vessels.items():
        for hull in hulls:
            draw_plan(plan, hull, SOURCE_COLOURS[letter])
        for hull, *_ in like_bodies(hulls):
            areas.plot(hull.hydrostatics.stations, hull.hydrostatics.sectional_areas, color=SOURCE_COLOURS[letter])
    along = "From the stern, m      bow →"
    plan.set(title="Plan, not to scale", xlabel=along, ylabel="y to port, m")
    areas.set(title="Sectional area under water", xlabel=along, ylabel="m²", ylim=(0, None))


def _from_the_stern(case: Case) -> list[Hull]:
    """Return a case's hulls with the stern of the longest at x = 0, since files differ in their origins."""
    hulls = case.vessel.hulls
    stern = wet_part(max(hulls, key=lambda hull: hull.hydrostatics.length)).stern
    return [hull.moved(x=-stern) for hull in hulls]


def _largest_first(groups: list[list[Hull]]) -> list[list[Hull]]:
    return sorted(groups, key=lambda group: -np.sum([hull.hydrostatics.volume for hull in group]))
