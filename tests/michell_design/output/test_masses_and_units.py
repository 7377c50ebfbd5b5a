"""Floating by mass, and lengths and masses with units."""

import csv
import json
import shutil
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import michell
from michell_design.cli import main
from michell_design.output.quantities import LENGTH, MASS

POUND = 0.45359237
CASE = 'format = 1\n[[bodies]]\nfile = "hull.txt"\n'


@pytest.fixture(autouse=True)
def hull(folder):
    """A hull that does not say where it floats, and encloses over 100 m³."""
    shutil.copy(Path(__file__).parents[2] / "inputs" / "c3_freeship_offsets.txt", "hull.txt")


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        *((LENGTH, text, 0.762) for text in ("0.762", "2ft6in", "2' 6\"", "2'-6''", "30 IN", "2.5ft", "76.2cm")),
        (LENGTH, "150mm", 0.15),
        (LENGTH, "1e-3km", 1),
        (LENGTH, "-2ft6in", -0.762),
        (LENGTH, "1ft 6 1/2in", 0.4699),
        (LENGTH, '3/4"', 0.01905),
        (MASS, "12t", 12000),
        (MASS, "500lb", 226.796185),
        (MASS, "1LT", 1016.0469088),
        (MASS, "250 g", 0.25),
    ],
)
def test_units(kind, text, value):
    assert kind.convert(text, None, None) == value


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--draft 6kg", "'kg' is not one of the units of length"),
        ("--mass 12tons", "t for tonnes"),
        ("--mass 12,000lb", "comma"),
        ("--draft 1m20cm", "only feet and inches"),
        ("--draft 2ft6", "is not a length"),
        ("--draft 1/0in", "is not a length"),
        ("--draft 1 --stations 0,2,4ft", "all or none"),
    ],
)
def test_a_doubtful_quantity_is_refused(command, flags, message):
    assert message in " ".join(command(f"hydrostatics hull.txt {flags}", status=2).stderr.split())


def test_every_flag_in_metres_or_kilograms_takes_units():
    for name, each in main.commands.items():
        for option in each.params:
            words = (getattr(option, "help", None) or "").partition("  [")[0]
            if words.endswith((" m.", " kg.")) or any(
                part in f" {words}" for part in (" m. ", " m: ", " m, ", " kg. ")
            ):
                assert option.type is not click.FLOAT, (name, option.name)
                assert getattr(option.type, "name", "") != "series", (name, option.name)


def test_units_reach_the_hull(record):
    assert record("hydrostatics hull.txt --draft 2ft6in") == record("hydrostatics hull.txt --draft 0.762")


@pytest.mark.parametrize("flags", ["", "--fresh", "--density 1200", "--spacing 30ft"])
def test_the_mass_is_the_whole_vessels_in_its_own_water(record, flags):
    assert record(f"hydrostatics hull.txt --mass 100000lb {flags}")["mass"] == pytest.approx(100_000 * POUND)


def test_the_mass_in_a_case(record, command):
    Path("body.toml").write_text(CASE + "mass = 50000\n[water]\ndensity = 1100\n")
    Path("whole.toml").write_text(CASE + "draft = 1\nspacing = 9\n[floating]\nmass = 50000\n[water]\ndensity = 1100\n")
    for name in ("body.toml", "whole.toml"):
        assert record(f"hydrostatics {name}")["mass"] == pytest.approx(50_000)
        assert record(f"hydrostatics {name} --fresh --mass 60t")["mass"] == pytest.approx(60_000)
    assert "only one" in command("hydrostatics hull.txt --mass 5t --draft 1", status=1).stderr


def test_the_mass_floats_in_the_water_that_a_file_states(record, data):
    path = next(path for path in sorted(data.rglob("*.mlt")) if "in" in path.stem.lower())
    mass = record("hydrostatics", path)["mass"] / 2
    assert record(f"hydrostatics --mass {mass}", path)["mass"] == pytest.approx(mass, rel=1e-7)


def test_the_mass_in_a_request():
    request = {"bodies": [{"file": "hull.txt", "mass": 5e4}], "result": "hydrostatics"}
    lines = "".join(json.dumps(request | {"water": {"density": density}}) + "\n" for density in (1000, 1200))
    replies = CliRunner().invoke(main, ["batch"], lines).stdout.splitlines()
    assert [json.loads(reply)["result"]["mass"] for reply in replies] == pytest.approx([5e4, 5e4])


@pytest.mark.parametrize(
    ("swept", "volumes"),
    [('"water.density" = [1000, 1250]', [50, 40]), ('"bodies.0.mass" = [4e4]', [40]), ('"bodies.0.x" = [1]', [50])],
)
def test_the_mass_in_a_sweep(command, swept, volumes):
    Path("case.toml").write_text(
        f"{CASE}mass = 5e4\n[water]\ndensity = 1000\n[speeds]\nspeed = 5\n[sweep.values]\n{swept}"
    )
    command("sweep case.toml --workers 1 --output rows.csv")
    rows = csv.DictReader(Path("rows.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["volume"]) for row in rows] == pytest.approx(volumes)


def test_convert_takes_the_water_for_a_mass(command):
    command("convert hull.txt plain.csv --mass 50t --density 1000")
    assert michell.read_hull("plain.csv").hydrostatics.volume == pytest.approx(50)


def test_the_attitudes_mass_floats_only_a_hull_that_nothing_else_does(record):
    alone = record("attitude hull.txt --mass 50t --speed 3")
    assert alone["sinkage"] == pytest.approx([0], abs=0.05)
    assert alone["mass"] == record("attitude hull.txt --mass 50t --draft 1.5 --speed 3")["mass"] == 50_000


def test_layers_reach_the_reader(command, monkeypatch):
    seen = []
    monkeypatch.setattr("michell.files.reading.parse", lambda path, options: seen.append(options["layers"]) or 1 / 0)
    Path("one.toml").write_text(CASE + 'layers = "Hull"')
    for line in ("hull.txt --layer Hull --layer 'Keel fin'", "one.toml", "one.toml --layer Deck"):
        with pytest.raises(ZeroDivisionError):
            command(f"hydrostatics {line}")
    assert seen == [("Hull", "Keel fin"), ("Hull",), ("Deck",)]
