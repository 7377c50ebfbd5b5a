"""``michell waves``, its picture, and the report's section."""

import io
from pathlib import Path

import numpy as np
import pytest

import michell
from michell_design import read_case
from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
from michell_design.jobs.waves.study import WakeView


@pytest.fixture
def case(command):
    command("example catamaran")
    return read_case("catamaran.toml")


def test_the_wash_is_the_librarys(case, command, record):
    options = "waves catamaran.toml --speed 12 --depth 8 --distance 100,150"
    wash = michell.wave_wash(case.vessel, 12, 150, michell.Water(depth=8))
    found = record(options)
    assert (found["distance"], found["height"][1]) == ([100, 150], wash.height)
    assert f"{wash.height:.3f}" in command(options).stdout
    assert command(f"{options} --format csv").stdout.startswith("distance,height,period,crest,trough,x,y\n")


def test_cuts_are_rows_of_points(case, command):
    text = command("waves catamaran.toml --speed 9 --cut-y -30 --cut-x -100 --astern 150 --abeam 60").stdout
    along, across = np.split(np.genfromtxt(io.StringIO(text), delimiter=",", names=True), 2)
    assert (along["x"][0], across["y"][-1]) == (-170, 60)
    assert along["elevation"] == pytest.approx(michell.wave_pattern(case.vessel, 9, along["x"], -30).elevation)
    assert across["elevation"] == pytest.approx(michell.wave_pattern(case.vessel, 9, -100, across["y"]).elevation)
    assert (along["valid"] == (along["x"] < -20)).all()


def test_a_picture_takes_the_highest_speed_and_any_name(case, command):
    result = command("waves catamaran.toml --plot waves.png --name", "$x^$ [bold]")
    assert "the highest is taken" in result.stderr
    assert "$x^$ [bold] at 30 knots" in result.stdout
    assert Path("waves.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("water", [michell.Water(), michell.Water(depth=6), michell.Water(width=40)])
def test_the_picture_is_true_to_scale_with_still_water_in_the_middle_of_its_colours(case, water):
    wake = WakeView(case.vessel, 11, water)
    axes = plot_pattern(case, wake, pattern_to_draw(wake, *wake.default_region())).axes[0]
    across, up = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)
    assert axes.images[0].norm(0) == 0.5


def test_the_report_has_the_wash(case, command, record):
    command("report catamaran.toml --knots 18")
    height = record("waves catamaran.toml --knots 18")["height"][0]
    assert f"<td>{height:.3f}</td>" in Path("catamaran.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message", "status"),
    [
        ("--knots 0", "greater than zero", 1),
        ("--astern -5", "--astern is -5", 1),
        ("--cut-y nan", "must be finite", 1),
        ("--width 80 --distance 50", "beyond the canal's walls", 1),
        ("--plot waves.jpg", ".png, .svg or .pdf", 1),
        ("--distance 50 --cut-y 3", "either --distance", 2),
    ],
)
def test_bad_input_gets_one_message(case, command, flags, message, status):
    assert message in command(f"waves catamaran.toml {flags}", status=status).stderr
