"""A table's numbers as they were written, before any unit or scale is applied, and the labels along its edges."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, Integers
from michell.base.errors import InputError
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import METRES, Bow
from michell.files.tables.headings import Heading, heading, position, ship_end
from michell.files.text.cells import Cell

_HYPHENATED = re.compile(r"[^\W\d]+-[0-9]")
# A label of several lines that share their offsets: "4, 5, 6", "St 4 & 5", "4-6" or "4 to 6".
_AMOUNT = r"[0-9]+(?:\.[0-9]+)?"
_RANGE = r" ?(?:-|~|\.{2,3}|to|thru|through) ?"
_SEVERAL = re.compile(rf"([^\W\d]*\.? ?)({_AMOUNT}(?:(?:{_RANGE}|,? ?and ?| ?[,;&+/ ] ?){_AMOUNT})+) ?[^\W\d]*")
_MOST_SHARED = 100


@dataclass(frozen=True, eq=False)
class Scale:
    """The labels of the stations or of the waterlines, in the file's order."""

    #: None where the file has no labels.
    values: Floats | None
    heading: Heading = field(default_factory=Heading)


@dataclass(frozen=True, eq=False)
class Table:
    """A row of `breadths` for each station, and a column for each waterline.

    In a boatbuilder's table the columns are curves, and `waterlines` holds a height for each of the `breadths`.
    """

    stations: Scale
    waterlines: Scale
    #: NaN where blank.
    breadths: Floats
    #: The file's row and column for each of the `breadths`, along a last axis. Zero where it has none.
    places: Integers
    heading: Heading = field(default_factory=Heading)
    #: Whether the bow is at the greater or the lesser station label, where the file says.
    bow: Bow | None = None
    #: A factor for each waterline, where its cells are shares of its own greatest half-breadth.
    factors: Floats | None = None
    #: The text above the table, and its comments.
    titles: tuple[str, ...] = ()

    def place(self, station: int, waterline: int) -> str:
        """Return the row and column of one half-breadth in the file, as the start of a message."""
        row, column = self.places[station, waterline]
        return f"Row {row}, column {column}"

    @property
    def filled(self) -> Floats:
        """The breadths, with zero for a blank."""
        return np.nan_to_num(self.breadths)


def report_unused(findings: Findings, labels: list[Cell]) -> None:
    """Warn of rows or columns of numbers that were not used, and name them by their labels."""
    if labels:
        names = ", ".join(f"{label.text[:40]!r} ({label.place.lower()})" for label in labels[:8])
        findings.warn(
            "unused-numbers",
            "The numbers of {labels} were not used. If they are offsets, label them as the others are. "
            "If not, remove them.",
            labels=names + (f" and {len(labels) - 8} more" if len(labels) > 8 else ""),
        )


class Edge(NamedTuple):
    """The rows, or the columns, that belong to the grid."""

    #: One whose label gives several positions is repeated.
    lines: list[int]
    scale: Scale
    #: The label of each line, if they have labels.
    cells: list[Cell]


def ordered_share(cells: list[Cell]) -> float:
    """Return the share of the steps between labels that go in the commoner direction: 1 if the labels are in order."""
    values = np.array([value for cell in cells if (value := position(cell)) is not None])
    if len(values) < 2:
        return 0.0
    return float(max(np.mean(values[1:] > values[:-1]), np.mean(values[1:] < values[:-1])))


def read_edge(cells: dict[int, Cell], name: Heading, findings: Findings) -> Edge:
    """Return the rows or columns whose labels give a position. `cells` holds each one's label, by its index."""
    found = {line: value for line, cell in cells.items() if (value := position(cell)) is not None}
    named = {line: heading(cells[line].text) for line in found}
    if len(found) >= 2:
        # Beside `WL 1`, `WL 2`, the label `Buttock 1` belongs to something else.
        usual = max(Counter(label.words for label in named.values()).items(), key=_rank)[0]
        common = next(label for label in named.values() if label.words == usual)
        found = {line: value for line, value in found.items() if _is_same_kind(named[line], common, cells[line])}
    if len(found) < 2:
        raise InputError("The table has fewer than two stations or waterlines. Check that the file is complete.")
    if all(_HYPHENATED.match(cells[line].text) for line in found):  # WL-0, WL-1: hyphens, not minus signs.
        found = {line: abs(value) for line, value in found.items()}
    unit = common.unit or next((named[line].unit for line in found if named[line].unit), None)
    if unit:  # As in 500 mm, 1 m.
        found = {line: value * (METRES[named[line].unit or unit] / METRES[unit]) for line, value in found.items()}
    found |= _placed_between(cells, found, findings)
    found |= _perpendiculars(cells, found, findings)
    shared = _shared_lines(cells, found, findings)
    placed = [(line, value) for line in sorted(found | shared) for value in shared.get(line) or [found[line]]]
    lines = [line for line, _ in placed]
    suffix = common.words if common.words in ("t", "l") else None
    merged = Heading(
        common.quantity,
        common.line or (name.line and not common.quantity),
        unit or name.unit,
        common.ratio or name.ratio or suffix,
        f"{common.words} {name.words}".strip(),
    )
    return Edge(lines, Scale(np.array([value for _, value in placed]), merged), [cells[line] for line in lines])


