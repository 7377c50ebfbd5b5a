"""From the outlines of sections, each with its own points, to one grid of half-breadths."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, whole_number
from michell.base.errors import InputError
from michell.base.limits import MAX_OUTLINE_POINTS, MAX_SECTION_POINTS, MAX_SECTIONS
from michell.files.offsets.contents import Offsets
from michell.files.offsets.fairing import faired, is_coarse
from michell.files.offsets.floating import keel_height
from michell.files.offsets.options import Bow, ReadOptions, marked
from michell.files.text.lines import check_text_size, count_lines

#: The width of a step in the surface, as a share of the length or the depth.
STEP = 1e-6

_WET_ROWS = 65
_DRY_ROWS = 24
_MOST_ROWS = 1000
_MOST_FLATS = 4
_AMPLE = "Export fewer: 100 sections of 50 points are ample."
_POINT_LINE = re.compile(r'[\n\r][ \t"]*+[-+.0-9eE]++[ \t,;|"]++[-+.0-9]()')


class Section(NamedTuple):
    """Points joined by straight lines, in the plane at `x`."""

    x: float
    y: Floats
    z: Floats

    def crossings(self, heights: Floats) -> tuple[Floats, Floats]:
        """The y at which each segment meets each height, and 1 where it rises, -1 where it falls, 0 if it misses.

        Each height counts as just above itself, and the last as just below, so a flat bottom and a deck
        have their full breadth.
        """
        z = heights[:, None]
        below = self.z <= z
        below[-1] = self.z < z[-1]
        sense = below[:, :-1].astype(float) - below[:, 1:]
        share = np.divide(z - self.z[:-1], np.diff(self.z), out=np.zeros_like(sense), where=sense != 0)
        return self.y[:-1] + share * np.diff(self.y), sense

    def outermost(self, heights: Floats) -> Floats:
        """The greatest distance from y = 0 at each height."""
        y, sense = self.crossings(heights)
        return np.asarray(np.abs(y * sense).max(axis=1, initial=0.0))


def is_tangled(section: Section) -> bool:
    """Tell whether a section crosses itself once its ends are joined, and so winds twice or both ways."""
    closed = Section(section.x, np.append(section.y, section.y[0]), np.append(section.z, section.z[0]))
    y, sense = closed.crossings(np.linspace(section.z.min(), section.z.max(), _WET_ROWS))
    across = np.argsort(y, axis=1)
    y, sense = np.take_along_axis(y, across, 1), np.take_along_axis(sense, across, 1)
    windings = np.cumsum(sense, axis=1)[:, :-1][np.diff(y) > STEP * np.ptp(section.y)]
    return bool(windings.max(initial=0) - windings.min(initial=0) > 1)


def in_girth_order(section: Section) -> Section:
    """Return the section itself, or its points down one side and up the other if their order cannot be an outline.

    That is so if they cross themselves, and make a longer loop than they do by height. Either alone is no proof: the
    chord of a hollow side crosses it, and a tunnel is a long way round.
    """
    x, y, z = section
    side = np.where(y == 0, 1 if y.max() > 0 else -1, np.sign(y))
    outwards = np.where(z == z.max(), -1, 1) * np.abs(y)  # A deck runs inwards, and any other flat outwards.
    order = np.lexsort((side * outwards, side * z, side))
    by_height = Section(x, y[order], z[order])
    return by_height if _loop_length(by_height) < 0.999 * _loop_length(section) and is_tangled(section) else section


def _loop_length(section: Section) -> float:
    return float(np.hypot(section.y - np.roll(section.y, 1), section.z - np.roll(section.z, 1)).sum())


def check_size(sections: int, points: int) -> None:
    """Refuse more sections or points than can be cut in good time."""
    for count, limit, name in ((sections, MAX_SECTIONS, "sections"), (points, MAX_SECTION_POINTS, "points")):
        if count > limit:
            raise InputError(f"The file is over the limit of {limit:,} {name}. {_AMPLE}")


def check_sections(sections: Sequence[Section]) -> None:
    """As `check_size`, and refuse any one section that is too fine."""
    sizes = [len(section.y) for section in sections]
    check_size(len(sizes), sum(sizes))
    if max(sizes, default=0) > MAX_OUTLINE_POINTS:
        raise InputError(f"A section is over the limit of {MAX_OUTLINE_POINTS:,} points. {_AMPLE}")


def check_point_lines(text: str) -> None:
    """Refuse a text with a point to a line and too many of them, without the time that parsing would take."""
    check_text_size(text)
    if count_lines(text) > MAX_SECTION_POINTS:
        check_size(0, len(_POINT_LINE.findall(text)) - MAX_SECTIONS)  # A heading may look like a point.


def stations_of(sections: Sequence[Section]) -> Floats:
    """Return the x of sections that are in ascending order. Two at one x mark a step, and are moved slightly apart."""
    x = np.array([section.x for section in sections])
    if len(x) < 2 or x[-1] <= x[0]:
        raise InputError("All sections are at one place, but a hull needs two or more. Check their positions.")
    gaps = STEP * (x[-1] - x[0]) * np.arange(len(x))
    lifted = np.maximum.accumulate(x - gaps)
    return np.where(lifted > x - gaps, lifted + gaps, x)


def gridded(
    sections: Sequence[Section],
    stations: Floats,
    half_breadths: Callable[[Floats], Floats],
    options: ReadOptions,
    *,
    top: float = np.inf,
    bow: Bow | None = None,
    y: float = 0.0,
) -> Offsets:
    """Cut a body at heights that suit its `sections`, up to `top`. Their y counts from its centreplane, `y`.

    `half_breadths` gives the (station, height) grid for any heights.
    """
    spans = [(section.x, *span) for section in sections if (span := _span(section))]
    if not spans:
        raise InputError("No section has both breadth and height, so there is no hull. Check that points are y, z.")
    x, lows, highs = np.array(spans).T
    bottom, top = float(lows.min()), min(top, float(highs.max()))
    if top - bottom <= STEP * np.ptp(stations):
        raise InputError("The sections have next to no height. Check that all lengths are in one unit.")
    middle = np.abs(x - (stations[0] + stations[-1]) / 2) <= np.ptp(stations) / 6
    keel = float(lows[middle].min()) if middle.any() else bottom
    wanted = options.get("waterlines") or _WET_ROWS
    rows = whole_number(marked("waterlines"), wanted if isinstance(wanted, int) else len(wanted), 2, _MOST_ROWS)
    steps = _steps(sections, STEP * (top - bottom))

    def cut(heights: Floats, tabular: bool = False) -> Offsets:
        plain = Offsets(stations, heights, half_breadths(heights))
        grid = faired(plain) if options.get("fair", is_coarse(plain)) else plain
        return dataclasses.replace(grid, keel=keel_height(plain) if tabular else keel, bow=bow, keywords={"y": y})

    def resample(waterline: float) -> Offsets:
        level = waterline if bottom + STEP * (top - bottom) < waterline < top - STEP * (top - bottom) else top
        # Closer towards the bottom, where the breadth changes fastest.
        wet = bottom + (level - bottom) * np.linspace(0, 1, rows)[:-1] ** 1.5
        heights = np.union1d(np.concatenate([wet, np.linspace(level, top, _DRY_ROWS)]), steps)
        return cut(heights[(bottom <= heights) & (heights <= top)])

    if not isinstance(wanted, int):
        return cut(np.sort(wanted))
    if "waterlines" not in options and (shared := shared_heights(sections)) is not None and shared[-1] <= top:
        return cut(shared, tabular=True)
    return dataclasses.replace(resample(top), resample=resample)


def outermost_body(sections: Sequence[Section], options: ReadOptions, y: float = 0.0) -> Offsets:
    """Return the offsets of the body whose half-breadth at each height is the outermost point of its section."""

    def half_breadths(heights: Floats) -> Floats:
        return np.array([section.outermost(heights) for section in sections])

    return gridded(sections, stations_of(sections), half_breadths, options, y=y)


def is_hollow(sections: Sequence[Section], heights: Floats) -> bool:
    """Tell whether the outermost half-breadths would fill in a tunnel, such as that between a catamaran's hulls."""
    lower = heights[heights <= (heights[0] + heights[-1]) / 2]
    hollow = whole = 0.0
    for section in sections:
        y, sense = section.crossings(lower)
        outer = section.outermost(lower)
        inner = np.minimum(np.where(sense * y != 0, np.abs(y), np.inf).min(axis=1, initial=np.inf), outer)
        hollow += inner[inner < 0.95 * outer].sum()
        whole += outer.sum()
    return bool(hollow > 0.05 * whole)


