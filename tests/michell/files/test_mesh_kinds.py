"""Pontoons and struts found in a surface, held against their generators and against closed forms."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import empirical
import michell
import michell_design
import seakeeping
from michell import InputError, Vessel, shapes
from michell.geometry import wet_part
from michell.geometry.immersed import stern_note
from michell_design.cli import main
from michell_design.jobs.optimize.space import Space
from solids import box, half_wigley, hull_of, saved, sheet, wigley

MAIN = {"length": 50, "diameter": 3.6, "draft": 5.6, "spacing": 18}
DESIGNS = {
    "swath example": MAIN | {"strut_length": 40, "strut_beam": 1.5},
    "tandem example": MAIN | {"strut_length": [13, 14], "strut_beam": 1.8, "strut_x": [-11, 12]},
    "overhanging": MAIN | {"strut_length": 50, "strut_beam": 1.2, "strut_x": -5},
    "thick": MAIN | {"strut_length": 45, "strut_beam": 3.2},
    "touching": MAIN | {"strut_length": 14, "strut_beam": 1.8, "strut_x": [-7, 7]},
    "deep": {"length": 32, "diameter": 2, "draft": 5, "spacing": 12, "strut_length": 28, "strut_beam": 1},
}
AXES = {"bow": "+x", "up": "+z"}
ALONG = np.linspace(-1, 1, 41)


def kinds(vessel):
    return "".join(hull.kind[0] for hull in vessel.hulls)


def written(vessel, path):
    michell.write_hull(vessel, path)
    return path


def totals(vessel, length=50):
    return empirical.total_resistance(vessel, np.linspace(0.2, 0.8, 13) * np.sqrt(9.81 * length)).total


def spheroid(squareness=2, height=2):
    """50 by 4 m with its axis 4 m down. Its sections are superellipses."""
    along, around = np.meshgrid(np.linspace(0, np.pi, 61), np.linspace(0, 2 * np.pi, 65), indexing="ij")
    y, z = (np.sign(part) * np.abs(part) ** (2 / squareness) for part in (np.cos(around), np.sin(around)))
    return sheet(np.stack([25 * np.cos(along), 2 * np.sin(along) * y, height * np.sin(along) * z - 4], axis=-1))


def strut(chord=30, middle=0, foot=-4, flare=1, top=2):
    """Parabolic and 1.2 m thick at its top, and `flare` times that at its foot."""
    levels = ((foot, flare), (top, 1))
    outline = [(middle + chord / 2 * x, side * 0.6 * (1 - x**2)) for x in ALONG for side in (1, -1)]
    return hull_of([(x, y * scale, z) for x, y in outline for z, scale in levels])


def fused_half(fillet=0.0):
    """The port half of `spheroid` and `strut` as one skin, with nothing inside it."""
    x = np.union1d(25 * np.cos(np.linspace(0, np.pi, 81)), 15 * ALONG).round(9)[:, None]
    radius, thickness = 2 * np.sqrt(1 - (x / 25) ** 2), 0.6 * np.maximum(1 - (x / 15) ** 2, 0)
    root = thickness * (1 + fillet)
    angles = (np.pi - np.arcsin(root / np.maximum(radius, 1e-9))) * np.linspace(0, 1, 41)
    y, z = radius * np.sin(angles), -4 - radius * np.cos(angles)
    rise = np.linspace(0, 1, 31)
    heights = z[:, -1:] + (2 - z[:, -1:]) * rise
    breadths = thickness + (root - thickness) * np.maximum(1 - 6 * rise, 0) ** 2
    lower, upper = (np.stack(np.broadcast_arrays(x, *part), axis=-1) for part in ((y, z), (breadths, heights)))
    return np.concatenate([sheet(lower), sheet(upper[np.abs(x[:, 0]) <= 15])])


def whole(half):
    return np.concatenate([half, half * (1, -1, 1)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds `twin.stl`, with tandem struts, and `side.stl`, which is one side of it."""
    folder = tmp_path_factory.mktemp("swath")
    side = np.concatenate([spheroid(), strut(12, -10), strut(14, 10)])
    saved(folder / "side.stl", side)
    saved(folder / "twin.stl", side + np.array([0, 9, 0]), side - np.array([0, 9, 0]))
    return folder


@pytest.fixture(scope="module")
def twin(folder):
    return michell.read_vessel(folder / "twin.stl", draft=6, **AXES)


