"""What was released keeps working. To record an addition, run ``python tests/interface.py``."""

import pytest

import michell
import seakeeping
from interface import SUPERSEDED, breaches, current, recorded


def test_nothing_released_has_gone_or_changed():
    broken = breaches(recorded(), current())
    assert not broken, "\n".join(["Users rely on these. Restore them, and leave the record as it is.", *broken])


def test_only_a_loss_or_a_new_demand_is_a_breach():
    record = {"f", "f(a=)", "f requires a"}
    assert breaches(record, record | {"f(b=)", "g", "g requires a"}) == []
    assert breaches(record, {"f", "f(a=)"}) == []
    assert breaches(record, {"f"}) == ["Gone: f(a=)"]
    assert breaches(record, record | {"f requires b"}) == ["New demand: f requires b"]


def test_a_superseded_default_is_held_to_its_successor_and_excuses_nothing_else():
    old, new, other = "f(a=) defaults to 1", "f(a=) defaults to 2", "f(b=) defaults to 1"
    superseded = {old: "2"}
    for record in ({old, other}, {old, new, other}):
        assert breaches(record, {new, other}, superseded) == []
        assert breaches(record, {old, other}, superseded) == [f"Gone: {new}"]
        assert breaches(record, {"f(a=) defaults to 3", other}, superseded) == [f"Gone: {new}"]
        assert breaches(record, {new, "f(b=) defaults to 2"}, superseded) == [f"Gone: {other}"]
    assert SUPERSEDED.keys() <= recorded()


@pytest.mark.parametrize(
    ("call", "keywords", "meant"),
    [
        (seakeeping.running_attitude, {"center_of_mass": (0, 0)}, "centre_of_mass"),
        (seakeeping.running_attitude, {"formfactor": 0.1}, "form_factor"),
        (seakeeping.unloading_runs, {"shaft": seakeeping.Shaft(x=0, z=-1), "run": 2}, "runs"),
        (seakeeping.swath_particulars, {"clearance": 3, "pitch_periode": 9}, "pitch_period"),
    ],
)
def test_a_misspelt_keyword_that_would_be_passed_on_gets_a_suggestion(call, keywords, meant):
    with pytest.raises(michell.InputError, match=rf"Did you mean {meant}\?"):
        call(michell.shapes.wigley(40, 3, 2), 8, **keywords)
