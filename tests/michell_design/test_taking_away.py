"""Surfaces for CAD, held against closed forms, Open CASCADE's own measures, and the files that they came from."""

import importlib.util
import sys

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
import michell_design
from michell import InputError, shapes
from michell_design.cli import main

needs_cad = pytest.mark.skipif(not importlib.util.find_spec("OCP"), reason="the cad extra is not installed")

BOX = michell.Hull([0, 30], [-1, 2], np.full((2, 2), 2.0))
BOAT = shapes.round_bilge(20, 4, 1, transom_ratio=0.4, stations=31, waterlines=9)


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def opened(path):
    """A CAD file's shape, in millimetres."""
    from OCP.IGESControl import IGESControl_Reader
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader() if path.suffix == ".step" else IGESControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def solid_measures(path):
    """The numbers of solids and of faces in a valid STEP file, and the volume in m³."""
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    shape, properties, text = opened(path), GProp_GProps(), path.read_text()
    assert BRepCheck_Analyzer(shape).IsValid()
    BRepGProp.VolumeProperties_s(shape, properties, True)
    return text.count("MANIFOLD_SOLID_BREP"), text.count("ADVANCED_FACE"), properties.Mass() / 1e9


def bounds(path):
    """In a mesh's own numbers, or in metres."""
    if path.suffix == ".stl":
        return trimesh.load(path).bounds
    from OCP.Bnd import Bnd_Box
    from OCP.BRepBndLib import BRepBndLib

    BRepBndLib.AddOptimal_s(opened(path), box := Bnd_Box(), False, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()]) / 1000


def drawn(path, bow="-y", up="+z", scale=1000.0):
    """Write the boat as another program might: turned, off the origin, and with its keel at a height of 2 m."""
    michell.write_hull(BOAT, path)
    x, z = (np.eye(3)["xyz".index(way[1])] * int(way[0] + "1") for way in (bow, up))
    mesh = trimesh.load(path)
    mesh.vertices = scale * np.add(mesh.vertices, [7, 5, 3]) @ np.array([x, np.cross(z, x), z])
    mesh.export(path)
    return path


@needs_cad
@pytest.mark.parametrize(
    ("vessel", "solids", "faces", "volume"),
    [
        (BOX, 1, 6, 360),
        (michell.Vessel.catamaran(shapes.wigley(100, 10, 6, freeboard=3), 20), 2, 6, 2 * 2000 / 3 * (4 + 3)),
        (shapes.strut(30, 2, 3, freeboard=1), 1, 4, 160),
    ],
    ids=["box", "catamaran", "strut"],
)
def test_a_step_file_has_valid_solids_of_few_faces_and_the_exact_volume(tmp_path, vessel, solids, faces, volume):
    michell.write_hull(vessel, path := tmp_path / "船.step")
    assert solid_measures(path.rename(tmp_path / "a.step")) == pytest.approx((solids, faces, volume), rel=2e-3)


@pytest.fixture(scope="module")
def frigate(data, tmp_path_factory):
    """DTMB 5415's file, the optimum of its forebody, and what reads back from each file that this is written to."""
    source, folder = data / "hulls" / "dtmb5415.stl", tmp_path_factory.mktemp("frigate")
    (case := folder / "bow.toml").write_text(
        f"format = 1\n[[bodies]]\nfile = '{source}'\ndraft = 6.15\n[speeds]\nfroude = [0.28, 0.41]\n"
        '[[optimize.shapes]]\nx = [95, 160]\n[optimize.constraints]\nvolume = "same"\n'
    )
    optimum = michell_design.optimize(case, panel_correction=False)
    paths = [path for suffix in ("stl", "step", "iges") for path in optimum.write(folder / f"best.{suffix}")]
    return source, optimum, {path: michell.read_hull(path, draft=6.15) for path in paths}


@needs_cad
def test_the_optimised_frigate_reads_back_and_lies_over_the_original(frigate):
    source, optimum, read_back = frigate
    best = optimum.best.vessel.hydrostatics
    for path, back in read_back.items():
        assert back.hydrostatics.volume == pytest.approx(best.volume, rel=0.003)
        assert empirical.total_resistance(back, optimum.speeds).total == pytest.approx(optimum.after_by_speed, rel=0.01)
        assert back.hydrostatics.centre_of_buoyancy == pytest.approx(best.centre_of_buoyancy, abs=0.05)
        assert bounds(path) == pytest.approx(bounds(source), abs=0.2)
    solids, faces, _ = solid_measures(path.with_suffix(".step"))
    assert solids == 1
    assert faces <= 6  # The two sides and the deck, each divided at the transom's edge.
    assert distance_to_an_edge(path, (0.5, 5.07, 6.15)) < 0.1