@pytest.mark.parametrize(
    ("design", "trim_deg"), [*((name, 0) for name in DESIGNS), ("tandem example", 1), ("overhanging", -0.5)]
)
def test_a_swath_read_back_has_its_generators_resistance(tmp_path, design, trim_deg):
    ship = shapes.swath(**DESIGNS[design]).refloated(trim_deg=trim_deg)
    file = michell.read_file(written(ship, tmp_path / "swath.stl"))
    assert kinds(file.vessel) == kinds(ship)
    length = DESIGNS[design]["length"]
    assert totals(file.vessel, length) == pytest.approx(totals(ship, length), rel=0.03)
    assert not file.warnings
    assert sum("divided into a pontoon" in note for note in file.notes) == 1
    assert not any("transom is" in note for note in file.notes)


@pytest.mark.parametrize("surface", [fused_half(), whole(fused_half()), np.concatenate([spheroid(), strut()])])
def test_a_fused_or_overlapping_side_has_its_volume_and_areas(tmp_path, surface):
    x = 15 * (np.arange(1000) + 0.5) / 1000
    thickness, radius = 0.6 * (1 - (x / 15) ** 2), 2 * np.sqrt(1 - (x / 25) ** 2)
    angle = np.arcsin(thickness / radius)
    volume = 400 / 3 * np.pi + 30 * np.mean(8 * thickness - radius * (radius * angle + thickness * np.cos(angle)))
    area = 495.0 + 30 * np.mean(2 * (4 - radius * (np.cos(angle) + angle)))
    file = michell.read_file(saved(tmp_path / "side.stl", surface), draft=6, **AXES)
    found = file.vessel.hydrostatics
    assert (kinds(file.vessel), found.transom_area, file.warnings) == ("ps", 0, ())
    assert (found.volume, found.wetted_area, found.waterplane_area) == pytest.approx((volume, area, 24), rel=5e-3)
    assert [hull.hydrostatics.length for hull in file.vessel.hulls] == pytest.approx([50, 30], rel=1e-3)


DECK = box((-20, -10, 1.5), (20, 10, 3))
SHAPES = {
    "fillets": ([whole(fused_half(fillet=1))], "ps", [50, 30]),
    "tapered": ([spheroid(), strut(flare=2)], "ps", [50, 30]),
    "haunch": ([spheroid(), strut(), strut(foot=-0.5, flare=0.5) * (1, 3, 1)], "ps", [50, 30]),
    "squarish": ([spheroid(5, 1.4), strut()], "ps", [50, 30]),
    "box": ([box((-25, -2, -5), (25, 2, -2)), strut()], "ps", [50, 30]),
    "deep overhang": ([spheroid(), strut(44, -8, foot=-2.6)], "ps", [50, 44]),
    "fin": ([spheroid(), strut(), strut(3, -20, top=-1) * (1, 0.2, 1)], "ps", [50, 30]),
    "bridged": (
        [DECK, *(part + np.array([0, y, 0]) for y in (8, -8) for part in (spheroid(), strut(12, -10), strut(14, 10)))],
        "psspss",
        [50, 12, 14] * 2,
    ),
    "trimaran": (
        [DECK, spheroid(), strut(), *(wigley() * 0.2 + np.array([0, y, 0]) for y in (9, -9))],
        "hpsh",
        [20, 50, 30, 20],
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_other_shapes_are_divided_and_lose_nothing(tmp_path, name):
    parts, expected, lengths = SHAPES[name]
    path = saved(tmp_path / "ship.stl", *parts)
    file, undivided = (michell.read_file(path, waterline=0, kind=kind, **AXES) for kind in (None, "hull"))
    assert kinds(file.vessel) == expected
    assert [hull.hydrostatics.length for hull in file.vessel.hulls] == pytest.approx(lengths, rel=0.01)
    assert file.vessel.hydrostatics.volume == pytest.approx(undivided.vessel.hydrostatics.volume, rel=3e-3)
    assert file.vessel.hydrostatics.wetted_area == pytest.approx(undivided.vessel.hydrostatics.wetted_area, rel=0.015)
    assert set(file.warnings) <= set(undivided.warnings)
    parts = [hull for hull in file.vessel.hulls if hull.kind != "hull"]
    assert [stern_note(wet_part(part)).startswith("The transom") for part in parts] == [
        name == "box" and part.kind == "pontoon" for part in parts
    ]


def test_a_fused_surface_may_be_trimmed(tmp_path):
    side = np.concatenate([spheroid(), strut(12, -10), strut(14, 10)])
    cos, sin = np.cos(0.02), np.sin(0.02)
    path = saved(tmp_path / "side.stl", side @ np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]))
    vessel = michell.read_vessel(path, waterline=0, **AXES)
    assert [hull.hydrostatics.length for hull in vessel.hulls] == pytest.approx([50, 12, 14], rel=0.01)


