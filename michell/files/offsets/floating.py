"""Find the height of the water on a file's offsets, from a draft, a waterline or a volume."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_BODIES
from michell.files.offsets.contents import Offsets
from michell.files.offsets.options import ReadOptions
from michell.geometry.hull import Hull, outline_of, wet_part

# Relative differences below this are rounding, as in keel + draft.
_ROUNDING = 1e-12
# Mesh files hold single precision, so a deck at 6.15 m is read as a little more or less.
_DECK_ROUNDING = 1e-5


class Floated(NamedTuple):
    """The bodies that touch the water: each as one hull, and each as its `parts` (a pontoon and struts, or itself)."""

    wholes: list[Hull]
    parts: list[list[Hull]]
    notes: list[Finding]
    #: The height of the water on the file's scale.
    level: float


def float_bodies(bodies: Sequence[Offsets], options: ReadOptions, *, divide: bool) -> Floated:
    """Float the bodies together at the draft, waterline or volume in `options`, or else as the file says.

    With `divide`, each side of a SWATH is divided into its pontoon and its struts.
    """
    draft, waterline, volume = options.get("draft"), options.get("waterline"), options.get("volume")
    bodies = [body for body in bodies if body.half_breadths.any()]
    if not bodies:
        raise InputError("Every half-breadth is zero, so there is no hull. Check that this is the right file.")

    if draft is not None:
        level = _checked_level(bodies, min(map(keel_height, bodies)) + draft, f"A draft of {draft:g} m")
    elif waterline is not None:
        level = _checked_level(bodies, waterline, f"A waterline of {waterline:g} m")
    elif volume is not None:
        level = _level_displacing(bodies, volume, slack=0.02 if bodies[0].resample else _ROUNDING)
    elif (stated := _stated_level(bodies)) is not None:
        level = stated
    else:
        bottom, top = _bottom_and_top(bodies)
        raise InputError(
            Finding(
                "draft-needed",
                "The file does not say where the hull floats. Give `draft`, `mass`, `volume`, or `waterline` as a "
                "height on the file's scale (z = {bottom:g} to {top:g} m).",
                bottom=bottom,
                top=top,
            )
        )

    wet = _wet(bodies, level)
    if not wet:
        raise InputError(
            Finding(
                "stated-waterline-dry",
                "The file's waterline, z = {level:g} m, leaves the hull dry. Give `draft`.",
                level=level,
            )
        )
    if any(body.resample for body in wet):
        wet = [
            dataclasses.replace(body.resample(level), keywords=body.keywords, divide=body.divide)
            if body.resample
            else body
            for body in wet
        ]
        if volume is not None:
            level = _level_displacing(wet, volume, slack=_ROUNDING)
    wet = _wet(wet, level)
    notes = []
    if dry := len(bodies) - len(wet):
        notes.append(
            Finding(
                "dry-bodies-left-out",
                "{dry} of the {count} bodies are clear of the water, and are left out.",
                dry=dry,
                count=len(bodies),
            )
        )
    wholes = [_afloat(body, level) for body in wet]
    if any(hull.kind == "pontoon" and "kind" not in body.keywords for hull, body in zip(wholes, wet, strict=True)):
        notes.append(
            Finding(
                "taken-as-pontoon",
                "A body that lies wholly under water was taken as a pontoon. Give `kind` if it is not one.",
            )
        )

    groups = [_divided(body, level) if divide else [body] for body in wet]
    if not len(wet) < sum(map(len, groups)) <= MAX_BODIES:
        return Floated(wholes, [[hull] for hull in wholes], notes, level)
    if volume is not None:  # The parts have finer grids than the whole, and so not quite its volume.
        level = _level_displacing([part for group in groups for part in group], volume, slack=0.02)
    notes += dict.fromkeys(_division_note(group, level) for group in groups if len(group) > 1)
    parts = [[_afloat(part, level) for part in _wet(group, level)] for group in groups]
    return Floated(wholes, parts, notes, level)


def _divided(body: Offsets, level: float) -> list[Offsets]:
    """Return a body's pontoon and struts if it is one side of a SWATH, or else the body alone."""
    parts = body.divide(level) if body.divide and "kind" not in body.keywords else []
    if not parts or len(_wet(parts, level)) < len(parts):
        return [body]
    return [
        dataclasses.replace(part, keywords=body.keywords | {"kind": "strut" if index else "pontoon"})
        for index, part in enumerate(parts)
    ]


def _division_note(parts: Sequence[Offsets], level: float) -> Finding:
    return Finding(
        "divided-into-struts",
        "A hull with a small waterplane was divided into a pontoon, whose top is {depth:.3g} m under water, and "
        "{struts}. Give `kind` to keep it whole.",
        depth=level - _bottom_and_top(parts[:1])[1],
        struts="a strut" if len(parts) == 2 else f"{len(parts) - 1} struts",
    )


def _wet(bodies: Sequence[Offsets], level: float) -> list[Offsets]:
    return [body for body in bodies if body.half_breadths.any() and _bottom_and_top([body])[0] < level]


def _afloat(body: Offsets, level: float) -> Hull:
    # Rounding must not lift the water over the deck, nor cut a sliver off a row of offsets.
    nearest = float(body.heights[np.abs(body.heights - level).argmin()])
    rounding = _DECK_ROUNDING if level > body.heights[-1] else _ROUNDING
    if abs(level - nearest) <= rounding * np.ptp(body.heights):
        level = nearest
    if level > _bottom_and_top([body])[1]:
        body = dataclasses.replace(body, keywords={"kind": "pontoon"} | body.keywords)
    if body.waterline not in (None, level) and body.outline is None and body.profile is None:
        body = _outlined_as_stated(body)
    return body.afloat(level)


