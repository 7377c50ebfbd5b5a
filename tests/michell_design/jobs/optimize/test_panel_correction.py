"""The panel correction of a search: against the panels themselves, and against made-up errors with known optima."""

import json
from pathlib import Path

import numpy as np
import pytest

import empirical
from empirical.methods import CHECKING_METHOD
from michell import InputError
from michell_design import optimize
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.optimize.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

WIGLEY = 'shape = "wigley", length = 40, beam = 4, draft = 2, stations = 31, waterlines = 9'
BEAM = 'designs = 50\nvariables = { "bodies.0.beam" = [2, 5] }\n'


@pytest.fixture
def case(folder):
    def write(keys=BEAM, body=WIGLEY, froude=0.33):
        tables = f"speeds = {{ froude = {froude} }}\nresistance = {{ fineness = 0.5 }}\n[optimize]\n{keys}"
        Path("case.toml").write_text(f"format = 1\nbodies = [{{ {body} }}]\n{tables}")
        return "case.toml"

    return write


@pytest.fixture
def panels(monkeypatch):
    """Replace the panels' objective by a function of the beam and of the thin-ship objective."""
    mean = Objective.mean

    def install(function):
        def made_up(objective, case):
            if calls.method(keys_of(case)) is not CHECKING_METHOD:
                return mean(objective, case)
            return function(case.vessel.hydrostatics.beam, sum(objective.parts(case)))

        monkeypatch.setattr(Objective, "mean", made_up)

    return install


def codes(optimum):
    return [warning.code for warning in optimum.warnings]


def least_at_three(beam, _):
    return 1e4 * (1 + 0.1 * (beam - 3) ** 2)


def test_a_design_that_exploits_thin_ship_theory_gives_way_to_a_better_one_by_panels(case):
    body = 'shape = "round_bilge", length = 60, beam = 8, draft = 2.6, stations = 41, waterlines = 11'
    body += ", prismatic_coefficient = 0.65, transom_ratio = 0.3"
    ranges = "draft = [2, 3.2], beam = [6.5, 9], prismatic_coefficient = [0.6, 0.72], transom_ratio = [0.1, 0.6]"
    path = case(f'designs = 50\nvariables.bodies.0 = {{ {ranges} }}\nconstraints = {{ volume = "same" }}', body, 0.55)
    plain, found = optimize(path, panel_correction=False), optimize(path)
    before, uncorrected, after = (
        empirical.total_resistance(each.vessel, found.speeds[0], method="panel", fineness=0.5).total
        for each in (found.parent, plain.best, found.best)
    )
    correction = found.panel_correction
    assert (correction.before, correction.uncorrected, correction.after) == pytest.approx((before, uncorrected, after))
    assert correction.uncorrected_promise == pytest.approx(plain.after)
    assert found.after == pytest.approx(empirical.total_resistance(found.best.vessel, found.speeds[0]).total)
    assert after < uncorrected
    assert 0 <= found.gain <= 1 - after / before + 1e-9
    assert found.best.vessel.hydrostatics.volume == pytest.approx(found.parent.vessel.hydrostatics.volume, rel=2e-6)


def test_a_confirmed_design_stands_at_the_cost_of_two(case, panels):
    panels(lambda _, quick: 1.2 * quick)
    found = optimize(case())
    assert (found.panel_correction.changed, found.panel_correction.designs) == (False, 2)
    assert found.best.vessel == optimize(case(), panel_correction=False).best.vessel


def test_the_search_finds_the_least_of_the_panels_values(case, panels, command):
    panels(least_at_three)
    found = optimize(case())
    assert found.panel_correction.after < 1.002e4
    assert found.panel_correction.uncorrected == pytest.approx(least_at_three(2, None), rel=1e-3)
    text = command("optimize case.toml --no-check").stdout
    assert "By panels, held fixed: 11 kN before" in text
    assert "of it, but 100.0% by panels" in text
    assert f"Expect a gain of {1 - found.panel_correction.after / 1.1e4:.1%}" in text


def test_weights_move_against_the_promise_if_panels_say_so(case, panels):
    # Thin-ship theory narrows the hull all it may. These panels agree only down to a beam of 3.8 m.
    panels(lambda beam, quick: quick * (1 + 2 * max(3.8 - beam, 0) ** 2))
    found = optimize(case("shapes = [{ along = 3, down = 1 }]", froude=[0.33, 0.4]))
    correction = found.panel_correction
    assert correction.after < 0.95 * correction.before < correction.uncorrected
    assert 3.5 < found.best.vessel.hydrostatics.beam < 3.9


def test_the_parent_stays_if_panels_find_every_promised_gain_a_loss(case, panels):
    panels(lambda beam, _: 4e4 / beam)
    found = optimize(case())
    assert found.after == pytest.approx(found.before)
    assert "no-confirmed-gain" in codes(found)


def test_a_gain_that_is_overrated_everywhere_is_kept_with_a_warning(case, panels):
    panels(lambda beam, _: 1e4 + 300 * beam)
    found = optimize(case())
    assert found.variables[0].after == pytest.approx(2, abs=1e-3)
    assert codes(found)[0] == "gain-not-confirmed"
    assert found.gain == pytest.approx(600 / 11200, rel=1e-3)


@pytest.mark.parametrize(
    ("refused", "code"),
    [((3.9, 4.1), "correction-failed"), ((1.9, 2.1), "correction-failed"), ((2.95, 3.05), "correction-incomplete")],
)
def test_a_refused_flow_is_told(case, panels, refused, code):
    def refusing(beam, quick):
        if refused[0] < beam < refused[1]:
            raise InputError("The flow diverged.")
        return least_at_three(beam, quick)

    panels(refusing)
    found = optimize(case())
    assert "The flow diverged." in found.warnings[codes(found).index(code)]
    assert (found.panel_correction is None) == (code == "correction-failed")
    assert found.after <= found.before


def test_ctrl_c_keeps_the_best_design_by_panels_so_far(case, panels):
    beams = []

    def interrupted(beam, quick):
        if len(beams) == 3:
            raise KeyboardInterrupt
        beams.append(beam)
        return least_at_three(beam, quick)

    panels(interrupted)
    found = optimize(case())
    assert found.interrupted
    assert found.variables[0].after == pytest.approx(beams[np.argmin(np.abs(np.array(beams) - 3))], rel=1e-3)


@pytest.mark.parametrize(
    ("key", "flag", "corrects"),
    [("true", "--no-panel-correction", False), ("false", "", False), ("false", "--panel-correction", True)],
)
def test_the_flag_overrides_the_key(case, panels, command, key, flag, corrects):
    panels(least_at_three)
    path = case(f"{BEAM}panel_correction = {key}")
    found = json.loads(command(f"optimize {path} --no-check --json {flag}").stdout)
    assert (found["panel_correction"] is not None, found["variables"][0]["after"] > 2.5) == (corrects, corrects)
