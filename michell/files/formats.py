"""Which reader opens which file: one table, with a row for each format."""

import dataclasses
import pkgutil
import re
from pathlib import Path

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.contents import Contents
from michell.files.offsets.options import ReadOptions, marked
from michell.files.text.disk import read_opening

_GRID = ("stations", "waterlines")
_SIZING = ("length", "beam", "design_draft", "station_spacing", "waterline_spacing", *_GRID)
_SURFACE = ("length", "half", *_GRID)
_PANELS = (*_SURFACE, "encoding")
_TEXT = ("fair", "encoding", *_GRID)
#: The options that only some formats take.
_SPECIAL = (*_SIZING, "fair", "encoding", "sheet", "layers", "half")
_TABLE = tuple(name for name in _SPECIAL if name not in ("layers", "half"))
_SECTIONS = tuple(name for name in _TABLE if name != "waterline_spacing")
_MICHLET = tuple(name for name in _TABLE if name not in _GRID)
# "2" and the flag of symmetry, then nodes 1 and 2 with three coordinates each.
_NEMOH = (
    r"(?m)^[ \t]*2[ \t,;]+[01](?![.\d]|[ \t,;]+[-+.\d]).*"
    + "".join(rf"\n\s*{node}(?:[ \t,;]+[-+]?[.\d][-+.\dde]*+(?:,\d[-+\dde]*+)?){{3}}[ \t,;]*" for node in (1, 2))
    + "$"
)
# The counts of nodes and of panels, each on a line of its own.
_NEMOH_INPUT = r"\A\s*\d+[ \t]*\n\s*\d+[ \t]*\n"
# A count of sections, and T or F.
_PDSTRIP = r'\A(?:#.*\n|[\s"])*\d+[\s,;"]+\.?(?:t|f|true|false)\b'
# A point that is marked as a knuckle, or a heading with an indented point or a count of segments below it.
_FREESHIP = (
    r'(?m)^[ \t"]*(?:-?\d+(?:[.,]\d+)?[ \t,;"]+){3}knuckle\W*$'
    r"|\A[^\d\n]+\d+[.,]\d{3}\n(?: {7}(?: +-?\d+[.,]\d{4,5}){3}$|\d+ segments)"
)
# Two counts and five switches, each on a line of its own.
_DELFTSHIP = r"\A\s*(?:\d+\b.*\n\s*){2}(?:[01](?:[^\S\n]|[,;])*(?://.*)?\n\s*){5}"


@dataclasses.dataclass(frozen=True)
class Format:
    """A kind of file, and how it is read."""

    name: str
    #: In lower case, with blanks between them. A format with none is tried on any file.
    suffixes: str
    #: "module:function" under `michell.files`, imported on demand to keep `import michell` quick. It takes the path
    #: and the options. One under `surfaces` returns a `Surface`, and any other `Contents`. None passes the file on.
    reader: str
    #: Which of the special options apply.
    takes: tuple[str, ...]
    #: Where a suffix is shared: a pattern that the file's first lines must hold, in any letter case.
    opening: str | None = None


#: The first row that fits a file reads it.
FORMATS = (
    Format("STL", ".stl", "surfaces.readers.meshes:read_stl", _SURFACE),
    Format("OBJ", ".obj", "surfaces.readers.meshes:read_obj", _SURFACE),
    Format("PLY", ".ply", "surfaces.readers.meshes:read_ply", _SURFACE),
    Format("IGES", ".iges .igs", "surfaces.readers.cad:read_iges", _SURFACE),
    Format("STEP", ".step .stp", "surfaces.readers.cad:read_step", _SURFACE),
    Format("Rhino", ".3dm .3dmbak", "surfaces.readers.rhino:read_rhino", (*_SURFACE, "layers")),
    Format("glTF", ".gltf .glb", "surfaces.readers.gltf:read_gltf", _SURFACE),
    Format("3MF", ".3mf", "surfaces.readers.xml_scenes:read_3mf", _SURFACE),
    Format("Collada", ".dae", "surfaces.readers.xml_scenes:read_collada", _SURFACE),
    Format("WAMIT", ".gdf", "surfaces.readers.panels:read_wamit", _PANELS),
    Format("HydroStar", ".hst", "surfaces.readers.panels:read_hydrostar", _PANELS),
    Format("Nemoh", ".mar", "surfaces.readers.panels:read_nemoh", _PANELS),
    Format("GHS", ".gf " + " ".join(f".gf{digit}" for digit in range(10)), "programs:read_ghs", _TEXT),
    Format("Michlet", ".mlt", "programs:read_michlet", _MICHLET),
    Format("Michlet", ".csv .txt", "programs:read_michlet_table", _MICHLET),
    Format("Workbook", ".xls .xlsx .xlsm .xlsb .ods", "tables:read_table", _TABLE),
    Format("Nemoh", "", "surfaces.readers.panels:read_nemoh", _PANELS, _NEMOH),
    Format("Nemoh", "", "surfaces.readers.panels:read_nemoh_input", _PANELS, _NEMOH_INPUT),
    Format("PDStrip", "", "programs:read_pdstrip", _TEXT, _PDSTRIP),
    Format("FreeShip", "", "programs:read_freeship", _TEXT, _FREESHIP),
    Format("DELFTship", "", "programs:read_delftship", _TEXT, _DELFTSHIP),
    Format("Sections", "", "sections:read_sections", _SECTIONS),
    Format("Table", "", "tables:read_table", _TABLE),
)

