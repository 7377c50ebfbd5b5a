"""The panel method through cases, commands, sweeps and batch. The numbers are held against the library's."""

import csv
import dataclasses
import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import empirical
import michell
import seakeeping
from michell.base import watching
from michell_design import read_case
from michell_design.batch.protocol import reply
from michell_design.jobs.resistance.study import predict
from michell_design.jobs.waves.flow_plot import side_views
from michell_design.jobs.waves.study import near_flow

HULL = michell.shapes.wigley(40, 4, 2.5)
BODY = {"shape": "wigley", "length": 40, "beam": 4, "draft": 2.5}
PANELS = {"method": "panel", "fineness": 0.5}
CASE = """format = 1
bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2.5 }]
speeds = { speed = [0.3, 8, 10] }
resistance = { method = "panel", fineness = 0.5 }
"""
ENGINES = "propulsion = { propulsive_efficiency = 0.6, installed_power_kw = 700 }\n"


@pytest.fixture
def case(folder):
    """Write the case, whose lowest speed is too low for panels, with more lines."""

    def write(more="", text=CASE):
        (folder / "case.toml").write_text(text + more)
        return folder / "case.toml"

    write()
    return write


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_speeds_with_no_result_are_left_out(case, command, record):
    expected = empirical.total_resistance(HULL, [8, 10], **PANELS)
    found = record("resistance case.toml --workers 2")
    assert found["method"] == "panel"
    assert found["speed"] == found["flow"]["speed"] == found["waves"]["speed"] == [8, 10]
    assert found["total"] == pytest.approx(expected.total.tolist())
    assert "fields" not in found["flow"]
    assert any("no result" in text for text in found["warnings"])
    table = rows(command("resistance case.toml --format csv").stdout)
    assert [float(row["flow.error"]) for row in table] == pytest.approx(expected.flow.error.tolist())
    shown = command("resistance case.toml")
    assert "by the panel method" in shown.stdout
    assert all(line.startswith("Warning") for line in shown.stderr.splitlines())
    assert "no result" in command("resistance case.toml --speed 0.3", status=1).stderr


def test_a_flag_overrides_the_method(case, record):
    found = record("resistance case.toml --method thin-ship")
    assert (found["method"], found["flow"], len(found["speed"])) == ("thin-ship", None, 3)


def test_a_free_vessel_does_not_show_the_flow_at_rest(case, record):
    expected = seakeeping.running_attitude(HULL, 10, **PANELS)
    found = record("resistance case.toml --free --speed 0.3,10")
    assert found["total"] == pytest.approx([expected.resistance])
    assert found["flow"]["drag"] is None
    assert len(found["flow"]["error"]) == 1
    assert record("attitude case.toml --speed 0.3,10 --plot a.png")["sinkage"] == [
        None,
        pytest.approx(expected.sinkage),
    ]
    assert record("waves case.toml --free")["trim_deg"] == pytest.approx(expected.trim_deg)


def test_curves_and_the_search_for_a_power_take_few_flows(case):
    solved, ship = [], read_case(case(ENGINES))
    with watching(solved.append):
        prediction = predict(ship)
        assert len(prediction.smooth.resistance.speed) > 10
    assert len(solved) < 50
    assert ship.power(prediction.speed_for_power.speed).installed == pytest.approx(700e3, rel=0.01)


def test_many_speeds_are_drawn_without_solving_again(case):
    prediction = predict(read_case(case(text=CASE.replace("[0.3, 8, 10]", "{ start = 8, stop = 12, count = 14 }"))))
    assert prediction.smooth is prediction


def test_the_report_names_the_method_and_shows_the_flow(case, command, folder):
    command("report case.toml")
    page = (folder / "case.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Flow near the hull", "Rankine panel method", "running wetted area"))
    assert "Short stern waves" not in page


def test_profiles_and_cuts_are_those_of_the_field(case, command, record):
    (field,) = michell.panel_flow(HULL, 10, fineness=0.5).fields
    assert record("waves case.toml")["elevation"] == pytest.approx(field.profiles[0][:, 1])
    cut = record("waves case.toml --cut-y 5")
    assert cut["elevation"] == pytest.approx(field.elevation_at(cut["x"], 5).tolist())
    across = rows(command("waves case.toml --cut-x 0").stdout)
    assert {(row["valid"], bool(row["elevation"])) for row in across} == {("1", True), ("0", False)}


@pytest.mark.parametrize(("name", "sides"), [("monohull", 1), ("catamaran", 2), ("swath", 2), ("trimaran", 3)])
def test_each_side_that_differs_is_drawn(command, folder, name, sides):
    command(f"example {name}")
    command(f"waves {name}.toml --method panel --fineness 0.5 --froude 0.5 --plot flow.png")
    assert (folder / "flow.png").stat().st_size > 20_000
    ship = read_case(folder / f"{name}.toml")
    ship = dataclasses.replace(ship, _keys={"resistance": PANELS})
    assert len(side_views(near_flow(ship, max(ship.speeds)))) == sides


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("waves case.toml --distance 50", 2, "--method thin-ship"),
        ("waves case.toml --cut-y 5000", 1, "the panels cover"),
        ("waves case.toml --method thin-ship --free", 2, "--method panel"),
        ("resistance case.toml --method thin-ship --fineness 2", 2, "--method panel"),
        ("resistance case.toml --fineness 9", 1, "fineness is 9"),
    ],
)
def test_what_a_method_cannot_do_is_refused(case, command, line, status, words):
    case('optimize = { variables = { "bodies.0.beam" = [3, 5] } }')
    assert words in command(line, status=status).stderr


def test_speed_loss_takes_the_method(command):
    command("example swath")
    assert "by the panel method" in command("speed-loss swath.toml --method panel --fineness 0.5 --h3 3").stdout


def test_a_sweep_varies_the_method(case, command, folder):
    case('[sweep.values]\n"resistance.method" = ["thin-ship", "panel"]\n"resistance.fineness" = [0.5, 9]')
    command("sweep case.toml -o table.csv --workers 1")
    table = rows((folder / "table.csv").read_text(encoding="utf-8"))
    assert np.bincount([int(row["design"]) for row in table]).tolist() == [3, 3, 2, 1]
    assert "no result" in table[-2]["warnings"]
    assert "fineness is 9" in table[-1]["error"]


def test_batch_answers_by_panels_or_says_why_not():
    def answer(**more):
        request = {"bodies": [BODY], "speeds": {"speed": [0.3, 10]}, "resistance": PANELS}
        return json.loads(reply(json.dumps(request | more).encode()))

    result = answer()["result"]
    assert result["speed"] == [10]
    assert 0.8 < result["wave"][0] / result["flow"]["drag"][0] < 0.9  # The boundary layer takes the rest.
    assert "fields" not in result["flow"]
    assert "thin-ship theory alone" in answer(result="wave_resistance", gradient=True)["error"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_run(case):
    ours, theirs = os.openpty()
    line = [sys.executable, "-m", "michell_design", "attitude", "case.toml", "--speed", "8:12:400", "--workers", "2"]
    with subprocess.Popen(
        line,
        stderr=theirs,
        stdout=subprocess.PIPE,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job would ignore it.
    ) as process:
        os.close(theirs)
        shown = b""
        while b"knots" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"Stopped." not in shown:
            shown += os.read(ours, 4096)
        assert process.communicate()[0] == b""
    os.close(ours)
    assert process.returncode == 130
    assert b"Solving by the panel method" in shown
