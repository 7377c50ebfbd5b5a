"""Meshes, held against solids of known volume and other people's hulls."""

import dataclasses
import gzip

import numpy as np
import pytest
import trimesh

import michell
from michell import read_file as read
from michell.files.surfaces import surface as surfaces
from michell.files.writers.stl import write_stl
from solids import WIGLEY_AREA, WIGLEY_VOLUME, box, half_wigley, hull_of, saved, sheet, wigley

FORMATS = [
    ("hull.stl", {}),
    ("hull.STL", {"file_type": "stl_ascii"}),
    ("hull.obj", {}),
    ("hull.ply", {}),
    ("hull.ply", {"encoding": "ascii"}),
]


def warned(file):
    """The warnings, but for that about the bow, which a hull with like ends may get."""
    return " ".join(finding for finding in file.warnings if "bow" not in finding)


def assert_wigley(file, y=0.0):
    (hull,) = file.vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=2e-3)
    assert hull.hydrostatics.wetted_area == pytest.approx(WIGLEY_AREA, rel=2e-3)
    assert hull.y == pytest.approx(y, abs=2e-3)
    assert not warned(file)


@pytest.mark.parametrize(("name", "keywords"), FORMATS)
def test_each_format_in_millimetres_off_the_centreline_with_mixed_winding(tmp_path, name, keywords):
    triangles = 1000 * (wigley() + np.array([20, 7, 6.25]))
    triangles[::3] = triangles[::3, ::-1]
    file = read(saved(tmp_path / name, triangles, **keywords), draft=6.25)
    assert_wigley(file, y=7)
    assert "Units are mm, judged from the size" in " ".join(file.notes)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("y", [0, 12])
def test_open_half(tmp_path, side, y):
    file = read(saved(tmp_path / "half.stl", half_wigley() * (1, side, 1) + (0, y, 0)), waterline=0)
    assert_wigley(file, y)
    assert "Half a hull" in " ".join(file.notes)


def test_closed_half(tmp_path):
    assert_wigley(read(saved(tmp_path / "half.stl", half_wigley(), half_wigley() * (1, 0, 1)), waterline=0))


@pytest.mark.parametrize("order", [(1, 0, 2), (0, 2, 1), (1, 2, 0), (2, 1, 0)])
@pytest.mark.parametrize("surface", [wigley, half_wigley])
def test_other_axes_are_found(tmp_path, order, surface):
    file = read(saved(tmp_path / "hull.obj", surface()[..., order]), draft=6.25)
    assert file.vessel.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=2e-3)
    assert "became z" in " ".join(file.notes)


def test_flared_bow_with_y_up(data, tmp_path):
    triangles = trimesh.load_mesh(data / "hulls" / "dtmb5415.stl").triangles[..., (0, 2, 1)]
    file = read(saved(tmp_path / "hull.obj", triangles), draft=6.15)
    assert file.vessel.hydrostatics.volume == pytest.approx(8386, rel=0.01)


def test_axes_and_length_as_given(tmp_path):
    wedge = hull_of([(x, y, z) for x, y in [(0, 0.1), (0, -0.1), (1, 0)] for z in (0, 0.1)])
    path = saved(tmp_path / "wedge.ply", wedge[..., (1, 0, 2)] * (1, -1, -1))
    (hull,) = read(path, bow="-y", up="-z", length=20, draft=1).vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(40, rel=1e-3)
    assert hull.half_breadths[[0, -1], 0] == pytest.approx([2, 0], abs=1e-3)


def test_inner_structure_and_loose_patches_are_one_hull(tmp_path):
    triangles = wigley()
    centres = triangles.mean(axis=1, keepdims=True)
    loose = centres + 0.9995 * (triangles - centres)
    assert_wigley(read(saved(tmp_path / "hull.stl", loose, box((-9, -1, -3), (9, 2, 1))), waterline=0))


