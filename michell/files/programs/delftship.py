"""The offsets that DELFTship and its forerunner FreeShip export.

DELFTship writes a table. Ten lines hold the numbers of waterlines and stations, five switches, and the length, beam and
draft. Then come the waterlines' heights, the x at which each begins, a row for each station, and the x at which each
waterline ends.

FreeShip writes the points x, y, z of its stations, and then those of its other curves. Each curve has a heading in the
program's language. A curve in several pieces has a line "SEGMENT 1" and so on above each piece.
"""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_OUTLINE_POINTS, MAX_SECTIONS
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import ReadOptions
from michell.files.programs.solids import check_ends, contents_of
from michell.files.sections.gridding import Section, check_point_lines, check_size
from michell.files.text.disk import read_text
from michell.files.text.lines import Cursor, Line, each_line, to_number

_SWITCHES = ("deck line", "contour", "aft contour", "forward contour", "flat of bottom")

_SEGMENT = re.compile(r"(?:[0-9]+\W+)?segment", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]+")
# In the file's unit. Points are written to four decimals.
_SAME_PLACE = 2e-3
_MOST_SEGMENTS = 100

_Pieces = list[list[Line]]


def read_delftship(path: Path, options: ReadOptions) -> Contents:
    """Read DELFTship's table. Each station runs from its keel, through its half-breadths, to its deck edge."""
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


def read_freeship(path: Path, options: ReadOptions) -> Contents:
    """Read FreeShip's stations. Its other curves only tell whether the stations reach the ends of the hull."""
    text = read_text(path, options.get("encoding"))
    check_point_lines(text)
    curves = _curves(each_line(text))
    if not curves:
        raise InputError("The file holds no points x, y, z. Export the offsets again.")
    # Stations come first, which tells their name in any language.
    count = next((index for index, (name, _) in enumerate(curves) if name != curves[0][0]), len(curves))
    for name, pieces in curves[count:]:
        if name == curves[0][0]:
            raise curves[count][1][0][0].fault(f"under a station's heading, as line {pieces[0][0].number} is")
    sections = [_section(pieces) for _, pieces in curves[:count]]
    reached = [line.values[0] for _, pieces in curves[count:] for piece in pieces for line in piece]
    findings = Findings()
    check_ends(sections, reached, findings)
    return contents_of(sections, options, "FreeShip's offsets", findings)


def _curves(lines: Iterable[Line]) -> list[tuple[str, _Pieces]]:
    """Each curve's pieces, with the word that heads it. Where there are no headings, a new x starts a curve."""
    curves: list[tuple[str, _Pieces]] = []
    name, new_curve, new_piece = "", True, True
    for line in lines:
        if len(line.values) == 3:
            if new_curve or (not name and abs(line.values[0] - curves[-1][1][0][0].values[0]) > _SAME_PLACE):
                curves.append((name, [[]]))
                check_size(len(curves) if name == curves[0][0] else 0, 0)
            elif new_piece:
                curves[-1][1].append([])
            curves[-1][1][-1].append(line)
            new_curve = new_piece = False
        elif _SEGMENT.match(line.text):
            new_piece = True
        elif line.text[0] != "#":
            if curves and (line.values or sum(to_number(field) is not None for field in line.fields) > 1):
                raise line.fault("a point x, y, z")
            name, new_curve = "".join(_WORD.findall(line.fields[0].lower())), True
    return curves


def _section(pieces: _Pieces) -> Section:
    first = pieces[0][0]
    for line in (line for piece in pieces for line in piece if abs(line.values[0] - first.values[0]) > _SAME_PLACE):
        raise InputError(
            f"Line {line.number} is not at the x of line {first.number}, so that curve is no station. "
            "Correct the line, or add stations to the model and export it again."
        )
    if len(pieces) > _MOST_SEGMENTS:
        raise InputError(
            f"The station at line {first.number} has over {_MOST_SEGMENTS} segments. Export the hull alone."
        )
    y, z = _chained([np.array([line.values[1:] for line in piece]) for piece in pieces]).T
    return Section(first.values[0], y, z)


def _chained(pieces: list[Floats]) -> Floats:
    """Join pieces that come in any order and direction, from the lowest end up, each to the nearest free end."""
    ends = np.array([piece[[0, -1]] for piece in pieces])
    distances = ends[..., 1] + _SAME_PLACE * np.abs(ends[..., 0])
    used = np.zeros(len(pieces), bool)
    chain: list[Floats] = []
    while not used.all():
        index, end = divmod(int(np.where(used[:, None], np.inf, distances).argmin()), 2)
        piece = pieces[index][:: -1 if end else 1]
        if chain and distances[index, end] > _SAME_PLACE:  # By way of the centreline, which adds no breadth.
            chain.append(np.array([[0, chain[-1][-1, 1]], [0, piece[0, 1]]]))
        chain.append(piece)
        used[index], distances = True, np.linalg.norm(ends - piece[-1], axis=-1)
    return np.concatenate(chain)
