"""``[resistance]`` and ``[propulsion]``, held against the library and against sums done by hand."""

import re
from pathlib import Path

import numpy as np
import pytest

import empirical
import michell
from empirical.resistance.friction import FRICTION_LINES
from empirical.resistance.options import PARTS
from michell import KNOT, InputError
from michell_design import read_case
from michell_design.cases.schema.prediction import Overrides
from michell_design.jobs.resistance.study import predict
from michell_design.output.flags import RESISTANCE

HULL = michell.shapes.wigley(40, 3, 2)
BARE = """format = 1
bodies = [{ shape = "wigley", length = 40, beam = 3, draft = 2 }]
speeds = { knots = [10, 20, 30] }
"""
CASE = f"""{BARE}
[resistance]
friction_line = "katsui"
form_factor = 0.2
frontal_area = 20
appendages = [{{ wetted_area = 3, length = 1 }}]
overrides = {{ roughness = 700 }}

[propulsion]
propulsive_efficiency = {{ knots = [10, 20, 30], values = [0.5, 0.6, 0.7] }}
transmission_efficiency = 0.9
sea_margin = 0.2
"""


@pytest.fixture
def case_of(folder):
    def read(text):
        Path("a.toml").write_text(text)
        return read_case("a.toml")

    return read


def test_a_cases_settings_reach_the_library(case_of):
    case = case_of(CASE)
    expected = empirical.total_resistance(
        HULL,
        case.speeds,
        friction_line="katsui",
        form_factor=0.2,
        frontal_area=20,
        appendages=[empirical.Appendage(wetted_area=3, length=1)],
        overrides={"roughness": 700},
    )
    assert case.resistance().total == pytest.approx(expected.total)
    assert case.resistance(20 * KNOT).total == pytest.approx(expected.total[1])
    assert case.power().installed == pytest.approx(expected.total * case.speeds * 1.2 / 0.9 / [0.5, 0.6, 0.7])


def test_a_flag_overrides_one_key_and_leaves_the_rest(case_of, record):
    case_of(CASE)
    result = record("resistance a.toml --form-factor 0.1 --propulsive-efficiency 0.5")
    assert result["viscous_pressure"] == pytest.approx(0.1 * np.array(result["friction"]))
    assert result["roughness"] == [700] * 3
    assert result["power"]["installed"] == pytest.approx(np.array(result["effective_power"]) * 1.2 / 0.9 / 0.5)


def test_flags_and_keys_offer_what_the_library_has():
    assert tuple(RESISTANCE["friction_line"]["type"].choices) == FRICTION_LINES
    assert tuple(Overrides.model_fields) == PARTS


def test_the_speed_for_a_power_needs_that_power(case_of):
    case = case_of(CASE)
    found = case.speed_for_power(case.power(12.3).installed)
    assert (found.speed, found.warnings) == (pytest.approx(12.3, rel=1e-4), ())


def test_every_crossing_of_a_hump_is_reported_whatever_the_speeds_asked(command, record):
    command("example swath")
    line = "resistance swath.toml --knots 26 --installed-power-kw 1665"
    found = record(line)["speed_for_power"]
    assert len(found["crossings"]) == 3
    assert found["speed"] == min(found["crossings"])
    needed = record("resistance swath.toml --speed", ",".join(map(str, found["crossings"])))["power"]["installed"]
    assert needed == pytest.approx([1665e3] * 3, rel=1e-3)
    assert "Beyond a hump" in command(line).stdout


def test_a_power_that_cannot_be_absorbed_is_said_to_be_so(case_of, command, record):
    case_of(CASE)
    assert "cannot absorb" in command("resistance a.toml --installed-power-kw 1e6").stderr
    assert record("resistance a.toml --installed-power-kw 1e6")["speed_for_power"]["speed"] is None


def test_the_round_bilge_estimate_stands_beside_a_monohull_in_range(command, record):
    command("example monohull")
    slow, fast = record("resistance monohull.toml --knots 12,24")["round_bilge"]["total"]
    expected = empirical.round_bilge_resistance(24 * KNOT, length=60, beam=8, draft=2.6, volume=561.6)
    assert (slow, fast) == (None, pytest.approx(expected.total, rel=1e-3))
    table = command("resistance monohull.toml").stdout
    assert "Round bilge" in table
    assert max(map(len, table.splitlines())) <= 100
    assert record("resistance monohull.toml --spacing 20")["round_bilge"] is None


def test_interference_is_measured_against_one_side_alone(case_of):
    case = case_of(BARE.replace("draft = 2", "draft = 2, spacing = 8"))
    pair, alone = (
        michell.wave_resistance(vessel, case.speeds, real_fluid=True).resistance for vessel in (case.vessel, HULL)
    )
    assert predict(case).interference == pytest.approx(pair / (2 * alone), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("resistance.frictionline = 'ittc57'", "Did you mean 'friction_line'?"),
        ("resistance.form_factor = [0.1, 0.2]", "form_factor has the shape (2,)"),
        ("resistance.appendages = [{ wetted_area = -1, length = 1 }]", "wetted_area"),
        ("resistance.overrides = { waves = 0 }", "Did you mean 'wave'?"),
        ("propulsion.propulsive_efficiency = 1.2", "at most 1"),
        ("propulsion.propulsive_efficiency = [0.5, 0.6, 0.7]", "values = "),
        ("propulsion.propulsive_efficiency = { knots = [10, 10], values = [0.5, 0.6] }", "a different speed"),
        ("propulsion.propulsive_efficiency = { values = [0.5, 0.6] }", "speed or knots"),
        ("propulsion.sea_margin = 0.1", "needs the propulsive efficiency"),
    ],
)
def test_bad_settings_are_named(case_of, keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        case_of(BARE + keys).power()