def test_flat_bottom_is_wet_and_the_transom_is_not(tmp_path):
    (hull,) = read(saved(tmp_path / "box.stl", box((0, -2, 0), (30, 2, 3))), draft=1, bow="+x").vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(120)
    assert hull.hydrostatics.wetted_area == pytest.approx(120 + 60 + 4)


def test_dome_below_a_flat_keel(tmp_path):
    path = saved(tmp_path / "dome.stl", box((0, -2, 0), (30, 2, 3)), box((24, -1, -1), (28, 1, 0)))
    assert read(path, draft=1, bow="+x").vessel.hydrostatics.volume == pytest.approx(128, rel=3e-3)


def test_raked_transom(tmp_path):
    outline = [
        (x, y, z) for z, aft in [(0, 1.0), (2, 0.0)] for x, y in [(aft, 2), (aft, -2), (20, 2), (20, -2), (30, 0)]
    ]
    (hull,) = read(saved(tmp_path / "hull.stl", hull_of(outline)), draft=1).vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(4 * 19.25 + 20, rel=2e-3)
    assert hull.hydrostatics.wetted_area == pytest.approx(96 + 2 * (19.25 + np.hypot(10, 2)), rel=5e-3)


@pytest.mark.parametrize("floating", [{"draft": 6.25}, {"waterline": 0}, {"volume": 2 * WIGLEY_VOLUME}])
@pytest.mark.parametrize("bridge", [[], [box((-30, -12, 1.5), (30, 12, 4))]])
def test_catamaran_is_split(tmp_path, floating, bridge):
    hulls = [wigley() + np.array([0, y, 0]) for y in (-12, 12)]
    file = read(saved(tmp_path / "two.stl", *hulls, *bridge), **floating)
    assert [hull.y for hull in file.vessel.hulls] == pytest.approx([-12, 12])
    assert [hull.hydrostatics.volume for hull in file.vessel.hulls] == pytest.approx([WIGLEY_VOLUME] * 2, rel=2e-3)
    assert not warned(file)


def codes(file):
    return {finding.code for finding in file.warnings if "bow" not in finding.code}


def bar(x, chord, z=-3):
    return box((x, -12, z), (x + chord, 12, z + 0.3))


V_FOIL = hull_of([(x, y, z + up) for x in (20, 23) for y, z in ((0, -6), (12, -2)) for up in (0, 0.3)])
CROSSBARS = {
    "one": [bar(0, 3)],
    "three under a deck": [bar(-30, 5), bar(0, 5, z=-5), bar(30, 5, z=-0.1), box((-30, -12, 1.5), (30, 12, 3))],
    "dihedral": [V_FOIL, V_FOIL * (1, -1, 1)],
}


@pytest.mark.parametrize("name", CROSSBARS)
def test_hulls_joined_under_water_are_split(tmp_path, name):
    hulls = [wigley() + np.array([0, y, 0]) for y in (-12, 12)]
    file = read(saved(tmp_path / "two.stl", *hulls, *CROSSBARS[name]), waterline=0)
    assert [hull.y for hull in file.vessel.hulls] == pytest.approx([-12, 12])
    assert [hull.hydrostatics.volume for hull in file.vessel.hulls] == pytest.approx([WIGLEY_VOLUME] * 2, rel=5e-3)
    assert codes(file) == {"crossbar-left-out"}


def test_a_trimaran_with_crossbars_keeps_its_flare(tmp_path):
    flared = wigley()
    flared[..., 1] *= np.where(flared[..., 2] > 0, 1.4, 1)
    floats = [0.4 * wigley() + (0, y, 0) for y in (-12, 12)]
    hulls = read(saved(tmp_path / "three.stl", flared, *floats, bar(0, 2, z=-1)), waterline=0).vessel.hulls
    assert [hull.hydrostatics.volume / WIGLEY_VOLUME for hull in hulls] == pytest.approx([0.064, 1, 0.064], rel=5e-3)
    assert hulls[1].half_breadths.max() == pytest.approx(7, rel=1e-3)