@needs_cad
def test_the_optimised_frigate_keeps_its_transom_area(frigate):
    _, optimum, read_back = frigate
    areas = [back.hydrostatics.transom_area for back in read_back.values()]
    assert areas == pytest.approx([optimum.best.vessel.hydrostatics.transom_area] * 3, rel=0.02)


def chine_boat(path, rake, camber):
    """A mesh of a boat whose afterbody is a prism, with chines at y = ±2 and z = -0.35 m, and 2.516 m² of transom."""
    along = np.linspace(0, 1, 41)[:, None]
    fore = np.clip((along - 0.4) / 0.6, 0, 1)
    girth = np.linspace(0, 2, 13)
    bottom, side = np.minimum(girth, 1), np.maximum(girth - 1, 0)
    keel, chine = 0.9 * fore**5 - 0.9, 0.8 * fore**2 - 0.35
    y, z = (1 - fore**2.5) * (2 * bottom + 0.2 * side), keel + (chine - keel) * bottom + (1.2 - chine) * side
    port = np.stack([20 * along + (1 - along) ** 3 * (camber * y**2 / 4 - rake * z), y, z], axis=-1)
    rings = np.concatenate([port[:, ::-1] * (1, -1, 1), port[:, 1:]], axis=1)
    top = rings[0] + np.outer(1.2 - rings[0, :, 2], (-rake, 0, 1))
    net = np.concatenate([top[None], rings])
    quads = np.stack([net[:-1, :-1], net[1:, :-1], net[1:, 1:], net[:-1, 1:]], axis=2).reshape(-1, 4, 3)
    corners = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3)).export(path)
    return michell.read_hull(path, waterline=0, bow="+x", up="+z", units="m")


