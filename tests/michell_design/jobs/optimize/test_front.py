"""Pareto fronts, against scans of all designs, searches for one objective, and the files that are written."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell_design import optimize, pareto_front, read_case
from michell_design.cases.seaway import Seaway, seas_of, worst_for_people
from michell_design.cli import main
from michell_design.jobs.optimize import tradeoff
from michell_design.jobs.optimize.front import unconfirmed

HULL = 'format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]\n'
TWO = "objectives = [{ speeds = { speed = 5.5 } }, { speeds = { speed = 9 } }]\n"
SHAPE = 'shapes = [{ along = 5, down = 1, fairing = 0 }]\nconstraints = { volume = "same" }\n'
RESHAPED = f"{HULL}[optimize]\n{TWO}{SHAPE}points = 4\n"
FERRY = """format = 1
bodies = [{{ shape = "round_bilge", length = 24, beam = {beam}, draft = 1.1, spacing = 6.5 }}]
speeds = {{ knots = 22 }}
speed_loss = {{ significant_height = 1, peak_period = 5 }}
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text):
    Path("case.toml").write_text(text)
    return "case.toml"


def run(arguments, text=RESHAPED):
    return CliRunner().invoke(main, ["optimize", saved(text), *arguments.split()])


def test_no_layout_of_a_scan_beats_the_front():
    speeds, spacings = [6.0, 9.0], np.linspace(5, 20, 151)
    text = HULL.replace("2 }", "2, spacing = 10 }") + "resistance = { real_fluid = false }\n[optimize]\n"
    text += TWO.replace("5.5", "6").replace("{ speeds", '{ objective = "wave", speeds')
    front = pareto_front(saved(text + 'points = 4\ndesigns = 50\nvariables = { "bodies.0.spacing" = [5, 20] }'))
    scan = michell.layout_resistance(front.parent.vessel, speeds, y=(spacings[:, None] - 10) * [0.5, -0.5])
    assert len(front.designs) == 4
    assert front.values.min(axis=0) == pytest.approx(scan.min(axis=0), rel=2e-3)
    assert not (scan[:, None] < 0.999 * front.values).all(axis=2).any()
    found = [np.interp(front.variables["bodies.0.spacing"], spacings, curve) for curve in scan.T]
    assert front.values == pytest.approx(np.transpose(found), rel=2e-3)


def test_the_best_weighted_mean_lies_on_the_front():
    front = pareto_front(saved(RESHAPED.replace("points = 4", "points = 9")))
    assert (np.diff(front.values, axis=0) * [1, -1] > 0).all()
    one = f"{HULL}[optimize]\n{SHAPE}speeds = {{ speed = [5.5, 9] }}\nweights = [2, 1]"
    best = optimize(saved(one), panel_correction=False)
    assert 0.9999 < (front.values @ best.weights).min() / best.after < 1.001
    volumes = [design.vessel.hydrostatics.volume for design in front.designs]
    assert volumes == pytest.approx([front.parent.vessel.hydrostatics.volume] * 9, rel=2e-6)


def test_three_objectives_give_designs_of_which_none_is_beaten():
    text = RESHAPED.replace("9 } }]", "9 } }, { speeds = { speed = 6.8 } }]").replace("points = 4", "points = 6")
    values = np.array(json.loads(run("--no-check --json --plot front.svg", text).stdout)["values"])
    assert values.shape == (6, 3)
    assert ((values[:, None] <= values).all(axis=2) == np.eye(6)).all()
    assert "Objective 3" in Path("front.svg").read_text()


def test_sickness_against_power_spans_the_range_of_the_beam():
    keys = 'objectives = [{ objective = "sickness_incidence" }, { objective = "power" }]\npoints = 3\ndesigns = 50\n'
    front = pareto_front(saved(f'{FERRY.format(beam=2.4)}[optimize]\n{keys}variables."bodies.0.beam" = [2, 3]'))
    assert front.variables["bodies.0.beam"][[0, -1]] == pytest.approx([3, 2], abs=0.04)
    middle = read_case(saved(FERRY.format(beam=front.variables["bodies.0.beam"][1])))
    sickness = worst_for_people(Seaway(middle).response(seas_of(middle).seas[0], middle.speeds[0]))[1]
    assert front.values[1] == pytest.approx([sickness, middle.resistance().effective_power[0]], rel=1e-3)
    assert front.values[1, 0] == pytest.approx(front.values[[0, 2], 0].mean(), rel=0.03)


