"""``michell resistance``, held against the library that it fronts."""

import collections
import csv
import dataclasses
import functools
import io
import json
import operator
import os
import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

import michell
from empirical import total_resistance
from michell import Vessel, Water, wave_resistance
from michell_design.cli import main

HULL = michell.shapes.wigley(length=100, beam=10, draft=6.25)
PARTS = ("wave", "friction", "viscous_pressure", "roughness", "transom", "spray", "appendage", "air")


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "wigley.csv"
    michell.write_hull(HULL, path)
    return path


def run(file, options):
    return CliRunner().invoke(main, ["resistance", str(file), *options.split()], catch_exceptions=False)


def run_json(file, options):
    result = run(file, f"{options} --format json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def besides_notes(result):
    return [line for line in result.stderr.splitlines() if not line.startswith("Note: ")]


def run_python(*arguments, **environment):
    return subprocess.run([sys.executable, *arguments], capture_output=True, env=os.environ | environment)


def test_json_is_the_result_in_si_units(file):
    record = run_json(file, "--speed 0,9,12")
    expected = json.loads(json.dumps(total_resistance(HULL, [0, 9, 12]).to_dict()))
    for key in ("notes", "note_codes"):  # The command adds its own, on the file and the defaults.
        assert set(expected.pop(key)) < set(record[key])
    assert {key: record[key] for key in expected} == expected
    assert set(record) == {
        *("method", "flow", "uncertainty", "critical_range", "warning_codes", "note_codes"),
        *("name", "speed", "froude", "total", *PARTS, "effective_power", "coefficient"),
        *("wetted_areas", "form_factors", "reynolds", "body_friction", "waves"),
        *("power", "speed_for_power", "round_bilge", "series", "series_limits", "notes", "warnings"),
    }
    assert record["power"] is record["speed_for_power"] is None


def test_csv_has_the_numbers_of_json_at_full_precision(file):
    options = "--knots 20,25 --propulsive-efficiency 0.6"
    record = run_json(file, options)
    rows = list(csv.DictReader(io.StringIO(run(file, f"{options} --name =1+1 --format csv").stdout)))
    assert list(rows[0]) == [
        *("speed", "knots", "froude", "total", *PARTS, "coefficient", "effective_power"),
        *("power.delivered", "power.installed", "waves.transverse", "waves.divergent", "waves.error"),
        *("waves.coefficient", "round_bilge.total"),
        *("flow.error", "uncertainty"),
        *(
            f"series.{name}.total"
            for name in ("anosov", "holtrop", "southampton", "series-64", "mercier-savitsky", "delft")
        ),
        *("power.efficiency", "power.thrust", "power.revolutions", "power.torque", "power.cavitation_margin"),
    ]
    columns = {name: [float(row[name]) if row[name] else None for row in rows] for name in rows[0]}
    assert columns.pop("knots") == pytest.approx([20, 25])
    for name in ("flow.error", *list(columns)[-5:]):  # Neither panels nor a propulsor were asked for.
        assert columns.pop(name) == [None] * len(rows)
    record["series"] = collections.defaultdict(lambda: {"total": [None, None]}, record["series"])
    assert columns == {name: functools.reduce(operator.getitem, name.split("."), record) for name in columns}


@pytest.mark.parametrize(("length", "unit", "newtons"), [(100, "kN", 1000), (2, "N", 1)])
def test_the_table_suits_ships_and_models_on_any_terminal(file, monkeypatch, length, unit, newtons):
    monkeypatch.setenv("COLUMNS", "30")
    michell.write_hull(michell.shapes.wigley(length=length, beam=length / 10, draft=length / 16), file)
    result = run(file, "--froude 0.4")
    *_, units, _, row = result.stdout.split("\n\n")[1].splitlines()
    assert units.split()[2] == unit
    expected = run_json(file, "--froude 0.4")["total"][0]
    assert float(row.split()[2]) * newtons == pytest.approx(expected, rel=1e-4)
    assert not besides_notes(result)


def test_a_table_at_rest_shows_zeros(file):
    for table in run(file, "--knots 0").stdout.split("\n\n")[1:3]:
        assert set(map(float, table.splitlines()[-1].split())) == {0}


@pytest.mark.parametrize(
    ("options", "key", "expected"),
    [
        ("--speed 10", "speed", [10]),
        ("--speed 12,9.5", "speed", [12, 9.5]),
        ("--speed 10:12:5", "speed", [10, 10.5, 11, 11.5, 12]),
        ("--knots 36", "speed", [18.52]),
        ("--froude 0.3,0.5 --spacing 30", "froude", [0.3, 0.5]),
    ],
)
def test_ways_to_give_speeds(file, options, key, expected):
    assert run_json(file, options)[key] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ("--spacing 25", {"vessel": Vessel.catamaran(HULL, spacing=25)}),
        ("--fresh --temperature 20", {"water": Water.fresh(20)}),
        ("--temperature 4", {"water": Water.sea(4)}),
        ("--density 1000", {"water": dataclasses.replace(Water(), density=1000)}),
        ("--rtol 1e-7", {"rtol": 1e-7}),
        ("--angles 200", {"angles": 200}),
    ],
)
def test_options_reach_the_engine(file, options, arguments):
    expected = wave_resistance(**{"vessel": HULL, "speed": [12]} | arguments, real_fluid=True)
    assert run_json(file, f"--speed 12 {options}")["wave"] == expected.resistance.tolist()


