"""glTF 2 and GLB files. Only the scene's triangles are read, and no file is opened but a buffer beside this one."""

import base64
import json
import struct
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from scipy.spatial.transform import Rotation

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.limits import MAX_JSON_VALUES, MAX_SURFACE_BYTES
from michell.files.offsets.options import ReadOptions
from michell.files.surfaces.readers.scenes import IN_PLACE, Part, assembled, indexed
from michell.files.surfaces.surface import Surface, check_triangle_count, content_of, damaged, parsing
from michell.files.text.disk import decode, read_bytes

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_NUMBERS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_CHUNK = struct.Struct("<I4s")
_GLB = struct.Struct("<4sII")
# Extensions that hold the shape, or copies of it, in a way of their own.
_UNREAD = ("KHR_draco_mesh_compression", "_meshopt_compression", "EXT_mesh_gpu_instancing")
_AGAIN = "Export it again as a plain mesh, with no compression, instancing, skin or shape keys."


def read_gltf(path: Path, options: ReadOptions) -> Surface:
    """Read the file's scene. The format has metres, and y up."""
    with parsing("glTF"):
        header, binary = _opened(path)
        scene = _Scene(path, header, binary)
        return Surface(assembled(("scenes", header.get("scene", 0)), scene.part), 1.0, up="+y")


def buffer_files(path: Path) -> list[Path]:
    """Return the files that hold this one's buffers. If it is faulty there are none, and its reader says why."""
    try:
        with parsing("glTF"):
            addresses = [buffer.get("uri", "data:") for buffer in _opened(path)[0].get("buffers", ())]
            return sorted({_beside(path, address) for address in addresses if not address.startswith("data:")})
    except InputError:
        return []


def _opened(path: Path) -> tuple[dict[str, Any], bytes]:
    content, binary = content_of(path), b""
    if content.startswith(b"glTF"):
        start = _GLB.size + _CHUNK.size
        end = start + _CHUNK.unpack_from(content, _GLB.size)[0]
        content, binary = content[start:end], content[end + _CHUNK.size :]
    if sum(map(content.count, (b",", b"[", b"{"))) > MAX_JSON_VALUES:
        raise InputError(f"The file is over the limit of {MAX_JSON_VALUES:,} JSON values. Export the hull alone.")
    header = json.loads(decode(content))
    if not str(header["asset"]["version"]).startswith("2"):
        raise InputError("Only version 2 of glTF is read. Export the file as that.")
    return header, binary


def _beside(path: Path, address: str) -> Path:
    name = unquote(address).removeprefix("./")
    file = path.parent / name
    if any(mark in name for mark in "/\\:") or file.resolve().parent != path.parent.resolve():
        raise InputError(f"The buffer {address!r:.60} lies outside the file's folder, and is not opened. Export a GLB.")
    return file


class _Scene:
    """The scenes, nodes and meshes of a file as parts."""

    def __init__(self, path: Path, header: dict[str, Any], binary: bytes) -> None:
        self.path, self.header, self.binary = path, header, binary
        self.buffers: dict[str, bytes] = {}
        needed = [*header.get("extensionsRequired", ()), *set(header.get("extensionsUsed", ())) & {_UNREAD[-1]}]
        if unread := [name for name in needed if name.endswith(_UNREAD)]:
            raise InputError(f"The file needs the extension {unread[0]!r:.60}, which is not read. {_AGAIN}")

    def entry(self, table: str, index: int) -> Any:
        if index < 0:
            raise damaged("glTF")
        return self.header[table][index]

    def part(self, key: tuple[Any, ...]) -> Part:
        """A scene, a node or a mesh by its index, or a mesh's primitive by both."""
        table, index, *primitive = key
        entry = self.entry(table, index)
        if primitive:
            return Part(self.triangles(entry["primitives"][primitive[0]]))
        if "skin" in entry or any(entry.get("weights", ())):
            raise InputError(f"The file bends its meshes by a skin or by shape keys, which is not read. {_AGAIN}")
        if table == "meshes":
            return Part(members=[((*key, number), IN_PLACE) for number in range(len(entry["primitives"]))])
        members = [("nodes", node) for node in entry.get("nodes" if table == "scenes" else "children", ())]
        if "mesh" in entry:
            members.append(("meshes", entry["mesh"]))
        matrix = _matrix(entry)
        return Part(members=[(member, matrix) for member in members])

    def triangles(self, primitive: dict[str, Any]) -> Floats:
        mode = primitive.get("mode", _TRIANGLES)
        if mode not in (_TRIANGLES, _STRIP, _FAN):
            return Part().triangles
        vertices = self.array(primitive["attributes"]["POSITION"])
        order = self.array(primitive["indices"]).ravel() if "indices" in primitive else np.arange(len(vertices))
        check_triangle_count(len(order) // 3 if mode == _TRIANGLES else len(order) - 2)
        if mode != _TRIANGLES:
            first = order[:-2] if mode == _STRIP else np.full_like(order[2:], order[0])
            order = np.column_stack([first, order[1:-1], order[2:]])
        return indexed(vertices, order)

    def array(self, index: int) -> Any:
        """The values of an accessor, as a view of its buffer."""
        accessor = self.entry("accessors", index)
        if "sparse" in accessor or "bufferView" not in accessor:
            raise InputError(f"The file has a sparse or compressed mesh, which is not read. {_AGAIN}")
        view = self.entry("bufferViews", accessor["bufferView"])
        start = view.get("byteOffset", 0)
        data = memoryview(self.buffer(view["buffer"]))[start : start + view["byteLength"]]
        kind, width = np.dtype(_NUMBERS[accessor["componentType"]]), {"SCALAR": 1, "VEC3": 3}[accessor["type"]]
        strides = (view.get("byteStride") or width * kind.itemsize, kind.itemsize)
        values = np.ndarray((accessor["count"], width), kind, data, accessor.get("byteOffset", 0), strides)
        return np.maximum(values / np.iinfo(kind).max, -1) if accessor.get("normalized") else values

    def buffer(self, index: int) -> bytes:
        address = self.entry("buffers", index).get("uri")
        if address is None:
            return self.binary
        if address not in self.buffers:
            if address.startswith("data:"):
                self.buffers[address] = base64.b64decode(address.partition(",")[2])
            elif (file := _beside(self.path, address)).is_file():
                self.buffers[address] = read_bytes(file, MAX_SURFACE_BYTES - sum(map(len, self.buffers.values())))
            else:
                raise InputError(f"The buffer {file.name!r:.60} is missing. Put it beside the file, or export a GLB.")
        return self.buffers[address]


def _matrix(node: dict[str, Any]) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    if not node.keys() & {"rotation", "scale", "translation"}:
        return IN_PLACE
    matrix: Floats = np.eye(4)
    if "rotation" in node:
        matrix[:3, :3] = Rotation.from_quat(node["rotation"]).as_matrix()
    matrix[:3, :3] *= np.array(node.get("scale", (1, 1, 1)), float).reshape(3)
    matrix[:3, 3] = np.array(node.get("translation", (0, 0, 0)), float).reshape(3)
    return matrix
