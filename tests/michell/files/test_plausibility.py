"""No wrong hull in silence: a faulty surface gives the right hull, or a warning that names the cause."""

import re
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
from michell import read_file as read
from solids import WIGLEY_VOLUME, box, half_wigley, hull_of, saved, sheet, wigley

INPUTS = Path(__file__).parents[2] / "inputs"
COARSE = {"stations": 61, "waterlines": 21}


def warned(file):
    return " ".join(file.warnings)


def triangles_of(name):
    return np.array(trimesh.load_mesh(INPUTS / name, process=False).triangles)


@pytest.mark.parametrize("name", ["a1_double_body.stl", "a1_aft_deckhouse.stl"])
def test_what_is_above_the_water_does_not_count(name):
    file, control = (read(INPUTS / each, waterline=0) for each in (name, "a1_control.stl"))
    assert (file.vessel.hydrostatics.transom_area, file.warnings) == (0, ())
    assert file.vessel.hydrostatics.wetted_area == pytest.approx(14.81, abs=0.01)
    waves = [michell.wave_resistance(each.vessel, 3.0).resistance for each in (file, control)]
    assert waves[0] == pytest.approx(waves[1], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "options", "volume", "warning"),
    [
        ("a4_model_in_mm.stl", {"draft": 0.015, "bow": "+x"}, None, "1/10,000 of the hull's length.*units='mm'"),
        ("a4_model_in_mm.stl", {"draft": 0.015, "bow": "+x", "units": "mm"}, pytest.approx(3.7e-5, rel=0.02), None),
        ("a5_control.igs", {"waterline": 0}, 2.7275, None),
        ("a5_missing_patch.igs", {"waterline": 0}, None, "holes"),
        ("a6_fin_keel.stl", {"draft": 0.5}, None, "12% of the length is wet.*Give waterline"),
        ("a8_plate_keel.stl", {"waterline": 0.5}, 3.060, r"plate of no thickness.* 2\.[2-6] m\^2"),
        ("a9_half_catamaran.stl", {"waterline": 0.5}, 1.530, "half a catamaran.*spacing=4 "),
        ("a11_flat_sided_demihull.stl", {"waterline": 1.2}, pytest.approx(55, rel=0.025), "not symmetric.*half=True"),
        ("a11_flat_sided_demihull.stl", {"waterline": 1.2, "half": True}, pytest.approx(112, rel=5e-3), None),
        ("b_control.stl", {"waterline": 0.5}, 3.060, None),
        ("b1_proa.stl", {"waterline": 0.5}, 1.671, None),
        ("b2_yacht_with_mast.stl", {"waterline": 0.5}, 3.20, None),
        ("b3_patch_missing_one_side.stl", {"waterline": 0}, 2.728, "holes"),
        ("b3_bottom_patch_missing.stl", {"waterline": 0}, None, "holes"),
    ],
)
def test_files_with_the_faults_of_real_ones(name, options, volume, warning):
    if name.endswith(".igs"):
        pytest.importorskip("OCP")
    if warning:
        with pytest.warns(michell.RangeWarning, match=warning):
            file = read(INPUTS / name, **options)
    else:
        assert not (file := read(INPUTS / name, **options)).warnings
    assert ("not symmetric" in warned(file), "tunnels" in warned(file)) == ("symmetric" in (warning or ""), False)
    if volume is not None:
        expected = pytest.approx(volume, rel=1e-3) if isinstance(volume, float) else volume
        assert file.vessel.hydrostatics.volume == expected


@pytest.mark.parametrize("order", [(1, 0, 2), (0, 2, 1), (1, 2, 0), (2, 1, 0)])
@pytest.mark.parametrize(("name", "volume"), [("b1_proa.stl", 1.671), ("b2_yacht_with_mast.stl", 3.20)])
def test_a_proa_and_a_yacht_under_sail_on_other_axes(tmp_path, name, volume, order):
    sail = hull_of([(x, y, z) for x, z in [(0.5, 2), (5, 2), (5, 15)] for y in (-0.002, 0.002)])
    file = read(saved(tmp_path / "hull.stl", np.concatenate([triangles_of(name), sail])[..., order]), waterline=0.5)
    if order[0] == 2:  # A mast along x passes for the length.
        assert re.search(r"\bup\b", warned(file))
    else:
        assert file.vessel.hydrostatics.volume == pytest.approx(volume, rel=2e-3)


