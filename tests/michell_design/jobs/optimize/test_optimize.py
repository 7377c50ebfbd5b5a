"""Optimisation of any parent, against closed forms and the engine, and what it refuses."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell_design import optimize, read_case
from michell_design.cases.schema.optimize import Shape
from michell_design.jobs.optimize.problem import Problem
from michell_design.jobs.optimize.shapes import Reshaping

WIGLEY = 'shape = "wigley"\nlength = 40\nbeam = 4\ndraft = 2\nstations = 41\nwaterlines = 11\n'
SHAPE = "[[optimize.shapes]]\nalong = 4\ndown = 2\n"
SAME = '[optimize.constraints]\nvolume = "same"\n'
BEAM = 'designs = 50\n[optimize.variables]\n"bodies.0.beam" = [2, 5]\n'


@pytest.fixture
def case(folder):
    def write(keys, body=WIGLEY):
        tables = f"[speeds]\nfroude = 0.33\n[optimize]\npanel_correction = false\n{keys}"
        Path("case.toml").write_text(f"format = 1\n[[bodies]]\n{body}{tables}")
        return "case.toml"

    return write


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.floats(-1, 1), min_size=24, max_size=24))
def test_a_change_is_bounded_and_leaves_no_knuckle_at_the_waterline(weights):
    x, z = np.linspace(0, 1, 31) ** 1.3 * 40, np.array([-2, -1.5, -0.7, -1e-3, 0, 1e-3, 1])
    parent = michell.Hull(x, z, np.outer(np.sqrt(1 - x / 40), z + 2))
    reshaping, vessel = Reshaping([parent], [(Shape(change=0.9), [0])]), michell.Vessel([parent])
    offsets = reshaping.apply(vessel, np.array(weights)).hulls[0].half_breadths
    assert (np.abs(offsets - parent.half_breadths) <= 0.900001 * parent.half_breadths).all()
    # The change is linear in the weights, so its slopes give any weighted sum of it exactly.
    pulls = np.random.default_rng(0).random(offsets.shape)
    assert (pulls * (offsets - parent.half_breadths)).sum() == pytest.approx(
        reshaping.slopes(vessel, [pulls]) @ weights, abs=1e-9
    )
    below, above = np.diff(offsets[:, 3:6]).T / 1e-3
    assert below == pytest.approx(above, abs=0.01)


def test_the_least_beam_for_stability_is_that_of_the_closed_form(case):
    keys = BEAM + "[optimize.constraints]\ncentre_of_mass_z = -0.5\nmetacentric_height = { min = 0.3 }"
    with pytest.warns(michell.RangeWarning, match="lost 1.% of its volume"):
        optimum = optimize(case(keys))
    # Wigley's centre of buoyancy is 3T/8 deep, and its metacentre 3B²/35T above that.
    assert optimum.variables[0].after == pytest.approx(np.sqrt((0.3 - 0.5 + 0.75) * 35 * 2 / 3), rel=3e-3)
    assert (optimum.variables[0].binding, optimum.constraints[0].binding) == (False, True)


@pytest.mark.parametrize("real_fluid", [True, False])
@pytest.mark.parametrize("objective", ["wave", "total", "power"])
def test_each_objective_is_the_weighted_mean_with_the_right_slopes(case, objective, real_fluid):
    keys = f'objective = "{objective}"\nspeeds = {{ speed = [6, 7] }}\nweights = [3, 1]\n{SHAPE}{SAME}'
    parent = read_case(case(f"{keys}[resistance]\nreal_fluid = {str(real_fluid).lower()}"))
    optimum = optimize(parent)
    fresh = empirical.total_resistance(optimum.best.vessel, [6, 7], real_fluid=real_fluid)
    assert optimum.after == pytest.approx(getattr(fresh, objective.replace("power", "effective_power")) @ [0.75, 0.25])
    assert optimum.after < optimum.before

    problem, (point, way) = Problem(parent, parent.settings.optimize), np.random.default_rng(0).random((2, 8))
    ahead, behind = (problem.trial(point + step * way).cost for step in (1e-3, -1e-3))
    assert problem.slopes(point)[0] @ way == pytest.approx((ahead - behind) / 2e-3, rel=2e-3)


def test_the_slopes_of_the_margins_match_differences(case):
    limits = "buoyancy_x = { min = -1 }\ncentre_of_mass_z = 0\nmetacentric_height = { max = 5 }\n"
    parent = read_case(case(f"{BEAM}{SHAPE}{SAME}{limits}"))
    problem, (point, way) = Problem(parent, parent.settings.optimize), np.random.default_rng(0).random((2, 9))
    ahead, behind = (problem.trial(point + step * way).margins for step in (1e-4, -1e-4))
    assert problem.slopes(point)[1:] @ way == pytest.approx((ahead - behind) / 2e-4, rel=1e-5)


def test_a_hull_with_a_dome_a_transom_and_freeboard_keeps_its_measures(case, data):
    body = f"file = {json.dumps(str(data / 'hulls' / 'dtmb5415_offsets.csv'))}\ndraft = 6.15\n"
    optimum = optimize(case(f'objective = "wave"\n{SHAPE}{SAME}buoyancy_x = "same"\nbeam = {{ max = "same" }}', body))
    optimum.write("best.csv")
    (parent,), best = optimum.parent.vessel.hulls, michell.read_hull("best.csv")
    assert (best,) == optimum.best.vessel.hulls
    assert np.array_equal(best.half_breadths > 0, parent.half_breadths > 0)
    assert best.hydrostatics.centre_of_buoyancy[0] == pytest.approx(parent.hydrostatics.centre_of_buoyancy[0], abs=1e-3)
    assert best.hydrostatics.beam < parent.hydrostatics.beam + 1e-4
    assert optimum.after < 0.9 * optimum.before


def test_shape_size_and_layout_vary_together_and_repeat(case):
    variables = "designs = 50\n[optimize.variables]\nbodies.0.spacing = [1, 9]\nbodies.0.length = [36, 44]\n"
    path = case(f'objective = "wave"\n{variables}{SHAPE}{SAME}min_gap = 3', WIGLEY + "spacing = 8\n")
    optimum = optimize(path)
    written = read_case(optimum.write("best.csv")[-1])
    port, starboard = written.vessel.hulls
    assert written.vessel == optimum.best.vessel == optimize(path).best.vessel
    assert np.array_equal(port.half_breadths, starboard.half_breadths)
    assert port.y - starboard.y - port.hydrostatics.beam > 2.9999
    assert written.resistance().wave == pytest.approx([optimum.after])  # At the parent's speed, on another length.
    assert optimum.after < 0.8 * optimum.before


def test_only_the_warnings_of_the_best_design_are_raised(case):
    michell.write_hull(michell.shapes.wigley(40, 14, 2), "hull.csv")
    variables = "designs = 50\n[optimize.variables]\nfloating.sinkage = [-0.2, 0.5]\n"
    parent = read_case(case(f"{variables}{SHAPE}{SAME}", 'file = "hull.csv"\n'))
    with pytest.warns(michell.RangeWarning) as caught:
        optimum = optimize(parent)
    assert [each.message.args[0] for each in caught] == list(optimum.warnings)
    assert all(warning.code for warning in optimum.warnings)


def test_only_the_chosen_body_changes(case):
    bodies = f'{WIGLEY}[[bodies]]\nname = "side"\n{WIGLEY.replace("beam = 4", "beam = 2")}spacing = 20\n'
    optimum = optimize(case(f'objective = "wave"\n{SHAPE}body = "side"\n{SAME}', bodies))
    same = [one == other for one, other in zip(optimum.parent.vessel.hulls, optimum.best.vessel.hulls, strict=True)]
    assert same == [True, False, False]


def test_a_strut_stays_on_its_pontoon(case):
    pontoon = 'shape = "pontoon"\nlength = 30\ndiameter = 2\ndepth = 3\nstations = 41\nwaterlines = 11\n'
    bodies = pontoon + '[[bodies]]\nshape = "strut"\nlength = 20\nbeam = 1\ndraft = 2\nstations = 41\n'
    variables = "designs = 50\n[optimize.variables]\nbodies.0.depth = [2.5, 9]\nbodies.1.x = [-40, 40]\n"
    depth, x = optimize(case(f'objective = "wave"\n{variables}', bodies)).variables
    assert depth.after == pytest.approx(3, abs=0.021)
    assert abs(x.after) < 5.001


def test_constraints_that_cannot_be_met_write_nothing(case, command, folder):
    case(f"{SHAPE}[optimize.constraints]\nvolume = 300\nbeam = {{ max = 9 }}")
    message = command("optimize case.toml --output best.csv --plot best.png", status=1).stderr
    assert f"volume is {1.2 * read_case('case.toml').vessel.hydrostatics.volume:.6g} m^3, but must be 300" in message
    assert [path.name for path in folder.iterdir()] == ["case.toml"]


@pytest.mark.parametrize(("limit", "status"), [('"same"', 130), ("160", 1)])
def test_ctrl_c_keeps_the_best_design_only_if_it_is_feasible(case, command, monkeypatch, limit, status):
    slopes = Problem.slopes

    def interrupted(problem, point):
        if problem.designs > 2 or status == 1:
            raise KeyboardInterrupt
        return slopes(problem, point)

    monkeypatch.setattr(Problem, "slopes", interrupted)
    case(f"{SHAPE}[optimize.constraints]\nvolume = {limit}")
    result = command("optimize case.toml --output best.csv --json", status=status)
    assert "interrupted" in result.stderr
    assert Path("best.csv").exists() == (status == 130)
    if status == 130:
        found = json.loads(result.stdout)
        fresh = empirical.total_resistance(michell.read_hull("best.csv"), found["speeds"][0]).total
        assert found["before"] > found["after"] == pytest.approx(fresh)


@pytest.mark.parametrize("output", ["hull.csv", "case.toml", "case.csv"])
def test_an_input_is_never_overwritten(case, command, output):
    michell.write_hull(michell.shapes.wigley(40, 4, 2), "hull.csv")
    case(SHAPE, 'file = "hull.csv"\n' + ("" if output == "hull.csv" else "spacing = 9\n"))
    assert "is an input" in command(f"optimize case.toml --force --output {output}", status=1).stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("seed = 1", "Nothing may vary"),
        ('objective = "1 + 1"', "optimize.objective is '1 + 1'"),
        (f"weights = [1, 2]\n{SHAPE}", "one value for each of 1 speeds"),
        (f"speeds = {{ knots = 0 }}\n{SHAPE}", "all above zero"),
        ("variables = { bodies.0.lenght = [30, 50] }", "Did you mean 'length'?"),
        ("variables = { bodies.0.length = [50, 30] }", "from least to greatest"),
        ("variables = { bodies.0.length = [30, inf] }", "finite"),
        ("variables = { bodies.0.stations = [30, 50] }", "whole number"),
        ("variables = { water.density = [900, 1100] }", "cannot vary"),
        ("variables = { bodies.0.freeboard = [-2, -1] }", "No design could be computed. freeboard"),
        (f'{SHAPE}body = "main"', "there is no 'main'"),
        (f'{SHAPE}kind = "strut"', "there is no strut"),
        (f"{SHAPE}change = 1.5", "optimize.shapes.0.change"),
        (f"{SHAPE}{SAME}metacentric_height = {{ min = 1 }}", "needs centre_of_mass_z"),
        (f"{SHAPE}{SAME}beam = {{ min = 5, max = 4 }}", "must not exceed max"),
        (f'{SHAPE}{SAME}beam = "2 * 2"', "is no limit"),
        (f"{SHAPE}{SAME}sea = {{ h3 = 3, min_knots = 9 }}", "clearance under [speed_loss]"),
    ],
)
def test_bad_keys_are_explained(case, command, keys, message):
    assert message in command("optimize", case(keys), status=1).stderr


@pytest.mark.parametrize("flags", ["--output best.obj", "--plot best.gif", "--output nowhere/best.csv"])
def test_a_bad_output_is_refused_before_the_search(case, command, monkeypatch, flags):
    monkeypatch.delattr(Problem, "trial")
    assert flags.split("/")[-1].split()[-1] in command(f"optimize {case(SHAPE)} {flags}", status=1).stderr
