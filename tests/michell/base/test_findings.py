"""Findings are text for old programs, and have codes and values for new ones."""

import copy
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
import seakeeping
from michell import Finding, InputError
from michell.base import Wording, merged


class Knots(Wording):
    def speed(self, speed):
        return f"{speed / michell.KNOT:.3g}"

    def with_speed_unit(self, numbers):
        return f"{numbers} knots"

    def option(self, name, value=None):
        return f"--{name} {value}"


def slow(speed, reynolds=1e5, body="the hull"):
    template = "At {speeds:each speed}, Re of {body} is {reynolds:least .0e}. Give `draft={draft:.2f}`."
    return Finding("slow", template, speeds=speed, reynolds=reynolds, body=body, draft=1.2345)


def test_each_reader_gets_its_own_words():
    finding = slow(10 * michell.KNOT)
    assert finding == "At 5.14 m/s, Re of the hull is 1e+05. Give draft=1.23."
    assert Knots().reword(finding) == "At 10 knots, Re of the hull is 1e+05. Give --draft 1.23."
    assert finding.values["draft"] == 1.2345


@given(st.text(alphabet="{}`:!=ab"))
def test_a_users_text_is_never_taken_for_marks(name):
    finding = Knots().reword(name + slow(1.0, body=name) + name)
    assert finding == f"{name}At 1.94 knots, Re of {name} is 1e+05. Give --draft 1.23.{name}"
    assert finding.code == "slow"


def test_findings_that_differ_only_along_the_curve_become_one():
    one, other = merged([slow(3.0, 3e5), slow(1.0, body="the strut"), slow([1.0, 2.0, 4.0], 2e5)])
    assert one.startswith("At 4 speeds from 1 to 4 m/s, Re of the hull is 2e+05.")
    assert one.values["speeds"] == (1, 2, 3, 4)
    assert "the strut" in other


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_keeps_the_code_and_the_marks(copied):
    finding = copied(InputError(slow(michell.KNOT))).finding
    assert (finding, finding.code) == (slow(michell.KNOT), "slow")
    assert Knots().reword(finding).startswith("At 1 knots")


def test_results_have_the_codes_beside_the_texts():
    result = seakeeping.running_attitude(michell.shapes.wigley(100, 25, 6.25), 9.0)
    record = json.loads(json.dumps(result.to_dict()))
    assert record["warnings"] == list(result.warnings)
    assert record["warning_codes"] == [finding.code for finding in result.warnings] == ["too-full", "untested-shape"]
    assert record["note_codes"] == ["centre-of-mass-assumed"]
