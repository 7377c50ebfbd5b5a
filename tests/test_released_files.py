"""Files as users have them. They are never edited or written anew: if a test here fails, mend the code."""

import csv
import dataclasses
import hashlib
import json
import shutil
import tomllib

import numpy as np
import pytest
from click.testing import CliRunner

import empirical
import michell
import seakeeping
from interface import RELEASED
from michell.base import unwarned
from michell_design import read_case, read_sweep, sweep
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.cases.seaway import Seaway, seas_of
from michell_design.cli import main
from michell_design.jobs.motions.study import study_motions

DIGESTS = {
    "case.toml": "4b05aedb16f77212",
    "case-0.2.toml": "7283e4a2876746d4",
    "case-0.3.toml": "9237da8caa44b6ec",
    "case-0.3-sea.toml": "199736522d04c462",
    "hull.csv": "42f9ace3d8bcc739",
    "hull-2.csv": "35d5668e8719e76a",
    "sweep.csv": "bbd970c35aa53393",
    "sweep-mixed.csv": "5808524857eb41ec",
    "sweep.toml": "f8d0cc529d32677f",
    "case-0.3-calibrated.toml": "866d74bbbf1a0fa6",
    "case-0.3-voyage.toml": "7feecd03ad454fa6",
    "sweep-0.3.csv": "e987ad3e0d482f47",
    "sweep-0.3.toml": "015a954c285d3c3d",
    "towing-test.csv": "94127a044e586940",
}
TEXT_COLUMNS = ("resistance.friction_line", "error", "warnings")
MARKS = ("rows", "designs", "format", "michell", "fingerprint")


@pytest.mark.parametrize("name", DIGESTS)
def test_the_files_are_untouched(name):
    assert hashlib.sha256((RELEASED / name).read_bytes()).hexdigest()[:16] == DIGESTS[name]


def test_the_hull_table_opens_exactly():
    half_breadths = [
        [0, 0.1, 0.30000000000000004, 0.4],
        [0, 1.1, 1.4, 1.5],
        [1e-5, 1.2, 1.5, 1.6],
        [0, 0.7, 1, 1.2],
        [0, 0, 0, 0.1],
    ]
    assert michell.read_hull(RELEASED / "hull.csv") == michell.Hull(
        [-20, -8.5, 0, 9, 20], [-2, -1.25, 0, 0.5], half_breadths, y=0.25, transom="closed", name="Skål, no. 1"
    )


def test_the_hull_table_of_format_2_opens_with_its_outline():
    hull = michell.read_hull(RELEASED / "hull-2.csv")
    assert (hull.name, hull.transom_x, hull.half_breadths.shape) == ("Wedge", -8, (5, 3))
    assert hull.half_breadths[:, -1].tolist() == [1, 1, 1, 0.5, 0]
    # The stem runs from (4, -1) to (10, 1), which the offsets alone do not show.
    found = hull.hydrostatics
    assert (found.length, found.draft, found.transom_area) == pytest.approx((15, 1, 2))


def test_the_case_keeps_every_key_and_its_meaning():
    case = read_case(RELEASED / "case.toml")
    assert case.settings.to_dict() == tomllib.loads((RELEASED / "case.toml").read_text(encoding="utf-8"))
    assert (case.name, case.speeds) == ("Released case", (8, 10, 12))
    assert case.water == michell.Water(density=999.5, viscosity=1.2e-6, depth=60, width=400, gravity=9.81)

    hulls = case.vessel.hulls
    assert [hull.y for hull in hulls] == [0, 10, -10, 20, -20, -20, 30, -30, 40, 40, 40, -40, -40, -40]
    assert "".join(hull.kind[0] for hull in hulls) == "hhhhsppppsspss"
    lengths = [80, 30, 30, 30, 10, 20, 12, 10, *[50, 13, 14] * 2]
    drafts = np.add([4, 1.5, 1.5, 1.3, 2, 4, 3.5, 3.5, *[5.6, 2, 2] * 2], 0.125)
    assert [hull.hydrostatics.length for hull in hulls] == pytest.approx(lengths, rel=1e-12)
    assert [hull.hydrostatics.draft for hull in hulls] == pytest.approx(drafts, rel=1e-12)
    # Every part of the resistance is overridden, and together they are 255 N.
    assert case.power().installed == pytest.approx(255 * np.array([8, 10, 12]) * 1.2 / 0.5 / 0.8, rel=1e-12)


