"""The table of formats, and the readers of panel meshes, binary PLY and mended CAD files."""

import codecs
import gzip
import importlib.util
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import michell
from michell.files import formats
from michell.files.surfaces.readers import panels as panel_files
from michell.files.surfaces.readers.patches import flat_triangles, quartered
from surface_files import BARGE_VOLUME, NODES, PANELS, barge, binary_ply, hydrostar, nemoh, nemoh_input, wamit

needs_cad = pytest.mark.skipif(not importlib.util.find_spec("OCP"), reason="the cad extra is not installed")

INPUTS = Path(__file__).parents[2] / "inputs"
BARGES = {"a.gdf": wamit(*barge()), "a.dat": nemoh(*barge(0)), "a.hst": hydrostar(*barge())}


def volume(path, content=None, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return michell.read_vessel(path, **options).hydrostatics.volume


def area(triangles):
    return np.linalg.norm(np.cross(*(triangles[:, 1:] - triangles[:, :1]).swapaxes(0, 1)), axis=1).sum() / 2


def test_every_row_has_a_reader_and_none_is_imported_early():
    assert all(callable(pkgutil.resolve_name(f"michell.files.{row.reader}")) for row in formats.FORMATS)
    read = {suffix for row in formats.FORMATS for suffix in row.suffixes.split()}
    assert not read & set(" ".join(formats.UNREAD).split())
    code = "import sys, michell; sys.exit(any('surfaces.readers' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("name", "words"), [("a.FBM", "FreeShip.*IGES"), ("a.sldprt", "SolidWorks.*STEP")])
def test_a_format_that_is_not_read_is_named(tmp_path, name, words):
    with pytest.raises(michell.InputError, match=words):
        volume(tmp_path / name, b"\0\1", draft=1)


def test_an_option_of_another_format_is_named():
    warnings = michell.read_file(INPUTS / "c7_wamit.gdf", layers="Hull", encoding="ascii").warnings
    assert [text.split()[0] for text in warnings] == ["layers"]


@pytest.mark.parametrize("name", ["c7_wamit.gdf", "c7_nemoh.dat"])
def test_coarse_wigley_hull_against_the_trapezoidal_rule(name):
    x, z = np.linspace(-5, 5, 9), np.linspace(-0.625, 0, 4)
    waterplane = np.mean(1 - (x / 5) ** 2) * 9 / 8 * 10
    for options, top in (({}, 0), ({"draft": 0.5}, -0.125)):
        breadths = np.interp(np.linspace(-0.625, top, 9999), z, 1 - (z / 0.625) ** 2)
        assert volume(INPUTS / name, **options) == pytest.approx(waterplane * breadths.mean() * (top + 0.625), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gdf", wamit(*barge(0), flags="0 1", on_a_line=12)),
        ("a.gdf", wamit(*barge(1), flags="1 0", on_a_line=6)),
        ("a.gdf", wamit(*barge(0, 1), flags="0 0", scales="30.0 9.81")),
        ("a.gdf", wamit(NODES / 0.3048, PANELS, scales="1.0 32.174")),
        ("a.gdf", wamit(*barge()).replace("Barge, 30 m", "").replace("\n3\n", "\n3 0 NPATCH IGDEF\n")),
        ("a.dat", nemoh_input(*barge(0))),
        ("mesh1", nemoh_input(*barge(0))),
        ("mesh.2", nemoh(*barge(0))),
        ("a.MAR", nemoh(*barge(0, 1), flag=0)),
        ("a.hst", hydrostar(*barge(0), "SYMMETRY 1", numbered=True)),
        ("a.hst", hydrostar(*barge(0, 1), "TRANS 0 0 0")),
        ("a.hst", hydrostar(NODES, PANELS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), "SYMMETRY_BODY 1 2", numbered=True)),
        ("a.hst", hydrostar(np.r_[NODES, 3 * NODES], np.r_[PANELS, PANELS + 7], "SYMMETRY 1 2\nNUMPANEL 1 1 3")),
    ],
    ids=range(13),
)
def test_symmetries_and_scales_of_panel_meshes(tmp_path, name, text):
    assert volume(tmp_path / name, text) == pytest.approx(BARGE_VOLUME, rel=1e-3)


@pytest.mark.parametrize("name", BARGES)
def test_a_flag_of_symmetry_makes_a_catamaran_of_one_hull(tmp_path, name):
    nodes, panels = barge(0, 1)
    hull = nodes + np.array([0, 6, 0]), panels
    text = {"a.gdf": wamit(*hull, flags="0 1"), "a.dat": nemoh(*hull), "a.hst": hydrostar(*hull, "SYMMETRY 1 1")}[name]
    (tmp_path / name).write_text(text)
    assert [hull.y for hull in michell.read_vessel(tmp_path / name).hulls] == pytest.approx([-6, 6])


