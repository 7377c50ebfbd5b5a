"""The outline: what it is for shapes with a closed form, where it goes, and who has the last word."""

import dataclasses
import pickle

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from hulls import UNIT_SPEED, WATER, wigley_on
from michell import Hull, InputError, RangeWarning, shapes
from michell.geometry import outline_of, reshaped
from michell.kernels import tracing

BOAT = shapes.round_bilge(40, 5, 1.6, transom_ratio=0.6)
WIGLEY = wigley_on(np.linspace(-0.5, 0.5, 81), np.linspace(-0.0625, 0.0375, 33))


def bare(hull):
    return Hull(hull.stations, hull.waterlines, hull.half_breadths, kind=hull.kind)


def total(hull, speed=6.0):
    return empirical.total_resistance(hull, speed).total


def as_mesh(hull, folder):
    michell.write_hull(hull, folder / "own.stl")
    return trimesh.load_mesh(folder / "own.stl")


def read_meshes(folder, *meshes, **options):
    trimesh.util.concatenate(meshes).export(folder / "joined.stl")
    return michell.read_file(folder / "joined.stl", **{"waterline": 0, "bow": "+x"} | options)


def box(x, y, z):
    return trimesh.creation.box(bounds=np.transpose([x, (-y, y), z]))


def lens(stations=41, waterlines=13, power=1.0):
    """Sections y = (z - keel)^power on the keel z = -2 + x²/150, whose waterline is 2 sqrt(300) long."""
    x, z = np.linspace(-20.3, 20.1, stations), np.linspace(-2, 0.6, waterlines)
    return Hull(x, z, np.maximum(z + 2 - x[:, None] ** 2 / 150, 0) ** power)


@pytest.mark.parametrize("power", [0.5, 1])
def test_bare_offsets_give_a_rockered_keel_to_a_fraction_of_a_cell(power):
    hull, x = lens(power=power), np.linspace(-18, 18, 200)
    keel, _ = outline_of(hull).keel_and_sheer(x)
    assert np.abs(keel - (x**2 / 150 - 2)).max() < 0.15 * np.diff(hull.waterlines)[0]
    for sinkage in np.linspace(-1, 0.3, 14):
        length = hull.refloated(sinkage=sinkage).hydrostatics.length
        assert length == pytest.approx(2 * np.sqrt(150 * (2 + sinkage)), abs=0.3)


def test_a_spheroid_has_its_closed_form_area():
    eccentricity = np.sqrt(1 - 0.1**2)
    area = 2 * np.pi * 1.5**2 * (1 + 10 * np.arcsin(eccentricity) / eccentricity)
    for trim_deg in (0, 1):
        found = shapes.spheroid(30, 3, 3).refloated(trim_deg=trim_deg).hydrostatics
        assert found.wetted_area == pytest.approx(area, rel=0.005)
        assert (found.length, found.transom_area) == (30, 0)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(seed=st.integers(0, 2**32 - 1))
def test_the_shortcut_for_a_hull_that_fills_its_box_gives_the_traced_profile(seed):
    random = np.random.default_rng(seed)
    x, z = WIGLEY.stations, WIGLEY.waterlines
    hull = Hull(
        x, z, WIGLEY.half_breadths * (1 + random.uniform(-0.4, 0.4) * np.cos(random.uniform(0, 40) * x))[:, None]
    )
    outline, found = outline_of(hull), tracing.crossings(hull.half_breadths)
    traced = tracing.profile_points(
        x, z, found, tracing.estimated_shares(x, z, hull.half_breadths, found, outline.faces)
    )
    np.testing.assert_array_equal(outline.keel_and_sheer(x), outline._replace(profile=traced).keel_and_sheer(x))


@pytest.mark.parametrize(
    "change",
    [
        lambda hull: hull.moved(x=3, y=2).moved(x=-3),
        lambda hull: hull.scaled(2).scaled(length=40, beam=hull.hydrostatics.beam, draft=1.6),
        lambda hull: hull.refloated(sinkage=0.2).refloated(sinkage=-0.2),
        lambda hull: pickle.loads(pickle.dumps(hull, 5)),
        lambda hull: dataclasses.replace(hull, name="other", transom="closed"),
        lambda hull: reshaped(hull, np.ones_like(hull.half_breadths)),
    ],
)
def test_the_outline_goes_with_the_hull(change):
    assert np.nanmax(np.abs(outline_of(change(BOAT)).profile - outline_of(BOAT).profile)) < 1e-12
    assert change(BOAT).hydrostatics.wetted_area == pytest.approx(BOAT.hydrostatics.wetted_area, rel=1e-12)
    assert bare(BOAT).hydrostatics.wetted_area != pytest.approx(BOAT.hydrostatics.wetted_area, rel=1e-6)


