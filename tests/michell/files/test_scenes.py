"""glTF, 3MF and Collada files as trimesh and pycollada write them, and damaged files of every format that we parse."""

import base64
import contextlib
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
from michell.files import companion_files
from michell.files.surfaces.readers.cad import mended_iges
from solids import WIGLEY_VOLUME, saved, wigley
from surface_files import barge, binary_ply, hydrostar, nemoh, nemoh_input, wamit

INPUTS = Path(__file__).parents[2] / "inputs"
BOX = trimesh.creation.box(bounds=[(0, -2, 0), (30, 2, 3)])
# A quarter turn about x, which brings z to y, with a scale and a shift.
PLACING = np.array([(2, 0, 0, 5), (0, 0, 2, 7), (0, -2, 0, 0), (0, 0, 0, 1)], float)


def hull(path, content=None, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return michell.read_hull(path, **{"up": "+z", "draft": 1, "stations": 5, "waterlines": 5} | options)


def gltf():
    return json.loads(trimesh.exchange.gltf.export_gltf(trimesh.Scene(BOX), embed_buffers=True)["model.gltf"])


def model_of(content):
    return zipfile.ZipFile(io.BytesIO(content)).read("3D/3dmodel.model").decode()


def three_mf(model, **others):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", '<R><R Target="/3D/3dmodel.model" Type="2013/01/3dmodel"/></R>')
        for name, text in {"3dmodel": model, **others}.items():
            archive.writestr(f"3D/{name}.model", text)
    return packed.getvalue()


MODEL = model_of(BOX.export(file_type="3mf")).replace("millimeter", "meter")
COLLADA = BOX.export(file_type="dae").decode()


def test_the_glb_of_a_hull_is_as_its_stl():
    assert michell.read_hull(INPUTS / "c7_mesh.glb", draft=0.5).hydrostatics.volume == pytest.approx(3.060, rel=1e-3)


@pytest.mark.parametrize(("suffix", "scale"), [("glb", 1), ("gltf", 1), ("3mf", 1000), ("dae", 1)])
def test_wigley_hull_in_the_formats_own_units_and_axes(tmp_path, suffix, scale):
    triangles = wigley(41, 15) * scale
    path = saved(tmp_path / f"hull.{suffix}", triangles if suffix == "3mf" else triangles @ PLACING[:3, :3].T / 2)
    file = michell.read_file(path, waterline=0)
    assert file.vessel.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=5e-3)
    assert "as the file states" in " ".join(file.notes)


@pytest.mark.parametrize("suffix", ["glb", "3mf"])
def test_nested_placings_and_copies(tmp_path, suffix):
    scene, scale = trimesh.Scene(), 1000 if suffix == "3mf" else 1
    scene.graph.update("ship", matrix=np.diag([scale, scale, scale, 1]) @ PLACING)
    scene.add_geometry(BOX, "port", "box", "ship", trimesh.transformations.translation_matrix((0, 6, 0)))
    scene.graph.update("other", "ship", matrix=trimesh.transformations.translation_matrix((0, -6, 0)), geometry="box")
    scene.export(tmp_path / f"a.{suffix}")
    hulls = michell.read_vessel(tmp_path / f"a.{suffix}", up="+y", bow="+x", waterline=9).hulls
    assert [(hull.y, hull.hydrostatics.volume) for hull in hulls] == [pytest.approx((y, 960), 1e-3) for y in (-12, 12)]


def test_gltf_scales_then_turns_then_shifts(tmp_path):
    header = gltf()
    (node,) = (node for node in header["nodes"] if "mesh" in node)
    node |= {"scale": [1, 0.5, 1], "rotation": [-(0.5**0.5), 0, 0, 0.5**0.5], "translation": [0, 7, 0]}
    read = hull(tmp_path / "a.gltf", json.dumps(header).encode("utf-16"), up="+y", draft=None, waterline=8)
    assert read.hydrostatics.volume == pytest.approx(60, rel=1e-3)


