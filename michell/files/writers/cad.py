"""Write hulls as STEP and IGES."""

import io
import itertools
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from OCP import collections as arrays
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepLib import BRepLib
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.Geom2d import Geom2d_BSplineCurve
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideContinuity
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.TCollection import TCollection_HAsciiString
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.offsets.contents import Placement
from michell.files.offsets.options import METRES
from michell.files.surfaces.readers.cad import cascade
from michell.files.surfaces.surface import label_of
from michell.files.text.disk import write_bytes
from michell.files.writers.fitting import DEGREE, Patch
from michell.files.writers.sides import fair_sides
from michell.geometry.hull import Hull
from michell.geometry.vessel import body_label

_UNITS = {"m": "M", "cm": "CM", "mm": "MM", "ft": "FT", "in": "INCH"}
_STEP_UNIT = "write.step.unit"

_MIRROR = np.array([1.0, -1.0, 1.0])
_ZERO_TO_ONE = np.array([0.0, 1.0])
_PRECISION = 1e-6

Border: TypeAlias = tuple[Any, Any, bool]
"""An edge, its curve in the parameters of a face, and whether it runs anticlockwise there."""


def write_cad(hulls: tuple[Hull, ...], path: Path, placement: Placement, kind: str) -> None:
    """Write each hull as a solid in STEP, or as that solid's faces in IGES."""
    unit = next((_UNITS[name] for name, metres in METRES.items() if math.isclose(metres, placement.unit)), "MM")
    fitted: dict[Hull, list[Patch]] = {}  # Twins are fitted once.
    compound, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(compound)
    for index, hull in enumerate(hulls):
        # Open CASCADE works in millimetres.
        matrix = placement.undoing(shift=(0.0, -hull.y, 0.0)).matrix * (placement.unit / METRES["mm"])
        try:
            if (centred := hull.moved(y=-hull.y)) not in fitted:
                fitted[centred] = fair_sides(hull)
            for side in fitted[centred]:
                builder.Add(compound, _checked(_divided_at_creases(_solid_of(side, np.asarray(matrix)))))
        except InputError as error:
            raise InputError(
                f"{path}: Nothing was written, since no fair surface fits {body_label(hulls, index)}. "
                + error.finding
                + " Write a .stl file, which follows the offsets as they are."
            ) from None
    with cascade():
        content = (_step if kind == "STEP" else _iges)(compound, unit, label_of(placement))
    if not content:
        raise InputError(f"{path}: Open CASCADE could not put the surfaces into {kind}. Write a .stl file.")
    write_bytes(path, content)


def _divided_at_creases(solid: Any) -> Any:
    """Make each crease an edge between two faces. Many programs refuse a face with a kink, or stall in meshing it."""
    divider = ShapeUpgrade_ShapeDivideContinuity(solid)
    divider.Perform()
    # The new edges come with curves only in their faces' parameters.
    BRepLib.BuildCurves3d_s(divided := divider.Result())
    BRepLib.SameParameter_s(divided, _PRECISION, True)
    return divided


def _checked(solid: Any) -> Any:
    if not BRepCheck_Analyzer(solid).IsValid():
        raise InputError("Its faces do not make a valid solid.")
    return solid


def _step(shape: Any, unit: str, label: str) -> bytes:
    STEPControl_Writer()  # The first one brings the setting into being.
    usual, stream = Interface_Static.CVal_s(_STEP_UNIT), io.BytesIO()
    Interface_Static.SetCVal_s(_STEP_UNIT, unit)
    try:
        writer, done = STEPControl_Writer(), IFSelect_ReturnStatus.IFSelect_RetDone
        if (
            writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs) != done
            or writer.WriteStream(stream) != done
        ):
            return b""
    finally:
        Interface_Static.SetCVal_s(_STEP_UNIT, usual)
    return stream.getvalue().replace(b"HEADER;", f"HEADER;\n/* {label} */".encode(), 1)


