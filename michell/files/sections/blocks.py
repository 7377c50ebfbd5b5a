"""Find sections in text: blocks of points, and the heading or column that gives the x of each block."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_SECTION_POINTS
from michell.files.offsets.options import ReadOptions, marked
from michell.files.sections.gridding import Section, check_point_lines, check_sections, check_size
from michell.files.text.lines import NUMBER, Line, commented_out, count_lines, split_lines, to_number

_PREVIEW = 20_000  # characters
_START = 1_000_000
_POSITION = re.compile(rf"(?:(?<![a-z])(?:x|at|pos|position)|@)(?:_[a-z]+| ?[(\[][a-z]+[)\]])?[\s=:,;\"]*({NUMBER})")
_STATION = re.compile(rf"(?<![a-z])(?:st|sta|stn|station|sec|sect|section|fr|frame)(?:no)?[\s.=:,;#_\"]*?({NUMBER})")
_FIRST_COLUMN_AS_Z = Finding(
    "first-column-as-z",
    "All sections share their first column, so it is taken as z. If it is y, head the columns 'y z'.",
)
# What may follow a point's y and z, to say whether it is a knuckle.
_FLAG = re.compile(r"[012](?:\.0*)?|[kc*]|kn|knuckle|chine", re.IGNORECASE)
_AXES = {
    "x": re.compile(r"(?<![a-z])(?:x|station|long[a-z]*)(?![a-z])"),
    "y": re.compile(r"(?<![a-z])(?:y|hb|(?:half)?(?:breadth|beam|width)s?)(?![a-z])"),
    "z": re.compile(r"(?<![a-z])(?:z|wl|heights?|waterlines?)(?![a-z])"),
}


@dataclass(frozen=True)
class SectionList:
    """Sections in the file's units and order."""

    sections: list[Section]
    layout: str
    #: All that is not points, in lower case.
    words: str
    #: Whether the positions came from the caller.
    x_in_metres: bool = False
    warnings: tuple[Finding, ...] = ()
    notes: tuple[Finding, ...] = ()


@dataclass
class _Block:
    heading: list[Line]
    points: list[Line] = field(default_factory=list)


def find_sections(text: str, options: ReadOptions) -> SectionList | None:
    """Return the sections, or None for any other layout."""
    widths = Counter(len(line.values) for line in split_lines(text[:_PREVIEW]) if len(line.values) > 1)
    width = max(widths, key=widths.__getitem__, default=0)
    if width not in (2, 3):
        return None
    # A long table has other limits, and in so large a text the start is enough to tell one.
    if width == 3 and count_lines(text) > MAX_SECTION_POINTS and not _of_triples(split_lines(text[:_START])[:-1]):
        return None
    check_point_lines(text)
    lines = split_lines(text)
    skipped = _commented_points(lines, width)
    lines = [line for line in lines if line.number not in skipped]
    notes = commented_out(sorted(skipped))
    if unflagged := _without_flags(lines, width):
        lines, width = unflagged, 2
        notes += (
            Finding("knuckle-flags", "What follows a point's y and z is taken as a knuckle's flag, and not used."),
        )
    blocks = _of_pairs(lines, skipped, options) if width == 2 else _of_triples(lines)
    if blocks is None:
        return None
    check_sections(blocks.sections)
    return replace(blocks, notes=notes)


def _commented_points(lines: list[Line], width: int) -> set[int]:
    """Return the numbers of the lines that are points, but commented out. Comments `x, count` are headings."""
    found = {line.number: values for line in lines if len(values := line.commented_values) == width}
    are_headings = len(found) > 1 and all(values[-1].is_integer() and values[-1] > 2 for values in found.values())
    return set() if are_headings else set(found)


def _without_flags(lines: list[Line], width: int) -> list[Line] | None:
    """Return the lines with each point `y z flag` cut to `y z`, or None if the points have no such flags."""
    longer = [line for line in lines if len(line.fields) == 3 and len(line.values) >= width]
    if not longer or not all(_FLAG.fullmatch(line.fields[2]) for line in longer):
        return None
    cuts = {line.number: line._replace(fields=line.fields[:2], values=line.values[:2]) for line in longer}
    cut = [cuts.get(line.number, line) for line in lines]
    blocks, _ = _blocks(lines if width == 3 else cut, width)
    if not blocks or _order(blocks, "xyz") or (len(blocks) == 1 and (width == 3 or not _counted(cut, blocks))):
        return None
    # Points x, y, z may have heights of 0, 1 and 2 too, but they keep one x throughout a block.
    varies = (any(len({line.values[axis] for line in block.points}) > 1 for block in blocks) for axis in (0, 1))
    return cut if all(varies) else None