def test_new_offsets_do_not_keep_an_old_outline():
    x = BOAT.stations
    pointed = dataclasses.replace(BOAT, half_breadths=BOAT.half_breadths * np.clip((x + 15) / 10, 0, 1)[:, None])
    assert pointed.hydrostatics.transom_area == 0
    assert pointed.hydrostatics.length == pytest.approx(35, abs=0.1)


@pytest.mark.parametrize(
    "hull",
    [
        BOAT,
        BOAT.refloated(trim_deg=1),
        dataclasses.replace(WIGLEY, transom_x=-0.3),
        dataclasses.replace(BOAT, transom="none"),
    ],
    ids=["generated", "trimmed", "cut", "none"],
)
def test_a_table_keeps_the_outline(tmp_path, hull):
    michell.write_hull(hull, tmp_path / "hull.csv")
    assert (tmp_path / "hull.csv").read_text().startswith("# michell hull format 2\n")
    back = michell.read_hull(tmp_path / "hull.csv")
    assert back == hull
    assert back.hydrostatics.to_dict() == hull.hydrostatics.to_dict()


def test_a_hull_that_needs_no_outline_is_written_in_format_1(tmp_path):
    michell.write_hull(shapes.wigley(100, 10, 6.25), tmp_path / "hull.csv")
    assert (tmp_path / "hull.csv").read_text().startswith("# michell hull format 1\n")


def test_an_edited_table_drops_its_outline_and_a_damaged_one_is_refused(tmp_path):
    path = tmp_path / "hull.csv"
    michell.write_hull(BOAT, path)
    text = path.read_text()
    path.write_text(text.replace("\n20.0,0.0,", "\n20.5,0.0,"))
    file = michell.read_file(path)
    assert "inferred anew" in " ".join(file.notes)
    assert file.vessel.hydrostatics.wetted_area == bare(file.vessel.hulls[0]).hydrostatics.wetted_area
    for damaged in (text.replace("# joints = ", "# joints = 999 "), text.replace("# profile = ", "# profile = x ", 1)):
        path.write_text(damaged)
        with pytest.raises(InputError, match="Delete the lines"):
            michell.read_hull(path)


@pytest.mark.parametrize(
    "appendage",
    [
        trimesh.creation.cylinder(0.3, segment=[(-22, 0, 0), (-19, 0, 0)]),
        box((-21.5, -19), 2.0, (-0.1, 0.15)),
        box((-21.2, -20.3), 0.05, (-1.6, 0.5)),
        box((-21, -10), 0.06, (-1.6, -0.5)),
    ],
    ids=["waterjet", "platform", "rudder", "skeg"],
)
def test_an_appendage_does_not_hide_the_transom(tmp_path, appendage):
    file = read_meshes(tmp_path, as_mesh(BOAT, tmp_path), appendage)
    found = file.vessel.hydrostatics
    assert found.transom_area == pytest.approx(BOAT.hydrostatics.transom_area, rel=0.02)
    assert found.length == pytest.approx(40, rel=0.003)
    # The rudder and the skeg have friction of their own.
    assert total(file.vessel) == pytest.approx(total(BOAT), rel=0.05 if appendage.bounds[0, 2] < -1 else 0.02)
    assert "The transom is at x = -" in " ".join(file.notes)
    assert "astern of it" in " ".join(file.notes)


@pytest.mark.parametrize("name", ["a1_aft_deckhouse.stl", "a1_double_body.stl"])
def test_what_is_above_the_water_makes_no_transom(data, name):
    control, other = (michell.read_hull(data / "inputs" / file, waterline=0) for file in ("a1_control.stl", name))
    assert other.hydrostatics.transom_area == 0
    assert other.hydrostatics.wetted_area == pytest.approx(14.81, rel=0.005)
    assert total(other, 3.0) == pytest.approx(total(control, 3.0), rel=1e-3)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(seed=st.integers(0, 2**32 - 1), hull=st.sampled_from([WIGLEY, bare(BOAT), lens(41, 14)]), ends=st.integers(0, 3))
