"""GHS and Michlet files, held against solids of known volume and those programs' own figures."""

import contextlib
import dataclasses
import random
import warnings

import numpy as np
import pytest

import michell
from michell import RangeWarning, read_file

FOOT = 0.3048
HALF_BOX = [(0, 0), (5, 0), (5, 10), (0, 10)]


def shape(name, points, stations=(0, 40, 100)):
    outline = "".join(f"{y},{z}\n" for y, z in points)
    return f"*\n{name}\n{len(stations)}\n" + "".join(f"{x},{len(points)}\n{outline}" for x in stations) + "0,0,0\n"


def component(name, shape, side=0, effectiveness=1, shift="0,0,0"):
    return f"**\n{name}\n{side}\n{effectiveness}\n{shift}\n{shape}\n"


def part(name, *components, kind=1):
    return f"***\n{name}\nSEA WATER\n{kind}\n1.025\n0,0,0\n{len(components)}\n" + "\n".join(components) + "\n"


def ghs(*records):
    return "Barge\n\\A remark\nP:M\n" + "".join(records) + "****\n"


BARGE = ghs(
    shape("S1", HALF_BOX),
    shape("S2", [(0, -2), (1, -2), (1, 0), (0, 0)], (80, 100)),
    component("HULL.C", "S1"),
    component("SKEG.C", "S2"),
    part("HULL", "HULL.C", "SKEG.C"),
    component("TANK.C", "S1"),
    part("FUEL", "TANK.C", kind=4),
)


def michlet_hull(offsets="1, 1.0, 1.0, 0.0", astern=0, starboard=0, sinkage=0):
    lateral = "" if starboard is None else f"{starboard}\n"
    motions = "".join(f"0\n2\n0.0,0.0\n40.0,{amount}\n" for amount in (0, sinkage, 0))
    return f"# Offsets\n{offsets}\n# Volume\n2.5\n15\n0.5\n{astern}\n{lateral}3\n1.0,0.0,0.0\n{motions}0\n0\n"


def michlet(*hulls, method="3\n", depth=10000.0, form_factor=1.0):
    water = f"0\n0\n0\n0\n0\n{len(hulls)}\n9.81\n999.0\n1.14\n10.0\n{depth}\n1.2\n14.4\n0.0\n0.0\n"
    run = f"2.0\n6.0\n5\n0\n512\n1\n{method}{form_factor}\n1.0\n1\n5\n3\n3\n1.0,0.0,0.0\n"
    return water + run + "7\n" * 19 + "".join(hulls)


WEDGE = "\n".join(f"{y},{y},{y}" for y in (0, 1, 2, 3, 4))


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return read_file(tmp_path / name, **options)


def test_ghs_adds_appendages_and_leaves_out_tanks(tmp_path):
    file = read(tmp_path, "barge.GF", BARGE, draft=4 * FOOT)
    (hull,) = file.vessel.hulls
    assert hull.hydrostatics.volume == pytest.approx((4000 + 80) * FOOT**3, rel=1e-4)
    assert hull.hydrostatics.centre_of_buoyancy[0] == pytest.approx(-(4000 * 50 + 80 * 90) / 4080 * FOOT, rel=1e-4)
    assert "'FUEL'" in " ".join(file.notes)


WHOLE_BOX = [(-5, 0), (5, 0), (5, 10), (-5, 10)]
OUTBOARD = [(y + 20, z) for y, z in WHOLE_BOX]
BRIDGED = [(0, 7), (15, 7), (15, 0), (25, 0), (25, 10), (0, 10)]


@pytest.mark.parametrize(
    ("points", "components"),
    [
        (HALF_BOX, [{"shift": "0,20,0"}, {"shift": "0,-20,0"}]),
        (WHOLE_BOX, [{"shift": "0,20,0"}, {"shift": "0,-20,0", "side": 1}]),
        (OUTBOARD, [{"side": 1}, {"side": -1}]),
        ([*OUTBOARD, OUTBOARD[0]], [{}]),
        (BRIDGED, [{}]),
    ],
)
def test_ghs_catamarans(tmp_path, points, components):
    records = [component(f"H{index}", "S", **settings) for index, settings in enumerate(components)]
    text = ghs(shape("S", points), *records, part("HULL", *(f"H{index}" for index in range(len(records)))))
    file = read(tmp_path, "cat.gf1", text, draft=4 * FOOT)
    assert [hull.y for hull in file.vessel.hulls] == pytest.approx([20 * FOOT, -20 * FOOT])
    assert [hull.hydrostatics.volume for hull in file.vessel.hulls] == pytest.approx([4000 * FOOT**3] * 2)
    assert not file.warnings


