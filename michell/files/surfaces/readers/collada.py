"""Collada files, which pycollada parses."""

import io
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_LENGTH
from michell.files.offsets.options import Axis, ReadOptions
from michell.files.surfaces.contents import Surface
from michell.files.surfaces.readers.faults import content_of, parsing
from michell.files.surfaces.readers.markup import XmlReader
from michell.files.surfaces.readers.scenes import (
    IN_PLACE,
    Part,
    assembled,
    check_part_count,
    faces_as_triangles,
    indexed,
)

_UP: dict[str, Axis] = {"X_UP": "+x", "Y_UP": "+y", "Z_UP": "+z"}
_OF_SHAPE = ("library_geometries", "library_nodes", "library_visual_scenes", "scene")
_PARTS = ("node", "instance_node", "instance_geometry", "geometry")
_LOOKS = ("bind_material", "instance_camera", "instance_light", "extra")
_UNREAD = ("instance_controller", "skew", "ph", "spline", "brep")


def read_collada(path: Path, options: ReadOptions) -> Surface:
    """Read the file's scene. Unless it says otherwise, it has metres, and y up."""
    content = content_of(path)
    with parsing("Collada", "pycollada"):
        import collada

        root = XmlReader().parse(content)
        unit = root.find("{*}asset/{*}unit")
        metres = 1.0 if unit is None else float(unit.get("meter", "1").replace(",", "."))
        if not 1 / MAX_LENGTH <= metres <= MAX_LENGTH:
            raise InputError(f"The file's unit is {metres:g} m. Correct it, or export the file again.")
        up = _UP[root.findtext("{*}asset/{*}up_axis", "Y_UP").strip().upper()]
        check_part_count(sum(_tag(element) in _PARTS for element in root.iter()))
        _keep_shape(root)
        scene = collada.Collada(io.BytesIO(ElementTree.tostring(root))).scene
        if scene is None:
            raise InputError("The file has no scene. Export the hull again.")
        return Surface(assembled(scene, _part), metres, up=up)


def _keep_shape(root: ElementTree.Element) -> None:
    """Remove materials, images and lights, so that none is looked for and no fault in one matters."""
    root[:] = [library for library in root if _tag(library) in _OF_SHAPE]
    for element in root.iter():
        element[:] = [child for child in element if _tag(child) not in _LOOKS]
        if _tag(element) in _UNREAD:
            raise InputError(f"The file has <{_tag(element)}>, which is not read. Export the hull as plain triangles.")
        if _tag(element).startswith("instance_") and not element.get("url", "").startswith("#"):
            raise InputError("The file refers to a part in another file, which is not read. Export all as one file.")
    for mesh in root.iterfind(".//{*}mesh"):
        positions = {use.get("source") for use in mesh.iterfind("{*}vertices/{*}input[@semantic='POSITION']")}
        for source in mesh.iterfind("{*}source"):
            # pycollada would put zero in its place.
            if f"#{source.get('id')}" in positions and "nan" in source.findtext("{*}float_array", "").lower():
                raise InputError("A coordinate is not a number. Export the file again.")


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _triangles(primitive: Any) -> Floats:
    if not hasattr(primitive, "vcounts"):
        is_surface = primitive.vertex_index.shape[1:] == (3,)
        return indexed(primitive.vertex, primitive.vertex_index) if is_surface else Part().triangles
    sizes = np.repeat(primitive.vcounts, primitive.vcounts)
    faces = {int(size): primitive.vertex_index[sizes == size] for size in np.unique(primitive.vcounts)}
    return faces_as_triangles(primitive.vertex, faces)


def _part(item: Any) -> Part:
    """A scene, a node, or the geometry that nodes share."""
    if hasattr(item, "primitives"):
        faces = [_triangles(own) for own in item.primitives if len(own)]
        return Part(np.concatenate([Part().triangles, *faces]))
    if hasattr(item, "geometry"):
        return Part(members=[(item.geometry, IN_PLACE)])
    matrix = np.asarray(getattr(item, "matrix", IN_PLACE), float)
    return Part(members=[(member, matrix) for member in (item.nodes if hasattr(item, "nodes") else item.children)])
