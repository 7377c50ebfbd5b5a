"""What all commands have in common: one Froude number, an early check of their files, and one running attitude."""

import math
import shutil
from pathlib import Path

import pytest

import michell
from michell_design import read_case, read_sweep
from michell_design.cli import main

CREW_BOAT = Path(__file__).parents[1] / "inputs" / "crew-swath.toml"
# Its raked stem makes the wetted length change with the attitude, and its floats reach beyond its stern.
TRIMARAN = """format = 1
speeds = { speed = 7.5 }
sweep.values = { "resistance.friction_line" = ["ittc57"] }
attitude = { free = true }
bodies = [{ file = "raked.csv" }, { shape = "wigley", length = 9, beam = 0.6, draft = 0.4, x = -9, spacing = 8 }]
"""


def froude_numbers(value, key=None):
    if isinstance(value, dict):
        return [number for name, each in value.items() for number in froude_numbers(each, name)]
    if isinstance(value, list):
        return [number for each in value for number in froude_numbers(each, key)]
    return [value] if key == "froude" and value is not None else []


@pytest.fixture
def froude(folder):
    stations, waterlines = [x / 2 for x in range(-20, 27)], [z / 5 for z in range(-5, 6)]
    offsets = [[min(1, max(0, 10 + 3 * z - x) / 9) * math.sqrt(1 + z) for z in waterlines] for x in stations]
    michell.write_hull(michell.Hull(stations, waterlines, offsets), "raked.csv")
    (folder / "case.toml").write_text(TRIMARAN)
    (folder / "runs.csv").write_text("Speed (m/s),RT (N)\n2.5,70\n")
    return 7.5 / math.sqrt(9.80665 * read_case("case.toml").vessel.hulls[0].hydrostatics.length)


@pytest.mark.parametrize(
    "line",
    [
        "resistance case.toml",
        "resistance case.toml --no-free",
        "resistance raked.csv --speed 7.5 --free --method panel --fineness 0.5",
        "resistance case.toml --spacing 8,9",
        "attitude case.toml",
        "attitude case.toml --mass 40t",
        "wash case.toml",
        "compare case.toml raked.csv",
        "extrapolate runs.csv case.toml --scale 9",
    ],
)
def test_one_speed_has_one_froude_number(record, froude, line):
    assert (found := froude_numbers(record(line)))
    assert found == pytest.approx([froude] * len(found), rel=1e-12)


def test_so_it_has_in_a_sweep_in_a_title_and_when_asked_for(command, record, froude):
    command("sweep case.toml -o out.csv --workers 1")
    assert read_sweep("out.csv")["froude"] == pytest.approx(froude, rel=1e-12)
    assert f"Froude number {froude:.3g})" in command("waves case.toml").stdout
    assert record(f"resistance case.toml --froude {froude}")["speed"] == pytest.approx([7.5])


WRITERS = {
    "attitude": "attitude boat.toml --plot",
    "calibrate": "calibrate boat.toml --plot",
    "compare": "compare boat.toml boat.toml --plot",
    "estimate": "estimate --mass 200t --knots 20 --plot",
    "extrapolate": "extrapolate runs.csv boat.toml --scale 9 --plot",
    "hydrostatics": "hydrostatics boat.toml --plot",
    "motions": "motions boat.toml --plot",
    "optimize": "optimize boat.toml --plot",
    "propeller": "propeller boat.toml --knots 12 --greatest-diameter 1.5 --plot",
    "resistance": "resistance boat.toml --plot",
    "voyage": "voyage boat.toml --plot",
    "speed-loss": "speed-loss boat.toml --plot",
    "sweep": "sweep boat.toml --plot",
    "wash": "wash boat.toml --plot",
    "waves": "waves boat.toml --plot",
    "optimize to a file": "optimize boat.toml --output",
    "report": "report boat.toml --output",
}


def test_every_command_that_draws_is_listed():
    commands = (main.get_command(None, name) for name in main.list_commands(None))
    assert {each.name for each in commands if any(option.name == "plot" for option in each.params)} <= WRITERS.keys()


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_that_cannot_be_written_is_refused_before_any_work(command, folder, monkeypatch, name):
    shutil.copy(CREW_BOAT, "boat.toml")
    for work in ("empirical.resistance.components.Conditions.__init__", "michell.pattern.wake.Wake.__init__"):
        monkeypatch.setattr(work, lambda *_, **__: pytest.fail("The work began."))
    suffix = {"report": ".html", "optimize to a file": ".stl"}.get(name, ".png")
    (folder / f"folder{suffix}").mkdir()
    for path in (f"folder{suffix}", f"missing/out{suffix}", 300 * "n" + suffix):
        assert "Cannot write the file" in command(WRITERS[name], path, status=1).stderr
    assert sorted(path.name for path in folder.iterdir()) == ["boat.toml", f"folder{suffix}"]


def test_speed_loss_warns_of_a_wet_deck_that_attitude_puts_under_water(record):
    bow = record("attitude --knots 20", CREW_BOAT)["bow_sinkage"][0]
    assert bow > 2
    result = record("speed-loss", CREW_BOAT)
    warning = result["warnings"][result["warning_codes"].index("attitude-takes-clearance")]
    assert f"bow sinks by {bow:.2f} m" in warning
    assert "under water" in warning
    assert "under water" not in " ".join(record("speed-loss --clearance 6", CREW_BOAT)["warnings"])


def test_speed_loss_warns_where_there_is_no_attitude_and_not_of_a_level_ship(command, record):
    assert "speed-loss-without-attitude" in record("speed-loss --knots 32", CREW_BOAT)["warning_codes"]
    command("example swath")
    codes = record("speed-loss swath.toml")["warning_codes"]
    assert not {"speed-loss-without-attitude", "attitude-takes-clearance"} & set(codes)


def test_a_vessel_that_is_stable_when_level_is_not_just_called_unstable(record):
    result = record("attitude --knots 32", CREW_BOAT)
    assert (result["status"], result["pitch_stability"][0] > 0) == (["unstable"], True)
    assert "stable when level, but trims bow down" in result["reason"][0]


def test_the_check_of_an_optimum_names_the_design_and_the_method_that_have_no_attitude(record, folder):
    (folder / "case.toml").write_text(
        'format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]\nspeeds = { knots = 20 }\n'
        "attitude = { centre_of_mass_z = 90 }\nresistance = { fineness = 0.5 }\n"
        'optimize = { designs = 50, variables = { "bodies.0.beam" = [3, 4] } }'
    )
    result = record("optimize case.toml --no-panel-correction")
    warning = result["warnings"][result["warning_codes"].index("check-held-fixed")]
    assert "For the parent, by the panel method" in warning
    assert "At 20 knots, the vessel is unstable in pitch" in warning
