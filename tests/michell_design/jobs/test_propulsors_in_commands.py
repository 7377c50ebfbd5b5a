"""Propellers and waterjets by each way in, held against the library's own calls."""

import csv
import io
import json
import tomllib

import numpy as np
import pytest
from click.testing import CliRunner

import empirical
import michell
import michell_design
from michell_design.batch.protocol import replies
from michell_design.cli import main
from michell_design.jobs.resistance.study import predict
from michell_design.report.page import report_page

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

SHIP = """format = 1
bodies = [{ shape = "wigley", length = 40, beam = 5, draft = 2 }]
speeds = { knots = [12, 18] }
"""
DRIVE = "[propulsion.propeller]\ndiameter = 1.3\npitch_ratio = 1.1\narea_ratio = 0.7\nblades = 4\ncount = 2\n"
FLAGS = "--propeller-diameter 1.3 --pitch-ratio 1.1 --area-ratio 0.7 --blades 4 --propulsors 2"
SCREW = empirical.Propeller(1.3, 1.1, 0.7, 4, 2)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "screw.toml").write_text(SHIP + DRIVE)
    (tmp_path / "plain.toml").write_text(SHIP + "propulsion = { propulsive_efficiency = 0.6 }")
    assert run("convert plain.toml hull.csv").exit_code == 0


def run(line, **keywords):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)


def data(line):
    return json.loads(run(line + " --json").stdout)


def expected(**drive):
    resistance = empirical.total_resistance(michell.shapes.wigley(40, 5, 2), np.array([12, 18]) * michell.KNOT)
    return empirical.power(resistance, **(drive or {"propulsor": SCREW}))


@pytest.mark.parametrize(
    ("line", "drive"),
    [
        ("screw.toml", {}),
        (f"plain.toml {FLAGS}", {}),
        (f"hull.csv --knots 12,18 {FLAGS}", {}),
        ("screw.toml --pitch-ratio 0.9", {"propulsor": empirical.Propeller(1.3, 0.9, 0.7, 4, 2)}),
        ("screw.toml --propulsive-efficiency 0.5", {"propulsive_efficiency": 0.5}),
        ("screw.toml --nozzle-diameter 0.5 --propulsors 2", {"propulsor": empirical.Waterjet(0.5, 2)}),
    ],
)
def test_flags_describe_or_replace_the_drive(line, drive):
    assert data(f"resistance {line}")["power"]["installed"] == pytest.approx(expected(**drive).installed)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("resistance plain.toml --blades 4", "Add --propeller-diameter"),
        ("resistance screw.toml --nozzle-diameter 1 --propulsive-efficiency 0.6", "only one of"),
        ("resistance plain.toml --propeller-diameter 1", "--pitch-ratio, --area-ratio and --blades"),
        ("resistance screw.toml --propeller-diameter 0.1", "cannot give the thrust at 12 to 18 knots"),
        ("propeller plain.toml", "--greatest-diameter, --rpm"),
        ("propeller plain.toml --greatest-diameter 0.3", "cannot give the thrust"),
    ],
)
def test_faults_are_explained(line, message):
    result = run(line)
    assert result.exit_code
    assert message in " ".join(result.output.split())


def test_a_speed_without_thrust_has_no_number_anywhere(tmp_path):
    assert data("resistance screw.toml --knots 12,50")["power"]["installed"][1] is None
    assert run("resistance screw.toml --knots 12,50 --format csv").stdout.splitlines()[2].endswith(",,,,,")
    assert "nan" not in run("resistance screw.toml --knots 12,50").output.split()
    (tmp_path / "fast.toml").write_text(SHIP.replace("18", "50") + DRIVE)
    page = report_page(predict(michell_design.read_case("fast.toml"))).html
    assert "The propeller cannot give the thrust for it." in page
    assert "2 propellers: diameter 1.3 m" in page


def test_the_engine_stops_at_its_torque():
    found = data(f"resistance screw.toml --installed-power-kw 5000 --torque-limit {expected().torque[0]}")
    assert found["speed_for_power"]["limit"] == "torque"
    assert found["speed_for_power"]["speed"] == pytest.approx(12 * michell.KNOT, rel=1e-3)


def test_the_printed_choice_is_a_case_with_the_same_power(tmp_path):
    line = "propeller screw.toml --rpm 450"
    text = run(line).stdout
    table = text[text.index("[propulsion.propeller]") :]
    assert tomllib.loads(table)["propulsion"]["propeller"]["count"] == 2
    (tmp_path / "chosen.toml").write_text(SHIP + table)
    power = data("resistance chosen.toml")["power"]
    assert power["revolutions"][1] == pytest.approx(7.5, rel=2e-3)
    assert power["installed"][1] == pytest.approx(data(line)["power"]["installed"], rel=2e-3)


def test_compare_lends_the_propeller_to_a_hull_file():
    found = data("compare screw.toml hull.csv --knots 12,18")["installed_power"]
    assert found == pytest.approx(np.array([expected().installed] * 2))


def test_a_request_takes_an_open_water_table():
    table = {"advance_ratio": [0, 1], "thrust_coefficient": [0.5, 0], "torque_coefficient": [0.07, 0.01]}
    request = tomllib.loads(SHIP) | {"propulsion": {"propeller": {"diameter": 1.5, "table": table}}}
    (reply,) = replies(io.BytesIO(json.dumps(request).encode() + b"\n"))
    own = expected(propulsor=empirical.Propeller(1.5, table=tuple(table.values())))
    assert json.loads(reply)["result"]["power"]["revolutions"] == pytest.approx(own.revolutions)


def test_a_sweep_varies_the_pitch(tmp_path):
    (tmp_path / "s.toml").write_text(SHIP + DRIVE + '[sweep.values]\n"propulsion.propeller.pitch_ratio" = [0.9, 1.1]')
    assert run("sweep s.toml -o s.csv --workers 1").exit_code == 0
    rows = csv.DictReader(line for line in (tmp_path / "s.csv").read_text().splitlines() if line[0] != "#")
    powers = [float(row["installed_power"]) for row in rows]
    assert powers[2:] == pytest.approx(expected().installed)
    assert powers[0] != pytest.approx(powers[2])


def test_the_optimum_is_the_least_power_with_the_propeller(tmp_path):
    def needed(beam):
        resistance = empirical.total_resistance(michell.shapes.wigley(40, beam, 2), 9.0)
        return empirical.power(resistance, propulsor=SCREW).installed

    search = '[optimize]\nobjective = "power"\nspeeds = { speed = 9 }\nvariables = { "bodies.0.beam" = [4.5, 6] }\n'
    (tmp_path / "o.toml").write_text(SHIP + DRIVE + search)
    found = michell_design.optimize(michell_design.read_case("o.toml"), panel_correction=False)
    assert found.before == pytest.approx(needed(5))
    assert found.after == pytest.approx(min(map(needed, np.linspace(4.5, 6, 7))), rel=1e-4)


def test_an_estimate_takes_a_waterjet():
    found = data("estimate --tonnes 450 --knots 30 --nozzle-diameter 0.7 --propulsors 2")
    own = empirical.power((found["speed"], found["total"]), propulsor=empirical.Waterjet(0.7, 2))
    assert found["power"]["delivered"] == pytest.approx(own.delivered)
