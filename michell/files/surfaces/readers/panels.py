"""The panel meshes of seakeeping programs: WAMIT, Nemoh and HydroStar. All have z up, and the water at z = 0."""

import math
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_BODIES, MAX_PANEL_FILE_BYTES, MAX_PANEL_FILE_WORDS
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.surfaces.readers.patches import quartered
from michell.files.surfaces.surface import Surface
from michell.files.text.disk import decode, read_bytes
from michell.files.text.lines import Cursor, Line, split_lines, to_number

_GRAVITY = 9.81
_WORD = re.compile(r"""[^\s,;|"']+|\r\n|[^\S \t]""")
# HydroStar's keywords for a body's panels under and above the water, and for moving them.
_HULL_RANGES = ("NUMPANEL", "NUMFHULL", "NUMFPONT")
_MOVES = ("TRANS", "ROTA", "NODE0")

_Point = tuple[float, ...]


def read_wamit(path: Path, options: ReadOptions) -> Surface:
    """Read a geometric data file of flat panels (WAMIT user manual, chapter 6)."""
    cursor = Cursor([line for line in _lines(path, options) if line.number > 1])  # The title may be blank.
    while (line := cursor.peek()) and not line.values:
        cursor.take("the title")
    # ULEN only makes WAMIT's results non-dimensional. GRAV is in the unit of the coordinates, and so tells it.
    _, gravity = cursor.numbers(2, "ULEN and GRAV")
    unit = next((metres for metres in METRES.values() if math.isclose(gravity * metres, _GRAVITY, rel_tol=0.03)), None)
    flags = cursor.take("ISX and ISY")
    mirrors = [axis for axis in (0, 1) if flags.whole("ISX and ISY, each", 0, 1, axis)]
    line = cursor.take("the number of panels")
    count = line.whole("the number of panels", 1, MAX_PANEL_FILE_WORDS // 12)
    if any(line.values[1:2]):
        raise InputError(
            f"The file has higher-order patches (IGDEF is {line.values[1]:g}). Use the low-order file that WAMIT "
            "writes from it with ILOWGDF, or export the hull as IGES."
        )
    panels = []
    for number in range(1, count + 1):
        values: _Point = ()
        while len(values) < 12:
            line = cursor.take(f"the end of panel {number:,} of {count:,}")
            values += line.values
            if len(values) > 12 or (len(values) < 12 and not line.is_numeric):
                raise line.fault(f"among the 12 coordinates of panel {number:,}")
        panels.append(values)
    if (line := cursor.peek()) and line.values:
        raise InputError(f"The file announces {count:,} panels, but goes on at line {line.number}. Correct the number.")
    return _surface([(panels, mirrors)], unit)


def read_nemoh(path: Path, options: ReadOptions) -> Surface:
    """Read a mesh: a flag of symmetry, numbered nodes, and panels. A line of zeros ends each list."""
    cursor = Cursor(_lines(path, options))
    while (line := cursor.peek()) and not line.values:
        cursor.take("the title")
    symmetric = cursor.take("the first line").whole("2 and the flag of symmetry", 0, 1, 1)
    nodes: dict[float, _Point] = {}
    while (line := cursor.take("the line of zeros after the nodes")).values[:1] != (0,):
        # Nemoh counts the nodes as they come, whatever their numbers.
        nodes[len(nodes) + 1] = _exactly(line, (4,), "a node's number, x, y and z")[1:]
    panels = []
    while (line := cursor.take("the line of zeros after the panels")).values[:1] != (0,):
        panels.append(_corners(line, _exactly(line, (4,), "a panel's four nodes"), nodes))
    if (line := cursor.peek()) and line.values:
        raise InputError(f"The mesh has ended, but the file goes on at line {line.number}. Keep one mesh in a file.")
    return _surface([(panels, [1] if symmetric else [])], None)


def read_nemoh_input(path: Path, options: ReadOptions) -> Surface | None:
    """Read what Nemoh's mesher takes: two counts, nodes and panels. Return None for sections, which may begin alike."""
    lines = _lines(path, options)
    counts = [int(line.values[0]) for line in lines[:2] if line.values]
    if len(counts) < 2 or sum(counts) != len(lines) - 2:
        return None
    points, panels = lines[2 : 2 + counts[0]], lines[2 + counts[0] :]
    if any(len(line.values) != 3 for line in points) or any(len(line.values) != 4 for line in panels):
        return None
    nodes: dict[float, _Point] = {number: line.values for number, line in enumerate(points, 1)}
    return _surface([([_corners(line, line.values, nodes) for line in panels], [])], None)


def read_hydrostar(path: Path, options: ReadOptions) -> Surface:
    """Read the hulls of an input mesh, without its tanks and its panels on the free surface."""
    cursor = Cursor(_lines(path, options))
    nodes: dict[float, _Point] = {}
    panels: list[tuple[float, _Point]] = []
    ranges: list[_Point] = []
    symmetries: dict[float | None, int] = {}
    level = 0.0
    while cursor.peek():
        line = cursor.take("a keyword")
        keyword = line.fields[0].upper().removesuffix(":")
        values = tuple(value for value in map(to_number, line.fields[1:]) if value is not None)
        if keyword.startswith("COORDINATE"):
            rows = _block(cursor, "ENDCOORDINATES")
            numbered = bool(rows) and len(rows[0].values) != 3
            for row in rows:
                node = _exactly(row, (4,) if numbered else (3,), "a node's coordinates, as the first node's are")
                nodes[node[0] if numbered else len(nodes) + 1] = node[-3:]
        elif keyword in ("PANEL", "PANELS"):
            for row in _block(cursor, "ENDPANEL"):
                numbered = line.fields[-1] == "1" or len(row.values) == 5
                numbers = _exactly(row, (3 + numbered, 4 + numbered), "a panel's three or four nodes")
                panels.append((numbers[0] if numbered else len(panels) + 1, _corners(row, numbers[numbered:], nodes)))
        elif keyword in ("SYMMETRY", "SYMMETRY_BODY"):
            if len(values) not in (1, 2) or values[-1] not in (0, 1, 2):
                raise line.fault("a symmetry of 0, 1 or 2")
            symmetries[values[0] if len(values) == 2 else None] = int(values[-1])
        elif keyword in _HULL_RANGES:
            if len(values) < 3 or len(ranges) > MAX_BODIES:
                raise line.fault(f"the number of a body, of {MAX_BODIES} at most, and of its first and last panel")
            ranges.append(values[:3])
        elif keyword.removesuffix("_BODY") in _MOVES and any(values[keyword.endswith("_BODY") :]):
            raise InputError(
                f"Line {line.number} has {keyword}, which is not read. Apply it to the nodes, and remove it."
            )
        elif keyword == "ZFSURFACE" and values:
            level = values[-1]
        elif keyword == "ENDFILE":
            break
        elif line.is_numeric and nodes:
            raise InputError(f"Line {line.number} has numbers outside COORDINATES and PANEL. Move or remove it.")
    if not panels:
        raise InputError(
            "The file has no COORDINATES and PANEL, so it is no HydroStar mesh. "
            "If it is WAMIT's table of hydrostatics, give the .gdf file."
        )
    if (announced := max((last for _, _, last in ranges), default=0)) > max(number for number, _ in panels):
        raise InputError(f"The file announces {announced:,.0f} panels, but has {len(panels):,}. Export it again.")
    if level and not options.keys() & {"draft", "waterline", "volume"}:
        raise InputError(
            Finding(
                "waterline-needed",
                "The file puts the water at z = {level:g} (ZFSURFACE). Give that as `waterline`.",
                level=level,
            )
        )
    bodies = [
        (
            [corners for number, corners in panels if first <= number <= last],
            (1, 0)[: symmetries.get(body, symmetries.get(None, 0))],
        )
        for body, first, last in dict.fromkeys(ranges) or [(1, -math.inf, math.inf)]
    ]
    left = len(panels) - sum(len(body) for body, _ in bodies)
    note = Finding(
        "panels-left-out", "{count:,} panels that NUMPANEL does not give to a hull were left out.", count=left
    )
    return _surface(bodies, None, (note,) if left > 0 else (), afloat=not level)


def _lines(path: Path, options: ReadOptions) -> list[Line]:
    text = decode(read_bytes(path, MAX_PANEL_FILE_BYTES), options.get("encoding"))
    if not text.strip():
        raise InputError("The file is empty. Export the hull again.")
    if any(islice(_WORD.finditer(text), MAX_PANEL_FILE_WORDS, None)):
        raise InputError(f"The file is over the limit of {MAX_PANEL_FILE_WORDS:,} numbers and lines. Use fewer panels.")
    return [line for line in split_lines(text) if not line.fields[0].startswith(("#", "!"))]


def _block(cursor: Cursor, end: str) -> list[Line]:
    rows = []
    while not (row := cursor.take(end)).fields[0].upper().startswith("END"):
        rows.append(row)
    return rows


def _exactly(line: Line, counts: tuple[int, ...], meaning: str) -> _Point:
    if len(line.values) not in counts or (len(line.values) < max(counts) and not line.is_numeric):
        raise line.fault(meaning)
    return line.values


def _corners(line: Line, numbers: _Point, nodes: dict[float, _Point]) -> _Point:
    """Return a panel's 12 coordinates. A triangle repeats a corner."""
    if not all(number in nodes for number in numbers):
        raise line.fault("a panel of nodes that are listed above it")
    return tuple(value for number in (*numbers, numbers[0])[:4] for value in nodes[number])


def _surface(
    bodies: Sequence[tuple[list[_Point], Sequence[int]]],
    unit: float | None,
    notes: tuple[Finding, ...] = (),
    *,
    afloat: bool = True,
) -> Surface:
    """Join bodies, each given by its panels and the axes along which it is mirrored."""
    parts = []
    for panels, mirrors in bodies:
        corners = np.reshape(panels, (-1, 4, 3))
        for axis in mirrors:
            corners = np.concatenate([corners, corners * np.where(np.arange(3) == axis, -1, 1)])
        parts.append(quartered(corners))
    triangles = np.concatenate(parts)
    if planes := sorted({f"{'xy'[axis]} = 0" for _, mirrors in bodies for axis in mirrors}):
        notes = (
            *notes,
            Finding("mirrored-as-stated", "Mirrored about {planes}, as the file states.", planes=" and ".join(planes)),
        )
    # A mesh with nothing below z = 0 is in the body's own axes, and another file places it.
    return Surface(triangles, unit, up="+z", afloat=afloat and bool((triangles[..., 2] < 0).any()), notes=notes)