def test_winglets_and_a_missing_bottom_make_no_more_hulls(tmp_path):
    winglets = [box((-2, y, -5), (5, y + 0.3, -2)) for y in (-12, 11.7)]
    assert len(read(saved(tmp_path / "a.stl", wigley(), bar(0, 2), *winglets), waterline=0).vessel.hulls) == 1
    sides = wigley()[(wigley()[..., 2].min(axis=1) > -4) | (np.abs(wigley()[..., 0]).min(axis=1) > 45)]
    assert "crossbar-left-out" not in codes(read(saved(tmp_path / "b.stl", sides), waterline=0))


def test_the_water_in_a_filled_tunnel_is_all_counted(tmp_path):
    hulls = [box((0, y, -1), (30, y + 1, 1)) for y in (-2, 1)]
    file = read(saved(tmp_path / "a.stl", *hulls, box((0, -1, -0.1), (15, 1, 1))), waterline=0, up="+z")
    (warning,) = (finding for finding in file.warnings if finding.code == "tunnels-filled")
    assert warning.values["share"] == pytest.approx(57 / 120, abs=0.01)


def decked_half(rocker):
    """10 m long, with a flat deck 1 m above the keel. Its sections are parabolas."""
    x, up = np.linspace(-1, 1, 31)[:, None], np.r_[np.linspace(0, 1, 13), 1]
    y = 0.6 * (1 - x**2) * (1 - (1 - up) ** 2) * (np.arange(14) < 13)
    return sheet(np.stack(np.broadcast_arrays(5 * x, y, up + (1 - up) * rocker * x**2), axis=-1))


@pytest.mark.parametrize("rocker", [0, 0.4])
@pytest.mark.parametrize(("starboard", "heel_deg"), [(0.1, 0), (0.4, 0), (1, 20), (1, -30)])
def test_a_heeled_or_asymmetric_hull_keeps_z_up(tmp_path, rocker, starboard, heel_deg):
    whole = np.concatenate([decked_half(rocker), decked_half(rocker) * (1, -starboard, 1)])
    heeling = trimesh.transformations.rotation_matrix(np.radians(heel_deg), (1, 0, 0))[:3, :3]
    file = read(saved(tmp_path / "hull.stl", whole @ heeling.T), draft=0.5, stations=9, waterlines=5)
    assert "axes-kept" in {note.code for note in file.notes}
    assert "asymmetric-hull" in codes(file)


@pytest.mark.parametrize("rocker", [0, 0.4])
def test_a_decked_half_with_y_up_is_turned(tmp_path, rocker):
    file = read(saved(tmp_path / "half.stl", decked_half(rocker)[..., [0, 2, 1]]), draft=1)
    assert file.vessel.hydrostatics.volume == pytest.approx(16 / 3 * (1 - rocker / 5), rel=0.01)


def test_trimaran_floats_as_one(tmp_path):
    sides = [0.3 * wigley() + (-20, y, 0) for y in (-15, 15)]
    hulls = read(saved(tmp_path / "three.ply", wigley(), *sides), draft=6.25).vessel.hulls
    assert [hull.hydrostatics.volume / WIGLEY_VOLUME for hull in hulls] == pytest.approx([0.027, 1, 0.027], rel=3e-3)


def test_what_half_breadths_cannot_hold_is_pointed_out(tmp_path):
    skegs = [box((0, y, -1), (30, y + 0.5, 0)) for y in (-2, 1.5)]
    assert "tunnels" in warned(read(saved(tmp_path / "a.stl", box((0, -2, 0), (30, 2, 3)), *skegs), waterline=1))
    lopsided = np.concatenate([half_wigley(), half_wigley() * (1, -0.5, 1)])
    file = read(saved(tmp_path / "b.stl", lopsided), waterline=0)
    assert "not symmetric" in warned(file)
    assert file.vessel.hydrostatics.volume == pytest.approx(0.75 * WIGLEY_VOLUME, rel=2e-3)
    holed = wigley()[(np.abs(wigley().mean(axis=1) - (0, 0, -3)) > (8, 99, 1)).any(axis=1)]
    assert "holes" in warned(read(saved(tmp_path / "c.stl", holed), waterline=0))