def _blocks(lines: list[Line], width: int) -> tuple[list[_Block], list[Line]]:
    """Return the blocks of points, each with the lines above it, and the lines after the last block."""
    blocks: list[_Block] = []
    heading: list[Line] = []
    for line in lines:
        if len(line.values) == width and line.is_numeric:
            if heading or not blocks:
                blocks.append(_Block(heading))
                heading = []
            blocks[-1].points.append(line)
        else:
            heading.append(line)
    return blocks, heading


def _counted(lines: list[Line], blocks: list[_Block]) -> list[_Block] | None:
    """Split the lines at headings `x, count`, which look like points. Return None unless the counts fit."""
    body = [line for line in lines if line.number >= blocks[0].points[0].number and not line.text.startswith("#")]
    found, start = [], 0
    while start < len(body) and len(body[start].values) == 2 and (count := body[start].values[1]) >= 1:
        if not count.is_integer():
            break
        found.append(_Block([body[start]], body[start + 1 : start + 1 + int(count)]))
        start += 1 + int(count)
    if len(found) <= len(blocks) or min(start, len(body)) <= 3 * len(found):
        return None
    for line in (line for block in found for line in block.points if len(line.values) != 2):
        raise line.fault("a point y, z")
    if start > len(body):
        raise InputError(f"The file ends within the section at line {found[-1].heading[0].number}. It is cut short.")
    if start < len(body) and body[start].values:
        raise body[start].fault("a section's x and number of points, by the count above it")
    return found


def _spaced(block: _Block, skipped: set[int]) -> list[_Block]:
    """Split a block at blank lines. The `skipped` lines are not blank."""
    points = block.points
    gaps = (range(above.number + 1, below.number) for above, below in pairwise(points))
    starts = [0, *(index for index, gap in enumerate(gaps, 1) if not skipped.issuperset(gap))]
    return [_Block([], points[start:end]) for start, end in zip(starts, [*starts[1:], len(points)], strict=True)]


def _of_pairs(lines: list[Line], skipped: set[int], options: ReadOptions) -> SectionList | None:
    blocks, rest = _blocks(lines, 2)
    words = "\n".join(line.text for block in blocks for line in block.heading).lower()
    order = _order(blocks, "yz")
    # Under the heading x, y, z, pairs below a triple are a long table that writes each station only once.
    if not blocks or (_order(blocks, "xyz") and all(_ends_in_triple(block.heading) for block in blocks)):
        return None
    blocks = _counted(lines, blocks) or (_spaced(blocks[0], skipped) if len(blocks) == 1 else blocks)
    if len(blocks) < 2 or sum(len(block.points) for block in blocks) < 2 * len(blocks):
        return None
    for line in rest:
        if line.values:
            raise line.fault("a point y, z, or a heading with points below it; the file may be cut short")
    check_size(len(blocks), sum(len(block.points) for block in blocks))
    positions, from_caller = _positions(blocks, options)
    columns = [np.array([line.values for line in block.points]).T for block in blocks]
    warnings: tuple[Finding, ...] = ()
    shared = [all(np.array_equal(points[axis], columns[0][axis]) for points in columns) for axis in (0, 1)]
    if order is None and shared == [True, False]:
        order = "zy"
        warnings = (_FIRST_COLUMN_AS_Z,)
    order = order or "yz"
    y, z = order.index("y"), order.index("z")
    sections = [Section(x, points[y], points[z]) for x, points in zip(positions, columns, strict=True)]
    return SectionList(sections, f"each a block of points {', '.join(order)}", words, from_caller, warnings)


def _ends_in_triple(heading: list[Line]) -> bool:
    return bool(heading) and len(heading[-1].values) == 3


def _order(blocks: list[_Block], axes: str) -> str | None:
    """The order of the columns, if a line above the first points names them."""
    for line in reversed(blocks[0].heading if blocks else []):
        found = {axis: match.start() for axis in axes if (match := _AXES[axis].search(line.text.lower()))}
        if len(found) == len(axes):
            return "".join(sorted(found, key=found.__getitem__))
    return None