_AS_CAD = "Export the hull from that program as STEP, IGES or STL."
_AS_MESH = "Export the hull from that program as STL or OBJ."
#: Formats that people have and that no row reads: what each is, and the way from it to one that is read.
UNREAD = {
    ".fbm .ftm .fef": ("a FreeShip or DELFTship model", "Export the hull from that program as IGES, STL or offsets."),
    ".msd": ("a Maxsurf design", "Export the hull from Maxsurf as IGES or 3DM."),
    ".ms2": ("a MultiSurf model", "Export the hull from MultiSurf as IGES."),
    ".hul": ("a Carlson Hulls or Hullform model", "Export its table of offsets from that program."),
    ".dxf .dwg": ("an AutoCAD drawing", "Export its surfaces as IGES or STL, or its lines as a table of offsets."),
    ".fcstd": ("a FreeCAD document", _AS_CAD),
    ".sldprt .sldasm": ("a SolidWorks model", _AS_CAD),
    ".f3d .f3z": ("a Fusion archive", _AS_CAD),
    ".ipt .iam": ("an Inventor model", _AS_CAD),
    ".catpart .catproduct": ("a CATIA model", _AS_CAD),
    ".prt": ("an NX or Creo part", _AS_CAD),
    ".x_t .x_b": ("a Parasolid model", "Export the hull from your CAD program as STEP."),
    ".sat .sab": ("an ACIS model", "Export the hull from your CAD program as STEP."),
    ".gh .ghx": ("a Grasshopper definition", "Bake the hull in Rhino, and save it as 3DM."),
    ".skp": ("a SketchUp model", "Export the hull from SketchUp as STL or Collada."),
    ".blend": ("a Blender file", _AS_MESH),
    ".max .3ds": ("a 3ds Max model", _AS_MESH),
    ".fbx .usd .usdz .wrl .x3d": ("a scene for rendering", "Open it in Blender, and export the hull as STL."),
    ".vtk .vtp .vtu": ("a VTK mesh", "Save its surface from ParaView as STL."),
    ".numbers": ("a Numbers spreadsheet", "Export it from Numbers as xlsx or CSV."),
    ".pdf .doc .docx .odt": ("a document", "Copy its table of offsets into a spreadsheet, and save that."),
    ".png .jpg .jpeg .tif .tiff .bmp .gif .svg": ("a picture", "Measure a table of offsets from it."),
    ".zip .7z .rar .tar .tgz .bz2 .xz .zae .stpz": ("an archive", "Unpack it, and give the hull's own file."),
}


def companion_files(path: Path) -> list[Path]:
    """Return the other files that reading this one may open: a glTF file's buffers, or a Michlet input's tables."""
    if _suffix(path) in (".gltf", ".glb") and path.is_file():
        from michell.files.surfaces.readers.gltf import buffer_files

        return buffer_files(path)
    if _suffix(path) == ".mlt":
        from michell.files.programs.michlet import user_tables

        return user_tables(path)
    return []


def parse(path: Path, options: ReadOptions) -> Contents:
    """Return what a file holds, in its own axes."""
    for suffixes, (name, mend) in UNREAD.items():
        if _suffix(path) in suffixes.split():
            raise InputError(f"This is {name}, which is not read. {mend}")
    for row in FORMATS:
        if _fits(row, path) and (contents := _read(row, path, options)):
            for name in _unused(options, row, contents):
                contents.findings.warn(
                    "unused-option",
                    "{option} does not apply to this kind of file, and was ignored.",
                    option=marked(name),
                )
            return contents
    raise AssertionError("The last row reads any file.")


def _unused(options: ReadOptions, row: Format, contents: Contents) -> list[str]:
    """Return the names of the given options that this format, or this file, has no use for."""
    names = set(_SPECIAL) - set(row.takes)
    if contents.is_sized:
        names.update(_SIZING, () if options.get("units") == "m" else ["units"])
    return [name for name in options if name in names]


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _fits(row: Format, path: Path) -> bool:
    if row.suffixes and _suffix(path) not in row.suffixes.split():
        return False
    return not row.opening or bool(re.search(row.opening, read_opening(path), re.IGNORECASE))


def _read(row: Format, path: Path, options: ReadOptions) -> Contents | None:
    reader = pkgutil.resolve_name(f"michell.files.{row.reader}")
    if row.reader.startswith("surfaces"):
        from michell.files.surfaces.contents import surface_contents

        surface = reader(path, options)
        return None if surface is None else surface_contents(surface, options, row.name)
    if options.get("bow") not in (None, "+x", "-x") or options.get("up") not in (None, "+z"):
        raise InputError(
            Finding(
                "table-cannot-turn",
                "Only meshes and CAD files can be turned. Leave out `up`, and give `bow` as '+x' or '-x'.",
            )
        )
    contents: Contents | None = reader(path, options)
    return contents