def test_the_table_and_the_design_that_is_written_agree():
    result = run("--no-check --format csv --design 2 --output best.csv")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    totals = empirical.total_resistance(michell.read_hull("best.csv"), [5.5, 9]).total
    assert [row["design"] for row in rows] == ["0", "1", "2", "3"]
    assert [float(rows[2][f"objective_{number}"]) for number in (1, 2)] == pytest.approx(totals)


def test_all_designs_are_written_but_never_over_other_files():
    assert "Parent" in run("--no-check --output best.csv").stdout
    assert sorted(path.name for path in Path().glob("best*")) == [f"best-design{number}.csv" for number in range(4)]
    assert "--force" in run("--no-check --output best.csv").stderr


def test_the_check_is_the_free_total_by_panels():
    text = RESHAPED.replace("points = 4", "points = 2").replace("[optimize]", "resistance.fineness = 0.5\n[optimize]")
    front = pareto_front(saved(text), check=True)
    front.write(1, "best.toml")
    keys = (
        Path("best.toml").read_text().replace("[resistance]", '[attitude]\nfree = true\n[resistance]\nmethod="panel"')
    )
    assert front.panels[1] == pytest.approx(read_case(saved(keys)).resistance([5.5, 9]).total)
    assert front.to_pandas()["panels_2"].tolist() == front.panels[:, 1].tolist()


def test_the_check_names_the_designs_whose_gain_the_panels_do_not_find():
    own = np.array([[10, 10], [8, 12], [9, 9], [12, 8.0]])
    panels = np.array([[10, 10], [8, 12], [9, 13], [12, np.nan]])
    findings = {each.code: each for each in unconfirmed(own, panels)}
    assert findings.keys() == {"front-not-confirmed", "gain-not-confirmed"}
    assert all(each.endswith(": 1.") for each in findings.values())
    assert not unconfirmed(own, 2 * own)


def test_objectives_that_agree_give_one_design_and_say_so():
    text = f'{HULL}[optimize]\n{TWO}designs = 50\nvariables."bodies.0.beam" = [3, 5]'
    result = run("--no-check --design 3 --output best.csv", text)
    assert result.exit_code == 1
    assert "Only 1 of the 7" in run("--no-check", text).stderr
    assert "Its last is 0" in result.stderr


def test_ctrl_c_keeps_the_designs_so_far(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tradeoff, "_widest_gap", interrupt)
    front = pareto_front(saved(RESHAPED), check=True)
    assert (len(front.designs), front.interrupted, front.panels) == (2, True, None)


@pytest.mark.parametrize(
    ("old", "new", "flags", "message"),
    [
        (", { speeds = { speed = 9 } }", "", "", "two or more objectives"),
        ("speed = 9", "speed = 5.5", "", "two or more objectives"),
        ("points = 4", 'objective = "wave"', "", "Move it to"),
        ("points = 4", "panel_correction = true", "", "no panel correction"),
        ("", "", "--panel-correction", "no panel correction"),
        ("", "", "--design 4 -o best.csv", "from 0 to 3"),
        ("speeds = { speed = 9 }", 'objective = "sickness_incidence"', "", "needs one sea"),
        ("speeds = { speed = 9 }", 'objective = "wave"', "", "objectives.1"),
        ('volume = "same"', "volume = 500", "", "volume is"),
        (TWO, "", "", "points counts"),
    ],
)
def test_a_wrong_case_or_flag_is_explained(old, new, flags, message):
    result = run(flags, RESHAPED.replace(old, new))
    assert result.exit_code in (1, 2)
    assert message in " ".join(result.stderr.split())


def test_each_call_names_the_other():
    with pytest.raises(michell.InputError, match="pareto_front"):
        optimize(saved(RESHAPED))
    with pytest.raises(michell.InputError, match=r"optimize\.objectives"):
        pareto_front(saved(f"{HULL}[optimize]\n{SHAPE}"))


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), min_size=1, max_size=12))
def test_the_unbeaten_rows_are_those_of_the_definition(rows):
    expected = {row for row in rows if not any(other != row and all(np.less_equal(other, row)) for other in rows)}
    assert sorted(rows[index] for index in tradeoff.unbeaten(np.array(rows, float))) == sorted(expected)
