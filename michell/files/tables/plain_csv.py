r"""The plain CSV layout: heights along the first row, stations down the first column.

With the first comment, all is in metres, the bow is last, z = 0 is the waterline, and `Hull`'s keywords may follow::

    # michell hull format 1
    # transom = "closed"
    x \ z,-1.0,0.0
    0.0,0.0,0.5
    10.0,0.0,0.0

Format 2 adds the outline, `transom_x` and the transom "none". A hull that needs none of them is written in format 1.
"""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from michell.base.checks import Floats, frozen_copy
from michell.base.errors import InputError
from michell.base.limits import MAX_LENGTH
from michell.files.offsets.contents import Findings, Offsets
from michell.files.text.cells import Cell, Sheet
from michell.files.text.disk import write_text
from michell.geometry.hull import Hull, keywords_of, outline_of
from michell.geometry.outline import Outline, Ruling

FORMAT_VERSION = 2

_KEYWORDS = ("name", "kind", "y", "transom", "slender", "transom_x")
_FORMAT_COMMENT = re.compile(r"michell hull format\s+([0-9]{1,9})")
_KEYWORD_COMMENT = re.compile(r"(\w+)\s*=\s*(.*)")

_OUTLINE_KEYS = ("grid_check", "joints", "transom_face", "profile")

_NUMBERS_A_LINE = 200
_NO_VALUE = "-"


def write_table(hull: Hull, path: Path) -> None:
    """Save a hull in the plain CSV layout, from which `read_hull` restores it exactly."""
    outline = outline_of(hull)
    comments = [] if outline.is_inferable() else _outline_comments(outline)
    keywords = keywords_of(hull)
    lines = [f"# michell hull format {1 if outline.ruling is None and not comments else FORMAT_VERSION}"]
    lines += [f"# {keyword} = {_encode(keywords[keyword])}" for keyword in _KEYWORDS if keyword in keywords] + comments
    lines.append(",".join([r"x \ z", *map(repr, hull.waterlines.tolist())]))
    lines += [",".join(map(repr, row)) for row in np.column_stack([hull.stations, hull.half_breadths]).tolist()]
    write_text(path, "\n".join(lines) + "\n")


def _encode(value: object) -> str:
    # With no separator left in it, a name cannot start a spreadsheet cell of its own and run as a formula.
    return json.dumps(value).replace(",", r"\u002c").replace(";", r"\u003b")


def parse_plain_csv(sheet: Sheet, findings: Findings) -> Offsets | None:
    """Return the offsets exactly as they stand, or None if the sheet does not declare this format."""
    keywords = _declared_keywords(sheet)
    if keywords is None:
        return None
    if len(sheet.rows) < 3:
        raise InputError("The table has fewer than two stations. Check that the file is complete.")
    header, *rows = (row[: max(cell.column for cell in row if cell.text)] for row in sheet.rows)
    if len(header) < 3:
        raise InputError(f"Row {header[0].row} has fewer than two heights. Check that the file is complete.")
    for row in rows:
        if len(row) != len(header):
            raise InputError(
                f"Row {row[0].row} has {len(row) - 1} half-breadths for {len(header) - 1} heights. "
                "Give one at each height, with 0 where there is no hull."
            )
    stations, heights = _ascending([row[0] for row in rows], "station"), _ascending(header[1:], "height")
    half_breadths = np.array([[half_breadth(cell) for cell in row[1:]] for row in rows])
    outline = None
    if lists := {key: keywords.pop(key) for key in _OUTLINE_KEYS if key in keywords}:
        place = keywords.get("transom_x")
        ruling: Ruling = "none" if keywords.get("transom") == "none" else place if isinstance(place, float) else None
        outline = _parse_outline(lists, stations, heights, half_breadths, ruling)
        if outline is None:
            findings.note(
                "outline-outdated",
                "The offsets have been edited since the outline in the comments was written, so it was inferred anew.",
            )
    return Offsets(stations, heights, half_breadths, waterline=0.0, keywords=keywords, bow="+x", outline=outline)


def half_breadth(cell: Cell) -> float:
    """Return a cell's value, which may not be negative."""
    if (value := cell.number("half-breadth")) < 0:
        raise InputError(
            f"{cell.place}: half-breadth {value:g} is negative. "
            "Give the distance from the centreplane, or 0 where there is no hull."
        )
    return value


def _ascending(cells: list[Cell], quantity: str) -> Floats:
    values = np.array([cell.number(quantity) for cell in cells])
    for index in np.flatnonzero(values[1:] <= values[:-1]) + 1:
        raise InputError(
            f"{cells[index].place}: {quantity} {values[index]:g} follows {values[index - 1]:g}. "
            f"Put the {quantity}s in ascending order, with none repeated."
        )
    return values


