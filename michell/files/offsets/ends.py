"""A hull's ends: telling the bow from the stern, turning the bow forward, and the transoms of a divided body."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from michell.base.checks import Floats
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import Axis, Bow
from michell.geometry.hull import Hull, outline_of, outlined, wet_part
from michell.geometry.junctions import half_breadths_at

# The evidence needed to turn a hull. Series 60, with neither transom nor bulb, shows over 2, and a frigate 10.
_CLEAR = 1.5
# A hull is the same both ways round if turning it changes its offsets by less than this share.
_SYMMETRIC = 0.01


def must_turn(hulls: Sequence[Hull], stated: Bow | None, given: Axis | None, findings: Findings) -> bool:
    """Tell whether the bow lies towards -x: as the caller has `given` it, as the file has `stated`, or by the shape."""
    bow: str
    if given is not None:  # A reader of surfaces has already turned a bow that lay along y or z.
        bow, reason = given, "as given"
    elif stated is not None:
        bow, reason = stated, "as the file has it"
    elif all(map(_is_symmetric, hulls)) and np.ptp([hull._immersed.middle for hull in hulls]) <= _position_tolerance(
        hulls
    ):
        findings.note("ends-alike", "Both ends are alike, so the bow is taken towards +x.")
        return False
    else:
        weights = [hull.hydrostatics.volume for hull in hulls]
        evidence = np.average([_evidence_of_bow_forward(hull) for hull in hulls], weights=weights)
        bow, reason = "-x" if evidence <= -_CLEAR else "+x", "judged by the shape"
        if abs(evidence) < _CLEAR:
            reason = "by default"
            findings.warn(
                "bow-unclear",
                "The shape does not show which end is the bow, so +x was taken. Give `bow` as '+x' or '-x'.",
            )
    if bow == "-x":
        findings.note("hull-turned", "The bow was towards -x, {reason}, so the hull was turned.", reason=reason)
    else:
        findings.note("bow-direction", "The bow is towards {bow}, {reason}.", bow=bow, reason=reason)
    return bow == "-x"


def turned_round(hull: Hull) -> Hull:
    """Return the body after half a turn about the z axis."""
    x, offsets = 0.0 - hull.stations[::-1], hull.half_breadths[::-1]
    turned = dataclasses.replace(hull, stations=x, half_breadths=offsets, y=0.0 - hull.y, transom_x=None)
    if hull._known is None:
        return turned
    # A mirror image runs clockwise, so it is read backwards. The other end is now the one that may be a transom.
    return outlined(turned, np.roll(hull._known.profile[::-1] * (-1, 1), -1, axis=0))


def _position_tolerance(hulls: Sequence[Hull]) -> float:
    return _SYMMETRIC * max(hull._immersed.length for hull in hulls)


def _is_symmetric(hull: Hull) -> bool:
    body = hull._immersed
    x = body.stern + body.length * (np.arange(100) + 0.5) / 100
    offsets = half_breadths_at(hull, x, body.waterlines)
    return bool(np.abs(offsets - offsets[::-1]).sum() <= 2 * _SYMMETRIC * offsets.sum())


def _evidence_of_bow_forward(hull: Hull) -> float:
    """Return a score from the hull's shape: positive if the bow is towards +x, and negative if towards -x."""
    body, statics = hull._immersed, hull.hydrostatics
    buoyancy = (statics.centre_of_buoyancy[0] - body.middle) / body.length
    if statics.centre_of_flotation is None:
        return 100 * buoyancy  # Under water, the nose is the fuller end.
    # A stern is broad at the water and cut away below, and a bow deep and narrow. So from yachts to tankers,
    # the waterplane's centre mostly lies aft of the volume's, and aft of mid-length.
    flotation = (statics.centre_of_flotation[0] - body.middle) / body.length
    # A transom keeps its breadth to the very end, at the water or above it, where even a bluff bow does not.
    at_water = _blunter_aft(body.stations, body.half_breadths[:, -1])
    from_above = _blunter_aft(hull.stations, hull.half_breadths.max(axis=1))
    return 50 * (buoyancy - flotation) - 25 * flotation + 8 * at_water + 5 * from_above


def _blunter_aft(x: Floats, outline: Floats) -> float:
    """Return (aft breadth - forward breadth) / greatest breadth, with each taken 1.5 % of the length from its end."""
    occupied = np.flatnonzero(outline)
    stern, bow = x[max(occupied[0] - 1, 0)], x[min(occupied[-1] + 1, len(x) - 1)]
    aft, forward = np.interp([stern + 0.015 * (bow - stern), bow - 0.015 * (bow - stern)], x, outline)
    return float((aft - forward) / outline.max())


def without_cut_faces(part: Hull) -> Hull:
    """Remove a false transom from one part of a SWATH.

    A true transom reaches a strut's waterline or a pontoon's axis. Any other aft face is the end of a deck, or comes
    from dividing the body.
    """
    outline, body = outline_of(part), wet_part(part)
    level = 0.0 if part.kind == "strut" else body.buoyancy_height
    if np.interp(level, body.waterlines, body.transom) > 0:
        return part
    return outlined(part, outline.profile, np.full_like(outline.faces, np.nan))


def ended_at(place: float, parts: Sequence[Hull]) -> list[Hull]:
    """Put the transom at x = `place` on each part that spans that x, and leave out the parts that lie astern of it."""
    extents = [outline_of(part).wet_extent() for part in parts]
    within = [stern <= place < bow for stern, bow in extents]
    if not any(within):
        # The aftmost part takes an x that only just misses it, and refuses any other.
        within[int(np.argmin([stern for stern, _ in extents]))] = True
    return [
        dataclasses.replace(part, transom_x=place, transom="open" if part.transom == "none" else part.transom)
        if ends_there
        else part
        for part, ends_there, (_, bow) in zip(parts, within, extents, strict=True)
        if ends_there or bow > place
    ]