def test_the_case_of_version_0_2_keeps_every_key_and_its_meaning():
    path = RELEASED / "case-0.2.toml"
    case = read_case(path)
    assert case.settings.to_dict() == tomllib.loads(path.read_text(encoding="utf-8"))
    assert case.vessel.hydrostatics.volume == pytest.approx(140, rel=1e-6)
    centre, wedge = case.vessel.hulls
    assert (centre.transom, wedge.transom_x) == ("none", -7)
    assert calls.fins(keys_of(case)) == [
        seakeeping.Fin(name="stabilisers", count=2, area=1.5, aspect_ratio=3.5, x=-15, z=-1.25, angle_deg=-1.5),
    ]


def test_the_case_of_version_0_3_keeps_every_key_and_its_meaning():
    path = RELEASED / "case-0.3.toml"
    case = read_case(path)
    assert case.settings.to_dict() == tomllib.loads(path.read_text(encoding="utf-8"))
    found = study_motions(case).response
    direct = unwarned(seakeeping.wave_response)(
        case.vessel,
        [0, 6 * michell.KNOT],
        9.80665 * np.array([6, 9]) ** 2 / (2 * np.pi),
        heading_deg=[0, 45, 90],
        method="panel",
        fineness=0.5,
        centre_of_mass=(None, 0.75),
        gyradii=(5.5, 9.5, 11.5),
        roll_damping=0.02,
        wave_amplitude=0.5,
    )
    assert (found.method, calls.motion_keywords(keys_of(case))["fineness"]) == ("panel", 0.5)
    for mode in ("roll", "pitch", "yaw"):
        np.testing.assert_allclose(getattr(found, mode), getattr(direct, mode), rtol=1e-6, atol=1e-9)


def test_the_sweep_table_opens_exactly():
    table = read_sweep(RELEASED / "sweep.csv")
    assert table.complete
    assert table.paths == ("bodies.demihull.spacing", "resistance.friction_line")
    assert (table["design"].tolist(), table["total"][0]) == ([0, 0, 1, 2, 2, 3, 3], 26315.543919747885)
    with (RELEASED / "sweep.csv").open(encoding="utf-8", newline="") as file:
        for name, *cells in zip(*csv.reader(file), strict=True):
            if name not in MARKS:
                expected = cells if name in TEXT_COLUMNS else [float(cell or "nan") for cell in cells]
                np.testing.assert_array_equal(table[name], expected, name)


def test_a_table_that_two_releases_wrote_opens_with_a_warning():
    with pytest.warns(michell.RangeWarning, match="2 of its designs are by 0.1.0, 2 of its designs are by 0.2.0"):
        table = read_sweep(RELEASED / "sweep-mixed.csv")
    assert table.complete
    assert table["michell"].tolist() == 3 * ["0.1.0"] + 4 * ["0.2.0"]
    assert table["total"][[0, 3]].tolist() == [26315.543919747885, 28198.836789580168]


def test_a_table_that_two_releases_wrote_resumes_in_a_third(tmp_path, monkeypatch):
    for module in ("job", "rows"):
        monkeypatch.setattr(f"michell_design.jobs.sweep.{module}.VERSION", "99.0")
    folder = shutil.copytree(RELEASED, tmp_path / "copy")
    output = folder / "sweep-mixed.csv"
    output.write_bytes(b"".join(output.read_bytes().splitlines(keepends=True)[:6]))
    assert sweep(folder / "sweep.toml", output, workers=1).resumed == 3
    assert read_sweep(output)["michell"].tolist() == 3 * ["0.1.0"] + 2 * ["0.2.0"] + 2 * ["99.0"]


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("version", [michell.__version__, "99.0"])
def test_the_sweep_resumes_in_any_folder_with_any_line_ends_and_version(tmp_path, monkeypatch, line_end, version):
    for module in ("job", "rows"):
        monkeypatch.setattr(f"michell_design.jobs.sweep.{module}.VERSION", version)
    folder = shutil.copytree(RELEASED, tmp_path / "another földer")
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", line_end))
    output = folder / "sweep.csv"
    lines = output.read_bytes().splitlines(keepends=True)
    output.write_bytes(b"".join(lines[:5]) + lines[5][:40])  # Stopped within the third design.

    summary = sweep(folder / "sweep.toml", output, workers=1)
    assert (summary.designs, summary.resumed, summary.failed) == (4, 2, 1)
    assert output.read_bytes().startswith(b"".join(lines[:4]))
    released, resumed = read_sweep(RELEASED / "sweep.csv"), read_sweep(output)
    assert resumed.complete
    for name in ("design", *released.paths):
        np.testing.assert_array_equal(resumed[name], released[name])
    for name in ("total", "installed_power", "volume"):
        np.testing.assert_allclose(resumed[name], released[name], rtol=1e-3)


