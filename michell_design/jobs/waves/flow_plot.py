"""The flow by panels on one sheet: the waves near the vessel, their profile along it, and the pressure on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from michell.base import Floats
from michell_design.jobs.waves.near_flow import NearFlow
from michell_design.jobs.waves.plot import WAVE_COLOURS, conditions, draw_hull
from michell_design.jobs.waves.pressure_plot import bottom_view, draw_view, side_views
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS, foot_height, styled, wrapped_remarks, write_remarks
from michell_design.output.text import shortened

# In inches, on a page ten wide.
_LEFT, _WIDTH, _HEAD, _GAP, _LINE = 0.8, 8.0, 1.25, 0.62, 0.16
_TALLEST_PLAN, _PROFILE, _LOWEST_VIEW, _TALLEST_VIEW = 4.2, 1.2, 0.7, 2.4
_LEVELS = 82  # An even number, so that still water lies within a band.


@styled()
def plot_flow(
    flow: NearFlow, astern: float | None = None, abeam: float | None = None, *, remarks: bool = True
) -> Figure:
    """Draw the waves, true to scale, and under them the profiles and pressures along the hull."""
    x, region = flow.field.corners[..., 0], _drawn_region(flow, astern, abeam)
    ends = x.min() - 0.02 * np.ptp(x), x.max() + 0.02 * np.ptp(x)
    views = [*side_views(flow), bottom_view(flow)]
    true_heights = [1.12 * np.ptp(view.polygons[..., 1]) * _WIDTH / (ends[1] - ends[0]) for view in views]
    view_heights = np.clip(true_heights, _LOWEST_VIEW, _TALLEST_VIEW).tolist()
    scale = min(_WIDTH / np.ptp(region[0]), _TALLEST_PLAN / np.ptp(region[1]))
    heights = [scale * np.ptp(region[1]), *[_PROFILE] * bool(flow.profiles), *view_heights]
    lines = wrapped_remarks(flow.case.warnings + flow.warnings if remarks else (), ())
    page = _HEAD + sum(heights) + _GAP * len(heights) + _LINE + foot_height(lines)
    figure = Figure(figsize=(10, page))

    def placed(left: float, bottom: float, width: float, height: float) -> Axes:
        return figure.add_axes((left / 10, bottom / page, width / 10, height / page))

    def add_bar(colours: ScalarMappable, left: float, bottom: float, height: float, label: str) -> None:
        bar = placed(left + 0.15, bottom, 0.13, height)
        figure.colorbar(
            colours, cax=bar, extend="both", label=label, ticks=MaxNLocator(6, steps=[1, 2, 5, 10])
        ).outline.set_visible(False)

    bottoms = page - _HEAD - np.cumsum(heights) - _GAP * np.arange(len(heights))
    bottoms[1:] -= _LINE  # For the plan's own label of x.
    width = scale * np.ptp(region[0])
    elevations, unit = _draw_waves(placed(_LEFT, bottoms[0], width, heights[0]), flow, region)
    add_bar(elevations, _LEFT + width, bottoms[0], heights[0], f"Elevation, {unit}")

    rows = [placed(_LEFT, bottom, _WIDTH, height) for bottom, height in zip(bottoms[1:], heights[1:], strict=True)]
    if flow.profiles:
        _draw_profiles(rows[0], flow)
    # The few panels at a stagnation point must not wash out the rest.
    limit = float(np.quantile(np.abs(flow.field.pressure_coefficient), 0.97)) or 1.0
    for axes, view, height, true in zip(rows[-len(views) :], views, view_heights, true_heights, strict=True):
        pressures = draw_view(axes, view, limit)
        axes.set_title(view.title)
        if abs(height / true - 1) > 0.05:
            stretch = f"{view.upward[0]} is drawn at {height / true:.2g} times the scale of x"
            axes.set_title(stretch, loc="right", size=8, weight="normal", color="0.35")
    span = sum(view_heights) + _GAP * (len(views) - 1)
    add_bar(pressures, _LEFT + _WIDTH, bottoms[-1], span, "Pressure coefficient")
    for axes in rows:
        axes.set_xlim(ends)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    rows[-1].set_xlabel("x, m")

    figure.text(_LEFT / 10, 1 - 0.33 / page, shortened(flow.case.name, 70), size=13, weight="bold")
    figure.text(_LEFT / 10, 1 - 0.57 / page, conditions(flow.case, flow.speed, flow.froude))
    figure.text(_LEFT / 10, 1 - 0.77 / page, f"By the panel method, {flow.describe_attitude()}")
    write_remarks(figure, lines)
    return figure


def _drawn_region(flow: NearFlow, astern: float | None, abeam: float | None) -> tuple[Floats, Floats]:
    """Unless told, look close enough to see the bow wave. The water ahead is all but still."""
    x, y = flow.field.corners[..., 0], flow.field.corners[..., 1]
    along, across = flow.region(np.ptp(x) if astern is None else astern, abeam)
    along[1] = min(along[1], x.max() + 0.15 * np.ptp(x))
    if abeam is None:
        margin = max((np.ptp(along) * _TALLEST_PLAN / _WIDTH - np.ptp(y)) / 2, 0.25 * np.ptp(x))
        across = np.clip(across, y.min() - margin, y.max() + margin)
    return along, across


def _draw_waves(axes: Axes, flow: NearFlow, region: tuple[Floats, Floats]) -> tuple[ScalarMappable, str]:
    x, y, heights = np.concatenate([grid.reshape(-1, 3) for grid in flow.field.surface]).T
    shown = (x == np.clip(x, *region[0])) & (y == np.clip(y, *region[1]))
    limit = float(np.quantile(np.abs(heights[shown] if shown.any() else heights), 0.99)) or 1.0
    unit, size = unit_for(limit, "m")
    colours = ScalarMappable(Normalize(-limit / size, limit / size), WAVE_COLOURS)
    levels = np.linspace(-limit, limit, _LEVELS)
    for grid in flow.field.surface:
        axes.contourf(*np.moveaxis(grid, 2, 0), levels=levels, cmap=WAVE_COLOURS, extend="both", zorder=-1)
    axes.set_rasterization_zorder(0)
    for hull in flow.vessel.hulls:
        draw_hull(axes, hull)
    axes.set(title="Waves near the vessel", xlim=region[0], ylim=region[1], xlabel="x, m", ylabel="y, m")
    axes.set_facecolor("0.93")  # Where no water was solved.
    return colours, unit


def _draw_profiles(axes: Axes, flow: NearFlow) -> None:
    planes = sorted({flow.vessel.hulls[index].y for index, _ in flow.profiles}, reverse=True)
    unit, size = unit_for(max(np.abs(profile[:, 1]).max() for _, profile in flow.profiles), "m")
    lines = {}
    for index, profile in flow.profiles:
        y = flow.vessel.hulls[index].y
        (lines[f"y = {y:z.4g} m"],) = axes.plot(*(profile / [1, size]).T, color=COLOURS[planes.index(y) % len(COLOURS)])
    axes.axhline(0, color="0.45", linewidth=0.7)
    axes.set(
        title="Wave profile" + " on each port side" * (len(planes) > 1), ylabel=f"Elevation, {unit}", axisbelow=True
    )
    axes.grid()
    if len(planes) > 1:
        axes.legend(
            lines.values(), lines, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, ncols=5, fontsize=8
        )
