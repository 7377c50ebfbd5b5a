"""The pressure on the hulls' panels, from the side and from below."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from michell.base import Floats
from michell_design.jobs.waves.near_flow import NearFlow

_MOST_SIDES = 4


class View(NamedTuple):
    """Panels as polygons in the plane of the page, the furthest first, with their pressure coefficients."""

    title: str
    upward: str
    polygons: Floats
    pressures: Floats


def side_views(flow: NearFlow) -> list[View]:
    """Return each side that is no mirror image of another, with the bow on the right."""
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


def bottom_view(flow: NearFlow) -> View:
    """Return all bodies in plan, with the deepest panels on top."""
    corners = flow.field.corners
    order = np.argsort(-corners[..., 2].mean(axis=1))
    return View("Pressure on the bottom", "y, m", corners[order][..., :2], flow.field.pressure_coefficient[order])


def draw_view(axes: Axes, view: View, limit: float) -> PolyCollection:
    """Colour the panels from -`limit` to `limit`."""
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
