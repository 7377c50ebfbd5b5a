"""``michell attitude``, ``michell resistance --free`` and the report's section."""

import csv

import numpy as np
import pytest

import seakeeping
from michell_design import read_case


@pytest.fixture(autouse=True)
def _examples(command):
    command("example fast-craft")
    command("example tandem-swath")


def test_the_example_compares_the_drives(record, folder):
    result = record("attitude fast-craft.toml --speed 12 --plot drives.svg")
    shaft = seakeeping.Shaft(x=-13.5, z=-1.5, angle_deg=8)
    direct = seakeeping.running_attitude(
        read_case("fast-craft.toml").vessel, 12, centre_of_mass=(None, 0.7), shaft=shaft, correlation_allowance="ittc78"
    )
    assert result["trim_deg"] == pytest.approx([direct.trim_deg])
    change = {name: each["resistance"][0] / direct.resistance - 1 for name, each in result["drives"].items()}
    assert abs(change["towed_and_unloaded"]) < 1e-6
    assert 0.005 < change["towed_on_shaft_line"] < 0.03
    assert result["drives"]["towed_at_centre_of_mass"]["trim_deg"][0] < direct.trim_deg
    assert (folder / "drives.svg").stat().st_size > 10_000


def test_an_unstable_speed_is_blank_and_explained(command):
    result = command("attitude tandem-swath.toml --knots 6,24 --format csv")
    slow, fast = csv.DictReader(result.stdout.splitlines())
    assert (slow["status"], fast["status"], fast["sinkage"]) == ("ok", "unstable", "")
    assert "unstable in pitch" in result.stderr


def test_free_resistance_is_that_of_the_attitude(record):
    free, attitude = (
        record("resistance fast-craft.toml --knots 0,16 --free"),
        record("attitude fast-craft.toml --knots 0,16"),
    )
    assert free["total"] == attitude["resistance"]
    assert np.sum(free["waves"]["components"][1]) == pytest.approx(free["wave"][1])
    assert record("resistance fast-craft.toml --knots 0,16")["total"] == attitude["fixed_resistance"]


def test_free_resistance_leaves_out_an_unstable_speed_with_a_warning(record):
    result = record("resistance tandem-swath.toml --knots 6,24 --free")
    assert len(result["speed"]) == 1
    assert any("unstable" in text for text in result["warnings"])


def test_half_a_shaft_is_refused(command):
    assert "--shaft-z" in command("attitude tandem-swath.toml --shaft-x 3", status=1).stderr


def test_the_report_has_a_section(command, folder):
    command("report fast-craft.toml --knots 20,26")
    assert "Trim under each drive" in (folder / "fast-craft.html").read_text(encoding="utf-8")