def test_ghs_deducts_voids(tmp_path):
    well = shape("W", [(0, 0), (1, 0), (1, 10), (0, 10)], (45, 55))
    records = component("H", "S"), component("V", "W", effectiveness=-1), part("HULL", "H", "V")
    file = read(tmp_path, "a.gf", ghs(shape("S", HALF_BOX), well, *records), draft=4 * FOOT)
    assert file.vessel.hydrostatics.volume == pytest.approx(3920 * FOOT**3, rel=1e-4)


@pytest.mark.parametrize("method", ["3\n", ""])
@pytest.mark.parametrize("comment", ["# Offsets\n", ""])
def test_michlet_versions(tmp_path, method, comment):
    file = read(tmp_path, "in.mlt", michlet(michlet_hull(), method=method).replace("# Offsets\n", comment))
    assert dataclasses.astuple(file.water) == pytest.approx((999, 1.14e-6, None, None, 9.81))
    assert file.speeds == (2, 3, 4, 5, 6)
    assert not file.warnings
    wigley = michell.shapes.wigley(length=15, beam=0.75, draft=0.5)
    ours, theirs = (michell.wave_resistance(hull, 4.0).resistance for hull in (file.vessel, wigley))
    assert ours == pytest.approx(theirs, rel=2e-3)


def test_michlet_depth_reaches_the_wave_resistance(tmp_path):
    file = read(tmp_path, "in.mlt", michlet(michlet_hull(WEDGE), depth=1.2))
    stated = michell.Water(density=999, viscosity=1.14e-6, gravity=9.81, depth=1.2)
    with pytest.warns(michell.RangeWarning, match="depth Froude number"):
        waves = [michell.wave_resistance(file.vessel, 3.4, water).resistance for water in (file.water, stated)]
    assert waves[0] == pytest.approx(waves[1])


def test_michlet_hulls_take_their_places_bow_first(tmp_path):
    (tmp_path / "useroff2.csv").write_text(WEDGE)
    text = michlet(michlet_hull(WEDGE), michlet_hull("-1", astern=3, starboard=4), depth=6)
    file = read(tmp_path, "in.mlt", text)
    assert file.water.depth == 6
    centres = [hull.hydrostatics.centre_of_buoyancy for hull in file.vessel.hulls]
    assert np.array(centres) == pytest.approx(np.array([(-2.5, 0, -0.25), (-5.5, -4, -0.25)]))
    assert file.vessel.hydrostatics.volume == pytest.approx(5)


@pytest.mark.parametrize("name", ["in.mlt", "useroff1.csv"])
@pytest.mark.parametrize(
    ("rows", "options", "is_coarse"), [(5, {}, True), (5, {"fair": False}, False), (21, {}, False)]
)
def test_a_coarse_michlet_table_is_warned_of(tmp_path, name, rows, options, is_coarse):
    offsets = np.outer(1 - np.linspace(-1, 1, rows) ** 2, 1 - np.linspace(1, 0, 7) ** 2)
    table = "\n".join(",".join(map(str, row)) for row in offsets)
    text, size = (michlet(michlet_hull(table)), {}) if name == "in.mlt" else (table, {"length": 15, "draft": 0.5})
    text = text.replace("\n1\n5\n3\n3\n", f"\n1\n{rows}\n7\n3\n")
    file = read(tmp_path, name, text, **size, **options)
    counts = [warning.values["stations"] for warning in file.warnings if warning.code == "coarse-table"]
    assert counts == [5] * is_coarse


def test_a_freeship_catamaran_lacks_a_line(tmp_path):
    text = michlet(michlet_hull(WEDGE, starboard=4), michlet_hull(WEDGE, starboard=None), method="")
    file = read(tmp_path, "in.mlt", text)
    assert [hull.y for hull in file.vessel.hulls] == [-4, 0]
    assert "FreeShip" in file.warnings[0]


