"""Panelling a body's port side from its outline: sections from stern to bow, each divided along its girth."""

from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.geometry.hull import Hull, wet_part
from michell.geometry.immersed import Immersed
from michell.geometry.junctions import may_stand_on
from michell.geometry.outline import rows_at
from michell.geometry.refloating import area_below
from michell.panels.sources import Panels, quadrilaterals

# In spacing the sections, a change of half-breadth counts as this many times as much length.
_SHAPE = 5.0
# In dividing a narrow section, its breadth counts by at least this much.
_NARROW = 0.2
# The greatest slope of the line on which the sections start.
_STEEPEST_KEEL = 0.5
# The share of a strut's depth that counts as its foot.
_FOOT = 0.05
# The tail that closes a transom: its length over the body's, and its sections for each of the body's.
_TAIL_LENGTH, _TAIL_SECTIONS = 0.3, 0.35


class Body(NamedTuple):
    """A body's (sections, girth, 3) nodes about its own centreplane at `y`, from the stern and from the keel."""

    nodes: Floats
    panels: Panels
    y: float
    pierces: bool
    #: For each strut that stands on it, the x and the half-breadth of its foot.
    feet: tuple[tuple[Floats, Floats], ...] = ()

    @property
    def wet_areas(self) -> Floats:
        """Each panel's area, less what lies under a strut. The flow there is within the strut, and means nothing."""
        panels = self.panels
        if not self.feet:
            return panels.areas
        covered = np.max([np.interp(panels.points[0], *foot, 0, 0) for foot in self.feet], axis=0)
        inner, outer = (np.sort(panels.corners[..., 1])[:, pair].mean(axis=1) for pair in ([0, 1], [2, 3]))
        share = np.clip((covered - inner) / (outer - inner + 1e-300), 0, 1) * (panels.normals[2] > 0)
        return np.asarray(panels.areas * (1 - share))

    @property
    def waterline(self) -> tuple[Floats, Floats]:
        """The x and the half-breadth of each section's top."""
        return self.nodes[:, -1, 0], self.nodes[:, -1, 1]


def panelled(hull: Hull, others: tuple[Hull, ...], scale: float, counts: tuple[int, int]) -> Body:
    """Divide a body into so many panels along and round one side. Lengths are over `scale`."""
    wet, (along, around) = wet_part(hull), counts
    x = _stations(wet, along)
    # Just inside the ends, where a plumb stem or a transom still has its whole height.
    keels, tops = wet.outline.keel_and_sheer(np.clip(x, wet.stern + 1e-4 * wet.length, wet.bow - 1e-4 * wet.length))
    pierces = bool(wet.waterlines[-1] == 0)
    tops = np.zeros_like(x) if pierces else np.fmin(tops, 0.0)
    true_keels = keels = np.fmin(np.fmin(keels, tops), 0.0)
    # Sections that differ much would be joined by twisted panels, so they run on down the centreplane past a steep end.
    keels = (keels + _STEEPEST_KEEL * np.abs(x[:, None] - x)).min(axis=1)

    z, offsets = wet.waterlines, rows_at(wet.stations, wet.continued, x)
    offsets[-1] = 0.0
    if hull.transom != "open" or not wet.transom_area:
        offsets[0] = 0.0
    supports = [other for other in others if other is not hull and _stands_on(hull, other)]
    for other in supports:
        true_keels = keels = np.minimum(np.maximum(keels, _emerges(hull, other, x, offsets)), tops)

    levels = np.column_stack([keels, np.clip(np.append(z[0], z), true_keels[:, None], tops[:, None])])
    levels[:, 1] = true_keels
    # Trim smears a flat foot over some waterlines, so a strut on a pontoon has the breadth from just above them.
    sampled = np.maximum(levels, true_keels[:, None] + _FOOT * wet.depth) if supports else levels
    breadths = area_below(z, offsets, np.clip(sampled, z[0], z[-1]))[1]
    # Offsets that keep a section's area reach a little past its keel. A strut's foot on a pontoon is not wet.
    is_past = (levels <= true_keels[:, None]) & (true_keels[:, None] > z[0])
    if not supports:
        breadths[is_past], breadths[:, :2] = 0.0, 0.0
    if not pierces:
        breadths[(levels == tops[:, None]) & (tops[:, None] < z[-1])] = 0.0
        levels, breadths = np.column_stack([levels, tops]), np.column_stack([breadths, 0 * tops])

    nodes = np.dstack([np.tile(x[:, None], around + 1), *_divided(breadths, levels, around)]) / scale
    feet = tuple(_foot(other, scale) for other in others if other is not hull and _stands_on(other, hull))
    return Body(nodes, _panels(nodes), hull.y / scale, pierces, feet)


def _foot(strut: Hull, scale: float) -> tuple[Floats, Floats]:
    wet = wet_part(strut)
    keels = np.nan_to_num(wet.outline.keel_and_sheer(wet.stations)[0])
    levels = np.clip(keels + _FOOT * wet.depth, wet.waterlines[0], wet.waterlines[-1])[:, None]
    return wet.stations / scale, area_below(wet.waterlines, wet.half_breadths, levels)[1, :, 0] / scale


