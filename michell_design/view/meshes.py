"""Hulls, waves and pressures as coloured grids, packed for ``grids.js``."""

import base64
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colormaps
from scipy.interpolate import RegularGridInterpolator

from michell import FlowField, Hull
from michell.base import Floats
from michell.geometry import carried_up, outline_of

Grids: TypeAlias = dict[str, Any]

_STATIONS, _ROWS = 49, 10
_BOTTOM, _TOPSIDES = (0.62, 0.16, 0.12), (0.98, 0.84, 0.5)
_TROUGH, _CALM, _CREST = (0.02, 0.16, 0.38), (0.33, 0.6, 0.8), (1.0, 1.0, 1.0)


def hull_grids(hull: Hull, scale: float, *, wet: bool = True) -> Grids:
    """Return a hull as rings from stern to stem, in units of `scale`. Without its `wet` part, it is the topsides."""
    outline = outline_of(hull)
    stern, stem = np.nanmin(outline.profile[:, 0]), np.nanmax(outline.profile[:, 0])
    x = stern + (stem - stern) * np.clip((1 - np.cos(np.linspace(0, np.pi, _STATIONS))) / 2, 1e-4, 1 - 1e-4)
    keel, sheer = np.nan_to_num(outline.keel_and_sheer(x))
    water = np.clip(0, keel, sheer)
    # The waterline is there twice, so that each side of it has its own colour.
    turn = np.cos(np.linspace(0, np.pi if (sheer < 0).all() else np.pi / 2, _ROWS))[:, None]
    below = keel + (water - keel) * (1 - turn) / (1 - turn[-1])
    z = np.concatenate([below if wet else np.tile(water, (_ROWS, 1)), np.linspace(water, sheer, 4)]).T
    breadths = RegularGridInterpolator(
        (hull.stations, hull.waterlines), _walled(hull), bounds_error=False, fill_value=0
    )
    y = breadths((x[:, None], np.clip(z, hull.waterlines[0], hull.waterlines[-1])))
    side = np.dstack([np.broadcast_to(x[:, None], z.shape), y, z])
    # The sheer is there twice too, for the deck's edge to be sharp.
    order = [*range(z.shape[1]), -1]
    ring = np.concatenate([side[:, order], side[:, order[::-1]] * (1, -1, 1), side[:, :1]], axis=1)
    rings = np.concatenate([ring[:1] * (1, 0, 1), ring[:1], ring, ring[-1:], ring[-1:] * (1, 0, 1)])
    rows = np.array([*order, *order[::-1], 0]) % z.shape[1]
    colours = np.broadcast_to(np.where(rows[:, None] < _ROWS, _BOTTOM, _TOPSIDES), rings.shape)
    return _packed((rings + np.array([0, hull.y, 0]))[None] / scale, colours)


def _walled(hull: Hull) -> Floats:
    """Carry each section's top offset up, or the zeros above a sloping deck would notch its edge."""
    offsets = hull.half_breadths
    is_decked = offsets[:, hull.waterlines >= 0].any(axis=1, keepdims=True)
    return np.where(is_decked, carried_up(offsets), offsets)


def water_grids(x: Floats, y: Floats, elevation: Floats, highest: float, scale: float) -> Grids:
    """Return the surface at its true height, from dark troughs to white crests of the `highest` elevation."""
    points = np.dstack([*np.meshgrid(x, y), elevation])
    colours = [np.interp(elevation, [-highest, 0, highest], each) for each in zip(_TROUGH, _CALM, _CREST, strict=True)]
    return _packed(points[None] / scale, np.dstack(colours))


def pressure_grids(field: FlowField, limit: float, scale: float) -> Grids:
    """Return each panel in one colour, from blue at a pressure coefficient of -`limit` to red at `limit`."""
    colours = colormaps["RdBu_r"](0.5 + 0.5 * field.pressure_coefficient / limit)[:, None, :3].repeat(4, axis=1)
    return _packed(field.corners[:, [[0, 1], [3, 2]]] / scale, colours)


def _packed(points: Floats, colours: Floats) -> Grids:
    """The points are (grids, rows, columns, 3). Their colours run from 0 to 1."""
    return {
        "shape": points.shape[:3],
        "points": base64.b64encode(points.astype("<f4").tobytes()).decode(),
        # three.js mixes light in linear colour.
        "colours": base64.b64encode((255 * colours**2.2).round().astype(np.uint8).tobytes()).decode(),
    }
