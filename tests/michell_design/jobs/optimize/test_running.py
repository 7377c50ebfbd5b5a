"""The search of a vessel that is free to sink and trim, held against `running_attitude` and a scan."""

import dataclasses

import numpy as np
import pytest

import michell_design
import seakeeping
from michell import InputError
from michell_design.jobs.optimize import refinement, running
from michell_design.jobs.optimize.problem import Problem

SHIP = 'shape = "round_bilge"\nlength = 60\nbeam = 8\ndraft = 2.6\nstations = 41\nwaterlines = 11'
SHAPES = '[[optimize.shapes]]\n[optimize.constraints]\nvolume = "same"\n'
DRIVEN = 'drive = "self_propelled"\nshaft_x = -27\nshaft_z = -2.5\nshaft_angle_deg = 12\ncentre_of_mass_z = 1.5\n'
FINS = "[[fins]]\narea = 6\naspect_ratio = 3\nx = -27\nz = -3\nangle_deg = 4\n"
POWER = '[propulsion]\npropulsive_efficiency = 0.6\n[optimize]\nobjective = "power"\n'


@pytest.fixture
def case(tmp_path):
    def read(tables, froude=0.5, free="true"):
        text = f"format = 1\n[[bodies]]\n{SHIP}\n[speeds]\nfroude = {froude}\n[attitude]\nfree = {free}\n{tables}"
        (path := tmp_path / "case.toml").write_text(text)
        return michell_design.read_case(path)

    return read


def problem_of(case):
    return Problem(case, case.settings.optimize)


def free_total(case):
    return seakeeping.running_attitude(case.vessel, case.speeds[0], case.water).resistance


@pytest.mark.parametrize("tables", ["", DRIVEN + FINS + POWER], ids=["towed", "driven"])
def test_the_cost_and_its_slopes_are_those_at_the_running_attitude(case, tables):
    problem = problem_of(parent := case(tables + SHAPES))

    def own(design):
        return (design.power().installed if tables else design.resistance().total)[0]

    assert problem.running.value(parent) == pytest.approx(own(parent), rel=1e-3)
    start, step = problem.space.start, np.repeat(np.linspace(-0.15, 0.15, 6), 4)
    ahead, behind = (own(problem.space.case(start + way)) / own(parent) for way in (step, -step))
    assert problem.quick_cost(problem.space.case(start + step)) == pytest.approx(ahead, abs=2e-3)
    assert problem.slopes(start)[0] @ step == pytest.approx((ahead - behind) / 2, abs=2e-3)


def test_the_optimum_needs_no_differences_and_beats_the_held_one_and_a_scan(case, monkeypatch):
    monkeypatch.setattr(refinement, "inward_steps", lambda *_: pytest.fail("It took differences."))
    found, held = (
        michell_design.optimize(case(SHAPES, free=free), panel_correction=False) for free in ("true", "false")
    )
    assert (found.before, found.after) == pytest.approx((free_total(found.parent), free_total(found.best)))
    assert found.after < free_total(held.best)
    (parent,), (best,) = found.parent.vessel.hulls, found.best.vessel.hulls
    for share in (0.25, 0.5, 0.75):  # These have the same volume too.
        between = dataclasses.replace(
            parent, half_breadths=parent.half_breadths + share * (best.half_breadths - parent.half_breadths)
        )
        assert found.after < seakeeping.running_attitude(between, found.speeds[0]).resistance


def test_a_design_that_the_evaluator_misjudges_is_refined(case, monkeypatch):
    sound = michell_design.optimize(case(SHAPES), panel_correction=False)
    (parent,), value, gradients = sound.parent.vessel.hulls, running.Running.value, running.Running.gradients
    # The error rewards a fuller bow, and is linear in the offsets.
    tilt = -0.05 * sound.before * parent.stations[:, None] / parent.half_breadths.sum()

    def misjudged(self, design):
        return value(self, design) + (tilt * (design.vessel.hulls[0].half_breadths - parent.half_breadths)).sum()

    monkeypatch.setattr(running.Running, "value", misjudged)
    monkeypatch.setattr(running.Running, "gradients", lambda self, grids: [gradients(self, grids)[0] + tilt])
    assert michell_design.optimize(case(SHAPES), panel_correction=False).gain > 0.9 * sound.gain


def test_the_cost_is_calibrated_as_the_case_is(case, tmp_path):
    (tmp_path / "test.csv").write_text("Speed (m/s),RT (N)\n2.2,40\n2.7,75\n3.2,95")
    parent = case('[calibration]\ntowing_test = "test.csv"\nscale = 20\n' + SHAPES)
    assert parent.resistance().total[0] != pytest.approx(free_total(parent), rel=0.03)
    assert problem_of(parent).running.value(parent) == pytest.approx(parent.resistance().total[0], rel=1e-3)


def test_a_front_builds_one_evaluator_for_each_objective(case, monkeypatch):
    built, build = [], running.unwarned_running_evaluator
    monkeypatch.setattr(running, "unwarned_running_evaluator", lambda *a, **k: built.append(a) or build(*a, **k))
    goals = "[optimize]\npoints = 3\nobjectives = [{ speeds = { speed = 8.5 } }, { speeds = { speed = 14.5 } }]\n"
    front = michell_design.pareto_front(case(goals + SHAPES))
    assert len(built) == 2
    totals = np.array([seakeeping.running_attitude(each.vessel, [8.5, 14.5]).resistance for each in front.designs])
    assert front.values == pytest.approx(totals, rel=1e-3)
    # The middle design was limited to the middle of the ends' free totals.
    assert totals[1, 1] == pytest.approx(totals[[0, 2], 1].mean(), rel=0.01)


@pytest.mark.parametrize(
    ("tables", "froude"),
    [
        ("mass = 600e3\n" + SHAPES, 0.5),
        ("centre_of_mass_x = -3\n" + SHAPES, 0.5),
        ('[optimize]\nobjective = "wave"\n' + SHAPES, 0.5),
        ('[optimize.variables]\n"bodies.0.beam" = [7, 9]\n' + SHAPES, 0.5),
        ('[resistance]\nmethod = "panel"\n' + SHAPES, 0.5),
        ("[[optimize.shapes]]\nchange = 0.5", 0.5),
        ("[[optimize.shapes]]\n" + SHAPES, 0.5),
        ("[[optimize.shapes]]\nalong = 3\ndown = 1", 0.5),
        (SHAPES, [0.4, 0.5, 0.6]),
    ],
    ids=["mass", "centre", "wave", "variable", "panel", "large change", "overlap", "few weights", "many speeds"],
)
def test_a_case_that_an_evaluator_does_not_suit_is_searched_held_fixed(case, tables, froude):
    problem = problem_of(case(tables, froude))
    assert problem.running is None
    assert problem.objective.is_costly


def test_a_parent_with_no_stable_attitude_is_refused(case):
    with pytest.raises(InputError, match="The parent has no result"):
        michell_design.optimize(case("centre_of_mass_z = 500\n" + SHAPES))
