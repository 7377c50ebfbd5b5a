"""CAD files, held against a trimmed solid of known volume and other people's hulls."""

import gzip
import importlib.util
import math
import sys

import pytest

import michell
from michell import read_file as read

needs_cad = pytest.mark.skipif(not importlib.util.find_spec("OCP"), reason="the cad extra is not installed")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A cylinder 10 m long and 1 m in radius with a hemisphere for a bow, trimmed 0.5 m above its axis."""
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeSphere
    from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
    from OCP.IGESControl import IGESControl_Writer
    from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer

    cylinder = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 0, 0), gp_Dir(1, 0, 0)), 1000, 10000).Shape()
    nose = BRepPrimAPI_MakeSphere(gp_Ax2(gp_Pnt(10000, 0, 0), gp_Dir(1, 0, 0)), 1000, 0, math.pi / 2).Shape()
    above = BRepPrimAPI_MakeBox(gp_Pnt(-1000, -2000, 500), 20000, 4000, 2000).Shape()
    solid = BRepAlgoAPI_Cut(BRepAlgoAPI_Fuse(cylinder, nose).Shape(), above).Shape()

    folder = tmp_path_factory.mktemp("cad")
    step = STEPControl_Writer()
    step.Transfer(solid, STEPControl_StepModelType.STEPControl_AsIs)
    step.Write(str(folder / "mm.step"))
    (folder / "på vann.STP.gz").write_bytes(gzip.compress((folder / "mm.step").read_bytes()))
    iges = IGESControl_Writer("IN", 0)
    iges.AddShape(solid)
    iges.Write(str(folder / "inches.igs"))
    return folder


@needs_cad
@pytest.mark.parametrize(("name", "unit"), [("mm.step", "mm"), ("på vann.STP.gz", "mm"), ("inches.igs", "in")])
def test_trimmed_solid_in_the_files_units(folder, capfd, name, unit):
    capfd.readouterr()
    file = read(folder / name, draft=1, bow="+x")
    (hull,) = file.vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(5 * math.pi + math.pi / 3, rel=2e-3)
    assert hull.hydrostatics.wetted_area == pytest.approx(11 * math.pi, rel=5e-3)
    assert hull.waterlines[-1] == pytest.approx(0.5, abs=2e-3)
    assert f"Units are {unit}, as the file states" in " ".join(file.notes)
    assert not file.warnings
    assert capfd.readouterr() == ("", "")


@needs_cad
def test_units_override_the_files(folder):
    assert read(folder / "mm.step", draft=10, units="cm").vessel.hydrostatics.length == pytest.approx(110, rel=1e-3)


@needs_cad
@pytest.mark.parametrize("name", ["mm.step", "inches.igs"])
def test_bad_files(folder, tmp_path, capfd, name):
    whole = (folder / name).read_bytes()
    capfd.readouterr()
    for content in (b"", whole[: len(whole) // 2], b"solid hull\n", whole[-81:]):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(michell.InputError, match=r"empty|damaged|no surface"):
            read(tmp_path / name, draft=1)
    assert capfd.readouterr() == ("", "")


def test_without_the_extra_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP.Message", None)
    (tmp_path / "hull.step").write_text("ISO-10303-21;\nEND-ISO-10303-21;\n")
    with pytest.raises(michell.InputError, match="pip install cadquery-ocp-novtk"):
        read(tmp_path / "hull.step", draft=1)


@needs_cad
@pytest.mark.parametrize(("name", "volume", "area"), [("wigley.iges", 0.0434, 0.930), ("series_60.iges", 7720, 2535)])
def test_real_half_hulls(data, name, volume, area):
    hydrostatics = read(data / "hulls" / name, waterline=0).vessel.hydrostatics
    assert hydrostatics.volume == pytest.approx(volume, rel=0.01)
    assert hydrostatics.wetted_area == pytest.approx(area, rel=0.02)
