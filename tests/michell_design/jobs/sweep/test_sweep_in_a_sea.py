"""A sweep's columns in a sea, against the library's own calls."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import michell
import seakeeping
from michell.base import unwarned
from michell_design import read_sweep, sweep
from michell_design.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

SHAPE = {"length": 50, "diameter": 3.6, "draft": 5.6, "spacing": 18, "strut_length": 40, "strut_beam": 1.5}
CASE = f"""format = 1
bodies = [{{ shape = "swath", stations = 31, waterlines = 9, {", ".join(f"{k} = {v}" for k, v in SHAPE.items())} }}]
fins = [{{ count = 2, area = 1, aspect_ratio = 3.5, x = -20, z = -3.8 }}]
speeds = {{ knots = [8, 24] }}
speed_loss = {{ sea_state = [3, 4], probabilities = [1, 2] }}
[sweep]
values = {{ "fins.0.area" = [0.5, 25] }}
"""
SEAWAY = "seaway = { significant_height = 2, peak_period = 7 }\n"


def swept(text):
    Path("case.toml").write_text(text)
    return sweep("case.toml", "table.csv", workers=1)


def test_the_columns_are_those_of_the_library_and_an_unstable_speed_has_none(folder):
    swept(CASE + SEAWAY)
    table = read_sweep("table.csv")
    assert np.isnan(table["held_speed"]).tolist() == [False, True, False, False]
    assert "unstable in pitch" in table["warnings"][1]

    arguments = michell.shapes.swath(**SHAPE, stations=31, waterlines=9), 24 * michell.KNOT, seakeeping.Sea(2, 7)
    fins = [seakeeping.Fin(count=2, area=25, aspect_ratio=3.5, x=-20, z=-3.8)]
    held = unwarned(seakeeping.sustained_speed)(*arguments, fins=fins).speed
    people = unwarned(seakeeping.sea_response)(*arguments, fins=fins).points[0]
    assert table["held_speed"][3] == pytest.approx(held) == table["held_knots"][3] * michell.KNOT
    assert table["speed_loss"][3] == pytest.approx(24 * michell.KNOT - held)
    assert table["vertical_acceleration"][3] == pytest.approx(people.vertical_acceleration)
    assert table["sickness_incidence"][3] == pytest.approx(people.sickness_incidence)

    whole = Path("table.csv").read_bytes()
    Path("table.csv").write_bytes(whole[:-40])
    assert (swept(CASE + SEAWAY).resumed, Path("table.csv").read_bytes()) == (1, whole)
    with pytest.raises(michell.InputError, match="has changed"):
        swept((CASE + SEAWAY).replace("sea_state", "heading_deg = 150, sea_state"))

    flags = "--quantity vertical_acceleration --min held_knots=5 --plot best.png"
    ranked = CliRunner().invoke(main, f"sweep table.csv {flags}")
    assert (ranked.exit_code, "m/s^2" in ranked.output) == (0, True)


def test_a_sweep_without_a_sea_has_no_such_columns(folder):
    swept(CASE)
    assert "held_speed" not in read_sweep("table.csv").columns
    assert "seaway under [sweep]" in CliRunner().invoke(main, ["sweep", "table.csv", "--min", "held_knots=5"]).output
    with pytest.raises(michell.InputError, match="Add a seaway"):
        swept(CASE.replace("fins.0.area", "motions.pitch_gyradius"))