@pytest.mark.parametrize(("mode", "order"), [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_gltf_strips_and_fans_in_a_strided_buffer(tmp_path, mode, order):
    nodes, panels = barge(0, 1)
    data = np.pad(nodes[panels[:, order]], [(0, 0), (0, 0), (0, 1)]).astype("<f4").tobytes()
    header = gltf() | {
        "buffers": [{"uri": "data:;base64," + base64.b64encode(data).decode()}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data), "byteStride": 16}],
        "accessors": [
            {"bufferView": 0, "byteOffset": 64 * at, "count": 4, "componentType": 5126, "type": "VEC3"}
            for at in range(12)
        ],
        "meshes": [{"primitives": [{"mode": mode, "attributes": {"POSITION": at}} for at in range(12)]}],
    }
    assert hull(tmp_path / "a.gltf", json.dumps(header)).hydrostatics.volume == pytest.approx(120, rel=1e-3)


def test_gltf_opens_only_buffers_in_its_own_folder(tmp_path):
    (folder := tmp_path / "ship").mkdir()
    BOX.export(path := folder / "a.gltf")
    buffers = sorted(folder.glob("*.bin"))
    assert buffers
    assert companion_files(path) == buffers
    text, outside = path.read_text(), buffers[0].rename(tmp_path / buffers[0].name)
    with pytest.raises(michell.InputError, match="is missing"):
        hull(path)
    for address in (f"../{outside.name}", f"..%2F{outside.name}", outside.as_posix(), outside.as_uri()):
        with pytest.raises(michell.InputError, match="outside the file's folder"):
            hull(path, text.replace(outside.name, address))
        assert companion_files(path) == []


def test_3mf_in_inches_with_its_mesh_in_another_part(tmp_path):
    root = (
        '<model unit="inch" xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06"><build>'
        '<item objectid="1" p:path="/3D/Hull.model" transform="10 0 0 0 10 0 0 0 10 0 0 0"/></build></model>'
    )
    read = hull(tmp_path / "a.3mf", three_mf(root, hull=MODEL), draft=0.254)
    assert read.hydrostatics.volume == pytest.approx(120 * 0.254**3, rel=1e-3)


def test_collada_with_a_unit_quadrilaterals_and_an_instance(tmp_path):
    import collada

    nodes, panels = barge(0, 1)
    file, inputs = collada.Collada(), collada.source.InputList()
    file.assetInfo.unitname, file.assetInfo.unitmeter, file.assetInfo.upaxis = "foot", 0.3048, "Z_UP"
    inputs.addInput(0, "VERTEX", "#points")
    geometry = collada.geometry.Geometry(file, "g", "g", [collada.source.FloatSource("points", nodes.ravel(), "XYZ")])
    geometry.primitives.append(geometry.createPolylist(panels.ravel(), np.full(12, 4), inputs, "paint"))
    shared = collada.scene.Node("shared", [collada.scene.GeometryNode(geometry)])
    moves = [collada.scene.TranslateTransform(0, 10, 0), collada.scene.ScaleTransform(2, 2, 2)]
    file.scene = collada.scene.Scene("s", [collada.scene.Node("n", [collada.scene.NodeNode(shared)], moves)])
    file.geometries, file.nodes, file.scenes = [geometry], [shared], [file.scene]
    file.write(str(tmp_path / "a.dae"))
    text = (tmp_path / "a.dae").read_text()
    for content in (text, f'<?xml version="1.0" encoding="utf-8"?>\r\n{text}'.encode("utf-16")):
        read = hull(tmp_path / "a.dae", content, draft=None, waterline=0, up=None, bow="+x")
        assert (read.y, read.hydrostatics.volume) == pytest.approx((3.048, 960 * 0.3048**3), rel=1e-3)


def chain(levels, copies):
    """Files in which each part holds copies of the one before it."""
    nodes = [{"mesh": 0}, *({"children": [level] * copies} for level in range(levels))]
    objects = "".join(
        f'<object id="{level + 1}"><components>'
        + f'<component objectid="{level}"/>' * copies
        + "</components></object>"
        for level in range(1, levels + 1)
    )
    model = re.sub(r'(<item[^>]*objectid=)"1"', rf'\1"{levels + 1}"', MODEL)
    library = "".join(
        f'<node id="node{level + 1}">' + f'<instance_node url="#node{level}"/>' * copies + "</node>"
        for level in range(levels)
    )
    return {
        "a.gltf": json.dumps(gltf() | {"nodes": nodes, "scenes": [{"nodes": [levels]}]}),
        "a.3mf": three_mf(model.replace("</resources>", objects + "</resources>")),
        "a.dae": COLLADA.replace("</visual_scene>", library + "</visual_scene>"),
    }


