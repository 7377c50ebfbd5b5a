"""The panels on a vessel's hulls.

Each body's port side is panelled from its outline: sections from stern to bow, each divided along its girth.
A body has the same sources on both sides, and meets the mean of the two sides' conditions.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, Integers
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.water import Water
from michell.geometry.hull import Hull, wet_part
from michell.geometry.junctions import may_stand_on, shared_volume
from michell.geometry.outline import rows_at
from michell.geometry.refloating import area_below
from michell.geometry.reforming import without_appendages
from michell.geometry.vessel import body_label, middle_y
from michell.panels.dead_water import Afterbody
from michell.panels.sources import ONSET, Mirrors, Panels, quadrilaterals, strengths_for

# In spacing the sections, a change of half-breadth counts as this many times as much length.
_SHAPE = 5.0
# In dividing a narrow section, its breadth counts by at least this much.
_NARROW = 0.2
# The greatest slope of the line on which the sections start.
_STEEPEST_KEEL = 0.5
# The share of a strut's depth that counts as its foot.
_FOOT = 0.05
# A body is awash if its waterplane is under the second share of its level section at the first share of its depth.
_FILM, _LEAST_WATERPLANE = 0.08, 0.6
# The tail that closes a transom: its length over the body's, and its sections for each of the body's.
_TAIL_LENGTH, _TAIL_SECTIONS = 0.3, 0.35

# A body's panels along one side and round it. At low speed it has at least this share of the patch's steps.
_ALONG, _AROUND, _ALONG_A_STEP = 40, 8, 0.6
# Two bodies are each other's image if they differ by under this share of the length, as two sides of one mesh do.
_ALIKE = 1e-3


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


class HullMesh(NamedTuple):
    """The bodies that are solved for, and their mirrors. y counts from `axis`, and lengths are over `scale`, both m."""

    bodies: list[Body]
    mirrors: Mirrors
    axis: float
    scale: float

    @property
    def sources(self) -> int:
        """The number of sources."""
        return sum(len(body.panels.areas) for body in self.bodies)


class Collocation(NamedTuple):
    """The points at which the hulls' condition is met: one a panel, or two if its starboard side has another flow."""

    points: Floats  # (3, points)
    normals: Floats  # (3, points), into the water
    panel: Integers  # the number of each point's panel
    share: Floats  # each point's weight in its panel's condition: 1 or ½

    @classmethod
    def of(cls, bodies: Sequence[Body], mirrors: Mirrors) -> "Collocation":
        """List the points body by body, port side first."""
        parts, first = [], 0
        for body in bodies:
            sides, count = (1,) if mirrors.is_on_axis(body.y) else (1, -1), len(body.panels.areas)
            for side in sides:
                mirror = np.array([[1], [side], [1]])
                points = body.panels.points * mirror + [[0], [body.y], [0]]
                parts.append(
                    (points, body.panels.normals * mirror, first + np.arange(count), np.full(count, 1 / len(sides)))
                )
            first += count
        return cls(*(np.concatenate(values, axis=-1) for values in zip(*parts, strict=True)))

    def through(self, velocities: Floats) -> Floats:
        """Turn (sources, 3, points) velocities into the mean normal velocity on each panel, (sources, panels)."""
        normal: Floats = np.einsum("skp,kp->sp", velocities[..., : len(self.share)], self.normals * self.share)
        if len(self.share) == self.panel[-1] + 1 and self.share.min() == 1:
            return normal
        order = np.argsort(self.panel, kind="stable")
        return np.add.reduceat(normal[:, order], np.flatnonzero(np.diff(self.panel[order], prepend=-1)), axis=1)

    def onset_through(self) -> Floats:
        """Return the onset flow's normal velocity on each panel."""
        return np.asarray(self.through(np.broadcast_to(ONSET, (1, *self.points.shape)))[0])

    def closing_strengths(self, through: Floats) -> Floats:
        """Return the strengths at which the hulls' sources cancel that, from their (sources, panels) influence."""
        return strengths_for(through, -self.onset_through())


def hull_mesh(
    hulls: tuple[Hull, ...], water: Water, fineness: float, *, surface_step: float, wall_reach: float
) -> HullMesh:
    """Panel some bodies in their water. If the vessel is symmetric, those to starboard are left to the mirrors.

    The panels are made short enough to match a patch whose rows are `surface_step` long. A canal's walls are left out
    if they are further than `wall_reach` from every body. Both are over the length of the longest body.
    """
    hulls = tuple(map(without_appendages, hulls))
    scale, widest = max(wet_part(hull).length for hull in hulls), max(abs(hull.y) for hull in hulls)
    has_walls = water.width is not None and water.width / 2 - widest < scale * wall_reach
    axis = 0.0 if has_walls else middle_y(hulls)
    symmetric = _is_symmetric(hulls, axis, scale)
    width = water.width / scale if water.width and has_walls else None

    bodies: list[Body] = []
    for hull in hulls:
        y = (hull.y - axis) / scale
        # A strut and its pontoon share a centreplane, though a reader may have found theirs slightly apart.
        y = next((other for other in (0.0, *(body.y for body in bodies)) if abs(y - other) < _ALIKE / 10), y)
        if y >= 0 or not symmetric:
            share = wet_part(hull).length / scale
            along = max(fineness * _ALONG * share**0.5, _ALONG_A_STEP * share / surface_step, 8)
            sides = 1 if wet_part(hull).waterlines[-1] == 0 else 2  # A submerged body has a top too.
            counts = round(along), max(round(fineness * _AROUND * sides), 3)
            bodies.append(panelled(hull, hulls, scale, counts)._replace(y=y))
    return HullMesh(bodies, Mirrors(symmetric, water.depth / scale if water.depth else None, width), axis, scale)