@pytest.mark.parametrize("name", BARGES)
def test_panel_meshes_as_people_save_them(tmp_path, name):
    text = BARGES[name]
    for content in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "\r").lower().encode("utf-8-sig"),
        text.replace(" ", ","),
        text.replace(" ", "\t").replace(".", ","),
        text.replace(".0000", ".D+00").replace("\n", " \n\n"),
        gzip.compress(f"# Skrog på vann\n{text}".encode("cp1252")),
    ):
        assert volume(tmp_path / name, content, stations=5, waterlines=5) == pytest.approx(BARGE_VOLUME, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("a.gdf", "\n3\n", "\n2\n", "announces 2 panels"),
        ("a.gdf", "\n3\n", "\n4\n", "cut short"),
        ("a.gdf", "\n3\n", "\n3 1\n", "higher-order"),
        ("a.gdf", "\n3\n", "\n99999999\n", "from 1 to 250,000"),
        ("a.gdf", "15.0000", "NaN", "Line 6"),
        ("a.dat", "1 2 5 4", "1 2 5 99", "nodes that are listed"),
        ("a.dat", "0 0 0 0", "", "cut short"),
        ("a.hst", "PROJECT Barge", "ROTA 0 5 0", "ROTA"),
        ("a.hst", "PROJECT Barge", "ZFSURFACE -0.5", "z = -0.5"),
        ("a.hst", "PROJECT Barge", "NUMPANEL 1 1 9", "9 panels.* 3"),
        ("a.hst", "PANEL TYPE", "", "no HydroStar mesh|outside"),
    ],
)
def test_faults_of_panel_meshes_are_named(tmp_path, name, old, new, words):
    with pytest.raises(michell.InputError, match=words):
        volume(tmp_path / name, BARGES[name].replace(old, new))


@pytest.mark.parametrize(("name", "write"), [("a.gdf", wamit), ("a.hst", hydrostar)])
def test_an_open_rim_above_the_water_is_pointed_out(tmp_path, name, write):
    def rims(text, **options):
        (tmp_path / name).write_text(text)
        warnings = michell.read_file(tmp_path / name, **options).warnings
        return [finding.values["top"] for finding in warnings if finding.code == "rim-off-the-water"]

    raised = NODES + np.array([0, 0, 0.25])
    assert rims(write(raised, PANELS)) == pytest.approx([0.25])
    assert volume(tmp_path / name, waterline=0.25) == pytest.approx(BARGE_VOLUME, rel=1e-3)
    assert not rims(write(raised, PANELS), waterline=0)
    assert not rims(write(NODES, PANELS))
    assert not rims(write(np.r_[raised, [(0, 0, 0.25)]], np.r_[PANELS, [(0, 1, 2, 7)]]))


def test_a_table_that_shares_nemohs_suffix_is_still_a_table(tmp_path):
    table = "x 0 1 2\n0 2 2 2\n1 2 2 2\n2 2 2 2\n30 2 2 2\n"
    assert volume(tmp_path / "a.dat", table, draft=1) == pytest.approx(BARGE_VOLUME)


def test_limits_of_size_and_of_packing(tmp_path, monkeypatch):
    with pytest.raises(michell.InputError, match=r"Unpacked.* 100,000,000"):
        volume(tmp_path / "a.stl.gz", gzip.compress(bytes(10**6)) * 900)
    with pytest.raises(michell.InputError, match="has 31,000,000 bytes"):
        volume(tmp_path / "a.gdf.gz", gzip.compress(bytes(31 * 10**6), 1))
    monkeypatch.setattr(panel_files, "MAX_PANEL_FILE_WORDS", 5)
    with pytest.raises(michell.InputError, match="limit of 5 numbers"):
        volume(tmp_path / "a.hst", BARGES["a.hst"])


@pytest.mark.parametrize("order", "<>")
def test_binary_ply_of_mixed_faces(tmp_path, order):
    nodes, panels = barge(0, 1)
    faces = [*panels[:2], panels[2, :3], panels[2, [0, 2, 3]], *panels[3:]]
    for listed in (faces, faces[2:] + faces[:2], panels):
        content = binary_ply(nodes, listed, order)
        assert volume(tmp_path / "a.ply", content, waterline=0) == pytest.approx(BARGE_VOLUME, rel=1e-3)


def test_concave_and_holed_outlines_keep_their_area():
    dart = np.array([[(0, 0, 0), (2, 1, 0), (4, 0, 0), (2, 2, 0)]], float)
    assert [area(quartered(np.roll(dart, turn, axis=1))) for turn in range(4)] == pytest.approx([2] * 4)
    hole = np.array([(1.9, 1.3, 0), (2.1, 1.3, 0), (2, 1.5, 0), (1.9, 1.3, 0)])
    assert area(flat_triangles([dart[0, :3], dart[0, [0, 3, 2]], hole])) == pytest.approx(1.98)


@needs_cad
def test_iges_without_the_range_of_parameters():
    assert volume(INPUTS / "c1_no_parameter_range.igs", waterline=0) == pytest.approx(2.7276, rel=1e-3)


@needs_cad
@pytest.mark.parametrize("suffix", [".igs", ".stp"])
def test_cad_files_as_people_save_them(tmp_path, suffix):
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
    from OCP.IGESControl import IGESControl_Writer
    from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer

    path, shape = tmp_path / f"a{suffix}", BRepPrimAPI_MakeBox(30000, 4000, 2000).Shape()
    if suffix == ".igs":
        (writer := IGESControl_Writer()).AddShape(shape)
    else:
        (writer := STEPControl_Writer()).Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs)
    writer.Write(str(path))
    text = re.sub("Open", "Öpén", path.read_text())
    for content in (
        codecs.BOM_UTF8 + text.encode(),
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "\r").encode("cp1252") + b"\x1a",
        text.replace("\n", "").encode("cp1252"),
    ):
        assert volume(path, content, draft=1, stations=5, waterlines=5) == pytest.approx(BARGE_VOLUME, rel=1e-3)
