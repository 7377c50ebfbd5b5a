"""SOURCE, and the flags that read and override it."""

import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import michell
from michell import Water
from michell.files.offsets.options import ReadOptions
from michell_design.cli import main
from michell_design.output.flags import BODY

HULL = michell.shapes.wigley(40, 3, 2)
CASE = """format = 1
water = { kind = "fresh", temperature = 25, density = 990 }
speeds = { speed = [8, 9] }
bodies = [{ shape = "wigley", length = 40, beam = 3, draft = 2 }]
"""


def test_every_reading_option_is_a_flag():
    assert {*BODY, "density"} == {*ReadOptions.__annotations__, "spacing"}  # The density is the water's.


@pytest.mark.parametrize(
    ("flags", "density"),
    [
        ("", 990),
        ("--density 1010", 1010),
        ("--temperature 5", Water.fresh(5).density),
        ("--sea", Water.sea(25).density),
    ],
)
def test_flags_override_a_cases_water(record, flags, density):
    Path("a.toml").write_text(CASE)
    assert record(f"hydrostatics a.toml {flags}")["mass"] == pytest.approx(density * HULL.hydrostatics.volume)


def test_flags_override_a_cases_speeds_and_body(record):
    Path("a.toml").write_text(CASE)
    expected = michell.wave_resistance(HULL, [8, 9], Water(density=990), real_fluid=True).resistance
    assert record("resistance a.toml")["wave"] == pytest.approx(expected)
    assert record("resistance a.toml --knots 36")["speed"] == pytest.approx([18.52])
    assert record("hydrostatics a.toml --spacing 10")["beam"] == pytest.approx(13)
    # Floated higher, not generated anew: the beam is Wigley's at half the draft.
    for flags in ("--draft 1", "--waterline -1"):
        assert record(f"hydrostatics a.toml {flags}")["beam"] == pytest.approx(2.25)


def test_a_flag_for_one_of_several_bodies_is_refused(command):
    command("example trimaran")
    assert "several bodies" in command("hydrostatics trimaran.toml --spacing 30", status=1).stderr
    assert command("resistance trimaran.toml --knots 20 --transom closed").stdout.count("transom closed") == 3


def test_a_hull_file_needs_neither_pydantic_nor_matplotlib(folder):
    michell.write_hull(HULL, "a.csv")
    arguments = ["-X", "importtime", "-m", "michell_design", "resistance", "a.csv", "--knots", "20"]
    imports = subprocess.run([sys.executable, *arguments], capture_output=True, check=True).stderr
    assert b"pydantic" not in imports
    assert b"matplotlib" not in imports


def test_michlet_input_just_runs(record, data):
    assert len(record("resistance", data / "hulls" / "in.mlt")["wave"]) == 17
    assert record("resistance --speed 3", data / "hulls" / "in.mlt")["speed"] == [3]


def test_a_missing_option_is_asked_for_as_a_flag(command, data):
    message = command("hydrostatics", data / "hulls" / "cargo_OffsetTable.txt", status=1).stderr
    assert "--station-spacing" in message
    assert "--waterline-spacing" in message


def test_what_was_assumed_is_shown(command, record, data):
    arguments = ("hydrostatics --waterline 0", data / "hulls" / "F50HullPRT.stl")
    notes = record(*arguments)["notes"]
    assert notes
    assert command(*arguments).stderr.splitlines()[: len(notes)] == [f"Note: {note}" for note in notes]


def test_the_transom_can_be_placed_or_denied_by_flag_and_by_key(tmp_path):
    michell.write_hull(michell.shapes.round_bilge(40, 5, 1.6), tmp_path / "boat.csv")
    (tmp_path / "boat.toml").write_text(
        'format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2, transom_x = -10, x = 5 }]'
    )

    def run(name, *flags):
        return CliRunner().invoke(main, ["hydrostatics", str(tmp_path / name), "--json", *flags])

    placed = run("boat.csv", "--transom-x", "-15")
    assert "The transom is at x = -15 m" in placed.stderr
    assert '"length": 35.0' in placed.stdout
    assert '"transom_area": 0.0' in run("boat.csv", "--transom", "none").stdout
    assert '"length": 30.0' in run("boat.toml").stdout
    refused = run("boat.csv", "--transom-x", "-30")
    assert refused.exit_code != 0
    assert "--transom-x is -30 m, but must be within the hull, which runs from x = -20 to 20 m" in refused.stderr