def distance_to_an_edge(path, point):
    """From a point to the nearest edge of a face, in m."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
    from OCP.BRepExtrema import BRepExtrema_DistShapeShape
    from OCP.gp import gp_Pnt
    from OCP.TopAbs import TopAbs_ShapeEnum
    from OCP.TopExp import TopExp_Explorer

    vertex, distances = BRepBuilderAPI_MakeVertex(gp_Pnt(*np.multiply(point, 1000))).Vertex(), []
    edges = TopExp_Explorer(opened(path), TopAbs_ShapeEnum.TopAbs_EDGE)
    while edges.More():
        distances.append(BRepExtrema_DistShapeShape(vertex, edges.Current()).Value() / 1000)
        edges.Next()
    return min(distances)


@needs_cad
@pytest.mark.parametrize(("suffix", "rake", "camber"), [("step", 0.4, 0), ("iges", -0.4, 0), ("step", 0.25, 0.25)])
def test_chines_and_transoms_are_edges_between_faces(tmp_path, suffix, rake, camber):
    hull = chine_boat(tmp_path / "boat.stl", rake, camber)
    michell.write_hull(hull, path := tmp_path / f"boat.{suffix}")
    assert distance_to_an_edge(path, (5, 2, -0.35)) < 0.01
    assert distance_to_an_edge(path, (camber * 2.1**2 / 4 - rake * 0.425, -2.1, 0.425)) < 0.02
    back = michell.read_hull(path, waterline=0).hydrostatics
    assert back.transom_area == pytest.approx(2.516, rel=0.005)
    assert back.wetted_area == pytest.approx(hull.hydrostatics.wetted_area, rel=0.001)  # A rounded chine loses 0.25 %.


@needs_cad
def test_both_chines_of_a_double_chine_hull_are_kept(tmp_path):
    x, z = np.linspace(0, 20, 41), np.linspace(-1, 1, 38)
    offsets = np.outer(1 - np.clip(x / 10 - 1, 0, 1) ** 2, np.interp(z, [-1, -0.7, -0.2, 1], [0, 1.4, 2, 2.1]))
    michell.write_hull(michell.Hull(x, z, offsets), path := tmp_path / "boat.step")
    assert solid_measures(path)[0] == 1
    for point in ((5, 1.4, -0.7), (15, 1.5, -0.2)):
        assert distance_to_an_edge(path, point) < 0.02


@settings(max_examples=6, deadline=None)
@given(
    st.permutations("xyz"),
    st.sampled_from("+-"),
    st.sampled_from("+-"),
    st.sampled_from([("m", 1), ("ft", 1 / 0.3048)]),
)
def test_a_mesh_written_like_its_file_lies_over_it(tmp_path_factory, axes, forward, upward, unit):
    folder, bow, up = tmp_path_factory.mktemp("like"), forward + axes[0], upward + axes[1]
    source = drawn(folder / "source.stl", bow, up, unit[1])
    file = michell.read_file(source, draft=1, bow=bow, up=up, units=unit[0], y=-3, stations=61, waterlines=31)
    michell.write_hull(file.vessel, copy := folder / "copy.stl", like=file)
    original, written = trimesh.load(source), trimesh.load(copy)
    assert written.center_mass == pytest.approx(original.center_mass, abs=0.03 * unit[1])
    assert written.volume == pytest.approx(original.volume, rel=0.01)
    back = michell.read_hull(copy, waterline=3, stations=61, waterlines=31).hydrostatics
    assert back.centre_of_buoyancy[0] == pytest.approx(BOAT.hydrostatics.centre_of_buoyancy[0] + 7, abs=0.03)
    with pytest.raises(InputError, match="does not say where the hull floats"):
        michell.read_hull(copy)


@needs_cad
@pytest.mark.parametrize(
    ("suffix", "units", "metres", "word"), [("step", "in", 0.0254, "INCH"), ("igs", "mm", 1e-3, "2HMM")]
)
def test_convert_keeps_the_axes_and_the_unit_if_asked(tmp_path, suffix, units, metres, word):
    source, output = drawn(tmp_path / "source.stl", scale=1 / metres), tmp_path / f"out.{suffix}"
    assert run("convert", source, output, "--draft", 1, "--units", units, "--source-axes").exit_code == 0
    assert bounds(output) == pytest.approx(metres * bounds(source), abs=0.02)
    assert word in output.read_text()


def test_a_cases_move_sinkage_and_trim_are_undone_only_if_asked(tmp_path):
    source = drawn(tmp_path / "source.stl")
    (case := tmp_path / "case.toml").write_text(
        "format = 1\n[[bodies]]\nfile = 'source.stl'\ndraft = 1\nx = 4\ny = 1\n[floating]\ndraft = 0.8\ntrim_deg = 1\n"
    )
    for name, flags in (("kept.stl", ["--source-axes"]), ("afloat.stl", [])):
        assert run("convert", case, tmp_path / name, *flags).exit_code == 0
    assert trimesh.load(tmp_path / "kept.stl").center_mass == pytest.approx(trimesh.load(source).center_mass, abs=30)
    assert michell.read_hull(tmp_path / "afloat.stl").y == pytest.approx(1, abs=1e-3)


def test_an_input_is_never_overwritten_and_a_table_has_no_other_axes(tmp_path):
    source = drawn(tmp_path / "source.stl")
    before, file = source.read_bytes(), michell.read_file(source, draft=1)
    for path, like, words in (
        (source, file, "is the input"),
        ("a.csv", file, "Leave out like"),
        ("a.stl", 3, "read_file"),
    ):
        with pytest.raises(InputError, match=words):
            michell.write_hull(BOX, tmp_path / path, like=like)
    (case := tmp_path / "case.toml").write_text(
        "format = 1\n[[bodies]]\nfile = 'source.stl'\ndraft = 1\n[speeds]\nfroude = 0.4\n[[optimize.shapes]]\n"
    )
    assert "is an input" in run("optimize", case, "--output", source).stderr
    assert "Leave out --source-axes" in run("convert", case, tmp_path / "a.csv", "--source-axes").stderr
    assert source.read_bytes() == before


@needs_cad
@pytest.mark.parametrize("fault", ["tolerance", "opening"])
def test_a_hull_that_no_surface_fits_is_reported_and_not_written(tmp_path, fault):
    offsets = np.random.default_rng(0).uniform(1, 2, (60, 30))
    if fault == "opening":
        offsets[20:30, 10:20] = 0
    (path := tmp_path / "rough.step").write_text("earlier")
    with pytest.raises(InputError, match=f"Nothing was written.*{fault}"):
        michell.write_hull(michell.Hull(np.linspace(0, 30, 60), np.linspace(-3, 1, 30), offsets), path)
    assert path.read_text() == "earlier"


def test_without_the_extra_the_package_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP", None)
    with pytest.raises(InputError, match="pip install cadquery-ocp-novtk"):
        michell.write_hull(BOX, tmp_path / "box.iges")
