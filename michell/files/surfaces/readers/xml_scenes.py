"""The two formats of scenes in XML: Collada and 3MF.

pycollada parses Collada. A 3MF file is a zip archive of XML models, and is read by the core specification and the
production extension's paths.
"""

import io
import re
import zipfile
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_LENGTH, MAX_SURFACE_BYTES, MAX_XML_TAGS
from michell.files.offsets.options import Axis, ReadOptions
from michell.files.surfaces.readers.scenes import (
    IN_PLACE,
    Part,
    assembled,
    check_part_count,
    faces_as_triangles,
    indexed,
)
from michell.files.surfaces.surface import Surface, content_of, damaged, parsing
from michell.files.text.disk import check_unpacked, decode

_UP: dict[str, Axis] = {"X_UP": "+x", "Y_UP": "+y", "Z_UP": "+z"}
_OF_SHAPE = ("library_geometries", "library_nodes", "library_visual_scenes", "scene")
_PARTS = ("node", "instance_node", "instance_geometry", "geometry")
_LOOKS = ("bind_material", "instance_camera", "instance_light", "extra")
_UNREAD = ("instance_controller", "skew", "ph", "spline", "brep")

_3MF_METRES = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 0.01, "inch": 0.0254, "foot": 0.3048, "meter": 1.0}
_3MF_PATH = "{http://schemas.microsoft.com/3dmanufacturing/production/2015/06}path"


def read_collada(path: Path, options: ReadOptions) -> Surface:
    """Read the scene of a Collada file. Unless the file says otherwise, it is in metres, with y up."""
    content = content_of(path)
    with parsing("Collada", "pycollada"):
        import collada

        root = _XmlReader().parse(content)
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
        return Surface(assembled(scene, _collada_part), metres, up=up)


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


def _collada_triangles(primitive: Any) -> Floats:
    if not hasattr(primitive, "vcounts"):
        is_surface = primitive.vertex_index.shape[1:] == (3,)
        return indexed(primitive.vertex, primitive.vertex_index) if is_surface else Part().triangles
    sizes = np.repeat(primitive.vcounts, primitive.vcounts)
    faces = {int(size): primitive.vertex_index[sizes == size] for size in np.unique(primitive.vcounts)}
    return faces_as_triangles(primitive.vertex, faces)


def _collada_part(item: Any) -> Part:
    """A scene, a node, or the geometry that nodes share."""
    if hasattr(item, "primitives"):
        faces = [_collada_triangles(own) for own in item.primitives if len(own)]
        return Part(np.concatenate([Part().triangles, *faces]))
    if hasattr(item, "geometry"):
        return Part(members=[(item.geometry, IN_PLACE)])
    matrix = np.asarray(getattr(item, "matrix", IN_PLACE), float)
    return Part(members=[(member, matrix) for member in (item.nodes if hasattr(item, "nodes") else item.children)])


def read_3mf(path: Path, options: ReadOptions) -> Surface:
    """Read the objects that the build of a 3MF file places."""
    content, xml = content_of(path), _XmlReader()
    with parsing("3MF"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member.filename.lower(): member for member in archive.infolist()}
        check_unpacked(sum(member.file_size for member in members.values()), len(content), MAX_SURFACE_BYTES)

        @cache
        def document(name: str) -> ElementTree.Element:
            member = members[name]
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged("3MF")
            with archive.open(member) as file:  # No more than the size that was checked, should that be false.
                return xml.parse(file.read(member.file_size))

        @cache
        def objects(name: str) -> dict[str, ElementTree.Element]:
            return {item.attrib["id"]: item for item in document(name).iterfind("{*}resources/{*}object")}

        def part(key: tuple[str, str | None]) -> Part:
            name, number = key
            item = document(name) if number is None else objects(name)[number]
            uses = item.iterfind("{*}build/{*}item" if number is None else "{*}components/{*}component")
            return Part(
                _3mf_mesh(item),
                [((_3mf_member(use.get(_3MF_PATH, name)), use.attrib["objectid"]), _3mf_matrix(use)) for use in uses],
            )

        (root,) = (
            _3mf_member(link.attrib["Target"])
            for link in document("_rels/.rels")
            if link.attrib["Type"].endswith("/3dmodel")
        )
        return Surface(assembled((root, None), part), _3MF_METRES[document(root).get("unit", "millimeter")], up="+z")


def _3mf_member(path: str) -> str:
    return path.lstrip("/").lower()


def _3mf_mesh(item: ElementTree.Element) -> Floats:
    vertices, faces = item.iterfind("{*}mesh/{*}vertices/{*}vertex"), item.iterfind("{*}mesh/{*}triangles/{*}triangle")
    return indexed(
        np.fromiter((float(vertex.attrib[axis]) for vertex in vertices for axis in "xyz"), np.float64),
        np.fromiter((int(face.attrib[corner]) for face in faces for corner in ("v1", "v2", "v3")), np.int64),
    )


def _3mf_matrix(use: ElementTree.Element) -> Floats:
    """Return an item's transformation. The file's matrix acts on row vectors, and leaves out its last column."""
    if "transform" not in use.attrib:
        return IN_PLACE
    return np.vstack([np.array(use.attrib["transform"].split(), float).reshape(4, 3).T, IN_PLACE[3]])


class _XmlReader:
    """Parses the XML documents of one file, which share one limit on the number of tags."""

    def __init__(self) -> None:
        self.tags = 0

    def parse(self, content: bytes) -> ElementTree.Element:
        """Return a document's root."""
        self.tags += content.count(b"<")
        if self.tags > MAX_XML_TAGS:
            raise InputError(f"The file is over the limit of {MAX_XML_TAGS:,} XML tags. Export it coarser, or as STL.")
        text = decode(content)
        # Only a document type can define entities, which may swell without bound or name other files.
        if "<!DOCTYPE" in text:
            raise InputError("The file has a <!DOCTYPE>, which its format does not use. Remove that declaration.")
        # The declaration often names an encoding that the file no longer has.
        return ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