def test_nothing_above_the_water_changes_a_result_at_rest(seed, hull, ends):
    x, z, wet = hull.stations, np.where(np.abs(hull.waterlines) < 1e-12, 0, hull.waterlines), hull.waterlines < 1e-12
    plain = Hull(x, z, hull.half_breadths)
    steps = np.arange(1, ends + 1) * (x[1] - x[0])
    longer = np.concatenate([x[0] - steps[::-1], x, x[-1] + steps])
    offsets = np.pad(hull.half_breadths, ((ends, ends), (0, 0)))
    random = np.random.default_rng(seed)
    offsets[:, ~wet] = random.choice([0, 1], len(longer), p=[0.2, 0.8])[:, None] * random.uniform(0, 3) * offsets.max()
    speed = 0.3 * np.sqrt(9.8 * np.ptp(x))
    # More stations can turn the last interval of a raked end into half of a parabola.
    tolerance = 2e-4 if ends and hull is not WIGLEY else 1e-9
    assert total(Hull(longer, z, offsets), speed) == pytest.approx(total(plain, speed), rel=tolerance)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(seed=st.integers(0, 2**32 - 1), stations=st.sampled_from([21, 41, 81, 401]), added=st.booleans())
def test_noise_on_a_pointed_stern_makes_no_transom(seed, stations, added):
    random, hull = np.random.default_rng(seed), wigley_on(np.linspace(-0.5, 0.5, stations), np.linspace(-0.0625, 0, 21))
    noise = random.uniform(-1, 1, hull.half_breadths.shape)
    offsets = np.maximum(hull.half_breadths + 0.002 * noise, 0) if added else hull.half_breadths * (1 + 0.3 * noise)
    assert Hull(hull.stations, hull.waterlines, offsets).hydrostatics.transom_area == 0


@pytest.mark.parametrize("tail", [5, 7, 12])
@pytest.mark.parametrize("grid", [(101, 21), (401, 81)])
def test_the_shoulder_of_a_conical_tail_is_no_transom(tail, grid):
    x, z = np.linspace(0, 50, grid[0]), np.linspace(-2, 2, grid[1])
    radii = 2 * np.minimum(np.minimum(x / tail, (50 - x) / 7), 1)
    assert Hull(x, z - 4, np.sqrt(np.maximum(radii[:, None] ** 2 - z**2, 0))).hydrostatics.transom_area == 0


def test_a_flat_rising_bottom_is_no_transom():
    x, z = np.linspace(0, 30, 121), np.linspace(-1, 0.5, 46)
    punt = Hull(x, z, 1.5 * np.minimum((30 - x[:, None]) / 8, 1) * (z >= np.maximum(0.4 - x[:, None] / 6, -1)))
    assert punt.hydrostatics.transom_area == 0


def test_a_transom_put_by_the_user_ends_the_hull():
    whole = wigley_on(np.linspace(-0.5, 0.5, 101), np.linspace(-0.0625, 0, 41))
    cut, expected = dataclasses.replace(whole, transom_x=-0.3), wigley_on(whole.stations[20:], whole.waterlines)
    for name in ("length", "volume", "wetted_area", "transom_area", "waterplane_area"):
        assert getattr(cut.hydrostatics, name) == pytest.approx(getattr(expected.hydrostatics, name), rel=1e-9)
    speeds = np.array([0.25, 0.5]) * UNIT_SPEED
    np.testing.assert_allclose(total(cut, speeds), total(expected, speeds), rtol=1e-9)
    evaluated = michell.WaveEvaluator(cut, speeds, WATER)(cut.half_breadths)
    np.testing.assert_allclose(evaluated, michell.wave_resistance(expected, speeds, WATER).resistance, rtol=2e-4)
    assert cut.moved(x=2).scaled(10).transom_x == pytest.approx(17)
    assert cut.refloated(trim_deg=1).hydrostatics.length == pytest.approx(0.8)


def test_a_stern_said_to_be_no_transom_is_wetted_and_closed():
    denied, found = dataclasses.replace(BOAT, transom="none"), BOAT.hydrostatics
    assert denied.hydrostatics.transom_area == 0
    assert denied.hydrostatics.wetted_area == pytest.approx(found.wetted_area + found.transom_area)
    result = empirical.total_resistance(denied, 6)
    assert result.transom == 0
    assert result.wave == empirical.total_resistance(dataclasses.replace(BOAT, transom="closed"), 6).wave
    assert dataclasses.replace(denied.moved(x=1), transom="open").hydrostatics.transom_area == found.transom_area


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"transom_x": -25}, "x = -20 to 20 m"),
        ({"transom_x": 20}, "x = -20 to 20 m"),
        ({"transom_x": "aft"}, "one real number"),
        ({"transom_x": -20, "transom": "none"}, "only one"),
    ],
)
def test_an_impossible_transom_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(BOAT, **keywords)


def test_a_transom_where_there_is_no_section_is_refused():
    offsets = WIGLEY.half_breadths * (np.abs(WIGLEY.stations) > 0.1)[:, None]
    with pytest.raises(InputError, match=r"no section.*x = -0.5 to 0.5 m"):
        Hull(WIGLEY.stations, WIGLEY.waterlines, offsets, transom_x=0)


