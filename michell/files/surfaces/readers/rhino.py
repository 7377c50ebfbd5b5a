"""Rhino's 3dm files. rhino3dm reads them but has no mesher, so a trimmed, curved face needs its saved render mesh."""

import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_NESTING
from michell.files.offsets.options import ReadOptions
from michell.files.surfaces.readers.patches import divided, flat_triangles, spline_triangles
from michell.files.surfaces.readers.scenes import IN_PLACE, Part, assembled, check_part_count, indexed
from michell.files.surfaces.surface import Surface, check_triangle_count, content_of, damaged, parsing

_SURFACES = ("Mesh", "Brep", "Extrusion", "Surface", "SubD", "InstanceReference")
_NO_UNIT = ("None", "Unset", "CustomUnits")
# Each subdivision brings a SubD's control net four times closer to its surface.
_SUBD_LEVELS, _SUBD_FACES = 4, 100_000
_CURVE_STEPS, _MOST_CURVE_STEPS = 32, 2_000
_NAMES_SHOWN = 20
# After its heading, a file is a row of chunks, one for each table: a code, a length and a body.
_VERSION, _FIRST_WIDE_VERSION = slice(24, 32), 50
_NO_BODY, _END_OF_FILE, _MOST_CHUNKS = 0x8000_0000, 0x7FFF, 1_000_000
_TRIAL = "import sys, rhino3dm; rhino3dm.File3dm.FromByteArray(sys.stdin.buffer.read())"
# The time allowed for the trial: these seconds to start, and one more for each so many bytes.
_TRIAL_SECONDS, _BYTES_A_SECOND = 10, 1_000_000


def read_rhino(path: Path, options: ReadOptions) -> Surface:
    """Read the surfaces on the layers asked for, or else on the visible ones."""
    content = content_of(path)
    with parsing("Rhino", "rhino3dm"):
        import rhino3dm

        file = rhino3dm.File3dm.FromByteArray(content) if _is_whole(content) and _ends_in_time(content) else None
        if file is None and int(content[_VERSION]) == 1:
            raise InputError("This file of Rhino 1 could not be read. Open it in a later Rhino, and save it again.")
        if file is None:
            raise damaged("Rhino")
        model = _Model(file, options.get("layers") or ())
        triangles = assembled(None, model.part)
        system = file.Settings.ModelUnitSystem
        unit = None if system.name in _NO_UNIT else rhino3dm.UnitSystem.UnitScale(system, rhino3dm.UnitSystem.Meters)
    if model.unmeshed:
        raise InputError(
            Finding(
                "no-render-mesh",
                "Trimmed, curved faces have no render mesh: {count:,} on {layers}. In Rhino, shade a viewport and save "
                "without 'Save small', or export STEP. Or give `layers`, the hull's alone.",
                count=model.unmeshed.total(),
                layers=_listed(model.unmeshed),
            )
        )
    notes = [Finding("layers-read", "Layers read: {layers}.", layers=_listed(model.used))]
    if model.left_out:
        left_out = Finding(
            "layers-left-out",
            "Surfaces that are hidden or on other layers were left out, on {layers}.",
            layers=_listed(model.left_out),
        )
        if not len(triangles):
            raise InputError(
                Finding(
                    "no-surface-left",
                    "No surface is left. {cause} Give `layers`, the hull's, or show it in Rhino.",
                    cause=left_out,
                )
            )
        notes.append(left_out)
    return Surface(triangles, unit, up="+z", notes=notes)


def _is_whole(content: bytes) -> bool:
    """Whether the file's chunks lead to its end mark, or in version 1, which needs no mark, to its last byte."""
    version = int(content[_VERSION])
    width = 8 if version >= _FIRST_WIDE_VERSION else 4
    at = _VERSION.stop
    for _ in range(_MOST_CHUNKS):
        if version == 1 and at == len(content):
            return True
        code = int.from_bytes(content[at : at + 4], "little")
        at += 4 + width
        if code in (0, _END_OF_FILE):
            return bool(code)
        if not code & _NO_BODY:
            at += int.from_bytes(content[at - width : at], "little")
    return False


def _ends_in_time(content: bytes) -> bool:
    """Whether rhino3dm gets through the file in a process of its own. One wrong byte can make it loop, or crash."""
    seconds = _TRIAL_SECONDS + len(content) / _BYTES_A_SECOND
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL], input=content, capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        return False
    return trial.returncode in (0, 1)  # 1 is an exception in Python, which is safe to meet again here.


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    return ", ".join(f"{name!r:.60}" for name in ordered[:_NAMES_SHOWN]) + ", ..." * (len(ordered) > _NAMES_SHOWN)


