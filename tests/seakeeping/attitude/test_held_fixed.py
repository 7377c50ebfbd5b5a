"""The notes on a vessel that is held fixed, against what setting it free does."""

import pytest

from empirical import total_resistance
from michell import Vessel, Water
from michell.shapes import wigley
from seakeeping import running_attitude
from seakeeping.attitude.held_fixed import held_fixed_notes

HULL = wigley(40, 4, 2.5, freeboard=1.5, stations=41, waterlines=11)


def notes_at(speed, water):
    return {note.code: note for note in held_fixed_notes(Vessel([HULL]), total_resistance(HULL, speed, water), water)}


def test_the_rise_that_a_note_foretells_is_that_of_the_running_attitude():
    (note,) = notes_at([3, 10, 18], Water()).values()
    running = running_attitude(HULL, 10)
    assert (note.code, note.values["speed"]) == ("held-fixed", 10)
    rise = 100 * (running.resistance / running.fixed_resistance - 1)
    assert note.values["least_per_cent"] < rise < note.values["most_per_cent"]
    assert note.endswith("10 m/s, which the uncertainty does not cover. To count them, add free=True.")


def test_squat_is_noted_only_where_it_takes_much_of_the_clearance():
    shallow = Water(depth=3)
    assert notes_at(4, shallow)["squat-left-out"].values["clearance"] == pytest.approx(0.5)
    assert running_attitude(HULL, 4, shallow).sinkage > 0.05
    assert not notes_at(1, shallow)
    assert not notes_at(4, Water())