def check_bodies(hulls: tuple[Hull, ...]) -> None:
    """Refuse a closed transom, and bodies that cut or touch each other, but for a strut on its pontoon."""
    for index, hull in enumerate(hulls):
        if hull.transom == "closed" and wet_part(hull).reported_transom_area > 0:
            raise InputError(
                Finding(
                    "closed-transom-in-panels",
                    "The transom of {body} is 'closed', but no potential flow turns round its edge, and the panel "
                    "method finds for itself how dry it runs. Make it 'open', or use another `method`.",
                    body=body_label(hulls, index),
                )
            )
    for (one, first), (other, second) in itertools.combinations(enumerate(hulls), 2):
        if not (may_stand_on(first, second) or may_stand_on(second, first)) and shared_volume(
            first, second, margin=1e-3
        ):
            raise InputError(
                f"The panel method needs water round each body, but {body_label(hulls, one)} and "
                f"{body_label(hulls, other)} touch or cut each other. Move them apart, or join them into one hull."
            )


def is_awash(hull: Hull) -> bool:
    """Tell whether a body's back lies so near the surface that the water over it is a mere film."""
    wet = wet_part(hull)
    levels = np.array([[-_FILM * wet.depth, 0.0]])
    breadths = area_below(wet.waterlines, wet.half_breadths, np.minimum(levels, wet.waterlines[-1]))[1]
    below, waterplane = wet.station_weights @ breadths * (levels[0] <= wet.waterlines[-1])
    return bool(waterplane < _LEAST_WATERPLANE * below)


def _is_symmetric(hulls: tuple[Hull, ...], axis: float, scale: float) -> bool:
    def measures(hull: Hull, side: int) -> list[float]:
        wet = wet_part(hull)
        sizes = side * (hull.y - axis), wet.stern, wet.bow, 10 * wet.beam, 10 * wet.depth, 10 * wet.volume ** (1 / 3)
        return [*sizes, hull.hydrostatics.centre_of_buoyancy[0], scale * (hull.transom == "open")]

    if len(hulls) == 1:
        return abs(hulls[0].y - axis) < _ALIKE / 10 * scale
    own, images = (np.array([measures(hull, side) for hull in hulls]) for side in (1, -1))
    return bool((np.abs(own[:, None] - images).max(axis=2) < _ALIKE * scale).any(axis=1).all())


def panelled(hull: Hull, others: tuple[Hull, ...], scale: float, counts: tuple[int, int]) -> Body:
    """Divide one side of a body into `counts` panels along and round it, less what the `others` hide.

    Lengths are divided by `scale`.
    """
    wet, (along, around) = wet_part(hull), counts
    afterbody = Afterbody(wet)
    x = _stations(afterbody, along)
    # Just inside the ends, where a plumb stem or a transom still has its whole height.
    keels, tops = wet.outline.keel_and_sheer(np.clip(x, wet.stern + 1e-4 * wet.length, wet.bow - 1e-4 * wet.length))
    pierces = bool(wet.waterlines[-1] == 0)
    tops = np.zeros_like(x) if pierces else np.fmin(tops, 0.0)
    true_keels = keels = np.fmin(np.fmin(afterbody.keels(x, keels), tops), 0.0)
    # Sections that differ much would be joined by twisted panels, so they run on down the centreplane past a steep end.
    keels = (keels + _STEEPEST_KEEL * np.abs(x[:, None] - x)).min(axis=1)

    z, offsets = wet.waterlines, afterbody.offsets(x)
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
    """Return the x and the half-breadth of a strut's foot, over `scale`."""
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
    """Return a grid's panels, less those that have no area, or lie in the surface or on the centreplane."""
    panels = Panels.of(quadrilaterals(nodes))
    size = nodes[-1, 0, 0] - nodes[0, 0, 0]
    kept = (panels.areas > 1e-10 * size**2) & (panels.table[:, 2] < -1e-6 * size) & panels.corners[..., 1].any(axis=1)
    return Panels(panels.corners[kept], panels.table[kept])


def _stations(afterbody: Afterbody, count: int) -> Floats:
    """Return the x of the sections: closer at the ends, and wherever the shape changes fast."""
    wet, angles = afterbody.wet, np.linspace(0, np.pi, 201)
    x = afterbody.end + (wet.bow - afterbody.end) * (1 - np.cos(angles)) / 2
    offsets = afterbody.offsets(x)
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
    upper, lower = wet_part(strut), wet_part(pontoon)
    clearance = rows_at(lower.stations, lower.half_breadths, x) * ((lower.stern < x) & (x < lower.bow))[:, None]
    sides = area_below(upper.waterlines, offsets, np.maximum(lower.waterlines, -upper.depth)[None])[1]
    clearance = np.column_stack([clearance - sides - abs(strut.y - pontoon.y), -np.ones(len(x))])
    top = clearance.shape[1] - 1 - (clearance[:, ::-1] > 0).argmax(axis=1)
    top, z = np.minimum(top, clearance.shape[1] - 2), np.append(lower.waterlines, lower.waterlines[-1])
    inside, outside = clearance[np.arange(len(x)), top], clearance[np.arange(len(x)), top + 1]
    return np.where(inside > 0, z[top] + (z[top + 1] - z[top]) * inside / np.maximum(inside - outside, 1e-300), -np.inf)
