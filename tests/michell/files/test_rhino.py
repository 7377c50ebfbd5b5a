"""Rhino files as rhino3dm writes them, held against volumes in closed form."""

import ctypes
import math
import struct
import sys

import pytest

import michell
from michell.files.surfaces.readers import rhino as reader
from solids import WIGLEY_VOLUME, box, wigley

rhino = pytest.importorskip("rhino3dm", reason="the rhino extra is not installed")


def model(*geometries, unit="Meters"):
    file = rhino.File3dm()
    file.Settings.ModelUnitSystem = getattr(rhino.UnitSystem, unit)
    hull = layer(file, "Hull")
    for geometry in geometries:
        file.Objects.Add(geometry, hull)
    return file


def layer(file, name, visible=True, parent=None):
    new, attributes = rhino.Layer(), rhino.ObjectAttributes()
    new.Name, new.Visible = name, visible
    if parent:
        new.ParentLayerId = file.Layers[parent.LayerIndex].Id
    attributes.LayerIndex = file.Layers.Add(new)
    return attributes


def mesh(triangles):
    result = rhino.Mesh()
    for triangle in triangles:
        result.Faces.AddFace(*(result.Vertices.Add(*corner) for corner in triangle))
    return result


def barge(y=0):
    return mesh(box((0, y - 2, 0), (30, y + 2, 3)))


def wigley_surface():
    """The port side under water is one patch of the second degree."""
    surface = rhino.NurbsSurface.Create(3, False, 3, 3, 3, 3)
    for u, (x, along) in enumerate([(-50, 0), (0, 2), (50, 0)]):
        for v, (z, down) in enumerate([(-6.25, 0), (-3.125, 1), (0, 1)]):
            surface.Points[u, v] = rhino.Point4d(x, 5 * along * down, z, 1)
    for knots in (surface.KnotsU, surface.KnotsV):
        for at, knot in enumerate([0, 0, 1, 1]):
            knots[at] = knot
    return surface


@pytest.fixture
def read(tmp_path):
    def read(file, version=7, **options):
        assert file.Write(str(tmp_path / "hull.3dm"), version)
        return michell.read_file((tmp_path / "hull.3dm").replace(tmp_path / "på vann.3DM"), **options)

    return read


@pytest.mark.parametrize("version", [4, 5, 8])
def test_mesh_in_feet(read, version):
    file = read(model(mesh(wigley(31, 13) / 0.3048), unit="Feet"), version, waterline=0)
    assert file.vessel.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=5e-3)


@pytest.mark.parametrize("kind", [lambda surface: surface, rhino.Brep.CreateFromSurface])
def test_untrimmed_surface(read, kind):
    file = read(model(kind(wigley_surface())), waterline=0)
    assert file.vessel.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=1e-3)


def test_rational_surface(read):
    sphere = rhino.Sphere(rhino.Point3d(0, 0, 0), 1).ToNurbsSurface()
    sphere.Transform(rhino.Transform.Scale(rhino.Plane.WorldXY(), 10, 1, 1))
    assert read(model(sphere), waterline=0).vessel.hydrostatics.volume == pytest.approx(20 * math.pi / 3, rel=2e-3)


def test_extrusion_whose_flat_trimmed_caps_are_the_sides(read):
    corners = [(0, 3), (0, 0), (10, 0), (10, 1), (20, 1), (20, 0), (30, 0), (30, 3), (0, 3)]
    profile = rhino.Polyline([rhino.Point3d(x, 0, z) for x, z in corners]).ToPolylineCurve()
    file = read(model(rhino.Extrusion.Create(profile, 4, True)), waterline=2, up="+z")
    assert file.vessel.hydrostatics.volume == pytest.approx(200, rel=5e-3)


def test_trimmed_curved_face_needs_its_render_mesh(read):
    disc = rhino.Brep.CreateTrimmedPlane(rhino.Plane.WorldXY(), rhino.Circle(1).ToNurbsCurve())
    disc.Faces[0].SetMesh(render := barge(), rhino.MeshType.Render)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(render))  # The face owns it now, and Python would free it again.
    assert read(model(disc), draft=1).vessel.hydrostatics.volume == pytest.approx(120, rel=1e-3)


def test_a_face_that_cannot_be_meshed_is_not_dropped(read, monkeypatch):
    # rhino3dm can trim nothing but planes.
    monkeypatch.setattr(rhino.BrepFace, "IsPlanar", lambda face: False)
    disc = rhino.Brep.CreateTrimmedPlane(rhino.Plane.WorldXY(), rhino.Circle(1).ToNurbsCurve())
    with pytest.raises(michell.InputError, match=r"1 on 'Hull'.*Save small"):
        read(model(barge(), disc), draft=1)