class _Model:
    """A file's objects as parts, with the names of the layers on which some were read, left out or not meshed."""

    def __init__(self, file: Any, wanted: Sequence[str]) -> None:
        check_part_count(len(file.Objects))
        self.file = file
        self.objects = {item.Attributes.Id: item for item in file.Objects}
        self.used: set[str] = set()
        self.left_out: set[str] = set()
        self.unmeshed: Counter[str] = Counter()
        self.names: dict[int, str] = {}
        self.visible: set[int] = set()
        self.chosen: set[int] = set()

        layers = {layer.Id: layer for layer in file.Layers}
        missing = {name.casefold(): name for name in wanted}
        asked = set(missing)
        for layer in layers.values():
            line = [layer]
            while line[0].ParentLayerId in layers and len(line) < MAX_NESTING:
                line.insert(0, layers[line[0].ParentLayerId])
            names = [member.Name for member in line]
            self.names[layer.Index] = "::".join(names)
            spellings = {name.casefold() for at, own in enumerate(names, 1) for name in (own, "::".join(names[:at]))}
            if all(member.Visible for member in line):
                self.visible.add(layer.Index)
            if spellings & asked if asked else layer.Index in self.visible:
                self.chosen.add(layer.Index)
            missing = {key: name for key, name in missing.items() if key not in spellings}
        if missing:
            raise InputError(
                Finding(
                    "no-such-layer",
                    "There is no layer {missing}. Give `layers` as any of {layers}.",
                    missing=_listed(missing.values()),
                    layers=_listed(self.names.values()),
                )
            )
        self.by_name = bool(asked)

    def part(self, key: tuple[Any, bool] | None) -> Part:
        """The whole model, or an object by its id and by whether a block on a chosen layer holds it."""
        if key is None:
            free = [name for name, item in self.objects.items() if not item.Attributes.IsInstanceDefinitionObject]
            return Part(members=[((name, False), IN_PLACE) for name in free])
        item, in_chosen_block = self.objects[key[0]], key[1]
        attributes, geometry = item.Attributes, item.Geometry
        if geometry is None:
            raise damaged("Rhino")
        kind, index = geometry.ObjectType.name, attributes.LayerIndex
        if kind not in _SURFACES or attributes.ActiveSpace.name == "PageSpace":
            return Part()
        layer = self.names.get(index, "")
        chosen = index in self.chosen or index not in self.names or (in_chosen_block and index in self.visible)
        # A block on any layer may hold objects on the layers that were named.
        if not attributes.Visible or not (chosen or (kind == "InstanceReference" and self.by_name)):
            self.left_out.add(layer)
            return Part()
        if kind == "InstanceReference":
            block = self.file.InstanceDefinitions.FindId(geometry.ParentIdefId)
            if chosen and not block.GetObjectIds():
                raise InputError(
                    f"The block {block.Name!r:.60} is empty, or linked to another file. Embed it in Rhino."
                )
            matrix = np.array([[getattr(geometry.Xform, f"M{row}{column}") for column in range(4)] for row in range(4)])
            return Part(members=[((name, chosen), matrix) for name in block.GetObjectIds()])
        self.used.add(layer)
        pieces, count = [np.empty((0, 3, 3))], 0
        for piece in _pieces(kind, geometry):
            if piece is None:
                self.unmeshed[layer] += 1
            else:
                pieces.append(piece)
                check_triangle_count(count := count + len(piece))
        return Part(np.concatenate(pieces))


def _pieces(kind: str, geometry: Any) -> Iterable[Floats | None]:
    """Return the triangles of each face, or None for one that cannot be meshed."""
    import rhino3dm

    if kind == "Mesh":
        return [_mesh(geometry)]
    if kind == "Surface":
        return [_spline(geometry)]
    if kind == "SubD":
        net = rhino3dm.Mesh.CreateFromSubDControlNet(geometry, False)
        for level in range(_SUBD_LEVELS):
            if level and len(net.Faces) > _SUBD_FACES:
                break
            check_triangle_count(8 * len(net.Faces))
            if not geometry.Subdivide(1):
                raise damaged("Rhino")
            net = rhino3dm.Mesh.CreateFromSubDControlNet(geometry, False)
        return [_mesh(net)]
    brep = geometry.ToBrep(True) if kind == "Extrusion" else geometry
    return (_face(brep, face) for face in brep.Faces)


def _face(brep: Any, face: Any) -> Floats | None:
    import rhino3dm

    # The surface itself comes first, since a render mesh is only as fine as the screen needed.
    if face.DuplicateFace(False).IsSurface:
        return _spline(face.UnderlyingSurface())
    mesh = face.GetMesh(rhino3dm.MeshType.Any)
    if mesh is not None and len(mesh.Faces):
        return _mesh(mesh)
    if not face.IsPlanar():
        return None
    edges = [trim.EdgeIndex for loop in face.Loops for trim in loop.Trims if trim.EdgeIndex >= 0]
    return flat_triangles([_along(brep.Edges[index]) for index in edges])


def _along(edge: Any) -> Floats:
    curve = edge.ToNurbsCurve()
    knots = np.unique(np.clip(list(curve.Knots), curve.Domain.T0, curve.Domain.T1))
    steps = 1 if curve.Degree == 1 else max(1, min(_CURVE_STEPS, _MOST_CURVE_STEPS // len(knots)))
    return _coordinates(curve.PointAt(at) for at in divided(knots, steps))


def _coordinates(points: Iterable[Any]) -> Floats:
    return np.array([(point.X, point.Y, point.Z) for point in points])


def _mesh(mesh: Any) -> Floats:
    faces, vertices = mesh.Faces, mesh.Vertices
    check_triangle_count(faces.TriangleCount + 2 * faces.QuadCount)
    corners = np.array([faces[index] for index in range(len(faces))]).reshape(-1, 4)
    quadrilaterals = corners[corners[:, 2] != corners[:, 3]]
    return indexed(
        _coordinates(vertices[index] for index in range(len(vertices))),
        np.concatenate([corners[:, :3], quadrilaterals[:, [0, 2, 3]]]),
    )


def _spline(surface: Any) -> Floats:
    spline = surface.ToNurbsSurface()
    points = spline.Points
    net = [[points[u, v] for v in range(points.CountV)] for u in range(points.CountU)]
    # Rhino leaves out the first and the last knot, which have no effect.
    knots = [np.pad(list(own), 1, mode="edge") for own in (spline.KnotsU, spline.KnotsV)]
    weighted = np.array([[(point.X, point.Y, point.Z, point.W) for point in row] for row in net])
    return spline_triangles(weighted, knots, (spline.OrderU - 1, spline.OrderV - 1))
