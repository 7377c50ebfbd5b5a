"""A comparison in a sea, against the library's own calls."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import michell
import seakeeping
from michell_design import compare
from michell_design.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

SEAS = [seakeeping.Sea(0.1, 5), seakeeping.Sea(1.5, 5)]
SPEED = 20 * michell.KNOT


def catamaran(length):
    return michell.Vessel.catamaran(michell.shapes.wigley(length, 2.4, 1.1, stations=31, waterlines=9), spacing=8)


@pytest.fixture
def run(folder):
    for name, length, more in (("short", 24, "heading_deg = 150, knots = 20"), ("long", 32, "heading_deg = 0")):
        body = (
            f'shape = "wigley", length = {length}, beam = 2.4, draft = 1.1, spacing = 8, stations = 31, waterlines = 9'
        )
        Path(f"{name}.toml").write_text(f"format = 1\nbodies = [{{ {body} }}]\nspeed_loss = {{ {more} }}")
    return lambda flags: CliRunner().invoke(main, f"compare short.toml long.toml {flags}".split())


def test_each_vessel_has_what_the_library_gives_it():
    vessels, limits = [catamaran(24), catamaran(32)], seakeeping.Limits(vertical_acceleration=1.0)
    result = compare(vessels, SPEED, sea=SEAS, limits=limits)
    for row, vessel in enumerate(vessels):
        held = seakeeping.sustained_speed(vessel, SPEED, SEAS, limits=limits)
        people = seakeeping.sea_response(vessel, SPEED, SEAS[1]).points[0]
        assert result.seaway.held_speed[row] == pytest.approx(held.speed)
        assert result.seaway.limit[row].tolist() == ["power", "vertical_acceleration"]
        assert result.seaway.vertical_acceleration[row, 1] == pytest.approx(people.vertical_acceleration)
        assert result.seaway.sickness_incidence[row, 1] == pytest.approx(people.sickness_incidence)
    assert result.seaway.held_vertical_acceleration[:, 1] == pytest.approx(1.0, rel=0.002)
    assert result.to_pandas()[["source", "significant_height"]].to_numpy().tolist() == [
        [0, 0.1],
        [0, 1.5],
        [1, 0.1],
        [1, 1.5],
    ]
    assert compare(vessels, SPEED).seaway is None


def test_all_meet_the_seas_of_the_first_case_in_every_format(run):
    flags = "--significant-height 0.3,1 --peak-period 5 --limits fast-craft"
    found = json.loads(run(f"{flags} --json").stdout)["seaway"]
    seas = [seakeeping.Sea(height, 5, heading_deg=150) for height in (0.3, 1)]
    held = seakeeping.sustained_speed(catamaran(32), SPEED, seas, limits=seakeeping.Limits.nordforsk("fast-craft"))
    assert found["held_speed"][1] == pytest.approx(held.speed)
    rows = list(csv.DictReader(io.StringIO(run(f"{flags} --format csv").stdout)))
    assert [float(row["held_speed"]) for row in rows] == pytest.approx(np.ravel(found["held_speed"]))
    table = run(f"{flags} --plot both.png").stdout
    (last,) = (line.split() for line in table.splitlines() if line.split()[:2] == ["B", "1.00"])
    assert last[6] == f"{held.speed[1] / michell.KNOT:.1f}"
    assert Path("both.png").stat().st_size


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--peak-period 5", "Give --significant-height too"),
        ("--significant-height 1 --knots 10,20", "one speed in calm water"),
        ("--significant-height 1 --limits pasengers", "passengers"),
        ("--significant-height 0.1:2:101", "from 1 to 100 seas"),
    ],
)
def test_bad_flags_are_refused(run, flags, message):
    result = run(flags)
    assert result.exit_code
    assert message in " ".join(result.output.split())
