"""IGES and STEP files, which Open CASCADE reads, trims and divides into triangles."""

import codecs
import dataclasses
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.surfaces.readers.scenes import check_part_count
from michell.files.surfaces.surface import Surface, check_triangle_count, content_of, damaged, labelled, parsing
from michell.files.text.disk import decode

_LAST_RECORD = {"IGES": rb"S *\d+G *\d+D *\d+P *\d+ +T *\d+", "STEP": rb"END-ISO-10303-21"}
_STEP_UNITS = {"metre": "m", "meter": "m", "centimetre": "cm", "millimetre": "mm", "foot": "ft", "inch": "in"}
# How far triangles may stray from the surface: in its least and its greatest dimension, and in radians.
_SAG, _LEAST_SAG, _ANGLE = 5e-4, 1e-5, 0.3

_COLUMNS, _DATA_COLUMNS, _PARAMETER_COLUMNS = 80, 72, 64
_SPLINE_SURFACE = 128

_LOCK = threading.Lock()


def read_iges(path: Path, options: ReadOptions) -> Surface:
    """Read the visible surfaces of an IGES file."""
    return _read(path, "IGES")


def read_step(path: Path, options: ReadOptions) -> Surface:
    """Read the surfaces of a STEP file."""
    return _read(path, "STEP")


def _read(path: Path, kind: str) -> Surface:
    content = content_of(path)
    if content.startswith(codecs.BOM_UTF8) or b"\0" in content[:80]:
        try:
            content = decode(content).encode()
        except InputError:
            raise damaged(kind) from None
    if not re.search(_LAST_RECORD[kind], content[-4096:]):
        raise damaged(kind)
    # A copy, since Open CASCADE reads neither gzip nor every name that a file can have.
    with tempfile.TemporaryDirectory() as folder, parsing(kind, "cadquery-ocp-novtk"), cascade():
        copy = Path(folder, "hull")
        copy.write_bytes(mended_iges(content) if kind == "IGES" else b"\n".join(content.strip(b"\x1a").splitlines()))
        shape, shape_unit, file_unit = (_iges if kind == "IGES" else _step)(str(copy))
        triangles = _triangles(shape) * (shape_unit / file_unit)
    return dataclasses.replace(Surface(triangles, **labelled(content)), unit=file_unit)


def _load(reader: Any, name: str) -> None:
    from OCP.IFSelect import IFSelect_ReturnStatus

    if reader.ReadFile(name) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise ValueError("Open CASCADE could not parse the file")


def _iges(name: str) -> tuple[Any, float, float]:
    """Return the shape, and the metres in its unit and in the file's."""
    from OCP.IGESControl import IGESControl_Reader

    reader = IGESControl_Reader()
    reader.SetReadVisible(True)  # Hidden surfaces are construction aids.
    _load(reader, name)
    reader.TransferRoots()
    section = reader.IGESModel().GlobalSection()
    shape_unit = section.CascadeUnit() * METRES["mm"]
    return reader.OneShape(), shape_unit, section.UnitValue() * shape_unit


def _step(name: str) -> tuple[Any, float, float]:
    """Return the shape, and the metres in its unit and in the file's."""
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader()
    _load(reader, name)
    reader.SetSystemLengthUnit(1.0)
    reader.TransferRoots()
    return reader.OneShape(), METRES["mm"], _step_unit(reader)


def _step_unit(reader: Any) -> float:
    from OCP.collections import Sequence_TCollection_AsciiString as Names

    lengths = Names()
    reader.FileUnits(lengths, Names(), Names())
    name = lengths.First().ToCString().lower() if lengths.Length() else ""
    # The shape has been converted from any other unit too, and is then taken as it comes.
    return METRES[_STEP_UNITS.get(name, "mm")]


def _triangles(shape: Any) -> Floats:
    from OCP.Bnd import Bnd_Box
    from OCP.BRep import BRep_Tool
    from OCP.BRepBndLib import BRepBndLib
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.TopAbs import TopAbs_ShapeEnum
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopLoc import TopLoc_Location
    from OCP.TopoDS import TopoDS

    faces, box = [], Bnd_Box()
    explorer = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_FACE)
    while explorer.More():
        faces.append(TopoDS.Face(explorer.Current()))
        check_part_count(len(faces))
        explorer.Next()
    for face in faces:
        BRepBndLib.AddOptimal_s(face, box, False, False)
    if not faces:
        return np.empty((0, 3, 3))
    size = np.subtract(box.CornerMax().Coord(), box.CornerMin().Coord())
    BRepMesh_IncrementalMesh(shape, max(_SAG * size.min(), _LEAST_SAG * size.max()), False, _ANGLE, False)

    parts, count = [], 0
    for number, face in enumerate(faces, 1):
        location = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, location)
        if mesh is None:
            if _area(face) > (_SAG * size.max()) ** 2:
                raise InputError(f"Face {number} of {len(faces)} is faulty. Repair it, or export the hull as a mesh.")
            continue
        count += mesh.NbTriangles()
        check_triangle_count(count)
        placing = location.Transformation()
        nodes = np.array([mesh.Node(node + 1).Transformed(placing).Coord() for node in range(mesh.NbNodes())])
        corners = np.array([mesh.Triangle(index + 1).Get() for index in range(mesh.NbTriangles())])
        parts.append(nodes[corners - 1])
    return np.concatenate(parts)


