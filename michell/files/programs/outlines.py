"""From the sections of a program whose x runs forward, y to port and z up, to one hull or several."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.programs.solids import Solid, bodies_of, closed, closed_half
from michell.files.sections.gridding import Section, check_sections, is_hollow, outermost_body

# Stations that stop short of the hull's end by less than this share of its length lose nothing that matters.
_SHORT = 0.005


def contents_of(
    sections: Sequence[Section], options: ReadOptions, layout: str, findings: Findings, *, half: bool = True
) -> Contents:
    """Build the bodies from sections in the file's unit: each the port `half` of an outline, or else the whole."""
    check_sections(sections)
    unit = options.get("units") or "m"
    scale = METRES[unit]
    ordered = sorted((Section(x * scale, y * scale, z * scale) for x, y, z in sections), key=lambda section: section.x)
    reason = "as given" if "units" in options else "since the file names no unit"
    findings.note(
        "program-sections", "Read as {count} sections of {layout}, with x forward.", count=len(ordered), layout=layout
    )
    findings.note("length-unit", "Lengths are in {unit}, {reason}.", unit=unit, reason=reason)
    if half:
        body = outermost_body(ordered, options)
        if not is_hollow(ordered, body.heights):
            return Contents((dataclasses.replace(body, bow="+x"),), findings)
        port = [closed_half(section) for section in ordered]
        solids = [Solid(port, 1), Solid([section._replace(y=-section.y) for section in port], 1)]
    else:
        solids = [Solid([closed(section) for section in ordered], 1)]
    return Contents(tuple(reversed(bodies_of(solids, options, "+x", findings))), findings)


def check_ends(sections: Sequence[Section], reached: Sequence[float], findings: Findings) -> None:
    """Warn if the file's other curves, which have points at the x in `reached`, go on beyond its stations."""
    x = [section.x for section in sections]
    stern, bow = min([*x, *reached]), max([*x, *reached])
    if max(min(x) - stern, bow - max(x)) > _SHORT * (bow - stern):
        cause = f"The hull reaches from x = {stern:g} to {bow:g}, but its stations only from {min(x):g} to {max(x):g}"
    elif not reached and 4 * np.ptp(sections[int(np.argmax(x))].y) > max(np.ptp(section.y) for section in sections):
        cause = f"The foremost station, at x = {max(x):g}, is far from the point of a bow"
    else:
        return
    findings.warn(
        "ends-cut-off",
        "{cause}. The hull is cut off there. Add stations close to both ends and export it again, or export STL.",
        cause=cause,
    )