def test_a_stern_in_doubt_says_how_to_choose(tmp_path):
    x = -20 + 40 * np.linspace(0, 1, 301) ** 2
    plan = np.sqrt(1 - np.maximum(1 - (x + 20) / 1.5, 0) ** 2) * (1 - np.maximum(x / 20, 0) ** 2)
    michell.write_hull(Hull(x, [-1.5, -1, 0], 2 * np.outer(plan, [0, 1, 1])), tmp_path / "round.csv")
    with pytest.warns(RangeWarning, match=r"in doubt.*transom_x.*'none'"):
        assert michell.read_hull(tmp_path / "round.csv").hydrostatics.transom_area == 0
    assert not michell.read_file(tmp_path / "round.csv", transom="none").warnings
    chosen = michell.read_file(tmp_path / "round.csv", transom_x=-18.5)
    assert not chosen.warnings
    assert chosen.vessel.hydrostatics.transom_area == pytest.approx(5, rel=0.01)


def test_the_place_of_a_transom_counts_once_the_bow_is_forward(tmp_path):
    mesh = as_mesh(BOAT, tmp_path).apply_scale([-1, -1, 1])
    (hull,) = read_meshes(tmp_path, mesh, bow="-x", transom_x=-18).vessel.hulls
    assert hull.hydrostatics.length == pytest.approx(38, rel=1e-3)
    assert read_meshes(tmp_path, mesh, bow="-x").vessel.hydrostatics.wetted_area == pytest.approx(
        BOAT.hydrostatics.wetted_area, rel=0.005
    )


EXPORTED = {
    "wigley": shapes.wigley(60, 6, 3),
    "transom": BOAT,
    "trimmed": BOAT.refloated(trim_deg=-1.5),
    "pointed": shapes.round_bilge(40, 5, 1.6, transom_ratio=0, buoyancy_centre=0),
    "lens": lens(81, 27),
    "strut": dataclasses.replace(shapes.strut(20, 1, 2), kind="hull").refloated(trim_deg=1),
}


@pytest.mark.parametrize("name", EXPORTED)
def test_a_mesh_is_watertight_and_has_the_total_of_its_generator(tmp_path, name):
    hull = EXPORTED[name]
    assert as_mesh(hull, tmp_path).is_volume
    speeds = np.array([0.2, 0.3, 0.5, 0.8]) * np.sqrt(9.8 * hull.hydrostatics.length)
    np.testing.assert_allclose(total(michell.read_hull(tmp_path / "own.stl"), speeds), total(hull, speeds), rtol=0.01)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("hulls/dtmb5415_offsets.csv", {"draft": 6.15}),
        ("hulls/hull_30fr.gf", {"draft": 4}),
        ("hulls/vlcc_roh2017.csv", {"draft": 20, "station_spacing": 16}),
        *((f"tank/hulls/{name}.csv", {}) for name in ("athena", "kcs", "npl", "series60", "sysser1")),
    ],
)
def test_a_real_table_gives_a_watertight_mesh_with_its_transom(data, tmp_path, name, options):
    hull = michell.read_hull(data / name, **options)
    assert as_mesh(hull, tmp_path).is_volume
    back = michell.read_hull(tmp_path / "own.stl").hydrostatics
    assert back.wetted_area == pytest.approx(hull.hydrostatics.wetted_area, rel=0.01)
    assert back.transom_area == pytest.approx(hull.hydrostatics.transom_area, rel=0.2)


def test_an_exported_keel_is_fair(tmp_path):
    x, y, z = as_mesh(lens(), tmp_path).vertices.T
    on_keel = (y == 0) & (z < 0)
    assert on_keel.sum() > 40
    assert np.abs(z - (x**2 / 150 - 2))[on_keel].max() < 0.03


def test_the_frigates_exported_bow_lies_on_the_original(data, tmp_path):
    original = trimesh.load_mesh(data / "hulls/dtmb5415.stl").apply_translation([0, 0, -6.15])
    exported = as_mesh(michell.read_hull(data / "hulls/dtmb5415.stl", draft=6.15), tmp_path)
    assert exported.is_volume

    def distances(points, mesh):
        near = mesh.triangles[mesh.triangles[..., 0].max(axis=1) > 134]
        return [
            np.linalg.norm(trimesh.triangles.closest_point(near, np.tile(p, (len(near), 1))) - p, axis=1).min()
            for p in points
        ]

    for one, other in ((original, exported), (exported, original)):
        x, y, _ = one.vertices.T
        stem = one.vertices[(x > 136) & (np.abs(y) < 0.02) & (one.vertex_normals[:, 2] < 0.7)]
        assert len(stem) > 20
        assert max(distances(stem, other)) < 0.1
