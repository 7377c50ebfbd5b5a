"""One body in each view of a lines plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from michell import Hull
from michell.base import Floats
from michell.geometry import Skin, carried_up, outline_of, wet_part

_TRANSOM = "#b2182b"
_THIN = 0.6
_SECTIONS = 21


def extent(hull: Hull) -> tuple[Floats, Floats, Floats]:
    """Return the stations, waterlines and half-breadths, less the empty ones beyond those that close the body."""
    along, up = (_occupied(hull.half_breadths.any(axis=axis)) for axis in (1, 0))
    return hull.stations[along], hull.waterlines[up], hull.half_breadths[along, up]


def draw_sections(axes: Axes, hull: Hull, colour: str) -> None:
    """Draw sections about the centreplane: the fore body on the right, and the after body on the left."""
    skin, x = Skin(outline_of(hull)), hull.stations
    stations = np.flatnonzero(skin.present.any(axis=1))
    wanted = np.linspace(x[stations[0]], x[stations[-1]], _SECTIONS)
    chosen = np.unique(np.abs(x[:, None] - wanted).argmin(axis=0))
    middle = chosen[len(chosen) // 2]
    for side, indices in ((-1, chosen[chosen <= middle]), (1, chosen[chosen >= middle])):
        for points in (piece for index in indices for piece in skin.section(index)):
            # A flat bottom is drawn to the centreplane, and a deck is not.
            _, breadths, heights = points.T
            axes.plot(side * np.append(0, breadths), np.append(heights[0], heights), color=colour, linewidth=_THIN)


def draw_profile(axes: Axes, hull: Hull, colour: str) -> None:
    """Draw the outline from starboard with its transom marked, and buttocks at fifths of the half-beam."""
    outline = outline_of(hull)
    loops = np.split(outline.profile, np.flatnonzero(np.isnan(outline.profile[:-1, 0])) + 1)
    path = Path.make_compound_path(*(Path(loop[:-1], closed=True) for loop in loops))
    side = axes.add_patch(PathPatch(path, facecolor=(colour, 0.22), edgecolor=colour, linewidth=_THIN))
    x, z, offsets = extent(hull)
    offsets = carried_up(offsets)  # So that no buttock runs along the sheer.
    levels = offsets.max() * np.array([0.2, 0.4, 0.6, 0.8])
    axes.contour(x, z, offsets.T, levels=levels, colors=[colour], linewidths=_THIN).set_clip_path(side)

    on_face = ~np.isnan(outline.faces) & (outline.continued()[0] > 0)
    if on_face.any() and wet_part(hull).transom_share:
        faces = np.where(on_face, outline.faces, np.nan)
        axes.plot(faces, hull.waterlines, color=_TRANSOM, linewidth=2, solid_capstyle="butt", label="transom")
        foot = np.flatnonzero(on_face)[0]  # The label fits under the stern, where the keel rises.
        place = faces[foot], hull.waterlines[foot]
        axes.annotate("transom", place, (0, -5), textcoords="offset points", va="top", color=_TRANSOM, size=8)


def draw_plan(axes: Axes, hull: Hull, colour: str) -> None:
    """Draw the outline from above with some wet waterlines, and fill the waterplane."""
    skin, body, z = Skin(outline_of(hull)), wet_part(hull), hull.waterlines
    heights = np.linspace(-body.depth, body.waterlines[-1], 6)[1:-1]
    rows = np.unique(np.abs(z[:, None] - heights).argmin(axis=0))
    lines = [points[:, :2].T for row in rows[z[rows] < 0] for points in skin.waterline(row)]
    ends = np.nanmin(skin.rim[:, 0]), np.nanmax(skin.rim[:, 0])
    widest, upright = hull.half_breadths.max(axis=1), skin.crossings[:, 2] % 2 == 1
    np.fmax.at(widest, skin.crossings[upright, 0], skin.rim[upright, 1])
    lines.append(_between(hull.stations, widest, *ends))
    for x, breadths in lines:
        around = np.append(x, x[::-1]), hull.y + np.append(breadths, -breadths[::-1])
        axes.fill(*around, fill=False, edgecolor=colour, linewidth=_THIN)
    if body.waterlines[-1] == 0:
        x, breadths = _between(body.stations, body.continued[:, -1], body.stern, body.bow)
        axes.fill_between(
            x, hull.y - breadths, hull.y + breadths, facecolor=(colour, 0.22), edgecolor=colour, linewidth=_THIN
        )


def _between(x: Floats, breadths: Floats, stern: float, bow: float) -> Floats:
    """Return the rows x and y of a line in plan that ends where the hull does."""
    places = np.concatenate([[stern], x[(stern < x) & (x < bow)], [bow]])
    return np.array([places, np.interp(places, x, breadths)])


def _occupied(has_breadth: ArrayLike) -> slice:
    indices = np.flatnonzero(has_breadth)
    return slice(max(int(indices[0]) - 1, 0), int(indices[-1]) + 2)