def test_bare_offsets_that_lost_a_row_are_warned_of(tmp_path):
    assert not read(tmp_path, "off1.mlt", WEDGE, length=40, draft=1).warnings
    assert "4 rows" in read(tmp_path, "off1.mlt", WEDGE[6:], length=40, draft=1).warnings[0]


def test_settings_that_are_not_honoured_are_named(tmp_path):
    first, second = read(tmp_path, "in.mlt", michlet(michlet_hull(sinkage=0.1), form_factor=1.2)).warnings
    assert "viscous form factor is 1.2" in first
    assert "sinkage" in second


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.gf", "", {}, "not GHS"),
        ("a.gf", BARGE[:-40], {}, "cut short"),
        ("a.gf", BARGE.replace("5,10", "5,1O", 1), {}, "Line 10"),
        ("a.gf", BARGE, {"draft": 4}, "above"),
        ("in.mlt", "", {}, "no numbers"),
        ("in.mlt", michlet(michlet_hull())[:-30], {}, "cut short"),
        ("in.mlt", michlet(michlet_hull("7,1,1,1")), {}, "useroff1.csv"),
        ("in.mlt", michlet(michlet_hull("-1")), {}, "useroff1.csv, which is missing"),
        ("in.mlt", michlet(michlet_hull(WEDGE[6:])), {}, "announces 5 by 3"),
        ("off1.mlt", WEDGE, {}, "Give length and draft"),
        ("off1.mlt", WEDGE, {"draft": 1}, "Give length, in m"),
        ("off1.mlt", WEDGE.replace("2,2,2", "2,x,2"), {}, "Line 3, column 2"),
    ],
)
def test_bad_files_get_one_clear_message(tmp_path, name, text, options, message):
    with pytest.raises(michell.InputError, match=message):
        read(tmp_path, name, text, **options)


FUZZED = {
    "a.gf": BARGE,
    "in.mlt": michlet(michlet_hull(), michlet_hull(WEDGE, starboard=4)),
    "off1.mlt": WEDGE,
    "counted.dat": "".join(f"{x},4,s\n0,0\n1,0.{x}\n1,2\n0,2\n" for x in (0, 4, 9)),
    "triples.txt": "".join(f"{x} 0 0.{x}\n{x} 1 1.{x}\n{x} 1.{x} 2.{x}\n{x} 2 3\n\n" for x in (0, 4, 9)),
}
JUNK = ["", "\n", "0", "-1", "1e9", "1e999", "1e-320", "nan", "*", "**", "#", ",", ";", " ", "x=", '"', "é", "0,0\n"]


@pytest.mark.parametrize("name", FUZZED)
def test_damaged_files_raise_only_input_errors(tmp_path, name):
    generator = random.Random(1)
    for _ in range(120):
        text = FUZZED[name]
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(text) + 1)
            text = text[:start] + generator.choice(JUNK) + text[start + generator.choice([0, 1, 1, 2, 9, 60]) :]
        with warnings.catch_warnings(action="error"), contextlib.suppress(michell.InputError):
            warnings.simplefilter("ignore", RangeWarning)
            file = read(tmp_path, name, text, draft=0.4, **({"length": 9} if name == "off1.mlt" else {}))
            assert np.isfinite(file.vessel.hydrostatics.volume)


def test_real_ghs_file(data):
    hull = michell.read_hull(data / "hulls/hull_30fr.gf", draft=6)
    assert np.ptp(hull.stations) == pytest.approx(100, rel=1e-5)
    assert hull.y == 0


def test_real_michlet_files(data):
    file = read_file(data / "hulls/in.mlt")
    assert (len(file.speeds), file.warnings) == (17, ())
    assert file.vessel.hydrostatics.volume == pytest.approx(0.25198)
    table = michell.read_hull(data / "hulls/off1.mlt", length=6.099, draft=0.1501).hydrostatics
    assert (table.volume, table.waterplane_area) == pytest.approx((0.25198, 2.5136), rel=0.01)
    assert table.wetted_area == pytest.approx(3.188, rel=0.02)


def test_a_metric_export_from_freeship_may_not_be_in_feet(tmp_path):
    path = tmp_path / "barge.gf"
    path.write_text(BARGE.replace("A remark", "Generated with FREE!ship"))
    assert "metres" in " ".join(read_file(path, draft=1).warnings)
    assert "metres" not in " ".join(read_file(path, draft=1, units="m").warnings)