@pytest.mark.parametrize(("measure", "value"), [("draft", 5), ("waterline", -1), ("volume", 2000)])
def test_options_float_the_hull(file, measure, value):
    expected = wave_resistance(michell.read_hull(file, **{measure: value}), [12], real_fluid=True)
    assert run_json(file, f"--speed 12 --{measure} {value}")["wave"] == expected.resistance.tolist()


def test_a_double_ender_is_said_to_have_no_transom(file):
    assert "draft 6.25 m, no transom" in run(file, "--speed 12").stdout


def test_the_transom_is_the_files_unless_given(file):
    michell.write_hull(dataclasses.replace(michell.shapes.round_bilge(100, 12, 4), transom="closed"), file)
    assert "transom closed" in run(file, "--speed 12").stdout
    assert "transom open" in run(file, "--speed 12 --transom open").stdout


def test_each_warning_goes_to_standard_error_once(file):
    michell.write_hull(michell.shapes.wigley(length=30, beam=15, draft=5), file)
    result = run(file, "--speed 6:9:4 --spacing 10 --format json")
    findings = json.loads(result.stdout)["warnings"]
    assert findings
    assert besides_notes(result) == [f"Warning: {finding}" for finding in dict.fromkeys(findings)]
    assert result.exit_code == 0


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("", 2, "exactly one of --knots, --speed and --froude"),
        ("--knots 20 --froude 0.3", 2, "exactly one of"),
        ("--knots fast", 2, "'fast' is not a finite number"),
        ("--knots nan", 2, "'nan' is not a finite number"),
        ("--knots 10,,12", 2, "'' is not a finite number"),
        ("--knots -5", 2, "'-5' is negative"),
        ("--knots 10:30", 2, "start:stop:count"),
        ("--knots 10:30:0.5", 2, "count must be a whole number"),
        ("--knots 10:30:1e12", 2, "count must be a whole number"),
        ("--knots 20 --draft 60", 1, "above the offsets"),
        ("--knots 20 --draft 5 --volume 9", 1, "only one"),
        ("--knots 20 --spacing -1", 1, "spacing"),
        ("--knots 20 --density 0", 1, "density"),
        ("--knots 20 --temperature nan", 1, "temperature"),
        ("--knots 20 --rtol 0", 1, "rtol"),
        ("--knots 20 --angles 0", 1, "angles"),
        ("--knots 20 --propulsive-efficiency 65", 1, "at most 1"),
        ("--knots 20 --propulsive-efficiency 0", 1, "above 0"),
        ("--knots 20 --propulsive-efficiency 0.6 --sea-margin 15", 1, "give 0.15"),
        ("--knots 20 --propulsive-efficiency 0.6 --installed-power-kw -1", 1, "installed_power_kw"),
        ("--knots 0 --propulsive-efficiency 0.6 --installed-power-kw 1", 1, "highest speed"),
        ("--knots 20 --installed-power-kw 5000", 1, "--propulsive-efficiency"),
        ("--knots 20 --frontal-area -1", 1, "frontal_area"),
        ("--knots 20 --form-factor nan", 1, "form_factor"),
        ("--knots 20 --friction-line smooth", 2, "ittc57"),
        ("--knots 20 --plot curves.gif", 1, ".png, .svg or .pdf"),
        ("--knots 0 --plot curves.png", 1, "at rest"),
    ],
)
def test_bad_input_gets_one_message(file, options, status, message):
    result = run(file, options)
    assert (result.exit_code, result.stdout) == (status, "")
    assert result.stderr.count("Error: ") == 1
    assert message in result.stderr.splitlines()[-1]