def test_grid_as_given(tmp_path):
    path = saved(tmp_path / "hull.stl", wigley())
    assert read(path, draft=6.25, stations=41, waterlines=15).vessel.hulls[0].half_breadths.shape == (41, 15)
    (hull,) = read(path, waterline=0, stations=[-50, 0, 50], waterlines=[-6.25, -3.125, 0]).vessel.hulls
    assert hull.half_breadths[1] == pytest.approx([0, 3.75, 5], abs=1e-3)
    for grid, message in [
        ({"stations": 10**6}, "limit"),
        ({"stations": [200, 300]}, "misses"),
        ({"draft": 12}, "above"),
    ]:
        with pytest.raises(michell.InputError, match=message):
            read(path, **{"draft": 6.25} | grid)


def test_obj_with_quads_textures_relative_indices_and_a_legacy_name(tmp_path):
    lines = ["mtllib nowhere.mtl", "o Skrog på vann", "vt 0 0"]
    for y in (-2, 2):
        lines += [f"v {x} {y} {z}" for x, z in [(0, 0), (30, 0), (30, 3), (0, 3)]] + ["f -4/1 -3/1 -2/1 -1/1"]
    (tmp_path / "box.obj").write_bytes("\r\n".join([*lines, "f 1 2 6 5"]).encode("cp1252"))
    assert read(tmp_path / "box.obj", draft=1).vessel.hydrostatics.volume == pytest.approx(120)


def test_written_stl_is_closed_wound_outwards_and_reads_back(tmp_path):
    x, z = np.linspace(-3, 30, 45), np.linspace(-1, 1, 11)
    breadths = np.outer((x >= 0) * (1 - (x / 30) ** 2), 2 + z)
    hulls = (michell.Hull(x, z, breadths, y=-9), michell.shapes.wigley(40, 4, 2.5).moved(y=5))
    write_stl(hulls, tmp_path / "two.stl")
    mesh = trimesh.load_mesh(tmp_path / "two.stl")
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(160 + 4 / 9 * 400 + 2 / 3 * 160 * hulls[1].waterlines[-1], rel=5e-3)
    for written, back in zip(hulls, read(tmp_path / "two.stl").vessel.hulls, strict=True):
        assert back.y == pytest.approx(written.y)
        assert back.hydrostatics.volume == pytest.approx(written.hydrostatics.volume, rel=5e-3)
        resistances = [michell.wave_resistance(hull, 8.0).resistance for hull in (written, back)]
        assert resistances[1] == pytest.approx(resistances[0], rel=0.01)


