"""``michell voyage``, and a voyage in the report, the batch and the optimiser."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import michell
import michell_design
from michell_design.cases import example_files
from michell_design.cli import main
from michell_design.jobs.optimize.problem import Problem

BOAT = """format = 1
bodies = [{ shape = "round_bilge", length = 22, beam = 2, draft = 1.1, spacing = 6 }]
speeds = { knots = 14 }
propulsion = { propulsive_efficiency = 0.6, installed_power_kw = 400 }
"""
ONE_LEG = "[[voyage.legs]]\nnautical_miles = 7\nknots = 14\n"
ROUTE = """[voyage]
hotel_load_kw = 10
legs = [{ stop_minutes = 6 }, { distance = 9000, knots = 14 }, { distance = 3000, knots = 9, depth = 6%s }]
"""
SPACING = """[optimize]
objective = "voyage"
designs = 50
panel_correction = false
variables = { "bodies.0.spacing" = [4, 9] }
"""

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, text, status=0):
    Path("case.toml").write_text(text, encoding="utf-8")
    result = CliRunner().invoke(main, line, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def voyage(text, flags=""):
    return json.loads(run(f"voyage case.toml --json {flags}", text).stdout)


def test_the_example_keeps_its_reserve_with_no_warning():
    text = example_files()["electric-ferry"].read_text(encoding="utf-8")
    found = voyage(text, "--plot voyage.png")
    assert (found["warnings"], found["battery"]["keeps_reserve"]) == ([], True)
    assert found["energy"] == pytest.approx(sum(leg["energy"] for leg in found["legs"]))
    assert found["battery"]["left"][-1] == pytest.approx(found["battery"]["capacity"])
    assert Path("voyage.png").stat().st_size


@pytest.mark.parametrize("flags", ["", "--free", "--depth 12", "--towing-test test.csv --scale 10"])
def test_one_leg_is_the_power_of_the_resistance_command_times_the_time(flags):
    Path("test.csv").write_text("speed (m/s),resistance (N)\n1.8,16\n2.2,27\n2.6,33\n", encoding="utf-8")
    curve = json.loads(
        run(f"resistance case.toml --json {flags}", BOAT.replace(", installed_power_kw = 400", "")).stdout
    )
    assert voyage(BOAT + ONE_LEG, flags)["energy"] == pytest.approx(1800 * curve["power"]["installed"][0], rel=1e-9)


def test_a_note_says_what_holding_the_vessel_fixed_leaves_out():
    assert "held-fixed" in voyage(BOAT + ONE_LEG)["note_codes"]


def test_a_leg_that_cannot_be_sailed_has_no_number_in_any_format():
    text = BOAT + ONE_LEG + ONE_LEG.replace("14", "25")
    found = voyage(text, "--plot voyage.svg")
    assert (found["energy"], found["legs"][1]["energy"]) == (None, None)
    assert [leg["obstacle_code"] for leg in found["legs"]] == [None, "too-little-power"]
    rows = list(csv.DictReader(run("voyage case.toml --format csv", text).stdout.splitlines()))
    assert (float(rows[0]["energy"]), rows[1]["energy"]) == (found["legs"][0]["energy"], "")
    table = run("voyage case.toml", text)
    assert "There is no total, since leg 2" in table.stdout
    assert "400 kW is installed" in table.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "electric-ferry"),
        ("[voyage.legs]\nknots = 3", "double brackets"),
        ("[[voyage.legs]]\nknots = 3", "nautical_miles"),
        (ONE_LEG + "power_kw = 3", "only one of knots and power_kw"),
        (ONE_LEG + "stop_minutes = 3", "no key of a stop"),
        (ONE_LEG + "peak_period = 3", "significant_height"),
        (ONE_LEG + "max_wash_height = 3", "voyage.legs.0"),
    ],
)
def test_a_bad_voyage_is_explained(text, message):
    assert message in run("voyage case.toml", BOAT + text, status=1).stderr


def test_the_report_has_the_voyage_and_keeps_a_name_as_text():
    run("report case.toml -o report.html", BOAT + ONE_LEG + 'name = "<b>$\\\\x$"')
    page = Path("report.html").read_text(encoding="utf-8")
    assert "7 nautical miles takes 30.0 minutes" in page
    assert "1 &lt;b&gt;" in page


def test_a_batch_request_gives_the_commands_energy():
    expected = voyage(BOAT + ONE_LEG)["energy"]
    request = michell_design.read_case("case.toml").settings.to_dict() | {"result": "voyage", "speeds": {}}
    reply = CliRunner().invoke(main, "batch", input=json.dumps(request), catch_exceptions=False)
    assert json.loads(reply.stdout)["result"]["energy"] == expected


def optimum_of(text):
    Path("case.toml").write_text(text, encoding="utf-8")
    return michell_design.optimize("case.toml")


def test_the_optimum_needs_no_more_energy_than_any_design_of_a_scan():
    text = BOAT + ROUTE % "" + SPACING
    optimum = optimum_of(text)
    scan = [voyage(text.replace("spacing = 6", f"spacing = {spacing}"))["energy"] for spacing in range(4, 10)]
    assert optimum.before == pytest.approx(scan[2])
    assert 0.99 * min(scan) < optimum.after <= (1 + 1e-6) * min(scan)


def test_the_slopes_of_the_energy_are_those_of_the_whole_voyage():
    shapes = '[optimize]\nobjective = "voyage"\nshapes = [{ along = 2, down = 1, fairing = 0 }]'
    Path("case.toml").write_text(BOAT + ROUTE % "" + shapes, encoding="utf-8")
    case = michell_design.read_case("case.toml")
    problem = Problem(case, case.settings.optimize)
    start, energy = problem.space.start, lambda point: problem.objective.mean(problem.space.case(point))
    steps = 0.02 * np.eye(len(start))
    differences = [(energy(start + step) - energy(start - step)) / 0.04 / energy(start) for step in steps]
    assert problem.slopes(start)[0] == pytest.approx(differences, rel=0.02)


@pytest.mark.parametrize("on_the_leg", [True, False])
def test_a_limit_on_wash_binds(on_the_leg):
    def height(vessel):
        return michell.wave_wash(vessel, 9 * michell.KNOT, 30, michell.Water(depth=6)).height

    free = optimum_of(BOAT + ROUTE % "" + SPACING)
    hull = michell.shapes.round_bilge(22, 2, 1.1)
    least = min(height(michell.Vessel.catamaran(hull, spacing)) for spacing in (4, 6, 9))
    most = (least + height(free.best.vessel)) / 2
    assert most < 0.98 * height(free.best.vessel)
    if on_the_leg:
        limited = ROUTE % f", wash_distance = 30, max_wash_height = {most}" + SPACING
    else:
        limited = ROUTE % "" + SPACING + f"constraints.wash = {{max_height={most}, distance=30, knots=9, depth=6}}"
    optimum = optimum_of(BOAT + limited)
    assert height(optimum.best.vessel) == pytest.approx(most, rel=2e-3)
    assert optimum.after > free.after
    assert "wash-limit" not in [finding.code for finding in optimum.warnings]


def test_a_planing_boat_sails_by_its_own_method():
    boat = """format = 1
bodies = [{ shape = "hard_chine", length = 15, beam = 4.2, draft = 0.85 }]
speeds = { knots = 28 }
resistance = { method = "planing" }
attitude = { free = true }
propulsion = { propulsive_efficiency = 0.6 }
"""
    watts = json.loads(run("resistance case.toml --json", boat).stdout)["power"]["installed"][0]
    route = f"voyage.legs = [{{ distance = 25928, knots = 28 }}, {{ distance = 25928, power_kw = {watts / 1000} }}]"
    assert [leg["energy"] for leg in voyage(boat + route)["legs"]] == pytest.approx([1800 * watts] * 2, rel=1e-5)
