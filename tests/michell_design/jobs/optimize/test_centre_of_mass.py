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
