"""``michell wash`` and its picture."""

import io
from pathlib import Path

import numpy as np
import pytest

import michell
from michell_design import read_case

WASH = "wash catamaran.toml --speed 4,5,8.8,15,16 --depth 8 --distance 100m,0.3km --max-height 60cm"


@pytest.fixture
def case(command):
    command("example catamaran")
    return read_case("catamaran.toml")


def test_every_format_has_the_librarys_numbers(case, command, record):
    with pytest.warns(michell.RangeWarning):
        curve = michell.wash_curve(case.vessel, [4, 5, 8.8, 15, 16], [100, 300], michell.Water(depth=8))
    found = record(WASH)
    assert (found["leading_height"], found["max_height"]) == (curve.leading_height.tolist(), 0.6)
    assert found["speeds_under"][1] == [[4, 5], [15, 16]]
    rows = np.genfromtxt(io.StringIO(command(f"{WASH} --format csv").stdout), delimiter=",", names=True)
    assert rows["drawdown"].tolist() == curve.drawdown.ravel().tolist()
    assert rows["reliable"].tolist() == [1, 1, 1, 1, 0, 0, 1, 1, 1, 1]

    table = command(f"{WASH} --plot wash.svg")
    assert f"{curve.height[3, 1]:.3f}" in table.stdout
    assert table.stdout.count(" NO") == 2
    assert "Under 0.6 m at 300 m from the track: 4 to 5 m/s, 15 to 16 m/s." in table.stdout
    assert "near critical" in table.stderr
    assert "mathdefault" not in Path("wash.svg").read_text(encoding="utf-8")


def test_a_vessel_at_rest_has_no_wash(case, command):
    assert ": 0 knots." in command("wash catamaran.toml --knots 0 --max-height 1 --plot wash.png").stdout


def test_one_speed_gives_the_leading_wave_too(case, record):
    found = record("waves catamaran.toml --speed 12 --depth 8 --distance 100")
    assert found["leading_period"] == [michell.wave_wash(case.vessel, 12, 100, michell.Water(depth=8)).leading_period]


@pytest.mark.parametrize(
    ("flags", "message", "status"),
    [
        ("--max-height 0", "--max-height is 0", 1),
        ("--max-height 3kg", "not one of the units", 2),
        ("--distance 0", "greater than zero", 1),
        ("--width 80 --distance 50", "beyond the canal's walls", 1),
    ],
)
def test_bad_input_gets_one_message(case, command, flags, message, status):
    assert message in command(f"wash catamaran.toml {flags}", status=status).stderr