def _positions(blocks: list[_Block], options: ReadOptions) -> tuple[Sequence[float], bool]:
    """Return the x of each block, and whether the caller gave them, in which case they are in metres."""
    given = options.get("stations")
    if given is not None and not isinstance(given, int):
        if len(given) != len(blocks):
            raise InputError(
                marked("stations") + f" has {len(given)} positions, but the file has {len(blocks)} sections."
            )
        return given, True
    stated = _labelled(blocks, _POSITION) or _bare_positions(blocks)
    if stated:
        return stated, False
    numbers = _labelled(blocks, _STATION)
    if spacing := options.get("station_spacing"):
        return [spacing * number for number in numbers or range(len(blocks))], True
    if "length" in options:
        return numbers or range(len(blocks)), False
    raise InputError(
        Finding(
            "section-positions-needed",
            "The file has {count} sections, but does not say where they stand. Give `station_spacing` in m, "
            "or the x of each as `stations`.",
            count=len(blocks),
        )
    )


def _labelled(blocks: list[_Block], label: re.Pattern[str]) -> list[float] | None:
    """The number after `label` in each heading, if most have one."""
    found = [label.findall("\n".join(line.text for line in block.heading).lower()) for block in blocks]
    return _complete(blocks, [to_number(matches[-1]) if matches else None for matches in found])


def _complete(blocks: list[_Block], found: list[float | None]) -> list[float] | None:
    numbers = [number for number in found if number is not None]
    if 2 * len(numbers) <= len(blocks):
        return None
    if len(numbers) < len(blocks):
        block = blocks[found.index(None)]
        raise (block.heading or block.points)[-1 if block.heading else 0].fault("a point, or a heading like the others")
    return numbers


def _bare_positions(blocks: list[_Block]) -> list[float] | None:
    """Return the x in headings that are only numbers. A count of points may stand before or after each x."""
    size = min(2, Counter(sum(len(line.values) for line in block.heading) for block in blocks).most_common(1)[0][0])
    if size == 0:
        return None
    numbers = [[value for line in block.heading for value in line.values][-size:] for block in blocks]
    if not _complete(blocks, [row[0] if len(row) == size else None for row in numbers]):
        return None
    table = np.array(numbers)
    agrees = table == np.array([[len(block.points)] for block in blocks])
    counts = [column for column in range(size) if 2 * agrees[:, column].sum() >= len(blocks)]
    if counts:
        for index in np.flatnonzero(~agrees[:, counts[-1]]):
            raise InputError(
                f"The section at line {blocks[index].heading[-1].number} announces {table[index, counts[-1]]:g} "
                f"points, but has {len(blocks[index].points)}, up to line {blocks[index].points[-1].number}. "
                "Look there for a mistyped or missing line."
            )
        return table[:, 1 - counts[-1]].tolist() if size == 2 else None
    # With no count to check, a point that lost a number would pass for a heading. It shows in the order.
    x = table[:, -1]
    for index in np.flatnonzero(np.diff(x) * (x[-1] - x[0]) < 0):
        raise blocks[index + 1].heading[-1].fault(f"a point y, z, or a position in order after {x[index]:g}")
    return list(x)


def _of_triples(lines: list[Line]) -> SectionList | None:
    blocks, rest = _blocks(lines, 3)
    if not blocks:
        return None
    order = _order(blocks, "xyz")
    table = np.array([line.values for block in blocks for line in block.points])
    if order is None:
        along = int(np.count_nonzero(np.diff(table, axis=0), axis=0).argmin())
        if along != np.ptp(table, axis=0).argmax() and along != 0:
            return None
        order = "yz"[:along] + "x" + "yz"[along:]
    x, y, z = (table[:, order.index(axis)] for axis in "xyz")
    starts = np.flatnonzero(np.diff(x)) + 1
    if not 0 < 3 * len(starts) < len(x) or len(starts) >= len(np.unique(x)):
        return None
    sections = [Section(float(a[0]), b, c) for a, b, c in zip(*(np.split(v, starts) for v in (x, y, z)), strict=True)]
    headed = 2 * len(blocks) > len(sections)
    if not headed and _is_long_table(sections):
        return None
    for line in [*(line for block in blocks[1:] for line in block.heading), *rest]:
        counted_heading = headed and len(line.values) > 1 and line.values[1].is_integer()
        is_comment = line.text[0].isalpha() or line.text[0] == "#"
        if sum(to_number(item) is not None for item in line.fields) > 1 and not (is_comment or counted_heading):
            raise line.fault(f"a point {', '.join(order)}")
    words = "\n".join(line.text for block in blocks for line in block.heading).lower()
    return SectionList(sections, f"each a block of points {', '.join(order)}", words)


def _is_long_table(sections: list[Section]) -> bool:
    """Whether the points lie on common waterlines, one to each. Either column may be the waterlines'."""
    for columns in ([section.z for section in sections], [section.y for section in sections]):
        levels = np.unique(np.concatenate(columns))
        if len(levels) <= 1.25 * max(map(len, columns)) and all(len(set(row)) == len(row) for row in columns):
            return True
    return False