def test_the_case_in_a_sea_keeps_every_key_and_its_meaning():
    path = RELEASED / "case-0.3-sea.toml"
    case = read_case(path)
    assert case.settings.to_dict() == tomllib.loads(path.read_text(encoding="utf-8"))
    seas, seaway = seas_of(case), Seaway(case)
    assert seas.seas == tuple(seakeeping.Sea(*each, "jonswap", 150, 4) for each in ((0.875, 6), (1.875, 8)))
    assert seas.probabilities == (0.75, 0.25)
    assert dataclasses.astuple(seaway.limits) == (1.5, 0.9, 35, 3, 5, 0.02, 10, 0.04)
    assert [(point.name, point.kind) for point in seaway.points] == [
        ("bridge", "people"),
        ("deck", "deck"),
        ("bow", "bow"),
        ("wet deck", "slam"),
    ]
    places = np.array([(point.x, point.y, point.z) for point in seaway.points])
    assert places == pytest.approx(np.array([(8, 1, 6), (19, 6, 3), (20, 0, 0), (20, 0, 2.5)]))
    head_sea = seakeeping.Sea(1, 6)
    held = seaway.sustained(head_sea)
    assert (held.calm_speed, held.least_speed) == pytest.approx((18 * michell.KNOT, 6 * michell.KNOT))
    two_hours = unwarned(seakeeping.sea_response)(case.vessel, 5, head_sea, points=seaway.points[:1])
    assert seaway.response(head_sea, 5).points[0].sickness_dose == pytest.approx(two_hours.points[0].sickness_dose / 2)


def sailed(name):
    """Check that a case keeps every key, and return it with what `michell voyage` makes of it."""
    case = read_case(RELEASED / name)
    assert case.settings.to_dict() == tomllib.loads((RELEASED / name).read_text(encoding="utf-8"))
    result = CliRunner().invoke(main, ["voyage", str(RELEASED / name), "--json"], catch_exceptions=False)
    return case, json.loads(result.stdout)


def test_the_planing_voyage_keeps_every_key_and_its_meaning():
    case, voyage = sailed("case-0.3-voyage.toml")
    assert calls.propulsor(keys_of(case)) == empirical.Waterjet(nozzle_diameter=0.375, count=2, wake_fraction=0.0625)
    out, stop, home = voyage["legs"]
    assert [out["time"], stop["time"], home["time"]] == pytest.approx([1800, 1800, 1200])
    assert [out["energy"], stop["energy"]] == pytest.approx([(out["power"] + 6000) * 1800, 3000 * 1800])
    fuel = voyage["fuel"]
    assert [fuel["capacity"], fuel["reserve"]] == [900, 112.5]
    assert fuel["used"] == pytest.approx(0.22 * voyage["energy"] / 3.6e6)


def test_the_calibrated_case_keeps_every_key_and_its_meaning():
    case, voyage = sailed("case-0.3-calibrated.toml")
    assert calls.propulsor(keys_of(case)) == empirical.Propeller(
        diameter=1.25,
        pitch_ratio=1.125,
        area_ratio=0.75,
        blades=4,
        count=2,
        wake_fraction=0.125,
        thrust_deduction=0.0625,
    )
    # The test's forces are 10 % above what version 0.3.0 predicted for the model.
    assert (
        1.03 < voyage["legs"][0]["resistance"] / empirical.total_resistance(case.vessel, 12 * michell.KNOT).total < 1.17
    )
    battery = voyage["battery"]
    assert [battery["capacity"], battery["reserve"]] == pytest.approx([800 * 3.6e6, 200 * 3.6e6])
    assert battery["used"] == pytest.approx(voyage["energy"] / 0.875)
    assert np.diff(battery["left"]) == pytest.approx([200e3 * 360])


def test_the_sweep_in_a_sea_opens_whole_and_resumes(tmp_path):
    released, output = read_sweep(RELEASED / "sweep-0.3.csv"), tmp_path / "sweep.csv"
    lines = (RELEASED / "sweep-0.3.csv").read_bytes().splitlines(keepends=True)
    for name, *cells in zip(*csv.reader(line.decode() for line in lines), strict=True):
        if name not in (*TEXT_COLUMNS, *MARKS):
            np.testing.assert_array_equal(released[name], [float(cell or "nan") for cell in cells])
    output.write_bytes(b"".join(lines[:3]) + lines[3][:40])
    assert sweep(RELEASED / "sweep-0.3.toml", output, workers=1).resumed == 2
    np.testing.assert_allclose(read_sweep(output)["metacentric_height"], released["metacentric_height"], rtol=1e-3)
