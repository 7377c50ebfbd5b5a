"""Every way in applies a case's calibration, and gives what the library gives for the model at its own size."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import empirical
import michell
import seakeeping
from michell.base import unwarned
from michell_design import compare, optimize, read_case
from michell_design.cli import main
from michell_design.jobs.optimize.objective import Objective
from michell_design.view.source import Source

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

TANK, SPEEDS = michell.Water.fresh(20), np.linspace(1.3, 2.7, 8)
PARENT = (
    'format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2.5 }]\nspeeds = { speed = [7, 9] }\n'
)
TABLE = '[calibration]\ntowing_test = "test.csv"\nscale = 16\nmodel_temperature = 20\n'


def ship(beam=4.0):
    return michell.shapes.wigley(40, beam, 2.5)


def predicted(call=empirical.total_resistance, water=TANK, **keywords):
    model = michell.shapes.wigley(2.5, 0.25, 2.5 / 16)
    return unwarned(call)(model, SPEEDS, water, correlation_allowance=0, **keywords)


def measured():
    return 1.1 * predicted().total + 0.2 * predicted().wave


def expected(beam=4.0, **keywords):
    found = empirical.calibrate(predicted(**keywords), measured())
    return unwarned(empirical.total_resistance)(ship(beam), [7, 9], calibration=found, **keywords).total


def write_test(*columns, header="Speed (m/s),RT (N)"):
    np.savetxt("test.csv", np.transpose(columns), delimiter=",", header=header, comments="")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_test(SPEEDS, measured())
    Path("case.toml").write_text(PARENT + TABLE)
    michell.write_hull(ship(), "parent.csv")
    michell.write_hull(ship(3.6), "variant.csv")


def run(line, code=0, **keywords):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)
    assert result.exit_code == code, result.output
    return result


def record(line):
    return json.loads(run(f"{line} --json").stdout)


def same(actual, desired):
    np.testing.assert_allclose(actual, desired, rtol=3e-4)


def test_a_case_and_the_flags_give_the_library_s_result():
    same(read_case("case.toml").resistance().total, expected())
    same(record("resistance case.toml --no-real-fluid")["total"], expected(real_fluid=False))
    flags = "--speed 7,9 --towing-test test.csv --scale 16 --model-temperature 20"
    same(record(f"resistance parent.csv {flags}")["total"], expected())
    same(record(f"resistance variant.csv {flags} --tested-hull parent.csv")["total"], expected(3.6))
    assert "calibrated to test.csv" in run("resistance case.toml").stdout


def test_a_flag_that_changes_the_hull_leaves_the_tested_one_as_it_was():
    same(*(record(f"resistance case.toml {flag}")["calibration"]["wave_factors"] for flag in ("", "--draft 2")))


def test_a_free_model_in_a_narrow_tank():
    Path("case.toml").write_text(PARENT + TABLE + "model_free = true\nmodel_depth = 1.5\nmodel_width = 3\n")
    tank = michell.Water.fresh(20, depth=1.5, width=3)
    found = empirical.calibrate(predicted(seakeeping.running_attitude, tank), measured())
    same(
        record("attitude case.toml")["resistance"],
        seakeeping.running_attitude(ship(), [7, 9], calibration=found).resistance,
    )


def test_the_command_shows_the_fit_with_points_in_any_order_and_without_their_air_drag():
    order = [3, 0, 7, 1, 3, 2, 4, 5, 6]
    write_test(SPEEDS[order], measured()[order] + 0.3, [0.3] * 9, header="Speed (m/s),RT (N),Air (N)")
    fit = record("calibrate case.toml --plot fit.png")
    same(fit["model_speed"], SPEEDS[sorted(order)])
    same(fit["measured"], measured()[sorted(order)])
    same(fit["before"], predicted().total[sorted(order)])
    np.testing.assert_allclose(fit["after"], fit["measured"], rtol=0.005)
    assert Path("fit.png").stat().st_size
    run("report case.toml -o page.html")
    assert "calibrated to test.csv" in Path("page.html").read_text("utf-8")


def test_batch_compare_and_the_view_apply_it():
    table = {"towing_test": "test.csv", "scale": 16, "model_temperature": 20, "tested_hull": "case.toml"}
    request = {"bodies": [{"file": "variant.csv"}], "speeds": {"speed": [7, 9]}, "calibration": table}
    same(json.loads(run("batch", input=json.dumps(request)).stdout)["result"]["total"], expected(3.6))
    same(compare(["case.toml", ship(3.6)]).total, [expected(), expected(3.6)])
    same(record("compare case.toml variant.csv")["total"], [expected(), expected(3.6)])
    source = Source(Path("case.toml").absolute())
    source.load()
    same(source.case({"bodies.0.beam": 3.6}).resistance().total, expected(3.6))


def test_the_speed_for_a_power_and_the_speed_in_a_sea_feel_it():
    Path("case.toml").write_text(
        PARENT + "propulsion = { propulsive_efficiency = 0.5, transmission_efficiency = 1 }\n" + TABLE
    )
    same(read_case("case.toml").speed_for_power(2 * 7 * expected()[0]).speed, 7)
    Path("plain.toml").write_text(PARENT)
    sea = seakeeping.Sea(1.5)
    plain, calibrated = compare(["plain.toml", "case.toml"], 9, sea=sea).seaway.held_speed.ravel()
    assert plain < calibrated < 9  # The same waves add a smaller share to a greater resistance.


def test_a_sweep_is_calibrated_and_is_not_resumed_with_another_test():
    Path("case.toml").write_text(PARENT + TABLE + '[sweep.values]\n"bodies.0.beam" = [3.6, 4]\n')
    run("sweep case.toml -o table.csv --workers 1")
    with Path("table.csv").open(encoding="utf-8-sig") as file:
        same([float(row["total"]) for row in csv.DictReader(file)], [*expected(3.6), *expected()])
    run("sweep case.toml -o table.csv --workers 1")
    write_test(SPEEDS, 1.01 * measured())
    assert "table.csv" in run("sweep case.toml -o table.csv --workers 1", code=1).stderr


def test_an_optimum_stays_calibrated_to_its_parent():
    Path("case.toml").write_text(
        PARENT + TABLE + '[optimize]\ndesigns = 50\nvariables = { "bodies.0.beam" = [3.6, 4] }\n'
    )
    Path("out").mkdir()
    run("optimize case.toml -o out/best.toml")
    best = read_case("out/best.toml")
    same(best.resistance().total, expected(best.vessel.hydrostatics.beam))


def test_the_search_gains_nothing_by_leaving_the_tested_shape():
    Path("case.toml").write_text(PARENT + TABLE + '[optimize]\nvariables = { "bodies.0.beam" = [2, 4] }\n')
    Path("thin.toml").write_text(PARENT.replace("beam = 4", "beam = 2"))
    parent, thin = read_case("case.toml"), read_case("thin.toml")
    found = Objective(parent.settings.optimize, parent).quick_resistance(thin, [7, 9])
    factors = empirical.calibrate(predicted(), measured()).factors(found.froude)
    same(found.wave / thin.resistance().wave, factors[1])


def test_the_panel_correction_and_the_check_are_calibrated_by_panels():
    write_test(SPEEDS[3:5], 1.2 * measured()[3:5])
    parent = (
        PARENT.replace("[7, 9]", str(4 * SPEEDS[3])) + "resistance = { fineness = 0.4, correlation_allowance = 0 }\n"
    )
    Path("case.toml").write_text(
        parent + TABLE + '[optimize]\ndesigns = 50\nvariables = { "bodies.0.beam" = [3.6, 4] }\n'
    )
    found = optimize("case.toml", check=True)
    # Each method is fitted to the same test, so they agree on the parent. Without it they are a fifth lower.
    np.testing.assert_allclose([found.panel_correction.before, found.check.before], found.before, rtol=0.03)
    assert found.check.after < found.check.before
    assert "calibration-other-method" not in [warning.code for warning in found.warnings]


def test_the_optimiser_finds_the_hull_files_among_a_scatter_diagram_and_a_test():
    michell.write_hull(michell.shapes.wigley(20, 1, 1), "side.csv")
    Path("route.csv").write_text("Never read, since no sea is asked for.")
    bodies = 'bodies = [{ file = "variant.csv" }, { file = "side.csv", y = 6 }]\nspeeds = { speed = 8 }\n'
    tables = 'speed_loss = { scatter = "route.csv" }\n[optimize]\ndesigns = 50\nvariables = { "bodies.1.y" = [5, 7] }\n'
    Path("case.toml").write_text(f'format = 1\n{bodies}{tables}{TABLE}tested_hull = "parent.csv"\n')
    names = [path.name for path in read_case("case.toml").inputs]
    assert names == ["case.toml", "test.csv", "parent.csv", "route.csv", "variant.csv", "side.csv"]
    best = optimize("case.toml", panel_correction=False).best
    same([hull.hydrostatics.beam for hull in best.vessel.hulls], [3.6, 1])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("calibrate parent.csv", "Give --towing-test and --scale"),
        ("calibrate parent.csv --towing-test test.csv", "both --towing-test and --scale"),
        ("calibrate case.toml --towing-test none.csv", "none.csv"),
        ("calibrate case.toml --scale 3", "Check its units and its scale"),
        ("calibrate case.toml --tested-draft 2", "tested_draft floats"),
        ("convert case.toml test.csv --force", "is an input"),
    ],
)
def test_a_fault_is_explained(line, words):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code
    assert words in " ".join(result.stderr.split())
