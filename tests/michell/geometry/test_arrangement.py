"""Gaps, spacing, stagger and metacentric heights, against the closed forms of Wigley hulls."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from michell import shapes
from michell.geometry import arrangement_of, gaps_between, metacentric_heights, overall_breadths

MAIN, SIDE = shapes.wigley(100, 10, 6.25), shapes.wigley(30, 2, 1.5)


@settings(max_examples=15)
@given(st.floats(4, 60), st.floats(-60, 60))
def test_a_trimaran_has_the_spacing_and_stagger_that_it_was_built_with(spacing, stagger):
    found = arrangement_of([MAIN, *(SIDE.moved(x=stagger, y=side * spacing / 2) for side in (1, -1))])
    assert (found.sides.tolist(), found.staggered.tolist()) == ([0, 1, -1], [0, 1, 1])
    assert (found.spacing, found.stagger) == pytest.approx((spacing, stagger), abs=1e-9)


@pytest.mark.parametrize(("x", "y", "gap"), [(0, 9, 3), (0, 5, -1), (72, 0, 7)], ids=["abreast", "overlap", "ahead"])
def test_the_gap_between_two_hulls(x, y, gap):
    assert gaps_between([MAIN, SIDE.moved(x=x, y=y)], [(0, 1)]) == pytest.approx([gap])


def test_the_greatest_breadth_is_the_beam_over_all():
    assert overall_breadths([MAIN, SIDE.moved(y=9)]).max() == pytest.approx(5 + 9 + 1)


def test_wigleys_metacentric_heights():
    # The centre of buoyancy is 3T/8 deep. The metacentres are 3B²/35T and 3L²/40T above it.
    expected = [radius / 6.25 - 3 / 8 * 6.25 + 2 for radius in (3 * 10**2 / 35, 3 * 100**2 / 40)]
    assert metacentric_heights(MAIN.hydrostatics, -2.0) == pytest.approx(expected, rel=5e-3)
