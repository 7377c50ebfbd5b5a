"""STL, OBJ and PLY files. They are parsed once they are known to be whole and within the limits."""

import io
import re
import struct
from pathlib import Path
from typing import Any

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.offsets.options import ReadOptions
from michell.files.surfaces.readers.scenes import faces_as_triangles, indexed
from michell.files.surfaces.surface import Surface, check_triangle_count, content_of, damaged, labelled, parsing
from michell.files.text.disk import decode

#: Binary STL is a header, a count of four bytes, and the facets.
HEADER_BYTES = 80
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_FIRST_FACET = HEADER_BYTES + 4

_PLY_TYPES = {
    "b": "char int8",
    "B": "uchar uint8",
    "h": "short int16",
    "H": "ushort uint16",
    "i": "int int32",
    "I": "uint uint32",
    "q": "int64",
    "Q": "uint64",
    "e": "float16",
    "f": "float float32",
    "d": "double float64",
}
_PLY_CODES = {name: code for code, names in _PLY_TYPES.items() for name in names.split()}

#: A name, the type of a list's length or else None, and the type of the values.
_Property = tuple[str, str | None, str]


def read_stl(path: Path, options: ReadOptions) -> Surface:
    """Read an STL file, binary or text."""
    content = content_of(path)
    return Surface(_stl(content), **labelled(content[:HEADER_BYTES]))


def read_obj(path: Path, options: ReadOptions) -> Surface:
    """Read a Wavefront OBJ file."""
    return Surface(_obj(content_of(path)))


def read_ply(path: Path, options: ReadOptions) -> Surface:
    """Read a PLY file, binary or text."""
    return Surface(_ply(content_of(path)))


def _facets(content: bytes) -> Floats:
    import trimesh

    with parsing("STL"):
        mesh = trimesh.load_mesh(io.BytesIO(content), file_type="stl", process=False)
        triangles = indexed(mesh.vertices, mesh.faces)
    check_triangle_count(len(triangles))
    return triangles


def _ascii(content: bytes, kind: str) -> bytes:
    """Return the text as ASCII with plain line ends. Names may be in any encoding, but only the numbers matter."""
    if not content.isascii():
        try:
            content = decode(content).encode("ascii", "replace")
        except InputError:
            raise damaged(kind) from None
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _stl(content: bytes) -> Floats:
    count = int.from_bytes(content[HEADER_BYTES:_FIRST_FACET], "little")
    size = _FIRST_FACET + count * FACET.itemsize
    # A binary file may start with "solid" too, and some have a few bytes of padding.
    if 0 <= len(content) - size < FACET.itemsize:
        check_triangle_count(count)
        return _facets(content[:size])
    text = _ascii(content, "STL").lower()
    count = text.count(b"endfacet")
    check_triangle_count(count)
    if not text.rfind(b"endsolid") > text.rfind(b"endfacet"):
        raise damaged("STL")
    # As one solid without a name, since a name may hold a keyword.
    facets = re.sub(rb"solid[^\n]*", b"", text)
    triangles = _facets(b"solid\n" + facets + b"\nendsolid\n")
    if len(triangles) != count:
        raise damaged("STL")
    return triangles


def _obj(content: bytes) -> Floats:
    """Take only vertices and faces, so that no material or texture is looked for."""
    text = _ascii(content, "OBJ").replace(b"\\\n", b" ")
    check_triangle_count(text.count(b"\nf "))
    vertices: list[bytes] = []
    faces: dict[int, list[int]] = {}
    for line in io.BytesIO(re.sub(rb"/\S*|#[^\n]*", b"", text)):
        keyword, *values = line.split() or [b""]
        if keyword not in (b"v", b"f"):
            continue
        if len(values) < 3:
            raise damaged("OBJ")
        if keyword == b"v":
            vertices.append(b" ".join(values[:3]))
            continue
        try:
            # A negative index counts back from the vertices read so far.
            corners = [index if index >= 0 else len(vertices) + 1 + index for index in map(int, values)]
        except ValueError:
            raise damaged("OBJ") from None
        if min(corners) < 1:
            raise damaged("OBJ")
        faces.setdefault(len(corners), []).extend(corners)
    if not vertices:
        raise damaged("OBJ")
    if not faces:
        return np.empty((0, 3, 3))
    with parsing("OBJ"):
        points = np.loadtxt(vertices, ndmin=2)
        return faces_as_triangles(points, {size: np.subtract(group, 1) for size, group in faces.items()})