def _area(face: Any) -> float:
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    return abs(float(properties.Mass()))


def mended_iges(content: bytes) -> bytes:
    """Mend IGES text where programs often break the standard, and Open CASCADE does not accept it.

    The result is ASCII records of 80 columns, in which each spline surface has its range of parameters.
    """
    lines = [line for line in content.splitlines() if line.strip()]
    if len(lines) == 1:  # Records of a fixed length need no line ends.
        lines = [lines[0][at : at + _COLUMNS] for at in range(0, len(lines[0]), _COLUMNS)]
    records = [_record(line) for line in lines]
    sections = {
        letter: [record for record in records if record[_DATA_COLUMNS : _DATA_COLUMNS + 1] == letter]
        for letter in "SGDP"
    }
    marks = re.match(r"\s*(?:1H(.))?.(?:1H(.))?", "".join(record[:_DATA_COLUMNS] for record in sections["G"]))
    comma, end = (marks[1] or ",", marks[2] or ";") if marks else ",;"
    entities = {
        owner: [record[:_PARAMETER_COLUMNS] for record in group]
        for owner, group in groupby(sections["P"], key=lambda record: record[_PARAMETER_COLUMNS:_DATA_COLUMNS])
    }
    ranged = {owner: _with_range(rows, comma, end) for owner, rows in entities.items()}
    if ranged != entities:
        records = _renumbered(sections, ranged)
    return "\n".join([*records, ""]).encode("ascii", "replace")


def _record(line: bytes) -> str:
    """Decode one record. A letter outside ASCII fills a column for each byte, unless the file was since re-encoded."""
    line = line.rstrip()
    return line.decode("ascii" if len(line) == _COLUMNS else "utf-8", "replace")


def _with_range(rows: list[str], comma: str, end: str) -> list[str]:
    """Add the range of parameters, which should end entity 128, if it is missing. It is then the knots' whole span."""
    if rows[0].partition(comma)[0].strip() != str(_SPLINE_SURFACE):
        return rows
    values = [value.strip() for value in "".join(rows).partition(end)[0].rstrip(comma + " ").split(comma)]
    if not re.fullmatch(r"([0-9]{1,9},){4}", ",".join([*values[1:5], ""])):
        return rows
    last_u, last_v, degree_u, degree_v = map(int, values[1:5])
    knots_u = 10
    knots_v = knots_u + last_u + degree_u + 2
    if len(values) != knots_v + last_v + degree_v + 2 + 4 * (last_u + 1) * (last_v + 1):
        return rows
    values += [
        values[at] for at in (knots_u + degree_u, knots_u + last_u + 1, knots_v + degree_v, knots_v + last_v + 1)
    ]
    return [*(value + comma for value in values[:-1]), values[-1] + end]


def _renumbered(sections: dict[str, list[str]], entities: dict[str, list[str]]) -> list[str]:
    """Return all records, with the directory pointing to where each entity's parameters now lie."""
    directory, parameters = list(sections["D"]), list[str]()
    for owner, rows in entities.items():
        at = int(owner) - 1 if owner.strip().isdecimal() else -1
        if not 0 <= at < len(directory) - 1:
            raise damaged("IGES")
        directory[at] = f"{directory[at][:8]}{len(parameters) + 1:8}{directory[at][16:]}"
        directory[at + 1] = f"{directory[at + 1][:24]}{len(rows):8}{directory[at + 1][32:]}"
        parameters += [
            f"{row:{_PARAMETER_COLUMNS}}{owner}P{number:7}" for number, row in enumerate(rows, len(parameters) + 1)
        ]
    counts = f"S{len(sections['S']):7}G{len(sections['G']):7}D{len(directory):7}P{len(parameters):7}"
    return [*sections["S"], *sections["G"], *directory, *parameters, f"{counts:{_DATA_COLUMNS}}T{1:7}"]


@contextmanager
def cascade() -> Iterator[None]:
    """Lock Open CASCADE's global state, which readers and writers share, and silence its messages meanwhile."""
    from OCP.Message import Message

    with _LOCK:
        messenger = Message.DefaultMessenger_s()
        printers = list(messenger.Printers())
        for printer in printers:
            messenger.RemovePrinter(printer)
        try:
            yield
        finally:
            for printer in printers:
                messenger.AddPrinter(printer)
