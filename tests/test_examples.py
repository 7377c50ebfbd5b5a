"""The examples run as a user would run them."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from michell_design import read_case
from michell_design.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_catamaran_example_prints_a_curve_without_warnings():
    result = subprocess.run([sys.executable, EXAMPLES / "catamaran.py"], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")

    rows = result.stdout.replace("%", "").splitlines()[3:]
    knots, froude, resistance, interference = np.loadtxt(rows, unpack=True)
    assert knots.tolist() == list(range(10, 32, 2))
    assert (resistance > 0).all()
    assert 0.4 < froude[interference.argmax()] < 0.55  # The main hump is where the hulls hinder each other most.


def test_the_calibration_example_meets_its_test_and_narrows_the_band():
    result = subprocess.run([sys.executable, EXAMPLES / "calibrate.py"], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    lines = result.stdout.replace("%", "").splitlines()
    assert float(lines[0].split()[-1]) < 1.5
    beam, _, band_before, _, band_after = np.loadtxt(lines[3:], unpack=True)
    assert (band_after < band_before).all()
    assert beam[band_after.argmin()] == 8


@pytest.mark.parametrize("case", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_case_gives_a_curve_without_warnings(case):
    result = CliRunner().invoke(main, ["resistance", str(case), "--json"], catch_exceptions=False)
    assert (result.exit_code, result.stderr) == (0, "")
    ship = read_case(case)
    weight = ship.water.density * ship.water.gravity * ship.vessel.hydrostatics.volume
    shares = np.array(json.loads(result.stdout)["total"]) / weight
    assert shares.min() > 0
    assert 0.02 < shares.max() < 0.15  # The resistance of any displacement ship near its main hump.


def test_the_pilot_boat_planes_and_slows_for_its_crew():
    def run(*words):
        return json.loads(CliRunner().invoke(main, [*words, str(EXAMPLES / "pilot-boat.toml"), "--json"]).stdout)

    assert run("resistance", "--knots", "28")["total"] == pytest.approx([33_000], rel=0.05)
    held = run("speed-loss")["computed"]
    assert (held["limit"][0], held["limit"][-1]) == ("power", "vertical_acceleration")
    assert 28 * 0.5144 > held["speed"][0] > held["speed"][1] > held["speed"][2] > 0
