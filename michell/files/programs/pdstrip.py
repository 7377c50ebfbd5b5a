"""PDStrip's file of sections (Söding and Bertram, 2006), which is usually named geomet.out.

It is read as Fortran's list-directed input is: a record may run over several lines, the rest of its last line is a
comment, and 3*0.5 is 0.5 three times.
"""

import dataclasses
import re
from pathlib import Path

import numpy as np

from michell.base.checks import Floats
from michell.base.limits import MAX_OUTLINE_POINTS, MAX_SECTIONS
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.programs.solids import contents_of
from michell.files.sections.gridding import Section, check_size
from michell.files.text.disk import read_text
from michell.files.text.lines import Cursor, each_line, to_number

_REPEATED = re.compile(r"(?:([0-9]{1,5})\*)?(.*)")
_SYMMETRY = re.compile(r"\.?([tf])", re.IGNORECASE)
_FIRST_LINE = "the number of sections, T or F for their symmetry, and a draft"
# An outline whose ends are this close, in the file's unit, is closed. PDStrip takes it to be under water.
_CLOSED = 0.01


def read_pdstrip(path: Path, options: ReadOptions) -> Contents:
    """Read half sections or whole ones. They end at the waterline, so the file says where the hull floats."""
    cursor = Cursor(line for line in each_line(read_text(path, options.get("encoding"))) if line.text[0] != "#")
    first = cursor.take(_FIRST_LINE)
    count = first.whole("the number of sections", 2, MAX_SECTIONS)
    if not (symmetry := _SYMMETRY.match("".join(first.fields[1:2]))):
        raise first.fault(_FIRST_LINE)
    half = symmetry[1] in "tT"
    sections, points = [], 0
    for _ in range(count):
        sections.append(section := _section(cursor))
        check_size(count, points := points + len(section.y))
    if (extra := cursor.peek()) and len(extra.values) > 1:
        raise extra.fault(f"the end of the file, since the first line announces {count} sections")

    if half:
        sections = [section._replace(y=np.abs(section.y)) for section in sections]
    contents = contents_of(
        sections, options, f"PDStrip, each {'one side' if half else 'both sides'}", Findings(), half=half
    )
    # The gaps need no care: they run along the waterline or the centreline, where they enclose nothing.
    ends = [z[-1] for _, y, z in sections if (y[-1] if half else np.hypot(y[-1] - y[0], z[-1] - z[0])) > _CLOSED]
    if not ends or np.ptp(ends) > 0 or ends[0] < max(section.z.max() for section in sections):
        return contents
    waterline = float(ends[0]) * METRES[options.get("units") or "m"]
    bodies = tuple(dataclasses.replace(body, waterline=waterline) for body in contents.bodies)
    return dataclasses.replace(contents, bodies=bodies)


def _section(cursor: Cursor) -> Section:
    meaning = "a section's x, its number of points and its number of gaps"
    heading = cursor.take(meaning)
    count = heading.whole(f"{meaning}, with the points", 1, MAX_OUTLINE_POINTS, position=1)
    gaps = heading.whole(f"{meaning}, with the gaps", 0, count - 1, position=2)
    _record(cursor, 3 + gaps - len(heading.values), "the points that the gaps follow")
    y, z = _record(cursor, 2 * count, f"the {count} y and {count} z that line {heading.number} announces").reshape(
        2, -1
    )
    return Section(heading.values[0], y, z)


def _record(cursor: Cursor, count: int, meaning: str) -> Floats:
    values: list[float] = []
    while len(values) < count:
        line = cursor.take(meaning)
        values += line.values
        for field in line.fields[len(line.values) :]:
            if len(values) >= count:
                break
            times, text = _REPEATED.findall(field)[0]
            if (value := to_number(text)) is None:
                raise line.fault(meaning)
            values += [value] * int(times or 1)
        if len(values) > count:  # Fortran would skip the rest, but it is the sign of a lost number.
            raise line.fault(f"the end of {meaning}; a number is missing or extra here or above")
    return np.array(values)