def _declared_keywords(sheet: Sheet) -> dict[str, Any] | None:
    keywords: dict[str, Any] | None = None
    for comment in sheet.comments:
        row, text = comment[0].row, (sheet.separator or ",").join(cell.text for cell in comment if cell.text)
        if declared := _FORMAT_COMMENT.fullmatch(text):
            if int(declared[1]) > FORMAT_VERSION:
                raise InputError(
                    f"Row {row}: the file is in format {declared[1]}, and this version of michell reads up to "
                    f"format {FORMAT_VERSION}. Upgrade michell."
                )
            keywords = keywords or {}
        # Other people's comments are prose, whatever they look like.
        elif keywords is not None and (setting := _KEYWORD_COMMENT.fullmatch(text)):
            if setting[1] in _OUTLINE_KEYS:
                keywords.setdefault(setting[1], []).extend(setting[2].split())
            else:
                keywords[setting[1]] = _setting(row, setting[1], setting[2])
    return keywords


def _setting(row: int, keyword: str, value: str) -> Any:
    """Parse the value of a keyword in a comment. `Hull` checks it later."""
    if keyword not in _KEYWORDS:
        raise InputError(f"Row {row}: {keyword[:40]!r} is not a setting. Use one of {', '.join(_KEYWORDS)}.")
    try:
        return json.loads(value)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"Row {row}: cannot read {value[:40]!r} as the {keyword}. "
            "Write a number, true, false, or text in double quotes."
        ) from error


def _outline_comments(outline: Outline) -> list[str]:
    """Return the comment lines that hold an outline in format 2. A long list continues under the same key.

    The numbers are separated by spaces, so that no spreadsheet splits them into cells.
    """
    lists = _check_sums(*outline[:3]).tolist(), outline.joints, outline.faces.tolist(), outline.profile.ravel().tolist()
    lines = []
    for key, values in zip(_OUTLINE_KEYS, lists, strict=True):
        words = [repr(value) if value == value else _NO_VALUE for value in values]
        lines += [
            f"# {key} = {' '.join(words[at : at + _NUMBERS_A_LINE])}" for at in range(0, len(words), _NUMBERS_A_LINE)
        ]
    return lines


def _parse_outline(
    lists: dict[str, list[str]], x: Floats, z: Floats, offsets: Floats, ruling: Ruling
) -> Outline | None:
    """Return the outline from the words under each key, or None if the offsets were edited after it was written."""
    damaged = InputError(
        "The outline in the comments is damaged. "
        f"Delete the lines that start with {', '.join(_OUTLINE_KEYS)} to infer it anew."
    )
    try:
        sums, joints, faces, points = (
            np.array([np.nan if word == _NO_VALUE else float(word) for word in lists.get(key, ())])
            for key in _OUTLINE_KEYS
        )
    except ValueError:
        raise damaged from None
    if len(sums) != 3:
        raise damaged
    # A spreadsheet may round the offsets to nine digits.
    if not np.allclose(sums, _check_sums(x, z, offsets), rtol=2e-9, atol=0):
        return None
    if len(joints) != 5 or len(faces) != len(z) or len(points) % 2 or not np.isin(joints, np.arange(len(x))).all():
        raise damaged
    profile = points.reshape(-1, 2)
    if not _has_closed_loops(profile):
        raise damaged
    if ((faces < x[0] - 1e-8 * np.ptp(x)) | (faces > x[-1])).any():
        raise damaged
    # What lay on a line of the grid still does, after that rounding.
    faces, profile = _snapped(faces, x), np.column_stack([_snapped(profile[:, 0], x), _snapped(profile[:, 1], z)])
    stern, heel, toe, bow, foot = map(int, joints)
    return Outline(
        frozen_copy(x), frozen_copy(z), frozen_copy(offsets), profile, faces, (stern, heel, toe, bow, foot), ruling
    )


def _check_sums(*arrays: Floats) -> Floats:
    """Return a checksum of each array, which changes with any value and with the order of the values."""
    return np.array([np.abs(array).ravel() @ np.sqrt(np.arange(1, array.size + 1)) for array in arrays])


def _has_closed_loops(profile: Floats) -> bool:
    gaps = np.flatnonzero(np.isnan(profile).all(axis=1))
    firsts = np.append(0, gaps[:-1] + 1)
    return bool(
        len(gaps)
        and gaps[-1] == len(profile) - 1
        and (gaps - firsts > 3).all()
        and (np.abs(np.delete(profile, gaps, axis=0)) <= MAX_LENGTH).all()
        and (profile[firsts] == profile[gaps - 1]).all()
    )


def _snapped(values: Floats, lines: Floats) -> Floats:
    nearest = lines[np.clip(np.searchsorted((lines[1:] + lines[:-1]) / 2, values), 0, len(lines) - 1)]
    return np.where(np.abs(values - nearest) <= 1e-8 * np.abs(lines).max(), nearest, values)
