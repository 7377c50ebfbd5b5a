"""Appendages by kind, held against Holtrop's worked examples."""

import pytest

import michell
from empirical import Appendage, TotalEvaluator, total_resistance

SEA = michell.Water(density=1025, viscosity=1.1883e-6)


def drag(length, knots, /, **appendage):
    hull = michell.shapes.wigley(length, length / 10, length / 20)
    return total_resistance(hull, knots * michell.KNOT, SEA, appendages=[Appendage(**appendage)]).appendage


@pytest.mark.parametrize("kind", ["rudder-behind-skeg", "rudder-behind-stern"])
def test_the_example_of_1982(kind):
    assert drag(205, 25, kind=kind, wetted_area=50) == pytest.approx(8830, rel=0.002)
    assert drag(205, 25, kind=kind, wetted_area=50, length=6) == pytest.approx(8830, rel=0.002)


@pytest.mark.parametrize(("knots", "kilonewtons"), [(25, 21), (29, 28), (35, 39)])
def test_the_example_of_1984(knots, kilonewtons):
    assert drag(50, knots, kind="shafts", wetted_area=50) / 1000 == pytest.approx(kilonewtons, abs=0.6)


def test_a_form_factor_without_a_kind_stays_on_its_own_length():
    speed = 25 * michell.KNOT
    length = 1e7 * SEA.viscosity / speed  # C_F is 0.003.
    assert drag(205, 25, wetted_area=50, length=length, form_factor=1) == pytest.approx(1025 * speed**2 * 50 * 0.003)


def test_a_form_factor_replaces_that_of_the_kind():
    assert drag(205, 25, kind="skeg", wetted_area=50, form_factor=1) == pytest.approx(8830 * 2 / 1.5, rel=0.002)


def test_a_given_form_factor_counts_even_if_it_is_the_default():
    assert Appendage(kind="shafts", wetted_area=5, form_factor=0.5).form_factor == 0.5


def test_the_evaluator_takes_a_kind():
    hull, keels = michell.shapes.wigley(50, 5, 3), [Appendage(kind="bilge-keels", wetted_area=30)]
    expected = total_resistance(hull, 7, appendages=keels).total
    assert TotalEvaluator(hull, 7, appendages=keels)(hull.half_breadths) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("keywords", "message"), [({}, "needs a kind"), ({"kind": "rudder"}, "twin-rudders")])
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(michell.InputError, match=message):
        Appendage(wetted_area=5, **keywords)