@settings(max_examples=20)
@given(
    start=st.integers(-50, 45),
    length=st.integers(5, 30),
    foot=st.integers(-7, -1),
    height=st.integers(1, 9),
    sides=st.sampled_from(["half", "one", "both"]),
)
def test_a_missing_patch_does_no_harm_or_is_named(tmp_path_factory, start, length, foot, height, sides):
    triangles = half_wigley() if sides == "half" else wigley()
    x, y, z = triangles.mean(axis=1).T
    lost = (start < x) & (x < start + length) & (foot < z) & (z < foot + height) & ((y > 0) | (sides != "one"))
    file = read(saved(tmp_path_factory.mktemp("patch") / "hull.stl", triangles[~lost]), waterline=0, **COARSE)
    assert "hole" in warned(file) or file.vessel.hydrostatics.volume == pytest.approx(WIGLEY_VOLUME, rel=5e-3)


def test_patches_that_overlap_or_do_not_share_their_corners_leave_no_hole(tmp_path):
    fine, coarse = wigley(61, 21), wigley(41, 13)
    parts = fine[fine[..., 2].mean(axis=1) < -2.5], coarse[coarse[..., 2].mean(axis=1) > -3.2]
    inner_bottom = sheet(np.array([[(x, y, -3) for y in (-2, 2)] for x in (-20, 20)], float))
    assert not read(saved(tmp_path / "hull.stl", *parts, *parts, inner_bottom), waterline=0).warnings


def test_an_open_end_may_be_the_transom_but_not_the_bow(tmp_path):
    path = saved(tmp_path / "hull.stl", wigley()[wigley()[..., 0].mean(axis=1) > -35])
    assert not read(path, waterline=0).warnings
    assert "hole at the bow" in warned(read(path, waterline=0, bow="-x"))


def test_a_solid_with_a_flat_side_is_warned_of_until_half_is_given(tmp_path):
    solid = hull_of(half_wigley().reshape(-1, 3))
    whole = trimesh.convex.convex_hull(np.minimum(solid.reshape(-1, 3), (99, 99, 0))).volume
    path = saved(tmp_path / "half.stl", solid)
    assert "half=False" in warned(read(path, waterline=0))
    for half, share in ((None, 2), (True, 2), (False, 1)):
        file = read(path, waterline=0, half=half)
        assert file.vessel.hydrostatics.volume == pytest.approx(share * whole, rel=5e-3)
        assert ("half=" in warned(file)) == (half is None)
    # Off the centreline, it stands where a demihull does.
    aside = read(saved(tmp_path / "aside.stl", solid + np.array([0, 8, 0])), waterline=0)
    assert aside.vessel.hydrostatics.volume == pytest.approx(whole, rel=5e-3)
    assert "half=True" in warned(aside)


@pytest.mark.parametrize(("surface", "half"), [(wigley, True), (half_wigley, False)])
def test_half_cannot_contradict_the_surface(tmp_path, surface, half):
    with pytest.raises(michell.InputError, match="Leave out half"):
        read(saved(tmp_path / "hull.stl", surface()), waterline=0, half=half)


def test_a_hull_moved_to_positive_coordinates_is_no_half_catamaran(tmp_path):
    assert not read(saved(tmp_path / "hull.stl", wigley() + np.array([50, 5, 6.25])), draft=6.25).warnings


def test_a_draft_that_comes_out_otherwise_is_named():
    assert "given as 1.7 m, but comes out as 0.5" in warned(read(INPUTS / "a8_plate_keel.stl", draft=1.7))


@pytest.mark.parametrize(("scale", "message"), [((1, 0.01, 1), "0.1 m broad"), ((1, 1, 0.01), "0.0625 m deep")])
def test_axes_in_different_units_are_named(tmp_path, scale, message):
    assert message in warned(read(saved(tmp_path / "hull.stl", wigley() * scale), waterline=0, up="+z"))


@pytest.mark.parametrize(("options", "volume"), [({"mass": 120e3, "density": 1000}, 120), ({"mass": 102.6e3}, 100)])
def test_floating_by_mass(tmp_path, options, volume):
    path = saved(tmp_path / "box.stl", box((0, -2, 0), (30, 2, 3)))
    assert read(path, **options).vessel.hydrostatics.draft == pytest.approx(volume / 120, rel=1e-4)
    for wrong, message in [
        ({"mass": 1e5, "draft": 1}, "only one"),
        ({"density": 1000}, "Give mass"),
        ({"mass": 1e9}, "mass"),
    ]:
        with pytest.raises(michell.InputError, match=message):
            read(path, **wrong)