def test_an_error_spells_out_control_characters(tmp_path):
    result = run(tmp_path / "a\x1b[2J\nb.csv", "--knots 20")
    (line,) = result.stderr.splitlines()
    assert r"a\x1b[2J\nb.csv: Cannot read" in line


def test_a_name_stays_text_on_a_legacy_console(file):
    michell.write_hull(dataclasses.replace(HULL, name="[red]Я[/] :ship: \x1b[2J"), file)
    result = run_python("-m", "michell_design", "resistance", file, "--knots", "20", PYTHONIOENCODING="cp1252")
    assert result.returncode == 0, result.stderr
    assert r"[red]\u042f[/] :ship: \x1b[2J" in result.stdout.decode("cp1252")


def test_help_does_not_load_the_engine():
    result = run_python("-X", "importtime", "-m", "michell_design", "resistance", "--help")
    assert b"--knots" in result.stdout
    assert b"click" in result.stderr
    assert b"numpy" not in result.stderr


@pytest.mark.parametrize(
    ("transom", "kilonewtons", "tolerances"),
    [("open", [250, 1655], [0.05, 0.02]), ("closed", [294, 1727], [0.02, 0.02])],
)
def test_dtmb_5415(data, transom, kilonewtons, tolerances):
    options = f"--draft 6.15 --speed 10.449,15.3 --density 1025 --transom {transom} --no-real-fluid"
    resistance = run_json(data / "hulls" / "dtmb5415_offsets.csv", options)["wave"]
    for actual, expected, tolerance in zip(resistance, kilonewtons, tolerances, strict=True):
        assert actual == pytest.approx(1000 * expected, rel=tolerance)


def test_a_note_says_what_holding_the_hull_fixed_misses(file):
    held, free = (run_json(file, f"--froude 0.5 {flag}") for flag in ("", "--free"))
    (note,) = (note for note in held["notes"] if "--free" in note)
    least, most = map(int, re.search(r"add (\d+) to (\d+)%", note).groups())
    assert least < 100 * (free["total"][0] / held["total"][0] - 1) < most
    assert "--free" in run(file, "--froude 0.5").stdout
    assert "--free" in run(file, "--froude 0.5 --format csv").stderr
    assert not any("--free" in note for note in free["notes"] + run_json(file, "--froude 0.2")["notes"])


def test_the_form_factor_is_shown_with_its_origin(command, record):
    command("example swath")
    line = "resistance swath.toml --knots 15"
    pontoon, strut, *_ = record(line)["form_factors"]
    assert f"\nForm factor: k = {pontoon:.3f} (pontoon), {strut:.3f} (strut), estimated\n" in command(line).stdout
    assert "\nForm factor: k = 0.000, as given\n" in command(line, "--form-factor", 0).stdout
