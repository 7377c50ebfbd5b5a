"""The flow by panels on one sheet: the waves near the vessel, their profile along it, and the pressure on it."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from michell.base import Floats
from michell_design.jobs.waves.plot import WAVE_COLOURS, conditions, draw_hull
from michell_design.jobs.waves.study import NearFlow
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS, foot_height, footer_lines, styled, write_footer
from michell_design.output.text import shortened

# In inches, on a page ten wide.
_LEFT, _WIDTH, _HEAD, _GAP, _LINE = 0.8, 8.0, 1.25, 0.62, 0.16
_TALLEST_PLAN, _PROFILE, _LOWEST_VIEW, _TALLEST_VIEW = 4.2, 1.2, 0.7, 2.4
_MOST_SIDES = 4
_LEVELS = 82  # An even number, so that still water lies within a band.


@styled()
def plot_flow(
    flow: NearFlow, astern: float | None = None, abeam: float | None = None, *, warnings: bool = True
) -> Figure:
    """Draw the waves, true to scale, and under them the profiles and pressures along the hull."""
    x, region = flow.field.corners[..., 0], _drawn_region(flow, astern, abeam)
    ends = x.min() - 0.02 * np.ptp(x), x.max() + 0.02 * np.ptp(x)
    views = [*side_views(flow), _bottom_view(flow)]
    true_heights = [1.12 * np.ptp(view.polygons[..., 1]) * _WIDTH / (ends[1] - ends[0]) for view in views]
    view_heights = np.clip(true_heights, _LOWEST_VIEW, _TALLEST_VIEW).tolist()
    scale = min(_WIDTH / np.ptp(region[0]), _TALLEST_PLAN / np.ptp(region[1]))
    heights = [scale * np.ptp(region[1]), *[_PROFILE] * bool(flow.profiles), *view_heights]
    lines = footer_lines(flow.case.warnings + flow.warnings if warnings else (), ())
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
        pressures = _draw_view(axes, view, limit)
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
    figure.text(_LEFT / 10, 1 - 0.77 / page, flow.describe())
    write_footer(figure, lines)
    return figure


def _drawn_region(flow: NearFlow, astern: float | None, abeam: float | None) -> tuple[Floats, Floats]:
    """Return the ranges of x and y to draw. By default they are small enough to show the bow wave."""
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


class View(NamedTuple):
    """Panels as polygons in the plane of the page, the furthest first, with their pressure coefficients."""

    title: str
    upward: str
    polygons: Floats
    pressures: Floats


def side_views(flow: NearFlow) -> list[View]:
    """Return a view of each side that is not the mirror image of another, with the bow on the right."""
    corners, pressures = flow.field.corners, flow.field.pressure_coefficient
    hulls, y = flow.vessel.hulls, corners[..., 1].mean(axis=1)
    planes = np.unique([hull.y for hull in hulls])
    beams = np.array([max(hull.hydrostatics.beam for hull in hulls if hull.y == plane) for plane in planes])
    owners = (np.abs(y[:, None] - planes) / beams).argmin(axis=1)
    middle = (planes[0] + planes[-1]) / 2
    sides = [(index, side) for index in range(len(planes)) for side in (1, -1)]
    if np.allclose(planes - middle, middle - planes[::-1]) and np.allclose(beams, beams[::-1]):
        sides = [(index, side) for index, side in sides if 2 * index + side / 2 > len(planes) - 1]
    views = []
    for index, side in sides[:_MOST_SIDES]:
        offsets = side * (y - planes[index])
        chosen = np.flatnonzero((owners == index) & (offsets >= 0))
        chosen = chosen[np.argsort(offsets[chosen])]
        name = f"{'port' if side > 0 else 'starboard'} side at y = {planes[index]:z.4g} m"
        title = "Pressure on the " + ("side" if len(planes) == 1 else name)
        views.append(View(title, "z, m", corners[chosen][..., ::2], pressures[chosen]))
    return views


def _bottom_view(flow: NearFlow) -> View:
    """Return all bodies in plan, with the deepest panels on top."""
    corners = flow.field.corners
    order = np.argsort(-corners[..., 2].mean(axis=1))
    return View("Pressure on the bottom", "y, m", corners[order][..., :2], flow.field.pressure_coefficient[order])


def _draw_view(axes: Axes, view: View, limit: float) -> PolyCollection:
    """Colour the panels by their pressure coefficient, on a scale from -`limit` to `limit`."""
    panels = PolyCollection(list(view.polygons), cmap="RdBu_r", norm=Normalize(-limit, limit), rasterized=True)
    panels.set_array(view.pressures)
    panels.set(edgecolor="face", linewidth=0.3)
    # A rim behind the panels, since zero pressure is as white as the page.
    rim = PolyCollection(list(view.polygons), color="0.25", linewidth=1.5, joinstyle="round", rasterized=True)
    axes.add_collection(rim)
    axes.add_collection(panels)
    heights = view.polygons[..., 1]
    margin = 0.06 * np.ptp(heights)
    axes.set(ylim=(heights.min() - margin, heights.max() + margin), ylabel=view.upward)
    return panels
