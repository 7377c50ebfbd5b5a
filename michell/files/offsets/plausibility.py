"""The last check on every file: whether the size and proportions that were read are plausible for a ship."""

from collections.abc import Sequence

import numpy as np

from michell.base.findings import Finding
from michell.files.offsets.contents import Findings, Offsets
from michell.files.offsets.floating import extent
from michell.files.offsets.options import LONGEST_SHIP, METRES, ReadOptions
from michell.geometry.hull import Hull, wet_part

_SHORTEST_MODEL = 0.3
# The draft of the floated hull may differ from the draft given by this share.
_SAME_DRAFT = 0.03
# The plausible ranges of L/B and L/T. They reach far beyond those of a barge, a strut and a racing shell.
_LENGTH_TO_BEAM, _LENGTH_TO_DRAFT = (1.0, 150.0), (1.0, 300.0)
# The least draft / height, which allows for a mast, and the least wet length / length, which allows for overhangs.
_LEAST_DRAFT, _LEAST_WET = 0.01, 0.5


def check_plausibility(
    bodies: Sequence[Offsets], hulls: Sequence[Hull], turned: bool, options: ReadOptions, findings: Findings
) -> None:
    """Warn of what is unlike a ship. The file's `bodies` float as `hulls`, and may have been `turned` end for end."""
    bodies = [body for body in bodies if body.half_breadths.any()]
    overall, height = (float(np.ptp(extent(bodies, axis))) for axis in (0, 1))
    # Each of these makes the later ones likely too, so only the first is named.
    cause = (
        _wrong_scale(overall, height, options)
        or _mostly_dry(hulls, overall)
        or _odd_proportions(max(hulls, key=lambda hull: wet_part(hull).volume))
        or _other_draft(hulls, options.get("draft"))
    )
    if cause:
        findings.warnings.append(cause)
    if any(body.open_ends[0 if turned else 1] for body in bodies):
        findings.warn(
            "open-bow",
            "The surface has a hole at the bow, which was read as a flat face. Export the missing patches too; "
            "or, if that end is the transom, give `bow` the other way.",
        )


def _wrong_scale(overall: float, height: float, options: ReadOptions) -> Finding | None:
    if (draft := options.get("draft")) and draft < _LEAST_DRAFT * height:
        scale = METRES[options.get("units") or "m"]
        likely = [unit for unit in ("mm", "cm", "in") if 0.1 < draft / (height * METRES[unit] / scale) < 1]
        return Finding(
            "draft-out-of-scale",
            "The draft of {draft:g} m is 1/{ratio:,.0f} of the hull's length as read, {length:.4g} m, so one of them "
            "is probably in other units. Give `units={units}` for the file's numbers, or correct the draft.",
            draft=draft,
            ratio=overall / draft,
            length=overall,
            units=likely[0] if likely else None,
        )
    if not _SHORTEST_MODEL <= overall <= LONGEST_SHIP and not {"units", "length"} & set(options):
        return Finding(
            "implausible-length",
            "As read, the hull is {length:.4g} m long. If it is not, give `units` or `length`.",
            length=overall,
        )
    return None


def _mostly_dry(hulls: Sequence[Hull], overall: float) -> Finding | None:
    wet = float(np.ptp([wet_part(hull).outline.wet_extent() for hull in hulls]))
    if wet >= _LEAST_WET * overall:
        return None
    return Finding(
        "mostly-dry",
        "Only {share:.0%} of the length is wet. A draft counts from the lowest point amidships, which may be the tip "
        "of a fin. Give `waterline`, the water's height on the file's own z axis; or check `units`, `bow` and `up`.",
        share=wet / overall,
    )


def _odd_proportions(hull: Hull) -> Finding | None:
    body = wet_part(hull)
    for size, name, (least, most) in ((body.beam, "broad", _LENGTH_TO_BEAM), (body.depth, "deep", _LENGTH_TO_DRAFT)):
        # A foil or a submerged body may be deeper than it is long.
        if size * most < body.length or (size * least > body.length and hull.kind == "hull"):
            return Finding(
                "implausible-proportions",
                "Under water the hull is {length:.4g} m long and {size:.4g} m {direction}, which is unlike a ship. "
                "Check that the file has one unit on all its axes, and give `units`, `length` or `up` if it is "
                "misread.",
                length=body.length,
                size=size,
                direction=name,
            )
    return None


def _other_draft(hulls: Sequence[Hull], given: float | None) -> Finding | None:
    found = max(wet_part(hull).draft for hull in hulls)
    if given is None or abs(found - given) <= _SAME_DRAFT * given:
        return None
    return Finding(
        "draft-differs",
        "The draft was given as {given:g} m, but comes out as {found:.4g} m, since the hull's lowest point amidships "
        "is not at the height that drafts count from. Check that the file holds the bottom, or give `waterline`.",
        given=given,
        found=found,
    )