def shared_heights(sections: Sequence[Section]) -> Floats | None:
    """The waterlines, if the sections are merely the rows of a table: each has one point on each of them."""
    heights = np.unique(np.concatenate([section.z for section in sections]))
    tabular = all(np.array_equal(np.sort(section.z), heights) for section in sections)
    return heights if tabular and 2 < len(heights) <= _MOST_ROWS else None


def _span(section: Section) -> tuple[float, float] | None:
    """Return a section's lowest and highest z, leaving out any part that lies along the centreline."""
    broad = (section.y[:-1] != 0) | (section.y[1:] != 0)
    z = np.concatenate([section.z[:-1][broad], section.z[1:][broad]])
    return (z.min(), z.max()) if broad.any() else None


def _steps(sections: Sequence[Section], width: float) -> Floats:
    """Return two close heights at each of the widest level faces that sections share, so that those faces stay flat."""
    flats = [(section, np.diff(section.z) == 0) for section in sections]
    heights, which, counts = np.unique(
        np.concatenate([section.z[1:][flat] for section, flat in flats]), return_inverse=True, return_counts=True
    )
    widths = np.bincount(which, np.concatenate([np.abs(np.diff(section.y))[flat] for section, flat in flats]))
    beam = np.ptp(np.concatenate([section.y for section in sections]))
    widest = np.argsort(-widths)[:_MOST_FLATS]
    chosen = heights[widest[(widths[widest] > beam / 2) & (counts[widest] > 1)]]
    return np.concatenate([chosen - width, chosen])