@pytest.mark.parametrize(("name", "keywords"), FORMATS)
def test_bad_files_raise_only_input_errors(tmp_path, name, keywords):
    path = saved(tmp_path / name, wigley(5, 3), **keywords)
    whole, random = path.read_bytes(), np.random.default_rng(0)
    for content in (b"", whole[: len(whole) // 2], b"x,y,z\n1,2,3\n", random.bytes(999)):
        path.write_bytes(content)
        with pytest.raises(michell.InputError, match=r"empty|damaged|no surface"):
            read(path, waterline=0)
    refused = 0
    for _ in range(25):
        content = np.frombuffer(whole, np.uint8).copy()
        content[random.integers(len(whole), size=2)] = random.choice(list(b"\0\xff\x7f\n -9e"), 2)
        path.write_bytes(content.tobytes())
        try:
            assert np.isfinite(read(path, waterline=0, stations=9, waterlines=5).vessel.hydrostatics.volume)
        except michell.InputError:
            refused += 1
    assert refused < 25


@pytest.mark.parametrize(("name", "keywords"), FORMATS)
def test_limits(tmp_path, monkeypatch, name, keywords):
    path = saved(tmp_path / name, wigley(9, 5), **keywords)
    monkeypatch.setattr(surfaces, "MAX_TRIANGLES", 100)
    with pytest.raises(michell.InputError, match="triangles, over the limit of 100"):
        read(path, waterline=0)
    monkeypatch.setattr(surfaces, "MAX_SURFACE_BYTES", 5000)
    (packed := tmp_path / f"{name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    with pytest.raises(michell.InputError, match="Unpacked"):
        read(packed, waterline=0)


@pytest.mark.parametrize(
    ("name", "floating", "volume", "area", "y"),
    [
        ("dtmb5415.stl", {"draft": 6.15}, 8386, 2985, 0),
        ("wigley.stl.gz", {"draft": 0.0625}, 0.002769, 0.14874, 0),
        ("F50HullPRT.stl", {"waterline": 0}, 1.1957, 10.165, 3.7375),
        ("F50HullSTB.stl", {"waterline": 0}, 1.1957, 10.165, -3.7375),
    ],
)
def test_real_meshes(data, name, floating, volume, area, y):
    file = read(data / "hulls" / name, **floating)
    (hull,) = file.vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx(volume, rel=0.01)
    assert hull.hydrostatics.wetted_area == pytest.approx(area, rel=0.02)
    assert hull.y == pytest.approx(y, abs=1e-3)
    assert not warned(file)


@pytest.mark.parametrize(("transom", "slow", "band", "fast"), [("open", 250, 0.05, 1655), ("closed", 294, 0.02, 1727)])
def test_resistance_of_the_frigate(data, transom, slow, band, fast):
    hull = dataclasses.replace(michell.read_hull(data / "hulls" / "dtmb5415.stl", draft=6.15), transom=transom)
    kilonewtons = michell.wave_resistance(hull, [10.449, 15.3], michell.Water(density=1025)).resistance / 1000
    assert kilonewtons[0] == pytest.approx(slow, rel=band)
    assert kilonewtons[1] == pytest.approx(fast, rel=0.02)


@pytest.mark.parametrize("side", [1, -1])
def test_half_a_frigate_with_y_up(tmp_path, data, side):
    triangles = np.array(trimesh.load_mesh(data / "hulls" / "dtmb5415.stl").triangles)
    half = triangles[triangles[..., 1].mean(axis=1) > 0][..., [0, 2, 1]] * (1, 1, side)
    file = read(saved(tmp_path / "half.stl", half), draft=6.15)
    assert file.vessel.hydrostatics.volume == pytest.approx(8386, rel=5e-3)


@pytest.mark.parametrize("solid", [wigley, half_wigley])
def test_a_hull_upside_down_is_warned_of_until_up_is_given(tmp_path, solid):
    path = saved(tmp_path / "hull.stl", solid() * (1, 1, -1))
    assert "upside down" in warned(read(path, draft=6.25))
    assert_wigley(read(path, draft=6.25, up="-z"))


def test_a_strut_that_runs_into_its_pontoon_counts_once(tmp_path):
    # A spheroid of 50 by 4 m, and a parabolic strut of 30 by 1.2 m that starts at its axis, 4 m down.
    pontoon = trimesh.creation.uv_sphere(count=(64, 64)).triangles[..., [2, 0, 1]] * (25, 2, 2) - (0, 0, 4)
    x = np.linspace(-15, 15, 101)
    strut, radius = 0.6 * (1 - (x / 15) ** 2), 2 * np.sqrt(1 - (x / 25) ** 2)
    points = [(at, side * y, z) for at, y in zip(x, strut, strict=True) for side in (1, -1) for z in (-4, 2)]
    angle = np.arcsin(strut / radius)
    volume = 400 / 3 * np.pi + np.mean(8 * strut - radius * (radius * angle + strut * np.cos(angle))) * 30.3
    area = 495.0 + np.mean(2 * (4 - radius * (np.cos(angle) + angle))) * 30
    file = read(saved(tmp_path / "swath.stl", pontoon, hull_of(points)), draft=6)
    assert file.vessel.hydrostatics.volume == pytest.approx(volume, rel=5e-3)
    assert file.vessel.hydrostatics.wetted_area == pytest.approx(area, rel=5e-3)
    assert not file.warnings
