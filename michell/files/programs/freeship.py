"""FreeShip's export of offsets: the points x, y, z of its stations, and then those of its other curves.

Each curve has a heading in the program's language. One in several pieces has a line "SEGMENT 1" and so on above each.
"""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import ReadOptions
from michell.files.programs.outlines import check_ends, contents_of
from michell.files.sections.gridding import Section, check_point_lines, check_size
from michell.files.text.disk import read_text
from michell.files.text.lines import Line, each_line, to_number

_SEGMENT = re.compile(r"(?:[0-9]+\W+)?segment", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]+")
# In the file's unit. Points are written to four decimals.
_SAME_PLACE = 2e-3
_MOST_SEGMENTS = 100

_Pieces = list[list[Line]]


def read_freeship(path: Path, options: ReadOptions) -> Contents:
    """Read the stations. The other curves only tell whether those reach the ends of the hull."""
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
