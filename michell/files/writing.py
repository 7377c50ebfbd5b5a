"""The public writer."""

import importlib
import os
from pathlib import Path

from michell.base.errors import InputError, issue_warnings
from michell.base.findings import Finding
from michell.files.offsets.contents import Placement
from michell.files.offsets.options import marked
from michell.files.reading import HullFile, placement_of
from michell.geometry.hull import Hull
from michell.geometry.junctions import assemblies, fused
from michell.geometry.vessel import Vessel, hulls_of

#: The suffixes of the files that hold a whole vessel as a surface.
SURFACES = {".stl": "STL", ".step": "STEP", ".stp": "STEP", ".iges": "IGES", ".igs": "IGES"}
_WRITTEN_AS_CSV = ("", ".csv", ".txt", ".dat")
_FUSED = Finding(
    "written-as-one-body",
    "A table holds one body, so the pontoon and its struts were written as one of the kind 'hull', which has another "
    "resistance. To keep their kinds, write each by itself, or write a .stl file.",
)


def write_hull(hull: Hull | Vessel, path: str | os.PathLike[str], *, like: HullFile | None = None) -> None:
    """Save a hull as plain CSV, which `read_hull` restores exactly, or by the suffix of `path` as STL, STEP or IGES.

    A surface can hold a whole vessel. STEP and IGES are fair B-splines, and need the ``cad`` extra. A table takes
    one pontoon with its struts as one body, with a `RangeWarning`. An existing file is replaced atomically.

    Parameters
    ----------
    hull
        The hull or the vessel to write.
    path
        The file. Its suffix sets the format: .csv, .txt, .dat or none for a table; .stl; .step or .stp; .iges or .igs.
    like
        What `read_file` returned. The surface then has that file's origin, axes and units, so that it lies over the
        original. Otherwise it is in metres, with the water at z = 0.

    Raises
    ------
    InputError
        If the file cannot be written, is the one that `like` was read from, or no fair surface fits the hull.

    Examples
    --------
    >>> import michell, tempfile
    >>> hull = michell.shapes.wigley(length=20, beam=2, draft=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_hull(hull, f"{folder}/wigley.csv")
    ...     restored = michell.read_hull(f"{folder}/wigley.csv")
    >>> bool((restored.half_breadths == hull.half_breadths).all())
    True
    """
    if not isinstance(hull, Hull | Vessel):
        raise InputError(f"write_hull takes a Hull and then a path, but was given a {type(hull).__name__}.")
    hulls, target = hulls_of(hull), Path(path)
    if target.suffix.lower() in SURFACES:
        write_surface(hull, target, Placement() if like is None else _placement_like(like, target))
    elif target.suffix.lower() not in _WRITTEN_AS_CSV:
        raise InputError(
            f"{path}: Hulls cannot be written as {target.suffix}. End the name in .csv or .stl, or in .step or .iges."
        )
    elif like is not None:
        raise InputError(
            Finding(
                "table-has-fixed-axes",
                "{path}: A table always has the water at z = 0. Leave out `like`, or write a .stl file.",
                path=str(path),
            )
        )
    elif len(assemblies(hulls)) > 1:
        raise InputError(
            f"{path}: A table holds one body, and the vessel has {len(hulls)}. Write each of its hulls, or a .stl file."
        )
    else:
        from michell.files.tables.plain_csv import write_table

        write_table(fused(hulls) if len(hulls) > 1 else hulls[0], target)
        if len(hulls) > 1:
            issue_warnings((_FUSED,))


def write_surface(vessel: Hull | Vessel, path: Path, placement: Placement) -> None:
    """Write a file that has one of the suffixes of `SURFACES`."""
    check_writer(path)
    if (kind := SURFACES[path.suffix.lower()]) == "STL":
        from michell.files.writers.stl import write_stl

        write_stl(hulls_of(vessel), path, placement)
    else:
        from michell.files.writers.cad import write_cad

        write_cad(hulls_of(vessel), path, placement, kind)


def check_writer(path: Path) -> None:
    """Refuse a file whose writer is not installed."""
    if (kind := SURFACES.get(path.suffix.lower())) in ("STEP", "IGES"):
        try:
            importlib.import_module("OCP")
        except ImportError as error:
            raise InputError(
                f"{path}: Writing {kind} needs a package ({error}). Install it with: pip install cadquery-ocp-novtk"
            ) from error


def _placement_like(like: HullFile, target: Path) -> Placement:
    if not isinstance(like, HullFile):
        raise InputError(marked("like") + f" is {like!r:.60}, but must be what read_file returned.")
    if like._path and os.path.exists(target) and like._path.exists() and target.samefile(like._path):  # noqa: PTH110
        raise InputError(f"{target} is the input, and would be overwritten. Give the output another name.")
    return placement_of(like)
