"""The public readers: a path in, a hull or vessel afloat out."""

import dataclasses
import os
from pathlib import Path
from typing import Unpack

import numpy as np

from michell.base.errors import InputError, issue_warnings, warns
from michell.base.findings import Finding
from michell.base.water import Water
from michell.files.formats import parse
from michell.files.offsets.believable import check_plausibility
from michell.files.offsets.floating import float_bodies
from michell.files.offsets.heading import must_turn, turned_round
from michell.files.offsets.options import HULL_KEYWORDS, ReadOptions, checked_options
from michell.files.offsets.parts import ended_at, without_cut_faces
from michell.files.offsets.placement import Placement
from michell.geometry.hull import Hull, wet_part
from michell.geometry.immersed import stern_note, stern_warnings
from michell.geometry.vessel import Vessel, middle_y


@dataclasses.dataclass(frozen=True)
class HullFile:
    """All that a file holds, and how it was understood.

    Attributes
    ----------
    vessel
        Its bodies, afloat.
    water, speeds
        The water, or None, and the speeds in m/s. Only another program's input has these.
    notes
        What was assumed: layout, units, axes, half or whole, which end is the bow.
    warnings
        What is doubtful, and each setting of the file that is not honoured.
    """

    vessel: Vessel
    water: Water | None
    speeds: tuple[float, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    _placement: Placement = dataclasses.field(default_factory=Placement, repr=False, compare=False)
    _path: Path | None = dataclasses.field(default=None, repr=False, compare=False)


def placement_of(file: HullFile) -> Placement:
    """Return the way back from a file's vessel to the file's own origin, axes and units."""
    return file._placement


def read_hull(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Hull:
    """Read one hull from a table, a mesh, a CAD file or another program's file, and float it.

    Give one of `draft`, `waterline`, `volume` and `mass`, unless the file says where the hull floats. Any other
    option that the file needs is asked for by name. `read_file` tells what was assumed.

    Parameters
    ----------
    draft
        Height of the water above the keel, m. The keel is the lowest point of the middle third of the
        length, so a sonar dome does not count. Where z = 0 is within one step of that point, it is the keel.
    waterline
        Height of the water on the file's own z axis, m.
    volume
        Displaced volume, m³.
    mass, density
        Displacement, kg, and the density of the water that bears it, kg/m³: by default that of `Water()`.
    units
        "m", "cm", "mm", "ft" or "in", for the file's numbers. The options themselves are always in metres.
    length, beam, design_draft
        The scale of a non-dimensional file, m. `draft` stands in for a missing `design_draft`.
    station_spacing, waterline_spacing
        The step between numbered or unlabelled stations and waterlines, m.
    stations, waterlines
        Their positions, for a table that has none. For a surface, their positions or their count.
    bow, up
        Which way the bow and the deck lie in the file's axes, such as "-x" and "+y".
    half
        Whether a surface with one flat side is half a hull, or a whole one that is not symmetric.
    fair
        Whether to refine a table by shape-preserving curves. By default, coarse tables are.
    encoding, sheet, layers
        The text's encoding, a workbook's sheet, and the names of the Rhino layers that hold the hull.
    y, kind, transom, transom_x, slender, name
        As for `Hull`. Each overrides the file's setting, if it has one. `transom_x` counts once the bow is forward.

    Raises
    ------
    InputError
        If the file cannot be read, needs another option, cannot float as asked, or holds several bodies.
    """
    file = _read(path, options, divide=False)
    if len(file.vessel.hulls) > 1:
        raise InputError(f"{path}: The file holds {len(file.vessel.hulls)} bodies. Open it with read_vessel.")
    issue_warnings(file.warnings)
    return file.vessel.hulls[0]


def read_vessel(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Vessel:
    """Read a file of one body or several, with the options of `read_hull`.

    `draft` counts from the lowest keel, `volume` or `mass` is that of all bodies, and `y` places their middle.
    Unless `kind` is given, each side of a SWATH's surface becomes a pontoon and its struts.
    """
    file = _read(path, options, divide=True)
    issue_warnings(file.warnings)
    return file.vessel


@warns
def read_file(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> HullFile:
    """Read a file as `read_vessel` does, and also return its water, its speeds and what was assumed."""
    return _read(path, options, divide=True)


def _read(path: str | os.PathLike[str], options: ReadOptions, *, divide: bool) -> HullFile:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"path is {path!r:.60}, but must be the name of a file.")
    options = checked_options(options)
    try:
        contents = parse(Path(path), options)
        overrides = {keyword: value for keyword, value in options.items() if keyword in HULL_KEYWORDS}
        if "transom_x" in options or options.get("transom") == "none":
            overrides["transom_x"] = None  # The file's own no longer counts, and the user's waits for the heading.
        bodies = [dataclasses.replace(body, keywords=body.keywords | overrides) for body in contents.bodies]
        findings = contents.findings
        floated = float_bodies(bodies, options, divide=divide)
        turn = must_turn(floated.wholes, bodies[0].bow, options.get("bow"), findings)
        findings.notes += floated.notes
        hulls = [hull for parts in floated.parts for hull in _finished(parts, turn, options.get("transom_x"))]
        placement = contents.placement.undoing(np.diag([-1, -1, 1]) if turn else None, (0.0, 0.0, -floated.level))
        if (y := options.get("y")) is not None:
            middle = middle_y(hulls)
            hulls = [dataclasses.replace(hull, y=y + (hull.y - middle)) for hull in hulls]
            placement = placement.undoing(shift=(0.0, y - middle, 0.0))
        sterns = [wet_part(hull) for hull in hulls]
        notes = (*findings.notes, *dict.fromkeys(map(stern_note, sterns)))
        check_plausibility(bodies, hulls, turn, options, findings)
        warnings = (
            *findings.warnings,
            *dict.fromkeys(doubt for body in sterns for doubt in stern_warnings(body)),
        )
        vessel = Vessel(hulls)
    except InputError as error:
        raise InputError(f"{path}: " + error.finding) from error.__cause__
    return HullFile(vessel, contents.water, contents.speeds, notes, warnings, placement, Path(path).absolute())


def _finished(parts: list[Hull], turn: bool, transom_x: float | None) -> list[Hull]:
    """Return one body's parts with the bow forward, any struts from aft, and their transoms settled."""
    if turn:
        parts = [turned_round(part) for part in (parts[0], *parts[:0:-1])]
    if len(parts) > 1:
        parts = [without_cut_faces(part) for part in parts]
    return parts if transom_x is None else ended_at(transom_x, parts)
