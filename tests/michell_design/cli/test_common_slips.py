"""Slips of unit or meaning, which would otherwise give a plausible but wrong number."""

import pytest

import michell


@pytest.fixture(autouse=True)
def _files(command, folder):
    command("example catamaran")
    (folder / "runs.csv").write_text("speed,resistance\n1.5,20\n")


@pytest.mark.parametrize(
    "line",
    [
        "hydrostatics catamaran.toml",
        "estimate --volume 450 --knots 30",
        "extrapolate runs.csv --scale 20 --lengths 40 --wetted-areas 370",
    ],
)
def test_density_in_tonnes_is_pointed_out(command, line):
    assert "The density is 1.025" in command(line, "--density", 1.025).stderr
    assert "The density is" not in command(line, "--density", 1025).stderr


@pytest.mark.parametrize(
    "line", ["resistance catamaran.toml --knots 20", "extrapolate runs.csv catamaran.toml --scale 20"]
)
def test_one_plus_k_is_pointed_out(command, line):
    assert "is 1 + k, give 0.2." in command(line, "--form-factor", 1.2).stderr
    assert "1 + k" not in command(line, "--form-factor", 0.2).stderr


def test_hydrostatics_refuses_a_hull_aground(command):
    assert "reaches 2 m down" in command("hydrostatics catamaran.toml --depth 1", status=1).stderr


def test_a_missing_speed_is_not_called_nan():
    with pytest.raises(michell.InputError, match="speed is None"):
        michell.wave_resistance(michell.shapes.wigley(100, 10, 6.25), None)