def test_layers(read):
    file = model(barge())
    old = layer(file, "Old", visible=False)
    file.Objects.Add(barge(10), layer(file, "Float", parent=old))
    hidden = rhino.ObjectAttributes()
    hidden.Mode = rhino.ObjectMode.Hidden
    file.Objects.Add(barge(20), hidden)
    for layers, places in [(None, [0]), ("old", [10]), ("Old::Float", [10]), (["Hull", "Float"], [0, 10])]:
        found = read(file, draft=1, layers=layers, bow="+x", up="+z")
        assert [hull.y for hull in found.vessel.hulls] == pytest.approx(places)
        assert "left out" in " ".join(found.notes)
    with pytest.raises(michell.InputError, match=r"no layer 'Deck'.*'Hull', 'Old', 'Old::Float'"):
        read(file, draft=1, layers="Deck")


def block(file, name, geometries):
    attributes = tuple(rhino.ObjectAttributes() for _ in geometries)
    index = file.InstanceDefinitions.Add(name, "", "", "", rhino.Point3d(0, 0, 0), tuple(geometries), attributes)
    return file.InstanceDefinitions.FindIndex(index).Id


def copy(definition, y):
    return rhino.InstanceReference(definition, rhino.Transform.Translation(0, y, 0))


def test_blocks_within_blocks(read):
    file = model()
    hull = block(file, "hull", [barge()])
    file.Objects.AddInstanceObject(copy(block(file, "pair", [copy(hull, -6), copy(hull, 6)]), 1), layer(file, "Ship"))
    for layers in (None, "Ship", "Hull"):
        hulls = read(file, draft=1, bow="+x", up="+z", layers=layers).vessel.hulls
        assert [hull.y for hull in hulls] == pytest.approx([-5, 7])
    for level in range(40):
        hull = block(file, f"level {level}", [copy(hull, 0), copy(hull, 1)])
    file.Objects.AddInstanceObject(copy(hull, 0))
    with pytest.raises(michell.InputError, match="limit"):
        read(file, draft=1)


def test_damaged_files(tmp_path, capfd):
    path = tmp_path / "hull.3dm"
    model(rhino.Brep.CreateFromSurface(wigley_surface()), barge(20)).Write(str(path), 7)
    whole = path.read_bytes()
    for content in (
        b"x,y,z\n",
        *(whole[:at] + rest for at in range(25, 9000, 500) for rest in (b"", b"\r" + whole[at:])),
    ):
        path.write_bytes(content)
        with pytest.raises(michell.InputError, match="damaged"):
            michell.read_file(path, waterline=0)
    assert capfd.readouterr() == ("", "")


def test_a_file_on_which_rhino3dm_loops_is_refused(tmp_path, monkeypatch):
    path = tmp_path / "hull.3dm"
    model(barge()).Write(str(path), 7)
    content = bytearray(path.read_bytes())
    content[content.index(b"<xml>") - 4] ^= 0xFF  # The length of the render settings.
    path.write_bytes(content)
    monkeypatch.setattr(reader, "_TRIAL_SECONDS", 2)
    with pytest.raises(michell.InputError, match="damaged"):
        michell.read_file(path, draft=1)


def test_version_1_needs_no_end_mark(tmp_path):
    def chunk(code, body):
        return struct.pack("<II", code, len(body)) + body

    # Two counts, no normals or texture, the bounds in mm, the corners as shares of those, and the faces.
    corners = box((0, 0, 0), (65535,) * 3).astype("<u2")
    faces = b"".join(struct.pack("<4H", at, at + 1, at + 2, at + 2) for at in range(0, 36, 3))
    geometry = struct.pack("<4i6d", 36, 12, 0, 0, 0, -2e3, 0, 3e4, 2e3, 3e3) + corners.tobytes() + faces
    content = b"3D Geometry File Format        1" + chunk(1, b"Barge") + chunk(0x100015, chunk(0x100017, geometry))
    (path := tmp_path / "old.3dm").write_bytes(content)
    assert michell.read_file(path, draft=1).vessel.hydrostatics.volume == pytest.approx(120, rel=1e-3)
    path.write_bytes(content[:-9])
    with pytest.raises(michell.InputError, match=r"Rhino 1.*save it again"):
        michell.read_file(path, draft=1)


def test_without_the_extra_the_message_says_what_to_install(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "rhino3dm", None)
    with pytest.raises(michell.InputError, match="pip install rhino3dm"):
        read(model(barge()), draft=1)