def _ply(content: bytes) -> Floats:
    if not (binary := b"format binary" in content.partition(b"end_header")[0]):
        content = _ascii(content, "PLY")
    header, end, body = content.partition(b"end_header")
    counts = {name: int(count) for name, count in re.findall(rb"element\s+(\w+)\s+(\d{1,18})", header)}
    if not end or not header.lower().startswith(b"ply"):
        raise damaged("PLY")
    faces = counts.get(b"face", 0)
    check_triangle_count(faces)
    if sum(counts.values()) > (len(body) if binary else body.rstrip().count(b"\n")):
        raise damaged("PLY")
    if not faces:
        return np.empty((0, 3, 3))
    header = re.sub(rb"(?m)^comment[^\n]*\n", b"", header)
    with parsing("PLY"):
        return _ply_triangles(header.decode("ascii", "replace"), body.partition(b"\n")[2])


def _ply_triangles(header: str, body: bytes) -> Floats:
    """Return the triangles in the body of a PLY file.

    trimesh reads a binary PLY only if all faces have as many corners, and splits concave faces wrongly.
    """
    order, codes = ">" if "binary_big_endian" in header else "<", _PLY_CODES
    if "format binary" not in header:  # Text is read as a binary file of doubles.
        body, codes = np.fromstring(body, "<f8", sep=" ").tobytes(), dict.fromkeys(_PLY_CODES, "d")
    elements: dict[str, dict[str, Any]] = {}
    at = 0
    for block in re.split(r"(?m)^element\s", header)[1:]:
        (name, count), *lines = (line.split() for line in block.strip().splitlines())
        properties = [
            (words[-1], order + codes[words[2]] if words[1] == "list" else None, order + codes[words[-2]])
            for words in lines
            if words[:1] == ["property"]
        ]
        elements[name], at = _ply_element(body, at, int(count), properties)
    if body[at:].strip():
        raise ValueError("The file is longer than its header says.")
    vertices = np.column_stack([elements["vertex"][axis][1] for axis in "xyz"])
    faces = elements["face"].get("vertex_indices") or elements["face"]["vertex_index"]
    return faces_as_triangles(vertices, faces)


def _ply_element(body: bytes, at: int, count: int, properties: list[_Property]) -> tuple[dict[str, Any], int]:
    """Return each property's rows, grouped by their length, and where the element ends."""
    if not count or not properties:
        return {}, at
    first, end = _ply_row(body, at, properties)
    fields: list[Any] = []
    for (name, length, kind), values in zip(properties, first, strict=True):
        fields += [(f"{name} length", length)] * bool(length) + [(name, kind, (len(values),))]
    if at + count * (end - at) <= len(body):
        table = np.frombuffer(body, np.dtype(fields), count, at)
        if all((table[f"{name} length"] == table[name].shape[1]).all() for name, length, _ in properties if length):
            return {name: {table[name].shape[1]: table[name]} for name, _, _ in properties}, at + table.nbytes
    groups: dict[str, dict[int, list[Any]]] = {name: {} for name, _, _ in properties}
    for _ in range(count):
        row, at = _ply_row(body, at, properties)
        for group, values in zip(groups.values(), row, strict=True):
            group.setdefault(len(values), []).append(values)
    return {name: {size: np.array(rows) for size, rows in group.items()} for name, group in groups.items()}, at


def _ply_row(body: bytes, at: int, properties: list[_Property]) -> tuple[list[tuple[Any, ...]], int]:
    row = []
    for _, length, kind in properties:
        if length:
            kind = f"{kind[0]}{int(struct.unpack_from(length, body, at)[0])}{kind[1]}"
            at += struct.calcsize(length)
        row.append(struct.unpack_from(kind, body, at))
        at += struct.calcsize(kind)
    return row, at