BULB = (spheroid() + np.array([0, 0, 4])) * (0.3, 1, 1)
TUMBLEHOME = [(0, -4), (3, -2.5), (-3, -2.5), (1, 1), (-1, 1)]
ORDINARY = {
    "bulbous bow": ([wigley(), BULB + np.array([48, 0, -4])], 0),
    "fin and bulb": ([wigley(), strut(8, foot=-14), BULB - np.array([0, 0, 14])], -5.5),
    "only the fin wet": ([wigley(), strut(8, foot=-14), BULB - np.array([0, 0, 14])], -7),
    "tumblehome": ([hull_of([(30 * x, y * (1 - x**2), z) for x in ALONG for y, z in TUMBLEHOME])], 0),
    "awash": ([spheroid()], -2.3),
    "deckhouse": ([wigley(), box((-30, -1, 3), (0, 1, 9))], 6),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_hull_stays_whole(tmp_path, name):
    parts, waterline = ORDINARY[name]
    assert kinds(michell.read_vessel(saved(tmp_path / "hull.stl", *parts), waterline=waterline, **AXES)) == "h"


def test_the_parts_float_and_turn_as_the_whole_does(folder, tmp_path):
    assert michell.read_vessel(folder / "side.stl", volume=450, **AXES).hydrostatics.volume == pytest.approx(450)
    ship = michell.read_hull(folder / "side.stl", draft=6, **AXES)
    turned = michell.read_vessel(folder / "side.stl", draft=6, bow="-x", name="a", slender=True, transom="closed", y=3)
    assert [hull.hydrostatics.length for hull in turned.hulls] == pytest.approx([50, 14, 12], rel=1e-3)
    assert turned.hydrostatics.draft == pytest.approx(ship.hydrostatics.draft, rel=1e-4)
    assert {(hull.name, hull.slender, hull.transom, hull.y) for hull in turned.hulls} == {("a", True, "closed", 3)}
    notes = [michell.read_file(folder / "side.stl", draft=6, kind=kind).notes for kind in (None, "hull")]
    assert set(notes[1]) < set(notes[0])


@pytest.mark.parametrize(("place", "expected"), [(-20, [-20, None, None]), (-12, [-12, -12, None]), (0, [0, None])])
def test_a_transom_goes_to_the_parts_that_it_lies_within(folder, place, expected):
    vessel = michell.read_vessel(folder / "side.stl", draft=6, transom_x=place, **AXES)
    assert [hull.transom_x for hull in vessel.hulls] == expected


def test_a_transom_outside_every_part_is_refused(folder):
    with pytest.raises(InputError, match="must be within the hull, which runs from x = -2"):
        michell.read_vessel(folder / "side.stl", draft=6, transom_x=-40, **AXES)


@pytest.mark.parametrize("options", [{}, {"kind": "pontoon"}, {"waterline": 0}, {"draft": 4.5}])
def test_a_pontoon_reads_back(tmp_path, options):
    pontoon = shapes.pontoon(30, 3, 3)
    file = michell.read_file(written(pontoon, tmp_path / "pontoon.stl"), **options)
    assert (kinds(file.vessel), file.vessel.hydrostatics.transom_area, file.warnings) == ("p", 0, ())
    assert file.vessel.hydrostatics.wetted_area == pytest.approx(pontoon.hydrostatics.wetted_area, rel=0.01)
    assert any("taken as a pontoon" in note for note in file.notes) == ("kind" not in options)


@pytest.mark.parametrize(("tip", "base"), [(0, 0), (1, np.pi)])
@pytest.mark.parametrize("struts", [[], [strut()]])
def test_a_conical_tail_is_no_transom_unless_it_is_cut_off(tmp_path, struts, tip, base):
    around = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    rings = ((-25, tip), (-18, 2), (18, 2), (25, 0))
    pontoon = hull_of([(x, radius * np.cos(at), radius * np.sin(at) - 4) for x, radius in rings for at in around])
    vessel = michell.read_vessel(saved(tmp_path / "side.stl", pontoon, *struts), waterline=0, **AXES)
    assert vessel.hydrostatics.transom_area == pytest.approx(base, rel=0.02)


@pytest.mark.parametrize(
    "parts",
    [
        [half_wigley()],
        [hull_of(wigley().reshape(-1, 3))],
        [hull_of(wigley().reshape(-1, 3)), box((-45, -0.5, 3), (45, 0.5, 6))],
        [box((0, -2, 0), (30, 2, 3))],
        [spheroid(), strut()],
    ],
)
def test_a_drowned_hull_is_still_refused(tmp_path, parts):
    with pytest.raises(InputError, match="puts the water above the offsets"):
        michell.read_vessel(saved(tmp_path / "hull.stl", *parts), draft=60, **AXES)


def test_read_hull_counts_whole_bodies(folder):
    hull = michell.read_hull(folder / "side.stl", draft=6, **AXES)
    assert hull == michell.read_vessel(folder / "side.stl", draft=6, kind="hull", **AXES).hulls[0]
    with pytest.raises(InputError, match="holds 2 bodies"):
        michell.read_hull(folder / "twin.stl", draft=6, **AXES)


def test_a_value_for_each_side_passes_to_its_parts(twin):
    sides, parts = [0.1, 0.2], [0.1] * 3 + [0.2] * 3
    assert empirical.total_resistance(twin, 8, form_factor=sides).form_factors == tuple(parts)
    ships = [empirical.extrapolate(2, 60, scale=16, vessel=twin, form_factor=k).total for k in (sides, parts)]
    assert ships[0] == ships[1]
    assert michell.layout_resistance(twin, 8, x=[sides], y=sides) == michell.layout_resistance(
        twin, 8, x=parts, y=parts
    )
    # Given loads, since those of the flow take seconds.
    keywords = {"centre_of_mass": (None, -4), "loads": lambda *_: seakeeping.Load(lift=1e4)}
    running = [seakeeping.running_attitude(twin, 3, form_factor=k, **keywords).resistance for k in (sides, parts)]
    assert running[0] == running[1] > 0
    with pytest.raises(InputError, match="one a body"):
        empirical.total_resistance(twin, 8, form_factor=[0.1] * 3)


def test_one_side_is_written_as_one_table(twin, tmp_path):
    side = Vessel(twin.hulls[:3])
    with pytest.warns(michell.RangeWarning, match="written as one"):
        michell.write_hull(side, tmp_path / "side.csv")
    found, parts = michell.read_hull(tmp_path / "side.csv").hydrostatics, side.hydrostatics
    assert (found.volume, found.wetted_area) == pytest.approx((parts.volume, parts.wetted_area), rel=0.01)
    assert found.transom_area == 0
    with pytest.raises(InputError, match="A table holds one body"):
        michell.write_hull(twin, tmp_path / "twin.csv")


def run(*arguments, **keywords):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **keywords)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_commands_take_a_side_as_one_body(folder, tmp_path):
    run("convert", folder / "side.stl", tmp_path / "out.csv", "--draft", 6)
    assert [path.name for path in tmp_path.iterdir()] == ["out.csv"]
    (tmp_path / "runs.csv").write_text("speed,resistance\n2,60\n")
    ship = (folder / "side.stl", "--draft", 6, "--spacing", 18)
    run("extrapolate", tmp_path / "runs.csv", *ship, "--scale", 16, "--form-factor", "0.1,0.2")
    body = {"file": str(folder / "side.stl"), "draft": 6, "spacing": 18}
    request = {"bodies": [body], "speeds": {"speed": 8}, "resistance": {"form_factor": [0.1, 0.2]}}
    assert json.dumps([0.1] * 3 + [0.2] * 3, separators=",:") in run("batch", input=json.dumps(request)).replace(
        " ", ""
    )


def test_a_case_scales_pairs_and_reshapes_a_side(folder):
    (folder / "case.toml").write_text(
        """format = 1
        speeds = { speed = 8 }
        resistance = { form_factor = [0.1, 0.2] }
        optimize = { shapes = [{ kind = "hull" }] }
        [[bodies]]
        file = "side.stl"
        draft = 6
        spacing = 18
        scaled = { length = 60, beam = 3, draft = 5 }
        """
    )
    case = michell_design.read_case(folder / "case.toml")
    found = case.vessel.hydrostatics
    assert (found.length, found.beam, found.draft) == pytest.approx((60, 21, 5))
    assert [hull.hydrostatics.length for hull in case.vessel.hulls] == pytest.approx([60, 14.4, 16.8] * 2, rel=1e-3)
    assert case.resistance().form_factors == (0.1,) * 3 + (0.2,) * 3
    patches = Space(case, case.settings.optimize).reshaping.patches
    assert sorted(index for patch in patches for index in patch.bodies) == list(range(6))
