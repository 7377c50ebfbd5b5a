"""The centre of mass as a variable, against a scan of the same designs."""

from pathlib import Path

import numpy as np
import pytest

import michell
import seakeeping
from michell_design import optimize

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")
CRAFT = 'shape = "round_bilge"\nlength = 30\nbeam = 4\ndraft = 1.4\ntransom_ratio = 0.5\nstations = 41\nwaterlines = 11'


@pytest.fixture
def case(folder):
    def write(body, tables, variables):
        search = f"[optimize]\npanel_correction = false\ndesigns = 50\n[optimize.variables]\n{variables}"
        Path("case.toml").write_text(f"format = 1\n[[bodies]]\n{body}\n[speeds]\nspeed = 14\n{tables}\n{search}")
        return "case.toml"

    return write


def test_by_thin_ship_theory_it_beats_a_scan(case):
    optimum = optimize(case(CRAFT, "[attitude]\nfree = true", '"attitude.centre_of_mass_x" = [-2.5, 0.5]'))
    scan = [
        seakeeping.running_attitude(optimum.parent.vessel, 14, centre_of_mass=(x, None)).resistance
        for x in np.linspace(-2.5, 0.5, 7)
    ]
    assert optimum.after < 1.002 * min(scan) < max(scan)


@pytest.mark.parametrize(
    ("tables", "message"),
    [("", "Set free = true"), ("[attitude]\nfree = true\n[speed_loss]\ncentre_of_mass_z = 1", "Remove one")],
)
def test_it_is_refused_where_it_would_change_nothing(case, tables, message):
    with pytest.raises(michell.InputError, match=message):
        optimize(case(CRAFT, tables, '"attitude.centre_of_mass_z" = [0, 1]'))


BOAT = 'shape = "hard_chine"\nlength = 8\nbeam = 2.4\ndraft = 0.4\nstations = 41\nwaterlines = 25'
PLANING = '[resistance]\nmethod = "planing"\n[attitude]\nfree = true'
AFT = '"attitude.centre_of_mass_x" = [-2.6, -0.6]'


def running(vessel, x):
    return seakeeping.running_attitude(vessel, 14, centre_of_mass=(x, None), method="planing")


def test_a_planing_boat_beats_a_scan_and_gets_no_panels(case):
    optimum = optimize(case(BOAT, PLANING, AFT), check=True, panel_correction=True)
    scan = [running(optimum.parent.vessel, x).resistance for x in np.linspace(-2.6, -0.6, 21)]
    assert 0.995 * min(scan) < optimum.after <= (1 + 1e-6) * min(scan)
    assert (optimum.check, optimum.panel_correction) == (None, None)


def test_with_no_margin_it_stops_where_the_warning_of_porpoising_begins(case):
    optimum = optimize(case(BOAT, PLANING, AFT + "\n[optimize.constraints]\nporpoising_margin_deg = { min = 0 }"))
    assert optimum.constraints[0].binding
    x = optimum.variables[0].after
    warned = [{each.code for each in running(optimum.parent.vessel, x + step).warnings} for step in (-0.01, 0.01)]
    assert warned[0] - warned[1] == {"porpoising"}


def test_the_margin_needs_the_planing_method(case):
    with pytest.raises(michell.InputError, match="needs the planing method"):
        optimize(case(BOAT, "", '"bodies.0.beam" = [2, 3]\n[optimize.constraints]\nporpoising_margin_deg = 1'))