def with_tail(body: Body) -> Panels:
    """Return a body's panels and, if it ends in an open transom, those of a fair tail that closes it."""
    nodes = body.nodes
    if not nodes[0, :, 1].any():
        return body.panels
    length = _TAIL_LENGTH * (nodes[-1, 0, 0] - nodes[0, 0, 0])
    t = ((1 - np.cos(np.linspace(np.pi, 0, round(_TAIL_SECTIONS * len(nodes)) + 1))) / 2)[:, None, None]
    axis = np.array([0.0, 0.0, 0.0 if body.pierces else nodes[0, :, 2].mean()])
    slopes = (nodes[0] - nodes[2]) / (nodes[2, 0, 0] - nodes[0, 0, 0])
    tail = axis + (nodes[0] - axis) * (1 - t**2) + slopes * (length * t * (1 - t) ** 4)
    tail[..., 0], tail[..., 1] = nodes[0, 0, 0] - length * t[..., 0], np.maximum(tail[..., 1], 0.0)
    tail[..., 2] = np.minimum(tail[..., 2], 0.0)
    return _panels(np.concatenate([tail[:-1], nodes]))


def _panels(nodes: Floats) -> Panels:
    """Leave out what has no area, lies in the surface, or lies on the centreplane, as above a bulb."""
    panels = Panels.of(quadrilaterals(nodes))
    size = nodes[-1, 0, 0] - nodes[0, 0, 0]
    kept = (panels.areas > 1e-10 * size**2) & (panels.table[:, 2] < -1e-6 * size) & panels.corners[..., 1].any(axis=1)
    return Panels(panels.corners[kept], panels.table[kept])


def _stations(wet: Immersed, count: int) -> Floats:
    """Return the x of the sections: closer at the ends, and wherever the shape changes fast."""
    angles = np.linspace(0, np.pi, 201)
    x = wet.stern + wet.length * (1 - np.cos(angles)) / 2
    offsets = rows_at(wet.stations, wet.continued, x)
    offsets[-1] = 0.0
    changes = np.sqrt(np.diff(offsets, axis=0) ** 2 @ np.gradient(wet.waterlines) / np.ptp(wet.waterlines))
    steps = np.hypot(np.diff(x), _SHAPE * changes) + wet.length / len(x)
    return np.asarray(np.interp(np.linspace(0, steps.sum(), count + 1), np.append(0, np.cumsum(steps)), x))


def _divided(breadths: Floats, levels: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the y and z of points along each section: evenly by girth if it is broad, or by height if narrow."""
    heights = levels[:, -1:] - levels[:, :1]
    breadth_counts = np.clip(breadths.max(axis=1, keepdims=True) / (heights + 1e-300), _NARROW, 1)
    steps = np.hypot(breadth_counts * np.diff(breadths), np.diff(levels)) + 1e-12 * heights.max()
    girths = np.cumsum(np.column_stack([0 * steps[:, 0], steps]), axis=1)
    # One interpolation serves all sections, each in its own stretch of the axis.
    places = (girths / girths[:, -1:] + 2 * np.arange(len(girths))[:, None]).ravel()
    wanted = np.linspace(0, 1, count + 1) + 2 * np.arange(len(girths))[:, None]
    y, z = np.interp(wanted, places, breadths.ravel()), np.interp(wanted, places, levels.ravel())
    # Chords cut a section's corners, so its points below the top move out until it has its area again.
    lacking = ((breadths[:, 1:] + breadths[:, :-1]) * np.diff(levels)).sum(axis=1) - (
        (y[:, 1:] + y[:, :-1]) * np.diff(z)
    ).sum(axis=1)
    movable = (y[:, 1:-1] * (z[:, 2:] - z[:, :-2])).sum(axis=1)
    y[:, 1:-1] *= 1 + np.clip(lacking / (movable + 1e-300), -0.1, 0.1)[:, None]
    return y, z


def _stands_on(strut: Hull, pontoon: Hull) -> bool:
    upper, lower = wet_part(strut), wet_part(pontoon)
    if 2 * abs(strut.y - pontoon.y) >= lower.beam or not may_stand_on(strut, pontoon):
        return False
    gaps = upper.outline.keel_and_sheer(upper.stations)[0] - lower.outline.keel_and_sheer(upper.stations)[1]
    return bool((gaps < 0.05 * (lower.waterlines[-1] - lower.waterlines[0])).any())


def _emerges(strut: Hull, pontoon: Hull, x: Floats, offsets: Floats) -> Floats:
    """Return the z at which each of a strut's sections leaves a pontoon, or -inf where it is not in it."""
    lower = wet_part(pontoon)
    room = rows_at(lower.stations, lower.half_breadths, x) * ((lower.stern < x) & (x < lower.bow))[:, None]
    sides = area_below(wet_part(strut).waterlines, offsets, np.maximum(lower.waterlines, -wet_part(strut).depth)[None])[
        1
    ]
    room = np.column_stack([room - sides - abs(strut.y - pontoon.y), -np.ones(len(x))])
    top = room.shape[1] - 1 - (room[:, ::-1] > 0).argmax(axis=1)
    top, z = np.minimum(top, room.shape[1] - 2), np.append(lower.waterlines, lower.waterlines[-1])
    inside, outside = room[np.arange(len(x)), top], room[np.arange(len(x)), top + 1]
    return np.where(inside > 0, z[top] + (z[top + 1] - z[top]) * inside / np.maximum(inside - outside, 1e-300), -np.inf)
