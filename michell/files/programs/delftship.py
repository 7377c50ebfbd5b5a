"""DELFTship's table of offsets.

Ten lines hold the numbers of waterlines and stations, five switches, and the length, beam and draft. Then come the
waterlines' heights, the x at which each begins, a row for each station, and the x at which each waterline ends.
"""

from pathlib import Path

import numpy as np

from michell.base.errors import InputError
from michell.base.limits import MAX_OUTLINE_POINTS, MAX_SECTIONS
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import ReadOptions
from michell.files.programs.outlines import check_ends, contents_of
from michell.files.sections.gridding import Section, check_size
from michell.files.text.disk import read_text
from michell.files.text.lines import Cursor, each_line

_SWITCHES = ("deck line", "contour", "aft contour", "forward contour", "flat of bottom")


def read_delftship(path: Path, options: ReadOptions) -> Contents:
    """Read each station from its keel, by its half-breadths, to its deck edge."""
    cursor = Cursor(line for line in each_line(read_text(path, options.get("encoding"))) if line.text[0] not in "#/")
    waterlines = cursor.whole("the number of waterlines", 2, MAX_OUTLINE_POINTS)
    stations = cursor.whole("the number of stations", 2, MAX_SECTIONS)
    check_size(stations, stations * waterlines)
    deck, keel, aft, forward, flat = (cursor.whole(f"the switch for the {name}", 0, 1) for name in _SWITCHES)
    if flat:
        raise InputError("DELFTship's table is not read with its flat of bottom. Export the hull as STL or IGES.")
    for name in ("length", "beam", "draft"):
        cursor.numbers(1, f"the {name}")

    def row(count: int, meaning: str) -> tuple[float, ...]:
        line = cursor.take(meaning)
        if len(line.values) != count:
            raise line.fault(f"{meaning}: {count} numbers, not {len(line.values)}")
        return line.values

    heights = np.array(row(waterlines, "the heights of the waterlines"))
    if (np.diff(heights) <= 0).any():
        raise cursor.lines[cursor.position - 1].fault("the heights of the waterlines, in rising order")
    contours = [row(waterlines, "the aft contour")] if aft else []
    table = np.array([row(1 + waterlines + 2 * deck + keel, "a station's row") for _ in range(stations)])
    contours += [row(waterlines, "the forward contour")] if forward else []
    if (extra := cursor.peek()) and extra.values:
        raise extra.fault(f"the end of the file, since it announces {stations} stations")

    breadths, rest = table[:, 1 : 1 + waterlines], table[:, 1 + waterlines :]
    if breadths.min() < 0:
        raise InputError(
            f"The station at x = {table[breadths.min(1).argmin(), 0]:g} has a negative breadth. Correct it."
        )
    sections = []
    for x, y, extras in zip(table[:, 0].tolist(), breadths, rest, strict=True):
        bottom = extras[-1] if keel else heights[0]
        points = np.column_stack([y, heights])[heights >= bottom]
        if keel:
            points = np.vstack([(0, bottom), points])
        if deck and extras[0] > bottom:
            points = np.vstack([points[points[:, 1] < extras[0]], extras[1::-1]])
        sections.append(Section(x, *points.T))
    findings = Findings()
    check_ends(sections, [x for contour in contours for x in np.array(contour)[breadths.any(axis=0)]], findings)
    if not keel and heights[0] > 0 and breadths[:, 0].any():
        findings.warn(
            "bottom-cut-off",
            "The table has no contour, so the hull is cut off at its lowest waterline, z = {height:g}.",
            height=heights[0],
        )
    return contents_of(sections, options, "DELFTship's table of offsets", findings)