def _outlined_as_stated(body: Offsets) -> Offsets:
    """Decide the outline where the file floats the hull, so that it is the same at every draft."""
    if body.waterline is None or not _wet([body], body.waterline):
        return body
    return dataclasses.replace(body, outline=outline_of(body.afloat(body.waterline)).placed(z=body.waterline))


def _checked_level(bodies: Sequence[Offsets], level: float, request: str) -> float:
    """Return the height of the water, unless it is below or above the hull. `request` begins the error message."""
    bottom, top = _bottom_and_top(bodies)
    if level <= bottom + _ROUNDING * (top - bottom):
        raise InputError(
            f"{request} leaves the hull dry, since its lowest point is at z = {bottom:g} m. Raise the water."
        )
    if level <= top or all(body.keywords.get("kind") == "pontoon" for body in bodies):
        return level
    if level <= top + _DECK_ROUNDING * (top - bottom):
        return top
    if all("kind" not in body.keywords and body.is_submersible and body.is_submersible() for body in bodies):
        return level
    raise InputError(
        Finding(
            "water-above-offsets",
            "{request} puts the water above the offsets, which end at z = {top:g} m, a draft of {draft:g} m. "
            "Lower the water, check `units`, or give `kind='pontoon'` for a submerged body.",
            request=request,
            top=top,
            draft=top - min(map(keel_height, bodies)),
        )
    )


def _stated_level(bodies: Sequence[Offsets]) -> float | None:
    """Return the height of the water if the file states or clearly implies it, or else None."""
    for body in bodies:
        if body.waterline is not None:
            return body.waterline
    # Offsets that rise to z = 0 and stop are an underwater body.
    return 0.0 if max(body.heights[-1] for body in bodies) == 0 else None


def _level_displacing(bodies: Sequence[Offsets], volume: float, slack: float) -> float:
    """Return the height of the water at which the bodies displace `volume`.

    The volume may exceed what the offsets enclose by the share `slack`. The water is then at their top.
    """
    from scipy.optimize import brentq  # Slow to import, and needed nowhere else in reading.

    bottom, top = _bottom_and_top(bodies)

    def displaced(level: float) -> float:
        return sum(body.afloat(level)._immersed.volume for body in _wet(bodies, level))

    capacity = displaced(top)
    if math.isclose(volume, capacity, rel_tol=_ROUNDING) or capacity < volume <= capacity * (1 + slack):
        return top
    if volume > capacity:
        raise InputError(
            Finding(
                "volume-exceeds-offsets",
                "A volume of {volume:g} m^3 is more than the {capacity:g} m^3 that the offsets enclose. "
                "Give a smaller `volume` or `mass`, check `units`, or extend the offsets upwards.",
                volume=volume,
                capacity=capacity,
            )
        )
    return brentq(lambda level: displaced(level) - volume, bottom, top, xtol=_ROUNDING * (top - bottom))


def keel_height(offsets: Offsets) -> float:
    """Return the height from which draft counts: the lowest point of the middle third, so not a sonar dome's."""
    if offsets.keel is not None:
        return offsets.keel
    heights = offsets.heights
    hull, datum = submerged(offsets)
    keel = datum - wet_part(hull).draft
    lowest = max(int(np.searchsorted(heights, keel + _ROUNDING * np.ptp(heights))) - 1, 0)
    # A table places the keel only to within one step. If z = 0 is that close, it is the designer's baseline.
    if abs(heights[lowest]) <= heights[lowest + 1] - heights[lowest] and _stated_level([offsets]) != 0:
        return 0.0
    return float(heights[lowest]) if keel - heights[lowest] <= _ROUNDING * np.ptp(heights) else keel


def submerged(offsets: Offsets) -> tuple[Hull, float]:
    """Return the body wholly under water, so that its measures do not depend on a draft, and the water's height."""
    datum = float(offsets.heights[-1] + np.ptp(offsets.heights))
    return dataclasses.replace(offsets, keywords={}).afloat(datum), datum


def with_profile(offsets: Offsets) -> Offsets:
    """Return the offsets with their profile (the outline seen from the side), which then holds at every draft."""
    hull, _ = submerged(offsets)
    x, z = outline_of(hull).profile.T
    return dataclasses.replace(offsets, profile=np.column_stack([x, np.interp(z, hull.waterlines, offsets.heights)]))


def extent(bodies: Sequence[Offsets], axis: int) -> tuple[float, float]:
    """Return the least and the greatest x (`axis` 0) or z (`axis` 1) that the bodies reach."""
    ends = [
        (body.stations, body.heights)[axis][list(_occupied_range(body.half_breadths.any(axis=1 - axis)))]
        for body in bodies
    ]
    return float(np.min(ends)), float(np.max(ends))


def _bottom_and_top(bodies: Sequence[Offsets]) -> tuple[float, float]:
    return extent(bodies, 1)


def _occupied_range(has_breadth: ArrayLike) -> tuple[int, int]:
    """Return the indices of the hull's first and last grid lines, which include one empty line on either side."""
    occupied = np.flatnonzero(has_breadth)
    return max(int(occupied[0]) - 1, 0), min(int(occupied[-1]) + 1, np.size(has_breadth) - 1)
