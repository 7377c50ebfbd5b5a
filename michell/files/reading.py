"""The public readers, which open a hull file and return its hull or vessel afloat."""

import dataclasses
import os
from pathlib import Path
from typing import Unpack

import numpy as np

from michell.base.errors import InputError, issue_warnings, warns
from michell.base.findings import Finding
from michell.base.water import Water
from michell.files.formats import parse
from michell.files.offsets.contents import Findings, Placement
from michell.files.offsets.ends import ended_at, must_turn, turned_round, without_cut_faces
from michell.files.offsets.floating import float_bodies
from michell.files.offsets.options import HULL_KEYWORDS, ReadOptions, checked_options
from michell.files.offsets.plausibility import check_plausibility
from michell.geometry.hull import Hull, wet_part
from michell.geometry.immersed import stern_note, stern_warnings
from michell.geometry.vessel import Vessel, middle_y


@dataclasses.dataclass(frozen=True)
class HullFile:
    """All that a hull file holds, and how it was understood. `read_file` returns it.

    Attributes
    ----------
    vessel
        The file's bodies, afloat, in m.
    water
        The water that the file states, or None. Only a Michlet input file states it.
    speeds
        The speeds that the file states, m/s. Only a Michlet input file has any.
    notes
        What was assumed, each as a `Finding`: the layout, the units, the axes, half or whole, which end is the bow.
    warnings
        What may have been misread, and each setting of the file that is not honoured, each as a `Finding`.
    """

    vessel: Vessel
    water: Water | None
    speeds: tuple[float, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    _placement: Placement = dataclasses.field(default_factory=Placement, repr=False, compare=False)
    _path: Path | None = dataclasses.field(default=None, repr=False, compare=False)


def placement_of(file: HullFile) -> Placement:
    """Return the transformation from the vessel's coordinates back to the file's own origin, axes and units."""
    return file._placement


def read_hull(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Hull:
    """Read one hull from a table, a mesh, a CAD file or another program's file, and float it.

    Give one of `draft`, `waterline`, `volume` and `mass`, unless the file says where the hull floats. Any other
    option that the file needs is asked for by name. `read_file` tells what was assumed.

    Parameters
    ----------
    path
        The file. Its format is told by its suffix and its content. It may be gzipped.
    **options
        Any of the keywords below.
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
        The scale of a non-dimensional file, m. Without `design_draft`, `draft` is used in its place.
    station_spacing, waterline_spacing
        The step between numbered or unlabelled stations and waterlines, m.
    stations, waterlines
        Their positions, m, for a table that has none. For a surface, their positions or how many to cut.
    bow, up
        Which way the bow and the deck lie in the file's axes, such as "-x" and "+y".
    half
        Whether a surface with one flat side is half a hull, or a whole one that is not symmetric.
    fair
        Whether to refine a table by shape-preserving curves. By default, coarse tables are.
    encoding, sheet, layers
        The text's encoding, a workbook's sheet, and the names of the Rhino layers that hold the hull.
    y
        Where to put the centreplane, m to port. This and each option below override the file's own setting.
    kind
        "hull", "strut" or "pontoon".
    transom
        "open" leaves a transom dry, "closed" closes the flow behind it, and "none" says that there is no transom.
    transom_x
        The x of the transom's face, m, after the hull has been turned bow forward. By default the shape decides.
    slender
        Whether to use slender-body theory, which puts each section's area at the depth of the centre of buoyancy.
    name
        A name for tables and plots.

    Returns
    -------
    Hull
        In metres, with the bow towards +x and the water at z = 0.

    Raises
    ------
    InputError
        If the file cannot be read, needs another option, cannot float as asked, or holds several bodies.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "barge.csv")
    ...     _ = path.write_text("x / z, 0, 1, 2\\n0, 1, 1, 1\\n5, 1, 1, 1\\n10, 1, 1, 1")
    ...     barge = read_hull(path, draft=1.5)
    >>> round(barge.hydrostatics.volume, 3)
    30.0
    """
    file = _read(path, options, divide=False)
    if len(file.vessel.hulls) > 1:
        raise InputError(f"{path}: The file holds {len(file.vessel.hulls)} bodies. Open it with read_vessel.")
    issue_warnings(file.warnings)
    return file.vessel.hulls[0]


def read_vessel(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Vessel:
    """Read a file of one body or several, such as a catamaran's mesh, and float the bodies together.

    Parameters
    ----------
    path
        The file, in any format that `read_hull` takes.
    draft
        Height of the water above the lowest keel, m.
    waterline
        Height of the water on the file's own z axis, m.
    volume, mass
        Displaced volume, m³, or displacement, kg, of all bodies together.
    y
        Where to put the middle of the bodies, m to port.
    kind
        "hull", "strut" or "pontoon", for every body. Without it, each side of a SWATH's surface is divided into a
        pontoon and its struts.
    **options
        The other options of `read_hull`, which say how to understand the file. Lengths are in m.

    Returns
    -------
    Vessel
        In metres, with the bow towards +x and the water at z = 0.

    Examples
    --------
    >>> import michell, tempfile
    >>> catamaran = michell.Vessel.catamaran(michell.shapes.wigley(20, 2, 1), spacing=6)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     michell.write_hull(catamaran, f"{folder}/catamaran.stl")
    ...     vessel = read_vessel(f"{folder}/catamaran.stl")
    >>> [round(hull.y, 2) for hull in vessel.hulls]
    [-3.0, 3.0]
    """
    file = _read(path, options, divide=True)
    issue_warnings(file.warnings)
    return file.vessel


@warns
def read_file(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> HullFile:
    """Read a file as `read_vessel` does, and also return its water, its speeds and what was assumed.

    Parameters
    ----------
    path
        The file, in any format that `read_hull` takes.
    **options
        The options of `read_vessel`. Give one of `draft` (m), `waterline` (m), `volume` (m³) and `mass` (kg), unless
        the file says where the vessel floats.

    Returns
    -------
    HullFile
        The vessel afloat, the file's water and speeds, and the notes and warnings.

    Examples
    --------
    >>> import michell, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     michell.write_hull(michell.shapes.wigley(20, 2, 1), f"{folder}/wigley.csv")
    ...     file = read_file(f"{folder}/wigley.csv")
    >>> file.notes[1].code, file.notes[1]
    ('plain-table', 'The plain layout: metres, bow last, and the water at z = 0.')
    """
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
        findings, of_bow = contents.findings, Findings()
        floated = float_bodies(bodies, options, divide=divide)
        turn = must_turn(floated.wholes, bodies[0].bow, options.get("bow"), of_bow)
        hulls = [hull for parts in floated.parts for hull in _finished(parts, turn, options.get("transom_x"))]
        placement = contents.placement.undoing(np.diag([-1, -1, 1]) if turn else None, (0.0, 0.0, -floated.level))
        if (y := options.get("y")) is not None:
            middle = middle_y(hulls)
            hulls = [dataclasses.replace(hull, y=y + (hull.y - middle)) for hull in hulls]
            placement = placement.undoing(shift=(0.0, y - middle, 0.0))
        sterns = [wet_part(hull) for hull in hulls]
        notes = (*findings.notes, *of_bow.notes, *floated.notes, *dict.fromkeys(map(stern_note, sterns)))
        check_plausibility(bodies, hulls, turn, options, findings)
        warnings = (
            *findings.warnings,
            *of_bow.warnings,
            *dict.fromkeys(warning for body in sterns for warning in stern_warnings(body)),
        )
        vessel = Vessel(hulls)
    except InputError as error:
        raise InputError(f"{path}: " + error.finding) from error.__cause__
    return HullFile(vessel, contents.water, contents.speeds, notes, warnings, placement, Path(path).absolute())


def _finished(parts: list[Hull], turn: bool, transom_x: float | None) -> list[Hull]:
    """Return one body's parts with the bow forward, any struts in order from aft, and their transoms decided."""
    if turn:
        parts = [turned_round(part) for part in (parts[0], *parts[:0:-1])]
    if len(parts) > 1:
        parts = [without_cut_faces(part) for part in parts]
    return parts if transom_x is None else ended_at(transom_x, parts)
