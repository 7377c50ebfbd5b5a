"""The constraint `seaway`, held against the library's own calls on the design that was found."""

import dataclasses
import functools
import warnings
from pathlib import Path

import pytest
from scipy.optimize import brentq

import michell
import seakeeping
from michell.base import unwarned
from michell_design import optimize
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.optimize import search

GRID = "stations = 31\nwaterlines = 9\n"
CATAMARAN = f"""format = 1
[[bodies]]
shape = "wigley"
length = 24
beam = 2.4
draft = 1.1
spacing = 8
{GRID}
[speeds]
knots = 22
[optimize]
designs = 50
variables = {{ "bodies.0.length" = [20, 36] }}
"""
SWATH = f"""format = 1
[[bodies]]
shape = "swath"
length = 50
diameter = 3.6
draft = 5.6
spacing = 18
strut_length = 40
strut_beam = 1.5
{GRID}
[[fins]]
name = "aft"
count = 2
area = 1
aspect_ratio = 3.5
x = -20
z = -3.8
[speeds]
knots = 24
[optimize]
designs = 50
variables = {{ "fins.aft.area" = [0.5, 30] }}
"""
SEA = seakeeping.Sea(1, 5)


@pytest.fixture
def optimum(folder):
    def find(case, seaway):
        constraint = f"[optimize.constraints.seaway]\nsignificant_height = 1\npeak_period = 5\n{seaway}"
        Path("case.toml").write_text(case + constraint)
        return unwarned_optimize("case.toml")

    return find


def unwarned_optimize(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", michell.RangeWarning)
        return optimize(path, panel_correction=False)


def catamaran(length):
    return michell.Vessel.catamaran(michell.shapes.wigley(length, 2.4, 1.1, stations=31, waterlines=9), spacing=8)


@pytest.mark.parametrize("limit", ["vertical_acceleration", "sickness_incidence"])
def test_the_optimum_is_the_shortest_hull_that_keeps_a_limit(optimum, limit):
    def value(length):
        return getattr(unwarned(seakeeping.sea_response)(catamaran(length), 22 * michell.KNOT, SEA).points[0], limit)

    most = float(value(33))
    found = optimum(CATAMARAN, f"limits = {{ {limit} = {most} }}")
    assert found.variables[0].after == pytest.approx(33, abs=0.15)
    (outcome,) = (each for each in found.constraints if each.max == most)
    assert outcome.binding
    assert outcome.before == pytest.approx(value(24), rel=0.005)
    assert outcome.after <= most


def test_the_optimum_just_holds_its_speed_against_waves_and_wind(optimum):
    def held(length):
        sea, air = seakeeping.Sea(1, 5, wind_speed=10), {"frontal_area": 30}
        return unwarned(seakeeping.sustained_speed)(catamaran(length), 22 * michell.KNOT, sea, calm_water=air).speed

    knots = held(33) / michell.KNOT
    found = optimum(CATAMARAN, f"wind_speed = 10\nmin_knots = {knots}\n[resistance]\nfrontal_area = 30")
    assert knots <= held(found.variables[0].after) / michell.KNOT < 1.003 * knots
    assert "seaway-not-confirmed" not in [warning.code for warning in found.warnings]


def test_an_unstable_swath_gets_the_least_fin_that_makes_it_stable(optimum):
    found = optimum(SWATH, "limits = { vertical_acceleration = 5 }")
    stability = found.constraints[-1]
    assert stability.before < 0 < stability.min <= stability.after
    assert stability.binding
    (fin,) = calls.fins(keys_of(found.best))
    respond = functools.partial(unwarned(seakeeping.sea_response), found.best.vessel, 24 * michell.KNOT, SEA)
    assert respond(fins=[fin]).heave > 0
    with pytest.raises(michell.InputError, match="unstable in pitch"):
        respond(fins=[dataclasses.replace(fin, area=0.9 * fin.area)])


def test_a_hull_that_would_capsize_is_widened_to_the_closed_form(optimum):
    case = CATAMARAN.replace("spacing = 8\n", "").replace('length" = [20, 36]', 'beam" = [1, 5]')
    found = optimum(case, "limits = { vertical_acceleration = 9 }\n[attitude]\ncentre_of_mass_z = 0.5")
    # The Wigley hull has z_B = -3T/8 and BM = 3B²/35T.
    beam = brentq(lambda beam: 3 * beam**2 / (35 * 1.1) - 3 * 1.1 / 8 - 0.5 - 0.024, 1, 5)
    assert found.variables[0].after == pytest.approx(beam, rel=0.01)


def test_ctrl_c_in_the_global_search_keeps_a_design_that_holds(optimum, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "differential_evolution", interrupted)
    found = optimum(CATAMARAN, "limits = { vertical_acceleration = 2 }")
    response = unwarned(seakeeping.sea_response)(found.best.vessel, 22 * michell.KNOT, SEA)
    assert found.interrupted
    assert response.points[0].vertical_acceleration <= 2


@pytest.mark.parametrize(
    ("seaway", "message"),
    [
        ("", "nothing to hold"),
        ("min_knots = 22", "must be under the 22 knots"),
        ("limits = { vertical_acceleration = 0.01 }", r"vertical acceleration in the sea is .* at most 0.01 m/s\^2"),
        ("min_knots = 20\n[speed_loss]\nwind_speed = [5, 9]", "its own wind_speed"),
    ],
)
def test_what_cannot_be_held_is_refused(optimum, seaway, message):
    with pytest.raises(michell.InputError, match=message):
        optimum(CATAMARAN, seaway)