def _rank(item: tuple[str, int]) -> tuple[bool, int]:
    words, count = item
    return count > 1 and (not words or heading(words).quantity is not None), count


def _is_same_kind(label: Heading, common: Heading, cell: Cell) -> bool:
    """Tell whether a label names the same kind of line as the `common` label of its edge does."""
    if (
        cell.value is not None
        or label.words in ("", common.words, label.unit)
        or label.has("[dl]wl|b ?l|base|baseline|mid|midships?")
        or ship_end(cell.text)
    ):
        return True
    return label.quantity == common.quantity is not None and label.line == common.line


def _shared_lines(cells: dict[int, Cell], found: dict[int, float], findings: Findings) -> dict[int, list[float]]:
    """Return the positions of each line that stands for several, as in a parallel middle body.

    They must lie in order between the neighbouring lines. A range is filled in at the step from its neighbour.
    """
    shared = {}
    for line, cell in cells.items():
        several = _SEVERAL.fullmatch(cell.text[:200].lower())
        if not several or not {line - 1, line + 1} <= found.keys():
            continue
        before, after = found[line - 1], found[line + 1]
        values = [float(number) for number in re.findall(_AMOUNT, several[2])]
        values = values[::-1] if (values[-1] - values[0]) * (after - before) < 0 else values
        steps = np.diff([before, *values, after]) * np.sign(after - before)
        if steps.min() <= 0:
            continue
        if line not in found:
            if len(values) == 2 and re.search(_RANGE, several[2]):
                count = round(min(max(steps[1] / steps[0], 1), _MOST_SHARED))
                values = np.linspace(values[0], values[1], count + 1).tolist()
            shared[line] = values
            findings.note(
                "shared-line",
                "{place}: {label!r} stands for {count} lines with the same offsets.",
                place=cell.place,
                label=cell.text[:40],
                count=len(values),
            )
        elif (steps == 1).all() and sum(value % 1 != 0 for value in found.values()) == 1:
            findings.warn(
                "label-may-be-several",
                "{place}: {label!r} was read as {position:g}. If it stands for several lines, write {mended!r}.",
                place=cell.place,
                label=cell.text[:40],
                position=found[line],
                mended=f"{values[0]:g} to {values[-1]:g}",
            )
    return shared


def _placed_between(cells: dict[int, Cell], found: dict[int, float], findings: Findings) -> dict[int, float]:
    """Place each line that is labelled only DWL or Midships, if it fills the one gap in an evenly spaced series."""
    placed = {}
    for line, cell in cells.items():
        if line in found or not {line - 1, line + 1} <= found.keys():
            continue
        step = (found[line + 1] - found[line - 1]) / 2
        beside = [found[at + 1] - found[at] for at in (line - 2, line + 1) if {at, at + 1} <= found.keys()]
        if heading(cell.text).has("[dl] ?w ?l|design|a?mid(?:ships?)?") and np.isclose(beside, step, 1e-3, 0).any():
            placed[line] = found[line - 1] + step
            findings.warn(
                "line-placed-between",
                "{place}: {label} was placed at {position:g}, in step with its neighbours. "
                "Write its position there to be sure.",
                place=cell.place,
                label=cell.text[:40],
                position=placed[line],
            )
    return placed


def _perpendiculars(cells: dict[int, Cell], found: dict[int, float], findings: Findings) -> dict[int, float]:
    """Place each line that is labelled only AP or FP, one step beyond its two nearest neighbours."""
    placed = {}
    for line, cell in cells.items():
        if line in found or not re.fullmatch(r"[af] ?p", heading(cell.text).words):
            continue
        for side in (1, -1):
            if line + side in found and line + 2 * side in found:
                placed[line] = 2 * found[line + side] - found[line + 2 * side]
                numbered = placed[line] % 1 == 0 and abs(placed[line] - found[line + side]) <= 1
                (findings.note if numbered else findings.warn)(
                    "perpendicular-placed",
                    "{place}: {label} was placed at {position:g}, one step from its neighbour.",
                    place=cell.place,
                    label=cell.text,
                    position=placed[line],
                )
                break
        else:
            raise InputError(f"{cell.place}: cannot tell where {cell.text} lies. Write its number there.")
    return placed


def check_order(edge: Edge, quantity: str) -> None:
    """Refuse labels that neither ascend nor descend."""
    if (values := edge.scale.values) is None:
        return
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    for index in np.flatnonzero(~(rises if rises.sum() >= falls.sum() else falls)) + 1:
        raise InputError(
            f"{edge.cells[index].place}: {quantity} {values[index]:g} follows {values[index - 1]:g}. "
            f"Put the {quantity}s in order, with none repeated."
        )


def labelled_bow(values: Floats, texts: list[str]) -> Bow | None:
    """The end at which the bow lies, if the stations' labels name either end."""
    middle = np.median(values)
    ends = {
        (end == "bow") == (value > middle) for value, text in zip(values, texts, strict=True) if (end := ship_end(text))
    }
    if len(ends) != 1:
        return None
    return "+x" if ends.pop() else "-x"