def _iges(shape: Any, unit: str, label: str) -> bytes:
    writer, stream = IGESControl_Writer(unit), io.BytesIO()
    if not writer.AddShape(shape):
        return b""
    model = writer.Model()
    model.AddStartLine(label)
    section = model.GlobalSection()
    section.SetAuthorName(TCollection_HAsciiString(""))  # It would be the user's login.
    model.SetGlobalSection(section)
    return stream.getvalue() if writer.Write(stream) else b""


def _solid_of(side: Patch, matrix: Floats) -> Any:
    """Return the solid that has this port side, placed by a (3, 4) matrix that keeps handedness."""
    return _Solid(side, matrix).solid


class _Solid:
    """A side, its mirror image and the flats between them, joined edge to edge as a solid of Open CASCADE.

    Each edge is made once, from the poles of the faces that share it, so no gap is left to be sewn.
    """

    def __init__(self, side: Patch, matrix: Floats) -> None:
        self._side, self._matrix, self._builder = side, matrix, BRep_Builder()
        self._vertices: dict[tuple[float, ...], Any] = {}
        self._beams: dict[tuple[float, ...], Any] = {}
        self._shell = TopoDS_Shell()
        self._builder.MakeShell(self._shell)

        port: list[Border] = []
        starboard: list[Border] = []
        for index, is_onward in ((0, True), (3, True), (1, False), (2, False)):
            for start, end, is_flat in self._stretches(index)[:: 1 if is_onward else -1]:
                along, level = divmod(index, 2)
                line = _line(np.roll([[start, level], [end, level]], along, axis=1), np.array([start, end]))
                own = self._edge(index, start, end, 1.0)
                twin = self._edge(index, start, end, _MIRROR) if is_flat else own
                port.append((own, line, is_onward))
                starboard.append((twin, line, is_onward))
                if is_flat:
                    self._flat(index, start, end, (own, twin), is_onward=is_onward)
        self._face(self._surface(side.poles, *side.breaks), port, faces_out=False)
        self._face(self._surface(side.poles * _MIRROR, *side.breaks), starboard, faces_out=True)

        self._shell.Closed(True)
        self.solid = TopoDS_Solid()
        self._builder.MakeSolid(self.solid)
        self._builder.Add(self.solid, self._shell)

    def _stretches(self, index: int) -> list[tuple[float, float, bool]]:
        """Divide an edge where it leaves the centreplane or meets it, and tell of each part whether it is off it."""
        breaks, y = self._side.breaks[index // 2], self._side.edge(index).c[:, 1]
        is_off = np.convolve(y, np.ones(DEGREE + 1), "valid") > 0
        # Three poles on the centreplane pinch a flat at one knot.
        is_pinched = np.convolve(y[1:-1], np.ones(DEGREE), "valid") == 0
        cuts = [0, *np.flatnonzero(is_pinched & (is_off[:-1] | is_off[1:])) + 1, len(is_off)]
        return [
            (float(breaks[start]), float(breaks[end]), bool(is_off[start]))
            for start, end in itertools.pairwise(cuts)
            if breaks[start] < breaks[end]
        ]

    def _points(self, points: Floats) -> list[Any]:
        return [
            gp_Pnt(*point) for point in (points.reshape(-1, 3) @ self._matrix[:, :3].T + self._matrix[:, 3]).tolist()
        ]

    def _end(self, index: int, place: float) -> Floats:
        """Return a point of an edge. At a corner it is the pole itself, so that both edges give the same bits."""
        edge = self._side.edge(index)
        return np.asarray(edge.c[-int(place)] if place in (0, 1) else edge(place))

    def _vertex(self, point: Floats) -> Any:
        if (key := tuple(point)) not in self._vertices:
            self._vertices[key] = BRepBuilderAPI_MakeVertex(*self._points(point)).Vertex()
        return self._vertices[key]

    def _edge(self, index: int, start: float, end: float, mirror: Floats | float) -> Any:
        poles = _array(arrays.Array1_gp_Pnt, self._points(self._side.edge(index).c * mirror))
        curve = Geom_BSplineCurve(poles, *_knots(self._side.breaks[index // 2], DEGREE), DEGREE)
        curve.Segment(start, end)
        ends = (self._vertex(self._end(index, place) * mirror) for place in (start, end))
        return BRepBuilderAPI_MakeEdge(curve, *ends, start, end).Edge()

    def _beam(self, point: Floats) -> Any:
        """Return the straight edge from a point's mirror image to the point."""
        if (key := tuple(point)) not in self._beams:
            ends = np.array([point * _MIRROR, point])
            line = Geom_BSplineCurve(_array(arrays.Array1_gp_Pnt, self._points(ends)), *_knots(_ZERO_TO_ONE, 1), 1)
            self._beams[key] = BRepBuilderAPI_MakeEdge(line, *map(self._vertex, ends), 0.0, 1.0).Edge()
        return self._beams[key]

    def _flat(self, index: int, start: float, end: float, edges: tuple[Any, Any], *, is_onward: bool) -> None:
        """Add the face between a stretch of an edge and its mirror image: the profile drawn sideways, and trimmed."""
        breaks, edge = self._side.breaks[index // 2], self._side.edge(index)
        width = 2.2 * edge.c[:, 1].max()
        poles = edge.c[:, None] * (1, 0, 1) + np.outer([-0.5, 0.5], [0, width, 0])
        surface = self._surface(poles, breaks, _ZERO_TO_ONE, degree_across=1)
        surface.Segment(start, end, 0.0, 1.0)
        # These poles make a spline equal to its own parameter.
        places = np.convolve(edge.t[1:-1], np.full(DEGREE, 1 / DEGREE), "valid")

        def trim(sign: int) -> Any:
            points = [gp_Pnt2d(*point) for point in zip(places, 0.5 + sign * edge.c[:, 1] / width, strict=True)]
            curve = Geom2d_BSplineCurve(_array(arrays.Array1_gp_Pnt2d, points), *_knots(breaks, DEGREE), DEGREE)
            curve.Segment(start, end)
            return curve

        def across(place: float) -> list[Border]:
            point = self._end(index, place)
            line = _line(np.array([[place, 0.5 + sign * point[1] / width] for sign in (-1, 1)]), _ZERO_TO_ONE)
            return [(self._beam(point), line, place == end)] if point[1] else []

        borders = [(edges[1], trim(-1), True), *across(end), (edges[0], trim(1), False), *across(start)]
        self._face(surface, borders, faces_out=not is_onward)

    def _surface(self, poles: Floats, along: Floats, across: Floats, degree_across: int = DEGREE) -> Any:
        net = arrays.Array2_gp_Pnt(1, poles.shape[0], 1, poles.shape[1])
        for (row, column), point in zip(np.ndindex(poles.shape[:2]), self._points(poles), strict=True):
            net.SetValue(row + 1, column + 1, point)
        (u, u_repeats), (v, v_repeats) = _knots(along, DEGREE), _knots(across, degree_across)
        return Geom_BSplineSurface(net, u, v, u_repeats, v_repeats, DEGREE, degree_across)

    def _face(self, surface: Any, borders: Sequence[Border], *, faces_out: bool) -> None:
        face, wire = TopoDS_Face(), TopoDS_Wire()
        self._builder.MakeFace(face, surface, _PRECISION)
        self._builder.MakeWire(wire)
        for edge, curve, is_onward in borders:
            self._builder.UpdateEdge(edge, curve, surface, TopLoc_Location(), _PRECISION)
            self._builder.Add(wire, edge if is_onward else edge.Reversed())
        wire.Closed(True)
        self._builder.Add(face, wire)
        self._builder.Add(self._shell, face if faces_out else face.Reversed())


def _array(kind: Any, values: Sequence[Any]) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _knots(breaks: Floats, degree: int) -> tuple[Any, Any]:
    """Return the distinct knots of a clamped spline, and how often each is repeated."""
    knots, repeats = np.unique(np.pad(breaks, degree, mode="edge"), return_counts=True)
    return _array(arrays.Array1_double, knots.tolist()), _array(arrays.Array1_int, repeats.tolist())


def _line(ends: Floats, span: Floats) -> Any:
    points = [gp_Pnt2d(*point) for point in ends.tolist()]
    return Geom2d_BSplineCurve(_array(arrays.Array1_gp_Pnt2d, points), *_knots(span, 1), 1)
