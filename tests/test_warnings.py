"""Each finding is raised once, at the user's line, however the calls nest."""

import warnings

import pytest

import empirical
import michell
import michell_design
import seakeeping
from michell import RangeWarning
from michell.base import unwarned

FULL = michell.shapes.wigley(length=100, beam=25, draft=6.25)
CASE = """
format = 1
bodies = [{ shape = "wigley", length = 100, beam = 25, draft = 6.25 }]
speeds = { speed = [12] }
propulsion = { propulsive_efficiency = 0.6, installed_power_kw = 9000 }
"""


def raised(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert all(warning.category is RangeWarning and warning.filename == __file__ for warning in caught)
    return caught


def assert_once_at_its_line(call):
    caught = raised(call)
    assert len(caught) == len({str(warning.message) for warning in caught}) > 0
    assert all(warning.message.args[0].code for warning in caught)
    assert {warning.lineno for warning in caught} == {call.__code__.co_firstlineno}


@pytest.mark.parametrize(
    "call",
    [
        lambda: michell.wave_resistance(FULL, 9.0),
        lambda: michell.wave_resistance(FULL, [9, 10]),
        lambda: michell.WaveEvaluator(FULL, 9.0),
        lambda: michell.layout_resistance(FULL, 9.0, x=[0]),
        lambda: michell.hydrodynamic_loads(FULL, 9.0),
        lambda: michell.wave_wash(FULL, 9.0, 100),
        lambda: empirical.total_resistance(FULL, 9.0),
        lambda: empirical.check_form(FULL, 1.0),
        lambda: empirical.first_hull(5, volume=1000),
        lambda: empirical.speed_for_power(([1, 9], [1, 9]), 50, propulsive_efficiency={2: 0.5, 3: 0.6}),
        lambda: seakeeping.running_attitude(FULL, 9.0),
    ],
)
def test_nested_calls_warn_once_at_the_callers_line(call):
    assert_once_at_its_line(call)


def test_so_do_those_of_a_case(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    case = michell_design.read_case(tmp_path / "case.toml")
    assert_once_at_its_line(lambda: case.resistance())
    assert_once_at_its_line(lambda: case.power())
    assert_once_at_its_line(lambda: case.speed_for_power())


def test_an_unwarned_result_still_lists_its_findings():
    assert not raised(lambda: unwarned(michell.wave_resistance)(FULL, 9.0))
    assert unwarned(michell.wave_resistance)(FULL, 9.0).warnings


@pytest.mark.parametrize(
    ("call", "answer"),
    [
        (lambda own: empirical.total_resistance(FULL, 9.0, overrides={"air": own}), 1.0),
        (lambda own: empirical.power((9, 1), propulsive_efficiency=own), 0.5),
        (lambda own: empirical.speed_for_power(own, 9, propulsive_efficiency=0.5, between=(1, 9)), 1.0),
        (lambda own: seakeeping.running_attitude(FULL, 9.0, loads=own), seakeeping.Load()),
    ],
)
def test_calls_in_a_users_function_still_warn(call, answer):
    def own(*_):
        michell.wave_resistance(michell.shapes.wigley(100, 50, 6.25), 9.0)
        return answer

    assert any("2.00 beams" in str(warning.message) for warning in raised(lambda: call(own)))