@pytest.mark.parametrize("name", ["a.gltf", "a.3mf", "a.dae"])
def test_copies_and_nesting_are_counted_before_they_are_made(tmp_path, name):
    assert hull(tmp_path / name, chain(3, 2)[name]).hydrostatics.volume == pytest.approx(120, rel=1e-3)
    for levels, copies in ((40, 2), (3000, 1)):
        with pytest.raises(michell.InputError, match="limit"):
            hull(tmp_path / name, chain(levels, copies)[name])


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.gltf", json.dumps(gltf() | {"extensionsRequired": ["KHR_draco_mesh_compression"]}), "draco"),
        ("a.gltf", json.dumps(gltf() | {"nodes": [{"children": [0]}]}), "holds itself"),
        ("a.gltf", json.dumps(gltf()).replace('"count"', '"sparse": {}, "count"'), "sparse"),
        ("a.3mf", three_mf('<!DOCTYPE m [<!ENTITY a "b">]><model/>'), "DOCTYPE"),
        ("a.3mf", three_mf(MODEL + "<a/>" * 2_000_000), "XML tags"),
        ("a.3mf", three_mf(MODEL.replace('v1="1"', 'v1="-1"')), "damaged"),
        ("a.dae", COLLADA.replace("instance_geometry", "instance_controller"), "instance_controller"),
        ("a.dae", COLLADA.replace('geometry url="#', 'geometry url="other.dae#'), "another file"),
        ("a.dae", COLLADA.replace('geometry url="#', 'geometry url="#no'), "damaged"),
        ("a.dae", COLLADA.replace(" 30 ", " NaN ", 1), "not a number"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_never_passed_over(tmp_path, name, content, words):
    with pytest.raises(michell.InputError, match=words):
        hull(tmp_path / name, content)


SOUND = {
    "a.gdf": wamit(*barge()).encode(),
    "a.mar": nemoh(*barge(0)).encode(),
    "a.nem": nemoh_input(*barge(0)).encode(),
    "a.hst": hydrostar(*barge(), "SYMMETRY 1 2\nNUMPANEL 1 1 3\nZFSURFACE 0").encode(),
    "a.ply": binary_ply(barge(0, 1)[0], [(0, 1, 2), *barge(0, 1)[1]]),
    "a.glb": BOX.export(file_type="glb"),
    "a.gltf": json.dumps(gltf()).encode(),
    "a.3mf": MODEL.encode(),
    "a.dae": COLLADA.encode(),
}
WORDS = [
    b"",
    b" ",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b",",
    b"0",
    b"1",
    b"9",
    b"-1",
    b"1e9",
    b"1e300",
    b"nan",
    b"99999999999",
]
EDITS = st.lists(st.tuples(st.integers(0, 9999), st.sampled_from([0, 1, 1, 5, 60]), st.sampled_from(WORDS)), max_size=3)


def edited(content, edits):
    for place, length, word in edits:
        at = place * 7919 % len(content)
        content = content[:at] + word + content[at + length :]
    return content


@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(edits=EDITS)
def test_a_damaged_file_gives_a_hull_or_an_input_error(tmp_path_factory, name, edits):
    content = edited(SOUND[name], edits)
    with contextlib.suppress(michell.InputError):
        read = hull(tmp_path_factory.getbasetemp() / name, three_mf(content) if name == "a.3mf" else content)
        assert np.isfinite(read.half_breadths).all()
        assert read.hydrostatics.volume > 0


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(edits=EDITS)
def test_mending_damaged_iges_gives_ascii_or_an_input_error(edits):
    with contextlib.suppress(michell.InputError):
        assert mended_iges(edited((INPUTS / "c1_no_parameter_range.igs").read_bytes(), edits)).isascii()
